package infer

import (
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/wire/codec"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/internal/wire/timefmt"
)

// The weights here are judgements. Those of a class add up to about 1.

// names returns the signature's names in some places.
func (sp *space) names(in ...model.Place) (names []string) {
	for _, v := range sp.places() {
		if slices.Contains(in, v.carrier.In) && !slices.Contains(names, v.carrier.Name) {
			names = append(names, v.carrier.Name)
		}
	}
	return names
}

// unsigned returns a URL or a target without the signature.
func (sp *space) unsigned(url *model.Expr) *model.Expr {
	if names := sp.names(model.InQuery, model.InBody); names != nil {
		return model.Op("without-params", strings.Join(names, ","), url)
	}
	return url
}

// unsignedPairs is the same for a query or a form.
func (sp *space) unsignedPairs(pairs *model.Expr) *model.Expr {
	if sp.names(model.InQuery, model.InBody) == nil {
		return pairs
	}
	return model.Op("without-prefix", "?", sp.unsigned(concat(model.Text("?"), pairs)))
}

func (sp *space) unsignedBody() *model.Expr {
	if names := sp.names(model.InJSON); names != nil {
		// Signing adds it as the last member.
		start := model.Op("before", `,"`+names[0]+`":`, body)
		return call("if", start, concat(start, model.Text("}")), body)
	}
	if sp.names(model.InBody) != nil || len(sp.Body) == 0 {
		return sp.unsignedPairs(body)
	}
	return body
}

func (sp *space) addRequest() {
	query, content := sp.unsignedPairs(call("query")), sp.unsignedBody()
	either := form{call("if", body, content, query), "the body, or else the query", ofBody, 0.04, fromQuery | fromBody, AQuery | ABody}
	plainQuery := form{query, "the query", ofQuery, 0.5, fromQuery, AQuery}
	plainBody := form{content, "the body", ofBody, 0.6, fromBody, ABody}
	if text, _ := sp.eval(query); len(text) == 0 {
		sp.empty, sp.blanks = sp.empty|fromQuery, append(sp.blanks, plainQuery)
	}
	if len(sp.Body) == 0 {
		sp.empty, sp.blanks, either.class = sp.empty|fromBody, append(sp.blanks, plainBody), ofQuery
	}
	sp.wanted = (fromBody | fromQuery) &^ sp.empty
	if content != body && len(sp.Body) > 0 {
		plainBody.label, plainBody.weight = "the body without the signature", 0.3
	}
	for _, f := range []form{
		{call("method"), "the method", ofMethod, 0.95, fromMethod, 0},
		{call("lower", call("method")), "the method in lower case", ofMethod, 0.05, fromMethod, 0},
		plainQuery, plainBody, either,
		{call("if", query, concat(model.Text("?"), query), model.Text("")), "any query with its `?`", ofQuery, 0.02, fromQuery, AQuery},
		{call("percent-decode", query), "the decoded query", ofQuery, 0.04, fromQuery, AQuery | Escapes},
		{call("form-decode", query), "the decoded query, with `+` as a space", ofQuery, 0.01, fromQuery, AQuery | Escapes},
	} {
		sp.add(f)
	}
	sp.addURL(query)
	sp.addBody(content)
}

