package cli

import (
	"bufio"
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/signwright/signwright/internal/testkit/testenv"
)

var prober = call{secret: "whsec_of_the_receiver"}

func startReceiver(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

func githubReceiver(w http.ResponseWriter, r *http.Request) {
	mac := hmac.New(sha256.New, []byte(prober.secret))
	_, _ = io.Copy(mac, r.Body)
	if r.Header.Get("X-Hub-Signature-256") != fmt.Sprintf("sha256=%x", mac.Sum(nil)) {
		w.WriteHeader(http.StatusUnauthorized)
	}
}

func TestProbePrintsEachDeliveryAndAVerdict(t *testing.T) {
	url := startReceiver(t, githubReceiver)
	prober.run(t, "test", "github", strings.TrimPrefix(url, "http://")).want(t, 0, "pass  200  valid", "pass  401  unsigned", "Passed: these 7").lacks(t, "FAIL")
	call{secret: "another"}.run(t, "test", "github", url).
		want(t, 1, "FAIL  401  valid", "?     401  unsigned", "refuses valid deliveries", "Fix: ", "Failed: 1 finding.").lacks(t, "pass ")
}

func TestProbeJSON(t *testing.T) {
	report := call{secret: "another"}.run(t, "test", "github", startReceiver(t, githubReceiver), "--json").want(t, 1).object(t)
	deliveries := report["deliveries"].([]any)
	got := fmt.Sprintln(report["passed"], report["scheme"], deliveries[0], deliveries[len(deliveries)-1], report["findings"].([]any)[0].(map[string]any)["code"], len(report["notes"].([]any)))
	if want := "false github map[description:Signed rightly id:valid passed:false status:401 want:accepted] " +
		"map[description:With half of its signature id:truncated passed:<nil> status:401 want:refused] refuses-valid 2\n"; got != want {
		t.Errorf("got %s", got)
	}
}

func TestProbeSendsTheUsersRequest(t *testing.T) {
	const body = "{\"a\": 1}\r\n"
	url := startReceiver(t, func(w http.ResponseWriter, r *http.Request) {
		sent, _ := io.ReadAll(r.Body)
		user, password, _ := r.BasicAuth()
		http.Error(w, fmt.Sprintln(r.Method, r.RequestURI, r.Host, r.Header["Content-Type"], r.Header["X-Github-Event"], r.UserAgent(), user, password, string(sent) == body), http.StatusNotFound)
	})
	prober.run(t, "test", "github", strings.Replace(url, "//", "//zoe:pw@", 1)+"/a?b=%7e", "--body", writeFile(t, "event.json", body), "-X", "put",
		"-H", "X-GitHub-Event: push", "-H", "content-type:text/plain", "-H", "user-agent: mine", "-H", "Host: app.test").
		want(t, 1, "PUT /a?b=%7e app.test [text/plain] [push] mine zoe pw true")
}

func TestProbeFollowsNoRedirect(t *testing.T) {
	elsewhere := startReceiver(t, func(http.ResponseWriter, *http.Request) { t.Error("the redirect was followed") })
	prober.run(t, "test", "github", startReceiver(t, http.RedirectHandler(elsewhere, http.StatusTemporaryRedirect).ServeHTTP)).want(t, 1, "307", elsewhere)
}

func TestProbeDistrustsTheReply(t *testing.T) {
	url := startReceiver(t, func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(http.StatusNotFound)
		for err := error(nil); err == nil; {
			_, err = io.WriteString(w, "\x1b[2J the key is "+prober.secret+"\n")
		}
	})
	for _, flag := range []string{"--json", "--json=false"} {
		if r := prober.run(t, "test", "github", url, flag).want(t, 1, "the key is").lacks(t, "\x1b", prober.secret); len(r.stdout) > 2000 {
			t.Errorf("it printed %d bytes", len(r.stdout))
		}
	}
}

