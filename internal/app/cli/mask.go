package cli

import (
	"cmp"
	"slices"

	"github.com/signwright/signwright/internal/app/state"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/signer"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/explain"
	"github.com/signwright/signwright/signing/recipe"
)

// mask hides the secrets of one request. Its zero value, for --show-secrets, hides nothing.
type mask struct {
	redactor *recipe.Redactor
	// secretSignature means that the signature is credentials or a bearer token, and so as good as a key.
	secretSignature bool
}

// maskOf takes a nil scheme where none is known. A key's id stays: it only says
// who signs, and a signed request is of no use without it.
func (a *app) maskOf(scheme *recipe.Recipe, req signing.Request, inputs signing.Inputs) mask {
	if a.showSecrets {
		return mask{}
	}
	if scheme != nil {
		own := *scheme
		own.Inputs, scheme = slices.Clone(own.Inputs), &own
		for i, input := range own.Inputs {
			own.Inputs[i].Secret = input.Secret && input.ID != recipe.KeyIDValue
		}
	}
	return mask{state.Redactor(scheme, req, inputs), scheme != nil && (!scheme.HasMAC() || signer.IsBearerToken((*model.Recipe)(scheme)))}
}

func (m mask) hides() bool { return m.redactor != nil }

func (m mask) text(text string) string {
	if !m.hides() {
		return text
	}
	return m.redactor.Text(text)
}

func (m mask) request(req signing.Request) signing.Request {
	req.URL, req.Headers, req.Body = m.text(req.URL), slices.Clone(req.Headers), []byte(m.text(string(req.Body)))
	for i, h := range req.Headers {
		req.Headers[i].Value = m.text(h.Value)
	}
	return req
}

func (a *app) maskFor(answer *explain.Answer, q explain.Question) mask {
	return a.maskOf(state.SchemeOf(answer, q), *cmp.Or(answer.Request, &signing.Request{}), q.Inputs)
}
