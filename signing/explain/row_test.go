package explain_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/signwright/signwright/signing/explain"
)

func TestRowsOfLogs(t *testing.T) {
	var parsed, acme string
	for n := range 3 {
		parsed += stripe(secret, fmt.Sprintf("{\n  \"id\": \"evt_%d\",\n  \"n\": 1\n}", n)) + fmt.Sprintf("{ id: 'evt_%d', n: 1 }\n", n)
		body := fmt.Sprintf(`{"n":%d}`, n)
		acme += "POST /hook HTTP/1.1\nHost: example.com\nContent-Length: 7\nAcme-Signature: " + mac(secret, "POST\n/hook\n"+body) + "\n\n" + strings.Replace(body, "2", "7", 1) + "\n"
	}
	raw := "POST /hook HTTP/1.1\nHost: example.com\nContent-Length: 35\n"
	for text, want := range map[string]string{
		parsed: "fits fits fits",
		parsed + stripe(other, compact) + "{ id: 'evt_1', n: 1 }":                        "fits fits fits unchecked",
		github(secret, compact+"\n") + compact + "\n" + github(other, compact) + compact: "fits differs",
		"2023-11-14T23:13:20Z " + stripe(secret, compact) + compact:                      "stale",
		"received sha256=" + mac(secret, compact) + "\n" + compact:                       "fits",
		"expected sha256=" + mac(secret, compact) + "\n" + compact:                       "unchecked",
		acme:                               "fits fits differs",
		raw + "\n" + compact + "\n" + acme: "lost fits fits differs",
		strings.Repeat(raw+github(secret, compact)+"\n"+compact+"\n", 2): "fits fits",
	} {
		e := read(t, text)
		if got := verdicts(rowsOf(t, e, ask(""))); got != want {
			t.Errorf("got %s, want %s for\n%s", got, want, text)
		}
		checkAgreement(t, e, ask(""))
	}
	if a := answerTo(t, read(t, acme), ask(""), 3); a.Recipe == nil || !strings.Contains(prose(a), "request number 1") || warns(a, "several-requests") {
		t.Errorf("the rule is not learnt:\n%s", prose(a))
	}
}

func checkAgreement(t *testing.T, e *explain.Evidence, q explain.Question) {
	t.Helper()
	for i, row := range rowsOf(t, e, q) {
		if row.Verdict == explain.Unchecked || row.Verdict == explain.Unsigned {
			continue
		}
		a := answerTo(t, e, q, i+1)
		fits := a.Steps != nil || strings.Contains(a.Headline, "exact string")
		if row.Verdict.Fails() && a.Outcome == explain.Valid || !fits && slices.Contains([]explain.Verdict{explain.Fits, explain.Stale}, row.Verdict) ||
			row.Verdict == explain.Lost && !strings.Contains(a.Headline, "no signature") {
			t.Errorf("row %d is %s, and its answer %s:\n%s", i+1, row.Verdict, a.Outcome, prose(a))
		}
	}
}

func TestRowsAgreeWithAnswers(t *testing.T) {
	if testing.Short() {
		t.Skip("it answers every paste")
	}
	for id, q := range provable(t) {
		t.Run(id, func(t *testing.T) {
			t.Parallel()
			if e, err := explain.Read(q.Text, nil); err == nil {
				checkAgreement(t, e, q)
			}
		})
	}
}

func TestASanitizedHARMayHaveLostTheSignature(t *testing.T) {
	text := strings.Replace(har(entry{"GET", "https://api.uploadcare.com/files/", "", "", 401, 0}), `"log":{`, `"log":{"creator":{"name":"WebInspector"},`, 1)
	e := read(t, text)
	if a, row := answerTo(t, e, ask(""), 1), rowsOf(t, e, ask(""))[0]; row.Verdict != explain.Lost || a.Outcome != explain.Incomplete || !strings.Contains(a.Headline, "no signature") {
		t.Errorf("got %s and %s:\n%s", row.Verdict, a.Outcome, prose(a))
	}
}

func TestAStatusIsTakenOnlyWhereItIsPlain(t *testing.T) {
	one, two := github(secret, compact), github(secret, "{}")
	raw := func(headers string) string {
		return "POST /hook HTTP/1.1\nHost: example.com\nContent-Length: 2\n" + headers + "\n{}\n"
	}
	curl := "> POST /hook HTTP/1.1\n> Host: example.com\n> " + one + ">\n< HTTP/1.1 100 Continue\n< HTTP/1.1 403 Forbidden\n<\n"
	record := func(more string) string {
		return `{"level":"info","headers":{"x-hub-signature-256":"sha256=` + mac(secret, more) + `"},` + more + "}\n"
	}
	for text, want := range map[string]string{
		curl: "[403]",
		raw(one) + "HTTP/1.1 401 Unauthorized\n\n" + raw("") + raw(two) + "HTTP/1.1 200 OK\n\n": "[401 0 0]",
		raw(one) + "HTTP/1.1 401 Unauthorized\n\n" + raw(two) + "HTTP/2 204\n\n":                "[401 204]",
		record(`"status":400`) + record(`"body":{"status":200}`) + record(`"n":404`):            "[400 0 0]",
		`10.0.0.1 - - "POST /hook HTTP/1.1" 401 12 ` + one:                                      "[401]",
		"INFO " + one + compact + "\nINFO got HTTP/1.1 400 Bad Request":                         "[400]",
		"INFO " + one + compact + "\nINFO \"GET /health HTTP/1.1\" 200":                         "[0]",
		"INFO " + one + `{"status":200}`:                                                        "[0]",
	} {
		var got []int
		for _, row := range rowsOf(t, read(t, text), ask("")) {
			got = append(got, row.Status)
		}
		if fmt.Sprint(got) != want {
			t.Errorf("got %v, want %s for\n%s", got, want, text)
		}
	}
}
