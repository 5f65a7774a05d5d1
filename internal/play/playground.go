package play

import (
	"cmp"
	"crypto/rand"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/timefmt"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/recipe"
)

// Playground is the state of one tab. It lives in memory alone.
type Playground struct {
	Catalog catalog.Catalog
	Now     func() time.Time
	// Form is nil on the home page.
	Form *Form
	// Box is what stands in the paste box, and Pasted the last request read from
	// there. That is carried over to each scheme that is opened.
	Box    Body
	Pasted *Pasted
	// Notices are messages about the last thing done to a control, by its name.
	Notices map[string]Notice
	// drafts keep each scheme's form while another is on screen.
	drafts map[string]*Form
	// swap remembers the last change of mode, so that going back loses nothing.
	swap struct{ from, to head }
}

// Notice is a message that does not come from signing or verifying.
type Notice struct {
	Message string
	Error   bool
}

// head is the part of a request that a change of mode rewrites.
type head struct{ url, headers, body string }

func (f *Form) head() head { return head{f.Text["url"], f.Text["headers"], string(f.Body.Bytes)} }

// New returns a playground that shows the home page.
func New(c catalog.Catalog, now func() time.Time) *Playground {
	return &Playground{Catalog: c, Now: now, Notices: map[string]Notice{}, drafts: map[string]*Form{}}
}

// Open shows a scheme's page, or the home page for an id that is none.
func (p *Playground) Open(id string) {
	if p.Form != nil {
		p.drafts[p.Form.Scheme.ID] = p.Form
	}
	clear(p.Notices)
	p.Form, p.swap.to = p.drafts[id], head{}
	if r, err := p.Catalog.Find(id); err == nil && p.Form == nil {
		p.Form = Example(r)
		p.reseed()
	}
	p.carry()
}

// SchemeID returns the id of the scheme on screen, or "" on the home page.
func (p *Playground) SchemeID() string {
	if p.Form == nil {
		return ""
	}
	return p.Form.Scheme.ID
}

func (p *Playground) reseed() { _, _ = rand.Read(p.Form.Seed[:]) } // never fails

// Edit takes the new text of a control.
func (p *Playground) Edit(name, text string) {
	f := p.Form
	delete(p.Notices, name)
	if name == "body" {
		f.Body.Edit(text)
		return
	}
	followed := f.Follows()
	f.Text[name] = text
	switch {
	case name == f.TimeControl():
		f.Pins[name] = true
	case !followed && f.Follows():
		p.follow()
	case followed && !f.Follows(): // the example's keys are back
		f.Text[f.TimeControl()] = f.Scheme.Example.Time
		f.Text[recipe.NonceValue] = cmp.Or(f.Text[recipe.NonceValue], f.Scheme.Example.Inputs[recipe.NonceValue])
	}
}

// follow starts to follow the clock. The example's nonce goes with its time.
func (p *Playground) follow() {
	if f := p.Form; f.Text[recipe.NonceValue] == f.Scheme.Example.Inputs[recipe.NonceValue] && f.Scheme.Nonce != nil && f.Scheme.Nonce.SingleUse {
		f.Text[recipe.NonceValue] = ""
	}
	p.Tick()
}

// Tick moves a time that follows the clock, and reports whether it did.
func (p *Playground) Tick() bool {
	f := p.Form
	if f == nil || f.Scheme.Clock == nil || !f.Follows() {
		return false
	}
	f.Text[f.TimeControl()] = timefmt.Write(timefmt.RFC3339, p.Now())
	p.reseed()
	return true
}

// Pin stops the time where it is, or lets it follow the clock.
func (p *Playground) Pin(pinned bool) {
	if p.Form.Pins[p.Form.TimeControl()] = pinned; !pinned {
		p.follow()
	}
}

// PasteLine notes what a one-line control is about to drop from a paste.
func (p *Playground) PasteLine(name, text string) {
	if strings.ContainsAny(text, "\r\n") {
		p.Notices[name] = Notice{Message: "What you pasted held a line break, which this field does not keep."}
	}
}

// SetBody replaces the body, unless it is past the limit.
func (p *Playground) SetBody(b Body) {
	delete(p.Notices, "body")
	if b.Size > signing.MaxBody {
		p.Notices["body"] = Notice{Message: "That is larger than the limit of 64 MiB, so the body is unchanged.", Error: true}
		return
	}
	p.Form.Body = b
}

// SetMode turns to verifying, with the request signed if it is not yet, or to
// signing, with its old time, nonce and signature taken off.
func (p *Playground) SetMode(mode Mode) {
	f := p.Form
	if mode == f.Mode {
		return
	}
	before := f.head()
	switch req, err := f.Request(); {
	case mode == Verify && p.swap.to == before && p.swap.from != (head{}):
		p.restore(p.swap.from)
	case err != nil:
	case mode == Sign:
		p.unsign(req)
	case !f.Scheme.Signed(req):
		p.signInPlace()
		before = head{} // what we signed is not the user's to keep
	}
	if mode == Sign && p.swap.to == before && p.swap.from == (head{}) {
		before = head{}
	}
	p.swap.from, p.swap.to, f.Mode = before, f.head(), mode
	p.Tick()
}

func (p *Playground) restore(h head) {
	f := p.Form
	f.Text["url"], f.Text["headers"] = h.url, h.headers
	if f.Body.Held == nil {
		f.Body = NewBody([]byte(h.body), f.Body.File)
	}
}

func (p *Playground) signInPlace() {
	f := p.Form
	if f.Body.Held != nil {
		return
	}
	if o := f.Compute(p.Now(), nil); o.Signed != nil {
		p.restore(head{o.Signed.Request.URL, HeaderLines(o.Signed.Request.Headers), string(o.Signed.Request.Body)})
		if len(f.Scheme.Fields) == 0 {
			f.Text["signature"] = o.Signed.Signature
		}
		if f.Text["now"] = f.Text["time"]; f.Pins["time"] {
			f.Pins["now"] = true
		}
	}
}

// unsign moves the scheme's values out of the request and into their controls.
func (p *Playground) unsign(req signing.Request) {
	f := p.Form
	if reading, err := f.Scheme.Read(req, nil); err == nil && len(reading.Signatures) > 0 {
		asked := f.Inputs()
		for _, input := range f.Scheme.Inputs {
			value := reading.Values[input.ID]
			if _, own := asked[input.ID]; !own && value != "" && input.ID != recipe.NonceValue && !input.AnyChoice {
				f.Text[input.ID] = value
			}
		}
	}
	req = f.Scheme.Unsigned(req)
	p.restore(head{req.URL, HeaderLines(req.Headers), string(req.Body)})
}

// Renew takes the request's own time and nonce off, so that the controls count.
func (p *Playground) Renew() {
	if req, err := p.Form.Request(); err == nil {
		p.unsign(req)
	}
}

// Reset brings the scheme's example back.
func (p *Playground) Reset() {
	clear(p.Notices)
	p.Form, p.Pasted = Example(p.Form.Scheme), nil
	p.reseed()
}
