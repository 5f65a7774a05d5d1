package onshape

import (
	"github.com/signwright/signwright/signing/internal/webhook"
	"github.com/signwright/signwright/signing/recipe"
)

var webhookSpec = webhook.Spec{
	ID: "onshape-webhook", Name: "Onshape webhook",
	Summary: "The time and the body, HMAC-SHA256 in Base64, once for each key.",
	Rule: "Join `X-onshape-webhook-timestamp`, as it stands, and the raw body with a dot. The HMAC-SHA256 in Base64 goes in " +
		"`X-onshape-webhook-signature-primary` or `X-onshape-webhook-signature-secondary`, one for each key. One match is enough.",
	Traps:  "The key is a webhook signing key of the company, not an API secret key.\nOnshape publishes neither the timestamp's format nor a window.",
	Secret: "Signing key", SecretHelp: "The primary or the secondary key.",
	Separator: ".", TimeFormat: recipe.UnixMillis, MessageNote: "The time and the body, joined by a dot.", Encoding: "base64",
	Headers: "X-onshape-webhook-timestamp: {time}\n" +
		"X-onshape-webhook-signature-primary: {signature}\nX-onshape-webhook-signature-secondary: {signature}",
	ExampleSecret: "example-primary-1", ExampleBody: `{"event":"onshape.model.lifecycle.changed"}`,
}

// WebhookScheme returns the recipe "onshape-webhook".
func WebhookScheme() *recipe.Recipe {
	r := webhookSpec.Recipe()
	r.Clock.AnyFormat = true
	webhook.EitherHeader(r)
	return r
}
