package recipe

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/signwright/signwright/signing"
)

// compareAll compares each signature under each choice that the scheme accepts,
// and keeps the best outcome and the choices that gave it.
func (e *evaluation) compareAll(verdict *signing.Verdict, signatures []string) error {
	var best *evaluation
	tried := map[string]bool{}
	for _, values := range e.recipe.combinations(e.values, func(input Input) bool { return input.AnyChoice }) {
		trial := e.recipe.evaluate(e.request, maps.Clone(values), e.progress)
		effect := trial.effectOfChoices()
		if tried[effect] {
			continue
		}
		tried[effect] = true
		expected, steps, err := trial.signature()
		if err != nil {
			return err
		}
		if best == nil {
			best, verdict.Expected, verdict.Steps = trial, expected, steps
		}
		for _, given := range signatures {
			if status := trial.compare(given, expected); rank(status) > rank(verdict.Signature) {
				best, verdict.Expected, verdict.Steps = trial, expected, steps
				verdict.Signature, verdict.Given = status, given
			}
		}
		if verdict.Signature == signing.Match {
			break
		}
	}
	e.values, e.steps = best.values, best.steps
	for _, w := range best.warnings {
		e.warn(w)
	}
	if verdict.Signature == signing.Match {
		verdict.Notes = e.choiceNotes()
	}
	return nil
}

// effectOfChoices returns the values into which the choices that verifying tries go
// first. Most choices change nothing for a given request, and need not hash it again.
func (e *evaluation) effectOfChoices() string {
	tried := func(id string) bool {
		input, _ := e.recipe.Input(id)
		return input.AnyChoice
	}
	isTried := func(x *Expr) bool { return x.Op == "value" && tried(x.Param) }
	var effect []string
	var visit func(*Expr)
	visit = func(x *Expr) {
		if id, chosen := chosenBy(x); chosen && tried(id) {
			effect = append(effect, e.param(x))
		}
		if isTried(x) || slices.ContainsFunc(x.Args, isTried) {
			value, err := e.eval(x)
			effect = append(effect, fmt.Sprint(value == nil, err, value.Len())+" "+string(value.Bytes()))
			return
		}
		for _, arg := range x.Args {
			visit(arg)
		}
	}
	for _, step := range e.recipe.Steps {
		visit(step.Value)
	}
	return strings.Join(effect, " ")
}

// choiceNotes returns what the recipe says of the choices that verifying found for itself.
// A default of which it says nothing goes without saying.
func (e *evaluation) choiceNotes() []string {
	var notes []string
	for _, input := range e.recipe.Inputs {
		for _, choice := range input.Choices {
			if input.AnyChoice && choice.Value == e.values[input.ID] && (choice.Value != input.Default || choice.Note != "") {
				notes = append(notes, strings.TrimSpace(input.Label+": "+choice.Label+". "+choice.Note))
			}
		}
	}
	return notes
}