func TestProbeWithoutAReply(t *testing.T) {
	hangs := startReceiver(t, func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		<-r.Context().Done()
	})
	prober.run(t, "test", "github", hangs, "--timeout", "20ms").want(t, 1, "No whole reply came")

	breaksOff := startReceiver(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("X-Hub-Signature-256") == "" {
			panic(http.ErrAbortHandler)
		}
		githubReceiver(w, r)
	})
	prober.run(t, "test", "github", breaksOff).want(t, 1, "FAIL  ---  unsigned", "gave no answer to the unsigned delivery")

	closed := httptest.NewServer(nil)
	closed.Close()
	prober.run(t, "test", "github", closed.URL).want(t, 1, "Cannot reach 127.0.0.1")
}

func TestProbeUsage(t *testing.T) {
	url := startReceiver(t, func(http.ResponseWriter, *http.Request) { t.Error("a delivery was sent") })
	for text, args := range map[string][]string{
		"Give URL":            {"github"},
		"Give SCHEME":         {"", url},
		"does not say where":  {"hmac", url},
		"Name: value":         {"github", url, "-H", "X-GitHub-Event"},
		"--timeout is":        {"github", url, "--timeout", "0"},
		"There is nothing in": {"github", url, "--body", writeFile(t, "empty", "")},
		"Set SIGNING_KEY_ID":  {"pusher-webhook", url, "-i", "keyId="},
	} {
		prober.run(t, append([]string{"test"}, args...)...).want(t, 2, text)
	}
	call{}.run(t, "test", "github", url).want(t, 2, "The secret is needed")
	call{}.run(t, "test", "--help").want(t, 0, "development copy")
}

func TestProbeOnStripesLibrary(t *testing.T) {
	node, modules := testenv.Need(t, "node"), filepath.Dir(testenv.NeedModule(t, "stripe"))
	server := exec.CommandContext(t.Context(), node, "testdata/stripe-receiver.cjs")
	server.Env, server.Stderr = append(os.Environ(), "NODE_PATH="+modules, "SIGNING_SECRET="+prober.secret), t.Output()
	printed, _ := server.StdoutPipe()
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Wait() })
	line, err := bufio.NewReader(printed).ReadString('\n')
	if err != nil {
		t.Fatal("the receiver did not start: ", err)
	}
	url := strings.TrimSpace(line)
	own := writeFile(t, "event.json", "{\n  \"id\": \"evt_1\",\n  \"object\": \"event\",\n  \"amount\": 1.50,\n  \"name\": \"Zo\\u00eb\"\n}\n")
	for _, body := range []string{"", own} {
		prober.run(t, "test", "stripe", url+"/raw", "--body", body, "--timeout", "3m").want(t, 0, "Passed: these 8").lacks(t, "Notes")
		prober.run(t, "test", "stripe", url+"/parsed", "--body", body, "--timeout", "3m").want(t, 1, "verifies the parsed body, not the raw one", "1 finding.")
	}
}

func TestProbeFindsWhatAReplyGivesAway(t *testing.T) {
	for leak, secret := range map[string]string{"the right signature": "", "the secret": prober.secret} {
		url := startReceiver(t, func(w http.ResponseWriter, r *http.Request) {
			mac := hmac.New(sha256.New, []byte(prober.secret))
			_, _ = io.Copy(mac, r.Body)
			if expected := fmt.Sprintf("sha256=%x", mac.Sum(nil)); r.Header.Get("X-Hub-Signature-256") != expected {
				http.Error(w, "expected "+expected+" "+secret, http.StatusUnauthorized)
			}
		})
		prober.run(t, "test", "github", url).want(t, 1, "gives away "+leak, "1 finding").lacks(t, prober.secret)
	}
}

func TestProbeKnowsTheVendorsErrors(t *testing.T) {
	url := startReceiver(t, func(w http.ResponseWriter, _ *http.Request) {
		http.Error(w, "Webhook Error: Webhook payload must be provided as a string or a Buffer", http.StatusBadRequest)
	})
	prober.run(t, "test", "stripe", url).want(t, 1, "Fix: The body was already parsed.")
}
