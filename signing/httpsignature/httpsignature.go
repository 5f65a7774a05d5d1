// Package httpsignature signs and verifies HTTP Message Signatures (RFC 9421)
// with hmac-sha256, and binds the body through Content-Digest (RFC 9530).
package httpsignature

import (
	"github.com/signwright/signwright/signing"
	. "github.com/signwright/signwright/signing/recipe"
)

// Scheme returns the recipe "http-signature".
func Scheme() *Recipe {
	const usual = `"@method" "@target-uri"`
	covered := Value("covered")
	// Signing covers the components that are given, or those of an old signature, or the usual ones.
	chosen := Op("component-list", "", If(Value("components"), Value("components"),
		If(covered, covered, If(Body(), Text(usual+` "content-digest"`), Text(usual)))))
	digestIs := func(list *Expr, state string) *Expr { return Is(Op("digest-state", "", list), state) }
	coversBody := func(list *Expr) *Expr { return Contains(list, `"content-digest"`) }
	const unbound = "The signature does not cover content-digest, so the body could be changed unnoticed."
	return &Recipe{
		ID: "http-signature", Name: "HTTP Message Signatures",
		About: About{
			Group:   "Requests",
			Summary: "RFC 9421: chosen parts of the request, one to a line, HMAC-SHA256 in Base64.",
			Rule: "Write a line `\"name\": value` for each component that `Signature-Input` lists, then `\"@signature-params\": ` with that list " +
				"and its parameters. Send the HMAC-SHA256 in Base64, between colons.",
			Traps: []string{
				"Each name keeps its double quotes, and there is no line feed after the last line.",
				"The `@signature-params` line is always signed, with its parameters in the order in which they are sent.",
				"The body counts only through a covered `Content-Digest`, and many libraries never compare that with the body.",
				"The RFC does not say how a key is written down. Its own example key is Base64.",
				"The older draft, with `Signature: keyId=…`, is another scheme.",
			},
			Library: "Use a library for RFC 9421: http-message-signatures on npm or PyPI, github.com/yaronf/httpsign in Go, NSign in .NET or linzer in Ruby.",
		},
		Inputs: []Input{
			{ID: KeyIDValue, Label: "Key id"},
			{ID: SecretValue, Label: "Secret", Secret: true, Required: true},
			{ID: "keyEncoding", Label: "Secret written as", Default: "text",
				Choices: []Choice{{Value: "text", Label: "Text"}, {Value: "hex", Label: "Hex"}, {Value: "base64", Label: "Base64"}}},
			{ID: "components", Label: "Components", Help: "If empty, " + usual + `, and "content-digest" with a body.`},
		},
		Derived: []Step{
			{ID: "digest", Label: "Content-Digest",
				Value: If(digestIs(chosen, "right"), Header("Content-Digest"), Join("", Text("sha-256=:"), Encode("base64", Hash("sha256", Body())), Text(":")))},
			{ID: "covered", Label: "Components", Value: chosen},
		},
		Steps: append([]Step{
			{ID: "parameters-line", Label: "Parameters line", Note: "The label's list and parameters from Signature-Input, in their order.",
				Value: Join("", Text(`"@signature-params": `), Op("member", "Signature-Input"))},
			{ID: MessageStep, Label: "Signature base", Note: "A line for each component, then the parameters line, with no last line feed.",
				Value: Join("\n", Op("components", "", covered), Ref("parameters-line"))},
			{ID: KeyStep, Label: "Key", Note: "The secret's bytes.", Value: Decode("{keyEncoding}", Value(SecretValue))},
		}, HMACSteps("sha256", "base64")...),
		Fields: []Field{
			{In: InHeader, Name: "Content-Digest", Value: "{digest}", When: coversBody(chosen)},
			{In: InHeader, Name: "Signature-Input", Label: "sig1", Value: `{covered};created={time};keyid="{keyId}";alg="hmac-sha256"`},
			{In: InHeader, Name: "Signature", Label: "sig1", Value: ":{signature}:"},
		},
		Clock: &Clock{Format: UnixSeconds, Expires: Op("member", "Signature-Input;expires")},
		Checks: []Check{
			{When: digestIs(covered, "wrong"), Only: "verify", Effect: Mismatch, Code: "body-hash-mismatch", Field: "body",
				Message: "The body does not fit its Content-Digest, which is what is signed. The body was changed, or that digest is of other bytes."},
			{When: digestIs(covered, "unknown"), Only: "verify", Effect: Mismatch, Code: "digest-unknown", Field: "headers",
				Message: "Content-Digest has no sha-256=:…: or sha-512=:…: in Base64 that is covered, so the body cannot be checked."},
			{When: All(Body(), digestIs(covered, "uncovered")), Only: "verify", Effect: Warn, Code: "body-not-signed", Field: "body", Message: unbound},
			{When: All(Body(), Not(coversBody(chosen))), Only: "sign", Effect: Warn, Code: "body-not-signed", Field: "body", Message: unbound},
		},
		Detect: Header("Signature-Input"),
		Example: Example{
			Request: signing.Request{
				Method: "POST", URL: "https://example.com/items?limit=1",
				Headers: signing.Headers{{Name: "Content-Type", Value: "application/json"}}, Body: []byte(`{"hello": "world"}`),
			},
			Inputs: signing.Inputs{KeyIDValue: "example-key", SecretValue: "00112233445566778899aabbccddeeff"}, Time: "2026-01-15T12:00:00Z", Source: OurExample,
		},
	}
}
