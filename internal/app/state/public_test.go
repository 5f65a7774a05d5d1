package state

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"html"
	"math/rand/v2"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/testkit/testenv"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/explain"
	"github.com/signwright/signwright/signing/recipe"
	"github.com/signwright/signwright/signing/snippet"
)

// waysOut returns all that can leave the page, by name, and checks that each opens again.
func waysOut(t *testing.T, p *Playground) map[string]string {
	t.Helper()
	f, out := p.Form, map[string]string{}
	for _, kind := range []string{"link", "embed", "iframe"} {
		if !p.Share(kind, "", "") {
			t.Fatalf("%s: no %s: %v", f.Scheme.ID, kind, p.Notices)
		}
		out[kind], out[kind+" preview"] = p.Shared.Text, p.Shared.Contents+strings.Join(p.Shared.LeftOut, ", ")
	}
	linked := opened("")
	if linked.OpenLink(out["link"]); linked.Notices["link"].Error {
		t.Fatalf("%s: the link does not open: %v", f.Scheme.ID, linked.Notices)
	}
	payload, _ := base64.RawURLEncoding.DecodeString(strings.Split(out["link"], ".")[1])
	out["link"] = string(payload) + string(linked.Form.Body.Bytes)
	if json.Valid(f.Body.Bytes) && !json.Valid(linked.Form.Body.Bytes) {
		t.Errorf("%s: the link's body is no longer JSON: %s", f.Scheme.ID, linked.Form.Body.Bytes)
	}
	if framed := openFrame(f.PageID(), out["iframe"]); framed.Notices["link"].Error {
		t.Errorf("%s: the embed does not open: %v", f.Scheme.ID, framed.Notices)
	}
	if f.Custom {
		for _, ending := range []string{JSONFile, TextFile} {
			saved, err := f.RecipeFile(ending)
			if err == nil {
				_, err = recipe.Parse([]byte(saved.Text))
			}
			if out["file"+ending] = saved.Text; err != nil {
				t.Errorf("%s: the saved %s does not open: %v", f.Scheme.ID, ending, err)
			}
		}
	}
	req, _ := f.Request()
	if program, err := snippet.Print(f.Scheme, req, f.SigningInputs(), "python"); err == nil {
		if out["snippet"] = program.Code; standIn.MatchString(program.Code) {
			t.Errorf("%s: the snippet has a stand-in:\n%s", f.Scheme.ID, program.Code)
		}
	} else if f.Mode == Sign && !errors.Is(err, signing.ErrNoSnippet) {
		t.Errorf("%s: %v", f.Scheme.ID, err)
	}
	// The verdict's steps stand in for a cause's, as a search would take long.
	if v := f.Compute(time.Now(), nil).Verdict; v != nil {
		a := &explain.Answer{Request: &req, Signature: f.Text["signature"], Causes: []diagnose.Cause{{Steps: v.Steps}}}
		out["report"] = exhibit{a, f.Scheme, explain.Question{Inputs: f.Inputs()}, req, v}.report().Text
	}
	draft := f.draft(secretsRedactor(nil))
	body, _ := base64.StdEncoding.DecodeString(jsontree.Field[string](draft, "body"))
	out["draft"] = storedText(draft) + string(body)
	return out
}

func openFrame(id, iframe string) *Playground {
	_, fragment, _ := strings.Cut(strings.Split(iframe, `"`)[1], "#")
	p := opened(id)
	p.Configure(id, html.UnescapeString(fragment))
	return p
}

var (
	standIn       = regexp.MustCompile(`(?m)^[^#\n]*REDACTED`) // outside a comment
	percentEscape = regexp.MustCompile(`%[0-9A-Fa-f]{2}`)
	unicodeEscape = regexp.MustCompile(`\\+u00([0-9a-f]{2})`)
)

func wantNone(t *testing.T, name string, out map[string]string, secrets ...string) {
	t.Helper()
	for way, text := range out {
		for range 4 {
			text = percentEscape.ReplaceAllStringFunc(unicodeEscape.ReplaceAllString(html.UnescapeString(text), "%$1"), func(escape string) string {
				plain, _ := url.PathUnescape(escape)
				return plain
			})
		}
		for _, secret := range secrets {
			if strings.Contains(strings.ToLower(text), strings.ToLower(secret)) {
				t.Errorf("%s: the %s holds %q:\n%s", name, way, secret, text)
			}
		}
	}
}

func jsonString(text string) string {
	quoted, _ := json.Marshal(text)
	return string(quoted)
}

