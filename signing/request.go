// Package signing holds what all of Signwright shares: a request as it is sent,
// the results of signing and verifying it, and the errors for bad input.
//
// Each vendor has a package of its own, such as signing/onshape. The package
// signing/catalog lists every scheme, and signing/recipe defines new ones.
package signing

import (
	"slices"
	"strings"
)

// Input past these limits is refused at once, with ErrTooLarge.
const (
	MaxBody    = 64 << 20 // bytes in a body or a file
	MaxURL     = 64 << 10 // bytes in a URL
	MaxValue   = 64 << 10 // bytes in one header or one input
	MaxHeaders = 1000
)

// Request is an HTTP request exactly as it is sent.
type Request struct {
	Method  string
	URL     string
	Headers Headers
	Body    []byte
}

// Inputs are a scheme's keys and options by id. "secret" is the secret in every
// scheme, and "keyId" the key's identifier where there is one.
type Inputs map[string]string

// Header is one header line, with the case of its name kept.
type Header struct {
	Name, Value string
}

// Headers are header lines in the order in which they are sent. Their methods
// match names in any case, and never change the receiver.
type Headers []Header

// Get returns the first value of a header, or "".
func (h Headers) Get(name string) string {
	if i := h.index(name); i >= 0 {
		return h[i].Value
	}
	return ""
}

// Has reports whether a header is present, even if it is empty.
func (h Headers) Has(name string) bool { return h.index(name) >= 0 }

// Values returns every value of a header, in order.
func (h Headers) Values(name string) []string {
	var values []string
	for _, header := range h {
		if strings.EqualFold(header.Name, name) {
			values = append(values, header.Value)
		}
	}
	return values
}

// With returns the headers with one line for name, in the place of its first
// old line or else at the end.
func (h Headers) With(name, value string) Headers {
	at := h.index(name)
	if at < 0 {
		at = len(h)
	}
	return slices.Insert(h.Without(name), at, Header{name, value})
}

// Without returns the headers with no line for name.
func (h Headers) Without(name string) Headers {
	return slices.DeleteFunc(slices.Clone(h), func(header Header) bool {
		return strings.EqualFold(header.Name, name)
	})
}

func (h Headers) index(name string) int {
	return slices.IndexFunc(h, func(header Header) bool { return strings.EqualFold(header.Name, name) })
}
