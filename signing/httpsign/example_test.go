package httpsign_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/httpsign"
	"github.com/signwright/signwright/signing/onshape"
)

func Example() {
	keys := map[string]signing.Inputs{"my-key": {"secret": "my-secret"}}
	lookup := func(_ context.Context, keyID string) (signing.Inputs, error) { return keys[keyID], nil }
	verified, err := httpsign.NewMiddleware(onshape.Scheme(), lookup, httpsign.MiddlewareOptions{})
	if err != nil {
		log.Fatal(err)
	}
	server := httptest.NewServer(verified(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintln(w, "Hello,", httpsign.KeyID(r.Context()))
	})))
	defer server.Close()

	transport, err := httpsign.NewTransport(onshape.Scheme(), signing.Inputs{"keyId": "my-key", "secret": "my-secret"},
		httpsign.TransportOptions{Hosts: []string{server.URL}})
	if err != nil {
		log.Fatal(err)
	}
	resp, err := (&http.Client{Transport: transport}).Get(server.URL + "/api/documents")
	if err != nil {
		log.Fatal(err)
	}
	defer resp.Body.Close()
	_, _ = io.Copy(os.Stdout, resp.Body)
	// Output: Hello, my-key
}

func ExampleNewTransport() {
	transport, err := httpsign.NewTransport(onshape.Scheme(), signing.Inputs{"keyId": "my-key", "secret": "my-secret"},
		httpsign.TransportOptions{Hosts: []string{"localhost"}})
	if err != nil {
		log.Fatal(err)
	}
	// A bare name allows HTTPS alone, so this is never sent.
	resp, err := (&http.Client{Transport: transport}).Get("http://localhost/api/documents")
	if err == nil {
		resp.Body.Close()
	}
	fmt.Println(errors.Is(err, httpsign.ErrHostNotAllowed))
	// Output: true
}

func ExampleNewMiddleware() {
	lookup := func(context.Context, string) (signing.Inputs, error) { return nil, httpsign.ErrUnknownKey }
	verified, err := httpsign.NewMiddleware(onshape.Scheme(), lookup, httpsign.MiddlewareOptions{
		PublicURL: "https://api.example.com",
		Report:    func(r *http.Request, report httpsign.Report) { fmt.Println("log:", r.URL.Path, report.Err) },
	})
	if err != nil {
		log.Fatal(err)
	}
	answer := httptest.NewRecorder()
	verified(http.NotFoundHandler()).ServeHTTP(answer, httptest.NewRequest("GET", "/documents", nil))
	fmt.Println(answer.Code, answer.Body)
	// Output:
	// log: /documents httpsign: the key is unknown
	// 401 Unauthorized
}
