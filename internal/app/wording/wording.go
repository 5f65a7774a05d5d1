// Package wording holds what the page and the command line both say, so that they say it alike.
package wording

import (
	"strconv"
	"time"
)

// Bytes counts bytes.
func Bytes(n int) string {
	if n == 1 {
		return "1 byte"
	}
	return Number(n) + " bytes"
}

// Number sets off the thousands.
func Number(n int) string {
	text := strconv.Itoa(n)
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// UTC writes a moment.
func UTC(t time.Time) string { return t.UTC().Format("Mon 2 Jan 2006, 15:04:05.999") + " UTC" }
