// Package catalog lists the built-in schemes and tells which one a request uses.
package catalog

import (
	"strings"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/awssigv4"
	"github.com/signwright/signwright/signing/binance"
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

// Catalog is a list of schemes. Append to it to detect a scheme of your own.
type Catalog []*recipe.Recipe

// All returns the built-in schemes, in the order in which the site lists them.
func All() Catalog {
	return Catalog{
		onshape.Scheme(),
		coredination.Scheme(),
		onepagecrm.Scheme(),
		onlyoffice.Scheme(),
		uploadcare.Scheme(),
		onshape.BasicScheme(),
		uploadcare.SimpleScheme(),
		stripe.Scheme(),
		github.Scheme(),
		standardwebhooks.Scheme(),
		shopify.Scheme(),
		slack.Scheme(),
		twilio.Scheme(),
		onshape.WebhookScheme(),
		uploadcare.WebhookScheme(),
		awssigv4.Scheme(),
		oauth1.Scheme(),
		httpsignature.Scheme(),
		binance.Scheme(),
		kraken.Scheme(),
		uploadcare.UploadScheme(),
		plainhmac.Scheme(),
	}
}

// Find returns the scheme with an id, in any case.
func (c Catalog) Find(id string) (*recipe.Recipe, error) {
	for _, r := range c {
		if strings.EqualFold(r.ID, strings.TrimSpace(id)) {
			return r, nil
		}
	}
	return nil, signing.ErrUnknownScheme.At("scheme", "There is no scheme %.40q. The schemes are: %s.", id, c.ids())
}

func (c Catalog) ids() string {
	ids := make([]string, len(c))
	for i, r := range c {
		ids[i] = r.ID
	}
	return strings.Join(ids, ", ")
}
