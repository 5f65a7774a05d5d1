package cli

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"flag"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/internal/builtin"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/testkit/testenv"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/snippet"
)

var everyWebhook = flag.Bool("every-webhook", false, "start each wiring for every webhook scheme")

// A host runs a verifier as it was printed. In its commands, PORT stands for the port.
type host struct {
	build, start string
	needs        string // a module of npm or of Python
}

var hosts = map[string]host{
	"csharp httplistener": {build: "mcs -warnaserror Verify.cs", start: "mono Verify.exe"},
	"go net/http":         {build: "go build -o verify verify.go", start: "./verify"},
	"java httpserver":     {start: "java -XX:TieredStopAtLevel=1 -XX:+UseSerialGC Verify.java"},
	"javascript node":     {start: "node verify.mjs"},
	"javascript express":  {start: "node verify.mjs", needs: "express"},
	"javascript fetch":    {start: "workerd serve workerd.capnp --socket-addr http=127.0.0.1:PORT", needs: "workerd"},
	"javascript lambda":   {start: "node invoke.mjs"},
	"php plain":           {start: "php -d display_errors=0 -d enable_post_data_reading=0 -S 127.0.0.1:PORT verify.php"},
	"python wsgi":         {start: "python3 verify.py"},
	"python flask":        {start: "python3 verify.py", needs: "flask"},
	"python django":       {start: "python3 -m django runserver --noreload --settings settings 127.0.0.1:PORT", needs: "django"},
	"python lambda":       {start: "python3 invoke.py"},
	"ruby rack":           {start: "rackup -E deployment -o 127.0.0.1 -p PORT"},
}

// TestWirings starts what "code" prints, in its real framework, and has "test" try it.
func TestWirings(t *testing.T) {
	testenv.Slow(t)
	// The raw body and a window; a form and the URL; a query and no body.
	schemes := []string{"stripe", "twilio", "shopify-oauth"}
	if *everyWebhook {
		schemes = nil
		for _, e := range catalog.List() {
			if model.IsWebhook(e.About) {
				schemes = append(schemes, e.ID)
			}
		}
	}
	for _, f := range snippet.Frameworks() {
		t.Run(f.Language+" "+strings.ReplaceAll(f.ID, "/", "-"), func(t *testing.T) {
			t.Parallel()
			for _, id := range schemes {
				scheme, _ := builtin.Find(id)
				sender, args := call{secret: scheme.Example.Inputs["secret"], env: []string{"SIGNING_KEY_ID=key"}}, []string{"test", id, "--timeout", "3m"}
				env := []string{"SIGNING_SECRET=" + sender.secret}
				if id == "twilio" || f.ID == "lambda" { // as behind a proxy
					env, args = append(env, "SIGNING_ORIGIN=https://hooks.example.com"), append(args, "--public-url", "https://hooks.example.com/webhook")
				}
				url, stop := startVerifier(t, f, id, env)
				for _, url := range fronts(t, f, url) {
					sender.run(t, append(args, url+"/webhook")...).want(t, 0, "Passed").lacks(t, "crash")
				}
				if log := stop(); strings.Contains(log, sender.secret) || !strings.Contains(log, "No signature matches") {
					t.Errorf("%s: the log holds the secret, or no reason for a refusal:\n%s", id, log)
				}
			}
			url, _ := startVerifier(t, f, "github", nil)
			call{secret: "any"}.run(t, "test", "github", fronts(t, f, url)[0]+"/webhook", "--timeout", "3m").
				want(t, 1, "refuses valid deliveries", "1 finding").lacks(t, "forged")
		})
	}
}

