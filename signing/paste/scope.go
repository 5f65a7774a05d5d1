package paste

import (
	"slices"
	"strings"
)

// A parameter or an inner variable hides an outer one of the same name, whose
// literal must not be taken for its value.

// hide makes a name unknown until its scope ends.
func (s *script) hide(name string) {
	if s.spend(scriptOverhead) {
		s.hidden = append(s.hidden, scriptField{name, s.vars[name]})
		delete(s.vars, name)
	}
}

// unhide ends the scopes that were opened since n variables were hidden.
func (s *script) unhide(n int) {
	for _, outer := range slices.Backward(s.hidden[n:]) {
		s.vars[outer.name] = outer.value
	}
	s.hidden = s.hidden[:n]
}

// hideNames hides every name in a list of parameters or in a pattern.
func (p *fetchReader) hideNames(source string) {
	for names := (script{rest: source}); p.err == nil && names.rest != ""; names.take(1) {
		if name := names.word("$"); name != "" {
			p.hide(name)
		}
	}
}

// bracket passes over a bracket and, if it holds parameters, over their function.
func (p *fetchReader) bracket() {
	from, outer := p.rest, len(p.hidden)
	opening := p.take(1)
	for p.enter(); p.rest != "" && !p.at(")]}"); p.space() {
		p.step()
	}
	if p.leave(); p.take(1) == "" {
		p.failAt(from, "A bracket is never closed.")
	}
	before := strings.TrimRight(p.text[:len(p.text)-len(from)], " \t\r\n")
	keyword := before[len(strings.TrimRight(before, "abcdefghijklmnopqrstuvwxyz")):]
	if opening == "{" {
		p.unhide(outer)
	} else if opening == "(" && !slices.Contains([]string{"if", "for", "while", "switch"}, keyword) {
		p.function(p.since(from))
	}
}

// function passes over a function's body, if one is next.
func (p *fetchReader) function(parameters string) bool {
	if p.arrow(parameters) {
		return true
	}
	from := p.rest
	found := p.next("{")
	if found {
		p.rest = from
		p.functionBody(parameters)
	}
	return found
}

// arrow passes over "=>" and the body after it, if they are next.
func (p *fetchReader) arrow(parameters string) bool {
	found := p.next("=>")
	if found {
		p.functionBody(parameters)
	}
	return found
}

func (p *fetchReader) functionBody(parameters string) {
	defer p.unhide(len(p.hidden))
	defer p.leave()
	p.hideNames(parameters)
	p.space()
	block := p.at("{")
	for more := p.enter() && !p.ended(); more; {
		p.step()
		from := p.rest // the line's end is left for the caller to see
		more = !block && !p.ended()
		p.rest = from
	}
}

// declaration notes the names after const, let or var.
func (p *fetchReader) declaration(keyword string) {
	from := p.rest
	if p.space(); p.at("{[") {
		p.step()
		p.hideNames(p.since(from))
		return
	}
	name := p.word("$")
	if keyword != "var" {
		p.hide(name)
	} else if p.depth > 0 && p.vars[name] != nil { // it may be the outer variable itself
		delete(p.vars, name)
		p.hide(name)
	}
	p.rest = from
}

// declaration notes the variables that follow a keyword.
func (p *psReader) declaration(keyword string) {
	switch {
	case keyword == "function" || keyword == "filter":
		defer p.unhide(len(p.hidden))
		p.space("")
		p.word("-:.")
		p.parameters()
		if p.space("\r\n"); p.eat("{") {
			p.block("}")
		}
	case keyword == "param" && p.depth > 1: // a script's own parameters keep their defaults
		p.parameters()
		if !p.ended() { // the body may go on in the same line
			if p.enter() {
				p.statement()
			}
			p.leave()
		}
	case keyword == "foreach":
		head := psReader{script{rest: p.rest}}
		if head.space("("); head.eat("$") {
			delete(p.vars, strings.ToLower(head.name()))
		}
	}
}

// parameters reads a list in brackets, if one is next, and hides every variable in it.
func (p *psReader) parameters() {
	p.space("\r\n")
	from := p.rest
	if !p.eat("(") {
		return
	}
	p.block(")")
	for names := (psReader{script{rest: p.since(from)}}); p.err == nil && names.rest != ""; {
		if names.until("$"); names.eat("$") {
			p.hide(strings.ToLower(names.name()))
		}
	}
}
