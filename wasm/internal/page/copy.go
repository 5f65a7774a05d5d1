//go:build js

package page

import (
	"strings"
	"time"

	"github.com/signwright/signwright/wasm/internal/js"
)

// freshFor is how old a signed request on screen may be and still be copied as it is.
const freshFor = 2 * time.Second

// refresh signs again if the clock was held back for longer than that, and reports whether it did.
func (p *page) refresh() bool {
	if time.Since(p.lastDrawn) < freshFor || !p.Tick() {
		return false
	}
	p.draw()
	return true
}

// copyRequest copies a signed request, and then shows the next one.
func (p *page) copyRequest(clip string) {
	p.catchUp()
	give := func(text string) {
		if text == "" { // signing again has failed, and the result says why
			return
		}
		if p.copy(text, "Copied"); p.Copied() {
			p.draw()
		}
	}
	if p.refresh() && p.heavy() {
		p.awaited = func(clips map[string]string) { give(clips[clip]) }
	} else {
		give(p.shown.Clips[clip])
	}
}

// copySelection does the same for a signed request that was selected by hand.
func (p *page) copySelection(event js.Value) {
	selection := p.document.Call("getSelection")
	selected := strings.TrimSpace(selection.Call("toString").String())
	blocks := func() []js.Value { return p.document.Call("querySelectorAll", "pre[data-sendable]").Items() }
	for i, block := range blocks() {
		if selected == "" || !selection.Call("containsNode", block, true).Truthy() {
			continue
		}
		// A selection holds the clock back. Only a whole block can be swapped for a newer one.
		whole := selected == strings.TrimSpace(block.Get("textContent").String())
		if whole && !p.heavy() && p.refresh() && i < len(blocks()) {
			event.Get("clipboardData").Call("setData", "text/plain", blocks()[i].Get("textContent"))
			event.Call("preventDefault")
		}
		if p.Copied() {
			p.nextTurn(p.draw) // the browser has yet to read the selection
		}
		return
	}
}

func (p *page) copy(text, confirmation string) {
	clipboard := js.Global("navigator").Get("clipboard")
	var written js.Value
	if clipboard.Truthy() {
		written = clipboard.Call("writeText", text)
	}
	p.later(func() {
		ok := written.Truthy()
		if ok {
			_, ok = js.Await(written)
		}
		if !ok && !p.copyByCommand(text) {
			confirmation = "The browser did not allow copying. Select the text and copy it yourself."
		}
		p.toast(confirmation)
	})
}

// copyByCommand works where the clipboard API is withheld: over plain HTTP, and in a frame.
func (p *page) copyByCommand(text string) bool {
	box, active := p.document.Call("createElement", "textarea"), p.document.Get("activeElement")
	box.Set("className", "unseen")
	box.Set("value", text)
	p.byID("toast").Call("after", box)
	box.Call("select")
	defer active.Call("focus")
	defer box.Call("remove")
	return p.document.Call("execCommand", "copy").Truthy()
}
