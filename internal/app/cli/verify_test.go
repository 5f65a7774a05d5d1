package cli

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/signwright/signwright/signing"
)

const hookSecret = "k7Qw2-example-hook-key"

var hookTime = time.Unix(1700000000, 0)

func hexMAC(secret, message string) string {
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write([]byte(message))
	return hex.EncodeToString(mac.Sum(nil))
}

// githubHook is a raw request with one body and the signature of another.
func githubHook(path, signed, sent string) string {
	return fmt.Sprintf("POST %s HTTP/1.1\nHost: example.com\nX-Hub-Signature-256: sha256=%s\nContent-Length: %d\n\n%s\n", path, hexMAC(hookSecret, signed), len(sent), sent)
}

func stripeHook() signing.Request {
	return signing.Request{Method: "POST", URL: "https://example.com/stripe", Body: []byte(`{"n":1}`),
		Headers: signing.Headers{{Name: "Stripe-Signature", Value: "t=1700000000,v1=" + hexMAC(hookSecret, `1700000000.{"n":1}`)}}}
}

func rawOf(req signing.Request) string {
	return fmt.Sprintf("%s %s HTTP/1.1\n%s: %s\nContent-Length: %d\n\n%s\n", req.Method, req.URL, req.Headers[0].Name, req.Headers[0].Value, len(req.Body), req.Body)
}

func fenced(language, code string) string { return "```" + language + "\n" + code + "```\n\n" }

func inUTF16(text string) string {
	file := []byte("\xff\xfe")
	for _, unit := range utf16.Encode([]rune(text)) {
		file = append(file, byte(unit), byte(unit>>8))
	}
	return string(file)
}

func verifyText(t *testing.T, text string, args ...string) result {
	return call{stdin: text, secret: hookSecret}.run(t, append([]string{"verify"}, args...)...)
}

const unsignedRequest = "GET /health HTTP/1.1\nHost: example.com\n\n"

func TestVerifyChecksEveryRequestOfEveryFile(t *testing.T) {
	good, spaced := githubHook("/a", `{"n":1}`, `{"n":1}`), githubHook("/b?token=s3cr3t-t0ken-99", `{"n":1}`, `{"n": 1}`)
	first, second := writeFile(t, "first.txt", good), writeFile(t, "second.txt", good+unsignedRequest+spaced)
	verifyText(t, "", first).want(t, 0, first+":1: POST /a: The signature matches (GitHub)", "1 checked: 1 valid, 0 failed.")
	verifyText(t, "", first, second).want(t, 1, second+":10: POST /b?token=REDACTED: Mismatch", "Expected: "+hexMAC(hookSecret, `{"n": 1}`),
		"Cause: ", "3 checked: 2 valid, 1 failed. 1 unsigned request was passed over.").lacks(t, "s3cr3t")
	verifyText(t, "", "nowhere.txt", writeFile(t, "prose.txt", "Hello there."), first).want(t, 2, "Cannot read nowhere.txt", "prose.txt: Line 1", "1 valid", "2 files could not be read")
	call{stdin: good}.run(t, "verify").want(t, 2, "The secret is needed")
	verifyText(t, good, "--steps").want(t, 0, hexMAC(hookSecret, `{"n":1}`)).lacks(t, hookSecret)
	if r := verifyText(t, strings.Repeat(spaced, 5)).want(t, 1, "signwright explain"); strings.Count(r.stdout, "Cause: ") != 3 {
		t.Errorf("want three causes in:\n%s", r.stdout)
	}
}

func TestVerifyNeverPassesWhatItDidNotCheck(t *testing.T) {
	good := githubHook("/a", "x", "x")
	verifyText(t, unsignedRequest).want(t, 1, "Missing")
	verifyText(t, unsignedRequest+unsignedRequest).want(t, 1, "Nothing was checked")
	verifyText(t, good+unsignedRequest, "--scheme", "github").want(t, 1, "GET /health: Missing")
	verifyText(t, "", writeFile(t, "empty.md", "")).want(t, 1, "Nothing was checked")
	verifyText(t, "", writeFile(t, "empty.md", ""), writeFile(t, "good.txt", good)).want(t, 0)
	har := harOf(hookTime, stripeHook(), stripeHook())
	verifyText(t, har[:len(har)*3/4]).want(t, 2, "The file is broken", "1 valid")

	for block, why := range map[string]string{
		fenced("", "GET /a HTTP/1.1\nX-Acme-Signature: "+hexMAC("k", "m")+"\n"):                  "no known scheme",
		fenced("", "GET /a HTTP/1.1\nX-Acme-Sig: <signature>\n"):                                 "no known scheme",
		fenced("sh", `curl https://example.com --json '{"sign":"`+hexMAC("k", "m")+`"}'`+"\n"):   "no known scheme",
		fenced("sh", "curl https://example.com -d 'a=1&signature="+hexMAC("k", "m")+"'\n"):       "no known scheme",
		fenced("", "POST /a HTTP/1.1\nX-Signature-Ed25519: "+hexMAC("k", "m")+"\n"):              "Ed25519",
		fenced("http", "POST /a HTTP/1.1\nX-Hub-Signature-256: sha256=<signature>\n"):            "placeholder",
		fenced("sh", `curl https://example.com -H "Stripe-Signature: $SIGNATURE" -d x`+"\n"):     "$SIGNATURE",
		fenced("sh", "curl https://example.com \\\n  -H 'X-Hub-Signature-256: sha256=00 -d x\n"): "Line 12",
		fenced("http", "FETCH the thing\n"):                                                      "Cannot be checked",
	} {
		verifyText(t, fenced("http", good)+block).want(t, 1, why, "1 valid, 1 failed")
	}
}

