package paste

import (
	"strconv"
	"strings"
	"unicode"
)

// fetchReader reads as much JavaScript as it takes to follow literals into a call of fetch.
type fetchReader struct{ script }

// space skips blanks and comments, and reports whether a line ended.
func (p *fetchReader) space() bool {
	from := p.rest
	for {
		p.rest = strings.TrimLeftFunc(p.rest, unicode.IsSpace)
		switch {
		case p.eat("//") || p.eat("#!"):
			p.line()
		case p.eat("/*"):
			p.until("*/")
			p.take(2)
		default:
			return strings.ContainsAny(from[:len(from)-len(p.rest)], "\r\n")
		}
	}
}

// next takes a token if it is the next one, and otherwise leaves even the blanks.
func (p *fetchReader) next(token string) bool {
	from := p.rest
	if p.space(); p.eat(token) {
		return true
	}
	p.rest = from
	return false
}

// step passes over one token or bracket of code, and notes its assignments and calls of fetch.
func (p *fetchReader) step() {
	p.space()
	switch name := p.word("$."); {
	case name == "const" || name == "let" || name == "var":
		p.declaration(name)
	case name != "":
		p.statement(name)
	case p.at("\"'`"):
		p.quoted()
	case p.at("([{"):
		p.bracket()
	case p.at("/") && p.opensPattern():
		for p.take(1); p.rest != "" && !p.at("/\n"); p.take(1) {
			p.eat(`\`)
		}
		p.take(1)
	default:
		p.take(1)
	}
}

func (p *fetchReader) opensPattern() bool {
	before := strings.TrimRight(p.text[:len(p.text)-len(p.rest)], " ")
	return before != "" && strings.Contains("(,=:!", before[len(before)-1:])
}

func (p *fetchReader) statement(path string) {
	from := p.rest
	name, member, _ := strings.Cut(path, ".")
	v := p.vars[name]
	switch {
	case fetchIsName(path) && p.next("("):
		p.call(from, p.list(")"))
	case p.next("==") || p.arrow(path):
	case member == "" && p.next("="):
		before := strings.TrimRight(p.text[:len(p.text)-len(from)-len(path)], " \t")
		after := func(s string) bool { return strings.HasSuffix(before, s) }
		conditional := after(")") || after("else") || p.depth > 0 && !after("const") && !after("let") && !after("var")
		if p.vars[name] = p.expression(); conditional {
			p.vars[name] = p.unknown(name)
		}
	case v == nil:
	case v.kind == scriptMap && !strings.Contains(member, ".") && p.next("="):
		p.put(v, name, p.value(scriptText, member), p.expression())
	case v.kind >= scriptPairs && member == "append" && p.next("("):
		if args := p.list(")"); len(args) == 2 {
			p.put(v, name, args[0].value, args[1].value)
		}
	case v.kind >= scriptList: // code that we do not follow may change it
		v.lose(name)
	case p.next("+=") || p.next("++") || p.next("-=") || p.next("--") || p.next("*=") || p.next("/=") || p.next("||=") || p.next("??="):
		p.vars[name] = p.unknown(name)
	}
}

// ended reports whether an expression ends here.
func (p *fetchReader) ended() bool {
	newLine := p.space()
	return p.rest == "" || p.at(",;)]}") || newLine && !p.at(".+-*/?:|&")
}

func (p *fetchReader) expression() *scriptValue {
	p.space()
	from := p.rest
	v := p.operand()
	if p.next("+") {
		second, sum := p.operand(), p.value(scriptText, "")
		if v.kind != scriptText && second.kind != scriptText {
			sum.lose("a sum")
		}
		b := []byte(p.textOf(v, sum) + p.textOf(second, sum))
		for p.next("+") {
			b = append(b, p.textOf(p.operand(), sum)...)
		}
		v, sum.text = sum, string(b)
	}
	if p.ended() {
		return v
	}
	if p.at("\"'`") {
		p.failAt(p.rest, "A comma is missing, or a quote inside a string is not escaped.")
	}
	for p.enter(); !p.ended(); {
		p.step()
	}
	p.leave()
	return p.unknown(from)
}

// operand reads a value with any members and calls after it, which make it unknown.
func (p *fetchReader) operand() *scriptValue {
	p.space()
	from := p.rest
	v := p.primary()
	for p.at("([") || p.next(".") {
		p.enter()
		p.step()
		p.leave()
		v = p.unknown(from)
	}
	return v
}

func (p *fetchReader) primary() *scriptValue {
	from := p.rest
	switch {
	case p.at("\"'`"):
		return p.quoted()
	case p.eat("["):
		v := p.value(scriptList, "")
		v.fields = p.list("]")
		return v
	case p.eat("{"):
		return p.object()
	case strings.HasPrefix(from, "“") || strings.HasPrefix(from, "‘"):
		p.failAt(from, "JavaScript needs straight quotes, and this one is curly.")
	}
	negative := p.eat("-")
	name := p.word("$.")
	for name == "await" || name == "new" {
		p.space()
		from = p.rest
		name = p.word("$.")
	}
	switch number, err := strconv.ParseFloat(name, 64); {
	case err == nil && name[0] <= '9' && (number == 0 || number >= 1e-6 && number < 1e21) && (name[0] != '0' || number < 1):
		if negative && number != 0 {
			number = -number
		}
		return p.value(scriptBare, strconv.FormatFloat(number, 'f', -1, 64))
	case negative:
	case name == "true" || name == "false":
		return p.value(scriptBare, name)
	case name == "null" || name == "undefined":
		return p.value(scriptNull, name)
	case name != "" && p.next("("):
		inside := p.rest
		args := p.list(")")
		if name != "function" && name != "async" || !p.function(p.since(inside)) {
			return p.builtin(from, name, args)
		}
	case p.arrow(name):
	case p.vars[name] != nil:
		return p.variable(name)
	}
	return p.unknown(from)
}

func (p *fetchReader) variable(name string) *scriptValue {
	if v := p.vars[name]; v != nil && v.kind != scriptUnknown {
		return v
	}
	return p.unknown(name)
}

// each reads items, parted by commas, up to a closing bracket.
func (p *fetchReader) each(end string, item func()) {
	from := p.rest
	for p.enter(); p.err == nil && !p.next(end); {
		item()
		if p.space(); p.rest == "" {
			p.failAt(from, "The closing "+end+" is missing.")
		} else if !p.eat(",") && !p.at(end) {
			p.failAt(p.rest, "A comma or "+end+" is missing.")
		}
	}
	p.leave()
}

func (p *fetchReader) list(end string) (items []scriptField) {
	p.each(end, func() { items = append(items, scriptField{value: p.expression()}) })
	return items
}

func (p *fetchReader) object() *scriptValue {
	v := p.value(scriptMap, "")
	p.each("}", func() {
		if p.next("...") {
			other := p.expression()
			v.lose(other.lost...)
			v.fields = append(v.fields, p.fields(other)...)
			return
		}
		name := ""
		if p.space(); p.at("\"'") {
			name = p.quoted().text
		} else if p.eat("[") {
			for _, key := range p.list("]") {
				name = p.textOf(key.value, v)
			}
		} else {
			name = p.word("$")
		}
		if p.next(":") {
			v.fields = append(v.fields, scriptField{name, p.expression()})
		} else if p.space(); p.at(",}") {
			v.fields = append(v.fields, scriptField{name, p.variable(name)})
		} else { // a method
			for v.lose("a method"); !p.ended(); {
				p.step()
			}
		}
	})
	return v
}

func (p *fetchReader) quoted() *scriptValue {
	from, quote, v := p.rest, p.take(1), p.value(scriptText, "")
	var b []byte
	for p.rest != "" && (quote == "`" || !p.at("\r\n")) {
		switch c := p.take(1); {
		case c == quote:
			v.text = string(b)
			return v
		case c == `\`:
			b = p.escape(b)
		case c == "\r": // a template reads every line end as LF
			p.eat("\n")
			b = append(b, '\n')
		case c == "$" && quote == "`" && p.eat("{"):
			for _, part := range p.list("}") {
				b = append(b, p.textOf(part.value, v)...)
			}
		default:
			b = append(b, c...)
		}
	}
	p.failAt(from, "A string is never closed.")
	return v
}

func (p *fetchReader) escape(b []byte) []byte {
	if p.eat("\r\n") || p.eat("\n") || p.eat("\r") || p.eat("\u2028") || p.eat("\u2029") {
		return b
	}
	from, c, digits := p.rest, p.take(1), ""
	switch i := strings.Index("bfnrtv0", c); {
	case c == "x":
		digits = p.take(2)
	case c == "u" && p.eat("{"):
		digits = p.until("}")
		p.take(1)
	case c == "u":
		digits = p.take(4)
	case c >= "1" && c <= "7" || c == "0" && p.at("01234567"): // octal, which modules forbid
	case i >= 0:
		return append(b, "\b\f\n\r\t\v\x00"[i])
	default:
		return append(b, c...)
	}
	n, err := strconv.ParseUint(digits, 16, 21)
	if err != nil || n > unicode.MaxRune {
		p.failAt(from, "A backslash starts an escape that cannot be read.")
	}
	return scriptAppend(b, rune(n))
}
