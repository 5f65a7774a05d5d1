package explain

import (
	"errors"
	"strconv"
	"strings"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/diagnose"
	"github.com/signwright/signwright/signing/internal/evidence"
	"github.com/signwright/signwright/signing/recipe"
)

// findGaps notes what a reading lacks, the weightiest first.
func (in *inquiry) findGaps(a *Answer, r *reading) {
	v, err := in.verify(r, in.standIn())
	switch {
	case r.quote != nil && r.signature == "":
		a.lack("signature", "The server's string is here, but not the signature that you sent.")
	case r.quote != nil:
	case evidence.Redaction(in.shown.Signature()) != "":
		a.lack("signature", "The signature was hidden in the log.")
	case err == nil && v.Signature == signing.Missing:
		a.lack("signature", "The signature was not found.")
	case err == nil && v.Signature == signing.Malformed && !in.shown.Pasted && strings.ContainsAny(v.Given, ".…*"):
		a.lack("signature", "The signature was cut short in the log.")
	}
	if r.quote == nil && r.scheme.Signs("body") {
		if gap := in.bodyGap(r); gap != "" && (err == nil || r.body == nil || !r.body.Parsed) { // with an error, no spelling was tried
			a.lack("body", gap)
		}
	}
	var e *signing.Error
	if errors.As(err, &e) && (e.Code == signing.ErrMissing || !in.shown.Pasted && in.Inputs[e.Field] == "") {
		if e.Field == "url" && len(in.shown.URLs) == 0 {
			e = &signing.Error{Field: e.Field, Message: "The URL is signed, and was not found."}
		}
		a.lack(e.Field, strings.Replace(e.Message, "The request has no ", "We found no ", 1))
	} else if r.quote == nil && in.shown.Method == "" && !in.shown.Pasted && r.scheme.Signs("method") {
		a.lack("method", "The method is signed, and is not here.")
	}
	if err == nil && r.quote == nil && !a.lacks("body") {
		// Our own links and drafts hide values in a request too.
		if mark := evidence.Redaction(string(v.Steps.Get(recipe.MessageStep).Bytes()) + string(v.Steps.Get(canonicalStep).Bytes())); mark == recipe.Redacted || mark != "" && !in.shown.Pasted {
			a.lack("headers", "Something that is signed was hidden: `"+mark+"` stands in its place. Put the real value back.")
		}
	}
	if r.basis == guessed && r.request.URL == "" && in.asker(r.scheme) == diagnose.Signer {
		a.lack("url", "The URL is probably signed, and was not found.")
	}
	if !in.hasSecret() {
		a.lack(recipe.SecretValue, "No secret was given.")
	}
}

// bodyGap says why a body may not be the one that was sent, or returns "".
func (in *inquiry) bodyGap(r *reading) string {
	length, b := evidence.ContentLength(r.request.Headers), r.body
	switch {
	case b == nil && length < 0 && r.request.Headers.Has("x-amz-content-sha256"):
		return ""
	case b == nil, b.Unlikely && in.spellingCounts(r), b.Text == "" && length < 0 && r.request.Method == "POST" && in.asker(r.scheme) == diagnose.Verifier: // a webhook has one
		return "The body is signed, and was not found."
	case b.Lost == evidence.CutMark:
		return "The body is cut short, so its last bytes are lost."
	case b.Lost != "":
		return "Bytes of the body are lost: the log has " + shown("", in.redact(b.Lost)) + " in their place."
	case length == len(b.Text) && !b.Parsed:
		return ""
	case evidence.Redaction(b.Text) != "":
		return "Part of the body was hidden: it has `" + evidence.Redaction(b.Text) + "` in its place."
	case b.Parsed && in.spellingCounts(r):
		return "The body's values are here, but not its bytes, and no spelling of them that we tried fits. The secret may be right or wrong."
	case !b.Parsed && length >= 0 && in.spellingCounts(r):
		return "The body here has " + count(len(b.Text), "byte") + ", but Content-Length says " + strconv.Itoa(length) + ". It is not the body that was sent."
	}
	return ""
}

// spellingCounts reports whether a scheme signs a body's bytes, and not only its values.
func (in *inquiry) spellingCounts(r *reading) bool {
	text := string(r.request.Body)
	if other := strings.Replace(text, "=", "=%41", 1); !strings.HasPrefix(text, "{") {
		return in.signsApart(r, other, strings.Replace(text, "=", "=A", 1))
	}
	return in.signsApart(r, text, "{ "+text[1:])
}

func (in *inquiry) signsApart(r *reading, one, other string) bool {
	a, errA := in.verify(r.withBody([]byte(one)), in.standIn())
	b, errB := in.verify(r.withBody([]byte(other)), in.standIn())
	return one == other || errA != nil || errB != nil || a.Expected != b.Expected || len(a.Warnings) != len(b.Warnings) || strings.Contains(r.request.URL, "bodySHA256")
}
