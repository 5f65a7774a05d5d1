package play

import (
	"maps"
	"slices"

	"github.com/signwright/signwright/internal/data"
	"github.com/signwright/signwright/signing/catalog"
)

// Transfer returns the whole form, secrets and all, for the page's own Worker.
func (f *Form) Transfer() data.Object {
	return data.O(
		"scheme", f.Scheme.ID, "mode", string(f.Mode), "text", object(f.Text), "pins", object(f.Pins), "views", object(f.Views),
		"body", f.Body.Bytes, "seed", f.Seed[:], "reveal", f.Reveal,
	)
}

// Receive is the opposite of Transfer.
func Receive(c catalog.Catalog, sent any) (*Form, error) {
	r, err := c.Find(data.Field[string](sent, "scheme"))
	if err != nil {
		return nil, err
	}
	body := data.Field[[]byte](sent, "body")
	f := &Form{
		Scheme: r, Mode: Mode(data.Field[string](sent, "mode")), Body: Body{Bytes: body, Size: len(body)},
		Text: table[string](sent, "text"), Pins: table[bool](sent, "pins"), Views: table[string](sent, "views"),
		Reveal: data.Field[bool](sent, "reveal"),
	}
	copy(f.Seed[:], data.Field[[]byte](sent, "seed"))
	return f, nil
}

func object[T any](m map[string]T) data.Object {
	o := data.Object{}
	for _, name := range slices.Sorted(maps.Keys(m)) {
		o = append(o, data.Member{Name: name, Value: m[name]})
	}
	return o
}

func table[T any](parent any, name string) map[string]T {
	m := map[string]T{}
	for _, member := range data.Field[data.Object](parent, name) {
		m[member.Name], _ = member.Value.(T)
	}
	return m
}
