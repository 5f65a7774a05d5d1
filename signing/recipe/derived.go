package recipe

import (
	"slices"

	"github.com/signwright/signwright/signing"
)

// derived returns the derived value with an id.
func (r *Recipe) derived(id string) (Step, bool) { return (&Recipe{Steps: r.Derived}).Step(id) }

// compute sets the derived values that a field holds, from the request as it stands so far.
func (e *evaluation) compute(f Field) error {
	for _, d := range e.recipe.Derived {
		if f.Holds(d.ID) {
			value, err := e.eval(d.Value)
			if err != nil {
				return err
			}
			if value.Len() > signing.MaxValue {
				return signing.ErrTooLarge.At(f.formField(), "%s is longer than the limit of %d KiB.", e.recipe.label(d.ID), signing.MaxValue>>10)
			}
			e.values[d.ID] = string(value.Bytes())
		}
	}
	return nil
}

// followsDerived reports whether an input is computed from a derived value that
// passes a test. Verifying then takes the request's word for it.
func (r *Recipe) followsDerived(input Input, test func(id string) bool) bool {
	return slices.ContainsFunc(r.Derived, func(d Step) bool { return test(d.ID) && dependsOn(input.From, d.ID) })
}
