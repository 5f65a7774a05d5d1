package diagnose

import (
	"bytes"
	"cmp"
	"strings"

	"github.com/signwright/signwright/internal/wire/codec"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing/recipe"
)

// shortestKey is the least that may remain of a secret. With less, a match
// would say little about the secret that was given.
const shortestKey = 6

// keyMistakes tries only forms of the values given: it never guesses at a secret.
func (l *edits) keyMistakes() {
	secret := l.UsedValue(recipe.SecretValue)
	if secret == nil {
		return
	}
	name, key := l.name(secret), cmp.Or(l.key, secret)
	// A key that is gone comes first, since other mistakes can come to the same.
	l.at(secret, "key.empty", l.to(secret, "")).losesSecret = true
	for _, text := range []string{"undefined", "null", "None"} {
		l.at(secret, "key.undefined", l.to(secret, text), "`"+text+"`").losesSecret = true
		l.at(key, "key.undefined", l.to(key, text), "`"+text+"`").losesSecret = true
	}
	decodes := l.decodings(secret, key)
	if decodes {
		l.at(key, "key.undefined", l.to(key, string(looseBase64("undefined", true))), "`undefined`").losesSecret = true
		l.at(key, "key.encoded", change{From: secret, Apply: toBase64}, name, "Base64")
	} else {
		l.at(secret, "key.decoded", keyBytes(func(b []byte) []byte { return looseBase64(string(b), true) }), name, "Base64")
		l.at(secret, "key.decoded", keyBytes(func(b []byte) []byte { return looseBase64(string(b), false) }), name, "Base64")
		l.at(secret, "key.decoded", keyBytes(fromHex), name, "hex")
		l.oddHex(secret, secret, "key.decoded", name)
		l.at(secret, "key.decoded-after-prefix", keyBytes(func(b []byte) []byte {
			if rest, ok := bytes.CutPrefix(b, []byte("whsec_")); ok {
				return looseBase64(string(rest), true)
			}
			return nil
		}), name)
	}
	l.at(secret, "key.encoded", change{Apply: toBase64}, name, "Base64")
	l.at(key, "key.encoded", change{Apply: toHex}, name, "hex")
	l.secretText(secret, name)
	if decodes {
		l.at(key, "newline.added", change{After: "\n"}, l.name(key))
		l.at(key, "newline.crlf-added", change{After: "\r\n"}, l.name(key))
		l.at(key, "newline.carriage-return", change{After: "\r"}, l.name(key))
	}
	for _, decode := range []func([]byte) []byte{
		func(b []byte) []byte { return asUTF8(b, "\uFFFD") }, func(b []byte) []byte { return asUTF8(b, "") },
		highBytes(func(byte) byte { return '?' }), highBytes(func(c byte) byte { return c & 0x7f }), fromLatin1,
	} {
		l.at(key, "key.through-text", keyBytes(func(b []byte) []byte {
			if validPrefix(string(b)) == len(b) {
				return nil // text that is written another way is a mistake of charset
			}
			return decode(b)
		}))
	}
	l.otherKeys(secret)
	if !l.isKeyedHash() {
		l.at(l.seal, "key.swapped", swapped(0, 1))
	}
}

// keyBytes is the change that rewrites a key, unless too little of it would remain.
func keyBytes(f func([]byte) []byte) change {
	return change{Apply: func(b []byte) []byte {
		if b = f(b); len(b) < shortestKey {
			return nil
		}
		return b
	}}
}

func keyText(f func(string) string) change { return keyBytes(rewritten(f).Apply) }

// decodings adds the mistakes in decoding the secret, and reports whether the scheme does decode it.
func (l *edits) decodings(secret, key *node) (decodes bool) {
	for _, n := range l.each("decode") {
		if !n.DependsOn(secret) || l.setting(n) == "text" {
			continue
		}
		decodes = true
		encoding, _ := codec.FindEncoding(l.setting(n))
		label := strings.TrimPrefix(encoding.Label, "lower-case ")
		l.at(n, "key.not-decoded", change{From: secret}, l.name(secret), label)
		l.at(n, "key.not-decoded", skipped(n), l.name(secret), label)
		loose := keyBytes(func(b []byte) []byte { return looseBase64(string(b), true) })
		l.at(key, "key.decoded-twice", loose, l.name(secret))
		if loose.From = secret; label == "hex" {
			l.at(n, "key.wrong-decoding", loose, l.name(secret), "Base64", label)
			l.oddHex(n, n.Args[0], "key.odd-hex", l.name(secret))
		} else {
			l.at(n, "key.wrong-decoding", change{From: n.Args[0], Apply: fromHex}, l.name(secret), "hex", label)
			l.at(n, "key.prefix-kept", loose, l.name(secret))
		}
	}
	return decodes
}

