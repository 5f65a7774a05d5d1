package validate

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/lang/version1"
	"github.com/signwright/signwright/internal/wire/codec"
	"github.com/signwright/signwright/internal/wire/rawurl"
)

func (v *validator) optional(x *model.Expr, at model.Path, wanted op.Type) {
	if x != nil {
		v.expr(x, at, wanted)
	}
}

// expr checks a whole expression, and returns what it can cost.
func (v *validator) expr(x *model.Expr, at model.Path, wanted op.Type) cost {
	c, gives := v.typed(x, at, 1)
	at.Expr = x
	v.Need(wanted == op.Condition || gives != op.Pairs, at, listForText)
	return c
}

const listForText = `this is a list of pairs, and text is needed. Add a stage such as | join("&", name + "=" + value), or name the list with let`

// typed checks an expression and its arguments, and returns its cost and its type.
func (v *validator) typed(x *model.Expr, at model.Path, depth int) (cost, op.Type) {
	v.nodes++
	if !v.Need(x != nil, at, "a value is needed here") {
		return cost{}, op.Bytes
	}
	if at.Expr = x; !v.Need(depth <= maxDepth, at, "operations nest deeper than the limit of %d. Make steps of some of them", maxDepth) ||
		!v.Need(v.nodes <= maxNodes, at, "the recipe has more operations than the limit of %d", maxNodes) {
		return cost{}, op.Bytes
	}
	o := version1.Operation(x.Op)
	v.arity(x, o, at)
	v.param(x, o, at.In("param"))
	args, gives, outer := make([]cost, len(x.Args)), o.Gives, v.inLoop
	for i := 0; i < len(args) && v.First == nil; i++ {
		var given op.Type
		here := at.In("args").Item(i, "")
		v.inLoop = outer || o.Loops && i > 0
		args[i], given = v.typed(x.Args[i], here, depth+1)
		if here.Expr = x.Args[i]; o.Wants(i) != op.Any {
			v.fits(given, o.Wants(i), x.Args[i], here)
		} else if gives == op.Any {
			gives = given
		} else if v.Need((given == op.Pairs) == (gives == op.Pairs), here, "one value of this if is a list, and the other is not. Make them alike"); given != gives {
			gives = op.Bytes
		}
	}
	if v.inLoop = outer; model.IsValue(model.TimeValue)(x) {
		gives = op.Time
	}
	return v.spend(x, o, args, at), gives
}

func (v *validator) fits(given, wanted op.Type, x *model.Expr, at model.Path) {
	switch {
	case given == wanted || wanted == op.Condition:
	case wanted == op.Pairs:
		v.Need(false, at, "this is %s, and a list of pairs is needed. Make one with headers, body-fields, params(query) or items(…)", given)
	case given == op.Pairs:
		v.Need(false, at, listForText)
	case wanted == op.Time:
		v.Need(false, at, "this is %s, and the time is needed. Write time", given)
	default:
		v.Need(v.mayBeVersion1 || op.Find(x.Op).Gives != op.Condition, at, `this is a condition, and text is needed. Write: if … then "a" else "b"`)
	}
}

func (v *validator) arity(x *model.Expr, o *op.Operation, at model.Path) {
	v.Need(x.Op != "", at.In("op"), "name an operation")
	v.Need(o != op.Unknown, at.In("op"), "there is no operation %.40q", x.Op)
	v.Need(v.mayBeVersion1 || o == op.Find(x.Op), at.In("op"), "only version 1 has the operation %q", x.Op)
	v.Need(v.inLoop || x.Op != "pair-name" && x.Op != "pair-value", at, "name and value stand for a pair, so they belong within only, without, map, sort or a list's join")
	v.Need(!v.inStep || !model.IsValue(model.SignatureValue)(x), at, "a step cannot use the signature, which comes last")
	v.Need(!v.inStep || !o.Reads("clock"), at, "%q is known only to checks", x.Op)
	switch n := len(x.Args); {
	case o.Accepts(n):
	case x.Op == "if":
		v.Need(false, at.In("args"), `"if" takes a condition and one or two values`)
	case o.Variadic:
		v.Need(false, at.In("args"), "%q needs at least one part", x.Op)
	default:
		v.Need(false, at.In("args"), "the number of arguments of %q is %d, not %d", x.Op, len(o.Takes), n)
	}
}

