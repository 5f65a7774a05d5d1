package snippet_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/coredination"
	"github.com/signwright/signwright/signing/github"
	"github.com/signwright/signwright/signing/onshape"
	"github.com/signwright/signwright/signing/recipe"
	"github.com/signwright/signwright/signing/snippet"
)

func TestUnprintableRecipePointsToLibrary(t *testing.T) {
	for name, spoil := range map[string]func(*recipe.Recipe){
		"operation": func(r *recipe.Recipe) { r.Steps[0].Value = recipe.Op("canonical-request", "") },
		"place":     func(r *recipe.Recipe) { r.Fields[0].In = "trailer" },
		"growth": func(r *recipe.Recipe) {
			for range 18 {
				r.Steps[0].Value = recipe.HMAC("sha1", r.Steps[0].Value, r.Steps[0].Value)
			}
		},
	} {
		r := onshape.Scheme()
		spoil(r)
		for library, want := range map[string]string{
			"":             "There is no snippet for " + r.Name + ": ",
			"Use the SDK.": "This scheme's canonical form is too long for a snippet. Use the SDK.",
		} {
			r.About.Library = library
			_, err := snippet.Print(r, r.Example.Request, nil, "python")
			if !errors.Is(err, signing.ErrNoSnippet) || !strings.HasPrefix(err.Error(), want) {
				t.Errorf("%s: got %v, want %q", name, err, want)
			}
		}
	}
}

func TestUnknownLanguage(t *testing.T) {
	r := onshape.Scheme()
	if _, err := snippet.Print(r, r.Example.Request, nil, "cobol"); !errors.Is(err, signing.ErrInvalid) {
		t.Errorf("got %v", err)
	}
}

func TestSecretsInRequestStayOut(t *testing.T) {
	req := signing.Request{
		Method: "POST", URL: "https://example.com/?api_key=hidden-key&signature=hidden-old",
		Headers: signing.Headers{{Name: "Cookie", Value: "id=hidden-cookie"}}, Body: []byte("note hidden-secret"),
	}
	for _, language := range snippet.Languages() {
		s, err := snippet.Print(coredination.Scheme(), req, signing.Inputs{"secret": "hidden-secret"}, language.ID)
		if err != nil {
			t.Fatal(err)
		}
		if strings.Contains(s.Code, "hidden") || !strings.Contains(s.Code, "Cookie header") || strings.Contains(s.Code, recipe.Redacted) {
			t.Errorf("want no secret, and a comment on the cookie:\n%s", s.Code)
		}
	}
}

func BenchmarkPrint(b *testing.B) {
	r := onshape.Scheme()
	for _, language := range snippet.Languages() {
		b.Run(language.ID, func(b *testing.B) {
			for b.Loop() {
				if _, err := snippet.Print(r, r.Example.Request, r.Example.Inputs, language.ID); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestJavaScriptImportsCryptoOnce(t *testing.T) {
	r := onshape.Scheme()
	signer, err := snippet.Print(r, r.Example.Request, nil, "javascript")
	if err != nil {
		t.Fatal(err)
	}
	verifier, err := snippet.PrintVerifier(github.Scheme(), signing.Request{}, nil, "javascript", "")
	if err != nil {
		t.Fatal(err)
	}
	for names, code := range map[string]string{"createHmac, randomInt": signer.Code, "createHmac, timingSafeEqual": verifier.Code} {
		if strings.Count(code, "node:crypto") != 1 || !strings.Contains(code, "\nimport { "+names+` } from "node:crypto";`) {
			t.Errorf("want one import of %s in:\n%s", names, code)
		}
	}
}
