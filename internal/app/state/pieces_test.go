package state

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/signing/catalog"
)

func piece(label string) int {
	return slices.IndexFunc(Pieces, func(p Piece) bool { return p.Label == label })
}

func TestAPieceGoesWhereTheCursorIs(t *testing.T) {
	const head, tail = "version 1\nsecret # 🎉\n", "\nsignature = hex(hmac(sha256, secret, message))\n"
	// A bar is the cursor, and two are a selection.
	for _, c := range []struct{ message, label, want string }{
		{`message = join(".", method)`, "Body", `message = join(".", method, body|)`},
		{`message = method, label "M"`, "Body", `message = method + body|, label "M"`},
		{`message = join(".", meth|od, url)`, "Body", `message = join(".", method, body|, url)`},
		{`message = join(".", |method)`, "Body", `message = join(".", body, |method)`},
		{`message = join(".", method, |)`, "Body", `message = join(".", method, body|)`},
		{`message = join(".", lower(method|))`, "Path", `message = join(".", lower(method), path|)`},
		{`message = hex(md5(body|)) + url`, "Path", `message = hex(md5(body)) + path| + url`},
		{`message = hex(md5(|))`, "Path", `message = hex(md5(path|))`},
		{`message = url`, "Header", `message = url + header("|Content-Type|")`},
		{`message = hex(sha256(body))`, "SHA-256", `message = hex(sha256(body))`},
		{`message = join(".", low|er(method), url)`, "Path", `message = join(".", lower(method), path|, url)`},
		{`message = |method| + url`, "Host", `message = host| + url`},
		{`message = |`, "Host", `message = host|`},
		{`message = method + bo|dy`, "MD5", `message = method + hex(md5(body))|`},
		{`message = hea|der("A") + body`, "Lower case", `message = lower(header("A"))| + body`},
		{`message = |url + body|`, "Base64", `message = base64(url + body)|`},
		{`message = method + body`, "SHA-256", `message = method + hex(sha256(body))|`},
	} {
		text := head + c.message + tail
		start, end := max(0, strings.Index(text, "|")), max(0, strings.LastIndex(text, "|"))
		end -= min(1, end-start)
		text = strings.ReplaceAll(text, "|", "")
		p := opened(Custom)
		p.Edit(RecipeText, text)
		from, to := p.Insert(piece(c.label), utf16Length(text[:start]), utf16Length(text[:end]))
		got := p.Form.Shown(RecipeText)
		for _, at := range slices.Compact([]int{byteOffset(got, to), byteOffset(got, from)}) {
			got = got[:at] + "|" + got[at:]
		}
		if strings.TrimPrefix(got, "|") != head+c.want+tail {
			t.Errorf("%s into %s: got\n%s", c.label, c.message, got)
		}
	}
}

func TestEveryPieceLeavesARecipeThatSigns(t *testing.T) {
	for _, start := range []string{blankText, "version 1\nsecret\nmessage = method + body\nsignature = hex(hmac(sha256, secret, message))\nexample\n  input secret \"00\"\n"} {
		for i, piece := range Pieces {
			p := opened(Custom)
			p.Edit(RecipeText, start)
			for range 2 {
				before := p.Form.Shown(RecipeText)
				if p.Insert(i, 0, 0); p.Form.Shown(RecipeText) == before && (piece.on == "" || p.Notices[RecipeText].Message == "") {
					t.Errorf("%s changed nothing: %v", piece.Label, p.Notices)
				}
				if o := p.Form.Compute(time.Now(), nil); o.Err != nil && (piece.on != "secret" || p.Form.RecipeErr != nil) { // a key may not decode
					t.Errorf("%s: %v in\n%s", piece.Label, o.Err, p.Form.Shown(RecipeText))
				}
			}
		}
	}
}

func TestAPieceFitsAnyPlaceInAnyText(t *testing.T) {
	r, _ := catalog.Find("onepagecrm")
	text := "# é\n" + RuleText(r)[strings.Index(RuleText(r), "url-hash ="):][:420] + " (\"\n=,)"
	for at := range utf16Length(text) + 2 {
		for _, i := range []int{piece("Nonce"), piece("MD5")} {
			typed := newRecipeText(text[:byteOffset(text, at+7)], at, at+at%3)
			if Pieces[i].on != "" {
				typed.wrap(Pieces[i])
			} else {
				typed.add(Pieces[i].value)
			}
			if typed.addLines(Pieces[i]); typed.end > len(typed.text) {
				t.Fatalf("at %d the cursor is past the end", at)
			}
		}
	}
}
