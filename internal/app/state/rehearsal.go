package state

import (
	"strings"
	"time"

	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/explain"
)

// Rehearsal is a scheme's example with a signature that was made a little late. The search
// for that mistake goes through all the others, so it runs most of the code of any answer.
type Rehearsal struct {
	scheme string
	late   time.Duration
}

// Rehearsals have the longest recipe and the longest sweep of times.
var Rehearsals = []Rehearsal{{"aws-sigv4", time.Minute}, {"coredination", 4900 * time.Millisecond}}

// Explain answers a rehearsal as if the page had sent it.
func (r Rehearsal) Explain(q explain.Question) (*Answer, error) {
	scheme, err := builtin.Find(r.scheme)
	if err != nil {
		return nil, err
	}
	f, req := Example(scheme), scheme.Example.Request
	// The code that rewrites a body is optimised only once it has had enough to do.
	req.Method, req.Body = "POST", []byte(`{"items":[`+strings.Repeat(`{"id":1,"name":"Café","link":"https://example.com/"},`, 30)+`{}],"paid":true}`)
	at, _, _ := f.Time(time.Time{})
	sent, err := scheme.Sign(req, f.Inputs(), signing.SignOptions{Time: at})
	if err != nil {
		return nil, err
	}
	late, err := scheme.Sign(req, f.Inputs(), signing.SignOptions{Time: at.Add(r.late)})
	if err != nil {
		return nil, err
	}
	f.SetRequest(sent.Request)
	f.Mode, f.Text["signature"] = Verify, late.Signature
	if f, err = Receive(f.Transfer()); err != nil {
		return nil, err
	}
	return f.Explain(at, q)
}
