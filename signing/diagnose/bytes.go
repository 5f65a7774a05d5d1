package diagnose

import (
	"encoding/base64"
	"encoding/hex"
	"unicode/utf8"
)

// fromLatin1 reads each byte as a character, and writes those as UTF-8.
func fromLatin1(b []byte) []byte {
	text := make([]byte, 0, 2*len(b))
	for _, c := range b {
		text = utf8.AppendRune(text, rune(c))
	}
	return text
}

// toLatin1 is the opposite of fromLatin1, or nil where there is none.
func toLatin1(text []byte) []byte {
	var b []byte
	for _, r := range string(text) {
		if r > 0xff {
			return nil
		}
		b = append(b, byte(r))
	}
	return b
}

// asUTF8 puts a mark for each broken sequence, as JavaScript, Python and .NET do.
func asUTF8(b []byte, mark string) []byte {
	text := []byte{}
	for len(b) > 0 {
		r, size := utf8.DecodeRune(b)
		if r != utf8.RuneError || size > 1 {
			text = append(text, b[:size]...)
		} else {
			for size < len(b) && !utf8.FullRune(b[:size+1]) {
				size++
			}
			text = append(text, mark...)
		}
		b = b[size:]
	}
	return text
}

// validPrefix returns the length of the UTF-8 with which text starts.
func validPrefix(text string) int {
	for i, r := range text {
		if _, size := utf8.DecodeRuneInString(text[i:]); r == utf8.RuneError && size == 1 {
			return i
		}
	}
	return len(text)
}

// highBytes returns a function that maps each byte beyond ASCII.
func highBytes(f func(byte) byte) func([]byte) []byte {
	return func(b []byte) []byte {
		mapped := append([]byte{}, b...)
		for i, c := range mapped {
			if c >= utf8.RuneSelf {
				mapped[i] = f(c)
			}
		}
		return mapped
	}
}

func toBase64(b []byte) []byte { return base64.StdEncoding.AppendEncode(nil, b) }

func toHex(b []byte) []byte { return hex.AppendEncode(nil, b) }

// fromHex returns nil for text that is not hex.
func fromHex(b []byte) []byte {
	decoded, err := hex.AppendDecode(nil, b)
	if err != nil {
		return nil
	}
	return decoded
}
