package view

import (
	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/internal/lang/verdicts"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
)

// What a verdict says of where its signature came from, and of the time that it goes by.

// headline is the verdict's line, unless that would pass the page's own signature off as the user's,
// or call a sender's wrong before its receiver.
func (r results) headline() (tone, text string) {
	v := r.outcome.Verdict
	if v.Signature == signing.Match && r.form.Origin(v) == state.BeforeTheEdits {
		return "mixed", "Your change does not affect the example's signature"
	}
	if _, broken := verdicts.BrokenRule(v); v.Signature == signing.Mismatch && !broken && r.form.Asker() == diagnose.Verifier {
		return "bad", "Mismatch: this request and secret give another signature"
	}
	return wording.Verdict(v)
}

func (r results) origin() g.Node {
	var text string
	var own g.Node
	switch v, origin := r.outcome.Verdict, r.form.Origin(r.outcome.Verdict); {
	case v.Signature == signing.Missing && len(r.form.Scheme.Fields) == 0:
		text = "Enter the signature that you want to check under Signature. To make one, press Sign."
	case v.Signature == signing.Missing:
		text = "To check a signature, paste the request as it was sent, with its signature. To make one, press Sign."
	case r.form.Fix.Note != "" && v.Given == r.form.Fix.Signature && v.Signature == signing.Match:
		text = "The fix is applied. " + r.form.Fix.Note
	case origin == state.FromUser:
		return nil
	case origin == state.BrokenForShow:
		text = "This is an example, which this page signed wrongly on purpose."
	case origin == state.ForShow && v.Signature == signing.Match:
		text = "This is an example, which this page signed itself with the example's keys."
	default:
		text = "This page made this signature for the example, before your change."
	}
	if r.form.Origin(r.outcome.Verdict) != state.FromUser {
		own = Span(Class("help"), g.Text(" To check your own, paste it and enter your secret."))
	}
	return message("note", text, own)
}

// age keeps an age that is counted to another time from being taken for the age now.
func (r results) age() string {
	switch o := r.outcome; {
	case o.TimeRead == "":
		return wording.Freshness(o.Verdict, o.Time)
	case o.Time.Equal(o.Verdict.Time) && o.Verdict.Freshness != signing.Stale:
		return "Checked against the request's own time, " + wording.UTC(o.Time) + ", not against the clock."
	default:
		return wording.Freshness(o.Verdict, o.Time) + " Checked against " + wording.UTC(o.Time) + ", not against the clock."
	}
}
