package redact

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/wire/credential"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
)

// Recipe returns a copy of the scheme, as it was written, with Redacted in the place of each secret
// that is written into it as text, and names those places. Ids, operations and the
// blanks of templates stay as they are. The example's keys stay only where they
// are the redactor's inputs: others may be the real keys of whoever wrote it.
func (d *Redactor) Recipe(old *model.Recipe) (redacted *model.Recipe, places []string) {
	r := *old
	note := func(place string, changed bool) {
		if changed && !slices.Contains(places, place) {
			places = append(places, place)
		}
	}
	r.Example.Inputs = signing.Inputs{}
	for id, value := range old.Example.Inputs {
		if !d.isSecret(id) || value == d.inputs[id] {
			r.Example.Inputs[id] = value
		}
	}
	r.Inputs = slices.Clone(r.Inputs)
	for i, input := range r.Inputs {
		if d.isSecret(input.ID) && input.Default != "" {
			d.learn("", input.Default)
			r.Inputs[i].Default = ""
			note("the default of "+input.ID, true)
		}
	}
	r.Fields = slices.Clone(r.Fields)
	var fixed [][]credential.Span
	for _, f := range r.Fields {
		fixed = append(fixed, d.inTemplate(fields.Field{Field: f}))
	}
	r.Example.Request, _ = d.Request(old.Example.Request)

	// Each secret is known by now.
	c := copier{Redactor: d, copies: map[*model.Expr]*model.Expr{}}
	for i := range r.Fields {
		f := &r.Fields[i]
		f.Name, f.Aliases, f.When = d.name(f.Name), mapped(f.Aliases, d.name), c.expr(f.When)
		f.Value = credential.Replace(f.Value, outsideBlanks(f.Value, append(fixed[i], c.inFixed(f.Value)...)), Redacted)
		note("the recipe's "+fields.Field{Field: *f}.Describe(), f.Name != old.Fields[i].Name || f.Value != old.Fields[i].Value)
	}
	for id, value := range r.Example.Inputs {
		if input, _ := r.Input(id); !d.isSecret(id) && input.Choices == nil {
			r.Example.Inputs[id] = c.fixed(value)
		}
	}
	c.rest(&r)
	if r.Name != old.Name { // the id is made from the name
		r.ID = "my-scheme"
	}
	note("a secret in the recipe's text", c.changed)
	return &r, places
}

// inTemplate finds and remembers the secrets that their names give away in a field's fixed text.
func (d *Redactor) inTemplate(f fields.Field) []credential.Span {
	spans := credential.Find(f.Value)
	if len(f.Template()) == 1 {
		spans = d.inHeader(signing.Header{Name: f.Name, Value: f.Value}, ownValues{})
	} else if credential.Telling(f.Name) && !f.Holds(model.SignatureValue) && !f.Holds(model.KeyIDValue) { // the text around those is the scheme's own
		spans = append(spans, fixedWords(f)...)
	}
	spans = slices.DeleteFunc(spans, func(s credential.Span) bool {
		return len(fields.ParseTemplate(s.Value)) > 1 || strings.HasPrefix(s.Value, "{")
	})
	for _, s := range spans {
		d.learn(s.Name, s.Value)
	}
	return spans
}

// fixedWords returns the words of a template, but for its blanks, the names of its
// items and the word that opens an Authorization header.
func fixedWords(f fields.Field) (spans []credential.Span) {
	const marks = " \t,;:=\"{}"
	for start, end := 0, 0; start < len(f.Value); start = end + 1 {
		end = start + strings.IndexAny(f.Value[start:]+" ", marks)
		word, rest := f.Value[start:end], f.Value[end:]
		opens := start == 0 && strings.HasPrefix(rest, " ") && strings.HasSuffix(rawurl.LowerASCII(f.Name), "authorization")
		names := strings.HasPrefix(rest, "={") || strings.HasPrefix(rest, `="`)
		if len(word) >= shortestSignature && !opens && !names && !strings.HasPrefix(rest, "}") {
			spans = append(spans, credential.Span{Start: start, End: end, Name: f.Name, Value: word})
		}
	}
	return spans
}

// outsideBlanks merges spans, and drops those that would break a template's blanks.
func outsideBlanks(template string, spans []credential.Span) []credential.Span {
	return credential.Merge(slices.DeleteFunc(spans, func(s credential.Span) bool {
		before := template[:s.Start]
		return strings.LastIndexByte(before, '{') > strings.LastIndexByte(before, '}')
	}))
}

func mapped[T any](items []T, change func(T) T) []T {
	items = slices.Clone(items)
	for i, item := range items {
		items[i] = change(item)
	}
	return items
}