// startVerifier returns its URL, and a function that stops it and returns its log.
func startVerifier(t *testing.T, f snippet.Framework, scheme string, env []string) (url string, stop func() string) {
	h, known := hosts[f.Language+" "+f.ID]
	if !known {
		t.Fatal("no host proves this wiring")
	}
	printed := call{}.run(t, "code", scheme, f.Language, "--framework", f.ID, "--json").want(t, 0).object(t)
	file := writeFile(t, printed["filename"].(string), printed["code"].(string))
	dir, addr := filepath.Dir(file), freeAddress(t)
	if err := errors.Join(os.CopyFS(dir, os.DirFS("testdata/hosts")), os.Symlink(testenv.Path(t, "web/node_modules"), dir+"/node_modules")); err != nil {
		t.Fatal(err)
	}
	_, port, _ := net.SplitHostPort(addr)
	log := &running{}
	command := func(line string) *exec.Cmd {
		args := strings.Fields(strings.ReplaceAll(line, "PORT", port))
		cmd := exec.CommandContext(t.Context(), h.program(t, args[0]), args[1:]...)
		inherited := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SIGNING_") })
		if h.needs == "workerd" { // which binds a variable that is not set as "null"
			inherited = append(inherited, "SIGNING_SECRET=", "SIGNING_ORIGIN=")
		}
		cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = dir, slices.Concat(inherited, env, []string{"PORT=" + port}), log, log, time.Second
		return cmd
	}
	if h.build != "" && command(h.build).Run() != nil {
		t.Fatalf("%s:\n%s", h.build, log.output())
	}
	server, ended := command(h.start), make(chan struct{})
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	go func() { _ = server.Wait(); close(ended) }()
	stop = func() string { _ = server.Process.Kill(); <-ended; return log.output() }
	t.Cleanup(func() { stop() })
	for limit := time.After(3 * time.Minute); ; {
		if conn, err := net.Dial("tcp", addr); err == nil {
			conn.Close()
			return "http://" + addr, stop
		}
		select {
		case <-time.After(10 * time.Millisecond):
			continue
		case <-ended:
		case <-limit:
		}
		t.Fatalf("%s did not start for %s:\n%s", h.start, scheme, log.output())
	}
}

// program returns the path of a command's program, once all that the host needs is there.
func (h host) program(t *testing.T, name string) string {
	switch {
	case name == "python3" && h.needs != "":
		// The first on PATH may be a version manager's, which lacks the system's packages.
		for _, python := range []string{testenv.Need(t, name), "/usr/bin/python3"} {
			if exec.Command(python, "-c", "import importlib.util, sys; sys.exit(not importlib.util.find_spec(sys.argv[1]))", h.needs).Run() == nil {
				return python
			}
		}
		testenv.Missing(t, "Python's "+h.needs)
	case h.needs != "":
		node := testenv.Need(t, "node")
		module := testenv.NeedModule(t, h.needs)
		if name != "workerd" {
			return node
		}
		// The package's own command is a script that starts this program, and would outlive it.
		path, err := exec.Command(node, "-p", "require(process.argv[1]).default", module).Output()
		if err != nil {
			t.Fatal(err)
		}
		return strings.TrimSpace(string(path))
	case strings.HasPrefix(name, "./"):
		return name
	}
	return testenv.Need(t, name)
}

func freeAddress(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().String()
}

// fronts returns the URLs at which a host takes deliveries. A Lambda function has a gateway for each payload format.
func fronts(t *testing.T, f snippet.Framework, url string) []string {
	if f.ID != "lambda" {
		return []string{url}
	}
	var urls []string
	for _, format := range []string{"2.0", "1.0"} {
		urls = append(urls, startReceiver(t, func(w http.ResponseWriter, r *http.Request) {
			event, _ := json.Marshal(gatewayEvent(r, format))
			reply, err := http.Post(url, "application/json", bytes.NewReader(event))
			if err != nil {
				http.Error(w, err.Error(), http.StatusBadGateway)
				return
			}
			defer reply.Body.Close()
			w.WriteHeader(reply.StatusCode)
		}))
	}
	return urls
}

// gatewayEvent follows "Create AWS Lambda proxy integrations for HTTP APIs" in API Gateway's manual.
func gatewayEvent(r *http.Request, format string) map[string]any {
	body, _ := io.ReadAll(r.Body)
	headers, about := map[string]string{}, map[string]any{"domainName": "id.execute-api.us-east-1.amazonaws.com"}
	for name, values := range r.Header {
		headers[strings.ToLower(name)] = strings.Join(values, ",")
	}
	event := map[string]any{"version": format, "headers": headers, "requestContext": about, "isBase64Encoded": false}
	if strings.Contains(headers["content-type"], "json") {
		event["body"] = string(body)
	} else if len(body) > 0 {
		event["body"], event["isBase64Encoded"] = base64.StdEncoding.EncodeToString(body), true
	}
	if format == "2.0" {
		event["rawPath"], event["rawQueryString"], about["http"] = r.URL.EscapedPath(), r.URL.RawQuery, map[string]string{"method": r.Method}
	} else {
		event["httpMethod"], event["multiValueQueryStringParameters"], about["path"] = r.Method, r.URL.Query(), r.URL.Path
	}
	return event
}
