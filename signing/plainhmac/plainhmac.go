// Package plainhmac computes and checks the HMAC of a body, under any common hash and encoding.
package plainhmac

import (
	"strings"

	"github.com/signwright/signwright/signing"
	. "github.com/signwright/signwright/signing/recipe"
)

// Scheme returns the recipe "hmac". It has no place in a request for its
// signature: verifying takes that from its options.
func Scheme() *Recipe {
	return &Recipe{
		ID: "hmac", Name: "Plain HMAC",
		About: About{
			Group:   "Any HMAC",
			Summary: "The HMAC of any text or file, with the hash and encodings that you choose.",
			Rule:    "The message is the body, byte for byte. Choose the hash, how the secret is written and how the result is written.",
			Traps: []string{
				"A secret that looks like hex or Base64 may still be meant as text.",
				"`echo` and most editors add a line feed, which is signed too.",
			},
		},
		Inputs: []Input{
			{ID: SecretValue, Label: "Secret", Secret: true, Required: true},
			{ID: "algorithm", Label: "Hash", Default: "sha256", Choices: choices("md5:MD5,sha1:SHA-1,sha256:SHA-256,sha384:SHA-384,sha512:SHA-512")},
			{ID: "keyEncoding", Label: "Secret written as", Default: "text", Choices: choices("text:Text,hex:Hex,base64:Base64")},
			{ID: "encoding", Label: "Signature written as", Default: "hex", Choices: choices("hex:Hex,base64:Base64,base64url:URL-safe Base64")},
		},
		Steps: append([]Step{
			{ID: MessageStep, Label: "Message to sign", Note: "The body, byte for byte.", Value: Body()},
			{ID: KeyStep, Label: "Key", Note: "The secret's bytes.", Value: Decode("{keyEncoding}", Value(SecretValue))},
		}, HMACSteps("{algorithm}", "{encoding}")...),
		AnyCase: true,
		Example: Example{
			Request: signing.Request{Method: "POST", URL: "https://example.com/", Body: []byte("The quick brown fox jumps over the lazy dog")},
			Inputs:  signing.Inputs{SecretValue: "00112233445566778899aabbccddeeff"}, Time: "2026-01-15T12:00:00Z", Source: OurExample,
		},
	}
}

func choices(pairs string) (list []Choice) {
	for pair := range strings.SplitSeq(pairs, ",") {
		value, label, _ := strings.Cut(pair, ":")
		list = append(list, Choice{Value: value, Label: label})
	}
	return list
}
