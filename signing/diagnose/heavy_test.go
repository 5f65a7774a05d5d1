package diagnose

import (
	"runtime"
	"runtime/metrics"
	"testing"
	"time"

	"github.com/signwright/signwright/signing/diagnose/internal/heavy"
)

func heavyInput(t testing.TB, name string) (*heavy.Case, Options) {
	t.Helper()
	in, err := heavy.Make(name)
	if err != nil {
		t.Fatal(err)
	}
	return in, Options{Now: heavy.Time, Signature: in.Signature, TheirMessage: in.TheirMessage}
}

// BenchmarkHeavy reports the time of each heavy input, and how far the heap grew beyond the input.
func BenchmarkHeavy(b *testing.B) {
	for _, name := range heavy.Names() {
		b.Run(name, func(b *testing.B) {
			in, options := heavyInput(b, name)
			peak := watchHeap()
			defer func() { b.ReportMetric(float64(peak())/1e6, "peak-MB") }()
			for b.Loop() {
				result, err := Run(in.Recipe, in.Request, in.Inputs, options)
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(result.Tried), "tried")
			}
		})
	}
}

// watchHeap samples the heap until its result is called, which returns the most that it has grown.
func watchHeap() func() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	size := func() uint64 { metrics.Read(sample); return sample[0].Value.Uint64() }
	runtime.GC()
	start, stop, peak := size(), make(chan bool), make(chan uint64)
	go func() {
		for most := start; ; most = max(most, size()) {
			select {
			case <-stop:
				peak <- max(most, size()) - start
				return
			case <-time.After(time.Millisecond):
			}
		}
	}()
	return func() uint64 { close(stop); return <-peak }
}
