package signer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/signing"
)

// compareAll compares each signature under each choice that the scheme accepts,
// and keeps the best outcome and the choices that gave it.
func (e *evaluation) compareAll(verdict *signing.Verdict, signatures []string) error {
	var best *evaluation
	latest := e
	tried := map[string]bool{}
	for _, values := range e.scheme.combinations(e.Values, takesAnyChoice) {
		trial := e
		if slices.ContainsFunc(e.scheme.Inputs, takesAnyChoice) {
			trial = latest.fork(values)
			effect := trial.effectOfChoices()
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

// effectOfChoices returns the values into which the choices that verifying tries go
// first. Most choices change nothing for a given request, and need not hash it again.
func (e *evaluation) effectOfChoices() string {
	tried := func(id string) bool {
		input, _ := e.scheme.Input(id)
		return input.AnyChoice
	}
	isTried := func(x *model.Expr) bool { return x.Op == "value" && tried(x.Param) }
	var effect []string
	var visit func(*model.Expr)
	visit = func(x *model.Expr) {
		if id, chosen := op.ChosenBy(x.Op, x.Param); chosen && tried(id) {
			effect = append(effect, e.setting(x))
		}
		if e.Compile(x).PerPair { // it has no one value, so the choices themselves stand for it
			for _, arg := range x.Args {
				if isTried(arg) {
					effect = append(effect, e.Values[arg.Param])
				}
			}
		} else if isTried(x) || slices.ContainsFunc(x.Args, isTried) {
			value, err := e.Eval(x)
			effect = append(effect, fmt.Sprint(value == nil, err, value.Len())+" "+string(value.Bytes()))
			return
		}
		for _, arg := range x.Args {
			visit(arg)
		}
	}
	for _, step := range e.scheme.Steps {
		visit(step.Value)
	}
	return strings.Join(effect, " ")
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
