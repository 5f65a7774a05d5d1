package snippet

import (
	"slices"
	"strings"
	"unicode"

	"github.com/signwright/signwright/internal/wire/rawurl"
)

// changeCase folds "lower" or "upper". Languages agree on ASCII alone, so a request with
// other letters gets a longer form: "lower.unicode" or, in a language that
// knows no Unicode, "lower.pairs" with each such word in both cases.
func (p *printer) changeCase(name string, value *node) *node {
	if value.op == "text" {
		return text(string(apply(name, "", value.text).Bytes()))
	}
	result := textKind
	if p.has("streams") { // where text would lose its last line feed on the way
		result = bytesKind
	}
	n := call(name+".unicode", result, as(result, value))
	if n.emptyUnless = value.emptyUnless; result == textKind {
		n.args[0] = toText(value)
	}
	for _, word := range p.foreignWords() {
		if changed := string(apply(name, "", word).Bytes()); changed != word && p.has("case-pair") {
			n.op, n.args = name+".pairs", append(n.args, call("case-pair", textKind, text(word), text(changed)))
		}
	}
	if len(p.foreignWords()) == 0 {
		n.op = name
	}
	return n
}

// foreignWords returns the words of the request and the public inputs that
// hold a cased letter beyond ASCII, longest first.
func (p *printer) foreignWords() []string {
	if p.words != nil {
		return p.words
	}
	req := p.request
	req.Body = nil
	req, _ = p.redactor.Request(req)
	all := req.URL + " " + rawurl.Unescape(req.URL)
	for _, h := range req.Headers {
		all += " " + h.Value
	}
	for _, input := range p.recipe.Inputs {
		if !input.Secret {
			all += " " + p.public[input.ID]
		}
	}
	p.words = []string{}
	for _, word := range casedWords(all) {
		if !slices.Contains(p.words, word) {
			at := 0
			for at < len(p.words) && len(p.words[at]) >= len(word) {
				at++
			}
			p.words = slices.Insert(p.words, at, word)
		}
	}
	return p.words
}

// casedWords returns the words that hold a cased letter beyond ASCII.
func casedWords(text string) []string {
	words := strings.FieldsFunc(text, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsMark(r) && !strings.ContainsRune(".:'", r)
	})
	return slices.DeleteFunc(words, func(word string) bool {
		return !strings.ContainsFunc(word, func(r rune) bool { return r > '~' && unicode.ToLower(r) != unicode.ToUpper(r) })
	})
}
