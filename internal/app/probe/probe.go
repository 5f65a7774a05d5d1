// Package probe tries a receiver with rightly and wrongly signed deliveries, and says what its replies prove.
// It has no terminal and no network: sending, the clock and randomness are passed in.
package probe

import (
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// Test says what to try, and with what.
type Test struct {
	Scheme *recipe.Recipe
	Inputs signing.Inputs
	// URL gets every delivery. PublicURL, unless empty, is signed in its place.
	URL, PublicURL string
	// Method and Body, unless empty and nil, take the place of the example's. Headers add to or replace its own.
	Method  string
	Body    []byte
	Headers signing.Headers

	Send   func(signing.Request) (Reply, error)
	Now    func() time.Time
	Random io.Reader
	// Hide, unless nil, masks the secrets in a reply to a request.
	Hide func(req signing.Request, text string) string
	// Answered, unless nil, is told of each delivery once it is judged.
	Answered func(Delivery)
}

// Reply is a receiver's answer. Its texts may be quoted in a Finding.
type Reply struct {
	Status         int // 0 if there was none
	Location, Text string
}

func (r Reply) accepted() bool { return r.Status/100 == 2 }
func (r Reply) crashed() bool  { return r.Status/100 == 5 }

// misdirected reports whether the delivery seems not to have reached a receiver.
func (r Reply) misdirected() bool {
	return r.Status/100 == 3 || r.Status == http.StatusNotFound || r.Status == http.StatusMethodNotAllowed
}

// Delivery is one request, and what became of it.
type Delivery struct {
	ID, Description string
	Good            bool // a right receiver accepts it
	Reply
	Outcome Outcome
	leak    string // what its reply gives away, if anything
}

// Outcome is what a reply shows.
type Outcome int

// The outcomes.
const (
	Unproved Outcome = iota // the reply may have another cause than the signature
	Passed
	Failed
)

// Finding is one flaw, in plain words.
type Finding struct{ Code, Message, Fix string }

// Report is the result of a test.
type Report struct {
	Deliveries []Delivery
	Findings   []Finding
	Notes      []string
}

// Passed reports whether the receiver showed no flaw.
func (r *Report) Passed() bool { return len(r.Findings) == 0 }

// run is a test under way.
type run struct {
	Test
	Report
	// base is what each delivery starts from. Where the valid one is refused, it becomes the variant that is accepted.
	base draft
	// works is the first good delivery that was accepted, or the zero one.
	works Delivery
	// newIDs gives each delivery an event id of its own, as a receiver may drop one that it has seen.
	newIDs bool
	// err ends the sending.
	err error
}

// silence is the error of a delivery that got no reply.
type silence struct{ error }

// Run sends the deliveries, one at a time. An error is one in the test's input,
// or that of Send for the first delivery, which shows nothing of the receiver.
func Run(test Test) (*Report, error) {
	r := &run{Test: test, newIDs: test.Body == nil}
	if err := r.prepare(); err != nil {
		return nil, err
	}
	r.tryValid()
	if r.err == nil && !r.answer(valid).misdirected() {
		if r.works.accepted() {
			r.trySpacing()
			r.tryText()
		}
		r.tryBad()
	}
	silent, unanswered := errors.AsType[silence](r.err)
	switch {
	case r.err != nil && !unanswered:
		return nil, r.err
	case unanswered && len(r.Deliveries) == 0:
		return nil, silent.error
	}
	r.conclude()
	return &r.Report, nil
}

// tryValid sends the valid delivery and, while that is refused, others that can show why.
func (r *run) tryValid() {
	first := r.send(plan{id: valid, description: "Signed rightly", good: true, draft: r.base})
	if r.record(first); first.accepted() {
		r.works = first
	}
	if first.accepted() || first.misdirected() {
		return
	}
	for _, p := range r.variants() {
		d := r.send(p)
		if !d.accepted() {
			d.Outcome = Unproved // the first refusal counts once
		}
		if r.record(d); d.accepted() {
			r.works, r.base = d, p.draft
			return
		}
	}
	for _, p := range r.slips() {
		d := r.send(p)
		if r.record(d); d.accepted() {
			return
		}
	}
}

func (r *run) trySpacing() {
	if p, control, proof, ok := r.spacingPlans(); ok && r.compare(p, control) == Failed {
		r.record(r.send(proof))
	}
}

func (r *run) tryText() {
	if r.answer(respaced).accepted() { // a refusal would only show that flaw again
		return
	}
	if p, control, ok := r.textPlans(); ok {
		r.compare(p, control)
	}
}

// compare sends a good delivery. A refusal counts only if the control, which differs in one thing, is accepted.
func (r *run) compare(p, control plan) Outcome {
	d, other := r.send(p), Delivery{}
	if d.Status != 0 && !d.accepted() {
		if other = r.send(control); !other.accepted() {
			d.Outcome, other.Outcome = Unproved, Unproved
		}
	}
	r.record(d)
	r.record(other)
	return d.Outcome
}

func (r *run) tryBad() {
	for _, p := range r.badPlans() {
		r.record(r.send(p))
	}
}

// send signs a delivery, sends it and judges the reply. It returns the zero Delivery for one that got none.
func (r *run) send(p plan) Delivery {
	if r.err != nil {
		return Delivery{}
	}
	req, err := r.build(p)
	if err != nil {
		if p.id == valid {
			r.err = err
		}
		r.leaveOut(p.id, err.Error())
		return Delivery{}
	}
	d := Delivery{ID: p.id, Description: p.description, Good: p.good}
	if d.Reply, err = r.Send(r.aim(req)); err != nil {
		if r.err = (silence{err}); len(r.Deliveries) > 0 {
			r.record(Delivery{ID: p.id, Description: p.description, Good: p.good, Outcome: Failed})
		}
		return Delivery{}
	}
	if d.leak = r.leakIn(d, req); r.Hide != nil {
		d.Location, d.Text = r.Hide(req, d.Location), r.Hide(req, d.Text)
	}
	if _, has := r.eventID(p.request); d.Status == http.StatusConflict && !r.newIDs && has {
		r.record(d)
		r.note("A 409 often means that the event was seen before, so from there on each delivery had a new event id.")
		r.newIDs = true
		return r.send(p)
	}
	switch {
	case d.accepted() != d.Good:
		d.Outcome = Failed
	case d.Good || r.isSignatureRefusal(d.Reply):
		d.Outcome = Passed
	}
	return d
}

// leakIn names what a reply holds that would let a stranger sign.
func (r *run) leakIn(d Delivery, req signing.Request) string {
	const shortest = 8 // a shorter secret may be a word of the reply by chance
	holds := func(value string) bool {
		return len(value) >= shortest && strings.Contains(d.Location+" "+d.Text, value)
	}
	v, err := r.Scheme.Verify(req, r.Inputs, signing.VerifyOptions{Now: r.Now()})
	switch {
	case holds(r.Inputs[recipe.SecretValue]) && r.Scheme.HasMAC():
		return "the secret"
	case err == nil && v.Signature != signing.Match && holds(v.Expected):
		return "the right signature"
	}
	return ""
}

// isSignatureRefusal reports whether a good delivery would have been answered otherwise, as far as can be seen.
func (r *run) isSignatureRefusal(refusal Reply) bool {
	return r.works.accepted() && !slices.Contains([]int{http.StatusConflict, http.StatusTooManyRequests, r.answer(again).Status}, refusal.Status)
}

func (r *run) record(d Delivery) {
	if d.ID == "" {
		return
	}
	if r.Deliveries = append(r.Deliveries, d); r.Answered != nil {
		r.Answered(d)
	}
}

// answer returns the last delivery with an id, or the zero one.
func (r *run) answer(id string) Delivery {
	for _, d := range slices.Backward(r.Deliveries) {
		if d.ID == id {
			return d
		}
	}
	return Delivery{}
}

func (r *run) note(sentences string) {
	if !slices.Contains(r.Notes, sentences) {
		r.Notes = append(r.Notes, sentences)
	}
}

func (r *run) leaveOut(id, reason string) { r.note("The " + id + " delivery was left out. " + reason) }
