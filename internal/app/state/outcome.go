package state

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/signer"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// Outcome is what a form gives: an error, a signed request or a verdict.
type Outcome struct {
	Err     *signing.Error
	Signed  *signing.Signed
	Verdict *signing.Verdict
	// Time is the one signed with or checked against, and TimeRead says how it was read.
	Time     time.Time
	TimeRead string
	Warnings []signing.Warning
	// Choices are the signatures under each choice of their encoding, where the scheme accepts them all.
	Choices []Choice
	// FollowUp is the request for the Location of a redirect.
	FollowUp    *signing.Signed
	FollowUpErr *signing.Error
	// Rests, by step, and BodyHeld say what Shorten left out.
	Rests    map[string]Rest
	BodyHeld bool
}

// Choice is the signature under one choice of an input.
type Choice struct {
	recipe.Choice
	Signature string
}

// computation is a form with its scheme ready to run.
type computation struct {
	*Form
	signer *signer.Scheme
}

// Compute signs or verifies what is in the form.
func (f *Form) Compute(now time.Time, progress signing.Progress) Outcome {
	var o Outcome
	req, err := f.Request()
	if f.RecipeErr != nil {
		err = &signing.Error{Code: signing.ErrRecipe, Field: RecipeText, Message: f.RecipeErr.Message}
	} else if err == nil && f.Custom {
		err = f.Scheme.Validate()
	}
	if err == nil {
		o.Time, o.TimeRead, err = f.Time(now)
	}
	if err == nil {
		c := computation{f, signer.Compiled((*model.Recipe)(f.Scheme)).Using(f.Body.Digester)}
		if f.Mode == Verify {
			err = c.verify(&o, req, progress)
		} else {
			err = c.sign(&o, req, progress)
		}
	}
	o.Err = f.blame(err)
	return o
}

// blame returns an error whose field has a control on the page.
func (f *Form) blame(err error) *signing.Error {
	if err == nil {
		return nil
	}
	fault := Known(err)
	return &signing.Error{Code: fault.Code, Field: f.ControlFor(fault.Field), Message: fault.Message}
}

// Known returns an error as plain data, which can go from one engine to another.
func Known(err error) (fault *signing.Error) {
	if err != nil && !errors.As(err, &fault) {
		fault = &signing.Error{Code: signing.ErrInvalid, Message: err.Error()}
	}
	return fault
}

// ControlFor returns the control that answers for a field. What verifying reads
// from the request has none of its own.
func (f *Form) ControlFor(field string) string {
	if _, isInput := f.Scheme.Input(field); isInput && !slices.Contains(f.Controls(), field) {
		return "headers"
	}
	if field == "scheme" && f.Custom {
		return RecipeText
	}
	return field
}

func (f computation) sign(o *Outcome, req signing.Request, progress signing.Progress) (err error) {
	options := func() signing.SignOptions {
		return signing.SignOptions{Time: o.Time, Random: rand.NewChaCha8(f.Seed), Progress: progress}
	}
	if o.Signed, err = f.signer.Sign(req, f.Inputs(), options()); err != nil {
		return err
	}
	o.Warnings = append(o.Signed.Warnings, f.keptWarnings(req)...)
	o.Choices = f.choices(req, f.Inputs(), options)
	if location := f.Text["location"]; f.Scheme.Redirects && strings.TrimSpace(location) != "" {
		o.FollowUp, err = f.follow(o.Signed.Request, location, o.Time)
		o.FollowUpErr = f.blame(err)
	}
	return nil
}

// keptWarnings explains why the time or nonce control has no effect.
func (f computation) keptWarnings(req signing.Request) []signing.Warning {
	reading, err := f.signer.Read(req, nil)
	if err != nil || f.Scheme.AlwaysNew {
		return nil
	}
	var warnings []signing.Warning
	for _, id := range []string{recipe.TimeValue, recipe.NonceValue} {
		if reading.Values[id] != "" {
			warnings = append(warnings, signing.Warning{Code: Kept, Field: id, Message: "The request carries its own " + id + ", which is signed as it stands."})
		}
	}
	return warnings
}

