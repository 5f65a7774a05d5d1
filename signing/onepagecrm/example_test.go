package onepagecrm_test

import (
	"fmt"
	"log"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/onepagecrm"
)

// This is the example from OnePageCRM's documentation.
func Example() {
	keys := onepagecrm.Keys{UserID: "4e0046526381906f7e000002", APIKey: "AJfSRLr7uhsa9lOIgKQ4Vu72zzg3QTE7pJL2iSeA6Mo="}
	signed, err := keys.Sign(signing.Request{
		Method: "PUT", URL: "https://app.onepagecrm.com/api/v3/contacts/4d91d3ea6381904e44000026.json?partial=1",
		Body: []byte(`{"firstname":"John", "lastname":"Doe"}`),
	}, time.Unix(1401366488, 0))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s\n", signed.Steps.Get("url-hash").Bytes())
	fmt.Println(signed.Request.Headers.Get("X-OnePageCRM-Auth"))

	verdict, err := onepagecrm.Verify(signed.Request, keys.APIKey)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verdict.Signature)
	// Output:
	// 813617379a1e9903964546d9668042cb39c5d73f
	// 85b1bbf78139c7e98e79d6d1faf40eaad9332cf53f8dedc8c755deeab3d39211
	// match
}
