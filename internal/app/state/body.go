package state

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/signwright/signwright/internal/lang/op"
)

// MaxEditable is the size above which a body is held outside the page's engine
// and its text box.
const MaxEditable = 1 << 20

// Body is a request's body as bytes. A text box shows every line end as a line
// feed, so edits are mapped back onto the bytes rather than read from it.
type Body struct {
	Bytes []byte // nil on the page while the body is held
	Size  int
	File  string // the name of the file that it came from, if any
	// Held is the browser's handle to a body over MaxEditable.
	Held any
	// Digester, unless nil, is how the Worker hashes messages with a large body in them.
	Digester op.Digester
	// CRLF is the line end that typing adds.
	CRLF bool
}

// NewBody returns a body with the line ends that it mostly has.
func NewBody(content []byte, file string) Body {
	b := Body{Bytes: content, Size: len(content), File: file}
	b.CRLF = 2*bytes.Count(content, []byte("\r\n")) > bytes.Count(content, []byte("\n"))
	return b
}

// Editable reports whether a text box can show the body.
func (b Body) Editable() bool {
	return b.Held == nil && b.Size <= MaxEditable && utf8.Valid(b.Bytes) && bytes.IndexByte(b.Bytes, 0) < 0
}

// Shown returns the body as a text box holds it.
func (b Body) Shown() string { return AsShown(string(b.Bytes)) }

// AsShown returns text as a text box holds it.
func AsShown(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}

// LineEnds returns "lf", "crlf" or "mixed".
func (b Body) LineEnds() string {
	pairs := bytes.Count(b.Bytes, []byte("\r\n"))
	returns, feeds := bytes.Count(b.Bytes, []byte("\r")), bytes.Count(b.Bytes, []byte("\n"))
	switch {
	case returns == pairs && feeds == pairs && (pairs > 0 || b.CRLF):
		return "crlf"
	case returns == 0:
		return "lf"
	}
	return "mixed"
}

// SetLineEnds rewrites every line end.
func (b *Body) SetLineEnds(crlf bool) {
	b.CRLF = crlf
	b.splice(0, len(b.Shown()), b.typed(b.Shown()))
}

// Edit takes the text box's new text, and changes only the bytes that differ.
func (b *Body) Edit(text string) {
	old := b.Shown()
	start, end := 0, 0
	for start < min(len(old), len(text)) && old[start] == text[start] {
		start++
	}
	for end < min(len(old), len(text))-start && old[len(old)-1-end] == text[len(text)-1-end] {
		end++
	}
	if old != text {
		b.splice(start, len(old)-end, b.typed(text[start:len(text)-end]))
	}
	if b.Shown() != text { // a lone carriage return has met a line feed
		b.splice(0, len(b.Shown()), b.typed(text))
	}
}

// Paste puts the clipboard's exact text in the place of a selection, whose ends
// count UTF-16 units as a browser does.
func (b *Body) Paste(start, end int, text string) {
	shown := b.Shown()
	b.splice(byteOffset(shown, start), byteOffset(shown, end), text)
	b.CRLF = NewBody(b.Bytes, "").CRLF
}

// byteOffset turns a place in UTF-16 units into one in bytes.
func byteOffset(text string, units int) int {
	for at, c := range text {
		if units <= 0 {
			return at
		}
		units -= utf16.RuneLen(c)
	}
	return len(text)
}

func utf16Length(text string) int { return len(utf16.Encode([]rune(text))) }

// Restore brings back the line ends of text that was pasted unseen.
func (b *Body) Restore(pasted string) {
	if at := strings.Index(b.Shown(), AsShown(pasted)); at >= 0 && pasted != "" {
		b.splice(at, at+len(AsShown(pasted)), pasted)
		b.CRLF = NewBody(b.Bytes, "").CRLF
	}
}

func (b Body) typed(text string) string {
	if b.CRLF {
		return strings.ReplaceAll(text, "\n", "\r\n")
	}
	return text
}

// splice replaces a range of the shown text.
func (b *Body) splice(start, end int, text string) {
	b.Bytes = slices.Concat(b.Bytes[:b.offset(start)], []byte(text), b.Bytes[b.offset(end):])
	b.Size, b.File = len(b.Bytes), ""
}

// offset turns a place in the shown text into one in the bytes.
func (b Body) offset(shown int) int {
	at := 0
	for range shown {
		if b.Bytes[at] == '\r' && at+1 < len(b.Bytes) && b.Bytes[at+1] == '\n' {
			at++
		}
		at++
	}
	return at
}
