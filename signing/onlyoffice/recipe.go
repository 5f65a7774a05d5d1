package onlyoffice

import (
	"time"

	"github.com/signwright/signwright/signing"
	. "github.com/signwright/signwright/signing/recipe"
)

// Scheme returns the recipe "onlyoffice".
func Scheme() *Recipe {
	window, pkey, ahead := Seconds(5*time.Minute), Value(NonceValue), Op("ahead", "")
	in := func(encoding Encoding) *Expr { return Is(Value("encoding"), string(encoding)) }
	// With no - or _, padded URL-safe Base64 is plain Base64, byte for byte.
	signature := If(Value(SignatureValue), Value(SignatureValue), Ref(SignatureStep))
	urlSafe := Any(Contains(signature, "-"), Contains(signature, "_"))
	refused := func(when *Expr, message string) Check {
		return Check{When: when, Effect: Refusal, Code: "encoding-refused", Field: "encoding", Message: message}
	}
	return &Recipe{
		ID: "onlyoffice", Name: "ONLYOFFICE",
		About: About{
			Group:   "Core APIs",
			Summary: "A five-minute ASC token, HMAC-SHA1 in one of four encodings.",
			Rule: "Join the UTC time, as `yyyyMMddHHmmss`, and a pkey of your choice with a line feed, and sign that with HMAC-SHA1 " +
				"and the `core.machinekey` setting. Nothing of the request is signed.",
			Traps: []string{
				"The vendor's eight samples write the MAC in four ways, and only plain Base64 works on both DocSpace and Workspace.",
				"The Bash, Ruby and PowerShell samples use local time, and the Java one the week-based year. The Bash one damages about one MAC in ten.",
				"A token is valid for 5 minutes from its datetime, and may be used again within them. We also refuse one over 5 minutes ahead; DocSpace does not check that.",
			},
		},
		Inputs: []Input{
			{ID: SecretValue, Label: "Machine key", Secret: true, Required: true, Help: "The core.machinekey setting."},
			{ID: NonceValue, Label: "Pkey", KeepEmpty: true, Help: "Any text without a colon. Random if empty."},
			{ID: "encoding", Label: "Encoding", Default: string(Base64), AnyChoice: true,
				Help: "What Workspace accepts is inferred from its source.", Choices: []Choice{
					{Value: string(Base64), Label: "Base64", Note: "DocSpace accepts. Workspace accepts. From the Python and Bash samples."},
					{Value: string(Base64URL), Label: "URL-safe Base64", Note: "DocSpace accepts. Workspace refuses. From the Node and Ruby samples."},
					{Value: string(URLToken), Label: "URL token", Note: "DocSpace refuses. Workspace accepts. From the C# and PHP samples."},
					{Value: string(Base64URLPadded), Label: "URL-safe Base64, padded", Note: "DocSpace refuses. Workspace refuses. From the PowerShell and Java samples."},
				}},
		},
		Steps: append([]Step{
			{ID: MessageStep, Label: "Message to sign", Note: "The time in UTC, a line feed and the pkey.", Value: Join("\n", Value(TimeValue), pkey)},
		}, TextKeySteps("sha1", "{encoding}")...),
		Fields:    []Field{{In: InHeader, Name: "Authorization", Value: "ASC {nonce}:{time}:{signature}"}},
		Clock:     &Clock{Format: CompactDate, MaxAge: window, MaxAhead: window},
		Nonce:     &Nonce{Length: 16},
		AlwaysNew: true,
		Checks: []Check{
			{When: Not(pkey), Effect: Reject, Code: "pkey-empty", Field: NonceValue, Message: "The pkey must not be empty."},
			// A colon in the pkey of a token pushes the time into its signature.
			{When: Any(Contains(pkey, ":"), Contains(Value(SignatureValue), ":")), Effect: Reject, Code: "pkey-colon", Field: NonceValue,
				Message: "The pkey must not hold a colon, which separates the three parts of the token."},
			refused(in(Base64URL), "In URL-safe Base64, DocSpace accepts the token but Workspace refuses it. Both accept plain Base64."),
			refused(in(URLToken), "As a URL token, Workspace accepts the token but DocSpace refuses it. Both accept plain Base64."),
			refused(When(in(Base64URLPadded), urlSafe), "In padded URL-safe Base64, both DocSpace and Workspace refuse this token, as it holds - or _. Both accept plain Base64."),
			{When: All(ahead, Not(Op("above", window.Param, ahead))), Only: "verify", Effect: Refusal, Code: "not-yet-valid", Field: "headers",
				Message: "The token's datetime is in the future. ONLYOFFICE's documentation says that a token is valid only from its datetime, though DocSpace does not check that."},
		},
		Detect: Starts(Header("Authorization"), "ASC "),
		Hosts:  []string{"onlyoffice.com"},
		Example: Example{
			Request: signing.Request{Method: "GET", URL: "https://office.example.com/apisystem/portal/get"},
			Inputs:  signing.Inputs{SecretValue: "example-machine-key-1", NonceValue: "abc"},
			Time:    "2024-03-15T12:00:00Z", Source: OurExample,
			Faults: map[string]*Expr{MessageStep: Join(`\n`, Value(TimeValue), pkey)},
		},
	}
}
