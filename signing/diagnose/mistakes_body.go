package diagnose

import (
	"bytes"
	"slices"

	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/internal/wire/rewrite"
	"github.com/signwright/signwright/signing"
)

func (l *edits) bodyMistakes() {
	l.at(l.Body, "body.left-out", l.to(l.Body, ""))
	for _, text := range []string{"{}", "null", "undefined", "[object Object]", "[]", `""`, "None", "Array"} {
		l.at(l.Body, "body.placeholder", l.to(l.Body, text), "`"+text+"`")
	}
	for _, n := range l.each("if") {
		if len(n.Args) == 2 && n.Args[1].DependsOn(l.Body) {
			l.at(n, "body.hash-added", change{From: n.Args[1]}, l.name(n.Args[1]))
		}
	}
	inner := l.each("hash")
	for _, n := range l.slots() {
		if slices.ContainsFunc(inner, func(h *node) bool { return n.DependsOn(h) && h.DependsOn(l.Body) }) {
			l.at(n, "body.hash-left-out", change{Replace: true}, l.name(n))
			l.at(n, "body.hash-empty", l.to(n, ""), l.name(n))
		}
	}
	for _, n := range l.each("hash") {
		id := "field.not-hashed"
		if n.DependsOn(l.Body) {
			id = "body.not-hashed"
		} else if n.DependsOn(l.URL) {
			id = "url.not-hashed"
		}
		l.at(l.encoded(n), id, skipped(n), l.name(n.Args[0]))
	}
	l.at(l.Body, "body.form-payload", change{Apply: func(b []byte) []byte {
		if payload, ok := bytes.CutPrefix(b, []byte("payload=")); ok {
			return []byte(rawurl.UnescapeForm(string(payload)))
		}
		return nil
	}})
	l.variants(l.Body, rewrite.Bodies())
	joins := l.where(func(n *node) bool { return n.Joins() && l.message.DependsOn(n) })
	if len(joins) > 0 && l.seal != nil && len(l.Request.Body) > 0 && !l.root.DependsOn(l.Body) {
		n, body := joins[len(joins)-1], l.rightValue(l.Body)
		l.at(n, "body.added", change{Args: func(args []signing.Parts) {
			last := len(args) - 2
			args[last] = slices.Concat(args[last], args[last+1], body)
		}})
	}
}
