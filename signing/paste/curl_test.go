package paste

import (
	"fmt"
	"strings"
	"testing"
)

// curlSummary has a line for each request: its method, URL, headers and body.
func curlSummary(r *Result) (requests, warnings string) {
	var lines []string
	for _, e := range r.Entries {
		line := e.Request.Method + " " + e.Request.URL
		for _, h := range e.Request.Headers {
			if h.Value != "application/x-www-form-urlencoded" {
				line += " [" + h.Name + ": " + h.Value + "]"
			}
		}
		lines = append(lines, strings.TrimSuffix(line+" "+string(e.Request.Body), " "))
		for _, w := range e.Warnings {
			warnings += w.Message
		}
	}
	return strings.Join(lines, "\n"), warnings
}

const curlPost = "POST http://a.test/ [A: b] c"

var curlCases = []struct{ text, want, warning string }{
	{"me@box:~/src$ curl a.test -H 'A: b' -d c\n{\"it's\": 1}", curlPost, ""},
	{"➜  src git:(main) curl -H 'A: b' a.test -d c", curlPost, ""},
	{"# curl a.test -H 'A: b' -d c", curlPost, ""},
	{"# curl b.test\nHere's how:\ncurl a.test -H 'A: b' -d c # it's done", curlPost, ""},
	{"Run `curl -H 'A: b' a.test -d c`.", curlPost, ""},
	{"export H='A: b'\nU=a.test; X=1 sudo -E /usr/bin/curl ${U} -H \"$H\" -d c 2>&1 >out", curlPost, ""},
	{"r=$(curl a.test -H 'A: b' -d c)", curlPost, ""},
	{"curl a.test \\  \n -H 'A: b' \\ # why\n\n -d c", curlPost, "lacks the mark"},
	{"curl a.test \\ -H 'A: b' \\ -d c", curlPost, ""},
	{"curl a.test \\\r -H 'A: b' \\\r -d c\r", curlPost, ""},
	{"curl a.test\n  -H 'A: b'\n  -d c", curlPost, "lacks the mark"},
	{"curl\u00a0a.test –H “A:\u00a0b” —data ‘c’", curlPost, ""},
	{"PS C:\\> curl.exe a.test `\n>> -H 'A: b' `\n>> -d \"c\"", curlPost, ""},
	{"C:\\Users\\me>curl a.test ^\nMore? -H \"A: b\" -d c", curlPost, ""},
	{"set V=b\ncurl.exe a.test -H \"A: %V%\" -d c", curlPost, ""},
	{"curl --location 'a.test' \\\n--header 'A: b' \\\n--data 'c' --frobnicate 3", curlPost, "--frobnicate"},
	{"curl 'a.test' \\\n-X 'POST' \\\n-H 'A: b' \\\n--data-raw 'c'", curlPost, ""},            // Safari
	{"curl.exe ^\"a.test^\" ^\n  -X POST ^\n  -H ^\"A: b^\" ^\n  --data-raw c", curlPost, ""}, // Firefox on Windows
	{"curl a.test -H 'A: b' --data-binary $'\\x63'", curlPost, ""},
	{"curl --path-as-is a.test/a/../b -G -d c", "GET http://a.test/b?c", ""},
	{"cat <<EOF | curl a.test -H 'A: b' -d @-\nc\nEOF", curlPost, ""},
	{"curl a.test -H 'A: b' -d \"$(cat <<'EOF'\nc\nEOF\n)\"", curlPost, ""},
	{"curl a.test \\\n -d 'a\r\nb'", "POST http://a.test/ a\r\nb", ""},
	{"curl a.test -d ‘{“a”: “b”}’", `POST http://a.test/ {"a": "b"}`, ""},
	{`curl "a.test" --data-raw "{""a"":1}"`, `POST http://a.test/ {"a":1}`, ""},
	{`curl a.test -d $'\ud83d\ude42'`, "POST http://a.test/ 🙂", ""},
	{"curl a.test/1 a.test/2 -: -I a.test/3 && curl a.test:80/4", "GET http://a.test/1\nGET http://a.test/2\nHEAD http://a.test/3\nGET http://a.test/4", ""},
	{"curl 'a.test/{a,b}'", "GET http://a.test/a\nGET http://a.test/b", "list"},
	{"curl 'a.test/?f[x]=1'", "GET http://a.test/?f[x]=1", "brackets"},
	{"curl a.test/?a=1&b=2", "GET http://a.test/?a=1&b=2", "& outside"},
	{"curl a.test/<id>/x", "GET http://a.test/<id>/x", "placeholder"},
	{"curl a.test/a%2fb", "GET http://a.test/a%2fb", "case of"},
	{`curl a.test -H "A: $SIG"`, "GET http://a.test/ [A: $SIG]", "$SIG"},
	{`curl a.test -d "pa$sword"`, "POST http://a.test/ pa$sword", "a shell variable"},
	{`curl a.test -H "A: %SIG%"`, "GET http://a.test/ [A: %SIG%]", "%SIG%"},
	{"B='a b'\ncurl a.test -d $B", "POST http://a.test/ a b", "split"},
	{"curl a.test \\\n", "GET http://a.test/", "cut short"},
	{"curl a.test -r 5,7", "GET http://a.test/ [Range: bytes=5-]", ""},
	{"curl a.test -r 5,7-9", "GET http://a.test/ [Range: bytes=5-]", "7.88"},
	{"curl a.test --range 0-1 -d abc", "POST http://a.test/ [Content-Range: bytes 0-1/3] abc", ""},
	{"curl /hooks -d c", "POST /hooks c", "no host"},
	{"curl a.test -C 3", "GET http://a.test/ [Range: bytes=3-]", ""},
	{"curl a.test -C -", "GET http://a.test/", "--continue-at"},
	{`curl a.test -d $'\ud83d\u0041'`, "POST http://a.test/ \uFFFDA", ""},
	{"curl a.test -T dir/a.txt", "PUT http://a.test/a.txt", "dir/a.txt"},
	{"jq -n . | curl a.test -d @-", "POST http://a.test/", "output of another"},
	{"curl a.test -d @- < in.json", "POST http://a.test/", "in.json"},
}

