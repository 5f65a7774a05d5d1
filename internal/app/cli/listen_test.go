package cli

import (
	"crypto/hmac"
	"crypto/sha1"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/signwright/signwright/internal/app/exchange"
	"github.com/signwright/signwright/internal/app/terminal"
	"github.com/signwright/signwright/internal/testkit/testenv"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
)

var listenCall = call{secret: wireSecret, now: time.Unix(1768478400, 0).UTC()}

// listenerRun is a run of listen, with its address.
type listenerRun struct {
	*running
	addr string
}

func (c call) listen(t *testing.T, args ...string) listenerRun {
	r := c.start(t, append([]string{"listen", "-addr", "0"}, args...)...)
	return listenerRun{r, rawurl.Split(r.url(t)).Host}
}

// deliver sends some bytes, and returns all that comes back.
func (l listenerRun) deliver(t *testing.T, text string) string {
	conn, err := net.Dial("tcp", l.addr)
	if err != nil {
		t.Error(err)
		return ""
	}
	defer conn.Close()
	_, _ = io.WriteString(conn, text)
	_ = conn.(*net.TCPConn).CloseWrite()
	reply, _ := io.ReadAll(conn)
	return string(reply)
}

func (l listenerRun) expect(t *testing.T, status, text string) {
	t.Helper()
	if reply := l.deliver(t, text); !strings.HasPrefix(reply, "HTTP/1.1 "+status) {
		t.Errorf("%.300q got %q, want %s", text, reply, status)
	}
}

func rawPost(target, headers, body string) string {
	return fmt.Sprintf("POST %s HTTP/1.1\r\nhost: hooks.test\r\n%sContent-Length: %d\r\n\r\n%s", target, headers, len(body), body)
}

func stripeLine(secret, time, body string) string {
	return "stripe-SIGNATURE: t=" + time + ",v1=" + sha256MAC(secret, time+"."+body) + "\r\n"
}

func stripePost(target, secret string) string {
	return rawPost(target, stripeLine(secret, "1768478400", "{}"), "{}")
}

func TestListenExplainsAndGivesNothingAway(t *testing.T) {
	l := listenCall.listen(t)
	if !strings.HasPrefix(l.output(), "Listening at http://127.0.0.1:") {
		t.Errorf("it starts with %q", l.output())
	}
	l.expect(t, "400", "\x16\x03\x01\x02\x00")
	l.expect(t, "400", "nonsense\r\n")
	l.expect(t, "200", stripePost("/good?token=hunter2hunter2", wireSecret))
	const refused = "HTTP/1.1 401 Unauthorized\r\nContent-Type: text/plain; charset=utf-8\r\nContent-Length: 9\r\n\r\nRefused.\n"
	for text, says := range map[string]string{
		stripePost("/mistake", strings.TrimPrefix(wireSecret, "whsec_")):    "without the prefix",
		rawPost("/stale", stripeLine(wireSecret, "1768470000", "{}"), "{}"): "too old",
		rawPost("/unsigned", "", "{}"):                                      "No signature was found",
	} {
		if reply := l.deliver(t, text); reply != refused {
			t.Errorf("%q got %q", text, reply)
		}
		l.await(t, says)
	}
	l.stop().want(t, 0, "12:00:00 POST /good?token=REDACTED  Valid · Stripe · answered 200", "It is TLS", "It is not HTTP", "/stale  Signature out of date").lacks(t, wireSecret, "hunter2")
}

func TestListenWithNoSecret(t *testing.T) {
	l := call{}.listen(t)
	l.expect(t, "200", stripePost("/", "any"))
	l.await(t, "More is needed")
	l.stop().want(t, 0, "Signature not checked · Stripe").lacks(t, "Valid")
}

func TestListenAgreesWithExplainOnEveryExample(t *testing.T) {
	for _, r := range slices.DeleteFunc(catalog.All(), onlyComputes) {
		c, args := exampleCall(t, r)
		text := c.run(t, append([]string{"sign"}, args...)...).stdout
		u := rawurl.Split(parsedEntry(t, text).Request.URL)
		l := c.listen(t, "--public-url", u.Scheme+"://"+u.Host)
		l.expect(t, "200", text)
		l.await(t, " · answered")
		l.stop().want(t, 0, "  Valid · ")
	}
}

