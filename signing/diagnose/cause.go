package diagnose

import (
	"slices"

	"github.com/signwright/signwright/internal/lang/program"
	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// explain computes a candidate once more, this time with labels and secrets marked.
func (g *graph) explain(found *match, first, second *edit) *Cause {
	cause := &Cause{Confidence: Likely, SecretUntested: found.losesSecret}
	if found.proves {
		cause.Confidence = Confirmed
	}
	redactor := g.scheme.Redactor(g.Request, g.Values)
	g.Explain(redactor.Mark, first.change(), second.change())
	for _, e := range [...]*edit{first, second} {
		if e == nil {
			continue
		}
		if e.quotesRequest {
			e.words[0] = redactor.Text(e.words[0])
		}
		mistake := e.mistake()
		if e.losesSecret {
			mistake.Explanation += " The secret itself went untested."
			cause.SecretUntested = true
		}
		if e.Places == nil || e.id != "newline.added" {
			cause.add(mistake, origin{g.subject(e), e.words})
			continue
		}
		for _, n := range e.Places { // each echo has to be found and mended
			cause.add(describe(e.id, g.name(n)), origin{subject: inRule})
		}
	}
	for _, m := range found.mistakes {
		cause.add(m, origin{subject: inRule})
	}
	if cause.Mistakes == nil {
		cause.Mistakes = []Mistake{describe("field.misshapen")}
	}
	cause.Steps = g.steps(found.given, first.change(), second.change())
	if edits := func(e *edit) bool { return e != nil && (e.Node == g.Body || slices.Contains(e.Places, g.Body)) }; edits(first) || edits(second) {
		body, _ := g.Value(g.Body, first.change(), second.change())
		cause.Body = append([]byte{}, body.Bytes()...)
	}
	return cause
}

func (c *Cause) add(m Mistake, from origin) {
	c.Mistakes, c.origins = append(c.Mistakes, m), append(c.origins, from)
}

func (e *edit) mistake() Mistake {
	switch {
	case e.ownWords != nil:
		return *e.ownWords
	case e.shift != 0:
		direction := " ahead of"
		if e.shift < 0 {
			direction = " behind"
		}
		return describe(e.id, timefmt.Span(epoch, epoch.Add(e.shift))+direction)
	}
	return describe(e.id, e.words...)
}

func (g *graph) steps(signature string, first, second *change) signing.Steps {
	values := map[string]signing.Parts{}
	for i, needed := range g.Needed(g.root, first, second) {
		if n := g.Nodes[i]; needed && n.Kind == program.Step {
			values[n.Step], _ = g.Value(n, first, second)
		}
	}
	if g.seal != nil {
		// What went into an HMAC, even if the two were swapped or there was no key.
		if args, _ := g.Arguments(g.seal, first, second); len(args) > 1 && !g.isKeyedHash() {
			values[recipe.KeyStep], values[recipe.MessageStep] = append(signing.Parts{}, args[0]...), args[1]
		}
		values[recipe.MACStep] = signing.Parts{{Field: recipe.MessageStep, Label: g.message.Label, Bytes: values[recipe.MACStep].Bytes()}}
	}
	values[recipe.SignatureStep] = signing.Parts{{Field: g.root.Step, Label: g.label(g.root), Bytes: []byte(signature), Secret: g.seal == nil}}
	var steps signing.Steps
	for _, step := range g.scheme.Steps {
		if value := values[step.ID]; value != nil {
			steps = append(steps, signing.Step{ID: step.ID, Label: step.Label, Parts: g.Mark(value)})
		}
	}
	return steps
}
