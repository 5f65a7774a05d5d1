package paste

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// psReader reads as much PowerShell as it takes to follow literals into a web request.
type psReader struct{ script }

// PowerShell takes curly quotes for straight ones.
const psSingle, psDouble = "'‘’‚‛", `"“”„`

// space skips blanks, comments, continued lines, and any of more.
func (p *psReader) space(more string) {
	for {
		from := p.rest
		switch {
		case p.at(" \t" + more):
			p.take(1)
		case p.eat("\u00a0"):
		case p.eat("<#"):
			p.until("#>")
			p.take(2)
		case p.at("#"):
			p.line()
		case p.eat("`"):
			if p.rest = strings.TrimLeft(p.rest, " \t"); !p.newLine() {
				p.rest = from
				return
			}
		default:
			return
		}
	}
}

func (p *psReader) newLine() bool { return p.eat("\r\n") || p.eat("\n") || p.eat("\r") }

func (p *psReader) ended() bool {
	p.space("")
	return p.rest == "" || p.at("\r\n;)}")
}

// quote takes one of the quotes, if it is next.
func (p *psReader) quote(quotes string) string {
	if r, n := utf8.DecodeRuneInString(p.rest); strings.ContainsRune(quotes, r) {
		return p.take(n)
	}
	return ""
}

// block reads statements up to end, and returns the value of a lone one.
func (p *psReader) block(end string) *scriptValue {
	from := p.rest
	var v *scriptValue
	if end == "}" {
		defer p.unhide(len(p.hidden))
	}
	for p.enter(); ; {
		if p.space("\r\n;"); p.rest == "" || p.at(")}") {
			break
		}
		if next := p.statement(); v == nil {
			v = next
		} else {
			v = p.unknown(from)
		}
	}
	if p.leave(); end == "" && p.rest != "" {
		p.failAt(p.rest, "A bracket closes nothing.")
	} else if end != "" && !p.eat(end) {
		p.failAt(from, "The closing "+end+" is missing.")
	}
	if v == nil {
		return p.unknown("")
	}
	return v
}

// pipeline reads a command or an expression to the end of its statement.
func (p *psReader) pipeline() *scriptValue {
	p.space("\r\n")
	from := p.rest
	var v *scriptValue
	if name := p.word("-"); psIsCommand(name) {
		p.command(from, nil)
		v = p.unknown(from)
	} else if strings.EqualFold(name, "New-Object") {
		v = p.newObject()
	} else if p.rest = from; name != "" && strings.Trim(name, "0123456789") != "" {
		p.take(len(name))
		p.declaration(strings.ToLower(name))
		v = p.unknown(from)
	} else {
		v = p.sum()
	}
	for !p.ended() {
		if !p.eat("|") {
			p.operand()
			v = p.unknown(from)
			continue
		}
		p.space("\r\n")
		if from = p.rest; psIsCommand(p.word("-")) {
			p.command(from, v)
		}
		v = p.unknown(from)
	}
	return v
}

func (p *psReader) sum() *scriptValue {
	v := p.operand()
	if p.space(""); !p.at("+") || v.kind != scriptText {
		return v
	}
	sum := p.value(scriptText, "")
	b := []byte(p.textOf(v, sum))
	for ; p.eat("+"); p.space("") {
		p.space("\r\n")
		b = append(b, p.textOf(p.operand(), sum)...)
	}
	sum.text = string(b)
	return sum
}

// operand reads a value with any members after it, which make it unknown.
func (p *psReader) operand() *scriptValue {
	from := p.rest
	v := p.primary()
	for p.at(".[") || p.eat("::") {
		if p.eat("[") {
			p.until("]")
			p.take(1)
		} else if p.word("."); p.eat("(") {
			p.block(")")
		}
		v = p.unknown(from)
	}
	return v
}

func (p *psReader) primary() *scriptValue {
	from := p.rest
	switch {
	case p.eat("@'"):
		return p.hereString(from, "'@")
	case p.eat(`@"`):
		return p.hereString(from, `"@`)
	case p.quote(psSingle) != "":
		return p.quoted(from, psSingle)
	case p.quote(psDouble) != "":
		return p.quoted(from, psDouble)
	case p.eat("@{"):
		return p.table()
	case p.eat("(") || p.eat("$(") || p.eat("@("):
		return p.block(")")
	case p.eat("{"):
		p.block("}")
		return p.unknown("")
	case p.eat("$"):
		return p.variable(p.name())
	case p.eat("["):
		return p.cast(from)
	}
	v := p.value(scriptBare, "")
	var b []byte
	for p.rest != "" && (len(p.rest) == len(from) || !p.at(" \t\r\n;(){}|,\"'") && !strings.HasPrefix(p.rest, "`\n") && !strings.HasPrefix(p.rest, "`\r")) {
		b = p.expand(b, v)
	}
	v.text = string(b)
	return v
}

