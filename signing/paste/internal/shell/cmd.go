package shell

import (
	"strings"
	"unicode/utf8"
)

// cmdWord reads an argument through both its layers: cmd takes the carets, and
// curl's C runtime the quotes and backslashes. Each has its own idea of what is quoted.
func (s *scanner) cmdWord(b *builder) {
	if s.take(`^"`) {
		s.browserQuoted(b)
		return
	}
	cmdQuoted, quoted := false, false
	for s.more() {
		r, size := utf8.DecodeRuneInString(s.rest())
		switch {
		case !quoted && s.bareAmpersand(b):
			s.repair("An & outside quotes is read as text, though cmd would end the command there.")
			s.copy(b, 1)
		case !quoted && s.placeholder() > 0, !quoted && len(b.text) == 0 && (r == '“' || r == '‘'):
			s.wordPart(b)
		case !quoted && r == '\'' && len(b.text) == 0:
			s.repair("Single quotes are read as quotes, though cmd would send them.")
			s.wordPart(b)
		case !quoted && (isBlank(r) || s.at("\n&|<>")):
			return
		case r == '\n':
			s.fail(b.line, unclosedQuote)
		case !quoted && hasPrefix(s.rest(), "^\n\n"):
			s.pos += 3
			b.add("\n")
		case !quoted && s.continuation():
			if !s.at(`"`) {
				return
			}
		case !cmdQuoted && s.take("^"):
			if !s.take("\n") && !s.at(`"\`) {
				s.copy(b, 1)
			}
		case r == '\\':
			cmdQuoted = s.backslashes(b) != cmdQuoted
		case quoted && s.take(`""`):
			b.add(`"`)
		case s.take(`"`):
			cmdQuoted, quoted = !cmdQuoted, !quoted
		case r == '%':
			s.percent(b)
		default:
			s.copy(b, size)
		}
	}
	if quoted {
		s.fail(b.line, unclosedQuote)
	}
}

// backslashes reads a run of them, which is halved before a quote. It reports whether it took the quote too.
func (s *scanner) backslashes(b *builder) bool {
	after := strings.TrimLeft(s.rest(), `\`)
	n := len(s.rest()) - len(after)
	if !hasPrefix(after, `"`) {
		s.copy(b, n)
		return false
	}
	s.copy(b, n/2)
	s.pos += n - n/2
	s.copy(b, n%2)
	return n%2 == 1
}

func (s *scanner) percent(b *builder) {
	name := leadingName(s.rest()[1:])
	_, known := s.variables[name]
	// In %C3%A9 or %E2x%20, the name is really a percent escape.
	escape := len(name) >= 2 && digit(name[0]) < 16 && digit(name[1]) < 16 && (len(name) == 2 || name[1] <= '9')
	if name == "" || escape && !known || !hasPrefix(s.rest()[1+len(name):], "%") {
		s.copy(b, 1)
		return
	}
	s.pos += len(name) + 2
	s.variable(b, name, "%"+name+"%")
}

// browserQuoted reads a browser's ^"…^", in which every backslash is doubled.
func (s *scanner) browserQuoted(b *builder) {
	for s.more() {
		switch {
		case s.take(`^\^"`), s.take(`\^"`), s.take(`\"`):
			b.add(`"`)
		case s.take(`^\^\`), s.take(`\\`):
			b.add(`\`)
		case s.take(`^"`):
			return
		case s.take("^\n\n"):
			b.add("\n")
		case s.take("^\n"):
			b.add("\n")
			b.lose("A blank line is missing after a ^. It is read as a line feed.")
		case s.take("^ "):
			b.add(" ")
			b.lose("The browser's copy for cmd has put a space in place of a character outside ASCII. Use its copy for bash.")
		default:
			s.take("^")
			s.copy(b, 1)
		}
	}
	s.fail(b.line, unclosedQuote)
}
