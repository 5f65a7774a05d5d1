package explain

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/internal/infer"
	"github.com/signwright/signwright/signing/recipe"
)

// A request may carry two signatures, as where a sender has an old rule and a new one. The receiver may check either.

// second is a signature that does not fit, beside one that does.
type second struct {
	// header holds it, and fitting holds the other, or is "" if that is in no header.
	header, fitting string
	// reading is nil if no rule is known for it.
	reading *reading
}

// unfitSecond returns such a signature of a reading that fits, or nil. limit is that of a search for its rule.
func (in *inquiry) unfitSecond(fit *reading, limit int64) *second {
	headers := slices.DeleteFunc(slices.Clone(fit.request.Headers), func(h signing.Header) bool { return !isSignatureMAC(h.Name, h.Value) })
	own := ""
	if at := slices.IndexFunc(headers, func(h signing.Header) bool { return hasHeader(fit.scheme, h.Name) }); at >= 0 {
		own = headers[at].Name
	}
	if in.Scheme != nil || fit.signature != "" || fit.quote != nil || fit.digest != nil && fit.digest.Header == "" { // then one signature is meant
		return nil
	}
	for _, h := range headers {
		// The headers of two senders' requests can run together in a log.
		related := own != "" && vendorOf(h.Name) == vendorOf(own)
		if hasHeader(fit.scheme, h.Name) || !related && !in.shown.Pasted || sameMAC(h.Value, fit.request.Headers.Get(own)) {
			continue
		}
		var known []*reading
		for _, scheme := range builtin.Carried(fit.request) {
			if hasHeader(scheme, h.Name) && scheme.HasMAC() && scheme.Signed(fit.request) {
				known = append(known, &reading{scheme: scheme, request: fit.request, body: fit.body})
			}
		}
		switch {
		case slices.ContainsFunc(known, func(r *reading) bool { return in.matches(r, in.Inputs) }):
		case known != nil:
			return &second{h.Name, own, known[0]}
		case related && fit.rule != nil && !in.hasRule(fit.request, h, limit):
			return &second{h.Name, own, nil}
		}
	}
	return nil
}

func hasHeader(scheme *recipe.Recipe, name string) bool {
	return slices.ContainsFunc(fields.Of((*model.Recipe)(scheme)), func(f fields.Field) bool {
		return f.In == recipe.InHeader && f.Texts(signing.Request{Headers: signing.Headers{{Name: name, Value: "any"}}}) != nil
	})
}

// vendorOf returns the first word of a header's name, after any X.
func vendorOf(header string) string {
	vendor, _, _ := strings.Cut(strings.TrimPrefix(strings.ToLower(header), "x-"), "-")
	return vendor
}

// hasRule reports whether some rule gives a header's signature. The rules that it finds serve for the next request too.
func (in *inquiry) hasRule(req signing.Request, h signing.Header, limit int64) bool {
	const mostSearches = 4
	for _, rule := range in.secondRules {
		if rule != nil && hasHeader(rule, h.Name) && in.matches(&reading{scheme: rule, request: req}, in.Inputs) {
			return true
		}
	}
	if len(in.secondRules) == mostSearches {
		return false
	}
	var rule *recipe.Recipe
	if s := in.newSearch(req, firstMAC(h.Value), limit); s.Run() == nil && s.Finds != nil {
		rule = (*recipe.Recipe)(s.Finds[0].Recipe)
	}
	in.secondRules = append(in.secondRules, rule)
	return rule != nil
}

// tellUnchecked names the other signatures beside one of a built-in scheme. Those often have another key, or are a proxy's.
func (in *inquiry) tellUnchecked(a *Answer, p *proof) {
	if p.rule != nil || p.quote != nil || p.digest != nil || in.Scheme != nil {
		return
	}
	carried := builtin.Carried(p.request)
	for _, h := range p.request.Headers {
		if isSignatureMAC(h.Name, h.Value) && !slices.ContainsFunc(carried, func(r *recipe.Recipe) bool { return hasHeader(r, h.Name) }) {
			a.warn("signature-unchecked", "The request has another signature in `"+h.Name+"`, which was not checked. It is no part of "+p.scheme.Name+"'s rule.")
			return
		}
	}
}

// secondCauses says that a request's other signature does not fit, and why if that can be proved.
func (in *inquiry) secondCauses(p *proof) []diagnose.Cause {
	if !p.secretRight || p.verdict.Signature != signing.Match {
		return nil
	}
	fit := p.reading
	if p.signedBody != nil {
		fit = fit.withBody(p.signedBody)
	}
	s := in.unfitSecond(fit, infer.Whole/4)
	if s == nil {
		return nil
	}
	first := "One signature"
	if s.fitting != "" {
		first = "The signature in `" + s.fitting + "`"
	}
	m := diagnose.Mistake{ID: "field.second-signature",
		Explanation: "The request has two signatures, and no rule that we tried gives the one in `" + s.header + "`. Something that only it signs may have changed, or it has another secret.",
		Fix:         "Find out which of the two the receiver checks. If it is that one, check the URL, the method and the time against those that were sent."}
	var found []diagnose.Cause
	if s.reading != nil {
		m.Explanation = strings.Replace(m.Explanation, "no rule that we tried gives", s.reading.scheme.Name+"'s rule does not give", 1)
		if why := in.oneMistake(s.reading); why != nil {
			found = why.causes
		}
	}
	return append([]diagnose.Cause{cause(diagnose.UnknownSide, first+" fits, but the one in `"+s.header+"` does not.", m, nil)}, found...)
}
