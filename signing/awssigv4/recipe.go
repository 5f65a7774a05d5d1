// Package awssigv4 signs and verifies requests with AWS Signature Version 4.
package awssigv4

import (
	"time"

	"github.com/signwright/signwright/signing"
	. "github.com/signwright/signwright/signing/recipe"
)

const (
	algorithm   = "AWS4-HMAC-SHA256"
	credential  = "{keyId}/{scopeDate}/{region}/{service}/aws4_request"
	contentHash = "X-Amz-Content-Sha256"
	token       = "X-Amz-Security-Token"
	// Clients and proxies write or change these after signing.
	neverSigned = "authorization;connection;expect;keep-alive;proxy-authorization;proxy-connection;te;transfer-encoding;upgrade;user-agent;x-amzn-trace-id"
)

// s3 holds for the services that botocore signs by S3's rules.
func s3() *Expr { return Is(Value("service"), "s3", "s3-object-lambda", "s3-outposts", "s3express") }

func presigned() *Expr     { return Is(Value("placement"), "query") }
func tokenUnsigned() *Expr { return Is(Value("signSessionToken"), "false") }

// chosen holds for an option that is true, or is left to the service and holds for it.
func chosen(id string, byDefault *Expr) *Expr {
	return Any(Is(Value(id), "true"), All(Is(Value(id), "auto"), byDefault))
}

// Scheme returns the recipe "aws-sigv4".
func Scheme() *Recipe {
	skew, lifetime := If(s3(), Seconds(15*time.Minute), Seconds(5*time.Minute)), Param("X-Amz-Expires")
	return &Recipe{
		ID: "aws-sigv4", Name: "AWS Signature Version 4",
		About: About{
			Group:   "Requests",
			Summary: "A canonical request and a derived key, HMAC-SHA256 in hex, in a header or a presigned URL.",
			Rule: "Write the method, path, query, headers and the body's hash as a canonical request. Sign its hash, with the time and the scope, " +
				"using a key derived from the secret, date, region and service.",
			Traps: []string{
				"The path is encoded as it is sent, so `%20` becomes `%2520`. S3 alone encodes it once, and keeps its dot segments and doubled slashes.",
				"S3's rules hold for `s3-object-lambda`, `s3-outposts` and `s3express` too. In botocore they need `S3SigV4Auth`, not `SigV4Auth`.",
				"`Date` may stand for `X-Amz-Date`. The string to sign still has the time as `20150830T123600Z`.",
				"The query is sorted, and a space is `%20`, never `+`.",
				"Each derived key is raw bytes, not hex. The first key is `AWS4` and then the secret.",
				"A blank line follows the canonical headers.",
				"The scope's date is in UTC. A local date works for only part of the day.",
				"A presigned S3 URL signs `UNSIGNED-PAYLOAD` in place of the body's hash.",
			},
			Library: "Use the signer in an AWS SDK, such as SigV4Auth in botocore (S3SigV4Auth for S3), @smithy/signature-v4 or aws/signer/v4 in Go, or curl --aws-sigv4.",
		},
		Inputs: inputs(),
		Derived: []Step{
			{ID: "scopeDate", Label: "Date of the scope", Value: Ref("date")},
			{ID: "contentHash", Label: "Payload hash", Value: Ref("payload-hash")},
			{ID: "signedHeaders", Label: "Signed headers", Value: Op("signed-headers", "", Text(neverSigned), When(tokenUnsigned(), Text(token)))},
		},
		Steps:   append(append(stringToSign(), signingKey()...), HMACSteps("sha256", "hex")...),
		Fields:  fields(),
		OneForm: true,
		Clock: &Clock{Format: ISOBasic, From: When(Not(presigned()), Header("Date")),
			MaxAhead: skew, MaxAge: If(All(presigned(), Op("between", "0,9999999999", lifetime)), lifetime, skew)},
		Checks: checks(),
		Detect: Any(Starts(Header("Authorization"), algorithm), Is(Param("X-Amz-Algorithm"), algorithm), Param("X-Amz-Signature")),
		Hosts:  []string{"amazonaws.com"},
		Example: Example{
			Request: signing.Request{
				Method: "GET", URL: "https://iam.amazonaws.com/?Action=ListUsers&Version=2010-05-08",
				Headers: signing.Headers{{Name: "Content-Type", Value: "application/x-www-form-urlencoded; charset=utf-8"}},
			},
			Inputs: signing.Inputs{KeyIDValue: "AKIDEXAMPLE", SecretValue: "wJalrXUtnFEMI/K7MDENG+bPxRfiCYEXAMPLEKEY", "region": "us-east-1", "service": "iam"},
			Time:   "2015-08-30T12:36:00Z", Source: "This is the example from AWS's documentation.",
			Faults: map[string]*Expr{"date-key": HMAC("sha256", Value(SecretValue), Ref("date"))},
		},
	}
}

