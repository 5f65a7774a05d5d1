package snippet

import (
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// A program never signs a stand-in. It reads each value that is left out of it
// from the environment, and stops if that is not set.

// omission is a value, other than an input, that is left out of the program.
type omission struct {
	variable, what string
	same           any // equal for places that share the value
}

// mostPieces keeps an expression within what every compiler takes.
const mostPieces = 100

func environment(name string) *node { return call("env", textKind, code(name)) }

// omit returns the environment variable for a value, named after a few words.
func (p *printer) omit(name, what string, same any) string {
	if i := slices.IndexFunc(p.omissions, func(o omission) bool { return o.same == same }); i >= 0 {
		return p.omissions[i].variable
	}
	variable := model.EnvironmentName(name)
	for n := 2; slices.ContainsFunc(p.omissions, func(o omission) bool { return o.variable == variable }) ||
		slices.ContainsFunc(p.recipe.Inputs, func(input recipe.Input) bool { return model.EnvironmentName(input.ID) == variable }); n++ {
		variable = model.EnvironmentName(name) + "_" + strconv.Itoa(n)
	}
	p.omissions, p.required = append(p.omissions, omission{variable, what, same}), append(p.required, variable)
	return variable
}

// withStandIns marks the stand-ins that some text has already, as that of an opened link does.
func withStandIns(parts signing.Parts) (marked signing.Parts) {
	for _, part := range parts {
		pieces := strings.Split(string(part.Bytes), recipe.Redacted)
		if part.Secret {
			marked, pieces = append(marked, part), nil
		}
		for i, piece := range pieces {
			if i > 0 {
				marked = append(marked, signing.Part{Bytes: []byte(recipe.Redacted), Secret: true})
			}
			marked = append(marked, signing.Part{Bytes: []byte(piece)})
		}
	}
	return marked
}

// restore returns the text of a place in the request, with each secret read from the environment.
func (p *printer) restore(place string, parts signing.Parts) *node {
	if parts = withStandIns(parts); len(parts) > mostPieces {
		return environment(p.omit("whole "+place, "the whole "+place, new(int)))
	}
	var pieces []*node
	for _, part := range parts {
		if part.Secret {
			pieces = append(pieces, p.secret(place, part))
		} else {
			pieces = append(pieces, text(string(part.Bytes)))
		}
	}
	return concat(pieces...)
}

func (p *printer) secret(place string, part signing.Part) *node {
	written := string(part.Bytes)
	for _, input := range p.recipe.Inputs {
		value := p.values[input.ID]
		if !input.Secret || value == "" || written != value && written != rawurl.Escape(value) {
			continue
		}
		if p.required = append(p.required, model.EnvironmentName(input.ID)); written == value {
			return p.argument(input.ID)
		}
		return escaped(p.argument(input.ID))
	}
	name, what, same := place, "what is left out of the "+place, any(written)
	if label := part.Label; label != "" && !strings.HasPrefix(place, label+" ") {
		name, what = place+" "+label, "the "+label+" value in the "+place
	}
	if written == recipe.Redacted {
		same = new(int)
	}
	return environment(p.omit(name+" value", what, same))
}

func (p *printer) restoreBody(parts signing.Parts) *node {
	// A variable holds only text.
	p.bodyInFile = p.bodyInFile || len(withStandIns(parts)) > mostPieces ||
		slices.ContainsFunc(parts, func(part signing.Part) bool { return part.Secret && !readable(string(part.Bytes)) })
	if p.bodyInFile {
		return call("body-file", bytesKind)
	}
	body := p.restore("body", parts)
	switch {
	case body == empty && p.has("no-body"):
		return call("no-body", bytesKind)
	case body.op == "concat":
		body.kind = bytesKind
	}
	return body
}

// fixed returns a recipe's fixed text. Each secret that was in it becomes a
// parameter of the function, once for each source.
func (p *printer) fixed(place string, source any, fixed string) *node {
	pieces := strings.Split(fixed, recipe.Redacted)
	value := text(pieces[0])
	for i, piece := range pieces[1:] {
		id := strings.TrimPrefix(p.omit(place+" value", "what is left out of the recipe's "+place, [2]any{source, i}), model.EnvironmentName(""))
		v := p.find(strings.ToLower(id), parameter)
		if v == nil {
			v = p.declare(strings.ToLower(id), parameter, code(""))
			v.source = model.EnvironmentName("") + id
		}
		value = concat(value, v.reference(), text(piece))
	}
	return value
}

// refuseStandIn gives up where a secret was left out of a name, which no variable can fill.
func (p *printer) refuseStandIn(name string) {
	if strings.Contains(name, recipe.Redacted) {
		p.fail("a secret stands where a name or a separator belongs")
	}
}

// preamble says what the request lacks. Where a missing variable might stop only
// a part of the program, as in Bash, it also checks each.
func (p *printer) preamble() string {
	var lines []string
	if p.bodyInFile {
		lines = append(lines, p.comment("The body cannot stand here: save it as body.bin."))
	}
	if len(p.omissions) > 0 {
		lines = append(lines, p.comment("These may be secrets, so they are read from the environment. Set each exactly as it is sent, with any escapes."))
	}
	for _, o := range p.omissions {
		lines = append(lines, p.comment(o.variable+": "+o.what))
	}
	for i, name := range p.required {
		if p.has("require") && slices.Index(p.required, name) == i {
			lines = append(lines, p.fill("require", name))
		}
	}
	return strings.Join(lines, "\n")
}
