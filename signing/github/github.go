// Package github signs and verifies GitHub's webhooks.
package github

import (
	"github.com/signwright/signwright/signing/internal/webhook"
	. "github.com/signwright/signwright/signing/recipe"
)

var spec = webhook.Spec{
	ID: "github", Name: "GitHub",
	Summary: "The body, HMAC-SHA256 in hex, in X-Hub-Signature-256.",
	Rule: "Send the HMAC-SHA256 of the raw body in hex, as `X-Hub-Signature-256: sha256=…`. " +
		"The older `X-Hub-Signature: sha1=…` counts only where that header is absent.",
	Traps: "A form delivery is signed still encoded, `payload=` and all.\n" +
		"No time is signed. To refuse a replay, remember each `X-GitHub-Delivery`.",
	Secret: "Webhook secret", Encoding: "hex",
	Headers:       "X-Hub-Signature-256: sha256={signature}\nX-Hub-Signature: sha1={signature}",
	ExampleSecret: "example-github-secret-1", ExampleBody: `{"zen":"Example","hook_id":1}`,
}

// Scheme returns the recipe "github".
func Scheme() *Recipe {
	r := spec.Recipe()
	r.Inputs = append(r.Inputs, Input{ID: "algorithm", Label: "Hash", Default: "sha256", Choices: []Choice{
		{Value: "sha256", Label: "SHA-256"}, {Value: "sha1", Label: "SHA-1", Note: "For the older X-Hub-Signature."},
	}})
	r.Steps = append(r.Steps[:1], TextKeySteps("{algorithm}", "hex")...)
	older := Is(Value("algorithm"), "sha1")
	r.Fields[0].When, r.Fields[1].When = Not(older), older
	r.Checks = []Check{{When: older, Effect: Warn, Code: "sha1-signature", Field: "headers",
		Message: "X-Hub-Signature is the older HMAC-SHA1. GitHub recommends X-Hub-Signature-256."}}
	return r
}
