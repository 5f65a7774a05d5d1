package api

import (
	"slices"
	"strconv"
	"time"

	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
)

// call reads the properties of an argument, and keeps the first error.
type call struct {
	object jsontree.Object
	err    error
	// warnings are for what was understood although it is not in the API's form.
	warnings []signing.Warning
}

func newCall(arg any) *call {
	c := &call{}
	c.object = as[jsontree.Object](c, arg, "", "The argument must be an object.")
	return c
}

func (c *call) fail(field, message string) {
	if c.err == nil {
		c.err = signing.ErrInvalid.At(field, "%s", message)
	}
}

// as returns a value of one type. Nil gives the zero value.
func as[T any](c *call, value any, field, message string) T {
	typed, ok := value.(T)
	if !ok && value != nil {
		c.fail(field, message)
	}
	return typed
}

func optional[T any](c *call, name, kind string) T {
	return as[T](c, c.object.Get(name), name, name+" must be "+kind+".")
}

func (c *call) request() signing.Request {
	return c.requestOf(optional[jsontree.Object](c, "request", "an object"))
}

func (c *call) requestOf(object jsontree.Object) signing.Request {
	return signing.Request{
		Method:  as[string](c, object.Get("method"), "method", "The method must be a string."),
		URL:     as[string](c, object.Get("url"), "url", "The URL must be a string, exactly as it is sent."),
		Headers: c.headers(object.Get("headers")),
		Body:    c.bytes(object.Get("body"), "body", "The body must be a string or a Uint8Array, exactly as it is sent."),
	}
}

func (c *call) bytes(value any, field, message string) []byte {
	if text, ok := value.(string); ok {
		return []byte(text)
	}
	return as[[]byte](c, value, field, message)
}

func (c *call) optionalBytes(name string) []byte {
	return c.bytes(c.object.Get(name), name, name+" must be a string or a Uint8Array.")
}

// headers takes a list of pairs, or an object as fetch does.
func (c *call) headers(value any) signing.Headers {
	const shape = "The headers must be a list of [name, value] pairs of strings."
	if object, ok := value.(jsontree.Object); ok {
		value = jsontree.List(object, func(m jsontree.Member) any { return []any{m.Name, m.Value} })
	}
	var headers signing.Headers
	for _, item := range as[[]any](c, value, "headers", shape) {
		pair, _ := item.([]any)
		if len(pair) != 2 || pair[1] == nil {
			c.fail("headers", shape)
			break
		}
		headers = append(headers, signing.Header{Name: as[string](c, pair[0], "headers", shape), Value: c.text(pair[1], "headers", shape)})
	}
	return headers
}

// text takes a number too, as long as JavaScript has kept all its digits.
func (c *call) text(value any, field, message string) string {
	if number, ok := value.(jsontree.Number); ok && len(number) <= 15 {
		return string(number)
	}
	return as[string](c, value, field, message)
}

func (c *call) inputs() signing.Inputs {
	inputs := signing.Inputs{}
	for _, m := range optional[jsontree.Object](c, "inputs", "an object of strings") {
		// An option may be a boolean. A key that is one comes from a slip such as `flag && key`.
		if on, ok := m.Value.(bool); ok && !slices.Contains([]string{"secret", "keyId", "token", "nonce"}, m.Name) {
			inputs[m.Name] = strconv.FormatBool(on)
		} else if m.Value != nil {
			inputs[m.Name] = as[string](c, m.Value, m.Name, "The input "+m.Name+" must be a string.")
		}
	}
	return inputs
}

// side returns the asker's side, or "" if it is not given.
func (c *call) side() diagnose.Side {
	const choices = `"signer" or "verifier"`
	side := diagnose.Side(optional[string](c, "side", choices))
	if c.object.Get("side") != nil && side != diagnose.Signer && side != diagnose.Verifier {
		c.fail("side", "side must be "+choices+".")
	}
	return side
}

func (c *call) time(name string, now func() time.Time) time.Time {
	text := c.text(c.object.Get(name), name, name+" must be an RFC 3339 string.")
	if text == "" {
		return now()
	}
	t, how, err := timefmt.ParseTyped(text)
	switch {
	case err != nil:
		c.fail(name, err.Error())
	case how != timefmt.Label(timefmt.RFC3339):
		c.warnings = append(c.warnings, signing.Warning{Code: "time-assumed", Field: name,
			Message: name + " is not RFC 3339. It was read as " + how + ": " + timefmt.Write(timefmt.RFC3339, t) + "."})
	}
	return t
}
