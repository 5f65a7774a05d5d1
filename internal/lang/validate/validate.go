// Package validate checks that a recipe is whole, well typed, within its limits, and keeps its secrets.
package validate

import (
	"maps"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/lang/signer"
	"github.com/signwright/signwright/internal/lang/version1"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/internal/wire/timefmt"
)

// reservedIDs name the page's own controls, so no input can have one.
var reservedIDs = strings.Fields("method url headers body time now signature location theirMessage paste pin scheme")

// Recipe returns the first fault of a recipe, or nil. A valid recipe is within the limits of size and work, and
// shows no secret as public. Unless it may be of version 1, it has nothing that only that version has.
func Recipe(r *model.Recipe, mayBeVersion1 bool) *model.Fault {
	v := validator{Recipe: r, mayBeVersion1: mayBeVersion1, costs: map[string]cost{}}
	for _, check := range []func(){v.written, v.names, v.advice, v.inputs, v.steps, v.outline, v.fields, v.clock, v.checks, v.upgraded, v.example, v.secrecy, v.totals} {
		if check(); v.First != nil {
			break
		}
	}
	return v.First
}

type validator struct {
	*model.Recipe
	model.Faults
	mayBeVersion1  bool
	costs          map[string]cost // of the steps so far
	nodes          int
	inLoop, inStep bool
	work           size // of one evaluation
	choiceWork     size // of the steps that verifying computes again for each choice
	fieldWork      size // of finding the fields that apply
}

func (v *validator) names() {
	v.id(v.ID, model.At("id"), nil)
	v.Need(len(v.Name) <= maxLabel && !fields.HasControl(v.Name), model.At("name"), "a name is one line of at most %d bytes", maxLabel)
	for i, n := range []int{len(v.Inputs), len(v.Steps), len(v.Derived), len(v.Fields), len(v.Checks), len(v.Hosts)} {
		v.Need(n <= maxItems, model.At([]string{"inputs", "steps", "derived", "fields", "checks", "hosts"}[i]), "there are more than the limit of %d", maxItems)
	}
	if at := version1.Property(v.Recipe); !v.mayBeVersion1 {
		v.Need(at.JSON == "", at, "only version 1 has micros, anyFormat, escape, verbatim and covered. The manual on recipes says what stands for them")
	}
	v.Need(v.Each == "" || isJSONPath(v.Each), model.At("each"), "this is the path of a list in the JSON, such as data.items")
	for i, host := range v.Hosts {
		v.Need(rawurl.MadeOf(host, "-."), model.At("hosts").Item(i, ""), "a host is a domain alone, such as api.example.com")
	}
}

func (v *validator) advice() {
	a, at := v.About, model.At("about")
	for i, n := range []int{len(a.Errors), len(a.Refuses), len(a.MixUps), len(a.Aliases), len(a.Unsettled)} {
		v.Need(n <= maxItems, at.In([]string{"errors", "refuses", "mixUps", "aliases", "unsettled"}[i]), "there are more than the limit of %d", maxItems)
	}
	v.Need(a.Proof == "" || slices.Contains(model.Proofs, a.Proof), at.In("proof"), "a proof is one of %s", strings.Join(model.Proofs, ", "))
	for i, e := range a.Errors { // a blank one would be found in any message
		v.Need(isShortLine(e.Text), at.In("errors").Item(i, "").In("text"), "an error's text is one line of 1 to %d bytes", maxLabel)
	}
	for i, alias := range a.Aliases {
		v.Need(isShortLine(alias), at.In("aliases").Item(i, ""), "an alias is one line of 1 to %d bytes", maxLabel)
	}
}

func isShortLine(text string) bool {
	return strings.TrimSpace(text) != "" && len(text) <= maxLabel && !fields.HasControl(text)
}

