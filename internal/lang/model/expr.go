package model

import (
	"slices"
	"strconv"
	"strings"
)

// Expr is an operation on the values of its arguments. A value is bytes or a list
// of pairs, or is absent: left out of a join, and false as a condition, as is an empty one.
//
// The hash or encoding in Param may be "{id}", which stands for that input.
type Expr struct {
	Op    string
	Param string
	Args  []*Expr
}

// Op returns the operation with a name.
func Op(name, param string, args ...*Expr) *Expr { return &Expr{name, param, args} }

// Text is fixed text.
func Text(text string) *Expr { return Op("text", text) }

// Value is an input, a derived value, the time, the nonce or the signature.
func Value(id string) *Expr { return Op("value", id) }

// Ref is the value of a step.
func Ref(id string) *Expr { return Op("step", id) }

// Bare returns what an expression, which may be nil, is under the names that lets give it.
func Bare(x *Expr) *Expr {
	for x != nil && x.Op == "let" && len(x.Args) == 1 {
		x = x.Args[0]
	}
	return x
}

// IsStep returns a test for the use of a step.
func IsStep(id string) func(*Expr) bool {
	return func(x *Expr) bool { return x != nil && x.Op == "step" && x.Param == id }
}

// IsValue returns a test for the use of a value.
func IsValue(id string) func(*Expr) bool {
	return func(x *Expr) bool { return x != nil && x.Op == "value" && x.Param == id }
}

// Contains reports whether an expression, which may be nil, or any within it matches.
func Contains(x *Expr, matches func(*Expr) bool) bool {
	if x == nil {
		return false
	}
	if matches(x) {
		return true
	}
	for _, arg := range x.Args {
		if Contains(arg, matches) {
			return true
		}
	}
	return false
}

// Names reports whether an expression, which may be nil, names a value.
func Names(x *Expr, id string) bool { return Contains(x, IsValue(id)) }

// Equal reports whether two expressions, which may be nil, are alike throughout.
func Equal(a, b *Expr) bool {
	return a == b || a != nil && b != nil && a.Op == b.Op && a.Param == b.Param && slices.EqualFunc(a.Args, b.Args, Equal)
}

// Blank returns the id in a parameter such as "{algorithm}".
func Blank(param string) (id string, ok bool) {
	return strings.Trim(param, "{}"), strings.HasPrefix(param, "{")
}

// IsSeconds reports whether text is a plain number, which JSON and JavaScript keep as it is.
func IsSeconds(text string) bool {
	n, err := strconv.ParseFloat(text, 64)
	return err == nil && (n >= 0.001 && n < 1e15 || text == "0") && strconv.FormatFloat(n, 'f', -1, 64) == text
}
