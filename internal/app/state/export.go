package state

import (
	"cmp"
	"maps"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// workedExample is the form's request, redacted and signed with nothing left to
// chance or the clock. The exports for hosts that forbid scripts are made of it.
type workedExample struct {
	*publicForm
	custom bool
	// given holds every input that was signed with, the keys among them.
	given  signing.Inputs
	at     time.Time
	signed *signing.Signed
}

func (f *Form) workedExample() (*workedExample, error) {
	req, err := f.Request()
	if err != nil {
		return nil, err
	}
	if f.Body.Size > MaxLink {
		return nil, signing.ErrTooLarge.At("", "The body is too large for an example, whose limit is %d KiB. Shorten it.", MaxLink>>10)
	}
	v, err := f.withCarriedInputs(req).publicForLink(f.unsigned(req))
	if err != nil {
		return nil, err
	}
	w := &workedExample{publicForm: v, custom: f.Custom, given: v.exampleInputs()}
	if w.at = f.carriedTime(req); !w.at.IsZero() && (f.Mode == Verify || !f.Scheme.AlwaysNew) {
		return w, w.signAsCarried()
	}
	example, _, _ := timefmt.ParseTyped(v.recipe.Example.Time)
	if w.at, _, err = f.Time(example); err != nil {
		return nil, err
	}
	return w, w.sign()
}

func (w *workedExample) sign() (err error) {
	w.signed, err = w.recipe.Sign(w.request, w.given, signing.SignOptions{Time: w.at})
	return err
}

// signAsCarried signs so that the request carries w.at again, though signing may add a lifetime to its time.
func (w *workedExample) signAsCarried() error {
	if err := w.sign(); err != nil || w.recipe.Clock == nil || w.recipe.Clock.Lifetime == nil {
		return err
	}
	verdict, err := w.verify(w.signed.Request)
	if err != nil {
		return err
	}
	w.at = w.at.Add(w.at.Sub(verdict.Time))
	return w.sign()
}

// withCarriedInputs returns a copy of the form whose controls hold what the request
// says of how it is signed. A secret that only the request carries is not the form's key.
func (f *Form) withCarriedInputs(req signing.Request) *Form {
	copied, carried := *f, signing.Inputs{}
	if nonce, _ := f.FixedNonce(); nonce != "" {
		carried[recipe.NonceValue] = nonce
	}
	if f.Mode == Verify && f.Scheme.Signed(req) {
		maps.Copy(carried, f.SigningInputs())
	}
	copied.Text = maps.Clone(f.Text)
	secrets := secretsAmong(f.Scheme, carried)
	for _, input := range f.Scheme.Inputs {
		if value := carried[input.ID]; value != "" && secrets[input.ID] == "" {
			copied.Text[input.ID] = value
		}
	}
	copied.Text["signature"] = ""
	return &copied
}

// exampleInputs returns the inputs with a nonce, and with the example's keys unless there are public ones.
func (v *publicForm) exampleInputs() signing.Inputs {
	r, text := v.recipe, maps.Clone(v.inputs)
	if maps.Copy(text, v.keys); len(v.keys) == 0 {
		maps.Copy(text, secretsAmong(r, r.Example.Inputs))
		text[recipe.KeyIDValue] = r.Example.Inputs[recipe.KeyIDValue]
	}
	inputs := inputsOf(r, Sign, text)
	if r.Nonce != nil {
		fixed := strings.Repeat("ExampleNonce0123456789", r.Nonce.Length)[:r.Nonce.Length]
		inputs[recipe.NonceValue] = cmp.Or(inputs[recipe.NonceValue], r.Example.Inputs[recipe.NonceValue], fixed)
	}
	return inputs
}

func (w *workedExample) verifyInputs() signing.Inputs {
	inputs := signing.Inputs{}
	for _, input := range w.recipe.VerifyInputs() {
		if value, given := w.given[input.ID]; given {
			inputs[input.ID] = value
		}
	}
	return inputs
}

// signatureBeside returns the signature if the request has no place for it.
func (w *workedExample) signatureBeside() string {
	if w.recipe.Signed(w.signed.Request) {
		return ""
	}
	return w.signed.Signature
}

func (w *workedExample) verify(req signing.Request) (*signing.Verdict, error) {
	return w.recipe.Verify(req, w.verifyInputs(), signing.VerifyOptions{Now: w.at, Signature: w.signatureBeside()})
}

func (w *workedExample) export(kind, text string) Shared {
	return Shared{Kind: kind, Text: text, Contents: text, LeftOut: w.leftOut, PublicKeys: len(w.keys) > 0}
}
