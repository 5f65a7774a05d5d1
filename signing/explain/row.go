package explain

import (
	"slices"
	"time"

	"github.com/signwright/signwright/internal/wire/rewrite"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/internal/evidence"
	"github.com/signwright/signwright/signing/internal/infer"
	"github.com/signwright/signwright/signing/recipe"
)

// Row is one request of a paste, and what verifying it shows.
type Row struct {
	// URL is as the paste shows it, and is not redacted.
	Method, URL string
	// Time is zero, and Status, that of the response, is 0, where the paste does not say.
	Time   time.Time
	Status int
	// Scheme is the name of its scheme or of a rule that was worked out, or "".
	Scheme  string
	Verdict Verdict
}

// Verdict is what is proved of a request without a search.
type Verdict string

// The verdicts.
const (
	Fits      Verdict = "fits"
	Stale     Verdict = "stale"     // it fits, but was outside its window when it was received
	Differs   Verdict = "differs"   // it does not fit as it is shown
	Lost      Verdict = "lost"      // it has no signature, though its scheme or the other requests to its endpoint call for one
	Unchecked Verdict = "unchecked" // it is signed, but the secret, the rule or something that is signed is not known
	Unsigned  Verdict = "unsigned"  // nothing says that it should be signed
)

// Fails reports whether a receiver would refuse such a request.
func (v Verdict) Fails() bool { return v == Stale || v == Differs || v == Lost }

// Rows returns a row for every request, in order. The question's Text, Request, Reply and TheirMessage are not used.
func (e *Evidence) Rows(q Question) ([]Row, error) {
	rows := make([]Row, 0, e.Len())
	if err := e.eachRow(q, func(row Row, _ *reading) { rows = append(rows, row) }); err != nil {
		return nil, err
	}
	return rows, nil
}

func (e *Evidence) eachRow(q Question, take func(Row, *reading)) error {
	q.Text, q.Request = nil, nil
	if err := q.check(); err != nil {
		return err
	}
	w := e.start(q)
	if e.Len() > 1 {
		w.learn()
	}
	for i := 0; i < e.Len() && w.progress(i, e.Len()) == nil; i++ {
		take(w.open(w.requests[i]).rowAndReading())
	}
	return w.err
}

func (in *inquiry) row() Row {
	row, _ := in.rowAndReading()
	return row
}

// rowAndReading also returns the reading that the row speaks of, which may have no scheme.
func (in *inquiry) rowAndReading() (Row, *reading) {
	s, bases := in.shown, in.bases()
	row := Row{Method: s.Method, URL: bases[0].request.URL, Time: s.Received, Status: s.Status, Verdict: Unchecked}
	signed, unsigned := in.knownReadings(bases)
	if !in.showsSignature(signed) {
		row.Verdict = Unsigned
		if l := in.loss(unsigned); l != nil {
			row.Verdict, row.Scheme = Lost, l.schemeName()
		}
		return row, bases[0]
	}
	// A signature counts for more than Basic credentials beside it.
	if slices.ContainsFunc(signed, (*reading).hasMAC) || s.Signature() != "" {
		signed = slices.DeleteFunc(signed, func(r *reading) bool { return !r.hasMAC() && !in.matches(r, in.Inputs) })
	}
	if len(signed) == 0 && s.Digests != nil || in.quote(true) != nil {
		in = in.inquire(s)
		signed = slices.DeleteFunc(in.readings, func(r *reading) bool { return r.ownString() || r.basis == unlikely })
		if at := slices.IndexFunc(signed, func(r *reading) bool { return r.quote != nil }); at >= 0 {
			signed = signed[at : at+1] // what the server received is what counts
		}
	}
	if r, verdict := in.judge(signed); r != nil {
		row.Scheme, row.Verdict = r.scheme.Name, verdict
		return row, r
	}
	return row, bases[0]
}

func (r *reading) hasMAC() bool { return r.scheme.HasMAC() }

// judge returns the reading that a row speaks of, or nil, and its verdict.
func (in *inquiry) judge(readings []*reading) (*reading, Verdict) {
	for _, r := range readings {
		fit, v := in.quickFit(r)
		if fit == nil {
			continue
		}
		switch second := in.unfitSecond(fit, infer.Quick); {
		case second != nil && second.reading != nil:
			return second.reading, Differs
		case second != nil, r.digest != nil && in.mayBeOwn(&proof{reading: r, secretRight: true}):
			return r, Unchecked
		case !in.now.IsZero() && !v.Valid:
			return fit, Stale
		default:
			return fit, Fits
		}
	}
	if len(readings) == 0 || readings[0].basis > named {
		return nil, Unchecked
	}
	var gaps Answer
	if in.findGaps(&gaps, readings[0]); gaps.Missing != nil || readings[0].failure != nil {
		return readings[0], Unchecked
	}
	return readings[0], Differs
}

// quickFit returns a reading with the body that fits and its verdict, or nil.
func (in *inquiry) quickFit(r *reading) (*reading, *signing.Verdict) {
	for other := range r.likelySpellings {
		v, err := in.verify(other, in.Inputs)
		if r.failure = err; err != nil {
			break
		} else if v.Signature == signing.Match {
			return other, v
		}
	}
	return nil, nil
}

// likelySpellings yields a reading as it is shown, and then in the commonest spellings that its log may hide.
func (r *reading) likelySpellings(yield func(*reading) bool) {
	switch {
	case !yield(r) || r.minor || r.body == nil || !r.scheme.Signs("body"):
	case r.hidesLineEnds():
		slices.Values(r.unseen())(yield)
	case r.body.Parsed && r.body.Lost == "":
		left, length := 16, evidence.ContentLength(r.request.Headers)
		for s := range rewrite.Spellings(r.request.Body, r.body.Untyped, -1) { // given the length, it would search on for more that have it
			if left--; left < 0 || (length < 0 || length == len(s.Body)) && !yield(r.withBody(s.Body)) {
				return
			}
		}
	}
}

// Reading is a row, and all that is needed to verify its request again. It is not redacted.
type Reading struct {
	Row
	// Request has the body that fits, if one does.
	Request signing.Request
	// Recipe is the scheme, if that is built in or given, and otherwise nil.
	Recipe *recipe.Recipe
	// Signature, unless empty, is checked in place of the request's.
	Signature string
}

// Readings is Rows with each row's request. More means that the paste holds further ones, which were left out.
func (e *Evidence) Readings(q Question) (all []Reading, more bool, err error) {
	err = e.eachRow(q, func(row Row, r *reading) {
		read := Reading{Row: row, Request: r.request, Signature: r.signature}
		if r.scheme != nil && (r.scheme == q.Scheme || r.scheme == builtIn(r.scheme.ID)) {
			read.Recipe = r.scheme
		}
		all = append(all, read)
	})
	return all, e.paste.More, err
}
