// Package terminal writes for a person at a terminal. All that it writes is escaped
// first, so no text from a paste or a server can move the cursor or change a colour.
package terminal

import (
	"io"
	"os"
	"strings"
	"unicode"

	"golang.org/x/term"
	"golang.org/x/text/width"

	"github.com/signwright/signwright/internal/app/wording"
)

// Style is the parameters of an escape code that sets the look of text.
type Style string

// The styles. Each says something that the words say too, as colour may be off.
const (
	Plain  Style = ""
	Strong Style = "1"
	Faint  Style = "2"
	Good   Style = "1;32"
	Mixed  Style = "1;33"
	Bad    Style = "1;31"
	Marked Style = "7"
)

// Tint returns one of the colours of a message's parts.
func Tint(n int) Style { return []Style{"36", "35", "34", "33", "32"}[n%5] }

// Span is some text in one style.
type Span struct {
	Style Style
	Text  string
}

// Text returns text in this style.
func (s Style) Text(text string) Span { return Span{s, text} }

// Writer is standard output or standard error. It is not safe for concurrent use.
type Writer struct {
	out     io.Writer
	columns int  // 0 for a file or a pipe
	codes   bool // it obeys escape codes
	colour  bool
}

// New returns a writer that uses colour only on a terminal, and then only without NO_COLOR.
func New(out io.Writer, getenv func(string) string) *Writer {
	w := &Writer{out: out}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		if w.columns, _, _ = term.GetSize(int(file.Fd())); w.columns < narrowest {
			w.columns = 80
		}
		w.codes = getenv("TERM") != "dumb" && enableCodes(file)
		w.colour = w.codes && getenv("NO_COLOR") == ""
	}
	return w
}

// The limits of the width to which sentences are wrapped.
const narrowest, widest = 20, 100

// IsTerminal reports whether a person is watching.
func (w *Writer) IsTerminal() bool { return w.columns > 0 }

// Line writes one line, which is never wrapped.
func (w *Writer) Line(spans ...Span) { _, _ = io.WriteString(w.out, w.render(spans)+"\n") }

func (w *Writer) render(spans []Span) string {
	var line strings.Builder
	for _, span := range spans {
		if text := escape(span.Text, ""); w.colour && span.Style != Plain && text != "" {
			line.WriteString("\x1b[" + string(span.Style) + "m" + text + "\x1b[0m")
		} else {
			line.WriteString(text)
		}
	}
	return line.String()
}

// Say writes sentences after a lead, such as "- " or "Fix: ". On a terminal they are wrapped to stand clear of it.
func (w *Writer) Say(lead, sentences Span) {
	room, line := min(w.columns, widest)-Width(lead)-1, ""
	for word := range strings.SplitAfterSeq(sentences.Text, " ") {
		if w.IsTerminal() && line != "" && Width(Plain.Text(line+strings.TrimSuffix(word, " "))) > room {
			w.Line(lead, sentences.Style.Text(strings.TrimSuffix(line, " ")))
			lead, line = Pad(Width(lead)), ""
		}
		line += word
	}
	w.Line(lead, sentences.Style.Text(line))
}

// Document writes bytes that a program may read next, such as a request or source code. A file or a
// pipe gets them exactly. A terminal gets lines and tabs, and a mark for any other control character.
func (w *Writer) Document(data []byte) error {
	if w.IsTerminal() {
		data = []byte(escape(strings.TrimSuffix(strings.ReplaceAll(string(data), "\r\n", "\n"), "\n"), "\n\t") + "\n")
	}
	_, err := w.out.Write(data)
	return err
}

// Mark writes the name of a character that cannot be seen.
func Mark(name string) string { return "‹" + name + "›" }

// escape puts a mark in the place of each character that is not printed as it stands, but for spaces and those to keep.
func escape(text, keep string) string {
	var safe strings.Builder
	for piece, mark := range wording.Marked(text) {
		if mark != "" && !strings.Contains(keep+" ", piece) {
			piece = Mark(mark)
		}
		safe.WriteString(piece)
	}
	return safe.String()
}

// Pad returns so many spaces.
func Pad(columns int) Span { return Plain.Text(strings.Repeat(" ", max(0, columns))) }

// Width returns the number of columns that some spans take.
func Width(spans ...Span) (columns int) {
	for _, span := range spans {
		for _, c := range escape(span.Text, "") {
			switch kind := width.LookupRune(c).Kind(); {
			case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
				columns += 2
			case !unicode.In(c, unicode.Mn, unicode.Me):
				columns++
			}
		}
	}
	return columns
}

// Table writes rows with their cells in columns, two spaces apart.
func (w *Writer) Table(indent int, rows [][]Span) {
	widths := map[int]int{}
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], Width(cell))
		}
	}
	for _, row := range rows {
		line, gap := []Span{}, indent
		for i, cell := range row {
			if cell.Text != "" {
				line, gap = append(line, Pad(gap), cell), 0
			}
			gap += widths[i] - Width(cell) + 2
		}
		w.Line(line...)
	}
}
