package cli

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/app/exchange"
	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/explain"
	"github.com/signwright/signwright/signing/recipe"
)

// arrival is a request that listen has received, and all that is known of it. Its trip starts as it arrives.
type arrival struct {
	trip
	target string
	// judged is the request as its sender is taken to have signed it. Only its Host can differ from what came.
	judged   signing.Request
	scheme   *recipe.Recipe // nil if none is known
	standing standing
	fromApp  bool // the reply is the app's
	saved    string
	notes    []string

	// There is either an answer, or the reason why there is none.
	question    explain.Question
	answer      *explain.Answer
	unexplained error
}

// standing is what verifying shows, before any long search.
type standing string

const (
	signatureUnchecked standing = "not checked"
	signatureRight     standing = "right"
	signatureWrong     standing = "wrong"
	signatureMissing   standing = "missing"
	signatureUntimely  standing = "out of date"
	signatureFlawed    standing = "flawed" // it fits, but the service would refuse the request
)

func (r *arrival) size() int64 {
	size := len(r.request.Body) + len(r.reply.Body)
	for _, h := range r.request.Headers {
		size += len(h.Name) + len(h.Value)
	}
	return int64(size)
}

func (l *listening) receive(raw *exchange.Request) *arrival {
	r := &arrival{trip: trip{sent: l.Now()}, target: raw.Target}
	r.request = signing.Request{Method: raw.Method, URL: l.publicURL(raw), Headers: raw.Headers, Body: raw.Body}
	r.judged = r.request
	r.scheme, r.standing = l.verify(r.judged, r.sent)
	// Some tunnels put their own address in Host.
	if host := rawurl.Split(r.request.URL).Host; r.standing == signatureWrong && host != raw.Headers.Get("Host") {
		restored := r.request
		restored.Headers = restored.Headers.With("Host", host)
		if scheme, standing := l.verify(restored, r.sent); standing != signatureWrong {
			r.judged, r.scheme, r.standing = restored, scheme, standing
			r.notes = append(r.notes, "Host was changed on the way. The signature fits the public one, which a receiver has to put back.")
		}
	}
	return r
}

// publicURL returns the URL that the sender used.
func (l *listening) publicURL(raw *exchange.Request) string {
	first := func(name string) string {
		value, _, _ := strings.Cut(raw.Headers.Get(name), ",")
		return strings.TrimSpace(value)
	}
	scheme, host, target := "http", cmp.Or(raw.Headers.Get("Host"), l.own), raw.Target
	if u := rawurl.Split(target); isHTTP(u) {
		scheme, host, target = u.Scheme, u.Host, u.Target()
	} else if !strings.HasPrefix(target, "/") {
		target = "/" + target
	}
	if l.public.Host != "" {
		// Its path is one that the tunnel takes off, unless the request still has it.
		prefix := strings.TrimSuffix(l.public.Path, "/")
		if path, _, _ := strings.Cut(target, "?"); strings.HasPrefix(path+"/", prefix+"/") {
			prefix = ""
		}
		return l.public.Scheme + "://" + l.public.Host + prefix + target
	}
	if strings.EqualFold(first("X-Forwarded-Proto"), "https") {
		scheme = "https"
	}
	// A host that holds a path would let a signature for one target pass at another.
	if host = cmp.Or(first("X-Forwarded-Host"), host); strings.ContainsAny(host, "/?#@") {
		host = l.own
	}
	return scheme + "://" + host + target
}

