package paste

import (
	"bytes"
	"unicode/utf16"
	"unicode/utf8"
)

// decodeFile returns the input as UTF-8 with no byte-order mark. Input that is
// not UTF-16 is not copied, and keeps every byte.
func decodeFile(input []byte, whole *Entry) ([]byte, error) {
	starts := func(mark string) bool { return bytes.HasPrefix(input, []byte(mark)) }
	// No form has a NUL this early, and ASCII in UTF-16 has one in each unit.
	nul := bytes.IndexByte(input[:min(len(input), 12)], 0)
	switch {
	case starts("\x1f\x8b"), starts("PK\x03\x04"):
		return nil, unreadable(1, "This file is compressed. Unpack it first.")
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return nil, unreadable(1, "This file is in UTF-32. Save it as UTF-8.")
	case starts("\xff\xfe"), nul%2 == 1 && !starts("\xfe\xff"):
		input = fromUTF16(input, 1, whole)
	case starts("\xfe\xff"), nul >= 0:
		input = fromUTF16(input, 0, whole)
	}
	for starts("\uFEFF") {
		input = input[len("\uFEFF"):]
	}
	return input, nil
}

// fromUTF16 decodes units whose high byte is at index high, 0 or 1.
func fromUTF16(input []byte, high int, whole *Entry) []byte {
	unit := func(at int) rune {
		if at+1 >= len(input) {
			return 0
		}
		return rune(input[at+high])<<8 | rune(input[at+1-high])
	}
	text := make([]byte, 0, len(input)/2)
	broken := len(input)%2 == 1
	for at := 0; at+1 < len(input); at += 2 {
		r := unit(at)
		if utf16.IsSurrogate(r) {
			if r = utf16.DecodeRune(r, unit(at+2)); r == utf8.RuneError {
				broken = true
			} else {
				at += 2
			}
		}
		text = utf8.AppendRune(text, r)
	}
	if broken {
		whole.warn("paste-encoding", "paste", "This UTF-16 file holds half a character, which could not be read.")
	}
	return text
}
