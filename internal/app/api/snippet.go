package api

import (
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing/snippet"
)

func printSnippet(arg any) (any, error) {
	c := newCall(arg)
	req, inputs, language := c.request(), c.inputs(), optional[string](c, "language", "a string")
	r, err := scheme(c, nil)
	if err != nil {
		return nil, err
	}
	s, err := snippet.Print(r, req, inputs, language)
	if err != nil {
		return nil, err
	}
	return SnippetValue(s), nil
}

// SnippetValue is the result of snippet.
func SnippetValue(s *snippet.Snippet) any {
	return jsontree.NewObject("language", s.Language, "filename", s.Filename, "code", s.Code)
}
