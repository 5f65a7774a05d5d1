// Package redact finds the secrets in a request, in its steps and in a recipe, and takes them out.
package redact

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/credential"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
)

// Redacted stands where a secret was.
const Redacted = "REDACTED"

// Redactor knows the secrets of one request, and finds them wherever they are.
// All that leaves the page, and all that it masks, passes through one.
//
// It starts with the scheme's own secrets, and remembers each further one that it
// finds. Give it values, never a document made of them, whose own words it could change.
type Redactor struct {
	recipe   *model.Recipe
	request  signing.Request
	inputs   signing.Inputs
	known    credential.Known
	fields   []fields.Field
	showable func() bool // the signature hides the secrets, and is no credential itself
	verify   func() (*signing.Verdict, error)
	names    string // that the scheme writes into a request
	// guessable are the parts of the request that held a secret short enough to guess from a hash.
	guessable []string
	verdict   *signing.Verdict // see rightSignature
}

// New returns a redactor for the secret inputs and those that the request carries. c is what it has in all the fields,
// and verify gives the verdict on it.
func New(r *model.Recipe, all []fields.Field, req signing.Request, c fields.Carried, inputs signing.Inputs, showable func() bool, verify func() (*signing.Verdict, error)) *Redactor {
	d := &Redactor{recipe: r, fields: all, request: req, inputs: inputs, showable: showable, verify: verify}
	for _, f := range all {
		if d.names += " " + f.Name; f.Holds(model.SignatureValue) {
			d.names += " " + f.Template()[0]
		}
	}
	for _, input := range r.Inputs {
		if d.isSecret(input.ID) {
			d.learn("", inputs[input.ID])
			d.learn("", c.Values[input.ID])
		}
	}
	for _, derived := range r.Derived {
		if d.isSecret(derived.ID) {
			d.learn("", inputs[derived.ID])
			d.learn("", c.Values[derived.ID])
		}
	}
	for _, v := range c.Repeats {
		if d.isSecret(v.ID) {
			d.learn("", v.Value)
		}
	}
	for _, signature := range c.Signatures {
		if !d.showable() {
			d.learn("", signature)
		} else if joinsKeys(signature) {
			for _, key := range rawurl.Fields(signature) {
				d.learn("", rawurl.Unescape(key))
			}
		}
	}
	return d
}

// joinsKeys reports whether keys stand where a MAC should, as with OAuth's
// PLAINTEXT method. No encoding of a MAC has an ampersand.
func joinsKeys(signature string) bool { return strings.Contains(signature, "&") }

// isSecret reports whether a value is a secret, or is an input that is named like a password.
// A key or a token that is not marked only says who signs, as OAuth's do.
func (d *Redactor) isSecret(id string) bool {
	if d.recipe.IsSecret(id) {
		return true
	}
	input, ok := d.recipe.Input(id)
	name := rawurl.LowerASCII(id)
	return ok && input.Choices == nil && !strings.HasSuffix(name, "key") && !strings.HasSuffix(name, "token") && credential.Telling(id)
}

func (d *Redactor) learn(name, secret string) {
	if secret != "" && secret != Redacted {
		d.known.Learn(name, secret, d.names)
	}
}

// Mark splits parts where a secret stands inside them, as a token does in a
// URL, and marks those pieces secret. It does not search a large body.
func (d *Redactor) Mark(parts signing.Parts) signing.Parts {
	marked := make(signing.Parts, 0, len(parts))
	for _, part := range parts {
		if part.Secret || len(part.Bytes) > 4*signing.MaxURL {
			marked = append(marked, part)
		} else if spans := d.known.Find(string(part.Bytes)); spans == nil {
			marked = append(marked, part)
		} else {
			marked = append(marked, cut(part, credential.Merge(spans))...)
		}
	}
	return marked
}

// cut splits a part at some merged spans, and marks those secret.
func cut(part signing.Part, spans []credential.Span) signing.Parts {
	if len(spans) == 0 {
		return signing.Parts{part}
	}
	var pieces signing.Parts
	from := 0
	take := func(to int, secret bool) {
		if to > from {
			pieces, from = append(pieces, signing.Part{Field: part.Field, Label: part.Label, Bytes: part.Bytes[from:to], Secret: secret}), to
		}
	}
	for _, s := range spans {
		take(s.Start, false)
		take(s.End, true)
	}
	take(len(part.Bytes), false)
	return pieces
}

// Text returns text with Redacted in the place of each secret.
func (d *Redactor) Text(text string) string { return d.replace(text, nil) }

// replace is Text with further places.
func (d *Redactor) replace(text string, spans []credential.Span) string {
	return credential.Replace(text, credential.Merge(slices.Concat(spans, d.known.Find(text))), Redacted)
}

// name is Text for the name of something, which an everyday word may be.
func (d *Redactor) name(name string) string {
	return strings.TrimSuffix(d.Text(name+"="), "=")
}

// Inputs returns the inputs without those that are secret. A signature among
// them is kept too, as Redacted if it may be a secret.
func (d *Redactor) Inputs(inputs signing.Inputs) signing.Inputs {
	public := signing.Inputs{}
	for _, input := range d.recipe.Inputs {
		value, given := inputs[input.ID]
		if !given || d.isSecret(input.ID) {
			continue
		}
		if !slices.ContainsFunc(input.Choices, func(c model.Choice) bool { return c.Value == value }) {
			value = d.replace(value, credential.Find(value))
		}
		public[input.ID] = value
	}
	if signature := inputs[model.SignatureValue]; d.maySpellSecret(signature) {
		public[model.SignatureValue] = Redacted
	} else if signature != "" {
		public[model.SignatureValue] = d.Text(signature)
	}
	return public
}
