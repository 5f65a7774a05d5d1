package paste_test

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/paste"
)

// outline writes a result on one line: the format, then each request and the codes of the warnings.
func outline(result *paste.Result) string {
	text := result.Format
	codes := func(warnings []signing.Warning) {
		for _, w := range warnings {
			text += " !" + strings.TrimPrefix(w.Code, "paste-")
		}
	}
	codes(result.Warnings)
	for _, e := range result.Entries {
		text += fmt.Sprintf(" | %s %s %v <%s>", e.Request.Method, e.Request.URL, e.Request.Headers, e.Request.Body)
		codes(e.Warnings)
	}
	return text
}

func harOf(requests ...string) string {
	return `{"log": {"entries": [{"request": {` + strings.Join(requests, `}}, {"request": {`) + `}}]}}`
}

const (
	rawPost  = "POST /p HTTP/1.1\nHost: a.io\n"
	readPost = "http | POST https://a.io/p [{Host a.io}"
	rawGet   = "GET /p HTTP/1.1\nHost: a.io\n"
	readGet  = " | GET https://a.io/p [{Host a.io}] <>"
	logGet   = "> GET /p HTTP/1.1\n> Host: a.io\n>\n"
	harPost  = `"method": "POST", "url": "https://a.io/p", `
	readHAR  = "har | POST https://a.io/p [] "
)

