package httpsign

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/verdicts"
	"github.com/signwright/signwright/internal/wire/codec"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// doubt returns why a request is refused although its signature is right, or nil.
func (v *verifier) doubt(a *attempt, now time.Time) error {
	// An HMAC pads its key with zeros, so those alone are the empty key.
	if len(bytes.Trim(a.key(), "\x00\t\n\v\f\r ")) == 0 {
		return signing.ErrInvalid.At(recipe.SecretValue, "The key holds only zeros or white space, so anyone could sign with it.")
	}
	if i := slices.IndexFunc(a.verdict.Warnings, verdicts.IsDoubt); i >= 0 {
		return refusal(a.verdict.Warnings[i])
	}
	if id, hash := v.demandedHash(a.inputs); a.verdict.Steps.Get(recipe.MACStep).Parts.Len() < hash.Size {
		return signing.ErrInvalid.At(id, "The request is signed with a weaker hash than %s, which the look-up gave.", hash.Label)
	}
	if v.RequireSignedBody && len(a.request.Body) > 0 && !v.coversBody(a, now) {
		return signing.ErrInvalid.At("body", "The signature does not cover the body, and RequireSignedBody is set.")
	}
	return nil
}

func refusal(w signing.Warning) error { return signing.ErrInvalid.At(w.Field, "%s", w.Message) }

// demandedHash returns the hash that a look-up chose, and the input that names it.
// Verifying follows the request's own choice.
func (v *verifier) demandedHash(inputs signing.Inputs) (id string, hash codec.Hash) {
	for _, seal := range (*model.Recipe)(v.scheme).Seals() {
		if input, isBlank := model.Blank(seal.Param); isBlank {
			id = input
			hash, _ = codec.FindHash(strings.ToLower(strings.TrimSpace(inputs[id])))
		}
	}
	return id, hash
}

// coversBody reports whether the signature is shown to depend on all of the body.
// A scheme may sign some of its fields, or sign it for some methods, so this adds
// to the body what JSON and a form can take, and sees that the signature fails.
func (v *verifier) coversBody(a *attempt, now time.Time) bool {
	if warns(a.verdict.Warnings, verdicts.BodyNotSigned) {
		return false
	}
	return !slices.ContainsFunc([]string{" ", "&" + v.decoy[recipe.SecretValue] + "=1"}, func(addition string) bool {
		changed := a.request
		changed.Body = append(slices.Clip(changed.Body), addition...)
		verdict, err := v.scheme.Verify(changed, a.inputs, signing.VerifyOptions{Now: now})
		return err == nil && verdict.Signature == signing.Match || errors.Is(err, signing.ErrTooLarge)
	})
}

func warns(warnings []signing.Warning, code string) bool {
	return slices.ContainsFunc(warnings, func(w signing.Warning) bool { return w.Code == code })
}
