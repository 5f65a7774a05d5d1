package rewrite

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// windows1252 holds the characters of the bytes 0x80 to 0x9F.
var windows1252 = []rune("€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ")

// Charsets returns the rewrites of any text: a body, a message or a key. normalize
// puts text in a Unicode normal form. Nil stands for golang.org/x/text, except
// under GOOS=js, where it leaves the normal forms out.
func Charsets(normalize func(form, text string) string) []Variant {
	f := family{prefix: "charset.", fix: "Turn text into bytes once, as UTF-8, and name that encoding wherever the code converts."}
	f.opening, f.closing = "The text was ", "."
	f.add("latin-1", "signed as Latin-1, not as UTF-8", narrow(0xff, nil, "?"))
	f.add("windows-1252", "signed as Windows-1252, not as UTF-8", narrow(0xff, windows1252, "?"))
	f.add("ascii", "signed as ASCII, with `?` for every other character", narrow(0x7f, nil, "?"))
	f.add("utf-16le", "signed as UTF-16, which .NET calls `Encoding.Unicode`, not as UTF-8", wide("", 0, 8))
	f.add("utf-8-twice", "read as Latin-1 and encoded as UTF-8 once more before signing", widen(nil))
	f.add("utf-8-twice-1252", "read as Windows-1252 and encoded as UTF-8 once more before signing", widen(windows1252))
	f.add("replaced", "decoded as UTF-8 before signing, which put U+FFFD for the bytes that are not", replaceInvalid)
	f.add("ascii-units", "signed as ASCII, with `?` for every other UTF-16 unit", eachUnit(func(unit uint16) byte {
		if unit > 0x7f {
			return '?'
		}
		return byte(unit)
	}))
	f.add("ascii-dropped", "signed without its characters beyond ASCII", narrow(0x7f, nil, ""))
	f.add("low-bytes", "signed with one byte for each character, as by Node's `binary` encoding", eachUnit(func(unit uint16) byte { return byte(unit) }))
	f.add("utf-16be", "signed as big-endian UTF-16, not as UTF-8", wide("", 8, 0))
	f.add("utf-16le-bom", "signed as UTF-16 with a byte-order mark, not as UTF-8", wide("\xff\xfe", 0, 8))
	f.add("utf-16be-bom", "signed as big-endian UTF-16 with a byte-order mark, as Java writes it, not as UTF-8", wide("\xfe\xff", 8, 0))
	f.add("from-utf-16", "signed as UTF-8, but the request has it as UTF-16", fromUTF16)

	if normalize == nil {
		normalize = builtInNormalize
	}
	if normalize == nil {
		return f.variants
	}
	f.fix = "Normalize the text, if at all, before both signing and sending."
	for _, form := range []string{"NFC", "NFD", "NFKC", "NFKD"} {
		f.add(strings.ToLower(form), "signed in the Unicode normal form "+form+", which spells some of its characters with other bytes", func(text string) string {
			if utf8.RuneCountInString(text) == len(text) || !utf8.ValidString(text) {
				return text
			}
			return normalize(form, text)
		})
	}
	return f.variants
}

// narrow writes each character up to last as one byte. c1, unless nil, takes the bytes from 0x80.
func narrow(last rune, c1 []rune, unknown string) func(string) string {
	return func(text string) string {
		out := make([]byte, 0, len(text))
		for _, r := range text {
			for i := 0; r > 0xff && i < len(c1); i++ {
				if c1[i] == r {
					r = 0x80 + rune(i)
				}
			}
			if r <= last {
				out = append(out, byte(r))
			} else {
				out = append(out, unknown...)
			}
		}
		return string(out)
	}
}

// widen is the opposite of narrow.
func widen(c1 []rune) func(string) string {
	return func(text string) string {
		out := make([]byte, 0, len(text))
		for _, c := range []byte(text) {
			r := rune(c)
			if i := int(c) - 0x80; 0 <= i && i < len(c1) {
				r = c1[i]
			}
			out = utf8.AppendRune(out, r)
		}
		return string(out)
	}
}

func eachUnit(convert func(uint16) byte) func(string) string {
	return func(text string) string {
		out := make([]byte, 0, len(text))
		for _, r := range text {
			if r > 0xffff {
				high, low := utf16.EncodeRune(r)
				out, r = append(out, convert(uint16(high))), low
			}
			out = append(out, convert(uint16(r)))
		}
		return string(out)
	}
}

// wide writes UTF-16, with the two shifts that give each unit's bytes.
func wide(mark string, first, second int) func(string) string {
	return func(text string) string {
		out := append(make([]byte, 0, 2*len(text)+2), mark...)
		for _, r := range text {
			if r > 0xffff {
				high, low := utf16.EncodeRune(r)
				out, r = append(out, byte(high>>first), byte(high>>second)), low
			}
			out = append(out, byte(r>>first), byte(r>>second))
		}
		return string(out)
	}
}

func fromUTF16(text string) string {
	if len(text) < 2 || len(text)%2 == 1 {
		return text
	}
	first, second := 0, 8
	if text[0] == 0 || text[:2] == "\xfe\xff" {
		first, second = 8, 0
	} else if text[1] != 0 && text[:2] != "\xff\xfe" {
		return text
	}
	units := make([]uint16, len(text)/2)
	for i := range units {
		units[i] = uint16(text[2*i])<<first | uint16(text[2*i+1])<<second
	}
	return strings.TrimPrefix(string(utf16.Decode(units)), "\ufeff")
}

// replaceInvalid writes one U+FFFD for each broken sequence, as JavaScript and Python do.
func replaceInvalid(text string) string {
	out := make([]byte, 0, len(text))
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		for r == utf8.RuneError && size < len(text) && !utf8.FullRuneInString(text[:size+1]) {
			size++
		}
		out, text = utf8.AppendRune(out, r), text[size:]
	}
	return string(out)
}