// secretText adds what files, shells and the clipboard do to a secret.
func (l *edits) secretText(n *node, name string) {
	l.at(n, "newline.added", change{After: "\n"}, name)
	l.at(n, "newline.lost", change{Cut: "\n"}, name)
	l.at(n, "newline.crlf-added", change{After: "\r\n"}, name)
	l.at(n, "newline.carriage-return", change{After: "\r"}, name)
	l.at(n, "newline.bom-added", change{Before: "\uFEFF"}, name)
	l.at(n, "newline.escaped", change{After: `\n`}, name)
	for _, e := range []change{{After: " "}, {Before: " "}, {Before: " ", After: " "}, {After: "\t"}, {After: "\u00a0"}, {After: "\u200b"}} {
		l.at(n, "key.space-added", e, name)
	}
	for _, quote := range []string{`"`, "'", "`"} {
		l.at(n, "key.quotes-added", change{Before: quote, After: quote}, name)
	}
	l.at(n, "key.bytes-literal", change{Before: "b'", After: "'"}, name)
	l.at(n, "key.space-given", change{Apply: func(b []byte) []byte { return bytes.Trim(b, " \t\r\n\u00a0\u200b\uFEFF") }}, name)
	l.at(n, "key.quotes-given", change{Apply: func(b []byte) []byte { return bytes.Trim(b, "\"'`“”‘’") }}, name)
	l.at(n, "key.prefix-cut", keyText(func(s string) string { return s[strings.IndexByte(s[:min(len(s), 8)], '_')+1:] }), name)
	l.at(n, "key.prefix-cut", keyText(func(s string) string { return s[strings.LastIndexByte(s[:min(len(s), 12)], '_')+1:] }), name)
	l.at(n, "key.prefix-cut", keyText(func(s string) string { return s[strings.IndexByte(s[:min(len(s), 16)], ':')+1:] }), name)
	l.at(n, "key.prefix-added", change{Before: "whsec_"}, name)
	l.at(n, "key.punctuation", change{After: ";"}, name)
	l.at(n, "key.punctuation", change{After: ","}, name)
	for _, mark := range []string{"#", "=", " "} {
		l.at(n, "key.cut-short", keyText(func(s string) string { return strings.Split(s, mark)[0] }), name, separatorName(mark))
	}
	l.at(n, "key.expanded", keyText(expand), name)
	l.at(n, "key.expanded", replaced("$$", "$"), name)
	l.at(n, "key.backslash", replaced(`\`, ""), name)
	l.at(n, "key.percent-encoded", rewritten(rawurl.Escape), name)
	l.at(n, "key.percent-decoded", rewritten(rawurl.UnescapeForm), name)
	l.at(n, "key.lower-case", keyText(strings.ToLower), name)
	l.at(n, "key.upper-case", keyText(strings.ToUpper), name)
}

// expand removes each $name, as a shell does when no such variable is set.
func expand(text string) string {
	pieces := strings.Split(text, "$")
	for i, piece := range pieces[1:] {
		end := 0
		for end < len(piece) && (rawurl.Alphanumeric(piece[end]) || piece[end] == '_') && (end == 0 || piece[0] > '9') {
			end++
		}
		if pieces[i+1] = piece[end:]; end == 0 {
			pieces[i+1] = "$" + piece
		}
	}
	return strings.Join(pieces, "")
}

// otherKeys puts one input in the place of another.
func (l *edits) otherKeys(secret *node) {
	for _, input := range l.scheme.Inputs {
		value := l.Values[input.ID]
		if value == "" || input.ID == recipe.SecretValue || input.ID != recipe.KeyIDValue && !input.Secret {
			continue
		}
		if input.ID == recipe.KeyIDValue && l.idFromSignature {
			continue // it may be anything, another secret too
		}
		other := l.to(secret, value)
		other.To[0].Secret = input.Secret
		for _, n := range []*node{secret, l.key} {
			l.at(n, "key.other-value", other, inSentence(input.Label), l.name(secret)).losesSecret = true
		}
	}
	if id := l.UsedValue(recipe.KeyIDValue); id != nil {
		l.at(id, "key.secret-as-id", change{Replace: true, To: l.rightValue(secret)}, l.name(secret), l.name(id))
	}
}
