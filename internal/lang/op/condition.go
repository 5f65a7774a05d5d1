package op

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/wire/rawurl"
)

var conditionOps = []*Operation{
	test(Operation{Name: "not", Doc: "The condition is false.", Takes: []Type{Condition}}, Free, func(c *Call) bool { return !True(c.Args[0]) }),
	test(Operation{Name: "all", Doc: "Every condition is true.", Takes: []Type{Condition}, Variadic: true, Until: isFalse}, Free, func(c *Call) bool {
		return !slices.ContainsFunc(c.Args, isFalse)
	}),
	test(Operation{Name: "any", Doc: "At least one condition is true.", Takes: []Type{Condition}, Variadic: true, Until: True}, Free, func(c *Call) bool {
		return slices.ContainsFunc(c.Args, True)
	}),
	test(Operation{Name: "equal", Doc: "The two values are the same.", Takes: twoTexts}, ByText, func(c *Call) bool {
		return bytes.Equal(c.Flat(c.Args[0]), c.Flat(c.Args[1]))
	}),
	test(Operation{Name: "is", Doc: "The value is exactly one of the words.", Param: Words, Takes: oneText}, ByText, func(c *Call) bool {
		text := c.Flat(c.Args[0])
		for word := range strings.SplitSeq(c.Param, ",") {
			if word == string(text) {
				return true
			}
		}
		return false
	}),
	test(Operation{Name: "contains", Doc: "The value contains the text, ignoring case.", Param: SomeText, Takes: oneText}, ByUnicode, func(c *Call) bool {
		return strings.Contains(lower(c.text(0)), lower(c.Param))
	}),
	test(Operation{Name: "starts", Doc: "The value starts with the text, ignoring case.", Param: SomeText, Takes: oneText}, Free, func(c *Call) bool {
		return strings.HasPrefix(lower(string(head(c.Args[0], 4*len(c.Param)))), lower(c.Param))
	}),
	test(Operation{Name: "shorter", Doc: "The value has fewer bytes than the number.", Param: Length, Takes: oneText}, Free, func(c *Call) bool {
		length, _ := strconv.Atoi(c.Param)
		return c.Args[0].Len() < length
	}),
	test(Operation{Name: "alphanumeric", Doc: "The value has only ASCII letters and digits, or is empty.", Takes: oneText}, ByText, func(c *Call) bool {
		return !slices.ContainsFunc(c.Flat(c.Args[0]), func(b byte) bool { return !rawurl.Alphanumeric(b) })
	}),
	test(Operation{Name: "above", Doc: "The value is a decimal number greater than this one.", Param: Number, Takes: oneText}, ByCharacter, func(c *Call) bool {
		bound, _ := strconv.ParseFloat(c.Param, 64)
		number, err := strconv.ParseFloat(c.text(0), 64)
		return err == nil && number > bound && strings.Trim(c.text(0), "0123456789.") == ""
	}),
	test(Operation{Name: "between", Doc: "The value is a whole number in a range, both ends included.", Param: Range, Takes: oneText}, ByCharacter, func(c *Call) bool {
		least, most := Bounds(c.Param)
		n, err := strconv.ParseUint(c.text(0), 10, 64)
		return err == nil && least <= n && n <= most
	}),
}

func isFalse(value Value) bool { return !True(value) }

var yes = Literal("true")

// test completes the declaration of a condition.
func test(o Operation, rate *Rate, holds func(*Call) bool) *Operation {
	o.Gives, o.Secrecy, o.Cost = Condition, Tests, Cost{Growth: Short, Rate: rate}
	o.Apply = func(c *Call) (Value, error) {
		if holds(c) {
			return yes, nil
		}
		return nil, nil
	}
	return &o
}
