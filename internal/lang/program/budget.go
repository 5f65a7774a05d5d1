package program

import (
	"runtime"

	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/signing"
)

const (
	// MostKept is how many bytes a search remembers. Garbage can come to four times as much.
	MostKept = 16 << 20
	// pauseEvery is the most work between two reports of progress, where it can be divided.
	pauseEvery = 5_000_000
)

// Budget counts what a search does, in the unit of op.CallPrice, reports it and bounds it.
// It never looks at a clock, so the same input always gives the same result.
type Budget struct {
	Progress    signing.Progress
	Done, Total int
	Err         error // from Progress

	Spent, Limit int64
	// Refusals counts what was left undone, so that any stretch of work can tell whether it was cut short.
	Refusals int
	Kept     int // bytes

	paused  int64 // what was spent at the last pause
	hashers op.Hashers
}

// Left returns what may still be spent.
func (b *Budget) Left() int64 { return max(b.Limit-b.Spent, 0) }

// Spend counts work that is done whatever is left. A nil Budget counts nothing.
func (b *Budget) Spend(price int64) {
	if b != nil {
		b.Spent += price
	}
}

// Afford pays for work before it is done, or refuses it.
func (b *Budget) Afford(price int64) bool {
	if b.Spent+price > b.Limit {
		return b.Refuse()
	}
	if b.Spent += price; b.Spent >= b.paused+pauseEvery {
		b.paused = b.Spent
		runtime.Gosched() // WebAssembly has one thread, and the heap grows until the collector has had its turn
		return b.Report()
	}
	return b.Err == nil
}

// Refuse counts something as left undone, and returns false.
func (b *Budget) Refuse() bool {
	b.Refusals++
	return false
}

// Within runs f on a part of what is left, and reports whether that was enough.
func (b *Budget) Within(allowance int64, f func()) bool {
	limit, refusals := b.Limit, b.Refusals
	b.Limit = b.Spent + min(allowance, b.Left())
	f()
	b.Limit = limit
	return b.Refusals == refusals
}

// Full reports whether nothing more may be remembered.
func (b *Budget) Full() bool { return b.Kept > MostKept }

// Report tells of the progress so far, and reports whether to go on.
func (b *Budget) Report() bool {
	if b.Progress != nil && b.Err == nil {
		b.Err = b.Progress(min(b.Done, b.Total), max(b.Total, 1))
	}
	return b.Err == nil
}

// Heartbeat is the Progress of long work within the search, through which that can be cancelled.
func (b *Budget) Heartbeat(int, int) error {
	b.Report()
	return b.Err
}
