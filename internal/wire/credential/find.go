package credential

import (
	"encoding/base64"
	"slices"
	"strings"
)

// Find returns the values that their names give away as secrets, in a URL, a form,
// JSON, XML, a multipart body or lines of "name: value", one inside the other too.
// It also finds Bearer and Basic credentials, and the user in a URL. Parameters
// with the further names count as well. The spans may overlap.
func Find(text string, further ...string) []Span {
	var spans []Span
	settled, hints := map[int]bool{}, map[string]hint{}
	for _, l := range layers(text) {
		s := scanner{
			layer: l, original: text, further: further, settled: settled, hints: hints,
			markup: strings.IndexAny(l.text+"<", `"<`), lastClose: strings.LastIndex(l.text, "</"),
		}
		s.scan()
		spans = append(spans, s.spans...)
	}
	return spans
}

// scanner searches one layer. It starts from each name and looks at what follows,
// so it needs no well-formed document.
type scanner struct {
	*layer
	original string
	further  []string
	// settled holds the names, by their origin, whose values had a clear end in an
	// earlier layer. Decoding may since have blurred that end.
	settled map[int]bool
	hints   map[string]hint // a document repeats its names
	// markup is the offset of the first quote mark or tag, and lastClose that of the last closing tag.
	markup, lastClose int
	spans             []Span
}

// name is a word of the text that may name the value after it.
type name struct {
	text       string
	start, end int
	hint       hint
	quoted     bool
}

const space = " \t\r\n"

func (s *scanner) scan() {
	for at := 0; at < len(s.text); {
		if c := s.text[at]; !inName(c) && c != '%' && c != '\\' {
			at++
			continue
		}
		n := s.word(at)
		if at = max(n.end, at+1); n.text != "" {
			at = max(at, s.after(n))
		}
	}
}

