package model

import (
	"bytes"
	"maps"
	"slices"
)

// Clone returns a copy in which any part can be replaced. It shares its expressions.
func (r *Recipe) Clone() *Recipe {
	c := *r
	c.Inputs, c.Steps, c.Derived = slices.Clone(r.Inputs), slices.Clone(r.Steps), slices.Clone(r.Derived)
	c.Fields, c.Checks, c.Example.Faults = slices.Clone(r.Fields), slices.Clone(r.Checks), maps.Clone(r.Example.Faults)
	if r.Clock != nil {
		clock := *r.Clock
		c.Clock = &clock
	}
	return &c
}

// Clone returns a copy that shares no list.
func (a About) Clone() About {
	a.Traps, a.Errors, a.Refuses, a.MixUps = slices.Clone(a.Traps), slices.Clone(a.Errors), slices.Clone(a.Refuses), slices.Clone(a.MixUps)
	a.Aliases, a.Unsettled = slices.Clone(a.Aliases), slices.Clone(a.Unsettled)
	return a
}

// Snapshot returns a copy that no change to the recipe can reach, without its prose for the page.
func (r *Recipe) Snapshot() *Recipe {
	c := r.Clone()
	c.About, c.Hosts, c.Example.Inputs = About{}, nil, maps.Clone(r.Example.Inputs)
	c.Example.Request.Headers, c.Example.Request.Body = slices.Clone(r.Example.Request.Headers), bytes.Clone(r.Example.Request.Body)
	if r.Nonce != nil {
		c.Nonce = new(*r.Nonce)
	}
	for i := range c.Inputs {
		c.Inputs[i].Choices = slices.Clone(c.Inputs[i].Choices)
	}
	for i := range c.Fields {
		c.Fields[i].Aliases, c.Fields[i].Verbatim = slices.Clone(c.Fields[i].Aliases), slices.Clone(c.Fields[i].Verbatim)
	}
	copies := map[*Expr]*Expr{nil: nil} // what is shared stays so
	var copyOf func(*Expr) *Expr
	copyOf = func(x *Expr) *Expr {
		if _, done := copies[x]; !done {
			copies[x] = Op(x.Op, x.Param)
			for _, arg := range x.Args {
				copies[x].Args = append(copies[x].Args, copyOf(arg))
			}
		}
		return copies[x]
	}
	for x := range c.Exprs {
		*x = copyOf(*x)
	}
	return c
}

// Matches reports whether a recipe is still as its Snapshot has it. A test holds it to every field.
func (r *Recipe) Matches(s *Recipe) bool {
	return r.ID == s.ID && r.Name == s.Name && r.Each == s.Each && Equal(r.Detect, s.Detect) && Equal(r.Hint, s.Hint) &&
		r.OneForm == s.OneForm && r.AlwaysNew == s.AlwaysNew && r.AnyCase == s.AnyCase && r.ExactCase == s.ExactCase && r.Redirects == s.Redirects && r.LookAlike == s.LookAlike &&
		slices.EqualFunc(r.Steps, s.Steps, SameStep) && slices.EqualFunc(r.Derived, s.Derived, SameStep) &&
		slices.EqualFunc(r.Inputs, s.Inputs, sameInput) && slices.EqualFunc(r.Fields, s.Fields, sameField) && slices.EqualFunc(r.Checks, s.Checks, sameCheck) &&
		sameClock(r.Clock, s.Clock) && (r.Nonce == s.Nonce || r.Nonce != nil && s.Nonce != nil && *r.Nonce == *s.Nonce) && sameExample(&r.Example, &s.Example)
}

// SameStep reports whether two steps are alike throughout.
func SameStep(a, b Step) bool {
	return a.ID == b.ID && a.Label == b.Label && a.Note == b.Note && Equal(a.Value, b.Value)
}

func sameInput(a, b Input) bool {
	return a.ID == b.ID && a.Label == b.Label && a.Help == b.Help && a.Default == b.Default && Equal(a.From, b.From) &&
		a.Secret == b.Secret && a.Required == b.Required && a.KeepEmpty == b.KeepEmpty && a.AnyChoice == b.AnyChoice &&
		slices.Equal(a.Choices, b.Choices) && (a.Choices == nil) == (b.Choices == nil)
}

func sameField(a, b Field) bool {
	return a.In == b.In && a.Name == b.Name && a.Value == b.Value && a.Separator == b.Separator && a.Label == b.Label && Equal(a.When, b.When) &&
		a.Escape == b.Escape && a.Covered == b.Covered && slices.Equal(a.Aliases, b.Aliases) && slices.Equal(a.Verbatim, b.Verbatim)
}

func sameCheck(a, b Check) bool {
	return a.Effect == b.Effect && a.Only == b.Only && a.Code == b.Code && a.Field == b.Field && a.Message == b.Message && Equal(a.When, b.When)
}

func sameClock(a, b *Clock) bool {
	return a == b || a != nil && b != nil && a.Format == b.Format && a.Also == b.Also && a.Micros == b.Micros && a.AnyFormat == b.AnyFormat &&
		Equal(a.MaxAge, b.MaxAge) && Equal(a.MaxAhead, b.MaxAhead) && Equal(a.Lifetime, b.Lifetime) && Equal(a.Expires, b.Expires) && Equal(a.Until, b.Until) && Equal(a.From, b.From)
}

func sameExample(a, b *Example) bool {
	return a.Time == b.Time && a.Source == b.Source && maps.Equal(a.Inputs, b.Inputs) && maps.EqualFunc(a.Faults, b.Faults, Equal) &&
		a.Request.Method == b.Request.Method && a.Request.URL == b.Request.URL &&
		slices.Equal(a.Request.Headers, b.Request.Headers) && bytes.Equal(a.Request.Body, b.Request.Body)
}
