package cli

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/paste"
	"github.com/signwright/signwright/signing/recipe"
)

const wireSecret = "whsec_Zx81kQp0aTestOnly"

func sha256MAC(secret, message string) string {
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write([]byte(message))
	return hex.EncodeToString(mac.Sum(nil))
}

func parsedEntry(t *testing.T, text string) paste.Entry {
	t.Helper()
	read, err := paste.Parse([]byte(text), nil)
	if err != nil || len(read.Entries) != 1 || read.Warnings != nil || read.Entries[0].Warnings != nil {
		t.Fatalf("%q is read as %+v, %v", text, read, err)
	}
	return read.Entries[0]
}

// exampleCall returns a run and its arguments for a scheme's example, but for the command.
func exampleCall(t *testing.T, r *recipe.Recipe) (call, []string) {
	c := call{secret: r.Example.Inputs[recipe.SecretValue], stdin: string(arrivalHAR(r.Example.Request, time.Unix(1, 0)))}
	c.now, _ = time.Parse(time.RFC3339, r.Example.Time)
	if c.now.IsZero() {
		t.Fatalf("%s has no time", r.ID)
	}
	for id, value := range r.Example.Inputs {
		c.env = append(c.env, model.EnvironmentName(id)+"="+value)
	}
	return c, []string{r.ID, "--show-secrets"}
}

func TestSignGivesTheDocumentedExample(t *testing.T) {
	const body = `{"firstname":"John", "lastname":"Doe"}`
	c := call{secret: "AJfSRLr7uhsa9lOIgKQ4Vu72zzg3QTE7pJL2iSeA6Mo=", env: []string{"SIGNING_TIME=1401366488"}}
	args := []string{"sign", "onepagecrm", "https://app.onepagecrm.com/api/v3/contacts/4d91d3ea6381904e44000026.json?partial=1",
		"-X", "put", "-d", body, "--key-id", "4e0046526381906f7e000002"}
	const signature = "85b1bbf78139c7e98e79d6d1faf40eaad9332cf53f8dedc8c755deeab3d39211"
	want := "PUT /api/v3/contacts/4d91d3ea6381904e44000026.json?partial=1 HTTP/1.1\r\nHost: app.onepagecrm.com\r\nContent-Type: application/json\r\n" +
		"X-OnePageCRM-UID: 4e0046526381906f7e000002\r\nX-OnePageCRM-TS: 1401366488\r\nX-OnePageCRM-Auth: " + signature + "\r\nContent-Length: 38\r\n\r\n" + body
	if r := c.run(t, append(args, "--steps")...).want(t, 0, "application/json was assumed", "SHA-1 of the URL").lacks(t, c.secret); r.stdout != want {
		t.Errorf("got %q", r.stdout)
	}
	c.run(t, append(args, "--format", "curl")...).want(t, 0, "curl --http1.1", signature)
	c.run(t, append(args, "--format", "powershell")...).want(t, 0, "curl.exe", signature)
	if got := c.run(t, append(args, "--json")...).object(t)["signature"]; got != signature {
		t.Errorf("--json has %v", got)
	}
}

func TestSignedTextReadsBack(t *testing.T) {
	urls := []string{"https://example.com/a%2fb/../c?x=%7e&", "http://example.com/", "https://localhost:8443//x?", "https://example.com:443/", "http://[::1]:8000/a"}
	bodies := []string{"", "a\n", "a\r\n\r\n", "\r", "\xff\xfe\x00\x1b[2J\x00", "GET / HTTP/1.1\r\n\r\n", "```\nx\n```\n", strings.Repeat("a\x00", 500),
		"2026-01-15T12:00:00Z one\n2026-01-15T12:00:01Z two\n"}
	for i, body := range bodies {
		url, c := urls[i%len(urls)], call{secret: wireSecret, stdin: body}
		text := c.run(t, "sign", "stripe", url, "--body", "-", "--time", "2026-01-15T12:00:00Z").want(t, 0).lacks(t, "another request").stdout
		req := parsedEntry(t, text).Request
		if req.URL != url || string(req.Body) != body || req.Headers.Get("Stripe-Signature") != "t=1768478400,v1="+sha256MAC(wireSecret, "1768478400."+body) {
			t.Errorf("%s with %q is read as %q", url, body, req)
		}
		call{secret: wireSecret, stdin: text}.run(t, "explain").want(t, 0)
	}
}

func TestEveryExampleIsSignedAndVerifies(t *testing.T) {
	for _, r := range slices.DeleteFunc(catalog.All(), onlyComputes) {
		c, args := exampleCall(t, r)
		req := parsedEntry(t, c.run(t, append([]string{"sign"}, args...)...).want(t, 0).stdout).Request
		if v, err := r.Verify(req, r.Example.Inputs, signing.VerifyOptions{Now: c.now}); err != nil || !v.Valid {
			t.Errorf("%s: %q gives %+v, %v", r.ID, req, v, err)
		}
	}
}

