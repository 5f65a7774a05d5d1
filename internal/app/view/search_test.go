package view

import (
	"slices"
	"strings"
	"testing"

	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/signing/catalog"
)

func TestSearchWords(t *testing.T) {
	for id, c := range map[string]struct{ has, lacks string }{
		"standard-webhooks": {"standard-webhooks standard webhooks svix openai dodo webhook-id svix-signature sha256 sha-256 hmac-sha256", "(svix) sha1"},
		"aws-sigv4":         {"requests s3 r2 authorization x-amz-signature", "md5"},
		"shopify":           {"x-shopify-hmac-sha256 shopify-hmac-sha256", "sha512"},
		"hmac":              {"md5 hmac-md5 sha-1 hmac-sha384 hmacsha512", "hex"},
		"twilio":            {"hmac-sha1 hmac-sha256", "md5"},
		"uploadcare":        {"md5 hmac-sha1", "hmac-md5 sha256"},
		"cloudinary":        {"api_key sha1 sha-256", "hmac-sha1"},
		"onshape-basic":     {"basic authorization", "sha256"},
	} {
		r, err := catalog.Find(id)
		if err != nil {
			t.Fatal(err)
		}
		words := strings.Split(wording.SearchWords(r), " ")
		for _, word := range strings.Fields(c.has + " " + c.lacks) {
			if want := slices.Contains(strings.Fields(c.has), word); slices.Contains(words, word) != want {
				t.Errorf("%s: %q is wanted: %t, in %q", id, word, want, words)
			}
		}
		if len(slices.Compact(slices.Sorted(slices.Values(words)))) != len(words) {
			t.Errorf("%s repeats a word: %q", id, words)
		}
	}
}
