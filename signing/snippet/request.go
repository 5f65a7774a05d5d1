package snippet

import (
	"bytes"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/program"
	"github.com/signwright/signwright/internal/lang/signer"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// largestBody is the size above which the program reads its body from a file.
const largestBody = 1 << 20

// read checks the request and the inputs, and settles the value of each input. It returns the fields that apply.
func (p *printer) read(r *recipe.Recipe, req signing.Request, inputs signing.Inputs) (applying []fields.Field, err error) {
	scheme := signer.New((*model.Recipe)(r)) // in today's terms
	if _, err := scheme.Read(req, inputs); err != nil {
		return nil, err
	}
	for x := range scheme.Exprs { // signing takes such a condition for false
		if model.Contains(*x, func(x *recipe.Expr) bool { return slices.Contains(x.Args, nil) }) {
			return nil, signing.ErrRecipe.At("scheme", "An operation in the recipe lacks a value.")
		}
	}
	if p.request, _, err = req.Normalize(); err != nil {
		return nil, err
	}
	if strings.HasPrefix(p.request.URL, "/") {
		return nil, signing.ErrInvalid.At("url", "The URL has no host, which a snippet needs. Give all of it, as in https://api.example.com/path.")
	}
	if !readable(p.request.URL) {
		return nil, signing.ErrInvalid.At("url", "The URL is not UTF-8. Write its other bytes as percent escapes.")
	}
	for _, h := range p.request.Headers {
		if !readable(h.Value) {
			return nil, signing.ErrInvalid.At("headers", "The value of %s is not UTF-8, which a snippet needs.", h.Name)
		}
	}
	if p.values, _, err = scheme.Given(inputs); err != nil {
		return nil, err
	}
	first := &rehearsal{Run: program.New(scheme.Recipe).Start(p.request, p.values)}
	applying = gather(first)
	delete(p.values, recipe.TimeValue)
	p.redactor = (*recipe.Recipe)(scheme.Recipe).Redactor(p.request, p.values)
	redacted, _ := p.redactor.Recipe()
	p.recipe = (*model.Recipe)(redacted)
	searched := p.request
	if len(searched.Body) > largestBody {
		searched.Body = nil
	}
	p.redactor.Request(searched) // an input may repeat a secret that only the request gives away
	p.public = p.redactor.Inputs(p.values)
	for _, f := range fields.Of(p.recipe) {
		p.fields = append(p.fields, &field{f, always})
	}
	p.given = p.request
	return applying, nil
}

// optional reports whether the program must do without an input, as the user does.
func (p *printer) optional(id string) bool {
	input, _ := p.recipe.Input(id)
	return !input.Required && p.values[id] == "" && p.find(id, parameter) != nil
}

func (p *printer) fromEnvironment(id string) bool {
	input, _ := p.recipe.Input(id)
	value := p.values[id]
	return input.Secret || value == "" && input.Required || p.public[id] != value || strings.Contains(value, recipe.Redacted)
}

// argument returns what the call passes for an input.
func (p *printer) argument(id string) *node {
	switch {
	case !p.fromEnvironment(id):
		return text(p.values[id])
	case p.optional(id):
		return call("env.optional", textKind, code(model.EnvironmentName(id)))
	}
	return environment(model.EnvironmentName(id))
}

// main returns the user's request, the call that signs it and the code that prints it.
func (p *printer) main(arguments string) string {
	req := p.request
	for _, f := range p.fields { // there is no need to give a header that is always set
		computed := slices.ContainsFunc(p.recipe.Derived, func(d recipe.Step) bool { return f.Holds(d.ID) })
		if f.In == model.InHeader && f.when == always && !p.aliased(f) && !computed && len(f.Template()) > 1 {
			req = f.Remove(req)
		}
	}
	if len(req.Body) > largestBody {
		req.Body, p.bodyInFile = nil, true
	}
	texts := p.redactor.Split(req)
	redacted, _ := p.redactor.Request(signing.Request{Method: req.Method, Headers: req.Headers})
	url := p.expression(p.restore("URL", texts[0]))
	var headers []string
	for i, h := range redacted.Headers {
		p.refuseStandIn(h.Name)
		headers = append(headers, p.fill("pair", p.literal(h.Name), p.expression(p.restore(h.Name+" header", texts[i+1]))))
	}
	body := p.converted(bytesKind, p.restoreBody(texts[len(texts)-1]))
	if p.bodyInFile && !bytes.Equal(p.request.Body, p.given.Body) {
		p.fail("the body is read from a file, so first take the scheme's old fields out of it")
	}
	p.refuseStandIn(redacted.Method)
	var run string
	if len(p.recipe.Fields) == 0 {
		run = p.fill("call.signature", arguments)
	} else if run = p.fill("call", arguments); p.writesBody {
		run += "\n" + p.fill("print-body")
	}
	return p.fill("main", p.preamble(), p.literal(req.Method), url, strings.Join(headers, "\n"), body, run)
}

// unsign takes the old time, nonce and signature out of the request, and clears the places that the program fills.
func (p *printer) unsign(applying []fields.Field) {
	for _, f := range p.fields {
		req := p.request
		applies := slices.ContainsFunc(applying, func(other fields.Field) bool { return other.In == f.In && other.Name == f.Name })
		if applies && f.inBody() {
			if _, _, err := (fields.Field{Field: model.Field{In: f.In, Name: f.Name, Value: "0"}}).Fill(p.recipe, req, nil); err != nil {
				p.fail("the body has no place for the " + f.Describe())
			}
		}
		switch {
		case f.In == model.InJSON && applies && len(bytes.TrimSpace(req.Body)) == 0:
			req = fields.WithBody(req, []byte("{}"))
		case f.In == model.InJSON && applies && f.early():
			if f.Holds(recipe.TimeValue) && f.Texts(req) != nil { // it keeps its place, and a number stays one
				req = f.Write(req, "0")
			} else if f.renewed() && f.Texts(req) != nil {
				req = f.Write(req, "")
			}
		case f.renewed() && p.aliased(f): // the name stays, to say where the new value goes
			for _, name := range f.Names() {
				if req.Headers.Has(name) {
					req.Headers = req.Headers.With(name, "")
				}
			}
		case f.renewed(), p.recipe.OneForm && !applies, applies && (f.In == model.InBody || f.In == model.InPath):
			req = f.Remove(req)
		}
		p.request = req
	}
}