func TestSignCoversFramingThatARuleSigns(t *testing.T) {
	rule := writeFile(t, "sized.scheme", `version 1
scheme sized "Sized"
secret
message = join(" ", header("Host"), header("Content-Length"))
signature = hex(hmac(sha256, secret, message))
header X-Signature = "{signature}"
`)
	call{secret: wireSecret}.run(t, "sign", rule, "https://example.com/", "-d", "abc").want(t, 0, sha256MAC(wireSecret, "example.com 3"))
}

func TestARecipeFileIsDescribedByWhatItHas(t *testing.T) {
	rule := writeFile(t, "bare.scheme", "version 1\nsecret\ninput account\nmessage = account\nsignature = hex(hmac(sha256, secret, message))\n")
	call{secret: wireSecret}.run(t, "sign", rule, "https://example.com/", "-i", "nonce=abc").want(t, 2, `no input "nonce". Its inputs are: secret, account.`)
	call{}.run(t, "schemes", rule).want(t, 0, "custom · custom\n\nInputs")
}

func TestFlagsChangeAPaste(t *testing.T) {
	c := call{secret: wireSecret, stdin: "PUT /x HTTP/1.1\nHost: example.com\nA: 1\nB: 2\nContent-Length: 3\n\nold"}
	r := c.run(t, "sign", "github", "-H", "a: 3", "-H", "A: 4", "-H", "B:", "-H", "C;", "-H", "Content-Type:", "-d", "a=1", "-d", "b", "--url", "http://localhost:1/y")
	r.want(t, 0, "PUT http://localhost:1/y HTTP/1.1\r\nHost: localhost:1\r\nContent-Length: 5\r\na: 3\r\nA: 4\r\nC: \r\nX-Hub", "\r\n\r\na=1&b").lacks(t, "B:", "Content-Type")
}

func TestSignKeepsACarriedTime(t *testing.T) {
	c := call{secret: wireSecret, env: []string{"SIGNING_KEY_ID=key", "SIGNING_NONCE=FixedNonce0123456789"}, now: time.Date(2026, 1, 15, 12, 0, 0, 0, time.UTC),
		stdin: "curl https://cad.onshape.com/api -H 'Date: Mon, 11 Apr 2016 20:08:56 GMT' -H 'On-Nonce: OldNonce0123456789'"}
	c.run(t, "sign", "onshape").want(t, 0, "Date: Mon, 11 Apr 2016", "On-Nonce: OldNonce", "stale. --refresh", "its own nonce")
	c.run(t, "sign", "onshape", "--refresh").want(t, 0, "Date: Thu, 15 Jan 2026 12:00:00 GMT", "On-Nonce: FixedNonce").lacks(t, "--refresh")
}

func TestSignMasksCredentials(t *testing.T) {
	const basic = "dXNlcjpvcGVuLXNlc2FtZQ==" // user:open-sesame
	c, args := call{secret: "open-sesame"}, []string{"sign", "onshape-basic", "https://cad.onshape.com/api", "--key-id", "user"}
	for _, flag := range []string{"--steps", "--json", "--format=curl"} {
		c.run(t, append(args, flag)...).want(t, 0, "cannot be sent", "--show-secrets").lacks(t, basic, c.secret)
	}
	c.run(t, append(args, "--show-secrets")...).want(t, 0, basic).lacks(t, "cannot be sent")
}

func TestSignPrintsAPlainHMAC(t *testing.T) {
	// Test case 2 of RFC 4231.
	r := call{secret: "Jefe"}.run(t, "sign", "hmac", "-d", "what do ya want for nothing?").want(t, 0)
	if r.stdout != "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843\n" || r.stderr != "" {
		t.Errorf("got %+v", r)
	}
}

func TestSignSaysWhatIsAmiss(t *testing.T) {
	const url = "https://example.com/"
	for _, c := range []struct {
		stdin, args, says string
		status            int
	}{
		{"", "stripe", "Give a URL", 2},
		{"", url, "Name the scheme first", 2},
		{"", "stripe example.com/x", "start it with https://", 2},
		{"text", "hmac", "--data or --body", 2},
		{url + "\n" + url + "b", "stripe", "There are 2 requests", 2},
		{"Content-Type: text/plain\nAccept: */*", "stripe", "--url", 2},
		{"", "stripe https://u:p@example.com/", "user name", 2},
		{"", "stripe --body -", "Standard input holds the body", 2},
		{"", "stripe " + url + " -d a --body b", "not both", 2},
		{"", "stripe " + url + " -H nonsense", "Name: value", 2},
		{"", "stripe " + url + " --format wget", "http, curl or powershell", 2},
		{"", "onshape " + url, "--key-id", 2},
		{"", "stripe " + url + " -d @file", "use --body", 2},
		{"", "stripe localhost:8000/hook -d {}", "http://localhost:8000/hook", 0},
		{"\xff", "stripe " + url + " --body - --format curl", "Save its 1 byte", 0},
	} {
		call{secret: wireSecret, stdin: c.stdin}.run(t, strings.Fields("sign "+c.args)...).want(t, c.status, c.says)
	}
}
