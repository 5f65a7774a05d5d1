package uploadcare

import (
	"time"

	"github.com/signwright/signwright/signing"
	. "github.com/signwright/signwright/signing/recipe"
)

// Scheme returns the recipe "uploadcare".
func Scheme() *Recipe {
	window := Seconds(15 * time.Minute)
	uri := If(Is(Value("pathEncoding"), "decoded"), Op("decode-path", "", Target()), Target())
	fields := []*Expr{Method(), Ref("body-hash"), Header("Content-Type"), Value(TimeValue), uri}
	accept, acceptCheck := apiVersion()
	return &Recipe{
		ID: "uploadcare", Name: "Uploadcare",
		About: About{
			Group:   "Core APIs",
			Summary: "The REST API: the body's MD5, type, date and URI, HMAC-SHA1 in hex.",
			Rule: "Join the method, the MD5 of the body, the Content-Type, the date and the URI with line feeds, " +
				"none at the end, and send the HMAC-SHA1 in hex.",
			Traps: []string{
				"An empty body is hashed too. With no Content-Type, its line is empty.",
				"`Accept` must name an API version, and the date must be in GMT and within 15 minutes of the server's.",
				"Browsers cannot set `Date`, so they send `X-Uploadcare-Date`. Where that is present it is the date, signed as it is spelt.",
				"Unconfirmed: that percent escapes in the path are signed as sent. The vendor's Go client decodes them; the options give that reading.",
			},
		},
		Inputs: append(keyInputs(), Input{ID: "pathEncoding", Label: "Percent escapes in the path", Default: "as-sent", Help: "Unconfirmed: the vendor's Go client signs them decoded.",
			Choices: []Choice{{Value: "as-sent", Label: "Signed as sent"}, {Value: "decoded", Label: "Signed decoded"}}}),
		Steps: append([]Step{
			{ID: "body-hash", Label: "MD5 of the body", Note: "In lower-case hex, also when the body is empty.", Value: Encode("hex", Hash("md5", Body()))},
			{ID: MessageStep, Label: "Message to sign", Note: "Five fields joined by line feeds, with none at the end.",
				Value: Join("\n", fields...)},
		}, TextKeySteps("sha1", "hex")...),
		Fields: []Field{
			accept,
			{In: InHeader, Name: "Date", Aliases: []string{"X-Uploadcare-Date"}, Value: "{time}"},
			{In: InHeader, Name: "Authorization", Value: "Uploadcare {keyId}:{signature}"},
		},
		Clock: &Clock{Format: HTTPDate, MaxAge: window, MaxAhead: window},
		Checks: []Check{acceptCheck, {When: All(Contains(Value(TimeValue), ":"), Not(inGMT(Value(TimeValue)))), Effect: Refusal, Code: "time-zone", Field: "headers",
			Message: "The date is not in GMT, which Uploadcare asks for. Convert it, and write it as in Fri, 30 Sep 2016 11:10:54 GMT."}},
		Detect: Starts(Header("Authorization"), "Uploadcare "),
		Hosts:  []string{"api.uploadcare.com"},
		Example: example("This is the example from Uploadcare's documentation.", map[string]*Expr{
			"body-hash": Encode("hex", Hash("md5", Lines(Body()))), MessageStep: Lines(fields...), // echo, twice
		}),
	}
}

// SimpleScheme returns the recipe "uploadcare-simple".
func SimpleScheme() *Recipe {
	accept, acceptCheck := apiVersion()
	inputs := keyInputs()
	inputs[0].From = Op("before", ":", Value(SignatureValue))
	return &Recipe{
		ID: "uploadcare-simple", Name: "Uploadcare Simple",
		About: About{
			Group:   "Core APIs",
			Summary: "Both keys in plain text, for quick tests.",
			Rule:    "Send the public key, a colon and the secret key. Nothing is signed.",
			Traps: []string{
				"The header holds your secret key in plain text. Send it over HTTPS, and keep it out of browsers, logs and tickets.",
				"`Accept` must name an API version.",
			},
		},
		Inputs: inputs,
		Steps: []Step{{ID: SignatureStep, Label: "Credentials", Note: "The public key, a colon and the secret key.",
			Value: Join(":", Value(KeyIDValue), Value(SecretValue))}},
		Fields: []Field{accept, {In: InHeader, Name: "Authorization", Value: "Uploadcare.Simple {signature}"}},
		Checks: []Check{acceptCheck, {When: Contains(Value(KeyIDValue), ":"), Effect: Reject, Code: "key-colon", Field: KeyIDValue,
			Message: "The public key holds a colon, which marks its end in the header."},
			{When: All(Starts(URL(), "http://"), Not(isLocal())), Effect: Refusal, Code: "https-needed", Field: "url",
				Message: "Uploadcare refuses Simple authentication over plain HTTP, where anyone on the way can read the secret key. Use HTTPS."}},
		Detect: Starts(Header("Authorization"), "Uploadcare.Simple "),
		Example: example("These are the example keys from Uploadcare's documentation.", map[string]*Expr{
			SignatureStep: Join(":", Value(KeyIDValue), Join("", Text(`"`), Value(SecretValue), Text(`"`))), // as an env file left it
		}),
	}
}

// inGMT holds for a date with no offset from GMT. The vendor's own clients write +0000 too.
func inGMT(date *Expr) *Expr {
	has := func(texts ...string) *Expr {
		found := Any()
		for _, text := range texts {
			found.Args = append(found.Args, Contains(date, text))
		}
		return found
	}
	return Any(has("+0000", "-0000", "+00:00"), All(has("GMT", " UT", "Z"), Not(has("+", " -", "GMT-", "UTC-"))))
}

// isLocal holds for a stand-in for the service on this machine.
func isLocal() *Expr {
	host := Join("", Op("host", ""), Text(":"))
	return Any(Starts(host, "localhost:"), Starts(host, "127.0.0.1:"), Starts(host, "[::1]:"))
}

func keyInputs() []Input {
	return []Input{
		{ID: KeyIDValue, Label: "Public key", Required: true},
		{ID: SecretValue, Label: "Secret key", Secret: true, Required: true},
	}
}

// apiVersion returns the Accept header that signing adds, and the check for its absence.
func apiVersion() (Field, Check) {
	const accept = "application/vnd.uploadcare-v0.7+json"
	unversioned := Not(Contains(Header("Accept"), "application/vnd.uploadcare-v"))
	return Field{In: InHeader, Name: "Accept", Value: accept, When: unversioned},
		Check{When: unversioned, Effect: Refusal, Only: "verify", Code: "accept-missing", Field: "headers",
			Message: "No Accept header names an Uploadcare API version. Send Accept: " + accept + "."}
}

func example(source string, faults map[string]*Expr) Example {
	return Example{
		Request: signing.Request{
			Method: "GET", URL: "https://api.uploadcare.com/files/?limit=1&stored=true",
			Headers: signing.Headers{{Name: "Content-Type", Value: "application/json"}},
		},
		Inputs: signing.Inputs{KeyIDValue: "demopublickey", SecretValue: "demoprivatekey"},
		Time:   "2018-11-05T13:14:41Z", Source: source, Faults: faults,
	}
}
