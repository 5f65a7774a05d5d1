package rawurl

import "strings"

// Alphanumeric reports whether c is an ASCII letter or digit.
func Alphanumeric(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9'
}

// MadeOf reports whether text is not empty, and has nothing but ASCII letters, digits and some marks.
func MadeOf(text, marks string) bool {
	for i := range len(text) {
		if !Alphanumeric(text[i]) && strings.IndexByte(marks, text[i]) < 0 {
			return false
		}
	}
	return text != ""
}

// IsToken reports whether text is an HTTP token, as a method or a header's name must be.
func IsToken(text string) bool { return MadeOf(text, "!#$%&'*+-.^_`|~") }

// LowerASCII lowers only A to Z, so every byte keeps its place. strings.ToLower
// would also turn "İ" into "i", which makes another host of a name.
func LowerASCII(text string) string {
	lowered := []byte(text)
	for i, c := range lowered {
		if 'A' <= c && c <= 'Z' {
			lowered[i] += 'a' - 'A'
		}
	}
	return string(lowered)
}