// id checks an id, and adds it to those that are taken.
func (v *validator) id(id string, at model.Path, taken map[string]bool) {
	v.Need(isID(id), at, "an id starts with a letter, and has up to %d letters, digits, - and _", maxID)
	if taken != nil {
		// Ids that differ only so would name one variable in a snippet.
		plain := strings.ReplaceAll(strings.ReplaceAll(strings.ToLower(id), "-", ""), "_", "")
		v.Need(!taken[plain], at, "the id %q is taken, or too like an earlier one", id)
		taken[plain] = true
	}
}

func isID(id string) bool {
	return rawurl.MadeOf(id, "-_") && len(id) <= maxID && id[0] >= 'A' && rawurl.Alphanumeric(id[0])
}

// IsValueID reports whether an input or a derived value can have an id.
func IsValueID(id string) bool { return isID(id) && !slices.Contains(reservedIDs, id) }

func (v *validator) oneLine(label string, at model.Path) {
	v.Need(len(label) <= maxLabel && !fields.HasControl(label), at.In("label"), "a label is one line of at most %d bytes", maxLabel)
}

func (v *validator) oneOf(word string, at model.Path, kind string, words ...string) {
	v.Need(slices.Contains(words, word), at, "there is no %s %.40q. Choose from %s", kind, word, strings.Join(words, ", "))
}

func (v *validator) inputs() {
	taken := map[string]bool{}
	for i, input := range v.Inputs {
		at := model.At("inputs").Item(i, input.Label)
		v.valueID(input.ID, at.In("id"), taken)
		v.oneLine(input.Label, at)
		v.Need(input.Secret || input.ID != model.SecretValue, at.In("secret"), "the input %q must be marked as secret", model.SecretValue)
		v.Need(!input.Secret || input.Default == "" && input.Choices == nil, at, "a secret input has no default and no choices, as the recipe is public")
		v.choices(input, at)
	}
	_, ok := v.Input(model.SecretValue)
	v.Need(ok, model.At("inputs"), "a recipe needs an input with the id %q", model.SecretValue)
	for i, d := range v.Derived {
		at := model.At("derived").Item(i, d.Label)
		v.valueID(d.ID, at.In("id"), taken)
		v.oneLine(d.Label, at)
		placed := v.Placed(d.ID)
		choosesHash := v.Uses(func(x *model.Expr) bool { return op.Find(x.Op).Param == op.Hash && x.Param == "{"+d.ID+"}" })
		v.Need(placed || choosesHash, at, "no field holds {%s} and it chooses no hash, so it would never be used", d.ID)
	}
}

func (v *validator) valueID(id string, at model.Path, taken map[string]bool) {
	v.id(id, at, taken)
	v.Need(!slices.Contains(reservedIDs, id), at, "the id %q belongs to a part of the page", id)
}

func (v *validator) choices(input model.Input, at model.Path) {
	v.Need(len(input.Choices) <= maxChoices, at.In("choices"), "there are more than the limit of %d", maxChoices)
	v.Need(len(input.Choices) > 0 || !input.AnyChoice && input.Choices == nil, at.In("choices"), "this input needs some choices")
	var values []string
	for i, choice := range input.Choices {
		here := at.In("choices").Item(i, "")
		repeated := slices.ContainsFunc(values, func(earlier string) bool { return strings.EqualFold(earlier, choice.Value) })
		if !v.Need(choice.Value != "" && choice.Value == strings.TrimSpace(choice.Value) && len(choice.Value) <= maxLabel && !repeated, here.In("value"),
			"each choice needs a short value of its own, with no space around it") {
			return
		}
		v.oneLine(choice.Label, here)
		values = append(values, choice.Value)
	}
	if values != nil && input.Default != "" {
		v.oneOf(input.Default, at.In("default"), "choice", values...)
	}
}

