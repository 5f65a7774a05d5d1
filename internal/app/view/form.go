package view

import (
	"bytes"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/signing/recipe"
)

// verbatim keeps the browser from correcting, suggesting, remembering or
// sending to a spelling service what is typed.
var verbatim = g.Group{
	AutoComplete("off"), g.Attr("spellcheck", "false"), g.Attr("autocapitalize", "off"), g.Attr("autocorrect", "off"),
	g.Attr("data-1p-ignore"), Data("lpignore", "true"),
}

func identity(name string) g.Node {
	return g.Group{ID("control-" + name), Name(name), Aria("describedby", "about-"+name)}
}

// field is a control with its label above it and its messages below.
func (l layout) field(name, label string, tools, control g.Node, help string) g.Node {
	class := "field"
	if tools == nil {
		class += " bare"
	}
	return Div(Class(class), Data("field", name),
		bar(Div(Class("label"), Label(For("control-"+name), g.Text(label)), l.slot("dot-"+name)), tools), control,
		Div(ID("about-"+name), l.slot("notice-"+name), l.slot("message-"+name), g.If(name == "paste", l.slot("pasted")), g.If(help != "", P(Class("hint help"), g.Text(help)))),
	)
}

func textInput(name, value string, more ...g.Node) g.Node {
	return Input(Type("text"), identity(name), Value(value), verbatim, g.Group(more))
}

// textArea starts with a line feed because HTML drops the first.
func textArea(name, value, rows string, more ...g.Node) g.Node {
	return Textarea(identity(name), Rows(rows), verbatim, g.Group(more), g.Text("\n"+value))
}

// choice is a list to choose from.
func choice(name, current string, options []option, more ...g.Node) g.Node {
	return Select(ID("control-"+name), Name(name), AutoComplete("off"), g.Group(more), g.Map(options, func(o option) g.Node {
		return Option(Value(o.value), g.If(o.value == current, Selected()), g.Text(o.label))
	}))
}

func (l layout) requestCard() g.Node {
	text := func(name, label, rows string, more ...g.Node) g.Node {
		return l.field(name, label, nil, l.tinted(name, textArea(name, l.value(name), rows, more...)), "")
	}
	body := l.tinted("body", textArea("body", l.value("body"), "2"))
	if !l.Form.Body.Editable() {
		body = Button(Type("button"), ID("control-body"), Data("action", "clear-body"), Aria("label", "Remove the body"), g.Text("Remove"))
	}
	return Section(Class("card request"), Aria("label", "Request"),
		l.slot("set-aside"),
		Div(Class("request-line"), l.field("method", "Method", nil, textInput("method", l.value("method")), ""), text("url", "URL", "2", Data("one-line", ""))),
		text("headers", "Headers", "2", Placeholder("Name: value")),
		l.field("body", "Body", g.Group{l.slot("body-tools"), filePicker("body-file", "File")}, body, ""),
		g.If(!l.site.Embed, region("options", l.options())),
		g.If(l.Form.Shows("title"), Div(Class("tools"),
			g.If(!l.site.Embed, action("break", "", g.Text("Show me a broken request"))), action("reset", "", g.Text("Reset to the example")))),
	)
}

func filePicker(name, label string) g.Node {
	return Label(Class("file"), g.Text(label), Input(Type("file"), ID("control-"+name), Name(name), Class("unseen")))
}

// describe names a body or a paste by its file and its size, and says why it cannot be edited.
func describe(b state.Body) string {
	size := wording.Bytes(b.Size)
	if b.File != "" {
		size = b.File + ", " + size
	}
	switch {
	case b.Size > state.MaxEditable:
		return size + ", too large to edit"
	case !b.Editable():
		return size + ", not plain text"
	case b.LineEnds() == "mixed":
		return size + ", mixed line ends"
	}
	return size
}

func bodyTools(b state.Body) g.Node {
	return g.Group{Span(Class("size"), g.Text(describe(b))),
		g.If(b.Editable() && bytes.ContainsAny(b.Bytes, "\r\n"), switcher("Line ends", "line-ends", b.LineEnds(), option{"lf", "LF"}, option{"crlf", "CRLF"}))}
}

