//go:build js

package page

import (
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/view"
	"github.com/signwright/signwright/wasm/internal/js"
)

// act does what a button asks for.
func (p *page) act(action, arg string) {
	p.catchUp()
	needsAnswer := slices.Contains([]string{"apply-fix", "open-answer"}, action) || action == "copy" && arg == "report"
	if p.stale.code && strings.HasPrefix(arg, view.CodeClips) || needsAnswer && p.Answer == nil {
		p.waiting.action, p.waiting.arg = action, arg
		return
	}
	switch action {
	case "copy":
		p.copy(p.shown.Clips[arg], "Copied")
	case "download":
		p.download(arg)
	case "focus":
		p.focus("control-"+arg, false)
	case "share":
		if f := p.Shareable(); f != nil && p.Share(arg, p.site.LinkAddress(f.PageID()), p.site.Root) {
			p.copy(p.Shared.Text, "Copied")
		}
		p.drawLocal()
	case "export":
		p.export = arg
		p.drawInBackground()
	case "save-recipe":
		p.saveRecipe(arg)
	case "keep-recipe":
		p.keepRecipe()
	case "read-paste":
		p.read(p.Box, nil)
	case "insert":
		p.insert(arg)
	case "view":
		p.choose(arg)
	case "reveal":
		p.Reveal()
		p.redraw()
	case "pick":
		p.Inquiry.Number, _ = strconv.Atoi(arg)
		p.Answer, p.Unanswered = nil, nil
		p.redraw()
		p.showAnswer()
	default:
		p.noteEdit(theRequest)
		page := p.SchemeID()
		if p.change(action, arg); p.SchemeID() != page {
			p.moved()
		} else {
			p.draw()
		}
		if action == "break" && !p.site.Embed {
			p.showAnswer()
		}
	}
}

// showAnswer scrolls to the answer where it is out of sight, as on a phone.
func (p *page) showAnswer() {
	card := p.byID("answer")
	if top := card.Call("getBoundingClientRect").Get("top").Int(); top < 0 || top > js.Global("innerHeight").Int()*2/3 {
		card.Call("scrollIntoView")
	}
}

// choose takes a choice of display, written as key=value.
func (p *page) choose(choice string) {
	key, value, _ := strings.Cut(choice, "=")
	views := p.Views()
	if key == "embed" {
		views, p.Shared = p.Shareable().Views, state.Shared{}
	}
	switch views[key] = value; key {
	case state.SideView:
		p.forget()
		p.stale.code = true
	case state.PurposeView, state.LanguageView, state.FrameworkView:
		p.stale.code = true
	case view.RowsFilter:
		delete(views, view.RowsPage)
	}
	if p.redraw(); key == view.RowsFilter {
		p.showChosenRow()
	}
}

func (p *page) insert(piece string) {
	index, _ := strconv.Atoi(piece)
	box := p.control(state.RecipeText)
	start, end := p.Insert(index, box.Get("selectionStart").Int(), box.Get("selectionEnd").Int())
	p.undoable, p.Replaced = p.Replaced != "", "" // the change is in plain sight
	p.draw()
	if box.Call("setSelectionRange", start, end); start < end {
		box.Call("focus") // for a word that is meant to be typed over
	}
}

func (p *page) keepRecipe() {
	if err := p.SaveRecipe(); err != nil {
		p.toast("The recipe was not saved. " + err.Error())
		return
	}
	p.toast("Saved in this browser, without your keys")
	p.redraw()
}

func (p *page) change(action, arg string) {
	switch action {
	case "undo":
		p.Undo()
	case "redo":
		p.Redo()
	case "sample":
		p.TrySample(arg)
	case "keep-both":
		p.KeepBoth()
	case "clear-paste":
		p.Ask(state.Body{})
		p.focus("control-paste", true)
	case "apply-fix":
		p.ApplyFix()
	case "open-answer":
		p.OpenAnswer()
	case "edit-rule":
		p.StartRecipe(arg)
	case "open-saved":
		p.OpenSaved(arg)
	case "delete-saved":
		p.DeleteSaved(arg)
	case "clear-stored":
		p.ClearStored()
	case "mode":
		p.SetMode(state.Mode(arg))
	case "line-ends":
		p.SetLineEnds(arg == "crlf")
	case "clear-body":
		p.SetBody(state.Body{})
	case "break":
		p.Break()
	case "bring-back":
		p.BringBack()
	case "renew":
		p.Renew()
	case "reset":
		p.Reset()
	}
}
