package rewrite

import (
	"bytes"
	"strings"
	"sync/atomic"
	"unicode/utf8"

	"github.com/signwright/signwright/internal/wire/jsontree"
)

// node is a JSON value that remembers its spelling, which one from jsontree.Parse does not.
type node struct {
	token string // a scalar as it is written, or "{" or "["
	// key, as it is written, and colon, with its white space, are set within an object.
	key, colon string
	name       string // the key, decoded
	// touchy and touchyKey are the traits under which a string may not be written as it stands.
	touchy, touchyKey trait
	items             []*node
	gaps              []string // what stands before each item, and after the last
}

// document is a body and its tree, which is nil unless the body is JSON.
type document struct {
	text, before, after string
	root                *node
}

// parser keeps the last document, as one variant after another asks for it.
type parser struct{ last atomic.Pointer[document] }

// MayBeJSON reports whether a body is worth parsing: it is short, or opens as a long value does.
func MayBeJSON(body []byte) bool {
	const opening = 256
	start := bytes.TrimLeft(bytes.TrimPrefix(body[:min(len(body), opening)], []byte("\ufeff")), space)
	return len(body) <= opening || len(start) == 0 || strings.IndexByte(`{["`, start[0]) >= 0
}

func (p *parser) parse(body []byte) *document {
	if !MayBeJSON(body) {
		return &document{}
	}
	if d := p.last.Load(); d != nil && d.text == string(body) {
		return d
	}
	d := &document{text: string(body)}
	if unmarked := bytes.TrimPrefix(body, []byte("\ufeff")); jsontree.Check(unmarked) == nil {
		r, mark := jsontree.NewReader(unmarked, nil), len(body)-len(unmarked)
		d.before = d.text[:mark+r.Offset()]
		d.root = readNode(r, d.text[mark:])
		d.after = d.text[mark+r.Offset():]
	}
	p.last.Store(d)
	return d
}

const space = " \t\r\n"

// readNode reads the next value of text, which is known to be JSON.
func readNode(r *jsontree.Reader, text string) *node {
	start := r.Offset()
	n, end := &node{token: text[start : start+1]}, start+1
	add := func() {
		gap := text[end:r.Offset()]
		item := readNode(r, text)
		if open, shut := strings.IndexByte(gap, '"'), strings.LastIndexByte(gap, '"')+1; open >= 0 {
			gap, item.key, item.colon = gap[:open], gap[open:shut], gap[shut:]
			item.name, item.touchyKey = unquote(item.key), touchiness(item.key)
		}
		n.items, n.gaps, end = append(n.items, item), append(n.gaps, gap), r.Offset()
	}
	switch n.token {
	case "{":
		for range r.Members {
			add()
		}
	case "[":
		for range r.Items {
			add()
		}
	default:
		if n.token = text[start:r.Span().End]; n.token[0] == '"' {
			n.touchy = touchiness(n.token)
		}
		return n
	}
	n.gaps = append(n.gaps, text[end:r.Offset()-1])
	return n
}

func touchiness(token string) trait {
	touchy := noQuotes | pythonRepr
	for rest := token[1 : len(token)-1]; ; rest = rest[1:] {
		switch rest = rest[plainRun(rest):]; {
		case rest == "":
			return touchy
		case rest[0] == '/':
			touchy |= slashes | escaping
		case rest[0] < ' ' || rest[0] == '\\' || rest[0] >= utf8.RuneSelf && touchy&ascii == 0 && !utf8.ValidString(rest):
			return touchy | writing
		case rest[0] >= utf8.RuneSelf:
			touchy |= ascii | escaping
		default:
			touchy |= escaping
		}
	}
}

// plainRun counts the bytes at the start of text that no library escapes.
func plainRun(text string) int {
	for i := range len(text) {
		switch c := text[i]; c {
		case '"', '\\', '/', '<', '>', '&', '\'', '=', '+', '`':
			return i
		default:
			if c < ' ' || c > '~' {
				return i
			}
		}
	}
	return len(text)
}

// unquote returns the text of a JSON string. One with no escape keeps bytes that are not UTF-8.
func unquote(token string) string {
	if !strings.Contains(token, `\`) {
		return token[1 : len(token)-1]
	}
	return jsontree.Text([]byte(token))
}
