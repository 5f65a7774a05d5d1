package recipe

import (
	"strings"

	"github.com/signwright/signwright/internal/formdata"
	"github.com/signwright/signwright/internal/rawurl"
)

// body redacts by the body's own shape, as its Content-Type may be wrong or absent.
func (d *Redactor) body(body string, note noter) string {
	trimmed := strings.TrimSpace(body)
	if strings.HasPrefix(trimmed, "--") {
		body = d.multipart(body, note)
	} else if opensAsForm(trimmed) || !strings.Contains(trimmed, `":`) && !strings.ContainsAny(trimmed, "{\n<") {
		body = d.params(body, note)
	}
	if strings.Contains(trimmed, `":`) || strings.HasPrefix(trimmed, "{") { // also inside a form
		body = d.json(body, note)
	}
	return body
}

func opensAsForm(body string) bool {
	name, _, found := strings.Cut(body, "=")
	return found && name != "" && (rawurl.Alphanumeric(name[0]) || name[0] == '_') && !strings.ContainsAny(name, " \n\"<")
}

// multipart takes either line end, as a text box turns CRLF into LF.
func (d *Redactor) multipart(body string, note noter) string {
	newline := "\r\n"
	if m, ok := formdata.Open([]byte(strings.TrimSpace(body[:min(len(body), 512)]))); ok {
		newline = m.Newline
	}
	parts := strings.Split(body, newline+"--")
	for i, part := range parts {
		head, value, ok := strings.Cut(part, newline+newline)
		if name := formdata.Attribute(head, "name"); ok && d.secretField(name, value) {
			parts[i] = head + newline + newline + note("the "+name+" field", value, d.hide(value))
		}
	}
	return strings.Join(parts, newline+"--")
}

func (d *Redactor) secretField(name, value string) bool {
	text, ours := d.field(name, value)
	return text != value || !ours && secretByName(name)
}

// json replaces the strings of secret properties and keeps every other byte.
func (d *Redactor) json(body string, note noter) string {
	var b strings.Builder
	previous := ""
	for {
		before, rest, found := strings.Cut(body, `"`)
		end := closingQuote(rest)
		if !found || end < 0 {
			return b.String() + body
		}
		text := rest[:end]
		if strings.TrimSpace(before) == ":" && secretByName(previous) && text != "" {
			text = note("the "+previous+" property", text, d.hide(text))
		} else if strings.Contains(text, "?") {
			text = d.jsonURL(text, note)
		}
		b.WriteString(before + `"` + text + `"`)
		previous, body = text, rest[end+1:]
	}
}

func closingQuote(text string) int {
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return i
		}
	}
	return -1
}

// jsonURL redacts a URL in a JSON string, where an ampersand may be escaped.
func (d *Redactor) jsonURL(text string, note noter) string {
	const ampersand = `\u0026`
	if !strings.HasPrefix(text, "http") {
		return text
	}
	pieces := strings.Split(text, ampersand)
	pieces[0] = d.url(pieces[0], note)
	for i := 1; i < len(pieces); i++ {
		pieces[i] = d.params(pieces[i], note)
	}
	return strings.Join(pieces, ampersand)
}
