package state

import (
	"testing"

	"github.com/signwright/signwright/signing/explain"
)

// One that found no cause would go on to the pairs, and keep the Worker busy for long.
func TestARehearsalEndsWithOneMistake(t *testing.T) {
	for _, r := range Rehearsals {
		a, err := r.Explain(explain.Question{})
		if err != nil {
			t.Fatal(err)
		}
		if len(a.Causes) == 0 || len(a.Causes[0].Mistakes) != 1 || a.Causes[0].Mistakes[0].ID != "time.read-twice" {
			t.Errorf("%s: %s %+v", r.scheme, a.Headline, a.Causes)
		}
	}
}