// name takes the name of a variable, after its dollar sign.
func (p *psReader) name() string {
	if p.eat("{") {
		defer p.take(1)
		return p.until("}")
	}
	from := p.rest
	if p.word("?") != "" && p.eat(":") && p.word("") == "" {
		p.rest = from[len(from)-len(p.rest)-1:]
	}
	return from[:len(from)-len(p.rest)]
}

func (p *psReader) variable(name string) *scriptValue {
	if strings.EqualFold(name, "null") {
		return p.value(scriptNull, "")
	}
	if v := p.vars[strings.ToLower(name)]; v != nil && v.kind != scriptUnknown {
		return v
	}
	return p.unknown("$" + name)
}

// cast reads what starts with a type in brackets.
func (p *psReader) cast(from string) *scriptValue {
	defer p.leave()
	kind := strings.TrimPrefix(strings.ToLower(p.word(".")), "system.")
	switch {
	case !p.enter():
	case kind == "text.encoding" && p.eat("]::UTF8.GetBytes("):
		v := p.value(scriptBytes, "")
		v.text = p.textOf(p.block(")"), v)
		return v
	case kind == "char" && p.eat("]"):
		p.space("")
		if n, err := strconv.ParseUint(p.word(""), 0, 16); err == nil {
			return p.value(scriptText, string(scriptAppend(nil, rune(n))))
		}
	case (kind == "ordered" || kind == "string" || kind == "hashtable") && p.eat("]"):
		p.space("")
		v := p.operand()
		v.depth = min(v.depth, p.depth-1)
		return v
	default:
		p.word("[],.")
	}
	return p.unknown(from)
}

func (p *psReader) table() *scriptValue {
	from, v := p.rest, p.value(scriptMap, "")
	defer p.leave()
	for p.enter(); p.err == nil; {
		if p.space("\r\n;"); p.eat("}") {
			break
		}
		name := p.word("-.")
		if name == "" {
			name = p.textOf(p.primary(), v)
		}
		if p.space(""); p.rest == "" {
			p.failAt(from, "The closing } is missing.")
		} else if !p.eat("=") {
			p.failAt(p.rest, "An entry of the hash table has no = after its name.")
		}
		v.fields = append(v.fields, scriptField{name, p.pipeline()})
	}
	return v
}

func (p *psReader) quoted(from, quotes string) *scriptValue {
	v := p.value(scriptText, "")
	var b []byte
	for p.rest != "" {
		if p.quote(quotes) != "" {
			doubled := p.quote(quotes)
			if b = append(b, doubled...); doubled == "" {
				v.text = string(b)
				return v
			}
		} else if quotes == psSingle {
			b = append(b, p.take(1)...)
		} else {
			b = p.expand(b, v)
		}
	}
	p.failAt(from, "A string is never closed.")
	return v
}

func (p *psReader) hereString(from, end string) *scriptValue {
	v := p.value(scriptText, "")
	var b []byte
	p.rest = strings.TrimLeft(p.rest, " \t")
	for first := true; p.rest != ""; first = false {
		before := p.rest
		switch newLine := p.newLine(); {
		case newLine && p.eat(end):
			v.text = string(b)
			return v
		case first && !newLine:
			p.rest = ""
		case first:
		case newLine:
			b = append(b, before[:len(before)-len(p.rest)]...)
		case end == "'@":
			b = append(b, p.take(1)...)
		default:
			b = p.expand(b, v)
		}
	}
	p.failAt(from, "A here-string must start on a new line, and end with "+end+" at the start of one.")
	return v
}

// expand appends the next byte, escape, variable or subexpression of the string v.
func (p *psReader) expand(b []byte, v *scriptValue) []byte {
	from, c := p.rest, p.take(1)
	switch {
	case c == "$" && p.eat("("):
		return append(b, p.textOf(p.block(")"), v)...)
	case c == "$":
		if name := p.name(); name != "" {
			return append(b, p.textOf(p.variable(name), v)...)
		}
	case c == "`" && strings.HasPrefix(p.rest, "u{"):
		p.take(2)
		n, err := strconv.ParseUint(p.until("}"), 16, 21)
		if p.take(1); err != nil || n > unicode.MaxRune {
			p.failAt(from, "A backtick starts an escape that cannot be read.")
		}
		return scriptAppend(b, rune(n))
	case c == "`" && p.at("0abefnrtv"):
		return append(b, "\x00\a\b\x1b\f\n\r\t\v"[strings.Index("0abefnrtv", p.take(1))])
	case c == "`":
		c = p.take(1)
	}
	return append(b, c...)
}
