//go:build js

package page

import (
	"slices"
	"time"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/view"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/wasm/internal/js"
)

// lightBody is the largest body that is hashed without the Worker: a millisecond's work.
const lightBody = 128 << 10

func (p *page) heavy() bool { return p.Form != nil && p.Form.Body.Size > lightBody }

// draw brings the document up to date after a change.
func (p *page) draw() {
	p.forget()
	p.redraw()
}

// forget drops all that was computed before a change.
func (p *page) forget() {
	p.Shared, p.Answer, p.Unanswered, p.outcome, p.prerendered = state.Shared{}, nil, nil, nil, false
	p.stale, p.awaited = stale{outcome: true, rows: true, code: true}, nil
	p.changes++
}

// redraw is enough where only a choice of display has changed.
func (p *page) redraw() {
	p.setTyping(false)
	p.drawAtOnce()
	p.drawInBackground()
	p.drawPreviews()
	p.Keep()
	if p.Replaced != "" {
		if p.Form != nil || !p.Inquiry.CanKeepBoth() { // which is said below the box
			p.toast(p.Replaced + ". Undo takes it back.")
		}
		p.Replaced, p.undoable = "", true
	}
}

// typingPause is how long the keys must rest for a run of typing to be over.
const typingPause = 150 * time.Millisecond

// drawTyped draws after a keystroke. The result and the steps follow each
// one, while the previews, the draft and the Worker wait for a pause.
func (p *page) drawTyped() {
	now := time.Now()
	p.forget()
	p.holdLargeBody()
	p.drawLive() // should the engine stop, the next one reads these keys from the controls
	p.typing.last = now
	p.setTyping(true)
	p.later(func() {
		if time.Sleep(typingPause); p.typing.last.Equal(now) {
			p.catchUp()
		}
	})
}

// setTyping has all background work rest during a run of keys, unless a paste is being read.
func (p *page) setTyping(typing bool) {
	if p.typing.behind == typing {
		return
	}
	p.typing.behind = typing
	rest := typing && p.reading == nil && p.inquiring == ""
	if p.host.Call("setTyping", rest); rest {
		p.jobs.rest(p)
	}
}

func (p *page) catchUp() {
	if p.typing.behind {
		p.redraw()
	}
}

// drawAtOnce draws all that needs no Worker.
func (p *page) drawAtOnce() {
	p.holdLargeBody()
	p.keep()
	p.drawLive()
}

func (p *page) drawLive() {
	p.drawRegions()
	p.drawLocal()
	p.drawControls()
	if f := p.Form; f != nil && !p.heavy() {
		outcome := f.Compute(p.Now(), nil)
		p.outcome, p.stale.outcome = &outcome, false
		p.lastDrawn = time.Now().Round(0) // by the wall clock, which goes on while the computer sleeps
	}
	p.drawOutcome()
	p.markStale()
}

// drawRegions draws anew each region whose shape has changed, and so forgets what its slots and controls held.
func (p *page) drawRegions() {
	for _, r := range view.Regions(p.site, p.Playground) {
		if shape, drawn := p.shapes[r.ID]; drawn && shape == r.Shape {
			continue
		}
		if r.ID == "app" {
			clear(p.shapes)
			p.asksOpened, p.prerendered, p.stale.code = false, false, true
		}
		p.shapes[r.ID] = r.Shape
		clear(p.values)
		clear(p.shown.Panels)
		if element := p.byID(r.ID); element.Truthy() {
			p.keepingFocus(func() { element.Set("innerHTML", r.HTML()) })
		}
	}
}

func (p *page) drawLocal() {
	local := view.NewScreen()
	local.AddLocal(p.Playground)
	p.patch(local)
}

func (p *page) drawControls() {
	f := p.Form
	for _, name := range p.Controls() {
		if f != nil && name == f.TimeControl() && f.Follows() && p.focused(name) {
			p.writeUnderCaret(name, f.Shown(name))
		} else {
			p.write(name, p.Shown(name))
		}
	}
	p.mark("playground", "data-masked", p.Masked())
	if f == nil {
		return
	}
	url, headers := f.HoldSecrets()
	p.mark("control-url", "data-holds-secret", url)
	p.mark("control-headers", "data-holds-secret", headers)
	p.check("pin", !f.Follows())
	if f.Custom {
		p.write(view.RecipeStart, f.Views[state.StartView])
	}
}

