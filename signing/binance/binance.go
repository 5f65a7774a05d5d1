// Package binance signs and verifies requests to Binance's spot REST API.
package binance

import (
	"github.com/signwright/signwright/signing"
	. "github.com/signwright/signwright/signing/recipe"
)

// Scheme returns the recipe "binance".
func Scheme() *Recipe {
	param := func(name string) *Expr { return If(Param(name), Param(name), Op("body-field", name)) }
	window := param("recvWindow")
	number, tooLong := Any(Op("above", "0", window), Is(window, "0")), Op("above", "60000", window)
	return &Recipe{
		ID: "binance", Name: "Binance",
		About: About{
			Group:   "Requests",
			Summary: "The query and then the body, HMAC-SHA256 in hex.",
			Rule: "Sign the query and then the body, as sent, and add the HMAC-SHA256 in hex as `signature`. The API key goes in `X-MBX-APIKEY`. " +
				"`timestamp` may be `recvWindow` milliseconds old (5000 by default, 60000 at most), and less than one second ahead.",
			Traps: []string{
				"Nothing stands between the query and the body, not even `&`.",
				"Sign the parameters in the order in which they are sent, with non-ASCII text percent-encoded first.",
				"`timestamp` is in milliseconds or microseconds, never in seconds.",
			},
		},
		Inputs: []Input{
			{ID: KeyIDValue, Label: "API key", Required: true},
			{ID: SecretValue, Label: "Secret key", Secret: true, Required: true},
		},
		Steps: append([]Step{
			{ID: "query", Label: "Query", Note: "As sent, without the signature.", Value: unsigned(Query())},
			{ID: "form", Label: "Body", Note: "As sent, without the signature.", Value: If(Op("body-field", "signature"), unsigned(Body()), Body())},
			{ID: MessageStep, Label: "Message to sign", Note: "The query and the body, with nothing between them.", Value: Join("", Ref("query"), Ref("form"))},
		}, TextKeySteps("sha256", "hex")...),
		Fields: append(append(
			Parameter("timestamp", "{time}", Any(Param("timestamp"), Not(Body()))),
			Parameter("signature", "{signature}", Any(Param("signature"), Not(Body())))...),
			Field{In: InHeader, Name: "X-MBX-APIKEY", Value: "{keyId}"}),
		AnyCase: true,
		Clock: &Clock{Format: UnixMillis, Micros: true, MaxAhead: Text("0.999999"),
			MaxAge: If(tooLong, Text("60"), If(number, Join("", window, Text("e-3")), Text("5")))},
		Checks: []Check{
			{When: All(window, Any(tooLong, Not(number))), Effect: Refusal, Code: "window-invalid", Field: "url",
				Message: "recvWindow must be a number of milliseconds, 60000 at most."},
			{When: Not(Value(TimeValue)), Effect: Refusal, Only: "verify", Code: "time-missing", Field: "url",
				Message: "The request has no timestamp, which Binance needs."},
		},
		Detect: Header("X-MBX-APIKEY"),
		Hosts:  []string{"binance.com"},
		Example: Example{
			Request: signing.Request{Method: "POST",
				URL: "https://api.binance.com/api/v3/order?symbol=LTCBTC&side=BUY&type=LIMIT&timeInForce=GTC&quantity=1&price=0.1&recvWindow=5000"},
			Inputs: signing.Inputs{KeyIDValue: "example-api-key", SecretValue: "example-binance-secret-1"},
			Time:   "2026-01-15T12:00:00Z", Source: OurExample,
		},
	}
}

// unsigned is a query or a form without its signature.
func unsigned(params *Expr) *Expr {
	return Op("without-prefix", "?", Op("without-params", "signature", Join("", Text("?"), params)))
}