func (sp *space) addURL(query *model.Expr) {
	const ofTarget = fromPath | fromQuery
	add := func(x *model.Expr, label string, weight float64, takes sources, traits Trait) {
		if takes&fromQuery != 0 {
			traits |= AQuery
		}
		sp.add(form{x, label, ofURL, weight, takes, traits})
	}
	u, path, target := rawurl.Split(sp.URL), call("path"), sp.unsigned(call("target"))
	if sp.carrier.In == model.InPath { // only what follows the signature can be signed
		for range strings.Count(u.Path[:strings.Index(rawurl.Unescape(u.Path), sp.text)], "/") + 1 {
			path, target = model.Op("after", "/", path), model.Op("after", "/", target)
		}
		for _, start := range []string{"", "/"} {
			add(concat(model.Text(start), target), "what follows the signature in the URL", 0.3, ofTarget, 0)
			add(concat(model.Text(start), path), "the rest of the path", 0.2, fromPath, 0)
		}
		return
	}
	if u.Host != "" {
		url, base := sp.unsigned(call("url")), concat(call("url-scheme"), model.Text("://"), call("host"), path)
		for _, f := range []form{{expr: url, label: "the whole URL", weight: 0.13, takes: fromHost | ofTarget}, {expr: base, label: "the URL without its query", weight: 0.06, takes: fromHost | fromPath}} {
			encoded := call("uri-encode", f.expr)
			add(f.expr, f.label, f.weight, f.takes, 0)
			add(call("lower", f.expr), f.label+" in lower case", f.weight/30, f.takes, OtherValues)
			add(encoded, f.label+", percent-encoded", f.weight/12, f.takes, 0)
			add(call("lower", encoded), f.label+", percent-encoded and in lower case", f.weight/20, f.takes, 0)
		}
		add(call("host"), "the host", 0.06, fromHost, 0)
		add(model.Op("before", ":", call("host")), "the host without its port", 0.02, fromHost, 0)
		add(concat(call("host"), target), "the URL without its scheme", 0.015, fromHost|ofTarget, 0)
		add(concat(call("host"), path), "the host with the path", 0.015, fromHost|fromPath, 0)
	}
	add(concat(path, model.Text("?"), query), "the path, a `?` and the query", 0.004, ofTarget, NoQuery)
	add(call("percent-decode", target), "the decoded path with its query", 0.015, ofTarget, Escapes)
	add(call("uri-encode", path), "the percent-encoded path", 0.005, fromPath, 0)
	add(concat(path, model.Text("/")), "the path with a last `/`", 0.003, fromPath, 0)
	segments := strings.Split(u.Path, "/")
	for _, f := range []form{{expr: target, label: "the path with its query", weight: 0.28, takes: ofTarget}, {expr: path, label: "the path", weight: 0.2, takes: fromPath}} {
		add(f.expr, f.label, f.weight, f.takes, 0)
		for i := 1; i < len(segments); i++ {
			const deepest = 4
			if prefix := strings.Join(segments[:i], "/"); (i <= deepest || i == len(segments)-1) && !sp.holdsSecret(prefix) {
				add(model.Op("without-prefix", prefix+"/", f.expr), f.label+" without `"+prefix+"/`", f.weight/25, f.takes, 0)
				if i > 1 {
					add(model.Op("without-prefix", prefix, f.expr), f.label+" without `"+prefix+"`", f.weight/6/float64(i), f.takes, 0)
				}
			}
		}
		// A gateway may take off what the service behind it still signs.
		for i, prefix := range []string{"/api", "/v1", "/api/v1", "/v2", "/api/v2"} {
			add(concat(model.Text(prefix), f.expr), f.label+" after `"+prefix+"`", f.weight/40/float64(1+4*i), f.takes, 0)
		}
	}
}

func (sp *space) addBody(content *model.Expr) {
	add := func(x *model.Expr, label string, weight float64, traits Trait) {
		sp.add(form{x, label, ofBody, weight, fromBody, ABody | traits})
	}
	for _, h := range codec.Hashes {
		weight := map[string]float64{"sha256": 0.07, "md5": 0.05, "sha1": 0.005, "sha512": 0.005}[h.Name]
		if h.Name == sp.macs[0].hash.Name {
			weight += 0.04
		}
		price := op.HashPrice(h.Name, len(sp.Body))
		if weight == 0 || price > sp.budget.Left()/10 || !sp.budget.Afford(price) {
			continue
		}
		sum := model.Op("hash", h.Name, content)
		for i, name := range []string{"hex", "base64", "hex-upper"} {
			e, _ := codec.FindEncoding(name)
			add(model.Op("encode", name, sum), "the body's "+h.Label+" in "+e.Label, weight*[]float64{0.6, 0.3, 0.05}[i], 0)
		}
		add(sum, "the body's raw "+h.Label, weight*0.05, 0)
	}
	add(call("length", body), "the body's length", 0.005, 0)
	if len(sp.Body) > 0 && len(sp.Body) <= mostParsed {
		add(model.Op("encode", "base64", content), "the body in Base64", 0.04, 0)
		add(model.Op("encode", "base64url", content), "the body in URL-safe Base64", 0.004, OtherValues)
		add(call("uri-encode", content), "the percent-encoded body", 0.004, 0)
		if sp.bodyPlace == model.InBody {
			add(call("form-decode", content), "the decoded body", 0.01, Escapes)
		}
	}
	if len(sp.Body) == 0 {
		add(call("if", body, body, model.Text("{}")), "the body, or else `{}`", 0.02, 0)
	}
}

