package onepagecrm

import (
	"github.com/signwright/signwright/signing"
	. "github.com/signwright/signwright/signing/recipe"
)

// Scheme returns the recipe "onepagecrm".
func Scheme() *Recipe {
	hashesBody := Is(Method(), "PUT", "POST")
	return &Recipe{
		ID: "onepagecrm", Name: "OnePageCRM",
		About: About{
			Group:   "Core APIs",
			Summary: "Hashes of the URL and body, HMAC-SHA256 in hex with a Base64 key.",
			Rule: "Join the user id, Unix time, method and the SHA-1 of the full URL with dots. For PUT and POST add the SHA-1 of the body. " +
				"Send the HMAC-SHA256 in hex.",
			Traps: []string{
				"The API key is Base64. Decode it: its bytes are the key.",
				"The header names are case-sensitive. Go's `Header.Set` changes their case and HTTP/2 lowers it, so send over HTTP/1.1.",
				"The vendor's own signers disagree on an empty POST, and on a PATCH or DELETE with a body.",
				"No window is published for the timestamp. OnePageCRM now documents HTTP Basic authentication instead.",
			},
		},
		Inputs: []Input{
			{ID: KeyIDValue, Label: "User id", Required: true},
			{ID: SecretValue, Label: "API key", Secret: true, Required: true, Help: "In Base64, as OnePageCRM gives it."},
		},
		Steps: append([]Step{
			{ID: "url-hash", Label: "SHA-1 of the URL", Note: "The full URL as sent, hashed and written in lower-case hex.",
				Value: Encode("hex", Hash("sha1", URL()))},
			{ID: "body-hash", Label: "SHA-1 of the body", Note: "For PUT and POST only, also when the body is empty.",
				Value: When(hashesBody, Encode("hex", Hash("sha1", Body())))},
			{ID: MessageStep, Label: "Message to sign", Note: "The user id, time, method and hashes, joined by dots.",
				Value: Join(".", Value(KeyIDValue), Value(TimeValue), Method(), Ref("url-hash"), Ref("body-hash"))},
			{ID: KeyStep, Label: "Decoded key", Note: "The API key, decoded from Base64.", Value: Decode("base64", Value(SecretValue))},
		}, HMACSteps("sha256", "hex")...),
		Fields: []Field{
			{In: InHeader, Name: "X-OnePageCRM-UID", Value: "{keyId}"},
			{In: InHeader, Name: "X-OnePageCRM-TS", Value: "{time}"},
			{In: InHeader, Name: "X-OnePageCRM-Auth", Value: "{signature}"},
		},
		Clock: &Clock{Format: UnixSeconds},
		Checks: []Check{
			{When: All(hashesBody, Not(Body())), Effect: Warn, Code: "empty-body", Field: "body",
				Message: "The empty body is hashed. OnePageCRM's own signers disagree here: Ruby and PHP hash it (but send {} or []), " +
					"Python and JavaScript leave the part out, and Java leaves a trailing dot."},
			{When: All(Not(hashesBody), Body()), Effect: Warn, Code: "body-not-signed", Field: "body",
				Message: "The body is signed for PUT and POST only, so this one is not. OnePageCRM's Python and JavaScript signers do hash it."},
		},
		Detect:    Any(Header("X-OnePageCRM-Auth"), Header("X-OnePageCRM-UID"), Header("X-OnePageCRM-TS")),
		Hosts:     []string{"onepagecrm.com"},
		ExactCase: true,
		Example: Example{
			Request: signing.Request{
				Method: "PUT", URL: "https://app.onepagecrm.com/api/v3/contacts/4d91d3ea6381904e44000026.json?partial=1",
				Headers: signing.Headers{{Name: "Content-Type", Value: "application/json"}},
				Body:    []byte(`{"firstname":"John", "lastname":"Doe"}`),
			},
			Inputs: signing.Inputs{KeyIDValue: "4e0046526381906f7e000002", SecretValue: "AJfSRLr7uhsa9lOIgKQ4Vu72zzg3QTE7pJL2iSeA6Mo="},
			Time:   "2014-05-29T12:28:08Z", Source: "This is the example from OnePageCRM's documentation.",
			Faults: map[string]*Expr{KeyStep: Value(SecretValue)},
		},
	}
}
