package op

import (
	"bytes"
	"cmp"
	"errors"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/wire/formdata"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
)

// sourceOps read a list of pairs from some wire format.
var sourceOps = []*Operation{
	{Name: "headers", Doc: "Each line of the headers, with its name in lower case.", Gives: Pairs, Fields: "headers",
		Cost: Cost{AllHeaders: true, Price: (*Call).HeadersPrice}, Apply: func(c *Call) (Value, error) { return headers(c, true), nil }},
	{Name: "header-names", Doc: "The same with no values.", Gives: Pairs, Fields: "headers", Secrecy: Ignores,
		Cost: Cost{AllHeaders: true, Price: (*Call).HeadersPrice}, Apply: func(c *Call) (Value, error) { return headers(c, false), nil }},
	{Name: "listed-headers", Doc: "Each line of the headers that a list names, in its order. `host` and `content-length` are always there. Another that is missing is empty, with a warning.",
		Takes: oneList, Gives: Pairs, Fields: "url headers", NeedsHost: true, Apply: listedHeaders,
		Cost: Cost{AllHeaders: true, Price: func(c *Call) int64 {
			return c.HeadersPrice() + int64(len(c.Args[0])/2)*(CallPrice+headerPrice*int64(len(c.Request.Headers)))
		}}},
	{Name: "params", Doc: "The parameters of a query or a form, decoded.", Takes: oneText, Gives: Pairs, Secrecy: Keeps,
		Apply: func(c *Call) (Value, error) { return params(c, c.Args[0]) }},
	{Name: "body-fields", Doc: "The fields of a form, a multipart body or a JSON object, decoded.", Gives: Pairs, Fields: "body",
		Cost: Cost{Rate: ByByte, Price: bodyPrice}, Apply: bodyFields},
	{Name: "members", Doc: "The members of a JSON object, or the items of a JSON list by their numbers.", Takes: oneText, Gives: Pairs,
		Cost: Cost{Rate: ByJSON}, Apply: func(c *Call) (Value, error) { return members(c, c.Args[0]) }},
	{Name: "items", Doc: "The trimmed items of a list such as `a=1, b=\"2\"`, cut at each separator outside quote marks.",
		Param: SomeText, Takes: oneText, Gives: Pairs, Secrecy: Keeps, Apply: items},
	{Name: "split", Doc: "The pieces between separators, as names with no values. Empty pieces are dropped.",
		Param: SomeText, Takes: oneText, Gives: Pairs, Secrecy: Keeps, Apply: split},
	{Name: "pair", Doc: "A list of one pair.", Takes: twoTexts, Gives: Pairs, Secrecy: Arranges, Cost: Cost{Rate: ByText},
		Apply: func(c *Call) (Value, error) { return append(c.Parts(2), c.one(c.Args[0]), c.one(c.Args[1])), nil }},
}

// MostPairs bounds the memory that a list takes.
const MostPairs = 100_000

func tooManyPairs(source signing.Part) error {
	return signing.ErrTooLarge.At(cmp.Or(source.Field, "scheme"), "There are more parameters or fields than the limit of 100,000.")
}

// one joins the parts of a value, for a list.
func (c *Call) one(value Value) signing.Part {
	part := Source(value)
	part.Bytes = c.Flat(value)
	return part
}

// withPair adds a pair that was found in a source. A body's label alone would not tell names from values.
func withPair(list Value, source signing.Part, name, value []byte) Value {
	first, second := source, source
	if first.Bytes, second.Bytes = name, value; source.Field == "body" {
		first.Label, second.Label = "Field name", "Field value"
	}
	return append(list, first, second)
}

func headers(c *Call, withValues bool) Value {
	list := c.Parts(2 * len(c.Request.Headers))
	for _, h := range c.Request.Headers {
		source := signing.Part{Field: "headers", Label: strings.ToLower(h.Name)}
		name := c.Copy(source.Label)
		if !withValues {
			source.Label, h.Value = "Header names", ""
		}
		list = withPair(list, source, name, c.Copy(h.Value))
	}
	return list
}

func listedHeaders(c *Call) (Value, error) {
	names := c.Args[0]
	if names.Secret() {
		return nil, signing.ErrRecipe.At("scheme", "The names of the signed headers cannot be a secret.")
	}
	if len(names)/2 > signing.MaxHeaders+1 {
		return nil, signing.ErrTooLarge.At("headers", "More headers are signed than the limit of 1,000.")
	}
	list, seen := c.Parts(len(names)), make(map[string]bool, 8)
	for i := 0; i < len(names); i += 2 {
		name := strings.ToLower(string(names[i].Bytes))
		if seen[name] {
			continue // a long header that is named a thousand times would fill the memory
		}
		seen[name] = true
		for _, value := range c.sentValues(name) {
			list = withPair(list, signing.Part{Field: "headers", Label: name}, c.Copy(name), c.Copy(value))
		}
	}
	return list, nil
}

