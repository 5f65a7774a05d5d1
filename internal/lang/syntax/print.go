package syntax

import (
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
)

const (
	indent = "  "
	width  = 116
)

type printer struct {
	*model.Recipe
	lines []string
	lets  map[string]*model.Expr // all that the recipe has
	done  map[string]bool        // those that are printed
	// isHead means that what is printed is read without the rest, so it can name no let.
	isHead bool
}

func newPrinter(r *model.Recipe) *printer {
	p := &printer{Recipe: r, lets: map[string]*model.Expr{}, done: map[string]bool{}}
	r.Anywhere(func(x *model.Expr) bool {
		if x.Op == "let" && len(x.Args) == 1 && p.lets[x.Param] == nil {
			p.lets[x.Param] = x
		}
		return false
	})
	return p
}

// Print returns the text of a recipe that has nothing of version 1 of the JSON form left in it. Parse gives a valid one back whole.
func Print(r *model.Recipe) string {
	p := newPrinter(r)
	p.lines, p.isHead = []string{"version " + version, ""}, true
	p.statement("scheme "+bare(r.ID)+labelled(r.Name, r.ID), schemeAttributes(r))
	p.isHead = false
	p.paragraph()
	p.values()
	p.paragraph()
	for _, step := range p.shortSteps() {
		p.step(bare(step.ID), step, stepLabel(step.ID))
	}
	p.paragraph()
	for _, d := range r.Derived {
		p.step("derive "+bare(d.ID), d, "")
	}
	for _, f := range r.Fields {
		p.statement(keywordOf(f.In)+" "+bare(f.Name)+" = "+quote(f.Value), fieldAttributes(&f))
	}
	p.paragraph()
	for _, c := range r.Checks {
		p.statement("check "+bare(string(c.Effect))+" "+bare(c.Code), checkAttributes(&c))
	}
	p.example(r.Example)
	return strings.TrimRight(strings.Join(p.lines, "\n"), "\n") + "\n"
}

func (p *printer) values() {
	for _, input := range p.Inputs {
		isSecret, head := input.ID == model.SecretValue && input.Secret, "input "+bare(input.ID)
		if isSecret {
			head = "secret"
		}
		p.statement(head+labelled(input.Label, model.LabelFor(input.ID)), inputAttributes(&input, isSecret))
	}
	if p.Clock != nil {
		p.statement("time "+bare(string(p.Clock.Format)), clockAttributes(p.Clock))
	}
	if p.Nonce != nil {
		p.statement("nonce "+strconv.Itoa(p.Nonce.Length), nonceAttributes(p.Nonce))
	}
}

func keywordOf(in model.Place) string {
	if in == model.InBody {
		return "form"
	}
	return bare(string(in))
}

func (p *printer) paragraph() {
	if p.lines[len(p.lines)-1] != "" {
		p.lines = append(p.lines, "")
	}
}

func (p *printer) step(head string, step model.Step, label string) {
	if step.Label == label {
		step.Label = ""
	}
	p.statement(head+" = "+p.expr(step.Value), stepAttributes(&step))
}

// shortSteps returns the steps with the last ones in one line, if reading that gives them back.
func (p *printer) shortSteps() []model.Step {
	n := len(p.Steps)
	if n < 4 || p.Steps[n-2].ID != model.MACStep || p.Seal() == model.Credentials || p.Whole() != nil || p.Steps[n-1].Value.Op != "encode" {
		return p.Steps
	}
	var inline func(x *model.Expr, steps []model.Step) *model.Expr
	inline = func(x *model.Expr, steps []model.Step) *model.Expr {
		if i := slices.IndexFunc(steps, func(step model.Step) bool { return model.IsStep(step.ID)(x) }); i >= 0 {
			return inline(steps[i].Value, steps[:i])
		}
		copied := model.Op(x.Op, x.Param)
		for _, arg := range x.Args {
			copied.Args = append(copied.Args, inline(arg, steps))
		}
		return copied
	}
	kept := n - 4
	if first := p.Steps[kept]; first.ID == model.MessageStep && first.Value.Args != nil { // it reads better on a line of its own
		kept++
	}
	for ; kept <= n-2; kept++ {
		last := p.Steps[n-1]
		last.Value = inline(last.Value, p.Steps[kept:n-1])
		for _, last.Note = range []string{"", last.Note} {
			if short := append(slices.Clone(p.Steps[:kept]), last); wellFormed(last.Value) && slices.EqualFunc(sealSteps(short), p.Steps, model.SameStep) {
				return short
			}
		}
	}
	return p.Steps
}

