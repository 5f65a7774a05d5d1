package uploadcare

import (
	"github.com/signwright/signwright/signing"
	. "github.com/signwright/signwright/signing/recipe"
)

// UploadScheme returns the recipe "uploadcare-upload".
func UploadScheme() *Recipe {
	inQuery := Any(Param("expire"), Not(Body()))
	return &Recipe{
		ID: "uploadcare-upload", Name: "Uploadcare signed upload",
		About: About{
			Group:   "Requests",
			Summary: "The expiry time alone, HMAC-SHA256 in hex.",
			Rule: "Send `expire`, a Unix time, and `signature`, the HMAC-SHA256 of that number in hex, in the query, a form or a multipart body. " +
				"The signature is good until that time.",
			Traps: []string{
				"`expire` is in seconds, but the vendor's `generateSecureSignature` takes milliseconds.",
				"Nothing else is signed, so whoever holds the signature can upload any file until it expires.",
				"Uploadcare calls this form legacy. Its JWT form is not covered.",
			},
		},
		Inputs: []Input{
			{ID: SecretValue, Label: "Secret key", Secret: true, Required: true, Help: "The project's secret key."},
			{ID: "expires", Label: "Lifetime", Default: "1800", Help: "In seconds, for a request that has no expire."},
		},
		Steps: append([]Step{
			{ID: MessageStep, Label: "Message to sign", Note: "The value of expire, and nothing else.", Value: Value(TimeValue)},
		}, TextKeySteps("sha256", "hex")...),
		Fields: append(Parameter("expire", "{time}", inQuery), Parameter("signature", "{signature}", inQuery)...),
		Clock:  &Clock{Format: UnixSeconds, MaxAge: Text("0"), Lifetime: Value("expires")},
		Detect: Starts(Join("", Op("host", ""), Text(":")), "upload.uploadcare.com:"),
		Example: Example{
			Request: signing.Request{
				Method: "POST", URL: "https://upload.uploadcare.com/from_url/",
				Headers: signing.Headers{{Name: "Content-Type", Value: "application/x-www-form-urlencoded"}},
				Body:    []byte("pub_key=demopublickey&source_url=https%3A%2F%2Fexample.com%2Fa.jpg"),
			},
			Inputs: signing.Inputs{SecretValue: "example-secret-key-1"}, Time: "2026-01-15T12:00:00Z", Source: OurExample,
		},
	}
}
