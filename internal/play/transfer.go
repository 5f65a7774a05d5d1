package play

import (
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/signwright/signwright/internal/data"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
)

// Transfer returns the whole form, secrets and all, for the page's own Worker.
func (f *Form) Transfer() data.Object {
	return data.O(
		"scheme", f.schemeValue(), "exampleInputs", object(f.Scheme.Example.Inputs), "mode", string(f.Mode), "text", object(f.Text), "pins", object(f.Pins), "views", object(f.Views),
		"body", f.Body.Bytes, "theirs", f.Theirs.Bytes, "seed", f.Seed[:], "reveal", f.Reveal, "typed", object(f.typed),
		"demo", data.O("signature", f.demo.signature, "broken", f.demo.broken, "before", f.demo.before.transfer(), "after", f.demo.after.transfer()),
	)
}

// Receive is the opposite of Transfer.
func Receive(c catalog.Catalog, sent data.Object) (*Form, error) {
	example, err := formFor(c, sent.Get("scheme"))
	if err != nil {
		return nil, err
	}
	configured := *example.Scheme // an embed has example keys of its own
	configured.Example.Inputs = table[string](sent, "exampleInputs")
	body := data.Field[[]byte](sent, "body")
	f := &Form{
		Scheme: &configured, Custom: example.Custom, Mode: Mode(data.Field[string](sent, "mode")), Body: Body{Bytes: body, Size: len(body)},
		Text: table[string](sent, "text"), Pins: table[bool](sent, "pins"), Views: table[string](sent, "views"),
		Theirs: NewBody(data.Field[[]byte](sent, "theirs"), ""), Reveal: data.Field[bool](sent, "reveal"), typed: table[bool](sent, "typed"),
	}
	d := sent.Get("demo")
	f.demo = demo{data.Field[string](d, "signature"), receiveWire(d, "before"), receiveWire(d, "after"), data.Field[bool](d, "broken")}
	copy(f.Seed[:], data.Field[[]byte](sent, "seed"))
	return f, nil
}

func (w wire) transfer() data.Object {
	return data.O("method", w.method, "url", w.url, "headers", w.headers, "body", w.body.Bytes)
}

func receiveWire(parent any, name string) wire {
	sent := data.Field[data.Object](parent, name)
	text := func(name string) string { return data.Field[string](sent, name) }
	return wire{text("method"), text("url"), text("headers"), NewBody(data.Field[[]byte](sent, "body"), "")}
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

// Transfer returns a pasted request, but for its body, for its way back from the Worker.
func (p *Pasted) Transfer() data.Object {
	return data.O(
		"format", p.Format, "index", strconv.Itoa(p.Index), "count", strconv.Itoa(p.Count), "time", p.Time.Format(time.RFC3339Nano),
		"method", p.Request.Method, "url", p.Request.URL,
		"headers", data.List(p.Request.Headers, func(h signing.Header) any { return data.O("name", h.Name, "value", h.Value) }),
		"warnings", data.List(p.Warnings, func(w string) any { return w }),
	)
}

// ReceivePasted is the opposite of Pasted.Transfer.
func ReceivePasted(sent any, body Body) *Pasted {
	text := func(name string) string { return data.Field[string](sent, name) }
	p := &Pasted{Format: text("format"), Body: body, Request: signing.Request{Method: text("method"), URL: text("url")}}
	p.Index, _ = strconv.Atoi(text("index"))
	p.Count, _ = strconv.Atoi(text("count"))
	p.Time, _ = time.Parse(time.RFC3339Nano, text("time"))
	for _, h := range data.Field[[]any](sent, "headers") {
		p.Request.Headers = append(p.Request.Headers, signing.Header{Name: data.Field[string](h, "name"), Value: data.Field[string](h, "value")})
	}
	for _, w := range data.Field[[]any](sent, "warnings") {
		message, _ := w.(string)
		p.Warnings = append(p.Warnings, message)
	}
	return p
}

// TransferKeys returns Keys for the Worker.
func (p *Playground) TransferKeys() data.Object {
	var sent data.Object
	for id, inputs := range p.Keys() {
		sent = append(sent, data.Member{Name: id, Value: object(inputs)})
	}
	return sent
}

// ReceiveKeys is the opposite of TransferKeys.
func ReceiveKeys(sent data.Object) map[string]signing.Inputs {
	keys := map[string]signing.Inputs{}
	for _, member := range sent {
		keys[member.Name] = table[string](sent, member.Name)
	}
	return keys
}
