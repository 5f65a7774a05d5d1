package server

import (
	"net/http"
	"strings"

	"github.com/signwright/signwright/internal/view"
)

const (
	// revalidate is also what Netlify sends where no rule says otherwise.
	revalidate = "public, max-age=0, must-revalidate"
	// forever is for files with a hash of their content in their name.
	forever = "public, max-age=31536000, immutable"
)

// headerRules gives the headers for each path pattern, in which a last * stands
// for any ending. netlify.toml repeats them, and a test compares the two.
// Nothing here forbids framing, because documentation sites embed the pages.
var headerRules = map[string]map[string]string{
	"/*": {
		"Content-Security-Policy": view.Policy,
		"Permissions-Policy":      "camera=(), geolocation=(), microphone=()",
		"Referrer-Policy":         "no-referrer",
		"X-Content-Type-Options":  "nosniff",
	},
	"/manifest.webmanifest": {"Content-Type": contentTypes[".webmanifest"]}, // not every host knows it
	"/assets/*":             {"Cache-Control": forever},
	// A page on another origin may import the JavaScript API.
	"/engine.*":      {"Cache-Control": forever, "Access-Control-Allow-Origin": "*"},
	"/signwright.js": {"Access-Control-Allow-Origin": "*"},
}

// contentTypes is fixed, as the system's own table differs between machines.
// A file of any other type is no part of the site and is not served.
var contentTypes = map[string]string{
	".css":         "text/css; charset=utf-8",
	".html":        "text/html; charset=utf-8",
	".js":          "text/javascript; charset=utf-8",
	".json":        "application/json",
	".png":         "image/png",
	".svg":         "image/svg+xml",
	".txt":         "text/plain; charset=utf-8",
	".wasm":        "application/wasm",
	".webmanifest": "application/manifest+json",
}

func setHeaders(header http.Header, urlPath string) {
	header.Set("Cache-Control", revalidate)
	for pattern, values := range headerRules {
		prefix, open := strings.CutSuffix(pattern, "*")
		if urlPath == pattern || open && strings.HasPrefix(urlPath, prefix) {
			for name, value := range values {
				header.Set(name, value)
			}
		}
	}
}
