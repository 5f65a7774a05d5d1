package view

import (
	"slices"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/internal/lang/verdicts"
	"github.com/signwright/signwright/signing"
)

// verdict returns what can be said at once, and its headline. The digests are proof, and stand among the steps.
func (r results) verdict() (g.Node, string) {
	v := r.outcome.Verdict
	tone, headline := r.headline()
	return Div(ID("verdict"), Class("verdict "+tone), Data("signature", string(v.Signature)), Data("freshness", string(v.Freshness)),
		H2(g.Text(headline)),
		g.If(v.Signature == signing.Match && r.form.OwnKeys(), facts(wording.Secret(true))),
		g.Iff(!v.Time.IsZero(), func() g.Node { return hint(r.age()) }),
		r.origin(), r.warnings(), g.If(!slices.ContainsFunc(v.Warnings, refusal), g.Map(v.Notes, hint)),
	), headline
}

// given shows the request's own signature below the computed one, where they differ.
func (r results) given() g.Node {
	v := r.outcome.Verdict
	if _, broken := verdicts.BrokenRule(v); v.Given == "" || v.Signature == signing.Match || broken {
		return nil
	}
	parts := r.redactor().Mark(signing.Parts{{Bytes: []byte(v.Given), Secret: !r.form.Scheme.HasMAC()}})
	return Div(ID("given"), Class("given"), H3(g.Text("The request has this instead")), Div(Class("value"), r.text(parts)))
}

func refusal(w signing.Warning) bool { return w.Refusal }
