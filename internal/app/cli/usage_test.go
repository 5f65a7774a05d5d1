package cli

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/signwright/signwright/signing"
)

func TestHelpHasAnExampleOfEveryCommand(t *testing.T) {
	call{}.run(t, "--help").want(t, 0, "Examples:\n  signwright ")
	for _, c := range (&app{}).root().Commands() {
		_, examples, _ := strings.Cut(call{}.run(t, "help", c.Name()).want(t, 0).stdout, "Examples:\n")
		if examples, _, _ = strings.Cut(examples, "\nFlags:"); !strings.Contains(examples, "signwright "+c.Name()) {
			t.Errorf("%s has no example", c.Name())
		}
	}
}

func TestBadUsageSaysWhatToMend(t *testing.T) {
	for args, text := range map[string]string{
		"verfy": "verify", "explain --nope": "explain --help", "explain a b": "too many", "explain --request x": "--request",
		"explain --now": "needs an argument", "explain --now soon": "--now", "verify --scheme strip": "signwright schemes",
		"explain --side left": "signer", "explain --request 2": "no request number 2", "verify --input x": "name=value",
		"verify --secret-file -": "both", "verify --any-age --now 1700000000": "not both", "discover .": "Cannot read", "schemes --recipe": "one scheme",
	} {
		if r := (call{stdin: githubHook("/a", "x", "x"), secret: hookSecret}).run(t, strings.Fields(args)...).want(t, 2, text); r.stdout != "" {
			t.Errorf("%s printed %q", args, r.stdout)
		}
	}
	call{}.run(t, "-version").want(t, 0, "signwright ", " go1.")
}

func TestASecretInAnArgumentIsRefusedAndNotRepeated(t *testing.T) {
	for _, args := range []string{
		"explain --secret X", "explain -secret=X", "verify --secret=X", "discover -secret X", "--secret X explain", "--secret X", "explain -sX", "explain -s X",
		"explain -key=X", "explain --secret-key=X", "explain -i secret=X", "explain --input X", "explain - X", "verify --secret-file X",
	} {
		call{stdin: githubHook("/a", "x", "x")}.run(t, strings.Fields(strings.ReplaceAll(args, "X", hookSecret))...).want(t, 2).lacks(t, hookSecret[1:])
	}
}

func TestSecretFilesAsPeopleSaveThem(t *testing.T) {
	hook := call{stdin: githubHook("/a", "x", "x"), secret: "the flag comes first"}
	for _, file := range []string{hookSecret, hookSecret + "\n", hookSecret + "\r\n", hookSecret + "\r", "\uFEFF" + hookSecret + "\r\n", inUTF16(hookSecret + "\r\n")} {
		hook.run(t, "verify", "--secret-file", writeFile(t, "secret", file)).want(t, 0)
	}
	// These may be the secret's own, so they are named and not dropped.
	for file, cause := range map[string]string{hookSecret + " \n": "space", hookSecret + "\n\n": "line", `"` + hookSecret + `"`: "quot", "SIGNING_SECRET=" + hookSecret + "\n": ".env"} {
		for _, command := range []string{"explain", "verify"} {
			hook.run(t, command, "--secret-file", writeFile(t, "secret", file)).want(t, 1, cause).lacks(t, hookSecret)
		}
	}
	hook.run(t, "verify", "--secret-file", writeFile(t, "secret", "\r\n")).want(t, 2, "no secret in")
	call{stdin: hookSecret + "\n"}.run(t, "verify", writeFile(t, "hook", hook.stdin), "--secret-file", "-").want(t, 0)
}

func TestKeysInPlaceOfASignatureAreMasked(t *testing.T) {
	const token = "t0ken-secret-4471"
	request := `GET /a HTTP/1.1
Host: example.com
Authorization: OAuth oauth_consumer_key="ann", oauth_nonce="n", oauth_timestamp="1700000000", oauth_signature_method="PLAINTEXT", oauth_signature="` + hookSecret + `%26` + token + `"
`
	for _, args := range []string{"explain --steps", "explain --json", "verify --steps", "verify --json"} {
		call{stdin: request, secret: hookSecret}.run(t, strings.Fields(args)...).lacksSecrets(t, hookSecret, token)
	}
	call{stdin: request, secret: hookSecret}.run(t, "explain", "--json", "--show-secrets").want(t, 1, token)
}

