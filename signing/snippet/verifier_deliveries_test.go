package snippet_test

import (
	"bytes"
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/verdicts"
	"github.com/signwright/signwright/internal/testkit/vectors"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/recipe"
	"github.com/signwright/signwright/signing/snippet"
)

// A delivery is a request as a verifier gets it, and what the verifier must do with it.
type delivery struct {
	name     string
	recipe   *recipe.Recipe
	settings signing.Inputs // with which the verifier is printed
	secret   string
	request  signing.Request
	now      time.Time
	want     string
}

const accepted, refused, either = "accepted", "refused", "either"

// verifiable returns the built-in schemes that have a verifier, which every webhook must, and some recipes for what none of them has.
func verifiable(t *testing.T) (all []*recipe.Recipe) {
	for _, r := range catalog.All() {
		if _, err := snippet.PrintVerifier(r, signing.Request{}, nil, "python", ""); err == nil {
			all = append(all, r)
		} else if model.IsWebhook(r.About) || !errors.Is(err, signing.ErrNoSnippet) {
			t.Errorf("%s: %v", r.ID, err)
		}
	}
	for _, text := range ownWebhooks {
		r, err := recipe.Parse([]byte(text))
		if err != nil {
			t.Fatal(err)
		}
		r.About.Group = model.Webhooks
		r.Example = recipe.Example{Time: "2024-03-15T12:00:00Z", Inputs: signing.Inputs{"secret": "00c0ffee00c0ffee", "keyId": "key 1/é", "tenant": "a\"b"},
			Request: signing.Request{Method: "POST", URL: "https://example.com/hook?a=1", Body: []byte(`{"a": 1}`)}}
		all = append(all, r)
	}
	return all
}

var ownWebhooks = []string{`version 1
scheme own-list "A list after a word"
  any-case
secret "Secret"
input keyId "Key id", required
input tenant "Tenant", required
time http-date, window 1m
message = join("|", keyId, tenant, time, target, digest)
signature = hex-upper(hmac(sha384, decode(hex, secret), message))
derive digest = base64(sha256(body))
header Date = "{time}"
header X-Digest = "sha-256=:{digest}:"
header Authorization = 'Acme/1.0 id="{keyId|percent}"; mac[0]="{signature}"', separator "; "
`, `version 1
scheme own-stamp "A pattern for the time"
secret "Secret"
time "yyyy-MM-dd'T'HH:mm:ss.SSS'Z'", max-age 2m, max-ahead 5s
message = time + body
signature = base64url(sha256(secret + message))
header X-Stamp = "{time}~{signature}"
`, `version 1
scheme own-absent "A signature that may be absent"
secret "Secret"
message = if body then body
signature = hex(hmac(sha256, secret, message))
header X-Signature = "{signature}"
`}

func allDeliveries(t *testing.T) (all []delivery) {
	known := vectors.In(t, "schemes")
	for _, r := range verifiable(t) {
		right := rightDeliveries(t, r)
		all = slices.Concat(all, right, wrongDeliveries(right[0]))
		for _, v := range known {
			if v.Call == "verify" && v.Args.Get("scheme") == r.ID && v.Args.Get("signature") == nil {
				all = append(all, vectorDelivery(t, r, v)...)
			}
		}
	}
	return all
}

// judged returns the delivery under the Go middleware's rule: a valid request that leaves no doubt.
func (d delivery) judged(name string) delivery {
	d.name, d.want = d.name+", "+name, refused
	inputs := maps.Clone(d.settings)
	inputs[recipe.SecretValue] = d.secret
	v, err := d.recipe.Verify(d.request, inputs, signing.VerifyOptions{Now: d.now})
	if err != nil || !v.Valid || len(bytes.TrimSpace(v.Steps.Get(recipe.KeyStep).Bytes())) == 0 {
		return d
	}
	d.want = accepted
	for _, w := range v.Warnings {
		switch {
		// Frameworks join repeated headers or drop one, a key's id that is not signed says nothing, and a verifier may be stricter about a time.
		case w.Code == "header-repeated", w.Code == "key-missing", w.Code == "time-format":
			d.want = either
		case w.Code == "field-conflict" && strings.Contains(name, sameTwice):
			d.want = either
		case verdicts.IsDoubt(w):
			d.name += " (" + w.Message + ")"
			d.want = refused
			return d
		}
	}
	// A verifier keeps to one hash, takes no multipart body whose fields are signed, and tries no spelling of the URL that would take a parser.
	reading, _ := d.recipe.Read(d.request, inputs)
	multipart := strings.Contains(d.request.Headers.Get("Content-Type"), "multipart/") &&
		(*model.Recipe)(d.recipe).Uses(func(x *recipe.Expr) bool { return strings.HasPrefix(x.Op, "body-field") })
	if multipart || d.settings["algorithm"] != "" && reading.Values["algorithm"] != d.settings["algorithm"] {
		d.want = refused
	} else if slices.ContainsFunc(v.Notes, func(note string) bool {
		return strings.Contains(note, "As a browser writes it") || strings.Contains(note, "With the query encoded again")
	}) {
		d.want = either
	}
	return d
}

