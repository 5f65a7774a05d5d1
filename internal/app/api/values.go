package api

import (
	"maps"
	"slices"
	"strconv"

	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/recipe"
)

// RequestValue is a request in the API's shape.
func RequestValue(req signing.Request) any {
	return jsontree.NewObject(
		"method", req.Method, "url", req.URL,
		"headers", jsontree.List(req.Headers, func(h signing.Header) any { return []any{h.Name, h.Value} }),
		"body", req.Body,
	)
}

func stepValue(step signing.Step) any {
	pieces := make(jsontree.Bytes, len(step.Parts))
	for i, part := range step.Parts {
		pieces[i] = part.Bytes
	}
	return jsontree.NewObject("id", step.ID, "label", step.Label, "bytes", pieces, "note", step.Note, "secret", step.Parts.Secret())
}

func warningValue(w signing.Warning) any {
	return jsontree.NewObject("code", w.Code, "message", w.Message, "field", w.Field, "refusal", w.Refusal)
}

// SchemeValue is an item of the result of schemes.
func SchemeValue(e catalog.Entry) any {
	r := builtin.Recipe(e)
	var inputs jsontree.Object
	for _, id := range slices.Sorted(maps.Keys(r.Example.Inputs)) {
		inputs = append(inputs, jsontree.NewObject(id, r.Example.Inputs[id])...)
	}
	return jsontree.NewObject(
		"id", r.ID, "name", r.Name, "group", r.About.Group, "summary", r.About.Summary, "aliases", Texts(r.About.Aliases),
		"inputs", jsontree.List(r.Inputs, inputValue), "recipe", recipeOrNull(r), "text", e.Text,
		"example", jsontree.NewObject("scheme", r.ID, "request", RequestValue(r.Example.Request), "inputs", inputs, "time", r.Example.Time),
	)
}

func inputValue(input recipe.Input) any {
	return jsontree.NewObject(
		"id", input.ID, "label", input.Label, "secret", input.Secret, "required", input.Required, "default", input.Default,
		"choices", jsontree.List(input.Choices, func(choice recipe.Choice) any { return choice.Value }),
	)
}

// SignedValue is the result of sign.
func SignedValue(s *signing.Signed) any {
	return jsontree.NewObject(
		"request", RequestValue(s.Request), "signature", s.Signature,
		"steps", jsontree.List(s.Steps, stepValue), "warnings", jsontree.List(s.Warnings, warningValue),
	)
}

// VerdictValue is the result of verify.
func VerdictValue(v *signing.Verdict) any {
	return jsontree.NewObject(
		"scheme", v.Scheme, "valid", v.Valid, "signature", string(v.Signature), "freshness", string(v.Freshness),
		"expected", v.Expected, "given", v.Given, "notes", Texts(v.Notes),
		"steps", jsontree.List(v.Steps, stepValue), "warnings", jsontree.List(v.Warnings, warningValue),
	)
}

// Texts is a list of strings.
func Texts(list []string) []any { return jsontree.List(list, func(text string) any { return text }) }

func integer(n int) jsontree.Number { return jsontree.Number(strconv.Itoa(n)) }

func recipeOrNull(r *recipe.Recipe) (value any) {
	if r != nil {
		value, _ = jsontree.Parse(r.JSON())
	}
	return value
}

func idOrNull(id string) any {
	if id == "" {
		return nil
	}
	return id
}
