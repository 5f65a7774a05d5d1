package catalog

import (
	"fmt"
	"testing"
	"time"

	"github.com/signwright/signwright/signing"
)

// Steps hold keys, so a careful program wipes them. The compiled recipe must share no bytes with them.
func TestWipingTheStepsChangesNoLaterVerdict(t *testing.T) {
	for _, scheme := range All() {
		now, _ := time.Parse(time.RFC3339, scheme.Example.Time)
		signed, err := scheme.Sign(scheme.Example.Request, scheme.Example.Inputs, signing.SignOptions{Time: now})
		if err != nil {
			t.Fatal(scheme.ID, err)
		}
		var said [2]string
		for i := range said {
			req := signed.Request
			req.Body = append([]byte(nil), req.Body...)
			verdict, err := scheme.Verify(req, scheme.Example.Inputs, signing.VerifyOptions{Now: now})
			if err != nil {
				t.Fatal(scheme.ID, err)
			}
			said[i] = fmt.Sprint(verdict)
			for _, step := range verdict.Steps {
				for _, part := range step.Parts {
					clear(part.Bytes)
				}
			}
		}
		if said[0] != said[1] {
			t.Errorf("%s: first %s, then %s", scheme.ID, said[0], said[1])
		}
	}
}
