package httpsign

import (
	"cmp"
	"fmt"
	"maps"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// TransportOptions say where a Transport sends requests, and how.
type TransportOptions struct {
	// Hosts are the only places that requests may go to; at least one is needed.
	// "api.example.com" means HTTPS on port 443. Write out another port, or plain
	// HTTP, as in "http://localhost:8080". Case does not count. There are no
	// wildcards, and a name does not cover its subdomains.
	Hosts []string
	// Base sends the signed requests; nil means http.DefaultTransport. For an
	// ExactCase scheme it must be an *http.Transport, of which a copy is made
	// that speaks only HTTP/1.1.
	Base http.RoundTripper
	// Now is the clock; nil means time.Now.
	Now func() time.Time
}

// Transport is an http.RoundTripper that signs each request, and so each
// redirect, with a new time and nonce. It is safe for concurrent use.
type Transport struct {
	scheme  *recipe.Recipe
	inputs  signing.Inputs
	bodyUse bodyUse
	origins []string
	base    http.RoundTripper
	now     func() time.Time
}

// NewTransport returns a Transport that signs with a scheme and its inputs.
func NewTransport(scheme *recipe.Recipe, inputs signing.Inputs, options TransportOptions) (*Transport, error) {
	if err := checkScheme(scheme); err != nil {
		return nil, err
	}
	if singleUse(scheme) && inputs[recipe.NonceValue] != "" {
		return nil, signing.ErrInvalid.At(recipe.NonceValue, "Leave the nonce out: %s wants a new one for each request.", scheme.Name)
	}
	t := &Transport{scheme: scheme, inputs: maps.Clone(inputs), bodyUse: bodyUseOf(scheme), base: options.Base, now: options.Now}
	if t.base == nil {
		t.base = http.DefaultTransport
	}
	if t.now == nil {
		t.now = time.Now
	}
	var err error
	if t.origins, err = parseOrigins(options.Hosts); err != nil {
		return nil, err
	}
	if scheme.ExactCase {
		if t.base, err = onlyHTTP1(t.base); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// RoundTrip signs a copy of the request and sends it. A request for a place that
// is not among the Hosts is not sent, signed or unsigned: the error is
// ErrHostNotAllowed. The response's Request is the caller's own.
func (t *Transport) RoundTrip(req *http.Request) (*http.Response, error) {
	out, err := t.sign(req)
	if err != nil {
		return nil, err
	}
	written := writtenParams(req.URL.RawQuery, out.URL.RawQuery)
	resp, err := t.base.RoundTrip(out)
	if err != nil {
		return nil, hideParams(err, written)
	}
	resp.Request = req // http.Client quotes this one's URL in its errors
	dropEchoes(resp, written)
	return resp, nil
}

// CloseIdleConnections closes those of the base transport, if it can.
func (t *Transport) CloseIdleConnections() {
	if base, ok := t.base.(interface{ CloseIdleConnections() }); ok {
		base.CloseIdleConnections()
	}
}

// sign returns the request to send. If it fails, it closes the body.
func (t *Transport) sign(req *http.Request) (out *http.Request, err error) {
	unread := req.Body
	defer func() {
		if err != nil && unread != nil {
			_ = unread.Close()
		}
	}()
	if req.URL == nil {
		return nil, signing.ErrMissing.At("url", "The request has no URL.")
	}
	if to := origin(req.URL); !slices.Contains(t.origins, to) {
		return nil, fmt.Errorf("%w: %s", ErrHostNotAllowed, to)
	}
	var body []byte
	buffered := t.needsBody(req)
	if buffered {
		unread = nil
		if body, err = drain(req); err != nil {
			return nil, err
		}
	}
	out = req.Clone(req.Context())
	if out.Header == nil {
		out.Header = http.Header{}
	}
	if buffered {
		setBody(out, body)
	}
	cleanReferer(out, t.scheme)
	wire, err := outgoing(out, body)
	if err != nil {
		return nil, err
	}
	signed, err := t.scheme.Sign(wire, t.inputs, signing.SignOptions{Time: t.now(), Refresh: true})
	if err != nil {
		return nil, err
	}
	apply(out, signed.Request, t.scheme)
	if buffered {
		setBody(out, signed.Request.Body)
	}
	return out, nil
}

func parseOrigins(hosts []string) ([]string, error) {
	if len(hosts) == 0 {
		return nil, signing.ErrMissing.At("", "List the Hosts that may receive signed requests.")
	}
	origins := make([]string, len(hosts))
	for i, host := range hosts {
		if !strings.Contains(host, "://") {
			host = "https://" + host
		}
		u, ok := parseBase(host)
		if !ok || strings.Trim(u.Path, "/") != "" || strings.Contains(u.Host, "*") {
			return nil, signing.ErrInvalid.At("", "Hosts[%d] must be one host with no path, such as api.example.com or http://localhost:8080.", i)
		}
		origins[i] = origin(u)
	}
	return origins, nil
}

// parseBase reads an HTTP URL that has a host, perhaps a path, and nothing else.
func parseBase(text string) (*url.URL, bool) {
	u, err := url.Parse(text)
	return u, err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Hostname() != "" && !strings.ContainsAny(text, "@?#")
}

// origin spells the place that a URL connects to in one way.
func origin(u *url.URL) string {
	port := "443"
	if u.Scheme == "http" {
		port = "80"
	}
	return u.Scheme + "://" + net.JoinHostPort(rawurl.LowerASCII(u.Hostname()), cmp.Or(u.Port(), port))
}

func onlyHTTP1(base http.RoundTripper) (http.RoundTripper, error) {
	t, ok := base.(*http.Transport)
	if !ok {
		return nil, signing.ErrInvalid.At("", "This scheme needs HTTP/1.1, so Base must be an *http.Transport. Put a %T around the Transport instead.", base)
	}
	t = t.Clone()
	t.Protocols, t.TLSNextProto = new(http.Protocols), nil
	t.Protocols.SetHTTP1(true)
	if t.TLSClientConfig != nil {
		t.TLSClientConfig.NextProtos = []string{"http/1.1"} // the copy still offers h2
	}
	return t, nil
}
