package diagnose

import (
	"bytes"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/lang/program"
	"github.com/signwright/signwright/internal/wire/codec"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/internal/wire/rewrite"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// mistakes returns the edits that can be made in a graph. Their order decides
// between two that give the same bytes, and which go untried for lack of time.
func (g *graph) mistakes(options Options) []*edit {
	l := &edits{graph: g}
	l.canonicalMistakes()
	l.keyedHashes()
	l.lastLineFeeds()
	l.keyMistakes()
	l.lineEndings()
	l.listOrders()
	l.listReadings()
	l.bodyMistakes()
	l.caseMistakes()
	l.options()
	l.urlMistakes()
	l.proxies()
	l.componentLines()
	l.innerEncodings()
	l.algorithms()
	l.requestFields()
	l.timeMistakes()
	l.emptiedFields()
	l.joinedFields()
	l.listFilters()
	l.listWritings()
	l.terminators()
	charsets := rewrite.Charsets(options.Normalize)
	for _, n := range append(l.texts(), l.UsedValue(recipe.SecretValue)) {
		l.variants(n, charsets)
	}
	l.helperMistakes(charsets)
	stillSigned := map[*node][]bool{}
	for _, e := range l.list {
		if e.Replace || e.From != nil {
			if stillSigned[e.Node] == nil {
				stillSigned[e.Node] = g.Avoiding(g.root, e.Node)
			}
			e.stillSigned = stillSigned[e.Node]
		}
	}
	return l.list
}

// helperMistakes are those of a helper function, which are made at each of its calls.
func (l *edits) helperMistakes(charsets []rewrite.Variant) {
	var hashed, settings, digests, encodings []*node
	for _, n := range l.each("hash") {
		if !slices.Contains(hashed, n.Args[0]) {
			hashed = append(hashed, n.Args[0])
		}
		settings = append(settings, n.Setting)
		if digest := l.encoded(n); digest != n {
			digests, encodings = append(digests, digest), append(encodings, digest.Setting)
		}
	}
	// Repeat everywhere what is tried on the first hash.
	for _, e := range l.list {
		for _, places := range [][]*node{settings, digests, encodings} {
			if len(places) > 1 && e.Node == places[0] && e.From == nil && e.id != "newline.added" {
				subject := "each inner hash"
				if e.id == "algorithm.inner" {
					subject = "each inner value"
				}
				l.everywhere(places, e.id, e.Edit, append([]string{subject}, e.words[1:]...)...)
			}
		}
	}
	if l.seal == nil {
		return
	}
	l.everywhere(hashed, "newline.added", change{After: "\n"})
	hashed = append(slices.Clip(hashed), l.message)
	l.everywhere(hashed, "newline.added", change{After: "\n"})
	if secret := l.UsedValue(recipe.SecretValue); secret != nil && len(l.each("decode")) == 0 {
		hashed = append(slices.Clip(hashed), secret)
	}
	for _, v := range charsets {
		l.everywhere(hashed, v.ID, change{Apply: v.Apply}).ownWords = &Mistake{v.ID, v.Explanation + " That happened to all the text that is hashed.", v.Fix}
	}
}

func (l *edits) variants(n *node, variants []rewrite.Variant) {
	for _, v := range variants {
		m := &Mistake{v.ID, v.Explanation, v.Fix}
		if n != nil && strings.HasPrefix(v.ID, "charset.") {
			m.Explanation += " That happened to " + l.name(n) + "."
		}
		l.at(n, v.ID, change{Apply: v.Apply}).ownWords = m
	}
}

// texts returns the body, whatever else is hashed, and the message.
func (l *edits) texts() []*node {
	texts := []*node{l.Body}
	for _, n := range l.each("hash") {
		if !slices.Contains(texts, n.Args[0]) {
			texts = append(texts, n.Args[0])
		}
	}
	if message := l.message; message.Kind != program.Step || message.Args[0] != l.Body {
		texts = append(texts, message)
	}
	return texts
}

func (l *edits) lastLineFeeds() {
	for _, n := range l.texts() {
		l.at(n, "newline.added", change{After: "\n"}, l.name(n))
		l.at(n, "newline.lost", change{Cut: "\n"}, l.name(n))
	}
}

func (l *edits) lineEndings() {
	const bom = "\uFEFF"
	for _, n := range l.each("join", "lines") {
		if n.Param == "\n" {
			l.at(n.Setting, "newline.crlf", l.to(n.Setting, "\r\n"), l.name(l.message))
			l.at(n.Setting, "newline.escaped", l.to(n.Setting, `\n`), l.name(l.message))
		}
	}
	for _, n := range l.texts() {
		name := l.name(n)
		l.at(n, "newline.crlf-added", change{After: "\r\n"}, name)
		l.at(n, "newline.lost", change{Cut: "\r\n"}, name)
		l.at(n, "newline.crlf", change{Apply: func(b []byte) []byte {
			if bytes.IndexByte(b, '\n') < 0 {
				return nil
			}
			return bytes.ReplaceAll(bytes.ReplaceAll(b, []byte("\r\n"), []byte("\n")), []byte("\n"), []byte("\r\n"))
		}}, name)
		l.at(n, "newline.lf", replaced("\r\n", "\n"), name)
		l.at(n, "newline.escaped", replaced("\n", `\n`), name)
		l.at(n, "newline.unescaped", replaced(`\n`, "\n"), name)
		l.at(n, "newline.bom-added", change{Before: bom}, name)
		l.at(n, "newline.bom-lost", change{Apply: func(b []byte) []byte { return bytes.TrimPrefix(b, []byte(bom)) }}, name)
		l.at(n, "newline.trimmed", change{Apply: bytes.TrimSpace}, name)
		l.at(n, "newline.echo-flag", change{Before: "-n ", After: "\n"}, name)
	}
	l.at(l.Body, "newline.removed", rewritten(strings.NewReplacer("\r", "", "\n", "").Replace))
}

func (l *edits) bodyMistakes() {
	l.at(l.Body, "body.left-out", l.to(l.Body, ""))
	for _, text := range []string{"{}", "null", "undefined", "[object Object]", "[]", `""`, "None", "Array"} {
		l.at(l.Body, "body.placeholder", l.to(l.Body, text), "`"+text+"`")
	}
	for _, n := range l.each("if") {
		if len(n.Args) == 2 && n.Args[1].DependsOn(l.Body) {
			l.at(n, "body.hash-added", change{From: n.Args[1]}, l.name(n.Args[1]))
		}
	}
	inner := l.each("hash")
	for _, n := range l.slots() {
		if slices.ContainsFunc(inner, func(h *node) bool { return n.DependsOn(h) && h.DependsOn(l.Body) }) {
			l.at(n, "body.hash-left-out", change{Replace: true}, l.name(n))
			l.at(n, "body.hash-empty", l.to(n, ""), l.name(n))
		}
	}
	for _, n := range l.each("hash") {
		id := "field.not-hashed"
		if n.DependsOn(l.Body) {
			id = "body.not-hashed"
		} else if n.DependsOn(l.URL) {
			id = "url.not-hashed"
		}
		l.at(l.encoded(n), id, skipped(n), l.name(n.Args[0]))
	}
	l.at(l.Body, "body.form-payload", change{Apply: func(b []byte) []byte {
		if payload, ok := bytes.CutPrefix(b, []byte("payload=")); ok {
			return []byte(rawurl.UnescapeForm(string(payload)))
		}
		return nil
	}})
	l.variants(l.Body, rewrite.Bodies())
	joins := l.where(func(n *node) bool { return n.Joins() && l.message.DependsOn(n) })
	if len(joins) > 0 && l.seal != nil && len(l.Request.Body) > 0 && !l.root.DependsOn(l.Body) {
		n, body := joins[len(joins)-1], l.rightValue(l.Body)
		l.at(n, "body.added", change{Args: func(args []signing.Parts) {
			last := len(args) - 2
			args[last] = slices.Concat(args[last], args[last+1], body)
		}})
	}
}

// encoded returns the node that encodes a hash, or the hash if it is used raw.
func (l *edits) encoded(hash *node) *node {
	for _, n := range l.each("encode") {
		if inside(n.Args[0]) == hash {
			return n
		}
	}
	return hash
}

func (l *edits) caseMistakes() {
	for _, n := range l.each("lower") {
		l.at(n, "case.not-lowered", skipped(n))
	}
	for _, n := range l.each("upper") {
		l.at(n, "case.not-raised", skipped(n), l.name(n))
	}
	for _, n := range l.each("method") {
		l.at(n, "case.method", change{Apply: bytes.ToLower})
		l.at(n, "case.method", rewritten(func(s string) string { return s[:min(1, len(s))] + strings.ToLower(s[min(1, len(s)):]) }))
	}
	if l.seal != nil {
		l.at(l.message, "case.changed", change{Apply: bytes.ToLower}, "lower")
		l.at(l.message, "case.changed", change{Apply: bytes.ToUpper}, "upper")
	}
}

// options tries the choices that the user did not make.
func (l *edits) options() {
	for _, input := range l.scheme.Inputs {
		n, id := l.UsedValue(input.ID), "field.option"
		if n == nil || input.AnyChoice {
			continue
		}
		if slices.ContainsFunc(l.each("if"), func(choice *node) bool { return choice.Args[0].DependsOn(n) && choice.DependsOn(l.URL) }) {
			id = "url.option"
		}
		for _, choice := range input.Choices {
			l.at(n, id, l.to(n, choice.Value), "“"+input.Label+"”", "“"+choice.Label+"”")
		}
	}
}

func (l *edits) innerEncodings() {
	for _, hash := range l.each("hash") {
		n, name := l.encoded(hash), "the hash of "+l.name(hash.Args[0])
		for _, e := range codec.Encodings {
			switch {
			case n == hash:
				l.at(n, "encoding.inner", change{Apply: func(b []byte) []byte { return []byte(e.Encode(b)) }}, name, e.Label, "raw bytes")
			case e.Name == "hex-upper" && l.setting(n) == "hex":
				l.at(n.Setting, "case.hash", l.to(n.Setting, e.Name), name)
			case e.Name != "url-token":
				wanted, _ := codec.FindEncoding(l.setting(n))
				l.at(n.Setting, "encoding.inner", l.to(n.Setting, e.Name), name, strings.Replace(e.Label, "text", "raw bytes", 1), wanted.Label)
			}
		}
		if n == hash {
			continue
		}
		l.at(n, "newline.added", change{After: "\n"}, name)
		l.at(n, "encoding.inner-zeros", change{Apply: func(b []byte) []byte { return bytes.TrimLeft(b, "0") }}, name)
		l.at(n, "encoding.inner-zeros", change{From: hash, Apply: rewritten(eachByte(16, "")).Apply}, name)
		for _, s := range surroundings {
			if s.id == "encoding.tool-output" && (!strings.Contains(s.before, "SHA2") || l.setting(hash) == "sha256") {
				l.at(n, "encoding.inner-tool-output", change{Before: s.before, After: s.after}, name)
			}
		}
	}
}

func (l *edits) algorithms() {
	for _, n := range slices.Backward(l.where(func(n *node) bool { return n.Op.Param == op.Hash })) {
		wanted, _ := codec.FindHash(l.setting(n))
		for _, h := range op.MistakenHashes {
			switch other := l.to(n.Setting, h.Name); {
			case n.Op.Name == "hmac":
				l.at(n.Setting, "algorithm.hmac", other, h.Label, wanted.Label)
			case n == l.seal:
				l.at(n.Setting, "algorithm.hash", other, h.Label, wanted.Label)
			default:
				l.at(n.Setting, "algorithm.inner", other, l.name(n.Args[0]), h.Label, wanted.Label)
			}
		}
	}
	if l.seal == nil || l.isKeyedHash() {
		return
	}
	hash := op.Find("hash") // of its last argument
	wanted, _ := codec.FindHash(l.setting(l.seal))
	l.at(l.seal, "algorithm.plain-hash", change{As: hash, Args: func(args []signing.Parts) { args[0] = nil }}, wanted.Label).losesSecret = true
	for i, order := range []string{"the key and then the message", "the message and then the key"} {
		l.at(l.seal, "algorithm.keyed-hash", change{As: hash, Args: func(args []signing.Parts) {
			args[0], args[1] = nil, slices.Concat(args[i], args[1-i])
		}}, wanted.Label, order)
	}
}

// agreeOnHash words two edits as one plain hash, where one drops the HMAC and the other changes its hash.
func (o *outline) agreeOnHash(first, second *edit) {
	if second != nil && second.As != nil && second.Node == o.seal && first.id == "algorithm.hmac" && first.Node == o.seal.Setting {
		first.id, second.words[0] = "algorithm.hash", first.words[0]
	}
}

// keyedHashes adds the mistakes in putting the key into a plain hash.
func (l *edits) keyedHashes() {
	if !l.isKeyedHash() {
		return
	}
	joined := l.seal.Args[0]
	place := func(step string) int {
		return slices.IndexFunc(joined.Args, func(n *node) bool { return n.Step == step })
	}
	key, message, sides := place(recipe.KeyStep), place(recipe.MessageStep), []string{"before", "after"}
	if key < message {
		slices.Reverse(sides)
	}
	l.at(l.seal, "algorithm.hmac-for-hash", change{From: l.hmacInstead})
	l.at(joined, "key.wrong-side", swapped(key, message), sides...)
	l.at(joined.Args[key], "key.left-out", change{Replace: true}).losesSecret = true
	for _, separator := range []string{"", "&", ":", "\n", " "} {
		l.at(joined.Setting, "key.separator", l.to(joined.Setting, separator), separatorName(separator), separatorName(joined.Param))
	}
}
