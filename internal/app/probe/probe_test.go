package probe

import (
	"bytes"
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha1"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/httpsign"
	"github.com/signwright/signwright/signing/recipe"
)

const target = "http://app.localhost:3000/hook"

func now() time.Time { return time.Date(2027, 3, 4, 5, 6, 7, 0, time.UTC) }

var acceptsAll = http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})

// testOf returns a test of a handler, which is called with no network between.
func testOf(t *testing.T, id string, h http.Handler) Test {
	t.Helper()
	scheme, err := builtin.Find(id)
	if err != nil {
		t.Fatal(err)
	}
	send := func(req signing.Request) (Reply, error) {
		in, out := httptest.NewRequest(req.Method, req.URL, bytes.NewReader(req.Body)), httptest.NewRecorder()
		for _, h := range req.Headers {
			in.Header.Add(h.Name, h.Value)
		}
		h.ServeHTTP(out, in)
		return Reply{out.Code, out.Header().Get("Location"), out.Body.String()}, nil
	}
	return Test{Scheme: scheme, Inputs: signing.Inputs{"secret": secret}, URL: target, Send: send, Now: now, Random: rand.NewChaCha8([32]byte{1})}
}

// want runs a test, and checks the codes of its findings, and that each text is in its report.
func want(t *testing.T, test Test, codes string, texts ...string) *Report {
	t.Helper()
	report, err := Run(test)
	if err != nil {
		t.Fatal(err)
	}
	var found []string
	for _, f := range report.Findings {
		found = append(found, f.Code)
	}
	all := fmt.Sprintf("%+v", *report)
	if strings.Join(found, " ") != codes {
		t.Errorf("the findings are %q, want %q: %s", found, codes, all)
	}
	for _, text := range texts {
		if !strings.Contains(all, text) {
			t.Errorf("%q is not in %s", text, all)
		}
	}
	anyGood := slices.ContainsFunc(report.Deliveries, func(d Delivery) bool { return d.Good && d.accepted() })
	for _, d := range report.Deliveries {
		if d.Outcome == Passed && !anyGood || d.Outcome == Failed && report.Passed() {
			t.Errorf("the outcome of %s does not fit the rest: %s", d.ID, all)
		}
	}
	return report
}

func ids(report *Report) string {
	return (&run{Report: *report}).which(func(Delivery) bool { return true })
}

// recording keeps each request that a test sends.
func recording(test *Test) *[]signing.Request {
	sent, send := new([]signing.Request), test.Send
	test.Send = func(req signing.Request) (Reply, error) {
		*sent = append(*sent, req)
		return send(req)
	}
	return sent
}

