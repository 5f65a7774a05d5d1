// This program signs a JSON list of requests with Kraken's own library. It is a
// module of its own, so that Signwright does not depend on that library.
package main

import (
	"encoding/json"
	"io"
	"log"
	"os"
	"strings"

	"github.com/krakenfx/api-go/v2/pkg/spot"
)

func main() {
	var requests []struct{ Secret, Path, Nonce, Body string }
	if err := json.NewDecoder(os.Stdin).Decode(&requests); err != nil {
		log.Fatal(err)
	}
	var signatures []string
	for _, r := range requests {
		signature, err := spot.Sign(r.Secret, r.Path, r.Nonce, io.NopCloser(strings.NewReader(r.Body)))
		if err != nil {
			log.Fatal(err)
		}
		signatures = append(signatures, signature)
	}
	if err := json.NewEncoder(os.Stdout).Encode(signatures); err != nil {
		log.Fatal(err)
	}
}
