// Package oauth1 signs and verifies requests with OAuth 1.0 (RFC 5849).
package oauth1

import (
	"strings"

	"github.com/signwright/signwright/signing"
	. "github.com/signwright/signwright/signing/recipe"
)

const formType = "application/x-www-form-urlencoded"

// protocol returns the names of the protocol's parameters, and what each holds.
func protocol() [][2]string {
	return [][2]string{
		{"oauth_consumer_key", "{keyId}"}, {"oauth_nonce", "{nonce}"}, {"oauth_signature", "{signature}"}, {"oauth_signature_method", "{signatureMethod}"},
		{"oauth_timestamp", "{time}"}, {"oauth_token", "{token}"}, {"oauth_version", "1.0"},
	}
}

func isForm() *Expr            { return Starts(Header("Content-Type"), formType) }
func placed(in Place) *Expr    { return Is(Value("placement"), string(in)) }
func headerParams() *Expr      { return Op("authorization-params", "OAuth", Header("Authorization")) }
func encode(value *Expr) *Expr { return Op("uri-encode", "", value) }

// Scheme returns the recipe "oauth1".
func Scheme() *Recipe {
	return &Recipe{
		ID: "oauth1", Name: "OAuth 1.0",
		About: About{
			Group:   "Requests",
			Summary: "The method, base URL and sorted parameters, HMAC-SHA1 or HMAC-SHA256 in Base64.",
			Rule: "Encode and sort the parameters of the query, a form body and OAuth itself. Join the method, the encoded base URL and " +
				"that text, encoded again, with `&`. The key is both secrets, each encoded, joined by `&`.",
			Traps: []string{
				"The key keeps its `&` when there is no token secret.",
				"Encoding keeps only `A-Za-z0-9-._~`. A space is `%20`, and `encodeURIComponent` misses `!'()*`.",
				"Parameters are encoded twice: one by one, and again as a whole.",
				"A form body is signed. Any other counts only through `oauth_body_hash`. The query goes among the parameters, not in the base URL.",
				"The signature printed in section 3.1 of RFC 5849 is wrong (erratum 2550).",
			},
			Library: "Use an OAuth 1.0 library, such as oauthlib in Python, oauth-1.0a in JavaScript, dghubble/oauth1 in Go or ScribeJava.",
		},
		Inputs: inputs(),
		Derived: []Step{{ID: "signatureMethod", Label: "Signature method",
			Value: If(Is(Value("algorithm"), "sha256"), Text("HMAC-SHA256"), Text("HMAC-SHA1"))}},
		Steps: append([]Step{
			{ID: "base-url", Label: "Base URL", Note: "The scheme and host in lower case, with no default port and no query.", Value: Op("base-string-uri", "", URL())},
			{ID: "parameters", Label: "Parameters", Note: "Those of the query, a form body and the header, less realm and the signature: encoded, then sorted.",
				Value: Op("sort-params", "", Op("encode-params", "oauth_signature", Query(), When(isForm(), Body()), headerParams()))},
			{ID: MessageStep, Label: "Signature base string", Note: "The method, base URL and parameters, each encoded, joined by &.",
				Value: Join("&", encode(Method()), encode(Ref("base-url")), encode(Ref("parameters")))},
			{ID: KeyStep, Label: "Key", Note: "Both secrets, each encoded, joined by an & that stays when the second is empty.",
				Value: Join("&", encode(Value(SecretValue)), encode(Value("tokenSecret")))},
		}, HMACSteps("{algorithm}", "base64")...),
		Fields:  fields(),
		OneForm: true,
		Clock:   &Clock{Format: UnixSeconds},
		Nonce:   &Nonce{Length: 32, SingleUse: true},
		Checks:  checks(),
		Detect: Any(Contains(headerParams(), "oauth_"), Param("oauth_signature"), Param("oauth_consumer_key"),
			When(isForm(), Op("body-field", "oauth_signature"))),
		Example: Example{
			Request: signing.Request{Method: "GET", URL: "http://photos.example.net/photos?file=vacation.jpg&size=original"},
			Inputs: signing.Inputs{KeyIDValue: "dpf43f3p2l4k3l03", SecretValue: "kd94hf93k423kf44",
				"token": "nnch734d00sl2jdk", "tokenSecret": "pfkkdhi9sl3r4s00", NonceValue: "kllo9940pd9333jh"},
			Time: "2007-10-01T12:34:56Z", Source: "This is the example from appendix A.5 of OAuth Core 1.0.",
			Faults: map[string]*Expr{"base-url": URL()},
		},
	}
}

