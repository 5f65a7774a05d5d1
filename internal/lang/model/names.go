package model

import (
	"strings"

	"github.com/signwright/signwright/internal/wire/rawurl"
)

// Words splits an id such as "body-hash" or "keyId", and drops all but ASCII letters and digits.
func Words(id string) []string {
	var spaced []byte
	for i, c := range []byte(id[:min(len(id), 60)]) {
		if !rawurl.Alphanumeric(c) {
			c = ' '
		} else if 'A' <= c && c <= 'Z' && i > 0 && id[i-1] >= 'a' {
			spaced = append(spaced, ' ')
		}
		spaced = append(spaced, c)
	}
	return strings.Fields(strings.ToLower(string(spaced)))
}

// EnvironmentName names the variable from which snippets and the command line read a value.
func EnvironmentName(id string) string {
	return "SIGNING_" + strings.ToUpper(strings.Join(Words(id), "_"))
}
