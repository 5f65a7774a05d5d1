package uploadcare

import (
	"github.com/signwright/signwright/signing/internal/webhook"
	"github.com/signwright/signwright/signing/recipe"
)

var webhookSpec = webhook.Spec{
	ID: "uploadcare-webhook", Name: "Uploadcare webhook",
	Summary: "The body, HMAC-SHA256 in hex, in X-Uc-Signature.",
	Rule:    "Send the HMAC-SHA256 of the raw body in hex, as `X-Uc-Signature: v1=…`.",
	Traps:   "The key is the webhook's own signing secret, not the project's secret key.",
	Secret:  "Signing secret", SecretHelp: "The one that was set for this webhook.", Encoding: "hex",
	Headers:       "X-Uc-Signature: v1={signature}",
	ExampleSecret: "example-signing-secret-1", ExampleBody: `{"hook":{"event":"file.uploaded"}}`,
}

// WebhookScheme returns the recipe "uploadcare-webhook".
func WebhookScheme() *recipe.Recipe { return webhookSpec.Recipe() }