func (v *validator) steps() {
	taken := map[string]bool{}
	v.inStep = true
	for i, step := range v.Steps {
		at := model.At("steps").Item(i, step.Label)
		v.id(step.ID, at.In("id"), taken)
		v.oneLine(step.Label, at)
		v.costs[step.ID] = v.expr(step.Value, at.In("value"), op.Bytes)
	}
	v.inStep = false
	for i, input := range v.Inputs {
		v.optional(input.From, model.At("inputs").Item(i, input.Label).In("from"), op.Bytes)
	}
	for i, d := range v.Derived {
		v.expr(d.Value, model.At("derived").Item(i, d.Label).In("value"), op.Bytes)
	}
	v.optional(v.Detect, model.At("detect"), op.Condition)
	v.optional(v.Hint, model.At("hint"), op.Condition)
}

// outline checks the steps that the page, verifying and diagnosis rely on.
func (v *validator) outline() {
	all, last := model.At("steps"), len(v.Steps)-1
	if !v.Need(last >= 0 && v.Steps[last].ID == model.SignatureStep, all, "the last step must have the id %q, as in: signature = hex(hmac(sha256, secret, message))", model.SignatureStep) {
		return
	}
	for i, step := range v.Steps { // all that knows these two goes by their outer operations
		v.Need(step.Value.Op != "let" || step.ID != model.MACStep && i < last, all.Item(i, step.Label), "write this step's value here, not in a let")
	}
	signature, at := v.Steps[last].Value, all.Item(last, v.Steps[last].Label).In("value")
	isHMAC := func(x *model.Expr) bool { return x.Op == "hmac" }
	if v.Uses(isHMAC) {
		for _, id := range []string{model.KeyStep, model.MessageStep, model.MACStep} {
			_, ok := v.Step(id)
			v.Need(ok, all, "a scheme with an HMAC needs a step with the id %q", id)
		}
		v.Need(v.Reaches(signature, model.IsStep(model.MACStep)), at, "the signature must be made from the step %q", model.MACStep)
	}
	isWrongSeal := func(x *model.Expr) bool {
		if isHMAC(x) {
			return !model.IsStep(model.KeyStep)(x.Args[0]) || !model.IsStep(model.MessageStep)(x.Args[1])
		}
		return v.Seal() != model.Chosen && v.Uses(isHMAC)
	}
	for i, step := range v.Steps {
		x, here := step.Value, all.Item(i, step.Label).In("value")
		v.Need(step.ID != model.MACStep || !slices.ContainsFunc(v.Seals(), isWrongSeal), here,
			"this must be the HMAC of the steps %q and %q, in that order", model.KeyStep, model.MessageStep)
		v.Need(!model.Contains(x, func(x *model.Expr) bool { return isHMAC(x) && v.Reaches(x, model.IsStep(model.MACStep)) }), here,
			"the step %q is shown to all, so it must be the last HMAC", model.MACStep)
	}
	v.Need(v.Seal() == model.Credentials || v.Reaches(signature, model.IsStep(model.MACStep)), at, "the signature must be made from the step %q", model.MACStep)
	v.Need(v.Reaches(signature, model.IsValue(model.SecretValue)), at, "the signature does not depend on the secret, so anyone could make it. Use the secret as the key")
}

func (v *validator) clock() {
	if v.Nonce != nil {
		v.Need(v.Nonce.Length >= 1 && v.Nonce.Length <= maxNonce, model.At("nonce.length"), "a nonce has 1 to %d characters", maxNonce)
	}
	if v.Clock == nil {
		return
	}
	v.timeFormat(string(v.Clock.Format), model.At("clock.format"))
	if also := v.Clock.Also; also != "" && also != model.AnyTime && also != timefmt.UnixDecimal {
		v.timeFormat(string(also), model.At("clock.also"))
	}
	v.optional(v.Clock.Expires, model.At("clock.expires"), op.Bytes)
	v.optional(v.Clock.Until, model.At("clock.until"), op.Bytes)
	v.Need(v.Clock.Expires == nil || v.Clock.Until == nil, model.At("clock.until"), "give expires or until, not both")
	v.optional(v.Clock.From, model.At("clock.from"), op.Bytes)
	for i, bound := range []*model.Expr{v.Clock.MaxAge, v.Clock.MaxAhead, v.Clock.Lifetime} {
		at := model.At("clock").In([]string{"maxAge", "maxAhead", "lifetime"}[i])
		v.optional(bound, at, op.Bytes)
		v.Need(bound == nil || bound.Op != "text" || model.IsSeconds(bound.Param), at, "this must be a number of seconds, such as 300")
	}
}

