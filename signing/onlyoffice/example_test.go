package onlyoffice_test

import (
	"fmt"
	"log"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/onlyoffice"
)

// The key is our own, and opens nothing.
func Example() {
	keys := onlyoffice.Keys{MachineKey: "example-machine-key-1", Pkey: "abc", Encoding: onlyoffice.URLToken}
	now := time.Date(2024, 3, 15, 12, 0, 0, 0, time.UTC)
	token, err := keys.Token(now)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(token)

	req := signing.Request{Headers: signing.Headers{{Name: "Authorization", Value: token}}}
	verdict, err := onlyoffice.Verify(req, keys.MachineKey, now.Add(301*time.Second))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verdict.Signature, verdict.Freshness)
	// Output:
	// ASC abc:20240315120000:e7WwgSa-LTH1eBAVNjRH8YJ8p_o1
	// match stale
}
