package wording

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/codec"
	"github.com/signwright/signwright/signing/recipe"
)

// SearchWords returns the words by which a search finds a scheme: each once, in lower case, with spaces between.
func SearchWords(r *recipe.Recipe) string {
	names := slices.Concat([]string{r.ID, strings.ReplaceAll(r.ID, "-", ""), r.Name, r.About.Group}, r.About.Aliases)
	for _, f := range r.Fields {
		if f.In != model.InPath { // whose name is a number
			names = append(append(names, f.Name), f.Aliases...)
		}
	}
	for _, h := range codec.Hashes {
		if usesHash((*model.Recipe)(r), "hmac", h.Name) {
			names = append(names, h.Name, h.Label, "hmac-"+h.Name, "hmac-"+h.Label, "hmac"+h.Name)
		} else if usesHash((*model.Recipe)(r), "hash", h.Name) {
			names = append(names, h.Name, h.Label)
		}
	}
	var words []string
	for _, word := range strings.Fields(strings.ToLower(strings.Join(names, " "))) {
		if word = strings.Trim(word, "()"); !slices.Contains(words, word) {
			words = append(words, word)
		}
	}
	return strings.Join(words, " ")
}

// usesHash reports whether a scheme does an operation with a hash, always or where an input or a derived value chooses it.
func usesHash(r *model.Recipe, operation, hash string) bool {
	params := []string{hash}
	for _, input := range r.Inputs {
		if slices.ContainsFunc(input.Choices, func(c model.Choice) bool { return c.Value == hash }) {
			params = append(params, "{"+input.ID+"}")
		}
	}
	for _, d := range r.Derived {
		if model.Contains(d.Value, func(x *model.Expr) bool { return x.Op == "text" && x.Param == hash }) {
			params = append(params, "{"+d.ID+"}")
		}
	}
	return slices.ContainsFunc(slices.Concat(r.Steps, r.Derived), func(step model.Step) bool {
		return model.Contains(step.Value, func(x *model.Expr) bool { return x.Op == operation && slices.Contains(params, x.Param) })
	})
}
