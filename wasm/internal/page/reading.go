//go:build js

package page

import (
	"bytes"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/view"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/recipe"
	"github.com/signwright/signwright/wasm/internal/job"
	"github.com/signwright/signwright/wasm/internal/js"
)

// reading is a paste that the Worker has yet to read. That may wait for a download, while the user goes on.
type reading struct {
	paste state.Body
	// form and box are as they were at the paste, and edited names the controls that have changed since.
	form   *state.Form
	box    []byte
	edited []string
	stray  *stray
}

// stray is text that was pasted into another control than the box. It stays where it landed, unless it is a whole request.
type stray struct {
	// name is that of the control, if it landed in one, and before was its value.
	name, before string
}

// offer takes a whole paste. The home page answers it, and a scheme's page has it read first.
func (p *page) offer(paste state.Body) {
	if p.Form != nil {
		p.read(paste, nil)
		return
	}
	p.reading = nil
	p.Ask(paste)
	p.draw()
	p.focusKeys()
}

// readStray finds out whether text was meant for the box. It never takes the place of a paste that was.
func (p *page) readStray(control js.Value, text string) {
	if len(text) <= lightBody && strings.ContainsAny(strings.TrimSpace(text), " \n\"") && (p.reading == nil || p.reading.stray != nil) {
		p.read(state.NewBody([]byte(text), ""), &stray{control.Get("name").String(), control.Get("value").String()})
	}
}

// read has the Worker take the request out of a paste.
func (p *page) read(paste state.Body, s *stray) {
	r := &reading{paste: paste, form: p.Form, box: p.Exact("paste").Bytes, stray: s}
	p.reading = r
	p.jobs.send(p, job.Job{Pick: true, Stray: s != nil}, held{}, p.sourceOf(paste), func(reply job.Reply, body js.Value) {
		if p.reading = nil; body.Truthy() {
			reply.Pasted.Body = hold(body, "")
		}
		switch {
		case s != nil && !p.moveToBox(r, reply.Pasted):
			p.redraw()
		case reply.Failure != nil:
			p.refuseRead(r, reply.Failure.Message)
		case p.overtaken(r):
			p.refuse("paste", "You changed the page while this was being read, so it was not opened. Read it or choose it again.")
		default:
			p.take(r, reply.Pasted)
		}
	})
	if s == nil {
		p.write("paste", p.Shown("paste"))
	}
	if paste.Held != nil {
		p.later(p.rehearseHome)
	}
}

// rehearseHome does in small steps what is slow the first time on the home page, where a large paste is likely to go.
func (p *page) rehearseHome() {
	js.Pause()
	catalog.List()
	for _, r := range view.Regions(p.site, state.New(p.Now)) {
		js.Pause()
		r.HTML()
	}
}

// theRequest stands among the edited controls for a button or a file that changed the request.
const theRequest = "the request"

// noteEdit tells a paste that is being read of a later change to a control.
func (p *page) noteEdit(name string) {
	if p.reading != nil {
		p.reading.edited = append(p.reading.edited, name)
	}
}

// overtaken reports whether opening a paste would now undo something that the user did after it.
func (p *page) overtaken(r *reading) bool {
	return p.Form != r.form || !bytes.Equal(p.Exact("paste").Bytes, r.box) ||
		slices.ContainsFunc([]string{"method", "url", "headers", "body", theRequest}, func(name string) bool { return slices.Contains(r.edited, name) })
}

// moveToBox takes a stray paste out of its control, if it is a request with more than
// its URL, and the user has not worked on it there.
func (p *page) moveToBox(r *reading, pasted *state.Pasted) bool {
	name := r.stray.name
	if own := slices.Index(r.edited, name); own >= 0 {
		r.edited = slices.Delete(r.edited, own, own+1) // the paste itself
	}
	if pasted == nil || pasted.Format == "url" || pasted.Request.URL == "" || slices.Contains(r.edited, name) || !bytes.Equal(p.Exact("paste").Bytes, r.box) {
		return false
	}
	if control := p.control(name); control.Truthy() && p.Form == r.form {
		control.Set("value", r.stray.before)
		control.Call("dispatchEvent", js.Global("Event").New("input", jsontree.NewObject("bubbles", true)))
	}
	if p.Form != nil {
		p.Box, r.box = r.paste, r.paste.Bytes
	}
	return true
}

func (p *page) refuseRead(r *reading, reason string) {
	if r.paste.File != "" {
		reason = r.paste.File + ": " + reason + " If the file is a request's body, choose it beside Body."
	}
	if p.refuse("paste", reason); r.paste.File == "" && !p.overtaken(r) && len(r.edited) == 0 {
		p.control("paste").Call("select") // so that the next paste replaces it
	}
}

// take opens a paste, and then enters again what was typed after it, such as its secret.
// What is more than one request of one scheme goes to the home page, which reads it all.
func (p *page) take(r *reading, pasted *state.Pasted) {
	later := map[string]string{}
	for _, name := range r.edited {
		later[name] = p.Shown(name)
	}
	if p.Form == nil || pasted == nil || !p.Take(pasted) {
		p.Ask(r.paste)
	}
	for _, name := range p.Controls() {
		if text, typed := later[name]; typed && name != "paste" {
			p.Edit(name, text)
		}
	}
	if p.moved(); len(later) == 0 {
		p.focusKeys()
	}
}

// focusKeys puts the cursor in the secret, unless the paste lacks a URL that is signed. On the home page one that is there needs no more.
func (p *page) focusKeys() {
	switch f := p.Form; {
	case f != nil && f.Text["url"] == "" && f.Scheme.Signs("url"):
		p.focus("control-url", false)
	case f != nil || p.Shown(recipe.SecretValue) == "":
		p.focus("control-"+recipe.SecretValue, false)
	}
}