func TestAdviceNamesFlags(t *testing.T) {
	hook := githubHook("/a", "x", "x")
	call{stdin: hook, secret: hookSecret}.run(t, "explain").want(t, 0, "with --computed")
	call{stdin: hook, secret: "another-secret"}.run(t, "explain").want(t, 1, "with --other-secrets")
	call{stdin: hook}.run(t, "explain").want(t, 1, "SIGNING_SECRET").lacks(t, "Give the secret.")
	call{stdin: unsignedRequest, secret: hookSecret}.run(t, "discover").want(t, 1, "with --signature")
	call{stdin: hook + hook, secret: hookSecret}.run(t, "explain").want(t, 0, "Request 1 of 2").lacks(t, "The paste holds")
}

func TestNoControlCharacterComesOutRaw(t *testing.T) {
	const odd = "A\x1b[2J\u009b\x9b\r\a\u202e\u2066\x7f\xffZ"
	check := func(stdin string, args ...string) {
		t.Helper()
		for _, args := range [][]string{args, append(args[:len(args):len(args)], "--json")} {
			r := call{stdin: stdin, secret: hookSecret, now: hookTime}.run(t, args...)
			if printed := r.stdout + r.stderr; printed == "" || !utf8.ValidString(printed) ||
				strings.ContainsFunc(printed, func(c rune) bool { return c != '\n' && c != '\t' && !unicode.IsPrint(c) }) {
				t.Errorf("%q printed %q", args, printed)
			}
		}
	}
	hook, inLine := githubHook("/a", odd, odd), strings.ReplaceAll(odd, "\r", "")
	inHAR := stripeHook()
	inHAR.URL += odd
	for _, paste := range []string{
		hook, githubHook("/a", odd+"\n", odd), githubHook("/"+inLine, "x", "x") + hook, githubHook("/\u202e\u009b", "x", "x") + hook,
		strings.Replace(hook, "Host:", "X-Odd: "+inLine+"\nHost:", 1), strings.Replace(hook, "sha256=", "sha256="+inLine, 1),
		harOf(time.Time{}, inHAR, signing.Request{Method: "GET", URL: inHAR.URL}), fenced("http", odd+"\n"), "curl --" + inLine + " example.com",
	} {
		check(paste, "explain", "--steps")
		check(paste, "verify", "--steps")
	}
	check(strings.Replace(hook, "X-Hub-Signature-256: sha256=", "X-Acme-Signature: ", 1), "discover")

	// Some systems allow no such name.
	named := filepath.Join(t.TempDir(), odd)
	recipe := "version 1\nscheme odd \"A\u202eZ\"\nsecret\nmessage = body\nsignature = hex(hmac(sha256, secret, message))\nheader X-Hub-Signature-256 = \"sha256={signature}\"\n"
	if errors.Join(os.WriteFile(named, []byte(hook), 0o600), os.WriteFile(named+".scheme", []byte(recipe), 0o600)) == nil {
		verifyText(t, "", named, "--scheme", named+".scheme").want(t, 0, `(A‹U+202E›Z)`)
		check("", "verify", named, "--scheme", named+".scheme")
		check("", "explain", named, "--scheme", named+".scheme")
		check(hook, "explain", "--scheme", named)
	}
	for _, args := range [][]string{{odd}, {"--" + odd}, {"-" + odd}, {"help", odd}, {"completion", odd}, {"schemes", odd}, {"explain", odd}, {"verify", odd}} {
		check(hook, args...)
	}
	for _, flag := range []string{"scheme", "now", "side", "signature", "computed", "request", "key-id", "input", "secret-file", "other-secrets"} {
		check(hook, "explain", "--"+flag, odd)
	}
}
