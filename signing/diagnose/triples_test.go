package diagnose

import (
	"maps"
	"math/big"
	"math/bits"
	"testing"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
)

// BenchmarkTriples says what a search for three mistakes would cost, for each scheme's example as a POST of 1 kB of JSON.
// It times the pairs with a wrong secret, counts the triples, and gives their seconds at that rate. The sweeps are in neither.
func BenchmarkTriples(b *testing.B) {
	for _, r := range catalog.All() {
		b.Run(r.ID, func(b *testing.B) {
			now, _ := time.Parse(time.RFC3339, r.Example.Time)
			req, inputs := r.Example.Request, maps.Clone(r.Example.Inputs)
			req.Method, req.Body, inputs["secret"] = "POST", jsonOfSize(1000), "00112233445566778899aabbccddee00"
			signed, err := r.Sign(req, r.Example.Inputs, signing.SignOptions{Time: now, Refresh: true})
			if err != nil { // it wants a body of its own kind
				signed, err = r.Sign(r.Example.Request, r.Example.Inputs, signing.SignOptions{Time: now})
			}
			if err != nil {
				b.Fatal(err)
			}
			reading, err := r.Read(signed.Request, inputs)
			if err != nil {
				b.Fatal(err)
			}
			var s *search
			var pairs int
			for b.Loop() {
				b.StopTimer()
				s = &search{graph: newOutline(r).graph(reading.Request, reading.Values, newWork(nil))}
				s.target, s.common = newTarget(s.graph, []string{signed.Signature}), s.mistakes(Options{})
				s.singles()
				singles := s.work.tried
				b.StartTimer()
				s.pairs()
				pairs = s.work.tried - singles
			}
			triples := float64(s.triples())
			b.ReportMetric(float64(len(s.common)), "mistakes")
			b.ReportMetric(float64(pairs), "pairs")
			b.ReportMetric(triples, "triples")
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N*pairs)*triples, "s-for-triples")
		})
	}
}

// triples counts the sets of three edits of which each two give a signature together. Each set counts once, in whatever order.
func (s *search) triples() (count int) {
	s.work.Limit = 1 << 62
	gives := func(first, second *edit) bool {
		if first.Node.Index > second.Node.Index || !second.follows(first) {
			return false
		}
		_, ok := s.candidate(first, second)
		return ok
	}
	partners := make([]big.Int, len(s.common)) // a bit for each earlier edit
	var shared big.Int
	for i, a := range s.common {
		for j, b := range s.common[:i] {
			if gives(a, b) || gives(b, a) {
				for _, word := range shared.And(&partners[i], &partners[j]).Bits() {
					count += bits.OnesCount(uint(word))
				}
				partners[i].SetBit(&partners[i], j, 1)
			}
		}
	}
	return count
}