func TestEachFlawGivesItsFinding(t *testing.T) {
	const forged = "accepts forged deliveries, unless it drops them silently: "
	const own = "{\n  \"id\": \"evt_1\",\n  \"name\": \"Zoë\",\n  \"url\": \"https://example.com/a\"\n}\n"
	timingSafeEqual := func(given, expected string) bool {
		if len(given) != len(expected) {
			panic("the lengths differ")
		}
		return given == expected
	}
	for _, body := range [][]byte{nil, []byte(own)} {
		for name, c := range map[string]struct {
			receiver    http.Handler
			codes, text string
		}{
			"right":          {receiver{}, "", ""},
			"no check":       {acceptsAll, "accepts-forged", forged + "signed with a wrong key; tampered with after signing; unsigned; with half"},
			"skips":          {receiver{skipsIfAbsent: true}, "accepts-forged", forged + "unsigned."},
			"never compares": {receiver{noWindow: true, equal: func(_, _ string) bool { return true }}, "accepts-forged", "wrong key; tampered with after signing; with half"},
			"no body":        {receiver{read: func([]byte) []byte { return nil }}, "accepts-forged", forged + "signed without its body."},
			"empty secret":   {receiver{key: new("")}, "accepts-forged", forged + "signed with an empty secret."},
			"prefix":         {receiver{equal: func(given, expected string) bool { return strings.HasPrefix(expected, given) }}, "accepts-forged", forged + "with half of its signature."},
			"no window":      {receiver{noWindow: true}, "accepts-stale", "Stripe allows 300 seconds"},
			"two flaws":      {receiver{noWindow: true, read: dumps}, "accepts-stale parsed-body", ""},
			"JavaScript":     {receiver{read: stringify}, "parsed-body", "verifies the parsed body, not the raw one"},
			"Python":         {receiver{read: dumps}, "parsed-body", ""},
			"PHP":            {receiver{read: jsonEncode}, "parsed-body", ""},
			"Python, throws": {receiver{read: dumps, refusal: 500}, "parsed-body", "may crash"},
			"line ends":      {receiver{read: withoutLineEnds}, "changed-body", "only the white space"},
			"Latin-1":        {receiver{read: asLatin1}, "garbles-text", "garbles non-ASCII text"},
			"ASCII":          {receiver{read: asASCII}, "garbles-text", ""},
			"wrong secret":   {receiver{key: new("other")}, "refuses-valid", "the refusals of bad ones prove nothing"},
			"wrong length":   {receiver{equal: timingSafeEqual}, "", "may crash on them: truncated."},
			"redirect":       {http.RedirectHandler("/login", http.StatusFound), "redirect", `302, a redirect to "/login"`},
			"no route":       {http.NotFoundHandler(), "wrong-url", "404 page not found"},
			"method":         {receiver{before: always(405)}, "wrong-method", ""},
			"handler fails":  {receiver{handler: always(500)}, "server-error", "It answers a wrong key with 400"},
			"handler's text": {receiver{handler: failingOn("🎉", 500)}, "server-error", "fails on non-ASCII text"},
			"unknown member": {receiver{handler: failingOn(`"note"`, 422)}, "", "proves nothing: non-ascii."},
			"repeats, 200":   {receiver{handler: onRepeat("id", 200)}, "", ""},
			"repeats, 409":   {receiver{handler: onRepeat("id", 409)}, "", ""},
			"repeats first":  {receiver{before: onRepeat("id", 409)}, "", ""},
			"hidden flaw":    {receiver{skipsIfAbsent: true, handler: onRepeat("id", 409)}, "accepts-forged", forged + "unsigned."},
			"unknown id":     {receiver{before: onRepeat("type", 400)}, "unproved", "tampered, unsigned, wrong-key, truncated, stale"},
		} {
			t.Run(fmt.Sprint(name, "/own=", body != nil), func(t *testing.T) {
				test := testOf(t, "stripe", c.receiver)
				test.Body = body
				want(t, test, c.codes, c.text)
			})
		}
	}
}

func TestARightReceiverGetsAHandful(t *testing.T) {
	test := testOf(t, "stripe", receiver{})
	var told []Delivery
	test.Answered = func(d Delivery) { told = append(told, d) }
	report := want(t, test, "")
	if got := ids(report); got != "valid, spacing, non-ascii, tampered, unsigned, wrong-key, truncated, stale" || !slices.Equal(told, report.Deliveries) || report.Notes != nil {
		t.Errorf("got %+v, and was told of %+v", report, told)
	}
	if report = want(t, testOf(t, "stripe", http.NotFoundHandler()), "wrong-url"); ids(report) != valid {
		t.Errorf("a wrong URL got %s", ids(report))
	}
}

// guarded returns a test of the library's middleware, with the example's keys.
func guarded(t *testing.T, scheme *recipe.Recipe, options httpsign.MiddlewareOptions) Test {
	t.Helper()
	keys := signing.Inputs{}
	for id, value := range scheme.Example.Inputs {
		if input, _ := scheme.Input(id); input.Secret {
			keys[id] = value
		}
	}
	if options.Now == nil {
		options.Now = now
	}
	if scheme.Nonce != nil && scheme.Nonce.SingleUse {
		options.MaxAge = time.Hour
	}
	guard, err := httpsign.NewMiddleware(scheme, func(context.Context, string) (signing.Inputs, error) { return keys, nil }, options)
	if err != nil {
		t.Fatal(err)
	}
	test := testOf(t, "stripe", guard(acceptsAll))
	test.Scheme, test.Inputs = scheme, keys
	return test
}

