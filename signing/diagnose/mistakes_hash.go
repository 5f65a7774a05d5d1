package diagnose

import (
	"bytes"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/wire/codec"
	"github.com/signwright/signwright/internal/wire/rewrite"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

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

// encoded returns the node that encodes a hash, or the hash if it is used raw.
func (l *edits) encoded(hash *node) *node {
	for _, n := range l.each("encode") {
		if inside(n.Args[0]) == hash {
			return n
		}
	}
	return hash
}
