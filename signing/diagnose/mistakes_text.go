package diagnose

import (
	"bytes"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/program"
)

// These can befall any text that is hashed: its line ends and its case.

// texts returns the body, whatever else is hashed, and the message.
func (l *edits) texts() []*node {
	texts := []*node{l.Body}
	for _, n := range l.each("hash") {
		if !slices.Contains(texts, n.Args[0]) {
			texts = append(texts, n.Args[0])
		}
	}
	if message := l.message; message.Kind != program.Step || message.Args[0] != l.Body {
		texts = append(texts, message)
	}
	return texts
}

func (l *edits) lastLineFeeds() {
	for _, n := range l.texts() {
		l.at(n, "newline.added", change{After: "\n"}, l.name(n))
		l.at(n, "newline.lost", change{Cut: "\n"}, l.name(n))
	}
}

func (l *edits) lineEndings() {
	const bom = "\uFEFF"
	for _, n := range l.each("join", "lines") {
		if n.Param == "\n" {
			l.at(n.Setting, "newline.crlf", l.to(n.Setting, "\r\n"), l.name(l.message))
			l.at(n.Setting, "newline.escaped", l.to(n.Setting, `\n`), l.name(l.message))
		}
	}
	for _, n := range l.texts() {
		name := l.name(n)
		l.at(n, "newline.crlf-added", change{After: "\r\n"}, name)
		l.at(n, "newline.lost", change{Cut: "\r\n"}, name)
		l.at(n, "newline.crlf", change{Apply: func(b []byte) []byte {
			if bytes.IndexByte(b, '\n') < 0 {
				return nil
			}
			return bytes.ReplaceAll(bytes.ReplaceAll(b, []byte("\r\n"), []byte("\n")), []byte("\n"), []byte("\r\n"))
		}}, name)
		l.at(n, "newline.lf", replaced("\r\n", "\n"), name)
		l.at(n, "newline.escaped", replaced("\n", `\n`), name)
		l.at(n, "newline.unescaped", replaced(`\n`, "\n"), name)
		l.at(n, "newline.bom-added", change{Before: bom}, name)
		l.at(n, "newline.bom-lost", change{Apply: func(b []byte) []byte { return bytes.TrimPrefix(b, []byte(bom)) }}, name)
		l.at(n, "newline.trimmed", change{Apply: bytes.TrimSpace}, name)
		l.at(n, "newline.echo-flag", change{Before: "-n ", After: "\n"}, name)
	}
	l.at(l.Body, "newline.removed", rewritten(strings.NewReplacer("\r", "", "\n", "").Replace))
}

func (l *edits) caseMistakes() {
	for _, n := range l.each("lower") {
		l.at(n, "case.not-lowered", skipped(n))
	}
	for _, n := range l.each("upper") {
		l.at(n, "case.not-raised", skipped(n), l.name(n))
	}
	for _, n := range l.each("method") {
		l.at(n, "case.method", change{Apply: bytes.ToLower})
		l.at(n, "case.method", rewritten(func(s string) string { return s[:min(1, len(s))] + strings.ToLower(s[min(1, len(s)):]) }))
	}
	if l.seal != nil {
		l.at(l.message, "case.changed", change{Apply: bytes.ToLower}, "lower")
		l.at(l.message, "case.changed", change{Apply: bytes.ToUpper}, "upper")
	}
}
