package view

import (
	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/signing"
)

// A long value shows this much of its start and end. Both are multiples of
// three, so that their Base64 is that of the whole.
const (
	shownHead = 720
	shownTail = 240
)

// painter draws values onto a screen.
type painter struct {
	Screen
	masked bool
}

// text shows bytes as text, with secrets masked and nothing invisible.
func (r painter) text(parts signing.Parts) g.Node {
	return g.Map(parts, func(part signing.Part) g.Node {
		if part.Secret && r.masked {
			return mask()
		}
		head, skipped, tail := ends(signing.Parts{part})
		if skipped == 0 {
			return visible(head)
		}
		return g.Group{visible(head), gap(skipped), visible(tail)}
	})
}

func mask() g.Node {
	return Span(Class("mask"), Role("img"), Aria("label", "hidden secret"), g.Text("••••••••"))
}

func gap(skipped int) g.Node {
	if skipped <= 0 {
		return nil
	}
	return Span(Class("gap"), g.Text("… "+wording.Bytes(skipped)+" …"))
}

// ends returns the start and the end of a long value, or all of a short one.
func ends(parts signing.Parts) (head []byte, skipped int, tail []byte) {
	size := parts.Len()
	if size <= 2*shownHead {
		return parts.Bytes(), 0, nil
	}
	skipped = (size - shownHead - shownTail) / 3 * 3
	return state.Between(parts, 0, shownHead).Bytes(), skipped, state.Between(parts, shownHead+skipped, size).Bytes()
}

// visible draws what the eye would miss.
func visible(value []byte) g.Node {
	var nodes g.Group
	for text, mark := range wording.Marked(string(value)) {
		if mark != "" {
			nodes = append(nodes, Span(Class("mark"), Data("mark", mark)))
		}
		if mark == "" && text != "" || text == "\n" || text == " " {
			nodes = append(nodes, g.Text(text))
		}
	}
	return nodes
}
