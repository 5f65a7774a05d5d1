package api

import (
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
	"github.com/signwright/signwright/signing/snippet"
)

// The purposes of a snippet.
const (
	ToSign   = "sign"
	ToVerify = "verify"
)

func printSnippet(arg any) (any, error) {
	c := newCall(arg)
	req, inputs, language := c.request(), c.inputs(), optional[string](c, "language", "a string")
	purpose, framework := optional[string](c, "purpose", `"sign" or "verify"`), optional[string](c, "framework", "a string")
	r, err := scheme(c, nil)
	if err != nil {
		return nil, err
	}
	s, err := Snippet(r, req, inputs, language, purpose, framework)
	if err != nil {
		return nil, err
	}
	return SnippetValue(s), nil
}

// Snippet prints a program for a purpose, which is to sign unless it says otherwise.
func Snippet(r *recipe.Recipe, req signing.Request, inputs signing.Inputs, language, purpose, framework string) (*snippet.Snippet, error) {
	switch {
	case purpose == ToVerify:
		return snippet.PrintVerifier(r, req, inputs, language, framework)
	case purpose != "" && purpose != ToSign:
		return nil, signing.ErrInvalid.At("purpose", `The purpose must be "sign" or "verify".`)
	case framework != "":
		return nil, signing.ErrInvalid.At("framework", `Only a program whose purpose is "verify" has a framework.`)
	}
	return snippet.Print(r, req, inputs, language)
}

// SnippetValue is the result of snippet.
func SnippetValue(s *snippet.Snippet) any {
	return jsontree.NewObject("language", s.Language, "filename", s.Filename, "code", s.Code)
}
