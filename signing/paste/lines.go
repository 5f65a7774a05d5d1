package paste

import (
	"strings"
	"unicode"
)

// lineReader walks over text with any line ends. A copy of it looks ahead.
type lineReader struct {
	rest   string
	number int // of the line that rest starts in
}

// contentOf returns a reader at the first line that is neither blank nor a comment.
func contentOf(text string) lineReader {
	l := lineReader{text, 1}
	for l.skipBlank(); isRemark(l.peek()); l.skipBlank() {
		l.next()
	}
	return l
}

func isRemark(line string) bool {
	line = trimUnseen(line)
	// A # before a command that goes on is root's prompt.
	return strings.HasPrefix(line, "#") && !strings.HasSuffix(line, `\`) || strings.HasPrefix(line, "// ")
}

// next reads a line, and returns it without its end.
func (l *lineReader) next() string {
	end := 0
	for end < len(l.rest) && l.rest[end] != '\n' && l.rest[end] != '\r' {
		end++
	}
	line := l.rest[:end]
	l.rest = l.rest[end:]
	// A program that writes CRLF in Windows' text mode ends a line with CR CR LF.
	for _, lineEnd := range [...]string{"\n", "\r\n", "\r\r\n", "\r"} {
		if rest, ok := strings.CutPrefix(l.rest, lineEnd); ok {
			l.rest, l.number = rest, l.number+1
			break
		}
	}
	return line
}

func (l lineReader) peek() string { return l.next() }

func (l *lineReader) skipBlank() {
	for ahead := *l; l.rest != "" && trimUnseen(ahead.next()) == ""; {
		*l = ahead
	}
}

// take reads n bytes.
func (l *lineReader) take(n int) string {
	taken := l.rest[:n]
	l.rest = l.rest[n:]
	if feeds := strings.Count(taken, "\n"); feeds > 0 {
		l.number += feeds
	} else {
		l.number += strings.Count(taken, "\r")
	}
	return taken
}

// upTo returns the text between l and a reader that is further on.
func (l lineReader) upTo(later lineReader) string { return l.rest[:len(l.rest)-len(later.rest)] }

// inPlace returns the rest of the text under blank lines, which keep its line numbers.
func (l lineReader) inPlace() string { return strings.Repeat("\n", l.number-1) + l.rest }

// trimUnseen trims white space, and the invisible marks that pages add to what is copied.
func trimUnseen(text string) string {
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200B' || r == '\uFEFF' })
}

// cutFromEachLine takes off the start of each line as many bytes as length says.
func cutFromEachLine(text string, length func(line string) int) string {
	var kept strings.Builder
	kept.Grow(len(text))
	for l := (lineReader{rest: text}); l.rest != ""; {
		start := l
		n := length(l.next())
		kept.WriteString(start.upTo(l)[n:])
	}
	return kept.String()
}

// withoutLastLineEnd takes off one line end.
func withoutLastLineEnd(text string) string {
	return strings.TrimSuffix(strings.TrimSuffix(text, "\n"), "\r")
}
