package snippet

import (
	"encoding/base64"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/signwright/signwright/internal/lang/model"
)

// This file keeps text as text: in literals, identifiers and comments.

const (
	alphanumerics = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"
	// longestLiteral is well below Java's limit of 64 KiB.
	longestLiteral = 16_000
	commentWidth   = 84
)

// literal returns code for text. Where the language has a "raw" form, that is
// used for text that holds nothing of "raw.unsafe" and something of "raw.for".
func (t *templates) literal(text string) string {
	if t.lacks != "" {
		return ""
	}
	if len(text) > longestLiteral {
		return t.long(text)
	}
	raw := t.has("raw") && (!t.has("raw.for") || strings.ContainsAny(text, t.text["raw.for"])) && !strings.ContainsAny(text, t.text["raw.unsafe"])
	special, onlyASCII := t.text["escaped"], t.has("escape.unit")
	var b []byte
	for i, r := range text {
		switch short := strings.IndexRune("\n\r\t", r); {
		case short >= 0:
			b, raw = append(b, special[0], "nrt"[short]), false
		case r < ' ' || r == 0x7f || r > 0x7f && (onlyASCII || !unicode.IsPrint(r)):
			b, raw = append(b, t.escape(r)...), false
		case strings.ContainsRune(special, r) || r == '?' && t.has("trigraphs") && strings.HasSuffix(text[:i], "?"):
			b = append(b, special[0], byte(r))
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	// The mark of loose code goes first, or a ~ that opens the text would be taken for it.
	if raw {
		return t.fill("raw", "~"+text)
	}
	return t.fill("string", "~"+string(b))
}

// escape writes a character by its number: whole, in UTF-16 or in UTF-8.
func (t *templates) escape(r rune) (code string) {
	switch {
	case r > 0x7f && t.has("escape.rune"):
		return t.fill("escape.rune", digits(int(r), 16, 1), digits(int(r), 16, 8))
	case r > 0x7f && t.has("escape.unit"):
		for _, unit := range utf16.AppendRune(nil, r) {
			code += t.fill("escape.unit", digits(int(unit), 16, 4))
		}
		return code
	}
	for _, b := range []byte(string(r)) {
		code += t.fill("escape.byte", digits(int(b), 16, 2), digits(int(b), 8, 3))
	}
	return code
}

func digits(n, base, width int) string {
	text := strconv.FormatInt(int64(n), base)
	return strings.Repeat("0", max(0, width-len(text))) + text
}

// long returns code that joins pieces of text at run time, where no compiler limits it.
func (t *templates) long(text string) string {
	width := 76
	if len(text) > longestLiteral {
		width = 4000
	}
	var pieces []string
	for text != "" {
		end := min(width, len(text))
		for end < len(text) && !utf8.RuneStart(text[end]) {
			end++
		}
		pieces, text = append(pieces, t.literal(text[:end])), text[end:]
	}
	if len(pieces) == 1 {
		return pieces[0]
	}
	return t.fill("long", pieces...)
}

// readable reports whether bytes can stand in a program as text.
func readable(text string) bool {
	return utf8.ValidString(text) && !strings.Contains(text, "\x00")
}

func ascii(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}

func (t *templates) binary(bytes string) string {
	return t.fill("binary", t.long(base64.StdEncoding.EncodeToString([]byte(bytes))))
}

// freeWords mean nothing in any of the languages. Any other lone word might.
const freeWords = " secret key message mac signature nonce token joined uri timestamp path query target payload" +
	" part form fields scope region service expires prefix version account passphrase credentials canonical inner salt" +
	" date moment pairs pieces keys parameters resource listed sent called size item upgrades untyped" +
	" signatures age origin spelling port algorithm order ending space "

// identifier returns a new name that the language and its helpers leave free.
func (p *printer) identifier(id string) string {
	parts := model.Words(id)
	if len(parts) == 0 || parts[0][0] <= '9' {
		parts = append([]string{"part"}, parts...)
	}
	name := p.spell(parts)
	if len(parts) == 1 && !among(freeWords, name) || len(parts) > 1 && p.mentions(name) {
		name = p.spell(append(parts, "part"))
	}
	return p.unique(name)
}

// mentions reports whether the language's file holds a name, in any case, other than as the end of a longer one.
func (t *templates) mentions(name string) bool {
	pieces := strings.Split(t.lowered, strings.ToLower(name))
	return slices.ContainsFunc(pieces[:len(pieces)-1], func(before string) bool {
		before = strings.TrimSuffix(before, "-") // as in PowerShell's Remove-BasePath
		return before == "" || !strings.Contains(alphanumerics+"_", before[len(before)-1:])
	})
}

func (p *printer) unique(name string) string {
	free := name
	for n := 2; slices.Contains(p.names, strings.ToLower(free)); n++ {
		free = name + strconv.Itoa(n)
	}
	p.names = append(p.names, strings.ToLower(free))
	return free
}

func (t *templates) spell(parts []string) string {
	name := parts[0]
	for _, word := range parts[1:] {
		switch {
		case t.has("snake-case"):
			name += "_" + word
		case slices.Contains(strings.Fields(t.text["initialisms"]), word):
			name += strings.ToUpper(word)
		default:
			name += strings.ToUpper(word[:1]) + word[1:]
		}
	}
	return name
}

// commentHazards are pairs: what some language obeys even in a line comment, and a harmless spelling.
const commentHazards = `\|(backslash)|??|? ?|??|? ?|?>|? >|coding:|coding -|coding=|coding -|coding :|coding -|coding =|coding -|-*-|-`

// comment returns text as line comments, in ASCII.
func (p *printer) comment(text string) string {
	text = strings.Join(strings.Fields(strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return ' '
		}
		return r
	}, text)), " ")
	for pairs := strings.Split(commentHazards, "|"); len(pairs) > 0; pairs = pairs[2:] {
		text = strings.ReplaceAll(text, pairs[0], pairs[1])
	}
	var lines []string
	for text != "" {
		end := len(text)
		if end > commentWidth {
			if end = strings.LastIndexByte(text[:commentWidth], ' '); end < 0 {
				end = commentWidth
			}
		}
		lines, text = append(lines, p.text["comment"]+" "+text[:end]), strings.TrimPrefix(text[end:], " ")
	}
	return strings.Join(lines, "\n")
}
