package cli

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"flag"
	"hash/crc32"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/internal/app/api"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/testkit/vectors"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/recipe"
)

var everyVector = flag.Bool("every", false, "run every vector and log its text, where otherwise a share of them is run")

// eachVector runs one in so many, and the same ones each time.
func eachVector(t *testing.T, folder string, oneIn uint32, test func(*testing.T, vectors.Vector)) {
	for _, v := range vectors.In(t, folder) {
		if *everyVector || crc32.ChecksumIEEE([]byte(v.ID))%oneIn == 0 {
			t.Run(v.ID, func(t *testing.T) {
				t.Parallel()
				test(t, v)
			})
		}
	}
}

func TestExplainGivesTheResultOfTheAPI(t *testing.T) {
	eachVector(t, "testdata/evidence", 20, func(t *testing.T, v vectors.Vector) {
		text := fileOf(v.Args)
		args, asked := []string{"explain", writeFile(t, "paste", text)}, jsontree.NewObject("text", text, "inputs", v.Args.Get("inputs"))
		for _, name := range []string{"scheme", "now", "side", "signature", "computed"} {
			if value := jsontree.Field[string](v.Args, name); value != "" {
				args, asked = append(args, "--"+name, value), append(asked, jsontree.Member{Name: name, Value: value})
			}
		}
		want := callAPI(t, "explain", asked)
		checkCommand(t, args, v.Args, want, want.Get("answer") == "valid")
	})
}

func TestDiscoverGivesTheResultOfTheAPI(t *testing.T) {
	eachVector(t, "testdata/discover", 60, func(t *testing.T, v vectors.Vector) {
		text := fileOf(v.Args)
		request := jsontree.Field[[]any](callAPI(t, "parse", text), "requests")[0]
		want := callAPI(t, "discover", jsontree.NewObject("request", request, "inputs", v.Args.Get("inputs")))
		checkCommand(t, []string{"discover", writeFile(t, "request.har", text)}, v.Args, want, len(jsontree.Field[[]any](want, "found")) > 0)
	})
}

func callAPI(t *testing.T, method string, arg any) jsontree.Object {
	t.Helper()
	result, err := api.API{Now: time.Now}.Methods()[method](arg)
	if err != nil {
		t.Fatal(err)
	}
	return result.(jsontree.Object)
}

// fileOf returns a vector's text, or its request as a HAR file.
func fileOf(args jsontree.Object) string {
	request := jsontree.Field[jsontree.Object](args, "request")
	if request == nil {
		return string(bytesOf(args.Get("text")))
	}
	req := signing.Request{Method: jsontree.Field[string](request, "method"), URL: jsontree.Field[string](request, "url"), Body: bytesOf(request.Get("body"))}
	for _, h := range jsontree.Field[[]any](request, "headers") {
		req.Headers = append(req.Headers, signing.Header{Name: h.([]any)[0].(string), Value: h.([]any)[1].(string)})
	}
	return harOf(time.Time{}, req)
}

func bytesOf(value any) []byte {
	switch value := value.(type) {
	case string:
		return []byte(value)
	case jsontree.Bytes:
		return bytes.Join(value, nil)
	}
	data, _ := value.([]byte)
	return data
}

func harOf(sent time.Time, requests ...signing.Request) string {
	type object = map[string]any
	var entries []object
	for _, req := range requests {
		headers := []object{}
		for _, h := range req.Headers {
			headers = append(headers, object{"name": h.Name, "value": h.Value})
		}
		entry := object{"request": object{"method": req.Method, "url": req.URL, "headers": headers, "postData": object{"text": req.Body, "encoding": "base64"}}}
		if !sent.IsZero() {
			entry["startedDateTime"] = sent
		}
		entries = append(entries, entry)
	}
	har, _ := json.MarshalIndent(object{"log": object{"entries": entries}}, "", " ")
	return string(har)
}

func callWith(inputs signing.Inputs) call {
	c := call{secret: inputs[recipe.SecretValue]}
	for id, value := range inputs {
		c.env = append(c.env, model.EnvironmentName(id)+"="+value)
	}
	return c
}

