package rewrite

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/signwright/signwright/internal/wire/jsontree"
)

func (w *writer) quote(token string, touchy trait) {
	if !w.has(touchy) {
		w.put(token)
		return
	}
	mark := `"`
	if w.has(noQuotes) {
		mark = ""
	} else if w.has(pythonRepr) {
		if text := unquote(token); !strings.Contains(text, "'") || strings.Contains(text, `"`) {
			mark = "'"
		}
	}
	w.put(mark)
	for rest := token[1 : len(token)-1]; rest != ""; {
		if n := plainRun(rest); n > 0 {
			w.put(rest[:n])
			rest = rest[n:]
			continue
		}
		r, size := jsontree.Unescape(rest)
		if size == 0 {
			r, size = utf8.DecodeRuneInString(rest)
		}
		asked := r > 0x7f && w.has(ascii) || r == '/' && w.has(slashes) || w.escapes != "" && strings.ContainsRune(w.escapes, r)
		switch {
		case w.has(pythonRepr):
			w.python(r, mark)
		case w.has(keepStrings) && !asked:
			w.put(rest[:size])
		case asked && !w.has(undo) && r != '/' || utf16.IsSurrogate(r):
			w.codeUnits(r)
		case r < ' ' || r == '"' || r == '\\' || asked && !w.has(undo):
			w.escape(r)
		default:
			w.out = utf8.AppendRune(w.out, r)
		}
		rest = rest[size:]
	}
	w.put(mark)
}

func (w *writer) escape(r rune) {
	if letter, ok := jsontree.EscapeLetter(r); ok {
		w.out = append(w.out, '\\', letter)
	} else {
		w.codeUnits(r)
	}
}

func (w *writer) codeUnits(r rune) {
	if r > 0xffff {
		high, low := utf16.EncodeRune(r)
		w.hex(`\u`, high, 4)
		r = low
	}
	w.hex(`\u`, r, 4)
}

func (w *writer) hex(prefix string, r rune, width int) {
	digits := "0123456789abcdef"
	if w.has(upperHex) {
		digits = "0123456789ABCDEF"
	}
	for w.put(prefix); width > 0; width-- {
		w.out = append(w.out, digits[r>>(4*(width-1))&15])
	}
}

// pythonBytes writes bytes as Python's repr does. A large body is left alone.
func pythonBytes(body []byte) []byte {
	if len(body) == 0 || len(body) > 1<<20 {
		return nil
	}
	w, mark := writer{}, "'"
	if bytes.Contains(body, []byte("'")) && !bytes.Contains(body, []byte(`"`)) {
		mark = `"`
	}
	w.put("b" + mark)
	for _, c := range body {
		if c > '~' {
			w.hex(`\x`, rune(c), 2)
		} else {
			w.python(rune(c), mark)
		}
	}
	return append(w.out, mark...)
}

func (w *writer) python(r rune, mark string) {
	switch {
	case r == rune(mark[0]):
		w.put(`\` + mark)
	case r == '\\' || r == '\n' || r == '\r' || r == '\t':
		w.escape(r)
	case strconv.IsPrint(r):
		w.out = utf8.AppendRune(w.out, r)
	case r <= 0xff:
		w.hex(`\x`, r, 2)
	case r <= 0xffff:
		w.hex(`\u`, r, 4)
	default:
		w.hex(`\U`, r, 8)
	}
}
