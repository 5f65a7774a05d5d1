package probe

import (
	"bytes"
	"cmp"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/lang/verdicts"
	"github.com/signwright/signwright/internal/wire/formdata"
	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// draft is all that goes into a signature, but for the time and the nonce.
type draft struct {
	scheme  *recipe.Recipe
	request signing.Request
	inputs  signing.Inputs
}

const jsonType, formType = "application/json", "application/x-www-form-urlencoded"

func (r *run) model() *model.Recipe { return (*model.Recipe)(r.Scheme) }

func (r *run) hasFieldIn(place recipe.Place) bool {
	return slices.ContainsFunc(r.Scheme.Fields, func(f recipe.Field) bool { return f.In == place })
}

// prepare makes the base, and sees that it can be signed.
func (r *run) prepare() error {
	if !r.model().Placed(recipe.SignatureValue) {
		return signing.ErrInvalid.At("scheme", "%s does not say where in a request the signature goes, so no delivery can be made. "+
			`Give a recipe's file with a line such as: header X-Signature = "{signature}"`, r.Scheme.Name)
	}
	if err := r.readURLs(); err != nil {
		return err
	}
	r.completeInputs()
	r.base = draft{r.Scheme, r.baseRequest(), r.Inputs}
	signed, err := r.sample(r.base)
	if err != nil {
		return err
	}
	open := len(r.base.request.Body) > 0 && !r.Scheme.Signs("body")
	for _, w := range slices.Concat(signed.Warnings, r.verdictAfter(unchanged).Warnings) {
		if !open || w.Code != verdicts.BodyNotSigned {
			r.note(w.Message)
		}
	}
	if open {
		r.note(r.Scheme.Name + " itself leaves the body open: it is not signed, so no receiver can tell if it was changed.")
	}
	return nil
}

// readURLs writes both URLs as they travel, and makes PublicURL the one to sign.
func (r *run) readURLs() error {
	target, err := readURL(r.URL, "http")
	if err != nil {
		return err
	}
	public := target
	if r.PublicURL != "" {
		if public, err = readURL(r.PublicURL, "https"); err != nil {
			return signing.ErrInvalid.At("public-url", "--public-url: %s", err)
		}
		if public.Path == "" && len(target.Path) > 1 {
			public.Path = target.Path
			r.note("--public-url has no path, so it was given that of the URL.")
		}
		if !r.Scheme.Signs("url") {
			r.note(r.Scheme.Name + " does not sign the URL, so --public-url changes no signature.")
		}
	}
	switch {
	case public.Query != "" && target.Query != "" && public.Query != target.Query:
		return signing.ErrInvalid.At("public-url", "The URL and --public-url have different queries. Give the query once.")
	case public.Path != target.Path && r.hasFieldIn(recipe.InPath):
		return signing.ErrInvalid.At("public-url", "%s writes into the path, so --public-url must have the same path as the URL.", r.Scheme.Name)
	}
	r.URL, r.PublicURL = target.String(), public.WithQuery(cmp.Or(public.Query, target.Query)).String()
	return nil
}

// readURL escapes what a client would, so that the URL is signed as it is sent.
func readURL(text, assumedScheme string) (rawurl.URL, error) {
	if text = strings.TrimSpace(text); !strings.Contains(text, "://") {
		text = assumedScheme + "://" + text
	}
	escape := func(c byte) bool { return c <= ' ' || c > '~' || strings.IndexByte("\"<>\\^`{|}", c) >= 0 }
	u := rawurl.Split(text)
	u.Scheme, u.Path, u.Query = strings.ToLower(u.Scheme), rawurl.EscapeFunc(u.Path, escape), rawurl.EscapeFunc(u.Query, escape)
	_, _, unfit := signing.Request{URL: u.String()}.Normalize()
	// A bare number is a port with no host, and would be looked up as a name.
	if _, err := url.Parse(u.String()); err != nil || unfit != nil || !strings.HasPrefix(u.Scheme, "http") || strings.Trim(u.Host, "0123456789") == "" {
		return u, signing.ErrInvalid.At("url", "This is not an HTTP URL. Give one such as http://localhost:3000/webhook.")
	}
	return u, nil
}

// aim sends to the URL what was signed for the public one.
func (r *run) aim(req signing.Request) signing.Request {
	target, signed := rawurl.Split(r.URL), rawurl.Split(req.URL)
	if r.hasFieldIn(recipe.InPath) {
		target.Path = signed.Path
	}
	req.URL = target.WithQuery(signed.Query).String()
	return req
}

func (r *run) completeInputs() {
	given := r.Inputs
	r.Inputs = signing.Inputs{}
	maps.Copy(r.Inputs, given)
	for _, input := range r.Scheme.Inputs {
		_, isGiven := given[input.ID]
		switch example := r.Scheme.Example.Inputs[input.ID]; {
		case input.ID == recipe.NonceValue && r.Scheme.Nonce != nil:
			if delete(r.Inputs, input.ID); isGiven {
				r.note("The nonce that you gave was not used, as each delivery has a new one.")
			}
		case !isGiven && !input.Secret && example != "":
			r.Inputs[input.ID] = example
			r.note(input.Label + " is the example's, " + example + ". Give your own with --input " + input.ID + "=VALUE.")
		}
	}
}

// baseRequest returns the example, with the user's changes and the URL to sign.
func (r *run) baseRequest() signing.Request {
	example := r.example()
	req := example
	if r.Body == nil {
		// Most parsers write this spelling again, so it gets past a receiver that has that flaw alone.
		req.Body = respell(example.Body, spellings[0].id)
	} else {
		req.Body = r.withNumbersOf(example.Body, r.Body)
		if req.Method == "" || req.Method == http.MethodGet {
			req.Method = http.MethodPost
		}
		if kind := typeOf(r.Body); kind != "" && !strings.HasPrefix(req.Headers.Get("Content-Type"), kind) && !r.Headers.Has("Content-Type") {
			req.Headers = req.Headers.With("Content-Type", kind)
			r.note("The body was sent as " + kind + ". For another Content-Type, use -H.")
		}
	}
	for _, h := range r.Headers {
		req.Headers = req.Headers.Without(h.Name)
	}
	req.Method, req.Headers = cmp.Or(r.Method, req.Method), slices.Concat(req.Headers, r.Headers)
	u := rawurl.Split(r.PublicURL)
	req.URL = u.WithQuery(r.withEventQuery(u.Query, rawurl.Split(example.URL).Query, len(req.Body) > 0)).String()
	return req
}

func (r *run) example() signing.Request {
	example := r.Scheme.Example.Request
	if example.URL != "" || example.Body != nil {
		return example
	}
	body := []byte(`{"id":"event_1","type":"test"}`)
	if r.hasFieldIn(recipe.InBody) {
		body = []byte("id=event_1&type=test")
	}
	return signing.Request{Method: http.MethodPost, Headers: example.Headers.With("Content-Type", typeOf(body)), Body: body}
}

// withEventQuery adds the example's query where that tells of the event. Beside a body it is
// mostly a part of the example's own address, and a receiver that signs a fixed URL would refuse it.
func (r *run) withEventQuery(own, example string, hasBody bool) string {
	isNamed := func(x *model.Expr) bool { return x.Op == "param" && rawurl.Values(example, x.Param) != nil }
	if !r.model().Uses(isNamed) && (hasBody || !r.Scheme.Signs("url") && !r.hasFieldIn(recipe.InQuery)) {
		return own
	}
	var added []string
	for name, value := range rawurl.Pairs(example) {
		if rawurl.Values(own, rawurl.UnescapeForm(name)) == nil {
			added = append(added, name+"="+value)
		}
	}
	if added == nil {
		return own
	}
	r.note("The example's query was added to the URL: " + rawurl.Join(added) + ". A parameter in your URL takes the place of the example's.")
	return strings.TrimPrefix(own+"&", "&") + rawurl.Join(added)
}

// withNumbersOf adds each of the scheme's members that is a number in the example and that
// a body lacks. Signing keeps a number one, but writes a new member as a string.
func (r *run) withNumbersOf(example, body []byte) []byte {
	for _, f := range r.Scheme.Fields {
		inExample, _ := jsontree.Find(example, f.Name)
		inBody, _ := jsontree.Find(body, f.Name)
		if f.In != recipe.InJSON || inExample == nil || inBody != nil || example[inExample[0].Start] == '"' {
			continue
		}
		added, _ := jsontree.Set(body, f.Name, "")
		if at, _ := jsontree.Find(added, f.Name); at != nil {
			body = slices.Concat(added[:at[0].Start], example[inExample[0].Start:inExample[0].End], added[at[0].End:])
		}
	}
	return body
}

func isJSON(body []byte) bool {
	start := bytes.TrimSpace(body)
	return len(start) > 0 && (start[0] == '{' || start[0] == '[') && jsontree.Check(body) == nil
}

// typeOf returns the Content-Type that a body shows, or "".
func typeOf(body []byte) string {
	text := bytes.TrimSpace(body)
	switch framing, multipart := formdata.Open(body); {
	case isJSON(body):
		return jsonType
	case multipart:
		return "multipart/form-data; boundary=" + framing.Delimiter[2:]
	case bytes.HasPrefix(text, []byte("<")):
		return "application/xml"
	case bytes.Contains(text, []byte("=")) && !bytes.ContainsAny(text, " \n\"{"):
		return formType
	}
	return ""
}
