package explain_test

import (
	"testing"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/explain"
)

// The sieve spares most spellings a verdict. Under no scheme may it hold back the one that was signed.
func TestAnIndentedBodyIsPutBackUnderEveryScheme(t *testing.T) {
	tried := 0
	for _, entry := range catalog.List() {
		scheme, err := catalog.Find(entry.ID)
		if err != nil {
			t.Fatal(err)
		}
		now, _ := time.Parse(time.RFC3339, scheme.Example.Time)
		inputs, req := scheme.Example.Inputs, scheme.Example.Request
		req.Method, req.Body = "POST", []byte(compact)
		signed, err := scheme.Sign(req, inputs, signing.SignOptions{Time: now, Refresh: true})
		if err != nil || string(signed.Request.Body) != compact {
			continue // its body has a form of its own
		}
		req = signed.Request
		req.Body = []byte(indented)
		if v, err := scheme.Verify(req, inputs, signing.VerifyOptions{Now: now}); err != nil || v.Signature != signing.Mismatch || v.Expected == signed.Signature {
			continue // it does not sign the body, or signs only a digest that it is sent with
		}
		tried++
		a, err := explain.Run(explain.Question{Request: &req, Scheme: scheme, Inputs: inputs, Now: now})
		if err != nil || string(a.Body) != compact {
			t.Errorf("%s: got %+v and %v", entry.ID, a, err)
		}
	}
	if tried < 40 {
		t.Errorf("only %d schemes were tried", tried)
	}
}