func TestEveryScheme(t *testing.T) {
	openBody := []string{"mailgun", "mercado-pago", "plivo-v2"}
	for _, scheme := range catalog.All() {
		if scheme.ID == "hmac" {
			continue
		}
		t.Run(scheme.ID, func(t *testing.T) {
			test := guarded(t, scheme, httpsign.MiddlewareOptions{})
			sent := recording(&test)
			report := want(t, test, "")
			test.Send = testOf(t, "stripe", acceptsAll).Send
			want(t, test, "accepts-forged", "wrong key", "unsigned")
			if scheme.About.Group != "Webhooks" {
				return
			}
			has := func(id string) bool { return strings.Contains(ids(report), id) }
			open := slices.Contains(openBody, scheme.ID)
			isJSON := json.Valid(scheme.Example.Request.Body)
			if !has("tampered, unsigned, wrong-key, truncated") || has(stale) != (scheme.Clock != nil && scheme.Clock.MaxAge != nil) ||
				has(nonASCII) == (open || scheme.ID == "braintree") || has(spacing) != (isJSON && !open && scheme.ID != "adyen") {
				t.Errorf("the deliveries are %s: %q", ids(report), report.Notes)
			}
			if strings.Contains(fmt.Sprint(report.Notes), "itself leaves the body open") != open {
				t.Errorf("the notes are %q", report.Notes)
			}
			for _, req := range *sent {
				if address, _, _ := strings.Cut(req.URL, "?"); address != target || json.Valid(req.Body) != isJSON {
					t.Errorf("it sent %s %s", req.URL, req.Body)
				}
			}
		})
	}
}

func TestOwnBodies(t *testing.T) {
	for _, c := range []struct{ scheme, body, kind string }{
		{"stripe", "\ufeff{\"id\": 1}\r\n", jsonType},
		{"stripe", "{}", jsonType},
		{"stripe", "[]", jsonType},
		{"github", "\x00\xff\xfe", jsonType},
		{"github", "<a>1</a>", "application/xml"},
		{"slack", "command=%2Fhi&text=a+b", formType},
		{"twilio", `{"a.b": "c"}`, jsonType},
		{"github", "--x\r\nContent-Disposition: form-data; name=\"a\"\r\n\r\n1\r\n--x--\r\n", "multipart/form-data; boundary=x"},
	} {
		scheme, _ := builtin.Find(c.scheme)
		test := guarded(t, scheme, httpsign.MiddlewareOptions{})
		test.Body = []byte(c.body)
		sent := recording(&test)
		want(t, test, "", "ID:tampered")
		if first := (*sent)[0]; string(first.Body) != c.body || first.Headers.Get("Content-Type") != c.kind {
			t.Errorf("%q was sent as %q, %v", c.body, first.Body, first.Headers)
		}
	}
}

func TestOwnBodiesThatTheSchemeWritesInto(t *testing.T) {
	for _, c := range [][2]string{{"linear", `{"action": "create"}`}, {"linear", `{"webhookTimestamp": 1}`}, {"mailgun", "recipient=a"}, {"vonage-sms", `{"text":"a"}`}, {"telegram-login", "id=1"}} {
		scheme, _ := builtin.Find(c[0])
		test := guarded(t, scheme, httpsign.MiddlewareOptions{})
		test.Body = []byte(c[1])
		sent := recording(&test)
		want(t, test, "", "ID:tampered", "ID:truncated")
		for _, req := range *sent {
			var event struct{ WebhookTimestamp int64 }
			if req.Method != "POST" || c[0] == "linear" && (json.Unmarshal(req.Body, &event) != nil || event.WebhookTimestamp < 1e12) {
				t.Errorf("it sent %s %s", req.Method, req.Body)
			}
		}
	}
}

