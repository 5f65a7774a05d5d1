package snippet

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/wire/codec"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// fold turns a recipe's expression into nodes, with all that is known already
// worked out. Programs have no absent values, so it returns a value and the
// condition under which it is present.
func (p *printer) fold(x *recipe.Expr) (value, present *node) {
	if x == nil || p.exhausted() {
		return empty, never
	}
	if x.Op != "text" {
		p.refuseStandIn(x.Param)
	}
	operation := op.Find(x.Op)
	if operation == op.Unknown || !operation.Accepts(len(x.Args)) {
		return p.unknown(x.Op), always
	}
	if meaning := p.meaning(x); meaning != nil {
		return p.fold(meaning)
	}
	switch {
	case operation.Gives == op.Condition:
		return text("true"), p.test(x)
	case operation.Loops:
		return p.foldLoop(x), always
	case operation.Gives == op.Pairs:
		return p.foldList(x), always
	}
	switch x.Op {
	case "value":
		return p.value(x.Param), always
	case "step":
		return p.step(x.Param)
	case "let":
		return p.let(x)
	case "if":
		return p.foldIf(x.Args)
	case "join":
		return p.foldJoin(x.Param, x.Args), always
	case "lines":
		return concat(p.foldJoin("\n", x.Args), text("\n")), always
	case "get":
		value = call(x.Op, textKind, p.list(x.Args[0]), text(x.Param))
		value.emptyUnless = p.truth(p.say(`x | only(name == y)`, x.Args[0], model.Text(x.Param)))
		return value, value.emptyUnless
	case "format-time":
		return p.formatTime(x), always
	case "member":
		return p.member(x)
	case "component-list":
		return p.frozen(x, componentsAssumed)
	case "digest-state":
		return p.frozen(x, "Content-Digest header")
	}
	if len(x.Args) == 0 {
		return p.leaf(x), always
	}
	first, present := p.fold(x.Args[0])
	whole := orEmpty(first, present)
	switch x.Op {
	case "hmac":
		message, signed := p.fold(x.Args[1])
		return p.digest(x, whole, message), signed
	case "below-path":
		return call(x.Op, textKind, whole, p.plain(x.Args[1])), always
	case "spell-url":
		return p.spellURL(x, toText(whole), p.plain(x.Args[1])), always
	case "length":
		return call(x.Op, textKind, as(bytesKind, whole)), always
	case "json":
		return p.atPath(x, whole, p.sample(x.Args[0])), always
	case "before":
		return call("until", textKind, whole, text(x.Param)), p.includes(whole, x.Param)
	case "after":
		value = call("after", textKind, whole, text(x.Param))
		value.emptyUnless = p.includes(whole, x.Param)
		return value, value.emptyUnless
	}
	return p.transform(x, first), present
}

func (p *printer) unknown(name string) *node {
	p.fail("snippets lack its operation " + name)
	return empty
}

// plain returns a value that is empty where it would be absent.
func (p *printer) plain(x *recipe.Expr) *node { return orEmpty(p.fold(x)) }

// truth returns a value as a condition.
func (p *printer) truth(x *recipe.Expr) *node {
	value, present := p.fold(x)
	if value.kind == pairsKind {
		return p.truth(p.say(`x | join("", name + value)`, x))
	}
	if value.emptyUnless == present {
		present = always
	}
	return both(present, filled(value))
}

func (p *printer) foldIf(args []*recipe.Expr) (value, present *node) {
	args = append(slices.Clone(args), nil, nil, nil)
	condition := p.truth(args[0])
	switch condition {
	case always:
		return p.fold(args[1])
	case never:
		return p.fold(args[2])
	}
	then, hasThen := p.fold(args[1])
	otherwise, hasOtherwise := p.fold(args[2])
	switch {
	case hasOtherwise == never:
		return then, both(condition, hasThen)
	case hasThen == hasOtherwise:
		return choose(condition, then, otherwise), hasThen
	}
	return choose(condition, then, otherwise), either(both(condition, hasThen), both(not(condition), hasOtherwise))
}

func (p *printer) foldLogic(x *recipe.Expr) *node {
	all, some := always, never
	for _, arg := range x.Args {
		condition := p.truth(arg)
		if all, some = both(all, condition), either(some, condition); x.Op == "all" && all == never || x.Op == "any" && some == always {
			break
		}
	}
	switch x.Op {
	case "all":
		return all
	case "any":
		return some
	}
	return not(some)
}

