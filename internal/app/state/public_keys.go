package state

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/redact"
	"github.com/signwright/signwright/internal/lang/signer"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// An example's keys are its scheme's own, or are borrowed from an embed's attributes or
// a link. Borrowed keys are shown as an example's are, and shared as the user's are:
// only while the form is Public.

// borrowedKeys is the Source of an example with such keys. A custom recipe has no original to tell them by.
const borrowedKeys = "These example keys came with the request. Enter your own: they stay in your browser."

// secretsAmong returns those of some inputs that the redactor withholds.
func secretsAmong(r *recipe.Recipe, values signing.Inputs) signing.Inputs {
	harmless, secrets := r.Redactor(signing.Request{}, values).Inputs(values), signing.Inputs{}
	for _, input := range r.Inputs {
		if _, kept := harmless[input.ID]; !kept && values[input.ID] != "" {
			secrets[input.ID] = values[input.ID]
		}
	}
	return secrets
}

func sameSecrets(r *recipe.Recipe, a, b signing.Inputs) bool {
	return maps.Equal(a, b) || maps.Equal(secretsAmong(r, a), secretsAmong(r, b))
}

// siteScheme returns a built-in scheme with the example that the site has for it, and any other as it is.
func (f *Form) siteScheme() *recipe.Recipe {
	if !f.Custom {
		if r, err := builtin.Find(f.Scheme.ID); err == nil {
			return r
		}
	}
	return f.Scheme
}

func (f *Form) borrowsKeys() bool {
	if f.Custom {
		return f.Scheme.Example.Source == borrowedKeys
	}
	return !sameSecrets(f.Scheme, f.Scheme.Example.Inputs, f.siteScheme().Example.Inputs)
}

// hasSchemesKeys reports whether the keys are those that anyone gets with the scheme.
func (f *Form) hasSchemesKeys() bool { return !f.OwnKeys() && !f.borrowsKeys() }

// borrowKeys makes the keys in the controls the example's.
func (f *Form) borrowKeys() {
	if !f.OwnKeys() {
		return
	}
	r := *f.Scheme
	r.Example.Inputs, r.Example.Source = signing.Inputs{}, borrowedKeys
	maps.Copy(r.Example.Inputs, f.Scheme.Example.Inputs)
	for _, input := range r.Inputs {
		if input.Secret || input.ID == recipe.KeyIDValue {
			r.Example.Inputs[input.ID] = f.Text[input.ID]
		}
	}
	f.Scheme = &r
}

// HasBearerToken reports whether the scheme's signature opens any request, and so is as good as a key.
func (f *Form) HasBearerToken() bool { return signer.IsBearerToken((*model.Recipe)(f.Scheme)) }

// publicValues returns what the redactor would remove though it protects nothing: some public
// keys, or else the scheme's own example keys, and what is shown to be made of those alone.
func (f *Form) publicValues(req signing.Request, keys signing.Inputs) []string {
	if len(keys) == 0 && f.hasSchemesKeys() && sameSecrets(f.Scheme, f.Text, f.Scheme.Example.Inputs) {
		keys = secretsAmong(f.Scheme, f.Text)
	}
	var values []string
	if len(keys) > 0 {
		values = append(slices.Collect(maps.Values(keys)), f.keysInDisguise(req)...)
	} else if !f.Public || !f.Scheme.HasMAC() { // a MAC gives no key away, so it may stay where Public keys may not
		return nil
	}
	if f.demo.signature != "" && !f.OwnKeys() { // a broken one may lack the shape of a MAC
		values = append(values, f.wholeToken(req, f.demo.signature)...)
	}
	if f.HasBearerToken() { // one that these keys do not give may be a live one
		inputs := inputsOf(f.Scheme, Verify, f.Text)
		v, err := f.Scheme.Verify(req, inputs, signing.VerifyOptions{Now: time.Now(), Signature: f.Text["signature"]})
		if err == nil && v.Given != "" && v.Given == v.Expected {
			values = append(values, f.wholeToken(req, v.Given)...)
		}
	}
	return values
}

