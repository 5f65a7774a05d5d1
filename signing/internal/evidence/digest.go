package evidence

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/wire/rawurl"
)

// Digest is a MAC that a log shows, perhaps with a prefix, or a whole header's value.
type Digest struct {
	Text string
	Role Role
	// Header is the name of the header that holds it, if any.
	Header string
	// Faint means that only its look says that it is a digest.
	Faint bool
}

// Role is whose digest it is, by its label. The lower, the likelier it is the sender's.
type Role uint8

// The roles. People say "got" and "expected" of either side's.
const (
	Sent Role = iota
	Got
	Unnamed
	Expected
	Computed
)

var roleWords = [...]string{
	Sent:     "received provided given sent sends incoming supplied theirs their remote",
	Got:      "got actual",
	Expected: "expected want wanted",
	Computed: "computed calculated generated ours our mine my local",
}

func roleOf(label string) Role {
	all := Words(label)
	for i := len(all); i > 0; i-- {
		for role, list := range roleWords {
			if hasAny(all[i-1:i], list) {
				return Role(role)
			}
		}
	}
	if hasAny(all, "header") {
		return Sent
	}
	return Unnamed
}

// sortByRole puts first the digest that is likeliest the sender's.
func sortByRole(digests []Digest) {
	slices.SortStableFunc(digests, func(a, b Digest) int { return int(a.Role) - int(b.Role) })
}

// longestDigest bounds a header's value that holds several.
const longestDigest = 2 << 10

// MACs returns the runs in some text that have the length and the letters of a MAC in hex or Base64.
func MACs(text string) (macs []string) {
	const shortest = 24
	if len(text) < shortest || len(text) > longestDigest {
		return nil
	}
	for text = rawurl.Unescape(text); text != ""; {
		n := 0
		for n < len(text) && (rawurl.Alphanumeric(text[n]) || strings.IndexByte("+/-_", text[n]) >= 0) {
			n++
		}
		padding := len(text) - n - len(strings.TrimLeft(text[n:], "="))
		if end := n + padding; end%4 != 0 || end < len(text) && rawurl.Alphanumeric(text[end]) {
			padding = 0
		}
		if isMAC(text[:n], padding > 0) {
			macs = append(macs, text[:n+padding])
		}
		text = text[min(n+padding+1, len(text)):]
	}
	return macs
}

// IsBare reports whether a digest has nothing around its MAC.
func IsBare(text string) bool {
	macs := MACs(text)
	return macs == nil || macs[0] == rawurl.Unescape(text)
}

func isMAC(run string, padded bool) bool {
	if consistsOf(run, hexDigits) {
		return slices.Contains([]int{32, 40, 64, 96, 128}, len(run))
	}
	if padded { // also the Base64 of hex
		return slices.Contains([]int{22, 27, 43, 54, 86, 171}, len(run))
	}
	return slices.Contains([]int{27, 43, 64, 86}, len(run)) && strings.ToLower(run) != run && strings.ContainsAny(run, digits)
}

// isSignatureShaped reports whether text is a MAC with a prefix that only signatures have, as in sha256=… and t=…,v1=….
func isSignatureShaped(text string) bool {
	name := until(text[:min(len(text), 8)], "=,")
	if !slices.Contains([]string{"t", "ts", "v0", "v1", "sha1", "sha256", "sha512"}, name) {
		return false
	}
	return !strings.ContainsAny(text, "&\n") && MACs(text) != nil
}

// digest notes text as a digest if it is one.
func (s *scanner) digest(text, label string, meaning sense) bool {
	shaped := isSignatureShaped(text)
	if !shaped {
		if meaning != aDigest || strings.ContainsAny(text, blanks+"&?{") {
			return false
		}
		const longestPrefix = 32
		if macs := MACs(text); macs == nil || len(text) > len(rawurl.Escape(macs[0]))*len(macs)+longestPrefix {
			return false
		}
	}
	role := roleOf(label)
	if role == Unnamed && shaped && text[0] == 't' { // one's own digest comes without the time
		role = Sent
	}
	s.add(fact{kind: digestFact, text: text, label: label, role: role})
	return true
}