func TestEachDeliveryIsSignedAsItIsSent(t *testing.T) {
	clock := now()
	scheme, _ := builtin.Find("paddle")
	test := guarded(t, scheme, httpsign.MiddlewareOptions{Now: func() time.Time { return clock }})
	test.Now, test.Answered = func() time.Time { return clock }, func(Delivery) { clock = clock.Add(time.Minute) }
	if report := want(t, test, ""); report.Notes != nil {
		t.Error(report.Notes)
	}

	test = testOf(t, "standard-webhooks", acceptsAll)
	test.Inputs, test.Headers = signing.Inputs{"secret": "whsec_YWJj", "nonce": "fixed"}, signing.Headers{{Name: "svix-id", Value: "fixed"}}
	sent, seen := recording(&test), map[string]bool{"": true, "fixed": true}
	want(t, test, "accepts-forged", "The nonce that you gave was not used")
	for _, req := range *sent {
		if id := req.Headers.Get("svix-id"); seen[id] {
			t.Errorf("the nonce %q is not new", id)
		} else {
			seen[id] = true
		}
	}
}

// twilio checks the signature by hand, for a fixed URL, and forgets the hash of a JSON body.
func twilio(address string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		_ = r.ParseForm()
		var pairs []string
		for name := range r.PostForm {
			pairs = append(pairs, name+r.PostForm.Get(name))
		}
		slices.Sort(pairs)
		message := address + strings.Join(pairs, "")
		if hash := r.URL.Query().Get("bodySHA256"); hash != "" {
			message += "?bodySHA256=" + hash
		}
		mac := hmac.New(sha1.New, []byte(secret))
		_, _ = io.WriteString(mac, message)
		if r.URL.Host != "app.localhost:3000" || r.Header.Get("X-Twilio-Signature") != base64.StdEncoding.EncodeToString(mac.Sum(nil)) {
			w.WriteHeader(http.StatusForbidden)
		}
	}
}

func TestSignedURLs(t *testing.T) {
	for _, c := range []struct{ signs, url, public, body, codes, text string }{
		{signs: target, url: " app.localhost:3000/hook#top "},
		{signs: target + "/Zo%C3%AB%20a?id=7", url: target + "/Zoë a?id=7"},
		{signs: "https://example.com/sms", codes: "refuses-valid", text: "--public-url"},
		{signs: "https://example.com/sms", public: "https://example.com/sms"},
		{signs: "https://example.com/sms?a=1", url: target + "?a=1", public: "example.com/sms"},
		{signs: "https://example.com/hook", public: "https://example.com", text: "has no path"},
		{signs: "http://app.localhost/hook", codes: "other-choice", text: "--input port=removed"},
		{signs: target, body: `{"a":1}`, codes: "accepts-forged", text: "silently: tampered with after signing."},
	} {
		test := testOf(t, "twilio", twilio(c.signs))
		test.URL, test.PublicURL = cmp.Or(c.url, target), c.public
		if c.body != "" {
			test.Body = []byte(c.body)
		}
		want(t, test, c.codes, c.text)
	}
}

func TestOtherChoicesAndEmptySecrets(t *testing.T) {
	checking := func(fits func(r *http.Request, body []byte) bool) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			if body, _ := io.ReadAll(r.Body); !fits(r, body) {
				w.WriteHeader(http.StatusUnauthorized)
			}
		}
	}
	test := testOf(t, "github", checking(func(r *http.Request, body []byte) bool {
		mac := hmac.New(sha1.New, []byte(secret))
		mac.Write(body)
		return r.Header.Get("X-Hub-Signature") == fmt.Sprintf("sha1=%x", mac.Sum(nil))
	}))
	want(t, test, "other-choice", "--input algorithm=sha1")
	test.Inputs["algorithm"] = "sha1"
	want(t, test, "")

	want(t, testOf(t, "vonage-sms", checking(func(r *http.Request, _ []byte) bool {
		query := r.URL.Query()
		given := query.Get("sig")
		query.Del("sig")
		query.Set("text", strings.ReplaceAll(query.Get("text"), "&", "_"))
		message, _ := url.QueryUnescape("&" + query.Encode())
		return given == fmt.Sprintf("%x", md5.Sum([]byte(message)))
	})), "accepts-forged", "empty secret")

	test = testOf(t, "standard-webhooks", checking(func(r *http.Request, body []byte) bool {
		mac, _ := base64.StdEncoding.DecodeString(strings.TrimPrefix(r.Header.Get("webhook-signature"), "v1,"))
		return fmt.Sprintf("%x", mac) == hexMAC("", r.Header.Get("webhook-id")+"."+r.Header.Get("webhook-timestamp")+"."+string(body))
	}))
	test.Inputs["secret"] = "whsec_YWJj"
	want(t, test, "accepts-forged", "empty secret")
}

