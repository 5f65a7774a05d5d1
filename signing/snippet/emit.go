package snippet

import "strings"

// longestList is the width past which some languages give each item a line.
const longestList = 80

// expression returns the code for a node. What needs statements, as a choice
// does in Go and Bash, is printed first under a name of its own.
func (p *printer) expression(n *node) string {
	if p.exhausted() {
		return ""
	}
	switch n.op {
	case "text":
		if !readable(n.text) {
			return p.fill("to.text", p.binary(n.text))
		}
		return p.literal(n.text)
	case "code":
		return n.text
	case "variable":
		return p.fill("variable."+string(n.kind), n.variable.name)
	case "as":
		return p.converted(n.kind, n.args[0])
	case "lossy":
		if !p.has(n.op) {
			return p.converted(textKind, n.args[0])
		}
	case "choose":
		if n.kind == pairsKind {
			return p.hoist(p.defining+" source", n)
		}
		return p.hoist("part", n)
	case "loop":
		return p.hoist(p.defining+" pairs", n)
	case "sort-by":
		return p.sortBy(n)
	case "joined":
		name := p.identifier(p.defining + " pieces")
		p.fillList(name, "texts", n)
		return p.fill(n.op, name, p.expression(n.args[loopValue]))
	case "not":
		if opposite := "not." + n.args[0].op; p.has(opposite) {
			n = &node{op: opposite, kind: boolKind, args: n.args[0].args}
		}
	}
	var args []string
	for _, arg := range n.args {
		if n.op == "concat" {
			arg = as(n.kind, arg)
		}
		code := p.expression(arg)
		if n.op == "and" && arg.op != "or" || n.op == "or" && arg.op != "and" {
			code = strings.TrimPrefix(code, "~") // any other condition binds tighter
		}
		args = append(args, code)
	}
	switch n.op {
	case "concat":
		return p.concatenation(n, args)
	case "hash", "hmac":
		hash := args[len(args)-3]
		p.used = append(p.used, hash+".") // Go imports each hash
		return p.fill(n.op+"."+hash, args...)
	}
	if long := n.op + ".long"; p.has(long) && len(strings.Join(args, ", ")) > longestList {
		return p.fill(long, args...)
	}
	return p.fill(n.op, args...)
}

// hoist prints a value under a new name, and returns the code that reads it.
func (p *printer) hoist(id string, n *node) string {
	if n.op == "variable" {
		return p.expression(n)
	}
	name := p.identifier(id)
	p.define(name, n)
	return p.fill("variable."+string(n.kind), name)
}

func (p *printer) converted(wanted kind, n *node) string {
	switch {
	case n.kind == wanted:
		return p.expression(n)
	case n.op == "text" && (!readable(n.text) || len(n.text) > longestLiteral):
		return p.binary(n.text)
	case n.op == "text" && p.has("ascii-bytes") && ascii(n.text):
		return p.fill("ascii-bytes", p.literal(n.text))
	}
	return p.fill("to."+string(wanted), p.expression(n))
}

// concatenation interpolates where the language can and each part is a name or harmless text.
func (p *printer) concatenation(n *node, codes []string) string {
	simple := n.kind == textKind && p.has("interpolate")
	for _, part := range n.args {
		simple = simple && (part.op == "variable" || part.op == "method" || part.op == "url" || strings.HasPrefix(part.op, "pair-") ||
			part.op == "text" && strings.Trim(part.text, alphanumerics+" :=,;._-/&|\n") == "" && (!p.has("streams") || !strings.Contains(part.text, "\n")))
	}
	if !simple {
		return p.fill("concat."+string(n.kind), codes...)
	}
	inside := ""
	for i, part := range n.args {
		if part.op == "text" {
			inside += strings.ReplaceAll(part.text, "\n", p.text["escaped"][:1]+"n")
		} else {
			inside += p.fill(hole(n.args[i:]), codes[i], strings.Trim(codes[i], `"$`))
		}
	}
	return p.fill("interpolate", inside)
}

// hole returns the template that interpolates the first of some parts.
func hole(parts []*node) string {
	switch {
	case parts[0].op != "variable":
		return "hole"
	case len(parts) > 1 && strings.IndexAny(parts[1].text, alphanumerics+"_:") == 0: // it would lengthen the name
		return "hole.delimited"
	}
	return "hole.name"
}

func (p *printer) statement(template string, args ...string) {
	if line := p.fill(template, args...); line != "" {
		p.lines = append(p.lines, line)
	}
}

func (p *printer) paragraph() {
	if n := len(p.lines); n > 0 && p.lines[n-1] != "" {
		p.lines = append(p.lines, "")
	}
}

// define prints a new variable.
func (p *printer) define(name string, value *node) {
	suffix := "." + string(value.kind)
	if value.kind != bytesKind {
		p.locals = append(p.locals, name)
	}
	switch last := len(value.args) - 1; {
	case value.op == "loop":
		p.fillList(name, "pairs", value)
	case value.op == "choose":
		p.statement("declare"+suffix, name)
		p.run(p.setEither(name, value.kind, value))
	case value.op == "concat" && value.kind == textKind && value.args[last].op == "choose" && value.args[last].args[2] == empty:
		tail := value.args[last]
		p.statement("let.changing", name, p.expression(p.outermost(concat(value.args[:last]...))))
		p.run(branch(tail.args[0], assign("append", name, p.outermost(tail.args[1])), nil))
	default:
		p.statement("let"+suffix, name, p.expression(p.outermost(value)))
	}
}

// setEither sets a variable that has been declared, with a branch for each choice.
func (p *printer) setEither(name string, wanted kind, value *node) *node {
	if value.op == "choose" {
		return branch(value.args[0], p.setEither(name, wanted, value.args[1]), p.setEither(name, wanted, value.args[2]))
	}
	if wanted == textKind {
		value = p.outermost(value)
	}
	return assign("set."+string(wanted), name, as(wanted, value))
}

// outermost gives a statement's own concatenation another form, where the
// language has one: gofmt spaces an operator by its depth.
func (p *printer) outermost(n *node) *node { return p.inForm("concat.outermost", n) }

func (p *printer) inForm(template string, n *node) *node {
	if n.op == "concat" && n.kind == textKind && p.has(template) {
		return call(template, textKind, n.args...)
	}
	return n
}

func assign(template, name string, value *node) *node { return call(template, "", code(name), value) }

// branch is a statement that runs one of two others. The second may be nil.
func branch(condition, then, otherwise *node) *node {
	switch {
	case condition == always:
		return then
	case otherwise == nil:
		return call("if", "", condition, then)
	}
	return call("if.else", "", condition, then, otherwise)
}

// run prints a statement.
func (p *printer) run(n *node) {
	switch n.op {
	case "both":
		p.run(n.args[0])
		p.run(n.args[1])
	case "if", "if.else":
		args := []string{p.expression(n.args[0])}
		for _, inner := range n.args[1:] {
			args = append(args, p.block(inner))
		}
		p.statement(n.op, args...)
	default:
		line := p.expression(n)
		p.lines = append(p.lines, line)
	}
}

// block returns the code of a statement within another.
func (p *printer) block(n *node) string { return p.captured(func() { p.run(n) }) }

// captured returns the code of the statements that a function prints.
func (p *printer) captured(print func()) string {
	outer := p.lines
	p.lines = nil
	print()
	inner := p.lines
	p.lines = outer
	return strings.Join(inner, "\n")
}