// statement prints a line, with its short attributes after commas and the others below.
func (p *printer) statement(head string, attributes []attribute) {
	var below []string
	for _, a := range attributes {
		for _, text := range p.attribute(a.target) {
			line := strings.TrimSpace(a.keyword + " " + text)
			_, isProse := a.target.(prose)
			_, isChoice := a.target.(choices)
			if below == nil && !isProse && !isChoice && !p.isHead && a.keyword != "label" && len(head)+len(line) < width && !strings.Contains(head+line, "\n") {
				head += ", " + line
			} else {
				below = append(below, indent+line)
			}
		}
	}
	p.lines = append(append(p.lines, head), below...)
}

// attribute returns what follows a keyword, each time that it is written.
func (p *printer) attribute(target any) (texts []string) {
	add := func(given bool, write func(string) string, text string) {
		if given {
			texts = append(texts, write(text))
		}
	}
	switch target := target.(type) {
	case *bool:
		add(*target, strings.TrimSpace, "")
	case negated:
		add(!*target.bool, strings.TrimSpace, "")
	case *string:
		add(*target != "", quote, *target)
	case prose:
		add(*target.string != "", wrapped, *target.string)
	case name:
		add(*target.string != "", bare, *target.string)
	case **model.Expr:
		if *target != nil {
			return []string{p.expr(*target)}
		}
	case window:
		if model.Equal(target.MaxAge, target.MaxAhead) {
			return p.attribute(&target.MaxAge)
		}
	case bound:
		if !model.Equal(target.MaxAge, target.MaxAhead) {
			return p.attribute(target.x)
		}
	case names:
		for _, text := range *target.list {
			add(true, bare, text)
		}
	case sentences:
		for _, text := range *target.list {
			add(true, wrapped, text)
		}
	case choices:
		for _, choice := range target.Choices {
			if texts = append(texts, bare(choice.Value)+labelled(choice.Label, choice.Value)); choice.Note != "" {
				texts[len(texts)-1] += " note " + wrapped(choice.Note)
			}
		}
	case errorTexts:
		for _, e := range target.Errors {
			if texts = append(texts, quote(e.Text)); e.Means != "" {
				texts[len(texts)-1] += "\n" + indent + indent + "means " + wrapped(e.Means)
			}
		}
	}
	return texts
}

func labelled(label, otherwise string) string {
	if label == otherwise {
		return ""
	}
	return " " + quote(label)
}

// bare writes a word without quotes where it can.
func bare(text string) string {
	if text == "" || slices.ContainsFunc([]byte(text), func(c byte) bool { return !isWordByte(c) }) {
		return quote(text)
	}
	return text
}

func quote(text string) string {
	escaped := strconv.Quote(text)
	if strings.Contains(text, `"`) && !strings.Contains(text, "'") && len(escaped) == len(text)+2+strings.Count(text, `"`)+strings.Count(text, `\`) {
		return "'" + text + "'"
	}
	return escaped
}

// wrapped writes prose in lines, cut at spaces.
func wrapped(text string) string {
	const room = width - 12
	var lines []string
	for len(text) > room+room/8 && strings.LastIndexByte(text[:room], ' ') > 0 {
		end := strings.LastIndexByte(text[:room], ' ')
		lines, text = append(lines, quote(text[:end])), text[end+1:]
	}
	return strings.Join(append(lines, quote(text)), "\n"+indent+indent)
}
