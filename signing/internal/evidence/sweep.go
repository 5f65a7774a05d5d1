package evidence

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/wire/rawurl"
)

// Sweep is the last resort, for printers that the scanner misreads. It ignores the text's structure, and adds
// whatever has the look of a signature, a time or a body. What it adds counts for little until a signature fits.
func (r *Request) Sweep() {
	if r.swept {
		return
	}
	r.swept = true
	text := r.Context[max(0, len(r.Context)-2*longestContext):]
	all := views(text)
	for _, view := range all {
		r.sweepHeaders(view)
	}
	if r.Bodies == nil || !r.Bodies[0].Exact || r.Bodies[0].Text == "" && !r.Pasted && ContentLength(r.Headers) != 0 {
		r.sweepBodies(all)
	}
	r.sweepValues(text)
}

// wordsOf yields the offset and the text of each run between blanks, quote marks and brackets.
func wordsOf(text string) iter.Seq2[int, string] {
	const ends = blanks + "\"'`<>()[]{}\\"
	return func(yield func(int, string) bool) {
		for at := 0; at < len(text); at++ {
			word := until(text[at:], ends)
			if trimmed := strings.TrimRight(word, ".,;"); trimmed != "" && !yield(at, trimmed) {
				return
			}
			at += len(word)
		}
	}
}

// fillers are the words that a printer may put between a name and its value.
const fillers = "value values is string len cap"

// sweepHeaders finds the headers that a signature needs: a name, and then the first word that can be its value.
func (r *Request) sweepHeaders(text string) {
	name := ""
	for at, word := range wordsOf(text) {
		switch {
		case word == "AWS4-HMAC-SHA256" && strings.HasPrefix(text[at+len(word):], " Credential="), word == "SharedKey":
			r.sweptHeader("Authorization", strings.TrimSpace(until(text[at:min(len(text), at+longestDigest)], "\n\"'`\\")))
		case name != "" && suits(name, word):
			r.sweptHeader(name, word)
			name = ""
		case strings.ContainsAny(word, "-_") && headerName(strings.TrimRight(word, ":=")) != "":
			name = headerName(strings.TrimRight(word, ":="))
		case slices.ContainsFunc(Words(word), func(w string) bool { return !consistsOf(w, digits) && !hasAny([]string{w}, fillers) }):
			name = ""
		}
	}
}

func suits(name, value string) bool {
	switch lastWord(name) {
	case "timestamp", "ts":
		return isUnixTime(value)
	case "id":
		return strings.HasPrefix(value, "msg_")
	}
	return IsSignature(name, value) && MACs(value) != nil && (IsBare(value) || isSignatureShaped(value))
}

func (r *Request) sweptHeader(name, value string) {
	if !r.Headers.Has(name) && !r.Pasted && (name != "Authorization" || MACs(value) != nil) {
		r.Headers = withHeader(slices.Clip(r.Headers), name, value)
	}
}

// isUnixTime reports whether a word reads as a time of our age, in seconds or milliseconds.
func isUnixTime(word string) bool {
	return (len(word) == 10 || len(word) == 13) && word[0] == '1' && consistsOf(word, digits)
}

// sweepValues finds the digests, the time and the id that have no label, or one that we do not know.
func (r *Request) sweepValues(text string) {
	inBody := func(word string) bool {
		return slices.ContainsFunc(r.Bodies, func(b Body) bool { return !b.Unlikely && strings.Contains(b.Text, word) })
	}
	for _, h := range r.Headers {
		if suits(h.Name, h.Value) && isUnixTime(h.Value) {
			r.Timestamp = cmp.Or(r.Timestamp, h.Value)
		}
	}
	looks, labelStart := 0, 0
	for at, word := range wordsOf(text) {
		const mostLooks = 200
		if len(word) < len("1700000000") || looks > mostLooks {
			continue
		}
		// In a string that was signed, these stand before the body.
		for part := range strings.FieldsFuncSeq(word[:min(len(word), 2*longestLabel)], func(c rune) bool { return c == ':' || c == '.' }) {
			if r.Timestamp == "" && len(part) == len("1700000000") && isUnixTime(part) {
				if looks++; !inBody(part) {
					r.Timestamp = part
				}
			} else if r.ID == "" && strings.HasPrefix(part, "msg_") {
				r.ID = part
			}
		}
		if name := until(word, "=:"); !isSignatureShaped(word) && !IsBare(word) && len(name) < len(word) {
			at, word = at+len(name)+1, word[len(name)+1:]
		}
		macs := MACs(word)
		if macs == nil || !isSignatureShaped(word) && (!IsBare(word) || len(word) == 32 || !strings.HasSuffix(word, "=") && !consistsOf(word, hexDigits)) {
			continue
		}
		label := text[max(labelStart, at-longestLabel):at]
		label, labelStart = label[strings.LastIndexByte(label, '\n')+1:], at+len(word)
		meaning, named := senses[lastWord(label)], strings.ContainsAny(label[max(0, len(label)-3):], ":=")
		if looks++; len(r.Digests) < mostDigests && (!named || meaning != other && meaning != anID) && !inBody(macs[0]) && !r.holds(macs[0]) {
			if role := roleOf(label); r.Bodies != nil || r.Quotes != nil || r.Signed() {
				r.Digests = append(r.Digests, Digest{Text: word, Role: role, Faint: role == Unnamed})
			}
		}
	}
	sortByRole(r.Digests)
}

// holds reports whether a MAC has its place already.
func (r *Request) holds(mac string) bool {
	var known []string
	for _, h := range r.Headers {
		known = append(known, h.Value)
	}
	for _, d := range r.Digests {
		known = append(known, d.Text)
	}
	for _, q := range r.Quotes {
		known = append(known, q.Text)
	}
	return slices.ContainsFunc(append(known, r.URLs...), func(text string) bool { return strings.Contains(rawurl.Unescape(text), mac) })
}
