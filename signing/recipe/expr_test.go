package recipe_test

import (
	"testing"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

func TestParameterGoesToOnePlaceAndIsReadFromEither(t *testing.T) {
	// printf GET | openssl dgst -sha256 -hmac example-secret, and the same for POST.
	const (
		ofGet  = "sig=724e949c4ea5b1115b6fc42d3efe4dc3e25f9b6b0eb1bc50259d7267d270397a"
		ofPost = "sig=baa3ed6f647f3f7f95722e6ef61ec0e81f98252b1cc602f272d3abaa0de3df55"
	)
	r := schemeSigning(recipe.Method())
	r.Fields = recipe.Parameter("sig", "{signature}", recipe.Is(recipe.Method(), "GET"))
	if err := r.Validate(); err != nil {
		t.Fatal(err)
	}
	request := func(method, query, body string) signing.Request {
		req := post("application/x-www-form-urlencoded", body)
		req.Method, req.URL = method, req.URL+"?"+query
		return req
	}

	for _, want := range []signing.Request{request("GET", "a=1&"+ofGet, "b=2"), request("POST", "a=1", "b=2&"+ofPost)} {
		signed, err := r.Sign(request(want.Method, "a=1", "b=2"), someSecret, signing.SignOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if got := signed.Request; got.URL != want.URL || string(got.Body) != string(want.Body) {
			t.Errorf("%s: got %s with %q, want %s with %q", want.Method, got.URL, got.Body, want.URL, want.Body)
		}
	}

	for _, c := range []struct {
		req  signing.Request
		want signing.Status
	}{
		{request("GET", ofGet, "b=2"), signing.Match},
		{request("GET", "a=1", ofGet), signing.Match},
		{request("POST", "a=1", ofPost), signing.Match},
		{request("POST", ofPost, "b=2"), signing.Match},
		{request("POST", "a=1", ofGet), signing.Mismatch},
		{request("POST", "a=1", "b=2"), signing.Missing},
	} {
		if v, err := r.Verify(c.req, someSecret, signing.VerifyOptions{}); err != nil || v.Signature != c.want {
			t.Errorf("%s %s with %q: got %+v, %v, want %s", c.req.Method, c.req.URL, c.req.Body, v, err, c.want)
		}
	}
}
