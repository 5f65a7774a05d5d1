package diagnose

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/timefmt"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// explain computes a candidate once more, this time with labels and secrets marked.
func (g *graph) explain(found *match, first, second *edit) *Cause {
	cause := &Cause{Confidence: Likely, SecretUntested: found.blind}
	if found.proves {
		cause.Confidence = Confirmed
	}
	g.work.budget, g.redactor = unlimited, g.recipe.Redactor(g.request, g.values)
	g.stamp++
	for _, e := range [...]*edit{first, second} {
		if e == nil {
			continue
		}
		e.memos = make([]memo, len(g.nodes))
		mistake := e.mistake()
		if e.blind {
			mistake.Explanation += " The secret itself went untested."
			cause.SecretUntested = true
		}
		if e.places == nil || e.id != "newline.added" {
			cause.Mistakes = append(cause.Mistakes, mistake)
			continue
		}
		for _, n := range e.places { // each echo has to be found and mended
			cause.Mistakes = append(cause.Mistakes, describe(e.id, n.name()))
		}
	}
	if cause.Mistakes = append(cause.Mistakes, found.mistakes...); cause.Mistakes == nil {
		cause.Mistakes = []Mistake{describe("field.misshapen")}
	}
	cause.Steps = g.steps(found.given, first, second)
	return cause
}

func (e *edit) mistake() Mistake {
	switch {
	case e.told != nil:
		return *e.told
	case e.shift != 0:
		direction := " ahead of"
		if e.shift < 0 {
			direction = " behind"
		}
		return describe(e.id, timefmt.Span(epoch, epoch.Add(e.shift))+direction)
	}
	return describe(e.id, e.words...)
}

func (g *graph) steps(signature string, first, second *edit) signing.Steps {
	values := map[string]signing.Parts{}
	g.collect(g.root, first, second, values, map[*node]bool{})
	if g.hmac != nil {
		// What went into the HMAC, even if the two were swapped or there was no key.
		args, _ := g.arguments(g.hmac, first, second)
		if len(args) > 1 {
			values[recipe.KeyStep], values[recipe.MessageStep] = append(signing.Parts{}, args[0]...), args[1]
		}
		values[recipe.MACStep] = signing.Parts{{Field: recipe.MessageStep, Label: g.message().label, Bytes: values[recipe.MACStep].Bytes()}}
	}
	values[recipe.SignatureStep] = signing.Parts{{Field: g.root.step, Label: g.root.label, Bytes: []byte(signature), Secret: g.hmac == nil}}
	var steps signing.Steps
	for _, step := range g.recipe.Steps {
		if value := values[step.ID]; value != nil {
			steps = append(steps, signing.Step{ID: step.ID, Label: step.Label, Parts: g.redactor.Mark(value)})
		}
	}
	return steps
}

// collect finds the values of the steps that a node needs under some edits.
func (g *graph) collect(n *node, first, second *edit, values map[string]signing.Parts, seen map[*node]bool) {
	if n == nil || seen[n] {
		return
	}
	seen[n] = true
	if n.op == "step" {
		values[n.step], _ = g.value(n, first, second)
	}
	needed := n.args
	if n.op == "if" {
		needed = []*node{g.branch(n, first, second)}
	}
	for _, e := range [...]*edit{first, second} {
		if e != nil && e.node == n && (e.replace || e.from != nil) {
			needed = []*node{e.from}
		}
	}
	for _, arg := range needed {
		g.collect(arg, first, second, values, seen)
	}
}

// ruledOut says which kinds of mistake the search has excluded.
func (s *search) ruledOut(singlesCut, pairsCut bool) []string {
	var lines []string
	for _, family := range families {
		if family.id == "encoding" || slices.ContainsFunc(s.common, func(e *edit) bool { return strings.HasPrefix(e.id, family.id+".") }) {
			lines = append(lines, family.summary)
		}
	}
	switch {
	case singlesCut:
		return append(lines, "Of all these, only the ones that the request's size left time for.")
	case pairsCut:
		return append(lines, "The commonest pairs of these.")
	case len(s.sweep) > 0:
		return append(lines, "Any two of these together, though odd differences in time and shuffled parameters were not paired with everything.")
	}
	return append(lines, "Any two of these together.")
}

// next says what to check when nothing reproduces the signature.
func (s *search) next(options Options) []string {
	var lines []string
	if !s.target.searchable() {
		lines = append(lines, "The signature is too short, or in no known encoding. Check that all of it was copied.")
	}
	lines = append(lines, "The secret is probably another one. Check that "+s.valueNode(recipe.SecretValue).name()+
		" is the one that the signer has: of the same account and environment, and not replaced since.")
	if s.hmac == nil {
		return lines
	}
	lines = append(lines, "Something that was signed may be missing here, or was changed on the way. Capture the request as it was sent, byte for byte.")
	if len(options.TheirMessage) == 0 {
		lines = append(lines, "Log the exact string that the code signs, and compare it here. That tells a wrong string from a wrong key.")
	}
	return lines
}