// drawOutcome shows the result of a form, and the answer.
func (p *page) drawOutcome() {
	switch {
	case p.Form == nil:
		p.shown.Announce = ""
	case p.outcome == nil:
		p.show(view.Pending(p.Form))
	default:
		p.show(view.Results(p.Form, *p.outcome))
	}
	p.drawAnswer()
}

func (p *page) verdict() *signing.Verdict {
	if p.outcome == nil {
		return nil
	}
	return p.outcome.Verdict
}

// drawEntries draws the table only if it has changed, since it may be long.
func (p *page) drawEntries() {
	type table struct {
		rows         *state.Row
		chosen       int
		filter, page string
	}
	now := table{chosen: p.Chosen(), filter: p.Views()[view.RowsFilter], page: p.Views()[view.RowsPage]}
	if len(p.Rows) > 0 {
		now.rows = &p.Rows[0]
	}
	if p.Form == nil && p.shapes["entries"] != now {
		p.shapes["entries"] = now
		p.patch(view.Entries(p.Playground))
	}
}

func (p *page) drawAnswer() {
	p.drawEntries()
	if p.prerendered && p.Answer == nil {
		return
	}
	screen := view.Answer(p.Playground, p.verdict())
	p.announce(p.shown.Announce, screen.Announce)
	card := p.byID("answer")
	if !card.Truthy() {
		p.patch(screen)
		return
	}
	asks := p.byID("asks")
	// While a question on the card is being answered, the old answer above it is only dimmed, so that the field stays put.
	dimmed := screen.Answer == "" && asks.Call("matches", ":focus-within").Truthy()
	if p.mark("answer", "data-stale", dimmed); dimmed {
		delete(screen.Panels, "diagnosis")
		delete(screen.Panels, "remarks")
	}
	if p.patch(screen); screen.Answer == "" || p.Form != nil && p.outcome == nil {
		card.Call("removeAttribute", "data-answer")
		return
	}
	card.Call("setAttribute", "data-answer", screen.Answer)
	// The questions open when the answer needs them, and close again only if they went unused.
	used := func(control js.Value) bool { return control.Get("value").Truthy() }
	switch {
	case screen.Asks && !p.asksOpened && !asks.Get("open").Truthy():
		p.asksOpened = true
		asks.Set("open", true)
	case !screen.Asks && p.asksOpened && !asks.Call("matches", ":focus-within").Truthy() && !slices.ContainsFunc(asks.Call("querySelectorAll", "[name]").Items(), used):
		p.asksOpened = false
		asks.Set("open", false)
	}
}

// announce tells a screen reader of the result, and then of its cause.
func (p *page) announce(result, cause string) {
	text := result + cause
	if result != "" && cause != "" {
		text = result + ". " + cause
	}
	if text != p.announced {
		p.announced = text
		p.byID("announce").Set("textContent", text)
	}
}

// drawPreviews shows what would be shared or saved, where that is on screen.
func (p *page) drawPreviews() {
	screen := view.NewScreen()
	switch {
	case p.site.Embed: // in place, as the link may be under a press
		p.byID("open-site").Set("href", p.site.OpenAddress(p.Form))
	case p.byID("share").Get("open").Truthy():
		f := p.Shareable()
		screen.AddPreviews(f)
		p.check(view.PublicKeys, f != nil && f.Public)
	}
	if p.Form != nil && p.Form.Custom && !p.site.Embed {
		screen.AddSavedPreview(p.Form)
	}
	p.patch(screen)
}

// markStale dims what the Worker has yet to replace. Code is hidden only if the wait may be long.
func (p *page) markStale() {
	p.mark("code", "data-stale", p.stale.code && !p.jobs.worker.Truthy())
	p.mark("entries", "data-stale", p.stale.rows)
}
