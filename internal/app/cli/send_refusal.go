package cli

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/explain"
	"github.com/signwright/signwright/signing/recipe"
)

// explainRefusal returns a nil answer for a reply that is no refusal of the signature.
func (s *sending) explainRefusal(t trip) (*explain.Answer, explain.Question, error) {
	q := explain.Question{Request: &t.request, Scheme: s.scheme, Inputs: s.inputs, Side: diagnose.Signer}
	known := t.knownError(s.scheme)
	if !t.refusesSignature(s.scheme) {
		if known.Text != "" { // some services refuse with 200
			s.note(strings.TrimSpace("The reply holds `" + known.Text + "`, which " + s.scheme.Name + " says when it refuses a request. " + known.Means))
		}
		return nil, q, nil
	}
	q = t.withReply(q)
	var wipe func()
	q.Progress, wipe = s.progress("Looking for the cause")
	answer, err := explain.Run(q)
	if wipe(); err != nil {
		return nil, q, err
	}
	s.withoutOwnProof(answer, t, known)
	return answer, q, nil
}

// withoutOwnProof takes out of an answer all that follows only from the signature fitting, since it was made here.
func (s *sending) withoutOwnProof(answer *explain.Answer, t trip, known recipe.ErrorText) {
	const secretIsRight = "Your secret is right. "
	answer.SecretRight = false
	answer.Warnings = slices.DeleteFunc(answer.Warnings, func(w signing.Warning) bool { return w.Code == "secret-in-paste" })
	// Nor was the time written wrongly: where it is refused, a clock is wrong.
	if age := slices.IndexFunc(answer.Causes, isAge); age > 0 && strings.HasPrefix(answer.Causes[0].Mistakes[0].ID, "time.") {
		answer.Causes = answer.Causes[age : age+1]
		answer.Headline, answer.Fault = answer.Causes[0].Mistakes[0].Explanation, answer.Causes[0].Fault
	}
	facts := "It is signed by the rule with the secret that you gave, and the server answered " + strconv.Itoa(t.reply.Status) + "."
	if answer.Outcome == explain.Valid {
		answer.Outcome, answer.Headline = explain.Unexplained, facts
		answer.Next = slices.Concat([]string{"Check that the server has the same secret: of the same account and environment, and not replaced since."},
			s.scheme.About.MixUps, s.scheme.About.Refuses)
		if known.Text != "" {
			answer.Headline += " Its reply says `" + known.Text + "`, which names no cause."
		}
	} else {
		answer.Headline = facts + " " + strings.TrimPrefix(answer.Headline, secretIsRight)
	}
	if known.Means != "" && model.IsWebhook(s.scheme.About) { // such errors are those of a receiver's library
		for i, c := range answer.Causes {
			if c.Mistakes[0].ID == "field.error-message" {
				answer.Causes[i].Fault, answer.Fault = diagnose.Verifier, diagnose.Verifier
			}
		}
	}
	if date, skewed := t.serverTime(); skewed && s.scheme.Clock != nil {
		gap := timefmt.Span(t.sent.Truncate(time.Second), date) + " ahead of"
		if date.Before(t.sent) {
			gap = timefmt.Span(date, t.sent.Truncate(time.Second)) + " behind"
		}
		answer.Warnings = append(answer.Warnings, signing.Warning{Code: "clocks-differ", Message: "By the reply's Date, the server's clock is " + gap + " this machine's."})
	}
}

func isAge(c diagnose.Cause) bool {
	return c.Mistakes[0].ID == "time.stale" || c.Mistakes[0].ID == "time.future"
}
