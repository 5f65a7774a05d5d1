package diagnose_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"hash"
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/diagnose"
)

// Each wrong signature is made here as a faulty program would make it, without a recipe.
func TestWellKnownTrapsOfWebhooksAndExchanges(t *testing.T) {
	const (
		raw, encoded = "example-example-example-", "ZXhhbXBsZS1leGFtcGxlLWV4YW1wbGUt"
		whsec        = "whsec_" + encoded
		hexSecret    = "00112233445566778899aabbccddeeff"
		now          = "1768478400"
		pretty       = "{\n  \"id\": 1,\n  \"name\": \"Zoë\"\n}"
		compact      = `{"id":1,"name":"Zoë"}`
		form         = "command=%2Fsay&text=a%20b"
		query, order = "symbol=LTCBTC&side=BUY", "quantity=1&timestamp=" + now + "000"
		path, trade  = "/0/private/AddOrder", "nonce=18446744073709551615&pair=XBTUSD"
		nonce        = "18446744073709551615"
	)
	mac := func(h func() hash.Hash, key, message string) []byte {
		m := hmac.New(h, []byte(key))
		m.Write([]byte(message))
		return m.Sum(nil)
	}
	inHex := func(key, message string) string { return hex.EncodeToString(mac(sha256.New, key, message)) }
	inBase64 := func(key, message string) string {
		return base64.StdEncoding.EncodeToString(mac(sha256.New, key, message))
	}
	sum := func(text string) string { s := sha256.Sum256([]byte(text)); return string(s[:]) }
	post := func(url, body string, headers ...string) signing.Request {
		req := signing.Request{Method: "POST", URL: "https://example.com" + url, Body: []byte(body)}
		for _, line := range headers {
			name, value, _ := strings.Cut(line, ": ")
			req.Headers = req.Headers.With(name, value)
		}
		return req
	}
	stripe := func(key, message string) signing.Request {
		return post("/", pretty, "Stripe-Signature: t="+now+",v1="+inHex("an older secret", message)+",v1="+inHex(key, message))
	}
	standard := func(key, message string) signing.Request {
		return post("/", pretty, "webhook-id: msg_1", "webhook-timestamp: "+now, "webhook-signature: v1,"+inBase64(key, message))
	}
	slack := func(key, message string) signing.Request {
		return post("/", form, "X-Slack-Request-Timestamp: "+now, "X-Slack-Signature: v0="+inHex(key, message))
	}
	binance := func(message string) signing.Request {
		return post("/?"+query, order+"&signature="+inHex(raw, message), "X-MBX-APIKEY: key")
	}
	kraken := func(key, message string) signing.Request {
		return post(path, trade, "API-Key: key", "API-Sign: "+base64.StdEncoding.EncodeToString(mac(sha512.New, key, message)))
	}
	hexKey, _ := hex.DecodeString(hexSecret)
	prefixDecoded, _ := base64.RawURLEncoding.DecodeString(whsec) // as Node's Buffer.from does

	for _, c := range []struct {
		name, secret string
		request      signing.Request
		want         string // how the one mistake's id starts
	}{
		{"prefix cut", whsec, stripe(encoded, now+"."+pretty), "key.prefix-cut"},
		{"prefix cut and the rest decoded", whsec, stripe(raw, now+"."+pretty), "key.decoded"},
		{"JSON written again", whsec, stripe(whsec, now+"."+compact), "body."},
		{"time left out", whsec, stripe(whsec, pretty), "field.left-out"},
		{"whole secret as text", whsec, standard(whsec, "msg_1."+now+"."+pretty), "key.not-decoded"},
		{"prefix cut, not decoded", whsec, standard(encoded, "msg_1."+now+"."+pretty), "key.not-decoded"},
		{"prefix decoded too", whsec, standard(string(prefixDecoded), "msg_1."+now+"."+pretty), "key.prefix-kept"},
		{"id left out", whsec, standard(raw, now+"."+pretty), "field.left-out"},
		{"secret decoded from hex", hexSecret, slack(string(hexKey), "v0:"+now+":"+form), "key.decoded"},
		{"form written again", hexSecret, slack(hexSecret, "v0:"+now+":command=%2Fsay&text=a+b"), "body."},
		{"form decoded", hexSecret, slack(hexSecret, "v0:"+now+":command=/say&text=a b"), "body."},
		{"version left out", hexSecret, slack(hexSecret, now+":"+form), "field.left-out"},
		{"GitHub's JSON written again", raw, post("/", pretty, "X-Hub-Signature-256: sha256="+inHex(raw, compact)), "body."},
		{"GitHub's prefix left out", raw, post("/", pretty, "X-Hub-Signature-256: "+inHex(raw, pretty)), "field.misshapen"},
		{"GitHub's payload decoded", raw, post("/", "payload=%7B%22id%22%3A1%7D", "X-Hub-Signature-256: sha256="+inHex(raw, `{"id":1}`)), "body."},
		{"Shopify in hex", raw, post("/", pretty, "X-Shopify-Hmac-Sha256: "+inHex(raw, pretty)), "encoding."},
		{"& between query and body", raw, binance(query + "&" + order), "field.separator"},
		{"body before query", raw, binance(order + query), "field.swapped"},
		{"private key not decoded", encoded, kraken(encoded, path+sum(nonce+trade)), "key.not-decoded"},
		{"inner hash in hex", encoded, kraken(raw, path+hex.EncodeToString([]byte(sum(nonce+trade)))), "encoding.inner"},
		{"full URL", encoded, kraken(raw, "https://example.com"+path+sum(nonce+trade)), "url.full"},
		{"nonce hashed once", encoded, kraken(raw, path+sum(trade)), "field.left-out"},
	} {
		t.Run(c.name, func(t *testing.T) {
			scheme, err := catalog.All().Detect(c.request)
			if err != nil {
				t.Fatal(err)
			}
			result, err := diagnose.Run(scheme, c.request, signing.Inputs{"secret": c.secret}, diagnose.Options{Now: time.Unix(1768478400, 0)})
			if err != nil || len(result.Causes) == 0 {
				t.Fatalf("no cause: %v", err)
			}
			cause := result.Causes[0]
			if cause.Confidence != diagnose.Confirmed || len(cause.Mistakes) != 1 || !strings.HasPrefix(cause.Mistakes[0].ID, c.want) {
				t.Errorf("%s: %v, want %s", cause.Confidence, cause.Mistakes, c.want)
			}
		})
	}
}
