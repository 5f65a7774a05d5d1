package rewrite

import (
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/internal/wire/rawurl"
)

// formWriter is how a library writes an object's members as a form.
type formWriter struct {
	name, who string
	safe      string // as in encoder
	// yes, no and null stand for JSON's three words.
	yes, no, null string
	dropsNull     bool
	// nests means that it writes a[b]=c. The others write nothing that JSON could be told from.
	nests bool
}

var formWriters = []formWriter{
	{name: "whatwg", who: "`URLSearchParams`", safe: "*-._ ", yes: "true", no: "false", null: "null"},
	{name: "python", who: "Python's `urlencode`", safe: "-._~ ", yes: "True", no: "False", null: "None"},
	{name: "php", who: "PHP's `http_build_query`", safe: "-._ ", yes: "1", no: "0", dropsNull: true, nests: true},
	{name: "qs", who: "`qs`", safe: "-._~", yes: "true", no: "false", nests: true},
}

// addConversions adds the rewrites of JSON as a form, and of a form as JSON.
func (f *family) addConversions(p *parser) {
	for i := range formWriters {
		w := &formWriters[i]
		f.addBytes("json-as-form-"+w.name, "The body was signed as a form, as "+w.who+" writes its members, but the request has it as JSON.",
			func(body []byte) []byte { return w.write(p.parse(body)) })
	}
	for _, c := range []struct {
		name, how, space string
		numbers          bool
	}{
		{"", "", "", false},
		{"-numbers", ", with its numbers unquoted", "", true},
		{"-spaced", ", with a space after each `:` and `,`", " ", false},
		{"-spaced-numbers", ", with a space after each `:` and `,` and its numbers unquoted", " ", true},
	} {
		f.add("form-as-json"+c.name, "The body was signed as JSON"+c.how+", but the request has it as a form.", func(body string) string {
			return onForm(body, func(form string) string { return formAsJSON(form, c.space, c.numbers) })
		})
	}
}

// write returns nil for anything but an object that the library can write.
func (w *formWriter) write(d *document) []byte {
	if d.root == nil || d.root.token != "{" {
		return nil
	}
	var fields []string
	room := 8*len(d.text) + 1024 // each nested value repeats the names above it
	var add func(name string, n *node) bool
	add = func(name string, n *node) bool {
		if room -= len(name); room < 0 || n.gaps != nil && !w.nests {
			return false
		}
		for i, item := range n.items {
			key := item.name
			if n.token == "[" {
				key = strconv.Itoa(i)
			}
			if !add(name+"["+key+"]", item) {
				return false
			}
		}
		if n.gaps == nil && (n.token != "null" || !w.dropsNull) {
			fields = append(fields, escape(name, w.safe)+"="+escape(w.scalar(n.token), w.safe))
		}
		return true
	}
	for _, member := range d.root.items {
		if !add(member.name, member) {
			return nil
		}
	}
	if fields == nil {
		return nil
	}
	return []byte(strings.ReplaceAll(rawurl.Join(fields), " ", "+"))
}

func (w *formWriter) scalar(token string) string {
	switch token[0] {
	case '"':
		return unquote(token)
	case 't':
		return w.yes
	case 'f':
		return w.no
	case 'n':
		return w.null
	}
	return token
}

func formAsJSON(form, space string, numbers bool) string {
	text := []byte("{")
	for name, value := range rawurl.Pairs(form) {
		if len(text) > 1 {
			text = append(text, ","+space...)
		}
		text = append(jsontree.AppendString(text, rawurl.UnescapeForm(name)), ":"+space...)
		if value = rawurl.UnescapeForm(value); numbers && isNumber(value) {
			text = append(text, value...)
		} else {
			text = jsontree.AppendString(text, value)
		}
	}
	return string(text) + "}"
}

func isNumber(text string) bool {
	return strings.Trim(text, "-.0123456789") == "" && jsontree.Check([]byte(text)) == nil
}