var awkward = []struct{ name, text, want string }{
	{"folded, and no space after the colon", "GET / HTTP/1.1\nHost:a.io\nX:1\n  2\n\t3\n", "http | GET https://a.io/ [{Host a.io} {X 1 2 3}] <>"},
	{"spaces and UTF-8 in the target", "GET /a b/ሴ?c= d HTTP/1.1\nHost:a.io", "http | GET https://a.io/a b/ሴ?c= d [{Host a.io}] <>"},
	{"no version", "\n\nget /p\nHost: a.io", "http" + readGet},
	{"no host", "GET /p HTTP/1.1", "http | GET /p [] <> !host-missing"},
	{"a port", "GET /p HTTP/1.1\nHost: localhost:3000", "http | GET https://localhost:3000/p [{Host localhost:3000}] <> !url-scheme-assumed"},
	{"a method and a URL", "delete https://a.io/p?q", "http | DELETE https://a.io/p?q [] <>"},
	{"a title", "Request:\n" + rawGet, "http !skipped" + readGet},
	{"a title, and a body that is a command", "Request:\n" + rawPost + "\ncurl https://b.io", "http !skipped | POST https://a.io/p [{Host a.io}] <curl https://b.io>"},
	{"a script with a command in its body", "fetch('https://a.io/p', {method: 'PUT', headers: {'Content-Type': 'a/b'}, body: `\ncurl https://b.io`})", "fetch | PUT https://a.io/p [{Content-Type a/b}] <\ncurl https://b.io>"},
	{"non-breaking spaces", "X:\u00A0a\u00A0b", "headers |   [{X a\u00A0b}] <> !unseen"},
	{"HAR under a comment", "// saved\n" + harOf(`"method": " post", "url": "https://a.io/p"`), readHAR + "<>"},
	{"indented", "  POST /p HTTP/1.1\n  Host: a.io\n  Content-Length: 4\n\n  {\n   }\n", readPost + " {Content-Length 4}] <{\n }> !indented"},
	{"double-spaced", "POST /p HTTP/1.1\n\nHost: a.io\n\nContent-Length: 4\n\na: b", readPost + " {Content-Length 4}] <a: b>"},
	{"a body that is a command", rawPost + "\ncurl https://b.io", readPost + "] <curl https://b.io>"},
	{"a body with a fence", rawPost + "\n```\nx\n```", readPost + "] <```\nx\n```>"},
	{"a body that is a request", rawPost + "Content-Length: 27\n\n" + rawGet, readPost + " {Content-Length 27}] <" + rawGet + ">"},
	{"a last line end of unknown origin", rawPost + "\nx\n", readPost + "] <x\n> !length"},
	{"lost carriage returns", rawPost + "Content-Length: 7\n\na\nb\nc\n", readPost + " {Content-Length 7}] <a\r\nb\r\nc> !line-ends"},
	{"added carriage returns", rawPost + "Content-Length: 3\n\n{}\r\n", readPost + " {Content-Length 3}] <{}\n> !line-ends"},
	{"an edited body", rawPost + "Content-Length: 1\n\nabc", readPost + " {Content-Length 1}] <abc> !length"},
	{"a length that is no number", rawPost + "Content-Length: N\n\nabc", readPost + " {Content-Length N}] <abc> !length"},
	{"chunks that were joined", rawPost + "Transfer-Encoding: chunked\n\n{}", readPost + " {Transfer-Encoding chunked}] <{}> !chunks"},
	{"chunks cut short", rawPost + "Transfer-Encoding: chunked\n\n1;x=y\na\n5\nbc", readPost + " {Transfer-Encoding chunked}] <abc> !length"},
	{"a capture", rawPost + "Content-Length: 1\n\nxHTTP/1.1 200 OK\nContent-Length: 2\n\nok" + rawGet, readPost + " {Content-Length 1}] <x>" + readGet},
	{"a response after it", rawGet + "\nHTTP/1.1 200 OK\nServer: x\n\nhello", "http" + readGet},
	{"in a fence", "With curl -v I get:\n```http\n" + rawGet + "```\nWhy?", "http !skipped" + readGet},
	{"values under their names", ":authority\na.io\n:method\nGET\n:path\n/p\n:scheme\nhttp\nx-empty\n\nx-a:\nb: c", "http2 | GET http://a.io/p [{x-empty } {x-a b: c}] <>"},
	{"HTTP/2 with no body", "content-length: 2\n:method: PUT\n:path: /\n:authority: a.io", "http2 | PUT https://a.io/ [{content-length 2}] <> !body-missing"},
	{"headers that name curl", "User-Agent: curl/8.5\n\nX-A: curl https://b.io\n", "headers |   [{User-Agent curl/8.5} {X-A curl https://b.io}] <>"},
	{"a webhook's log", "Request URL: https://a.io/p\nRequest method: POST\nX-A: 1\n\n{}", "http2 | POST https://a.io/p [{X-A 1}] <{}>"},
	{"a URL with no scheme", " a.io/p?q#f\n", "url | GET https://a.io/p?q [] <> !url-scheme-assumed"},
	{"URLs", "<https://a.io/1>\n\n\"http://a.io/2\"", "url | GET https://a.io/1 [] <> | GET http://a.io/2 [] <>"},
	{"a token", "`ASC abc:20240315120000:x-y`\n", "token |   [{Authorization ASC abc:20240315120000:x-y}] <>"},
	{"a log with a meter and a connection used again", "  % Total    % Received\n\r  0     0 --:--:--     0*   Trying 192.0.2.1:80...\n* Connected to a.io (192.0.2.1) port 80\n\r  0 --:--:--  0" + logGet + "< HTTP/1.1 302 Found\n<\n" + logGet,
		"curl-verbose" + strings.Repeat(" | GET http://a.io/p [{Host a.io}] <>", 2)},
	{"a log through a proxy", "* Connected to proxy port 3128\n> CONNECT a.io:443 HTTP/1.1\n> Host: a.io:443\n>\n* TLSv1.3 (OUT), TLS handshake\n" + logGet, "curl-verbose" + readGet},
	{"a log under its command", "$ curl -v https://a.io/p -d x=1\n> POST /p HTTP/2\n> Host: a.io\n> content-length: 3\n>\n", "curl-verbose | POST https://a.io/p [{Host a.io} {content-length 3}] <x=1> !body-from-command"},
	{"HAR in Base64", harOf(harPost + `"postData": {"text": "AP8=", "encoding": "base64"}`), readHAR + "<\x00\xff>"},
	{"HAR with bytes as characters", harOf(harPost + `"bodySize": 2, "postData": {"text": "\u0000ÿ"}`), readHAR + "<\x00\xff> !body-rebuilt"},
	{"HAR with decoded fields", harOf(harPost + `"postData": {"params": [{"name": "a", "value": "b +"}]}`), readHAR + "<a=b+%2B> !body-rebuilt"},
	{"HAR with encoded fields", harOf(harPost + `"bodySize": 5, "postData": {"params": [{"name": "a", "value": "%7e"}]}`), readHAR + "<a=%7e> !body-rebuilt"},
	{"HAR with entries to leave out", harOf(`"url": "data:,x"`, `"url": "https://a.io/`+strings.Repeat("x", signing.MaxURL)+`"`, harPost+`"postData": null`), "har !skipped !skipped | POST https://a.io/p [] <>"},
	{"HAR cut short", strings.TrimSuffix(harOf(harPost+`"x": 1`, harPost+`"x": 2`), "}}]}}"), "har !incomplete | POST https://a.io/p [] <>"},
	{"HAR from Chrome, sanitized", `{"log": {"creator": {"name": "WebInspector"}, "entries": [{"request": {` + harPost + `"headers": []}}]}}`, "har !sanitized | POST https://a.io/p [] <>"},
	{"HAR with a query that is only listed", harOf(harPost + `"queryString": [{"name": "a", "value": 2}, {"name": "b", "value": ""}]`), "har | POST https://a.io/p?a=2&b= [] <>"},
	{"HAR with a listed query to escape", harOf(harPost + `"queryString": [{"name": "a", "value": "b &"}, {"name": "c", "value": "%2f"}]`), "har | POST https://a.io/p?a=b%20%26&c=%2f [] <> !url"},
	{"HAR with a listed query and its path", harOf(harPost + `"queryString": [{"name": "a", "value": "b c"}], "headers": [{"name": ":path", "value": "/p?a=b+c"}]`), "har | POST https://a.io/p?a=b+c [] <>"},
	{"HAR with its query in both places", harOf(`"method": "GET", "url": "https://a.io/p?a=%7e", "queryString": [{"name": "a", "value": "~"}]`), "har | GET https://a.io/p?a=%7e [] <>"},
	{"HAR that lists more than its URL has", harOf(`"method": "GET", "url": "https://a.io/p?a", "queryString": [{"name": "a"}, {"name": "b"}]`), "har | GET https://a.io/p?a [] <> !url"},
	{"HAR with no host", harOf(`"method": "GET", "url": "/p"`), "har | GET /p [] <> !host-missing"},
	{"HAR from Firefox", `{"log": {"creator": {"name": "Firefox"}, "entries": [{"request": {` + harPost + `"bodySize": 1, "postData": {"text": "é"}}}]}}`, readHAR + "<é>"},
	{"HAR that counts UTF-16", harOf(harPost + `"bodySize": 3, "postData": {"text": "é🙂"}`), readHAR + "<é🙂>"},
	{"HAR in Latin-1", harOf(harPost + `"bodySize": 1, "postData": {"mimeType": "text/plain; charset=iso-8859-1", "text": "é"}`), readHAR + "<\xe9> !body-rebuilt"},
	{"HAR whose Content-Length outranks its size", harOf(harPost + `"bodySize": 1, "headers": {"Content-Length": 1}, "postData": {"text": "é"}`), "har | POST https://a.io/p [{Content-Length 1}] <\xe9> !body-rebuilt"},
	{"one request of a HAR", `{` + harPost + `"postData": {"text": "x"}}`, readHAR + "<x>"},
	{"requests of a HAR", `[{` + harPost + `"x": 1}, {` + harPost + `"body": "x"}]`, readHAR + "<> | POST https://a.io/p [] <> !body-missing"},
	{"a webhook with no host", "POST /p\nX-A: 1\n\n{}", "http | POST /p [{X-A 1}] <{}> !host-missing"},
	{"a webhook with no request line", "X-A: 1\n\n{}", "headers |   [{X-A 1}] <{}>"},
	{"a fence, and a length that counts its line end", "```\n" + rawPost + "Content-Length: 3\n\n{}\n```", readPost + " {Content-Length 3}] <{}\n>"},
	{"a fence, and a blank line before its end", "```\n" + rawPost + "\n{}\n\n```", readPost + "] <{}\n> !length"},
	{"a fence, and another in the body", "```\n" + rawPost + "\nsee ```x```\nand ```\n```", readPost + "] <see ```x```\nand ```> !length"},
	{"a title, and a fence in the body", "Request:\n" + rawPost + "\na=```b", "http !skipped | POST https://a.io/p [{Host a.io}] <a=```b>"},
	{"HAR under a comment, with a fence", "// saved\n" + harOf(harPost+`"postData": {"text": "`+"```b"+`"}`), readHAR + "<```b>"},
	{"half a fence", rawPost + "\n{}\n```", readPost + "] <{}\n```> !length"},
	{"a fence under inline code", "```X-Sig``` is refused by ```a.b()```\n```\n" + rawGet + "```", "http !skipped" + readGet},
	{"headers in a chat's fence", "I send ```X-A: 1\nX-B: 2```", "headers !skipped |   [{X-A 1} {X-B 2}] <>"},
	{"a chat's fence, and a response", "I send: ```" + rawPost + "\n{}``` and get\n```\n401\n```", "http !skipped | POST https://a.io/p [{Host a.io}] <{}>"},
	{"a chat's fence, and another in the body", "```" + rawPost + "\n\"```\"```", readPost + "] <\"```\">"},
	{"a header with a fence", "X-A: ```b```\nX-B: 1", "headers |   [{X-A ```b```} {X-B 1}] <>"},
	{"a log with a body of unknown length", "10:00:01 POST /p\n10:00:01 Host: a.io\n10:00:01\n10:00:02 {}\n", readPost + "] <{}> !length"},
	{"a log that stamps the message", "2024/03/15 12:00:03 " + rawPost + "Content-Length: 21\n\n2024/03/15 12:00:03 x\n", readPost + " {Content-Length 21}] <2024/03/15 12:00:03 x>"},
	{"a log under a title", "$ docker logs app\n10:00:01 GET /p HTTP/1.1\n10:00:01 Host: a.io\n", "http !skipped" + readGet},
	{"a body of stamped lines", rawPost + "\n10:00:01 GET /q\n10:00:01 x", readPost + "] <10:00:01 GET /q\n10:00:01 x>"},
	{"a time in a header", "Date\tFri, 15 Mar 2024 12:00:00 GMT\nX-A\t1", "headers |   [{Date Fri, 15 Mar 2024 12:00:00 GMT} {X-A 1}] <>"},
	{"a time in a prompt", "[10:00:01] me$ curl https://a.io/p -H Content-Type: -d 'a\n> b'", "curl | POST https://a.io/p [] <a\nb>"},
	{"a response that runs into the log", logGet + "< HTTP/1.1 200 OK\n<\n> a quotation\n{}" + logGet, "curl-verbose" + readGet + readGet},
	{"a local port that starts as 443", "* Established connection to a.io (192.0.2.1 port 80) from 192.0.2.2 port 44312\n" + logGet, "curl-verbose | GET http://a.io/p [{Host a.io}] <>"},
	{"a dump that was edited", "=> Send header, 60 bytes (0x3c)\n0000: GET /p HTTP/1.1\n0011: Host: a.io\n003a:", "curl-verbose" + readGet + " !incomplete"},
	{"one entry of a HAR", `{"request": {` + harPost + `"headers": [{"name": "X", "value": "[REDACTED]"}]}}`, "har | POST https://a.io/p [{X [REDACTED]}] <> !sanitized"},
}

