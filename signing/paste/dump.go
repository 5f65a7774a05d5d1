package paste

import (
	"bytes"
	"encoding/hex"
	"strconv"
	"strings"
)

// dump is bytes as curl shows them with -vvv, --trace-ascii or --trace: in rows
// that each start with their offset.
type dump struct {
	bytes []byte
	// lossy means that a row of text has a dot, which is also what it shows for a byte that it cannot print.
	lossy bool
	// edited means that the rows do not hold as many bytes as their heading says.
	edited bool
}

// The most bytes that a row shows. A row of text also ends at a CRLF, which it leaves out.
const (
	textRowWidth = 64
	hexRowWidth  = 16
)

const editedDump = "The log's rows do not hold as many bytes as it says were sent. It was edited or cut short."

func splitRow(line string) (offset int, text string, ok bool) {
	digits, text, found := strings.Cut(strings.TrimLeft(line, " \t"), ":")
	n, err := strconv.ParseUint(digits, 16, 31)
	return int(n), strings.TrimPrefix(text, " "), found && err == nil && len(digits) >= 4
}

// read appends the rows under a heading, of which size is the end: "3 bytes (0x3)".
func (d *dump) read(size string, l *lineReader) {
	size, _, _ = strings.Cut(size, " ")
	total, _ := strconv.Atoi(size)
	want := len(d.bytes) + total
	for offset, text, more := splitRow(l.peek()); more; {
		l.next()
		end, next, ok := splitRow(l.peek())
		if more = ok && end > offset; !more {
			end = total
		}
		d.addRow(text, end-offset, more)
		offset, text = end, next
	}
	d.edited = d.edited || len(d.bytes) != want
}

// addRow appends a row, which by the offsets stands for n bytes.
func (d *dump) addRow(text string, n int, more bool) {
	if n <= hexRowWidth && len(text) >= 3*hexRowWidth {
		if row, err := hex.DecodeString(strings.ReplaceAll(text[:3*hexRowWidth], " ", "")); err == nil {
			d.bytes = append(d.bytes, row...)
			return
		}
	}
	if n > 0 && len(text) > n && trimUnseen(text[n:]) == "" {
		text = text[:n] // a terminal has filled the line with spaces
	}
	d.bytes, d.lossy = append(d.bytes, text...), d.lossy || strings.Contains(text, ".")
	switch missing := n - len(text); {
	case missing == len("\r\n"), more && n != textRowWidth:
		d.bytes = append(d.bytes, "\r\n"...)
	case more && missing == 1: // an editor has dropped a space at the end of the line
		d.bytes = append(d.bytes, ' ')
	}
}

func (d *dump) endsHead() bool { return bytes.HasSuffix(d.bytes, []byte("\r\n\r\n")) }

// mayShow reports whether the dump could be of a body, or of its start.
func (d *dump) mayShow(body []byte) bool {
	for i, c := range d.bytes {
		if i == len(body) || c != body[i] && (c != '.' || !d.lossy || ' ' <= body[i] && body[i] <= '~') {
			return false
		}
	}
	return true
}