// copier copies the parts of a recipe without their secrets.
type copier struct {
	*Redactor
	copies  map[*model.Expr]*model.Expr // an expression may be used many times
	changed bool
}

// rest redacts all of a recipe but its fields and its example's request and inputs.
func (c *copier) rest(r *model.Recipe) {
	step := func(s model.Step) model.Step {
		s.Label, s.Note, s.Value = c.prose(s.Label), c.prose(s.Note), c.expr(s.Value)
		return s
	}
	r.Name, r.Hosts, r.Detect, r.Hint = c.prose(r.Name), mapped(r.Hosts, c.prose), c.expr(r.Detect), c.expr(r.Hint)
	for _, text := range []*string{&r.About.Group, &r.About.Summary, &r.About.Rule, &r.About.Library, &r.About.Source, &r.Example.Source} {
		*text = c.prose(*text)
	}
	for _, texts := range []*[]string{&r.About.Traps, &r.About.Refuses, &r.About.MixUps, &r.About.Aliases, &r.About.Unsettled} {
		*texts = mapped(*texts, c.prose)
	}
	r.Steps, r.Derived = mapped(r.Steps, step), mapped(r.Derived, step)
	r.About.Errors = mapped(r.About.Errors, func(e model.ErrorText) model.ErrorText {
		return model.ErrorText{Text: c.prose(e.Text), Means: c.prose(e.Means)}
	})
	r.Inputs = mapped(r.Inputs, func(input model.Input) model.Input {
		if input.Choices == nil {
			input.Default = c.fixed(input.Default)
		}
		if input.Secret { // people take the label's place for the value's
			input.Label = c.put(input.Label, credential.FindKeys(input.Label))
		}
		input.Label, input.Help, input.From = c.prose(input.Label), c.prose(input.Help), c.expr(input.From)
		input.Choices = mapped(input.Choices, func(choice model.Choice) model.Choice {
			choice.Label, choice.Note = c.prose(choice.Label), c.prose(choice.Note)
			return choice
		})
		return input
	})
	r.Checks = mapped(r.Checks, func(check model.Check) model.Check {
		check.When, check.Message = c.expr(check.When), c.prose(check.Message)
		return check
	})
	if faults := r.Example.Faults; faults != nil {
		r.Example.Faults = map[string]*model.Expr{}
		for id, x := range faults {
			r.Example.Faults[id] = c.expr(x)
		}
	}
}

func (c *copier) expr(x *model.Expr) *model.Expr {
	if x == nil || c.copies[x] != nil {
		return c.copies[x]
	}
	copied := *x
	c.copies[x] = &copied
	if x.Op == "text" {
		copied.Param = c.fixed(x.Param)
	} else if kind := op.Find(x.Op).Param; kind != op.ID && !kind.IsChoice() {
		copied.Param = c.put(x.Param, c.inFixed(x.Param))
	}
	copied.Args = mapped(x.Args, c.expr)
	return &copied
}

// fixed redacts text that is signed or sent.
func (c *copier) fixed(text string) string {
	if len(text) >= shortestSignature && c.known.IsShort(text) && !credential.Common(text, c.names) && !c.isOwnWord(text) {
		return c.put(text, []credential.Span{{End: len(text)}})
	}
	return c.put(text, append(credential.Find(text), c.inFixed(text)...))
}

// isOwnWord reports whether a recipe needs some text to choose a hash or an option.
func (c *copier) isOwnWord(text string) bool {
	return slices.Contains([]string{"md5", "sha1", "hex", "true", "false"}, text) || slices.ContainsFunc(c.recipe.Inputs, func(input model.Input) bool {
		return slices.ContainsFunc(input.Choices, func(choice model.Choice) bool { return choice.Value == text })
	})
}

// inFixed finds the known secrets but for everyday words, which a recipe has for its own reasons.
func (c *copier) inFixed(text string) []credential.Span {
	return slices.DeleteFunc(c.known.Find(text), func(s credential.Span) bool { return credential.Common(text[s.Start:s.End], c.names) })
}

// prose redacts a label or a sentence. One of its words stays even if a secret
// is spelled alike, since the gap would spell it.
func (c *copier) prose(text string) string {
	return c.put(text, slices.DeleteFunc(c.inFixed(text), func(s credential.Span) bool {
		word := text[s.Start:s.End]
		return len(word) < len(text) && len(word) <= longestWord && strings.Trim(word[1:], "abcdefghijklmnopqrstuvwxyz") == "" && word[0] >= 'A'
	}))
}

const longestWord = 12

func (c *copier) put(text string, spans []credential.Span) string {
	redacted := credential.Replace(text, credential.Merge(spans), Redacted)
	c.changed = c.changed || redacted != text
	return redacted
}