func TestListenRefusesWhatFitsOnlyInPart(t *testing.T) {
	l := listenCall.listen(t)
	l.expect(t, "401", rawPost("/", stripeLine(wireSecret, "1768478400", "{}")+"X-Hub-Signature-256: sha256="+sha256MAC("other", "{}")+"\r\n", "{}"))
	l.expect(t, "200", rawPost("/", stripeLine(wireSecret, "1768478400", "{}")+"Authorization: Basic dTpw\r\n", "{}"))

	// Polar's rule is Svix's commonest mistake: the key as text.
	const key = "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw"
	mac, _ := hex.DecodeString(sha256MAC(key, "1.1768478400.{}"))
	headers := "webhook-id: 1\r\nwebhook-timestamp: 1768478400\r\nwebhook-signature: v1," + base64.StdEncoding.EncodeToString(mac) + "\r\n"
	l = call{secret: key, now: listenCall.now}.listen(t)
	l.expect(t, "200", rawPost("/", headers, "{}"))
	l.expect(t, "401", rawPost("/", headers+"User-Agent: Svix-Webhooks/1.0\r\n", "{}"))

	c := call{secret: "c2VjcmV0c2VjcmV0", now: listenCall.now}
	signed := c.run(t, "sign", "onepagecrm", "http://localhost/", "--key-id", "u").stdout
	l = c.listen(t)
	l.expect(t, "200", signed)
	l.expect(t, "401", strings.ReplaceAll(signed, "X-OnePageCRM", "X-Onepagecrm"))
}

func TestListenBehindATunnel(t *testing.T) {
	mac := hmac.New(sha1.New, []byte(wireSecret))
	mac.Write([]byte("https://public.test/app/sms?x=1Bodyhi"))
	headers := "X-Twilio-Signature: " + base64.StdEncoding.EncodeToString(mac.Sum(nil)) + "\r\nContent-Type: application/x-www-form-urlencoded\r\n"
	l := listenCall.listen(t)
	l.expect(t, "200", rawPost("/app/sms?x=1", headers+"X-Forwarded-Proto: https\r\nX-Forwarded-Host: public.test, inner.test\r\n", "Body=hi"))
	l.expect(t, "401", rawPost("/sms?x=1", headers+"X-Forwarded-Proto: https\r\nX-Forwarded-Host: public.test/app\r\n", "Body=hi"))
	l = listenCall.listen(t, "--public-url", "public.test/app/")
	l.expect(t, "200", rawPost("/sms?x=1", headers, "Body=hi"))
	l.expect(t, "200", rawPost("/app/sms?x=1", headers, "Body=hi"))

	c := keyedCall
	c.now = listenCall.now
	l = c.listen(t, "--public-url", "https://public.test")
	l.expect(t, "200", strings.Replace(c.run(t, "sign", "aws-sigv4", "https://public.test/").stdout, "Host: public.test", "Host: localhost", 1))
	l.await(t, "Host was changed")
}

func TestListenEscapesAllThatItPrints(t *testing.T) {
	const hostile = "\x1b[2J\x07\x00\r\u009b\u202e"
	app, _ := rawServer(t, "HTTP/1.1 400 "+hostile+"\r\n\r\nWebhook payload must be provided as a string "+hostile)
	for _, args := range [][]string{{"--scheme", "stripe"}, {"--json"}, {"--forward", app}} {
		l := listenCall.listen(t, args...)
		l.deliver(t, stripePost("/"+hostile, wireSecret))
		l.deliver(t, rawPost("/", "Stripe-Signature: t=1"+hostile+"\r\nX-Forwarded-Host: "+hostile+"\r\n", ""))
		l.deliver(t, "GET"+hostile+" / HTTP/1.1\r\n\r\n")
		l.deliver(t, rawPost("/\u202elast", stripeLine(wireSecret, "1768478400", hostile), hostile+"\n"))
		l.await(t, "last")
		if r := l.stop().want(t, 0); strings.ContainsAny(r.stdout, "\x1b\x07\x00\r\u009b\u202e") {
			t.Errorf("%v printed %q", args, r.stdout)
		}
	}
}

