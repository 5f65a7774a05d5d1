//go:build !js

package rewrite

import "golang.org/x/text/unicode/norm"

var builtInNormalize = func(form, text string) string {
	return map[string]norm.Form{"NFC": norm.NFC, "NFD": norm.NFD, "NFKC": norm.NFKC, "NFKD": norm.NFKD}[form].String(text)
}
