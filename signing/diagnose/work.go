package diagnose

import (
	"hash"
	"slices"

	"github.com/signwright/signwright/signing"
)

// Work on large values is counted in bytes hashed, of which WebAssembly does about 150 million a second.
const (
	smallValue   = 2 << 10 // beyond this, work on a value is paid from the budget
	rewriteCost  = 12      // of rewriting a byte
	singleBudget = 600 << 20
	pairBudget   = 200 << 20
	unlimited    = 1 << 62
)

// Work on small values is counted in the same unit. It bounds the pairs of a long recipe.
const (
	candidateCost = 1000
	sweepEffort   = 220 << 20
	pairEffort    = 600 << 20
)

// work counts what a search does, reports it and bounds it.
type work struct {
	progress    signing.Progress
	done, total int
	err         error // from progress

	tried          int
	budget, effort int64
	hashed         int // bytes of large values
	skipped        bool
}

// step counts one candidate, tried or not, and reports whether to go on.
func (w *work) step() bool {
	if w.done++; w.done%256 == 0 {
		w.report()
	}
	return w.err == nil
}

func (w *work) report() bool {
	if w.progress != nil && w.err == nil {
		w.err = w.progress(min(w.done, w.total), max(w.total, 1))
	}
	return w.err == nil
}

// afford reports whether the budget allows work on a value, and pays for it.
func (w *work) afford(size, cost int) bool {
	price := int64(size) * int64(cost)
	if size <= smallValue {
		w.effort += price
		return true
	}
	if price > w.budget {
		w.skipped = true
		return false
	}
	w.budget -= price
	return size < 32*smallValue || w.report()
}

func (w *work) refund(size, cost int) {
	if size > smallValue {
		w.budget += int64(size) * int64(cost)
	} else {
		w.effort -= int64(size) * int64(cost)
	}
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
