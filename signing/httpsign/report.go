package httpsign

import (
	"bytes"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// Report is a middleware's decision, for the server's own log. It has
// recipe.Redacted in the place of the scheme's secrets and of both signatures,
// since a right one lets its reader in. The steps still show what was signed,
// which may include a body of up to 64 KiB, without what looks like a credential.
type Report struct {
	// Err says why the request was refused, and Status how it was answered.
	// They are nil and 0 for a request that was passed on.
	Err    error
	Status int
	// KeyID is the key that the request names, verified only if Err is nil.
	KeyID string
	// Verdict is nil if the request was refused before its signature was compared.
	// It may be Valid for a refused one, such as a replay.
	Verdict *signing.Verdict
}

func (a *attempt) report(scheme *recipe.Recipe, status int, err error) Report {
	redactor := scheme.Redactor(a.request, a.inputs)
	var steps signing.Steps
	if a.verdict != nil {
		steps = redactor.Steps(a.verdict.Steps)
	}
	report := Report{Err: err, Status: status, KeyID: redactor.Text(a.keyID)}
	// With no MAC the id is cut from the credentials, and wrong ones may be cut anywhere.
	if input, _ := scheme.Input(recipe.KeyIDValue); input.Secret || !scheme.HasMAC() && err != nil {
		report.KeyID = blank(a.keyID)
	}
	if a.verdict == nil {
		return report
	}
	verdict := *a.verdict
	verdict.Expected, verdict.Given, verdict.Steps = blank(verdict.Expected), blank(verdict.Given), blankSteps(steps, scheme.HasMAC())
	report.Verdict = &verdict
	return report
}

func blank(secret string) string {
	if secret == "" {
		return ""
	}
	return recipe.Redacted
}

// blankSteps copies steps without their secret parts, and without all that
// spells the signature: the MAC and what follows, or with no MAC everything.
func blankSteps(steps signing.Steps, hasMAC bool) signing.Steps {
	var safe signing.Steps
	hidden := !hasMAC
	for _, step := range steps {
		hidden = hidden || step.ID == recipe.MACStep
		parts := make(signing.Parts, len(step.Parts))
		for i, part := range step.Parts {
			if hidden || part.Secret {
				part.Bytes, part.Secret = []byte(recipe.Redacted), true
			} else {
				part.Bytes = bytes.Clone(part.Bytes) // the handler is yet to read the body
			}
			parts[i] = part
		}
		step.Parts = parts
		safe = append(safe, step)
	}
	return safe
}