// Kept is the code of the warning that a request carries its own time or nonce.
const Kept = "kept"

func (f computation) follow(req signing.Request, location string, t time.Time) (*signing.Signed, error) {
	next, err := req.Redirect(location)
	if err != nil {
		return nil, err
	}
	inputs, seed := f.Inputs(), f.Seed
	delete(inputs, recipe.NonceValue)
	seed[0]++ // another nonce than the first request's
	return f.signer.Sign(next, inputs, signing.SignOptions{Time: t, Refresh: true, Random: rand.NewChaCha8(seed)})
}

func (f computation) verify(o *Outcome, req signing.Request, progress signing.Progress) (err error) {
	if control := f.redactedSignature(req); control != "" {
		return signing.ErrMissing.At(control, "The signature reads %s, so there is nothing to check. Links and drafts leave out one that may be a secret. "+
			"Put the real one back, or press Sign to make a new one.", recipe.Redacted)
	}
	options := signing.VerifyOptions{Now: o.Time, Signature: f.Text["signature"], Progress: progress}
	if o.Verdict, err = f.signer.Verify(req, f.Inputs(), options); err != nil {
		return err
	}
	o.Warnings = o.Verdict.Warnings
	if o.Verdict.Expected == "" || !slices.ContainsFunc(f.Scheme.Inputs, func(input recipe.Input) bool { return input.AnyChoice }) {
		return nil
	}
	if reading, err := f.signer.Read(req, f.Inputs()); err == nil {
		o.Choices = f.choices(req, reading.Values, func() signing.SignOptions { return signing.SignOptions{Time: o.Verdict.Time} })
	}
	return nil
}

// redactedSignature names the control in which the only signature was left out, if it was. Its signer is not to blame for that.
func (f computation) redactedSignature(req signing.Request) string {
	if typed := strings.TrimSpace(f.Text["signature"]); typed == recipe.Redacted {
		return "signature"
	} else if typed != "" || !f.wire().holds(recipe.Redacted) {
		return ""
	}
	all := f.signer.Fields
	c := fields.Read(req, all)
	kept := func(signature string) bool { return signature != "" && !strings.Contains(signature, recipe.Redacted) }
	if slices.ContainsFunc(c.Signatures, kept) {
		return ""
	}
	for _, field := range all {
		if field.Holds(recipe.SignatureValue) && len(c.Signatures) > 0 && strings.Contains(strings.Join(field.Texts(req), "\n"), recipe.Redacted) {
			return field.Blamed()
		}
	}
	return ""
}

func (f computation) choices(req signing.Request, inputs signing.Inputs, options func() signing.SignOptions) []Choice {
	var choices []Choice
	last, _ := f.Scheme.Step(recipe.SignatureStep)
	for _, input := range f.Scheme.Inputs {
		for _, choice := range input.Choices {
			if !input.AnyChoice || choice.Note == "" || last.Value.Param != "{"+input.ID+"}" {
				continue
			}
			chosen := maps.Clone(inputs)
			chosen[input.ID] = choice.Value
			signed, err := f.signer.Sign(req, chosen, options())
			if err != nil {
				continue
			}
			// A server cannot tell two choices apart that give the same text.
			if i := slices.IndexFunc(choices, func(c Choice) bool { return c.Signature == signed.Signature }); i >= 0 {
				choice.Note = "This time it is the same text as " + choices[i].Label + ", so the same servers accept it."
			}
			choices = append(choices, Choice{choice, signed.Signature})
		}
	}
	return choices
}

// Steps returns the steps of whichever result there is.
func (o Outcome) Steps() signing.Steps {
	switch {
	case o.Signed != nil:
		return o.Signed.Steps
	case o.Verdict != nil:
		return o.Verdict.Steps
	}
	return nil
}
