package state

import (
	"maps"
	"slices"
	"time"

	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// Custom is the id of the page for a scheme of the user's own.
const Custom = "custom"

// exampleSecret is text, hex and Base64 at once, so it fits every form of key.
const exampleSecret = "0123456789abcdef0123456789abcdef"

// exampleBytes is the same for any other input that is decoded, such as a salt.
const exampleBytes = "00112233445566778899aabb"

// blankText is the recipe that the editor starts from.
const blankText = `version 1

scheme my-scheme "My scheme"

secret # you type it beside the request
time unix, window 5m

# What is signed, and how.
message = join("\n", method, target, time, hex(sha256(body)))
signature = hex(hmac(sha256, secret, message))

# Where the values go.
header X-Timestamp = "{time}"
header X-Signature = "{signature}"
`

func blank() *recipe.Recipe {
	r, _ := recipe.Parse([]byte(blankText))
	return r
}

// RuleText prints a recipe without its example, which the page shows beside it.
func RuleText(r *recipe.Recipe) string {
	rule := *r
	rule.Example = recipe.Example{}
	return rule.Text()
}

// customForm returns a form for a recipe, which it gives an example if it has none.
func customForm(r *recipe.Recipe) *Form {
	CompleteExample(r)
	f := Example(r)
	f.Custom = true
	return f
}

// CompleteExample makes up what a recipe lacks of an example.
func CompleteExample(r *recipe.Recipe) {
	if r.Example.Request.URL == "" {
		r.Example.Request = signing.Request{
			Method: "POST", URL: "https://api.example.com/v1/orders?dry_run=1",
			Headers: signing.Headers{{Name: "Content-Type", Value: "application/json"}}, Body: []byte(`{"item":"lamp"}`),
		}
	}
	if r.Example.Time == "" {
		r.Example.Time = "2024-03-15T12:00:00Z"
	}
	if r.Example.Source == "" {
		r.Example.Source = recipe.OurExample
	}
	inputs := signing.Inputs{}
	for _, input := range r.Inputs {
		if input.Required && isDecoded(r, input.ID) {
			inputs[input.ID] = exampleBytes
		} else if input.Required {
			inputs[input.ID] = "example-" + input.ID
		}
	}
	inputs[recipe.SecretValue] = exampleSecret
	maps.Copy(inputs, r.Example.Inputs)
	r.Example.Inputs = inputs
}

// isDecoded reports whether a scheme decodes an input, which then cannot be just any text.
func isDecoded(r *recipe.Recipe, id string) bool {
	return (*model.Recipe)(r).Uses(func(x *model.Expr) bool { return x.Op == "decode" && slices.ContainsFunc(x.Args, model.IsValue(id)) })
}

// The ends of the names of a recipe's files.
const (
	JSONFile = ".recipe.json"
	TextFile = ".scheme"
)

// RecipeFile returns the recipe as a JSONFile or a TextFile. Its example is the
// form's request, with example keys and none of the user's.
func (f *Form) RecipeFile(ending string) (Shared, error) {
	if f.RecipeErr != nil {
		return Shared{}, f.RecipeErr
	}
	req, err := f.Request()
	if err != nil {
		req = signing.Request{}
	}
	if req = f.unsigned(req); f.Body.Size > longestExampleBody {
		req.Body = nil
	}
	v, err := f.public(req)
	if err != nil {
		return Shared{}, err
	}
	if t, _, err := timefmt.ParseTyped(v.time); err == nil {
		v.recipe.Example.Time = exampleTime(t)
	}
	text := string(v.recipe.JSON())
	if ending == TextFile {
		text = v.recipe.Text()
	}
	return Shared{Kind: "recipe", Text: text, Contents: text, LeftOut: v.leftOut}, nil
}

// exampleTime writes a time as a recipe's example must have it.
func exampleTime(t time.Time) string { return t.UTC().Format(time.RFC3339Nano) }

// schemeValue names the form's scheme to the page's own Worker: by its id, or as
// a whole recipe, secrets and all.
func (f *Form) schemeValue() any {
	if !f.Custom {
		return f.Scheme.ID
	}
	return recipeValue(f.Scheme)
}

func recipeValue(r *recipe.Recipe) any {
	value, _ := jsontree.Parse(r.JSON())
	return value
}

// formFor is the opposite of schemeValue: it returns that scheme's example.
func formFor(value any) (*Form, error) {
	if object, custom := value.(jsontree.Object); custom {
		r, err := recipe.Parse(jsontree.Write(object, ""))
		if err != nil {
			return nil, err
		}
		return customForm(r), nil
	}
	id, _ := value.(string)
	if id == Custom {
		f := customForm(blank())
		f.Text[RecipeText] = blankText
		return f, nil
	}
	r, err := builtin.Find(id)
	if err != nil {
		return nil, err
	}
	return Example(r), nil
}

// PageID returns the id in the address of the form's page.
func (f *Form) PageID() string {
	if f.Custom {
		return Custom
	}
	return f.Scheme.ID
}
