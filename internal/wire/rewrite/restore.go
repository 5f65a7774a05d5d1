package rewrite

import (
	"strings"

	"github.com/signwright/signwright/internal/wire/jsontree"
)

// restoreLines puts line ends back into indented JSON that has kept its indentation.
func restoreLines(d *document, end string) []byte {
	if d.root == nil || len(d.root.items) == 0 || d.root.gaps[0] == "" || strings.Contains(d.text, "\n") {
		return nil
	}
	var b strings.Builder
	var write func(n *node, margin string)
	write = func(n *node, margin string) {
		b.WriteString(n.key + n.colon + n.token)
		broken := len(n.items) > 0 && len(n.gaps[0]) > len(margin)
		for i, gap := range n.gaps {
			if indent := strings.TrimPrefix(gap, ","); broken {
				gap = gap[:len(gap)-len(indent)] + end + indent
			}
			if b.WriteString(gap); i < len(n.items) && broken {
				write(n.items[i], n.gaps[0])
			} else if i < len(n.items) {
				write(n.items[i], margin)
			}
		}
		if n.gaps != nil {
			b.WriteByte(n.token[0] + '}' - '{')
		}
	}
	write(d.root, "")
	return []byte(b.String() + end)
}

// restoreQuotes puts double quotes around the bare words of what was once JSON.
func restoreQuotes(body string) string {
	if body == "" || body[0] != '{' && body[0] != '[' || strings.Contains(body, `"`) {
		return body
	}
	var b strings.Builder
	var open []byte
	for rest, before := body, byte(0); rest != ""; {
		if c := rest[0]; strings.IndexByte("{}[],"+space, c) >= 0 || c == ':' && before != ':' {
			rest = rest[1:]
			if b.WriteByte(c); c == '{' || c == '[' {
				open = append(open, c)
			} else if (c == '}' || c == ']') && len(open) > 0 {
				open = open[:len(open)-1]
			}
			if c > ' ' {
				before = c
			}
			continue
		}
		ends, isKey := ",]}", before != ':' && len(open) > 0 && open[len(open)-1] == '{'
		if isKey {
			ends = ":"
		}
		end := strings.IndexAny(rest, ends)
		if end <= 0 {
			return body
		}
		word := strings.TrimRight(rest[:end], space)
		rest = rest[len(word):]
		if isKey || jsontree.Check([]byte(word)) != nil {
			word = `"` + word + `"`
		}
		b.WriteString(word)
	}
	return b.String()
}
