package snippet

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/lang/verdicts"
	"github.com/signwright/signwright/signing/recipe"
)

// This file reads what a signed request carries. A value may stand in any field that can hold it:
// one right signature is enough, and the copies of any other value must agree.

// declareReceived declares the inputs that no request carries.
func (p *printer) declareReceived() {
	for _, input := range p.recipe.Inputs {
		if input.Choices == nil && !p.recipe.Placed(input.ID) {
			p.declare(input.ID, parameter, code(""))
		}
	}
}

// declareCarried declares the time, the nonce and the other values in the fields.
func (p *printer) declareCarried() {
	for _, f := range p.fields {
		for _, id := range f.Template().IDs() {
			if id == recipe.SignatureValue || p.find(id, clockOrNonce) != nil {
				continue
			}
			value := call("required", textKind, p.carried(id), text(strings.ToLower(p.recipe.Label(id))))
			input, isInput := p.recipe.Input(id)
			_, isDerived := p.recipe.DerivedValue(id)
			switch asked := p.recipe.Uses(func(x *recipe.Expr) bool { return x.Op == "if" && model.IsValue(id)(x.Args[0]) }); {
			case isDerived && p.recipe.IsSecret(id), input.Secret && id != recipe.KeyIDValue:
				p.fail("its requests carry a second secret")
			case asked || isInput && !input.Required && id != recipe.NonceValue:
				value.op = "a value that may be left out" // which no language has, so it fails if it is used
			case f.Escapes(id):
				value = toText(p.percentDecode(value, ""))
			}
			p.declare(id, clockOrNonce, value)
		}
	}
}

// carried returns a list of all that stands in a value's place.
func (p *printer) carried(id string) *node {
	type group struct { // of the fields that are read alike
		f     *field
		texts []*node
	}
	var groups []*group
	for _, f := range p.fields {
		if !f.Holds(id) || p.neverApplies(f) {
			continue
		}
		at := slices.IndexFunc(groups, func(g *group) bool { return g.f.Value == f.Value && g.f.Separator == f.Separator })
		if at < 0 {
			at, groups = len(groups), append(groups, &group{f: f})
		}
		for _, found := range p.underEachName(f, id) {
			g := groups[at]
			if id == recipe.SignatureValue && p.ignoresCase() {
				found = p.changeCase("lower", found)
			}
			if !slices.ContainsFunc(g.texts, func(other *node) bool { return p.same(other, found) }) {
				g.texts = append(g.texts, found)
			}
		}
	}
	var lists []*node
	for _, g := range groups {
		lists = append(lists, p.cutOut(g.f, id, call("texts", textsKind, g.texts...)))
	}
	if len(lists) == 1 {
		return lists[0]
	}
	if lists == nil {
		return call("a field for "+id, textsKind)
	}
	return call("merge.texts", textsKind, lists...)
}

// underEachName returns a field's texts. A signature counts under any name, and another value under the first that is there.
func (p *printer) underEachName(f *field, id string) (texts []*node) {
	for _, name := range slices.Backward(f.Names()) {
		if found := p.fieldIn(f.In, name); texts == nil || id == recipe.SignatureValue {
			texts = append(texts, found)
		} else {
			texts[0] = choose(filled(found), found, texts[0])
		}
	}
	return texts
}

// neverApplies reports whether the choices rule a field out. Only they can, so nothing else of its condition is folded.
func (p *printer) neverApplies(f *field) bool {
	return f.When != nil && slices.ContainsFunc(p.recipe.Inputs, func(input model.Input) bool { return model.Names(f.When, input.ID) }) && p.truth(f.When) == never
}

func (p *printer) ignoresCase() bool {
	last, _ := p.recipe.Step(recipe.SignatureStep)
	return p.recipe.AnyCase && last.Value.Op == "encode" && strings.HasPrefix(p.chosen(last.Value.Param), "hex")
}

func (p *printer) fieldIn(place model.Place, name string) *node {
	p.refuseStandIn(name)
	switch place {
	case model.InHeader:
		return p.plain(recipe.Header(name))
	case model.InQuery:
		return p.plain(recipe.Param(name))
	case model.InJSON:
		if !p.hasFieldIn(model.InBody) {
			return call("json", textKind, p.jsonText(p.body()), text(name))
		} else if strings.Contains(name, ".") {
			json := p.named("body as json", func() *node { return orEmpty(p.jsonText(p.bodyText()), p.opensAsJSON()) })
			return call("json", textKind, json, text(name))
		}
	}
	return soleValue(p.anyBodyFields(), name)
}

// soleValue refuses a list with two values for a name, as the handler might take the other one.
func soleValue(pairs *node, name string) *node { return call("sole", textKind, pairs, text(name)) }

func (p *printer) hasFieldIn(place model.Place) bool {
	return slices.ContainsFunc(p.fields, func(f *field) bool { return f.In == place })
}

// bodyText is the body as text to search, which it need not be throughout.
func (p *printer) bodyText() *node {
	return p.named("body as text", func() *node { return lossy(wholeBody) })
}

