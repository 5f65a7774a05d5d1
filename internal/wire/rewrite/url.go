package rewrite

import (
	"strings"

	"github.com/signwright/signwright/internal/wire/rawurl"
)

// reserved are the marks that may stand in a URL as they are.
const reserved = "-._~!$&'()*+,/:;=?@"

// URLs returns the rewrites of a whole URL, the commonest first.
func URLs() []Variant {
	f := family{prefix: "url.", fix: "Build the final URL first, then sign and send that same text."}
	f.opening, f.closing = "The URL was signed ", "."
	f.addURL("query-left-out", "without its query", func(u *rawurl.URL) { u.Query, u.HasQuery = "", false })
	f.addURL("trailing-slash-added", "with a `/` at the end of its path, which the request lacks", func(u *rawurl.URL) { u.Path = strings.TrimSuffix(u.Path, "/") + "/" })
	f.addURL("trailing-slash-lost", "without the `/` at the end of its path", func(u *rawurl.URL) { u.Path = strings.TrimSuffix(u.Path, "/") })
	f.addURL("http", "with `http`, but the request has `https`", func(u *rawurl.URL) { swapScheme(u, "https", "http") })
	f.addURL("https", "with `https`, but the request has `http`", func(u *rawurl.URL) { swapScheme(u, "http", "https") })
	f.addParams("query-", "The query", onQuery)
	f.addURL("path-decoded", "with the percent escapes of its path decoded", func(u *rawurl.URL) { u.Path = rawurl.Unescape(u.Path) })
	f.addURL("path-encoded", "with its path percent-encoded, unlike the request's", func(u *rawurl.URL) { u.Path = escape(u.Path, "-._~/%") })
	f.addURL("path-encoded-twice", "with its path percent-encoded twice", func(u *rawurl.URL) { u.Path = escape(u.Path, reserved) })
	f.addURL("question-mark-kept", "with a `?` although it has no query", func(u *rawurl.URL) { u.HasQuery = true })
	f.addURL("question-mark-lost", "without the `?` after its path", func(u *rawurl.URL) { u.Path, u.Query, u.HasQuery = u.Path+u.Query, "", false })
	f.addURL("question-mark-doubled", "with a second `?` before its query", func(u *rawurl.URL) { *u = u.WithQuery(prefixed("?", u.Query)) })
	f.addURL("default-port-added", "with the default port, which the request leaves out", func(u *rawurl.URL) {
		if _, port := u.HostPort(); port == "" && u.Host != "" {
			u.Host += ":" + u.DefaultPort()
		}
	})
	f.addURL("port-lost", "without its port", func(u *rawurl.URL) { u.Host, _ = u.HostPort() })
	f.addURL("host-lower-case", "with its host in lower case", func(u *rawurl.URL) { u.Host = strings.ToLower(u.Host) })
	f.addURL("www-added", "with `www.` before its host", func(u *rawurl.URL) { u.Host = prefixed("www.", strings.TrimPrefix(u.Host, "www.")) })
	f.addURL("www-lost", "without the `www.` of its host", func(u *rawurl.URL) { u.Host = strings.TrimPrefix(u.Host, "www.") })
	f.addURL("slash-doubled", "with `//` at the start of its path", func(u *rawurl.URL) { u.Path = "/" + u.Path })
	f.addURL("slashes-merged", "with one `/` where its path has several", func(u *rawurl.URL) {
		for strings.Contains(u.Path, "//") {
			u.Path = strings.ReplaceAll(u.Path, "//", "/")
		}
	})
	f.addURL("dots-resolved", "with the `.` and `..` of its path resolved", func(u *rawurl.URL) { u.Path = rawurl.RemoveDots(u.Path) })
	f.addURL("as-browser", "as a browser or `fetch` rewrites it", func(u *rawurl.URL) {
		*u = u.WithoutDefaultPort()
		u.Host = strings.ToLower(u.Host)
		u.Path = escape(rawurl.RemoveDots(strings.ReplaceAll(u.Path, `\`, "/")), reserved+"%[]^|")
		u.Query = escape(u.Query, "-._~!$&()*+,/:;=?@%[]^|`{}\\")
	})

	f.within = onTarget
	f.add("decoded", "with all its percent escapes decoded", rawurl.Unescape)
	f.add("decoded-plus", "with all its percent escapes and `+` decoded", rawurl.UnescapeForm)
	f.add("encoded", "with its spaces and other unsafe characters percent-encoded, unlike the request's", func(s string) string { return escape(s, reserved+"%") })
	f.add("encoded-twice", "percent-encoded twice, as by `encodeURI`", func(s string) string { return escape(s, reserved) })
	f.add("as-requests", "as Python's `requests` rewrites it", func(s string) string { return escape(decodeOnly(upperEscapes(s), "-._~", true, false), reserved+"%") })
	f.add("lower-escapes", "with lower-case percent escapes", lowerEscapes)
	f.add("upper-escapes", "with upper-case percent escapes", upperEscapes)
	f.add("raw-space", "with a raw space, which the HTTP client then encoded", replacing("%20", " "))
	f.add("raw-unicode", "with characters beyond ASCII, which the HTTP client then encoded", func(s string) string { return decodeOnly(s, "", false, true) })
	f.add("raw-apostrophe", "with a raw `'`, which the HTTP client then encoded", replacing("%27", "'"))
	f.add("raw-brackets", "with raw brackets, braces or `|`, which the HTTP client then encoded", func(s string) string { return decodeOnly(s, "[]{}|", false, false) })
	f.add("before-browser", "as it was typed, before a browser or `fetch` encoded it", func(s string) string { return decodeOnly(s, " \"'<>`{}", false, true) })
	f.add("before-client", "as it was typed, before the HTTP client encoded it", func(s string) string { return decodeOnly(s, " \"<>`{}[]|^\\", false, true) })

	f.within = nil
	f.addURL("path-lower-case", "with its path in lower case", func(u *rawurl.URL) { u.Path = strings.ToLower(u.Path) })
	f.add("lower-case", "all in lower case", strings.ToLower)
	return f.variants
}

func (f *family) addURL(name, explanation string, change func(*rawurl.URL)) {
	f.add(name, explanation, func(text string) string { return onURL(text, change) })
}

func onURL(text string, change func(*rawurl.URL)) string {
	before := rawurl.Split(text)
	u := before
	if change(&u); u == before || text == "" {
		return text
	}
	return u.String()
}

func onQuery(text string, change func(string) string) string {
	return onURL(text, func(u *rawurl.URL) { *u = u.WithQuery(change(u.Query)) })
}

func onTarget(text string, change func(string) string) string {
	return onURL(text, func(u *rawurl.URL) { u.Path, u.Query = change(u.Path), change(u.Query) })
}

func swapScheme(u *rawurl.URL, from, to string) {
	if strings.EqualFold(u.Scheme, from) {
		u.Scheme = to
	}
}

// prefixed leaves empty text empty.
func prefixed(prefix, text string) string {
	if text == "" {
		return ""
	}
	return prefix + text
}

// decodeOnly decodes the escapes of some marks and, if asked, of letters and digits or of all beyond ASCII.
func decodeOnly(text, marks string, alphanumeric, nonASCII bool) string {
	return eachEscape(text, func(escape string) string {
		plain := rawurl.Unescape(escape)
		if c := plain[0]; strings.IndexByte(marks, c) >= 0 || alphanumeric && rawurl.Alphanumeric(c) || nonASCII && c > 0x7f {
			return plain
		}
		return escape
	})
}
