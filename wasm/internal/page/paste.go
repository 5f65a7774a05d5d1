//go:build js

package page

import (
	"strings"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/signing/recipe"
	"github.com/signwright/signwright/wasm/internal/js"
)

// paste reads the clipboard itself, because controls change line ends.
func (p *page) paste(event js.Value) {
	control, clipboard := event.Get("target"), event.Get("clipboardData")
	if !clipboard.Truthy() {
		return
	}
	text, name := clipboard.Call("getData", "text/plain"), control.Get("name").String()
	blob := blobOf(text)
	large, loose := blob.Get("size").Int() > state.MaxEditable, name == "" && !p.site.Embed
	switch file := clipboard.Get("files").Index(0); {
	case file.Truthy() && !text.Truthy():
		event.Call("preventDefault")
		p.takeFile(name, file)
	case large && name == "body":
		event.Call("preventDefault")
		p.loadBody(blob)
	case large && (name == "paste" || loose):
		event.Call("preventDefault")
		p.loadPaste(blob)
	case large:
		event.Call("preventDefault")
		p.refuse(name, "That is far too long for this field, so it was not pasted.")
	case !text.Truthy():
	case name == "paste" && p.replacesBox(control, text.String()) || loose && p.Form == nil:
		event.Call("preventDefault")
		p.pasteWhole(text.String())
	case p.Exact(name) != nil:
		// The browser goes on to paste the same text, which keeps its undo history.
		p.Exact(name).Paste(control.Get("selectionStart").Int(), control.Get("selectionEnd").Int(), text.String())
		p.nextTurn(p.draw)
	default:
		if p.pasted = text.String(); !p.site.Embed && name != state.AskReply && name != state.RecipeText {
			p.readStray(control, p.pasted)
		}
	}
}

// replacesBox reports whether a paste takes the place of all that is in the box. Otherwise it is a piece of an edit:
// a few words, or what goes over a selection. A request at the cursor would land in the middle of the last one.
func (p *page) replacesBox(box js.Value, text string) bool {
	const longestPiece = 100
	long := len(text) > longestPiece || strings.Contains(strings.TrimSpace(text), "\n")
	return allSelected(box) || p.Form == nil && (p.Inquiry.Sample() != "" || long && box.Get("selectionStart").Equal(box.Get("selectionEnd")))
}

func allSelected(box js.Value) bool {
	return box.Get("selectionStart").Int() == 0 && box.Get("selectionEnd").Equal(box.Get("textLength"))
}

func (p *page) pasteWhole(text string) {
	paste := state.NewBody([]byte(text), "")
	if delete(p.Notices, "paste"); p.Form != nil {
		p.Box = paste
	}
	p.offer(paste)
}

// typeInBox takes a whole text that arrives at once, as by dragging, as a paste. It does not interrupt typing.
func (p *page) typeInBox(text string) (whole bool) {
	const shortestWhole = 9
	p.values["paste"] = text
	box := p.Exact("paste")
	overwritten := p.overwritten
	whole, p.overwritten = (overwritten || box.Size == 0) && len(text) >= shortestWhole, false
	switch {
	case whole:
		p.pasteWhole(text)
	case p.Form == nil && (overwritten && box.Size > 0 || !box.Editable()): // so that it can be undone
		p.Ask(state.NewBody([]byte(text), ""))
	default:
		p.Edit("paste", text)
	}
	return whole
}

// beforeInput notes whether the box is about to be written over. And the first thing that is typed or pasted into a demo key takes its place.
func (p *page) beforeInput(event js.Value) {
	control, first := event.Get("target"), p.untyped
	inserts := strings.HasPrefix(event.Get("inputType").String(), "insert")
	switch p.untyped = false; control.Get("name").String() {
	case "paste":
		p.overwritten = !strings.HasPrefix(event.Get("inputType").String(), "history") && allSelected(control)
	case recipe.SecretValue:
		if first && inserts && (p.Form == nil && p.Inquiry.DemoKey() || p.Form != nil && !p.Form.OwnKeys() && p.Form.Pasted == nil) {
			control.Call("select")
		}
	}
}

func (p *page) drag(event js.Value) {
	if event.Get("dataTransfer").Get("types").Call("includes", "Files").Truthy() {
		event.Call("preventDefault") // or the browser leaves the page for the file
	}
}

// drop goes by the field that a file lands on, its label and its buttons included.
func (p *page) drop(event js.Value) {
	if file := event.Get("dataTransfer").Get("files").Index(0); file.Truthy() {
		event.Call("preventDefault")
		name := ""
		if field := event.Get("target").Call("closest", "[data-field]"); field.Truthy() {
			name = field.Get("dataset").Get("field").String()
		}
		p.takeFile(name, file)
	}
}

func (p *page) takeFile(control string, file js.Value) {
	switch {
	case control == "body" || p.site.Embed:
		p.loadBody(file)
	case control == state.RecipeText:
		p.loadRecipe(file)
	default:
		p.loadPaste(file)
	}
}