// checkCommand holds a command to a result of the API, with secrets shown and with them masked.
func checkCommand(t *testing.T, args []string, asked, want jsontree.Object, yes bool) {
	inputs := signing.Inputs{}
	for _, m := range jsontree.Field[jsontree.Object](asked, "inputs") {
		inputs[m.Name], _ = m.Value.(string)
	}
	c, status := callWith(inputs), map[bool]int{true: 0, false: 1}[yes]
	wanted := result{stdout: string(jsontree.Write(want, ""))}.object(t)
	if got := c.run(t, append(args, "--json", "--show-secrets")...).want(t, status).object(t); !reflect.DeepEqual(got, wanted) {
		t.Errorf("got  %v\nwant %v", got, wanted)
	}
	masked, text := c.run(t, append(args, "--json")...).want(t, status), c.run(t, args...).want(t, status)
	if got := masked.object(t); !sameButMasked(got, wanted) {
		t.Errorf("masked, got %v\nwant %v", got, wanted)
	}
	for _, r := range []result{masked, text} {
		r.lacksSecrets(t, append(keysIn(want), inputs[recipe.SecretValue])...)
	}
	if *everyVector {
		t.Log("\n" + text.stderr + text.stdout)
	}
}

// sameButMasked allows for secret steps that are left out, and for values with a secret taken out.
func sameButMasked(got, want any) bool {
	switch want := want.(type) {
	case map[string]any:
		object, _ := got.(map[string]any)
		for name, value := range want {
			if steps, ok := value.([]any); ok && name == "steps" {
				kept, _ := object[name].([]any)
				value = slices.DeleteFunc(slices.Clone(steps), func(item any) bool {
					step := item.(map[string]any)
					isKept := slices.ContainsFunc(kept, func(k any) bool { return k.(map[string]any)["id"] == step["id"] })
					return step["secret"] == true || !isKept && (step["id"] == "mac" || step["id"] == "signature") // of a bearer token
				})
			}
			if !sameButMasked(object[name], value) {
				return false
			}
		}
		return len(object) == len(want)
	case []any:
		list, _ := got.([]any)
		return slices.EqualFunc(list, want, sameButMasked)
	}
	text, _ := got.(string)
	decoded, _ := base64.StdEncoding.DecodeString(text)
	return got == want || strings.Contains(text+string(decoded), recipe.Redacted)
}

// keysIn returns the bytes of each secret step named "key" in a result, such as a derived one.
func keysIn(value any) (keys []string) {
	switch value := value.(type) {
	case jsontree.Object:
		if value.Get("id") == "key" && value.Get("secret") == true {
			return []string{string(bytesOf(value.Get("bytes")))}
		}
		for _, m := range value {
			keys = append(keys, keysIn(m.Value)...)
		}
	case []any:
		for _, item := range value {
			keys = append(keys, keysIn(item)...)
		}
	}
	return keys
}

// lacksSecrets looks for each as text, hex and Base64, and inside every run of Base64 that was printed.
func (r result) lacksSecrets(t testing.TB, secrets ...string) {
	t.Helper()
	printed := r.stdout + r.stderr
	for _, word := range strings.FieldsFunc(printed, func(c rune) bool { return strings.ContainsRune("\" \n=", c) }) {
		if decoded, err := base64.RawStdEncoding.DecodeString(word); err == nil {
			printed += "\n" + string(decoded)
		}
	}
	for _, secret := range secrets {
		if secret = strings.TrimSpace(secret); len(secret) < 9 { // it may be a word of ours
			continue
		}
		for _, form := range []string{secret, hex.EncodeToString([]byte(secret)), base64.RawStdEncoding.EncodeToString([]byte(secret))} {
			if strings.Contains(printed, form) {
				t.Errorf("%q is given away as %q in:\n%s%s", secret, form, r.stdout, r.stderr)
			}
		}
	}
}

// Basic credentials, tokens and derived keys are all among the examples.
func TestEverySchemeVerifiesAndKeepsItsSecrets(t *testing.T) {
	for _, scheme := range catalog.All() {
		t.Run(scheme.ID, func(t *testing.T) {
			t.Parallel()
			sent, _ := time.Parse(time.RFC3339, scheme.Example.Time)
			inputs := scheme.Example.Inputs
			signed, err := scheme.Sign(scheme.Example.Request, inputs, signing.SignOptions{Time: sent})
			if err != nil {
				t.Fatal(err)
			}
			c, flags := callWith(inputs), []string{"--scheme", scheme.ID}
			if c.stdin = harOf(sent, signed.Request); scheme.Fields == nil {
				flags = append(flags, "--signature", signed.Signature)
			}
			secrets := append(keysIn(api.SignedValue(signed)), inputs[recipe.SecretValue])
			if scheme.Redactor(signed.Request, inputs).Text(signed.Signature) != signed.Signature {
				secrets = append(secrets, signed.Signature, string(signed.Steps.Get(recipe.MACStep).Bytes()))
			}
			for _, args := range [][]string{{"verify", "--steps"}, {"verify", "--json"}, {"explain", "--steps"}, {"explain", "--json"}} {
				r := c.run(t, append(args, flags...)...)
				if r.lacksSecrets(t, secrets...); args[0] == "verify" {
					r.want(t, 0)
				}
			}
		})
	}
}
