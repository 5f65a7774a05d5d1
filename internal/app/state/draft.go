package state

import (
	"cmp"
	"encoding/base64"
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// A draft is what a page holds, less its secrets, so that it outlasts a reload.
// A form's is the payload of its link, with the controls that a link lacks.

const (
	homeDraft   = "home"
	draftIsBack = "Your draft is back. Secrets are never stored, so it lacks "
)

// asked are the controls of a form that hold free text and go into no link.
var asked = []string{TheirMessage, AskComputed, AskReply, "location"}

// Keep stores the draft of the page on screen, if it has changed.
func (p *Playground) Keep() {
	if p.Drafts == nil {
		return
	}
	var draft jsontree.Object
	if p.noteKeys(); p.Form != nil {
		draft = p.Form.draft(secretsRedactor(p.keys))
	} else {
		draft = p.Inquiry.draft(secretsRedactor(append(p.Inquiry.secrets(), p.keys...)))
	}
	page, text := cmp.Or(p.SchemeID(), homeDraft), ""
	if draft != nil {
		text = storedText(draft)
	}
	if text != p.stored[page] && !p.Drafts.Set(draftKeys+page, text) {
		p.Drafts.Set(draftKeys+page, "") // an older draft must not come back as this one
	}
	p.stored[page] = text
}

// Restore brings back the stored draft of the page on screen, the first time that it is shown.
func (p *Playground) Restore() {
	page := cmp.Or(p.SchemeID(), homeDraft)
	if _, seen := p.stored[page]; seen || p.Drafts == nil {
		return
	}
	text := p.Drafts.Get(draftKeys + page)
	if p.stored[page] = ""; text == "" || p.Form == nil && !p.Inquiry.isSample() || p.Form.worked() {
		return
	}
	draft, err := readStored(text)
	var leftOut []string
	if err == nil && p.Form == nil {
		leftOut = p.restoreInquiry(draft)
	} else if err == nil {
		leftOut, err = p.restoreForm(draft)
	}
	if err != nil {
		p.Notices["link"] = Notice{Message: "Your draft cannot be opened. " + err.Error(), Error: true}
		return
	}
	if p.stored[page] = text; len(leftOut) > 0 {
		p.Notices["link"] = Notice{Message: draftIsBack + strings.Join(leftOut, ", ") + "."}
	}
}

// draft also leaves out the secrets that were typed earlier, which a redactor knows.
func (f *Form) draft(earlier *recipe.Redactor) jsontree.Object {
	if !f.worked() || f.link != "" && len(f.typed) == 0 && f.arrived.same(f.wire()) { // its address brings that back
		return nil
	}
	kept, lost := f.clone(), []string(nil)
	// A line that is no header may be the rest of a credential.
	lines := strings.Split(f.Text["headers"], "\n")
	kept.Text["headers"] = strings.Join(slices.DeleteFunc(lines, func(line string) bool {
		_, err := (&Form{Text: map[string]string{"headers": line}}).Request()
		return err != nil
	}), "\n")
	if kept.Text["headers"] != f.Text["headers"] {
		lost = append(lost, "the lines that are no headers")
	}
	if f.Body.Size > longestKept {
		kept.Body, lost = Body{}, append(lost, "the body, which is too large")
	}
	whole := kept.wire()
	for _, name := range []string{"url", "headers", "signature"} {
		kept.Text[name] = earlier.Text(kept.Text[name])
	}
	if kept.Body.Bytes = []byte(earlier.Text(string(kept.Body.Bytes))); !kept.wire().same(whole) {
		lost = append(lost, redactedValues)
	}
	req, err := kept.Request()
	if err != nil {
		return nil
	}
	v, err := kept.public(req)
	if err != nil {
		return nil
	}
	v.leftOut = append(v.leftOut, lost...)
	controls := map[string]string{}
	for _, name := range asked {
		if text := f.Shown(name); text != "" {
			controls[name] = earlier.Text(f.keptText(text))
		}
	}
	if f.typed[RecipeText] {
		controls[RecipeText] = earlier.Text(f.keptRecipeText())
	}
	draft := append(kept.payload(v), jsontree.NewObject("controls", object(controls), "link", f.link)...)
	if f.Fix.Note != "" && strings.Contains(v.signature+requestText(v.request, string(v.request.Body)), f.Fix.Signature) {
		draft = append(draft, jsontree.NewObject("fixed", f.Fix.Signature, "fix", f.Fix.Note)...)
	}
	return draft
}

// keptText redacts free text that stands beside the form's request.
func (f *Form) keptText(text string) string {
	req, _ := f.Request()
	if len(req.Body) > longestKept {
		req.Body = nil
	}
	return keeper{secretsOf(f.Scheme, f.Text), slices.Values([]signing.Request{req}), f.Scheme, ""}.keep(text).Text
}

// keptRecipeText returns the editor's text as it was typed, with its comments and faults, if nothing in it may be a secret. Otherwise it returns "".
func (f *Form) keptRecipeText() string {
	text := f.Shown(RecipeText)
	req, _ := f.Request()
	redactor := f.Redactor(req)
	scheme, places := redactor.Recipe()
	switch {
	case f.RecipeErr != nil:
		return keepTyped(redactor.Text(text), true)
	case places != nil || redactor.Text(text) != text || len(scheme.Example.Inputs) != len(f.Scheme.Example.Inputs) && strings.Contains(text, "\nexample"):
		return ""
	}
	return keepTyped(text, false)
}

func (p *Playground) restoreForm(draft jsontree.Object) ([]string, error) {
	f, leftOut, err := readPayload(draft)
	if err != nil || f.PageID() != p.SchemeID() {
		return nil, cmp.Or(err, errDamaged)
	}
	p.Form, f.link = f, jsontree.Field[string](draft, "link")
	f.arriveByLink(p.Now())
	f.Fix = Fix{jsontree.Field[string](draft, "fixed"), jsontree.Field[string](draft, "fix")}
	f.typed[f.TimeControl()], f.typed[RecipeText] = f.Pins[f.TimeControl()], f.Custom
	p.reseed()
	for name, text := range table(draft, "controls") {
		if text != "" && (slices.Contains(asked, name) || name == RecipeText && f.Custom) {
			p.Edit(name, text)
		}
	}
	p.Tick()
	return leftOut, nil
}

func (in *Inquiry) draft(redactor *recipe.Redactor) jsontree.Object {
	if in.Sample() != "" {
		if in.sample == Samples[0].ID {
			return nil
		}
		return jsontree.NewObject("sample", in.sample)
	}
	if in.Paste.Size == 0 || in.kept == nil {
		return nil
	}
	// A secret that was typed since the Worker read the paste may stand in it too.
	kept, controls := *in.kept, map[string]string{}
	for name, text := range kept.Controls {
		controls[name] = redactor.Text(text)
	}
	if in.DemoKey() {
		kept.LeftOut = slices.DeleteFunc(slices.Clone(kept.LeftOut), func(place string) bool { return place == theSecret })
	}
	return jsontree.NewObject("paste", base64.StdEncoding.EncodeToString([]byte(redactor.Text(kept.Text))), "controls", object(controls), "number", strconv.Itoa(in.Number),
		"sample", map[bool]string{true: in.sample}[in.DemoKey()], "leftOut", leftOutValue(kept.LeftOut))
}

func (p *Playground) restoreInquiry(draft jsontree.Object) (leftOut []string) {
	sample := jsontree.Field[string](draft, "sample")
	in := sampleInquiry(sample, "")
	if p.Inquiry = in; draft.Get("paste") == nil {
		return nil
	}
	if sample == "" {
		in.leaveSample()
	}
	text, _ := base64.StdEncoding.DecodeString(jsontree.Field[string](draft, "paste"))
	in.Paste = NewBody(text, "")
	controls := table(draft, "controls")
	for name, value := range controls {
		if name != recipe.SecretValue && name != "paste" {
			p.editInquiry(name, value)
		}
	}
	in.Number, _ = strconv.Atoi(jsontree.Field[string](draft, "number"))
	leftOut = readLeftOut(draft)
	p.Inquiry, in.kept = in, &KeptPaste{Text: string(text), Controls: controls, LeftOut: leftOut}
	return leftOut
}
