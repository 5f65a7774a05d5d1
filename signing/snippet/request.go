package snippet

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// largestBody is the size above which the program reads its body from a file.
const largestBody = 1 << 20

// read checks the request and the inputs, and settles the value of each input.
func (p *printer) read(req signing.Request, inputs signing.Inputs) error {
	r := p.recipe
	reading, err := r.Read(req, inputs)
	if err != nil {
		return err
	}
	p.request, p.values = reading.Request, map[string]string{}
	if !readable(p.request.URL) {
		return signing.ErrInvalid.At("url", "The URL is not UTF-8. Write its other bytes as percent escapes.")
	}
	for _, h := range p.request.Headers {
		if !readable(h.Value) {
			return signing.ErrInvalid.At("headers", "The value of %s is not UTF-8, which a snippet needs.", h.Name)
		}
	}
	for _, input := range r.Inputs {
		value, given := inputs[input.ID]
		if value == "" && (!given || !input.KeepEmpty) {
			if value = input.Default; value == "" {
				value = reading.Values[input.ID]
			}
		}
		for _, choice := range input.Choices {
			if strings.EqualFold(choice.Value, strings.TrimSpace(value)) {
				value = choice.Value
			}
		}
		p.values[input.ID] = value
	}
	p.redactor = r.Redactor(p.request, p.values)
	return nil
}

// optional reports whether the program must do without an input, as the user does.
//
//go:noinline
func (p *printer) optional(id string) bool {
	input, _ := p.recipe.Input(id)
	return !input.Required && p.values[id] == "" && p.find(id, parameter) != nil
}

func (p *printer) fromEnvironment(id string) bool {
	input, _ := p.recipe.Input(id)
	value := p.values[id]
	return input.Secret || value == "" && input.Required || p.redactor.Text(value) != value
}

// argument returns what the call passes for an input.
func (p *printer) argument(id string) *node {
	switch {
	case !p.fromEnvironment(id):
		return text(p.values[id])
	case p.optional(id):
		return call("env.optional", textKind, code(environmentName(id)))
	}
	return call("env", textKind, code(environmentName(id)))
}

// main returns the user's request, the call that signs it and the code that prints it.
func (p *printer) main(arguments string) string {
	req, note := p.unsigned(), ""
	body := call("body-file", bytesKind)
	large := len(req.Body) > largestBody
	if large {
		req.Body, note = nil, "The body is too large to stand here: save it as body.bin. "
	}
	redacted, places := p.redactor.Request(req)
	lost := false
	url := p.expression(p.restore(req.URL, redacted.URL, &lost))
	var headers []string
	for i, h := range redacted.Headers {
		headers = append(headers, p.fill("pair", p.literal(p.redactor.Text(h.Name)), p.expression(p.restore(req.Headers[i].Value, h.Value, &lost))))
	}
	if !large {
		body = p.restoreBody(string(req.Body), string(redacted.Body), &lost)
	}
	if lost {
		note += sentence("Secrets were left out of this request: ", places[:min(len(places), 8)], ". ") +
			"Put them back where it says " + recipe.Redacted + "."
	}
	var run string
	if len(p.recipe.Fields) == 0 {
		run = p.fill("call.signature", arguments)
	} else if run = p.fill("call", arguments); p.writesBody() {
		run += "\n" + p.fill("print-body")
	}
	return p.fill("main", p.comment(note), p.literal(req.Method), url, strings.Join(headers, "\n"), p.converted(bytesKind, body), run)
}

//go:noinline
func (p *printer) writesBody() bool { return slices.Contains(p.used, p.text["add-field"]) }

// unsigned returns the request without its old time, nonce and signature, and
// without the headers that the program always sets.
func (p *printer) unsigned() signing.Request {
	req, old := p.request, *p.recipe
	old.Fields = nil
	for i := range p.recipe.Fields {
		f := &p.recipe.Fields[i]
		switch {
		case renewed(f) && p.aliased(f): // the name stays, to say where the new value goes
			for _, name := range append(slices.Clone(f.Aliases), f.Name) {
				if req.Headers.Has(name) {
					req.Headers = req.Headers.With(name, "")
				}
			}
		case renewed(f) && f.In == recipe.InBody:
			req.Body = []byte(rawurl.Without(string(req.Body), f.Name))
		case renewed(f) || f.In == recipe.InHeader && !p.aliased(f) && (f.When == nil || p.truth(f.When) == always):
			old.Fields = append(old.Fields, *f)
		}
	}
	return old.Unsigned(req)
}

// restore returns redacted text in which each secret input is read from the
// environment. It sets lost if some other secret stays out.
func (p *printer) restore(original, redacted string, lost *bool) *node {
	if original == redacted {
		return text(original)
	}
	pieces := strings.Split(redacted, recipe.Redacted)
	restored, rest := text(pieces[0]), strings.TrimPrefix(original, pieces[0])
	for i, piece := range pieces[1:] {
		secret, spelling := p.secretAt(rest, piece, i == len(pieces)-2)
		if secret == nil || len(restored.args) > 100 {
			secret, *lost = text(recipe.Redacted), true
			spelling, _, _ = strings.Cut(rest, piece)
		}
		restored, rest = concat(restored, secret, text(piece)), strings.TrimPrefix(rest[len(spelling):], piece)
	}
	return restored
}

// secretAt finds the secret input that opens some text and is followed by next.
func (p *printer) secretAt(rest, next string, last bool) (secret *node, spelling string) {
	for _, input := range p.recipe.Inputs {
		value := p.values[input.ID]
		for i, spelling := range []string{value, rawurl.Escape(value)} {
			if after, ok := strings.CutPrefix(rest, spelling+next); !ok || !input.Secret || value == "" || last && after != "" {
				continue
			}
			if secret = p.argument(input.ID); i == 1 {
				secret = escaped(secret)
			}
			return secret, spelling
		}
	}
	return nil, ""
}

func (p *printer) restoreBody(original, redacted string, lost *bool) *node {
	body := p.restore(original, redacted, lost)
	switch {
	case body == empty && p.has("no-body"):
		return call("no-body", bytesKind)
	case body.op == "concat":
		body.kind = bytesKind
	}
	return body
}
