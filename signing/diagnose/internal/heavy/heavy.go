// Package heavy makes the slowest and hungriest inputs that are known for a
// diagnosis. The benchmarks in Go and of the engine both run them.
package heavy

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/recipe"
)

// Case is a request whose signature was made with another secret.
type Case struct {
	Recipe       *recipe.Recipe
	Request      signing.Request
	Inputs       signing.Inputs
	Signature    string
	TheirMessage []byte
}

// Time is when each request was signed.
var Time = time.Date(2026, 1, 15, 12, 0, 0, 0, time.UTC)

const (
	kB, mib  = 1000, 1 << 20
	jsonType = "application/json"
	formType = "application/x-www-form-urlencoded"
	record   = `{"id": #, "name": "Zoë <a/b> #", "price": #.5, "tags": ["a", "b"], "note": null}, `
)

// shape changes a scheme's example, before and after it is signed.
type shape struct {
	name, schemes string
	before, after func(*Case)
}

var shapes = []shape{
	{"json-2kB", "aws-sigv4 stripe coredination kraken", jsonList(record, 2*kB), nil},
	{"json-30kB", "onepagecrm slack kraken uploadcare-webhook", jsonList(record, 30*kB), nil},
	{"json-1MB", "uploadcare stripe twilio", jsonList(record, 1000*kB), nil},
	{"json-4MiB", "github kraken", jsonList(record, 4*mib), nil},
	{"json-16MiB", "shopify", jsonList(record, 16*mib), nil},
	{"json-64MiB", "onepagecrm standard-webhooks", jsonList(record, 64*mib), nil},
	{"numbers-300kB", "github", jsonList("#.123456789012345e-7,", 300*kB), nil},
	{"digits-300kB", "github", jsonList("1,", 300*kB), nil},
	{"digits-4MiB", "github", jsonList("1,", 4*mib), nil},
	{"deep-200kB", "github", jsonList(strings.Repeat("[", 190)+strings.Repeat("]", 190)+",", 200*kB), nil},
	{"wide-500kB", "github", body(jsonType, "{", `"#":0,`, `"":0}`, 500*kB), nil},
	{"escapes-500kB", "github", jsonList(`"\u00e9\/\n😀<",`, 500*kB), nil},
	{"text-4MiB", "onshape-webhook", body("text/plain", "", "line #\r\n", "", 4*mib), nil},
	{"text-64MiB", "uploadcare hmac aws-sigv4 http-signature", body("text/plain", "", "A line of text, the #th.\n", "", 64*mib), nil},
	{"non-ascii-1MB", "github", body("text/plain", "", "Σé\u0301ﷺ한😀", "", 1000*kB), nil},
	{"non-ascii-16MiB", "slack", body("text/plain", "", "Σé\u0301ﷺ한😀", "", 16*mib), nil},
	{"binary-4MiB", "github", body("image/png", "", "\xff\x00\x80#", "", 4*mib), nil},
	{"binary-64MiB", "stripe onshape", body("image/png", "", "\xff\x00\x80#", "", 64*mib), nil},
	{"form-5000", "twilio", fields(5000), nil},
	{"form-10000", "twilio oauth1 binance kraken slack", fields(9990), nil},
	{"form-90000", "oauth1", fields(90000), nil},
	{"form-4MiB", "twilio oauth1", body(formType, "a=", "%C3%A9+", "", 4*mib), nil},
	{"ampersands-4MiB", "slack", body(formType, "a=", "&", "", 4*mib), nil},
	{"url-parameters", "onshape coredination onepagecrm twilio aws-sigv4 oauth1 http-signature binance", url("?", "p#=%20&"), nil},
	{"url-segments", "aws-sigv4 uploadcare", url("/", "é/../"), nil},
	{"headers-1000", "aws-sigv4 http-signature onlyoffice", headers(990, 20), nil},
	{"headers-16MB", "aws-sigv4 oauth1", headers(250, 64*kB), nil},
	{"markup-headers", "github", func(in *Case) {
		in.Request.Headers = slices.Repeat(signing.Headers{{Name: "X-A", Value: strings.Repeat("<a>", 20*kB) + "</a>"}}, 100)
	}, nil},
	{"components-300", "http-signature", func(in *Case) {
		url("?", "p#=%20&")(in)
		in.Inputs["components"] = string(repeated(`"@query-param";name="p#" `, 8*kB))
	}, nil},
	{"labels-16", "http-signature", jsonList(record, 2*kB), labels},
	{"labels-16-headers", "http-signature", headers(400, 20), labels},
	{"secret-64KiB", "onshape-basic uploadcare-simple aws-sigv4 oauth1 standard-webhooks uploadcare-upload", func(in *Case) {
		in.Inputs[recipe.SecretValue] = strings.Repeat("c2VjcmV0", 5000)
	}, func(in *Case) { in.Inputs[recipe.SecretValue] = strings.Repeat("b3RoZXIh", 8192) }},
	{"signature-ZX", "onshape-basic uploadcare-simple onshape", nil, signature("ZX")},
	{"signature-8", "onshape-basic kraken aws-sigv4", nil, signature("a1b2c3d4")},
	{"signature-16", "kraken", nil, signature("a1b2c3d4e5f60718")},
	{"signature-64KiB", "onshape-basic shopify", nil, signature(strings.Repeat("YTpi", 16<<10))},
	{"signatures-short", "stripe", nil, signatures(",v1=#1b2c3d4e5f6a7b8")},
	{"signatures-900", "stripe", nil, signatures(",v1=#" + strings.Repeat("a1", 30))},
	{"theirs-1MB", "aws-sigv4", jsonList(record, 16*mib), theirs(1000 * kB)},
	{"theirs-4MiB", "stripe", jsonList(record, 4*mib), theirs(4 * mib)},
	{"theirs-64MiB", "github onshape", nil, theirs(64 * mib)},
	{"found-64MiB", "shopify", jsonList(record, 64*mib), lineFeedAfterSecret},
	{"found-10000", "twilio", fields(9990), lineFeedAfterSecret},
	{"json-2kB", "many-parts many-hashes many-choices plain-hash", jsonList(record, 2*kB), nil},
	{"json-1MB", "many-hashes many-choices rewrites-body", jsonList(record, 1000*kB), nil},
	{"signature-8", "plain-hash", nil, signature("a1b2c3d4")},
}

