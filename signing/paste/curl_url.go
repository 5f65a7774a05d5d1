package paste

import (
	"cmp"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/paste/internal/shell"
)

// appendEntries appends a request for each URL.
func (c *curlCall) appendEntries(entries []Entry) ([]Entry, error) {
	c.finish()
	c.dropStrayWords()
	query := rawurl.Join(c.query)
	// The limits come first, as each URL gets a copy of these.
	if err := (signing.Request{URL: query, Headers: c.headers("")}).CheckLimits(); err != nil {
		return nil, err
	}
	for _, word := range c.urls {
		if err := (signing.Request{URL: cmp.Or(c.target, word.Text)}).CheckLimits(); err != nil {
			return nil, err
		}
		shared := Entry{Request: c.Request, Warnings: slices.Clone(c.Warnings)}
		if word.Lost != "" {
			shared.warn("paste-incomplete", "url", word.Lost)
		}
		urls := []string{word.Text}
		if !c.globOff && len(word.Text) <= signing.MaxURL {
			urls = curlGlob(word.Text, word.Lost != "", &shared)
		}
		for _, raw := range urls {
			if len(entries) == mostRequests {
				return nil, unreadable(word.Line, "There are more requests than the limit of 1,000.")
			}
			e := Entry{Request: c.Request, Warnings: slices.Clone(shared.Warnings)}
			c.address(&e, raw, query)
			entries = append(entries, e)
		}
	}
	return entries, nil
}

// dropStrayWords keeps a word that slipped out of its quotes from becoming a request.
func (c *curlCall) dropStrayWords() {
	stray := func(w shell.Word) bool {
		host, _, _ := strings.Cut(w.Text, "/")
		return host != "localhost" && !strings.ContainsAny(strings.Trim(host, "."), ".:$%") || strings.ContainsAny(host, "\" \n")
	}
	if urls := slices.DeleteFunc(slices.Clone(c.urls), stray); len(urls) > 0 && len(urls) < len(c.urls) {
		c.warn("paste-skipped", "paste", "A word that is neither an option nor a URL is left out. Check the command's quotes and variables.")
		c.urls = urls
	}
}

// address gives an entry the URL that curl would ask for, and the headers that go with it.
func (c *curlCall) address(e *Entry, raw, query string) {
	raw = strings.TrimSpace(raw)
	if rawurl.Split(raw).Scheme == "" && strings.IndexAny(raw, "$%{</") != 0 {
		raw = cmp.Or(c.scheme, "http") + "://" + raw
	}
	u := rawurl.Split(raw)
	e.Request.Headers = c.headers(u.User)
	if u.Scheme == "" {
		e.Request.URL = raw // it starts with a variable or a placeholder, or is only a path
		if strings.HasPrefix(raw, "/") {
			e.locate("", e.Request.Headers.Get("Host"), raw)
		}
		return
	}
	u.User, u.Scheme = "", strings.ToLower(u.Scheme)
	u = u.WithoutDefaultPort()
	if !c.pathAsIs || u.Path == "" || query != "" { // to add a query, curl reads the URL anew
		u.Path = rawurl.RemoveDots(u.Path)
	}
	if strings.HasSuffix(u.Path, "/") && c.upload != "-" && c.upload != "." {
		u.Path += rawurl.Escape(c.upload[strings.LastIndexAny(c.upload, `/\`)+1:])
	}
	if strings.HasPrefix(c.target, "/") {
		u.Path, u.Query, u.HasQuery = c.target, "", false
		e.Request.URL = u.String()
		return
	}
	if c.target != "" {
		e.warn("paste-skipped", "url", "A --request-target that is not a path is left out.")
	}
	u.Path = rawurl.EscapeFunc(u.Path, func(b byte) bool { return b > 0x7f })
	if curlHasEscape(raw[:strings.IndexAny(raw+"?", "?#")], "abcdef") || strings.ContainsFunc(raw, func(r rune) bool { return r > 0x7f }) ||
		curlHasEscape(query, "abcdefABCDEF") {
		e.warn("paste-escape-case", "url", "Versions of curl differ in the case of the percent escapes in this URL (%2f or %2F). Check which was sent.")
	}
	if strings.Contains(u.Target()+query, " ") {
		e.warn("paste-repaired", "url", "The URL holds a space, which curl refuses. It is kept, but was probably sent as %20 or +.")
	}
	if query != "" {
		if u.Query != "" && !strings.HasSuffix(u.Query, "&") {
			u.Query += "&"
		}
		u = u.WithQuery(u.Query + query)
	}
	e.Request.URL = u.String()
}

// curlHasEscape reports whether a percent escape in text has one of the letters.
func curlHasEscape(text, letters string) bool {
	for i := range len(text) - 2 {
		if text[i] == '%' && strings.ContainsAny(text[i+1:i+3], letters) {
			return true
		}
	}
	return false
}

// curlGlob returns the URLs that a pattern such as /{a,b} stands for, up to one past the limit.
func curlGlob(pattern string, keepBraces bool, e *Entry) []string {
	var parts [][]string
	var literal []byte
	count := 1
	for i := 0; i < len(pattern); i++ {
		rest := pattern[i+1:]
		switch c := pattern[i]; {
		case c == '\\' && rest != "" && strings.Contains("[]{}", rest[:1]):
			i++
		case c == '{' && !keepBraces:
			end := strings.IndexAny(rest, "{}[]")
			if keepBraces = end < 1 || rest[end] != '}' || len(parts) > 64; keepBraces {
				e.warn("paste-glob", "url", "The braces in the URL are kept, though curl refuses them without --globoff.")
				break
			}
			e.warn("paste-glob", "url", "Without --globoff, curl reads braces in a URL as a list, and sends a request for each item.")
			items := strings.Split(rest[:end], ",")
			parts, literal = append(parts, []string{string(literal)}, items), nil
			count = min(count*len(items), mostRequests+1)
			i += end + 1
			continue
		case c == '[' && !strings.HasPrefix(rest, "]") && i > 0 && !strings.HasSuffix(pattern[:i], "//") && pattern[i-1] != '@':
			e.warn("paste-glob", "url", "The brackets in the URL are kept. Without --globoff, curl reads them as a range or refuses them.")
		}
		literal = append(literal, pattern[i])
	}
	urls := make([]string, count)
	for n := range urls {
		chosen, rest := make([]string, len(parts)), n
		for i, items := range slices.Backward(parts) {
			chosen[i], rest = items[rest%len(items)], rest/len(items)
		}
		urls[n] = strings.Join(chosen, "") + string(literal)
	}
	return urls
}
