package oauth1_test

import (
	"errors"
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/oauth1"
)

var scheme = oauth1.Scheme()

func sign(req signing.Request, extra signing.Inputs) (*signing.Signed, error) {
	inputs := maps.Clone(scheme.Example.Inputs)
	maps.Copy(inputs, extra)
	return scheme.Sign(req, inputs, signing.SignOptions{Time: time.Unix(1191242096, 0)})
}

// The signature is that of appendix A.5, whatever the form, the realm and the spelling of the host.
func TestEachFormGivesThePublishedSignature(t *testing.T) {
	req := signing.Request{URL: "HTTP://Photos.Example.NET:80/photos?size=original", Body: []byte("file=vacation.jpg"),
		Headers: signing.Headers{{Name: "Content-Type", Value: "application/x-www-form-urlencoded"}}}
	for _, form := range []string{"header", "query", "body", "header"} {
		signed, err := sign(req, signing.Inputs{"placement": form, "realm": "http://photos.example.net/"})
		if err != nil || signed.Signature != "tR3+Ty81lMeYAr/Fid0kMTYa/WM=" || signed.Warnings != nil {
			t.Fatalf("%s: %+v, %v", form, signed, err)
		}
		req = signed.Request
		place := map[string]string{"header": req.Headers.Get("Authorization"), "query": req.URL, "body": string(req.Body)}[form]
		if !strings.Contains(place, "tR3%2BTy81lMeYAr%2FFid0kMTYa%2FWM%3D") || strings.Contains(place, `realm="http://photos.example.net/"`) != (form == "header") {
			t.Errorf("%s: %s", form, place)
		}
		if v, err := scheme.Verify(req, scheme.Example.Inputs, signing.VerifyOptions{}); err != nil || !v.Valid || v.Warnings != nil {
			t.Errorf("%s: %+v, %v", form, v, err)
		}
	}
}

func TestOtherItemsOfTheHeaderAreKeptAndSigned(t *testing.T) {
	req := scheme.Example.Request
	req.Headers = req.Headers.With("Authorization", `OAuth oauth_callback="a+b%2Fc"`)
	signed, err := sign(req, nil)
	if err != nil || strings.Count(signed.Request.Headers.Get("Authorization"), `oauth_callback="a+b%2Fc"`) != 1 ||
		!strings.Contains(string(signed.Steps.Get("parameters").Bytes()), "&oauth_callback=a%2Bb%2Fc&") {
		t.Errorf("%+v, %v", signed, err)
	}
}

func TestWhatCannotBeDoneIsAnError(t *testing.T) {
	req := scheme.Example.Request
	if _, err := sign(req, signing.Inputs{"placement": "body"}); !errors.Is(err, signing.ErrInvalid) {
		t.Errorf("a body that is no form: %v", err)
	}
	req.Headers = req.Headers.With("Authorization", `OAuth oauth_signature_method="RSA-SHA1", oauth_signature="AAAA"`)
	if _, err := scheme.Verify(req, scheme.Example.Inputs, signing.VerifyOptions{}); !errors.Is(err, signing.ErrInvalid) {
		t.Errorf("RSA-SHA1: %v", err)
	}
	req.Headers, req.Body = req.Headers.With("Content-Type", "application/x-www-form-urlencoded"), []byte(strings.Repeat("a&", 100_001))
	if _, err := sign(req, nil); !errors.Is(err, signing.ErrTooLarge) {
		t.Errorf("too many parameters: %v", err)
	}
}
