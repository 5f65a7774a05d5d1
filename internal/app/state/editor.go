package state

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/internal/wire/credential"
	"github.com/signwright/signwright/internal/wire/textfile"
	"github.com/signwright/signwright/signing/recipe"
)

// RecipeText names the editor's control.
const RecipeText = "recipe:text"

// editRecipe takes the editor's text. What was typed into the form stays, and a new input gets an example's value.
func (p *Playground) editRecipe(text string) {
	f := p.Form
	f.Text[RecipeText], f.typed[RecipeText] = text, true
	r, err := recipe.Parse([]byte(text))
	if f.RecipeErr = Known(err); err != nil {
		return
	}
	if slices.ContainsFunc(r.Inputs, func(input recipe.Input) bool { return input.Secret && credential.FindKeys(input.Label) != nil }) {
		p.Notices[RecipeText] = Notice{Message: "The text after a secret's name is only its label, and this one looks like a key. Type the key beside the request."}
	}
	forShow, own, old := f.SignedHere(), f.OwnKeys(), Example(f.Scheme)
	if forShow {
		f.takeDemoOff()
	}
	f.Scheme = withExample(r, f.Scheme.Example)
	example := Example(r)
	for _, input := range r.Inputs {
		switch id := input.ID; {
		case f.typed[id] || f.Text[id] != old.Text[id]:
		case own && input.Secret:
			f.Text[id] = "" // an example's key beside the user's own would go unnoticed
		default:
			f.Text[id] = example.Text[id]
		}
	}
	if !f.edited && f.arrived == nil && f.wire().same(old.wire()) {
		f.setWire(example.wire())
	}
	if forShow {
		f.signForShow(p.Now())
	}
	p.Tick()
}

// withExample gives a recipe that has no example as much of an older one as still fits.
func withExample(r *recipe.Recipe, old recipe.Example) *recipe.Recipe {
	if r.Example.Request.URL == "" && len(r.Example.Inputs) == 0 {
		r.Example, r.Example.Faults, r.Example.Inputs = old, nil, maps.Clone(old.Inputs)
		maps.DeleteFunc(r.Example.Inputs, func(id, _ string) bool { _, has := r.Input(id); return !has })
		if r.Validate() != nil {
			r.Example = recipe.Example{Source: old.Source}
		}
	}
	CompleteExample(r)
	return r
}

// StartRecipe opens the editor on a copy of a built-in scheme, or on a blank one for any other id.
func (p *Playground) StartRecipe(id string) {
	r, text := blank(), blankText
	if original, err := builtin.Find(id); err == nil {
		if r, err = recipe.Parse(original.JSON()); err != nil {
			return
		}
		r.ID, r.Name, r.Example.Faults, r.Example.Source, text = "my-"+r.ID, "My "+r.Name, nil, "", ""
		r.About = recipe.About{Library: r.About.Library} // its words would soon be untrue
	}
	p.setRecipe(r, text, "Opened another recipe")
	p.Form.Views[StartView] = id
}

// StartView is the key in Views of the scheme that the recipe was started from.
const StartView = "start"

// LoadRecipe opens the editor on a recipe's file. Text with a fault opens too, so that the fault can be mended in place.
func (p *Playground) LoadRecipe(file []byte) {
	const what = "Opened a recipe"
	r, err := recipe.Parse(file)
	decoded, _ := textfile.Decode(file)
	text := AsShown(string(decoded))
	isText := !strings.HasPrefix(strings.TrimSpace(text), "{")
	switch {
	case err == nil:
		// The form shows an example, so the text need not. Only text without one keeps its comments.
		if !isText || r.Example.Request.URL != "" || len(r.Example.Inputs) > 0 {
			text = ""
		}
		p.setRecipe(r, text, what)
		p.Form.typed[RecipeText] = true
	case isText && Known(err).Line > 1:
		p.remember(Custom, what)
		p.Open(Custom)
		p.editRecipe(text)
	default:
		p.Notices[RecipeText] = Notice{Message: "The file was not opened. " + err.Error(), Error: true}
	}
}

// setRecipe changes the recipe, and keeps the request and the keys that the user has entered on the page that they come from.
func (p *Playground) setRecipe(r *recipe.Recipe, text, what string) {
	from := p.Form
	// An untouched copy is not worth a step, so one Undo leads back past each press of an arrow key on the list.
	if from == nil || from.typed[RecipeText] || from.Views[StartView] == "" || len(p.done) == 0 {
		p.remember(Custom, what)
	}
	p.Open(Custom)
	old, f := cmp.Or(from, p.Form), customForm(r)
	f.Text[RecipeText] = text
	if old.edited || old.arrived != nil {
		f.setWire(old.wire())
		f.arrived, f.setAside, f.demo, f.Fix, f.Text["signature"] = old.arrived, old.setAside, old.demo, old.Fix, old.Text["signature"]
		f.Mode, f.edited, f.Pasted = old.Mode, old.edited, old.Pasted
	}
	kept := []string{"time", "now"}
	for _, input := range r.Inputs {
		if other, has := old.Scheme.Input(input.ID); has && old.OwnKeys() && input.Secret == other.Secret && slices.Equal(input.Choices, other.Choices) {
			kept = append(kept, input.ID)
		}
	}
	for _, name := range kept {
		if old.typed[name] || old.Pins[name] || name == recipe.SecretValue {
			f.Text[name], f.typed[name] = old.Text[name], old.typed[name]
		}
	}
	f.Pins, p.Form = maps.Clone(old.Pins), f
	p.reseed()
	p.Tick()
}
