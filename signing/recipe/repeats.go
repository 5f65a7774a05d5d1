package recipe

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/signing"
)

// A signature vouches for one value of each thing. Where a request gives two, the
// server behind the verifier may act on the other.

// checkRepeats warns of a header of which one line counts, and that is sent twice.
func (e *evaluation) checkRepeats() {
	count := map[string]int{}
	for _, h := range e.request.Headers {
		name := strings.ToLower(h.Name)
		if count[name]++; count[name] == 2 && e.recipe.readsOneLine(name) {
			e.warn(signing.Warning{Code: "header-repeated", Field: "headers", Refusal: true,
				Message: h.Name + " is sent more than once. The first counts here, but a server may take another, or join them."})
		}
	}
}

// readsOneLine reports whether a verdict rests on one line of a header. The lines
// of a dictionary, and those that a canonical form joins, all count.
func (r *Recipe) readsOneLine(name string) bool {
	counts := func(id string) bool {
		_, derived := r.derived(id)
		return !derived || r.usesValue(id)
	}
	for _, f := range r.Fields {
		named := slices.ContainsFunc(f.names(), func(own string) bool { return strings.EqualFold(own, name) })
		if named && f.In == InHeader && f.Label == "" && slices.ContainsFunc(f.template().ids(), counts) {
			return true
		}
	}
	return r.judgesBy(func(x *Expr) bool { return x.Op == "header" && strings.EqualFold(x.Param, name) })
}

// judgesBy reports whether an operation that matches has a say in whether a request is valid.
func (r *Recipe) judgesBy(matches func(*Expr) bool) bool {
	var deciding []*Expr
	for _, d := range r.Derived {
		if _, placed := holder(r.Fields, d.ID); !placed {
			deciding = append(deciding, d.Value)
		}
	}
	for _, c := range r.Checks {
		if c.Effect == Mismatch {
			deciding = append(deciding, c.When)
		}
	}
	if c := r.Clock; c != nil {
		deciding = append(deciding, c.From, c.MaxAge, c.MaxAhead, c.Expires)
	}
	return r.uses(matches) || All(deciding...).contains(matches)
}

// checkConflicts warns of a field or a signed parameter that holds another value than the
// one that counts: a second copy, or one that is left from another form of the scheme.
func (e *evaluation) checkConflicts() {
	conflict := func(f Field, fault string) {
		// A check of the recipe's own says it better.
		if !slices.ContainsFunc(e.warnings, func(w signing.Warning) bool {
			return (w.Code == "field-conflict" || w.Code == "header-repeated") && strings.Contains(w.Message, f.Name)
		}) {
			e.warn(signing.Warning{Code: "field-conflict", Field: f.formField(), Refusal: true, Message: "The " + f.describe() + " " + fault})
		}
	}
	const twice = "gives two values for one thing. The first counts here, but a server may take the last."
	for _, f := range e.recipe.Fields {
		c := read(e.request, []Field{f})
		for id, value := range c.values {
			if value != strings.TrimSpace(e.values[id]) && value != e.values[id] {
				conflict(f, "differs from the value that is used here. Remove it, as a server may take either.")
			}
		}
		if f.Label != "" || c.repeats == nil {
			continue
		}
		for _, name := range f.names() { // an alias may differ, since it outranks the name
			f.Name, f.Aliases = name, nil
			c := read(e.request, []Field{f})
			if slices.ContainsFunc(c.repeats, func(v found) bool { return v.value != c.values[v.id] }) {
				conflict(f, twice)
			}
		}
	}
	e.recipe.judgesBy(func(x *Expr) bool {
		if f := (Field{In: InQuery, Name: x.Param}); x.Op == "param" && len(slices.Compact(f.texts(e.request))) > 1 {
			conflict(f, twice)
		}
		return false
	})
}
