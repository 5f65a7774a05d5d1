package diagnose

import (
	"bytes"
	"crypto/sha256"
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/lang/op"
	"github.com/signwright/signwright/internal/lang/program"
	"github.com/signwright/signwright/internal/wire/codec"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// canonicalMistakes are those of schemes that derive a key or rewrite the request
// in a canonical form. They come first, as they say more than others that give the same bytes.
func (l *edits) canonicalMistakes() {
	l.derivedKeys()
	l.joinedKeys()
	l.canonicalURL()
	l.percentEncodings()
	l.payloadHashes()
	l.localDates()
	l.headerBlocks()
	l.hostHeaders()
}

// headerBlocks loses the line feed after the last of a list of headers.
func (l *edits) headerBlocks() {
	for _, join := range l.each("join", "lines") {
		for _, part := range join.Args {
			if n := inside(part); n.Op.Name != "join-pairs" || l.kindOf(n) != headers {
				continue
			} else if join.Param == "\n" {
				l.at(n, "newline.blank-line-lost", change{Cut: "\n"})
			} else {
				l.at(n, "newline.lost", change{Cut: "\n"}, l.name(part))
			}
		}
	}
}

// keyChain returns the HMACs that make the key, in order.
func (l *edits) keyChain() []*node {
	return slices.DeleteFunc(l.each("hmac"), func(n *node) bool { return l.key == nil || !l.key.DependsOn(n) })
}

func (l *edits) derivedKeys() {
	chain, secret := l.keyChain(), l.UsedValue(recipe.SecretValue)
	if len(chain) == 0 || secret == nil {
		return
	}
	asHex := change{Apply: toHex}
	l.everywhere(chain, "key.derived-as-hex", asHex, "each derived key")
	l.everywhere(chain[:len(chain)-1], "key.derived-as-hex", asHex, "each derived key but the last")
	for _, n := range chain {
		if text := l.encoded(n); text == n {
			l.at(n, "key.derived-as-hex", asHex, "the key derived from "+l.name(n.Args[1]))
		} else {
			wanted, _ := codec.FindEncoding(l.setting(text))
			for _, other := range [][2]string{{"text", "raw bytes"}, {"hex", "hex text"}, {"base64", "Base64 text"}} {
				l.at(text.Setting, "key.derived-encoding", l.to(text.Setting, other[0]), other[1], wanted.Label)
			}
		}
		if len(chain) > 1 && n.Args[0].DependsOn(secret) {
			l.at(n, "key.derivation-skipped", skipped(n), l.name(n.Args[1]))
		}
	}
	l.at(l.key, "key.not-derived", change{From: secret})
	l.everywhere(chain, "key.derivation-swapped", swapped(0, 1))
	if len(chain) == 1 {
		l.at(chain[0], "key.derivation-swapped", swapped(0, 1), l.name(chain[0].Args[0]), l.name(chain[0].Args[1]))
		l.at(l.key, "key.hashed", change{From: secret, Apply: func(b []byte) []byte { return new(sha256.Sum256(b))[:] }}, l.name(secret))
	}
}

// joinedKeys loses the fixed text that is joined to a secret.
func (l *edits) joinedKeys() {
	for _, n := range l.each("join") {
		if l.key == nil || !l.key.DependsOn(n) || len(n.Args) != 2 {
			continue
		}
		if first := n.Args[0].Args[0]; first.Kind == program.Text {
			l.at(n, "key.opening-lost", change{From: n.Args[1]}, "`"+first.Param+"`")
		} else if last := n.Args[1].Args[0]; n.Param == "" && last.Kind == program.Text {
			l.at(n, "key.separator-lost", change{From: n.Args[0]}, "`"+last.Param+"`")
		} else if n.Param != "" {
			l.at(n, "key.separator-lost", change{Cut: n.Param}, "`"+n.Param+"`")
		}
	}
}

func (l *edits) canonicalURL() {
	for _, n := range l.each("sort") {
		if l.kindOf(n) == parameters {
			l.inList(n, "unsorted", skipped(n))
		}
	}
	for _, n := range l.each("join-pairs") {
		if n.Param == "&" && n.DependsOn(l.URL) {
			l.at(n, "url.equals-lost", rewritten(func(text string) string {
				return strings.TrimSuffix(strings.ReplaceAll(text, "=&", "&"), "=")
			}))
		}
	}
	for _, n := range l.each("normalize-path") {
		l.at(n, "url.not-normalized", skipped(n))
	}
	for _, n := range l.each("form-decode") {
		l.at(n, "url.encoded-too-often", skipped(n))
	}
	for _, n := range l.where(isBaseURL) {
		l.at(n, "url.query-in-base", skipped(n))
		untidy := urlEdit(func(u rawurl.URL) string { return u.WithQuery("").String() })
		untidy.From = n.Args[0]
		l.at(n, "url.not-normalized", untidy)
	}
	for _, n := range l.each("authority") {
		l.at(n, "url.host-as-typed", change{As: op.Find("host")})
	}
	for _, merged := range l.each("merge") {
		for _, n := range merged.Args {
			if len(merged.Args) > 1 && n.Op.Name == "params" && n.Args[0].Op.Name == "query" {
				l.at(n.Args[0], "url.params-left-out", l.to(n.Args[0], ""))
			}
		}
	}
}

func isBaseURL(n *node) bool { return n.Op.Name == "spell-url" && n.Args[1].Param == "base" }

// percentEncodings puts the encoders of common libraries in the place of RFC 3986's.
func (l *edits) percentEncodings() {
	var encoders, secrets []*node
	for _, n := range l.where(func(n *node) bool { return n.Op.Name == "uri-encode" || encodesPairs(n) }) {
		switch encoders = append(encoders, n); {
		case n.Op.Name == "uri-encode" && n.Param == "/":
			l.at(n, "url.encoded-too-seldom", skipped(n))
		case !n.List && l.rightValue(n).Secret():
			secrets = append(secrets, n)
			l.at(n, "encoding.percent-skipped", rewritten(rawurl.Unescape), l.name(n))
		default:
			l.at(n, "encoding.percent-skipped", rewritten(rawurl.Unescape), l.encodedName(n))
		}
	}
	l.everywhere(secrets, "encoding.percent-skipped", rewritten(rawurl.Unescape), "the secrets")
	if encoders == nil {
		return
	}
	for _, wrong := range []struct{ id, how, swaps string }{
		{"encoding.percent-plus", "", "%20 +"},
		{"encoding.percent-set", "`!'()*` left as they are, as by `encodeURIComponent`", "%21 ! %27 ' %28 ( %29 ) %2A *"},
		{"encoding.percent-set", "`/` left as it is, as by Python's `quote`", "%2F /"},
		{"encoding.percent-set", "`%7E` for `~`", "~ %7E"},
		{"encoding.percent-set", "`+` for a space and `%7E` for `~`, as by PHP's `urlencode`", "%20 + ~ %7E"},
		{"encoding.percent-set", "`+` for a space, `%7E` for `~` and `*` left as it is, as by `URLEncoder`", "%20 + ~ %7E %2A *"},
	} {
		e := rewritten(strings.NewReplacer(strings.Fields(wrong.swaps)...).Replace)
		for _, n := range encoders {
			l.at(n, wrong.id, e, l.encodedName(n), wrong.how)
		}
		l.everywhere(encoders, wrong.id, e, "all that is encoded", wrong.how)
	}
}

func (g *graph) encodedName(n *node) string {
	if n.List {
		return string(g.kindOf(n))
	}
	return g.name(n)
}

// payloadHashes takes the other way where a recipe chooses between the body's hash and a stand-in.
func (l *edits) payloadHashes() {
	hashes := slices.DeleteFunc(l.each("hash"), func(n *node) bool { return n.Args[0] != l.Body })
	for _, n := range l.each("if") {
		if len(n.Args) < 3 || !slices.ContainsFunc(hashes, n.Args[2].DependsOn) {
			continue
		}
		if standIn := n.Args[1]; standIn.Kind == program.Text {
			l.at(n, "body.stand-in", change{From: standIn}, "`"+standIn.Param+"`")
		}
		l.at(n, "body.hash-for-stand-in", change{From: n.Args[2]})
	}
}

// localDates moves a date that is cut from the time by a day: everywhere, or in the key alone.
func (l *edits) localDates() {
	const layout = "20060102"
	for _, n := range l.each("before") {
		date := l.rightValue(n).Bytes()
		day, err := time.Parse(layout, string(date))
		if err != nil || !n.DependsOn(l.UsedValue(recipe.TimeValue)) {
			continue
		}
		for i, which := range []string{"before", "after"} {
			other := l.to(n, day.AddDate(0, 0, 2*i-1).Format(layout))
			l.at(n, "time.local-date", other, which)
			for _, mac := range l.keyChain() {
				if bytes.Equal(l.rightValue(mac.Args[1]).Bytes(), date) {
					l.at(mac, "time.key-date", change{Args: func(args []signing.Parts) { args[1] = other.To }}, which)
				}
			}
		}
	}
}

// hostHeaders spells the host in those ways, where a list of headers is signed.
func (l *edits) hostHeaders() {
	host := []byte(l.Request.Headers.Get("host"))
	if len(host) == 0 {
		host = []byte(rawurl.Split(l.Request.URL).Host)
	}
	for _, joined := range l.each("join-pairs") {
		if n := l.source(joined); l.kindOf(n) == headers && l.mayHold(joined.Args[0], "host") {
			for _, s := range hostSpellings {
				l.at(n, "field.host", change{Apply: func(b []byte) []byte {
					if bytes.Equal(b, host) {
						return slices.Concat([]byte(s.before), b, []byte(s.after))
					}
					return b
				}}, s.detail)
			}
		}
	}
}