func inputs() []Input {
	return []Input{
		{ID: KeyIDValue, Label: "Consumer key", Required: true},
		{ID: SecretValue, Label: "Consumer secret", Secret: true, Required: true},
		{ID: "token", Label: "Token"},
		{ID: "tokenSecret", Label: "Token secret", Secret: true},
		{ID: NonceValue, Label: "Nonce", Help: "Random if empty."},
		{ID: "realm", Label: "Realm", Help: "Sent in the header only, and never signed."},
		{ID: "algorithm", Label: "Hash", Default: "sha1", From: If(Is(Value("signatureMethod"), "HMAC-SHA256"), Text("sha256"), Text("sha1")),
			Choices: []Choice{{Value: "sha1", Label: "SHA-1"}, {Value: "sha256", Label: "SHA-256", Note: "A common extension."}}},
		{ID: "placement", Label: "Send the signature in", Default: "header",
			Choices: []Choice{{Value: "header", Label: "The Authorization header"}, {Value: "query", Label: "The query"}, {Value: "body", Label: "A form body"}}},
	}
}

func fields() []Field {
	items := []string{`realm="{realm}"`}
	var params []Field
	for _, p := range protocol() {
		items = append(items, p[0]+`="`+p[1]+`"`)
		params = append(params, Field{In: InQuery, Name: p[0], Value: p[1], When: placed(InQuery)}, Field{In: InBody, Name: p[0], Value: p[1], When: placed(InBody)})
	}
	return append([]Field{{In: InHeader, Name: "Authorization", Value: "OAuth " + strings.Join(items, ", "), Separator: ", ",
		Escape: true, Verbatim: []string{"realm"}, Covered: true, When: placed(InHeader)}}, params...)
}

func checks() []Check {
	var names []string
	for _, p := range protocol() {
		names = append(names, p[0])
	}
	method := Value("signatureMethod")
	// It is looked for among all that is signed, or a forger could move it out of sight.
	sentHash := Op("before", "&", Op("after", "&oauth_body_hash=", Join("", Text("&"), Ref("parameters"), Text("&"))))
	hashed := Contains(Join("", Text("&"), Ref("parameters")), "&oauth_body_hash=")
	fits := func(hash string) *Expr {
		return Op("equal", "", sentHash, encode(Encode("base64", Hash(hash, Body()))))
	}
	return []Check{
		// oauthlib hashes with SHA-1 whatever it signs with.
		{When: When(hashed, Not(Any(fits("sha1"), fits("sha256")))), Effect: Mismatch, Code: "body-hash-mismatch", Field: "body",
			Message: "The body does not fit the hash in oauth_body_hash, which is what is signed. The body was changed, or that hash is of other bytes."},
		{When: All(method, Not(Is(method, "HMAC-SHA1", "HMAC-SHA256"))), Only: "verify", Effect: Reject, Code: "signature-method", Field: "signatureMethod",
			Message: "Only an oauth_signature_method of HMAC-SHA1 or HMAC-SHA256 can be verified here."},
		{When: All(Value(SignatureValue), Not(All(method, Value(TimeValue), Value(NonceValue)))), Only: "verify", Effect: Refusal, Code: "parameter-missing", Field: "headers",
			Message: "The request needs oauth_signature_method, oauth_timestamp and oauth_nonce, and lacks one of them."},
		{When: All(placed(InBody), Not(isForm())), Only: "sign", Effect: Reject, Code: "not-a-form", Field: "headers",
			Message: "To send the signature in the body, set Content-Type to " + formType + "."},
		{When: All(Not(placed(InHeader)), Op("encode-params", strings.Join(names, ","), headerParams())), Only: "sign", Effect: Warn, Code: "items-dropped", Field: "headers",
			Message: "The Authorization header is removed, with items that are written nowhere else. Add those that you need to the query or the form."},
		{When: When(All(Body(), Not(isForm())), Not(hashed)), Effect: Warn, Code: "body-not-signed", Field: "body",
			Message: "The body is not signed, as its Content-Type is not " + formType + " and there is no oauth_body_hash."},
		{When: All(Value("token"), Not(Value("tokenSecret"))), Effect: Warn, Code: "token-secret-missing", Field: "tokenSecret",
			Message: "There is a token but no token secret, so the key ends at its &."},
	}
}
