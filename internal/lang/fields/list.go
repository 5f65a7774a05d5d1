package fields

import (
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/wire/rawurl"
)

// Items cuts a field's Value into its leading word, with its space, and its
// Items. A field that is no list is one item.
func (f Field) Items() (word string, items []string) {
	if f.Separator == "" {
		return "", []string{f.Value}
	}
	word = f.Word()
	return word, f.Split(f.Value[len(word):])
}

// Word returns the word that leads a list, such as "OAuth ", with its space.
func (f Field) Word() string {
	if first, _, ok := strings.Cut(f.Value, " "); ok && f.Separator != "" && !strings.ContainsAny(first, "={,") {
		return f.Value[:len(first)+1]
	}
	return ""
}

// itemTemplates are those of a field's Items, for as long as it has this value and separator.
type itemTemplates struct {
	value, separator string
	templates        []Template
}

func (f Field) itemTemplates() *itemTemplates {
	if f.parsed != nil && f.parsed.value == f.Value && f.parsed.separator == f.Separator {
		return f.parsed
	}
	_, items := f.Items()
	parsed := &itemTemplates{f.Value, f.Separator, make([]Template, len(items))}
	for i, item := range items {
		parsed.templates[i] = ParseTemplate(item)
	}
	return parsed
}

// Split cuts a list at each separator that is outside quote marks.
func (f Field) Split(list string) []string {
	separator := strings.TrimSpace(f.Separator)
	if separator == "" {
		separator, list = " ", strings.ReplaceAll(list, "\t", " ")
	}
	items := op.SplitItems(list, separator)
	if f.OtherSeparator == "" {
		return items
	}
	var all []string
	for _, item := range items {
		all = append(all, op.SplitItems(item, f.OtherSeparator)...)
	}
	return all
}

// Escapes reports whether a value is percent-encoded in the field.
func (f Field) Escapes(id string) bool { return strings.Contains(f.Value, "{"+id+model.Percent+"}") }

// Found is a value in a field's text.
type Found struct {
	ID, Value string
	Written   string // before its escapes are decoded
}

// Parse returns the values in a field's text, in order. A list fits if it has
// its leading word: items that it does not know are skipped.
func (f Field) Parse(text string) (values []Found, fits bool) {
	texts, templates := []string{text}, f.itemTemplates().templates
	if f.Separator != "" {
		if text, fits = (Template{f.Word()}).AfterPrefix(text); !fits {
			return nil, false
		}
		texts = f.Split(text)
	}
	for _, text := range texts {
		for _, t := range templates {
			var ok bool
			values, ok = t.match(text, values)
			fits = fits || ok
		}
	}
	for i, v := range values {
		if f.Escapes(v.ID) {
			values[i].Value = rawurl.Unescape(v.Written)
		}
	}
	if len(values) == 0 {
		values = nil
	}
	return values, fits
}
