package credential

import "strings"

// This file reads values that have a clear end: those of JSON, XML and multipart bodies.
// It starts in the middle of text that may be cut or broken, where a strict reader would stop.

// closingQuote returns the end of the string that opens at an offset, or else of the text.
func (s *scanner) closingQuote(open int) int {
	for at := open + 1; at < len(s.text); at++ {
		switch s.text[at] {
		case s.text[open]:
			return at
		case '\\':
			at++
		}
	}
	return len(s.text)
}

// json notes a string, or each string and number in an object or an array, which so keeps its shape.
func (s *scanner) json(n name, at int) int {
	if n.hint == ambiguous && s.is(at, "{[") {
		return 0 // the names inside decide
	}
	for depth := 0; at < len(s.text); {
		switch {
		case s.is(at, `"'`):
			end := s.closingQuote(at)
			if !n.quoted && strings.Trim(s.text[at+1:end], ",[]{}"+space) == "" {
				return 0 // the name ended a string, and this is what lies between two
			}
			if depth == 0 || !s.is(s.skip(end+1, space+"+"), ":") {
				s.add(n, at+1, end)
			}
			at = end + 1
		case s.is(at, "{["):
			depth, at = depth+1, at+1
		case s.is(at, "}]"):
			depth, at = depth-1, at+1
		case s.is(at, ",:+"+space):
			at++
		default:
			at = s.literal(n, at)
		}
		if depth == 0 {
			break
		}
	}
	return at
}

// literal notes a number, or another value that lacks its quote marks.
func (s *scanner) literal(n name, start int) int {
	end := s.until(start, `,:}]"`+space)
	if value := s.text[start:end]; among(value, []string{"true", "false", "null"}) || strings.HasPrefix(value, `\`) || s.is(end, ":") {
		return end
	}
	count := len(s.spans)
	if s.add(n, start, end); len(s.spans) > count && n.quoted && s.is(start, "-0123456789") {
		s.spans[count].Quote = s.original[s.origin(n.end):s.origin(n.end+1)]
	}
	return end
}

// pair reads the value that starts at an offset in ["name", "value"]. It must look
// random, as two names in a list look the same.
func (s *scanner) pair(n name, at int) int {
	before := strings.TrimRight(s.text[max(0, n.start-longestName):max(0, n.start-1)], space)
	if !s.is(at, `"'`) || !strings.HasSuffix(before, "[") || s.hintOf(n.text) != telling {
		return 0
	}
	if end := s.closingQuote(at); s.is(s.skip(end+1, space), "]") {
		n.hint = ambiguous
		s.add(n, at+1, end)
	}
	return 0
}

// namedByValue reads a secret whose name is itself a value, which starts at an offset:
// {"name":"password","value":…}, <field name="password">… or a part of a multipart body.
func (s *scanner) namedByValue(at int) int {
	start := s.skip(at, `"'`)
	end := start
	for end < len(s.text) && end <= start+longestName && !s.is(end, "\"';\r\n") {
		end++
	}
	n := name{text: s.text[start:end], start: start, end: end, quoted: s.is(end, `"'`)}
	if n.hint = s.hintOf(n.text); n.hint == none {
		return 0
	}
	before := strings.ToLower(s.text[max(0, at-longestName):at])
	if strings.Contains(before[strings.LastIndexByte(before, '\n')+1:], "form-data") {
		return s.part(n)
	}
	if !n.quoted || s.settled[s.origin(n.start)] {
		return 0
	}
	next := s.skip(end+1, `,"'+`+space)
	if s.has(next, ">") {
		return s.content(n, next+1)
	}
	if word := s.text[next:min(len(s.text), next+len("value"))]; strings.EqualFold(word, "value") {
		if sign := s.skip(next+len(word), `"'`+space); s.is(sign, ":=") {
			return s.value(n, sign)
		}
	}
	return 0
}

// part notes the content of a part of a multipart body. It takes either line
// end, as a text box turns CRLF into LF.
func (s *scanner) part(n name) int {
	newline := "\n"
	if s.is(s.until(n.end, "\r\n"), "\r") {
		newline = "\r\n"
	}
	head, content, found := strings.Cut(s.text[n.end:], newline+newline)
	if !found {
		return len(s.text)
	}
	delimiter := "--"
	if first, _, _ := strings.Cut(strings.TrimLeft(s.text, space), newline); strings.HasPrefix(first, delimiter) {
		delimiter = first
	}
	content, _, _ = strings.Cut(content, newline+delimiter)
	start := n.end + len(head) + 2*len(newline)
	s.add(n, start, start+len(content))
	return start + len(content)
}

// opensTag reports whether a word is an element's name, with or without a namespace.
func (s *scanner) opensTag(n name) bool {
	at := n.start - 1
	if s.is(at, ":") {
		for at--; at >= 0 && inName(s.text[at]); at-- {
		}
	}
	return s.is(at, "<") && s.is(n.end, ">/"+space)
}

// element notes the attributes and all the content of an element with a telling name.
func (s *scanner) element(n name) int {
	if n.hint = s.hintOf(n.text); n.hint == none || s.settled[s.origin(n.start)] {
		return 0
	}
	end := s.attributes(n, n.end)
	if s.has(end-2, "/>") || end > s.lastClose && !s.is(s.skip(0, space), "<") { // the second is a placeholder such as <token>
		return end
	}
	if s.settled[s.origin(n.start)] = true; n.hint == ambiguous && s.is(s.skip(end, space), "<") {
		return end // the names inside decide
	}
	return s.content(n, end)
}

// attributes notes the values in the rest of a tag, and returns the tag's end.
func (s *scanner) attributes(n name, at int) int {
	for {
		from := at
		if at = s.until(at, `>"'`); !s.is(at, `"'`) {
			return min(at+1, len(s.text))
		}
		end := s.until(at+1, s.text[at:at+1])
		if attribute := strings.ToLower(s.text[from:at]); !strings.Contains(attribute, "xmlns") && !strings.Contains(attribute, "type") {
			s.add(n, at+1, end)
		}
		at = min(end+1, len(s.text))
	}
}

// content notes each run of text up to the tag that closes an element.
func (s *scanner) content(n name, at int) int {
	const cdata = "<![CDATA["
	for depth := 1; depth > 0 && at < len(s.text); {
		switch {
		case s.has(at, cdata) || s.has(at, "<![cdata["): // a scheme may lower what it signs
			text, _, _ := strings.Cut(s.text[at+len(cdata):], "]]>")
			s.add(n, at+len(cdata), at+len(cdata)+len(text))
			at += len(cdata) + len(text) + len("]]>")
		case s.has(at, "</"):
			depth, at = depth-1, s.until(at, ">")+1
		case s.has(at, "<"):
			opens := !s.is(at+1, "!?")
			if at = s.attributes(n, at); opens && !s.has(at-2, "/>") {
				depth++
			}
		default:
			end := s.until(at, "<")
			start := s.skip(at, space)
			s.add(n, start, start+len(strings.TrimRight(s.text[start:end], space)))
			at = end
		}
	}
	return at
}
