package view

import (
	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"
)

// Screen is the parts of a page that follow the user's typing.
type Screen struct {
	// Panels hold the HTML of each slot, by its id.
	Panels map[string]string
	// Clips hold what each copy or download button gives, by its argument. A
	// masked secret is here and not in the HTML.
	Clips map[string]string
	// Invalid names the control that is at fault, if one is.
	Invalid string
	// NoCode means that the form gives no result to print code for.
	NoCode bool
	// Answer is the kind of the answer, or "" while there is none. Asks means that it needs more than it was given.
	Answer string
	Asks   bool
	// Announce is the result in a sentence, for screen readers.
	Announce string
}

// NewScreen returns a screen with no panels.
func NewScreen() Screen { return Screen{Panels: map[string]string{}, Clips: map[string]string{}} }

func (s Screen) set(id string, node g.Node) { s.Panels[id] = render(node) }

// slot is the element that holds a panel.
func (s Screen) slot(id string, attributes ...g.Node) g.Node {
	return Div(ID(id), Class("slot"), g.Group(attributes), g.Raw(s.Panels[id])) // escaped when it was rendered
}

// copyButton copies text; what names it for those who cannot see where it stands.
func (s Screen) copyButton(id, what, text string, more ...g.Node) g.Node {
	s.Clips[id] = text
	return action("copy", id, Aria("label", "Copy "+what), g.Group(more), g.Text("Copy"))
}
