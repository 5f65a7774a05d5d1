package redact

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/wire/codec"
	"github.com/signwright/signwright/internal/wire/credential"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
)

// ownValues is what the scheme knows of its fields in one request. It outranks
// what their names suggest: a key's id stays under the name api_key, and a
// secret goes under any name.
type ownValues struct {
	public    map[string]bool // see plainForm
	sensitive []string        // the names of fields for a secret or the signature; a header's in lower case
}

// plainForm returns a value in a form that no scheme's encoding changes.
func plainForm(value string) string {
	return rawurl.LowerASCII(rawurl.UnescapeForm(rawurl.UnescapeForm(rawurl.UnescapeForm(value))))
}

func (own ownValues) find(text string) []credential.Span {
	return slices.DeleteFunc(credential.Find(text, own.sensitive...), func(s credential.Span) bool { return own.public[plainForm(s.Value)] })
}

func (d *Redactor) ownValues(req signing.Request) ownValues {
	own := ownValues{public: map[string]bool{}}
	for _, f := range d.fields {
		ids := f.Template().IDs()
		if f.Holds(model.SignatureValue) || slices.ContainsFunc(ids, d.isSecret) {
			for _, name := range f.Names() {
				if f.In == model.InHeader {
					name = rawurl.LowerASCII(name)
				}
				own.sensitive = append(own.sensitive, name)
			}
		}
		for _, text := range f.Texts(req) {
			for _, item := range pieces(f, text) {
				// A MAC is no secret even where its prefix is missing.
				if values := valuesIn(f, item); values != nil && !slices.ContainsFunc(values, func(v fields.Found) bool { return d.hides(f, v) }) ||
					f.Holds(model.SignatureValue) && d.isMAC(f, item) {
					own.public[plainForm(item)] = true
					if f.Separator != "" {
						own.public[plainForm(itemValue(item))] = true
					}
				}
			}
		}
	}
	return own
}

// pieces returns the items of a field's text, which is one item if the field is no list.
func pieces(f fields.Field, text string) []string {
	list, ours := fields.Template{f.Word()}.AfterPrefix(text)
	switch {
	case f.Label != "":
		return op.SplitItems(text, ",")
	case f.Separator == "" || !ours:
		return []string{text}
	}
	return f.Split(list)
}

// valuesIn returns the scheme's values in one of those items, or nil if it is not the scheme's.
func valuesIn(f fields.Field, item string) []fields.Found {
	if f.Label != "" {
		f.Value, _, _ = strings.Cut(f.Value, ";")
		_, item, _ = strings.Cut(item, "=")
	}
	if values, fits := f.Parse(f.Word() + item); fits {
		return values
	}
	return nil
}

// itemValue returns the value of name=value or version,value, or else all of an item.
func itemValue(item string) string {
	return strings.Trim(item[strings.IndexAny(strings.TrimRight(item, "="), "=,")+1:], `" `)
}

// maySign reports whether an unknown item in a list may be meant as a signature:
// it has no name, or only a version such as v0.
func maySign(item string) bool {
	at := strings.IndexAny(strings.TrimRight(item, "="), "=,")
	return at < 0 || strings.ContainsAny(item[:at], "0123456789")
}

// hides reports whether a value in one of the scheme's fields is a secret, or may be one.
func (d *Redactor) hides(f fields.Field, v fields.Found) bool {
	if v.ID != model.SignatureValue {
		return d.isSecret(v.ID)
	}
	return !d.showable() || v.Value == d.inputs[model.SecretValue] || len(v.Value) >= shortestSignature && !d.isMAC(f, v.Value)
}

// shortestSignature is the length below which a wrong signature is taken for no secret.
const shortestSignature = 3

// inField finds the secrets, and the other values, in a header that fits one of the scheme's fields.
func (d *Redactor) inField(h signing.Header) (spans, public []credential.Span, ours bool) {
	for _, f := range d.fields {
		if f.In != model.InHeader || !slices.ContainsFunc(f.Names(), func(name string) bool { return strings.EqualFold(name, h.Name) }) {
			continue
		}
		items := pieces(f, h.Value)
		if !slices.ContainsFunc(items, func(item string) bool { return valuesIn(f, item) != nil }) {
			continue
		}
		at := 0
		for _, item := range items {
			at += max(strings.Index(h.Value[at:], item), 0)
			values := valuesIn(f, item)
			if value := itemValue(item); values == nil && f.Holds(model.SignatureValue) && maySign(item) {
				values = []fields.Found{{ID: model.SignatureValue, Value: value, Written: value}}
			}
			rest := item
			for _, v := range slices.Backward(values) {
				i := strings.LastIndex(rest, v.Written)
				if i < 0 {
					i = strings.LastIndex(item, v.Written)
				}
				span := credential.Span{Start: at + i, End: min(at+i+len(v.Written), len(h.Value)), Name: h.Name, Value: v.Value}
				if rest = item[:max(i, 0)]; v.Written != "" && d.hides(f, v) {
					spans = append(spans, span)
				} else if v.Written != "" {
					public = append(public, span)
				}
			}
			at = min(at+len(item), len(h.Value))
		}
		return spans, public, true
	}
	return nil, nil, false
}

