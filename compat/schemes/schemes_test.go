package main

import (
	"encoding/json"
	"io/fs"
	"os"
	"path"
	"slices"
	"testing"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/awssigv4"
	"github.com/signwright/signwright/signing/binance"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/coredination"
	"github.com/signwright/signwright/signing/github"
	"github.com/signwright/signwright/signing/httpsignature"
	"github.com/signwright/signwright/signing/kraken"
	"github.com/signwright/signwright/signing/oauth1"
	"github.com/signwright/signwright/signing/onepagecrm"
	"github.com/signwright/signwright/signing/onlyoffice"
	"github.com/signwright/signwright/signing/onshape"
	"github.com/signwright/signwright/signing/plainhmac"
	"github.com/signwright/signwright/signing/recipe"
	"github.com/signwright/signwright/signing/shopify"
	"github.com/signwright/signwright/signing/slack"
	"github.com/signwright/signwright/signing/standardwebhooks"
	"github.com/signwright/signwright/signing/stripe"
	"github.com/signwright/signwright/signing/twilio"
	"github.com/signwright/signwright/signing/uploadcare"
)

var constructors = map[string]func() *recipe.Recipe{
	"aws-sigv4": awssigv4.Scheme, "binance": binance.Scheme, "coredination": coredination.Scheme, "github": github.Scheme,
	"hmac": plainhmac.Scheme, "http-signature": httpsignature.Scheme, "kraken": kraken.Scheme, "oauth1": oauth1.Scheme,
	"onepagecrm": onepagecrm.Scheme, "onlyoffice": onlyoffice.Scheme, "onshape": onshape.Scheme,
	"onshape-basic": onshape.BasicScheme, "onshape-webhook": onshape.WebhookScheme, "shopify": shopify.Scheme,
	"slack": slack.Scheme, "standard-webhooks": standardwebhooks.Scheme, "stripe": stripe.Scheme, "twilio": twilio.Scheme,
	"uploadcare": uploadcare.Scheme, "uploadcare-simple": uploadcare.SimpleScheme,
	"uploadcare-upload": uploadcare.UploadScheme, "uploadcare-webhook": uploadcare.WebhookScheme,
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestReleasedSchemesSignTheSame(t *testing.T) {
	releases := os.DirFS("../../testdata/releases")
	folders, err := fs.ReadDir(releases, ".")
	check(t, err)
	if len(folders) == 0 {
		t.Fatal("no release is recorded")
	}
	for _, folder := range folders {
		text, err := fs.ReadFile(releases, path.Join(folder.Name(), "schemes.json"))
		check(t, err)
		var schemes []scheme
		check(t, json.Unmarshal(text, &schemes))
		if len(schemes) < len(constructors) {
			t.Fatalf("release %s has only %d schemes", folder.Name(), len(schemes))
		}
		for _, s := range schemes {
			t.Run(folder.Name()+"/"+s.ID, func(t *testing.T) {
				text, err := fs.ReadFile(releases, path.Join(folder.Name(), "recipes", s.ID+".json"))
				check(t, err)
				for form, r := range everyForm(t, s.ID, text) {
					for _, c := range s.Calls {
						repeat(t, form, r, c)
					}
				}
			})
		}
	}
}

// everyForm returns a scheme as each kind of program comes by it.
func everyForm(t *testing.T, id string, savedJSON []byte) map[string]*recipe.Recipe {
	saved, err := recipe.Parse(savedJSON)
	check(t, err)
	savedAgain, err := recipe.Parse(saved.JSON())
	check(t, err)
	builtIn, err := catalog.All().Find(id)
	check(t, err)
	forms := map[string]*recipe.Recipe{"the saved recipe": saved, "the recipe saved again": savedAgain, "the built-in scheme": builtIn}
	if constructor, ok := constructors[id]; ok {
		forms["the package's scheme"] = constructor()
	}
	return forms
}

func repeat(t *testing.T, form string, r *recipe.Recipe, c call) {
	signed, err := c.sign(r)
	if err != nil {
		t.Errorf("%s, %s: %v", form, c.Name, err)
		return
	}
	want := c.Changed.over(c.Request.over(signing.Request{}))
	if signed.Signature != c.Signature || !sameRequest(signed.Request, want) {
		t.Errorf("%s, %s:\n got %s in %q\nwant %s in %q", form, c.Name, signed.Signature, signed.Request, c.Signature, want)
	}
	verdict, err := c.verify(r, want)
	if err != nil {
		t.Errorf("%s, %s: verifying: %v", form, c.Name, err)
	} else if verdict.Signature != signing.Match || verdict.Valid != c.Valid {
		t.Errorf("%s, %s: the verdict is %s and %s", form, c.Name, verdict.Signature, verdict.Freshness)
	}
}

func sameRequest(a, b signing.Request) bool {
	return a.Method == b.Method && a.URL == b.URL && slices.Equal(a.Headers, b.Headers) && slices.Equal(a.Body, b.Body)
}