// settingsOf returns the inputs that a verifier is printed with.
func settingsOf(r *recipe.Recipe, req signing.Request, inputs signing.Inputs) signing.Inputs {
	settings := signing.Inputs{}
	reading, err := r.Read(req, inputs)
	for _, input := range r.Inputs {
		if err == nil && !input.Secret && !input.AnyChoice && !(*model.Recipe)(r).Placed(input.ID) {
			settings[input.ID] = reading.Values[input.ID]
		}
	}
	return settings
}

// vectorDelivery is a vector that verifies. Most were made with the vendor's own code.
func vectorDelivery(t *testing.T, r *recipe.Recipe, v vectors.Vector) []delivery {
	inputs := signing.Inputs{}
	for _, m := range jsontree.Field[jsontree.Object](v.Args, "inputs") {
		inputs[m.Name], _ = m.Value.(string)
	}
	req, _, err := vectorRequest(v.Args.Get("request")).Normalize()
	if err != nil || !strings.Contains(req.URL, "://") {
		return nil // no server gets such a request
	}
	now, _ := time.Parse(time.RFC3339, cmp.Or(jsontree.Field[string](v.Args, "now"), r.Example.Time))
	d := delivery{v.ID, r, settingsOf(r, req, inputs), inputs[recipe.SecretValue], req, now, ""}.judged("a vector")
	if v.Expect.Get("valid") == false && d.want != refused {
		t.Errorf("%s is not valid, but would be %s", v.ID, d.want)
	}
	return []delivery{d}
}

// rightDeliveries are the example, first as it is, and then under each choice and with awkward bodies.
func rightDeliveries(t *testing.T, r *recipe.Recipe) (all []delivery) {
	example := r.Example
	now, _ := time.Parse(time.RFC3339, example.Time)
	sign := func(name string, req signing.Request, more signing.Inputs) {
		inputs := maps.Clone(example.Inputs)
		maps.Copy(inputs, more)
		if signed, err := r.Sign(req, inputs, signing.SignOptions{Time: now, Refresh: true}); err == nil {
			d := delivery{r.ID, r, settingsOf(r, signed.Request, inputs), inputs[recipe.SecretValue], signed.Request, now, ""}
			all = append(all, d.judged(name))
		}
	}
	if sign("the example", example.Request, nil); all == nil || all[0].want != accepted {
		t.Fatalf("the example of %s is not accepted", r.ID)
	}
	for _, input := range r.Inputs {
		for _, choice := range input.Choices {
			sign("as "+choice.Value, example.Request, signing.Inputs{input.ID: choice.Value})
		}
	}
	signsFields := (*model.Recipe)(r).Uses(func(x *recipe.Expr) bool { return x.Op == "params" || strings.HasPrefix(x.Op, "body-field") })
	for name, body := range map[string]string{
		"spaced JSON": "{ \"id\" :\t1.50,\r\n \"name\": \"Zoë 😀 \\u00e9 a\\/b\" }\n",
		"a form":      "id=1&name=Zo%C3%AB+%F0%9F%98%80&note=a%26b%3Dc",
		"a multipart": "--b\r\nContent-Disposition: form-data; name=\"id\"\r\n\r\n1\r\n\r\n2\r\n--b--\r\n",
		"no body":     "",
	} {
		req := example.Request
		req.Body = []byte(body)
		if name != "a multipart" || !signsFields {
			sign("with "+name, req, nil)
		}
	}
	if req := example.Request; !signsFields {
		req.Body = []byte("\x00\xff\xfe\r\n")
		sign("with binary", req, nil)
	}
	sign("with an awkward secret", example.Request, signing.Inputs{recipe.SecretValue: " é😀'\"$x "})
	// Anyone can sign with these.
	for _, secret := range []string{" ", "\x00", "whsec_"} {
		if count := len(all); secret != "whsec_" || r.ID == "standard-webhooks" {
			if sign("with no key", example.Request, signing.Inputs{recipe.SecretValue: secret}); len(all) > count {
				all[count].secret, all[count].want = strings.Trim(secret, "\x00"), refused
			}
		}
	}
	return all
}