func (p *printer) foldJoin(separator string, args []*recipe.Expr) *node {
	var values, present []*node
	simple := separator != "" && p.has("join") // while each value is text that is always there
	for _, arg := range args {
		if value, there := p.fold(arg); there != never {
			values, present = append(values, value), append(present, there)
			simple = simple && there == always && value.kind == textKind
		}
	}
	if simple && len(values) > 3 {
		return call("join", textKind, append([]*node{text(separator)}, values...)...)
	}
	return join(separator, values, present)
}

// leaf folds an operation that has no arguments.
func (p *printer) leaf(x *recipe.Expr) *node {
	url := call("url", textKind)
	switch x.Op {
	case "text":
		return p.fixed("signed text", x, x.Param)
	case "method", "url":
		return call(x.Op, textKind)
	case "pair-name", "pair-value":
		return inHand(x.Op, p.depth)
	case "body":
		return p.body()
	case "body-field":
		return p.bodyField(x)
	case "header":
		return call(x.Op, textKind, text(x.Param))
	case "url-scheme":
		return p.changeCase("lower", schemeOf(url))
	case "authority":
		return p.authorityOf(url)
	case "host":
		return call(x.Op, textKind, url)
	case "target":
		return p.urlPart(x.Op, call(x.Op, textKind, url))
	case "path":
		return p.urlPart(x.Op, pathOf(url))
	case "query":
		return p.urlPart(x.Op, call("after", textKind, url, text("?")))
	case "param":
		params := call("params", pairsKind, p.plain(recipe.Query()))
		if p.verifies {
			return soleValue(p.urlPart("query params", params), x.Param)
		}
		return call("get", textKind, params, text(x.Param))
	}
	return p.unknown(x.Op)
}

// transform folds an operation on one value.
func (p *printer) transform(x *recipe.Expr, value *node) *node {
	switch x.Op {
	case "hash":
		return p.digest(x, value)
	case "encode", "decode":
		return p.recode(x.Op, p.chosen(x.Param), value)
	case "lower", "upper":
		return p.changeCase(x.Op, value)
	case "percent-decode":
		return p.percentDecode(value, x.Param)
	case "escape-json":
		if p.has("streams") { // where text would lose its last line feed on the way
			return call(x.Op, bytesKind, as(bytesKind, value))
		}
		return call(x.Op, textKind, value)
	case "uri-encode":
		return p.uriEncode(value, x.Param)
	case "squeeze", "unquote", "normalize-path":
		return call(x.Op, textKind, value)
	case "slice":
		from, to := op.Bounds(x.Param)
		bound := func(n uint64) *node { return code(digits(int(min(n, to, 1<<30)), 10, 1)) }
		return call(x.Op, bytesKind, as(bytesKind, value), bound(from), bound(to))
	case "replace":
		old := toText(p.plain(x.Args[1]))
		return choose(filled(old), call(x.Op, textKind, value, old, p.plain(x.Args[2])), value)
	case "translate":
		if !ascii(p.sample(x.Args[1]) + p.sample(x.Args[2])) {
			p.fail("snippets translate only ASCII")
		}
		return call(x.Op, textKind, lossy(value), p.plain(x.Args[1]), p.plain(x.Args[2]))
	case "without-prefix", "before-last", "after-last":
		return call(x.Op, textKind, value, text(x.Param))
	case "without-params":
		args := []*node{value}
		for _, name := range strings.Split(x.Param, ",") {
			args = append(args, escaped(text(name)))
		}
		return call(x.Op, textKind, args...)
	}
	return p.unknown(x.Op)
}

// apply computes an operation on text that is known already.
func apply(name, param string, known ...string) signing.Parts {
	c := &op.Call{Memory: &op.Memory{}, Param: param}
	for _, text := range known {
		c.Args = append(c.Args, op.Literal(text))
	}
	value, _ := op.Find(name).Apply(c)
	return value
}

func contains(x *recipe.Expr, name string) bool {
	return model.Contains(x, func(x *recipe.Expr) bool { return x.Op == name })
}