func mustParse(t testing.TB, text string) *paste.Result {
	t.Helper()
	result, err := paste.Parse([]byte(text), nil)
	if err != nil {
		t.Fatalf("%.200q: %v", text, err)
	}
	return result
}

func TestAwkwardPastes(t *testing.T) {
	for _, c := range awkward {
		t.Run(c.name, func(t *testing.T) {
			if got := outline(mustParse(t, c.text)); got != c.want {
				t.Errorf("got  %q\nwant %q", got, c.want)
			}
		})
	}
}

func TestABodyCannotChangeACommandsForm(t *testing.T) {
	for _, body := range []string{"a\n* b\n" + logGet, "a:\n```\nb\n```\n", "a\n" + rawGet, "a\nfetch(url)"} {
		result := mustParse(t, "curl https://a.io/p --data-binary '"+body+"'")
		if got := string(result.Entries[0].Request.Body); result.Format != "curl" || got != body {
			t.Errorf("%q is read as %q", body, outline(result))
		}
	}
}

func TestEncodingsAndLineEndsChangeNothing(t *testing.T) {
	for _, text := range []string{
		rawPost + "Content-Length: 6\n\né🙂\n", ":method: GET\n:path: /é\n:authority: a.io\n", "* TLSv1.3\n" + logGet,
		"X-A: 1\nX-B: é\n", "https://a.io/é\n", "ASC a:1:b\n", "{\n" + harOf(harPost + `"postData": {"text": "é"}`)[1:],
		"```sh\ncurl https://a.io \\\n -d 'é'\n```\n", "fetch('https://a.io', {\n// é\nmethod: 'PUT'})\n", "Invoke-WebRequest https://a.io `\n-Method PUT\n",
	} {
		want := mustParse(t, text)
		for _, end := range []string{"\n", "\r\n", "\r"} {
			for _, mark := range []string{"", "\uFEFF"} {
				saved := mark + strings.ReplaceAll(text, "\n", end)
				little, _ := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune(saved)))
				big, _ := binary.Append(nil, binary.BigEndian, utf16.Encode([]rune(saved)))
				for _, file := range []string{saved, string(little), string(big)} {
					if got := mustParse(t, file); !reflect.DeepEqual(got, want) {
						t.Errorf("%q\ngot  %q\nwant %q", file, outline(got), outline(want))
					}
				}
			}
		}
	}
}

