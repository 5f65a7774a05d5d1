package api_test

import (
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/signwright/signwright/internal/app/api"
	"github.com/signwright/signwright/internal/wire/jsontree"
)

// answer returns what a call gives, be it a result or an error.
func answer(method string, args jsontree.Object, more ...any) jsontree.Object {
	result, err := methods[method](slices.Concat(args, jsontree.NewObject(more...)))
	if err != nil {
		return api.Failure(err)
	}
	return result.(jsontree.Object)
}

func TestASchemesTextAnswersEveryCallAsItsIDDoes(t *testing.T) {
	schemes, _ := methods["schemes"](nil)
	for _, scheme := range schemes.([]any) {
		text, example := jsontree.Field[string](scheme, "text"), jsontree.Field[jsontree.Object](scheme, "example")
		signed := mustCall(t, "sign", example)
		late := slices.Concat(example, jsontree.NewObject("request", signed.Get("request"), "signature", signed.Get("signature"), "now", "2090-01-01T00:00:00Z"))
		calls := map[string]jsontree.Object{"sign": late, "verify": late, "diagnose": late, "snippet": slices.Concat(example, jsontree.NewObject("language", "python"))}
		for method, args := range calls {
			if got, want := answer(method, args, "scheme", text), answer(method, args); !reflect.DeepEqual(got, want) {
				t.Errorf("%s with the text of %s gives %s, want %s", method, example.Get("scheme"), jsontree.Write(got, ""), jsontree.Write(want, ""))
			}
		}
		for how, saved := range map[string]string{
			"with CRLF":           strings.ReplaceAll(text, "\n", "\r\n"),
			"with a BOM":          "\uFEFF" + text,
			"without indentation": regexp.MustCompile(`(?m)^ +`).ReplaceAllString(text, ""),
		} {
			if got := answer("sign", late, "scheme", saved); !reflect.DeepEqual(got, answer("sign", late)) {
				t.Errorf("the text of %s %s gives %s", example.Get("scheme"), how, jsontree.Write(got, ""))
			}
		}
	}
}

func TestAMistypedIDIsNotTakenForARecipe(t *testing.T) {
	for _, id := range []string{"strpie", "AWS SigV4", "aws=sigv4", "stripe.scheme\n", `"stripe"`, "version"} {
		if got := answer("sign", nil, "scheme", id); got.Get("code") != "unknown-scheme" || got.Get("line") != nil {
			t.Errorf("%q gives %s", id, jsontree.Write(got, ""))
		}
	}
}

func TestAnErrorInATextHasItsPlace(t *testing.T) {
	got := answer("sign", nil, "scheme", "version 1\r\nsecret\r\nsignature = hex(hmac(sha256, secret, bdy))\r\n")
	if got.Get("code") != "invalid-recipe" || got.Get("line") != jsontree.Number("3") || got.Get("column") != jsontree.Number("38") {
		t.Errorf("got %s", jsontree.Write(got, ""))
	}
}

func TestSnippetThatVerifies(t *testing.T) {
	call := jsontree.NewObject("scheme", "stripe", "language", "javascript", "purpose", "verify")
	if got := mustCall(t, "snippet", call, "framework", "express"); got.Get("filename") != "verify.mjs" || !strings.Contains(got.Get("code").(string), "express.raw(") {
		t.Errorf("got %v", got)
	}
	for _, c := range [][4]string{
		{"framework", "flask", "invalid-input", "framework"}, {"purpose", "check", "invalid-input", "purpose"},
		{"language", "bash", "no-snippet", "language"}, {"scheme", "hmac", "no-snippet", "scheme"},
	} {
		if got := answer("snippet", call, c[0], c[1]); got.Get("code") != c[2] || got.Get("field") != c[3] {
			t.Errorf("%s: got %v", c, got)
		}
	}
}
