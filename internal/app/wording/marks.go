package wording

import (
	"fmt"
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Marked cuts text into plain runs, and single characters that the eye would miss, each with the mark that
// stands for it: line ends, tabs, spaces at either end of a line, invisible characters and bytes that are not UTF-8.
func Marked(text string) iter.Seq2[string, string] {
	return func(yield func(text, mark string) bool) {
		plain, spacesEnd, edge := 0, 0, false
		for at := 0; at < len(text); {
			c, size := utf8.DecodeRuneInString(text[at:])
			if c == ' ' && at >= spacesEnd {
				spacesEnd = len(text) - len(strings.TrimLeft(text[at:], " "))
				edge = at == 0 || spacesEnd == len(text) || text[spacesEnd] == '\n' || text[spacesEnd] == '\r'
			}
			if mark := markFor(c, text[at:at+size], edge); mark != "" {
				if !yield(text[plain:at], "") || !yield(text[at:at+size], mark) {
					return
				}
				plain = at + size
			}
			at += size
		}
		yield(text[plain:], "")
	}
}

func markFor(c rune, encoded string, edge bool) string {
	switch {
	case c == '\n':
		return `\n`
	case c == '\r':
		return `\r`
	case c == '\t':
		return `\t`
	case c == ' ' && edge:
		return "␣"
	case c == '\ufeff':
		return "BOM"
	case len(encoded) == 1 && (c < ' ' || c > '~'):
		return fmt.Sprintf(`\x%02x`, encoded[0])
	case !unicode.IsPrint(c):
		return fmt.Sprintf("U+%04X", c)
	}
	return ""
}
