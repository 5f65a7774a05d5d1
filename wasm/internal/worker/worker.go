//go:build js

// Package worker does the page's long work, in a Worker. It keeps to one job at
// a time and pauses between chunks, so that a newer job can end an older one.
package worker

import (
	"errors"
	"runtime/debug"
	"time"

	"github.com/signwright/signwright/internal/app/pack"
	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/explain"
	"github.com/signwright/signwright/wasm/internal/job"
	"github.com/signwright/signwright/wasm/internal/js"
)

var errSuperseded = errors.New("a newer job has come")

type worker struct {
	scope   js.Value
	next    chan js.Value // holds the newest message that has not been begun
	message js.Value
	job     job.Job
	paused  time.Time
	pause   func()
	// The last large body and the last paste are kept, so that typing does not read them again.
	body struct {
		id       string
		bytes    []byte
		digester op.Digester
	}
	paste struct {
		id       string
		bytes    []byte
		evidence *explain.Evidence
	}
	staged js.Value // see stage
}

// Serve answers the messages of a Worker's global scope.
func Serve(scope js.Value) {
	debug.SetGCPercent(js.LazyGC)
	w := &worker{scope: scope, next: make(chan js.Value, 1), pause: js.NewPause()}
	scope.Set("onmessage", js.Starter(func(event js.Value) {
		select {
		case <-w.next:
		default:
		}
		w.next <- event.Get("data")
	}))
	go func() {
		w.warm()
		for w.message = range w.next {
			w.run()
		}
	}()
}

func (w *worker) run() {
	defer js.Recover(w.finish)
	w.job, w.paused = pack.Decode[job.Job](w.message.Get("packed").Bytes()), time.Now()
	if !w.job.Rest {
		w.finish(w.answer())
	}
}

// finish ends a job. The page no longer listens to one that was superseded.
func (w *worker) finish(err error) {
	w.post(job.Reply{Done: true, Failure: state.Known(err)})
}

func (w *worker) post(reply job.Reply, beside ...any) {
	reply.ID = w.job.ID
	packed := js.From(pack.Encode(reply))
	w.scope.Call("postMessage", jsontree.NewObject(append(beside, "packed", packed)...), []any{packed.Get("buffer")})
}

// progress reports on the job and lets messages in.
func (w *worker) progress(doing string) signing.Progress {
	return func(done, total int) error {
		if time.Since(w.paused) > js.Slice {
			w.post(job.Reply{Doing: doing, Percent: 100 * done / max(total, 1)})
			w.pause()
			w.paused = time.Now()
		}
		if len(w.next) > 0 {
			return errSuperseded
		}
		return nil
	}
}