// verify checks each signature that a request carries, and returns the scheme that decides.
func (l *listening) verify(req signing.Request, now time.Time) (*recipe.Recipe, standing) {
	schemes := []*recipe.Recipe{l.scheme}
	if l.scheme == nil {
		if schemes = builtin.Carried(req); len(schemes) == 0 {
			return nil, signatureUnchecked
		}
	}
	if !l.hasSecret() {
		return schemes[0], signatureUnchecked
	}
	type check struct {
		scheme   *recipe.Recipe
		given    string
		standing standing
	}
	var checks []check
	for _, scheme := range schemes {
		if v, err := scheme.Verify(req, l.inputs, signing.VerifyOptions{Now: now}); err == nil {
			checks = append(checks, check{scheme, v.Given, standingOf(v)})
		}
	}
	if checks == nil {
		return schemes[0], signatureUnchecked
	}
	isRight := func(c check) bool { return c.standing == signatureRight }
	fit := slices.IndexFunc(checks, isRight)
	for _, c := range checks {
		// What a look-alike takes for its signature may be there for another purpose, as a Bearer token is.
		second := c.standing == signatureWrong && c.scheme.HasMAC() && !c.scheme.LookAlike &&
			!slices.ContainsFunc(checks, func(other check) bool { return isRight(other) && other.given == c.given })
		if fit < 0 || second {
			return c.scheme, c.standing
		}
	}
	// One scheme's rule can be the commonest mistake of a likelier one. With a fit at hand, explain soon tells which is meant.
	if fit > 0 && checks[0].given == checks[fit].given {
		if answer, err := explain.Run(explain.Question{Request: &req, Inputs: l.inputs, Now: now}); err != nil || answer.Outcome != explain.Valid {
			return checks[0].scheme, signatureWrong
		}
	}
	return checks[fit].scheme, signatureRight
}

func standingOf(v *signing.Verdict) standing {
	switch tone, _ := wording.Verdict(v); {
	case tone == "good":
		return signatureRight
	case v.Signature == signing.Missing:
		return signatureMissing
	case v.Signature != signing.Match:
		return signatureWrong
	case !v.Valid:
		return signatureUntimely
	}
	return signatureFlawed
}

func (r *arrival) appRefused() bool { return r.fromApp && r.reply.Status >= http.StatusBadRequest }

func (r *arrival) isAboutSignature() bool {
	return r.refusesSignature(cmp.Or(r.scheme, &recipe.Recipe{}))
}

func (l *listening) explainArrival(ctx context.Context, r *arrival) {
	r.question = explain.Question{
		Request: &r.judged, Scheme: l.scheme, Inputs: l.inputs, Now: r.sent,
		Progress: func(int, int) error { return ctx.Err() },
	}
	if l.forwards() { // otherwise the user may be trying a client of their own
		r.question.Side = diagnose.Verifier
	}
	if r.appRefused() && r.isAboutSignature() {
		r.question = r.withReply(r.question)
	} else if r.appRefused() {
		r.notes = append(r.notes, "That answer says nothing of the signature. Check the path and the method, and look in your app's log.")
	}
	if r.answer, r.unexplained = explain.Run(r.question); errors.Is(r.unexplained, context.Canceled) {
		r.unexplained = signing.Code("interrupted").At("", "It was not explained before Ctrl-C.")
	}
	if r.answer == nil {
		return
	}
	r.scheme = cmp.Or(state.SchemeOf(r.answer, r.question), r.scheme)
	valid := r.answer.Outcome == explain.Valid
	switch {
	case valid && r.standing != signatureRight:
		if r.standing = signatureRight; !l.forwards() {
			r.notes = append(r.notes, "It was refused, as only a search found its rule. Name the rule with --scheme: `signwright discover` writes one that is not built in.")
		}
	case r.standing == signatureUnchecked && l.hasSecret() && slices.ContainsFunc(r.answer.Missing, func(gap explain.Gap) bool { return gap.Code == recipe.SignatureValue }):
		r.standing = signatureMissing
	}
	if r.appRefused() && r.standing == signatureRight && l.forward.Path != "" && r.scheme != nil && r.scheme.Signs("url") && l.forward.Path != rawurl.Split(r.request.URL).Path {
		r.notes = append(r.notes, "--forward changed the path, and "+r.scheme.Name+" signs the URL. Give it only an origin to keep the path.")
	}
}
