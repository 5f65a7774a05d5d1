//go:build js

package page

import (
	"maps"
	"time"

	"github.com/signwright/signwright/internal/data"
	"github.com/signwright/signwright/internal/view"
)

// lightBody is the largest body that is hashed without the Worker: a millisecond's work.
const lightBody = 128 << 10

// draw brings the document up to date with the playground.
func (p *page) draw() {
	p.lastDrawn = time.Now()
	p.holdLargeBody()
	if layout := view.Layout(p.Playground); layout != p.layout {
		p.layout, p.shown = layout, view.NewScreen()
		clear(p.values)
		p.keepingFocus(func() { p.byID("app").Set("innerHTML", view.App(p.site, p.Playground)) })
	}
	local := view.NewScreen()
	local.AddLocal(p.Playground)
	p.patch(local)
	p.jobs.cancel(p)
	f := p.Form
	if f == nil {
		return
	}
	p.writeControls()
	if f.Body.Size > lightBody {
		p.show(view.Pending(f))
		p.compute()
		return
	}
	p.show(view.Results(f, f.Compute(p.Now(), nil)))
}

// writeControls shows the values that the playground, not the user, has changed.
func (p *page) writeControls() {
	f := p.Form
	for _, name := range f.Controls() {
		value := f.Shown(name)
		if known, ok := p.values[name]; ok && known == value {
			continue
		}
		p.values[name] = value
		if control := p.control(name); control.Get("value").String() != value {
			control.Set("value", value)
		}
	}
	if pin := p.control("pin"); pin.Truthy() {
		pin.Set("checked", !f.Follows())
	}
	p.byID("playground").Call("toggleAttribute", "data-masked", f.Masked())
}

// show puts a result on screen.
func (p *page) show(screen view.Screen) {
	p.patch(screen)
	if screen.Invalid != p.shown.Invalid {
		if control := p.control(p.shown.Invalid); control.Truthy() {
			control.Call("removeAttribute", "aria-invalid")
		}
		if control := p.control(screen.Invalid); control.Truthy() {
			control.Call("setAttribute", "aria-invalid", "true")
		}
	}
	if screen.Announce != p.shown.Announce {
		p.byID("announce").Set("textContent", screen.Announce)
	}
	p.shown.Invalid, p.shown.Announce = screen.Invalid, screen.Announce
}

// patch replaces the panels that changed, each with one string: four times as
// fast as building them node by node.
func (p *page) patch(screen view.Screen) {
	p.keepingFocus(func() {
		for id, html := range screen.Panels {
			if old, ok := p.shown.Panels[id]; ok && old == html {
				continue
			}
			if slot := p.byID(id); slot.Truthy() {
				slot.Set("innerHTML", html)
				p.shown.Panels[id] = html
			}
		}
	})
	maps.Copy(p.shown.Clips, screen.Clips)
}

// keepingFocus gives the focus back to a button that change replaces.
func (p *page) keepingFocus(change func()) {
	active := p.document.Get("activeElement")
	change()
	if active.Truthy() && !active.Get("isConnected").Truthy() {
		p.focus(active.Get("id").String(), true)
	}
}

func (p *page) focus(id string, stay bool) {
	if element := p.byID(id); element.Truthy() {
		element.Call("focus", data.O("preventScroll", stay))
	}
}
