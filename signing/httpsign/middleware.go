package httpsign

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/hex"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// Lookup returns the secret, and any options, of the key that a request names.
// The id is not verified yet, and is "" for a scheme that has none, as most
// webhooks. For a key that it does not have it returns ErrUnknownKey, or no
// secret. Any other error is answered with 500.
//
// A request that carries another value for an input than the one returned, such
// as a token or a region, is refused. So is one that is signed with a weaker
// "algorithm", or over fewer "components".
type Lookup func(ctx context.Context, keyID string) (signing.Inputs, error)

// MiddlewareOptions adjust a middleware. Each may be left out.
type MiddlewareOptions struct {
	// PublicURL is the address that clients sign, if a proxy changes it: a scheme,
	// a host and any path prefix that the proxy strips. Without it they are the
	// connection's scheme and the Host header. Forwarded headers are never read.
	PublicURL string
	// MaxBody is the most bytes in a body, up to signing.MaxBody; 0 means 10 MiB.
	MaxBody int64
	// MaxAge is how far a request's time may lie from now, either way, where the
	// scheme publishes no window. With 0, such requests never go stale.
	MaxAge time.Duration
	// RequireSignedBody refuses a request with a body that its signature does not
	// cover, or covers only some fields of. With a scheme that never signs one,
	// that is any body.
	RequireSignedBody bool
	// Nonces remembers single-use nonces; nil means this middleware's own memory.
	Nonces NonceStore
	// MaxNonces is the most single-use nonces in that memory at once; 0 means 100,000.
	// Each is kept until its request is stale, and with no room the answer is 503.
	MaxNonces int
	// Report is called once for each request, before it is answered or passed on.
	// The request is as it came, credentials and all; the Report leaves the keys out.
	Report func(*http.Request, Report)
	// Now is the clock; nil means time.Now.
	Now func() time.Time
}

// NewMiddleware returns a middleware that passes on only verified requests, with
// their bodies still readable. Whatever is wrong with a request's key, signature,
// time or nonce, it gets the same 401. All handlers that one middleware wraps
// share its memory of nonces; other processes need a common NonceStore.
func NewMiddleware(scheme *recipe.Recipe, lookup Lookup, options MiddlewareOptions) (func(http.Handler) http.Handler, error) {
	if err := checkScheme(scheme); err != nil {
		return nil, err
	}
	if lookup == nil {
		return nil, signing.ErrMissing.At("", "Give a Lookup.")
	}
	if err := options.check(scheme); err != nil {
		return nil, err
	}
	options.MaxBody = cmp.Or(options.MaxBody, 10<<20)
	if options.Now == nil {
		options.Now = time.Now
	}
	if options.Nonces == nil {
		options.Nonces = &memoryStore{now: options.Now, room: cmp.Or(options.MaxNonces, 100_000), seen: map[string]bool{}}
	}
	v := &verifier{MiddlewareOptions: options, scheme: scheme, lookup: lookup, decoy: newDecoy()}
	if options.PublicURL != "" {
		var ok bool
		if v.public, ok = parseBase(options.PublicURL); !ok {
			return nil, signing.ErrInvalid.At("", "PublicURL must be a scheme, a host and perhaps a path, such as https://example.com/api.")
		}
	}
	return v.wrap, nil
}

func (o MiddlewareOptions) check(scheme *recipe.Recipe) error {
	switch {
	case o.MaxBody < 0 || o.MaxAge < 0 || o.MaxNonces < 0:
		return signing.ErrInvalid.At("", "MaxBody, MaxAge and MaxNonces cannot be negative.")
	case o.MaxBody > signing.MaxBody:
		return signing.ErrTooLarge.At("", "MaxBody is larger than the limit of %d MiB.", signing.MaxBody>>20)
	case o.Nonces != nil && !singleUse(scheme):
		return signing.ErrInvalid.At("", "%s has no single-use nonce, so Nonces would stop no replay.", scheme.Name)
	case o.Nonces != nil && o.MaxNonces > 0:
		return signing.ErrInvalid.At("", "MaxNonces bounds the middleware's own memory, which is not used with Nonces.")
	case o.MaxAge > 0 && scheme.Clock == nil:
		return signing.ErrInvalid.At("", "%s signs no time, so MaxAge cannot be checked.", scheme.Name)
	case o.MaxAge == 0 && singleUse(scheme) && scheme.Clock != nil && scheme.Clock.MaxAge == nil:
		return signing.ErrMissing.At("", "%s publishes no window. Give a MaxAge, so that its nonces can be forgotten.", scheme.Name)
	}
	return nil
}

type keyIDKey struct{}

// KeyID returns the id of the key that verified a request, from the request's
// context. It is "" for a scheme that has none, and outside the middleware.
func KeyID(ctx context.Context) string {
	id, _ := ctx.Value(keyIDKey{}).(string)
	return id
}

type verifier struct {
	MiddlewareOptions
	scheme *recipe.Recipe
	lookup Lookup
	public *url.URL // nil if there is no proxy
	decoy  signing.Inputs
}

func (v *verifier) wrap(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var a attempt
		status, err := v.verify(w, r, &a)
		if v.Report != nil {
			v.Report(r, a.report(v.scheme, status, err))
		}
		if err != nil {
			if status == http.StatusUnauthorized {
				w.Header().Set("WWW-Authenticate", challenge(v.scheme))
			}
			http.Error(w, http.StatusText(status), status)
			return
		}
		r = r.WithContext(context.WithValue(r.Context(), keyIDKey{}, a.keyID))
		r.Body = io.NopCloser(bytes.NewReader(a.request.Body))
		next.ServeHTTP(w, r)
	})
}

// challenge names the scheme, as a 401 must: by the word that opens its
// Authorization header, if it has one.
func challenge(scheme *recipe.Recipe) string {
	for _, f := range scheme.Fields {
		if word, _, ok := strings.Cut(f.Value, " "); ok && strings.EqualFold(f.Name, "Authorization") {
			return word
		}
	}
	return scheme.ID
}

// newDecoy returns a secret that nobody knows, and that reads as text, hex or Base64.
func newDecoy() signing.Inputs {
	secret := make([]byte, 32)
	_, _ = rand.Read(secret) // it never fails
	return signing.Inputs{recipe.SecretValue: hex.EncodeToString(secret)}
}
