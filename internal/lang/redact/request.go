package redact

import (
	"encoding/base64"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/credential"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
)

// Request returns the request with Redacted in the place of each secret, and
// names those places. Beyond the scheme's own secrets it removes what is secret
// by its name, such as a cookie, a password or a bearer token, and a signature
// that has not the shape of the scheme's MAC.
func (d *Redactor) Request(req signing.Request) (redacted signing.Request, places []string) {
	var texts []string
	named := map[string]bool{}
	for _, p := range d.search(req) {
		texts = append(texts, credential.Replace(p.text, p.spans, Redacted))
		for _, s := range p.spans {
			if place := d.place(p, s); !named[place] && len(places) < mostPlaces {
				places, named[place] = append(places, place), true
			}
		}
	}
	redacted = signing.Request{Method: d.name(req.Method), URL: texts[0], Headers: slices.Clone(req.Headers), Body: []byte(texts[len(texts)-1])}
	for i, h := range req.Headers {
		redacted.Headers[i] = signing.Header{Name: d.name(h.Name), Value: texts[i+1]}
	}
	return redacted, places
}

const mostPlaces = 30

// Split returns the URL, the value of each header and the body, in that order, each
// cut where Request would put Redacted. A secret piece has its name, if any, as its Label.
func (d *Redactor) Split(req signing.Request) []signing.Parts {
	var all []signing.Parts
	for _, p := range d.search(req) {
		parts := cut(signing.Part{Field: p.field, Bytes: []byte(p.text)}, p.spans)
		for i, part := range parts {
			if part.Secret {
				parts[i].Label, p.spans = d.name(p.spans[0].Name), p.spans[1:]
			}
		}
		all = append(all, parts)
	}
	return all
}

// searched is the URL, a header's value or the body, with the places of its secrets.
type searched struct {
	field, header, text string
	spans               []credential.Span
}

// place names where a secret stood, in a sentence.
func (d *Redactor) place(p searched, s credential.Span) string {
	switch name := d.name(s.Name); {
	case p.field == "headers":
		return "the " + d.name(p.header) + " header"
	case p.field == "url" && name == credential.User:
		return "the user in the URL"
	case p.field == "url" && name == "":
		return "a secret in the URL"
	case p.field == "url":
		return "the " + name + " parameter"
	case name == credential.User:
		return "the user of a URL in the body"
	case name == "":
		return "a secret in the body"
	default:
		return "the body's " + name + " value"
	}
}

// search finds the secrets in the URL, in each header and in the body, and remembers them.
func (d *Redactor) search(req signing.Request) []searched {
	own := d.ownValues(req)
	if signature := d.inputs[model.SignatureValue]; d.maySpellSecret(signature) {
		d.learn("", d.bareSignature(signature))
	}
	all := []searched{{field: "url", text: req.URL, spans: append(own.inURL(req.URL), d.inPath(req.URL)...)}}
	for _, h := range req.Headers {
		all = append(all, searched{"headers", h.Name, h.Value, d.inHeader(h, own)})
	}
	body := string(req.Body)
	all = append(all, searched{field: "body", text: body, spans: append(own.find(body), d.inJSON(req.Body, body)...)})
	for _, p := range all {
		for _, s := range p.spans {
			if d.learn(s.Name, s.Value); len(s.Value) < shortestUnguessable && !slices.Contains(d.guessable, p.field) {
				d.guessable = append(d.guessable, p.field)
			}
			for _, claims := range SecretClaims(s.Value) { // the steps show them apart from their token
				d.learn("", claims)
			}
		}
	}
	// Each secret is known by now, and may stand in other places too.
	for i, p := range all {
		all[i].spans = credential.Merge(append(p.spans, d.known.Find(p.text)...))
	}
	return all
}

// SecretClaims returns those parts of a token, such as a JWT, that are the Base64 of JSON with a credential in it.
func SecretClaims(token string) (parts []string) {
	for part := range strings.SplitSeq(token, ".") {
		if !strings.HasPrefix(part, "ey") { // as an object starts
			continue
		}
		if text, _ := base64.RawURLEncoding.DecodeString(part); len(credential.Find(string(text))) > 0 {
			parts = append(parts, part)
		}
	}
	return parts
}

func (own ownValues) inURL(url string) []credential.Span {
	// A fragment has parameters of its own, and a URL may lack its scheme.
	const scheme = "https://"
	address, fragment, _ := strings.Cut(url, "#")
	spans := append(own.find(address), shifted(own.find(fragment), len(address)+1)...)
	if rawurl.Split(url).Scheme == "" {
		spans = append(spans, shifted(own.find(scheme+address), -len(scheme))...)
	}
	// A URL within the URL, as a callback is, goes as a whole.
	for _, s := range spans {
		start := strings.LastIndexAny(url[:s.Start], "=&") + 1
		if inner := rawurl.LowerASCII(url[start:s.Start]); strings.HasPrefix(inner, "http%3a") || strings.HasPrefix(inner, "https%3a") {
			s.Start, s.End = start, s.End+strings.IndexAny(url[s.End:]+"&", "&#")
			s.Name = url[strings.LastIndexAny(url[:start], "?&#")+1 : start]
			s.Name, s.Quote = strings.TrimSuffix(s.Name, "="), ""
			spans = append(spans, s)
		}
	}
	return spans
}

func shifted(spans []credential.Span, by int) []credential.Span {
	for i := range spans {
		spans[i].Start, spans[i].End = max(spans[i].Start+by, 0), max(spans[i].End+by, 0)
	}
	return spans
}

func (d *Redactor) inHeader(h signing.Header, own ownValues) []credential.Span {
	spans := own.find(h.Value)
	if secrets, public, ours := d.inField(h); ours {
		return append(secrets, slices.DeleteFunc(spans, func(s credential.Span) bool {
			// The scheme's own word before its values, such as SharedKey, does not make them secret.
			if slices.ContainsFunc(public, func(p credential.Span) bool { return p.Start == s.Start }) &&
				slices.ContainsFunc(public, func(p credential.Span) bool { return p.End == s.End }) {
				return true
			}
			// A MAC in Base64 may end like a telling name by chance, as in "…Pw=".
			if name := strings.LastIndex(h.Value[:s.Start], s.Name); slices.ContainsFunc(public, func(p credential.Span) bool { return p.Start <= name && name < p.End && p.End <= s.Start }) {
				return true
			}
			// The label of a signature may be "sig" or "auth", and names nothing secret.
			return s.Start == len(s.Name)+1 && s.Value != "" && (s.Value[0] == '(' || s.Value[0] == ':')
		})...)
	}
	if h.Value == "" || !credential.Telling(h.Name) && !slices.Contains(own.sensitive, rawurl.LowerASCII(h.Name)) {
		return spans
	}
	start := 0
	if kind, _, ok := strings.Cut(h.Value, " "); ok && strings.HasSuffix(rawurl.LowerASCII(h.Name), "authorization") {
		start = len(kind) + 1
	}
	if own.public[plainForm(h.Value[start:])] {
		return spans
	}
	return append([]credential.Span{{Start: start, End: len(h.Value), Name: h.Name, Value: h.Value[start:]}}, spans...)
}
