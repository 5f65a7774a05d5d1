package recipe

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/signwright/signwright/signing"
)

// place is where something stands in a recipe's JSON form.
type place struct {
	path  string // such as steps[2].value
	label string // of the step or input, for those who see no JSON
}

func (p place) in(property string) place {
	if len(property) > 40 || hasControl(property) {
		property = fmt.Sprintf("%.40q", property)
	}
	return place{strings.TrimPrefix(p.path+"."+property, "."), p.label}
}

func (p place) item(i int, label string) place {
	if p.label == "" {
		p.label = label
	}
	return place{p.path + "[" + strconv.Itoa(i) + "]", p.label}
}

// faults keeps the first fault that is found in a recipe.
type faults struct{ err error }

// need records a fault unless ok, and reports whether all is well so far.
func (f *faults) need(ok bool, at place, format string, args ...any) bool {
	if !ok && f.err == nil {
		message := fmt.Sprintf(format, args...)
		if at.path != "" {
			message = at.path + ": " + message
		}
		if at.label != "" {
			message += fmt.Sprintf(" (in %.60q)", at.label)
		}
		f.err = signing.ErrRecipe.At("scheme", "%s.", message)
	}
	return f.err == nil
}
