//go:build js

package page

import (
	"maps"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/app/view"
	"github.com/signwright/signwright/internal/wire/jsontree"
)

// The writes to the document. Each passes over an element that this page lacks.

func (p *page) toggle(id, attribute string, on bool) {
	if element := p.byID(id); element.Truthy() {
		element.Call("toggleAttribute", attribute, on)
	}
}

// mark is toggle for an attribute that nothing else changes, and that most keystrokes leave as it is.
func (p *page) mark(id, attribute string, on bool) {
	if name, value := id+" "+attribute, strconv.FormatBool(on); p.values[name] != value {
		p.values[name] = value
		p.toggle(id, attribute, on)
	}
}

func (p *page) check(name string, checked bool) {
	if box := p.control(name); box.Truthy() {
		box.Set("checked", checked)
	}
}

// write shows a value that the playground, not the user, has changed.
func (p *page) write(name, value string) {
	if known, ok := p.values[name]; ok && known == value {
		return
	}
	p.values[name] = value
	if control := p.control(name); control.Truthy() && control.Get("value").String() != value {
		control.Set("value", value)
	}
}

// writeUnderCaret moves a clock on and keeps the selection. A control that the
// user has emptied stays so, since they are about to type in it.
func (p *page) writeUnderCaret(name, value string) {
	control := p.control(name)
	if old := control.Get("value").String(); old == value || strings.TrimSpace(old) == "" {
		return
	}
	start, end, direction := control.Get("selectionStart"), control.Get("selectionEnd"), control.Get("selectionDirection")
	p.write(name, value)
	control.Call("setSelectionRange", start, end, direction)
}

// show puts a result on screen.
func (p *page) show(screen view.Screen) {
	p.patch(screen)
	if screen.Invalid != p.shown.Invalid {
		p.toggle("control-"+p.shown.Invalid, "aria-invalid", false)
	}
	if screen.Invalid != "" && p.control(screen.Invalid).Truthy() {
		p.control(screen.Invalid).Call("setAttribute", "aria-invalid", "true")
	}
	p.shown.Invalid, p.shown.Announce, p.shown.NoCode = screen.Invalid, screen.Announce, screen.NoCode
}

// patch updates the panels that changed, each with one string: four times as
// fast as building them node by node.
func (p *page) patch(screen view.Screen) {
	maps.Copy(p.shown.Clips, screen.Clips)
	var changed []string
	for id, html := range screen.Panels {
		if old, ok := p.shown.Panels[id]; !ok || old != html {
			changed = append(changed, id)
		}
	}
	if changed == nil {
		return
	}
	p.keepingFocus(func() {
		for _, id := range changed {
			// A slot that is missing comes only with a region, and then all are drawn again.
			p.shown.Panels[id] = screen.Panels[id]
			if slot := p.byID(id); slot.Truthy() {
				p.host.Call("setHTML", slot, screen.Panels[id])
			}
		}
	})
}

// keepingFocus gives the focus back to a button that change replaces.
func (p *page) keepingFocus(change func()) {
	active := p.document.Get("activeElement")
	change()
	if active.Truthy() && !active.Get("isConnected").Truthy() {
		if p.focus(active.Get("id").String(), true); p.document.Get("activeElement").Equal(p.document.Get("body")) {
			p.focus("title", true)
		} else if at := active.Get("selectionStart"); active.Is("HTMLInputElement") && at.Truthy() {
			p.document.Get("activeElement").Call("setSelectionRange", at, at)
		}
	}
}

func (p *page) focus(id string, stay bool) {
	if element := p.byID(id); element.Truthy() {
		element.Call("focus", jsontree.NewObject("preventScroll", stay))
	}
}