// word reads the word at an offset, which may be empty. It decodes escaped letters
// here, because in the next layer the value's own escapes are gone too.
func (s *scanner) word(start int) name {
	end, from, decoded := start, start, []byte(nil)
	for end < len(s.text) {
		if inName(s.text[end]) {
			end++
			continue
		}
		plain, size := s.text[end:end+1], 1
		switch plain {
		case "%":
			plain, size = percentEscape(s.text[end:])
		case `\`:
			plain, size = backslashEscape(s.text[end:])
		}
		if size == 0 || !inName(plain[0]) && (end == start || plain != "[" && plain != "]") {
			break
		}
		if size > 1 {
			decoded, from = append(append(decoded, s.text[from:end]...), plain...), end+size
		}
		end += size
	}
	return name{text: string(decoded) + s.text[from:end], start: start, end: end}
}

func (s *scanner) hintOf(name string) hint {
	h, known := s.hints[name]
	if !known {
		h = hintOf(name)
		s.hints[name] = h
	}
	return h
}

// is reports whether the byte at an offset is one of some.
func (s *scanner) is(at int, bytes string) bool {
	return 0 <= at && at < len(s.text) && strings.IndexByte(bytes, s.text[at]) >= 0
}

func (s *scanner) has(at int, text string) bool {
	return 0 <= at && at <= len(s.text) && strings.HasPrefix(s.text[at:], text)
}

func (s *scanner) skip(at int, bytes string) int {
	for s.is(at, bytes) {
		at++
	}
	return at
}

func (s *scanner) until(at int, bytes string) int {
	for at < len(s.text) && !s.is(at, bytes) {
		at++
	}
	return at
}

// add notes a value, unless it is empty or too plain for its name.
func (s *scanner) add(n name, start, end int) {
	if value := s.text[start:end]; strings.TrimSpace(value) != "" && (n.hint != ambiguous || looksRandom(value)) {
		s.spans = append(s.spans, Span{Start: s.origin(start), End: s.origin(end), Name: n.text, Value: value})
	}
}

// after reads what follows a word, and returns how far it has read.
func (s *scanner) after(n name) int {
	switch {
	case s.has(n.end, "://"):
		return s.user(n.end + len("://"))
	case s.opensTag(n):
		return s.element(n)
	case s.is(n.end, " +\t,") && (strings.EqualFold(n.text, "Bearer") || strings.EqualFold(n.text, "Basic")):
		return s.authorization(n)
	case n.start == 0 && s.is(n.end, " ") && !s.is(s.skip(n.end, " "), ":=") && s.hintOf(n.text) == telling: // a header such as "Token …"
		n.hint = ambiguous
		start := s.skip(n.end, " ")
		s.add(n, start, s.until(start, space+`"'\<>,;&`))
		return 0
	case n.text == "tcp" && s.is(n.start-1, "@") && s.is(n.end, "("): // user:password@tcp(host), as Go writes it for MySQL
		before := s.text[max(0, n.start-256) : n.start-1]
		s.add(name{text: User}, n.start-1-len(before[strings.LastIndexAny(before, space+`"'=>`)+1:]), n.start-1)
		return 0
	}
	at := n.end
	if n.quoted = s.is(at, `"'`); n.quoted {
		at++
	}
	if at = s.skip(at, space+"+"); n.quoted && s.is(at, ",") {
		return s.pair(n, s.skip(at+1, space))
	} else if !s.is(at, ":=") {
		return 0
	}
	if n.quoted {
		n.text = s.quotedName(n)
	}
	if n.hint = s.hintOf(n.text); slices.Contains(s.further, n.text) && s.is(at, "=") {
		n.hint = telling
	}
	if among(strings.ToLower(n.text), []string{"name", "key", "field", "header"}) {
		if end := s.namedByValue(s.skip(at+1, space+"+")); end > 0 {
			return end
		}
	}
	if n.hint == none || s.settled[s.origin(n.start)] {
		return 0
	}
	return s.value(n, at)
}

// quotedName returns all of a name such as "api key", whose last word is known.
func (s *scanner) quotedName(n name) string {
	before := s.text[max(0, n.end-longestName):n.end]
	if whole := before[strings.LastIndexByte(before, s.text[n.end])+1:]; len(whole) < len(before) && len(whole) > n.end-n.start {
		return whole[:len(whole)-(n.end-n.start)] + n.text
	}
	return n.text
}

// value reads what follows a telling name and the colon or equals sign at an offset.
func (s *scanner) value(n name, sign int) int {
	isParam := s.text[sign] == '=' && sign == n.end && (n.start == 0 || s.is(n.start-1, "?&#"))
	at := s.skip(sign+1, space+"+")
	if s.has(sign, "=>") {
		at = s.skip(sign+2, space)
	}
	switch {
	case isParam:
		n.hint = telling
		if n.start < s.markup { // a URL or a form, where only an ampersand ends a value
			return s.bare(n, sign+1, "&\r\n")
		}
		return s.bare(n, sign+1, "&"+space)
	case s.is(at, `"'`) || s.is(at, "{[") && (n.quoted || s.text[sign] == ':'):
		s.settled[s.origin(n.start)] = true
		return s.json(n, at)
	case n.quoted:
		return s.literal(n, at)
	}
	before := strings.TrimRight(s.text[max(0, n.start-longestName):n.start], " \t")
	switch at = s.skip(sign+1, " \t"); {
	case (before == "" || strings.HasSuffix(before, "\n")) && !s.is(at, "\\"): // a line of headers or of settings
		return s.bare(n, at, "\r\n")
	case strings.HasSuffix(before, ";"): // a cookie, or a connection string
		return s.bare(n, at, ";&\r\n")
	case s.text[sign] == '=' && (sign > n.end || at == sign+1) || s.text[sign] == ':' && at > sign+1:
		return s.bare(n, at, ";,&"+space)
	}
	return 0
}

// bare reads a value with no quote marks, up to one of some bytes or to the end
// of the string or the element around it.
func (s *scanner) bare(n name, start int, stops string) int {
	end, enclosed := start, n.start > s.markup
	for end < len(s.text) && !s.is(end, stops) {
		if enclosed && s.closes(end) {
			break
		}
		end = max(end+1, s.skip(end, `\`))
	}
	if strings.Trim(s.text[start:end], "=") != "" { // else it is the end of some Base64
		s.add(n, start, end)
	}
	return end
}

// closes reports whether a string, an element or a link in angle brackets ends at an
// offset. So does a parameter, where JSON has escaped the ampersand after it.
func (s *scanner) closes(at int) bool {
	escaped := s.skip(at, `\`)
	return s.is(escaped, `"`) || escaped > at && s.has(escaped, "u0026") ||
		s.is(at, "<]'>") && slices.ContainsFunc([]string{"</", "]]>", "'/>", "'>", ">;"}, func(end string) bool { return s.has(at, end) })
}

// authorization reads the credentials after the word Bearer or Basic.
func (s *scanner) authorization(n name) int {
	start := s.skip(n.end+1, " \t")
	end := s.until(start, space+`"'\<>,;&`)
	token := s.text[start:end]
	if strings.EqualFold(n.text, "Basic") {
		if plain, _ := base64.RawStdEncoding.DecodeString(strings.TrimRight(token, "=")); !strings.Contains(string(plain), ":") || len(token)%4 != 0 {
			return end
		}
	} else if isWord(token) && (s.is(n.end, ",") || n.text != "Bearer" && s.is(n.start-1, " ")) { // "the bearer of"
		return 0
	}
	s.add(n, start, end)
	return end
}

// user reads the user and the password of a URL whose authority starts at an offset.
func (s *scanner) user(start int) int {
	end := s.until(start, space+`"<>\/?#`)
	_, port, _ := strings.Cut(s.text[start:end], ":")
	if !strings.Contains(port, "@") && !s.is(start, "[") && strings.Trim(port, "0123456789") != "" && s.is(end, "/?#") {
		// That is no port, so it may be a password with a mark that should have been escaped.
		rest := s.text[end:min(len(s.text), end+256)]
		if i := strings.IndexAny(rest, space+`"<>\@`); i >= 0 && rest[i] == '@' {
			end += i + 1
		}
	}
	at := strings.LastIndexByte(s.text[start:end], '@')
	if at < 0 {
		return 0
	}
	n := name{text: User}
	s.add(n, start, start+at)
	if colon := strings.IndexByte(s.text[start:start+at], ':'); colon >= 0 {
		s.add(n, start+colon+1, start+at)
	}
	return start + at
}

// User is the Name of the user and the password in a URL.
const User = "user"