func TestInputsFromTheExample(t *testing.T) {
	test := testOf(t, "pusher-webhook", acceptsAll)
	sent := recording(&test)
	want(t, test, "accepts-forged", "App key is the example's, example-app-key.")
	test.Inputs["keyId"] = "mine"
	report := want(t, test, "accepts-forged")
	if key := (*sent)[len(*sent)-1].Headers.Get("X-Pusher-Key"); key != "mine" || strings.Contains(fmt.Sprint(report.Notes), "example's") {
		t.Errorf("the key is %q: %q", key, report.Notes)
	}
}

func TestTheExamplesQuery(t *testing.T) {
	test := testOf(t, "mercado-pago", acceptsAll)
	test.URL += "?data.id=7"
	sent := recording(&test)
	want(t, test, "accepts-forged", "added to the URL: type=payment.")
	if got := (*sent)[0].URL; got != target+"?data.id=7&type=payment" {
		t.Errorf("it sent to %s", got)
	}
}

func TestRecipesWithoutAnExample(t *testing.T) {
	for _, field := range []string{"header X-Signature", "query sig", "form sig", "json sig"} {
		signed := map[string]string{"form sig": `body-field("id")`, "json sig": `json(body, "id")`}[field]
		scheme, err := recipe.Parse([]byte("version 1\nscheme mine \"Mine\"\nsecret\nmessage = " + cmp.Or(signed, "body") +
			"\nsignature = hex(hmac(sha256, secret, message))\n" + field + ` = "{signature}"`))
		if err != nil {
			t.Fatal(err)
		}
		scheme.Example.Inputs = signing.Inputs{"secret": secret}
		want(t, guarded(t, scheme, httpsign.MiddlewareOptions{}), "", "ID:tampered", "ID:truncated")
	}
}

func TestNoReply(t *testing.T) {
	broken := errors.New("broken")
	test := testOf(t, "stripe", receiver{})
	send := test.Send
	test.Send = func(req signing.Request) (Reply, error) {
		if !req.Headers.Has("Stripe-Signature") {
			return Reply{}, broken
		}
		return send(req)
	}
	if report := want(t, test, "no-answer", "no answer to the unsigned delivery"); !strings.HasSuffix(ids(report), unsigned) {
		t.Errorf("it went on: %s", ids(report))
	}
	test.Send = func(signing.Request) (Reply, error) { return Reply{}, broken }
	if _, err := Run(test); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}

func TestBadInputSendsNothing(t *testing.T) {
	for _, c := range []struct{ scheme, url, public, body, text string }{
		{scheme: "hmac", text: "does not say where in a request the signature goes"},
		{scheme: "adyen", text: "hex"},
		{scheme: "linear", body: "a=1", text: "must be JSON"},
		{url: "ftp://localhost/a", text: "not an HTTP URL"},
		{url: "/hook", text: "not an HTTP URL"},
		{url: "3000", text: "not an HTTP URL"},
		{url: "localhost:3000/%zz", text: "not an HTTP URL"},
		{public: "https://", text: "--public-url"},
		{url: target + "?a=1", public: "example.com/?a=2", text: "different queries"},
		{scheme: "thumbor", public: "example.com/other", text: "same path"},
	} {
		test := testOf(t, cmp.Or(c.scheme, "stripe"), acceptsAll)
		test.URL, test.PublicURL = cmp.Or(c.url, target), c.public
		if c.body != "" {
			test.Body = []byte(c.body)
		}
		sent := recording(&test)
		if _, err := Run(test); err == nil || !strings.Contains(err.Error(), c.text) || len(*sent) > 0 {
			t.Errorf("%+v: got %v, after %d deliveries", c, err, len(*sent))
		}
	}
}
