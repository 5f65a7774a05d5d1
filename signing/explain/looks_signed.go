package explain

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/internal/evidence"
)

// LooksSigned reports whether a request has a signature under any rule at all, or a placeholder for one.
func LooksSigned(req signing.Request) bool {
	const mostFields = 1000
	for _, h := range req.Headers {
		if holdsSignature(h.Name, h.Value) {
			return true
		}
	}
	for name, value := range rawurl.Pairs(rawurl.Split(req.URL).Query) {
		if holdsSignature(name, rawurl.Unescape(value)) {
			return true
		}
	}
	// A body's "signature" may be an email's, and its "hash" a commit's.
	inBody := func(name, value string) bool {
		return namesSignature(name) && (evidence.MACs(value) != nil || isPlaceholder(value))
	}
	fields, err := jsontree.Children(req.Body, mostFields)
	if err == nil {
		return slices.ContainsFunc(fields, func(f jsontree.Child) bool {
			return inBody(f.Name, jsontree.Text(req.Body[f.Start:f.End]))
		})
	}
	return rawurl.Count(req.Body) <= mostFields && slices.ContainsFunc(rawurl.Params(string(req.Body)), func(p rawurl.Param) bool {
		return rawurl.IsToken(p.Name) && inBody(p.Name, p.Value)
	})
}

// isSignatureMAC reports whether a header or a field is a signature that holds a MAC.
func isSignatureMAC(name, value string) bool {
	return evidence.IsSignature(name, value) && evidence.MACs(value) != nil
}

func holdsSignature(name, value string) bool {
	return evidence.IsSignature(name, value) || namesSignature(name) && isPlaceholder(value)
}

func namesSignature(name string) bool {
	words := evidence.Words(name)
	return words != nil && slices.Contains([]string{"signature", "hmac", "sig", "sign", "mac"}, words[len(words)-1])
}

func isPlaceholder(value string) bool {
	return strings.IndexAny(value, "<{$") == 0 && !strings.Contains(value, "</") || strings.Contains(value, "...") || strings.Contains(value, "…")
}
