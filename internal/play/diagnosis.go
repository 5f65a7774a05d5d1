package play

import (
	"slices"
	"time"

	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/recipe"
)

// TheirMessage names the control for the string that the user's code signed.
const TheirMessage = "theirMessage"

// Diagnose says why the form's signature is wrong. It completes the options from the form.
func (f *Form) Diagnose(now time.Time, options diagnose.Options) (*diagnose.Result, error) {
	req, err := f.Request()
	if err != nil {
		return nil, err
	}
	if options.Now, _, err = f.Time(now); err != nil {
		return nil, err
	}
	options.Signature, options.TheirMessage = f.Text["signature"], f.Theirs.Bytes
	return diagnose.Run(f.Scheme, req, f.Inputs(), options)
}

// Break shows the example as a faulty program signs it. The diagnosis is told nothing.
func (p *Playground) Break() {
	p.Reset()
	f, right := p.Form, p.Form.Scheme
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
	p.SetMode(Verify)
	f.Scheme = right
	f.ours.signature = "" // it stands for a request of the user's
}
