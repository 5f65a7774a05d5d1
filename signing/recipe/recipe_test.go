package recipe_test

import (
	"encoding/base64"
	"errors"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/coredination"
	"github.com/signwright/signwright/signing/onshape"
	"github.com/signwright/signwright/signing/uploadcare"
)

var noon = time.Unix(1710504000, 0)

func TestRedactorFindsEachSpelling(t *testing.T) {
	req := signing.Request{URL: "https://h.example/?api_token=carried-token"}
	d := coredination.Scheme().Redactor(req, signing.Inputs{"secret": " Se/cret+ 1\n", "keyId": "abc", "basePath": "/public"})
	for text, want := range map[string]string{
		"a Se/cret+ 1Se/cret+ 1 b": "a REDACTEDREDACTED b",
		"İ se/cret+ 1":             "İ REDACTED",
		"?s=Se%2fcret%2B%201&":     "?s=REDACTED&",
		"Se%2Fcret%2B+1":           "REDACTED",
		"Se%252Fcret%252B%25201":   "REDACTED",
		`"Se\/cret+ 1"`:            `"REDACTED"`,
		req.URL:                    "https://h.example/?api_token=REDACTED",
		"/public abc":              "/public abc",
	} {
		if got := d.Text(text); got != want {
			t.Errorf("%q became %q, want %q", text, got, want)
		}
	}
	for _, user := range []string{"a:", "ab:", "abc:"} {
		basic := base64.StdEncoding.EncodeToString([]byte(user + "Se/cret+ 1\n"))
		if got := d.Text(basic); !strings.Contains(got, "REDACTED") {
			t.Errorf("the secret stays in %q", got)
		}
	}
}

func TestMarkKeepsTheBytes(t *testing.T) {
	d := onshape.Scheme().Redactor(signing.Request{}, signing.Inputs{"secret": "Secret-1"})
	parts := d.Mark(signing.Parts{{Field: "url", Bytes: []byte("/é?a=SECRET-1&b")}})
	if string(parts.Bytes()) != "/é?a=SECRET-1&b" || len(parts) != 3 || parts[0].Secret || !parts[1].Secret || parts[2].Secret || parts[2].Field != "url" {
		t.Errorf("got %+v", parts)
	}
}

func TestNoncesAreNewAndAlphanumeric(t *testing.T) {
	seen, shape := map[string]bool{}, regexp.MustCompile(`^[A-Za-z0-9]{25}$`)
	for range 50 {
		signed, err := onshape.Keys{AccessKey: "a", SecretKey: "s"}.Sign(signing.Request{URL: "https://h.example/"}, noon)
		if err != nil {
			t.Fatal(err)
		}
		nonce := signed.Request.Headers.Get("On-Nonce")
		if seen[nonce] || !shape.MatchString(nonce) {
			t.Fatalf("got the nonce %q", nonce)
		}
		seen[nonce] = true
	}
}

func TestLimits(t *testing.T) {
	r, long := uploadcare.Scheme(), strings.Repeat("a", signing.MaxValue+1)
	for field, req := range map[string]signing.Request{
		"body":    {Body: make([]byte, signing.MaxBody+1)},
		"url":     {URL: strings.Repeat("a", signing.MaxURL+1)},
		"method":  {Method: long},
		"headers": {Headers: make(signing.Headers, signing.MaxHeaders+1)},
		"secret":  r.Example.Request,
	} {
		_, err := r.Sign(req, signing.Inputs{"keyId": "a", "secret": long}, signing.SignOptions{Time: noon})
		if got := new(signing.Error); !errors.Is(err, signing.ErrTooLarge) || !errors.As(err, &got) || got.Field != field {
			t.Errorf("%s: got %v", field, err)
		}
	}
}

func TestProgressCanStopTheWork(t *testing.T) {
	r, stop := uploadcare.Scheme(), errors.New("stop")
	req := r.Example.Request
	req.Body = make([]byte, 2<<20)
	_, err := r.Sign(req, r.Example.Inputs, signing.SignOptions{Time: noon, Progress: func(int, int) error { return stop }})
	if !errors.Is(err, stop) {
		t.Errorf("got %v", err)
	}
}
