package recipe_test

import (
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

const orderSecret = "00ff10a1b2c3d4e5"

var (
	order     = signing.Request{Method: "POST", URL: "https://api.example.com/orders?a=1", Body: []byte("item=lamp")}
	orderKeys = signing.Inputs{"keyId": "shop-1", "secret": orderSecret}
)

func mustSign(t *testing.T, r *recipe.Recipe) *signing.Signed {
	t.Helper()
	if err := r.Validate(); err != nil {
		t.Fatal(err)
	}
	signed, err := r.Sign(order, orderKeys, signing.SignOptions{Time: noon})
	if err != nil {
		t.Fatal(err)
	}
	return signed
}

// inTheOpen returns all of a result that is neither masked nor redacted.
func inTheOpen(r *recipe.Recipe, signed *signing.Signed) string {
	redacted, _ := r.Redactor(signed.Request, nil).Request(signed.Request)
	text := fmt.Sprint(redacted.URL, redacted.Headers, string(redacted.Body))
	for _, step := range signed.Steps {
		for _, part := range step.Parts {
			if !part.Secret {
				text += string(part.Bytes)
			}
		}
	}
	if r.HasMAC() {
		text += signed.Signature
	}
	return text
}

func TestSecretsStayHidden(t *testing.T) {
	key := recipe.Value("secret")
	disguised := recipe.Encode("hex", key)
	for name, change := range map[string]func(*recipe.Recipe){
		"a mac that hides nothing": func(r *recipe.Recipe) {
			r.Steps[2].Value, r.Steps[3].Value.Param = key, "hex"
		},
		"a secret beside the mac": func(r *recipe.Recipe) { r.Steps[3].Value = recipe.Join(".", r.Steps[3].Value, disguised) },
		"a secret in the message": func(r *recipe.Recipe) { r.Steps[0].Value, r.Steps[1].Value = disguised, recipe.Text("public") },
		"a field made from the secret": func(r *recipe.Recipe) {
			r.Inputs = append(r.Inputs, recipe.Input{ID: "copy", Secret: true, From: disguised})
			r.Fields = append(r.Fields, recipe.Field{In: recipe.InQuery, Name: "c", Value: "{copy}"})
		},
		"a field read back into the signature": func(r *recipe.Recipe) {
			r.Fields = append(r.Fields, recipe.Field{In: recipe.InHeader, Name: "X-Copy", Value: "{secret}"})
			r.Steps[3].Value = recipe.Join(".", r.Steps[3].Value, recipe.Header("X-Copy"))
		},
	} {
		r := mustParse(t, lampsJSON(t))
		change(r)
		if open := inTheOpen(r, mustSign(t, r)); strings.Contains(open, orderSecret) || strings.Contains(open, hex.EncodeToString([]byte(orderSecret))) {
			t.Errorf("%s shows in %q", name, open)
		}
	}
}

func TestAnHMACOfTheSecretIsPublic(t *testing.T) {
	r := mustParse(t, lampsJSON(t))
	r.Steps[0].Value, r.Steps[1].Value = r.Steps[1].Value, r.Steps[0].Value
	signed := mustSign(t, r)
	if !r.HasMAC() || signed.Steps[3].Parts.Secret() || !signed.Steps[0].Parts.Secret() {
		t.Errorf("want a secret message and a public signature, got %v", signed.Steps)
	}
}

func TestRecipesThatWouldShowASecretAreRefused(t *testing.T) {
	const fields = `"fields": [`
	peek := nested(`"op": "starts", "param": "a"`, 1, secret)
	wantRefusals(t, []edit{
		{`"label": "Key id"`, `"from": ` + secret, `inputs[0].from: this input is made from a secret`},
		{method, peek, `this would show what a secret holds`},
		{method, nested(`"op": "if"`, 1, peek+`, "a", "b"`), `this would show what a secret holds`},
		{`"value": "{time}"`, `"value": "{time}", "when": ` + peek, `fields[0].when: this would show`},
		{fields, `"derived": [{"id": "copy", "value": ` + secret + `}],` + fields + `{"in": "query", "name": "c", "value": "{copy}"},`, `derived[0].value: this is made from a secret`},
		{`{"op": "step", "param": "mac"}`, nested(`"op": "hmac", "param": "md5"`, 1, `{"op": "step", "param": "mac"}, "a"`), `it must be the last HMAC`},
	})

	r := mustParse(t, lampsJSON(t))
	r.Fields = append(r.Fields, recipe.Field{In: recipe.InQuery, Name: "c", Value: "{secret}"})
	r.Steps[0].Value = recipe.Encode("hex", recipe.URL())
	wantRefusal(t, r.Validate(), `this would disguise a secret`)

	r = mustParse(t, readText(t, "testdata/recipes/v1/keyed-hash.json"))
	r.Steps[0].Value = recipe.Join(":", recipe.Value("secret"), recipe.Value("user"))
	r.Inputs = append(r.Inputs, recipe.Input{ID: "user", From: recipe.Op("before", ":", recipe.Value("signature"))})
	wantRefusal(t, r.Validate(), `inputs[1].from: this input is made from a secret`)
}
