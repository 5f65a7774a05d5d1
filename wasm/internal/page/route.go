//go:build js

package page

import (
	"strings"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/app/view"
	"github.com/signwright/signwright/signing/recipe"
	"github.com/signwright/signwright/wasm/internal/js"
)

// navigate opens a scheme's page, or the home page, in place.
func (p *page) navigate(id string) {
	p.catchUp() // only the page on screen has its draft stored
	p.Choose(id)
	if p.moved(); p.Form != nil && p.Form.Pasted != nil && p.Form.Text[recipe.SecretValue] == "" {
		p.focusKeys()
	} else {
		p.focus("title", true)
	}
}

// moved gives the playground's page its address, which never holds what was typed.
func (p *page) moved() {
	if address := p.site.Address(p.SchemeID()); address != location() {
		js.Global("history").Call("pushState", nil, "", address)
		js.Self().Call("scrollTo", 0, 0)
	}
	p.address = location()
	p.closeMenus()
	p.enter()
	p.redraw()
}

func location() string { return js.Global("location").Get("href").String() }

// arrive follows a change of address: Back, Forward, a link, or an embed's new attributes.
func (p *page) arrive() {
	if location() != p.address {
		p.catchUp()
		p.openAddress()
		p.enter()
		p.redraw()
	}
}

// openAddress opens what the address names.
func (p *page) openAddress() {
	first := p.address == ""
	p.address = location()
	path, fragment, _ := strings.Cut(p.address, "#")
	switch {
	case p.site.Embed:
		// Before the engine starts, a reader may have typed over the built-in example.
		if !first || p.html().Call("hasAttribute", "data-placeholder").Truthy() {
			p.Configure(p.html().Get("dataset").Get("scheme").String(), fragment)
		} else {
			p.KeepAs(fragment)
		}
		return
	case p.site.Single && strings.TrimPrefix(fragment, "/") != p.SchemeID():
		p.Open(strings.TrimPrefix(fragment, "/"))
	case !p.site.Single && !first:
		id, _, _ := strings.Cut(strings.TrimPrefix(path, p.site.Root), "/")
		p.Open(id)
	}
	if state.IsLink(fragment) {
		p.OpenLink(fragment)
	}
}

// enter makes the document that of the playground's page.
func (p *page) enter() {
	p.html().Call("setAttribute", "data-scheme", p.SchemeID())
	p.document.Set("title", view.PageTitle(p.Playground))
	for _, link := range p.document.Call("querySelectorAll", ".site-head [aria-current]").Items() {
		link.Call("removeAttribute", "aria-current")
	}
	for _, link := range p.document.Call("querySelectorAll", `.site-head [data-open="`+p.SchemeID()+`"]`).Items() {
		link.Call("setAttribute", "aria-current", "page")
	}
	p.Tick()
	p.forget()
}

// locate learns where the page stands, and makes its relative addresses
// absolute before moving in place changes what they are relative to.
func (p *page) locate() {
	has := func(attribute string) bool { return p.html().Call("hasAttribute", attribute).Truthy() }
	p.site = view.Site{Root: p.host.Get("root").String(), Embed: has("data-embed"), Single: has("data-single")}
	if p.site.Single {
		p.site.Root, _, _ = strings.Cut(location(), "#")
	}
	for _, element := range p.document.Call("querySelectorAll", "a[href], link[href]:not([rel=stylesheet], [rel=preload])").Items() {
		element.Set("href", element.Get("href"))
	}
}
