package awssigv4_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/awssigv4"
)

// suiteCase is the folder of one case of aws-c-auth's signing test suite.
type suiteCase string

func (c suiteCase) file(t *testing.T, name string) string {
	text, err := os.ReadFile(filepath.Join(string(c), name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// request reads raw HTTP, whose target may hold spaces and whose headers may be folded.
func (c suiteCase) request(t *testing.T, name string) signing.Request {
	head, body, _ := strings.Cut(c.file(t, name), "\n\n")
	lines := strings.Split(strings.TrimSpace(strings.ReplaceAll(head, "\n ", " ")), "\n")
	method, target, _ := strings.Cut(strings.TrimSuffix(lines[0], " HTTP/1.1"), " ")
	req := signing.Request{Method: method, Body: []byte(body)}
	for _, line := range lines[1:] {
		name, value, _ := strings.Cut(line, ":")
		req.Headers = append(req.Headers, signing.Header{Name: name, Value: value})
	}
	req.URL = "https://" + req.Headers.Get("Host") + target
	return req
}

func (c suiteCase) context(t *testing.T) (signing.Inputs, time.Time) {
	var context struct {
		Credentials     map[string]string
		Region, Service string
		Timestamp       time.Time
		Normalize       bool
		Expires         int  `json:"expiration_in_seconds"`
		SignBody        bool `json:"sign_body"`
		OmitToken       bool `json:"omit_session_token"`
	}
	if err := json.Unmarshal([]byte(c.file(t, "context.json")), &context); err != nil {
		t.Fatal(err)
	}
	return signing.Inputs{
		"keyId": context.Credentials["access_key_id"], "secret": context.Credentials["secret_access_key"], "sessionToken": context.Credentials["token"],
		"region": context.Region, "service": context.Service, "expires": strconv.Itoa(context.Expires), "normalizePath": strconv.FormatBool(context.Normalize),
		"signBody": strconv.FormatBool(context.SignBody), "signSessionToken": strconv.FormatBool(!context.OmitToken),
	}, context.Timestamp
}

func headerLines(req signing.Request) []string {
	var lines []string
	for _, h := range req.Headers {
		lines = append(lines, strings.ToLower(h.Name)+":"+strings.TrimSpace(h.Value))
	}
	slices.Sort(lines)
	return lines
}

func (c suiteCase) check(t *testing.T, form string) {
	inputs, now := c.context(t)
	inputs["placement"] = form
	want := c.request(t, form+"-signed-request.txt")
	signed, err := awssigv4.Scheme().Sign(c.request(t, "request.txt"), inputs, signing.SignOptions{Time: now})
	if err != nil {
		t.Fatal(err)
	}
	if got := signed.Request; got.URL != want.URL || !slices.Equal(headerLines(got), headerLines(want)) {
		t.Errorf("signed %s %q\nwant   %s %q", got.URL, headerLines(got), want.URL, headerLines(want))
	}
	if got := string(signed.Steps.Get("canonical-request").Bytes()); form == "header" && got != c.file(t, "header-canonical-request.txt") {
		t.Errorf("the canonical request is %q", got)
	}
	asked := signing.Inputs{"secret": inputs["secret"], "normalizePath": inputs["normalizePath"], "signSessionToken": inputs["signSessionToken"]}
	if v, err := awssigv4.Scheme().Verify(want, asked, signing.VerifyOptions{Now: now}); err != nil || !v.Valid || v.Freshness != signing.Fresh {
		t.Errorf("the suite's request does not verify: %+v, %v", v, err)
	}
}

func TestAWSSuite(t *testing.T) {
	contexts, _ := filepath.Glob(filepath.Join(os.Getenv("SIGNWRIGHT_AWS_SUITE"), "*", "context.json"))
	if len(contexts) == 0 {
		const lack = "SIGNWRIGHT_AWS_SUITE does not name the folder tests/aws-signing-test-suite/v4 of awslabs/aws-c-auth"
		if os.Getenv("CI") == "true" {
			t.Fatal(lack + ", and CI=true allows no skips")
		}
		t.Skip("skipped: " + lack)
	}
	for _, context := range contexts {
		folder := filepath.Dir(context)
		for _, form := range []string{"header", "query"} {
			t.Run(filepath.Base(folder)+"/"+form, func(t *testing.T) { suiteCase(folder).check(t, form) })
		}
	}
}
