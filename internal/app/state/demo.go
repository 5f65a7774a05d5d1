package state

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// demo is a signature that the page made for its example, to have one to
// verify. The page never signs anything else for that: it would always match.
type demo struct {
	signature     string // "" if there is none
	before, after wire
	broken        bool // it is wrong on purpose
}

// Origin is where a signature that is being verified came from.
type Origin int

// The origins.
const (
	FromUser       Origin = iota
	ForShow               // the page made it, for the example as it stands
	BrokenForShow         // the same, with a mistake
	BeforeTheEdits        // the page made it, and the request has changed since
)

// Origin says where the signature in a verdict came from.
func (f *Form) Origin(v *signing.Verdict) Origin {
	switch d := f.demo; {
	case d.signature == "" || v.Given != d.signature:
		return FromUser
	case !d.after.same(f.wire()):
		return BeforeTheEdits
	case d.broken:
		return BrokenForShow
	}
	return ForShow
}

// SignedHere reports whether the form is its example, rightly signed for show.
func (f *Form) SignedHere() bool {
	return f.demo.signature != "" && !f.demo.broken && f.demo.after.same(f.wire()) && !f.signatureTyped()
}

func (f *Form) signatureTyped() bool {
	return f.Text["signature"] != "" && f.Text["signature"] != f.demo.signature
}

// untouched reports whether the request and the keys are still the example's.
func (f *Form) untouched() bool {
	return !f.edited && f.arrived == nil && !f.OwnKeys() && f.wire().same(Example(f.Scheme).wire())
}

// signForShow signs an untouched example that has no signature, and nothing else.
func (f *Form) signForShow(now time.Time) {
	if !f.untouched() || f.hasSignature() || f.Body.Held != nil {
		return
	}
	signer := *f
	signer.Mode, signer.Pins = Sign, map[string]bool{"time": true} // at the time on screen
	signed := signer.Compute(now, nil).Signed
	if signed == nil {
		return
	}
	before := f.wire()
	if f.rewrite(signed.Request); !f.Scheme.Signed(signed.Request) { // the scheme has no place for it
		f.Text["signature"] = signed.Signature
	}
	f.demo, f.setAside = demo{signature: signed.Signature, before: before, after: f.wire()}, nil
	if !f.typed["now"] {
		f.Text["now"] = f.Text["time"]
	}
}

// Break shows the example as a faulty program signs it. The diagnosis is told nothing.
func (p *Playground) Break() {
	p.reset("Showed a broken request")
	p.Form.signWrongly(p.Now())
	p.Form.Mode = Verify
}

func (f *Form) signWrongly(now time.Time) {
	right := f.Scheme
	faulty := *right
	faulty.Steps = slices.Clone(right.Steps)
	for i, step := range faulty.Steps {
		if value, ok := right.Example.Faults[step.ID]; ok {
			faulty.Steps[i].Value = value
		} else if right.Example.Faults == nil && step.ID == recipe.MessageStep {
			faulty.Steps[i].Value = recipe.Join("", step.Value, recipe.Text("\n")) // echo without -n
		}
	}
	f.Scheme = &faulty
	f.signForShow(now)
	f.Scheme, f.demo.broken = right, true
}

// holdsDemo reports whether a demo's signature is in the form.
func (f *Form) holdsDemo(d demo) bool {
	return d.signature != "" && (f.Text["signature"] == d.signature || f.wire().holds(d.signature))
}

// keepDemoFromOwnKeys takes the page's signature off before it can be checked
// against the user's keys, and blamed on their code.
func (f *Form) keepDemoFromOwnKeys() {
	switch {
	case f.Mode != Verify || f.demo.signature == "" || !f.OwnKeys():
	case !f.holdsDemo(f.demo):
		f.forgetDemo()
	case !f.signatureTyped():
		f.takeDemoOff()
	}
}

// takeDemoOff removes what signing for show added, and leaves what was typed since.
func (f *Form) takeDemoOff() {
	d, w := f.demo, f.wire()
	if f.setAside != nil && f.setAside.signed.same(w) {
		w = f.setAside.unsigned
	}
	if w.url == d.after.url {
		w.url = d.before.url
	}
	if w.body.same(d.after.body) {
		w.body = d.before.body
	}
	lines := func(w wire) []string { return strings.Split(w.headers, "\n") }
	if w.headers == d.after.headers {
		w.headers = d.before.headers
	} else {
		w.headers = strings.Join(slices.DeleteFunc(lines(w), func(line string) bool {
			return slices.Contains(lines(d.after), line) && !slices.Contains(lines(d.before), line)
		}), "\n")
	}
	if f.setWire(w); !f.signatureTyped() {
		f.Text["signature"] = ""
	}
	req, _ := f.Request()
	if reading, err := f.Scheme.Read(req, nil); err == nil && slices.Equal(reading.Signatures, []string{d.signature}) {
		f.rewrite(f.unsigned(req)) // its place was edited
	}
	if !f.holdsDemo(d) {
		f.forgetDemo()
	}
}

// forgetDemo drops a copy that was set aside too, which would come back as the user's.
func (f *Form) forgetDemo() {
	if f.setAside != nil && f.setAside.signed.holds(f.demo.signature) {
		f.setAside = nil
	}
	f.demo = demo{}
}

// arriveByLink notes that the request is not the user's own typing. A link does
// not say that its signature was made for show, so that is found by signing again.
func (f *Form) arriveByLink(now time.Time) {
	arrived := f.wire()
	if f.arrived = &arrived; f.OwnKeys() || !f.hasSignature() {
		return
	}
	signedAt := func(time string) *Form {
		example := Example(f.Scheme)
		maps.Copy(example.Text, inputsOf(f.Scheme, Sign, f.Text))
		example.Text["time"], example.Text[recipe.NonceValue] = time, cmp.Or(f.SigningInputs()[recipe.NonceValue], f.Text[recipe.NonceValue])
		example.signForShow(now)
		return example
	}
	broken := Example(f.Scheme)
	broken.signWrongly(now)
	for _, example := range []*Form{broken, signedAt(f.Scheme.Example.Time), signedAt(f.Text["now"])} {
		if f.holdsDemo(example.demo) && len(example.demo.signature) >= len(f.demo.signature) { // one may be the start of another
			f.demo = example.demo
		}
	}
}
