//go:build js

package worker

import (
	"cmp"
	"errors"
	"time"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/explain"
	"github.com/signwright/signwright/signing/paste"
	"github.com/signwright/signwright/wasm/internal/job"
	"github.com/signwright/signwright/wasm/internal/js"
)

// answer computes what the job asks for, the quickest first, and sends each part as it is done.
func (w *worker) answer() error {
	if w.job.Export != "" {
		w.export()
	}
	switch {
	case w.job.Pick:
		return w.pick()
	case w.job.Inquiry != nil:
		return w.inquire(w.job.Inquiry)
	}
	f, err := w.form()
	if err != nil {
		return err
	}
	if w.job.Outcome {
		outcome := f.Compute(time.Now(), w.progress(hashing))
		if len(w.next) > 0 {
			return errSuperseded
		}
		outcome.Shorten(f)
		w.post(job.Reply{Outcome: &outcome})
		w.job.Code, w.job.Answer = w.job.Code && (outcome.Err == nil || f.Mode == state.Verify), w.job.Answer && outcome.Verdict != nil && f.Puzzling(outcome.Verdict)
	}
	if w.job.Code {
		w.post(job.Reply{Code: f.Code()})
	}
	if !w.job.Answer {
		return nil
	}
	answer, err := f.Explain(time.Now(), w.question("Looking for the cause…"))
	if err == nil {
		w.post(job.Reply{Answer: answer})
	}
	return err
}

func (w *worker) question(doing string) explain.Question {
	return explain.Question{Progress: w.progress(doing), Normalize: js.Normalize}
}

func (w *worker) export() {
	var file state.Shared
	var name string
	f, err := state.Receive(w.job.Exported)
	switch {
	case err != nil:
	case w.job.Export == "markdown":
		name = f.Scheme.ID + ".md"
		file, err = f.Markdown()
	default:
		name = f.Scheme.ID + ".vectors.json"
		file, err = f.Vectors()
	}
	w.post(job.Reply{Export: &job.Export{Name: name, Text: file.Text, Err: state.Known(err)}})
}

// inquire answers the home page.
func (w *worker) inquire(in *state.Inquiry) error {
	evidence, err := w.evidence()
	if errors.Is(err, signing.ErrUnreadable) {
		err = cmp.Or(state.BrokenCommand(w.paste.bytes), err)
	}
	if err != nil {
		return err
	}
	in.Paste.Bytes = w.paste.bytes
	w.post(job.Reply{Read: true})
	if w.job.Rows {
		rows, err := in.Rows(evidence, w.question("Checking each request…"))
		if err != nil {
			return err
		}
		w.post(job.Reply{Rows: rows})
	}
	answer, err := in.Explain(evidence, w.question("Looking for the cause…"))
	if err != nil {
		return err
	}
	w.post(job.Reply{Kept: in.Keep(evidence, answer)})
	w.post(job.Reply{Answer: answer}, "body", largeBody(answer.Read))
	return nil
}

// largeBody takes a body that the page's engine must not hold out of its request.
func largeBody(pasted *state.Pasted) (blob js.Value) {
	if pasted != nil && pasted.Body.Size > state.MaxEditable {
		blob, pasted.Body.Bytes = js.Global("Blob").New([]any{pasted.Body.Bytes}), nil
	}
	return blob
}

// pick reads a paste for a scheme's page, which can hold one request and nothing else.
func (w *worker) pick() error {
	const longestSearched = 256 << 10 // for what stands around a request
	content, err := w.content()
	if err != nil {
		return err
	}
	result, unread := paste.Parse(content, w.progress("Finding the requests…"))
	one := unread == nil && len(result.Entries) == 1
	if !w.job.Stray && (unread != nil && state.BrokenCommand(content) == nil || one && len(content) <= longestSearched) {
		if evidence, err := w.evidence(); err == nil {
			one, unread = one && evidence.OnlyRequest(), nil
		}
	}
	switch {
	case unread != nil:
		return unread
	case one:
		picked := state.FirstOf(result)
		w.post(job.Reply{Pasted: picked}, "body", largeBody(picked))
	default:
		w.post(job.Reply{Evidence: true})
	}
	return nil
}

// form returns the job's form, if it has one, with its body.
func (w *worker) form() (*state.Form, error) {
	if w.job.Form == nil {
		return nil, nil
	}
	f, err := state.Receive(w.job.Form)
	if err != nil || w.job.Body == "" {
		return f, err
	}
	if w.job.Body != w.body.id {
		w.body.id, w.body.digester = "", nil
		if err := read(&w.body.bytes, w.message.Get("body"), w.progress("Reading the body…")); err != nil {
			return nil, err
		}
		w.body.id, w.body.digester = w.job.Body, state.Remembering(w.body.bytes, w.digest)
	}
	f.Body.Bytes, f.Body.Digester = w.body.bytes, w.body.digester
	return f, nil
}

// content returns the job's paste.
func (w *worker) content() ([]byte, error) {
	if w.job.Paste != w.paste.id {
		w.paste.id, w.paste.bytes, w.paste.evidence = "", nil, nil
		if err := read(&w.paste.bytes, w.message.Get("paste"), w.progress("Reading the file…")); err != nil {
			return nil, err
		}
		w.paste.id = w.job.Paste
	}
	return w.paste.bytes, nil
}

func (w *worker) evidence() (*explain.Evidence, error) {
	content, err := w.content()
	if err == nil && w.paste.evidence == nil {
		w.paste.evidence, err = explain.Read(content, w.progress("Finding the requests…"))
	}
	return w.paste.evidence, err
}