func (v *validator) timeFormat(format string, at model.Path) {
	err := timefmt.Check(format[:min(len(format), maxLabel)])
	v.Need(err == nil, at, "%v", err)
	v.Need(len(format) <= maxLabel && !fields.HasControl(format), at, "a pattern is one line of at most %d bytes", maxLabel)
}

func (v *validator) checks() {
	for i, c := range v.Checks {
		at := model.At("checks").Item(i, "")
		_, gives := v.typed(c.When, at.In("when"), 1)
		v.oneOf(string(c.Effect), at.In("effect"), "effect", effects...)
		if c.Only != "" {
			v.oneOf(c.Only, at.In("only"), "call", "sign", "verify")
		}
		v.id(c.Code, at.In("code"), nil)
		v.Need(c.Field == "" || v.HasValue(c.Field) || slices.Contains(reservedIDs, c.Field), at.In("field"), "there is no input or part of a request %.40q", c.Field)
		v.Need(strings.TrimSpace(c.Message) != "", at.In("message"), "a check needs a message")
		v.Need(c.Effect != model.Clue || c.Only != "sign", at.In("only"), "a clue is about a request that is already signed")
		v.Need(!showsFound(c) || gives != op.Condition && gives != op.Pairs, at.In("when"), "%s needs text to show. Write: when if … then the value", model.Found)
	}
}

func showsFound(c model.Check) bool {
	return c.Effect == model.Clue && strings.Contains(c.Message, model.Found)
}

var effects = []string{string(model.Warn), string(model.Refusal), string(model.Reject), string(model.RejectInput), string(model.Mismatch), string(model.Clue)}

func (v *validator) example() {
	at := model.At("example")
	if _, _, err := v.Example.Request.Normalize(); err != nil {
		v.Need(false, at.In("request"), "%s", strings.TrimSuffix(err.Error(), "."))
	}
	for _, id := range slices.Sorted(maps.Keys(v.Example.Inputs)) {
		_, ok := v.Input(id)
		v.Need(ok || id == model.NonceValue && v.Nonce != nil, at.In("inputs").In(id), "there is no such input")
	}
	if _, _, err := signer.New(v.Recipe).Given(v.Example.Inputs); err != nil {
		v.Need(false, at.In("inputs"), "%s", strings.TrimSuffix(err.Error(), "."))
	}
	_, how, ok := timefmt.Parse(v.Example.Time)
	v.Need(v.Example.Time == "" || ok && how == timefmt.Label(timefmt.RFC3339), at.In("time"), "write the time as in 2024-03-15T12:00:00Z")
	for _, id := range slices.Sorted(maps.Keys(v.Example.Faults)) {
		v.fault(id, at.In("faults").In(id))
	}
}

// fault checks a faulty step, by the cost of the recipe that has it in the right one's place.
func (v *validator) fault(id string, at model.Path) {
	_, ok := v.Step(id)
	if !v.Need(ok, at, "there is no such step") {
		return
	}
	faulty := validator{Recipe: v.Recipe, Faults: v.Faults, mayBeVersion1: v.mayBeVersion1, costs: map[string]cost{}}
	for _, step := range v.Steps {
		if step.ID == id {
			step.Value = v.Example.Faults[id]
		}
		faulty.costs[step.ID] = faulty.expr(step.Value, at, op.Bytes)
	}
	v.Faults = faulty.Faults
}
