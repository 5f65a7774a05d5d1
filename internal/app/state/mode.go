package state

import (
	"slices"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// setAside is a signed request, and what stands in its place for signing.
type setAside struct{ signed, unsigned wire }

// SetMode turns to signing, with the request's old time, nonce and signature
// taken off, or to verifying. There a signed request comes back unless it was
// edited meanwhile, and an untouched example is signed for show.
func (p *Playground) SetMode(mode Mode) {
	f := p.Form
	clear(p.Notices)
	switch {
	case mode == f.Mode:
	case mode == Sign && f.SignedHere() && f.arrived == nil: // one from a link would not be signed again
		f.takeDemoOff()
	case mode == Sign:
		p.setSignatureAside()
	case f.setAside != nil && f.setAside.unsigned.same(f.wire()):
		f.setWire(f.setAside.signed)
	default:
		f.signForShow(p.Now())
	}
	from := f.TimeControl()
	f.Mode = mode
	if to := f.TimeControl(); f.typed[from] && f.Pins[from] && (!f.typed[to] || !f.Pins[to]) {
		f.Text[to], f.Pins[to] = f.Text[from], true // the time that was typed holds in both modes
	}
	p.Tick()
}

// hasSignature reports whether there is one to verify, in the request or beside it.
func (f *Form) hasSignature() bool {
	req, _ := f.Request()
	return f.Text["signature"] != "" || f.Scheme.Signed(req)
}

func (p *Playground) setSignatureAside() {
	f := p.Form
	req, err := f.Request()
	if err != nil || !f.hasSignature() {
		return
	}
	signed := f.wire()
	switch p.unsign(req); {
	case f.setAside != nil && f.setAside.signed.same(signed):
		f.setWire(f.setAside.unsigned)
	case !signed.same(f.wire()):
		f.setAside = &setAside{signed, f.wire()}
	}
}

// CanBringBack reports whether a signed request is waiting behind an edited copy that has no signature.
func (f *Form) CanBringBack() bool {
	if f.Mode != Verify || f.setAside == nil || f.setAside.signed.same(f.wire()) {
		return false
	}
	req, err := f.Request()
	return err == nil && !f.Scheme.Signed(req)
}

// BringBack shows that signed request. The edited copy is kept for signing.
func (p *Playground) BringBack() {
	if f := p.Form; f.CanBringBack() {
		f.setAside = &setAside{f.setAside.signed, f.wire()}
		f.setWire(f.setAside.signed)
		p.settle()
	}
}

// unsign moves the scheme's values out of the request and into their controls,
// but not over what was typed there.
func (p *Playground) unsign(req signing.Request) {
	f := p.Form
	if reading, err := f.Scheme.Read(req, nil); err == nil {
		asked := inputsOf(f.Scheme, Verify, f.Text)
		signed := len(reading.Signatures) > 0
		for _, input := range f.Scheme.Inputs {
			_, own := asked[input.ID]
			spent := input.ID == recipe.NonceValue && (f.singleUse() || !signed)
			switch value, old := reading.Values[input.ID], f.Text[input.ID]; {
			case own || spent || input.AnyChoice || value == "" || value == old:
			case old == "" || signed && !f.typed[input.ID]:
				f.Text[input.ID] = value
			case signed && value != input.Default:
				p.Notices[input.ID] = Notice{Message: "The signed request has another value for this. What you typed is kept."}
			}
		}
	}
	f.rewrite(f.unsigned(req))
}

// unsigned returns a request without the scheme's values. A time that is a number
// in a JSON body stays, since signing would put it back in quotes.
func (f *Form) unsigned(req signing.Request) signing.Request {
	r := *f.Scheme
	r.Fields = slices.DeleteFunc(slices.Clone(r.Fields), func(field recipe.Field) bool { return isTimeAsNumber(field, req.Body) })
	return r.Unsigned(req)
}

func isTimeAsNumber(field recipe.Field, body []byte) bool {
	if field.In != recipe.InJSON || field.Value != "{"+recipe.TimeValue+"}" {
		return false
	}
	spans, _ := jsontree.Find(body, field.Name)
	return len(spans) > 0 && '0' <= body[spans[0].Start] && body[spans[0].Start] <= '9'
}

// TimeStays reports whether the request's own time can only be written over, and not taken off.
func (f *Form) TimeStays() bool {
	return slices.ContainsFunc(f.Scheme.Fields, func(field recipe.Field) bool { return isTimeAsNumber(field, f.Body.Bytes) })
}

// Renew takes the request's own time and nonce off, so that the controls count.
// A time that must stay is set to the control's.
func (p *Playground) Renew() {
	f := p.Form
	req, err := f.Request()
	if err != nil {
		return
	}
	if p.unsign(req); !f.TimeStays() {
		return
	}
	req, _ = f.Request()
	t, _, err := f.Time(p.Now())
	if err != nil {
		return
	}
	// Signing knows how the scheme writes its time. The keys may not be there yet, and any will do.
	signed, err := f.Scheme.Sign(req, f.Scheme.Example.Inputs, signing.SignOptions{Time: t, Refresh: true})
	if err == nil {
		f.rewrite(fields.WithBody(req, f.unsigned(signed.Request).Body))
	}
}
