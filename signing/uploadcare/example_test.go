package uploadcare_test

import (
	"fmt"
	"log"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/uploadcare"
)

// This is the example from Uploadcare's documentation.
func Example() {
	keys := uploadcare.Keys{PublicKey: "demopublickey", SecretKey: "demoprivatekey"}
	now := time.Date(2018, 11, 5, 13, 14, 41, 0, time.UTC)
	signed, err := keys.Sign(signing.Request{
		Method: "GET", URL: "https://api.uploadcare.com/files/?limit=1&stored=true",
		Headers: signing.Headers{{Name: "Content-Type", Value: "application/json"}},
	}, now)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(signed.Request.Headers.Get("Authorization"))

	verdict, err := uploadcare.Verify(signed.Request, keys.SecretKey, now)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verdict.Signature, verdict.Freshness)
	// Output:
	// Uploadcare demopublickey:3cbc4d2cf91f80c1ba162b926f8a975e8bec7995
	// match fresh
}

func ExampleKeys_Simple() {
	keys := uploadcare.Keys{PublicKey: "demopublickey", SecretKey: "demoprivatekey"}
	signed, err := keys.Simple(signing.Request{Method: "GET", URL: "https://api.uploadcare.com/files/"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(signed.Request.Headers.Get("Authorization"))
	// Output: Uploadcare.Simple demopublickey:demoprivatekey
}
