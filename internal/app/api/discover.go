package api

import (
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/discover"
)

func (a API) discover(arg any) (any, error) {
	c := newCall(arg)
	req, inputs := c.request(), c.inputs()
	options := discover.Options{
		Signature: optional[string](c, "signature", "a string"), Progress: a.Progress,
		TheirMessage: c.optionalBytes("theirMessage"),
	}
	const shape = "others must be a list of requests."
	for _, item := range optional[[]any](c, "others", "a list of requests") {
		own := &call{}
		if options.Others = append(options.Others, own.requestOf(as[jsontree.Object](own, item, "", shape))); own.err != nil || item == nil {
			c.fail("others", shape)
		}
	}
	if c.err != nil {
		return nil, c.err
	} else if c.object.Get("request") == nil {
		return nil, signing.ErrMissing.At("request", "Give a request that is signed. parse() reads one from a paste.")
	}
	result, err := discover.Run(req, inputs, options)
	if err != nil {
		return nil, err
	}
	return DiscoveryValue(result), nil
}

// DiscoveryValue is the result of discover.
func DiscoveryValue(result *discover.Result) any {
	return jsontree.NewObject(
		"found", jsontree.List(result.Found, findValue), "tried", integer(result.Tried), "cutShort", result.CutShort,
		"notes", Texts(result.Notes), "next", Texts(result.Next),
	)
}

func findValue(f discover.Find) any {
	return jsontree.NewObject(
		"recipe", recipeOrNull(f.Recipe), "text", f.Recipe.Text(), "scheme", idOrNull(f.Scheme),
		"summary", f.Summary, "steps", jsontree.List(f.Steps, stepValue),
	)
}
