package snippet_test

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/testkit/testenv"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
	"github.com/signwright/signwright/signing/snippet"
)

// TestVerifierProof gives right and wrong deliveries to the function of every verifier, in every language.
// A driver from testdata/verify stands in the place of the wiring, and sets the clock.
func TestVerifierProof(t *testing.T) {
	testenv.Slow(t)
	locales, deliveries := buildLocales(t), allDeliveries(t)
	for _, tc := range toolchains {
		if !slices.ContainsFunc(snippet.Frameworks(), func(f snippet.Framework) bool { return f.Language == tc.language }) {
			continue
		}
		t.Run(cmp.Or(tc.name, tc.language), func(t *testing.T) {
			t.Parallel()
			testenv.Need(t, tc.needs...)
			proveVerifiers(t, tc, newSandbox(t, locales), deliveries)
		})
	}
}

func proveVerifiers(t *testing.T, tc toolchain, s sandbox, deliveries []delivery) {
	driver, err := os.ReadFile("testdata/verify/" + tc.language + ".txt")
	if err != nil {
		t.Fatal(err)
	}
	var codes []string
	var groups [][]delivery
	printed := map[string]int{}
	for _, d := range deliveries {
		// What an API's scheme adds is in the printer, which all languages share.
		if !model.IsWebhook(d.recipe.About) && tc.language != "python" || *onlyScheme != "" && d.recipe.ID != *onlyScheme {
			continue
		}
		key := fmt.Sprint(d.recipe.ID, d.settings)
		if _, done := printed[key]; !done {
			code, err := snippet.PrintDriven(d.recipe, d.settings, tc.language, string(driver))
			if err != nil {
				t.Fatalf("%s: %v", d.name, err)
			}
			if !slices.Contains(codes, code) {
				codes, groups = append(codes, code), append(groups, nil)
			}
			printed[key] = slices.Index(codes, code)
		}
		groups[printed[key]] = append(groups[printed[key]], d)
	}
	jobs, count := make([]job, len(codes)), 0
	for i, group := range groups {
		var lines strings.Builder
		for _, d := range group {
			lines.WriteString(d.line())
		}
		jobs[i], count = job{i, []string{"CASES=" + s.write(fmt.Sprint("cases", i), lines.String())}}, count+len(group)
	}
	t.Logf("%d deliveries to %d verifiers", count, len(codes))
	for i, got := range tc.batch(s, codes, jobs) {
		answers := strings.Split(strings.TrimSuffix(got.stdout, "\n"), "\n")
		if got.err != nil || got.stderr != "" || len(answers) != len(groups[i]) {
			t.Errorf("%s, after %d deliveries: %v", groups[i][0].name, len(answers), got)
			continue
		}
		for j, d := range groups[i] {
			d.check(t, answers[j])
		}
	}
}

// line is what a driver reads: the time in Unix milliseconds, the secret, the method,
// the URL, the body, and each header's name and value. All are in Base64, with spaces between.
func (d delivery) line() string {
	fields := []string{fmt.Sprint(d.now.UnixMilli()), d.secret, d.request.Method, d.request.URL, string(d.request.Body)}
	for _, h := range d.request.Headers {
		fields = append(fields, h.Name, h.Value)
	}
	for i, field := range fields {
		fields[i] = base64.StdEncoding.EncodeToString([]byte(field))
	}
	return strings.Join(fields, " ") + "\n"
}

// check takes a driver's line: "accepted", or "refused" and the reason. CRASH marks a fault of the program's own.
func (d delivery) check(t *testing.T, answer string) {
	got, reason, _ := strings.Cut(answer, " ")
	if got != accepted && got != refused || d.want != either && got != d.want || strings.Contains(reason, "CRASH") ||
		len(d.secret) > 8 && strings.Contains(reason, d.secret) {
		t.Errorf("%s: want it %s, got: %.200s", d.name, d.want, answer)
	}
}

func TestEveryWebhookHasEveryVerifier(t *testing.T) {
	const secret, private = "my-own-secret-0123", "a-private-customer"
	for _, r := range verifiable(t) {
		req := r.Example.Request
		req.Headers = req.Headers.With("X-Customer", private)
		for _, f := range snippet.Frameworks() {
			printed, err := snippet.PrintVerifier(r, req, signing.Inputs{recipe.SecretValue: secret}, f.Language, f.ID)
			if err != nil {
				t.Fatalf("%s with %s: %v", r.ID, f.ID, err)
			}
			for _, banned := range []string{secret, private, recipe.Redacted, "SIGNING_TIME", "‹", "«"} {
				if strings.Contains(printed.Code, banned) {
					t.Errorf("%s with %s holds %s", r.ID, f.ID, banned)
				}
			}
		}
	}
}