func (v *validator) param(x *model.Expr, o *op.Operation, at model.Path) {
	v.Need(len(x.Param) <= maxParam && utf8.ValidString(x.Param), at, "this must be UTF-8 text of at most %d bytes", maxParam)
	switch o.Param {
	case op.NoParam:
		v.Need(x.Param == "", at, "%q takes no parameter", x.Op)
	case op.ID:
		v.reference(x, at)
	case op.SomeText:
		v.Need(x.Param != "", at, "%q needs a name or some text", x.Op)
	case op.Hash:
		v.setting(x, at, "hash", codec.HashNames())
	case op.Encoding:
		v.setting(x, at, "encoding", codec.EncodingNames())
	case op.HeaderName:
		v.Need(rawurl.IsToken(x.Param), at, "a header's name is one word, such as Content-Type")
	case op.Length:
		n, err := strconv.Atoi(x.Param)
		v.Need(err == nil && n > 0, at, "this must be a length in bytes, such as \"16\"")
	case op.Number:
		v.Need(model.IsSeconds(x.Param), at, "this must be a number, such as \"60000\"")
	case op.Range:
		least, most, _ := strings.Cut(x.Param, ",")
		v.Need(model.IsSeconds(least) && model.IsSeconds(most) && !strings.Contains(x.Param, "."), at, "this must be two whole numbers, such as \"1,300\"")
	case op.TimePattern:
		v.timeFormat(x.Param, at)
	}
}

func (v *validator) reference(x *model.Expr, at model.Path) {
	switch x.Op {
	case "value":
		v.value(x.Param, at)
	case "step":
		_, earlier := v.costs[x.Param]
		v.Need(earlier, at, "there is no step %.40q before this one", x.Param)
	default:
		v.id(x.Param, at, nil)
	}
}

// value checks the id of an input, the time, the nonce or the signature.
func (v *validator) value(id string, at model.Path) {
	known := v.HasValue(id)
	v.Need(known || id != model.TimeValue, at, "the time is used, but the recipe has no clock to give its format. Add a line such as: time unix")
	v.Need(known || id != model.NonceValue, at, "the nonce is used, but the recipe gives no length for it. Add a line such as: nonce 16")
	if !known {
		ids := slices.DeleteFunc([]string{model.SignatureValue, model.TimeValue, model.NonceValue}, func(id string) bool { return !v.HasValue(id) })
		for _, input := range v.Inputs {
			if !slices.Contains(ids, input.ID) {
				ids = append(ids, input.ID)
			}
		}
		v.Need(false, at, "there is no input %.40q. Declare it, or use one of: %s", id, strings.Join(ids, ", "))
	}
}

// setting checks a hash or an encoding, or else each that an input can choose.
func (v *validator) setting(x *model.Expr, at model.Path, kind string, names []string) {
	id, chosen := model.Blank(x.Param)
	if !chosen {
		v.oneOf(x.Param, at, kind, names...)
		return
	}
	if _, derived := v.DerivedValue(id); derived && kind == "hash" && x.Param == "{"+id+"}" {
		return // a name that is no hash is an error when it is computed
	}
	input, _ := v.Input(id)
	v.Need(x.Param == "{"+id+"}" && len(input.Choices) > 0 && (input.Default != "" || input.Required || input.From != nil), at,
		"%.40q must name an input that has choices and a default", x.Param)
	for _, choice := range input.Choices {
		if v.canRunUnder(x, id, choice.Value) {
			v.oneOf(choice.Value, at, kind, names...)
		}
	}
}

// canRunUnder is false for a seal that an input's choice passes over. That choice need not name its hash.
func (v *validator) canRunUnder(x *model.Expr, id, choice string) bool {
	input, _ := v.SealInput()
	return input.ID != id || !slices.Contains(v.Seals(), x) || v.SealFor(map[string]string{id: choice}) == x
}
