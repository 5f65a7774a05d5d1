package validate

import (
	"maps"
	"slices"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/lang/secrecy"
	"github.com/signwright/signwright/internal/lang/version1"
)

func (v *validator) secrecy() {
	t := secrecy.Trace(v.Recipe)
	for i, step := range v.Steps {
		v.hides(t, step.Value, model.At("steps").Item(i, step.Label).In("value"))
	}
	for _, id := range slices.Sorted(maps.Keys(v.Example.Faults)) {
		v.hides(t, v.Example.Faults[id], model.At("example.faults").In(id))
	}
	for i, input := range v.Inputs {
		at := model.At("inputs").Item(i, input.Label).In("from")
		if input.From != nil && !input.Secret && !v.opensSignature(input) {
			v.Need(t.Exposure(input.From) == secrecy.Public, at, "this input is made from a secret, so it must be marked as secret")
			v.hides(t, input.From, at)
		}
	}
	for i, d := range v.Derived {
		at := model.At("derived").Item(i, d.Label).In("value")
		if v.IsSecret(d.ID) {
			v.Need(!v.choosesSetting(d.ID), at, "this is made from a secret, so it cannot choose a hash")
		} else {
			v.Need(t.Exposure(d.Value) == secrecy.Public, at, "this is made from a secret. Make it an input that is marked as secret")
		}
		v.hides(t, d.Value, at)
	}
	if at := (model.At("clock.from")); v.Clock != nil && v.Clock.From != nil {
		v.Need(t.Exposure(v.Clock.From) == secrecy.Public, at, "the time is shown to all, so it cannot be made from a secret")
		v.hides(t, v.Clock.From, at)
	}
	for i, f := range v.Fields {
		v.Need(!t.Inspects(f.When), model.At("fields").Item(i, f.Name).In("when"), "this would show what a secret holds")
	}
	exposes := func(x *model.Expr) bool { return t.Exposure(x) != secrecy.Public }
	for i, c := range v.Checks {
		v.Need(!showsFound(c) || !v.Reaches(c.When, exposes), model.At("checks").Item(i, "").In("when"),
			"this can depend on a secret, so the message cannot show it. Remove %s", model.Found)
	}
}

// choosesSetting reports whether a value names a hash or an encoding anywhere.
func (v *validator) choosesSetting(id string) bool {
	return v.Anywhere(func(x *model.Expr) bool {
		by, chosen := op.ChosenBy(x.Op, x.Param)
		return chosen && by == id
	})
}

// hides refuses what would let a secret show through in a value that looks public.
func (v *validator) hides(t secrecy.Tracer, x *model.Expr, at model.Path) {
	o := version1.Operation(x.Op)
	at.Expr = x
	v.Need(o.Secrecy != op.Tests || !t.Inspects(x), at, "this would show what a secret holds")
	disguises := o.Secrecy == op.Disguises || o.Secrecy == op.Ignores ||
		x.Op == "uri-encode" && v.Reaches(x.Args[0], func(x *model.Expr) bool { return x.Op == "uri-encode" }) // a third layer of escapes
	v.Need(!disguises || o.Fields != "" || t.Exposure(x) != secrecy.InRequest, at,
		"this would disguise a secret that a field puts in the request. Use the input itself")
	for i, arg := range x.Args {
		here, inner := at.In("args").Item(i, ""), t.Within(x, i)
		switch here.Expr = arg; {
		case x.Op == "if" && i == 0:
			v.Need(!t.Inspects(arg) || t.Masked(x), here, "this would show what a secret holds, unless both values are made from it alone")
		case o.Selects(i):
			v.Need(!inner.Inspects(arg), here, "this would show what a secret holds")
		default:
			v.hides(inner, arg, here)
		}
	}
}

// opensSignature reports whether an input is read back from the start of
// credentials such as Basic's, and from no more of them than it wrote.
func (v *validator) opensSignature(input model.Input) bool {
	resolve := func(x *model.Expr) *model.Expr {
		for x.Op == "step" {
			step, _ := v.Step(x.Param)
			x = step.Value
		}
		return x
	}
	if input.From.Op != "before" {
		return false
	}
	read, written := input.From.Args[0], resolve(model.Ref(model.SignatureStep))
	if read.Op == "decode" && written.Op == "encode" && read.Param == written.Param {
		read, written = read.Args[0], resolve(written.Args[0])
	}
	return model.IsValue(model.SignatureValue)(read) && written.Op == "join" && written.Param == input.From.Param && model.IsValue(input.ID)(written.Args[0])
}
