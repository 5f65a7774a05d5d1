// Package standardwebhooks signs and verifies webhooks that follow the Standard
// Webhooks specification, as those of Svix do.
package standardwebhooks

import (
	"github.com/signwright/signwright/signing/internal/webhook"
	. "github.com/signwright/signwright/signing/recipe"
)

var spec = webhook.Spec{
	ID: "standard-webhooks", Name: "Standard Webhooks (Svix)",
	Summary: "The id, time and body, HMAC-SHA256 in Base64 with a Base64 key.",
	Rule: "Join `webhook-id`, `webhook-timestamp` and the raw body with dots, and send the HMAC-SHA256 in Base64 as `webhook-signature: v1,…`. " +
		"Spaces separate several signatures. Svix writes `svix-` for `webhook-`. The window is 300 seconds either way.",
	Traps: "Drop `whsec_` and decode the rest from Base64. Some senders use the text instead, as Stripe does.\n" +
		"Only `v1` is an HMAC. Other versions, such as `v1a`, are skipped.",
	Secret: "Signing secret", SecretHelp: "In Base64, with or without whsec_.",
	Separator: ".", TimeFormat: UnixSeconds, Window: "300", MessageNote: "The id, the time and the body, joined by dots.", Encoding: "base64",
	Headers: "webhook-id: {nonce}\nwebhook-timestamp: {time}\nwebhook-signature: v1,{signature}\n" +
		"svix-id: {nonce}\nsvix-timestamp: {time}\nsvix-signature: v1,{signature}",
	ExampleSecret: "whsec_ZXhhbXBsZS1leGFtcGxlLWV4YW1wbGUtMQ==", ExampleBody: `{"type":"user.created","id":1}`,
}

// Scheme returns the recipe "standard-webhooks".
func Scheme() *Recipe {
	r := spec.Recipe()
	r.Inputs = append(r.Inputs, Input{ID: NonceValue, Label: "Message id", Help: "For a request that has none. Left empty, a random one is made."})
	r.Nonce = &Nonce{Length: 27} // not SingleUse: a retry keeps its id
	r.Steps[0].Value = Join(".", Value(NonceValue), Value(TimeValue), Body())
	r.Steps[1] = Step{ID: KeyStep, Label: "Decoded key", Note: "The secret without its prefix, decoded from Base64.",
		Value: Decode("base64", Op("without-prefix", "whsec_", Value(SecretValue)))}
	svix := All(Any(Header("svix-id"), Header("svix-timestamp"), Header("svix-signature")), Not(Header("webhook-id")))
	for i := range 3 {
		r.Fields[i].When, r.Fields[i+3].When = Not(svix), svix
	}
	r.Fields[2].Separator, r.Fields[5].Separator = " ", " "
	r.Example.Inputs[NonceValue] = "msg_example_1"
	r.Example.Faults = map[string]*Expr{KeyStep: Value(SecretValue)}
	return r
}
