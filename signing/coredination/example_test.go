package coredination_test

import (
	"fmt"
	"log"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/coredination"
)

// The keys are our own, and open nothing.
func Example() {
	keys := coredination.Keys{APIKey: "example-api-key-1", Secret: "example-signing-secret-1", InQuery: true}
	req := signing.Request{Method: "GET", URL: "https://app.coredination.net/api/1/customer?limit=5"}
	signed, err := keys.Sign(req, time.Unix(1710504008, 0))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(signed.Request.URL)

	verdict, err := coredination.Verify(signed.Request, keys.Secret)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verdict.Signature, verdict.Freshness)
	// Output:
	// https://app.coredination.net/api/1/customer?limit=5&api_key=example-api-key-1&signature_timestamp=1710504008000&signature=RTkdoPtkUp7sxZIGq3%2FltnZqu%2BM%3D
	// match unknown
}
