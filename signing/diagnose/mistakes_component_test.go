package diagnose_test

import (
	"reflect"
	"testing"

	"github.com/signwright/signwright/internal/data"
	"github.com/signwright/signwright/internal/vectors"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/diagnose"
)

// The wrong signatures are from Python's hmac, over messages that were written out in full.
func TestTrapsOfTwilioAndRFC9421(t *testing.T) {
	for _, v := range vectors.Read(t, "testdata/rules/twilio-rfc9421-mistakes.json") {
		t.Run(v.ID, func(t *testing.T) {
			r, _ := catalog.All().Find(data.Field[string](v.Args, "scheme"))
			given, inputs := v.Args.Get("request"), signing.Inputs{}
			req := signing.Request{Method: data.Field[string](given, "method"), URL: data.Field[string](given, "url"), Body: []byte(data.Field[string](given, "body"))}
			for _, h := range data.Field[[]any](given, "headers") {
				req.Headers = append(req.Headers, signing.Header{Name: h.([]any)[0].(string), Value: h.([]any)[1].(string)})
			}
			for _, m := range data.Field[data.Object](v.Args, "inputs") {
				inputs[m.Name] = m.Value.(string)
			}
			result, err := diagnose.Run(r, req, inputs, diagnose.Options{})
			if err != nil || len(result.Causes) == 0 || result.Causes[0].Confidence != diagnose.Confirmed {
				t.Fatalf("no cause is confirmed: %v", err)
			}
			got := data.List(result.Causes[0].Mistakes, func(m diagnose.Mistake) any { return m.ID })
			if want := v.Expect.Get("mistakes"); !reflect.DeepEqual(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
		})
	}
}
