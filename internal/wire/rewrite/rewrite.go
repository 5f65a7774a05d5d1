// Package rewrite lists the ways in which a body, a text or a URL changes between
// signing and sending. Each turns what was sent into what may have been signed.
package rewrite

import (
	"bytes"
	"strings"
)

// Variant is one such change. Its sentences hold no value from a request.
type Variant struct {
	ID, Explanation, Fix string
	// Apply returns nil if the change does not apply or changes nothing. It never
	// alters its argument.
	Apply func([]byte) []byte
}

// family collects variants that share the start of their id, and a fix.
type family struct {
	prefix, fix string
	// opening and closing stand around each explanation.
	opening, closing string
	// within, unless nil, applies each change to its place in the text.
	within   func(text string, change func(string) string) string
	variants []Variant
}

// add takes a change that returns its argument where it does not apply.
func (f *family) add(name, explanation string, change func(string) string) {
	within := f.within
	f.addBytes(name, explanation, func(sent []byte) []byte {
		if within != nil {
			return []byte(within(string(sent), change))
		}
		return []byte(change(string(sent)))
	})
}

// addBytes takes a change that may return nil.
func (f *family) addBytes(name, explanation string, change func([]byte) []byte) {
	f.variants = append(f.variants, Variant{f.prefix + name, f.opening + explanation + f.closing, f.fix, func(sent []byte) []byte {
		if signed := change(sent); !bytes.Equal(signed, sent) {
			return signed
		}
		return nil
	}})
}

// replacing returns a change that replaces each old text with the new one after it.
func replacing(oldNew ...string) func(string) string {
	return func(text string) string {
		for i := 0; i < len(oldNew); i += 2 {
			text = strings.ReplaceAll(text, oldNew[i], oldNew[i+1])
		}
		return text
	}
}
