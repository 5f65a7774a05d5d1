package shell

import "strings"

type command struct {
	words  []Word
	stdin  *Word
	piped  bool // its output goes to the next command
	stored bool // its output goes to a file
}

type heredoc struct {
	into              *Word
	end               string
	literal, trimTabs bool
}

const lostOutput = "The output of another command is not in the paste."

// list reads commands to the end of the line or, if nested, to a ")". It returns what they print.
func (s *scanner) list(nested bool) Word {
	var output builder
	var pending []command // they wait for the heredocs of their line
	for {
		c := s.command()
		if !s.take("||") && s.take("|") {
			c.piped = true
			s.skipBlanks()
			if s.take("\n") {
				s.skipPrompt()
			}
		}
		if len(c.words) > 0 {
			pending = append(pending, c)
		}
		if c.piped {
			continue
		}
		line := s.line()
		closed, ended := s.take(")"), !s.more()
		if !closed && s.take("\n") {
			ended = true
			s.readHeredocs()
		} else if !closed && s.at(";&(") {
			s.pos++
		}
		if ended || closed || len(s.heredocs) == 0 {
			s.evaluate(pending, &output)
			pending = nil
		}
		switch {
		case nested && closed, !nested && ended:
			return output.word()
		case nested && !s.more():
			s.fail(line, "A $( is never closed.")
			return Word{}
		}
	}
}

// command reads words and redirections up to an operator or the end of a line.
func (s *scanner) command() command {
	var c command
	curl := false
	for s.skipBlanks(); s.more(); s.skipBlanks() {
		if s.words++; s.words > maxWords && !s.at("\n") {
			s.fail(s.line(), "The commands have more words than the limit of 100,000.")
		}
		switch {
		case s.at("#") && s.dialect != Cmd:
			s.skip(len(s.restOfLine()))
		case s.at("\n") && curl && len(s.heredocs) == 0 && s.resume():
		case !s.more(), s.at("\n|&)"), s.at(";") && s.dialect != Cmd:
			return c
		case s.at("(") && len(c.words) == 0:
			s.pos++
		case s.redirection(&c):
		default:
			start := s.pos
			w := s.word()
			// What expands to nothing outside quotes is no word.
			if w.Text != "" || strings.ContainsAny(s.text[start:s.pos], `'"‘’“”`) {
				c.words = append(c.words, w)
				curl = curl || isCurl(w.Text)
			}
		}
	}
	return c
}

// resume moves on to the next line if that is plainly more of the same command.
func (s *scanner) resume() bool {
	next := strings.TrimLeft(s.rest(), " \t\r\n\u00a0")
	option := strings.TrimLeft(next, "-–—")
	dashes := len(next) - len(option)
	isOption := dashes > 0 && dashes <= len("—") && option != "" && isNameByte(option[0]) && option[0] > '9' && !hasPrefix(next, "---")
	isURL := hasPrefix(next, "'http", `"http`) || hasPrefix(next, "http://", "https://") && hasPrefix(s.rest(), "\n ", "\n\t")
	if !isOption && !isURL {
		return false
	}
	s.repair("A line lacks the mark that continues it. The next line is read as part of the command, though a shell would not do so.")
	s.pos = len(s.text) - len(next)
	return true
}

func (s *scanner) skipBlanks() {
	for {
		s.pos = len(s.text) - len(trimBlanks(s.rest()))
		if !s.continuation() {
			return
		}
	}
}

