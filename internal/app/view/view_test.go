package view

import (
	"encoding/base64"
	"encoding/hex"
	"html"
	"maps"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/explain"
	"github.com/signwright/signwright/signing/recipe"
)

func TestEveryExampleSignsAndThenVerifies(t *testing.T) {
	for _, r := range catalog.All() {
		p := state.New(time.Now)
		p.Open(r.ID)
		if html := Results(p.Form, p.Form.Compute(p.Now(), nil)).Panels["steps"]; !strings.Contains(html, `data-step="signature"`) {
			t.Errorf("%s shows no signature: %s", r.ID, html)
		}
		p.SetMode(state.Verify)
		if got := Results(p.Form, p.Form.Compute(p.Now(), nil)).Announce; got != "The signature matches" {
			t.Errorf("%s: %s", r.ID, got)
		}
	}
}

func TestOwnSecretsAreMasked(t *testing.T) {
	const secret = "abcdef0123456789"
	for _, r := range catalog.All() {
		p := state.New(time.Now)
		p.Open(r.ID)
		p.SetMode(state.Sign)
		for _, input := range r.Inputs {
			if input.Secret {
				p.Edit(input.ID, secret)
			}
		}
		disguised := base64.StdEncoding.EncodeToString([]byte(p.Form.Text["keyId"] + ":" + secret))
		for _, mode := range []state.Mode{state.Sign, state.Verify} {
			p.SetMode(mode)
			for id, html := range resultsOnEachTab(p).Panels {
				if strings.Contains(html, secret) || strings.Contains(html, disguised) {
					t.Errorf("%s, %s: the panel %s shows the secret: %s", r.ID, mode, id, html)
				}
			}
		}
	}
}

// resultsOnEachTab returns the panels and clips of the tabs that show a result, of which only the chosen one is drawn.
func resultsOnEachTab(p *state.Playground) Screen {
	outcome, all := p.Form.Compute(p.Now(), nil), NewScreen()
	for _, tab := range []string{stepsTab, sendTab} {
		p.Form.Views["tab"] = tab
		screen := Results(p.Form, outcome)
		maps.Copy(all.Clips, screen.Clips)
		for id, html := range screen.Panels {
			all.Panels[id] += html
		}
	}
	return all
}

func TestOnlyTheChosenTabIsDrawn(t *testing.T) {
	p := state.New(time.Now)
	p.Open("onshape")
	for _, tab := range []string{stepsTab, sendTab, CodeTab} {
		p.Form.Views["tab"] = tab
		panels := Results(p.Form, p.Form.Compute(p.Now(), nil)).Panels
		for _, panel := range []string{stepsTab, sendTab} {
			if drawn := panels[panel] != ""; drawn != (panel == tab) {
				t.Errorf("on the tab %s, the panel %s is %q", tab, panel, panels[panel])
			}
		}
	}
}

func TestABearerTokenIsMaskedUntilAskedForAndCopiedWhole(t *testing.T) {
	for _, r := range catalog.All() {
		p := state.New(time.Now)
		if p.Open(r.ID); !p.Form.HasBearerToken() {
			continue
		}
		p.Edit("secret", "abcdef0123456789")
		p.Pin(true)
		signed := p.Form.Compute(p.Now(), nil).Signed
		header, mac := signed.Request.Headers.Get("Authorization"), hex.EncodeToString(signed.Steps.Get(recipe.MACStep).Bytes())
		for _, mode := range []state.Mode{state.Sign, state.Verify} {
			if mode == state.Verify {
				p.Form.SetRequest(signed.Request)
				p.SetMode(mode)
			}
			for _, p.Form.Reveal = range []bool{false, true} {
				screen := resultsOnEachTab(p)
				shown := html.UnescapeString(screen.Panels["result"] + screen.Panels["steps"] + screen.Panels["send"])
				for _, value := range []string{header, signed.Signature, mac} {
					if strings.Contains(shown, value) != p.Form.Reveal {
						t.Errorf("%s, %s, revealed %t: %s in %s", r.ID, mode, p.Form.Reveal, value, shown)
					}
				}
				if !strings.Contains(screen.Clips["send"], header) || screen.Clips["step-signature"] != signed.Signature ||
					mode == state.Sign && !strings.Contains(screen.Clips["result-headers"], header) {
					t.Errorf("%s, %s: copies %q", r.ID, mode, screen.Clips)
				}
			}
		}
	}
}

func TestACommandThatIsNotNewSaysSo(t *testing.T) {
	for _, c := range []struct{ control, text, want string }{
		{"headers", "On-Nonce: ANonceOfOurOwn0123456789", "nonce that came with the request"},
		{"headers", "Date: Fri, 15 Mar 2024 12:00:00 GMT", "time that came with the request"},
		{"nonce", "ANonceOfOurOwn0123456789", "works only once"},
		{"nonce", "", ""},
	} {
		p := state.New(time.Now)
		p.Open("onshape")
		p.Form.Views["tab"] = sendTab
		p.Edit("secret", "mine")
		p.Edit(c.control, c.text)
		if html := Results(p.Form, p.Form.Compute(p.Now(), nil)).Panels["send"]; !strings.Contains(html, c.want) || strings.Contains(html, "warning") != (c.want != "") {
			t.Errorf("%s: %s", c.text, html)
		}
	}
}

