package syntax

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/wire/codec"
)

var keywords = strings.Fields("if then else and or not")

// maxDepth keeps the parser's own stack small. Validation has a lower limit.
const maxDepth = 100

// Expr reads one expression, in which some names stand for others.
func Expr(text string, names map[string]*model.Expr) (*model.Expr, error) {
	p := newParser(text)
	p.lets = names
	x := p.expr()
	p.endLine()
	p.resolve()
	return x, p.err
}

func (p *parser) node(at int, name, param string, args ...*model.Expr) *model.Expr {
	x := model.Op(name, param, args...)
	p.exprs[x] = at
	return x
}

// operator takes a mark or a keyword, which may open the next line.
func (p *parser) operator(text string) bool {
	if p.peek(0).kind == endOfLine && p.peek(1).is(text) && !p.peek(2).is("=") {
		p.next()
	}
	found := p.take(text)
	if found {
		p.skipLineEnd()
	}
	return found
}

// expr reads an expression. From the loosest to the tightest: if, or, and, not, ==, +, |.
func (p *parser) expr() *model.Expr {
	at := p.peek(0).at
	defer p.deeper(at)()
	if !p.take("if") {
		return p.chain("or", "any", func() *model.Expr { return p.chain("and", "all", p.negation) })
	}
	x := p.node(at, "if", "", p.expr())
	if t := p.peek(0); !p.operator("then") {
		p.fail(t.at, "write then after the condition, not %s", t.describe())
	}
	if x.Args = append(x.Args, p.expr()); p.operator("else") {
		x.Args = append(x.Args, p.expr())
	}
	return x
}

func (p *parser) deeper(at int) (back func()) {
	if p.depth++; p.depth > maxDepth {
		p.fail(at, "this nests too deep. Make steps of some of it")
	}
	return func() { p.depth-- }
}

func (p *parser) chain(operator, name string, operand func() *model.Expr) *model.Expr {
	at := p.peek(0).at
	args := []*model.Expr{operand()}
	for p.operator(operator) {
		args = append(args, operand())
	}
	if len(args) == 1 {
		return args[0]
	}
	return p.node(at, name, "", args...)
}

func (p *parser) negation() *model.Expr {
	at := p.peek(0).at
	if p.take("not") {
		defer p.deeper(at)()
		return p.node(at, "not", "", p.negation())
	}
	x := p.chain("+", "join", p.pipeline)
	if p.operator("==") {
		return p.node(at, "equal", "", x, p.chain("+", "join", p.pipeline))
	} else if p.operator("!=") {
		return p.node(at, "not", "", p.node(at, "equal", "", x, p.chain("+", "join", p.pipeline)))
	}
	return x
}

// pipeline reads a value, and the operations that each take what stands before them as their first value.
func (p *parser) pipeline() *model.Expr {
	x := p.primary()
	for p.operator("|") {
		t := p.next()
		if t.kind != word {
			p.fail(t.at, "write an operation after |, such as sort")
		} else if t.text == "join" {
			t.text = "join-pairs"
		}
		x = p.call(t, x)
	}
	return x
}

func (p *parser) primary() *model.Expr {
	switch t := p.next(); {
	case t.kind == quoted:
		return p.node(t.at, "text", t.text)
	case t.is("("):
		p.skipLineEnd()
		x := p.expr()
		p.close(t)
		return x
	case t.is("if"):
		p.fail(t.at, "put this if, with its then and else, in brackets")
	case t.kind != word || slices.Contains(keywords, t.text):
		p.fail(t.at, "write a value before %s", t.describe())
	case t.text[0] >= '0' && t.text[0] <= '9':
		return p.node(t.at, "text", p.numeral(t))
	case p.peek(0).is("("):
		return p.call(t, nil)
	case p.lets[t.text] != nil:
		return p.lets[t.text]
	default:
		x := p.node(t.at, "", t.text)
		p.unresolved = append(p.unresolved, reference{x, p.scope})
		return x
	}
	return model.Text("")
}

// numeral returns a number as it is written, or a length of time such as 5m in seconds.
func (p *parser) numeral(t token) string {
	digits, unit := t.text[:len(t.text)-1], strings.IndexByte("smhd", t.text[len(t.text)-1])
	if n, err := strconv.ParseFloat(digits, 64); unit >= 0 && err == nil && model.IsSeconds(digits) {
		return strconv.FormatFloat(n*[]float64{1, 60, 3600, 86400}[unit], 'f', -1, 64)
	}
	if strings.Trim(t.text, "0123456789.") != "" {
		p.fail(t.at, `%s is no number. Write one as 300, a length of time as 30s, 5m, 2h or 7d, and text in "double quotes"`, t.describe())
	}
	return t.text
}

func (p *parser) close(opening token) {
	p.skipLineEnd()
	switch t := p.next(); {
	case t.is(")"):
	case t.kind == endOfText || startsLine(p.lexer.source, t.at):
		p.fail(opening.at, "this ( is never closed. Add its ), or a comma if more belongs in it")
	default:
		p.fail(t.at, "write a comma or ) before %s", t.describe())
	}
}

func startsLine(source string, offset int) bool {
	return strings.TrimSpace(source[strings.LastIndexAny(source[:offset], "\r\n")+1:offset]) == ""
}

