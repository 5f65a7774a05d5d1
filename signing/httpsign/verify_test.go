package httpsign_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/awssigv4"
	"github.com/signwright/signwright/signing/coredination"
	"github.com/signwright/signwright/signing/httpsign"
	"github.com/signwright/signwright/signing/recipe"
)

func TestRightSignaturesOfUnclearSendersAreRefused(t *testing.T) {
	core, aws := coredination.Scheme(), awssigv4.Scheme()
	keyless := signedAt(core, noon)
	keyless.Headers = keyless.Headers.Without("API-Key")
	twoKeys := core.Example.Request
	twoKeys.URL = "https://app.coredination.net/api/1/customer?api_key=another-key"
	twoKeys = must(core.Sign(twoKeys, keysOf(core), signing.SignOptions{Time: noon})).Request
	twoKeys.Headers = twoKeys.Headers.With("API-Key", keysOf(core)["keyId"])

	for _, c := range []struct {
		code    string
		scheme  *recipe.Recipe
		request signing.Request
	}{
		{"key-missing", core, keyless},
		{"field-conflict", core, twoKeys},
		{"input-differs", aws, signedAt(aws, noon, "region", "eu-west-1")},
	} {
		g := newGate(c.scheme, anyID(keysOf(c.scheme)), httpsign.MiddlewareOptions{})
		g.want(t, 200, c.code+": a plain request", signedAt(c.scheme, noon))
		g.want(t, 200, c.code+": another name for the key", signedAt(c.scheme, noon, "keyId", "alias"))
		g.want(t, 401, c.code, c.request)
		report := g.last.Load()
		if !errors.Is(report.Err, signing.ErrInvalid) || report.Verdict == nil || !report.Verdict.Valid ||
			!slices.ContainsFunc(report.Verdict.Warnings, func(w signing.Warning) bool { return w.Code == c.code && w.Message == report.Err.Error() }) {
			t.Errorf("%s is not the reason: %v", c.code, report.Err)
		}
	}
}
