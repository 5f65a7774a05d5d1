package op

import (
	"time"

	"github.com/signwright/signwright/signing"
)

// Value is what an operation takes and gives.
type Value = signing.Parts

// Call is one use of an operation.
type Call struct {
	*Memory
	Request  *signing.Request
	Param    string
	Args     []Value
	Progress signing.Progress
	// Warn, unless nil, is told what the operation forgave.
	Warn func(signing.Warning)
	// Each computes an argument of an operation that Loops, for one pair. Args holds only the list.
	Each    func(arg int, pair Value) (Value, error)
	Arity   int
	Context *Context
	// Whole means that nothing will look at the parts of the value, so it may have one for all.
	Whole bool
}

// Context is what a few operations need to know of the recipe and the moment.
type Context struct {
	TimeFormat string
	// Ahead is how far the request's time lies after the time that it is checked against.
	Ahead time.Duration
	// SignsBody reports whether the whole body goes into the signature.
	SignsBody func() bool
}

// Literal returns fixed text as a value.
func Literal(text string) Value { return Value{{Bytes: []byte(text)}} }

// True reports whether a value holds as a condition: it is present and not empty.
func True(value Value) bool { return value.Len() > 0 }

func part(field, label, text string) Value {
	return Value{{Field: field, Label: label, Bytes: []byte(text)}}
}

func (c *Call) text(i int) string { return string(c.Flat(c.Args[i])) }

func (c *Call) warn(w signing.Warning) {
	if c.Warn != nil {
		c.Warn(w)
	}
}

// Source returns an empty part that says where some values came from: the
// first field among them, and secret if any of them is.
func Source(values ...Value) (source signing.Part) {
	for _, value := range values {
		for i := range value {
			if source.Field == "" {
				source.Field, source.Label = value[i].Field, value[i].Label
			}
			source.Secret = source.Secret || value[i].Secret
		}
	}
	return source
}

// derived returns bytes that were computed from the arguments.
func (c *Call) derived(b []byte) Value {
	value := c.Parts(1)[:1]
	if value[0] = (signing.Part{Bytes: b}); !c.Scratch { // what lasts for one candidate is shown to no one
		value[0] = Source(c.Args...)
		value[0].Bytes = b
	}
	return value
}

func (c *Call) derivedText(text string) Value { return c.derived(c.Copy(text)) }

// unary makes the code of an operation from text to text. Absent stays absent.
func unary(f func(text, param string) string) func(*Call) (Value, error) {
	return func(c *Call) (Value, error) {
		if c.Args[0] == nil {
			return nil, nil
		}
		return c.derivedText(f(c.text(0), c.Param)), nil
	}
}

// plain is unary for a function that takes no parameter.
func plain(f func(string) string) func(*Call) (Value, error) {
	return unary(func(text, _ string) string { return f(text) })
}
