// Package slack signs and verifies the requests that Slack sends to an app.
package slack

import (
	"github.com/signwright/signwright/signing/internal/webhook"
	"github.com/signwright/signwright/signing/recipe"
)

var spec = webhook.Spec{
	ID: "slack", Name: "Slack",
	Summary: "v0, the time and the body, HMAC-SHA256 in hex, in X-Slack-Signature.",
	Rule: "Join `v0`, `X-Slack-Request-Timestamp` and the raw body with colons, and send the HMAC-SHA256 in hex as `X-Slack-Signature: v0=…`. " +
		"The window is 300 seconds either way.",
	Traps:  "The signing secret looks like hex but is text. Do not decode it.\nA slash command's form is signed still encoded.",
	Secret: "Signing secret", SecretHelp: "From the app's Basic Information, not the verification token.",
	Prefix: "v0", Separator: ":", TimeFormat: recipe.UnixSeconds, Window: "300",
	MessageNote: "The version, the time and the body, joined by colons.", Encoding: "hex",
	Headers:       "X-Slack-Request-Timestamp: {time}\nX-Slack-Signature: v0={signature}",
	ExampleSecret: "00112233445566778899aabbccddeeff", ExampleBody: `{"type":"event_callback","event":{"type":"app_mention"}}`,
}

// Scheme returns the recipe "slack".
func Scheme() *recipe.Recipe {
	r := spec.Recipe()
	r.Example.Faults = map[string]*recipe.Expr{recipe.KeyStep: recipe.Decode("hex", recipe.Value(recipe.SecretValue))}
	return r
}
