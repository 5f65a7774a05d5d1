package explain

import (
	"slices"
	"strings"
	"sync"

	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/internal/evidence"
	"github.com/signwright/signwright/signing/recipe"
)

// longestMentioning is how much of a paste is searched for a vendor's name.
const longestMentioning = 64 << 10

// opening returns that much of the text around the request.
func (in *inquiry) opening() string {
	return in.shown.Context[:min(len(in.shown.Context), longestMentioning)]
}

// namesSender reports whether the evidence points to a scheme by more than its signature: by an error, a host or the vendor's name.
func (in *inquiry) namesSender(scheme *recipe.Recipe, req signing.Request) bool {
	if in.errorOf(scheme).Text != "" || (*model.Recipe)(scheme).HasHost(req.URL) {
		return true
	}
	text := req.URL + "\n" + in.opening()
	for _, h := range req.Headers {
		text += "\n" + h.Name + ": " + h.Value
	}
	text = strings.ToLower(text)
	return mentions(text, scheme.ID, scheme.Name) || slices.ContainsFunc(scheme.About.Aliases, func(alias string) bool { return strings.Contains(text, strings.ToLower(alias)) })
}

// mentions reports whether text in lower case names a scheme's vendor. Many a sender's name is a plain word, such
// as Line or Square, or is in logs for another reason. So it counts only next to a word about signing, as in /webhooks/line.
func mentions(text, id, name string) bool {
	vendor, _, _ := strings.Cut(strings.ToLower(name), " ")
	if _, inBrackets, found := strings.Cut(strings.ToLower(name), "("); found {
		vendor = strings.TrimSuffix(inBrackets, ")")
	}
	if found := strings.Contains(text, vendor); !found || slices.IndexFunc(webhooks(), func(e catalog.Entry) bool { return e.ID == id }) < commonSenders {
		return found
	}
	isOfSigning := func(word string) bool {
		return slices.ContainsFunc([]string{"hook", "signature", "signing", "secret", "hmac"}, func(part string) bool { return strings.Contains(word, part) })
	}
	last := ""
	for word := range strings.FieldsFuncSeq(text, func(c rune) bool { return c > 'z' || !rawurl.Alphanumeric(byte(c)) }) {
		if word == vendor && isOfSigning(last) || (last == vendor || strings.HasPrefix(word, vendor)) && isOfSigning(word) {
			return true
		}
		last = word
	}
	return false
}

var webhooks = sync.OnceValue(func() []catalog.Entry {
	return slices.DeleteFunc(catalog.List(), func(e catalog.Entry) bool { return !model.IsWebhook(e.About) })
})

// commonSenders is how many of the first webhooks are likely enough to be tried on any digest.
// The simple rules of the others are found by discovery, which claims no vendor.
const commonSenders = 8

// senders returns the webhooks that a loose digest may be of: those that some text mentions, and the others that are worth a try.
func senders(text string, digests []evidence.Digest) (mentioned, others catalog.Catalog) {
	text = strings.ToLower(text)
	dressed := slices.DeleteFunc(slices.Clone(digests), func(d evidence.Digest) bool { return evidence.IsBare(d.Text) })
	for i, e := range webhooks() {
		if mentions(text, e.ID, e.Name) {
			mentioned = append(mentioned, builtin.Recipe(e))
		} else if i < commonSenders || slices.ContainsFunc(dressed, func(d evidence.Digest) bool { return hasFormOf(builtin.Recipe(e), d.Text) }) {
			others = append(others, builtin.Recipe(e))
		}
	}
	return mentioned, others
}

func hasFormOf(scheme *recipe.Recipe, digest string) bool {
	return slices.ContainsFunc(fields.Of((*model.Recipe)(scheme)), func(f fields.Field) bool { return f.In == recipe.InHeader && holdsMAC(f, digest) })
}
