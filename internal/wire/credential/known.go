package credential

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strings"
)

// Known is a set of secrets. The zero value is empty.
type Known struct {
	spellings []string // folded, because a scheme may lower what it signs
	// openings marks how each spelling starts, so that one pass over a body finds them all.
	openings [1 << 12 / 64]uint64
	words    []string // see Common
	named    []Span   // the short ones and the words, folded, each with its name
	// Full means that there were too many secrets to keep them all.
	Full bool
}

const (
	// shortest is the length below which a secret counts only after its name:
	// elsewhere it would match by chance, and the gaps would spell it.
	shortest      = 6
	mostSpellings = 1000
	base64Bytes   = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/="
)

// commonWords are in many requests, recipes and reports, and people try them as secrets.
var commonWords = strings.Fields("secret secrets password message header headers signature example sha256 sha384 sha512 base64 base64url request response" +
	" method target string content application length accept cookie authorization bearer timestamp version scheme recipe inputs fields" +
	" report webhook webhooks service server client public private default required source format encode encoding algorithm digest" +
	" create created object status testing undefined missing invalid unknown parameter parameters credential payload signed signing" +
	" mismatch malformed confirmed likely variable placeholder expires region")

func isWord(text string) bool {
	return !slices.ContainsFunc([]byte(text), func(c byte) bool { return !isLower(c) && !isUpper(c) })
}

// Common reports whether a secret is an everyday word, or a word of some names.
// Such a one is found only as a whole value, for the same reason as a short one.
func Common(secret, names string) bool {
	secret = fold(secret)
	return among(secret, commonWords) || isWord(secret) && slices.Contains(words(names), secret)
}

// fold lowers ASCII letters and reads a plus as a space, with every byte in its place.
func fold(text string) string { return string(foldInPlace([]byte(text))) }

func foldInPlace(text []byte) []byte {
	for i, c := range text {
		text[i] = foldOf[c]
	}
	return text
}

var foldOf = func() (table [256]byte) {
	for c := range table {
		if table[c] = byte(c); isUpper(byte(c)) {
			table[c] += 'a' - 'A'
		}
	}
	table['+'] = ' '
	return table
}()

// Learn adds a secret, under the name that it has in the request, if any. Names
// are those that the scheme itself writes.
func (k *Known) Learn(name, secret, names string) {
	if k.Full = k.Full || len(k.spellings)+len(k.named) > mostSpellings; k.Full {
		return
	}
	k.spellings = slices.Grow(k.spellings, 24) // about as many as a key has
	for _, l := range layers(secret) {
		text := strings.Trim(l.text, space+`"'`)
		common := Common(text, names)
		if text != "" && (common || len(text) < shortest) {
			if named := (Span{Name: fold(name), Value: fold(text)}); !slices.Contains(k.named, named) {
				k.named = append(k.named, named)
			}
		}
		switch {
		case len(text) < shortest:
			continue
		case common:
			k.words = append(k.words, text, fold(text))
		default:
			k.keep([]byte(text))
		}
		k.keepEncoded(text)
		// A key is also used without a prefix such as whsec_, and decoded.
		if key := text[strings.LastIndexByte(text, '_')+1:]; len(key) >= 16 && strings.Trim(key, base64Bytes) == "" {
			k.keep([]byte(key))
			raw, err := hex.DecodeString(key)
			if err != nil {
				raw, err = base64.StdEncoding.DecodeString(key)
			}
			if err == nil {
				k.keep(slices.Clone(raw))
				k.keepEncoded(string(raw))
			}
		}
	}
}

// keep adds a spelling, which it folds in place.
func (k *Known) keep(spelling []byte) {
	foldInPlace(spelling)
	for _, kept := range k.spellings {
		if kept == string(spelling) {
			return
		}
	}
	at := opening(binary.BigEndian.Uint32(spelling))
	k.openings[at/64] |= 1 << (at % 64)
	k.spellings = append(k.spellings, string(spelling))
}

// opening hashes four bytes to a bit of openings.
func opening(window uint32) uint32 { return window * 2654435761 >> 20 }

