package shell

import (
	"strings"
	"unicode/utf8"
)

const unclosedQuote = "A quote that opens here is never closed. Was the command cut short?"

func (s *scanner) word() Word {
	b := &builder{line: s.line()}
	if s.dialect == Cmd {
		s.cmdWord(b)
		return b.word()
	}
	start := s.pos
	for s.more() && s.wordPart(b) {
	}
	if s.dialect == PowerShell && strings.Contains(string(b.text), `{\"`) {
		b.text = []byte(strings.ReplaceAll(string(b.text), `\"`, `"`))
		b.lose(`Each \" is read as a quote, as in Windows PowerShell. PowerShell 7.3 and later send the backslash too.`)
	}
	w, spelling := b.word(), s.text[start:s.pos]
	w.Quoted, w.Characters = hasPrefix(spelling, "'", "$'"), asCharacters(spelling)
	return w
}

// wordPart reads a character, a quotation or an expansion, and reports whether the word goes on.
func (s *scanner) wordPart(b *builder) bool {
	r, size := utf8.DecodeRuneInString(s.rest())
	posix := s.dialect == POSIX
	switch {
	case s.placeholder() > 0:
		b.lose("A placeholder in angle brackets stands where a value should be.")
		s.copy(b, s.placeholder())
	case s.take("<("):
		s.substitute(b)
	case s.bareAmpersand(b):
		s.repair("An & outside quotes is read as text, though a shell would end the command there.")
		s.copy(b, 1)
	case isBlank(r) || s.at("\n;&|<>)"):
		return false
	case posix && s.take("\\\n"):
		s.skipPrompt()
	case s.continuation():
		return false
	case posix && s.take("$'"):
		s.ansiQuoted(b)
	case s.take("'"):
		s.quoted(b, "'", false)
	case s.take(`"`), posix && s.take(`$"`):
		s.quoted(b, `"`, true)
	case r == '‘' || r == '’', r == '“' || r == '”' || r == '„':
		s.pos += size
		s.curlyQuoted(b, r > '’')
	case posix && s.take(`\`):
		s.copy(b, 1)
	case r == '`' && s.depth == 0 && trimBlanks(strings.TrimLeft(s.ahead(), "`.")) == "": // the end of inline code
		s.skip(len(s.ahead()))
	case posix && r == '$':
		start := len(b.text)
		s.dollar(b)
		if strings.ContainsAny(string(b.text[start:]), " \t\n") && assigned(string(b.text[:min(start, reach)])) == "" {
			s.repair("A value outside quotes is read as one word, though bash would split it at its spaces.")
		}
	default:
		s.expandable(b, "")
	}
	return true
}

// ahead returns the next few bytes of the line.
func (s *scanner) ahead() string {
	text, _, _ := strings.Cut(s.text[s.pos:min(s.pos+64, len(s.text))], "\n")
	return text
}

func (s *scanner) copy(b *builder, n int) {
	start := s.pos
	s.skip(n)
	b.add(s.text[start:s.pos])
}

// placeholder returns the length of one such as <your-key>, or 0.
func (s *scanner) placeholder() int {
	if !s.at("<") {
		return 0
	}
	name, _, closed := strings.Cut(s.ahead()[1:], ">")
	if !closed || leadingName(name) == "" || strings.HasSuffix(name, " ") || strings.HasSuffix(name, " 2") {
		return 0
	}
	return len(name) + 2
}

// bareAmpersand reports whether an & stands between the parameters of an unquoted query or form.
func (s *scanner) bareAmpersand(b *builder) bool {
	return s.at("&") && len(b.text) > 0 && s.pos+1 < len(s.text) && isNameByte(s.text[s.pos+1]) && !hasPrefix(s.rest(), "&curl ")
}

func (s *scanner) quoted(b *builder, quote string, expands bool) {
	line := s.line()
	for s.more() {
		switch {
		case s.take(quote):
			if s.dialect != PowerShell || !s.take(quote) {
				return
			}
			b.add(quote)
		case s.take("\n"):
			b.add("\n")
			s.skipPrompt()
		case expands:
			s.expandable(b, "$`\\\"")
		default:
			s.copy(b, 1)
		}
	}
	s.fail(line, unclosedQuote)
}

// curlyQuoted reads a quotation that a word processor has curled. The quotes
// within it were curled too, so only one at the end of a word closes it.
func (s *scanner) curlyQuoted(b *builder, double bool) {
	line, closers := s.line(), "‘’'"
	if double {
		closers = "“”\""
	}
	for s.more() {
		r, size := utf8.DecodeRuneInString(s.rest())
		next, _ := utf8.DecodeRuneInString(s.rest()[size:])
		straight := curlyRepair(r)
		switch {
		case strings.ContainsRune(closers, r) && (s.pos+size == len(s.text) || isBlank(next) || strings.ContainsRune("\n;|)\\", next)):
			s.pos += size
			return
		case double && r == '\\' && curlyRepair(next) == `"`:
			s.pos += size + utf8.RuneLen(next)
			b.add(`"`)
		case straight != "":
			s.pos += size
			b.add(straight)
			if r == '’' {
				b.lose("A curly apostrophe inside curly quotes is read as a straight one.")
			}
		case double:
			s.expandable(b, "$`\\\"")
		default:
			s.copy(b, size)
		}
	}
	s.fail(line, unclosedQuote)
}

func curlyRepair(r rune) string {
	switch r {
	case '‘', '’':
		return "'"
	case '“', '”', '„':
		return `"`
	case '\u00a0', '\u202f':
		return " "
	}
	return ""
}

func (s *scanner) ansiQuoted(b *builder) {
	line, start := s.line(), s.pos
	for s.more() && !s.at("'") {
		s.take(`\`)
		s.skip(1)
	}
	b.text, _ = unescape(b.text, s.text[start:s.pos], false)
	if !s.take("'") {
		s.fail(line, unclosedQuote)
	}
}

// expandable reads a byte, an escape or an expansion. A backslash escapes the bytes in escaped.
func (s *scanner) expandable(b *builder, escaped string) {
	switch {
	case !s.at("$`\\"):
		s.copy(b, 1)
	case s.at("$"):
		s.dollar(b)
	case s.dialect == PowerShell && s.take("`"):
		if s.at("nrt0") {
			b.text = append(b.text, "\n\r\t\x00"[strings.IndexByte("nrt0", s.text[s.pos])])
			s.pos++
		} else {
			s.copy(b, 1)
		}
	case s.dialect != POSIX:
		if hasPrefix(s.rest(), `\"`) && !hasPrefix(s.rest(), `\" `) {
			s.copy(b, 1)
		}
		s.copy(b, 1)
	case s.take("\\\n"):
		s.skipPrompt()
	case s.take(`\`):
		if !s.at(escaped) {
			b.add(`\`)
		}
		if !s.at("\n") {
			s.copy(b, 1)
		}
	default:
		b.lose(lostOutput)
		s.copy(b, strings.IndexByte(s.rest()[1:], '`')+2)
	}
}

func (s *scanner) dollar(b *builder) {
	start := s.pos
	s.pos++
	name := leadingName(s.rest())
	switch {
	case s.take("("):
		s.substitute(b)
		return
	case s.take("{"):
		end := strings.IndexByte(s.rest(), '}')
		if end < 0 {
			s.fail(s.line(), "A ${ is never closed.")
			return
		}
		name = s.rest()[:end]
		s.pos += end + 1
	case s.dialect == PowerShell && s.take("env:"):
		name = leadingName(s.rest())
		s.pos += len(name)
	case name != "":
		s.pos += len(name)
	case s.at("0123456789@*#?$!-"):
		s.pos++
	default:
		b.add("$")
		return
	}
	s.variable(b, name, s.text[start:s.pos])
}

// variable adds a variable's value or, if the paste does not set it, its spelling.
func (s *scanner) variable(b *builder, name, spelling string) {
	if value, ok := s.variables[name]; ok && value.Lost == "" {
		if s.afford(len(value.Text)) {
			b.add(value.Text)
		}
		return
	}
	// In the middle of a word, it may be the tail of a password.
	midWord := len(b.text) > 0 && isNameByte(b.text[len(b.text)-1])
	switch {
	case b.lost != "":
	case midWord || len(name) > 40 || leadingName(name) != name:
		b.lose("The value of a shell variable is not in the paste.")
	default:
		b.lose("The value of " + spelling + " is not in the paste.")
	}
	b.add(spelling)
}

// substitute reads the commands after "$(" and adds what they print, where that is known.
func (s *scanner) substitute(b *builder) {
	isFile := s.text[s.pos-2] == '<'
	if s.depth++; s.depth > maxDepth {
		s.fail(s.line(), "Commands are nested deeper than the limit of 32.")
	}
	outer := s.heredocs
	s.heredocs = nil
	arithmetic := s.at("(")
	output := s.list(true)
	s.heredocs = outer
	s.depth--
	if arithmetic {
		s.take(")")
	}
	if output.Lost != "" || output.Text == "" || isFile {
		b.lose(output.Lost)
		b.lose(lostOutput)
		b.add("$(...)")
		return
	}
	b.add(strings.TrimRight(output.Text, "\n"))
}
