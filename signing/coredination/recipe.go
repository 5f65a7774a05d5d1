package coredination

import (
	"github.com/signwright/signwright/signing"
	. "github.com/signwright/signwright/signing/recipe"
)

// Scheme returns the recipe "coredination".
func Scheme() *Recipe {
	inHeaders, inQuery := Is(Value("placement"), "header"), Is(Value("placement"), "query")
	uri := Op("below-path", "", Op("without-params", "signature,signature_timestamp", Target()), Value("basePath"))
	return &Recipe{
		ID: "coredination", Name: "Coredination",
		About: About{
			Group:   "Core APIs",
			Summary: "An API key and a timestamp, in headers or the query, HMAC-SHA1 in Base64.",
			Rule: "Join the method, the time in milliseconds and the URI with underscores, and send the HMAC-SHA1 in Base64. " +
				"The URI lacks the `signature` and `signature_timestamp` parameters. The body is not signed.",
			Traps: []string{
				"In the query form the URI includes `api_key` and `api_token`, so the two forms give different signatures.",
				"Signing is optional, and the API key alone can grant access: treat it as a secret. A token expires after 24 hours without use.",
				"Unconfirmed: that the URI leaves out `/api/1`, and that it is signed still percent-encoded. The options give the other readings.",
				"Coredination publishes no window for the timestamp, and no example with its secret.",
			},
		},
		Inputs: []Input{
			{ID: KeyIDValue, Label: "API key", Secret: true, Required: true},
			{ID: SecretValue, Label: "Signing secret", Secret: true, Help: "Without one, the request goes unsigned."},
			{ID: "token", Label: "User token", Secret: true, Help: "Optional."},
			{ID: "placement", Label: "Send in", Default: "header", Choices: []Choice{
				{Value: "header", Label: "Headers"}, {Value: "query", Label: "The query"},
			}},
			{ID: "basePath", Label: "Base path", Default: "/api/1", KeepEmpty: true, Help: "Left out of the URI (unconfirmed). Empty keeps it."},
			{ID: "uriEncoding", Label: "Percent escapes", Default: "as-sent", Help: "Unconfirmed: the vendor does not say which.", Choices: []Choice{
				{Value: "as-sent", Label: "Signed as sent"}, {Value: "decoded", Label: "Signed decoded"},
			}},
		},
		Steps: append([]Step{
			{ID: "uri", Label: "URI", Note: "The path below the base path, and the query without the signature's own parameters.",
				Value: If(Is(Value("uriEncoding"), "decoded"), Op("percent-decode", "", uri), uri)},
			{ID: MessageStep, Label: "Message to sign", Note: "The method, the time in milliseconds and the URI, joined by underscores.",
				Value: Join("_", Method(), Value(TimeValue), Ref("uri"))},
		}, TextKeySteps("sha1", "base64")...),
		Fields: []Field{
			{In: InHeader, Name: "API-Key", Value: "{keyId}", When: inHeaders},
			{In: InHeader, Name: "API-Token", Value: "{token}", When: inHeaders},
			{In: InHeader, Name: "API-Signature-Timestamp", Value: "{time}", When: inHeaders},
			{In: InHeader, Name: "API-Signature", Value: "{signature}", When: inHeaders},
			{In: InQuery, Name: "api_key", Value: "{keyId}", When: inQuery},
			{In: InQuery, Name: "api_token", Value: "{token}", When: inQuery},
			{In: InQuery, Name: "signature_timestamp", Value: "{time}", When: inQuery},
			{In: InQuery, Name: "signature", Value: "{signature}", When: inQuery},
		},
		Clock: &Clock{Format: UnixMillis},
		Checks: []Check{{When: Not(Value(SecretValue)), Effect: Warn, Code: "unsigned", Field: SecretValue,
			Message: "With no signing secret the request is not signed: it carries the API key and token alone."}},
		Detect: Any(Header("API-Signature"), Header("API-Signature-Timestamp"), Param("signature_timestamp")),
		Hosts:  []string{"coredination.net"},
		Example: Example{
			Request: signing.Request{Method: "GET", URL: "https://app.coredination.net/api/1/customer?limit=5"},
			Inputs:  signing.Inputs{KeyIDValue: "example-api-key-1", SecretValue: "example-signing-secret-1"},
			Time:    "2014-03-20T23:12:06.997Z", Source: OurExample,
			Faults: map[string]*Expr{"uri": Target()},
		},
	}
}
