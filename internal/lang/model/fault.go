package model

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/signwright/signwright/signing"
)

// Path is where something stands in a recipe.
type Path struct {
	JSON  string // as in its JSON form, such as steps[2].value
	Label string // of the step or input, for those who see no JSON
	Expr  *Expr  // the innermost expression, if any
}

// At returns the path of a property of the recipe itself.
func At(property string) Path { return Path{JSON: property} }

// In returns the path of a property.
func (p Path) In(property string) Path {
	if len(property) > 40 || strings.ContainsFunc(property, func(r rune) bool { return r < ' ' || r == 0x7f }) {
		property = fmt.Sprintf("%.40q", property)
	}
	p.JSON = strings.TrimPrefix(p.JSON+"."+property, ".")
	return p
}

// Item returns the path of an item of a list.
func (p Path) Item(i int, label string) Path {
	if p.JSON += "[" + strconv.Itoa(i) + "]"; p.Label == "" {
		p.Label = label
	}
	return p
}

// Fault is something wrong with a recipe.
type Fault struct {
	Path
	Message string // in lower case, with no last stop
}

// Err returns the fault, which may be nil, as an error that names its place in the JSON form.
func (f *Fault) Err() error {
	if f == nil {
		return nil
	}
	message := f.Message
	if f.JSON != "" {
		message = f.JSON + ": " + message
	}
	if f.Label != "" {
		message += fmt.Sprintf(" (in %.60q)", f.Label)
	}
	return signing.ErrRecipe.At("scheme", "%s.", message)
}

// Faults keeps the first fault that is found in a recipe.
type Faults struct{ First *Fault }

// Need records a fault unless ok, and reports whether all is well so far.
func (f *Faults) Need(ok bool, at Path, format string, args ...any) bool {
	if !ok && f.First == nil {
		f.First = &Fault{at, fmt.Sprintf(format, args...)}
	}
	return f.First == nil
}
