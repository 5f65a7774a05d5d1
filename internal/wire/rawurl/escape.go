package rawurl

import "strings"

// Escape keeps A-Z, a-z, 0-9 and "-._~", and writes other bytes as %XX.
func Escape(text string) string {
	return EscapeFunc(text, func(c byte) bool { return !Alphanumeric(c) && strings.IndexByte("-._~", c) < 0 })
}

// EscapeFunc writes as %XX the bytes for which escape is true.
func EscapeFunc(text string, escape func(byte) bool) string {
	return string(AppendEscaped(make([]byte, 0, len(text)), []byte(text), escape))
}

// AppendEscaped is EscapeFunc into a buffer.
func AppendEscaped(escaped, text []byte, escape func(byte) bool) []byte {
	const digits = "0123456789ABCDEF"
	for _, c := range text {
		if escape(c) {
			escaped = append(escaped, '%', digits[c>>4], digits[c&15])
		} else {
			escaped = append(escaped, c)
		}
	}
	return escaped
}

// Unescape decodes percent escapes, and leaves broken ones as they are.
func Unescape(text string) string {
	if !strings.Contains(text, "%") {
		return text
	}
	plain := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		c := text[i]
		if decoded, ok := UnescapeByte(text[i:]); ok {
			c, i = decoded, i+2
		}
		plain = append(plain, c)
	}
	return string(plain)
}

// UnescapeByte reads the %XX that opens text, if one does.
func UnescapeByte(text string) (c byte, ok bool) {
	if len(text) < len("%XX") || text[0] != '%' {
		return 0, false
	}
	high, low := hexDigit(text[1]), hexDigit(text[2])
	return high<<4 | low, high < 16 && low < 16
}

// hexDigit returns a digit's value, or 16 or more for any other byte.
func hexDigit(c byte) byte {
	switch lower := c | 0x20; {
	case '0' <= c && c <= '9':
		return c - '0'
	case lower >= 'a':
		return lower - 'a' + 10
	}
	return 16
}

// UnescapeForm is Unescape with "+" read as a space.
func UnescapeForm(text string) string { return Unescape(strings.ReplaceAll(text, "+", " ")) }