func allEscaped(text string) (escaped string) {
	for _, r := range text {
		escaped += fmt.Sprintf(`\u%04x`, r)
	}
	return `"` + escaped + `"`
}

func oneOf[T any](random *rand.Rand, items ...T) T { return items[random.IntN(len(items))] }

// randomSecret returns a secret, and the pieces of it that no escaping changes.
func randomSecret(random *rand.Rand) (secret string, pieces []string) {
	for range oneOf(random, 1, 1, 2, 5) {
		piece := oneOf(random, "zq", "Qx", "JZ") + fmt.Sprint(100+random.IntN(900))
		if pieces = append(pieces, piece); secret != "" {
			secret += oneOf(random, "", "-", "/", "+", "=", " ", "&", `"`, `\`, "<", "%", "é", ",", ";", "'")
		}
		secret += piece
	}
	return secret, pieces
}

// document puts a secret into a random format, and that into up to two others.
func document(random *rand.Rand, secret string) string {
	name := oneOf(random, "password", "pwd", "client_secret", "apiKey", "accessToken", "private_key", "Passphrase")
	text := oneOf(random,
		`{"a":1,"`+name+`": `+jsonString(secret)+`}`,
		`{`+allEscaped(name)+`:`+allEscaped(secret)+`}`,
		`{"credentials":{"list":[{"x":`+jsonString(secret)+`}]},"pin":9071}`,
		`<n:a xmlns:n="urn:a"><n:`+name+`>`+html.EscapeString(secret)+`</n:`+name+`></n:a>`,
		`<a `+name+`="`+html.EscapeString(secret)+`"/>`,
		`<a><`+name+`><![CDATA[`+secret+`]]></`+name+`></a>`,
		`a=1&`+name+`=`+url.QueryEscape(secret)+`&b=2`,
		`{"dsn":`+jsonString(oneOf(random, "postgres", "redis", "mongodb+srv")+"://"+url.UserPassword("app", secret).String()+"@db/a")+`}`,
		`{"header":"Bearer `+url.QueryEscape(secret)+`"}`)
	for range random.IntN(3) {
		text = oneOf(random, `{"data":`+jsonString(text)+`}`, "payload="+url.QueryEscape(text)+"&z=1", "<data>"+html.EscapeString(text)+"</data>")
	}
	return text
}

// plant puts a secret somewhere in the request. One that is typed as the key needs no telling name.
func plant(random *rand.Rand, p *Playground, secret string, typed bool) {
	text := p.Form.Text
	param, header := oneOf(random, "code", "key", "pwd", "password", "access_token"), oneOf(random, "X-Functions-Key", "X-Access-Key", "Cookie")
	body := document(random, secret)
	if typed {
		param, header, body = "note", "X-Note", oneOf(random, `{"note":`+allEscaped(secret)+`}`, "note="+url.QueryEscape(secret))
	}
	addParam := func(name, value string) {
		p.Edit("url", text["url"]+map[bool]string{true: "&", false: "?"}[strings.Contains(text["url"], "?")]+name+"="+url.QueryEscape(value))
	}
	switch random.IntN(6) {
	case 0:
		addParam(param, secret)
	case 1:
		addParam("state", body)
	case 2:
		p.Edit("headers", text["headers"]+"\n"+header+": "+secret)
	case 3:
		p.Edit("headers", text["headers"]+"\nX-Forwarded: Bearer "+url.QueryEscape(secret))
	default:
		if p.Form.Scheme.Name == "Kraken" || p.Form.Scheme.Name == "My Kraken" { // whose body must have its nonce
			body = "nonce=1&data=" + url.QueryEscape(body)
		}
		if !strings.ContainsAny(body[:1], "{<") {
			p.Edit("headers", "Content-Type: application/x-www-form-urlencoded")
		}
		p.Edit("method", "POST")
		p.SetBody(NewBody([]byte(body), ""))
	}
}

// toMode changes the mode. For verifying it signs the request first, as the user's own program would have.
func toMode(p *Playground, mode Mode) (signature string) {
	f := p.Form
	if signed := f.Compute(p.Now(), nil).Signed; mode == Verify && signed != nil {
		signature = signed.Signature
		if f.SetRequest(signed.Request); len(f.Scheme.Fields) == 0 {
			p.Edit("signature", signature)
		}
	}
	p.SetMode(mode)
	return signature
}

func TestNoPlantedSecretSurvives(t *testing.T) {
	testenv.Slow(t)
	var requests, reports atomic.Int32
	t.Cleanup(func() {
		if requests.Load() > 100 && reports.Load() < requests.Load()/3 {
			t.Errorf("only %d of %d requests had a report", reports.Load(), requests.Load())
		}
	})
	everyForm(t, func(t *testing.T, name string, open func() *Playground) {
		random := rand.New(rand.NewPCG(3, uint64(crc32.ChecksumIEEE([]byte(name)))))
		for i := range 4 {
			if !hasTurn(name, i, 4) {
				continue
			}
			requests.Add(1)
			p := open()
			key := fmt.Sprintf("%016x%016x", random.Uint64(), random.Uint64())
			p.Edit("secret", key)
			plant(random, p, key, true)
			banned := []string{key, `":9071`} // with its quote mark, as a MAC after a colon may start so
			for range 3 {
				secret, pieces := randomSecret(random)
				plant(random, p, secret, false)
				banned = append(banned, pieces...)
			}
			toMode(p, oneOf(random, Sign, Verify, Verify))
			out := waysOut(t, p)
			if wantNone(t, name, out, banned...); out["report"] != "" {
				reports.Add(1)
			}
		}
	})
}