func (p *printer) opensAsJSON() *node {
	return call("starts", boolKind, call("trim", textKind, p.bodyText()), text("{"))
}

// jsonText returns a value that is to be read as JSON. The languages' helpers pass over a
// fault where the handler's parser might stop, so a verifier first checks all of the body.
func (p *printer) jsonText(value *node) *node {
	if v := value.variable; p.verifies && (value == wholeBody || v != nil && v == p.find("body as text", derived)) {
		return call("valid-json", textKind, lossy(value))
	}
	return lossy(value)
}

// anyBodyFields returns the fields of each kind of body that can hold the signature.
func (p *printer) anyBodyFields() *node {
	return p.named("fields", func() *node {
		form, members := call("form-fields", pairsKind, p.bodyText()), call("members", pairsKind, p.jsonText(p.bodyText()))
		if p.signsBodyFields() {
			form.op = "params" // see checkKindOfBody
		}
		if p.hasFieldIn(model.InBody) && !p.hasFieldIn(model.InJSON) {
			return form
		}
		return choose(p.opensAsJSON(), members, form)
	})
}

func (p *printer) signsBodyFields() bool {
	return p.recipe.Uses(func(x *recipe.Expr) bool { return x.Op == "body-fields" || x.Op == "body-field" })
}

// checkKindOfBody refuses a body in which a handler could find other fields than those that
// are signed: one that goes by another kind's name, or a multipart one, on which parsers differ.
func (p *printer) checkKindOfBody() {
	if !p.signsBodyFields() {
		return
	}
	says := func(kind string) *node { return p.truth(recipe.Contains(recipe.Header("Content-Type"), kind)) }
	p.refuseIf(says("multipart/"), "A multipart body is not taken.")
	if p.hasFieldIn(model.InJSON) || !p.hasFieldIn(model.InBody) {
		p.refuseIf(both(says("urlencoded"), both(p.opensAsJSON(), p.includes(p.bodyText(), "="))), "Content-Type says that the body is a form, but it is JSON.")
	}
}

// cutOut returns the list of what stands in a value's blank, in some texts that should fit a field.
func (p *printer) cutOut(f *field, id string, texts *node) *node {
	p.refuseStandIn(f.Value)
	if id == recipe.SignatureValue && f.Escapes(id) {
		p.fail("its signature is percent-encoded inside a field, which only the Go library reads")
	}
	captures := func(texts *node, separator, pattern string) *node {
		if separator == "" && pattern == "(.*)" {
			return texts
		} else if id == recipe.SignatureValue && p.ignoresCase() {
			pattern = strings.ToLower(pattern)
		}
		return call("captures", textsKind, texts, text(separator), text(pattern))
	}
	word, items := f.Items()
	texts = captures(texts, "", quotePattern(word)+"(.*)")
	if f.OtherSeparator != "" {
		texts = captures(texts, f.OtherSeparator, "(.*)")
	}
	separator := strings.TrimSpace(f.Separator)
	if separator == "" && f.Separator != "" {
		separator = " "
	}
	pattern := ""
	for _, item := range items {
		if t := fields.ParseTemplate(item); pattern == "" && slices.Contains(t.IDs(), id) {
			pattern = patternFor(t, slices.Index(t.IDs(), id))
		}
	}
	return captures(texts, separator, pattern)
}

// patternFor captures one of a template's blanks. Each but the last ends where the next fixed text begins.
func patternFor(t fields.Template, blank int) (pattern string) {
	for i, piece := range t {
		anything := ".*"
		if i < len(t)-2 {
			anything += "?"
		}
		switch {
		case i%2 == 0:
			pattern += quotePattern(piece)
		case i/2 == blank:
			pattern += "(" + anything + ")"
		default:
			pattern += anything
		}
	}
	return pattern
}

// quotePattern escapes what means something in any language's patterns, or ends one in PHP.
func quotePattern(fixed string) (pattern string) {
	for _, c := range fixed {
		if strings.ContainsRune(`\^$.|?*+()[]{}/`, c) {
			pattern += `\`
		}
		pattern += string(c)
	}
	return pattern
}

// checkDigests holds each digest of the body that a request carries against the body, unless the recipe has a check for that.
func (p *printer) checkDigests() {
	r := p.recipe
	for _, d := range r.Derived {
		if !r.Placed(d.ID) || !r.Reaches(d.Value, func(x *recipe.Expr) bool { return op.Find(x.Op).Reads("body") }) ||
			slices.ContainsFunc(r.Checks, func(c model.Check) bool { return c.Code == verdicts.BodyMismatch && c.Effect != model.Clue }) {
			continue
		}
		f, _ := fields.Holder(fields.Of(r), d.ID)
		applies := always
		if f.When != nil {
			applies = p.truth(f.When)
		}
		if applies != always {
			p.fail("only some of its requests carry a digest of the body")
		}
		p.refuseIf(not(p.equal(p.value(d.ID), p.plain(d.Value))), "The body does not fit its digest.")
	}
}
