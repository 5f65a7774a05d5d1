package infer

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/codec"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/internal/wire/timefmt"
	"github.com/signwright/signwright/signing/internal/evidence"
)

// value is one piece of text in a request, or an input of the asker's.
type value struct {
	id         string // stands for it in templates and expressions, until a recipe gives it a role
	name, text string
	carrier    *carrier // nil for an input
	kind       kind
	// likelihood is its share among the values of its kind that may be signed.
	likelihood float64
	clock      model.Clock // of a time
	// macs are the readings of a value that looks like a MAC, with those of its repeats in a list.
	macs []mac
}

// kind is what a value seems to be.
type kind uint8

const (
	anyValue kind = iota
	aTime
	aNonce
	aKeyID
	aWord   // fixed text, such as a version or an algorithm's name
	aSecret // one of the asker's secrets, which is never fixed text
)

// mac is text read as the output of a hash.
type mac struct {
	bytes []byte
	hash  codec.Hash
	// spellings are those that give the text, the commonest first.
	spellings []spelling
}

// spelling writes a MAC with one encoding after another.
type spelling struct {
	encodings []string
	unpadded  bool
}

func (s spelling) of(x *model.Expr) *model.Expr {
	for _, name := range s.encodings {
		x = model.Op("encode", name, x)
	}
	if s.unpadded {
		x = model.Op("translate", "", x, model.Text("="), model.Text(""))
	}
	return x
}

// readMAC tells a MAC's encoding by its letters, and its hash by its length.
func readMAC(text string) (m mac, ok bool) {
	const shortest, longest = 22, 176 // MD5 in Base64, and Base64 of SHA-512 in hex
	if len(text) < shortest || len(text) > longest {
		return m, false
	}
	add := func(raw []byte, s spelling) {
		at := slices.IndexFunc(codec.Hashes, func(h codec.Hash) bool { return h.Size == len(raw) })
		if at >= 0 && (m.bytes == nil || string(m.bytes) == string(raw)) {
			m.bytes, m.hash, m.spellings = raw, codec.Hashes[at], append(m.spellings, s)
		}
	}
	// Hex is also Base64, and Base64 of hex has the length of a longer hash, so the narrowest reading comes first.
	hexes := []string{"hex", "hex-upper"}
	base64s := []string{"base64", "base64url", "base64url-padded", "url-token"}
	for _, name := range hexes {
		add(decoded(name, text), spelling{encodings: []string{name}})
	}
	for _, name := range base64s {
		for _, inner := range hexes {
			add(decoded(inner, string(decoded(name, text))), spelling{encodings: []string{inner, name}})
		}
	}
	for _, name := range base64s {
		add(decoded(name, text), spelling{encodings: []string{name}})
	}
	if padding := -len(text) & 3; padding > 0 {
		add(decoded("base64", text+strings.Repeat("=", padding)), spelling{encodings: []string{"base64"}, unpadded: true})
	}
	return m, m.bytes != nil
}

// FormOf returns the hash and the encoding of a MAC that is written in one encoding.
func FormOf(text string) (hash, encoding string, ok bool) {
	if m, ok := readMAC(text); ok && len(m.spellings[0].encodings) == 1 && !m.spellings[0].unpadded {
		return m.hash.Name, m.spellings[0].encodings[0], true
	}
	return "", "", false
}

// decoded returns the bytes of text that is spelt exactly as an encoding writes it, or nil.
func decoded(encoding, text string) []byte {
	e, _ := codec.FindEncoding(encoding)
	if raw, err := e.Decode(text); err == nil && e.Encode(raw) == text {
		return raw
	}
	return nil
}

var timeFormats = []string{
	timefmt.Unix, timefmt.UnixMs, timefmt.UnixMicros, timefmt.RFC3339, timefmt.HTTPDate, timefmt.ISOBasic, timefmt.Compact,
	"yyyy-MM-dd'T'HH:mm:ss.SSS'Z'", "yyyy-MM-dd'T'HH:mm:ss.SSSSSS'Z'", "yyyy-MM-dd'T'HH:mm:ss", "yyyy-MM-dd'T'HH:mm:ss.SSS", "yyyy-MM-dd HH:mm:ss",
	"yyyy-MM-dd'T'HH:mm:ss+00:00", "yyyy-MM-dd'T'HH:mm:ss+0000", "EEE, dd MMM yyyy HH:mm:ss +0000", "yyyyMMddHHmmssSSS",
	"yyyyMMdd'T'HH:mm:ss+0000",
}

// readTime returns the clock of text that is a time of our age.
func readTime(text string) (clock model.Clock, ok bool) {
	const shortest, longest = len("1700000000"), 40
	if len(text) < shortest || len(text) > longest || digitCount(text) < shortest {
		return clock, false
	}
	t, _, readable := timefmt.Parse(text)
	for _, format := range timeFormats {
		own, ok := t, readable
		if !ok {
			own, ok = timefmt.Read(format, text)
		}
		if ok && own.Year() > 2000 && own.Year() < 2100 && timefmt.Write(format, own) == text {
			return model.Clock{Format: model.TimeFormat(format)}, true
		}
	}
	// It has a zone or a fraction that no format writes. The nearest one still reads it.
	for _, format := range []string{timefmt.RFC3339, timefmt.HTTPDate} {
		if _, ok := timefmt.Read(format, text); ok && strings.Contains(text, ":") {
			return model.Clock{Format: model.TimeFormat(format)}, true
		}
	}
	return model.Clock{Format: timefmt.Unix, Also: model.AnyTime}, readable && strings.IndexByte(text, '.') == shortest
}

