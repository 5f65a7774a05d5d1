package recipe

import (
	"slices"
	"strings"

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

// foreignItems returns, each after a separator, the items that a covered list
// has in the request and the recipe does not know.
func (e *evaluation) foreignItems(f Field) string {
	texts := f.texts(e.request)
	if !f.Covered || texts == nil {
		return ""
	}
	word, own := f.items()
	list, ours := template{word}.afterPrefix(texts[0])
	name := func(item string) string { return strings.TrimSpace(strings.SplitN(item, "=", 2)[0]) }
	var foreign strings.Builder
	for _, item := range f.split(list) {
		if ours && item != "" && !slices.ContainsFunc(own, func(known string) bool { return name(known) == name(item) }) {
			foreign.WriteString(f.Separator + item)
		}
	}
	return foreign.String()
}