func TestErrorsGiveTheLineAndQuoteNothing(t *testing.T) {
	for text, line := range map[string]int{
		"\n\nhunter2 is here":                                     3,
		rawPost + "hunter2\n":                                     3,
		"```\r" + "GET / HTTP/1.1\rhunter2\r```":                  3,
		rawPost + "Transfer-Encoding: chunked\n\n2\nhunter2\n0\n": 5,
		"HTTP/1.1 401 hunter2\nServer: x":                         1,
		"https://a.io/?a=\nhunter2":                               2,
		"ASC a:1:\nhunter2":                                       2,
		"{\r\"log\": hunter2}":                                    2,
		`{"url": "https://a.io/hunter2"}`:                         1,
		"10:00:01 hunter2\n10:00:02 done":                         1,
		"10:00:01 GET / HTTP/1.1\n10:00:01 hunter2":               2,
		`{"secret": "hunter2"}`:                                   1,
		`{"a":` + strings.Repeat("[", 201):                        1,
		"\x1f\x8bhunter2":                                         1,
	} {
		_, err := paste.Parse([]byte(text), nil)
		if !errors.Is(err, signing.ErrUnreadable) || !strings.HasPrefix(err.Error(), fmt.Sprintf("Line %d: ", line)) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q gives %v, want an error at line %d", text, err, line)
		}
	}
}

