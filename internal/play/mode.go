package play

import (
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// wire is the part of a request that a change of mode rewrites.
type wire struct{ url, headers, body string }

func (f *Form) wire() wire { return wire{f.Text["url"], f.Text["headers"], string(f.Body.Bytes)} }

func wireOf(req signing.Request) wire {
	return wire{req.URL, HeaderLines(req.Headers), string(req.Body)}
}

func (f *Form) setWire(w wire) {
	f.Text["url"], f.Text["headers"] = w.url, w.headers
	if w.body != string(f.Body.Bytes) {
		f.Body = NewBody([]byte(w.body), f.Body.File)
	}
}

// SetMode turns to verifying, with the request signed if it is not yet, or to
// signing, with its old time, nonce and signature taken off. A signed request
// of the user's comes back as it was, unless they have edited it since.
func (p *Playground) SetMode(mode Mode) {
	f := p.Form
	clear(p.Notices)
	switch req, err := f.Request(); {
	case mode == f.Mode || err != nil:
	case mode == Sign:
		signed, own := f.wire(), !f.SignedHere()
		f.unsign(req)
		if f.setAside = nil; own && f.Scheme.Signed(req) {
			f.setAside = &[2]wire{signed, f.wire()}
		}
	case f.setAside != nil && f.setAside[1] == f.wire():
		f.setWire(f.setAside[0])
	case !f.Scheme.Signed(req) && f.Body.Held != nil:
		p.Notices["headers"] = Notice{Message: "With a body this large the request is not signed for you here: add its signature."}
	case !f.Scheme.Signed(req) && (f.Text["signature"] == "" || f.Text["signature"] == f.ours.signature):
		p.signInPlace()
	}
	f.Mode = mode
	p.Tick()
}

// SignedHere reports whether the page itself has just signed the request that it verifies.
func (f *Form) SignedHere() bool {
	return f.ours.signature != "" && f.ours.wire == f.wire() && (f.Text["signature"] == "" || f.Text["signature"] == f.ours.signature)
}

func (p *Playground) signInPlace() {
	f := p.Form
	signed := f.Compute(p.Now(), nil).Signed
	if signed == nil {
		return
	}
	f.setWire(wireOf(signed.Request))
	if !f.Scheme.Signed(signed.Request) { // the scheme has no place for it
		f.Text["signature"] = signed.Signature
	}
	f.ours.wire, f.ours.signature = f.wire(), signed.Signature
	if f.Text["now"] = f.Text["time"]; f.Pins["time"] {
		f.Pins["now"] = true
	}
}

// unsign moves the scheme's values out of the request and into their controls.
func (f *Form) unsign(req signing.Request) {
	if reading, err := f.Scheme.Read(req, nil); err == nil && len(reading.Signatures) > 0 && !f.SignedHere() {
		typed := Form{Scheme: f.Scheme, Mode: Verify, Text: f.Text}
		asked := typed.Inputs()
		for _, input := range f.Scheme.Inputs {
			_, own := asked[input.ID]
			spent := input.ID == recipe.NonceValue && f.Scheme.Nonce.SingleUse
			if value := reading.Values[input.ID]; !own && !spent && value != "" && !input.AnyChoice {
				f.Text[input.ID] = value
			}
		}
	}
	f.setWire(wireOf(f.Scheme.Unsigned(req)))
}

// Renew takes the request's own time and nonce off, so that the controls count.
func (p *Playground) Renew() {
	if req, err := p.Form.Request(); err == nil {
		p.Form.unsign(req)
	}
}
