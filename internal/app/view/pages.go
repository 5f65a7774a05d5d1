// Package view turns the playground's state into HTML, at build time and in
// the browser alike. All text passes through gomponents, which escapes it.
package view

import (
	"maps"
	"strings"
	"time"

	g "maragu.dev/gomponents"
	. "maragu.dev/gomponents/html"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/explain"
)

// Policy is the Content-Security-Policy of every page. It stands in the HTML as
// well as in the headers, so that it holds on any static host.
const Policy = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; connect-src 'self'; style-src 'self'; " +
	"img-src 'self'; manifest-src 'self'; worker-src 'self'; base-uri 'none'; form-action 'none'"

const tagline = "Find out why a signed request or a webhook is refused, and see every step of its signature."

// Assets are the paths of the site's files from its root, and its version.
type Assets struct {
	Style, Boot, Engine, Icon, TouchIcon, Manifest, Version string
}

// Page is an HTML file of the site.
type Page struct {
	Path string
	HTML []byte
}

// Pages renders the site. Each scheme's page holds its worked example, so it
// is on screen before the engine arrives.
func Pages(assets Assets) []Page {
	page := func(folder, id string, site Site) Page {
		return Page{folder + "index.html", document(site, id, assets.Version, Policy, links(site, assets), nil)}
	}
	pages := []Page{page("", "", Site{Root: "./"}), {"404.html", notFound(assets)}}
	for _, e := range append(catalog.List(), catalog.Entry{ID: state.Custom}) {
		pages = append(pages, page(e.ID+"/", e.ID, Site{Root: "../"}), page("embed/"+e.ID+"/", e.ID, Site{Root: "../../", Embed: true}))
	}
	return pages
}

// Inline is what the single file holds in the place of Assets.
type Inline struct {
	Policy, Style, Script, Icon, Version string
}

// SingleFile renders the whole playground as one file.
func SingleFile(inline Inline) []byte {
	head := g.Group{StyleEl(g.Raw(inline.Style)), Link(Rel("icon"), Href(inline.Icon))}
	return document(Site{Single: true}, "", inline.Version, inline.Policy, head, Script(g.Raw(inline.Script)))
}

// example returns a page as it opens, with all that the engines would compute for it.
func example(site Site, id string) layout {
	p := state.New(func() time.Time { return time.Time{} })
	p.Embedded = site.Embed
	p.Open(id)
	screen := NewScreen()
	var verdict *signing.Verdict
	if f := p.Form; f != nil {
		f.Seed = [32]byte{} // the same bytes from every build
		outcome := f.Compute(p.Now(), nil)
		screen, verdict = Results(f, outcome), outcome.Verdict
	} else if evidence, err := explain.Read(p.Inquiry.Paste.Bytes, nil); err == nil {
		if a, err := p.Inquiry.Explain(evidence, explain.Question{}); err == nil {
			p.Answered(a)
		}
	}
	answer := Answer(p, verdict)
	maps.Copy(screen.Panels, answer.Panels)
	screen.Answer = answer.Answer
	screen.AddLocal(p)
	return layout{site, p, screen, true}
}

func links(site Site, assets Assets) g.Node {
	return g.Group{
		Link(Rel("stylesheet"), Href(site.Root+assets.Style)),
		Link(Rel("icon"), Href(site.Root+assets.Icon)),
		// The script is asked for before the engine, which it unpacks on arrival.
		// In a frame it picks the theme, and hides an example that is about to be replaced.
		Script(Type("module"), Src(site.Root+assets.Boot), g.If(site.Embed, g.Attr("blocking", "render"))),
		g.If(!site.Embed, g.Group{ // an embed fetches its engine only once it is near the screen
			Link(Rel("preload"), Href(site.Root+assets.Engine), As("fetch"), CrossOrigin("anonymous")),
			Link(Rel("apple-touch-icon"), Href(site.Root+assets.TouchIcon)),
			Link(Rel("manifest"), Href(site.Root+assets.Manifest)),
		}),
	}
}

func document(site Site, id, version, policy string, head, last g.Node) []byte {
	l := example(site, id)
	p, description := l.Playground, tagline
	if p.Form != nil {
		description = p.Form.Scheme.About.Summary + " " + tagline
	}
	return []byte(render(Doctype(HTML(Lang("en"), Data("scheme", p.SchemeID()), Data("version", version),
		g.If(site.Embed, Data("embed", "")), g.If(site.Single, Data("single", "")),
		Head(
			meta(policy), TitleEl(g.Text(PageTitle(p))),
			Meta(Name("description"), Content(description)),
			Meta(Name("theme-color"), Content("#2b5fd9")),
			head,
		),
		Body(g.If(!site.Embed, header(site, NewScreen())), Div(ID("app"), l.app()), g.If(!site.Embed, footer(site, version)), notices(), last),
	))))
}

func meta(policy string) g.Node {
	return g.Group{
		Meta(Charset("utf-8")),
		Meta(g.Attr("http-equiv", "Content-Security-Policy"), Content(policy)),
		Meta(Name("viewport"), Content("width=device-width, initial-scale=1")),
		Meta(Name("color-scheme"), Content("light dark")),
		Meta(Name("referrer"), Content("no-referrer")),
	}
}

// PageTitle returns the title of the tab.
func PageTitle(p *state.Playground) string {
	if p.Form == nil {
		return "Signwright: a playground for signed HTTP requests"
	}
	if p.Form.Custom {
		return customTitle + " · Signwright"
	}
	return p.Form.Scheme.Name + " signatures · Signwright"
}

// notices are the messages about the page itself. They float, so nothing shifts.
func notices() g.Node {
	return Aside(Class("notices"), Aria("label", "Status"),
		download("loading", "Loading the engine…", NoScript(g.Text("Signwright needs JavaScript to follow your typing."))),
		download("library", "Loading the tools for pasting, diagnosis and code…", g.Attr("hidden")),
		Div(ID("working"), g.Attr("hidden"), Progress(ID("working-bar"), Aria("label", "Working")), Span(ID("working-text"))),
		Div(ID("update"), Role("status"), g.Attr("hidden"),
			Span(g.Text("A new version is ready. Reloading clears your secrets.")),
			Button(ID("update-now"), Type("button"), g.Text("Reload")),
		),
		Div(ID("toast"), Role("status")),
		Div(ID("announce"), Class("unseen"), Role("status")),
	)
}

// download is where the loader says how an engine's download goes.
func download(id, text string, more g.Node) g.Node {
	return Div(ID(id), Class("download"), Role("status"),
		Progress(ID(id+"-bar"), Aria("label", text)), Span(ID(id+"-text"), g.Text(text)),
		Button(ID(id+"-retry"), Type("button"), g.Attr("hidden"), g.Text("Try again")), more)
}

// notFound is served at any depth, where our server mends its addresses. It reads well without its styles.
func notFound(assets Assets) []byte {
	return []byte(render(Doctype(HTML(Lang("en"),
		Head(meta(Policy), TitleEl(g.Text("Not found · Signwright")), Link(Rel("stylesheet"), Href("./"+assets.Style))),
		Body(Main(Class("lost"), H1(g.Text("There is no such page")), P(A(Href("./"), g.Text("Go to Signwright"))))),
	))))
}

func render(node g.Node) string {
	var b strings.Builder
	if node != nil {
		_ = node.Render(&b) // a Builder never fails
	}
	return b.String()
}
