package recipe_test

import (
	"bytes"
	"errors"
	"mime/multipart"
	"slices"
	"strings"
	"testing"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

var someSecret = signing.Inputs{"secret": "example-secret"}

// schemeSigning returns a scheme that signs one value and nothing else.
func schemeSigning(message *recipe.Expr) *recipe.Recipe {
	return &recipe.Recipe{
		ID:     "custom",
		Inputs: []recipe.Input{{ID: "secret", Label: "Secret", Secret: true, Required: true}},
		Steps:  append([]recipe.Step{{ID: "message", Value: message}}, recipe.TextKeySteps("sha256", "hex")...),
		Fields: []recipe.Field{{In: recipe.InHeader, Name: "X-Signature", Value: "{signature}"}},
	}
}

func post(contentType, body string) signing.Request {
	return signing.Request{Method: "POST", URL: "https://example.com/", Headers: signing.Headers{{Name: "Content-Type", Value: contentType}}, Body: []byte(body)}
}

func multipartPost(fields ...string) signing.Request {
	var body bytes.Buffer
	w := multipart.NewWriter(&body)
	for i := 0; i < len(fields); i += 2 {
		_ = w.WriteField(fields[i], fields[i+1])
	}
	_ = w.Close()
	return post(w.FormDataContentType(), body.String())
}

func codes(warnings []signing.Warning) (all []string) {
	for _, w := range warnings {
		all = append(all, w.Code)
	}
	return all
}

func TestASignedFieldCannotChange(t *testing.T) {
	const json = "application/json"
	for _, c := range []struct {
		name          string
		req           signing.Request
		value, forged string
	}{
		{"amount", multipartPost("note", "x", "amount", "10\r\né"), "10\r\né", "99"},
		{"paid", post(json, `{"paid": false}`), "false", "true"},
		{"paid", post(json, `{"paid": null}`), "null", `""`},
		{"data", post(json, `{"data": {"id": 1.0, "a": [ ]}, "b": 2}`), `{"id": 1.0, "a": [ ]}`, `{"id": 2}`},
		{"data.items.1.id", post(json, `{"id": 5, "data": {"items": [{"id": "a"}, {"id": "é7"}]}}`), "é7", "8"},
		{"data.id", post(json, `{"data.id": 17}`), "17", "18"},
		{"0.id", post(json, `[{"id": 17}]`), "17", "18"},
		{"amount", post("application/x-www-form-urlencoded", `{"amount": 10}`), "10", "99"},
	} {
		scheme := schemeSigning(recipe.Op("body-field", c.name))
		signed, err := scheme.Sign(c.req, someSecret, signing.SignOptions{})
		if err != nil || string(signed.Steps.Get("message").Bytes()) != c.value || signed.Warnings != nil {
			t.Errorf("%s in %s: %+v, %v", c.name, c.req.Body, signed, err)
			continue
		}
		req := signed.Request
		for _, value := range []string{c.value, c.forged} {
			at := bytes.LastIndex(c.req.Body, []byte(c.value))
			req.Body = slices.Concat(c.req.Body[:at], []byte(value), c.req.Body[at+len(c.value):])
			if v, err := scheme.Verify(req, someSecret, signing.VerifyOptions{}); err != nil || v.Valid != (value == c.value) {
				t.Errorf("%s in %s: %+v, %v", c.name, req.Body, v, err)
			}
		}
	}
}

func TestAFieldThatCannotBeReadIsNeverEmptyInSilence(t *testing.T) {
	const json, form = "application/json", "application/x-www-form-urlencoded"
	scheme := schemeSigning(recipe.Op("body-field", "id"))
	otherBoundary := multipartPost("id", "1")
	otherBoundary.Headers[0].Value = "multipart/form-data; boundary=other"
	for says, req := range map[string]signing.Request{
		"deeper": post(json, `{"data": {"id": 1}}`), "broken at line 1": post(json, `{"id": 1,}`),
		"neither": post("text/xml", `<id a="b">1</id>`), "boundary": otherBoundary, "another case": post(json, `{"Id": 1}`),
	} {
		req.Headers = req.Headers.With("X-Signature", strings.Repeat("0", 64))
		_, signErr := scheme.Sign(req, someSecret, signing.SignOptions{})
		_, verifyErr := scheme.Verify(req, someSecret, signing.VerifyOptions{})
		for _, err := range []error{signErr, verifyErr} {
			if !errors.Is(err, signing.ErrInvalid) || !strings.Contains(err.Error(), says) {
				t.Errorf("%s: %v", req.Body, err)
			}
		}
	}
	for code, requests := range map[string][]signing.Request{
		"body-field-missing": {post(json, `{"a": 1}`), post(form, "a=1"), post(form, ""), multipartPost("a", "1")},
		"field-conflict": {
			post(json, `{"id": 1, "id": 2}`), post(json, `{"id": 1, "ID": 2}`),
			post(form, "id=1&id=2"), multipartPost("id", "1", "id", "2"), post(form, `{"id": 1, "a": "&id=2&"}`),
		},
	} {
		for _, req := range requests {
			signed, err := scheme.Sign(req, someSecret, signing.SignOptions{})
			if err != nil {
				t.Fatal(err)
			}
			v, err := scheme.Verify(signed.Request, someSecret, signing.VerifyOptions{})
			if err != nil || !slices.Equal(codes(signed.Warnings), []string{code}) || !slices.Equal(codes(v.Warnings), []string{code}) {
				t.Errorf("%s: %v, %+v, %v", req.Body, signed.Warnings, v, err)
			}
		}
	}
}

func TestABodyIsHeldAgainstItsSignedDigest(t *testing.T) {
	scheme := schemeSigning(recipe.Header("Content-MD5"))
	scheme.Derived = []recipe.Step{{ID: "digest", Value: recipe.Encode("base64", recipe.Hash("md5", recipe.Body()))}}
	scheme.Fields = append([]recipe.Field{{In: recipe.InHeader, Name: "Content-MD5", Value: "{digest}"}}, scheme.Fields...)
	signed, err := scheme.Sign(post("text/plain", "one"), someSecret, signing.SignOptions{})
	if err != nil || scheme.Validate() != nil || !scheme.Signs("body") {
		t.Fatal(err, scheme.Validate())
	}
	for body, want := range map[string][]string{"one": nil, "two": {"body-hash-mismatch"}, "": {"body-hash-mismatch"}} {
		req := signed.Request
		req.Body = []byte(body)
		if v, err := scheme.Verify(req, someSecret, signing.VerifyOptions{}); err != nil || v.Valid != (want == nil) || !slices.Equal(codes(v.Warnings), want) {
			t.Errorf("%q: %+v, %v", body, v, err)
		}
	}
}
