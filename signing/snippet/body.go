package snippet

import (
	"bytes"
	"cmp"
	"strings"
	"unicode/utf8"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/formdata"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing/recipe"
)

// A program reads and writes the fields of one kind of body: that of the user's request.
const (
	formBody      = "kind of body (a form)"
	multipartBody = "kind of body (multipart)"
	jsonBody      = "kind of body (JSON)"
)

var wholeBody = &node{op: "body", kind: bytesKind}

func (p *printer) body() *node { return cmp.Or(p.oneItem, wholeBody) }

// kindOfBody also returns the body as it stands so far.
func (p *printer) kindOfBody() (kind string, body []byte) {
	kind, body = formBody, p.rehearse(0).Request.Body
	if _, ok := formdata.Open(body); ok {
		kind = multipartBody
	} else if bytes.IndexAny(bytes.TrimSpace(body), "{[") == 0 {
		kind = jsonBody
	}
	p.assume(kind)
	return kind, body
}

func (p *printer) bodyFields() *node {
	if p.verifies {
		return p.anyBodyFields()
	}
	switch kind, body := p.kindOfBody(); kind {
	case jsonBody:
		return call("members", pairsKind, lossy(wholeBody))
	case multipartBody:
		return p.parts(body)
	}
	return call("params", pairsKind, lossy(wholeBody))
}

// firstLine is a multipart body's delimiter.
func firstLine(framing formdata.Framing) *node {
	return call("until", textKind, lossy(wholeBody), text(framing.Newline))
}

// parts returns the fields of a multipart body.
func (p *printer) parts(body []byte) *node {
	const opening = `; name="`
	framing, _ := formdata.Open(body)
	named := 0
	for part := range framing.Parts(body) {
		if _, rest, _ := strings.Cut(string(body[part.Start:part.Value]), opening); !strings.HasPrefix(rest, part.Name+`"`) || strings.Contains(part.Name, `"`) {
			named = len(body)
		}
		named++
	}
	for piece := range bytes.SplitSeq(body, []byte(framing.Newline+framing.Delimiter)) {
		if bytes.Contains(piece, []byte(opening)) {
			named--
		}
	}
	if named != 0 {
		p.fail(`snippets read a multipart body only if each part is named as in form-data; name="a", with no escapes`)
	}
	n := p.loop(call("split-pairs", pairsKind, lossy(wholeBody), concat(text(framing.Newline), firstLine(framing))))
	part := n.args[loopName]
	n.args[loopCondition] = p.includes(part, opening)
	n.args[loopName] = call("until", textKind, call("after", textKind, part, text(opening)), text(`"`))
	n.args[loopValue] = call("after", textKind, part, text(framing.Newline+framing.Newline))
	return n
}

func (p *printer) bodyField(x *recipe.Expr) *node {
	if p.verifies && strings.Contains(x.Param, ".") {
		p.fail("it reads a field that may be a path into JSON")
	} else if p.verifies {
		return soleValue(p.anyBodyFields(), x.Param)
	}
	switch kind, body := p.kindOfBody(); kind {
	case jsonBody:
		return p.atPath(x, wholeBody, string(body))
	case multipartBody:
		return call("get", textKind, p.parts(body), text(x.Param))
	default:
		if p.sample(x) != append(rawurl.Values(string(body), x.Param), "")[0] {
			return empty // as for XML, which has no fields
		}
	}
	return call("get", textKind, p.bodyFields(), text(x.Param))
}

// atPath reads JSON as the languages' helpers do, and gives up where signing reads it otherwise.
func (p *printer) atPath(x *recipe.Expr, json *node, sample string) *node {
	theirs := ""
	if spans, _ := jsontree.Find([]byte(sample), x.Param); spans != nil {
		theirs = jsontree.Text([]byte(sample[spans[len(spans)-1].Start:spans[len(spans)-1].End]))
	}
	if !p.verifies && (theirs != p.sample(x) || !utf8.ValidString(theirs)) {
		p.fail("snippets cannot read the field " + x.Param + " of this JSON, as it is null, is not UTF-8 or has a dot in a name")
	}
	return call("json", textKind, p.jsonText(json), text(x.Param))
}

// bodySetter adds a field to a form or a multipart body. The request in the program lacks the old one.
func (p *printer) bodySetter(f *field, value *node) *node {
	framing, ok := formdata.Open(p.request.Body)
	if !ok {
		return call("add-field", "", escaped(text(f.Name)), value)
	}
	p.assume(multipartBody)
	head := framing.Newline + `Content-Disposition: form-data; name="` + f.Name + `"` + framing.Newline + framing.Newline
	return call("set-body", "", as(bytesKind, concat(firstLine(framing), text(head), value, text(framing.Newline), wholeBody)))
}

func (p *printer) jsonSetter(f *field, value *node) *node {
	p.assume(jsonBody)
	body := p.request.Body
	old, _ := jsontree.Find(body, f.Name)
	if len(old) > 1 || !readable(string(body)) || string(jsontree.Write(f.Name, "")) != `"`+f.Name+`"` {
		p.fail("snippets write into JSON only if it is UTF-8, has the field at most once, and needs no escape in its name")
	}
	for _, id := range f.Template().IDs() {
		if strings.ContainsFunc(p.sample(model.Value(id)), func(r rune) bool { return r < ' ' }) {
			p.fail("snippets cannot write a control character into JSON")
		}
	}
	isNumber := old != nil && strings.IndexByte("-0123456789", body[old[0].Start]) >= 0
	if !isNumber || f.Value != "{time}" || strings.Trim(p.sample(model.Value(recipe.TimeValue)), "0123456789") != "" {
		value = p.quoted(value)
	}
	return call("set-json", "", text(f.Name), value)
}