func TestCurlAsPasted(t *testing.T) {
	for _, c := range curlCases {
		result, err := readCurl(c.text)
		if err != nil || !isCurl(c.text) {
			t.Errorf("%q: isCurl %v, error %v", c.text, isCurl(c.text), err)
			continue
		}
		got, warnings := curlSummary(result)
		if got != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%q:\n got %q, %q\nwant %q, %q", c.text, got, warnings, c.want, c.warning)
		}
	}
}

func TestCurlUnreadable(t *testing.T) {
	for text, want := range map[string]string{
		"\ncurl a.test \\\n -d 'hunter2":                              "Line 3: A quote",
		"curl a.test -H":                                              "-H has no value",
		"curl -u me:hunter2":                                          "no URL",
		"curl a.test -d " + strings.Repeat("$(", 99):                  "nested",
		"curl a.test/" + strings.Repeat("{a,b}", 20):                  "1,000",
		"curl a.test" + strings.Repeat(" -s", 100_001):                "100,000",
		"A=x\n" + strings.Repeat("A=$A$A\n", 40) + "curl a.test -d$A": "128 MiB",
	} {
		_, err := readCurl(text)
		if got := fmt.Sprint(err); !strings.Contains(got, want) || strings.Contains(got, "hunter2") {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
}

func TestOtherFormsAreNotCurl(t *testing.T) {
	for _, text := range []string{
		"POST / HTTP/1.1\r\nHost: a.test\r\n\r\ncurl https://b.test",
		"User-Agent: curl/8.5.0", "* ALPN: curl offers h2", "curl is a tool", "https://a.test/curl", "a.test/curl", "https://curl.se/",
		`fetch("https://a.test", {body: "x; curl -s b.test"})`,
	} {
		if isCurl(text) {
			t.Errorf("%q is taken for curl", text)
		}
	}
}

func FuzzCurl(f *testing.F) {
	for _, c := range curlCases {
		f.Add(c.text)
	}
	f.Add("printf '%s\\101%b' a '\\c' | curl -G --data-urlencode a@- u:p@a.test")
	f.Add("curl ^\"a.test^\" ^\n -d ^\"^\\^\"^\n\n^ ^\"")
	f.Fuzz(func(t *testing.T, text string) {
		isCurl(text)
		if result, err := readCurl(text); err == nil && (len(result.Entries) == 0 || len(result.Entries) > mostRequests) {
			t.Errorf("%d entries and no error", len(result.Entries))
		}
	})
}

func BenchmarkCurl(b *testing.B) {
	for name, piece := range map[string]string{"plain": "a", "lines": "\n", "variables": "$a", "escapes": `\"`, "names": "curl", "backticks": "`"} {
		text := `curl a.test -d "` + strings.Repeat(piece, 16<<20/len(piece)) + `"`
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := readCurl(text); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
