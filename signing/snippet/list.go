package snippet

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/signing/recipe"
)

// A "loop" node makes a list of another. These are the places of its arguments.
const (
	loopSource = iota
	loopCondition
	loopName
	loopValue
)

var noPairs = &node{op: "no-pairs", kind: pairsKind}

// perPair reports whether an expression needs a pair in hand.
func perPair(x *recipe.Expr) bool {
	args := x.Args
	if op.Find(x.Op).Loops {
		args = args[:min(len(args), 1)]
	}
	return x.Op == "pair-name" || x.Op == "pair-value" || slices.ContainsFunc(args, perPair)
}

// inHand returns "pair-name" or "pair-value". The variables of a loop within a loop have a number.
func inHand(part string, depth int) *node {
	return &node{op: part, kind: textKind, args: []*node{loopNumber(depth)}}
}

func loopNumber(depth int) *node {
	if depth <= 1 {
		return code("")
	}
	return code(digits(depth, 10, 1))
}

// loop returns a loop that copies a list. One that only filters is taken further, not followed by another.
func (p *printer) loop(source *node) *node {
	name, value := inHand("pair-name", p.depth+1), inHand("pair-value", p.depth+1)
	n := &node{op: "loop", kind: pairsKind, args: []*node{source, always, name, value}, text: name.args[0].text}
	if source.op == "loop" && p.same(source.args[loopName], name) && p.same(source.args[loopValue], value) {
		n.args = slices.Clone(source.args)
	}
	return n
}

// list returns a list, which is empty where it would be absent.
func (p *printer) list(x *recipe.Expr) *node {
	if list := p.plain(x); list.kind == pairsKind {
		return list
	}
	return noPairs
}

// foldLoop folds an operation that computes its arguments for each pair.
func (p *printer) foldLoop(x *recipe.Expr) *node {
	source := p.list(x.Args[0])
	n := p.loop(source)
	p.depth++
	defer func() { p.depth-- }()
	switch condition := &n.args[loopCondition]; x.Op {
	case "only":
		*condition = both(*condition, p.truth(x.Args[1]))
	case "without":
		*condition = both(*condition, not(p.truth(x.Args[1])))
	case "map":
		n.args[loopName], n.args[loopValue] = toText(p.plain(x.Args[1])), toText(p.plain(x.Args[2]))
	case "join-pairs":
		piece, present := p.fold(x.Args[1])
		n.op, n.kind, n.args = "joined", textKind, []*node{n.args[loopSource], both(*condition, present), toText(piece), text(x.Param)}
	case "sort":
		if len(x.Args) == 1 {
			return call("sort", pairsKind, source)
		}
		n.op, n.args = "sort-by", []*node{source, always, toText(p.plain(x.Args[1])), empty}
	default:
		return p.unknown(x.Op)
	}
	if n.op == "loop" && n.args[loopCondition] == always && x.Op != "map" {
		return n.args[loopSource]
	}
	return n
}

// foldList folds any other operation that gives a list.
func (p *printer) foldList(x *recipe.Expr) *node {
	var args []*node
	for i, arg := range x.Args {
		if op.Find(x.Op).Wants(i) == op.Pairs {
			args = append(args, p.list(arg))
		} else {
			args = append(args, p.plain(arg))
		}
	}
	switch x.Op {
	case "body-fields":
		return p.bodyFields()
	case "params":
		return call(x.Op, pairsKind, lossy(args[0]))
	case "members":
		return call(x.Op, pairsKind, p.jsonText(args[0]))
	case "items":
		return call(x.Op, pairsKind, args[0], text(p.itemSeparator(x)))
	case "split", "group":
		return call(x.Op+"-pairs", pairsKind, args[0], text(x.Param))
	case "pair":
		return call("one-pair", pairsKind, args...)
	}
	return call(x.Op, pairsKind, args...)
}

// itemSeparator returns one character, for the languages' helpers to put in a pattern.
func (p *printer) itemSeparator(x *recipe.Expr) string {
	separator := x.Param
	if short := strings.TrimSpace(separator); len(short) == 1 && short != separator && !perPair(x) && p.sample(x) == p.sample(model.Op(x.Op, short, x.Args...)) {
		separator = short
	}
	if len(separator) != 1 || strings.ContainsAny(separator, "\"[]\\\n") {
		p.fail("snippets cut items at one character, which is no bracket, quote mark, backslash or line feed")
	}
	return separator
}

// fillList prints a new list, and the loop that adds to it.
func (p *printer) fillList(name, element string, n *node) {
	source := p.expression(n.args[loopSource])
	for _, local := range []string{name, "name" + n.text, "value" + n.text} {
		if !slices.Contains(p.locals, local) {
			p.locals = append(p.locals, local)
		}
	}
	p.statement("new."+element, name)
	first := n.args[loopName]
	if element == "texts" {
		first = p.inForm("concat.listed", first)
	}
	body, template := branch(n.args[loopCondition], call("add."+element, "", code(name), first, n.args[loopValue]), nil), "each"
	if !p.readsPair(body, n.text) {
		template = "each.unread" // some compilers refuse a variable that is not used
	}
	p.statement(template, source, p.block(body), n.text)
}

func (p *printer) readsPair(n *node, number string) bool {
	return strings.HasPrefix(n.op, "pair-") && n.args[0].text == number ||
		!p.exhausted() && slices.ContainsFunc(n.args, func(arg *node) bool { return p.readsPair(arg, number) })
}

// sortBy gives its template the list, and a list whose names are the keys.
func (p *printer) sortBy(n *node) string {
	list := code(p.hoist(p.defining+" pairs", n.args[loopSource]))
	keys := list.text
	if n.args[loopName].op != "pair-name" {
		keys = p.hoist(p.defining+" keys", &node{op: "loop", kind: pairsKind, args: append([]*node{list}, n.args[1:]...), text: n.text})
	}
	return p.fill("sort-by", list.text, keys)
}
