package view

import (
	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/recipe"
)

// The header and the footer are the same on every page, so only the builder draws them.

// firstVendors are one click away from every page.
var firstVendors = []string{"onshape", "coredination", "onepagecrm", "onlyoffice", "uploadcare"}

func header(site Site, screen Screen) g.Node {
	return Header(Class("site-head"),
		site.link("", Class("brand"), Span(g.Text("Signwright"))),
		Nav(Class("vendors"), Aria("label", "Core APIs"), g.Map(firstVendors, func(id string) g.Node {
			r, _ := builtin.Find(id)
			return site.link(id, g.Text(r.Name))
		})),
		Div(Class("picker"), Role("search"),
			Input(Type("search"), ID("control-search"), Name("search"), Aria("label", "Find a scheme by name, header or hash"), Placeholder("Find vendor"), verbatim),
			Nav(ID("picker-menu"), Class("menu"), Aria("label", "Schemes"), g.Attr("hidden"),
				P(Class("no-match"), g.Text("No scheme matches. "), site.link("", g.Text("Paste a signed request")), g.Text(" and its rule is worked out, or write it yourself. "+
					"Discord, SendGrid and PayPal sign with a private key, which no shared secret can check.")),
				groups(func(e catalog.Entry) g.Node {
					words := g.Iff(e.ID != state.Custom, func() g.Node { return Data("words", wording.SearchWords(builtin.Recipe(e))) })
					return Li(words, site.link(e.ID, g.Text(e.Name)))
				})),
		),
		site.docs("", "Docs"),
		Details(ID("share"), Class("share"), Summary(g.Text("Share")), Div(Class("menu"), shareMenu(site, screen))),
	)
}

const (
	customTitle   = "Your own scheme"
	customSummary = "Write any HMAC rule as a recipe, then sign, verify, share and embed it."
)

// groups lists the schemes under their headings, which follow the catalogue's order.
func groups(item func(catalog.Entry) g.Node) g.Node {
	c := catalog.List()
	c = append(c, catalog.Entry{ID: state.Custom, Name: customTitle, About: recipe.About{Group: c[len(c)-1].About.Group, Summary: customSummary}})
	var sections g.Group
	for len(c) > 0 {
		end := 1
		for end < len(c) && c[end].About.Group == c[0].About.Group {
			end++
		}
		sections, c = append(sections, Div(Class("group"), H2(g.Text(c[0].About.Group)), Ul(g.Map(c[:end], item)))), c[end:]
	}
	return sections
}

func footer(site Site, version string) g.Node {
	return Footer(Class("site-foot"),
		P(g.Text("Everything runs in this page, offline too. Your secrets are never sent or stored. Signwright "), Span(ID("version"), g.Text(version))),
		Div(Class("tools"),
			site.docs("", "Read the docs"),
			g.If(!site.Single, A(Href(site.Root+"signwright.html"), Download("signwright.html"), g.Text("Download it as one file"))),
			action("clear-stored", "", g.Text("Clear drafts and saved recipes")),
		),
	)
}
