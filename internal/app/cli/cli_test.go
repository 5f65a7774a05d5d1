package cli

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

// call is a run of the program, as a test sets it up.
type call struct {
	stdin, secret string
	env           []string
	now           time.Time // zero for the real clock
}

// result is what a run printed, and its exit status.
type result struct {
	stdout, stderr string
	status         int
}

func (c call) system(stdout, stderr io.Writer) System {
	now := time.Now
	if !c.now.IsZero() {
		now = func() time.Time { return c.now }
	}
	return System{Stdin: strings.NewReader(c.stdin), Stdout: stdout, Stderr: stderr, Environ: append(c.env, "SIGNING_SECRET="+c.secret), Now: now}
}

func (c call) run(t testing.TB, args ...string) result {
	var stdout, stderr strings.Builder
	status := Run(t.Context(), args, c.system(&stdout, &stderr))
	return result{stdout.String(), stderr.String(), status}
}

// want checks the exit status, and that each text was printed to either stream.
func (r result) want(t testing.TB, status int, texts ...string) result {
	t.Helper()
	if r.status != status {
		t.Errorf("the status is %d, want %d:\n%s%s", r.status, status, r.stdout, r.stderr)
	}
	for _, text := range texts {
		if !strings.Contains(r.stdout+r.stderr, text) {
			t.Errorf("%q is not in:\n%s%s", text, r.stdout, r.stderr)
		}
	}
	return r
}

func (r result) lacks(t testing.TB, texts ...string) result {
	t.Helper()
	for _, text := range texts {
		if strings.Contains(r.stdout+r.stderr, text) {
			t.Errorf("%q is in:\n%s%s", text, r.stdout, r.stderr)
		}
	}
	return r
}

// object returns standard output as one JSON object.
func (r result) object(t testing.TB) (object map[string]any) {
	t.Helper()
	if err := json.Unmarshal([]byte(r.stdout), &object); err != nil {
		t.Fatalf("%v in:\n%s%s", err, r.stdout, r.stderr)
	}
	return object
}

func writeFile(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// running is a command that goes on until it is stopped. Both its streams are gathered as one.
type running struct {
	mu      sync.Mutex
	printed string
	ended   chan struct{}
	status  int
	cancel  context.CancelFunc
}

func (c call) start(t testing.TB, args ...string) *running {
	ctx, cancel := context.WithCancel(t.Context())
	r := &running{ended: make(chan struct{}), cancel: cancel}
	go func() {
		r.status = Run(ctx, args, c.system(r, r))
		close(r.ended)
	}()
	t.Cleanup(func() { r.stop() })
	return r
}

func (r *running) Write(text []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.printed += string(text)
	return len(text), nil
}

func (r *running) output() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.printed
}

// await returns all that has been printed, once that holds a text.
func (r *running) await(t testing.TB, text string) string {
	t.Helper()
	for limit := time.After(3 * time.Minute); !strings.Contains(r.output(), text); {
		select {
		case <-time.After(2 * time.Millisecond):
			continue
		case <-r.ended:
		case <-limit:
		}
		if !strings.Contains(r.output(), text) {
			t.Fatalf("%q is not in:\n%s", text, r.output())
		}
	}
	return r.output()
}

// url returns the first one that the command prints.
func (r *running) url(t testing.TB) string {
	t.Helper()
	printed := r.await(t, "http://")
	return strings.Fields(printed[strings.Index(printed, "http://"):])[0]
}

// stop is Ctrl-C.
func (r *running) stop() result {
	r.cancel()
	<-r.ended
	return result{stdout: r.output(), status: r.status}
}