// Names lists the inputs, each as "scheme/shape".
func Names() []string {
	var names []string
	for _, s := range shapes {
		for scheme := range strings.FieldsSeq(s.schemes) {
			names = append(names, scheme+"/"+s.name)
		}
	}
	return names
}

// Make returns the input with a name. Any scheme may go with any shape.
func Make(name string) (*Case, error) {
	scheme, shapeName, _ := strings.Cut(name, "/")
	r, err := append(catalog.All(), customRecipes()...).Find(scheme)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(shapes, func(s shape) bool { return s.name == shapeName })
	if i < 0 {
		return nil, fmt.Errorf("there is no shape %q", shapeName)
	}
	in := &Case{Recipe: r, Request: r.Example.Request, Inputs: maps.Clone(r.Example.Inputs)}
	if shapes[i].before != nil {
		shapes[i].before(in)
	}
	signed, err := r.Sign(in.Request, in.Inputs, signing.SignOptions{Time: Time, Refresh: true, Random: bytes.NewReader(repeated("#", kB))})
	if err != nil {
		return nil, err
	}
	in.Request, in.Inputs[recipe.SecretValue] = signed.Request, base64.StdEncoding.EncodeToString([]byte("quite another secret"))
	if len(r.Fields) == 0 {
		in.Signature = signed.Signature
	}
	if shapes[i].after != nil {
		shapes[i].after(in)
	}
	return in, nil
}

// repeated fills up to size bytes with a piece, in which # counts up.
func repeated(piece string, size int) []byte {
	text := make([]byte, 0, size)
	for i := 0; ; i++ {
		next := strings.ReplaceAll(piece, "#", fmt.Sprint(i))
		if len(text)+len(next) > size {
			return text
		}
		text = append(text, next...)
	}
}

func body(contentType, opening, piece, closing string, size int) func(*Case) {
	return func(in *Case) {
		in.Request.Method, in.Request.Headers = "POST", in.Request.Headers.With("Content-Type", contentType)
		in.Request.Body = slices.Concat([]byte(opening), repeated(piece, size-len(opening+closing)), []byte(closing))
	}
}

func jsonList(item string, size int) func(*Case) {
	return body(jsonType, `{"nonce": 1, "items": [`, item, "0]}", size)
}

func fields(count int) func(*Case) {
	return func(in *Case) {
		body(formType, "nonce=1", "&", "", len("nonce=1"))(in)
		for i := range count - 1 {
			in.Request.Body = fmt.Appendf(in.Request.Body, "&Field%d=value+%d%%21", i*7919%count, i)
		}
	}
}

func url(opening, piece string) func(*Case) {
	return func(in *Case) {
		in.Request.URL = "https://example.com/api/1" + opening + string(repeated(piece, signing.MaxURL-kB)) + "z"
	}
}

// headers adds headers, and signs them where the scheme lets it.
func headers(count, size int) func(*Case) {
	return func(in *Case) {
		names := ""
		for i := range count {
			h := signing.Header{Name: fmt.Sprint("x-h", i), Value: strings.Repeat("a ", size/2-1) + "z"}
			in.Request.Headers, names = append(slices.Clip(in.Request.Headers), h), names+h.Name+" "
		}
		if _, ok := in.Recipe.Input("components"); ok {
			in.Inputs["components"] = `"@method" "@target-uri" ` + names
		}
	}
}

func labels(in *Case) {
	for _, name := range []string{"Signature-Input", "Signature"} {
		_, member, _ := strings.Cut(in.Request.Headers.Get(name), "=")
		var members []string
		for i := range 16 {
			members = append(members, fmt.Sprintf("s%d=%s", i, strings.Replace(member, `keyid="`, fmt.Sprint(`keyid="`, i), 1)))
		}
		in.Request.Headers = in.Request.Headers.With(name, strings.Join(members, ", "))
	}
}

// lineFeedAfterSecret is a mistake that is found, so that its steps are computed too.
func lineFeedAfterSecret(in *Case) {
	in.Inputs[recipe.SecretValue] = in.Recipe.Example.Inputs[recipe.SecretValue] + "\n"
}

func signature(text string) func(*Case) { return func(in *Case) { in.Signature = text } }

func signatures(item string) func(*Case) {
	return func(in *Case) {
		const name = "Stripe-Signature"
		in.Request.Headers = in.Request.Headers.With(name, in.Request.Headers.Get(name)+string(repeated(item, signing.MaxValue-kB)))
	}
}

// theirs is a string that can be read in many ways.
func theirs(size int) func(*Case) {
	return func(in *Case) {
		in.TheirMessage = slices.Concat([]byte(` "`), repeated(`POST\n\xe9\\n #`+"\r\n", size-5), []byte("\"\r\n"))
	}
}
