package recipe

import (
	"maps"
	"slices"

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
func (r *Recipe) Read(req signing.Request, inputs signing.Inputs) (*Reading, error) {
	requests, _, err := r.byLabel(req, inputs[KeyIDValue])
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
		e.request.Headers = req.Headers // with all its labels
		readings = append(readings, &Reading{Request: e.request, Values: e.values, Signatures: c.signatures})
	}
	readings[0].Others = append(readings[0].Others, readings[1:]...)
	return readings[0], nil
}

// readSigned completes the values from the request, which outranks the caller.
// A signature other than "" takes the place of those that the request has.
func (e *evaluation) readSigned(signature string) carried {
	r, given := e.recipe, e.values
	e.values = r.form(e.request, r.withDefaults(given))
	// Values in the fields of another form count too: a key in the query goes with a signature in a header.
	c := read(e.request, e.fields())
	anywhere := read(e.request, r.Fields)
	if c.signatures == nil && anywhere.misshapen == nil {
		c.signatures = anywhere.signatures
	}
	for id, value := range anywhere.values {
		if _, found := c.values[id]; !found {
			c.values[id] = value
		}
	}
	if signature != "" {
		c.signatures, c.misshapen = []string{signature}, nil
	}
	c.signatures = slices.DeleteFunc(c.signatures, func(s string) bool { return s == "" && c.misshapen == nil })
	if _, placed := holder(r.Fields, NonceValue); placed {
		delete(e.values, NonceValue) // the service sees only the request's
	}
	maps.Copy(e.values, c.values)
	e.findTime()
	if len(c.signatures) > 0 {
		e.values[SignatureValue] = c.signatures[0]
	}
	for _, input := range r.Inputs {
		if _, carried := c.values[input.ID]; !carried && len(c.signatures) > 0 {
			// The signature decides these. Where two choices spell it alike, the default names it.
			if dependsOn(input.From, SignatureValue) || r.followsDerived(input, func(id string) bool { return c.values[id] != "" }) {
				delete(e.values, input.ID)
			} else if input.AnyChoice && input.Default != "" {
				e.values[input.ID] = input.Default
			}
		}
	}
	e.derive()
	for _, input := range r.Inputs {
		used, known := e.values[input.ID]
		if value := given[input.ID]; value != "" && known && value != used && input.Choices == nil && input.ID != NonceValue {
			e.warn(signing.Warning{Code: "input-differs", Field: input.ID, Message: input.Label + " differs from the one in the request, which is used."})
		}
	}
	return c
}

// form returns the values with the choices under which the request has the
// most of the scheme's fields, its signature above all.
func (r *Recipe) form(req signing.Request, values map[string]string) map[string]string {
	choosesFields := func(input Input) bool {
		return slices.ContainsFunc(r.Fields, func(f Field) bool { return dependsOn(f.When, input.ID) })
	}
	best, most := values, 0
	for _, candidate := range r.combinations(values, choosesFields) {
		c := read(req, r.evaluate(req, candidate, nil).fields())
		if found := len(c.values) + 100*min(len(c.signatures), 1); found > most {
			best, most = candidate, found
		}
	}
	return best
}

// dependsOn reports whether an expression, which may be nil, names a value.
func dependsOn(x *Expr, id string) bool {
	return x.contains(func(x *Expr) bool { return x.Op == "value" && x.Param == id })
}
