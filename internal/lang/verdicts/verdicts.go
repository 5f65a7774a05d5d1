// Package verdicts reads from a verdict what its fields do not say outright.
package verdicts

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/signing"
)

// BodyMismatch is the code of the warning that a body does not fit its signed digest.
const BodyMismatch = "body-hash-mismatch"

// SignatureIsRight opens the first note of a mismatch whose signature is right, though perhaps in another case.
const SignatureIsRight = "The signature itself is right, and so is the secret."

// BrokenRule returns the warning that makes a mismatch of a signature which is itself right.
func BrokenRule(v *signing.Verdict) (w signing.Warning, broken bool) {
	i := slices.IndexFunc(v.Warnings, func(w signing.Warning) bool { return w.Refusal })
	right := v.Given == v.Expected || len(v.Notes) > 0 && strings.HasPrefix(v.Notes[0], SignatureIsRight)
	if v.Signature != signing.Mismatch || !right || i < 0 {
		return w, false
	}
	return v.Warnings[i], true
}

// BodyNotSigned is the code of a scheme's warning that a signature leaves the body out.
const BodyNotSigned = "body-not-signed"

// IsDoubt reports whether a warning means that a handler could act on what
// nobody signed, or take the request for somebody else's or for a new one.
func IsDoubt(w signing.Warning) bool {
	switch w.Code {
	case "key-missing", "field-conflict", "header-repeated", "signed-header-missing", "host-not-signed", "time-missing", "parameter-missing":
		return true
	case "input-differs":
		return w.Field != model.KeyIDValue
	case BodyNotSigned:
		return w.Refusal // no honest sender leaves this one out
	}
	return false
}
