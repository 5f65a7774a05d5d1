package probe

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/internal/wire/rewrite"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// edit changes a request and keeps it well-formed.
type edit func(signing.Request) signing.Request

func unchanged(req signing.Request) signing.Request { return req }

func at(in recipe.Place, name string) fields.Field {
	return fields.Field{Field: model.Field{In: in, Name: name}}
}

// values returns the first places that hold a value of the event. The user's own query is part of the address, and is not among them.
func (r *run) values(req signing.Request) []fields.Field {
	const most = 200
	var found []fields.Field
	switch typeOf(req.Body) {
	case jsonType:
		found = members(req.Body, most)
	case formType:
		for _, p := range rawurl.Params(string(req.Body)) {
			found = append(found, at(recipe.InBody, p.Name))
		}
	}
	found = found[:min(len(found), most)]
	for _, p := range rawurl.Params(rawurl.Split(req.URL).Query) {
		if rawurl.Values(rawurl.Split(r.PublicURL).Query, p.Name) == nil {
			found = append(found, at(recipe.InQuery, p.Name))
		}
	}
	return slices.DeleteFunc(found, func(f fields.Field) bool {
		return slices.ContainsFunc(r.Scheme.Fields, func(own recipe.Field) bool { return own.In == f.In && own.Name == f.Name })
	})
}

// members returns where JSON has a string or a number, the shallowest first.
func members(body []byte, most int) (found []fields.Field) {
	type node struct {
		path string
		text []byte
	}
	for queue := []node{{"", body}}; len(queue) > 0 && len(found) < most; queue = queue[1:] {
		children, _ := jsontree.Children(queue[0].text, most)
		for _, child := range children {
			path, text := queue[0].path+child.Name, queue[0].text[child.Start:child.End]
			switch {
			case child.Name == "" || strings.Contains(child.Name, "."): // no path leads to it
			case text[0] == '{' || text[0] == '[':
				queue = append(queue, node{path + ".", text})
			case text[0] <= '9':
				found = append(found, at(recipe.InJSON, path))
			}
		}
	}
	return found
}

// named returns a test for the last word of a place's name, in any case and with or without underscores.
func named(names ...string) func(fields.Field) bool {
	return func(f fields.Field) bool {
		return slices.Contains(names, strings.ToLower(strings.ReplaceAll(f.Name[strings.LastIndexByte(f.Name, '.')+1:], "_", "")))
	}
}

// eventID returns the place of the id by which a receiver would know an event again. One that is repeated elsewhere must stay.
func (r *run) eventID(req signing.Request) (fields.Field, bool) {
	ids := slices.DeleteFunc(r.values(req), func(f fields.Field) bool { return !named("id", "eventid", "messageid", "pspreference")(f) })
	if len(ids) == 0 || slices.ContainsFunc(ids[1:], func(f fields.Field) bool { return f.In != ids[0].In && f.Name == ids[0].Name }) {
		return fields.Field{}, false
	}
	return ids[0], true
}

// changing returns the edit that changes the text in a place.
func changing(f fields.Field, change func(string) string) edit {
	return func(req signing.Request) signing.Request {
		if texts := f.Texts(req); len(texts) > 0 {
			return f.Write(req, change(texts[0]))
		}
		return req
	}
}

// nudge changes the last digit to another, so that a number or a time stays one. Other text gains a letter.
func nudge(text string) string {
	i := strings.LastIndexAny(text, "0123456789")
	if i < 0 {
		return text + "x"
	}
	return text[:i] + string(text[i]^1) + text[i+1:]
}

// adding returns the edit that adds some text to the body, or to the query if there is none.
func adding(text string) edit {
	const name = "note"
	return func(req signing.Request) signing.Request {
		switch kind := typeOf(req.Body); {
		case len(req.Body) == 0:
			return at(recipe.InQuery, name).Write(req, text)
		case kind == jsonType && bytes.TrimSpace(req.Body)[0] == '[':
			return at(recipe.InJSON, "0."+name).Write(req, text)
		case kind == jsonType:
			return at(recipe.InJSON, name).Write(req, text)
		case strings.HasSuffix(kind, "xml"):
			return fields.WithBody(req, slices.Concat(req.Body, []byte("<!-- "+text+" -->")))
		case kind != "":
			return at(recipe.InBody, name).Write(req, text)
		}
		return fields.WithBody(req, slices.Concat(req.Body, []byte(" "+text)))
	}
}

// changingOwn returns the edit that changes one of the scheme's values, such as the signature, within its fields.
func (r *run) changingOwn(id string, change func(string) string) edit {
	return func(req signing.Request) signing.Request {
		all := fields.Of(r.model())
		carried := fields.Read(req, all)
		if len(carried.Signatures) > 0 {
			carried.Values[recipe.SignatureValue] = carried.Signatures[0]
		}
		old := carried.Values[id]
		replace := strings.NewReplacer(old, change(old), rawurl.Escape(old), rawurl.Escape(change(old))).Replace
		for _, f := range all {
			if f.Holds(id) && old != "" {
				req = changing(f, replace)(req)
			}
		}
		return req
	}
}

func (r *run) withoutSignature(req signing.Request) signing.Request {
	for _, f := range fields.Of(r.model()) {
		if f.Holds(recipe.SignatureValue) {
			req = f.Remove(req)
		}
	}
	return req
}

// respace lays JSON out as no library does, and changes nothing but white space.
func respace(req signing.Request) signing.Request {
	var spaced bytes.Buffer
	if json.Indent(&spaced, req.Body, " ", "\t ") != nil {
		return req
	}
	return fields.WithBody(req, append(spaced.Bytes(), '\n'))
}

// spellings are the commonest ways in which parsed JSON is written again.
var spellings = []struct{ id, writer string }{
	{"stringify", "JavaScript's JSON.stringify"},
	{"python", "Python's json.dumps"},
	{"php", "PHP's json_encode"},
	{"php-array", "PHP's json_encode of an array"},
	{"python-compact", "Python's json.dumps without spaces"},
	{"go-map", "Go's json.Marshal of a map"},
}

// respell returns a body as one of those writes it, or as it is if it is not JSON.
func respell(body []byte, id string) []byte {
	variants := rewrite.Bodies()
	i := slices.IndexFunc(variants, func(v rewrite.Variant) bool { return v.ID == "body.json-"+id })
	return []byte(cmp.Or(string(variants[i].Apply(body)), string(body)))
}
