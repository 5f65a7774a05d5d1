// Package stripe signs and verifies Stripe's webhooks.
package stripe

import (
	"github.com/signwright/signwright/signing/internal/webhook"
	. "github.com/signwright/signwright/signing/recipe"
)

var spec = webhook.Spec{
	ID: "stripe", Name: "Stripe",
	Summary: "The time and the body, HMAC-SHA256 in hex, in Stripe-Signature.",
	Rule: "Join the Unix time and the raw body with a dot, and send the HMAC-SHA256 in hex as `Stripe-Signature: t=…,v1=…`. " +
		"There is one `v1` for each live secret, and one match is enough. An event is good for 300 seconds.",
	Traps: "The key is the whole secret as text. Keep `whsec_`, and decode nothing.\n" +
		"Each endpoint has its own secret, and so do test mode and `stripe listen`.",
	Secret: "Signing secret", SecretHelp: "The endpoint's secret, with its whsec_.",
	Separator: ".", TimeFormat: UnixSeconds, Window: "300", MessageNote: "The time and the body, joined by a dot.", Encoding: "hex",
	Headers:       "Stripe-Signature: t={time},v1={signature}",
	ExampleSecret: "whsec_example_1", ExampleBody: `{"id": "evt_example_1", "object": "event", "type": "customer.created"}`,
}

// Scheme returns the recipe "stripe".
func Scheme() *Recipe {
	r := spec.Recipe()
	r.Fields[0].Separator = ","
	r.Checks = checks()
	r.Example.Faults = map[string]*Expr{KeyStep: Op("without-prefix", "whsec_", Value(SecretValue))}
	return r
}

func checks() []Check {
	header := Header("Stripe-Signature")
	var spaced []*Expr
	for _, space := range []string{" ", "\t"} {
		spaced = append(spaced, Contains(header, space+"t="), Contains(header, space+"v1="), Contains(Op("after", "v1=", header), space+","))
	}
	return []Check{
		{When: Is(Op("before", "_", Value(SecretValue)), "sk", "rk", "pk"), Effect: Warn, Code: "api-key-as-secret", Field: SecretValue,
			Message: "This looks like an API key. Webhooks are signed with the endpoint's signing secret."},
		{When: Any(spaced...), Only: "verify", Effect: Refusal, Code: "header-spaces", Field: "headers",
			Message: "Stripe-Signature has a space beside a comma. We skip it, but Stripe's library does not: it misses that item, and refuses the event. Remove the space."},
		{When: Contains(Op("after", ",t=", Join("", Text(","), header)), ",t="), Only: "verify", Effect: Refusal, Code: "field-conflict", Field: "headers",
			Message: "Stripe-Signature has more than one t=. The first counts here, but Stripe's library takes the last."},
		{When: Starts(Value(TimeValue), "0"), Only: "verify", Effect: Refusal, Code: "time-format", Field: "headers",
			Message: "The time starts with 0. We sign it as it is written, but Stripe's library drops the zero first."},
		{When: Contains(Join("", header, Text(",")), "v1=,"), Only: "verify", Effect: Refusal, Code: "signature-empty", Field: "headers",
			Message: "Stripe-Signature has an empty v1=. We skip it, but Stripe's library refuses the event."},
		{When: Op("above", spec.Window, Op("ahead", "")), Only: "verify", Effect: Warn, Code: "future-accepted", Field: "headers",
			Message: "We refuse a time over 300 seconds in the future, but Stripe's library accepts it: it checks only that an event is not too old."},
	}
}