func inputs() []Input {
	yesNo := []Choice{{Value: "true", Label: "Yes"}, {Value: "false", Label: "No"}}
	return []Input{
		{ID: KeyIDValue, Label: "Access key id", Required: true},
		{ID: SecretValue, Label: "Secret access key", Secret: true, Required: true},
		{ID: "region", Label: "Region", Required: true, Help: "Such as us-east-1."},
		{ID: "service", Label: "Service", Required: true, Help: "Its signing name, such as s3 or execute-api."},
		{ID: "sessionToken", Label: "Session token", Secret: true, Help: "For temporary credentials."},
		{ID: "placement", Label: "Send the signature in", Default: "header",
			Choices: []Choice{{Value: "header", Label: "The Authorization header"}, {Value: "query", Label: "A presigned URL"}}},
		{ID: "expires", Label: "Lifetime", Help: "Of a presigned URL, in seconds. 3600 if empty.", From: Text("3600")},
		{ID: "normalizePath", Label: "Normalize the path", Default: "auto", Choices: append([]Choice{{Value: "auto", Label: "Except for S3"}}, yesNo...)},
		{ID: "signBody", Label: "Send the body's hash", Default: "auto", Choices: append([]Choice{{Value: "auto", Label: "For S3 alone"}}, yesNo...)},
		{ID: "signSessionToken", Label: "Sign the session token", Default: "true", Choices: yesNo},
	}
}

func stringToSign() []Step {
	path := If(chosen("normalizePath", Not(s3())), Op("normalize-path", "", Path()), Path())
	without := func(names string) *Expr { return Op("encode-params", names, Query()) }
	query := If(presigned(), If(tokenUnsigned(), without("X-Amz-Signature,"+token), without("X-Amz-Signature")), without(""))
	return []Step{
		{ID: "canonical-uri", Label: "Canonical path", Note: "The path as sent, encoded once more. For S3 it is decoded first.",
			Value: Op("uri-encode", "/", If(s3(), Op("form-decode", "", path), path))},
		{ID: "canonical-query", Label: "Canonical query", Note: "Each name and value decoded and encoded again, then sorted.", Value: Op("sort-params", "", query)},
		{ID: "body-hash", Label: "SHA-256 of the body", Note: "In lower-case hex, also when the body is empty.", Value: Encode("hex", Hash("sha256", Body()))},
		{ID: "payload-hash", Label: "Payload hash", Note: contentHash + " if it is sent, UNSIGNED-PAYLOAD for a presigned S3 URL, or else the body's hash.",
			Value: If(Header(contentHash), Header(contentHash), If(All(s3(), presigned()), Text("UNSIGNED-PAYLOAD"), Ref("body-hash")))},
		{ID: "canonical-request", Label: "Canonical request", Note: "The method, path, query, signed headers, a blank line, their names and the payload hash.",
			Value: Join("\n", Method(), Ref("canonical-uri"), Ref("canonical-query"),
				Op("canonical-headers", "", Value("signedHeaders")), Value("signedHeaders"), Ref("payload-hash"))},
		{ID: "request-hash", Label: "SHA-256 of the canonical request", Note: "In lower-case hex.", Value: Encode("hex", Hash("sha256", Ref("canonical-request")))},
		{ID: "date", Label: "Date", Note: "The day of the request's time, in UTC.", Value: Op("before", "T", Value(TimeValue))},
		{ID: MessageStep, Label: "String to sign", Note: "The algorithm, time, scope and the canonical request's hash, one to a line.",
			Value: Join("\n", Text(algorithm), Value(TimeValue), Join("/", Ref("date"), Value("region"), Value("service"), Text("aws4_request")), Ref("request-hash"))},
	}
}