// isKey tells the inputs that stand first from the options.
func isKey(input recipe.Input) bool {
	return input.ID == recipe.SecretValue || input.ID == recipe.KeyIDValue || input.Secret && input.Required
}

func (l layout) inputs(keys bool) g.Node {
	return g.Map(l.Form.Asked(), func(input recipe.Input) g.Node {
		tools := g.If(input.ID == recipe.SecretValue, l.slot("keys-tools"))
		return g.If(isKey(input) == keys, l.field(input.ID, input.Label, tools, inputControl(input.ID, input, l.value(input.ID)), input.Help))
	})
}

func (l layout) keys() g.Node {
	return g.Group{Div(Class("fields"), l.inputs(true)), l.slot("keys-note")}
}

func (l layout) options() g.Node {
	f := l.Form
	return g.Group{
		Div(Class("fields options"), g.Iff(f.Scheme.Clock != nil, l.timeField), l.inputs(false),
			g.If(f.Mode == state.Verify, l.field("signature", "Signature", nil, textInput("signature", l.value("signature")),
				"Optional. It is checked in place of the request's own."))),
		g.If(f.Mode == state.Sign && f.Scheme.Redirects && f.Shows(sendTab), g.Group{
			l.field("location", "Got a 307 redirect? Paste its Location", nil, textInput("location", l.value("location")),
				"Absolute or relative. The follow-up gets a new date, nonce and signature."),
			l.slot("follow-up"),
		}),
	}
}

// inputControl masks a secret with CSS. A password field would make the browser offer to store it.
func inputControl(name string, input recipe.Input, value string) g.Node {
	if input.Choices == nil {
		return textInput(name, value, g.If(input.Secret, Class("secret")))
	}
	options := make([]option, len(input.Choices))
	for i, c := range input.Choices {
		options[i] = option{c.Value, c.Label}
	}
	return choice(name, value, options, Aria("describedby", "about-"+name))
}

func (l layout) timeField() g.Node {
	name, label := l.Form.TimeControl(), "Time"
	if l.Form.Mode == state.Verify {
		label = "Check against this time"
	}
	return l.field(name, label, checkbox("pin", "Pin", !l.Form.Follows()), textInput(name, l.value(name), Placeholder("Now")), "")
}

func checkbox(name, label string, checked bool) g.Node {
	return Label(Class("check"), Input(Type("checkbox"), ID("control-"+name), Name(name), AutoComplete("off"), g.If(checked, Checked())), g.Text(label))
}

// keyTools stand beside the secret.
func keyTools(demo, revealed, given bool) g.Node {
	switch {
	case demo:
		return Span(Class("badge"), g.Text("Demo key"))
	case revealed:
		return action("reveal", "", g.Text("Hide secrets"))
	}
	return action("reveal", "", g.If(!given, Class("idle")), g.Text("Show secrets"))
}

func (s Screen) addForm(p *state.Playground) {
	f := p.Form
	s.set("paste-tools", g.If(p.Box.Size > 0, action("read-paste", "", g.Text("Read it"))))
	s.set("pasted", g.If(!p.Notices["paste"].Error, pasted(f)))
	s.set("set-aside", g.If(f.CanBringBack(), message("note", "This is the request as you edited it. The signed one is kept. ",
		action("bring-back", "", g.Text("Bring back the signed request")))))
	s.set("body-tools", bodyTools(f.Body))
	s.set("keys-tools", keyTools(!f.OwnKeys(), f.Reveal, f.Text[recipe.SecretValue] != ""))
	s.set("keys-note", g.If(!f.OwnKeys() && f.Scheme.Example.Source != recipe.OurExample, P(Class("hint help"), g.Text(f.Scheme.Example.Source))))
	if s.set("tabs", tabList(f)); f.Custom && !p.Embedded {
		s.addEditor(p)
	}
}