func TestASecretSentAsTheSignatureIsLeftOut(t *testing.T) {
	testenv.Slow(t)
	everyForm(t, func(t *testing.T, name string, open func() *Playground) {
		secrets := []string{"zq1x", "whsec_TheRealSecret", strings.Repeat("0a1b", 11)}
		if name == "github" { // whose secrets may be as long as its older signature
			secrets = append(secrets, strings.Repeat("0a1b", 10))
		}
		for i, sent := range secrets {
			for j, typed := range []string{"", "00112233445566778899aabbccddeef0", sent} {
				if copied := strings.HasPrefix(name, aCopyOf); copied && (i != j || !hasTurn(name, i, 3)) || !copied && !hasTurn(name, i+j, 3) {
					continue
				}
				p := open()
				f, right := p.Form, toMode(p, Verify)
				inPath := slices.ContainsFunc(f.Scheme.Fields, func(f recipe.Field) bool { return f.In == recipe.InPath })
				if !f.Scheme.HasMAC() || inPath && len(sent) < 16 { // a short word there is the path's own
					continue
				}
				swap := strings.NewReplacer(right, sent, url.QueryEscape(right), sent).Replace
				for _, control := range []string{"url", "headers", "signature"} {
					p.Edit(control, swap(f.Text[control]))
				}
				if p.SetBody(NewBody([]byte(swap(string(f.Body.Bytes))), "")); typed != "" {
					p.Edit("secret", typed)
				}
				if w := f.wire(); !strings.Contains(w.url+w.headers+string(w.body.Bytes)+f.Text["signature"], sent) {
					t.Fatalf("%s: the signature was not replaced", name)
				}
				wantNone(t, name, waysOut(t, p), sent)
			}
		}
	})
	for _, header := range []string{"Stripe-Signature: zq1zq1zq1", "Stripe-Signature: t=1,zq1zq1zq1==", "Stripe-Signature: t=1,v0=zq1zq1zq1"} {
		p := opened("stripe")
		toMode(p, Verify)
		p.Edit("headers", header)
		p.Edit("signature", "v1=zq2")
		wantNone(t, header, waysOut(t, p), "zq1", "zq2")
	}
}

// sendsASecret reports whether no request of a scheme can do without a credential.
func sendsASecret(f *Form) bool {
	r := f.Scheme
	return !r.HasMAC() || f.HasBearerToken() || slices.ContainsFunc(r.Inputs, func(in recipe.Input) bool {
		return in.Secret && in.Required && slices.ContainsFunc(r.Fields, func(f recipe.Field) bool { return f.Holds(in.ID) })
	})
}

// dropOptionalSecrets empties those that a scheme would send beside its signature, such as a passphrase.
func dropOptionalSecrets(p *Playground) {
	for _, in := range p.Form.Scheme.Inputs {
		if in.Secret && !in.Required && in.ID != recipe.SecretValue && p.Form.Text[in.ID] != "" &&
			slices.ContainsFunc(p.Form.Scheme.Fields, func(f recipe.Field) bool { return holdsSecret(p.Form.Scheme, f) }) {
			p.Edit(in.ID, "")
		}
	}
}

func holdsSecret(r *recipe.Recipe, f recipe.Field) bool {
	return slices.ContainsFunc(fields.Field{Field: f}.Template().IDs(), (*model.Recipe)(r).IsSecret)
}

// holdsWord reports whether a request has a word as a whole value or in Base64, where it may well be the secret.
func holdsWord(req signing.Request, word string) bool {
	text := requestText(req, string(req.Body))
	encoded := base64.RawStdEncoding.EncodeToString([]byte(word))
	return strings.Contains(text, `:"`+word+`"`) || strings.Contains(text, encoded[:len(word)*8/6])
}

