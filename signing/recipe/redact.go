package recipe

import (
	"encoding/base64"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/rawurl"
	"github.com/signwright/signwright/signing"
)

// Redacted stands where a secret was.
const Redacted = "REDACTED"

// Redactor knows the secrets of one request, and finds them wherever they are.
// All that leaves the page, and all that it masks, passes through one.
type Redactor struct {
	recipe *Recipe
	// spellings are in lower case, because a scheme may lower what it signs,
	// and longest first.
	spellings []string
	nesting   int // how many URLs deep the search is
}

// shortestSecret is the length below which a secret is removed only from its
// own places: elsewhere it would match by chance, and the gaps would spell it.
const shortestSecret = 6

// Redactor returns a redactor for the secret inputs and those that the request carries.
func (r *Recipe) Redactor(req signing.Request, inputs signing.Inputs) *Redactor {
	d := &Redactor{recipe: r}
	c := read(req, r.Fields)
	for _, input := range r.Inputs {
		if input.Secret {
			d.learn(inputs[input.ID])
			d.learn(c.values[input.ID])
		}
	}
	for _, v := range c.repeats {
		if input, _ := r.Input(v.id); input.Secret {
			d.hide(v.value)
		}
	}
	hasMAC := len(c.signatures) > 0 && r.HasMAC()
	for _, signature := range c.signatures {
		if !hasMAC {
			d.learn(signature)
		} else if joinsKeys(signature) {
			for key := range strings.SplitSeq(signature, "&") {
				d.hide(rawurl.Unescape(key))
			}
		}
	}
	return d
}

// joinsKeys reports whether keys stand where a MAC should, as with OAuth's
// PLAINTEXT method. No encoding of a MAC has an ampersand.
func joinsKeys(signature string) bool { return strings.Contains(signature, "&") }

func (d *Redactor) learn(secret string) {
	if secret = strings.Trim(secret, " \t\r\n\"'"); len(secret) < shortestSecret {
		return
	}
	escaped := rawurl.Escape(secret)
	for _, spelling := range []string{
		secret, escaped, rawurl.Escape(escaped), strings.ReplaceAll(escaped, "%20", "+"),
		strings.ReplaceAll(escaped, "%2F", "/"), strings.ReplaceAll(secret, "/", `\/`), strings.ReplaceAll(secret, " ", "+"),
		base64.RawStdEncoding.EncodeToString([]byte(secret)), withinBase64(secret, 0), withinBase64(secret, 1), withinBase64(secret, 2),
	} {
		if spelling = lowerASCII(spelling); !slices.Contains(d.spellings, spelling) {
			d.spellings = append(d.spellings, spelling)
		}
	}
	slices.SortFunc(d.spellings, func(a, b string) int { return len(b) - len(a) })
}

// withinBase64 returns the characters that a secret alone decides when it starts
// at an offset in longer Base64 text, as it does in a Basic header.
func withinBase64(secret string, offset int) string {
	encoded := base64.RawStdEncoding.EncodeToString(append(make([]byte, offset), secret...))
	return encoded[(offset*8+5)/6 : (offset+len(secret))*8/6]
}

// lowerASCII keeps every byte in its place, unlike strings.ToLower.
func lowerASCII(text string) string {
	lowered := []byte(text)
	for i, c := range lowered {
		if 'A' <= c && c <= 'Z' {
			lowered[i] += 'a' - 'A'
		}
	}
	return string(lowered)
}

// Mark splits parts where a secret stands inside them, as a token does in a
// URL, and marks those pieces secret. It does not search a large body.
func (d *Redactor) Mark(parts signing.Parts) signing.Parts {
	marked := make(signing.Parts, 0, len(parts))
	for _, part := range parts {
		if part.Secret || len(part.Bytes) > 4*signing.MaxURL {
			marked = append(marked, part)
		} else {
			marked = append(marked, d.split(part, d.spellings)...)
		}
	}
	return marked
}

func (d *Redactor) split(part signing.Part, spellings []string) signing.Parts {
	lowered := lowerASCII(string(part.Bytes))
	i := slices.IndexFunc(spellings, func(spelling string) bool { return strings.Contains(lowered, spelling) })
	if i < 0 {
		return signing.Parts{part}
	}
	var pieces signing.Parts
	rest := part.Bytes
	take := func(n int, secret bool) signing.Part {
		piece := signing.Part{Field: part.Field, Label: part.Label, Bytes: rest[:n], Secret: secret}
		rest = rest[n:]
		return piece
	}
	for between := range strings.SplitSeq(lowered, spellings[i]) {
		if between != "" {
			pieces = append(pieces, d.split(take(len(between), false), spellings[i+1:])...)
		}
		if len(rest) > 0 {
			pieces = append(pieces, take(len(spellings[i]), true))
		}
	}
	return pieces
}

// Text returns text with Redacted in the place of each secret.
func (d *Redactor) Text(text string) string {
	var b strings.Builder
	for _, part := range d.split(signing.Part{Bytes: []byte(text)}, d.spellings) {
		if part.Secret {
			b.WriteString(Redacted)
		} else {
			b.Write(part.Bytes)
		}
	}
	return b.String()
}
