package diagnose

import (
	"slices"

	"github.com/signwright/signwright/internal/lang/verdicts"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

var (
	bodyDiffers = Mistake{"body.differs", "The body is what differs: the secret is right, and so is the signature.",
		"Verify the raw body, before any parser reads it. To send, hash the exact bytes that are sent."}
	checkFails = Mistake{"field.check-failed", "The secret is right, and so is the signature, but the request breaks another rule.",
		"Change the request to meet that rule, and sign it again."}
)

// failedChecks returns the causes of a mismatch whose signature is right, or nil for any other verdict.
func failedChecks(r *recipe.Recipe, reading *recipe.Reading, verdict *signing.Verdict) []Cause {
	if _, broken := verdicts.BrokenRule(verdict); !broken {
		return nil
	}
	var causes []Cause
	for _, w := range verdict.Warnings {
		// The reason for the mismatch leads the warnings, and may have no check of its own.
		if !w.Refusal || causes != nil && !slices.ContainsFunc(r.Checks, func(c recipe.Check) bool { return c.Effect == recipe.Mismatch && c.Code == w.Code }) {
			continue
		}
		m, place := checkFails, len(causes)
		if w.Code == verdicts.BodyMismatch {
			m, place = bodyDiffers, 0
		}
		m.Explanation += " " + r.Redactor(reading.Request, reading.Values).Text(w.Message)
		causes = slices.Insert(causes, place, Cause{Confidence: Confirmed, Mistakes: []Mistake{m}, Steps: verdict.Steps})
	}
	return causes
}