func signingKey() []Step {
	return []Step{
		{ID: "date-key", Label: "Date key", Note: "The HMAC of the date, with AWS4 and the secret as its key.",
			Value: HMAC("sha256", Join("", Text("AWS4"), Value(SecretValue)), Ref("date"))},
		{ID: "region-key", Label: "Region key", Note: "The HMAC of the region, with the raw date key.", Value: HMAC("sha256", Ref("date-key"), Value("region"))},
		{ID: "service-key", Label: "Service key", Note: "The HMAC of the service, with the raw region key.", Value: HMAC("sha256", Ref("region-key"), Value("service"))},
		{ID: KeyStep, Label: "Signing key", Note: "The HMAC of aws4_request, with the raw service key.", Value: HMAC("sha256", Ref("service-key"), Text("aws4_request"))},
	}
}

// fields lists the headers before the names of those that are signed, which are computed from them.
func fields() []Field {
	inQuery, inHeader := presigned(), Not(presigned())
	return []Field{
		{In: InHeader, Name: token, Value: "{sessionToken}", When: inHeader},
		{In: InHeader, Name: "X-Amz-Date", Value: "{time}", When: inHeader},
		{In: InHeader, Name: contentHash, Value: "{contentHash}", When: Any(Header(contentHash), All(inHeader, chosen("signBody", s3())))},
		{In: InHeader, Name: "Authorization", Separator: ", ", When: inHeader,
			Value: algorithm + " Credential=" + credential + ", SignedHeaders={signedHeaders}, Signature={signature}"},
		{In: InQuery, Name: "X-Amz-Algorithm", Value: algorithm, When: inQuery},
		{In: InQuery, Name: "X-Amz-Credential", Value: credential, When: inQuery},
		{In: InQuery, Name: "X-Amz-Date", Value: "{time}", When: inQuery},
		{In: InQuery, Name: "X-Amz-SignedHeaders", Value: "{signedHeaders}", When: inQuery},
		{In: InQuery, Name: "X-Amz-Expires", Value: "{expires}", When: inQuery},
		{In: InQuery, Name: token, Value: "{sessionToken}", When: inQuery},
		{In: InQuery, Name: "X-Amz-Signature", Value: "{signature}", When: inQuery},
	}
}

func checks() []Check {
	sent := Header(contentHash)
	standIn := Any(Is(sent, "UNSIGNED-PAYLOAD"), Starts(sent, "STREAMING-"))
	return []Check{
		{When: When(All(sent, Not(standIn)), Not(Op("equal", "", Lower(sent), Ref("body-hash")))), Effect: Mismatch, Code: "body-hash-mismatch", Field: "body",
			Message: "The body does not fit the hash in " + contentHash + ", which is what is signed. The body was changed, or that hash is of other bytes."},
		{When: All(Body(), Any(standIn, All(Not(sent), s3(), presigned()))), Effect: Warn, Code: "body-not-signed", Field: "body",
			Message: "A stand-in is signed in place of the body's hash, so this signature does not cover the body."},
		{When: Any(Contains(Query(), "+"), All(s3(), Contains(Path(), "+"))), Effect: Warn, Code: "raw-plus", Field: "url",
			Message: "A + in the URL is read as a space here, but signers disagree. Write %20 for a space and %2B for a plus."},
		{When: All(presigned(), Not(Op("between", "1,604800", Value("expires")))), Effect: RejectInput, Code: "expires-range", Field: "expires",
			Message: "A presigned URL's lifetime is a whole number of seconds, from 1 to 604800 (7 days)."},
		{When: Not(Ref("date")), Only: "sign", Effect: Reject, Code: "time-format", Field: TimeValue,
			Message: "X-Amz-Date must be written as 20150830T123600Z. Mend it or remove it."},
		{When: All(Value("scopeDate"), Not(Op("equal", "", Value("scopeDate"), Ref("date")))), Only: "verify", Effect: Mismatch, Code: "scope-date", Field: "scopeDate",
			Message: "The date in the credential's scope is not the day of the request's time. Both must be in UTC."},
		{When: Not(Contains(Join("", Text(";"), Value("signedHeaders"), Text(";")), ";host;")), Only: "verify", Effect: Refusal, Code: "host-not-signed", Field: "signedHeaders",
			Message: "The signed headers must include host."},
	}
}