func digitCount(text string) (n int) {
	for _, c := range []byte(text) {
		if c >= '0' && c <= '9' {
			n++
		}
	}
	return n
}

// isWord reports whether text is of the kind that every request repeats: a word, a version or an algorithm.
func isWord(text string) bool {
	const longest = 32
	lower := strings.ToLower(text)
	switch {
	case text == "" || len(text) > longest || !consistsOf(text, "-_./"):
		return false
	case mentions(lower, "hmac sha md5") && digitCount(text) <= 4:
		return true
	}
	return len(text) <= 4 && lower[0] == 'v' && strings.Trim(text[1:], "0123456789.") == ""
}

// consistsOf is rawurl.MadeOf for text that may be empty.
func consistsOf(text, marks string) bool { return text == "" || rawurl.MadeOf(text, marks) }

// mentions reports whether text in lower case holds one of some fragments.
func mentions(text, fragments string) bool {
	return slices.ContainsFunc(strings.Fields(fragments), func(f string) bool { return strings.Contains(text, f) })
}

func endsIn(name, words string) bool {
	all := evidence.Words(name)
	return all != nil && slices.Contains(strings.Fields(words), all[len(all)-1])
}

// classify tells a value's kind by its name and its look.
func (v *value) classify(s *sample) {
	inputs := s.inputs
	name, isID := strings.ToLower(v.name), endsIn(v.name, "id uid") || strings.HasSuffix(strings.ToLower(v.name), "id")
	clock, isTime := readTime(v.text)
	// Most names in a query or a body are the caller's own, and say nothing of the signature.
	vendors := v.carrier.In == model.InHeader || !v.carrier.isWhole()
	v.likelihood = 1
	switch {
	case s.holdsSecret(v.text):
		v.kind = aSecret
	case v.text == inputs[model.KeyIDValue]:
		v.kind = aKeyID
	case isTime && !isID:
		v.kind, v.clock = aTime, clock
		if !vendors && !mentions(name, "timestamp nonce tonce expir") && !slices.Contains(strings.Fields("t ts time date exp e st"), name) {
			v.likelihood = 0.1
		} else if v.carrier.standard {
			v.likelihood = 0.4
		}
	case v.carrier.standard:
		v.likelihood = standardHeaders[name]
	case mentions(name, "nonce salt rand"):
		v.kind = aNonce
	case vendors && isID && mentions(name, "webhook message msg delivery event request notification transmission"):
		v.kind, v.likelihood = aNonce, 0.4
	case endsIn(v.name, "key apikey appkey accesskey credential") || isID && mentions(name, "key app client access") || vendors && name == "id":
		if v.kind = aKeyID; inputs[model.KeyIDValue] != "" || !vendors {
			v.likelihood = 0.3
		}
	case !v.carrier.isWhole() && (isWord(v.text) || s.listedIn(v.text) != nil || endsIn(v.name, "algorithm alg algo version ver v") && len(v.text) < 16 && consistsOf(v.text, "-_.")):
		v.kind = aWord
	case vendors:
		v.likelihood = 0.25
	default:
		v.likelihood = 0.04
	}
}

// shortestSecret is the length below which a secret is in any text by chance.
const shortestSecret = 8

// namesSignature returns how likely it is that a MAC under this name is the signature.
func namesSignature(v *value) float64 {
	name := strings.ToLower(v.name + " " + v.carrier.Name)
	switch {
	case v.kind != anyValue && v.kind != aNonce, v.carrier.standard:
		return 1.0 / 2000
	case v.kind == aNonce, mentions(name, "passphrase trace session content"), endsIn(v.name, "id"):
		return 1.0 / 500
	case mentions(name, "sig mac auth"):
		return 1
	case mentions(name, "hash digest check sum secure verif token md5 sha"), len(v.name) <= 2:
		return 0.5
	}
	return 0.03
}

// standardHeaders are those that HTTP, clients and proxies write, with the likelihood that each is signed.
var standardHeaders = func() map[string]float64 {
	all := map[string]float64{"content-type": 0.3, "date": 0.4, "accept": 0.02, "content-length": 0.02, "user-agent": 0.01, "host": 0.02}
	for name := range strings.FieldsSeq(`accept-charset accept-encoding accept-language baggage cache-control cdn-loop connection content-encoding
		content-language cookie etag expect forwarded if-match if-modified-since if-none-match keep-alive origin pragma priority range referer
		sentry-trace te traceparent tracestate transfer-encoding upgrade via x-amzn-trace-id x-cloud-trace-context x-real-ip`) {
		all[name] = 0.002
	}
	return all
}()

func isStandard(header string) bool {
	header = strings.ToLower(header)
	return standardHeaders[header] > 0 || slices.ContainsFunc([]string{"x-forwarded-", "sec-", "cf-", "x-b3-", "x-envoy-", "cloudfront-"},
		func(prefix string) bool { return strings.HasPrefix(header, prefix) })
}
