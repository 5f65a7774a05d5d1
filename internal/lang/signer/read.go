package signer

import (
	"maps"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/structured"
	"github.com/signwright/signwright/signing"
)

// Reading is a signed request as its scheme understands it.
type Reading struct {
	Request signing.Request // normalized
	// Values are the inputs, the defaults and what the request carries: all that
	// the recipe's steps refer to.
	Values map[string]string
	// Signatures are as given, in order.
	Signatures []string
	// Others are the readings of the request's further labels.
	Others []*Reading
}

// Read finds the scheme's values in a signed request. It needs no secret, so a
// server can call it to learn which key to look up.
func (r *Scheme) Read(req signing.Request, inputs signing.Inputs) (*Reading, error) {
	if r.Each != "" { // of several items, the one that verifying fails on is of interest
		_, req, _ = r.VerifyEach(req, inputs, signing.VerifyOptions{})
	}
	requests, _, err := fields.ByLabel(r.Fields, req, inputs[model.KeyIDValue])
	if err != nil {
		return nil, err
	}
	var readings []*Reading
	for _, req := range requests {
		e, err := r.begin(r.withFirstLabel(req), inputs, nil)
		if err != nil {
			return nil, err
		}
		c := e.readSigned("")
		e.Request.Headers = req.Headers // with all its labels
		readings = append(readings, &Reading{Request: e.Request, Values: e.Values, Signatures: c.Signatures})
	}
	readings[0].Others = append(readings[0].Others, readings[1:]...)
	return readings[0], nil
}

// readSigned completes the values from the request, which outranks the caller.
// A signature other than "" takes the place of those that the request has.
func (e *evaluation) readSigned(signature string) fields.Carried {
	r, given := e.scheme, e.Values
	e.Values, e.carried = r.withDefaults(given), fields.Read(e.Request, r.Fields)
	c := e.carried
	if r.hasForms() {
		c = e.readForm()
	}
	for _, f := range r.Fields {
		if f.In == model.InPath && f.Texts(e.Request) != nil { // the steps see the path as they did in signing
			e.Request = f.Remove(e.Request)
			e.carried = fields.Read(e.Request, r.Fields)
		}
	}
	if signature != "" {
		c.Signatures, c.Misshapen = []string{signature}, nil
	}
	if c.Misshapen == nil && slices.Contains(c.Signatures, "") {
		c.Signatures = slices.DeleteFunc(slices.Clone(c.Signatures), func(s string) bool { return s == "" })
	}
	if r.Placed(model.NonceValue) {
		delete(e.Values, model.NonceValue) // the service sees only the request's
	}
	maps.Copy(e.Values, c.Values)
	if len(c.Signatures) > 0 {
		e.Values[model.SignatureValue] = c.Signatures[0]
	}
	e.findTime()
	for _, input := range r.Inputs {
		if _, carried := c.Values[input.ID]; !carried && len(c.Signatures) > 0 {
			// The signature decides these. Where two choices spell it alike, the default names it.
			if model.Names(input.From, model.SignatureValue) || r.followsDerived(input, func(id string) bool { return c.Values[id] != "" }) {
				delete(e.Values, input.ID)
			} else if input.AnyChoice && input.Default != "" {
				e.Values[input.ID] = input.Default
			}
		}
	}
	e.derive()
	for _, input := range r.Inputs {
		used, known := e.Values[input.ID]
		if !known && input.Default != "" && input.Choices != nil { // the request was to choose, but cannot be read
			e.Values[input.ID] = input.Default
		}
		if value := given[input.ID]; value != "" && known && value != used && input.Choices == nil && input.ID != model.NonceValue {
			e.warn(signing.Warning{Code: "input-differs", Field: input.ID, Message: input.Label + " differs from the one in the request, which is used."})
		}
	}
	return c
}

// readForm settles which form of the scheme the request has, and reads the fields of that.
func (e *evaluation) readForm() fields.Carried {
	known, anywhere := len(e.warnings), e.carried
	c := fields.Read(e.Request, e.applying())
	if len(c.Values) < len(anywhere.Values) || c.Signatures == nil && anywhere.Signatures != nil {
		e.warnings = e.warnings[:known] // the fork repeats those that still hold
		e.Run = e.Fork(e.scheme.form(e.Request, e.Values), e.warn)
		c = fields.Read(e.Request, e.applying())
	}
	// Values in the fields of another form count too: a key in the query goes with a signature in a header.
	if c.Signatures == nil && anywhere.Misshapen == nil {
		c.Signatures = anywhere.Signatures
	}
	for id, value := range anywhere.Values {
		if _, found := c.Values[id]; !found {
			c.Values[id] = value
		}
	}
	return c
}

// form returns the values with the choices under which the request has the
// most of the scheme's fields, its signature above all.
func (r *Scheme) form(req signing.Request, values map[string]string) map[string]string {
	choosesFields := func(input model.Input) bool {
		return slices.ContainsFunc(r.Fields, func(f fields.Field) bool { return model.Names(f.When, input.ID) })
	}
	best, most := values, 0
	e := r.evaluate(req, nil, nil)
	for _, candidate := range r.combinations(values, choosesFields) {
		e.Values = candidate
		c := fields.Read(req, e.applying())
		if found := len(c.Values) + 100*min(len(c.Signatures), 1); found > most {
			best, most = candidate, found
		}
	}
	return best
}

// withFirstLabel returns one of those requests without its other labels, unless the first
// can cover them. Each reading of a field parses all its labels, and there are many readings.
func (r *Scheme) withFirstLabel(req signing.Request) signing.Request {
	alone, own := req, ""
	for _, f := range r.Fields {
		if f.Label == "" {
			continue
		}
		if members, _ := structured.Dictionary(f.Texts(req)...); len(members) > 1 {
			alone.Headers, own = alone.Headers.With(f.Name, members[:1].String()), own+members[0].Value
		}
	}
	if own == "" || slices.ContainsFunc(r.Fields, func(f fields.Field) bool {
		return f.Label != "" && (strings.Contains(own, strings.ToLower(f.Name)) || r.readsOneLine(f.Name))
	}) {
		return req
	}
	return alone
}
