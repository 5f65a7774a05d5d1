package rawurl

import (
	"slices"
	"strconv"
	"strings"
)

// Param is one parameter of a query or a form body, decoded.
type Param struct {
	Name, Value string
}

// Params decodes a query or a form body, in order. A "+" is a space.
func Params(query string) []Param {
	var params []Param
	for pair := range strings.SplitSeq(query, "&") {
		if pair != "" {
			name, value, _ := strings.Cut(pair, "=")
			params = append(params, Param{UnescapeForm(name), UnescapeForm(value)})
		}
	}
	return params
}

// Values returns every decoded value of a parameter.
func Values(query, name string) []string {
	var values []string
	for pair := range strings.SplitSeq(query, "&") {
		if named(pair, name) {
			_, value, _ := strings.Cut(pair, "=")
			values = append(values, UnescapeForm(value))
		}
	}
	return values
}

// With sets a parameter, in its old place or else at the end. A parameter that
// has the value already keeps its spelling.
func With(query, name, value string) string {
	pair := Escape(name) + "=" + Escape(value)
	switch old := Values(query, name); {
	case query == "":
		return pair
	case len(old) == 0:
		return query + "&" + pair
	case old[0] == value:
		return query
	}
	pairs := strings.Split(query, "&")
	pairs[slices.IndexFunc(pairs, func(old string) bool { return named(old, name) })] = pair
	return strings.Join(pairs, "&")
}

// Without removes a parameter, wherever it stands.
func Without(query, name string) string {
	pairs := strings.Split(query, "&")
	return strings.Join(slices.DeleteFunc(pairs, func(pair string) bool { return named(pair, name) }), "&")
}

func named(pair, name string) bool {
	key, _, _ := strings.Cut(pair, "=")
	return UnescapeForm(key) == name
}

// Escape keeps A-Z, a-z, 0-9 and "-._~", and writes other bytes as %XX.
func Escape(text string) string {
	return EscapeFunc(text, func(c byte) bool { return !Alphanumeric(c) && strings.IndexByte("-._~", c) < 0 })
}

// EscapeFunc writes as %XX the bytes for which escape is true.
func EscapeFunc(text string, escape func(byte) bool) string {
	const digits = "0123456789ABCDEF"
	escaped := make([]byte, 0, len(text))
	for _, c := range []byte(text) {
		if escape(c) {
			escaped = append(escaped, '%', digits[c>>4], digits[c&15])
		} else {
			escaped = append(escaped, c)
		}
	}
	return string(escaped)
}

// Unescape decodes percent escapes, and leaves broken ones as they are.
func Unescape(text string) string {
	if !strings.Contains(text, "%") {
		return text
	}
	plain := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		c := text[i]
		if c == '%' && i+2 < len(text) {
			if n, err := strconv.ParseUint(text[i+1:i+3], 16, 8); err == nil {
				c, i = byte(n), i+2
			}
		}
		plain = append(plain, c)
	}
	return string(plain)
}

// UnescapeForm is Unescape with "+" read as a space.
func UnescapeForm(text string) string { return Unescape(strings.ReplaceAll(text, "+", " ")) }

// Alphanumeric reports whether c is an ASCII letter or digit.
func Alphanumeric(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9'
}