func TestLimits(t *testing.T) {
	mustParse(t, rawGet+strings.Repeat("X: 1\n", signing.MaxHeaders-1))
	for _, input := range [][]byte{
		make([]byte, signing.MaxBody+1),
		[]byte(rawGet + strings.Repeat("X: 1\n", signing.MaxHeaders)),
		[]byte(rawGet + "X: " + strings.Repeat("1", signing.MaxValue)),
		[]byte("https://a.io/" + strings.Repeat("x", signing.MaxURL)),
		[]byte(strings.Repeat(rawGet+"\n", 1001)),
		[]byte(strings.Repeat(logGet, 1001)),
	} {
		if _, err := paste.Parse(input, nil); !errors.Is(err, signing.ErrTooLarge) {
			t.Errorf("%.40q gives %v", input, err)
		}
	}
}

func TestProgressIsReportedWithinOneResponseAndCanStop(t *testing.T) {
	file := []byte(`{"request": {` + harPost + `"x": 1}, "response": "` + strings.Repeat("x", 5<<20) + `"}`)
	stop := errors.New("stop")
	var seen []int
	_, err := paste.Parse(file, func(done, total int) error {
		if seen = append(seen, done); len(seen) == 3 && total == len(file) {
			return stop
		}
		return nil
	})
	if !errors.Is(err, stop) || len(seen) != 3 || !slices.IsSorted(seen) {
		t.Errorf("got %v after %v", err, seen)
	}
}

