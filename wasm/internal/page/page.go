//go:build js

// Package page joins the playground to the document: it turns events into the
// playground's actions, and its state into what is on screen.
package page

import (
	"runtime/debug"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/view"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/wasm/internal/js"
)

type page struct {
	*state.Playground
	host, document js.Value
	site           view.Site
	jobs           jobs
	address        string // the last one that was read

	// outcome is the form's, or nil while the Worker computes that of a large body.
	outcome *state.Outcome
	stale   stale
	changes int // counts them, so that a reply can tell whether it is of the page as it is now
	// prerendered means that the answer on screen is the builder's, and still holds.
	prerendered bool
	// waiting is a button that was pressed before the Worker had what it needs, and export the file that is asked for.
	waiting struct{ action, arg string }
	export  string

	// source is the last paste as the Worker gets it, and sourceBytes what it was made from.
	source      held
	sourceBytes []byte
	// reading is a paste on a scheme's page, and inquiring the id of one on the home page, that the Worker is reading. Typing must not start that again.
	reading   *reading
	inquiring string

	// shapes, shown, values and announced are what the document has now, so that only changes are written.
	shapes     map[string]any
	shown      view.Screen
	values     map[string]string
	announced  string
	asksOpened bool // by the page, not by the user
	// pasted is the text of a paste whose input event has yet to come.
	pasted string
	// untyped means that nothing was typed since the focus last moved, and overwritten that the input on its way replaces all of the paste box.
	untyped, overwritten bool
	// undoable means that nothing was typed since the last action that can be undone, so Ctrl+Z means that one.
	undoable  bool
	lastDrawn time.Time
	// awaited takes the clips of the results that the Worker is computing.
	awaited func(clips map[string]string)
	// The clock waits until stillUntil: a button that is replaced between its press and its click is never clicked.
	stillUntil time.Time
	typing     struct {
		last   time.Time
		behind bool // the previews and the Worker have yet to see the last keystroke
	}
	toasts int
}

// stale says what the Worker has yet to compute for the page as it is now.
type stale struct{ outcome, rows, code bool }

// Start takes over a page that the site's builder rendered.
func Start(host js.Value) {
	debug.SetGCPercent(js.LazyGC)
	p := &page{
		Playground: state.New(time.Now), host: host, document: js.Global("document"),
		shapes: map[string]any{}, shown: view.NewScreen(), values: map[string]string{},
	}
	p.locate()
	p.Embedded = p.site.Embed
	p.Open(p.html().Get("dataset").Get("scheme").String())
	restarted := p.adopt()
	if !p.site.Embed { // a frame's storage is its host's to give, and an example needs none
		p.Drafts, p.Recipes = storage("sessionStorage"), storage("localStorage")
		p.Restore()
	}
	if restarted {
		p.address = location() // its link or attributes are in the form already
		_, fragment, _ := strings.Cut(p.address, "#")
		p.KeepAs(fragment)
	} else {
		p.openAddress()
	}
	p.listen()
	p.enter()
	p.prerendered = !restarted && p.Form == nil && p.Inquiry.IsFirstSample()
	if p.redraw(); p.Box.Size > 0 {
		p.read(p.Box, nil)
	}
	p.html().Call("setAttribute", "data-ready", "")
	if !p.site.Embed {
		p.jobs.start(p)
	}
	go p.followClock()
}

func (p *page) html() js.Value { return p.document.Get("documentElement") }

func (p *page) byID(id string) js.Value { return p.document.Call("getElementById", id) }

func (p *page) control(name string) js.Value { return p.byID("control-" + name) }

// on answers an event, also one that does not bubble, for as long as this engine runs the page.
func (p *page) on(target js.Value, event string, handle func(js.Value)) {
	listener := js.Func(func(e js.Value) any { handle(e); return nil }, func(err error) any { p.failed(err); return nil })
	target.Call("addEventListener", event, listener, jsontree.NewObject("signal", p.host.Get("signal"), "capture", true))
}

// later runs work that waits for the browser, which a listener must not do.
func (p *page) later(work func()) {
	go func() {
		defer js.Recover(p.failed)
		work()
	}()
}

// nextTurn runs work once the event loop has had a turn, so that two long pieces do not make one stall.
func (p *page) nextTurn(work func()) {
	p.later(func() {
		js.Pause()
		work()
	})
}

// failed clears results that may be stale, and says why.
func (p *page) failed(err error) {
	if p.Form != nil {
		p.show(view.Failure(p.Form, err))
		p.toggle("answer", "data-answer", false)
	} else {
		p.toast(err.Error())
	}
}

func (p *page) toast(text string) {
	p.toasts++
	mine := p.toasts
	p.byID("toast").Set("textContent", text)
	p.later(func() {
		if time.Sleep(2*time.Second + time.Duration(len(text))*40*time.Millisecond); mine == p.toasts {
			p.byID("toast").Set("textContent", "")
		}
	})
}

func (p *page) followClock() {
	pause := js.NewPause()
	for {
		time.Sleep(time.Until(time.Now().Truncate(time.Second).Add(time.Second)))
		pause() // a timer that is due may wake within an event, such as the focus that selects the time
		p.tick()
	}
}

// tick keeps the time fresh, unless that would take something from under the user.
func (p *page) tick() {
	defer js.Recover(p.failed)
	if p.Form == nil || time.Now().Before(p.stillUntil) || p.document.Get("hidden").Truthy() {
		return
	}
	// A selection or a large body holds the clock back, but not until the signature is stale.
	heavy := p.heavy()
	if (p.selecting() || heavy) && time.Since(p.lastDrawn) < 30*time.Second || heavy && p.jobs.answer != nil || !p.Tick() {
		return
	}
	if p.typing.behind { // the next key draws the time, or the pause after the last
		p.keep()
		return
	}
	// The results stay on screen, and the Worker's job goes on, unless the clock has changed the verdict.
	said := p.shown.Announce
	p.stale.outcome = true
	if p.drawAtOnce(); heavy {
		p.drawInBackground()
	} else if p.shown.Announce != said {
		p.draw()
	}
}

func (p *page) focused(name string) bool {
	return p.document.Get("activeElement").Equal(p.control(name))
}

func (p *page) selecting() bool {
	selection := p.document.Call("getSelection")
	return selection.Truthy() && p.byID("results").Truthy() && !selection.Get("isCollapsed").Truthy() && p.byID("results").Call("contains", selection.Get("anchorNode")).Truthy()
}
