package cli

import (
	"encoding/hex"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/terminal"
	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/signer"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// painter draws values in text, with secrets masked and nothing invisible.
type painter struct {
	*terminal.Writer
	mask mask
}

const hiddenSecret = "••••••••"

func (p painter) say(lead, sentences string) {
	p.Say(terminal.Plain.Text(lead), terminal.Plain.Text(sentences))
}

func (p painter) note(sentences string) {
	p.Say(terminal.Mixed.Text("Note: "), terminal.Plain.Text(sentences))
}

func (p painter) heading(text string) {
	p.Line()
	p.Line(terminal.Strong.Text(text))
}

func (p painter) list(heading string, items []string) {
	if len(items) > 0 {
		p.heading(heading)
	}
	for _, item := range items {
		p.say("  - ", item)
	}
}

// text returns a value on one line: in hex if it is raw, and without its middle if it is long.
func (p painter) text(parts signing.Parts, raw bool) string {
	const head, tail = 600, 200
	if p.mask.hides() {
		parts = p.mask.redactor.Mark(parts)
	}
	if size := parts.Len(); size > 2*head {
		return p.text(state.Between(parts, 0, head), raw) + " … " + wording.Bytes(size-head-tail) + " … " + p.text(state.Between(parts, size-tail, size), raw)
	}
	var joined, marked strings.Builder
	for _, part := range parts {
		switch {
		case part.Secret && p.mask.hides():
			joined.WriteString(hiddenSecret)
		case raw:
			joined.WriteString(hex.EncodeToString(part.Bytes))
		default:
			joined.Write(part.Bytes)
		}
	}
	for piece, mark := range wording.Marked(joined.String()) {
		if mark != "" {
			piece = terminal.Mark(mark)
		}
		marked.WriteString(piece)
	}
	return marked.String()
}

// message draws each part of what was signed on a row, in its tint and beside its name.
func (p painter) message(step signing.Step) {
	if step.Parts != nil {
		p.heading("What was signed (" + wording.Bytes(step.Parts.Len()) + ")")
		p.Table(2, p.partRows(step.Parts))
	}
}

func (p painter) partRows(parts signing.Parts) (rows [][]terminal.Span) {
	const mostRows = 60
	var tints state.Tints
	for len(parts) > 0 && len(rows) < mostRows {
		label, end := parts[0].Label, 1
		// A secret splits a part in pieces, and a line end needs no row.
		for end < len(parts) && (parts[end].Label == label || parts[end].Label == "" && string(parts[end].Bytes) == "\n") {
			end++
		}
		style := terminal.Plain
		if label != "" {
			style = terminal.Tint(tints.Of(label))
		}
		for _, line := range strings.SplitAfter(p.text(parts[:end], state.IsBinary(parts[:end])), terminal.Mark(`\n`)) {
			if line != "" || label != "" {
				rows, label = append(rows, []terminal.Span{style.Text(label), style.Text(line)}), ""
			}
		}
		parts = parts[end:]
	}
	if len(parts) > 0 {
		rows = append(rows, []terminal.Span{{}, terminal.Faint.Text("… and " + wording.Bytes(parts.Len()))})
	}
	return rows
}

// steps draws each step of a signature under a scheme, which may be nil.
func (p painter) steps(scheme *recipe.Recipe, steps signing.Steps) {
	bearer := scheme != nil && signer.IsBearerToken((*model.Recipe)(scheme))
	for _, step := range steps {
		if bearer && (step.ID == recipe.MACStep || step.ID == recipe.SignatureStep) { // with the steps above, they spell the token
			step.Parts = signing.Parts{{Bytes: step.Bytes(), Secret: true}}
		}
		raw, about := step.ID == recipe.MACStep || state.IsBinary(step.Parts), wording.Bytes(step.Parts.Len())
		if raw {
			about += ", in hex"
		}
		if p.heading(step.Label + " (" + about + ")"); len(step.Parts) > 1 && !raw {
			p.Table(2, p.partRows(step.Parts))
		} else {
			p.Line(terminal.Pad(2), terminal.Plain.Text(p.text(step.Parts, raw)))
		}
	}
}

// difference sets two values above each other, and points at the first byte that differs.
func (p painter) difference(names wording.Columns, d state.Difference) {
	p.say("  ", d.Label+": first difference at byte "+wording.Number(d.At+1))
	width := max(terminal.Width(terminal.Plain.Text(names.Theirs)), terminal.Width(terminal.Plain.Text(names.Computed))) + 2
	var pointers [2]int
	for i, e := range []state.Excerpt{d.Theirs, d.Right} {
		name := terminal.Faint.Text([]string{names.Theirs, names.Computed}[i])
		before, here, after := p.excerpt(e, d.Raw)
		lead := []terminal.Span{terminal.Pad(4), name, terminal.Pad(width - terminal.Width(name)), terminal.Plain.Text(before)}
		p.Line(append(lead, terminal.Marked.Text(here), terminal.Plain.Text(after))...)
		if here != "" {
			pointers[i] = terminal.Width(lead...)
		}
	}
	if at := slices.Max(pointers[:]); at > 0 {
		p.Line(terminal.Pad(at), terminal.Bad.Text("^"))
	}
}

// excerpt returns the character at a place, and as much around it as fits on a line.
func (p painter) excerpt(e state.Excerpt, raw bool) (before, here, after string) {
	const context = 24
	switch {
	case e.Absent:
		return "(left out)", "", ""
	case e.Secret && p.mask.hides():
		return hiddenSecret, "", ""
	}
	if here = p.text(e.Here, raw); e.Here == nil {
		here = terminal.Mark("end")
	}
	// A space beside the place is not at the end of the value, so it needs no mark.
	plain := strings.NewReplacer(terminal.Mark("␣"), " ").Replace
	left, right := []rune(plain(p.text(e.Before, raw))), []rune(plain(p.text(e.After, raw)))
	if before = string(left[max(0, len(left)-context):]); len(left) > context || e.Earlier > 0 {
		before = "…" + before
	}
	if after = string(right[:min(len(right), context)]); len(right) > context || e.Later > 0 {
		after += "…"
	}
	return before, here, after
}

func shortened(text string, longest int) string {
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:longest], "") + "…"
}
