package snippet

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/signing/recipe"
)

// variable is a named value of the signing function. Only those that are used are printed.
type variable struct {
	id             string
	role           role
	note           string
	expr           *recipe.Expr // of a step or a let
	value, present *node
	wanted         bool
	name           string   // once it is printed
	choices        []string // of one that is open
	source         string   // the environment variable of a parameter that is no input
}

type role int

const (
	parameter    role = iota
	clockOrNonce      // or any other value that a verifier reads from the request
	openChoice
	recipeStep
	recipeLet
	derived // by the printer
)

func (v *variable) reference() *node {
	if v.value.op == "text" || v.value == always || v.value == never || v.value.op == "variable" && v.role != recipeStep {
		return v.value
	}
	return &node{op: "variable", kind: v.value.kind, variable: v, emptyUnless: v.value.emptyUnless}
}

func (p *printer) find(id string, role role) *variable {
	for _, v := range p.variables {
		if v.id == id && v.role == role {
			return v
		}
	}
	return nil
}

func (p *printer) declare(id string, role role, value *node) *variable {
	v := &variable{id: id, role: role, value: value, present: always}
	p.variables = append(p.variables, v)
	return v
}

// value returns an input, a derived value, the time or the nonce. A choice is made now, not by the program.
func (p *printer) value(id string) *node {
	for _, role := range []role{clockOrNonce, openChoice, parameter} {
		if v := p.find(id, role); v != nil {
			return v.reference()
		}
	}
	d, isDerived := p.recipe.DerivedValue(id)
	switch {
	case id == recipe.SignatureValue && p.verifies:
		p.fail("it has a check that looks at the signature")
		return empty
	case id == recipe.SignatureValue && p.settled:
		return orEmpty(p.step(recipe.SignatureStep))
	case !isDerived:
		return text(p.values[id])
	case p.derived[id] != nil:
	case p.verifies, p.sample(d.Value) == p.sample(model.Value(id)) && !p.recipe.Placed(id):
		p.derive(d)
	default: // it is the one that the request came with
		value, _ := p.frozen(model.Value(id), strings.Join(model.Words(id), " "))
		return value
	}
	return p.derived[id]
}

// derive declares a derived value, from the request as it stands so far.
func (p *printer) derive(d recipe.Step) {
	p.derived[d.ID] = p.declare(d.ID, derived, toText(p.plain(d.Value))).reference()
	p.checkText(d.Value, nil, true)
}

// let names a value, unless it is one for each pair.
func (p *printer) let(x *recipe.Expr) (value, present *node) {
	if perPair(x) {
		return p.fold(x.Args[0])
	}
	v := p.find(x.Param, recipeLet)
	if v == nil || !model.Equal(v.expr, x) {
		if value, present = p.fold(x.Args[0]); value.op == "text" && value.text == "true" {
			value, present = present, nil // a condition
		}
		v = p.declare(x.Param, recipeLet, value)
		v.expr, v.present = x, present
	}
	if v.present == nil {
		return text("true"), v.reference()
	}
	return v.reference(), v.present
}

func (p *printer) step(id string) (value, present *node) {
	v := p.find(id, recipeStep)
	if v == nil {
		step, ok := p.recipe.Step(id)
		if !ok {
			return p.unknown("step " + id), never
		}
		// A step that refers to itself finds it absent.
		unfinished := p.declare(id, recipeStep, empty)
		unfinished.present = never
		value, present := p.fold(step.Value)
		unfinished.role = derived
		v = p.declare(id, recipeStep, value)
		v.note, v.expr, v.present = step.Note, model.Ref(id), present
	}
	return v.reference(), v.present
}

// urlPart names a part of the URL, unless the URL may still change.
func (p *printer) urlPart(id string, value *node) *node {
	if !p.settled {
		return value
	}
	if _, taken := p.recipe.Step(id); taken {
		id = "raw " + id
	}
	return p.named(" "+id, func() *node { return value })
}

// named returns one of the printer's own variables, which it declares the first time.
func (p *printer) named(id string, value func() *node) *node {
	v := p.find(id, derived)
	if v == nil {
		v = p.declare(id, derived, value())
	}
	return v.reference()
}

// declareValues declares the inputs, the time and the nonce.
func (p *printer) declareValues() {
	r := p.recipe
	for _, input := range r.Inputs {
		if input.Choices == nil && (input.ID != recipe.NonceValue || r.Nonce == nil) {
			p.declare(input.ID, parameter, code(""))
		}
	}
	if r.Clock != nil {
		p.declareTime()
	}
	if r.Nonce != nil {
		p.declare(recipe.NonceValue, clockOrNonce, call("nonce", textKind, code(digits(max(r.Nonce.Length, 0), 10, 1))))
	}
}

// prepare prints the variables that some nodes use, if it has not yet.
func (p *printer) prepare(nodes ...*node) {
	p.want(nodes)
	keyNote := ""
	_, hasDate := p.recipe.Step("date")
	for _, v := range p.variables {
		if !v.wanted || v.name != "" {
			continue
		}
		switch {
		case v.role == recipeStep && v.id == recipe.KeyStep && v.value.op == "variable":
			// A key that is just the secret needs no second name. Its note moves to the next step.
			if v.name = v.value.variable.name; v.note != "" {
				keyNote = p.comment("Key: "+v.note) + "\n"
			}
			continue
		case v.role != clockOrNonce || v.id != recipe.TimeValue:
			v.name = p.identifier(v.id)
		case hasDate || strings.HasPrefix(string(p.recipe.Clock.Format), "unix"):
			v.name = p.unique("timestamp")
		default:
			v.name = p.unique("date")
		}
		if note := strings.TrimSpace(keyNote + p.comment(v.note)); note != "" {
			p.paragraph()
			p.lines, keyNote = append(p.lines, note), ""
		}
		if v.role != parameter {
			p.defining = v.id
			p.define(v.name, v.value)
			p.defining = ""
		}
	}
}

// usedIn returns the variables of a role that a node depends on.
func (p *printer) usedIn(n *node, role role) []*variable {
	seen := map[*variable]bool{}
	var visit func(*node)
	visit = func(n *node) {
		if v := n.variable; v != nil && !seen[v] {
			seen[v] = true
			visit(v.value)
		}
		for i := 0; i < len(n.args) && !p.exhausted(); i++ {
			visit(n.args[i])
		}
	}
	visit(n)
	return slices.DeleteFunc(slices.Clone(p.variables), func(v *variable) bool { return !seen[v] || v.role != role })
}

func (p *printer) want(nodes []*node) {
	for _, n := range nodes {
		if p.exhausted() {
			return
		}
		if v := n.variable; v != nil && !v.wanted {
			v.wanted = true
			p.want([]*node{v.value})
		}
		p.want(n.args)
	}
}
