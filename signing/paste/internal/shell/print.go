package shell

import (
	"cmp"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// echo prints as bash's does.
func echo(args []Word) Word {
	end, escapes := "\n", false
	for len(args) > 0 && len(args[0].Text) > 1 && strings.TrimRight(args[0].Text, "neE") == "-" {
		if strings.Contains(args[0].Text, "n") {
			end = ""
		}
		escapes = escapes || strings.Contains(args[0].Text, "e")
		args = args[1:]
	}
	var b builder
	for i, arg := range args {
		if i > 0 {
			b.add(" ")
		}
		b.lose(arg.Lost)
		if !escapes {
			b.add(arg.Text)
			if strings.Contains(arg.Text, `\n`) || strings.Contains(arg.Text, `\\`) {
				b.lose("The backslashes given to echo are kept, as in bash. In sh and zsh they are escapes.")
			}
			continue
		}
		var stopped bool
		if b.text, stopped = unescape(b.text, arg.Text, true); stopped {
			return b.word()
		}
	}
	b.add(end)
	return b.word()
}

// printf knows %s, %b and %%.
func (s *scanner) printf(args []Word) Word {
	if len(args) > 0 && args[0].Text == "--" {
		args = args[1:]
	}
	if len(args) == 0 || hasPrefix(args[0].Text, "-") {
		return Word{Lost: lostOutput}
	}
	format, args := args[0], args[1:]
	b := builder{lost: format.Lost}
	for s.afford(len(format.Text)) {
		before := len(args)
		for rest := format.Text; rest != ""; {
			literal, verb, found := strings.Cut(rest, "%")
			b.text, _ = unescape(b.text, literal, false)
			rest = verb[min(1, len(verb)):]
			switch {
			case !found:
			case hasPrefix(verb, "%"):
				b.add("%")
			case !hasPrefix(verb, "s", "b"):
				return Word{Lost: cmp.Or(b.lost, lostOutput)}
			case len(args) > 0:
				if verb[0] == 'b' {
					b.text, _ = unescape(b.text, args[0].Text, true)
				} else {
					b.add(args[0].Text)
				}
				b.lose(args[0].Lost)
				args = args[1:]
			}
		}
		if len(args) == 0 || len(args) == before {
			break
		}
	}
	return b.word()
}

// unescape appends text with its backslash escapes decoded, as in $'…' or else
// as by echo -e, for which octal starts with a 0 and \c stops the output.
func unescape(to []byte, text string, asEcho bool) (_ []byte, stopped bool) {
	for {
		literal, rest, found := strings.Cut(text, `\`)
		to = append(to, literal...)
		if rest == "" {
			if found {
				to = append(to, '\\')
			}
			return to, false
		}
		c, n := rest[0], 0
		text = rest[1:]
		switch simple := strings.IndexByte(`abeEfnrtv\'"?`, c); {
		case simple >= 0 && (!asEcho || simple < 10):
			to = append(to, "\a\b\x1b\x1b\f\n\r\t\v\\'\"?"[simple])
		case c == 'c' && asEcho:
			return to, true
		case c == 'c' && text != "":
			to, text = append(to, text[0]&31), text[1:]
		case c == '0' && asEcho:
			n, text = number(text, 8, 3)
			to = append(to, byte(n))
		case digit(c) < 8 && !asEcho:
			n, text = number(rest, 8, 3)
			to = append(to, byte(n))
		case text == "" || digit(text[0]) > 15 || c != 'x' && c|0x20 != 'u':
			to = append(to, '\\', c)
		case c == 'x':
			n, text = number(text, 16, 2)
			to = append(to, byte(n))
		case c == 'U':
			n, text = number(text, 16, 8)
			to = utf8.AppendRune(to, rune(n))
		default:
			n, text = number(text, 16, 4)
			// A browser writes a character past U+FFFF as two escapes.
			if hasPrefix(text, `\u`) {
				low, after := number(text[2:], 16, 4)
				if r := utf16.DecodeRune(rune(n), rune(low)); r != utf8.RuneError {
					n, text = int(r), after
				}
			}
			to = utf8.AppendRune(to, rune(n))
		}
	}
}

func number(text string, base, mostDigits int) (n int, rest string) {
	for ; mostDigits > 0 && text != "" && digit(text[0]) < base; mostDigits-- {
		n, text = n*base+digit(text[0]), text[1:]
	}
	return n, text
}

// digit returns the value of a hexadecimal digit, or 16.
func digit(c byte) int {
	switch {
	case '0' <= c && c <= '9':
		return int(c - '0')
	case 'a' <= c|0x20 && c|0x20 <= 'f':
		return int(c|0x20-'a') + 10
	}
	return 16
}
