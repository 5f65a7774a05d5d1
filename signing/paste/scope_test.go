package paste_test

import (
	"strings"
	"testing"
)

// wantURLs checks each request's URL, where "?" is one that a warning calls unknown.
func wantURLs(t *testing.T, text, want string) {
	t.Helper()
	var got []string
	for _, e := range mustParse(t, text).Entries {
		url := e.Request.URL
		if strings.Contains(url, "$") && len(e.Warnings) > 0 {
			url = "?"
		}
		got = append(got, url)
	}
	if strings.Join(got, " ") != want {
		t.Errorf("%s\ngot %q, want %q", text, got, want)
	}
}

func TestInnerNamesHideOuterOnesInJavaScript(t *testing.T) {
	for _, inner := range []string{
		"function send(url) { fetch(url) }", "async function send(a, { url }) {\n  await fetch(url)\n}",
		"const send = function (url) { fetch(url) }", "const send = async (url) => fetch(url)",
		"const send = (a, url) => { fetch(url) }", "const send = url => fetch(url)", "list.map(url => fetch(url))",
		"const api = { send(url) { return fetch(url) } }", "class Api { send(url) { fetch(url) } }",
		"try { run() } catch (url) { fetch(url) }", "{ for (const url of list) fetch(url) }", "{ const { url } = config; fetch(url) }",
	} {
		wantURLs(t, "const url = 'https://a.test/'\n"+inner+"\nfetch(url)", "? https://a.test/")
	}
	for _, inner := range []string{"function send(other) { fetch(url) }", "if (url) { fetch(url) }", "list.map(other => fetch(url))"} {
		wantURLs(t, "const url = 'https://a.test/'\n"+inner, "https://a.test/")
	}
	wantURLs(t, "const url = 'https://a.test/'\nfunction f() { const url = 'https://b.test/'; fetch(url) }\nfetch(url)", "https://b.test/ https://a.test/")
	wantURLs(t, "var url = 'https://a.test/'\nfunction f() { var url = 'https://b.test/' }\nfetch(url)", "?")
}

func TestInnerNamesHideOuterOnesInPowerShell(t *testing.T) {
	for _, inner := range []string{
		"function Send-It($url) { irm $url }", "function Send-It ([string]$a, [string]$URL)\n{\n  irm $url\n}",
		"function Send-It {\n  param(\n    [Parameter(Mandatory)][string]$Url\n  )\n  irm $url\n}", "$send = { param($url) irm $url }",
	} {
		wantURLs(t, "$url = 'https://a.test/'\n"+inner+"\nirm $url", "? https://a.test/")
	}
	wantURLs(t, "$url = 'https://a.test/'\nfunction Send-It($other) { irm $url }", "https://a.test/")
	wantURLs(t, "$url = 'https://a.test/'\nforeach ($url in $list) { irm $url }", "?")
}

func TestShellAppends(t *testing.T) {
	for text, want := range map[string]string{
		"A=https://a.test/\nA+=x\nexport A+='/y'": "https://a.test/x/y",
		"A+=x":                        "?",
		"A=$B\nA+=x":                  "?",
		"A=https://a.test/\nA+=$B":    "?",
		"A=https://a.test/\nA+=(x y)": "?",
	} {
		wantURLs(t, text+"\ncurl \"$A\"", want)
	}
}
