package view

import (
	"encoding/hex"
	"slices"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/signing"
)

// sideBySide sets their steps beside the computed ones. Only the first difference
// is marked, as the later ones follow from it.
func (r painter) sideBySide(names wording.Columns, rows ...state.Difference) g.Node {
	var body g.Group
	for i, d := range rows {
		body = append(body, Tr(g.If(i == 0, Class("first")),
			Th(g.Attr("scope", "row"), g.Text(d.Label), g.If(i == 0, Span(Class("flag"), g.Text("First difference, at byte "+wording.Number(d.At+1))))),
			Td(Data("side", names.Theirs), Div(Class("value"), r.excerpt(d.Theirs, d.Raw, i == 0))),
			Td(Data("side", names.Computed), Div(Class("value"), r.excerpt(d.Right, d.Raw, i == 0))),
		))
	}
	return Table(Class("side-by-side"), THead(Tr(Th(g.Text("Step")), Th(g.Text(names.Theirs)), Th(g.Text(names.Computed)))), TBody(body))
}

// excerpt shows a value near a place, in hex if it is raw, and marks the character there.
func (r painter) excerpt(e state.Excerpt, raw, mark bool) g.Node {
	if e.Absent {
		return Em(g.Text("left out"))
	}
	if e.Secret && r.masked {
		return mask()
	}
	draw := r.text
	if raw {
		draw = r.drawHex
	}
	here := draw(e.Here)
	if mark {
		here = Mark(g.If(e.Here == nil, Em(g.Text("end"))), here)
	}
	return g.Group{gap(e.Earlier), draw(e.Before), here, draw(e.After), gap(e.Later)}
}

func (r painter) drawHex(parts signing.Parts) g.Node {
	parts = slices.Clone(parts)
	for i := range parts {
		parts[i].Bytes = hex.AppendEncode(nil, parts[i].Bytes)
	}
	return r.text(parts)
}
