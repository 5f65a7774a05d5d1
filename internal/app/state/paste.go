package state

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/internal/lang/publickey"
	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/paste"
	"github.com/signwright/signwright/signing/recipe"
)

// Pasted is a request on its way to a scheme's page, from a paste or from an answer.
type Pasted struct {
	Format   string
	Request  signing.Request // its body is in Body
	Body     Body
	Time     time.Time
	Warnings []string

	// An answer knows more: the id of its scheme or the text of its rule, its keys, and a signature that it does not carry.
	Scheme, Rule string
	Inputs       signing.Inputs
	Signature    string
	Fix          Fix
	// DemoKey means that its secret is a sample's, which the next paste does not keep.
	DemoKey bool
}

// FirstOf returns the first request of a paste.
func FirstOf(result *paste.Result) *Pasted {
	e := result.Entries[0]
	pasted := &Pasted{Format: result.Format, Request: e.Request, Time: e.Time}
	pasted.Body, pasted.Request.Body = NewBody(e.Request.Body, ""), nil
	for _, w := range slices.Concat(result.Warnings, e.Warnings) {
		pasted.Warnings = append(pasted.Warnings, w.Message)
	}
	return pasted
}

// BrokenCommand returns the fault of a paste that is meant as a command and cannot be read, or nil.
// Explain would piece a request together from it, and pass over the line that is wrong.
func BrokenCommand(text []byte) error {
	start := strings.TrimLeft(string(text[:min(len(text), 64)]), " \t\r\n$>")
	if !slices.ContainsFunc([]string{"curl", "fetch(", "await fetch(", "Invoke-"}, func(word string) bool { return strings.HasPrefix(start, word) }) {
		return nil
	}
	_, err := paste.Parse(text, nil)
	return err
}

// Take opens a request that was pasted on a scheme's page, on the page of its own scheme.
// It reports false if several fit, among which only the secret can decide, or if no secret can check it.
func (p *Playground) Take(pasted *Pasted) bool {
	req, f := pasted.Request, p.Form
	req.Body = pasted.Body.Bytes
	fits, id := builtin.Fitting(req), f.PageID()
	sameID := func(a, b *recipe.Recipe) bool { return a.ID == b.ID }
	switch other := publickey.In(req); {
	case other != nil && other.Token == "" && len(fits) == 0 && !f.Custom: // the home page says why no secret can check it
		return false
	// With no signature to go by, a request stays on the page of its own vendor. The editor takes whatever is pasted there.
	case len(fits) == 0 || f.Custom || !fits[0].Detects(req) && slices.EqualFunc(fits, builtin.Fitting(f.Scheme.Example.Request), sameID):
	case f.Scheme.LookAlike && f.Scheme.Detects(req): // whoever chose its page has said what the request does not
	case len(fits) == 1:
		id = fits[0].ID
	case !slices.ContainsFunc(fits, func(r *recipe.Recipe) bool { return r.ID == id }):
		return false
	}
	p.remember(id, "Pasted a request")
	p.Open(id)
	p.carry(pasted)
	if f.typed[recipe.SecretValue] && !p.Form.typed[recipe.SecretValue] { // a second paste keeps the key
		p.Edit(recipe.SecretValue, f.Text[recipe.SecretValue])
	}
	p.Box = Body{}
	return true
}

// OpenAnswer shows the request of the home page's answer on its scheme's page. A rule that is not built in opens in the editor.
func (p *Playground) OpenAnswer() {
	if a := p.Answer; a != nil {
		p.open(cmp.Or(a.Read, &Pasted{Scheme: a.Scheme, Rule: a.Rule}), "Opened the request")
	}
}

func (p *Playground) open(pasted *Pasted, what string) {
	id := cmp.Or(pasted.Scheme, Custom)
	p.remember(id, what)
	if p.Open(id); pasted.Rule != "" {
		if r, err := recipe.Parse([]byte(pasted.Rule)); err == nil && pasted.Rule != RuleText(p.Form.Scheme) {
			p.Form = customForm(r)
			p.Form.typed[RecipeText] = true
			p.reseed()
		}
	}
	if pasted.Inputs != nil {
		p.carry(pasted)
	}
}

// Shareable returns the form on screen or, on the home page, one for the request of its answer. It may be nil.
func (p *Playground) Shareable() *Form {
	if p.Form != nil {
		return p.Form
	}
	if a := p.Answer; a == nil || a.Read == nil || a.Scheme+a.Rule == "" {
		return nil
	}
	if p.Answer.form == nil {
		other := New(p.Now)
		other.open(p.Answer.Read, "")
		p.Answer.form = other.Form
	}
	return p.Answer.form
}

// Choose opens a page at the user's wish. A pasted request comes along, but not from one
// scheme that it is known to have, and not over a request that they typed there.
func (p *Playground) Choose(id string) {
	var pasted *Pasted
	if p.Form != nil {
		pasted = p.Form.Pasted
	} else if a := p.Answer; a != nil && p.Inquiry.Sample() == "" && (a.Scheme == "" || a.Scheme == id) {
		pasted = a.Read
	}
	if to := p.formAt(id); pasted == nil || id == "" || to != nil && (to.edited || to.Pasted != nil && (p.Form != nil || to.Pasted == pasted)) {
		p.Open(id)
		return
	}
	p.remember(id, "Opened the request")
	if p.Open(id); p.Form != nil {
		p.carry(pasted)
	}
}

// carry puts a pasted request into the form on screen. The example's keys
// cannot be its keys, so they go; those that the user typed stay.
func (p *Playground) carry(pasted *Pasted) {
	f := p.Form
	if f.holdsDemo(f.demo) {
		f.takeDemoOff()
	}
	example := Example(f.Scheme)
	for _, input := range f.Scheme.Inputs {
		if given := pasted.Inputs[input.ID]; given != "" {
			f.Text[input.ID], f.typed[input.ID] = given, !pasted.DemoKey
		} else if f.Text[input.ID] == example.Text[input.ID] && input.Choices == nil && !f.typed[input.ID] {
			f.Text[input.ID] = input.Default
		}
	}
	if pasted.Request.URL == "" && f.edited && pasted.Inputs == nil { // headers alone join the request that was typed
		f.Text["headers"] = HeaderLines(pasted.Request.Headers)
	} else {
		f.setHead(pasted.Request)
		f.Body, f.edited = pasted.Body, false
	}
	f.Pasted, f.Fix, f.Mode, f.Theirs, f.setAside, f.link, f.Public = pasted, pasted.Fix, Sign, Body{}, nil, "", false
	f.Text["signature"], f.Text[AskComputed], f.Text[AskReply] = pasted.Signature, "", ""
	arrived := f.wire()
	if f.arrived, f.demo = &arrived, (demo{}); f.hasSignature() {
		f.Mode = Verify
	}
	clear(f.Pins)
	delete(f.typed, "time")
	delete(f.typed, "now")
	if !pasted.Time.IsZero() {
		f.Text["now"], f.Pins["now"] = pasted.Time.UTC().Format(time.RFC3339Nano), true
	} else {
		f.Pins["now"] = false // a typed key may be the example's, whose time this request does not have
	}
	f.Text["time"], f.Pins["time"] = timefmt.Write(timefmt.RFC3339, p.Now()), false
	p.Tick()
}
