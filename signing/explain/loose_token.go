package explain

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/internal/wire/jwt"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/internal/evidence"
	"github.com/signwright/signwright/signing/recipe"
)

// Some signed values need no request, so people paste them alone, or send them wherever they like.

// takeLoneToken reads a token that is pasted with no request around it as a request's Authorization header.
func (in *inquiry) takeLoneToken() {
	s := in.shown
	if s.Pasted || s.Quotes != nil || s.Headers.Has("authorization") || in.showsRequest() {
		return
	}
	text := in.opening()
	alone := signing.Request{Headers: signing.Headers{{Name: "Authorization", Value: strings.Trim(text, " \t\r\n'\"`")}}}
	if !strings.Contains(alone.Headers[0].Value, "\n") && slices.ContainsFunc(builtin.Fitting(alone), func(r *recipe.Recipe) bool { return r.HasMAC() && r.Signed(alone) }) {
		s.Headers, s.URLs, s.Bodies, s.Digests = alone.Headers, nil, nil, nil
	} else if token, _ := jwt.Find(text); token != "" && s.Signature() == "" && !in.hasDigestBeside(token) {
		s.Headers, s.Digests = s.Headers.With("Authorization", "Bearer "+token), nil
	}
}

func (in *inquiry) hasDigestBeside(token string) bool {
	return slices.ContainsFunc(in.shown.Digests, func(d evidence.Digest) bool { return !d.Faint && !strings.Contains(token, firstMAC(d.Text)) })
}

// innerForms returns a reading for each signed form that stands inside a header, JSON or a URL's fragment, as Telegram's initData does.
func (in *inquiry) innerForms(outer signing.Request) (forms []*reading) {
	text := outer.URL + " " + string(outer.Body[:min(len(outer.Body), longestMentioning)])
	if _, fragment, found := strings.Cut(in.shown.Context, outer.URL+"#"); found && outer.URL != "" { // which a request does not keep
		text += " " + fragment[:min(len(fragment), longestMentioning)]
	}
	for _, h := range outer.Headers {
		text += " " + h.Value
	}
	const most = 4
	for word := range strings.FieldsFuncSeq(text, func(c rune) bool { return c <= ' ' || strings.ContainsRune(`"'#`, c) }) {
		if first, _, _ := strings.Cut(word, "&"); strings.Contains(first, "%26") {
			_, value, _ := strings.Cut(first, "=")
			word = rawurl.Unescape(value)
		}
		if len(forms) == most || strings.Count(word, "&") < 2 || strings.Contains(word, "?") || word == strings.TrimSpace(string(outer.Body)) {
			continue
		}
		form := signing.Request{Method: "POST", URL: "/", Headers: signing.Headers{{Name: "Content-Type", Value: "application/x-www-form-urlencoded"}}, Body: []byte(word)}
		for _, scheme := range in.schemesOf(form) {
			if scheme.Detects(form) && scheme.Signed(form) && !scheme.Signs("url") {
				forms = append(forms, &reading{scheme: scheme, request: form, body: &evidence.Body{Text: word, Exact: true}})
			}
		}
	}
	return forms
}
