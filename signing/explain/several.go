package explain

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/internal/evidence"
	"github.com/signwright/signwright/signing/internal/infer"
)

// standing is how much a request in a log calls for an answer, the most first.
type standing int

const (
	refused standing = iota // a server quotes its string or its signature
	failing
	fitting
	unknown // its scheme or its body is not known
	unsigned
)

// foremost returns the requests that are likeliest to call for an answer: those that show a signature come first.
func (w *work) foremost(most int) []*evidence.Request {
	var signed, others []*evidence.Request
	for i := 0; i < len(w.requests) && len(signed) < most; i++ {
		if r := w.requests[i]; r.Signed() || r.Quotes != nil || !r.Pasted {
			signed = append(signed, r)
		} else {
			others = append(others, r)
		}
	}
	return append(signed, others[:min(len(others), most-len(signed))]...)
}

// answerOneOf answers for the first request of a log in which something is wrong.
func (w *work) answerOneOf() *Answer {
	const mostAnswered, mostLookedAt, mostVerified = 4, 20, 1000
	requests := w.foremost(mostVerified)
	standings, order, fits := make([]standing, len(requests)), make([]int, len(requests)), 0
	for i := 0; i < len(requests) && w.progress(i, len(requests)) == nil; i++ {
		if order[i], standings[i] = i, w.glance(requests[i], i < mostLookedAt); standings[i] == fitting {
			fits++
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(standings[a], standings[b]) })
	// Only a search tells a request that fails from one that the log has spelled another way.
	var best *Answer
	chosen, tried := 0, order[:min(len(order), mostAnswered)]
	fit := slices.IndexFunc(order, func(i int) bool { return standings[i] == fitting })
	if fit >= len(tried) {
		tried = append(slices.Clone(tried), order[fit])
	}
	for _, i := range tried {
		if best != nil && (w.err != nil || standings[i] > fitting && best.Steps != nil || standings[i] == unsigned) {
			break
		}
		if a := w.inquireWithReply(requests[i]).answer(); best == nil || worth(a, standings[i]) > worth(best, standings[chosen]) {
			best, chosen = a, i
		}
		if best.Outcome == Explained || best.Outcome == Unexplained && standings[chosen] < fitting {
			break
		}
	}
	if fit >= 0 && best.Outcome == Unexplained && standings[chosen] == failing && w.err == nil {
		if a := w.inquire(requests[order[fit]]).answer(); a.SecretRight {
			unfit := "number " + strconv.Itoa(best.Number)
			c := cause(diagnose.UnknownSide, "It does not fit request "+unfit+", though.", diagnose.Mistake{ID: "key.fits-some",
				Explanation: "The secret gives this request's signature, but nothing gives that of " + unfit + ". That one was changed, or signed with another secret.",
				Fix:         "Check whether it came from another account or endpoint. Paste it alone for more."}, nil)
			a.Outcome, a.Fault, a.Headline, a.Next = Explained, c.Fault, "Your secret is right for request number "+strconv.Itoa(a.Number)+". "+c.Headline, best.Next
			a.Causes, best = append(a.Causes, c), a
		}
	}
	text := "The paste holds " + count(len(requests), "request") + "."
	if len(requests) < len(w.requests) {
		text = "Only the first " + count(len(requests), "request") + " were read."
	}
	text += " This answer is about number " + strconv.Itoa(best.Number) + "."
	if fits > 0 {
		text += " The signature fits in " + strconv.Itoa(fits) + " of them as they are shown."
	}
	best.warn("several-requests", text)
	if w.learnt != nil {
		best.SecretRight = true
		w.tellLearnt(best, fits == len(requests))
	}
	return best
}

// tellFitsOthers keeps a request that nothing explains from being blamed on a secret that fits another of its scheme.
func (w *work) tellFitsOthers(a *Answer) {
	const mostVerified = 200
	for _, shown := range w.foremost(mostVerified) {
		if shown.Number == a.Number || w.err != nil || w.open(shown).row().Verdict != Fits {
			continue
		}
		if other := w.inquire(shown).answer(); other.SecretRight && other.Scheme == a.Scheme {
			c := cause(diagnose.UnknownSide, "This one was changed after it was signed, or signed with another secret.", diagnose.Mistake{ID: "key.fits-some",
				Explanation: "The secret gives the signature of request number " + strconv.Itoa(other.Number) + ", but nothing gives that of this one.",
				Fix:         "Check whether it came from another account or endpoint. If not, capture it as it was sent, byte for byte."}, nil)
			a.Outcome, a.SecretRight, a.Headline = Explained, true, "Your secret is right for other requests here. "+c.Headline
			a.Causes = append([]diagnose.Cause{c}, a.Causes...)
			return
		}
	}
}

func worth(a *Answer, s standing) int {
	if a.Outcome == Unexplained && s > fitting {
		return 1
	}
	return map[Outcome]int{Incomplete: 0, Valid: 2, Unexplained: 3, Explained: 4}[a.Outcome]
}

// glance verifies a request's likeliest reading. closely means those of a loose digest too, which are many.
func (w *work) glance(shown *evidence.Request, closely bool) standing {
	in := &inquiry{work: w, shown: shown}
	r := in.bases()[0]
	for _, r.scheme = range in.schemesOf(r.request) {
		if r.scheme.Signed(r.request) {
			break
		}
	}
	switch known := r.scheme != nil && r.scheme.Signed(r.request); {
	case in.quote(true) != nil, w.replyNames(shown):
		return refused
	case known && in.matches(r, w.Inputs) && shown.Digests == nil:
		if in.unfitSecond(r, infer.Quick) != nil {
			return failing
		}
		return fitting
	case !known && len(shown.Digests) == 1 && closely && w.inquire(shown).fitsAsShown():
		return fitting
	case !known && !shown.Signed():
		return unsigned
	case !known && shown.Digests == nil || r.body == nil || r.body.Lost != "":
		return unknown
	}
	return failing
}

func (in *inquiry) fitsAsShown() bool {
	return slices.ContainsFunc(in.readings, func(r *reading) bool {
		return !r.minor && r.digest != nil && r.digest.Role <= evidence.Unnamed && !r.digest.Faint && in.matches(r, in.Inputs)
	})
}

func count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return strconv.Itoa(n) + " " + thing
}
