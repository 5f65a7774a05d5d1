package api

import (
	"time"

	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/explain"
)

func (a API) explain(arg any) (any, error) {
	c := newCall(arg)
	q := explain.Question{
		Text:   c.optionalBytes("text"),
		Inputs: c.inputs(), Side: c.side(), Normalize: a.Normalize, Progress: a.Progress,
		Now:       c.time("now", func() time.Time { return time.Time{} }), // the time of pasting says nothing of a request's age
		Signature: optional[string](c, "signature", "a string"), Computed: optional[string](c, "computed", "a string"),
	}
	for _, secret := range optional[[]any](c, "otherSecrets", "a list of strings") {
		q.OtherSecrets = append(q.OtherSecrets, as[string](c, secret, "otherSecrets", "otherSecrets must be a list of strings."))
	}
	if c.object.Get("request") != nil {
		req := c.request()
		q.Request = &req
	} else if c.err == nil && c.object.Get("text") == nil {
		return nil, signing.ErrMissing.At("text", "Give the text to explain, or a request.")
	}
	err := c.err
	if named := c.object.Get("scheme"); named != nil && named != "" {
		q.Scheme, err = scheme(c, nil)
	}
	if err != nil {
		return nil, err
	}
	answer, err := explain.Run(q)
	if err != nil {
		return nil, err
	}
	answer.Warnings = append(c.warnings, answer.Warnings...)
	return AnswerValue(answer), nil
}

// AnswerValue is the result of explain.
func AnswerValue(a *explain.Answer) any {
	var request any
	if a.Request != nil {
		request = RequestValue(*a.Request)
	}
	secret := "unknown"
	if a.SecretRight {
		secret = "right"
	}
	return jsontree.NewObject(
		"answer", string(a.Outcome), "secret", secret, "headline", a.Headline, "fault", string(a.Fault),
		"scheme", idOrNull(a.Scheme), "recipe", recipeOrNull(a.Recipe), "request", request,
		"steps", jsontree.List(a.Steps, stepValue), "causes", jsontree.List(a.Causes, causeValue),
		"missing", jsontree.List(a.Missing, func(g explain.Gap) any { return jsontree.NewObject("code", g.Code, "message", g.Message) }),
		"warnings", jsontree.List(a.Warnings, warningValue), "next", Texts(a.Next),
	)
}
