package fields

import (
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/signing"
)

// Carried is what a request holds in some fields.
type Carried struct {
	Values     map[string]string // the first of each, but for the signature
	Repeats    []Found           // the later ones
	Signatures []string
	// Misshapen is a field for the signature that is present but does not fit its template.
	Misshapen *Field
}

// Read finds the values in some fields.
func Read(req signing.Request, fields []Field) Carried {
	c := Carried{Values: map[string]string{}}
	for i := range fields {
		for _, text := range fields[i].Texts(req) {
			if text != "" {
				c.add(&fields[i], text)
			}
		}
	}
	if c.Misshapen != nil && c.Misshapen.Separator != "" && c.Signatures != nil {
		c.Misshapen = nil
	}
	return c
}

func (c *Carried) add(f *Field, text string) {
	if f.Label != "" {
		c.addMember(f, text)
		return
	}
	values, ok := f.Parse(text)
	if !ok && f.Separator != "" {
		return
	}
	if !ok {
		// An Authorization header that opens with another word is another scheme's.
		t := f.Template()
		rest, ours := t.AfterPrefix(text)
		if !ours && !strings.HasSuffix(t[0], " ") {
			rest, ours = text, true
		}
		if ours && f.Holds(model.SignatureValue) {
			c.Misshapen, c.Signatures = f, append(c.Signatures, rest[strings.LastIndexAny(rest, ": ")+1:])
		}
		return
	}
	c.take(values)
	if f.Holds(model.SignatureValue) && c.Signatures == nil {
		c.Misshapen = f // a list without the item that counts
	}
}

func (c *Carried) take(values []Found) {
	for _, v := range values {
		if _, seen := c.Values[v.ID]; v.ID == model.SignatureValue {
			c.Signatures = append(c.Signatures, v.Value)
		} else if !seen {
			c.Values[v.ID] = v.Value
		} else {
			c.Repeats = append(c.Repeats, v)
		}
	}
}
