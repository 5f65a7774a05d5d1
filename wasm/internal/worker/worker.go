//go:build js

// Package worker does the page's long work, in a Worker. It keeps to one job at
// a time and pauses between chunks, so that a newer job can end an older one.
package worker

import (
	"errors"
	"time"

	"github.com/signwright/signwright/internal/data"
	"github.com/signwright/signwright/internal/play"
	"github.com/signwright/signwright/internal/view"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/wasm/internal/js"
)

// slice is how long the Worker goes without looking at its messages.
const slice = 25 * time.Millisecond

var errSuperseded = errors.New("a newer job has come")

type worker struct {
	catalog catalog.Catalog
	scope   js.Value
	next    chan any // holds the newest job that has not begun
	paused  time.Time
	// body is the last large body, kept so that typing elsewhere does not read it again.
	body struct {
		id    any
		bytes []byte
	}
}

// Serve answers the messages of a Worker's global scope.
func Serve(c catalog.Catalog, scope js.Value) {
	w := &worker{catalog: c, scope: scope, next: make(chan any, 1)}
	scope.Set("onmessage", js.Func(func(event js.Value) any {
		select {
		case <-w.next:
		default:
		}
		w.next <- event.Get("data").Data()
		return nil
	}, func(err error) any { w.post(nil, "error", err.Error()); return nil }))
	go func() {
		for job := range w.next {
			w.run(job)
		}
	}()
}

func (w *worker) run(job any) {
	fail := func(err error) {
		if err != nil && !errors.Is(err, errSuperseded) {
			w.post(job, "error", err.Error())
		}
	}
	defer js.Recover(fail)
	w.paused = time.Now()
	if data.Field[string](job, "kind") == "compute" {
		fail(w.compute(job))
	}
	w.post(job, "done", true)
}

func (w *worker) post(job any, pairs ...any) {
	w.scope.Call("postMessage", append(data.O("id", data.Field[string](job, "id")), data.O(pairs...)...))
}

// progress reports on a job and lets messages in.
func (w *worker) progress(job any, doing string) signing.Progress {
	return func(done, total int) error {
		if time.Since(w.paused) > slice {
			w.post(job, "doing", doing, "part", float64(done)/float64(max(total, 1)))
			js.Pause()
			w.paused = time.Now()
		}
		if len(w.next) > 0 {
			return errSuperseded
		}
		return nil
	}
}

func (w *worker) compute(job any) error {
	f, err := play.Receive(w.catalog, data.Field[data.Object](job, "form"))
	if err != nil {
		return err
	}
	if blob := data.Field[js.Value](job, "held"); blob.Truthy() {
		if id := data.Field[string](job, "heldID"); id != w.body.id {
			w.body.id, w.body.bytes = nil, nil // free the old one first
			if w.body.bytes, err = read(blob, w.progress(job, "Reading the body…")); err != nil {
				return err
			}
			w.body.id = id
		}
		f.Body = play.Body{Bytes: w.body.bytes, Size: len(w.body.bytes)}
	}
	outcome := f.Compute(time.Now(), w.progress(job, "Hashing the body…"))
	if len(w.next) > 0 {
		return errSuperseded
	}
	w.post(job, "screen", view.Results(f, outcome).Transfer())
	return nil
}

// read copies a Blob in slices, so that it is never in memory twice.
func read(blob js.Value, progress signing.Progress) ([]byte, error) {
	const chunk = 4 << 20
	content := make([]byte, blob.Get("size").Int())
	for at := 0; at < len(content); at += chunk {
		buffer, ok := js.Await(blob.Call("slice", at, at+chunk).Call("arrayBuffer"))
		if !ok {
			return nil, signing.ErrInvalid.At("body", "The file cannot be read. If it has changed or moved, choose it again.")
		}
		js.Global("Uint8Array").New(buffer).CopyTo(content[at:])
		if err := progress(at, len(content)); err != nil {
			return nil, err
		}
	}
	return content, nil
}
