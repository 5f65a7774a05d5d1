//go:build js

package worker

import (
	"slices"
	"time"

	"github.com/signwright/signwright/internal/app/pack"
	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/signing/explain"
	"github.com/signwright/signwright/signing/paste"
	"github.com/signwright/signwright/wasm/internal/job"
	"github.com/signwright/signwright/wasm/internal/js"
)

// warm runs what the first paste and the first answer will need, while the person is still
// reading. A browser compiles each function at its first call, and optimises it after many.
func (w *worker) warm() {
	js.Pause()
	_ = w.giveWay(0, 0)
	_, _ = paste.Parse([]byte(`curl 'https://example.com/' -H 'Accept: */*' --data-raw '{}'`), nil)
	const rounds = 3 // after fewer, the optimiser is still at work during the first answer, and takes the processor from it
	for _, r := range slices.Repeat(state.Rehearsals, rounds) {
		_ = w.giveWay(0, 0)
		answer, _ := r.Explain(explain.Question{Progress: w.giveWay, Normalize: js.Normalize})
		pack.Encode(job.Reply{Answer: answer})
	}
	for _, e := range builtin.List() { // a search for a rule learns from them all
		_ = w.giveWay(0, 0)
		builtin.Recipe(e)
	}
}

// giveWay is the progress of warming. It does the jobs that have come meanwhile, and lets the page draw what they gave.
func (w *worker) giveWay(int, int) error {
	const slice, drawing = 4 * time.Millisecond, 100 * time.Millisecond
	if time.Since(w.paused) > slice {
		w.pause()
		w.paused = time.Now()
	}
	for len(w.next) > 0 || w.job.Rest {
		w.message = <-w.next
		w.run()
		w.awaitJob(drawing)
	}
	return nil
}

// awaitJob sleeps until there is a message, or some time has passed.
func (w *worker) awaitJob(longest time.Duration) {
	select {
	case message := <-w.next:
		w.next <- message
	case <-time.After(longest):
	}
}