// call reads an operation's brackets, which one in a pipeline may do without.
func (p *parser) call(name token, piped *model.Expr) *model.Expr {
	x := p.node(name.at, name.text, "")
	o, needsSetting := op.Find(x.Op), true
	if short := shorthandFor(x.Op); short != "" {
		x.Op, x.Param, o, needsSetting = short, x.Op, op.Find(short), false
	} else if o == op.Unknown || x.Op == "let" {
		p.fail(name.at, "there is no operation %s. %s", name.describe(), cmp.Or(suggest(x.Op, operationNames()), "The manual on recipes lists them"))
	}
	var items []*model.Expr
	if opening := p.peek(0); p.take("(") {
		defer p.deeper(opening.at)()
		for p.skipLineEnd(); !p.peek(0).is(")") && p.peek(0).kind != endOfText; p.skipLineEnd() {
			items = append(items, p.argument(o, len(items) == 0 && needsSetting))
			if p.skipLineEnd(); !p.take(",") {
				break
			}
		}
		p.close(opening)
	}
	if piped != nil {
		x.Args = []*model.Expr{piped}
	}
	values := len(items)
	if o.Param.IsSetting() && needsSetting && len(items) > 0 {
		x.Param, items, values = p.param(x, items[:1]), items[1:], values-1
	} else if o.Param != op.NoParam && !o.Param.IsSetting() {
		values = max(0, min(len(o.Takes)-len(x.Args), values))
		x.Param = p.param(x, items[values:])
	}
	x.Args = append(x.Args, items[:values]...)
	if o != op.Unknown && (!o.Accepts(len(x.Args)) || x.Param == "" && o.Param != op.NoParam && o.Param != op.AnyText && o.Param != op.Separator && o.Param != op.Words) {
		p.fail(name.at, "write this as %s", Usage(o))
	}
	return x
}

// argument reads a value or, where a hash, an encoding or an id belongs, a bare word.
func (p *parser) argument(o *op.Operation, first bool) *model.Expr {
	if t := p.peek(0); first && (o.Param.IsChoice() || o.Param == op.ID) && t.kind == word && (p.peek(1).is(",") || p.peek(1).is(")")) {
		if p.next(); o.Param.IsChoice() && shorthandFor(t.text) == "" && t.text != "text" {
			x := p.node(t.at, "text", "{"+t.text+"}")
			p.unresolved = append(p.unresolved, reference{x, p.scope})
			return x
		}
		return p.node(t.at, "text", t.text)
	}
	return p.expr()
}

// param returns the fixed parameter of an operation.
func (p *parser) param(x *model.Expr, items []*model.Expr) string {
	o := op.Find(x.Op)
	var words []string
	for _, item := range items {
		if words = append(words, item.Param); item.Op != "text" {
			p.fail(p.exprs[item], `this must be fixed text, in "double quotes": %s`, Usage(o))
		} else if o.Param == op.Words && strings.Contains(item.Param, ",") {
			p.fail(p.exprs[item], "a word cannot hold a comma. Give each in quotes of its own, or compare with ==")
		}
	}
	if o.Param == op.Range && len(words) != 2 || o.Param == op.Words && len(words) == 0 || o.Param != op.Range && o.Param != op.Words && len(words) > 1 {
		p.fail(p.exprs[x], "write this as %s", Usage(o))
	}
	return strings.Join(words, ",")
}

// shorthandFor returns the operation for which the name of a hash or an encoding stands, or "".
func shorthandFor(name string) string {
	if _, ok := codec.FindHash(name); ok {
		return "hash"
	} else if _, ok := codec.FindEncoding(name); ok && name != "text" {
		return "encode"
	}
	return ""
}

func operationNames() (all []string) {
	for _, group := range op.Groups {
		for _, o := range group.Operations {
			all = append(all, o.Name)
		}
	}
	return append(all, settingNames()...)
}

func settingNames() []string { return append(codec.HashNames(), codec.EncodingNames()...) }

// Usage shows how an operation is written.
func Usage(o *op.Operation) string {
	var items []string
	for i, t := range o.Takes {
		item := [...]string{op.Bytes: "value", op.Condition: "condition", op.Time: "time", op.Pairs: "list", op.Any: "value"}[t]
		if i >= len(o.Takes)-o.Optional {
			item = "[" + item + "]"
		}
		items = append(items, item)
	}
	if o.Variadic {
		items = append(items, "…")
	}
	param := map[op.Param]string{
		op.ID: "id", op.AnyText: `["text"]`, op.SomeText: `"text"`, op.Separator: `"separator"`, op.Hash: "sha256", op.Encoding: "base64",
		op.HeaderName: `"Name"`, op.Words: `"word", …`, op.Length: "16", op.Number: "300", op.Range: "1, 300", op.TimePattern: `"yyyy-MM-dd"`,
	}[o.Param]
	return written(o, items, param)
}

// written sets out a call. One that works on a list is a stage of a pipeline.
func written(o *op.Operation, args []string, param string) string {
	name := o.Name
	if isStage(o) && len(args) > 0 {
		name, args = args[0]+" | "+strings.TrimSuffix(name, "-pairs"), args[1:]
	}
	if o.Param.IsSetting() {
		args = append([]string{param}, args...)
	} else if param != "" {
		args = append(slices.Clip(args), param)
	}
	if len(args) == 0 {
		return name
	}
	return name + "(" + strings.Join(args, ", ") + ")"
}

func isStage(o *op.Operation) bool { return o.Wants(0) == op.Pairs && !o.Variadic }
