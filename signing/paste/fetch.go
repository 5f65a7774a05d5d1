package paste

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/signing"
)

// isFetch reports whether text starts as JavaScript and calls fetch.
func isFetch(text string) bool {
	p := fetchReader{newScript(text)}
	p.next(">") // a console's prompt
	p.next("(")
	p.space()
	first := p.word("$.")
	if fetchIsName(first) {
		return p.next("(")
	}
	keyword := first != "" && strings.Contains(" await const let var import export async function return try ", " "+first+" ")
	return (keyword && !p.at(":-") || p.eat(" = ")) && (strings.Contains(p.rest, "fetch(") || strings.Contains(p.rest, "fetch ("))
}

func fetchIsName(name string) bool {
	return name == "fetch" || name == "window.fetch" || name == "globalThis.fetch" || name == "self.fetch"
}

// readFetch reads each call of fetch in a piece of JavaScript.
func readFetch(text string) (*Result, error) {
	p := fetchReader{newScript(text)}
	for p.rest != "" {
		p.step()
	}
	return p.result("fetch", "fetch")
}

func (p *fetchReader) call(from string, args []scriptField) {
	if len(args) == 0 {
		p.failAt(from, "The call of fetch has no URL.")
		return
	}
	var e Entry
	r, init := &e.Request, p.argument(args, 1)
	r.Method, r.URL = "GET", p.url(&e, args[0].value)
	for _, name := range init.lost {
		e.warn("paste-incomplete", "paste", "The paste does not show the value of "+name+", which may set the method, headers or body.")
	}
	var body *scriptValue
	referrer := ""
	for _, f := range p.fields(init) {
		switch v := f.value; {
		case v.kind == scriptNull:
		case f.name == "method":
			r.Method = p.known(&e, "method", v)
		case f.name == "headers":
			p.headers(&e, p.pairs(scriptPairs, v))
		case f.name == "referrer":
			referrer = p.known(&e, "headers", v)
		case f.name == "body":
			body = v
		}
	}
	if upper := strings.ToUpper(r.Method); slices.Contains([]string{"DELETE", "GET", "HEAD", "OPTIONS", "POST", "PUT"}, upper) {
		r.Method = upper // fetch keeps the case of any other, even of patch
	}
	if strings.Contains(referrer, "://") && !r.Headers.Has("Referer") {
		r.Headers = append(r.Headers, signing.Header{Name: "Referer", Value: referrer})
	}
	// Browsers list Accept, and write the method in quotes on a line of its own.
	source := p.since(from)
	copied := p.spend(len(source)) && r.Headers.Has("Accept") && strings.Contains(source, `  "method": "`)
	if body != nil {
		p.body(&e, body, copied)
	}
	fetchWarnOmitted(&e)
	p.add(e, copied)
}

// headers joins the values of a repeated name, as fetch does.
func (p *fetchReader) headers(e *Entry, pairs *scriptValue) {
	scriptWarn(e, "headers", pairs)
	places := map[string]int{}
	for _, f := range pairs.fields {
		h, name := p.header(e, f), strings.ToLower(f.name)
		if i, seen := places[name]; !seen {
			places[name] = len(e.Request.Headers)
			e.Request.Headers = append(e.Request.Headers, h)
		} else if old := &e.Request.Headers[i]; p.spend(len(old.Value)) {
			old.Value += ", " + h.Value
		}
	}
}

func (p *fetchReader) body(e *Entry, v *scriptValue, copied bool) {
	r, kind := &e.Request, "text/plain;charset=UTF-8"
	if v.kind == scriptForm {
		r.Body, kind = p.form(e, v), "application/x-www-form-urlencoded;charset=UTF-8"
	} else {
		r.Body = []byte(p.known(e, "body", v))
	}
	if r.Method == "GET" || r.Method == "HEAD" {
		e.warn("paste-skipped", "method", "The call has a body, which fetch refuses to send with GET or HEAD.")
	}
	switch {
	case r.Headers.Has("Content-Type") || v.kind == scriptUnknown:
	case copied:
		e.warn("paste-incomplete", "headers", "This looks like a browser's copy of a request with no Content-Type. Run as code, it would send "+kind+".")
	default:
		r.Headers = append(r.Headers, signing.Header{Name: "Content-Type", Value: kind})
	}
}

// fetchWarnOmitted names the headers that copies leave out, where a signature shows that they count.
func fetchWarnOmitted(e *Entry) {
	h := e.Request.Headers
	auth := strings.ToLower(h.Get("Authorization"))
	words := " " + strings.Map(func(r rune) rune {
		if strings.ContainsRune(`"=;,&`, r) {
			return ' '
		}
		return r
	}, auth+strings.ToLower(" "+h.Get("Signature")+" "+h.Get("Signature-Input"))) + " "
	dated := slices.ContainsFunc(h, func(h signing.Header) bool { return strings.HasSuffix(strings.ToLower(h.Name), "-date") })
	if scheme, _, _ := strings.Cut(auth, " "); !dated && slices.Contains([]string{"on", "uploadcare", "aws", "sharedkey", "hmac"}, scheme) {
		words += "date "
	}
	for _, name := range []string{"Date", "Origin", "Cookie"} {
		if !h.Has(name) && strings.Contains(words, " "+strings.ToLower(name)+" ") {
			e.warn("paste-incomplete", "headers", "The signature seems to cover the "+name+" header, which a copy as fetch leaves out. Add it.")
		}
	}
}