// maySpellSecret is hides for a signature that is given beside the request.
func (d *Redactor) maySpellSecret(signature string) bool {
	signature = d.bareSignature(signature)
	return signature != "" && d.hides(fields.Field{}, fields.Found{ID: model.SignatureValue, Value: signature})
}

// bareSignature returns a signature without the field's text that was copied with it.
func (d *Redactor) bareSignature(text string) string {
	text = strings.TrimSpace(text)
	for _, f := range d.fields {
		if values, fits := f.Parse(text); fits && len(values) == 1 && values[0].ID == model.SignatureValue && values[0].Value != text {
			return values[0].Value
		}
	}
	return text
}

// isMAC reports whether a signature has the encoding and the length of the scheme's,
// or is the right MAC in another encoding. Anything else may be a secret that was
// sent in its place.
func (d *Redactor) isMAC(f fields.Field, signature string) bool {
	r := d.recipe
	if !d.showable() {
		return false
	}
	signature = strings.ReplaceAll(signature, " ", "+") // as a query reads it
	last, _ := r.Step(model.SignatureStep)
	plain := last.Value != nil && last.Value.Op == "encode" && len(last.Value.Args) == 1 && model.IsStep(model.MACStep)(last.Value.Args[0])
	if plain {
		for _, encoding := range codec.Encodings {
			raw, err := encoding.Decode(signature)
			if err == nil && d.allows(f, last.Value.Param, encoding.Name) && slices.ContainsFunc(codec.Hashes, func(h codec.Hash) bool {
				return h.Size == len(raw) && slices.ContainsFunc(r.Seals(), func(seal *model.Expr) bool { return d.allows(f, seal.Param, h.Name) })
			}) {
				return true
			}
		}
	}
	right := d.rightSignature()
	return !plain && len(signature) == len(right.Expected) && endsAsMAC(last.Value, signature) || slices.ContainsFunc(codec.Encodings, func(encoding codec.Encoding) bool {
		raw, err := encoding.Decode(signature)
		return err == nil && len(raw) > 0 && bytes.Equal(raw, right.Steps.Get(model.MACStep).Bytes())
	})
}

// endsAsMAC is false where a step such as base64(keyId + ":" + hex(mac)) has its last part in another
// encoding. A password can be as long as the MAC whose place it takes.
func endsAsMAC(x *model.Expr, signature string) bool {
	if x == nil || x.Op != "encode" || len(x.Args) != 1 || x.Args[0] == nil || x.Args[0].Op != "join" || len(x.Args[0].Args) < 2 {
		return true
	}
	parts := x.Args[0].Args
	before, last := parts[len(parts)-2], parts[len(parts)-1]
	if before == nil || last == nil || last.Op != "encode" {
		return true
	}
	mark := x.Args[0].Param
	if mark == "" && before.Op == "text" {
		mark = before.Param
	}
	outer, knowsOuter := codec.FindEncoding(x.Param)
	inner, knowsInner := codec.FindEncoding(last.Param)
	if mark == "" || !knowsOuter || !knowsInner {
		return true
	}
	text, err := outer.Decode(signature)
	at := bytes.LastIndex(text, []byte(mark))
	if err != nil || at < 0 {
		return false
	}
	_, err = inner.Decode(string(text[at+len(mark):]))
	return err == nil
}

// rightSignature returns the verdict on the redactor's request, which is empty if there can be none.
func (d *Redactor) rightSignature() *signing.Verdict {
	if d.verdict == nil {
		verdict, _ := d.verify()
		d.verdict = cmp.Or(verdict, &signing.Verdict{})
	}
	return d.verdict
}

// allows reports whether a step's hash or encoding, which may be "{id}", can be a certain one in a field.
func (d *Redactor) allows(f fields.Field, param, name string) bool {
	id, chosen := strings.CutPrefix(strings.TrimSuffix(param, "}"), "{")
	if !chosen {
		return param == name
	}
	input, _ := d.recipe.Input(id)
	offered := func(name string) bool {
		return slices.ContainsFunc(input.Choices, func(c model.Choice) bool { return c.Value == name }) ||
			slices.ContainsFunc(d.recipe.Derived, func(step model.Step) bool {
				return step.ID == id && model.Contains(step.Value, func(x *model.Expr) bool { return x.Op == "text" && x.Param == name })
			})
	}
	if prefix := strings.TrimSuffix(f.Template()[0], "="); offered(prefix) { // as in sha1={signature}
		return name == prefix
	}
	if input.Choices != nil && input.From == nil && !input.AnyChoice {
		return name == cmp.Or(d.inputs[id], input.Default)
	}
	return offered(name)
}