// sentValues returns a header's values, with the two that a client adds by itself.
func (c *Call) sentValues(name string) []string {
	switch values := c.Request.Headers.Values(name); {
	case values != nil:
		return values
	case name == "host":
		return []string{rawurl.Split(c.Request.URL).WithoutDefaultPort().Host}
	case name == "content-length":
		return []string{strconv.Itoa(len(c.Request.Body))}
	}
	c.warn(signing.Warning{Code: "signed-header-missing", Field: "headers", Refusal: true, Message: "A header that is signed is missing from the request: " + name + "."})
	return []string{""}
}

func params(c *Call, form Value) (Value, error) {
	source, text := Source(form), c.Flat(form)
	count := rawurl.Count(text)
	if count > MostPairs {
		return nil, tooManyPairs(source)
	}
	list := c.Parts(2 * count)
	for name, value := range rawurl.Pairs(string(text)) {
		list = withPair(list, source, c.Copy(rawurl.UnescapeForm(name)), c.Copy(rawurl.UnescapeForm(value)))
	}
	return list, nil
}

func bodyFields(c *Call) (list Value, err error) {
	text, source := c.Request.Body, signing.Part{Field: "body", Label: "Body"}
	body := Value{{Field: source.Field, Label: source.Label, Bytes: text}}
	kind, fault := kindOfBody(c.Request)
	if fault != "" {
		return nil, signing.ErrInvalid.At("body", "The fields cannot be read from the body: %s.", fault)
	}
	if kind > formBody && claimsForm(c.Request) && bytes.Contains(text, []byte("=")) {
		c.warn(signing.Warning{Code: "field-conflict", Field: "body", Refusal: true,
			Message: "Content-Type says that the body is a form, but it is not one. A server may read other fields from it than those that are signed."})
	}
	switch kind {
	case formBody:
		return params(c, body)
	case jsonBody:
		return members(c, body)
	case multipartBody:
		framing, _ := formdata.Open(text)
		for part := range framing.Parts(text) {
			if list = withPair(list, source, []byte(part.Name), text[part.Value:part.End]); len(list) > 2*MostPairs {
				return nil, tooManyPairs(source)
			}
		}
	}
	return list, nil
}

func members(c *Call, json Value) (Value, error) {
	source, text := Source(json), c.Flat(json)
	if len(text) == 0 {
		return nil, nil
	}
	children, err := jsontree.Children(text, MostPairs)
	if errors.Is(err, jsontree.ErrTooMany) {
		return nil, tooManyPairs(source)
	} else if err != nil {
		return nil, signing.ErrInvalid.At(source.Field, "The JSON is broken at %s.", err)
	}
	list := c.Parts(2 * len(children))
	for _, child := range children {
		list = withPair(list, source, c.Copy(child.Name), c.Copy(jsontree.Text(text[child.Start:child.End])))
	}
	return list, nil
}

func items(c *Call) (Value, error) {
	return pieces(c, SplitItems, func(item string) (name, value string) {
		name, value, _ = strings.Cut(item, "=")
		return strings.TrimSpace(name), strings.TrimSpace(value)
	})
}

func split(c *Call) (Value, error) {
	return pieces(c, strings.Split, func(piece string) (name, value string) { return piece, "" })
}

func pieces(c *Call, split func(text, separator string) []string, cut func(string) (name, value string)) (Value, error) {
	source, text := Source(c.Args[0]), c.text(0)
	count := strings.Count(text, c.Param) + 1
	if count > MostPairs {
		return nil, tooManyPairs(source)
	}
	list := c.Parts(2 * count)
	for _, piece := range split(text, c.Param) {
		if name, value := cut(piece); piece != "" {
			list = withPair(list, source, c.Copy(name), c.Copy(value))
		}
	}
	return list, nil
}

// SplitItems cuts a list at each separator that is outside quote marks, and trims its items.
func SplitItems(list, separator string) []string {
	var items []string
	start, quoted := 0, false
	for i := 0; i < len(list); i++ {
		switch {
		case list[i] == '"':
			quoted = !quoted
		case quoted && list[i] == '\\':
			i++
		case !quoted && i >= start && list[i] == separator[0] && strings.HasPrefix(list[i:], separator):
			items, start = append(items, strings.TrimSpace(list[start:i])), i+len(separator)
		}
	}
	return append(items, strings.TrimSpace(list[start:]))
}
