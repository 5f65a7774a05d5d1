package view

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// bytesView is the key in Views of the way in which steps are shown.
const bytesView = "bytes"

var byteViews = []option{{"text", "Text"}, {"hex", "Hex"}, {"base64", "Base64"}}

func (r results) steps(tints *state.Tints) g.Node {
	steps := r.outcome.Steps()
	if len(steps) == 0 {
		return hint("The steps appear once there is a result.")
	}
	return g.Group{Ol(Class("steps"), g.Map(steps, func(step signing.Step) g.Node { return r.step(r.guarded(step), tints) })), g.Iff(r.outcome.Verdict != nil, r.given)}
}

// guarded marks a bearer token's signature secret, and its MAC. With the steps above them they would spell the token.
func (r results) guarded(step signing.Step) signing.Step {
	if (step.ID == recipe.SignatureStep || step.ID == recipe.MACStep) && r.masked && r.form.HasBearerToken() {
		step.Parts = signing.Parts{{Bytes: step.Bytes(), Secret: true}}
	}
	return step
}

func (r results) step(step signing.Step, tints *state.Tints) g.Node {
	view := chosenOption(r.form.Views[bytesView], byteViews)
	switch raw := step.ID == recipe.MACStep || state.IsBinary(step.Parts); {
	case step.ID == recipe.SignatureStep: // it is text by definition
		view = "text"
	case view == "text" && raw:
		view = "hex"
	}
	rest := r.outcome.Rests[step.ID]
	size := step.Parts.Len() + rest.Skipped + rest.Tail.Len()
	value := func(parts signing.Parts) g.Node {
		if view == "text" && (len(step.Parts) > 1 || len(rest.Tail) > 1 || step.ID == recipe.MessageStep) {
			return r.labelled(parts, tints)
		}
		return r.encoded(parts, view)
	}
	class, about := "", wording.Bytes(size)
	if step.ID == recipe.MessageStep {
		class = "centrepiece"
	} else if step.ID == recipe.MACStep && encode(view, step.Bytes()) == string(r.outcome.Steps().Get(recipe.SignatureStep).Bytes()) {
		class = "repeated" // the signature, right below, reads the same
	}
	if view != "text" {
		about += ", in " + view
	}
	return Li(Data("step", step.ID), g.If(class != "", Class(class)),
		bar(H3(g.Text(step.Label)), Span(Class("size"), g.Text(about)),
			g.Iff(size <= state.MaxEditable, func() g.Node {
				return r.copyButton("step-"+step.ID, step.Label, encode(view, step.Bytes()), Class("plain"))
			})),
		Div(Class("value"), value(step.Parts), gap(rest.Skipped), value(rest.Tail)),
		g.If(step.Note != "", P(Class("hint help"), g.Text(step.Note))),
	)
}

func (r results) encoded(parts signing.Parts, view string) g.Node {
	switch {
	case view == "text":
		return r.text(parts)
	case parts.Secret() && r.masked:
		return mask()
	}
	head, skipped, tail := ends(parts)
	return g.Group{g.Text(encode(view, head)), gap(skipped), g.Text(encode(view, tail))}
}

// labelled draws each part in its tint, under its field's name.
func (r painter) labelled(parts signing.Parts, tints *state.Tints) g.Node {
	const mostParts = 400
	var nodes g.Group
	for len(parts) > 0 && len(nodes) < mostParts {
		label, end := parts[0].Label, 1
		for end < len(parts) && parts[end].Label == label { // a secret splits a part in pieces
			end++
		}
		if label == "" {
			nodes = append(nodes, Span(Class("fixed"), r.text(parts[:end])))
		} else {
			class := "part " + tintClass(tints.Of(label))
			if bytes.Contains(bytes.TrimSuffix(parts[0].Bytes, []byte("\n")), []byte("\n")) {
				class += " lines"
			}
			nodes = append(nodes, Span(Class(class), Data("label", label), r.text(parts[:end])))
		}
		parts = parts[end:]
	}
	return append(nodes, gap(parts.Len()))
}

func encode(view string, value []byte) string {
	switch view {
	case "hex":
		return hex.EncodeToString(value)
	case "base64":
		return base64.StdEncoding.EncodeToString(value)
	}
	return string(value)
}
