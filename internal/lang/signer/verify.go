package signer

import (
	"crypto/subtle"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/verdicts"
	"github.com/signwright/signwright/internal/wire/codec"
	"github.com/signwright/signwright/signing"
)

// verifyLabels returns the best verdict among the request's labels.
func (r *Scheme) verifyLabels(req signing.Request, inputs signing.Inputs, options signing.VerifyOptions) (*signing.Verdict, error) {
	if r.broken == nil && !slices.ContainsFunc(r.Fields, func(f fields.Field) bool { return f.Label != "" }) {
		return r.verify(req, inputs, options)
	}
	requests, skipped, err := fields.ByLabel(r.Fields, req, inputs[model.KeyIDValue])
	if err != nil {
		return nil, err
	}
	var best *signing.Verdict
	for _, req := range requests {
		verdict, failure := r.verify(r.withFirstLabel(req), inputs, options)
		switch _, explained := failure.(*signing.Error); { //nolint:errorlint // one that Progress returns stops the work, whatever it wraps
		case failure != nil && !explained:
			return nil, failure
		case failure != nil:
			err = failure
		case verdict.Valid:
			return verdict, nil
		case best == nil || rank(verdict.Signature) > rank(best.Signature):
			best = verdict
		}
	}
	if best == nil {
		return nil, err
	}
	best.Warnings = append(best.Warnings, skipped...)
	return best, nil
}

func rank(s signing.Status) int {
	return slices.Index([]signing.Status{signing.Malformed, signing.Mismatch, signing.Match}, s)
}

func (r *Scheme) verify(req signing.Request, inputs signing.Inputs, options signing.VerifyOptions) (*signing.Verdict, error) {
	e, err := r.begin(req, inputs, options.Progress)
	if err != nil {
		return nil, err
	}
	if e.Values[model.SecretValue] == "" {
		return nil, r.missing(model.SecretValue)
	}
	c := e.readSigned(strings.TrimSpace(options.Signature))
	verdict := &signing.Verdict{Scheme: r.ID, Signature: signing.Missing, Freshness: signing.Unknown}
	if len(c.Signatures) > 0 {
		verdict.Signature, verdict.Given = signing.Malformed, c.Signatures[0]
	} else if f, ok := fields.Holder(e.applying(), model.SignatureValue); ok && f.Blamed() == "body" {
		// The signature may be there all the same, in a body that was cut short.
		if err := f.Fits(req); err != nil {
			e.warn(signing.Warning{Code: "body-unreadable", Field: "body", Message: err.Error()})
		}
	}
	if c.Misshapen != nil {
		e.warn(signing.Warning{Code: "signature-misshapen", Field: c.Misshapen.Blamed(), Refusal: true,
			Message: "The " + c.Misshapen.Describe() + " should read " + strings.NewReplacer("{", "<", "}", ">").Replace(c.Misshapen.Shape()) + "."})
	}
	switch err := e.needValues(); {
	case err == nil:
		if err := e.judge(verdict, c, options); err != nil {
			return nil, err
		}
	case len(c.Signatures) > 0 && c.Misshapen == nil && r.Sealed() && !e.signatureLacksInput():
		return nil, err
	}
	verdict.Valid = verdict.Signature == signing.Match && verdict.Freshness != signing.Stale && verdict.Freshness != signing.Future
	verdict.Warnings = e.warnings
	return verdict, nil
}

// needValues returns an error that names the field of a value that is signed but unknown.
func (e *evaluation) needValues() error {
	r := e.scheme
	needed := append(make([]string, 0, 8), model.TimeValue)
	for _, input := range r.Inputs {
		if input.Required || input.ID == model.NonceValue {
			needed = append(needed, input.ID)
		}
	}
	for _, d := range r.Derived {
		if !r.asksFor(d.ID) {
			needed = append(needed, d.ID)
		}
	}
	for _, id := range needed {
		if _, known := e.Values[id]; known || !r.Uses(model.IsValue(id)) {
			continue
		}
		if f, ok := fields.Holder(e.applying(), id); ok {
			what := f.Describe()
			if f.Separator != "" {
				what = strings.ToLower(r.Label(id)) + " in its " + what
			}
			return signing.ErrMissing.At(f.Blamed(), "The request has no %s, which is part of what is signed.", what)
		}
		return r.missing(id)
	}
	return nil
}

func (e *evaluation) judge(verdict *signing.Verdict, c fields.Carried, options signing.VerifyOptions) error {
	if err := e.compareAll(verdict, c.Signatures); err != nil {
		return err
	}
	if c.Misshapen != nil && len(c.Signatures) == 1 {
		verdict.Signature = signing.Malformed
	}
	e.Ahead = e.lead(options.Now)
	if err := e.check("verify", c.Values); err != nil {
		return err
	}
	if err := e.checkDerived(c); err != nil {
		return err
	}
	if e.broken != nil && verdict.Signature == signing.Match {
		verdict.Signature = signing.Mismatch
		verdict.Notes = append([]string{verdicts.SignatureIsRight + " " + e.broken[0].Message}, verdict.Notes...)
		// The reason leads the warnings.
		e.warnings = append(e.broken, slices.DeleteFunc(e.warnings, func(w signing.Warning) bool { return slices.Contains(e.broken, w) })...)
	}
	e.checkCase()
	e.checkCarried(c)
	e.checkConflicts()
	if err := e.judgeTime(verdict, options.Now); err != nil {
		return err
	}
	return e.judgeExpiry(verdict, options.Now)
}

func (e *evaluation) compare(given, expected string) signing.Status {
	if equal([]byte(given), []byte(expected)) {
		return signing.Match
	}
	last, _ := e.scheme.Step(model.SignatureStep)
	encoding, encoded := codec.FindEncoding(e.setting(last.Value))
	if !encoded || last.Value.Op != "encode" {
		return signing.Mismatch
	}
	decoded, err := encoding.Decode(given)
	mac, _ := encoding.Decode(expected) // or the text that holds it, as in Base64 of hex
	switch {
	case err != nil || e.scheme.Sealed() && len(decoded) != len(mac):
		return signing.Malformed
	case strings.HasPrefix(encoding.Name, "hex") && equal(decoded, mac):
		if e.scheme.AnyCase {
			return signing.Match
		}
		e.warn(signing.Warning{Code: "signature-case", Field: model.SignatureValue,
			Message: "The signature is the right MAC, but upper case and lower case differ: the service wants " + encoding.Label + "."})
	}
	return signing.Mismatch
}

func equal(a, b []byte) bool { return subtle.ConstantTimeCompare(a, b) == 1 }
