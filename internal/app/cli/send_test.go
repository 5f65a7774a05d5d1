package cli

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"encoding/base64"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/httpsign"
)

// rawServer answers each request with some text, and gives its URL and the bytes that it got.
func rawServer(t *testing.T, reply string) (string, <-chan string) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	got := make(chan string, 100)
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			var seen strings.Builder
			if req, err := http.ReadRequest(bufio.NewReader(io.TeeReader(conn, &seen))); err == nil {
				_, _ = io.Copy(io.Discard, req.Body)
			}
			got <- seen.String()
			_, _ = io.WriteString(conn, reply)
			conn.Close()
		}
	}()
	return "http://" + listener.Addr().String(), got
}

// guardedServer lets only requests that are signed with wireSecret reach a handler.
func guardedServer(t *testing.T, id string, handler http.HandlerFunc) string {
	scheme, _ := catalog.Find(id)
	guard, err := httpsign.NewMiddleware(scheme, func(context.Context, string) (signing.Inputs, error) {
		return signing.Inputs{"secret": wireSecret}, nil
	}, httpsign.MiddlewareOptions{})
	if err != nil {
		t.Fatal(err)
	}
	server := httptest.NewServer(guard(handler))
	t.Cleanup(server.Close)
	return server.URL
}

var keyedCall = call{secret: wireSecret, env: []string{"SIGNING_KEY_ID=key", "SIGNING_REGION=us-east-1", "SIGNING_SERVICE=sts"}}

func TestSendSendsTheSignedBytes(t *testing.T) {
	const body = "\x00\xff\x1b[2J"
	url, got := rawServer(t, "HTTP/1.1 201 Made\x1b[2J\r\nX-Note: \x1b]0;x\x07\r\nContent-Length: 6\r\n\r\n"+body)
	c := call{secret: wireSecret, stdin: "a\r\n\xff", now: time.Unix(1768478400, 0), env: []string{"SIGNING_TIME=5"}}
	r := c.run(t, "send", "stripe", url+"/a%2fb/../{c}?x=%7e|", "--body", "-", "-H", "z-lOWER: 1", "-H", "Content-Type: a/b", "-H", "Stripe-Signature: t=1,v1=00", "--include")
	r.want(t, 0, `201 Made‹\x1b›`, "X-Note: ‹", "are not used")
	want := "POST /a%2fb/../{c}?x=%7e| HTTP/1.1\r\nHost: " + url[len("http://"):] + "\r\nz-lOWER: 1\r\nContent-Type: a/b\r\n" +
		"Stripe-Signature: t=1768478400,v1=" + sha256MAC(wireSecret, "1768478400."+c.stdin) + "\r\nContent-Length: 4\r\n\r\n" + c.stdin
	if sent := <-got; sent != want || r.stdout != body || strings.ContainsAny(r.stderr, "\x1b\x07") {
		t.Errorf("sent %q, want %q; printed %+q", sent, want, r.stdout+r.stderr)
	}
	call{secret: "c2VjcmV0"}.run(t, "send", "onepagecrm", url, "--key-id", "u").want(t, 0)
	if sent := <-got; !strings.Contains(sent, "\r\nX-OnePageCRM-UID: u\r\n") {
		t.Errorf("sent %q", sent)
	}
}

func TestSendSignsEachRedirect(t *testing.T) {
	for _, id := range []string{"onshape", "aws-sigv4", "binance"} {
		url := guardedServer(t, id, func(w http.ResponseWriter, r *http.Request) {
			if status, _ := strconv.Atoi(r.URL.Path[1:]); status != 0 {
				w.Header().Set("Location", "/end?"+r.URL.RawQuery)
				w.WriteHeader(status)
				return
			}
			body, _ := io.ReadAll(r.Body)
			fmt.Fprintf(w, "%s %.3s", r.Method, body)
		})
		for from, want := range map[string]string{"POST 301": "GET ", "PUT 302": "PUT a=1", "PUT 303": "GET ", "POST 307": "POST a=1", "POST 308": "POST a=1"} {
			method, status, _ := strings.Cut(from, " ")
			if r := keyedCall.run(t, "send", id, url+"/"+status+"?q=1", "-X", method, "-d", "a=1").want(t, 0, "Signed again"); r.stdout != want {
				t.Errorf("%s, %s: got %q, want %q", id, from, r.stdout, want)
			}
		}
	}
}

func TestSendStaysWithinTheHost(t *testing.T) {
	other, reached := rawServer(t, "HTTP/1.1 200 OK\r\n\r\n")
	for location, says := range map[string]string{other + "/x": "If you trust it", "/again": "which is the limit", "ftp://localhost/\x1b[2J": "no URL"} {
		url, got := rawServer(t, "HTTP/1.1 307 Go\r\nLocation: "+location+"\r\n\r\n")
		keyedCall.run(t, "send", "onshape", url).want(t, 1, "Not followed", says).lacks(t, "\x1b", "No cause")
		if want := map[bool]int{true: 11, false: 1}[location == "/again"]; len(got) != want || len(reached) > 0 {
			t.Errorf("%s: %d requests, and %d to the other host", location, len(got), len(reached))
		}
	}
	for pair, want := range map[string]bool{
		"https://a.test https://A.test:443": true, "http://a.test https://a.test": true, "https://a.test http://a.test": false,
		"https://a.test https://a.test:8443": false, "http://a.test https://b.a.test": false, "https://i.test https://İ.test": false,
	} {
		if from, to, _ := strings.Cut(pair, " "); staysWithin(rawurl.Split(from), rawurl.Split(to)) != want {
			t.Errorf("%s: want %v", pair, want)
		}
	}
	onshape, _ := catalog.Find("onshape")
	for to, says := range map[string]string{"https://cad-usw2.onshape.com/": "Onshape's own", "https://notonshape.com/": "If you trust it", "http://cad.onshape.com/": "down to http"} {
		if got := (&sending{scheme: onshape}).elsewhere(rawurl.Split("https://cad.onshape.com/"), rawurl.Split(to)); !strings.Contains(got, says) || !strings.Contains(got, "--url") {
			t.Errorf("%s: %s", to, got)
		}
	}
}

