package shell

import (
	"slices"
	"strings"
)

// evaluate notes the runs of curl, and follows what the other commands set or print.
func (s *scanner) evaluate(commands []command, output *builder) {
	var pipe *Word
	for _, c := range commands {
		if c.stdin == nil {
			c.stdin = pipe
		}
		printed := s.run(c)
		if pipe = nil; c.piped {
			pipe = &printed
		} else if !c.stored && s.depth > 0 && s.afford(len(printed.Text)) {
			output.add(printed.Text)
			output.lose(printed.Lost)
		}
	}
}

func (s *scanner) run(c command) Word {
	first := slices.IndexFunc(c.words, func(w Word) bool { return assigned(w.Text) == "" })
	if first < 0 || among(c.words[first].Text, declarers) {
		for _, w := range c.words {
			if name := assigned(w.Text); name != "" {
				s.assign(name, w)
			}
		}
		return Word{}
	}
	for _, w := range c.words[:first] { // the items of an array were read as words of a command
		if _, value, _ := strings.Cut(w.Text, "="); strings.HasPrefix(value, "(") {
			delete(s.variables, assigned(w.Text))
		}
	}
	words := c.words[first:]
	switch program, args := words[0].Text, words[1:]; {
	case among(program, "read unset for"):
		for _, w := range args {
			delete(s.variables, w.Text)
		}
	case s.dialect == POSIX && program == "echo":
		return echo(args)
	case s.dialect == POSIX && program == "printf":
		return s.printf(args)
	case program == "cat" && c.stdin != nil && (len(args) == 0 || len(args) == 1 && args[0].Text == "-"):
		return *c.stdin
	case program == "cat" && len(args) == 1:
		return Word{Lost: LostFile(args[0].Text)}
	case isCurl(program) || among(program, wrappers+" docker kubectl xargs"):
		if i := slices.IndexFunc(words, func(w Word) bool { return isCurl(w.Text) }); i >= 0 {
			s.runs = append(s.runs, Run{words[i].Line, words[i+1:], c.stdin, s.repairs})
		}
	}
	return Word{Lost: lostOutput}
}

// assign follows A=x and A+=x. What is added to an unknown value, or to an array, is unknown.
func (s *scanner) assign(name string, w Word) {
	operator, value, _ := strings.Cut(w.Text[len(name):], "=")
	if operator == "+" {
		old, known := s.variables[name]
		if !known || old.Lost != "" || s.dialect != POSIX || strings.HasPrefix(value, "(") || !s.afford(len(old.Text)) {
			delete(s.variables, name)
			return
		}
		value = old.Text + value
	}
	w.Text = value
	s.variables[name] = w
}
