package state

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/internal/app/api"
	"github.com/signwright/signwright/internal/testkit/testenv"
	"github.com/signwright/signwright/internal/testkit/vectors"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
)

// exported makes both exports as the Worker does, and reads the vectors as the tests of the schemes do.
func exported(t *testing.T, f *Form) (markdown, file Shared, cases []vectors.Vector) {
	t.Helper()
	f, err := Receive(f.Transfer())
	if err == nil {
		markdown, err = f.Markdown()
	}
	if err == nil {
		file, err = f.Vectors()
	}
	dir := t.TempDir()
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, "vectors.json"), []byte(file.Text), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	dir, _ = filepath.Rel(testenv.Path(t, "."), dir)
	return markdown, file, vectors.In(t, dir)
}

// wantPassing runs vectors through the API, whose clock is far from theirs.
func wantPassing(t *testing.T, cases []vectors.Vector, tampered bool) {
	t.Helper()
	if len(cases) != map[bool]int{false: 2, true: 3}[tampered] {
		t.Fatalf("got %d cases", len(cases))
	}
	for i, v := range cases {
		result, err := api.API{Now: time.Now}.Methods()[v.Call](v.Args)
		got, _ := result.(jsontree.Object)
		if err != nil || i > 0 && got.Get("valid") != (i == 1) {
			t.Fatalf("%s: valid is %v: %v", v.ID, got.Get("valid"), err)
		}
		got = append(got, jsontree.Field[jsontree.Object](got, "request")...)
		for _, want := range v.Expect {
			if want.Name != "steps" && !reflect.DeepEqual(got.Get(want.Name), want.Value) {
				t.Errorf("%s: %s is %v, want %v", v.ID, want.Name, got.Get(want.Name), want.Value)
			}
		}
	}
}

func TestExportsHaveNoKeyOfTheUsersUnlessItIsPublic(t *testing.T) {
	everyForm(t, func(t *testing.T, name string, open func() *Playground) {
		for i, mode := range []Mode{Sign, Verify} {
			if strings.HasPrefix(name, aCopyOf) && !hasTurn(name, i, 2) {
				continue
			}
			t.Run(name+" "+string(mode), func(t *testing.T) {
				p := withTypedKeys(open())
				f, own := p.Form, signatureOf(t, p.Form)
				toMode(p, mode)
				f.Public = true
				markdown, file, cases := exported(t, f)
				wantPassing(t, cases, f.Scheme.HasMAC())
				if got := cases[0].Expect.Get("signature"); got != own || !strings.Contains(markdown.Text, own) || !markdown.PublicKeys || !file.PublicKeys {
					t.Errorf("with public keys the signature is %s, want %s", got, own)
				}

				f.Public = false
				p.Edit("headers", f.Text["headers"]+"\nCookie: id=hidden1\nX-Note: "+typedKey)
				markdown, file, cases = exported(t, f)
				wantPassing(t, cases, f.Scheme.HasMAC())
				wantNone(t, name, map[string]string{"Markdown": markdown.Text, "vectors": file.Text}, typedKey, typedSalt, "zq-", "hidden1", "myKeyId", own)
				if !strings.Contains(markdown.Text, cases[0].Expect.Get("signature").(string)) || file.PublicKeys || !strings.Contains(strings.Join(file.LeftOut, ","), "Cookie") {
					t.Errorf("%q is left out of\n%s", file.LeftOut, markdown.Text)
				}
			})
		}
	})
}

func TestExportsDependOnNeitherTheClockNorChance(t *testing.T) {
	everyForm(t, func(t *testing.T, name string, open func() *Playground) {
		var texts [2]string
		for i := range texts {
			p := open()
			p.Now = func() time.Time { return time.Unix(int64(1710504000+i), 0) }
			p.Edit("secret", typedKey)
			markdown, file, _ := exported(t, p.Form)
			texts[i] = markdown.Text + file.Text
		}
		if texts[0] != texts[1] {
			t.Errorf("%s:\n%s\n%s", name, texts[0], texts[1])
		}
	})
}

