package onshape

import (
	"time"

	"github.com/signwright/signwright/signing"
	. "github.com/signwright/signwright/signing/recipe"
)

// Scheme returns the recipe "onshape".
func Scheme() *Recipe {
	window, nonce := Seconds(5*time.Minute), Value(NonceValue)
	fields := []*Expr{Method(), nonce, Value(TimeValue), Header("Content-Type"), Path(), Query()}
	return &Recipe{
		ID: "onshape", Name: "Onshape",
		About: About{
			Group:   "Core APIs",
			Summary: "API keys with a nonce and a date, HMAC-SHA256 in Base64.",
			Rule: "Write the method, nonce, date, Content-Type, path and query, each followed by a line feed. " +
				"Put all of it in lower case, and send its HMAC-SHA256 in Base64. The body is not signed.",
			Traps: []string{
				"The last line ends with a line feed too. Onshape's prose leaves it out, but all its signers write it.",
				"The Content-Type is signed as sent, a multipart boundary included. With none, its line is empty.",
				"The nonce is used once, and has at least 16 letters and digits. The date must be within 5 minutes of the server's.",
				"A 307 redirect needs a new signature, date and nonce for the new URL.",
				"A key works only on the stack that made it: `cad.onshape.com` or a company's own.",
			},
		},
		Inputs: append(keyInputs(), Input{ID: NonceValue, Label: "Nonce", Help: "At least 16 letters and digits. Random if empty."}),
		Steps: append([]Step{
			{ID: "joined", Label: "Fields, one to a line", Note: "Each is followed by a line feed, the last one too.",
				Value: Lines(fields...)},
			{ID: MessageStep, Label: "Message to sign", Note: "The same text in lower case.", Value: Lower(Ref("joined"))},
		}, TextKeySteps("sha256", "base64")...),
		Fields: []Field{
			{In: InHeader, Name: "Date", Value: "{time}"},
			{In: InHeader, Name: "On-Nonce", Value: "{nonce}"},
			{In: InHeader, Name: "Authorization", Value: "On {keyId}:HmacSHA256:{signature}"},
		},
		Clock: &Clock{Format: HTTPDate, MaxAge: window, MaxAhead: window},
		Nonce: &Nonce{Length: 25, SingleUse: true},
		Checks: []Check{
			{When: Op("shorter", "16", nonce), Effect: RejectInput, Code: "nonce-short", Field: NonceValue,
				Message: "The nonce is too short: Onshape wants at least 16 characters."},
			{When: Not(Op("alphanumeric", "", nonce)), Effect: RejectInput, Code: "nonce-characters", Field: NonceValue,
				Message: "The nonce must be alphanumeric: Onshape takes only letters and digits."},
			{When: Not(Header("Content-Type")), Effect: Warn, Code: "no-content-type", Field: "headers",
				Message: "With no Content-Type header, its line is empty. Onshape's Node and Python clients send and sign application/json by default."},
		},
		Detect:    Any(Starts(Header("Authorization"), "On "), Header("On-Nonce")),
		Hosts:     []string{"onshape.com"},
		Redirects: true,
		Example: example(signing.Inputs{
			KeyIDValue: "exampleAccessKey0001", SecretValue: "example-Onshape-Secret-0001", NonceValue: "ExampleNonce0123456789ABC",
		}, Join("\n", fields...)),
	}
}

// BasicScheme returns the recipe "onshape-basic".
func BasicScheme() *Recipe {
	inputs, joined := keyInputs(), Join(":", Value(KeyIDValue), Value(SecretValue))
	inputs[0].From = Op("before", ":", Decode("base64", Value(SignatureValue)))
	return &Recipe{
		ID: "onshape-basic", Name: "Onshape Basic",
		About: About{
			Group:   "Core APIs",
			Summary: "Both keys in a Basic header, for local testing.",
			Rule:    "Join the access key and the secret key with a colon, and send that in Base64. Nothing is signed.",
			Traps: []string{
				"The Base64 text is your secret key in thin disguise. Keep it as secret as the key.",
				"`echo | base64` adds a line feed, and `base64` wraps at 76 characters: use `printf` and `base64 -w0`.",
				"Onshape's Windows example encodes the secret key in place of the access key.",
			},
		},
		Inputs: inputs,
		Steps: []Step{
			{ID: "joined", Label: "Both keys", Note: "The access key, a colon and the secret key.", Value: joined},
			{ID: SignatureStep, Label: "Credentials", Note: "The same in Base64, on one line.", Value: Encode("base64", Ref("joined"))},
		},
		Fields: []Field{{In: InHeader, Name: "Authorization", Value: "Basic {signature}"}},
		Checks: []Check{{When: Contains(Value(KeyIDValue), ":"), Effect: Reject, Code: "key-colon", Field: KeyIDValue,
			Message: "The access key holds a colon, which marks its end in a Basic header."}},
		Detect:  Starts(Header("Authorization"), "Basic "),
		Example: example(signing.Inputs{KeyIDValue: "exampleAccessKey0001", SecretValue: "example-Onshape-Secret-0001"}, Lines(joined)),
	}
}

func keyInputs() []Input {
	return []Input{
		{ID: KeyIDValue, Label: "Access key", Required: true},
		{ID: SecretValue, Label: "Secret key", Secret: true, Required: true},
	}
}

func example(inputs signing.Inputs, wronglyJoined *Expr) Example {
	return Example{
		Request: signing.Request{
			Method: "GET", URL: "https://cad.onshape.com/api/v6/documents?q=Gear%20Box&limit=5",
			Headers: signing.Headers{{Name: "Content-Type", Value: "application/json"}},
		},
		Inputs: inputs, Time: "2016-04-11T20:08:56Z", Source: OurExample,
		Faults: map[string]*Expr{"joined": wronglyJoined},
	}
}
