package op

import (
	"cmp"
	"path"
	"strings"

	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
)

var urlOps = []*Operation{
	{Name: "uri-encode", Doc: "Percent-encodes all but letters, digits, `-._~` and any more characters that it is given.",
		Param: AnyText, Takes: oneText, Secrecy: Keeps, Cost: Cost{Growth: Limited, Rate: ByCharacter}, Apply: uriEncode},
	{Name: "percent-decode", Doc: "Decodes percent escapes, in either case. If it is given characters, it decodes only their escapes.",
		Param: AnyText, Takes: oneText, Secrecy: Keeps, Apply: unary(percentDecode)},
	{Name: "form-decode", Doc: "Decodes percent escapes, and `+` as a space.", Takes: oneText, Secrecy: Keeps, Apply: plain(rawurl.UnescapeForm)},
	{Name: "normalize-path", Doc: "A path without dot segments and doubled slashes.", Takes: oneText, Cost: Cost{Growth: Triple}, Apply: plain(normalizePath)},
	{Name: "below-path", Doc: "A path and query without the base path that the second value gives.", Takes: twoTexts, Secrecy: Keeps, Cost: Cost{Rate: ByText},
		Apply: func(c *Call) (Value, error) { return c.derivedText(belowPath(c.text(0), c.text(1))), nil }},
	{Name: "without-params", Doc: "A URL or a target without some parameters. The rest stays as it is sent.", Param: Words, Takes: oneText, Secrecy: Keeps,
		Cost: Cost{Passes: func(names string) int { return 1 + strings.Count(names, ",") }}, Apply: unary(withoutParams)},
	{Name: "spell-url", Doc: "A URL as the second value says: `no-port`, `with-port`, `base` (its scheme and host in lower case, and its path), `websocket` (`wss` for `https`), `no-slash` (an empty path for `/`), " +
		"`normalized` (as JavaScript's `URL` writes it) or `re-encoded` (that, with the query as Node's `querystring` writes it). Any other word leaves it as it is.",
		Takes: twoTexts, Secrecy: Keeps, Cost: Cost{Growth: Triple}, Apply: respell},
}

// MostEncoded bounds text that encoding may triple.
const MostEncoded = 16 << 20

func (c *Call) checkEncodable() error {
	if c.Args[0].Len() <= MostEncoded {
		return nil
	}
	field := "body" // nothing else of a request is this large
	if len(c.Request.Body) == 0 {
		field = cmp.Or(Source(c.Args[0]).Field, "scheme")
	}
	return signing.ErrTooLarge.At(field, "The parameters to encode are past the limit of %d MiB.", MostEncoded>>20)
}

func uriEncode(c *Call) (Value, error) {
	if err := c.checkEncodable(); err != nil || c.Args[0] == nil {
		return nil, err
	}
	escapes := func(b byte) bool { return !unreserved[b] && (c.Param == "" || strings.IndexByte(c.Param, b) < 0) }
	parts := append(c.Parts(len(c.Args[0])), c.Args[0]...)
	for i := range parts {
		text, count := parts[i].Bytes, 0
		for _, b := range text {
			if escapes(b) {
				count++
			}
		}
		if count > 0 {
			parts[i].Bytes = rawurl.AppendEscaped(c.Bytes(len(text)+2*count), text, escapes)
		}
	}
	return parts, nil
}

var unreserved = func() (table [256]bool) {
	for b := range table {
		table[b] = rawurl.Alphanumeric(byte(b)) || strings.IndexByte("-._~", byte(b)) >= 0
	}
	return table
}()

func percentDecode(text, only string) string {
	if only == "" {
		return rawurl.Unescape(text)
	}
	var wanted [256]bool
	for _, b := range []byte(only) {
		wanted[b] = true
	}
	plain := make([]byte, 0, len(text))
	for i := 0; i < len(text); i++ {
		b := text[i]
		if decoded, ok := rawurl.UnescapeByte(text[i:]); ok && wanted[decoded] {
			b, i = decoded, i+2
		}
		plain = append(plain, b)
	}
	return string(plain)
}

// normalizePath drops dot segments and doubled slashes. A last slash stays.
func normalizePath(text string) string {
	clean := path.Clean("/" + text)
	if clean != "/" && strings.HasSuffix(text, "/") {
		return clean + "/"
	}
	return clean
}

// withoutParams removes parameters, named with commas between them, from a URL or a target.
func withoutParams(target, names string) string {
	path, query, _ := strings.Cut(target, "?")
	kept := query
	for name := range strings.SplitSeq(names, ",") {
		kept = rawurl.Without(kept, name)
	}
	switch kept {
	case query:
		return target
	case "":
		return path
	}
	return path + "?" + kept
}

// belowPath cuts a base path from a target, at a segment's end only: /api/10 is not below /api/1.
func belowPath(target, base string) string {
	if base = strings.Trim(base, "/ "); base == "" {
		return target
	}
	if rest, ok := strings.CutPrefix(target, "/"+base); ok && (rest == "" || rest[0] == '/' || rest[0] == '?') {
		return rest
	}
	return target
}