func TestExportsAgreeWithTheSchemesVectors(t *testing.T) {
	agreed := map[string]int{"onepagecrm": 0, "onshape": 0, "uploadcare": 0, "coredination": 0, "onlyoffice": 0}
	for _, v := range vectors.In(t, "schemes") {
		id, want := jsontree.Field[string](v.Args, "scheme"), jsontree.Field[string](v.Expect, "signature")
		request := jsontree.Field[jsontree.Object](v.Args, "request")
		if _, core := agreed[id]; !core || v.Call != "sign" || want == "" || v.Args.Get("time") == nil && opened(id).Form.Scheme.Clock != nil {
			continue
		}
		req := signing.Request{Method: jsontree.Field[string](request, "method"), URL: jsontree.Field[string](request, "url")}
		req.Body = append(jsontree.Field[[]byte](request, "body"), jsontree.Field[string](request, "body")...)
		for _, pair := range jsontree.Field[[]any](request, "headers") {
			req.Headers = append(req.Headers, signing.Header{Name: pair.([]any)[0].(string), Value: pair.([]any)[1].(string)})
		}
		p := opened(id)
		p.Form.SetRequest(req)
		for input, value := range table(v.Args, "inputs") {
			p.Edit(input, value)
		}
		p.Edit("time", jsontree.Field[string](v.Args, "time"))
		// A request with fields of the scheme's is exported as the scheme writes them.
		if p.Form.Public = true; !reflect.DeepEqual(p.Form.Scheme.Unsigned(req), req) || p.Form.Compute(time.Now(), nil).Err != nil {
			continue
		}
		markdown, file, cases := exported(t, p.Form)
		if got := cases[0].Expect.Get("signature"); got == want && strings.Contains(markdown.Text, "\n"+want+"\n") {
			agreed[id]++
		} else if len(file.LeftOut) == 0 {
			t.Errorf("%s: got %s, want %s", v.ID, got, want)
		}
	}
	for id, count := range agreed {
		if count < 3 {
			t.Errorf("%s: only %d vectors were compared", id, count)
		}
	}
}

func TestAnExportIsSignedAnewWithTheExamplesKey(t *testing.T) {
	p := withTypedKeys(opened("github"))
	body := []byte("\xff\x00 a")
	p.SetBody(NewBody(body, ""))
	toMode(p, Verify)
	mac := hmac.New(sha256.New, []byte("example-github-secret-1"))
	mac.Write(body)
	markdown, _, cases := exported(t, p.Form)
	wantPassing(t, cases, true)
	if want := hex.EncodeToString(mac.Sum(nil)); cases[0].Expect.Get("signature") != want || !strings.Contains(markdown.Text, "sha256="+want) {
		t.Errorf("want %s in\n%s", want, markdown.Text)
	}
}

func TestMarkdownShowsEveryByte(t *testing.T) {
	for body, want := range map[string]string{
		`a\n"é"`:            "7 bytes:\n\n```\na\\n\"é\"\n```",
		"a\\n\r\n\tb\n":     "8 bytes, with escapes:\n\n```\na\\\\n\\r\\n\n\\tb\\n\n```",
		" a\u00a0\ufe0f\a ": "9 bytes, with escapes:\n\n```\n\\x20a\\u00a0\\ufe0f\\x07\\x20\n```",
		"a\xff":             "2 bytes, in hex:\n\n```\n61ff\n```",
	} {
		p := opened("github")
		p.SetBody(NewBody([]byte(body), ""))
		if markdown, _ := p.Form.Markdown(); !strings.Contains(markdown.Text, "The body is "+want) || !strings.Contains(markdown.Text, "The value is "+want) {
			t.Errorf("%q gives\n%s", body, markdown.Text)
		}
	}
}

func TestNoTextOfTheUsersBecomesMarkup(t *testing.T) {
	const markup = "<b>[a](b)*c* www.d.example"
	r := blank()
	r.Name, r.About.Rule, r.Inputs[0].Label = markup, "x\n\n# "+markup+" `<i>` y", markup
	r.Steps[0].Label, r.Steps[0].Note = markup, "``\n- "+markup
	p := opened(Custom)
	p.setRecipe(r, "", "")
	p.Edit("secret", "`` <b> `")
	p.Edit("headers", "X-Note: ```")
	p.Edit("body", "````")
	p.Form.Public = true
	markdown, err := p.Form.Markdown()
	if err != nil {
		t.Fatal(err)
	}
	const escaped = `\<b\>\[a\](b)\*c\* www\.d\.example`
	for _, want := range []string{
		"## " + escaped + ": ", "**The rule.** x \\# " + escaped + " `<i>` y\n", "- **" + escaped + ":** ``` `` <b> ` ```\n",
		"#### 1. " + escaped + "\n", "Note: \\`\\` - " + escaped + "\n", "\nX-Note: ```\n````\n", "\n`````\n````\n`````\n",
	} {
		if !strings.Contains(markdown.Text, want) {
			t.Errorf("want %q in\n%s", want, markdown.Text)
		}
	}
	if regexp.MustCompile(`[^\\]\[a`).MatchString(markdown.Text) {
		t.Errorf("a link is left in\n%s", markdown.Text)
	}
}

func TestAnExportSaysWhyItCannotBeMade(t *testing.T) {
	for want, edit := range map[string][2]string{"too large": {"body", strings.Repeat("a", MaxLink+1)}, "Line 1": {"headers", "a"}, "time": {"time", "soon"}} {
		p := opened("onshape")
		p.Edit(edit[0], edit[1])
		for _, export := range []func() (Shared, error){p.Form.Markdown, p.Form.Vectors} {
			if _, err := export(); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
}
