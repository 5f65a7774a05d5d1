package view

import (
	"strings"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/signwright/signwright/internal/play"
)

func shareCard(site Site, screen Screen) g.Node {
	return cardWith("Share", g.Group{
		action("share", "link", g.Text("Copy link")),
		// The single file is no site that an embed could load from.
		g.If(!site.Single, g.Group{action("share", "embed", g.Text("Copy embed code")), action("share", "iframe", g.Text("Copy iframe"))}),
	}, Div(Class("stack"), Aria("live", "polite"), screen.slot("notice-share"), screen.slot("shared")))
}

func shared(s play.Shared) g.Node {
	if s.Text == "" {
		return nil
	}
	text := "It holds no secret."
	if len(s.LeftOut) > 0 {
		text = "Left out: " + strings.Join(s.LeftOut, ", ") + "."
	}
	if s.Kind != "link" {
		text += " The embed uses the example's keys."
	}
	return g.Group{message("note", text), Pre(Class("code shared"), TabIndex("0"), g.Text(s.Text))}
}

// embedded is the compact playground of a frame in someone else's page.
func embedded(site Site, p *play.Playground, screen Screen) g.Node {
	return Main(
		P(Class("placeholder"), g.Text("Loading the example…")),
		playground(site, p, screen),
		P(Class("hint credit"), g.Text("Runs in your browser: what you type stays in this frame. "),
			A(Href(site.Address(p.SchemeID())), Target("_blank"), Rel("noopener"), g.Text("Open in Signwright"))),
	)
}