func TestASignedRequestWithNoSecretInItStaysWhole(t *testing.T) {
	everyForm(t, func(t *testing.T, name string, open func() *Playground) {
		p := open()
		p.Edit("url", strings.Split(p.Form.Text["url"], "?")[0]+"?pageToken=CgVwYWdlMg&continuation-token=a1")
		p.Edit("headers", p.Form.Text["headers"]+"\nIdempotency-Key: 4f1c9a7e-0001")
		dropOptionalSecrets(p)
		toMode(p, Verify)
		out := waysOut(t, p)
		if out["report"], _, _ = strings.Cut(out["report"], "### Steps"); sendsASecret(p.Form) {
			delete(out, "report") // which holds no key, not even the example's
		}
		wantNone(t, name, out, recipe.Redacted)
	})
	p := opened("github")
	mac := p.Form.Compute(time.Now(), nil).Signed.Steps.Get(recipe.MACStep).Bytes()
	toMode(p, Verify)
	p.Edit("headers", "X-Hub-Signature-256: sha256="+base64.StdEncoding.EncodeToString(mac))
	wantNone(t, "the right MAC in another encoding", map[string]string{"link": waysOut(t, p)["link"]}, recipe.Redacted)
}

func TestAnEverydayWordAsTheSecretDamagesNothing(t *testing.T) {
	testenv.Slow(t)
	everyForm(t, func(t *testing.T, name string, open func() *Playground) {
		for i, word := range []string{"secret", "message", "sha256", "header", "signature", "example", "body", "key", "request", "Stripe"} {
			if word == "Stripe" && !strings.HasSuffix(name, "stripe") || word != "Stripe" && !hasTurn(name, i, map[bool]int{false: 3, true: 9}[strings.HasPrefix(name, aCopyOf)]) {
				continue
			}
			p := open()
			p.Edit("secret", word)
			dropOptionalSecrets(p)
			if sendsASecret(p.Form) || holdsWord(p.Form.Scheme.Example.Request, word) || p.Form.Compute(time.Now(), nil).Err != nil {
				continue
			}
			toMode(p, Verify)
			out := waysOut(t, p)
			out["report"] = regexp.MustCompile(`(?im)^.*key: .*$`).ReplaceAllString(out["report"], "")
			if word != "Stripe" { // which is the whole end of the example's URL
				wantNone(t, name+" with "+word, out, recipe.Redacted)
			} else if !strings.Contains(out["report"], "report: "+p.Form.Scheme.Name) {
				t.Errorf("%s: %s", name, out["report"])
			}
		}
	})
}

func TestAReportKeepsItsOwnWords(t *testing.T) {
	for _, word := range []string{"signature", "message", "secret", "newline", "characters", "encoding"} {
		p := opened("github")
		p.Edit("secret", word)
		toMode(p, Verify)
		p.Edit("headers", "X-Hub-Signature-256: sha256="+word)
		p.Edit(TheirMessage, "a "+word)
		d, err := p.Form.Explain(time.Now(), explain.Question{})
		if err != nil {
			t.Fatal(err)
		}
		report := d.Report.Text
		if rest := strings.NewReplacer("sha256=REDACTED", "", `Key: "REDACTED"`, "").Replace(report); strings.Contains(rest, recipe.Redacted) || strings.Contains(report, "="+word) {
			t.Errorf("%s:\n%s", word, report)
		}
	}
}

func TestTheStepsOfAMistakeAreRedacted(t *testing.T) {
	const body = `{"password": "zq1", "note": "zq2-my-key", "a": "é"}`
	wide := strings.Join(strings.Split(strings.ReplaceAll(body, "é", "e"), ""), "\x00") + "\x00"
	for signed, sent := range map[string]string{strings.ReplaceAll(body, " ", ""): body, wide: strings.ReplaceAll(body, "é", "e")} {
		p := opened("github")
		p.Edit("secret", "zq2-my-key")
		p.SetBody(NewBody([]byte(signed), ""))
		toMode(p, Verify)
		p.SetBody(NewBody([]byte(sent), ""))
		d, err := p.Form.Explain(time.Now(), explain.Question{})
		if err != nil || !strings.Contains(d.Report.Text, "Steps as signed") {
			t.Fatalf("%q: %+v, %v", signed, d, err)
		}
		wantNone(t, signed, map[string]string{"report": strings.ReplaceAll(d.Report.Text, `\x00`, "")}, "zq")
	}
}

