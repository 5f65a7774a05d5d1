package signer

import (
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/lang/program"
	"github.com/signwright/signwright/signing"
)

// compareAll compares each signature under each choice that the scheme accepts,
// and keeps the best outcome and the choices that gave it.
func (e *evaluation) compareAll(verdict *signing.Verdict, signatures []string) error {
	var best *evaluation
	latest := e
	tried, hasChoices := map[string]bool{}, slices.ContainsFunc(e.scheme.Inputs, takesAnyChoice)
	var uses []choiceUse
	if hasChoices {
		uses = findUsesOfChoices(e.Program)
	}
	for _, values := range e.scheme.combinations(e.Values, takesAnyChoice) {
		trial := e
		if hasChoices {
			trial = latest.fork(values)
			effect := trial.effectOf(uses)
			if tried[effect] {
				continue
			}
			tried[effect], latest = true, trial
		}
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
	if best != e {
		e.Run, best.Warn = best.Run, e.warn
	}
	e.mark(verdict.Steps)
	for _, w := range best.warnings {
		e.warn(w)
	}
	if verdict.Signature == signing.Match {
		verdict.Notes = e.choiceNotes()
	}
	return nil
}

func takesAnyChoice(input model.Input) bool { return input.AnyChoice }

// choiceUse is where a choice that verifying tries goes first: into an expression or, if that is nil, straight into the signature.
type choiceUse struct {
	into *model.Expr
	id   string
}

// findUsesOfChoices returns them all. Most choices change nothing there for a given request, and need not hash it again.
func findUsesOfChoices(p *program.Program) (uses []choiceUse) {
	tried := func(id string) bool {
		input, _ := p.Recipe.Input(id)
		return input.AnyChoice
	}
	isTried := func(x *model.Expr) bool { return x.Op == "value" && tried(x.Param) }
	var visit func(*model.Expr)
	visit = func(x *model.Expr) {
		if id, chosen := op.ChosenBy(x.Op, x.Param); chosen && tried(id) {
			uses = append(uses, choiceUse{id: id})
		}
		// What is computed for each pair has no one value, so its arguments stand for it.
		if (isTried(x) || slices.ContainsFunc(x.Args, isTried)) && !p.Compile(x).PerPair {
			uses = append(uses, choiceUse{into: x})
			return
		}
		for _, arg := range x.Args {
			visit(arg)
		}
	}
	for _, step := range p.Recipe.Steps {
		visit(step.Value)
	}
	return uses
}

// effectOf returns text that differs wherever the values at those places do.
func (e *evaluation) effectOf(uses []choiceUse) string {
	var effect []byte
	for _, use := range uses {
		if use.into == nil {
			effect = append(effect, e.Values[use.id]...)
		} else if value, err := e.Eval(use.into); err != nil {
			effect = append(effect, err.Error()...)
		} else if value != nil {
			effect = append(append(strconv.AppendInt(effect, int64(value.Len()), 10), ':'), value.Bytes()...)
		}
		effect = append(effect, 0)
	}
	return string(effect)
}

// choiceNotes returns what the recipe says of the choices that verifying found for itself.
// A default of which it says nothing goes without saying.
func (e *evaluation) choiceNotes() []string {
	var notes []string
	for _, input := range e.scheme.Inputs {
		for _, choice := range input.Choices {
			if input.AnyChoice && choice.Value == e.Values[input.ID] && (choice.Value != input.Default || choice.Note != "") {
				notes = append(notes, strings.TrimSpace(input.Label+": "+choice.Label+". "+choice.Note))
			}
		}
	}
	return notes
}