// wrongDeliveries change a right one in every place. Some changes are to what is not signed, and are accepted.
func wrongDeliveries(right delivery) (all []delivery) {
	change := func(name string, edit func(d *delivery, req *signing.Request)) {
		d := right
		d.request.Headers = slices.Clone(d.request.Headers)
		edit(&d, &d.request)
		if normal, _, err := d.request.Normalize(); err == nil {
			d.request = normal
			all = append(all, d.judged(name))
		}
	}
	change("under another secret", func(d *delivery, _ *signing.Request) { d.secret = "00112233445566778899aabbccddeeff" })
	change("under no secret", func(d *delivery, _ *signing.Request) { d.secret = "" })
	change("unsigned", func(d *delivery, req *signing.Request) { *req = d.recipe.Unsigned(*req) })
	change("with nothing", func(_ *delivery, req *signing.Request) { req.Headers, req.Body = nil, nil })
	change("with another method", func(_ *delivery, req *signing.Request) { req.Method = "PATCH" })
	change("at another host", func(_ *delivery, req *signing.Request) { req.URL = strings.Replace(req.URL, "://", "://x.", 1) })
	inputs := maps.Clone(right.settings)
	inputs[recipe.SecretValue] = right.secret
	v, _ := right.recipe.Verify(right.request, inputs, signing.VerifyOptions{Now: right.now})
	for _, now := range []time.Time{v.NotBefore, v.NotAfter, right.now.AddDate(1, 0, 0), right.now.AddDate(-1, 0, 0)} {
		for _, off := range []time.Duration{-time.Second, -time.Millisecond, 0, 999 * time.Millisecond, time.Second} {
			// Only a time in Unix milliseconds is checked to less than a second.
			if c := right.recipe.Clock; !now.IsZero() && (c == nil || off%time.Second == 0 || !strings.Contains(string(c.Format), "SSS")) {
				change("at "+now.Add(off).String(), func(d *delivery, _ *signing.Request) { d.now = now.Add(off) })
			}
		}
	}
	for name, edit := range textEdits(v.Given) {
		for i, h := range right.request.Headers {
			change(h.Name+" "+name, func(_ *delivery, req *signing.Request) { req.Headers[i].Value = edit(h.Value) })
		}
		if strings.HasPrefix(name, amongThree) {
			continue // in a query or a form, a verifier refuses a second field for the signature
		}
		change("the body "+name, func(_ *delivery, req *signing.Request) { req.Body = []byte(edit(string(req.Body))) })
		change("the query "+name, func(_ *delivery, req *signing.Request) {
			u := rawurl.Split(req.URL)
			req.URL = u.WithQuery(strings.NewReplacer(" ", "+", "é", "%C3%A9").Replace(edit(u.Query))).String()
		})
	}
	for _, h := range right.request.Headers {
		change("without "+h.Name, func(_ *delivery, req *signing.Request) { req.Headers = req.Headers.Without(h.Name) })
	}
	change("in lower case", func(_ *delivery, req *signing.Request) {
		for i, h := range req.Headers {
			req.Headers[i].Name = strings.ToLower(h.Name)
		}
	})
	return all
}

// sameTwice names the edits that repeat a value. The library doubts those too, but a verifier only two that differ.
const sameTwice = "twice, "

const amongThree = "among three signatures, by "

func textEdits(signature string) map[string]func(string) string {
	with := func(other string) func(string) string {
		return func(text string) string { return strings.ReplaceAll(text, signature, other) }
	}
	edits := map[string]func(string) string{
		"emptied":                 func(string) string { return "" },
		"cut short":               func(text string) string { return strings.ToValidUTF8(text[:len(text)/2], "") },
		"lengthened":              func(text string) string { return text + "0" },
		"with other digits":       strings.NewReplacer("1", "2", "5", "6").Replace,
		"with letters for digits": strings.NewReplacer("1", "é", "2", "x").Replace,
		"with no signature":       with(""),
		"with half a signature":   with(signature[:len(signature)/2]),
		"with it in upper case":   with(strings.ToUpper(signature)),
	}
	other := with(strings.Repeat("A", len(signature)))
	for _, separator := range []string{",", ";", " ", "&"} {
		edits[sameTwice+"after another, by "+separator] = func(text string) string { return other(text) + separator + text }
		edits[sameTwice+"before another, by "+separator] = func(text string) string { return text + separator + other(text) }
		edits["before one with other digits, by "+separator] = func(text string) string { return text + separator + edits["with other digits"](text) }
		// A sender that has two secrets signs with both.
		edits[amongThree+separator] = func(text string) string {
			items := strings.Split(text, separator)
			for i, item := range items {
				if strings.Contains(item, signature) {
					items[i] = other(item) + separator + item + separator + other(item)
				}
			}
			return strings.Join(items, separator)
		}
	}
	return edits
}