func TestListenPrintsALineOfJSONForEach(t *testing.T) {
	const many = 20
	l := listenCall.listen(t, "--json")
	var senders sync.WaitGroup
	for i := range many {
		senders.Go(func() { l.expect(t, "200", stripePost(fmt.Sprint("/", i), wireSecret)) })
	}
	senders.Wait()
	urls := map[string]bool{}
	for _, line := range strings.Split(strings.TrimSpace(l.stop().want(t, 0).lacks(t, wireSecret).stdout), "\n")[1:] {
		var got struct {
			Answer, Time string
			Status       int
			Request      struct {
				URL     string
				Headers [][2]string
			}
		}
		if err := json.Unmarshal([]byte(line), &got); err != nil || got.Answer != "valid" || got.Status != 200 || got.Time != "2026-01-15T12:00:00Z" || got.Request.Headers[1][0] != "stripe-SIGNATURE" {
			t.Fatalf("%v in %s", err, line)
		}
		urls[got.Request.URL] = true
	}
	if len(urls) != many {
		t.Errorf("got %v", urls)
	}
}

func TestFullQueueHoldsNoReplyBack(t *testing.T) {
	var out strings.Builder
	a := &app{System: listenCall.system(&out, &out), ctx: t.Context()}
	a.out = terminal.New(&out, a.getenv)
	// Nothing takes from the queue, as during a long search.
	l := &listening{app: a, inputs: signing.Inputs{"secret": wireSecret}, own: "localhost", waiting: make(chan *arrival, 1)}
	for _, target := range []string{"/first", "/second"} {
		_, after := l.answer(&exchange.Request{Method: "GET", Target: target})
		after()
	}
	result{stdout: out.String()}.want(t, 0, "/second", "Too many requests are waiting").lacks(t, "/first")
}

func TestSavedFilesReadBack(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "new")
	l := listenCall.listen(t, "--save", folder, "--show-secrets")
	bodies := []string{"\x1f\x8b\x00\xff\r\n", "é\u2028\r\n", "\ufffd", ""}
	for i, body := range bodies { // at one time, so each wants the same name
		chunks := fmt.Sprintf("%x\r\n%s\r\n0\r\n\r\n", len(body), body)
		l.deliver(t, "POST /a%2f?b HTTP/1.1\r\nz: 1\r\nHost: hooks.test\r\nZ: 2\r\n"+stripeLine(wireSecret, "1768478400", body)+
			map[bool]string{true: "Transfer-Encoding: chunked\r\n\r\n" + chunks, false: "Content-Length: 0\r\n\r\n"}[body != ""])
		l.await(t, []string{"000.har", "_2.har", "_3.har", "_4.har"}[i])
	}
	l.deliver(t, rawPost("/?key="+wireSecret, "X-Key: "+wireSecret+"\r\n", wireSecret))
	l.await(t, "which the file has as REDACTED")
	l.stop().lacks(t, "back exactly")
	files, _ := filepath.Glob(filepath.Join(folder, "*"))
	if len(files) != len(bodies)+1 {
		t.Fatalf("got %v", files)
	}
	for i, name := range files {
		file, _ := os.ReadFile(name)
		if info, _ := os.Stat(name); info.Mode().Perm() != 0o600 && runtime.GOOS != "windows" || strings.Contains(string(file), wireSecret) {
			t.Errorf("%s has the mode %v, and %s", name, info.Mode(), file)
		}
		if i == len(bodies) {
			break
		}
		e, first := parsedEntry(t, string(file)), signing.Headers{{Name: "z", Value: "1"}, {Name: "Host", Value: "hooks.test"}, {Name: "Z", Value: "2"}}
		if string(e.Request.Body) != bodies[i] || e.Request.URL != "http://hooks.test/a%2f?b" || !slices.Equal(e.Request.Headers[:3], first) || !e.Time.Equal(listenCall.now) {
			t.Errorf("%s is read as %q", name, e.Request)
		}
		call{secret: wireSecret}.run(t, "explain", name).want(t, 0).lacks(t, "Age not checked")
	}
}

func TestForwardChangesNothing(t *testing.T) {
	const reply = "HTTP/1.1 302 Go On\r\nlocation:  /elsewhere\r\nset-COOKIE: a\r\nContent-Length: 2\r\n\r\n\x00\xff"
	app, got := rawServer(t, reply)
	text := rawPost("/a%2f/../b?c=%7e", "z-last:1 \r\nA: 2\r\nZ-Last: 3\r\nConnection: keep-alive\r\nContent-Encoding: gzip\r\n", "\x1f\x8b\r\n")
	for path, target := range map[string]string{"": "/a%2f/../b", "/": "/a%2f/../b", "/hook": "/hook"} {
		if back := listenCall.listen(t, "--forward", app+path).deliver(t, text); back != reply {
			t.Errorf("the sender got %q", back)
		}
		if sent, want := <-got, strings.Replace(text, "/a%2f/../b", target, 1); sent != want || len(got) > 0 {
			t.Errorf("the app got %q, want %q", sent, want)
		}
	}
}

