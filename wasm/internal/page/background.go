//go:build js

package page

import (
	"strings"
	"time"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/view"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/wasm/internal/job"
	"github.com/signwright/signwright/wasm/internal/js"
)

// drawInBackground asks the Worker for what is still missing, in the place of its last job.
func (p *page) drawInBackground() {
	var work job.Job
	var body, paste held
	switch unanswered := p.Answer == nil && p.Unanswered == nil; {
	case p.reading != nil:
		return // its reply draws again
	case p.Form != nil:
		work, body = p.formJob(unanswered)
	case p.Inquiry.Paste.Size > 0 && (unanswered || p.stale.rows):
		work.Inquiry, work.Rows, paste = p.Inquiry.Transfer(), p.stale.rows, p.sourceOf(p.Inquiry.Paste)
		if p.inquiring == paste.id {
			return // so does that of a paste that is being read
		}
	}
	if p.export != "" && p.Shareable() != nil {
		work.Export, work.Exported = p.export, p.Shareable().Transfer()
	}
	if work.Form == nil && work.Inquiry == nil && work.Export == "" {
		p.jobs.cancel(p)
		return
	}
	changes := p.changes
	p.jobs.send(p, work, body, paste, func(reply job.Reply, large js.Value) {
		if reply.Read || reply.Done {
			p.inquiring = ""
		}
		if p.changes != changes {
			p.redraw()
		} else {
			p.receive(reply, large)
		}
	})
	p.inquiring = paste.id
}

func (p *page) formJob(unanswered bool) (work job.Job, body held) {
	f, v := p.Form, p.verdict()
	work.Outcome = p.stale.outcome
	work.Code = p.stale.code && view.Tab(f) == view.CodeTab && (work.Outcome || !p.shown.NoCode)
	// An embed does not fetch the library's engine to learn that nothing is wrong.
	work.Answer = unanswered && f.Shows("result") && (work.Outcome || v != nil && (f.Puzzling(v) || v.Valid && f.OwnKeys() && p.jobs.started && !p.heavy()))
	if work.Outcome || work.Code || work.Answer {
		work.Form = f.Transfer()
		body, _ = f.Body.Held.(held)
	}
	return work, body
}

// receive draws one of the Worker's replies.
func (p *page) receive(reply job.Reply, large js.Value) {
	switch {
	case reply.Export != nil:
		p.saveExport(reply.Export)
	case reply.Outcome != nil:
		p.takeOutcome(reply.Outcome)
	case reply.Code != nil:
		p.patch(view.Program(p.Form, reply.Code))
		if p.stale.code = false; reply.Code.Program != nil {
			p.resume(view.CodeClips + reply.Code.Program.Filename)
		} else if strings.HasPrefix(p.waiting.arg, view.CodeClips) {
			p.waiting.action = ""
			p.toast("There is no code for this request. " + reply.Code.Err.Message)
		}
	case reply.Rows != nil:
		p.Rows, p.stale.rows = reply.Rows, false
		p.nextTurn(func() { // thousands of rows have just been unpacked
			js.Pause() // and timers that fell due meanwhile come only after the first turn
			p.drawAnswer()
			p.markStale()
			p.nextTurn(p.showChosenRow)
		})
		return
	case reply.Kept != nil:
		p.Inquiry.SetKept(reply.Kept)
		p.Keep()
	case reply.Answer != nil:
		p.takeAnswer(reply.Answer, large)
	case reply.Failure != nil:
		p.takeFailure(reply.Failure)
	}
	p.markStale()
}

func (p *page) takeOutcome(outcome *state.Outcome) {
	said := p.shown.Announce
	refreshed := p.outcome != nil
	p.outcome, p.stale.outcome, p.lastDrawn = outcome, false, time.Now().Round(0)
	if p.drawOutcome(); refreshed && p.shown.Announce != said { // the clock has changed the verdict
		p.Answer = nil
		p.redraw()
	}
	if awaited := p.awaited; awaited != nil {
		p.awaited = nil
		awaited(p.shown.Clips)
	}
}

func (p *page) takeAnswer(answer *state.Answer, large js.Value) {
	if large.Truthy() {
		answer.Read.Body = hold(large, "")
	}
	if p.Answered(answer); p.Form == nil {
		p.drawAtOnce() // it decides which inputs are asked for
		p.drawPreviews()
	} else {
		p.drawAnswer()
	}
	p.resume(p.waiting.arg)
}

func (p *page) takeFailure(failure *signing.Error) {
	if p.export != "" || p.waiting.action != "" {
		p.export, p.waiting.action = "", ""
		p.toast(failure.Message)
	}
	if p.Form != nil && p.stale.outcome {
		p.failed(failure)
		return
	}
	if p.stale.code && p.Form != nil {
		p.patch(view.Program(p.Form, &state.Code{Err: failure}))
	}
	p.Unanswered, p.Rows, p.stale, p.prerendered = failure, nil, stale{}, false // a form's result still holds
	p.drawAnswer()
}

// resume does what a button asked for before the Worker was ready.
func (p *page) resume(arg string) {
	if action := p.waiting.action; action != "" && strings.HasPrefix(arg, view.CodeClips) == strings.HasPrefix(p.waiting.arg, view.CodeClips) {
		p.waiting.action = ""
		p.act(action, arg)
	}
}

func (p *page) saveExport(file *job.Export) {
	if p.export = ""; file.Err != nil {
		p.Notices["share"] = state.Notice{Message: file.Err.Message, Error: true}
		p.drawLocal()
	} else {
		p.save(blobOf([]byte(file.Text)), file.Name)
	}
}

// showChosenRow scrolls the table, and not the page.
func (p *page) showChosenRow() {
	if chosen := p.document.Call("querySelector", ".entries tr:has([aria-pressed=true])"); chosen.Truthy() {
		scroller := chosen.Call("closest", ".scroller")
		scroller.Set("scrollTop", chosen.Get("offsetTop").Int()-scroller.Get("clientHeight").Int()/2)
	}
}
