// Package kraken signs and verifies requests to Kraken's spot REST API.
package kraken

import (
	"github.com/signwright/signwright/signing"
	. "github.com/signwright/signwright/signing/recipe"
)

// Scheme returns the recipe "kraken".
func Scheme() *Recipe {
	nonce := Op("body-field", "nonce")
	return &Recipe{
		ID: "kraken", Name: "Kraken",
		About: About{
			Group:   "Requests",
			Summary: "The path and a hash of the nonce and body, HMAC-SHA512 in Base64 with a Base64 key.",
			Rule: "Take the SHA-256 of the body's `nonce` followed by the body. Sign the path followed by those 32 raw bytes, " +
				"and send the HMAC-SHA512 in Base64 as `API-Sign`, beside `API-Key`.",
			Traps: []string{
				"The private key is Base64. Decode it: its bytes are the key.",
				"The inner hash is raw bytes, not hex, and the path starts at `/0/private/`, with no host.",
				"The nonce is hashed twice: once before the body and once within it. It must always grow. Keep its 64 bits as text.",
				"Kraken Futures follows another rule.",
			},
		},
		Inputs: []Input{
			{ID: KeyIDValue, Label: "API key", Required: true},
			{ID: SecretValue, Label: "Private key", Secret: true, Required: true, Help: "In Base64, as Kraken gives it."},
		},
		Steps: append([]Step{
			{ID: "nonce-and-body", Label: "Nonce and body", Note: "The body's nonce, then the whole body.", Value: Join("", nonce, Body())},
			{ID: "body-hash", Label: "SHA-256 of the nonce and body", Note: "32 raw bytes.", Value: Hash("sha256", Ref("nonce-and-body"))},
			{ID: MessageStep, Label: "Message to sign", Note: "The path and any query, then the hash.", Value: Join("", Target(), Ref("body-hash"))},
			{ID: KeyStep, Label: "Decoded key", Note: "The private key, decoded from Base64.", Value: Decode("base64", Value(SecretValue))},
		}, HMACSteps("sha512", "base64")...),
		Fields: []Field{
			{In: InHeader, Name: "API-Key", Value: "{keyId}"},
			{In: InHeader, Name: "API-Sign", Value: "{signature}"},
		},
		Checks: []Check{{When: Not(nonce), Effect: Refusal, Code: "nonce-missing", Field: "body",
			Message: "The body has no nonce. Kraken needs one that is greater than the last, such as the time in milliseconds."}},
		Detect: Header("API-Sign"),
		Hosts:  []string{"api.kraken.com"},
		Example: Example{
			Request: signing.Request{
				Method: "POST", URL: "https://api.kraken.com/0/private/AddOrder",
				Headers: signing.Headers{{Name: "Content-Type", Value: "application/x-www-form-urlencoded"}},
				Body:    []byte("nonce=1616492376594&ordertype=limit&pair=XBTUSD&price=37500&type=buy&volume=1.25"),
			},
			Inputs: signing.Inputs{KeyIDValue: "example-api-key",
				SecretValue: "kQH5HW/8p1uGOVjbgWA7FunAmGO8lsSUXNsu3eow76sz84Q18fWxnyRzBHCd3pd5nE9qa99HAZtuZuj6F1huXg=="},
			Time: "2021-03-23T09:39:36Z", Source: "This is the example from Kraken's documentation.",
			Faults: map[string]*Expr{KeyStep: Value(SecretValue)},
		},
	}
}