func TestATableHasAPageForEveryRow(t *testing.T) {
	rows := make([]state.Row, 2*rowsPerPage+1)
	for i := range rows {
		rows[i].Verdict = explain.Fits
	}
	rows[rowsPerPage+1].Verdict, rows[rowsPerPage+1].Failed, rows[2].Failed = explain.Lost, true, true
	for _, c := range []struct {
		chosen int
		views  map[string]string
		want   []string
	}{
		{rowsPerPage + 2, nil, []string{"101 requests, 2 failed", "Rows 51 to 100", "Signature missing", "Earlier", "Later"}},
		{1, map[string]string{RowsPage: "2"}, []string{"Rows 101 to 101", `data-arg="101"`}},
		{1, map[string]string{"rows": "failures", RowsPage: "2"}, []string{`data-arg="3"`, `data-arg="52"`}},
	} {
		html := render(entries(rows, c.chosen, c.views))
		for _, want := range c.want {
			if !strings.Contains(html, want) {
				t.Errorf("%v: no %q", c.views, want)
			}
		}
	}
}

func TestAMirrorHoldsNoneOfItsText(t *testing.T) {
	tints := state.Tints{Sources: []state.Source{{Tint: 1, Control: "body", Text: "é secret"}, {Tint: 2, Control: "time", Text: "1234"}, {Tint: 3, Control: "url", Text: "and"}}}
	const want = `__ <span class="source tint-1">é ______</span>` + "\n" + `___ <span class="source tint-2">____</span>` + "\n"
	if got := render(mirror("<b é secret\nand 1234", "body", tints)); got != want {
		t.Errorf("got %s", got)
	}
}

func TestHighlightingKeepsEveryCharacterAndMarksTheFault(t *testing.T) {
	tags := regexp.MustCompile(`</?(span|mark)[^>]*>`)
	const start = "version 1 # é\nsecret\n"
	for text, want := range map[string]string{
		start + "signature = hex(hmac(sha256, secret, bdy))": "bdy",
		start + "message = \"é<\" + “a”\nb":                  "“a”",
		start + "message = \"open\nb = 1":                    "&#34;open",
		start + "message = join(":                            "(",
	} {
		_, err := recipe.Parse([]byte(text))
		got := render(highlighted(text, state.Known(err)))
		if !strings.Contains(got, "<mark>"+want+"</mark>") || html.UnescapeString(tags.ReplaceAllString(got, "")) != text+"\n" {
			t.Errorf("%v: got %s", err, got)
		}
	}
	for _, e := range catalog.List() {
		if got := render(highlighted(e.Text, nil)); html.UnescapeString(tags.ReplaceAllString(got, "")) != e.Text+"\n" || !strings.Contains(got, `"syntax-name">signature<`) {
			t.Errorf("%s: got %s", e.ID, got)
		}
	}
}

// explained returns the answer card of a form, with the Worker's part.
func explained(t *testing.T, p *state.Playground) (Screen, *signing.Verdict) {
	t.Helper()
	a, err := p.Form.Explain(p.Now(), explain.Question{})
	if err != nil {
		t.Fatalf("%s: %v", p.SchemeID(), err)
	}
	verdict := p.Form.Compute(p.Now(), nil).Verdict
	p.Answered(a)
	return Answer(p, verdict), verdict
}

func TestAnEditedExampleIsNotBlamedOnTheSecret(t *testing.T) {
	p := state.New(time.Now)
	p.Open("stripe")
	p.Edit("body", "mine")
	if screen, _ := explained(t, p); screen.Panels["diagnosis"] != "" || screen.Answer != "explained" {
		t.Errorf("%s: %s", screen.Answer, screen.Panels["diagnosis"])
	}
}

func TestVisible(t *testing.T) {
	mark := func(name string) string { return `<span class="mark" data-mark="` + name + `"></span>` }
	for text, want := range map[string]string{
		"a b":        "a b",
		"a \r\n":     "a" + mark("␣") + " " + mark(`\r`) + mark(`\n`) + "\n",
		"\ufeff<\t":  mark("BOM") + "&lt;" + mark(`\t`),
		"\xff\u200b": mark(`\xff`) + mark("U+200B"),
	} {
		if got := render(visible([]byte(text))); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestLongValuesShowTheirStartAndEnd(t *testing.T) {
	long := signing.Parts{{Bytes: []byte("start")}, {Bytes: make([]byte, 5000)}, {Bytes: []byte("end")}}
	head, skipped, tail := ends(long)
	if len(head)+skipped+len(tail) != long.Len() || skipped < 4000 || !strings.HasPrefix(string(head), "start") || !strings.HasSuffix(string(tail), "end") {
		t.Errorf("got %d bytes, %d skipped, %d bytes", len(head), skipped, len(tail))
	}
}

func TestEveryBrokenExampleIsDiagnosed(t *testing.T) {
	for _, r := range catalog.All() {
		p := state.New(time.Now)
		p.Open(r.ID)
		p.Break()
		screen, verdict := explained(t, p)
		if html := screen.Panels["diagnosis"] + screen.Panels["proof"]; !strings.Contains(html, "Confirmed") || !strings.Contains(html, "<mark>") {
			t.Errorf("%s: %s", r.ID, html)
		}
		if report := screen.Clips["report"]; strings.Contains(report, r.Example.Inputs["secret"]) || strings.Contains(report, verdict.Expected) {
			t.Errorf("%s: the report gives too much away:\n%s", r.ID, report)
		}
	}
}

func TestOnlyAChoiceOfEncodingsGetsItsTable(t *testing.T) {
	for id, want := range map[string]bool{"onlyoffice": true, "azure-storage-shared-key": false} {
		p := state.New(time.Now)
		p.Open(id)
		if html := Results(p.Form, p.Form.Compute(p.Now(), nil)).Panels["choices"]; (html != "") != want {
			t.Errorf("%s: %q", id, html)
		}
	}
}