func (k *Known) eachSpelling(text string, found func(start, end int)) {
	var window uint32
	for last := range len(text) {
		window = window<<8 | uint32(foldOf[text[last]])
		if bit := opening(window); k.openings[bit/64]&(1<<(bit%64)) != 0 && last >= 3 {
			if longest := k.longestAt(text[last-3:]); longest > 0 {
				found(last-3, last-3+longest)
			}
		}
	}
}

// longestAt returns the length of the longest spelling that opens some text.
func (k *Known) longestAt(text string) (longest int) {
	for _, spelling := range k.spellings {
		same := 0
		for same < min(len(spelling), len(text)) && spelling[same] == foldOf[text[same]] {
			same++
		}
		if same == len(spelling) {
			longest = max(longest, same)
		}
	}
	return longest
}

// keepEncoded adds a secret in hex and in Base64. Within longer Base64, as in a
// Basic header, it alone decides some characters, which depend on its offset.
func (k *Known) keepEncoded(secret string) {
	padded, room := append(make([]byte, 2, 128), secret...), make([]byte, 0, 256)
	k.keep(hex.AppendEncode(room, padded[2:]))
	for offset := range 3 {
		for _, encoding := range [...]*base64.Encoding{base64.RawStdEncoding, base64.RawURLEncoding} {
			text := encoding.AppendEncode(room, padded[2-offset:])
			alike := bytes.IndexByte(text, '+') < 0 && bytes.IndexByte(text, '/') < 0
			if offset == 0 {
				k.keep(text)
			}
			if k.keep(text[(offset*8+5)/6 : (offset+len(secret))*8/6]); alike {
				break
			}
		}
	}
}

// Find returns where the secrets stand, however they are escaped. The spans may overlap.
func (k *Known) Find(text string) []Span {
	if len(text) < shortest {
		return nil
	}
	return search(text, func(text string, found func(start, end int)) {
		k.eachSpelling(text, found)
		for _, word := range k.words {
			each(text, word, func(start, end int) {
				if isWholeValue(text[:start], text[end:]) {
					found(start, end)
				}
			})
		}
	})
}

// FindNamed returns where a short secret follows its name, with or without marks
// between them, as in a message that a scheme has made of a request.
func (k *Known) FindNamed(text string) []Span {
	return search(text, func(text string, found func(start, end int)) {
		folded := fold(text)
		for _, secret := range k.named {
			each(folded, secret.Name, func(_, at int) {
				for end := min(at+len(`": "`), len(folded)); at <= end; at++ {
					if strings.HasPrefix(folded[at:], secret.Value) {
						found(at, at+len(secret.Value))
					} else if at < end && inName(folded[at]) {
						break
					}
				}
			})
		}
	})
}

// IsShort reports whether all of some text is a secret that Find leaves alone.
func (k *Known) IsShort(text string) bool {
	text = fold(text)
	return slices.ContainsFunc(k.named, func(secret Span) bool { return secret.Value == text })
}

func search(text string, match func(text string, found func(start, end int))) (spans []Span) {
	for _, l := range layers(text) {
		match(l.text, func(start, end int) { spans = append(spans, Span{Start: l.origin(start), End: l.origin(end)}) })
	}
	return spans
}

func each(text, wanted string, found func(start, end int)) {
	for at := 0; wanted != ""; {
		i := strings.Index(text[at:], wanted)
		if i < 0 {
			return
		}
		at += i + len(wanted)
		found(at-len(wanted), at)
	}
}

// isWholeValue tells a value from a name, a part of a host and a word in a sentence.
func isWholeValue(before, after string) bool {
	if before != "" && inName(before[len(before)-1]) || strings.HasSuffix(before, "<") || strings.HasSuffix(before, "/") && !strings.Contains(before, "://") {
		return false
	}
	if rest, quoted := strings.CutPrefix(after, `"`); quoted {
		return !strings.HasPrefix(strings.TrimLeft(rest, space), ":")
	}
	return after == "" || strings.IndexByte("&<@\r\n", after[0]) >= 0
}
