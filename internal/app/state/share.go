package state

import (
	"strings"

	"github.com/signwright/signwright/internal/wire/rawurl"
)

// Shared is something made from the form for others to see.
type Shared struct {
	Kind, Text string
	// Contents is what Text holds, in a form that people can read.
	Contents string
	LeftOut  []string
	// PublicKeys means that Text holds the form's keys, which were declared a public example.
	PublicKeys bool
}

func (v *publicForm) shared(f *Form, kind, text string) Shared {
	return Shared{Kind: kind, Text: text, Contents: v.contents(f), LeftOut: v.leftOut, PublicKeys: len(v.keys) > 0}
}

// Share makes a "link", an "embed" or an "iframe" of the form, and reports
// whether it could. Page is the scheme's address and root the site's.
func (p *Playground) Share(kind, page, root string) bool {
	var shared Shared
	var err error
	if f := p.Shareable(); kind == "link" {
		shared, err = f.Link()
		shared.Text = page + shared.Text
	} else {
		shared, err = f.EmbedCode(kind, root)
	}
	p.Shared = shared
	if delete(p.Notices, "share"); err != nil {
		p.Shared, p.Notices["share"] = Shared{}, Notice{Message: err.Error(), Error: true}
	}
	return err == nil
}

// EmbedCode returns the code of an "embed" or an "iframe". Root is the site's address.
func (f *Form) EmbedCode(kind, root string) (Shared, error) {
	attributes, v, err := f.attributes()
	if err != nil {
		return Shared{}, err
	}
	for _, name := range []string{LanguageView, FrameworkView} {
		if value := f.Views[name]; value != "" {
			attributes = append(attributes, rawurl.Param{Name: name, Value: value})
		}
	}
	height := "900"
	if f.Views["embed"] == "compact" {
		attributes, height = append(attributes, rawurl.Param{Name: "sections", Value: "keys request result"}), "600"
	}
	// Braces and line feeds are escaped too: site generators read {{ as their own, and a blank line as the end of the HTML.
	quote := strings.NewReplacer("&", "&amp;", `"`, "&quot;", "<", "&lt;", ">", "&gt;", "\n", "&#10;", "{{", "&#123;&#123;").Replace
	fragment, element := "v=1", ` scheme="`+quote(f.PageID())+`"`
	for _, attribute := range attributes {
		fragment += "&" + attribute.Name + "=" + rawurl.Escape(attribute.Value)
		element += " " + attribute.Name + `="` + quote(attribute.Value) + `"`
	}
	if len(fragment) > MaxLink {
		err = errTooLong
	}
	text := `<script defer src="` + quote(root) + `embed.js"></script>` + "\n<signwright-playground" + element + "></signwright-playground>"
	if kind == "iframe" {
		text = `<iframe src="` + quote(root+"embed/"+f.PageID()+"/#"+fragment) + `" title="` + quote(v.recipe.Name) +
			` signatures" width="100%" height="` + height + `" allow="clipboard-write"></iframe>`
	}
	return v.shared(f, kind, text), err
}