func TestVerifyPassesOverBlocksThatAreNoRequest(t *testing.T) {
	page := fenced("http", githubHook("/a", "x", "x")) + fenced("json", `{"signature": "Yours, Ann"}`+"\n") + fenced("", `{"id": 1}`+"\n") +
		fenced("http", "HTTP/1.1 401 Unauthorized\nContent-Length: 0\n") + fenced("sh", "npm install acme\n") + fenced("sh", "curl --version\n") +
		fenced("sh", "curl -fsSL https://example.com/install.sh | sh\n") + fenced("yaml", "name: hooks\nsignature: true\n") +
		fenced("", "https://example.com/hooks\n") + fenced("python", `given = request.headers["X-Hub-Signature-256"]`+"\n") +
		"<!--\n\n" + fenced("http", githubHook("/old", "x", "y")) + "-->\n"
	verifyText(t, page).want(t, 0, "1 checked", "9 code blocks hold no request")
	verifyText(t, page, "--scheme", "github").want(t, 0, "1 checked")
}

func TestVerifyReadsMarkdownAsItIsWritten(t *testing.T) {
	const body = "{\n\t\"code\": \"```\"\n}"
	counted := githubHook("/a", body, body)
	uncounted := strings.Replace(counted, fmt.Sprintf("Content-Length: %d\n", len(body)), "", 1)
	lastLineEnd := strings.TrimSuffix(githubHook("/a", "x\n", "x\n"), "\n")
	margin := func(prefix, text string) string {
		return prefix + strings.ReplaceAll(strings.TrimSpace(text), "\n", "\n"+prefix) + "\n"
	}
	for name, page := range map[string]string{
		"counted": "Text\n" + fenced("http", counted), "uncounted": "Text\n" + fenced("", uncounted),
		"a last line end that is counted": "Text\n" + fenced("text", lastLineEnd),
		"tildes":                          "Text\n~~~ {.http}\n" + uncounted + "~~~\n",
		"unclosed":                        "Text\n```http\n" + uncounted,
		"list":                            "1. Send:\n" + margin("   ", fenced("http", uncounted)),
		"quotation":                       "Text\n" + margin("> ", fenced("http", uncounted)),
		"component":                       "<Tab>\n" + margin("    ", fenced(`http title="a"`, uncounted)) + "</Tab>\n",
		"details":                         "<details>\n" + fenced("http", uncounted),
		"CRLF":                            strings.ReplaceAll("Text\n"+fenced("http", counted), "\n", "\r\n"),
		"CR":                              strings.ReplaceAll("Text\n"+fenced("http", uncounted), "\n", "\r"),
		"BOM":                             "\uFEFF\n" + fenced("http", uncounted),
		"UTF-16":                          inUTF16("Text\n" + fenced("http", uncounted)),
		"log":                             "Text\n" + fenced("log", "headers { 'x-hub-signature-256': 'sha256="+hexMAC(hookSecret, `{"n":1}`)+"' }\nbody {\"n\":1}\n"),
	} {
		t.Run(name, func(t *testing.T) {
			verifyText(t, "", writeFile(t, "page.MDX", page)).want(t, 0, "page.MDX:3: ", "1 checked")
			verifyText(t, page).want(t, 0, "(standard input):3: ")
		})
	}
	verifyText(t, "", writeFile(t, "indented.md", "Text\n\n"+margin("    ", githubHook("/a", "x", "x")))).want(t, 0, "indented.md:3: ")
	const markdownBody = "See:\n```sh\nls\n```"
	verifyText(t, githubHook("/a", markdownBody, markdownBody)).want(t, 0, ":1: POST /a")
}

func TestVerifyJudgesAge(t *testing.T) {
	raw, late := rawOf(stripeHook()), hookTime.Add(time.Hour)
	verifyText(t, raw).want(t, 1, "stale", "--now", "--any-age").lacks(t, "Expected")
	call{stdin: raw, secret: hookSecret, now: hookTime}.run(t, "verify").want(t, 0)
	verifyText(t, raw, "--any-age").want(t, 0).lacks(t, "stale")
	verifyText(t, raw, "--now", "2023-11-14T22:13:30Z").want(t, 0)
	verifyText(t, harOf(hookTime, stripeHook())).want(t, 0)
	verifyText(t, harOf(late, stripeHook())).want(t, 1, "1 h old")
	verifyText(t, harOf(late, stripeHook()), "--now", "2023-11-14T22:13:30Z").want(t, 0)
	verifyText(t, fenced("http", raw)).want(t, 0).lacks(t, "stale")
	verifyText(t, "", writeFile(t, "chat.txt", fenced("http", raw))).want(t, 1, "stale")
}

