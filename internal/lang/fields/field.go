// Package fields reads and writes the places in a request where a recipe puts its values.
package fields

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/signing"
)

// Field is a recipe's field, with what can be done to it.
type Field struct {
	model.Field
	// Covered means that the list which holds the signature is itself signed. It is
	// written without the signature first, and keeps the items that it does not know.
	Covered bool
	// OtherSeparator, unless empty, is read as the Separator is, but never written.
	OtherSeparator string
	// yields means that only some forms of the scheme use the field, so another scheme may have its header.
	yields bool
	parsed *itemTemplates
}

// Of returns a recipe's fields.
func Of(r *model.Recipe) []Field {
	all := make([]Field, len(r.Fields))
	for i, f := range r.Fields {
		all[i] = Field{Field: f, Covered: f.In == model.InHeader && f.Separator != "" && f.Holds(model.SignatureValue) &&
			r.Uses(func(x *model.Expr) bool { return x.Op == "header" && strings.EqualFold(x.Param, f.Name) })}
		all[i].yields = f.When != nil && !r.OneForm
		if first, other, _ := strings.Cut(f.Separator, " or "); first != "" && strings.TrimSpace(other) != "" {
			all[i].Separator, all[i].OtherSeparator = first, strings.TrimSpace(other)
		}
		all[i].parsed = all[i].itemTemplates()
	}
	return all
}

// Holder returns the first field that a value goes into.
func Holder(fields []Field, id string) (Field, bool) {
	i := slices.IndexFunc(fields, func(f Field) bool { return f.Holds(id) })
	if i < 0 {
		return Field{}, false
	}
	return fields[i], true
}

// Template returns the field's text in pieces.
func (f Field) Template() Template { return ParseTemplate(f.Value) }

// Names returns the aliases, and then the name.
func (f Field) Names() []string { return append(slices.Clone(f.Aliases), f.Name) }

// Describe names the field in a sentence.
func (f Field) Describe() string {
	return strings.Replace(placeOf(f.In).noun, "%s", f.Name, 1)
}

// Blamed is the part of the request to blame for the field.
func (f Field) Blamed() string {
	return placeOf(f.In).blamed
}

// Texts returns what the request has under the field's names.
func (f Field) Texts(req signing.Request) []string {
	var texts []string
	for _, alias := range f.Aliases {
		texts = append(texts, placeOf(f.In).get(req, alias)...)
	}
	return append(texts, placeOf(f.In).get(req, f.Name)...)
}

// foreign reports whether the field's header is in the request, but opens with another
// word than the field's. It then belongs to another scheme, as a Bearer token does.
func (f Field) foreign(req signing.Request) bool {
	word, _, spaced := strings.Cut(f.Value, " ")
	texts := f.Texts(req)
	return f.In == model.InHeader && spaced && !strings.ContainsAny(word, "={,") && texts != nil && !slices.ContainsFunc(texts, func(text string) bool {
		_, ours := Template{word + " "}.AfterPrefix(text)
		return ours
	})
}

// Write sets the field under the name that counts. A new value goes under each
// name that is present, so that no old one stays behind.
func (f Field) Write(req signing.Request, text string) signing.Request {
	present := slices.DeleteFunc(f.Names(), func(name string) bool { return len(placeOf(f.In).get(req, name)) == 0 })
	if len(present) == 0 {
		present = []string{f.Name}
	} else if f.Texts(req)[0] == text {
		present = present[:1]
	}
	for _, name := range present {
		req = placeOf(f.In).set(req, name, text)
	}
	return req
}

// Remove takes the field out under each of its names, unless it yields to another scheme's header.
func (f Field) Remove(req signing.Request) signing.Request {
	if f.yields && f.foreign(req) {
		return req
	}
	for _, name := range f.Names() {
		req = placeOf(f.In).remove(req, name)
	}
	return req
}
