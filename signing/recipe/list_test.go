package recipe_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/signwright/signwright/signing"
	. "github.com/signwright/signwright/signing/recipe"
)

func listScheme(escape bool) *Recipe {
	return &Recipe{
		ID:     "list",
		Inputs: []Input{{ID: SecretValue, Secret: true}, {ID: KeyIDValue}, {ID: "token", Secret: true}},
		Steps:  append([]Step{{ID: MessageStep, Value: Value(KeyIDValue)}}, TextKeySteps("md5", "hex")...),
		Fields: []Field{{In: InHeader, Name: "Authorization", Separator: ", ", Escape: escape,
			Value: `List id="{keyId}", token="{token}", v=1, sig="{signature}"`}},
		Checks: []Check{{When: Body(), Effect: Mismatch, Code: "has-body"}},
	}
}

func TestListField(t *testing.T) {
	const id, mac = "what do ya want for nothing?", "750c783e6ab0b503eaa86e310a5db738" // RFC 2202
	r, inputs := listScheme(true), signing.Inputs{SecretValue: "Jefe", KeyIDValue: id}
	signed, err := r.Sign(signing.Request{}, inputs, signing.SignOptions{})
	if want := `List id="what%20do%20ya%20want%20for%20nothing%3F", v=1, sig="` + mac + `"`; err != nil || signed.Request.Headers.Get("Authorization") != want {
		t.Fatalf("%+v, %v", signed, err)
	}

	req := signing.Request{Headers: signing.Headers{{Name: "Authorization",
		Value: `list sig="00",realm="a, id=\"b\"" , token="t",sig="` + mac + `", id="what%20do ya want for nothing%3f"`}}}
	if v, err := r.Verify(req, signing.Inputs{SecretValue: "Jefe"}, signing.VerifyOptions{}); err != nil || !v.Valid {
		t.Errorf("%+v, %v", v, err)
	}
	want := strings.Replace(req.Headers[0].Value, `token="t"`, `token="`+Redacted+`"`, 1)
	if redacted, _ := r.Redactor(req, nil).Request(req); redacted.Headers[0].Value != want {
		t.Errorf("redacted to %s", redacted.Headers[0].Value)
	}
	req.Body = []byte("a")
	if v, err := r.Verify(req, inputs, signing.VerifyOptions{}); err != nil || v.Valid || v.Signature != signing.Mismatch {
		t.Errorf("with a check that mismatches: %+v, %v", v, err)
	}
}

func TestAValueCannotAddAnItemToAList(t *testing.T) {
	for _, id := range []string{`a", sig="b`, `a"`} {
		_, err := listScheme(false).Sign(signing.Request{}, signing.Inputs{SecretValue: "Jefe", KeyIDValue: id}, signing.SignOptions{})
		if !errors.Is(err, signing.ErrInvalid) {
			t.Errorf("%s: %v", id, err)
		}
	}
}

func TestUnsignedKeepsTheRestOfAMultipartBody(t *testing.T) {
	const part, file = "--b\r\nContent-Disposition: form-data; name=\"sig\"\r\n\r\nold\r\n",
		"--b\r\nContent-Disposition: form-data; name=\"file\"; filename=\"sig\"\r\n\r\n\xff&sig=1\r\n"
	r := &Recipe{Fields: []Field{{In: InBody, Name: "sig", Value: "{signature}"}}}
	if got := r.Unsigned(signing.Request{Body: []byte(part + file + part + "--b--\r\n")}); string(got.Body) != file+"--b--\r\n" {
		t.Errorf("%q", got.Body)
	}
}