// addValues adds each header, item, parameter and field by itself.
func (sp *space) addValues() {
	bit, classOf := fromValue, map[kind]class{aTime: ofTime, aNonce: ofNonce, aKeyID: ofKeyID}
	bits := map[string]sources{} // a value's copies count as one
	for _, v := range sp.values {
		if sp.repeats(v) || v.kind == aSecret || v.kind == aWord || strings.Contains(v.text, sp.text) || sp.isOfSignature(v) {
			continue
		}
		copies := v.text
		if v.kind == aNonce { // which may be the time over again
			copies += " nonce"
		}
		if bits[copies] == 0 {
			bits[copies], bit = bit, max(bit<<1, fromValue)
		}
		f := form{model.Value(v.id), sp.labelOf(v), ofValue, v.likelihood, bits[copies], OtherValues}
		if c, known := classOf[v.kind]; known {
			f.class = c
		}
		if v.kind == aKeyID && v.likelihood == 1 { // some rules have it at both ends
			sp.add(form{f.expr, f.label, ofText, 0.1, 0, 0})
		}
		switch inBody := v.carrier != nil && v.carrier.In == sp.bodyPlace; {
		case v.macs != nil && namesSignature(v) >= 1: // another signature
			f.weight /= 50
		case v.carrier != nil && v.carrier.standard && mentions(strings.ToLower(v.name), "content-type"):
			f.class, f.weight = ofType, 0.7
		case v.kind == anyValue && (sp.isKin(v) || v.carrier == sp.carrier || v.carrier != nil && v.carrier.In == model.InHeader && endsIn(v.name, "token")):
			f.weight = max(f.weight, 0.6)
		case v.carrier != nil && v.carrier.In == sp.carrier.In && v.carrier.In != model.InHeader:
			f.weight = max(f.weight, 0.15)
		case inBody && sp.bodyPlace == model.InJSON: // a message is likelier to take the whole body
			f.weight /= 8
		case !inBody && (v.kind == aTime || v.kind == aNonce) && v.likelihood == 1 && v.carrier != nil && v.carrier.In == model.InHeader:
			sp.wanted |= f.takes
		}
		if sp.add(f); v.kind == aTime && f.weight >= 0.4 {
			for _, format := range []string{timefmt.Unix, timefmt.UnixMs, timefmt.RFC3339, "yyyyMMdd"} {
				if format != string(v.clock.Format) {
					sp.add(form{model.Op("format-time", format, f.expr), f.label + " as " + timefmt.Label(format), ofTime, f.weight / 100, f.takes, 0})
				}
			}
		}
	}
	for _, name := range []string{"Content-Type", "Content-MD5"} {
		if !sp.Headers.Has(name) {
			sp.add(form{model.Op("header", name), "the `" + name + "` header", ofType, 0.1, 0, ABody})
		}
	}
	rest := call("path")
	for i, segment := range strings.Split(rawurl.Split(sp.URL).Path, "/") {
		const deepest, fewestDigits = 8, 3
		if i <= deepest && digitCount(segment) >= fewestDigits && !strings.Contains(rawurl.Unescape(segment), sp.text) { // an id
			sp.add(form{model.Op("before", "/", concat(rest, model.Text("/"))), "segment " + strconv.Itoa(i) + " of the path", ofValue, 0.1, fromPath, OtherValues})
		}
		rest = model.Op("after", "/", rest)
	}
}

// isOfSignature reports whether a value is the whole text of the field that holds the signature.
func (sp *space) isOfSignature(v *value) bool {
	return v.carrier != nil && v.carrier.isWhole() && slices.ContainsFunc(sp.places(), func(own *value) bool {
		return own.carrier.In == v.carrier.In && own.carrier.Name == v.carrier.Name
	})
}

// repeats reports whether a value is only a part over again, which a recipe computes and does not take on trust.
func (sp *space) repeats(v *value) bool {
	const shortest = 8
	for _, p := range sp.parts {
		if (p.class == ofBody || p.class == ofURL) && string(p.bytes) == v.text && len(v.text) >= shortest && v.carrier != nil && !v.carrier.standard &&
			(v.carrier.In == model.InHeader || v.carrier.In == model.InQuery && p.class == ofBody) {
			sp.derived[v], sp.sameAs = p.forms[0].expr, sp.sameAs || v == sp.value
			p.forms[0].weight += 0.5
			return true
		}
	}
	return false
}

func (s *sample) labelOf(v *value) string {
	switch {
	case v.kind == aTime:
		return "the time from " + v.where()
	case v.text == s.inputs[model.KeyIDValue]:
		return "the key's id"
	}
	return v.where()
}

// marks can stand between two parts that have no separator otherwise.
var marks = []string{"\n", ":", ".", " ", "&", "?", "|", "/", ",", ";"}

// addText adds the words that the request suggests, and the marks.
func (sp *space) addText() {
	add := func(text string, weight float64) { sp.add(fixed(text, weight)) }
	for _, v := range sp.values {
		if v.kind == aWord && sp.listedIn(v.text) == nil {
			add(v.text, 0.2)
		}
	}
	for _, text := range []string{sp.carrier.Value, sp.carrier.inside} {
		for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(` ,;:|=&"`, r) }) {
			if isWord(word) {
				add(word, 0.3)
			} else if !strings.Contains(word, "{") && strings.HasPrefix(text, word+" ") {
				add(word, 0.1)
			}
		}
	}
	for _, word := range []string{"v0", "v1", "v2", "1"} {
		add(word, 0.02)
	}
	add("", 0.1)
	for i, mark := range marks {
		add(mark, 0.15/float64(i+1))
	}
}

func fixed(text string, weight float64) form {
	return form{expr: model.Text(text), label: Shown(text), class: ofText, weight: weight}
}
