package cli

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/signwright/signwright/internal/testkit/testenv"
)

func buildProgram(t testing.TB) string {
	t.Helper()
	dir := t.TempDir()
	if out, err := exec.Command(testenv.Need(t, "go"), "build", "-buildvcs=false", "-o", dir, "../../..").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return filepath.Join(dir, "signwright")
}

// BenchmarkProgram measures from the start of the real program to its end. A typical paste should take under 50 ms.
func BenchmarkProgram(b *testing.B) {
	program := buildProgram(b)
	body := `{"action":"opened","number":7,"title":"` + strings.Repeat("Some words. ", 80) + `"}`
	valid, spaced := githubHook("/hook", body, body), githubHook("/hook", body, strings.ReplaceAll(body, `":`, `": `))
	log := "2023-11-14T22:13:21Z INFO POST /stripe\n2023-11-14T22:13:21Z INFO headers { 'stripe-signature': '" + stripeHook().Headers[0].Value + "' }\n2023-11-14T22:13:21Z INFO body { n: 1 }\n"
	for _, command := range []string{"explain", "verify"} {
		for _, c := range []struct{ name, paste, secret, want string }{
			{"valid", valid, hookSecret, "GitHub"},
			{"one mistake", spaced, hookSecret, "Fix: "},
			{"log", log, hookSecret, "Stripe"},
			{"wrong secret", valid, "another-secret-2210", "Nothing gives"},
		} {
			b.Run(command+"/"+c.name, func(b *testing.B) {
				for b.Loop() {
					run := exec.Command(program, command)
					run.Stdin, run.Env = strings.NewReader(c.paste), []string{"SIGNING_SECRET=" + c.secret}
					if out, _ := run.Output(); !strings.Contains(string(out), c.want) {
						b.Fatalf("%q is not in:\n%s", c.want, out)
					}
				}
			})
		}
	}
}
