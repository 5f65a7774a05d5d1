package model

import (
	"maps"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
)

// Input returns the input with an id.
func (r *Recipe) Input(id string) (Input, bool) {
	for i := range r.Inputs {
		if r.Inputs[i].ID == id {
			return r.Inputs[i], true
		}
	}
	return Input{}, false
}

// Step returns the step with an id.
func (r *Recipe) Step(id string) (Step, bool) { return find(r.Steps, id) }

// DerivedValue returns the derived value with an id.
func (r *Recipe) DerivedValue(id string) (Step, bool) { return find(r.Derived, id) }

func find(steps []Step, id string) (Step, bool) {
	for _, step := range steps {
		if step.ID == id {
			return step, true
		}
	}
	return Step{}, false
}

// HasValue reports whether an id names a value.
func (r *Recipe) HasValue(id string) bool {
	_, declared := r.Input(id)
	_, derived := r.DerivedValue(id)
	return declared || derived || id == SignatureValue || id == TimeValue && r.Clock != nil || id == NonceValue && r.Nonce != nil
}

// IsSecret reports whether an input or a derived value is a secret. A derived
// value is one if it holds an HMAC of a secret input, as a signed passphrase does.
func (r *Recipe) IsSecret(id string) bool {
	isSecretInput := func(x *Expr) bool {
		input, _ := r.Input(x.Param)
		return x.Op == "value" && input.Secret
	}
	if input, ok := r.Input(id); ok {
		return input.Secret
	}
	d, _ := r.DerivedValue(id)
	return Contains(d.Value, func(x *Expr) bool { return x.Op == "hmac" && Contains(x, isSecretInput) })
}

// Placed reports whether some field holds a value.
func (r *Recipe) Placed(id string) bool {
	return slices.ContainsFunc(r.Fields, func(f Field) bool { return f.Holds(id) })
}

// Label names a value for a person.
func (r *Recipe) Label(id string) string {
	if input, ok := r.Input(id); ok {
		return input.Label
	}
	if d, ok := r.DerivedValue(id); ok && d.Label != "" {
		return d.Label
	}
	return LabelFor(id)
}

// LabelFor makes a label of an id.
func LabelFor(id string) string {
	return strings.ToUpper(id[:min(len(id), 1)]) + id[min(len(id), 1):]
}

// ErrorIn returns the first of a scheme's errors that some text holds, or the zero value.
func ErrorIn(a About, text string) ErrorText {
	text = strings.ToLower(text)
	for _, e := range a.Errors {
		if strings.Contains(text, strings.ToLower(e.Text)) {
			return e
		}
	}
	return ErrorText{}
}

// IsWebhook reports whether a scheme is one that most people verify, and do not sign.
func IsWebhook(a About) bool { return a.Group == Webhooks }

// Webhooks is the group of the schemes whose asker verifies.
const Webhooks = "Webhooks"

// Uses reports whether the signature can depend on an operation that matches.
func (r *Recipe) Uses(matches func(*Expr) bool) bool {
	return slices.ContainsFunc(r.Steps, func(step Step) bool { return Contains(step.Value, matches) })
}

// Anywhere reports whether any expression of the recipe, in a step or not, has an operation that matches.
func (r *Recipe) Anywhere(matches func(*Expr) bool) bool {
	for x := range r.Exprs {
		if Contains(*x, matches) {
			return true
		}
	}
	return false
}

// Reaches is Contains, through the earlier steps that an expression refers to.
func (r *Recipe) Reaches(x *Expr, matches func(*Expr) bool) bool { return reaches(r.Steps, x, matches) }

func reaches(steps []Step, x *Expr, matches func(*Expr) bool) bool {
	return Contains(x, func(x *Expr) bool {
		i := slices.IndexFunc(steps, func(step Step) bool { return x.Op == "step" && step.ID == x.Param })
		return matches(x) || i >= 0 && reaches(steps[:i], steps[i].Value, matches)
	})
}

// Exprs yields each place in the recipe that holds a whole expression, so that it can be replaced.
func (r *Recipe) Exprs(yield func(**Expr) bool) {
	places := []**Expr{&r.Detect, &r.Hint}
	for i := range r.Inputs {
		places = append(places, &r.Inputs[i].From)
	}
	if c := r.Clock; c != nil {
		places = append(places, &c.MaxAge, &c.MaxAhead, &c.Lifetime, &c.Expires, &c.Until, &c.From)
	}
	for _, steps := range [][]Step{r.Steps, r.Derived} {
		for i := range steps {
			places = append(places, &steps[i].Value)
		}
	}
	for i := range r.Fields {
		places = append(places, &r.Fields[i].When)
	}
	for i := range r.Checks {
		places = append(places, &r.Checks[i].When)
	}
	for _, place := range places {
		if *place != nil && !yield(place) {
			return
		}
	}
	for _, id := range slices.Sorted(maps.Keys(r.Example.Faults)) {
		fault := r.Example.Faults[id]
		more := fault == nil || yield(&fault)
		if fault != r.Example.Faults[id] {
			r.Example.Faults[id] = fault
		}
		if !more {
			return
		}
	}
}

// HasHost reports whether a URL is at one of the recipe's hosts, or below one.
func (r *Recipe) HasHost(url string) bool {
	return slices.ContainsFunc(r.Hosts, func(domain string) bool {
		host, _ := rawurl.Split(url).HostPort()
		return strings.HasSuffix("."+strings.ToLower(host), "."+domain)
	})
}

// Whole is the little of validation that is cheap enough for each call: it returns
// an error if something is left out without which the recipe cannot be read at all.
func (r *Recipe) Whole() error {
	for _, steps := range [][]Step{r.Steps, r.Derived} {
		for _, step := range steps {
			if !isWhole(step.Value, 200) {
				return signing.ErrRecipe.At("scheme", "The step %q has no value, or an operation in it lacks one.", step.ID)
			}
		}
	}
	if r.Nonce != nil && r.Nonce.Length < 0 {
		return signing.ErrRecipe.At("scheme", "The nonce's length cannot be negative.")
	}
	return nil
}

func isWhole(x *Expr, depth int) bool {
	return x != nil && depth > 0 && !slices.ContainsFunc(x.Args, func(arg *Expr) bool { return !isWhole(arg, depth-1) })
}
