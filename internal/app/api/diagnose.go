package api

import (
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
)

func (a API) diagnose(arg any) (any, error) {
	c := newCall(arg)
	req, inputs, verifying, side := c.request(), c.inputs(), a.verifyOptions(c), c.side()
	theirs := c.optionalBytes("theirMessage")
	r, err := scheme(c, &req)
	if err != nil {
		return nil, err
	}
	if len(theirs) > signing.MaxBody {
		return nil, signing.ErrTooLarge.At("theirMessage", "theirMessage is longer than the limit of %d MiB.", signing.MaxBody>>20)
	}
	result, err := diagnose.Run(r, req, inputs, diagnose.Options{
		Now: verifying.Now, Signature: verifying.Signature, TheirMessage: theirs, Asker: side, Normalize: a.Normalize,
	})
	if err != nil {
		return nil, err
	}
	redactor, verdict := r.Redactor(req, inputs), *result.Verdict
	verdict.Warnings = append(c.warnings, verdict.Warnings...)
	for i, w := range verdict.Warnings {
		verdict.Warnings[i].Message = redactor.Text(w.Message)
	}
	return jsontree.NewObject(
		"causes", jsontree.List(result.Causes, causeValue), "tried", integer(result.Tried),
		"ruledOut", Texts(result.RuledOut), "next", Texts(result.Next), "cutShort", result.CutShort,
		"comparison", comparisonValue(result.Comparison), "verdict", VerdictValue(&verdict),
		"warnings", jsontree.List(verdict.Warnings, warningValue),
	), nil
}

func causeValue(cause diagnose.Cause) any {
	return jsontree.NewObject(
		"confidence", string(cause.Confidence), "mistakes", jsontree.List(cause.Mistakes, mistakeValue),
		"steps", jsontree.List(cause.Steps, stepValue), "secretUntested", cause.SecretUntested,
		"fault", string(cause.Fault), "headline", cause.Headline,
	)
}

func mistakeValue(m diagnose.Mistake) any {
	return jsontree.NewObject("id", m.ID, "explanation", m.Explanation, "fix", m.Fix)
}

func comparisonValue(c *diagnose.Comparison) any {
	if c == nil {
		return nil
	}
	return jsontree.NewObject(
		"theirs", c.Theirs.Bytes(), "secret", c.Theirs.Secret(), "step", c.Step, "offset", integer(c.Offset),
		"field", c.Field, "fault", c.Fault, "explanation", c.Explanation,
	)
}
