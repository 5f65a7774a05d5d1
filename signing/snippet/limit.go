package snippet

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/signing/recipe"
)

// Most languages keep text and bytes apart, and Bash loses a line feed at the end of a
// command's output. This file gives up where either would change what is signed.

// The operations that a program does on bytes, and those whose result is bytes or cannot be harmed.
const (
	takeBytes = " hash hmac encode slice length params members json "
	giveBytes = " body hash hmac decode percent-decode form-decode slice lower upper encode length "
)

func among(names, name string) bool { return strings.Contains(names, " "+name+" ") }

// checkText follows an expression along the branches that this request takes. asText
// means that the program holds its value as text, and list is the one whose pair is in hand.
func (p *printer) checkText(x, list *recipe.Expr, asText bool) {
	operation := op.Find(x.Op)
	if p.verifies || p.exhausted() || operation.Gives == op.Condition || x.Op == "text" || x.Op == "value" || x.Op == "header" {
		return
	}
	args, argsAsText, isText := x.Args, !among(takeBytes, x.Op), asText || !among(giveBytes, x.Op)
	switch meaning := p.meaning(x); {
	case meaning != nil:
		args, argsAsText, isText = []*recipe.Expr{meaning}, asText, false
	case x.Op == "step" || x.Op == "let":
		if step, ok := p.recipe.Step(x.Param); ok && x.Op == "step" {
			args = []*recipe.Expr{step.Value}
		}
		argsAsText, isText = asText, asText && slices.ContainsFunc(p.variables, func(v *variable) bool { return v.id == x.Param && v.value.kind == bytesKind })
	case x.Op == "if" && len(args) > 1:
		if args, argsAsText, isText = args[1:], asText, false; perPair(x.Args[0]) {
			break
		} else if p.sample(x.Args[0]) != "" {
			args = args[:1]
		} else {
			args = args[1:]
		}
	case x.Op == "join" || x.Op == "lines":
		argsAsText, isText = asText, false
	case x.Op == "lower" || x.Op == "upper":
		argsAsText = !p.has("streams")
		p.checkLetters(args[0], list)
	case x.Op == "escape-json":
		argsAsText, isText = !p.has("streams"), asText
		if slices.ContainsFunc(p.samples(args[0], list), func(value string) bool { return !utf8.ValidString(value) }) {
			p.fail("it escapes a value that is not UTF-8 text")
		}
	case operation.Gives == op.Pairs || operation.Loops:
		isText = false
	}
	for i, arg := range args {
		if !operation.Loops || i == 0 {
			p.checkText(arg, list, argsAsText)
		} else if operation.Wants(i) != op.Condition {
			p.checkText(arg, args[0], true)
		}
	}
	if isText && (len(args) > 0 || operation.ReadsByName || x.Op == "body" || perPair(x)) {
		p.checkValues(x, list)
	}
}

func (p *printer) checkValues(x, list *recipe.Expr) {
	inVariable := len(x.Args) == 0 && perPair(x) && !slices.Contains(p.assumed, multipartBody)
	for _, value := range p.samples(x, list) {
		if !readable(value) && !p.has("binary-text") {
			p.fail("it signs a value that is not UTF-8 text, which the snippets in Go and PHP alone can hold")
		}
		if p.has("streams") && !inVariable && strings.HasSuffix(value, "\n") {
			p.fail("it signs a value that ends in a line feed, which Bash would drop")
		}
	}
}

// checkLetters gives up on a word whose case the program was not told how to change.
func (p *printer) checkLetters(x, list *recipe.Expr) {
	if !p.has("case-pair") && !p.has("binary-text") {
		return
	}
	for _, value := range p.samples(x, list) {
		if !p.has("case-pair") && !utf8.ValidString(value) {
			p.fail("it changes the case of a value that is not UTF-8 text")
		}
		if p.has("case-pair") && slices.ContainsFunc(casedWords(value), func(word string) bool { return !slices.Contains(p.foreignWords(), word) }) {
			p.fail("it changes the case of a letter beyond ASCII in the body or in a secret, which Bash and PHP cannot")
		}
	}
}

// samples returns an expression's value for the user's request, or its value for each pair of a list.
func (p *printer) samples(x, list *recipe.Expr) (values []string) {
	if list == nil || !perPair(x) {
		return []string{p.sample(x)}
	}
	parts, _ := p.rehearse(0).Eval(model.Op("map", "", list, x, model.Text("")))
	for _, part := range parts {
		values = append(values, string(part.Bytes))
	}
	return values
}
