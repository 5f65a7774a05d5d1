// Package shopify signs and verifies Shopify's webhooks.
package shopify

import (
	"github.com/signwright/signwright/signing/internal/webhook"
	"github.com/signwright/signwright/signing/recipe"
)

var spec = webhook.Spec{
	ID: "shopify", Name: "Shopify",
	Summary: "The body, HMAC-SHA256 in Base64, in X-Shopify-Hmac-Sha256.",
	Rule:    "Send the HMAC-SHA256 of the raw body in Base64, as `X-Shopify-Hmac-Sha256`. Event deliveries name that header `Shopify-Hmac-Sha256`.",
	Traps: "A webhook from a store's own notification settings is signed with the key shown there, not with the app's secret.\n" +
		"The hex `hmac` parameter of an OAuth redirect follows another rule.",
	Secret: "Client secret", SecretHelp: "The app's client secret.", Encoding: "base64",
	Headers:       "X-Shopify-Hmac-Sha256: {signature}\nShopify-Hmac-Sha256: {signature}",
	ExampleSecret: "example-shopify-secret-1", ExampleBody: `{"id":820982911946154508,"url":"https:\/\/example.com\/a"}`,
}

// Scheme returns the recipe "shopify".
func Scheme() *recipe.Recipe {
	r := spec.Recipe()
	webhook.EitherHeader(r)
	return r
}
