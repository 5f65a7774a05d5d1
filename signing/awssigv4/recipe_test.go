package awssigv4_test

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/awssigv4"
)

var (
	scheme = awssigv4.Scheme()
	then   = time.Date(2015, 8, 30, 12, 36, 0, 0, time.UTC)
	upload = signing.Request{Method: "PUT", URL: "https://bucket.s3.amazonaws.com/a%20b", Body: []byte("hello")}
)

func with(extra signing.Inputs) signing.Inputs {
	inputs := maps.Clone(scheme.Example.Inputs)
	maps.Copy(inputs, extra)
	return inputs
}

func sign(t *testing.T, req signing.Request, extra signing.Inputs) *signing.Signed {
	t.Helper()
	signed, err := scheme.Sign(req, with(extra), signing.SignOptions{Time: then})
	if err != nil {
		t.Fatal(err)
	}
	return signed
}

func verify(t *testing.T, req signing.Request, later time.Duration) *signing.Verdict {
	t.Helper()
	v, err := scheme.Verify(req, signing.Inputs{"secret": scheme.Example.Inputs["secret"]}, signing.VerifyOptions{Now: then.Add(later)})
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func warns(warnings []signing.Warning, code string) bool {
	return slices.ContainsFunc(warnings, func(w signing.Warning) bool { return w.Code == code })
}

func TestTheDocumentedExample(t *testing.T) {
	signed := sign(t, scheme.Example.Request, nil)
	if v := verify(t, signed.Request, 0); signed.Signature != "5d672d79c15b13162d9279b0855cfba6789a8edb4c82c400e06b5924a6f2b5d7" ||
		!v.Valid || len(signed.Warnings)+len(v.Warnings) > 0 {
		t.Errorf("%s, %v, %v", signed.Signature, signed.Warnings, v.Warnings)
	}
	for _, id := range []string{"date-key", "region-key", "service-key", "key"} {
		if !signed.Steps.Get(id).Parts.Secret() {
			t.Errorf("%s is not secret", id)
		}
	}
}

func TestWindows(t *testing.T) {
	for _, c := range []struct {
		inputs     signing.Inputs
		age, ahead time.Duration
	}{{nil, 300, 300}, {signing.Inputs{"service": "s3"}, 900, 900}, {signing.Inputs{"placement": "query", "expires": "60"}, 60, 300}} {
		req := sign(t, upload, c.inputs).Request
		for seconds, want := range map[time.Duration]signing.Freshness{c.age: "fresh", c.age + 1: "stale", -c.ahead: "fresh", -c.ahead - 1: "future"} {
			if got := verify(t, req, seconds*time.Second).Freshness; got != want {
				t.Errorf("%v after %d s is %s", c.inputs, seconds, got)
			}
		}
	}
	for _, expires := range []string{"0", "604801", "Inf", "1h"} {
		if _, err := scheme.Sign(upload, with(signing.Inputs{"placement": "query", "expires": expires}), signing.SignOptions{Time: then}); !errors.Is(err, signing.ErrInvalid) {
			t.Errorf("a lifetime of %s gives %v", expires, err)
		}
	}
}

func TestWhatTheSignatureStandsForMustFit(t *testing.T) {
	body := sign(t, upload, signing.Inputs{"service": "s3"}).Request
	date := body
	body.Body = []byte("other")
	date.Headers = date.Headers.With("Authorization", strings.Replace(date.Headers.Get("Authorization"), "/20150830/", "/20150831/", 1))
	for code, req := range map[string]signing.Request{"body-hash-mismatch": body, "scope-date": date} {
		if v := verify(t, req, 0); v.Signature != signing.Mismatch || !warns(v.Warnings, code) {
			t.Errorf("%s: %s, %v", code, v.Signature, v.Warnings)
		}
	}
}

func TestStandInsAndPlusesAreWarnedOf(t *testing.T) {
	req := upload
	req.URL, req.Headers = req.URL+"?a=b+c", req.Headers.With("X-Amz-Content-Sha256", "UNSIGNED-PAYLOAD")
	v := verify(t, sign(t, req, nil).Request, 0)
	if !v.Valid || !warns(v.Warnings, "body-not-signed") || !warns(v.Warnings, "raw-plus") || string(v.Steps.Get("canonical-query").Bytes()) != "a=b%20c" {
		t.Errorf("%+v", v)
	}
}

func TestChangingFormLeavesNothingBehindAndHidesTheToken(t *testing.T) {
	const token = "Session/Token+0123456789=="
	header, query := signing.Inputs{"sessionToken": token}, signing.Inputs{"sessionToken": token, "placement": "query"}
	for _, forms := range [][2]signing.Inputs{{header, query}, {query, header}} {
		moved, want := sign(t, sign(t, upload, forms[0]).Request, forms[1]), sign(t, upload, forms[1])
		if moved.Request.URL != want.Request.URL || !slices.Equal(moved.Request.Headers, want.Request.Headers) {
			t.Errorf("got %+v, want %+v", moved.Request, want.Request)
		}
		for _, step := range verify(t, moved.Request, 0).Steps {
			if slices.ContainsFunc(step.Parts, func(p signing.Part) bool { return !p.Secret && strings.Contains(string(p.Bytes), "0123456789") }) {
				t.Errorf("the token shows in %s", step.ID)
			}
		}
	}
}
