package diagnose

import (
	"slices"

	"github.com/signwright/signwright/signing"
)

// search looks for the fewest edits of one graph that give one of the given signatures.
type search struct {
	*graph
	target *target
	// common edits are tried in every pair. The sweep is made of near times and of
	// orders of parameters, which are many, and pair with the commonest while sweepEffort lasts.
	common, sweep []*edit
	cause         *Cause
}

// try computes one candidate, and reports whether the search is over.
func (s *search) try(first, second *edit) bool {
	if mac, ok := s.candidate(first, second); ok {
		s.check(mac, first, second)
	}
	return s.over()
}

func (s *search) over() bool { return s.cause != nil || s.work.err != nil }

func (s *search) check(mac []byte, first, second *edit) {
	s.work.tried++
	s.work.effort += candidateCost
	mistakes := 0
	for _, e := range [...]*edit{first, second} {
		if e != nil {
			mistakes++
		}
	}
	if found := s.target.match(mac, mistakes); found != nil {
		s.cause = s.explain(found, first, second)
	}
}

func (s *search) none() bool { return s.try(nil, nil) }

// singles tries each edit alone, and learns which of them are worth pairing.
func (s *search) singles() bool {
	right, _ := s.candidate(nil, nil)
	macs := map[string]bool{string(right): true}
	seen := map[*node][]signing.Parts{}
	for _, e := range s.common {
		if !s.work.step() {
			return true
		}
		e.memos = make([]memo, len(s.nodes))
		value, ok := s.value(e.node, e, nil)
		if seen[e.node] == nil {
			seen[e.node] = append(seen[e.node], s.rightValue(e.node))
		}
		e.idle = !ok || e.places == nil && slices.ContainsFunc(seen[e.node], func(old signing.Parts) bool { return same(old, value) })
		if e.redundant = true; e.idle {
			continue
		}
		if e.places == nil {
			seen[e.node] = append(seen[e.node], value)
		}
		if mac, ok := s.candidate(e, nil); ok && !macs[string(mac)] {
			macs[string(mac)], e.redundant = true, false
			if s.check(mac, e, nil); s.over() {
				return true
			}
		}
	}
	return s.sweepAlone()
}

func (s *search) sweepAlone() bool {
	over := false
	try := func(e *edit, pairs bool) bool {
		if pairs {
			s.sweep = append(s.sweep, e)
		}
		over = !s.work.step() || s.try(e, nil)
		return !over
	}
	if s.sweepOrders(try); !over {
		s.sweepTime(try)
	}
	return over
}

// pairs tries each two edits, in the order of the rarer one.
func (s *search) pairs() bool {
	for i, rarer := range s.common {
		for _, other := range s.common[:i] {
			if s.work.effort >= pairEffort {
				s.work.skipped = true
				return false
			}
			if !rewritesAgain(other, rarer) && s.pair(other, rarer) {
				return true
			}
		}
	}
	// A rewrite remembers the last body that it parsed, so these go in the order of the first.
	for i, first := range s.common {
		for j, second := range s.common {
			if i != j && rewritesAgain(first, second) &&
				(i < j && !s.work.step() || second.follows(first) && s.try(first, second)) {
				return true
			}
		}
	}
	return false
}

// rewritesAgain reports whether two edits are both rewrites of one text.
func rewritesAgain(a, b *edit) bool { return a.node == b.node && a.told != nil && b.told != nil }

func (s *search) sweepPairs() bool {
	for _, e := range s.sweep {
		e.memos = make([]memo, len(s.nodes))
	}
	// Another hash in the HMAC is worth its place in front: it is few edits, and no other can stand in for it.
	partners := slices.DeleteFunc(slices.Clone(s.common), func(e *edit) bool { return e.id != "algorithm.hmac" })
	partners = append(partners, slices.DeleteFunc(slices.Clone(s.common), func(e *edit) bool { return e.id == "algorithm.hmac" })...)
	for _, other := range partners {
		if other.redundant || s.work.effort >= sweepEffort {
			s.work.done += len(s.sweep)
			continue
		}
		for _, e := range s.sweep {
			if s.pair(other, e) {
				return true
			}
		}
	}
	return false
}

// pair tries two edits in each order that makes a difference.
func (s *search) pair(a, b *edit) bool {
	if a.node.index > b.node.index {
		a, b = b, a
	}
	return !s.work.step() || b.follows(a) && s.try(a, b) || a.node == b.node && a.follows(b) && s.try(b, a)
}
