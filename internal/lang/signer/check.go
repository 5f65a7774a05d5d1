package signer

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
)

// check applies the recipe's checks for a call, "sign" or "verify". Values
// that came from the request are blamed on the field that carried them.
func (e *evaluation) check(call string, fromRequest map[string]string) error {
	for _, c := range e.scheme.Checks {
		if c.Effect == model.Clue || c.Only != "" && c.Only != call || !e.holds(c.When) {
			continue
		}
		field := c.Field
		_, carried := fromRequest[field]
		if f, ok := fields.Holder(e.applying(), field); ok && carried {
			field = f.Blamed()
		}
		if c.Effect == model.Reject || c.Effect == model.RejectInput && !carried {
			return signing.ErrInvalid.At(field, "%s", c.Message)
		}
		w := signing.Warning{Code: c.Code, Field: field, Message: c.Message, Refusal: c.Effect != model.Warn}
		if e.warn(w); c.Effect == model.Mismatch {
			e.broken = append(e.broken, w)
		}
	}
	if e.scheme.signsURL() {
		e.checkURL()
	}
	e.checkRepeats()
	return nil
}

// checkURL warns of what some clients rewrite between signing and sending.
func (e *evaluation) checkURL() {
	u := rawurl.Split(e.Request.URL)
	var found []string
	if strings.Contains(e.Request.URL, " ") {
		found = append(found, "a space")
	}
	if strings.ContainsFunc(e.Request.URL, func(r rune) bool { return r > '~' }) {
		found = append(found, "a non-ASCII character")
	}
	for _, c := range "'{}|\"<>\\^`" {
		if strings.ContainsRune(u.Target(), c) {
			found = append(found, string(c))
		}
	}
	// Browsers and fetch take %2E for a dot here.
	if path := strings.ReplaceAll(strings.ToLower(u.Path), "%2e", "."); path != "" && rawurl.RemoveDots(path) != path {
		found = append(found, "a . or .. segment")
	}
	if found != nil {
		e.warn(signing.Warning{Code: "url-may-be-rewritten", Field: "url", Message: "The URL holds " + strings.Join(found, " and ") +
			". Some HTTP clients rewrite that after it is signed: write it as they will send it, with percent escapes."})
	}
	if u.User != "" {
		e.warn(signing.Warning{Code: "url-has-user", Field: "url",
			Message: "The URL holds a user name. Clients send that as an Authorization header, not in the URL."})
	}
}

// checkCarried warns of a key that the service needs and the request does not name.
func (e *evaluation) checkCarried(c fields.Carried) {
	active := e.applying()
	for _, input := range e.scheme.Inputs {
		if !input.Required || c.Values[input.ID] != "" || c.Misshapen != nil {
			continue
		}
		if f, placed := fields.Holder(active, input.ID); placed && (!f.Holds(model.SignatureValue) || f.Texts(e.Request) != nil) {
			e.warn(signing.Warning{Code: "key-missing", Field: f.Blamed(), Refusal: true,
				Message: input.Label + " is missing from the request: it belongs in the " + f.Describe() + "."})
		}
	}
}

// checkCase warns of header names that a service with ExactCase would not find.
func (e *evaluation) checkCase() {
	if !e.scheme.ExactCase {
		return
	}
	var wrong []string
	for _, f := range e.scheme.Fields {
		if slices.ContainsFunc(e.Request.Headers, func(h signing.Header) bool { return h.Name != f.Name && strings.EqualFold(h.Name, f.Name) }) {
			wrong = append(wrong, f.Name)
		}
	}
	if wrong != nil {
		e.warn(signing.Warning{Code: "header-case", Field: "headers", Refusal: true, Message: e.scheme.Name +
			" answers 401 unless header names have exactly this case: " + strings.Join(wrong, ", ") + ". HTTP/2 lowers it, so send over HTTP/1.1."})
	}
}
