//go:build js

package page

import (
	"strings"

	"github.com/signwright/signwright/internal/view"
	"github.com/signwright/signwright/wasm/internal/js"
)

// navigate opens a scheme's page, or the home page, in place.
func (p *page) navigate(id string) {
	undecided := p.Undecided
	p.Choose(id)
	p.moved()
	if undecided && p.Form != nil {
		p.focusKeys()
	} else {
		p.focus("title", true)
	}
}

// moved gives the playground's page its address, which never holds what was typed.
func (p *page) moved() {
	if address := p.site.Address(p.SchemeID()); address != js.Global("location").Get("href").String() {
		js.Global("history").Call("pushState", nil, "", address)
		js.Self().Call("scrollTo", 0, 0)
	}
	p.closePicker(false)
	p.entered()
}

// arrive opens the page at the address, after Back or Forward.
func (p *page) arrive() {
	location := js.Global("location")
	address := location.Get("origin").String() + location.Get("pathname").String()
	id, _, _ := strings.Cut(strings.TrimPrefix(address, p.site.Root), "/")
	p.Open(id)
	p.entered()
}

func (p *page) entered() {
	p.html().Call("setAttribute", "data-scheme", p.SchemeID())
	p.document.Set("title", view.PageTitle(p.Playground))
	p.Tick()
	p.draw()
}

// fixAddresses makes the page's relative addresses absolute, before moving in
// place changes what they are relative to.
func (p *page) fixAddresses() {
	for _, element := range p.document.Call("querySelectorAll", "a[href], link[href]:not([rel=stylesheet])").Items() {
		element.Set("href", element.Get("href"))
	}
}
