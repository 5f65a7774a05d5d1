package op

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// eachPart makes the code of a change of case, which keeps each part's label.
func eachPart(from, to byte, beyondASCII func(string) string) func(*Call) (Value, error) {
	return func(c *Call) (Value, error) {
		if c.Args[0] == nil {
			return nil, nil
		}
		parts := append(c.Parts(len(c.Args[0])), c.Args[0]...)
		for i := range parts {
			old := parts[i].Bytes
			changed := append(c.Bytes(len(old)), old...)
			for j, b := range changed {
				if b >= utf8.RuneSelf {
					changed = []byte(beyondASCII(string(old)))
					break
				} else if b-from < 26 {
					changed[j] += to - from
				}
			}
			parts[i].Bytes = changed
		}
		return parts, nil
	}
}

// casePrice is low for ASCII, which needs no tables.
func casePrice(c *Call) (price int64) {
	for _, part := range c.Args[0] {
		if price += 2 * CopyPrice * int64(len(part.Bytes)); slices.ContainsFunc(part.Bytes, func(b byte) bool { return b >= utf8.RuneSelf }) {
			price += ByUnicode.Of(part.Bytes)
		}
	}
	return price
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// lower follows JavaScript and Python, in which vendors write their signers.
// strings.ToLower differs for İ, for a final Σ and for bytes that are not UTF-8.
func lower(text string) string {
	if isASCII(text) {
		return strings.ToLower(text)
	}
	lowered := make([]byte, 0, len(text))
	for at, r := range text {
		switch {
		case r == utf8.RuneError:
			_, size := utf8.DecodeRuneInString(text[at:])
			lowered = append(lowered, text[at:at+size]...)
		case r == 'İ':
			lowered = append(lowered, "i\u0307"...)
		case r == 'Σ' && endsWord(text[:at], text[at+len("Σ"):]):
			lowered = append(lowered, "ς"...)
		default:
			lowered = utf8.AppendRune(lowered, unicode.ToLower(r))
		}
	}
	return string(lowered)
}

// endsWord reports whether a letter between two texts has one before it, and none after it.
func endsWord(before, after string) bool {
	last, _ := utf8.DecodeLastRuneInString(strings.TrimRightFunc(before, caseIgnorable))
	next, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(after, caseIgnorable))
	return isCased(last) && !isCased(next)
}

func isCased(r rune) bool {
	return unicode.In(r, unicode.Ll, unicode.Lu, unicode.Lt, unicode.Other_Lowercase, unicode.Other_Uppercase)
}

func caseIgnorable(r rune) bool {
	const withinWords = "'.:^`\u00b7\u0387\u055f\u05f4\u2018\u2019\u2024\u2027\ufe13\ufe52\ufe55\uff07\uff0e\uff1a"
	return strings.ContainsRune(withinWords, r) || r >= utf8.RuneSelf && unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf, unicode.Lm, unicode.Sk)
}