// continuation skips the mark that joins two lines, and forgives blanks or a comment after it.
func (s *scanner) continuation() bool {
	if !s.at("\\^`"[s.dialect:][:1]) {
		return false
	}
	rest := trimBlanks(s.rest()[1:])
	spaced := len(rest) < len(s.rest())-1
	switch {
	case spaced && hasPrefix(rest, "# "):
		_, rest, _ = strings.Cut(rest, "\n")
	case rest == "" || rest[0] == '\n':
		if rest = strings.TrimLeft(rest, "\n"); rest == "" && !s.at("`") {
			s.repair("The last line ends with the mark that continues it. Was the command cut short?")
		}
		if commandStart(rest[:min(len(rest), len("curl -"))], false) == 0 && s.pos+2 < len(s.text)-len(rest) {
			s.pos = len(s.text) - len(rest) - 1 // a stray mark, then a blank line and a new command
			return true
		}
	case spaced && s.pos > 0 && s.text[s.pos-1] == ' ' && hasPrefix(rest, "-", "http", "'", `"`): // the lines were joined into one
	default:
		return false
	}
	s.pos = len(s.text) - len(rest)
	if prompt, after := firstField(rest[:min(len(rest), reach)]); prompt != ">" || hasPrefix(after, "-", "'", `"`, "http", "$") {
		s.prompted = s.prompted || prompt == ">"
		s.skipPrompt()
	}
	return true
}

// skipPrompt skips the prompt with which a terminal asks for a command's next line.
func (s *scanner) skipPrompt() {
	if !s.prompted {
		return
	}
	for _, prompt := range [...]string{">>", ">", "quote>", "dquote>", "heredoc>", "pipe>", "More?", "∙"} {
		if hasPrefix(s.rest(), prompt+" ", prompt+"\n") {
			s.pos += len(prompt)
			s.take(" ")
			return
		}
	}
}

func (s *scanner) redirection(c *command) bool {
	ofErrors := hasPrefix(s.rest(), "2>")
	if ofErrors || hasPrefix(s.rest(), "1>", "0<") {
		s.pos++
	}
	if !s.at("<>") || s.placeholder() > 0 || hasPrefix(s.rest(), "<(") {
		return false
	}
	operator := s.rest()[:len(s.rest())-len(strings.TrimLeft(s.rest(), "<>&"))]
	s.pos += len(operator)
	trimTabs := operator == "<<" && s.take("-")
	s.skipBlanks()
	start := s.pos
	target := s.word()
	switch operator {
	case "<<<":
		target.Text += "\n"
		c.stdin = &target
	case "<<":
		c.stdin = &Word{Line: target.Line, Lost: "The text of the heredoc is not in the paste."}
		s.heredocs = append(s.heredocs, heredoc{c.stdin, target.Text, s.text[start:s.pos] != target.Text, trimTabs})
	case "<":
		c.stdin = &Word{Lost: LostFile(target.Text)}
	default:
		c.stored = c.stored || !ofErrors
	}
	return true
}

// LostFile says that a file is missing. It leaves out a name that may really be data.
func LostFile(name string) string {
	if len(name) > 80 || !strings.Contains(name, ".") || strings.ContainsAny(name, "\n\"={:") {
		return "A file that the command reads is not in the paste."
	}
	return "The file " + strings.ToValidUTF8(name, "?") + " is not in the paste."
}

func (s *scanner) readHeredocs() {
	heredocs := s.heredocs
	s.heredocs = nil
	for _, h := range heredocs {
		b := builder{line: h.into.Line}
		for s.heredocLine(h, &b) {
		}
		*h.into = b.word()
	}
}

// heredocLine reads one line, and reports whether another follows.
func (s *scanner) heredocLine(h heredoc, b *builder) bool {
	s.skipPrompt()
	for h.trimTabs && s.take("\t") {
	}
	line := s.restOfLine()
	switch {
	case !s.more():
		b.lose("The heredoc has no closing line, so its end may be missing.")
		return false
	case strings.TrimSpace(line) == h.end:
		if strings.TrimSuffix(line, "\r") != h.end {
			b.lose("The heredoc's closing line has spaces around it. Check the indentation of the text before it.")
		}
		s.skip(len(line) + 1)
		return false
	case h.literal:
		b.add(line)
		s.skip(len(line))
	default:
		for s.more() && !s.at("\n") {
			s.expandable(b, "$`\\")
		}
	}
	b.add("\n")
	s.skip(1)
	return true
}
