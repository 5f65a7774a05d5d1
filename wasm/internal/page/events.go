//go:build js

package page

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/view"
	"github.com/signwright/signwright/wasm/internal/js"
)

// listen answers every event at the document, so that panels can come and go.
func (p *page) listen() {
	for event, handle := range map[string]func(js.Value){
		"beforeinput": p.beforeInput, "input": p.input, "paste": p.paste, "copy": p.copySelection, "dragover": p.drag, "drop": p.drop,
		"click": p.click, "keydown": p.keydown, "scroll": followScroll, "pointerover": p.lightSource,
		"focusin": func(event js.Value) {
			p.untyped = true
			p.closeMenusBeside(event.Get("target"))
		},
		"toggle": func(event js.Value) {
			if event.Get("target").Equal(p.byID("share")) {
				p.drawPreviews()
			}
		},
		"pointerdown": func(event js.Value) {
			p.stillUntil = time.Now().Add(5 * time.Second)
			p.refreshLink(event.Get("target"))
		},
		"pointerup":        func(js.Value) { p.stillUntil = time.Now().Add(time.Second / 2) },
		"visibilitychange": func(js.Value) { p.tick() },
	} {
		p.on(p.document, event, handle)
	}
	p.on(js.Self(), "popstate", func(js.Value) { p.arrive() })
	p.on(js.Self(), "hashchange", func(js.Value) { p.arrive() })
	p.on(js.Self(), "pagehide", func(js.Value) { p.Keep() })
}

// lightSource names the tint of the part that is pointed at, and the style sheet lights up all that has it.
func (p *page) lightSource(event js.Value) {
	lit := ""
	if part := event.Get("target").Call("closest", ".part"); part.Truthy() {
		lit = part.Get("classList").Index(1).String()
	}
	if app := p.byID("app").Get("dataset"); app.Get("lit").String() != lit {
		app.Set("lit", lit)
	}
}

// followScroll keeps a text box's mirror behind its text.
func followScroll(event js.Value) {
	if box := event.Get("target"); box.Is("HTMLTextAreaElement") {
		box.Get("parentElement").Get("style").Call("setProperty", "--scrolled", strconv.Itoa(box.Get("scrollTop").Int())+"px")
	}
}

func (p *page) input(event js.Value) {
	control := event.Get("target")
	name, value := control.Get("name").String(), control.Get("value").String()
	p.undoable = false
	switch p.noteEdit(name); name {
	case "search":
		p.search(value)
		return
	case "paste-file", "recipe-file", "body-file":
		if file := control.Get("files").Index(0); file.Truthy() {
			p.takeFile(map[string]string{"recipe-file": state.RecipeText, "body-file": "body"}[name], file)
		}
		control.Set("value", "") // so that the same file can be chosen again
		return
	case view.PublicKeys:
		if f := p.Shareable(); f != nil {
			f.Public, p.Shared = control.Get("checked").Truthy(), state.Shared{}
		}
		p.redraw()
		return
	case view.RecipeStart:
		if p.values[name] = value; value != "" {
			p.StartRecipe(value)
		}
	case "pin":
		p.Pin(control.Get("checked").Truthy())
	case "paste":
		if p.typeInBox(value) {
			return
		}
	default:
		if !slices.Contains(p.Controls(), name) {
			return
		}
		p.values[name] = value
		if p.Edit(name, value); control.Is("HTMLInputElement") {
			p.PasteLine(name, p.pasted)
		}
	}
	if p.pasted = ""; event.Get("data").Truthy() || strings.HasPrefix(event.Get("inputType").String(), "delete") {
		p.drawTyped()
	} else {
		p.draw()
	}
}

var arrows = map[string]int{"ArrowLeft": -1, "ArrowUp": -1, "ArrowRight": 1, "ArrowDown": 1}

func (p *page) keydown(event js.Value) {
	key, target := event.Get("key").String(), event.Get("target")
	is := func(selector string) bool { return target.Call("matches", selector).Truthy() }
	command := event.Get("ctrlKey").Truthy() || event.Get("metaKey").Truthy()
	switch {
	case command && strings.EqualFold(key, "z") && p.undoable:
		event.Call("preventDefault")
		p.act(map[bool]string{false: "undo", true: "redo"}[event.Get("shiftKey").Truthy()], "")
	case key == "Enter" && is("[data-one-line]"):
		event.Call("preventDefault")
	case key == "Enter" && p.Form != nil && p.focused("paste") && command:
		p.read(p.Box, nil)
	case key == " " && is("button"): // it clicks on release
		p.stillUntil = time.Now().Add(time.Second)
	case key == "Enter" && p.focused("search"):
		p.bestMatch().Call("click")
	case (key == "ArrowDown" || key == "ArrowUp") && is(".picker *"):
		event.Call("preventDefault")
		p.search(p.control("search").Get("value").String())
		p.step(target, ".picker :is(input, li:not([hidden]) a)", arrows[key])
	case (key == "ArrowLeft" || key == "ArrowRight") && is("[role=tab]"):
		p.step(target, "[role=tab]", arrows[key]).Call("click")
	case key == "Escape":
		p.escape(target)
	}
}

func (p *page) click(event js.Value) {
	target := event.Get("target")
	closest := func(selector string) js.Value { return target.Call("closest", selector) }
	data := func(element js.Value, name string) string { return element.Get("dataset").Get(name).String() }
	p.closeMenusBeside(target)
	p.refreshLink(target)
	switch {
	case target.Equal(p.control("search")):
		p.search(target.Get("value").String())
	case closest("a[data-open]").Truthy() && plainClick(event):
		event.Call("preventDefault")
		p.navigate(data(closest("a"), "open"))
	case closest("a[download]").Truthy() && plainClick(event):
		event.Call("preventDefault")
		p.fetchAndSave(closest("a").Get("href").String(), closest("a").Get("download").String())
	case closest("button[data-sendable]").Truthy():
		p.copyRequest(data(closest("button"), "arg"))
	case closest("[data-action]").Truthy():
		p.act(data(closest("[data-action]"), "action"), data(closest("[data-action]"), "arg"))
	}
}

// refreshLink puts the last keys into an embed's link before the browser follows or copies it.
func (p *page) refreshLink(target js.Value) {
	if target.Equal(p.byID("open-site")) {
		p.catchUp()
	}
}

// plainClick is one that does not ask for a new tab or window.
func plainClick(event js.Value) bool {
	return !slices.ContainsFunc([]string{"button", "ctrlKey", "metaKey", "shiftKey", "altKey"}, func(name string) bool { return event.Get(name).Truthy() })
}
