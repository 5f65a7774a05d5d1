package snippet_test

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/github"
	. "github.com/signwright/signwright/signing/recipe"
	"github.com/signwright/signwright/signing/snippet"
)

// omissionTrial has a secret in each place from which a program must leave it out.
func omissionTrial() trial {
	c := exampleTrial(customRecipe("omissions", UnixSeconds, Join("\n", Value(TimeValue), URL(), Header("Cookie"), Body(), Text("my-passphrase")),
		Field{In: InHeader, Name: "X-Time", Value: "{time}"}, Field{In: InHeader, Name: "X-Passphrase", Value: "my-passphrase"},
		Field{In: InHeader, Name: "X-Signature", Value: "{signature}"}))
	c.request = signing.Request{
		Method: "POST", URL: "https://example.com/?pageToken=CgVwYWdl&code=a%2Fb+c-0001&again=a%2Fb+c-0001",
		Headers: signing.Headers{{Name: "Cookie", Value: `id="it's $HOME é"`}},
		Body:    []byte(`{"pin": 90719071, "a": {"password": "one \"1\""}, "b": {"password": "two\u0021"}}`),
	}
	c.omitted = map[string]string{
		"SIGNING_URL_CODE_VALUE": "a%2Fb+c-0001", "SIGNING_COOKIE_HEADER_VALUE": `id="it's $HOME é"`,
		"SIGNING_BODY_PIN_VALUE": "90719071", "SIGNING_BODY_PASSWORD_VALUE": `one \"1\"`, "SIGNING_BODY_PASSWORD_VALUE_2": `two\u0021`,
		"SIGNING_X_PASSPHRASE_HEADER_VALUE": "my-passphrase", "SIGNING_SIGNED_TEXT_VALUE": "my-passphrase",
	}
	return c
}

func omissionTrials() []trial {
	whole := exampleTrial(github.Scheme()).withBody("POST", []byte("Bearer a-token-alone"))
	whole.omitted = map[string]string{"SIGNING_BODY_BEARER_VALUE": "a-token-alone"}
	return []trial{omissionTrial(), whole.named("a body that ends in a secret")}
}

// proveOmissions runs a program as printed, and then without a variable of each kind.
func proveOmissions(t *testing.T, tc toolchain, s sandbox) {
	c := omissionTrial()
	printed := c.print(t, tc.language)
	s.write(printed.Filename, printed.Code)
	command := tc.alone(s, printed.Filename)
	c.check(t, s.run(c.environment(), command...))
	for _, name := range []string{"SIGNING_URL_CODE_VALUE", "SIGNING_BODY_PIN_VALUE", "SIGNING_X_PASSPHRASE_HEADER_VALUE"} {
		other := c
		other.omitted = maps.Clone(c.omitted)
		delete(other.omitted, name)
		if got := s.run(other.environment(), command...); got.err == nil || got.stdout != "" || !strings.Contains(got.stderr, name) {
			t.Errorf("want a failure that names %s and no output; got %v", name, got)
		}
	}
}

func TestNoStandInIsSigned(t *testing.T) {
	r := github.Scheme()
	for want, req := range map[string]signing.Request{
		`env("SIGNING_URL_VALUE")`:       {URL: "https://example.com/?from-a-link=" + Redacted},
		`env("SIGNING_WHOLE_URL")`:       {URL: "https://example.com/?" + strings.Repeat("pwd=a&", 100)},
		`Path("body.bin")`:               {Body: []byte("pwd=\xff")},
		`?pageToken=a&idempotency_key=b`: {URL: "https://example.com/?pageToken=a&idempotency_key=b"},
	} {
		if s, err := snippet.Print(r, req, nil, "python"); err != nil || !strings.Contains(s.Code, want) || strings.Contains(s.Code, Redacted) {
			t.Errorf("want %s, got %v, %v", want, s, err)
		}
	}
	r.Steps = slices.Clone(r.Steps)
	r.Steps[0].Value = Join("my-own-secret", Body(), Body())
	if _, err := snippet.Print(r, r.Example.Request, signing.Inputs{SecretValue: "my-own-secret"}, "python"); !errors.Is(err, signing.ErrNoSnippet) {
		t.Errorf("with the secret as a separator, got %v", err)
	}
}
