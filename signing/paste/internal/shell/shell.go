// Package shell finds the runs of curl in pasted text, and works out the
// arguments and the input that a shell would give each. It runs nothing.
package shell

import (
	"slices"
	"strings"
)

// Dialect is a shell's way of quoting.
type Dialect int

// The dialects. POSIX includes what bash and zsh add.
const (
	POSIX Dialect = iota
	Cmd
	PowerShell
)

const (
	maxDepth    = 32
	maxWords    = 100_000
	maxExpanded = 128 << 20 // bytes that variables and printf may produce
)

// Word is an argument, or the text of an input.
type Word struct {
	Text string
	Line int
	// Lost is a sentence on the first part of Text that the paste cannot tell, or "".
	Lost string
	// Quoted means that it starts with a single quote, as all that a browser writes does.
	Quoted bool
	// Characters is Text with each \xNN read as a character and not as a byte. It is
	// set only where that differs, and the word is spelled as a browser spells one.
	Characters string
}

// Run is one run of curl.
type Run struct {
	Line  int
	Args  []Word
	Stdin *Word // nil if nothing is piped or redirected into it
	// Repairs are sentences on where the text was not read as a shell would.
	Repairs []string
}

// Error says where and why text cannot be read.
type Error struct {
	Line    int
	Message string
}

type scanner struct {
	text    string
	pos     int
	dialect Dialect

	counted, lines int  // there are so many line feeds before text[counted]
	prompted       bool // the command came after a prompt, so its later lines may too
	variables      map[string]Word
	heredocs       []heredoc
	repairs        []string
	runs           []Run
	err            *Error

	depth, words, expanded int
}

// Read returns the runs of curl in text, in order.
func Read(text string) ([]Run, Dialect, *Error) {
	text, doubtful := lineFeeds(text)
	line, loose, _ := firstCurl(text)
	s := &scanner{text: text, dialect: dialectOf(line), variables: map[string]Word{}}
	for s.pos < len(s.text) {
		line := s.restOfLine()
		at := commandStart(line, loose)
		if at < 0 {
			s.skip(len(line) + 1)
			continue
		}
		s.prompted, s.repairs = trimBlanks(line[:at]) != "", nil
		if doubtful {
			s.repair("The line ends inside the command are read as LF. If CRLF was sent, write it as $'\\r\\n'.")
		}
		s.pos += at
		s.list(false)
	}
	return s.runs, s.dialect, s.err
}

// lineFeeds makes every line end an LF, unless lines are continued with a plain
// LF: a CR is then data. It is doubtful if all line ends may lie within quotes.
func lineFeeds(text string) (_ string, doubtful bool) {
	if !strings.Contains(text, "\r") || strings.Contains(text, " \\\n") {
		return text, false
	}
	end := "\r"
	if strings.Contains(text, "\n") {
		end = "\r\n"
	}
	before, _, found := strings.Cut(text, end)
	doubtful = found && strings.Count(before, "'")%2 == 1 && strings.HasPrefix(before, "curl") && !strings.HasSuffix(text, end) && !strings.Contains(before, "^")
	return strings.ReplaceAll(text, end, "\n"), doubtful
}

func (s *scanner) rest() string { return s.text[s.pos:] }

func (s *scanner) restOfLine() string {
	line, _, _ := strings.Cut(s.rest(), "\n")
	return line
}

func (s *scanner) more() bool { return s.pos < len(s.text) }

func (s *scanner) skip(n int) { s.pos = min(s.pos+n, len(s.text)) }

func (s *scanner) take(prefix string) bool {
	found := strings.HasPrefix(s.rest(), prefix)
	if found {
		s.pos += len(prefix)
	}
	return found
}

func (s *scanner) at(set string) bool { return s.more() && strings.IndexByte(set, s.text[s.pos]) >= 0 }

func (s *scanner) line() int {
	s.lines += strings.Count(s.text[s.counted:s.pos], "\n")
	s.counted = s.pos
	return s.lines + 1
}

// fail keeps the first error, and ends every loop by moving to the end.
func (s *scanner) fail(line int, message string) {
	if s.err == nil {
		s.err = &Error{line, message}
	}
	s.pos = len(s.text)
}

func (s *scanner) repair(message string) {
	if !slices.Contains(s.repairs, message) {
		s.repairs = append(s.repairs, message)
	}
}

// afford reports whether n more bytes may be made that the text does not spell out.
func (s *scanner) afford(n int) bool {
	if s.expanded += n; s.expanded > maxExpanded {
		s.fail(s.line(), "The command expands to more than the limit of 128 MiB.")
	}
	return s.err == nil
}

// builder is a Word in the making.
type builder struct {
	text []byte
	line int
	lost string
}

func (b *builder) add(text string) { b.text = append(b.text, text...) }

func (b *builder) lose(sentence string) {
	if b.lost == "" {
		b.lost = sentence
	}
}

func (b *builder) word() Word { return Word{Text: string(b.text), Line: b.line, Lost: b.lost} }
