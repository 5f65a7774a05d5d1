// Package httpsign connects any scheme to net/http: a Transport signs what a
// client sends, and a middleware verifies what a server receives.
package httpsign

import (
	"errors"
	"maps"
	"net/http"
	"slices"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

var (
	// ErrHostNotAllowed is a Transport's error for a request that it did not send.
	ErrHostNotAllowed = errors.New("httpsign: the host is not allowed")
	// ErrUnknownKey is what a Lookup returns for a key that it does not have.
	ErrUnknownKey = errors.New("httpsign: the key is unknown")
	// ErrReplay is in the Report of a request whose nonce was used before.
	ErrReplay = errors.New("httpsign: the nonce was used before")
)

func checkScheme(scheme *recipe.Recipe) error {
	if scheme == nil {
		return signing.ErrMissing.At("scheme", "Give a scheme.")
	}
	if !(*model.Recipe)(scheme).Placed(recipe.SignatureValue) {
		return signing.ErrRecipe.At("scheme", "%s has no place in a request for its signature. Add a Field that holds {signature}.", scheme.Name)
	}
	return nil
}

func singleUse(scheme *recipe.Recipe) bool { return scheme.Nonce != nil && scheme.Nonce.SingleUse }

// lines lists headers in the order in which net/http writes them.
func lines(header http.Header) signing.Headers {
	var headers signing.Headers
	for _, name := range slices.Sorted(maps.Keys(header)) {
		for _, value := range header[name] {
			headers = append(headers, signing.Header{Name: name, Value: value})
		}
	}
	return headers
}

// checkExact refuses a URL that a scheme would cut short, as at a raw "#": the
// rest would travel unsigned.
func checkExact(req signing.Request) error {
	normal, _, err := req.Normalize()
	if err == nil && normal.URL != req.URL {
		return signing.ErrInvalid.At("url", "The URL holds a raw # or ends in white space. Write that as a percent escape.")
	}
	return err
}
