package explain

import (
	"cmp"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/wire/rewrite"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/internal/evidence"
	"github.com/signwright/signwright/signing/internal/infer"
	"github.com/signwright/signwright/signing/recipe"
)

// Where no known scheme fits, the rule is worked out from the signature.

func (w *work) newSearch(req signing.Request, signature string, limit int64) *infer.Search {
	if normal, _, err := req.Normalize(); err == nil {
		req = normal
	}
	return &infer.Search{Catalog: infer.BuiltIn(), Requests: []signing.Request{req}, Inputs: w.Inputs, Signature: signature, Limit: limit, Progress: w.progress}
}

// sample marks a reading whose request is worth a search for its rule.
type sample struct {
	// signature is "" where the search is to find it.
	signature string
	// search is the deepest one so far.
	search *infer.Search
}

// under returns a reading with a rule that is not built in.
func (r *reading) under(rule *infer.Find) *reading {
	return &reading{scheme: (*recipe.Recipe)(rule.Recipe), rule: rule, basis: discovered, request: rule.Request, body: r.body, digest: r.digest}
}

// discoverFirst is a quick search, for evidence that offers nothing better to go by.
func (in *inquiry) discoverFirst(r *reading) *proof {
	if in.quote(true) != nil || slices.ContainsFunc(in.readings, func(r *reading) bool { return r.basis <= shaped && r.quote == nil && r.scheme.HasMAC() }) {
		return nil
	}
	return in.discover(r, infer.Quick)
}

// discoverRespelt tries the commonest spellings of a parsed body.
func (in *inquiry) discoverRespelt(r *reading) *proof {
	if !in.hasSecret() {
		return nil
	}
	left := 4
	for s := range rewrite.Spellings(r.request.Body, r.body.Untyped, evidence.ContentLength(r.request.Headers)) {
		search := in.newSearch(fields.WithBody(r.request, s.Body), r.sample.signature, infer.Quick/2)
		if left--; left < 0 || search.Run() != nil {
			break
		} else if search.Finds != nil {
			found := r.under(search.Finds[0])
			found.request.Body, found.search = r.request.Body, search
			return in.respelt(found)
		}
	}
	return nil
}

// discoverLast searches as deeply as the evidence deserves.
func (in *inquiry) discoverLast(r *reading) *proof {
	whole := r.wholeBody() || r.body == nil && r.request.URL != "" && (in.shown.Pasted || !r.scheme.Signs("body"))
	if !whole || in.isMereID(r) || in.searchedWhole || in.sureScheme() != nil || in.hasKnownString() {
		if r.sample.search != nil {
			return nil
		}
		return in.discover(r, infer.Quick)
	}
	in.searchedWhole = true
	return in.discover(r, infer.Whole)
}

// hasKnownString reports whether a server's string has told its rule.
func (in *inquiry) hasKnownString() bool {
	q := in.quote(true)
	return q != nil && q.Kind != evidence.AnyString
}

func (in *inquiry) discover(r *reading, limit int64) *proof {
	if !in.hasSecret() {
		return nil
	}
	s := r.sample
	s.search = in.newSearch(r.request, s.signature, limit)
	if n := len(in.TheirMessage); 0 < n && n <= infer.MostCut {
		s.search.Message = in.TheirMessage
	} else if q := cmp.Or(in.quote(false), in.quote(true)); q != nil {
		s.search.Message = []byte(q.Text)
	}
	if s.search.Run() != nil || s.search.Finds == nil {
		return nil
	}
	found := r.under(s.search.Finds[0])
	found.digest = cmp.Or(in.ownDigestIn(found.rule), found.digest)
	if found.search = s.search; found.rule.Trimmed {
		return in.trimmed(found)
	}
	if known := in.sureScheme(); known != nil {
		return in.departure(known, found)
	}
	return in.asShown(found)
}

// trimmed is the proof of a rule that was found with the secret as it was meant, not as it is given.
func (in *inquiry) trimmed(found *reading) *proof {
	p := in.fits(found, in.withSecret(found.rule.Secret))
	if p != nil {
		m := diagnose.Mistake{ID: "key.untrimmed", Explanation: infer.TrimmedSecret, Fix: "Take them off, here and wherever your code reads the secret."}
		p.causes = append([]diagnose.Cause{cause(in.asker(found.scheme), "The secret was copied with something around it.", m, p.steps)}, p.causes...)
	}
	return p
}

// departure is the proof that a request of a known scheme was signed by another rule.
func (in *inquiry) departure(known, found *reading) *proof {
	p := in.asShown(found)
	if p == nil {
		return nil
	}
	whose := known.scheme.Name + "'s"
	m := diagnose.Mistake{ID: "string.other-rule", Explanation: found.rule.Summary, Fix: strings.TrimSpace("Sign by " + whose + " rule. " + known.scheme.About.Rule)}
	if known.rule != nil {
		whose = "the good request's"
		m.Fix = "Sign it as the good request is signed. " + known.rule.Summary
	}
	p.reading, p.causes = known, []diagnose.Cause{cause(diagnose.Signer, "The request was signed by another rule than "+whose+".", m, p.steps)}
	return p
}

// tellOwnRule answers a signer whose own rule was found, with nothing to hold it against.
func (in *inquiry) tellOwnRule(a *Answer, r *reading) {
	a.Headline = "This secret gives the signature, and its rule was worked out."
	if evidence.Fates(in.shown.Context, []*evidence.Request{in.shown}, []string{r.rule.Signature})[0] == evidence.Refused {
		a.Outcome = Incomplete
		a.lack("scheme", "The request was refused, and nothing here shows the rule that the service wants.")
	}
	a.advise("That shows how this request was signed, not how the service wants it signed. If it was refused, compare the rule with the service's documentation, " +
		"or paste a request that was accepted before this one.")
}

// tellRule says what was worked out, and what that leaves open.
func (in *inquiry) tellRule(a *Answer, r *reading) {
	a.Recipe = r.scheme
	a.warn("scheme-guessed", "This is no scheme that we know. Its rule was worked out from "+cmp.Or(r.from, "the signature")+". "+r.rule.Summary)
	if r.search != nil && a.Causes == nil {
		a.advise(r.search.Notes()...)
	}
}

// tellServersRule adds the rule of a server's string, where the request shows the string's parts.
func (in *inquiry) tellServersRule(a *Answer) {
	at := slices.IndexFunc(in.readings, func(r *reading) bool { return r.sample != nil })
	if at < 0 || !in.hasSecret() {
		return
	}
	r := in.readings[at]
	s := in.newSearch(r.request, r.sample.signature, infer.Quick/4)
	s.Message = []byte(in.quote(true).Text)
	if s.Run() != nil {
		return
	}
	if s.Unproved != nil {
		a.Recipe = (*recipe.Recipe)(s.Unproved.Recipe)
		a.warn("scheme-guessed", "The rule was worked out from the server's string, which does not show how the key is made. "+s.Unproved.Summary)
	} else if s.Finds != nil && string(s.Finds[0].Steps.Get(recipe.MessageStep).Bytes()) == string(s.Message) {
		a.Recipe = (*recipe.Recipe)(s.Finds[0].Recipe)
		a.warn("scheme-guessed", "The rule was worked out from the server's string and your signature. "+s.Finds[0].Summary)
	}
}
