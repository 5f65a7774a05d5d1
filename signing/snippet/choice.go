package snippet

import (
	"slices"

	"github.com/signwright/signwright/internal/lang/model"
)

// Where a scheme accepts a signature in several forms, a verifier tries each choice in a loop.

// declareChoice leaves an input open. Its default is tried first.
func (p *printer) declareChoice(input model.Input) {
	v := p.declare(input.ID, openChoice, code(""))
	for _, c := range input.Choices {
		if c.Value == input.Default {
			v.choices = slices.Insert(v.choices, 0, c.Value)
		} else {
			v.choices = append(v.choices, c.Value)
		}
	}
}

// tryChoices prints some statements, inside a loop for each open choice.
func (p *printer) tryChoices(open []*variable, statements func()) {
	if len(open) == 0 {
		statements()
		return
	}
	v := open[0]
	if p.recipe.Each != "" {
		p.fail("each of its items may be signed in several forms")
	}
	input, _ := p.recipe.Input(v.id)
	v.name = p.identifier(v.id)
	choices := call("texts", textsKind)
	for _, choice := range v.choices {
		choices.args = append(choices.args, text(choice))
	}
	p.paragraph()
	p.lines = append(p.lines, p.comment(input.Label+": each of these is accepted."))
	p.statement("for", v.name, p.expression(choices), p.captured(func() { p.tryChoices(open[1:], statements) }))
}

// forEachWord folds something once for each word that a value can be. It is nil if that cannot
// be done. A choice for which fold gives nil is passed over, as the recipe must have ruled it out.
func (p *printer) forEachWord(value *node, fold func(word string) *node) (folded *node) {
	switch v := value.variable; {
	case p.exhausted():
	case value.op == "text":
		return fold(value.text)
	case value.op == "choose":
		if then, otherwise := p.forEachWord(value.args[1], fold), p.forEachWord(value.args[2], fold); then != nil && otherwise != nil {
			return choose(value.args[0], then, otherwise)
		}
	case v != nil && v.role == openChoice:
		var first *node // which needs no test
		for _, word := range slices.Clone(v.choices) {
			if then := fold(word); first == nil {
				first, folded = then, then
			} else if then != nil && !p.same(then, first) {
				folded = choose(call("equal", boolKind, value, text(word)), then, folded)
			}
		}
	case v != nil && p.verifies:
		return p.forEachWord(v.value, fold)
	}
	return folded
}
