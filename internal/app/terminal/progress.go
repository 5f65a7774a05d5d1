package terminal

import (
	"fmt"
	"io"
	"strings"
	"time"
)

// Progress returns a function that shows how far some work has come, and one that wipes
// the line again. Quick work shows nothing, and neither does a file or a pipe.
func (w *Writer) Progress(label string) (show func(done, total int), wipe func()) {
	const quick, pause, length = 300 * time.Millisecond, 100 * time.Millisecond, 20
	next, shown := time.Now().Add(quick), false
	show = func(done, total int) {
		if !w.codes || time.Now().Before(next) {
			return
		}
		next, shown = time.Now().Add(pause), true
		share := min(max(float64(done)/float64(max(total, 1)), 0), 1)
		filled := int(share * length)
		fmt.Fprintf(w.out, "%s%s [%s%s] %d%%", wipeLine, escape(label, ""), strings.Repeat("#", filled), strings.Repeat("-", length-filled), int(share*100))
	}
	return show, func() {
		if shown {
			_, _ = io.WriteString(w.out, wipeLine)
		}
	}
}

const wipeLine = "\r\x1b[K"
