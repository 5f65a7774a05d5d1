package state

import (
	"maps"

	"github.com/signwright/signwright/internal/app/pack"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
)

type transferred struct {
	form          Form
	scheme        []byte         // its id, or a custom one's recipe, in JSON
	exampleInputs signing.Inputs // an embed has example keys of its own
}

// Transfer returns the form, secrets and all, for another engine of the same page.
// What could be undone stays behind, and so does a body that is held.
func (f *Form) Transfer() []byte {
	sent := transferred{*f, jsontree.Write(f.schemeValue(), ""), f.Scheme.Example.Inputs}
	sent.form.Scheme, sent.form.Pasted, sent.form.arrived, sent.form.setAside = nil, nil, nil, nil
	sent.form.verifyInputs, sent.form.verifyInputsOf = nil, nil
	return pack.Encode(sent)
}

// Receive is the opposite of Transfer.
func Receive(data []byte) (*Form, error) {
	sent := pack.Decode[transferred](data)
	value, _ := jsontree.Parse(sent.scheme)
	example, err := formFor(value)
	if err != nil {
		return nil, err
	}
	if sent.form.Scheme = example.Scheme; !maps.Equal(sent.exampleInputs, example.Scheme.Example.Inputs) {
		scheme := *example.Scheme
		scheme.Example.Inputs, sent.form.Scheme = sent.exampleInputs, &scheme
	}
	return &sent.form, nil
}
