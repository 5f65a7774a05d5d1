package diagnose

import (
	"bytes"
	"slices"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

func (l *edits) requestFields() {
	n := l.contentType
	l.at(n, "field.content-type-empty", to(n, ""))
	l.at(n, "field.content-type-cut", &edit{apply: func(b []byte) []byte { return bytes.SplitN(b, []byte(";"), 2)[0] }})
	for _, charset := range []string{"; charset=utf-8", "; charset=UTF-8", ";charset=utf-8", ";charset=UTF-8"} {
		l.at(n, "field.content-type-extended", &edit{after: charset, stage: 1}, "`"+charset+"`")
	}
	for _, text := range []string{"application/json", "application/x-www-form-urlencoded", "text/plain", "application/octet-stream", "multipart/form-data",
		"application/json; charset=utf-8", "application/json; charset=UTF-8", "application/json;charset=utf-8", "application/json;charset=UTF-8", "text/plain;charset=UTF-8"} {
		l.at(n, "field.content-type-other", to(n, text), "`"+text+"`")
	}
	line, _, _ := bytes.Cut(l.request.Body[:min(len(l.request.Body), 80)], []byte("\r\n"))
	if boundary, ok := bytes.CutPrefix(line, []byte("--")); ok {
		l.at(n, "field.content-type-extended", &edit{after: "; boundary=" + string(boundary), stage: 1}, "the body's boundary")
	}
	for _, method := range []string{"GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS"} {
		l.at(l.method, "field.method", to(l.method, method), method)
	}
}

func (l *edits) joinedFields() {
	for _, n := range l.each("join", "lines") {
		for i, part := range n.args {
			l.joinedField(part)
			for j := i + 1; j < len(n.args) && (j == i+1 || len(n.args) <= 8); j++ {
				l.at(n, "field.swapped", &edit{args: func(args []signing.Parts) { args[i], args[j] = args[j], args[i] }}, part.name(), n.args[j].name())
			}
		}
		wanted := separatorName(n.param)
		for _, separator := range []string{"", "\n", " ", ".", ":", ",", "|", "&", "_", "-", ";", "/", "+", "\t", "\r\n"} {
			l.at(n.setting, "field.separator", to(n.setting, separator), separatorName(separator), wanted)
			if n.op == "lines" && separator != "" {
				l.at(n, "field.separator", &edit{args: func(args []signing.Parts) {
					args[0] = l.join(args[:len(args)-1], signing.Parts{l.literal(separator)}, false)
					clear(args[1:])
				}}, separatorName(separator), wanted)
			}
		}
		if n.op == "join" {
			l.at(n, "field.last-separator", &edit{after: n.param})
		}
	}
}

func (l *edits) joinedField(n *node) {
	if n.dependsOn(l.named[recipe.SecretValue]) {
		return // its absence is a mistake with the key
	}
	l.at(n, "field.left-out", &edit{replace: true}, n.name())
	l.at(n, "field.empty", to(n, ""), n.name())
	l.at(n, "field.undefined", to(n, "undefined"), n.name(), "`undefined`")
	if l.rightValue(n).Len() == 0 {
		l.at(n, "field.undefined", to(n, "null"), n.name(), "`null`")
		l.at(n, "field.undefined", to(n, "None"), n.name(), "`None`")
	}
}

func separatorName(separator string) string {
	if i := slices.Index([]string{"", "\n", " ", "\t", "\r\n"}, separator); i >= 0 {
		return []string{"nothing", "a line feed", "a space", "a tab", "CRLF"}[i]
	}
	return "`" + separator + "`"
}