func TestAReportHasNoHashThatGivesAShortSecretAway(t *testing.T) {
	for password, shown := range map[string]bool{"abc1": false, "abc1-is-far-too-long-to-guess": true} {
		p := opened("onepagecrm")
		p.Edit("url", p.Form.Text["url"]+"&password="+password)
		steps := p.Form.Compute(time.Now(), nil).Signed.Steps
		toMode(p, Verify)
		report := waysOut(t, p)["report"]
		if strings.Contains(report, string(steps.Get("url-hash").Bytes())) != shown || !strings.Contains(report, string(steps.Get("body-hash").Bytes())) {
			t.Errorf("%s:\n%s", password, report)
		}
	}
}

func TestWhatIsWrittenIntoARecipeIsLeftOut(t *testing.T) {
	old := blank()
	old.Example = recipe.Example{
		Inputs:  signing.Inputs{"secret": "zq1-old-secret"},
		Request: signing.Request{URL: "https://zq2.example/", Headers: signing.Headers{{Name: "X-Note", Value: "zq3"}}, Body: []byte("zq4")},
	}
	for _, mode := range []Mode{Sign, Verify} {
		p := opened(Custom)
		p.LoadRecipe(old.JSON())
		p.Edit("secret", "zq5_my+secret")
		p.Edit("url", "https://new.example/")
		p.Edit("headers", "")
		p.SetBody(NewBody([]byte(strings.Repeat("long ", 1000)), ""))
		rewriteRecipe(t, p, `"My scheme"`, `"For zq5_my+secret"`)
		rewriteRecipe(t, p, "time unix", "nonce 24\ntime unix")
		lines := ""
		for _, field := range [][2]string{{"CB-ACCESS-PASSPHRASE", "zq6"}, {"X-Other", "Bearer zq7"}, {"X-List", `at="{nonce}",password="zq8"`},
			{"X-Passphrase", "zq9-horse:{time}"}, {"Proxy-Authorization", "Token zq0Hush4Kx9v, ts={time}"}} {
			lines += fmt.Sprintf("\nheader %s = %q", field[0], field[1])
		}
		rewriteRecipe(t, p, `"{signature}"`, `"{signature}"`+lines)
		rewriteRecipe(t, p, "method,", `"zq6",`)
		toMode(p, mode)
		out := waysOut(t, p)
		if wantNone(t, string(mode), out, "zq"); !strings.Contains(out["link preview"], "CB-ACCESS-PASSPHRASE header") {
			t.Errorf("the preview does not name the header: %s", out["link preview"])
		}
		// The Worker must compute with the recipe as it is.
		if got, err := Receive(p.Form.Transfer()); err != nil || got.Scheme.Fields[2].Value != "zq6" {
			t.Errorf("the Worker gets %+v, %v", got, err)
		}
	}
}

func TestACustomSchemeTravelsWithAnyFormOfTime(t *testing.T) {
	for _, typed := range []string{"1710500000", " 1710500000.25", "1710500000123", "20240315105320", "Fri, 15 Mar 2024 10:53:20 GMT", "2024-03-15 11:53:20 +0100", "2024-03-15 10:53", "[15/Mar/2024:11:53:20 +0100]"} {
		from := opened(Custom)
		rewriteRecipe(t, from, "time unix", "time unix-ms")
		from.Edit("time", typed)
		want := from.Form.Compute(time.Now(), nil).Signed.Signature
		link, _ := from.Form.Link()
		saved, _ := from.Form.RecipeFile(JSONFile)
		from.Share("iframe", "", "")
		linked, loaded, byHand := opened(""), opened(Custom), opened(Custom)
		linked.OpenLink(link.Text)
		loaded.LoadRecipe([]byte(saved.Text))
		byHand.Configure(Custom, "time="+url.QueryEscape(typed)+"&signature=00&recipe="+url.QueryEscape(string(from.Form.Scheme.JSON())))
		for way, p := range map[string]*Playground{"link": linked, "file": loaded, "iframe": openFrame(Custom, from.Shared.Text), "attribute": byHand} {
			if got := p.Form.Compute(time.Now(), nil); got.Signed == nil || got.Signed.Signature != want {
				t.Errorf("%q by %s: got %+v, want %s", typed, way, got, want)
			}
		}
	}
	p := opened(Custom)
	if p.Configure(Custom, "time=soon"); !strings.Contains(p.Notices["link"].Message, "time cannot be read") || p.Form.Compute(time.Now(), nil).Err != nil {
		t.Errorf("with no time at all: %v", p.Notices)
	}
}
