package view

import (
	"slices"
	"strconv"
	"strings"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"
)

// The small pieces that every view uses.

func bar(heading g.Node, tools ...g.Node) g.Node {
	return Div(Class("bar"), heading, Div(Class("tools"), g.Group(tools)))
}

// action is a button that the engine answers. Its id brings the focus back to
// it when its panel is drawn again.
func action(name, arg string, children ...g.Node) g.Node {
	id := strings.ReplaceAll("do-"+name+"-"+arg, " ", "-")
	return Button(Type("button"), ID(id), Data("action", name), Data("arg", arg), g.Group(children))
}

type option struct{ value, label string }

// switcher is a row of buttons of which one is pressed.
func switcher(label, name, current string, options ...option) g.Node {
	return Div(Class("switch"), Role("group"), Aria("label", label), g.Map(options, func(o option) g.Node {
		return action(name, o.value, Aria("pressed", strconv.FormatBool(o.value == current)), g.Text(o.label))
	}))
}

// viewSwitcher chooses among displays of one thing, and returns the choice: the first by default.
func viewSwitcher(views map[string]string, key, label string, options ...option) (string, g.Node) {
	current, buttons := chosenOption(views[key], options), make([]option, len(options))
	for i, o := range options {
		buttons[i] = option{key + "=" + o.value, o.label}
	}
	return current, switcher(label, "view", key+"="+current, buttons...)
}

func chosenOption(value string, options []option) string {
	return options[max(0, slices.IndexFunc(options, func(o option) bool { return o.value == value }))].value
}

// prose shows text in which backticks mark code.
func prose(text string) g.Node {
	var nodes g.Group
	for i, piece := range strings.Split(text, "`") {
		if i%2 == 1 {
			nodes = append(nodes, Code(g.Text(piece)))
		} else {
			nodes = append(nodes, g.Text(piece))
		}
	}
	return nodes
}

func list(items []string) g.Node {
	return g.If(len(items) > 0, Ul(Class("list"), g.Map(items, func(item string) g.Node { return Li(prose(item)) })))
}

func hint(text string) g.Node { return g.If(text != "", P(Class("hint"), g.Text(text))) }

// message is a line of the kind "error", "warning" or "note".
func message(kind, text string, more ...g.Node) g.Node {
	return P(Class("message "+kind), g.Text(text), g.Group(more))
}