func TestRawHTTPIsReadAsNetHTTPReadsIt(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	for range 500 {
		var wire bytes.Buffer
		count := 1 + random.IntN(3)
		for range count {
			var body string
			for range random.IntN(6) {
				body += pick("\r", "\n", "\r\n\r\n", "\x00\xff", "é", " ", "a: b", "0\r\n", "```\n", rawGet, "curl x")
			}
			req, _ := http.NewRequest(pick("GET", "POST", "PURGE"), "https://a.io"+pick("/", "/a%2fb/../c?x=%7e&y", "//a?"), strings.NewReader(body))
			req.Header["X-A"] = []string{pick("", "a:  b", "é"), pick("GET / HTTP/1.1", "1\t2")}
			if body != "" && random.IntN(2) == 0 {
				req.TransferEncoding = []string{"chunked"}
			}
			if err := req.Write(&wire); err != nil {
				t.Fatal(err)
			}
		}
		text := wire.String()
		result, judge := mustParse(t, text), bufio.NewReader(&wire)
		if len(result.Entries) != count {
			t.Fatalf("%q is read as %q", text, outline(result))
		}
		for _, e := range result.Entries {
			want, err := http.ReadRequest(judge)
			if err != nil {
				t.Fatal(err)
			}
			body, _ := io.ReadAll(want.Body)
			if got := e.Request; got.Method != want.Method || got.URL != "https://"+want.Host+want.RequestURI ||
				!slices.Equal(got.Headers.Values("X-A"), want.Header["X-A"]) || !bytes.Equal(got.Body, body) || e.Warnings != nil {
				t.Fatalf("%q is read as %q", text, outline(result))
			}
		}
	}
}

// fuzzForms starts from the awkward pastes of some formats. Any input must give requests or a clear error.
func fuzzForms(f *testing.F, formats ...string) {
	for _, c := range awkward {
		if slices.Contains(formats, strings.Fields(c.want)[0]) && len(c.text) < 1000 {
			f.Add([]byte(c.text))
		}
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		before := bytes.Clone(input)
		result, err := paste.Parse(input, nil)
		var explained *signing.Error
		if err != nil && !errors.As(err, &explained) || err == nil && len(result.Entries) == 0 || !bytes.Equal(input, before) {
			t.Fatalf("got %v and %v", result, err)
		}
	})
}

func FuzzRawHTTP(f *testing.F)    { fuzzForms(f, "http") }
func FuzzHeaderList(f *testing.F) { fuzzForms(f, "http2", "headers") }
func FuzzCurlLog(f *testing.F)    { fuzzForms(f, "curl-verbose") }
func FuzzHAR(f *testing.F)        { fuzzForms(f, "har") }
func FuzzBare(f *testing.F) {
	f.Add([]byte("\xff\xfeA\x00S\x00C\x00 \x00=\xd8"))
	fuzzForms(f, "url", "token")
}

// BenchmarkParse reads each form at two sizes. Equal MB/s means that the cost is linear.
func BenchmarkParse(b *testing.B) {
	entry := `{"request": {` + harPost + `"headers": [{"name": "X", "value": "1"}]}, "response": {"text": "` + strings.Repeat(`a line of \"text\"\n`, 500) + `"}},`
	for _, form := range []struct{ name, start, repeated, end string }{
		{"har", `{"log": {"entries": [`, entry, `{}]}}`},
		{"body", rawPost + "Content-Length: 9\n\n", "a line of a body\n", ""},
		{"chunks", rawPost + "Transfer-Encoding: chunked\n\n", "5\r\nhello\r\n", "0\r\n"},
		{"log", logGet, "* a line of a log\n", ""},
		{"stamps", "10:00:01 POST /p\n10:00:01 Host: a.io\n10:00:01\n", "10:00:01 a line of a body\n", ""},
		{"fence", "```" + rawPost + "\n", "a ``` in a body\n", "```"},
		{"blank", "X: 1\n", "\n", "Y: 2"},
	} {
		for _, mib := range []int{5, 50} {
			b.Run(fmt.Sprintf("%s/%dMiB", form.name, mib), func(b *testing.B) {
				input := []byte(form.start + strings.Repeat(form.repeated, mib<<20/len(form.repeated)) + form.end)
				b.SetBytes(int64(len(input)))
				b.ReportAllocs()
				for b.Loop() {
					if _, err := paste.Parse(input, nil); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
