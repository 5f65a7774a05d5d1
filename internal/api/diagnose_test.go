package api

import (
	"crypto/hmac"
	"crypto/sha1"
	"encoding/base64"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/internal/data"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
)

func TestDiagnose(t *testing.T) {
	const secret, message = "example-machine-key-1", "20240315120000\nsomething else"
	h := hmac.New(sha1.New, []byte(secret))
	h.Write([]byte(message))
	token := "ASC abc:20240315120000:" + base64.StdEncoding.EncodeToString(h.Sum(nil))
	diagnose := func(theirs any) (any, error) {
		return API{Catalog: catalog.All(), Now: time.Now}.Methods()["diagnose"](data.O(
			"request", data.O("headers", data.O("Authorization", token)), "inputs", data.O("secret", secret),
			"now", "2024-03-15T12:00:00Z", "theirMessage", theirs,
		))
	}
	for _, theirs := range []any{strings.ReplaceAll(message, "\n", `\n`), []byte(message)} {
		result, err := diagnose(theirs)
		causes, comparison := data.Field[[]any](result, "causes"), data.Field[data.Object](result, "comparison")
		if err != nil || len(causes) == 0 {
			t.Fatal("no cause:", err)
		}
		if causes := causes[0]; data.Field[string](causes, "confidence") != "confirmed" ||
			data.Field[string](data.Field[[]any](causes, "mistakes")[0], "id") != "field.their-string" ||
			comparison.Get("offset") != data.Number("15") || comparison.Get("fault") != "message" || len(data.Field[[]any](result, "next")) > 0 {
			t.Errorf("%s", data.Write(result, ""))
		}
	}

	result, err := diagnose(nil)
	if err != nil || len(data.Field[[]any](result, "causes")) > 0 || len(data.Field[[]any](result, "ruledOut")) == 0 ||
		data.Field[string](data.Field[data.Object](result, "verdict"), "signature") != "mismatch" || strings.Contains(string(data.Write(result, "")), secret) {
		t.Errorf("%v: %s", err, data.Write(result, ""))
	}

	var failure *signing.Error
	if _, err := diagnose(true); !errors.As(err, &failure) || failure.Field != "theirMessage" {
		t.Errorf("a boolean as theirMessage gives %v", err)
	}
}
