// Package speed measures Verify beside a check that is written by hand, and beside Stripe's own.
// It uses only what was released first, so it also runs in the source of that release.
package speed

import (
	"crypto/hmac"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/stripe/stripe-go/v85/webhook"
)

const secret = "whsec_5f2b9c0e7a4d41c8b3e6d1f09a7c2e48"

var body = []byte(`{"id":"evt_1","note":"` + strings.Repeat("Some words. ", 81) + `end."}`) // 1,000 bytes

// A checker reports whether a request is genuine. Each reads the clock itself, as a server would.
type checker struct {
	name    string
	accepts func(req signing.Request, secret string) bool
}

type vendor struct {
	name, header string
	timed        bool
	sign         func(at time.Time) string
	others       signing.Headers // that each delivery has too
	checkers     []checker
}

func vendors(t testing.TB) []vendor {
	return []vendor{
		{"Stripe", "Stripe-Signature", true, signAsStripe, nil, []checker{signwright(t, "stripe"), {"bare", bareStripe}, {"stripe-go", stripeGo}}},
		{"GitHub", "X-Hub-Signature-256", false, signAsGitHub, signing.Headers{olderGitHubSignature()}, []checker{signwright(t, "github"), {"bare", bareGitHub}}},
	}
}

func signAsStripe(at time.Time) string {
	return webhook.GenerateTestSignedPayload(&webhook.UnsignedPayload{Payload: body, Secret: secret, Timestamp: at}).Header
}

func signAsGitHub(time.Time) string { return "sha256=" + hex.EncodeToString(mac(secret, body)) }

func olderGitHubSignature() signing.Header {
	h := hmac.New(sha1.New, []byte(secret))
	h.Write(body)
	return signing.Header{Name: "X-Hub-Signature", Value: "sha1=" + hex.EncodeToString(h.Sum(nil))}
}

func (v vendor) request(signature string, body []byte) signing.Request {
	return signing.Request{Method: "POST", URL: "https://example.com/hooks", Body: body, Headers: append(signing.Headers{
		{Name: "Accept", Value: "*/*"},
		{Name: "Content-Length", Value: strconv.Itoa(len(body))},
		{Name: "Content-Type", Value: "application/json"},
		{Name: "User-Agent", Value: v.name + "/1.0"},
		{Name: v.header, Value: signature},
	}, v.others...)}
}

func signwright(t testing.TB, id string) checker {
	scheme, err := catalog.All().Find(id)
	if err != nil {
		t.Fatal(err)
	}
	return checker{"signwright", func(req signing.Request, secret string) bool {
		verdict, err := scheme.Verify(req, signing.Inputs{"secret": secret}, signing.VerifyOptions{Now: time.Now()})
		return err == nil && verdict.Valid
	}}
}

func stripeGo(req signing.Request, secret string) bool {
	return webhook.ValidatePayload(req.Body, header(req, "Stripe-Signature"), secret) == nil
}

func bareStripe(req signing.Request, secret string) bool {
	var stamp string
	var given [][]byte
	for item := range strings.SplitSeq(header(req, "Stripe-Signature"), ",") {
		switch name, value, _ := strings.Cut(item, "="); name {
		case "t":
			stamp = value
		case "v1":
			if signature, err := hex.DecodeString(value); err == nil {
				given = append(given, signature)
			}
		}
	}
	seconds, err := strconv.ParseInt(stamp, 10, 64)
	if err != nil || time.Since(time.Unix(seconds, 0)) > 5*time.Minute {
		return false
	}
	expected := mac(secret, []byte(stamp+"."), req.Body)
	return slices.ContainsFunc(given, func(signature []byte) bool { return hmac.Equal(signature, expected) })
}

func bareGitHub(req signing.Request, secret string) bool {
	digits, found := strings.CutPrefix(header(req, "X-Hub-Signature-256"), "sha256=")
	given, err := hex.DecodeString(digits)
	return found && err == nil && hmac.Equal(given, mac(secret, req.Body))
}

func header(req signing.Request, name string) string {
	for _, h := range req.Headers {
		if strings.EqualFold(h.Name, name) {
			return h.Value
		}
	}
	return ""
}

func mac(secret string, parts ...[]byte) []byte {
	h := hmac.New(sha256.New, []byte(secret))
	for _, part := range parts {
		h.Write(part)
	}
	return h.Sum(nil)
}

func TestCheckersAgree(t *testing.T) {
	for _, v := range vendors(t) {
		signature := v.sign(time.Now())
		for _, c := range []struct {
			name   string
			req    signing.Request
			secret string
			want   bool
		}{
			{"genuine", v.request(signature, body), secret, true},
			{"another secret", v.request(signature, body), secret + "0", false},
			{"another body", v.request(signature, body[1:]), secret, false},
			{"a short signature", v.request(signature[:len(signature)-2], body), secret, false},
			{"no signature", signing.Request{Method: "POST", URL: "https://example.com/hooks", Body: body}, secret, false},
			{"an hour old", v.request(v.sign(time.Now().Add(-time.Hour)), body), secret, !v.timed},
		} {
			for _, checker := range v.checkers {
				if got := checker.accepts(c.req, c.secret); got != c.want {
					t.Errorf("%s, %s: %s says %v", v.name, c.name, checker.name, got)
				}
			}
		}
	}
}

func BenchmarkVerify(b *testing.B) {
	for _, v := range vendors(b) {
		for _, checker := range v.checkers {
			b.Run(v.name+"/"+checker.name, func(b *testing.B) {
				req := v.request(v.sign(time.Now()), body)
				b.ReportAllocs()
				for b.Loop() {
					if !checker.accepts(req, secret) {
						b.Fatal("a genuine request was refused")
					}
				}
			})
		}
	}
}
