package paste_test

import (
	"fmt"
	"strings"
	"testing"
)

// clean has a paste of each form, none of which gives a warning.
var clean = []string{
	rawPost + "Content-Length: 12\n\n{\n  \"a\": 1\n}",
	strings.TrimSuffix(rawGet, "\n"),
	"X-A: 1\nX-B: 2",
	":method: GET\n:path: /p\n:authority: a.io",
	"curl https://a.io/p \\\n  -d 'a\n b'",
	"* ALPN: curl offers h2\n" + logGet + "< HTTP/2 200",
	"=> Send header, 31 bytes (0x1f)\n0000: GET /p HTTP/1.1\n0011: Host: a.io\n001d: ",
}

func eachLine(text string, prefix func(i int) string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		if lines[i] = prefix(i) + line; line == "" {
			lines[i] = strings.TrimRight(lines[i], " ")
		}
	}
	return strings.Join(lines, "\n")
}

func expectSame(t *testing.T, wrapped, text string) {
	t.Helper()
	if got, want := outline(mustParse(t, wrapped)), outline(mustParse(t, text)); got != want || strings.Contains(want, "!") {
		t.Errorf("%q\ngot  %q\nwant %q", wrapped, got, want)
	}
}

func TestAFenceChangesNothing(t *testing.T) {
	for _, text := range append([]string{
		rawPost + "\n{}", "https://a.io/p", "ASC a:1:b", "curl https://a.io/p", "curl -d a=b https://a.io/p", "$ curl https://a.io/p", "A=b\ncurl https://a.io/$A",
		"fetch('https://a.io/p')", "const u = 'https://a.io/p';\nfetch(u)", "irm https://a.io/p", harOf(harPost + `"x": 1`), "{\n" + harPost + "\"x\": 1\n}",
	}, clean...) {
		for _, form := range []string{
			"```%s```", "```%s\n```", "```\n%s```", "``` %s```\n", "```\n%s\n```", "```http\n%s\n```\n\n", "``` text\n%s\n```", "```sh title=\"a b\"\n%s\n```",
			"```js:a.js\n%s\n```", "```curl\n%s\n```", "```{.http}\n%s\n```", "````\n%s\n`````", "~~~\n%s\n~~~", "  ```\n%s\n```", "```\n%s", "`%s`", "``%s``",
		} {
			expectSame(t, fmt.Sprintf(form, text), text)
		}
		for _, margin := range []string{"   ", "> ", "> > "} {
			expectSame(t, eachLine("```\n"+text+"\n```", func(int) string { return margin }), text)
		}
		expectSame(t, "1. ```\n"+eachLine(text+"\n```", func(int) string { return "   " }), text)
	}
	expectSame(t, "```http "+rawPost+"\n{}```", rawPost+"\n{}")
	expectSame(t, "```\r\nPOST /p HTTP/1.1\r\nHost: a.io\r\n\r\n{}\r\n```\r\n", rawPost+"\n{}")
}

func TestALogsPrefixChangesNothing(t *testing.T) {
	for _, text := range clean {
		for _, form := range []string{
			"10:00:0%d ", "[10:00:0%d] ", "[10:00:0%d]", "10:0%d ", "10:00:0%d.123\t", "9:00:0%d AM ", "10:00:0%d: ", "10:00:0%d | ", "171050400%d.5 ",
			"2024-03-15T12:00:0%d.1234567Z ", "2024-03-15T13:00:0%d+01:00 stdout F ", "2024/03/15 12:00:0%d ", "2024-03-15 12:00:0%d,123 DEBUG: ",
			"Mar  5 12:00:0%d host app[12]: ", "[15/Mar/2024:13:00:0%d +0100] ", "web-1  | 2024-03-15T12:00:0%dZ ", "[INFO] 12:00:0%d ",
		} {
			log := eachLine(text, func(i int) string { return fmt.Sprintf(form, i) })
			for _, wrapped := range []string{log, log + "\n", "```\n" + log + "\n```"} {
				expectSame(t, wrapped, text)
			}
		}
	}
}
