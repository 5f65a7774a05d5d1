package httpsign

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"strings"
	"time"

	"github.com/signwright/signwright/signing/recipe"
)

// NonceStore remembers the requests that a middleware has passed on, for a scheme
// whose nonces are used once. Replicas that share one refuse each other's replays.
type NonceStore interface {
	// Spend records the marks of one verified request, and returns ErrReplay if any
	// of them is recorded already. Of calls that share a mark, even at the same
	// moment, at most one may return nil. Any other error is answered with 503.
	//
	// A mark is 32 hex digits. It must be kept until expires has passed on every
	// replica's clock, or for ever if expires is zero.
	Spend(ctx context.Context, marks []string, expires time.Time) error
}

// marks stand for a verified request, in a size that its sender cannot choose. The
// nonce belongs to the key's bytes, as the id may be unsigned, and its case does not
// count, as that may be unsigned too. The MAC catches every other change that leaves
// the signature right, so it comes first: such a copy then records nothing.
func (a *attempt) marks() []string {
	key := a.key()
	mark := func(text string) string {
		h := hmac.New(sha256.New, key)
		h.Write([]byte(text))
		return hex.EncodeToString(h.Sum(nil)[:16])
	}
	var marks []string
	if mac := a.verdict.Steps.Get(recipe.MACStep).Bytes(); len(mac) > 0 {
		marks = append(marks, mark("mac "+string(mac)))
	}
	return append(marks, mark("nonce "+strings.ToLower(a.nonce)))
}

// expires is when a verified request has gone stale, or zero if it never does.
func (a *attempt) expires() time.Time {
	if a.verdict.NotAfter.IsZero() {
		return time.Time{}
	}
	return a.verdict.NotAfter.Add(time.Second) // a window includes its last second
}
