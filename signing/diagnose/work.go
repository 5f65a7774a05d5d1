package diagnose

import (
	"hash"
	"runtime"
	"slices"

	"github.com/signwright/signwright/signing"
)

const (
	// budget is all the work of one diagnosis, in the unit of price.go.
	budget = 3_200_000_000
	// mostKept is how many bytes a diagnosis remembers. Garbage can come to four times as much.
	mostKept  = 16 << 20
	unlimited = 1 << 62
	// pauseEvery is the most work between two reports of progress, where it can be divided.
	pauseEvery = 5_000_000
)

// work counts what a diagnosis does, reports it and bounds it. It never looks at
// a clock, so the same input always gives the same result.
type work struct {
	progress    signing.Progress
	done, total int
	paused      int64 // what was spent at the last pause
	err         error // from progress

	spent, limit int64
	// refusals counts what was left undone, so that any stretch of work can tell whether it was cut short.
	refusals int
	kept     int

	tried  int
	hashed int // bytes of large values
	// hashes are ready for a message, by name and key.
	hashes map[string]hash.Hash
}

func newWork(progress signing.Progress) *work {
	return &work{progress: progress, limit: budget, hashes: map[string]hash.Hash{}}
}

func (w *work) left() int64 { return max(w.limit-w.spent, 0) }

// afford pays for work before it is done, or refuses it.
func (w *work) afford(price int64) bool {
	if w.spent+price > w.limit {
		return w.refuse()
	}
	if w.spent += price; w.spent >= w.paused+pauseEvery {
		w.paused = w.spent
		runtime.Gosched() // WebAssembly has one thread, and the heap grows until the collector has had its turn
		return w.report()
	}
	return w.err == nil
}

func (w *work) refuse() bool {
	w.refusals++
	return false
}

// within runs f on a part of what is left, and reports whether that was enough.
func (w *work) within(allowance int64, f func()) bool {
	limit, refusals := w.limit, w.refusals
	w.limit = w.spent + min(allowance, w.left())
	f()
	w.limit = limit
	return w.refusals == refusals
}

// full reports whether nothing more may be remembered.
func (w *work) full() bool { return w.kept > mostKept }

// step counts one candidate, tried or not, and reports whether to go on.
func (w *work) step() bool {
	if w.done++; w.done%256 == 0 {
		w.report()
	}
	return w.afford(stepPrice)
}

func (w *work) report() bool {
	if w.progress != nil && w.err == nil {
		w.err = w.progress(min(w.done, w.total), max(w.total, 1))
	}
	return w.err == nil
}

// heartbeat is the Progress of the recipes' own work, through which that can be cancelled.
func (w *work) heartbeat(int, int) error {
	w.report()
	return w.err
}

// hash writes a large value in chunks, between which the search can be cancelled.
func (w *work) hash(h hash.Hash, value signing.Parts) bool {
	const chunk = 512 << 10
	for _, part := range value {
		for piece := range slices.Chunk(part.Bytes, chunk) {
			h.Write(piece)
			if w.hashed += len(piece); len(piece) == chunk && !w.report() {
				return false
			}
		}
	}
	return true
}
