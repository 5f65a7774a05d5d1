package onshape_test

import (
	"fmt"
	"log"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/onshape"
)

// The keys are our own, and open nothing.
func Example() {
	keys := onshape.Keys{AccessKey: "exampleAccessKey0001", SecretKey: "example-Onshape-Secret-0001"}
	now := time.Date(2016, 4, 11, 20, 8, 56, 0, time.UTC)
	signed, err := keys.Sign(signing.Request{
		Method: "GET", URL: "https://cad.onshape.com/api/v6/documents",
		// Leave the nonce out to get a random one.
		Headers: signing.Headers{{Name: "On-Nonce", Value: "ExampleNonce0123456789ABC"}},
	}, now)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(signed.Request.Headers.Get("Authorization"))

	// After a 307 answer, sign again for its Location.
	next, err := keys.Follow(signed.Request, "/modelexport?id=7", now.Add(time.Second))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(next.Request.URL, next.Request.Headers.Get("Date"))
	fmt.Println("same nonce:", next.Request.Headers.Get("On-Nonce") == signed.Request.Headers.Get("On-Nonce"))

	verdict, err := onshape.Verify(next.Request, keys.SecretKey, now)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verdict.Signature, verdict.Freshness)
	// Output:
	// On exampleAccessKey0001:HmacSHA256:dU3Po5/ReRwZaDEoUt+7zqgDOcUpql/0nkQ5SOo9Gp0=
	// https://cad.onshape.com/modelexport?id=7 Mon, 11 Apr 2016 20:08:57 GMT
	// same nonce: false
	// match fresh
}

// The keys are the user and password of RFC 7617's example.
func ExampleKeys_Basic() {
	keys := onshape.Keys{AccessKey: "Aladdin", SecretKey: "open sesame"}
	signed, err := keys.Basic(signing.Request{Method: "GET", URL: "https://cad.onshape.com/api/documents"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(signed.Request.Headers.Get("Authorization"))
	// Output: Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==
}
