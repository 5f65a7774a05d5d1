// Package api is the JavaScript API in terms of plain values, so that it runs
// and is tested without a browser.
package api

import (
	"errors"
	"time"

	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/recipe"
)

// API answers calls.
type API struct {
	Now func() time.Time
	// Normalize is diagnose.Options.Normalize.
	Normalize func(form, text string) string
	// Progress, unless nil, hears of the work of explain and discover, and can stop it.
	Progress signing.Progress
}

// Method takes a call's one argument.
type Method func(arg any) (any, error)

// Methods returns the API's methods by name.
func (a API) Methods() map[string]Method {
	return map[string]Method{
		"schemes":  schemes,
		"parse":    parse,
		"sign":     a.sign,
		"verify":   a.verify,
		"diagnose": a.diagnose,
		"explain":  a.explain,
		"discover": a.discover,
		"snippet":  printSnippet,
	}
}

// Failure describes an error for JavaScript.
func Failure(err error) jsontree.Object {
	failure := &signing.Error{Code: "internal", Message: err.Error()}
	errors.As(err, &failure)
	object := jsontree.NewObject("code", string(failure.Code), "message", failure.Message)
	if failure.Field != "" {
		object = append(object, jsontree.NewObject("field", failure.Field)...)
	}
	if failure.Line > 0 {
		object = append(object, jsontree.NewObject("line", integer(failure.Line), "column", integer(failure.Column))...)
	}
	return object
}

func schemes(any) (any, error) { return jsontree.List(catalog.List(), SchemeValue), nil }

func (a API) sign(arg any) (any, error) {
	c := newCall(arg)
	req, inputs := c.request(), c.inputs()
	options := signing.SignOptions{Time: c.time("time", a.Now), Refresh: optional[bool](c, "refresh", "true or false")}
	r, err := scheme(c, nil)
	if err != nil {
		return nil, err
	}
	signed, err := r.Sign(req, inputs, options)
	if err != nil {
		return nil, err
	}
	signed.Warnings = append(c.warnings, signed.Warnings...)
	return SignedValue(signed), nil
}

func (a API) verify(arg any) (any, error) {
	c := newCall(arg)
	req, inputs, options := c.request(), c.inputs(), a.verifyOptions(c)
	r, err := scheme(c, &req)
	if err != nil {
		return nil, err
	}
	v, err := r.Verify(req, inputs, options)
	if err != nil {
		return nil, err
	}
	v.Warnings = append(c.warnings, v.Warnings...)
	return VerdictValue(v), nil
}

func (a API) verifyOptions(c *call) signing.VerifyOptions {
	return signing.VerifyOptions{Now: c.time("now", a.Now), Signature: optional[string](c, "signature", "a string")}
}

// scheme returns the scheme that a call names or, given a request, detects. It
// comes last among a call's arguments, and reports the first that was wrong.
func scheme(c *call, signed *signing.Request) (*recipe.Recipe, error) {
	if object, custom := c.object.Get("scheme").(jsontree.Object); custom && c.err == nil {
		return parseRecipe(object)
	}
	id := optional[string](c, "scheme", "a scheme's id or a recipe")
	switch {
	case c.err != nil:
		return nil, c.err
	case isRecipe(id):
		return recipe.Parse([]byte(id))
	case id != "":
		return builtin.Find(id)
	case signed != nil:
		return builtin.Detect(*signed)
	}
	return nil, signing.ErrMissing.At("scheme", "Name the scheme. schemes() lists them.")
}