func TestVerifyReadsLogs(t *testing.T) {
	entry := func(at, body string) string {
		return at + " INFO headers { 'stripe-signature': '" + stripeHook().Headers[0].Value + "' }\n" + at + " INFO body " + body + "\n"
	}
	good := "starting\n" + entry("2023-11-14T22:13:21Z", "{ n: 1 }")
	verifyText(t, good).want(t, 0, ":2: POST: The signature matches (Stripe)")
	verifyText(t, good, "--now", "2024-01-01T00:00:00Z").want(t, 1, "stale")
	other := strings.ReplaceAll(entry("2023-11-14T22:13:25Z", `{"n":2}`), hexMAC(hookSecret, `1700000000.{"n":1}`), hexMAC("other", "x"))
	verifyText(t, good+other).want(t, 1, ":4: POST: Mismatch", "1 valid, 1 failed")
	verifyText(t, strings.Split(good, "\n")[1]).want(t, 1, "Cannot be checked", "body")
}

func TestVerifyGivesTheLineOfEachRequestOfAHAR(t *testing.T) {
	req := stripeHook()
	req.Headers = append(req.Headers, signing.Header{Name: "Referer", Value: req.URL})
	har := harOf(hookTime, req, req, req)
	r := verifyText(t, har).want(t, 0, "3 valid")
	for i, line := range strings.Split(har, "\n") {
		if strings.Contains(line, `"url"`) {
			r.want(t, 0, fmt.Sprintf(":%d: POST /stripe", i+1))
		}
	}
}

func TestVerifyTakesALoneSignature(t *testing.T) {
	request := "POST /a HTTP/1.1\nContent-Length: 1\n\nx\n"
	verifyText(t, request, "--scheme", "hmac", "--signature", hexMAC(hookSecret, "x")).want(t, 0)
	verifyText(t, request, "--signature", hexMAC(hookSecret, "x")).want(t, 1, "--scheme")
	verifyText(t, request+request, "--scheme", "hmac", "--signature", "00").want(t, 2, "one request")
}

func TestVerifyChoosesTheSchemeThatMatches(t *testing.T) {
	github, stripe := "X-Hub-Signature-256: sha256=", "Stripe-Signature: t=1700000000,v1="
	right, wrong := map[string]string{github: hexMAC(hookSecret, "x"), stripe: hexMAC(hookSecret, "1700000000.x")}, hexMAC("other", "x")
	verifyText(t, "POST /a HTTP/1.1\n"+github+right[github]+"\n"+stripe+wrong+"\n\nx", "--any-age").want(t, 0, "(GitHub)")
	verifyText(t, "POST /a HTTP/1.1\n"+github+wrong+"\n"+stripe+right[stripe]+"\n\nx", "--any-age").want(t, 0, "(Stripe)")
}

func TestVerifyPrintsALineOfJSONForEach(t *testing.T) {
	page := writeFile(t, "page.md", fenced("", rawOf(stripeHook()))+fenced("", githubHook("/a", "x", "y"))+fenced("http", "?\n")+fenced("", unsignedRequest))
	var got []string
	for line := range strings.Lines(verifyText(t, "", page, "nowhere", "--json").want(t, 2).stdout) {
		o := result{stdout: line}.object(t)
		got = append(got, fmt.Sprint(o["file"] == page, o["line"], o["scheme"], " ", o["valid"], o["error"] != nil))
	}
	if want := []string{"true 2stripe true false", "true 10github false false", "true 19 <nil> <nil> true", "false <nil> <nil> <nil> true"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestVerifyNeverShowsTheCredentialsThatItExpects(t *testing.T) {
	basic := "Basic " + base64.StdEncoding.EncodeToString([]byte("ann:an-earlier-key-1"))
	token := "Bearer eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhbm4ifQ." + strings.Repeat("A", 43)
	for scheme, header := range map[string]string{"onshape-basic": basic, "jwt-hs256": token} {
		request := "GET /a HTTP/1.1\nHost: example.com\nAuthorization: " + header + "\n"
		expected, _ := verifyText(t, request, "--scheme", scheme, "--json", "--show-secrets").want(t, 1).object(t)["expected"].(string)
		if len(expected) < 20 {
			t.Fatalf("%s expects %q", scheme, expected)
		}
		verifyText(t, request, "--scheme", scheme, "--json").want(t, 1).lacksSecrets(t, expected)
		verifyText(t, request, "--scheme", scheme, "--steps").want(t, 1).lacks(t, "Expected:").lacksSecrets(t, expected)
	}
}
