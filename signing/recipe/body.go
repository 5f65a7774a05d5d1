package recipe

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/rawurl"
	"github.com/signwright/signwright/signing"
)

// formPart is where a field stands in a multipart body.
type formPart struct{ start, value, end int }

// multipart is a body's opening line, cut into its delimiter and its line end.
type multipart struct{ delimiter, newline string }

func asMultipart(body []byte) (m multipart, ok bool) {
	line, _, ok := strings.Cut(string(body[:min(len(body), 256)]), "\n")
	m.delimiter = strings.TrimSuffix(line, "\r")
	m.newline = line[len(m.delimiter):] + "\n"
	return m, ok && strings.HasPrefix(line, "--")
}

// isForm reports whether a body that is not multipart can hold parameters.
func isForm(body []byte) bool {
	body = bytes.TrimSpace(body)
	return len(body) == 0 || !strings.ContainsRune("{[<", rune(body[0]))
}

// find returns the parts with a name. Each ends before its last line end.
func (m multipart) find(body []byte, name string) []formPart {
	var parts []formPart
	for start := 0; ; {
		length := bytes.Index(body[start:], []byte(m.newline+m.delimiter))
		if length < 0 {
			return parts
		}
		head, _, ok := bytes.Cut(body[start:start+length], []byte(m.newline+m.newline))
		if ok && partName(string(head)) == name {
			parts = append(parts, formPart{start, start + len(head) + 2*len(m.newline), start + length})
		}
		start += length + len(m.newline)
	}
}

func partName(head string) string {
	for _, item := range strings.FieldsFunc(head, func(r rune) bool { return r == ';' || r == '\n' }) {
		if key, value, _ := strings.Cut(strings.TrimSpace(item), "="); strings.EqualFold(key, "name") {
			return strings.Trim(value, `"`)
		}
	}
	return ""
}

func bodyValues(body []byte, name string) (values []string) {
	if m, ok := asMultipart(body); ok {
		for _, part := range m.find(body, name) {
			values = append(values, string(body[part.value:part.end]))
		}
	} else if isForm(body) && bytes.Contains(body, []byte(rawurl.Escape(name))) {
		values = rawurl.Values(string(body), name)
	}
	return values
}

// bodyWith sets a field. In a multipart body a new one goes first, so that a
// server meets it before any file.
func bodyWith(body []byte, name, text string) []byte {
	m, ok := asMultipart(body)
	if !ok {
		return []byte(rawurl.With(string(body), name, text))
	}
	if parts := m.find(body, name); parts != nil {
		return slices.Concat(body[:parts[0].value], []byte(text), body[parts[0].end:])
	}
	return append([]byte(m.delimiter+m.newline+`Content-Disposition: form-data; name="`+name+`"`+m.newline+m.newline+text+m.newline), body...)
}

func bodyWithout(body []byte, name string) []byte {
	m, ok := asMultipart(body)
	if !ok {
		return []byte(rawurl.Without(string(body), name))
	}
	kept, from := []byte{}, 0
	for _, part := range m.find(body, name) {
		kept, from = append(kept, body[from:part.start]...), part.end+len(m.newline)
	}
	return append(kept, body[from:]...)
}

// withBody replaces the body, and keeps a Content-Length right.
func withBody(req signing.Request, body []byte) signing.Request {
	req.Body, req.Headers = body, slices.Clone(req.Headers)
	for i, h := range req.Headers {
		if strings.EqualFold(h.Name, "Content-Length") {
			req.Headers[i].Value = strconv.Itoa(len(body))
		}
	}
	return req
}
