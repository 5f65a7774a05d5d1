package version1

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/wire/timefmt"
)

// kept are the operations of version 1 that the language still has.
const kept = " text value step if method url host path query target param header body body-field ahead join lines lower upper before after " +
	"without-prefix hash hmac encode decode uri-encode percent-decode form-decode normalize-path below-path without-params spell-url " +
	"member component-list components digest-state not all any is equal contains starts shorter alphanumeric above between "

// Fits reports whether version 1 can hold a recipe, so that an older release can open it too.
func Fits(r *model.Recipe) bool {
	if c := r.Clock; r.Each != "" || r.Hint != nil || r.LookAlike || c != nil && (c.Also != "" || c.Until != nil || timefmt.Check(string(c.Format)) == nil && !slices.Contains(timefmt.Formats, string(c.Format))) {
		return false
	}
	if r.Seal() == model.Chosen || slices.ContainsFunc(r.Derived, func(d model.Step) bool { return r.IsSecret(d.ID) }) {
		return false
	}
	if a := r.About; len(a.Errors)+len(a.Refuses)+len(a.MixUps)+len(a.Aliases)+len(a.Proof)+len(a.Source)+len(a.Unsettled) > 0 || slices.ContainsFunc(r.Checks, func(c model.Check) bool { return c.Effect == model.Clue }) {
		return false
	}
	return !slices.ContainsFunc(r.Fields, func(f model.Field) bool {
		return f.In == model.InJSON || f.In == model.InPath || strings.Contains(f.Value, model.Percent+"}") || strings.Contains(f.Separator, " or ")
	}) && !r.Anywhere(isNew)
}

// isNew reports whether an operation, or its parameter, came after version 1.
func isNew(x *model.Expr) bool {
	return op.Find(x.Op) != op.Unknown && !strings.Contains(kept, " "+x.Op+" ") || x.Op == "percent-decode" && x.Param != ""
}

// Property returns the path of the first property of a recipe that version 1 alone has, or "".
func Property(r *model.Recipe) model.Path {
	if c := r.Clock; c != nil && (c.Micros || c.AnyFormat) {
		return model.At("clock")
	}
	for i, f := range r.Fields {
		if f.Escape || f.Covered || f.Verbatim != nil {
			return model.At("fields").Item(i, f.Name)
		}
	}
	return model.Path{}
}

// isOld reports whether an expression itself is a retired operation, or takes a condition for text.
func isOld(x *model.Expr) bool {
	o := op.Find(x.Op)
	for i, arg := range x.Args {
		if takesConditionAsText(o, i, arg) {
			return true
		}
	}
	return o == op.Unknown && findRetired(x.Op) != nil
}

func takesConditionAsText(o *op.Operation, i int, arg *model.Expr) bool {
	return arg != nil && len(arg.Args) > 0 && o.Wants(i) == op.Bytes && op.Find(arg.Op).Gives == op.Condition
}

// Upgrade returns a recipe that means the same with nothing that version 1 alone has. If there is no such thing, it returns r.
func Upgrade(r *model.Recipe) *model.Recipe {
	if r.Whole() != nil || Property(r).JSON == "" && !r.Anywhere(isOld) {
		return r
	}
	r = r.Clone()
	if c := r.Clock; c != nil {
		if c.AnyFormat { // which reads microseconds too
			c.Also = model.AnyTime
		} else if c.Micros {
			c.Also = timefmt.UnixMicros
		}
		c.Micros, c.AnyFormat = false, false
	}
	for i := range r.Fields {
		upgradeField(&r.Fields[i])
	}
	r.Checks = append(r.Checks, orderChecks(r)...)
	for x := range r.Exprs {
		*x = upgradeExpr(*x)
	}
	return r
}

func upgradeField(f *model.Field) {
	pieces := strings.Split(f.Value, "{")
	for i := 1; i < len(pieces) && f.Escape; i++ {
		if id, rest, closed := strings.Cut(pieces[i], "}"); closed && !slices.Contains(f.Verbatim, id) {
			pieces[i] = strings.TrimSuffix(id, model.Percent) + model.Percent + "}" + rest
		}
	}
	f.Value, f.Escape, f.Verbatim, f.Covered = strings.Join(pieces, "{"), false, nil, false
}

// orderChecks returns the warning that canonical-headers gave by itself.
func orderChecks(r *model.Recipe) (checks []model.Check) {
	r.Uses(func(x *model.Expr) bool {
		if x.Op == "canonical-headers" && len(x.Args) == 1 {
			unsorted := retired{means: `x != split(lower(x), ";") | sort | unique | join(";", name)`}
			checks = []model.Check{{When: unsorted.expand("", x.Args), Effect: model.Refusal, Only: "verify", Code: "signed-headers-order", Field: "headers",
				Message: "The signed headers' names must be in lower case and sorted, each of them once."}}
		}
		return checks != nil
	})
	return checks
}

func upgradeExpr(x *model.Expr) *model.Expr {
	if !model.Contains(x, isOld) {
		return x
	}
	o, args := Operation(x.Op), make([]*model.Expr, len(x.Args))
	for i, arg := range x.Args {
		if args[i] = upgradeExpr(arg); takesConditionAsText(o, i, arg) {
			args[i] = model.Op("if", "", args[i], model.Text("true"))
		}
	}
	if x.Op == "sort-params" && len(args) == 1 && x.Args[0] != nil && args[0] != nil && x.Args[0].Op == "encode-params" && args[0].Op == "join-pairs" {
		joined := args[0] // its list can be sorted before it is joined
		return model.Op(joined.Op, joined.Param, model.Op("sort", "", joined.Args[0]), joined.Args[1])
	}
	if old := findRetired(x.Op); old != nil && o.Accepts(len(args)) && !slices.Contains(args, nil) {
		return old.expand(x.Param, args)
	}
	return model.Op(x.Op, x.Param, args...)
}
