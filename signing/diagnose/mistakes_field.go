package diagnose

import (
	"bytes"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/program"
	"github.com/signwright/signwright/internal/wire/formdata"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

var (
	methods           = []string{"GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS"}
	charsetParameters = []string{"; charset=utf-8", "; charset=UTF-8", ";charset=utf-8", ";charset=UTF-8"}
)

func (l *edits) requestFields() {
	n := l.ContentType
	l.at(n, "field.content-type-empty", l.to(n, ""))
	l.at(n, "field.content-type-cut", change{Apply: func(b []byte) []byte { return bytes.SplitN(b, []byte(";"), 2)[0] }})
	for _, charset := range charsetParameters {
		l.at(n, "field.content-type-extended", change{After: charset}, "`"+charset+"`").stage = 1
	}
	for _, text := range []string{"application/json", "application/x-www-form-urlencoded", "text/plain", "application/octet-stream", "multipart/form-data",
		"application/json; charset=utf-8", "application/json; charset=UTF-8", "application/json;charset=utf-8", "application/json;charset=UTF-8", "text/plain;charset=UTF-8"} {
		l.at(n, "field.content-type-other", l.to(n, text), "`"+text+"`")
	}
	if framing, ok := formdata.Open(l.Request.Body); ok {
		l.at(n, "field.content-type-extended", change{After: "; boundary=" + strings.TrimPrefix(framing.Delimiter, "--")}, "the body's boundary").stage = 1
	}
	for _, method := range methods {
		l.at(l.Method, "field.method", l.to(l.Method, method), method)
	}
}

// emptiedFields fills in a field that the rule leaves empty in this request.
func (l *edits) emptiedFields() {
	for _, slot := range l.slots() {
		n := inside(slot)
		for i := 1; n.Kind == program.Choice && len(n.Args) == 3 && i < 3; i++ {
			if branch := n.Args[i]; branch.Kind == program.Text && branch.Param == "" {
				l.at(n, "field.not-emptied", change{From: n.Args[3-i]}, l.name(slot))
			}
		}
	}
}

func (l *edits) joinedFields() {
	for _, n := range l.each("join", "lines") {
		for i, part := range n.Args {
			l.joinedField(part)
			for j := i + 1; j < len(n.Args) && (j == i+1 || len(n.Args) <= 8); j++ {
				l.at(n, "field.swapped", swapped(i, j), l.name(part), l.name(n.Args[j]))
			}
		}
		wanted := separatorName(n.Param)
		for _, separator := range []string{"", "\n", " ", ".", ":", ",", "|", "&", "_", "-", ";", "/", "+", "\t", "\r\n"} {
			l.at(n.Setting, "field.separator", l.to(n.Setting, separator), separatorName(separator), wanted)
			if n.Op.Name == "lines" && separator != "" {
				l.at(n, "field.separator", change{Args: func(args []signing.Parts) {
					args[0] = l.Join(separator, args[:len(args)-1], false)
					clear(args[1:])
				}}, separatorName(separator), wanted)
			}
		}
		if n.Op.Name == "join" {
			l.at(n, "field.last-separator", change{After: n.Param})
		}
		if n.Param == ":" && n.Op.Name == "join" {
			l.everywhere(n.Args, "field.escaped", rewritten(strings.NewReplacer(`\`, `\\`, ":", `\:`).Replace))
		}
	}
}

func (l *edits) joinedField(n *node) {
	if n.DependsOn(l.UsedValue(recipe.SecretValue)) {
		return // its absence is a mistake with the key
	}
	l.at(n, "field.left-out", change{Replace: true}, l.name(n))
	l.at(n, "field.empty", l.to(n, ""), l.name(n))
	l.at(n, "field.undefined", l.to(n, "undefined"), l.name(n), "`undefined`")
	if l.rightValue(n).Len() == 0 {
		l.at(n, "field.undefined", l.to(n, "null"), l.name(n), "`null`")
		l.at(n, "field.undefined", l.to(n, "None"), l.name(n), "`None`")
	}
}

func separatorName(separator string) string {
	if i := slices.Index([]string{"", "\n", " ", "\t", "\r\n"}, separator); i >= 0 {
		return []string{"nothing", "a line feed", "a space", "a tab", "CRLF"}[i]
	}
	return "`" + separator + "`"
}

// otherChoices tries the choices that the user did not make.
func (l *edits) otherChoices() {
	for _, input := range l.scheme.Inputs {
		n, id := l.UsedValue(input.ID), "field.option"
		if n == nil || input.AnyChoice {
			continue
		}
		if slices.ContainsFunc(l.each("if"), func(choice *node) bool { return choice.Args[0].DependsOn(n) && choice.DependsOn(l.URL) }) {
			id = "url.option"
		}
		for _, choice := range input.Choices {
			l.at(n, id, l.to(n, choice.Value), "“"+input.Label+"”", "“"+choice.Label+"”")
		}
	}
}
