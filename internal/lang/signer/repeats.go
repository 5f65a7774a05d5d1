package signer

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/signing"
)

// A signature vouches for one value of each thing. Where a request gives two, the
// server behind the verifier may act on the other.

// checkRepeats warns of a header of which one line counts, and that is sent twice.
func (e *evaluation) checkRepeats() {
	if !mayRepeat(e.Request.Headers) {
		return
	}
	count := map[string]int{}
	for _, h := range e.Request.Headers {
		name := strings.ToLower(h.Name)
		if count[name]++; count[name] == 2 && e.scheme.readsOneLine(name) {
			e.warn(signing.Warning{Code: "header-repeated", Field: "headers", Refusal: true,
				Message: h.Name + " is sent more than once. The first counts here, but a server may take another, or join them."})
		}
	}
}

// mayRepeat rules out a repeat among few headers, for which comparing is quicker than counting.
func mayRepeat(headers signing.Headers) bool {
	const few = 32
	for i, h := range headers {
		for _, earlier := range headers[:i] {
			if i > few || len(h.Name) == len(earlier.Name) && strings.EqualFold(h.Name, earlier.Name) {
				return true
			}
		}
	}
	return false
}

// readsOneLine reports whether a verdict rests on one line of a header. The lines
// of a dictionary, and those that a canonical form joins, all count.
func (r *Scheme) readsOneLine(name string) bool {
	counts := func(id string) bool {
		_, derived := r.DerivedValue(id)
		return !derived || r.IsSecret(id) || r.Uses(model.IsValue(id))
	}
	for _, f := range r.Fields {
		named := slices.ContainsFunc(f.Names(), func(own string) bool { return strings.EqualFold(own, name) })
		if named && f.In == model.InHeader && f.Label == "" && slices.ContainsFunc(f.Template().IDs(), counts) {
			return true
		}
	}
	return r.judgesBy(func(x *model.Expr) bool { return x.Op == "header" && strings.EqualFold(x.Param, name) })
}

// judgesBy reports whether an operation that matches has a say in whether a request is valid.
func (r *Scheme) judgesBy(matches func(*model.Expr) bool) bool {
	var deciding []*model.Expr
	for _, d := range r.Derived {
		if !r.Placed(d.ID) {
			deciding = append(deciding, d.Value)
		}
	}
	for _, c := range r.Checks {
		if c.Effect == model.Mismatch {
			deciding = append(deciding, c.When)
		}
	}
	if c := r.Clock; c != nil {
		deciding = append(deciding, c.From, c.MaxAge, c.MaxAhead, c.Expires, c.Until)
	}
	return r.Uses(matches) || model.Contains(model.Op("all", "", deciding...), matches)
}

// checkConflicts warns of a field or a signed parameter that holds another value than the
// one that counts: a second copy, or one that is left from another form of the scheme.
func (e *evaluation) checkConflicts() {
	conflict := func(f fields.Field, fault string) {
		// A check of the recipe's own says it better.
		if !slices.ContainsFunc(e.warnings, func(w signing.Warning) bool {
			return (w.Code == "field-conflict" || w.Code == "header-repeated") && strings.Contains(w.Message, f.Name)
		}) {
			e.warn(signing.Warning{Code: "field-conflict", Field: f.Blamed(), Refusal: true, Message: "The " + f.Describe() + " " + fault})
		}
	}
	const twice = "gives two values for one thing. The first counts here, but a server may take the last."
	var suspects []fields.Field
	if e.carried.Repeats != nil || e.differsFrom(e.carried) {
		suspects = e.scheme.Fields
	}
	for _, f := range suspects {
		c := fields.Read(e.Request, []fields.Field{f})
		if e.differsFrom(c) {
			conflict(f, "differs from the value that is used here. Remove it, as a server may take either.")
		}
		if f.Label != "" || c.Repeats == nil {
			continue
		}
		for _, name := range f.Names() { // an alias may differ, since it outranks the name
			f.Name, f.Aliases = name, nil
			c := fields.Read(e.Request, []fields.Field{f})
			if slices.ContainsFunc(c.Repeats, func(v fields.Found) bool { return v.Value != c.Values[v.ID] && !e.scheme.labelsSignature(f, v.ID) }) {
				conflict(f, twice)
			}
		}
	}
	if !strings.Contains(e.Request.URL, "?") {
		return
	}
	e.scheme.judgesBy(func(x *model.Expr) bool {
		if f := (fields.Field{Field: model.Field{In: model.InQuery, Name: x.Param}}); x.Op == "param" && len(slices.Compact(f.Texts(e.Request))) > 1 {
			conflict(f, twice)
		}
		return false
	})
}

// differsFrom reports whether some fields hold another value than the one that is used.
func (e *evaluation) differsFrom(c fields.Carried) bool {
	for id, value := range c.Values {
		if value != e.Values[id] && value != strings.TrimSpace(e.Values[id]) {
			return true
		}
	}
	return false
}

// labelsSignature reports whether a value only says whose one of a list's signatures is, so that each may have its own.
func (r *Scheme) labelsSignature(f fields.Field, id string) bool {
	_, items := f.Items()
	return f.Separator != "" && !r.Uses(model.IsValue(id)) && slices.ContainsFunc(items, func(item string) bool {
		ids := fields.ParseTemplate(item).IDs()
		return slices.Contains(ids, id) && slices.Contains(ids, model.SignatureValue)
	})
}