func TestForwardReportsDifferingVerdicts(t *testing.T) {
	right, wrong := stripePost("/", wireSecret), stripePost("/", wireSecret[len("whsec_"):])
	for _, c := range []struct{ secret, request, reply, says string }{
		{wireSecret, right, "401 No\r\n\r\n", "the signature is right, and your app answered 401"},
		{wireSecret, right, "400 No\r\n\r\nWebhook payload must be provided as a string", "The body was already parsed"},
		{wireSecret, right, "404 No\r\n\r\n", "your app answered 404.\nNote: That answer says nothing of the signature"},
		{wireSecret, wrong, "204 Yes\r\n\r\n", "the signature is wrong, and your app answered 204"},
		{wireSecret, rawPost("/", "", "{}"), "200 Yes\r\n\r\n", "the signature is missing, and your app answered 200"},
		{wireSecret, right, "200 Yes\r\n\r\n", ""},
		{wireSecret, wrong, "401 No\r\n\r\n", ""},
		{"", wrong, "200 Yes\r\n\r\n", ""},
	} {
		app, _ := rawServer(t, "HTTP/1.1 "+c.reply)
		l := call{secret: c.secret, now: listenCall.now}.listen(t, "--forward", app)
		l.expect(t, c.reply, c.request)
		l.await(t, "your app answered")
		if r := l.stop().want(t, 0, c.says); c.says == "" {
			r.lacks(t, "differ:")
		}
	}
	app, _ := rawServer(t, "")
	l := listenCall.listen(t, "--forward", app)
	l.expect(t, "502", right)
	l.stop().want(t, 0, "with no reply").lacks(t, "differ:")
}

func TestListenFinishesWhatIsUnderWay(t *testing.T) {
	started := make(chan listenerRun, 1)
	app := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		(<-started).cancel()
		w.WriteHeader(http.StatusAccepted)
	}))
	defer app.Close()
	l := listenCall.listen(t, "--forward", app.URL)
	started <- l
	l.expect(t, "202", stripePost("/", wireSecret))
	l.stop().want(t, 0, "Valid · Stripe · your app answered 202")
}

func TestListenTakesCurl(t *testing.T) {
	testenv.Need(t, "curl")
	body := strings.Repeat("\x00\xffé\r\n", 1000)
	app := guardedServer(t, "github", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "thanks ") })
	l := listenCall.listen(t, "--forward", app)
	out, err := exec.Command("curl", "-q", "-sS", "--noproxy", "*", "-w", "%{num_connects} ", "-H", "Transfer-Encoding: chunked", "-H", "Expect: 100-continue",
		"-H", "X-Hub-Signature-256: sha256="+sha256MAC(wireSecret, body), "--data-binary", "@"+writeFile(t, "body", body), l.addr+"/1", l.addr+"/2").CombinedOutput()
	if err != nil || string(out) != "thanks 1 thanks 0 " {
		t.Errorf("curl printed %q, %v", out, err)
	}
	l.stop().want(t, 0, "/1  Valid · GitHub", "/2  Valid · GitHub")
}

func TestListenAddresses(t *testing.T) {
	for addr, want := range map[string]string{"9000": "127.0.0.1:9000", ":9000": "127.0.0.1:9000", "0.0.0.0:1": "0.0.0.0:1", "[::1]:1": "[::1]:1", "": "", "0.0.0.0": ""} {
		if got, _ := onLoopbackUnlessNamed(addr); got != want {
			t.Errorf("%q gives %q, want %q", addr, got, want)
		}
	}
	l := listenCall.listen(t)
	listenCall.run(t, "listen", "--addr", l.addr).want(t, 1, "another address")
	l.stop()
	_, port, _ := net.SplitHostPort(l.addr)
	listenCall.run(t, "listen", "--addr", port, "--forward", "localhost:"+port+"/x").want(t, 2, "this listener itself")
	listenCall.run(t, "listen", "--addr", "0", "--forward", "ftp://localhost").want(t, 2, "--forward is an http://")
}
