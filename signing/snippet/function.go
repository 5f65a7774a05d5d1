package snippet

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/signing/recipe"
)

// function returns the reusable function, and the arguments of its call. It
// does what signing does: it writes the plain fields, signs, and writes the rest.
func (p *printer) function() (function, arguments string) {
	p.declareValues()
	p.foldConditions()
	unsigned := never
	if p.optional(recipe.SecretValue) {
		unsigned = not(filled(p.value(recipe.SecretValue)))
	}
	// With no secret there is no time either.
	untimed := 0
	for i, f := range p.fields {
		if f.when != never && f.early() && !f.Holds(recipe.TimeValue) {
			untimed = i + 1
		}
	}
	for i, f := range p.fields {
		if i < untimed && f.Holds(recipe.TimeValue) {
			f.when = both(f.when, not(unsigned))
		} else if i == untimed {
			p.stopIf(unsigned)
		}
		p.writeEarly(f)
	}
	if untimed > 0 && untimed == len(p.fields) {
		p.stopIf(unsigned)
	}
	signature := p.signature()
	for _, f := range p.fields {
		if f.when != never && f.Holds(recipe.SignatureValue) {
			p.write(f)
		}
	}
	template, result := "function", ""
	if len(p.recipe.Fields) == 0 {
		template, result = "function.signature", p.converted(textKind, signature)
	}
	parameters, arguments := p.parameters()
	return p.fill(template, parameters, strings.TrimSpace(strings.Join(p.lines, "\n")), result, strings.Join(p.locals, " ")), arguments
}

func (p *printer) stopIf(unsigned *node) {
	if unsigned != never {
		p.prepare(unsigned)
		p.lines = append(p.lines, p.comment("With no secret the request goes unsigned."))
		p.run(branch(unsigned, call("return", ""), nil))
	}
}

// writeEarly computes the derived values of a field, and writes it unless it must wait for the signature.
func (p *printer) writeEarly(f *field) {
	for _, d := range p.recipe.Derived {
		if f.when != never && f.Holds(d.ID) && (p.derived[d.ID] == nil || p.sample(d.Value) != p.sample(model.Value(d.ID))) {
			p.derive(d)
			p.prepare(p.derived[d.ID])
		}
	}
	p.advance()
	if f.when != never && f.early() {
		p.write(f)
	}
}

// signature prints the steps.
func (p *printer) signature() *node {
	p.settled = true
	signature := p.foldSignature()
	p.checkText(model.Ref(recipe.SignatureStep), nil, false)
	p.paragraph()
	p.prepare(signature)
	p.paragraph()
	return signature
}

// foldSignature declares the steps, in the recipe's order.
func (p *printer) foldSignature() *node {
	needed := []string{recipe.SignatureStep}
	for _, step := range slices.Backward(p.recipe.Steps) {
		if slices.Contains(needed, step.ID) {
			needed = references(step.Value, needed)
		}
	}
	for _, step := range p.recipe.Steps {
		if slices.Contains(needed, step.ID) {
			p.step(step.ID)
		}
	}
	return orEmpty(p.step(recipe.SignatureStep))
}

func references(x *recipe.Expr, ids []string) []string {
	if x == nil {
		return ids
	}
	if x.Op == "step" {
		ids = append(ids, x.Param)
	}
	for _, arg := range x.Args {
		ids = references(arg, ids)
	}
	return ids
}

func (p *printer) parameters() (parameters, arguments string) {
	count := 0
	for _, v := range p.variables {
		if v.role == parameter && v.name != "" {
			count++
			parameters += p.fill("parameter", v.name, digits(count, 10, 1))
			argument := p.argument(v.id)
			if v.source != "" {
				argument = environment(v.source)
			}
			if p.verifies && argument.op == "env" { // a server lives on, and its function refuses what is empty
				argument.op = "env.optional"
			}
			arguments += p.fill("argument", p.expression(argument))
		}
	}
	return parameters, arguments
}

// foldConditions settles when each field is written. A condition is about the request
// as it came, so it gets a name unless it is tested before anything is written.
func (p *printer) foldConditions() {
	hasJSON := slices.ContainsFunc(p.fields, func(f *field) bool { return f.In == model.InJSON })
	var live []*field
	for i, f := range p.fields {
		switch {
		case f.When == nil:
		case hasJSON && f.inBody(): // the program is for one kind of body
			f.when = known(p.rehearse(0).applies[i])
		default:
			f.when = p.truth(f.When)
		}
		if f.when != never {
			live = append(live, f)
		}
	}
	for i, f := range live {
		others := i > 0 || slices.ContainsFunc(live[1:], func(f *field) bool { return f.when != always })
		if f.when != always && (others || f.Holds(recipe.SignatureValue)) {
			f.when = p.condition(f)
			p.prepare(f.when)
		}
	}
}

// condition names a field's condition, unless it or its opposite has a name already.
func (p *printer) condition(f *field) *node {
	if tested := f.when; tested.op == "variable" || len(tested.args) == 1 && tested.args[0].op == "variable" {
		return f.when
	}
	for _, v := range p.variables {
		switch {
		case v.value.kind != boolKind:
		case p.same(v.value, f.when):
			return v.reference()
		case p.same(v.value, not(f.when)) || p.same(not(v.value), f.when):
			return not(v.reference())
		}
	}
	id := "in " + string(f.In)
	if f.In == recipe.InHeader {
		id = "use " + f.Name
	}
	return p.declare(id, derived, f.when).reference()
}

func (p *printer) same(a, b *node) bool {
	return !p.exhausted() && a.op == b.op && a.kind == b.kind && a.text == b.text && a.variable == b.variable &&
		slices.EqualFunc(a.args, b.args, p.same)
}