// keysInDisguise returns what a scheme sends in the place of the form's keys: a signature that is no MAC, or a signed passphrase.
func (f *Form) keysInDisguise(req signing.Request) (values []string) {
	derived := slices.DeleteFunc(slices.Clone(f.Scheme.Derived), func(d recipe.Step) bool { return !(*model.Recipe)(f.Scheme).IsSecret(d.ID) })
	if f.Scheme.HasMAC() && len(derived) == 0 {
		return nil
	}
	inputs := inputsOf(f.Scheme, Sign, f.withCarriedInputs(req).Text)
	signed, err := f.Scheme.Sign(f.unsigned(req), inputs, signing.SignOptions{Time: time.Now()})
	if err != nil {
		return nil
	}
	if !f.Scheme.HasMAC() {
		values = append(values, signed.Signature)
	}
	if reading, err := f.Scheme.Read(signed.Request, nil); err == nil {
		for _, d := range derived {
			values = append(values, reading.Values[d.ID])
		}
	}
	return slices.DeleteFunc(values, func(value string) bool { return value == "" })
}

// wholeToken returns a signature and any bearer token that it ends, which the redactor takes
// as one piece. A token that carries some other secret stays out.
func (f *Form) wholeToken(req signing.Request, signature string) []string {
	values := []string{signature}
	if !f.HasBearerToken() {
		return values
	}
	reading, err := f.Scheme.Read(req, nil)
	if err != nil {
		return nil
	}
	for id, carried := range secretsAmong(f.Scheme, reading.Values) {
		if carried != f.Text[id] {
			return nil
		}
	}
	for _, header := range req.Headers.Values("Authorization") {
		if token := header[strings.LastIndexByte(header, ' ')+1:]; strings.HasSuffix(token, signature) && redact.SecretClaims(token) == nil {
			values = append(values, token)
		}
	}
	return values
}

// redactAllBut is the redactor's Request, but some values stay wherever one is all that it would remove.
func redactAllBut(redactor *recipe.Redactor, req signing.Request, values []string) (signing.Request, []string) {
	redacted, places := redactor.Request(req)
	if len(values) == 0 || len(places) == 0 {
		return redacted, places
	}
	// The places are named from what is left without those values.
	rest, split := signing.Request{Method: req.Method}, redactor.Split(req)
	redacted.URL, rest.URL = putBack(redacted.URL, split[0], values)
	for i, h := range req.Headers {
		if redacted.Headers[i].Value, h.Value = putBack(redacted.Headers[i].Value, split[i+1], values); h.Value != "" {
			rest.Headers = append(rest.Headers, h)
		}
	}
	body, restOfBody := putBack(string(redacted.Body), split[len(split)-1], values)
	redacted.Body, rest.Body = []byte(body), []byte(restOfBody)
	_, places = redactor.Request(rest)
	return redacted, places
}

// putBack returns redacted text with some values in their places again. If it
// still lacks a secret, it also returns the original without those values.
func putBack(redacted string, original signing.Parts, values []string) (restored, rest string) {
	var text, others []byte
	lacks := false
	for _, part := range original {
		piece := string(part.Bytes)
		shown := piece
		if part.Secret {
			quote, _, _ := strings.Cut(redacted, recipe.Redacted) // a number in JSON becomes a string
			shown = quote + recipe.Redacted + quote
		}
		redacted = strings.TrimPrefix(redacted, shown)
		if part.Secret && (slices.Contains(values, piece) || slices.Contains(values, rawurl.Unescape(piece))) {
			text = append(text, piece...)
		} else {
			text, others, lacks = append(text, shown...), append(others, piece...), lacks || part.Secret
		}
	}
	if !lacks {
		others = nil
	}
	return string(text), string(others)
}
