package diagnose

import (
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/verdicts"
	"github.com/signwright/signwright/internal/wire/codec"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// likelyMistakes are the findings that need no search, best first. Where more is
// known of one, a closer explanation takes the place of its own.
var likelyMistakes = []Mistake{
	{"field.placeholder", "A placeholder such as `{{name}}`, `${NAME}`, `<name>` or `undefined` stands where a value belongs.",
		"Set the variable where the code runs, await it if it is a promise, and fill it in before the request is signed."},
	{"field." + headerMissingCode, "A header that is signed is missing from the request.",
		"Send every header that is signed. If it was sent, a proxy or a redirect dropped it: let it pass, or leave it out of what is signed."},
	{"field.signature-missing", "The request carries no signature.", "Sign the request, and check that nothing on the way drops the signature."},
	{"field.signature-misshapen", "The field that holds the signature does not have the scheme's form.", "Write it in that form, with every part and separator."},
	{"algorithm.length", "The signature has the length of another hash.", "Use the hash that the scheme names."},
	{"encoding.other", "The signature has the right length for another encoding.", "Encode the signature's raw bytes once, as the scheme asks."},
	{"encoding.malformed", "The signature has the wrong length, or characters that its encoding lacks.",
		"Check that all of it was copied, with nothing around it, and that its raw bytes are encoded once."},
	{"time.seconds-sent", "The timestamp is in seconds, but the service wants milliseconds.", "Send and sign the time in milliseconds."},
	{"time.milliseconds-sent", "The timestamp is in milliseconds, but the service wants seconds.", "Divide it by 1000 and drop the fraction."},
	{"time.format", "The time is not written in the scheme's format.", "Send and sign the time in the scheme's format."},
	{"time.12-hour-sent", "The time is 12 hours off, as when it is written with a 12-hour clock.", "Format the hour with `HH` or `%H`, not `hh` or `%I`."},
	{"time.week-year-sent", "The date is a year off, as when the week-based year is written around New Year.", "Format the year with `yyyy` or `%Y`, not `YYYY` or `%G`."},
	{"time.local-zone", "The time is off by a time zone's offset, so it is probably local time.", "Convert the time to UTC before you format it."},
	{"time.stale", "The request is too old for the service to accept.", "Sign each request just before it is sent, and check the receiver's clock as well as the sender's."},
	{"time.future", "The request's time lies too far in the future.", "Check the receiver's clock as well as the sender's, and write the time in UTC."},
	{"body.hash-differs", "The body does not fit the hash that the request carries.", "Hash the exact bytes that are sent, and verify the raw body."},
	{"case.header-name", "A header's name is not in the case that the service wants.", "Set the names in their exact case, and send over HTTP/1.1."},
	{"field.nonce-short", "The nonce is too short.", "Make a longer random nonce for each request."},
	{"field.nonce-characters", "The nonce holds characters that the service refuses.", "Use letters and digits only: a UUID must lose its hyphens."},
	{"field.key-missing", "The request does not name its key.", "Send the key's identifier with the request."},
	{"field.accept-missing", "No `Accept` header names a version of the API.", "Add that `Accept` header."},
	{"encoding.refused", "The signature is in an encoding that some of the vendor's servers refuse.", "Use the encoding that all of them accept."},
	{"field.header-repeated", "A header that counts is sent more than once.", "Send it once."},
	{"field.conflict", "Two fields give different values for the same thing.", "Remove the one that is not signed."},
	{"field.refused", "The request breaks another rule of the scheme.", "Change the request to meet that rule, and sign it again."},
}

// refusalIDs are the findings for the codes of warnings, where that is not "field." and the code.
var refusalIDs = [][2]string{
	{"time-format", "time.format"}, {"time-unreadable", "time.format"}, {"header-case", "case.header-name"},
	{"encoding-refused", "encoding.refused"}, {"field-conflict", "field.conflict"}, {verdicts.BodyMismatch, "body.hash-differs"},
	{"time-zone", "time.format"}, {"not-yet-valid", "time.future"},
}

// finding is the id of a likely mistake, and a closer explanation or "".
type finding struct{ id, explanation string }

// findings returns what looks wrong without any search, best first.
func findings(r *recipe.Recipe, reading *recipe.Reading, verdict *signing.Verdict, options Options) []Cause {
	found := []finding{placeholderFinding(r, reading, verdict), signatureFinding(r, verdict)}
	unit := unitFinding(r, reading)
	if found = append(found, unit); unit.id == "" {
		found = append(found, skewFindings(r, verdict, options.Now)...)
	}
	for _, w := range verdict.Warnings {
		if id := refusalID(w.Code); w.Refusal && (id != "time.format" || unit.id == "") {
			found = append(found, finding{id, w.Message})
		}
	}

	redactor := r.Redactor(reading.Request, reading.Values)
	var causes []Cause
	for _, m := range likelyMistakes {
		for i, f := range found {
			if f.id != m.ID || slices.Index(found, f) < i {
				continue
			}
			if f.explanation != "" {
				m.Explanation = redactor.Text(f.explanation)
			}
			causes = append(causes, Cause{Confidence: Likely, Mistakes: []Mistake{m}})
		}
	}
	return causes
}

func refusalID(code string) string {
	for _, pair := range refusalIDs {
		if pair[0] == code {
			return pair[1]
		}
	}
	for _, m := range likelyMistakes {
		if m.ID == "field."+code {
			return m.ID
		}
	}
	return "field.refused"
}

// signatureFinding says what the form of a missing or malformed signature gives away.
func signatureFinding(r *recipe.Recipe, verdict *signing.Verdict) finding {
	if verdict.Signature == signing.Missing {
		if f, ok := fields.Holder(fieldsOf(r), recipe.SignatureValue); ok {
			place := strings.Replace(f.Describe(), f.Name, "`"+f.Name+"`", 1)
			return finding{"field.signature-missing", "The request carries no signature of this scheme, which has a place for it in the " + place + "."}
		}
		return finding{id: "field.signature-missing"}
	}
	misshapen := slices.ContainsFunc(verdict.Warnings, func(w signing.Warning) bool { return w.Code == "signature-misshapen" })
	if verdict.Signature != signing.Malformed || misshapen {
		return finding{}
	}
	size := verdict.Steps.Get(recipe.MACStep).Parts.Len()
	// Hex is tried first and alone, because its digits are Base64 too.
	for _, e := range codec.Encodings {
		decoded, err := e.Decode(verdict.Given)
		if err != nil || size == 0 || e.Name == "text" {
			continue
		}
		if len(decoded) == size {
			return finding{"encoding.other", "The signature has the right length for " + strings.TrimPrefix(e.Label, "lower-case ") + ", which is not this scheme's encoding."}
		}
		if inner, err := codec.Encodings[0].Decode(string(decoded)); err == nil && len(inner) == size {
			return finding{"encoding.other", "The signature is " + e.Label + " of hex text, not of the raw bytes."}
		}
		if theirs := hashOfSize(len(decoded)); theirs != "" && hashOfSize(size) != "" {
			return finding{"algorithm.length", "The signature has the length of " + theirs + ", " + strconv.Itoa(len(decoded)) +
				" bytes, but this scheme uses " + hashOfSize(size) + "."}
		}
		break
	}
	return finding{id: "encoding.malformed"}
}

func hashOfSize(size int) string {
	for _, h := range codec.Hashes {
		if h.Size == size {
			return h.Label
		}
	}
	return ""
}
