package snippet

import (
	"slices"
	"strings"
	"unicode"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing/recipe"
)

func schemeOf(url *node) *node { return call("until", textKind, url, text("://")) }

func pathOf(url *node) *node {
	return call("until", textKind, call("target", textKind, url), text("?"))
}

func (p *printer) authorityOf(url *node) *node {
	return p.changeCase("lower", call("host-header", textKind, url))
}

// splice puts new text between the two groups of a pattern, if that matches the whole of a URL.
// The patterns keep to what every language reads alike, and the text has no line feed.
func splice(url *node, pattern string, between *node) *node {
	return call("splice", textKind, url, text("^"+pattern+"$"), between)
}

// upToPath is the start of a pattern.
const upToPath = `([^/]*//[^/?]*`

// spellURL folds "spell-url" once for each word that its second argument can be.
func (p *printer) spellURL(x *recipe.Expr, url, word *node) *node {
	if p.verifies && word.op != "text" && url.op != "url" && url.op != "variable" {
		url = p.declare("spelt url", derived, url).reference() // each word repeats it
	}
	spelt := p.forEachWord(word, func(spelling string) *node {
		known := p.knownSpelling(x, url, spelling)
		if v := word.variable; known == nil && v != nil && v.role == openChoice { // the verifier does without this form
			v.choices = slices.DeleteFunc(v.choices, func(choice string) bool { return choice == spelling })
		} else if known == nil {
			known, _ = p.frozen(model.Op(x.Op, "", x.Args[0], model.Text(spelling)), "spelling of the URL")
		}
		return known
	})
	if spelt == nil {
		spelt, _ = p.frozen(x, "spelling of the URL")
	}
	return spelt
}

// knownSpelling is nil for one that would take too much code.
func (p *printer) knownSpelling(x *recipe.Expr, url *node, word string) *node {
	withoutPort := splice(url, upToPath+`):[0-9]*([/?].*)?`, empty)
	scheme := toText(p.changeCase("lower", schemeOf(url)))
	switch word {
	case "base":
		return concat(scheme, text("://"), toText(p.authorityOf(url)), pathOf(url))
	case "no-port":
		return withoutPort
	case "with-port":
		port := choose(p.oneOf(scheme, []string{"http", "ws", "wss"}), text(":80"), text(":443"))
		return choose(call("equal", boolKind, withoutPort, url), splice(url, upToPath+`)(.*)`, port), url)
	case "no-slash":
		return splice(url, upToPath+`)/([?].*)?`, empty)
	case "websocket":
		if given := rawurl.Split(p.sample(x.Args[0])).Scheme; given == strings.ToLower(given) {
			return splice(url, `()http(s?://.*)`, text("ws"))
		}
	}
	// A word that means nothing leaves even this URL as it is.
	const odd = "HTTP://A:80/./?%41"
	if string(apply(x.Op, "", odd, word).Bytes()) == odd {
		return url
	}
	return nil
}

// percentDecode folds "percent-decode", which may be for only some characters.
func (p *printer) percentDecode(value *node, only string) *node {
	if only == "" {
		return call("percent-decode", bytesKind, value)
	}
	if !ascii(only) || strings.ContainsFunc(only, unicode.IsControl) {
		p.fail("snippets pick only printable ASCII to be percent-decoded")
	}
	return call("decode-only", textKind, value, text(only))
}

// uriEncode folds "uri-encode", which keeps some more characters.
func (p *printer) uriEncode(value *node, kept string) *node {
	switch {
	case value.op == "text":
		return text(string(apply("uri-encode", kept, value.text).Bytes()))
	case !ascii(kept):
		p.fail("snippets keep only ASCII from being percent-encoded")
	case kept != "" && p.has("percent-encode.keeping"):
		return call("percent-encode.keeping", textKind, value, text(kept))
	}
	value = escaped(value)
	for _, c := range strings.ReplaceAll(kept, "%", "") {
		value = replace(value, rawurl.Escape(string(c)), string(c))
	}
	if strings.Contains(kept, "%") { // last, or it would make new escapes
		value = replace(value, "%25", "%")
	}
	return value
}
