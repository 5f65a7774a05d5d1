package view

import (
	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/signwright/signwright/internal/app/state"
)

// embedded is the compact playground of a frame in someone else's page. It has the sections that its host asks for.
func (l layout) embedded() g.Node {
	f, class := l.Form, "embedded"
	if !f.Shows("title") {
		class += " untitled"
	}
	broken := action("break", "", g.Text("Show me a broken request"))
	return Main(
		P(Class("placeholder"), g.Text("Loading the example…")),
		l.playground(class, f.Scheme.Name, "", g.If(f.Shows("title"), g.Group{broken, l.modes()}), Div(Class("columns"),
			g.If(f.Shows("keys") || f.Shows("options") || f.Shows("request"), Div(Class("column"),
				g.If(f.Shows("keys") || f.Shows("options"), Section(Class("card first"),
					g.If(f.Shows("keys"), region("keys", l.keys())), g.If(f.Shows("options"), region("options", l.options())))),
				g.If(f.Shows("request"), l.requestCard()),
			)),
			g.If(f.Shows("result") || Tab(f) != "", Div(ID("results"), Class("column"), g.If(f.Shows("result"), l.resultCard()), l.tabs())),
		)),
		Div(Class("hint credit"), g.Text("What you type stays in this frame. "),
			A(ID("open-site"), Href(l.site.Address(f.PageID())), Target("_blank"), Rel("noopener"), g.Text("Open in Signwright"))),
	)
}

// OpenAddress is an embed's way to the whole playground, which carries its recipe and its request.
func (s Site) OpenAddress(f *state.Form) string {
	if link, err := f.Link(); err == nil {
		return s.LinkAddress(f.PageID()) + link.Text
	}
	return s.Address(f.PageID())
}