// chosen returns a hash or an encoding, which an input or a derived value may name.
func (p *printer) chosen(param string) string {
	id, isBlank := model.Blank(param)
	if !isBlank {
		return param
	}
	if p.verifies && p.value(id).op != "text" {
		p.fail("each request may choose its encoding")
	} else if _, isDerived := p.recipe.DerivedValue(id); isDerived {
		p.assume(strings.Join(model.Words(id), " "))
		return p.sample(model.Value(id))
	}
	return p.values[id]
}

// digest folds "hash" or "hmac".
func (p *printer) digest(x *recipe.Expr, values ...*node) *node {
	var digest *node
	if id, isBlank := model.Blank(x.Param); isBlank && p.verifies {
		digest = p.forEachWord(p.value(id), func(hash string) *node { return p.digestWith(x.Op, hash, values) })
	} else {
		digest = p.digestWith(x.Op, p.chosen(x.Param), values)
	}
	if digest == nil {
		return p.unknown(x.Op + " " + x.Param)
	}
	return digest
}

// digestWith gives its template the values, then the hash as "sha256", "SHA256" and "SHA-256". It is nil for an unknown hash.
func (p *printer) digestWith(template, name string, values []*node) *node {
	hash, ok := codec.FindHash(name)
	if !ok {
		return nil
	}
	values = slices.Clone(values)
	for i := range values {
		if !p.has("hashes-text") {
			values[i] = as(bytesKind, values[i])
		}
	}
	digest := call(template, bytesKind, values...)
	digest.args = append(digest.args, code(hash.Name), code(strings.ToUpper(hash.Name)), code(hash.Label))
	return digest
}

func (p *printer) recode(direction, encoding string, value *node) *node {
	switch {
	case encoding == "text":
		return value
	case direction == "encode" && encoding == "url-token":
		return concat(p.recode(direction, "base64url", value), call("padding", textKind, as(bytesKind, value)))
	case direction == "encode" && value.op == "hash" && p.has("hash-as-"+encoding):
		return &node{op: "hash-as-" + encoding, kind: textKind, args: value.args}
	case direction == "encode":
		return call("encode."+encoding, textKind, as(bytesKind, value))
	case encoding == "url-token":
		return call("decode.base64", bytesKind, call("chop", textKind, value))
	case strings.HasPrefix(encoding, "base64"):
		encoding = "base64"
	}
	return call("decode."+strings.TrimSuffix(encoding, "-upper"), bytesKind, value)
}

// test folds a condition.
func (p *printer) test(x *recipe.Expr) *node {
	if op.Find(x.Op).Wants(0) == op.Condition {
		return p.foldLogic(x)
	}
	value := p.plain(x.Args[0])
	if x.Op == "equal" {
		return p.equal(value, p.plain(x.Args[1]))
	}
	if v := value.variable; v != nil && v.role == parameter && v.source == "" && !p.fromEnvironment(v.id) {
		p.assume(strings.Join(model.Words(v.id), " "))
		value = text(p.values[v.id])
	}
	if value.op == "text" {
		return known(op.True(apply(x.Op, x.Param, value.text)))
	}
	switch x.Op {
	case "is":
		return p.oneOf(lossy(value), strings.Split(x.Param, ","))
	case "contains", "starts":
		if value = lossy(value); strings.ToLower(x.Param) != strings.ToUpper(x.Param) {
			value = p.changeCase("lower", value)
		}
		return call(strings.Replace(x.Op, "contains", "includes", 1), boolKind, value, p.changeCase("lower", text(x.Param)))
	case "shorter":
		return call(x.Op, boolKind, as(bytesKind, value), code(digits(wholeNumber(x.Param), 10, 1)))
	case "above", "between":
		return p.compare(x, lossy(value))
	}
	return call(x.Op, boolKind, lossy(value))
}

func (p *printer) equal(a, b *node) *node {
	switch {
	case a.op == "text" && b.op == "text":
		return known(a.text == b.text)
	case a.kind == bytesKind || b.kind == bytesKind:
		a, b = p.recode("encode", "hex", a), p.recode("encode", "hex", b)
	}
	return call("equal", boolKind, a, b)
}

func (p *printer) oneOf(value *node, words []string) *node {
	found, args := never, []*node{value}
	for _, word := range words {
		found, args = either(found, call("equal", boolKind, value, text(word))), append(args, text(word))
	}
	if len(words) > 2 {
		return call("one-of", boolKind, args...)
	}
	return found
}
