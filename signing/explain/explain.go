// Package explain says why a signature is refused, from whatever its asker has:
// a request, a log or an error, and a secret.
//
// Like diagnose, it is a tool for the holder of the secret. A server must not offer
// it to those whose requests it verifies.
package explain

import (
	"errors"
	"strings"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/internal/evidence"
	"github.com/signwright/signwright/signing/recipe"
)

// Question is the evidence, and what the asker knows beside it.
type Question struct {
	// Text is any paste, and Request one that is read already. Give one of the two.
	Text    []byte
	Request *signing.Request
	// Reply is what the server answered, or more of the asker's log. It counts as if it stood beside the request.
	Reply []byte
	// TheirMessage is diagnose.Options.TheirMessage.
	TheirMessage []byte
	// Inputs may lack the secret.
	Inputs signing.Inputs
	// Scheme, if nil, is worked out from the evidence.
	Scheme *recipe.Recipe
	// Now is when the request was received, for evidence that does not say. With neither, age is never a cause.
	Now time.Time
	// Side is the asker's, and "" means diagnose.DefaultAsker.
	Side diagnose.Side
	// Signature is one that the evidence does not carry, and Computed the digest that the asker's own code gave.
	Signature, Computed string
	// OtherSecrets are more of the asker's secrets, to try in place of the one in Inputs.
	OtherSecrets []string
	// Progress counts from the start again for each part of the work.
	Progress signing.Progress
	// Normalize is diagnose.Options.Normalize.
	Normalize func(form, text string) string
}

// mostSecrets is the limit of Question.OtherSecrets.
const mostSecrets = 32

// Run answers a question. It fails with signing.ErrUnreadable where it can recognise
// nothing, with signing.ErrTooLarge past a limit, and with the error of Progress.
func Run(q Question) (*Answer, error) {
	if err := q.check(); err != nil {
		return nil, err
	}
	if q.Request != nil {
		return runOnRequest(q)
	}
	e, err := read(q.Text, q.Progress)
	if err != nil {
		return nil, err
	}
	return e.answer(q, 0)
}

// runOnRequest refuses a request that cannot be sent, unless diagnosis can name its fault, such as a signature that is broken into lines.
func runOnRequest(q Question) (*Answer, error) {
	_, _, malformed := q.Request.Normalize()
	if malformed != nil && (q.Scheme == nil || errors.Is(malformed, signing.ErrTooLarge)) {
		return nil, malformed
	}
	e := &Evidence{paste: &evidence.Paste{Requests: []*evidence.Request{evidence.Of(*q.Request)}}}
	a, err := e.answer(q, 0)
	if err == nil && malformed != nil && a.Steps == nil {
		return nil, malformed
	}
	return a, err
}

func (q Question) check() error {
	switch {
	case q.Request != nil && q.Text != nil:
		return signing.ErrInvalid.At("text", "Give the text or the request, not both.")
	case q.Side != "" && q.Side != diagnose.Signer && q.Side != diagnose.Verifier:
		return signing.ErrInvalid.At("side", `The side must be "signer" or "verifier".`)
	case len(q.OtherSecrets) > mostSecrets:
		return signing.ErrTooLarge.At("otherSecrets", "There are more than %d other secrets.", mostSecrets)
	case len(q.Signature) > signing.MaxValue:
		return signing.ErrTooLarge.At("signature", "The signature is longer than the limit of %d KiB.", signing.MaxValue>>10)
	case len(q.Reply) > signing.MaxBody:
		return signing.ErrTooLarge.At("reply", "The reply is larger than the limit of %d MiB.", signing.MaxBody>>20)
	case len(q.Computed) > signing.MaxValue:
		return signing.ErrTooLarge.At("computed", "The computed digest is longer than the limit of %d KiB.", signing.MaxValue>>10)
	}
	if q.Scheme != nil && q.Scheme != builtIn(q.Scheme.ID) {
		return q.Scheme.Validate()
	}
	return nil
}

func (q Question) hasSecret() bool { return strings.TrimSpace(q.Inputs[recipe.SecretValue]) != "" }
