package cli

import (
	"net/http"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/app/exchange"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
)

// redirected returns the request that follows a redirect, with the method that a browser would use.
func redirected(req signing.Request, status int, location string) (signing.Request, error) {
	next, err := req.Redirect(location)
	if status == http.StatusSeeOther && next.Method != "HEAD" || status <= http.StatusFound && next.Method == "POST" {
		next.Method, next.Body = "GET", nil
		next.Headers = slices.DeleteFunc(slices.Clone(next.Headers), func(h signing.Header) bool {
			return strings.Contains(strings.ToLower(h.Name), "content-") || strings.EqualFold(h.Name, "Digest")
		})
	}
	return next, err
}

// staysWithin reports whether a redirect keeps the scheme, the name and the port, or only goes from http to https.
func staysWithin(from, to rawurl.URL) bool {
	name, port := exchange.Place(from)
	nextName, nextPort := exchange.Place(to)
	if strings.EqualFold(from.Scheme, to.Scheme) {
		return name == nextName && port == nextPort
	}
	return name == nextName && strings.EqualFold(to.Scheme, "https")
}

// elsewhere says why a redirect is not followed, and how to follow it.
func (s *sending) elsewhere(from, to rawurl.URL) string {
	const how = " run the command again with --url and that address."
	switch {
	case !strings.EqualFold(from.Scheme, to.Scheme) && strings.EqualFold(to.Scheme, "http"):
		return "It goes down to http, where anyone on the way could read a signed request. To send it there all the same," + how
	case (*model.Recipe)(s.scheme).HasHost(to.String()):
		return "It is another host, in " + s.scheme.Name + "'s own domain. The request needs a new signature there:" + how
	}
	return "It is another host, which could use a signed request in your name. If you trust it," + how
}
