package signer

import (
	"crypto/rand"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing"
)

func (r *Scheme) sign(req signing.Request, inputs signing.Inputs, options signing.SignOptions) (*signing.Signed, error) {
	e, err := r.begin(req, inputs, options.Progress)
	if err != nil {
		return nil, err
	}
	if hostless(e.Request) { // it could not be sent
		return nil, errNoHost()
	}
	e.Values = r.withDefaults(e.Values)
	kept, err := e.gather(options)
	if err != nil {
		return nil, err
	}
	if err := e.check("sign", kept); err != nil {
		return nil, err
	}
	return e.place(e.applying())
}

// begin checks a request and its inputs.
func (r *Scheme) begin(req signing.Request, inputs signing.Inputs, progress signing.Progress) (*evaluation, error) {
	if r.broken != nil {
		return nil, r.broken
	}
	req, requestWarnings, err := req.Normalize()
	if err != nil {
		return nil, err
	}
	if req.URL == "" && r.signsURL() {
		return nil, op.NoURL()
	}
	if hostless(req) && r.Uses(func(x *model.Expr) bool { return op.Find(x.Op).NeedsHost }) {
		return nil, errNoHost()
	}
	values, inputWarnings, err := r.Given(inputs)
	if err != nil {
		return nil, err
	}
	e := r.evaluate(req, values, progress)
	e.warnings = slices.Concat(requestWarnings, inputWarnings)
	return e, nil
}

// hostless reports whether a normalized request has only a path, as in a log with no Host line.
func hostless(req signing.Request) bool { return strings.HasPrefix(req.URL, "/") }

func errNoHost() error {
	return signing.ErrInvalid.At("url", "The URL has no host, which is needed here. Give all of it, as in https://api.example.com/path.")
}

// gather completes the values for signing, and returns those that it took from the request.
func (e *evaluation) gather(options signing.SignOptions) (map[string]string, error) {
	r := e.scheme
	kept := fields.Read(e.Request, slices.Concat(e.applying(), r.Fields)).Values
	maps.DeleteFunc(kept, func(id, value string) bool {
		if id == model.TimeValue || id == model.NonceValue {
			return value == "" || options.Refresh || r.AlwaysNew
		}
		_, given := e.Values[id]
		return given
	})
	maps.Copy(e.Values, kept)
	e.derive()
	for _, input := range r.Inputs {
		if input.Required && e.Values[input.ID] == "" {
			return nil, r.missing(input.ID)
		}
	}
	if _, has := e.Values[model.NonceValue]; r.Nonce != nil && !has {
		nonce, err := newNonce(r.Nonce.Length, options.Random)
		if err != nil {
			return nil, err
		}
		e.Values[model.NonceValue] = nonce
	}
	return kept, e.stamp(options)
}

func (e *evaluation) stamp(options signing.SignOptions) error {
	clock := e.scheme.Clock
	if clock == nil {
		return nil
	}
	if _, kept := e.Values[model.TimeValue]; kept {
		if _, err := e.readTime(); err != nil {
			f, _ := fields.Holder(e.applying(), model.TimeValue)
			e.warn(signing.Warning{Code: "time-unreadable", Field: f.Blamed(), Refusal: true, Message: err.Error() + " It is signed as it stands."})
		}
		return nil
	}
	lifetime, err := e.lifetime()
	if err != nil {
		return err
	}
	if !timefmt.InRange(options.Time) || !timefmt.InRange(options.Time.Add(lifetime)) {
		return signing.ErrInvalid.At("time", "Give a time between the years 1970 and 9999.")
	}
	e.Values[model.TimeValue] = timefmt.Write(string(clock.Format), options.Time.Add(lifetime))
	return nil
}

func newNonce(length int, random io.Reader) (string, error) {
	const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"
	if random == nil {
		random = rand.Reader
	}
	nonce := make([]byte, 0, length)
	for len(nonce) < length {
		draws := make([]byte, length-len(nonce))
		if _, err := io.ReadFull(random, draws); err != nil {
			return "", err
		}
		for _, draw := range draws {
			if int(draw&63) < len(alphabet) { // drawing again keeps the letters equally likely
				nonce = append(nonce, alphabet[draw&63])
			}
		}
	}
	return string(nonce), nil
}

// place writes the values into the request, signs the result and adds the signature.
func (e *evaluation) place(active []fields.Field) (*signing.Signed, error) {
	unsigned := e.Values[model.SecretValue] == ""
	if unsigned {
		delete(e.Values, model.TimeValue)
	}
	for _, f := range e.scheme.Fields {
		applies := slices.ContainsFunc(active, func(other fields.Field) bool { return other.In == f.In && other.Name == f.Name })
		if f.Covered && applies && !unsigned {
			continue // it is written over
		}
		if e.scheme.OneForm && !applies || f.Holds(model.SignatureValue) || f.Holds(model.TimeValue) && (!applies || unsigned || e.movesTime(f, active)) {
			e.Request = f.Remove(e.Request)
		}
	}
	if err := e.write(active, false); err != nil {
		return nil, err
	}
	e.carried = fields.Read(e.Request, e.scheme.Fields)
	e.checkConflicts()
	signed := &signing.Signed{}
	if !unsigned {
		var err error
		if signed.Signature, signed.Steps, err = e.signature(); err != nil {
			return nil, err
		}
		e.mark(signed.Steps)
		e.Values[model.SignatureValue] = signed.Signature
		if err := e.write(active, true); err != nil {
			return nil, err
		}
	}
	if err := e.Request.CheckLimits(); err != nil {
		return nil, err
	}
	signed.Request, signed.Warnings = e.Request, e.warnings
	return signed, nil
}

// movesTime reports whether a time among parameters is written again at their
// end: a new one is, and one that must follow the scheme's keys.
func (e *evaluation) movesTime(f fields.Field, active []fields.Field) bool {
	first := slices.IndexFunc(active, func(other fields.Field) bool { return other.In == f.In })
	return (f.In == model.InQuery || f.In == model.InBody) && (!active[first].Holds(model.TimeValue) || fields.Read(e.Request, []fields.Field{f}).Values[model.TimeValue] != e.Values[model.TimeValue])
}

// write writes either the fields that hold the signature or the others.
func (e *evaluation) write(active []fields.Field, signature bool) error {
	for _, f := range active {
		if !signature {
			if err := e.compute(f); err != nil {
				return err
			}
		}
		if f.Holds(model.SignatureValue) != signature && !f.Covered {
			continue
		}
		text, filled, err := f.Fill(e.Recipe, e.Request, e.Values)
		if err != nil {
			return err
		}
		if filled {
			e.Request = f.Write(e.Request, text)
		}
	}
	return nil
}
