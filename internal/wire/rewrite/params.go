package rewrite

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/wire/rawurl"
)

// encoder is how a library writes the names and values of a query or a form.
type encoder struct {
	name, who string
	safe      string // beside letters and digits; a space here is written as +
	lower     bool   // the case of escapes
	sorts     bool
}

var encoders = []encoder{
	{name: "whatwg", who: "`URLSearchParams`, Java's `URLEncoder` or Ruby's `encode_www_form`", safe: "*-._ "},
	{name: "python", who: "Python's `urlencode` or `requests`", safe: "-._~ "},
	{name: "component", who: "`encodeURIComponent` or Node's `querystring`", safe: "-._~!*'()"},
	{name: "rfc3986", who: "RFC 3986, `rawurlencode` or `qs`", safe: "-._~"},
	{name: "php", who: "PHP's `http_build_query`", safe: "-._ "},
	{name: "go", who: "Go's `url.Values`, which sorts,", safe: "-._~ ", sorts: true},
	{name: "axios", who: "axios", safe: "-._~!*'():$,[] "},
	{name: "dotnet", who: ".NET's `HttpUtility`", safe: "-._!*() ", lower: true},
	{name: "webutility", who: ".NET's `WebUtility`", safe: "-._!*() "},
	{name: "quote", who: "Python's `quote`", safe: "-._~/"},
	{name: "canonical", who: "a canonical form, sorted and by RFC 3986,", safe: "-._~", sorts: true},
}

func (e *encoder) encode(query string) string {
	if e.sorts {
		query = sortParams(query)
	}
	pairs := rawurl.Fields(query)
	for i, pair := range pairs {
		if name, value, _ := strings.Cut(pair, "="); pair != "" {
			pairs[i] = escape(rawurl.UnescapeForm(name), e.safe) + "=" + escape(rawurl.UnescapeForm(value), e.safe)
		}
	}
	if query = strings.ReplaceAll(rawurl.Join(pairs), " ", "+"); e.lower {
		return lowerEscapes(query)
	}
	return query
}

// addParams adds the rewrites that a query and a form share. within applies one to its place.
func (f *family) addParams(prefix, subject string, within func(string, func(string) string) string) {
	p := &family{f.prefix + prefix, f.fix, subject + " was signed ", ", but the request has it written another way.", within, f.variants}
	p.add("sorted", "with its parameters sorted by name", sortParams)
	p.add("space-as-plus", "with `+` for a space", replacing("%20", "+", " ", "+"))
	p.add("space-as-percent", "with `%20` for a space", replacing("+", "%20", " ", "%20"))
	p.add("decoded", "with its percent escapes decoded", rawurl.Unescape)
	p.add("decoded-plus", "with its percent escapes and `+` decoded", rawurl.UnescapeForm)
	for i := range encoders {
		p.add("as-"+encoders[i].name, "as "+encoders[i].who+" would encode it", encoders[i].encode)
	}
	p.add("encoded-twice", "percent-encoded twice", replacing("%", "%25"))
	p.add("values-encoded-twice", "with each value percent-encoded once more", func(query string) string { return escape(query, "-._~=&") })
	p.add("encoded-whole", "percent-encoded as a whole, `=` and `&` too", rawurl.Escape)
	p.add("lower-escapes", "with lower-case percent escapes", lowerEscapes)
	p.add("upper-escapes", "with upper-case percent escapes", upperEscapes)
	p.add("sorted-decoded", "sorted and decoded", func(query string) string { return rawurl.UnescapeForm(sortParams(query)) })
	p.add("sorted-by-value", "sorted by name and value", func(query string) string {
		return reorder(query, replacing("=", "\x00"))
	})
	p.add("reversed", "with its parameters in the opposite order", func(query string) string {
		pairs := rawurl.Fields(query)
		slices.Reverse(pairs)
		return rawurl.Join(pairs)
	})
	p.add("empty-dropped", "without its empty parameters", func(query string) string {
		var kept []string
		for name, value := range rawurl.Pairs(query) {
			if value != "" {
				kept = append(kept, name+"="+value)
			}
		}
		return rawurl.Join(kept)
	})
	p.add("amp-escaped", "with `&amp;` for `&`", replacing("&amp;", "&", "&", "&amp;"))
	p.add("amp-unescaped", "with `&` for `&amp;`", replacing("&amp;", "&"))
	f.variants = p.variants
}

func sortParams(query string) string {
	return reorder(query, func(pair string) string {
		name, _, _ := strings.Cut(pair, "=")
		return rawurl.UnescapeForm(name)
	})
}

func reorder(query string, key func(pair string) string) string {
	pairs := rawurl.Fields(query)
	keys, ordered := make([]string, len(pairs)), make([]string, len(pairs))
	for i, pair := range pairs {
		keys[i] = key(pair)
	}
	for i, from := range order(keys) {
		ordered[i] = pairs[from]
	}
	return rawurl.Join(ordered)
}

// escape percent-encodes all but letters, digits and the safe characters.
func escape(text, safe string) string {
	return rawurl.EscapeFunc(text, func(c byte) bool { return !rawurl.Alphanumeric(c) && strings.IndexByte(safe, c) < 0 })
}

func lowerEscapes(text string) string { return eachEscape(text, strings.ToLower) }

func upperEscapes(text string) string { return eachEscape(text, strings.ToUpper) }

// eachEscape changes each well-formed %XX.
func eachEscape(text string, change func(string) string) string {
	var b strings.Builder
	for i := 0; i < len(text); i++ {
		if _, ok := rawurl.UnescapeByte(text[i:]); ok {
			b.WriteString(change(text[i : i+3]))
			i += 2
		} else {
			b.WriteByte(text[i])
		}
	}
	return b.String()
}
