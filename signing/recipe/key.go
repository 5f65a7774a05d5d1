package recipe

import (
	"bytes"
	"strings"
	"unicode"

	"github.com/signwright/signwright/signing"
)

// secretPrefix opens the secrets of Stripe, Svix and many other senders. Alone,
// it is what an unset variable leaves of one.
const secretPrefix = "whsec_"

// blank reports whether a key is empty or only white space, so that anyone could
// sign with it. The test keys of RFC 4231 are runs of \v and of \f, which so do not count.
func blank(key []byte) bool {
	return !bytes.ContainsFunc(key, func(r rune) bool {
		return r == '\v' || r == '\f' || !unicode.IsSpace(r) && !unicode.Is(unicode.Cf, r)
	})
}

// checkSecret refuses a secret that is blank as it is typed.
func (e *evaluation) checkSecret() error {
	secret := strings.TrimSpace(e.values[SecretValue])
	if blank([]byte(e.values[SecretValue])) || strings.HasPrefix(secret, secretPrefix) && blank([]byte(secret[len(secretPrefix):])) {
		return e.recipe.blankKey()
	}
	return nil
}

// leavesNoKey reports whether an operation, such as decoding, made a blank of a secret that was not one.
func leavesNoKey(args []signing.Parts, result signing.Parts) bool {
	return len(args) == 1 && result.Secret() && blank(result.Bytes()) && !blank(args[0].Bytes())
}

func (r *Recipe) blankKey() error {
	return signing.ErrInvalid.At(SecretValue, "%s gives a key that is empty or only white space, and anyone could sign with that. "+
		"Check that the variable which holds it is set.", r.label(SecretValue))
}
