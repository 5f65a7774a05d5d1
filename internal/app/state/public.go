package state

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// publicForm is a form as others may see it. Links, embed code and saved recipes are made of nothing else.
type publicForm struct {
	recipe  *recipe.Recipe
	request signing.Request
	inputs  signing.Inputs
	// signature is that of the control, and time a pinned one.
	signature, time string
	leftOut         []string
	// keys are the secrets of a form that is Public, and exampleKeys says that the form's are the scheme's own.
	keys        signing.Inputs
	exampleKeys bool
}

// longestExampleBody is the most that a shared recipe's example holds.
const longestExampleBody = 4 << 10

// public redacts the form, with a request made from its own in that one's place.
// It leaves out even keys that are Public.
func (f *Form) public(req signing.Request) (*publicForm, error) { return f.publicWith(req, nil) }

// publicForLink is public for what is shared, where keys that are Public stay.
func (f *Form) publicForLink(req signing.Request) (*publicForm, error) {
	if f.RecipeErr != nil { // the last recipe without a fault is not the one on screen
		return nil, f.RecipeErr
	}
	switch {
	case f.Body.Size > MaxLink:
		return nil, errTooLong
	case f.Public:
		return f.publicWith(req, secretsAmong(f.Scheme, f.Text))
	}
	return f.public(req)
}

func (f *Form) publicWith(req signing.Request, keys signing.Inputs) (*publicForm, error) {
	v := &publicForm{recipe: f.siteScheme(), keys: keys, exampleKeys: f.hasSchemesKeys()}
	original, _ := f.Request()
	if f.Body.Size > MaxLink {
		original.Body = nil
	}
	redactor := f.Redactor(original)
	redactor.Request(original) // what it gives away may stand in other places too
	var inRecipe, inRequest []string
	if f.Custom {
		v.recipe, inRecipe = redactor.Recipe()
	}
	values := f.publicValues(req, keys)
	v.request, inRequest = redactAllBut(redactor, req, values)
	if len(keys) == 0 && f.OwnKeys() && f.borrowsKeys() { // the request may hold the keys that were typed over
		var more []string
		v.request, more = f.Scheme.Redactor(req, f.Scheme.Example.Inputs).Request(v.request)
		inRequest = append(inRequest, slices.DeleteFunc(more, func(place string) bool { return slices.Contains(inRequest, place) })...)
	}
	v.inputs = redactor.Inputs(f.Text)
	for _, input := range v.recipe.Inputs {
		if typed := f.Text[input.ID]; typed != v.inputs[input.ID] && keys[input.ID] == "" && (!input.Secret || !v.exampleKeys) {
			v.leftOut = append(v.leftOut, cmp.Or(input.Label, input.ID))
		}
	}
	v.leftOut = slices.Concat(v.leftOut, inRequest, inRecipe)
	if v.signature = v.inputs["signature"]; slices.Contains(values, f.Text["signature"]) {
		v.signature = f.Text["signature"]
	} else if v.signature == recipe.Redacted {
		v.leftOut = append(v.leftOut, "the signature, which may be a secret")
	}
	delete(v.inputs, "signature")
	if f.Scheme.Clock != nil && !f.Follows() {
		v.time = f.Text[f.TimeControl()]
		if _, _, err := f.Time(time.Time{}); err != nil {
			v.time = redactor.Text(v.time)
		}
	}
	if !f.Custom {
		return v, nil
	}
	v.replaceExample(f.borrowsKeys())
	return v, v.recipe.Validate()
}

// replaceExample makes the request the recipe's example, since the old one is no longer on screen.
// Keys that it has borrowed give way to our own.
func (v *publicForm) replaceExample(borrowed bool) {
	example := (&Form{Scheme: v.recipe}).unsigned(v.request)
	if len(example.Body) > longestExampleBody {
		example.Body = nil
	}
	if _, _, err := example.Normalize(); err != nil {
		example = signing.Request{}
	}
	v.recipe.Example.Request = example
	if borrowed {
		for id := range secretsAmong(v.recipe, v.recipe.Example.Inputs) {
			delete(v.recipe.Example.Inputs, id)
		}
	}
	if borrowed || v.recipe.Example.Source == framedExample {
		v.recipe.Example.Source = ""
	}
	CompleteExample(v.recipe)
}

// carriedTime returns the time at which a request says that it was signed, if it does.
func (f *Form) carriedTime(req signing.Request) time.Time {
	verdict, err := f.Scheme.Verify(req, f.Inputs(), signing.VerifyOptions{Now: time.Now(), Signature: f.Text["signature"]})
	if err != nil {
		return time.Time{}
	}
	return verdict.Time
}

// contents writes all of it out for people to read.
func (v *publicForm) contents(f *Form) string {
	lines := []string{"Scheme: " + v.recipe.Name, "Mode: " + string(f.Mode)}
	add := func(label, value string) {
		if value != "" {
			lines = append(lines, label+": "+value)
		}
	}
	for _, input := range v.recipe.Inputs {
		if value := cmp.Or(v.keys[input.ID], v.inputs[input.ID]); value != input.Default {
			add(cmp.Or(input.Label, input.ID), value)
		}
	}
	add("Time", v.time)
	add("Signature", v.signature)
	body := string(v.request.Body)
	if !utf8.ValidString(body) {
		body = strconv.Quote(body)
	}
	text := strings.Join(lines, "\n") + "\n\n" + requestText(v.request, body)
	if f.Custom {
		text += "\n\nRecipe: " + string(v.recipe.JSON())
	}
	return strings.TrimSpace(text)
}

// requestText writes a request as HTTP does, with some text for its body.
func requestText(req signing.Request, body string) string {
	return strings.TrimSpace(strings.TrimSpace(req.Method+" "+req.URL+"\n"+HeaderLines(req.Headers)) + "\n\n" + body)
}
