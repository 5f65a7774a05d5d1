package snippet

import (
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/wire/rawurl"
)

// kind is the type of a value in a program.
type kind string

const (
	textKind  kind = "text"
	bytesKind kind = "bytes"
	boolKind  kind = "bool"
	pairsKind kind = "pairs"
	timeKind  kind = "time"
	// Only verifiers have these.
	textsKind  kind = "texts"
	numberKind kind = "number"
)

// node is an expression of a program: mostly the name of a template, and its arguments.
type node struct {
	op       string
	kind     kind
	args     []*node
	text     string    // of "text" and "code", or the number of a loop
	variable *variable // of "variable"
	// emptyUnless is a condition without which the value is empty anyway, so that it needs no test.
	emptyUnless *node
}

var (
	always = &node{op: "true", kind: boolKind}
	never  = &node{op: "false", kind: boolKind}
	empty  = &node{op: "text", kind: textKind}
)

func known(holds bool) *node {
	if holds {
		return always
	}
	return never
}

func text(s string) *node {
	if s == "" {
		return empty
	}
	return &node{op: "text", kind: textKind, text: s}
}

// code is printed as it stands, so it never holds a user's text.
func code(s string) *node { return &node{op: "code", kind: textKind, text: s} }

// call applies a template. It takes text, apart from the arguments that come through as.
func call(template string, result kind, args ...*node) *node {
	n := &node{op: template, kind: result}
	for _, arg := range args {
		if arg.kind == bytesKind && arg.op != "as" && template != "hash" && template != "hmac" {
			arg = toText(arg)
		}
		n.args = append(n.args, arg)
	}
	return n
}

func as(wanted kind, value *node) *node { return &node{op: "as", kind: wanted, args: []*node{value}} }

// toText converts each piece of some bytes by itself, so that text among them stays as it is.
func toText(value *node) *node {
	return convert(value, func(bytes *node) *node { return as(textKind, bytes) })
}

// lossy is toText for bytes that need not be text, as they are only searched.
func lossy(value *node) *node {
	return convert(value, func(bytes *node) *node { return &node{op: "lossy", kind: textKind, args: []*node{bytes}} })
}

func convert(value *node, conversion func(*node) *node) *node {
	switch {
	case value.kind != bytesKind:
		return value
	case value.op == "choose":
		return choose(value.args[0], convert(value.args[1], conversion), convert(value.args[2], conversion))
	case value.op != "concat":
		return conversion(value)
	}
	pieces := make([]*node, len(value.args))
	for i, piece := range value.args {
		pieces[i] = convert(piece, conversion)
	}
	return concat(pieces...)
}

// join puts a separator between the values that are present.
func join(separator string, values, present []*node) *node {
	joined, started := empty, never
	sure := slices.Index(present, always) // what comes before it can bring its own separator
	for i, value := range values {
		if i < sure {
			joined = concat(joined, orEmpty(concat(value, text(separator)), present[i]))
			continue
		}
		joined = concat(joined, orEmpty(concat(orEmpty(text(separator), started), value), present[i]))
		started = either(started, present[i])
	}
	return joined
}

func concat(parts ...*node) *node {
	n := &node{op: "concat", kind: textKind}
	for _, part := range parts {
		pieces := []*node{part}
		if part.op == "concat" {
			pieces = part.args
		}
		for _, piece := range pieces {
			if last := len(n.args) - 1; last >= 0 && piece.op == "text" && n.args[last].op == "text" {
				n.args[last] = text(n.args[last].text + piece.text)
			} else if piece != empty {
				n.args = append(n.args, piece)
			}
		}
		if part.kind == bytesKind {
			n.kind = bytesKind
		}
	}
	switch len(n.args) {
	case 0:
		return empty
	case 1:
		return n.args[0]
	}
	return n
}

func choose(condition, then, otherwise *node) *node {
	switch {
	case condition == always || then == otherwise:
		return then
	case condition == never:
		return otherwise
	case otherwise.kind == bytesKind:
		return &node{op: "choose", kind: bytesKind, args: []*node{condition, then, otherwise}}
	}
	return &node{op: "choose", kind: then.kind, args: []*node{condition, then, otherwise}}
}

func orEmpty(value, present *node) *node {
	if value.emptyUnless == present {
		return value
	}
	if value.kind == pairsKind {
		return choose(present, value, noPairs)
	}
	return choose(present, value, empty)
}

func filled(value *node) *node {
	if value.op == "text" {
		return known(value != empty)
	}
	if value.kind == bytesKind {
		value = as(bytesKind, value)
	}
	return call("filled."+string(value.kind), boolKind, value)
}

func not(condition *node) *node {
	switch condition.op {
	case "true", "false":
		return known(condition == never)
	case "not":
		return condition.args[0]
	case "filled.text":
		return call("blank", boolKind, condition.args...)
	case "blank":
		return filled(condition.args[0])
	case "or":
		if first := condition.args[0]; first.op == "blank" || first.op == "not" {
			return both(not(first), not(condition.args[1]))
		}
	}
	return call("not", boolKind, condition)
}

func both(a, b *node) *node { return combine("and", always, a, b) }

func either(a, b *node) *node { return combine("or", never, a, b) }

func combine(template string, neutral, a, b *node) *node {
	switch {
	case a == neutral || b == not(neutral):
		return b
	case b == neutral || a == not(neutral):
		return a
	}
	return call(template, boolKind, a, b)
}

// escaped is a value as it stands in a query or a form.
func escaped(value *node) *node {
	if value.op == "text" {
		return text(rawurl.Escape(value.text))
	}
	return call("percent-encode", textKind, value)
}

func replace(value *node, old, with string) *node {
	switch {
	case old == with:
		return value
	case value.op == "text":
		return text(strings.ReplaceAll(value.text, old, with))
	}
	return call("replace", textKind, value, text(old), text(with))
}

func wholeNumber(digits string) int {
	n, _ := strconv.ParseInt(digits, 10, 32)
	return max(0, int(n))
}
