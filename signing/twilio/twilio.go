// Package twilio signs and verifies Twilio's webhooks.
package twilio

import (
	"github.com/signwright/signwright/signing"
	. "github.com/signwright/signwright/signing/recipe"
)

const (
	signatureHeader = "X-Twilio-Signature"
	settingsHeader  = "X-Twilio-Webhooks-Signature-Settings"
	hashParam       = "bodySHA256"
	formType        = "application/x-www-form-urlencoded"
)

// Scheme returns the recipe "twilio".
func Scheme() *Recipe {
	contentType, sentHash, bodyHash := Header("Content-Type"), Param(hashParam), Encode("hex", Hash("sha256", Body()))
	algorithm := Lower(Op("setting", "algorithm", Header(settingsHeader)))
	untyped := When(Not(contentType), When(Not(sentHash), All(Contains(Body(), "="), Not(Starts(Body(), "{")), Not(Starts(Body(), "[")))))
	isForm := All(Not(sentHash), Any(Starts(contentType, formType), untyped))
	otherBody := All(Body(), Not(isForm))
	// Proxies drop Upgrade, so the handshake's own headers count too.
	upgrade := Any(Contains(Header("Upgrade"), "websocket"), Header("Sec-WebSocket-Key"), Header("Sec-WebSocket-Version"))
	called := Op("spell-url", "", URL(), When(All(upgrade, Not(Is(Value("spelling"), "http"))), Text("websocket")))
	url := Op("with-port", "", Op("spell-url", "", called, Value("spelling")), Value("port"))
	return &Recipe{
		ID: "twilio", Name: "Twilio",
		About: About{
			Group:   "Webhooks",
			Summary: "The full URL and the sorted form fields, HMAC-SHA1 in Base64.",
			Rule: "Take the full URL. For a form, add each field's decoded name and value, sorted, with nothing between them. " +
				"Any other body goes into the URL as its hash, `bodySHA256`. Send the HMAC-SHA1 in Base64.",
			Traps: []string{
				"Twilio signs the URL that it called. Behind a proxy or a tunnel your server sees another scheme, host or port.",
				"A redirect or a router may add or drop the slash at the end of the path.",
				"For a WebSocket, as with Media Streams, Twilio signs the `wss://` URL, though your server sees `https://`.",
				"Sign every field, decoded and untrimmed, the empty ones too. Upper case sorts first.",
				"With `algorithm=HMAC_SHA256` in `" + settingsHeader + "`, the hash is SHA-256 and the secret is a shared key.",
			},
			Library: "Use RequestValidator in Twilio's helper library for your language, or validateRequest in Node.",
		},
		Inputs: []Input{
			{ID: SecretValue, Label: "Auth token", Secret: true, Required: true, Help: "Or the shared key, for a webhook that is signed with SHA-256."},
			{ID: "port", Label: "Port in the signed URL", Default: "as-sent", AnyChoice: true, Choices: []Choice{
				{Value: "as-sent", Label: "As sent"}, {Value: "removed", Label: "Left out"}, {Value: "added", Label: "Written out"},
			}},
			{ID: "spelling", Label: "Spelling of the signed URL", Default: "as-sent", AnyChoice: true, Choices: []Choice{
				{Value: "as-sent", Label: "As sent"}, {Value: "no-slash", Label: "With no slash after the host"},
				{Value: "normalized", Label: "As a browser writes it"}, {Value: "re-encoded", Label: "With the query encoded again"},
				{Value: "http", Label: "As https, though it opens a WebSocket"},
			}},
		},
		Derived: []Step{
			{ID: "hash", Label: "Hash", Value: If(Is(algorithm, "hmac_sha256"), Text("sha256"), Text("sha1"))},
			{ID: "bodyHash", Label: "SHA-256 of the body", Value: bodyHash},
		},
		Steps: append([]Step{
			{ID: MessageStep, Label: "Message to sign", Note: "The full URL, then each name and value of a form, decoded and sorted.",
				Value: Join("", url, When(isForm, Op("sorted-form", "", Body())))},
		}, TextKeySteps("{hash}", "base64")...),
		Fields: []Field{
			{In: InQuery, Name: hashParam, Value: "{bodyHash}", When: Any(sentHash, otherBody)},
			{In: InHeader, Name: signatureHeader, Value: "{signature}"},
		},
		Checks: []Check{
			{When: When(sentHash, Not(Op("equal", "", sentHash, bodyHash))), Only: "verify", Effect: Mismatch, Code: "body-hash-mismatch", Field: "body",
				Message: "The body does not fit the hash in bodySHA256, which is what is signed. The body was changed, or was parsed and written again."},
			{When: All(otherBody, Not(sentHash)), Only: "verify", Effect: Refusal, Code: "body-not-signed", Field: "body",
				Message: "The body is no form and the URL has no bodySHA256, so the signature does not cover the body. Anyone could have added it."},
			{When: untyped, Effect: Warn, Code: "no-content-type", Field: "headers", Message: "There is no Content-Type, so the body is read as a form."},
			{When: All(algorithm, Not(Is(algorithm, "hmac_sha1", "hmac_sha256"))), Effect: Mismatch, Code: "algorithm-unknown", Field: "headers",
				Message: settingsHeader + " names another algorithm than HMAC_SHA1 or HMAC_SHA256, which Twilio's libraries refuse."},
		},
		Detect: Header(signatureHeader),
		Example: Example{
			Request: signing.Request{
				Method: "POST", URL: "https://example.com/hooks/twilio?tenant=7",
				Headers: signing.Headers{{Name: "Content-Type", Value: formType}},
				Body:    []byte("To=%2B15005550006&From=%2B15005550001&Body=Hello+there"),
			},
			Inputs: signing.Inputs{SecretValue: "example-auth-token-1"}, Time: "2026-01-15T12:00:00Z", Source: OurExample,
			Faults: map[string]*Expr{MessageStep: Join("", URL(), Body())},
		},
	}
}