var claimsOfProof = []string{"Valid", "proved right", "secret is right", `"valid"`, `"secret":"right"`}

func TestRefusalProvesNothingOfTheSecret(t *testing.T) {
	url := guardedServer(t, "stripe", func(http.ResponseWriter, *http.Request) {})
	c, args := call{secret: "whsec_another_one"}, []string{"send", "stripe", url, "-d", "{}"}
	r := c.run(t, args...).want(t, 1, "with the secret that you gave, and the server answered 401", "signing secret of this endpoint", "API version").lacks(t, claimsOfProof...)
	if strings.Contains(r.stdout, "secret") {
		t.Errorf("the explanation is in the body: %s", r.stdout)
	}
	object := c.run(t, append(args, "--json")...).want(t, 1).lacks(t, claimsOfProof...).object(t)
	if object["response"].(map[string]any)["status"] != 401.0 || object["explanation"].(map[string]any)["answer"] != "unexplained" {
		t.Errorf("got %v", object)
	}
	if object := keyedCall.run(t, append(args, "--json")...).want(t, 0).object(t); object["explanation"] != nil || len(object["redirects"].([]any)) != 0 {
		t.Errorf("got %v", object)
	}
}

func TestRefusalIsExplainedFromTheReply(t *testing.T) {
	c := keyedCall
	c.now = time.Date(2026, 1, 15, 12, 0, 0, 0, time.UTC)
	canonical := "GET\n/changed\n\nhost:HOST\nx-amz-date:20260115T120000Z\n\nhost;x-amz-date\ne3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"
	for _, k := range []struct {
		scheme, date string
		status       int
		body         string
		says         []string
	}{
		{"onshape", "12:20:00", 401, "", []string{"Cause found", "clock is 20 min ahead"}},
		{"onshape", "11:40:00", 401, "", []string{"Cause found", "clock is 20 min behind"}},
		{"onshape", "12:00:00", 401, "Unauthenticated API request", []string{"No cause found", "names no cause"}},
		{"stripe", "12:00:00", 500, "Webhook payload must be provided as a string\x1b[2J", []string{"already parsed", "The receiver's side"}},
		{"aws-sigv4", "12:00:00", 403, "<Error><Code>SignatureDoesNotMatch</Code><CanonicalRequest>" + canonical + "</CanonicalRequest></Error>", []string{"Cause found", "As the server expects it"}},
		{"onshape", "12:20:00", 404, "No such document", nil},
		{"onshape", "12:00:00", 500, "", nil},
	} {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Date", "Thu, 15 Jan 2026 "+k.date+" GMT")
			w.WriteHeader(k.status)
			fmt.Fprint(w, strings.Replace(k.body, "HOST", r.Host, 1))
		}))
		r := c.run(t, "send", k.scheme, server.URL+"/path").want(t, 1, k.says...).lacks(t, claimsOfProof...)
		if server.Close(); strings.Contains(r.stderr, "signed by the rule") != (k.says != nil) || strings.Contains(r.stderr, "\x1b") {
			t.Errorf("%d %s:\n%s", k.status, k.body, r.stderr)
		}
	}
}

func TestSendMasksAnEchoedSecret(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	fmt.Fprint(w, "key: "+wireSecret)
	w.Close()
	for _, rest := range []string{"\r\nkey: " + wireSecret, "Content-Encoding: gzip\r\n\r\n" + packed.String()} {
		url, _ := rawServer(t, "HTTP/1.1 401 "+wireSecret+"\r\nX-Key: "+wireSecret+"\r\n"+rest)
		keyedCall.run(t, "send", "stripe", url, "--include").want(t, 1, "key: REDACTED", "--show-secrets").lacks(t, wireSecret)
		keyedCall.run(t, "send", "stripe", url, "--json").want(t, 1, base64.StdEncoding.EncodeToString([]byte("key: REDACTED"))).lacks(t, wireSecret)
		keyedCall.run(t, "send", "stripe", url, "--show-secrets").want(t, 1, rest[strings.LastIndex(rest, "\r\n")+2:])
	}
}

func TestSendFailures(t *testing.T) {
	silent := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }))
	defer silent.Close()
	keyedCall.run(t, "send", "stripe", silent.URL, "--timeout", "0.02").want(t, 1, "in time")
	keyedCall.run(t, "send", "stripe", "https"+silent.URL[len("http"):], "--json").want(t, 1, "use http://", `"error"`)
	keyedCall.run(t, "send", "stripe", silent.URL, "--timeout", "soon").want(t, 2, "such as 10s")
	keyedCall.run(t, "send", "stripe", "ws"+silent.URL[len("http"):]).want(t, 2, "Only an http://")
	keyedCall.run(t, "send", "hmac", silent.URL).want(t, 2, "signwright sign")
}

func TestSendBlamesAClockAndNotItsOwnFormat(t *testing.T) {
	url := startReceiver(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Date", time.Now().Add(time.Hour).UTC().Format(http.TimeFormat))
		w.WriteHeader(http.StatusUnauthorized)
	})
	prober.run(t, "send", "stripe", url, "-d", "{}").want(t, 1, "the server's clock is", "accepts it for").lacks(t, "local time")
}
