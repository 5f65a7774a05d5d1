package cli

import (
	"strings"
	"testing"
	"time"

	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
)

func TestAdviceNamesEveryFlag(t *testing.T) {
	check := func(table flagAdvice, printed string) {
		t.Helper()
		for phrase, withFlag := range table {
			if !strings.Contains(printed, withFlag) {
				t.Errorf("nothing says %q. Has the library reworded %q? It printed:\n%s", withFlag, phrase, printed)
			}
		}
	}
	printed := func(command string, pastes ...string) (all string) {
		for _, paste := range pastes {
			r := call{stdin: paste, secret: hookSecret}.run(t, command)
			all += r.stdout + r.stderr
		}
		return all
	}
	const body = `{"n":1}`
	right, wrong := hexMAC(hookSecret, body), hexMAC("another-secret", body)

	check(explainAdvice, printed("explain",
		githubHook("/a", body, body),
		rawPost("/a", "X-Acme-Signature: abc\r\n", body),
		"body: "+body+"\nsignature mismatch: "+right+" vs "+wrong+"\n"))

	discovered := printed("discover", unsignedRequest, githubHook("/a", body, body), "X-Acme-Signature: "+wrong+"\n")
	check(discoverAdvice, discovered)
	check(searchAdvice, discovered)

	app, _ := rawServer(t, "HTTP/1.1 401 No\r\n\r\n")
	l := listenCall.listen(t, "--forward", app)
	l.expect(t, "401", stripePost("/", wireSecret))
	l.expect(t, "401", stripePost("/", "another-secret"))
	l.await(t, "Nothing gives this signature")
	check(listenAdvice, l.stop().stdout)
}

// Some sentences are left out by their words. Each must still be said, or its absence here proves nothing.
func TestWhatIsSaidInOtherWordsIsLeftOut(t *testing.T) {
	hook := githubHook("/a", "x", "x")
	for words, c := range map[string]struct {
		call
		command string
	}{
		"Give the secret.":        {call{stdin: hook}, "explain"},
		"The paste holds":         {call{stdin: hook + hook, secret: hookSecret}, "explain"},
		"Its age was not checked": {call{stdin: rawOf(stripeHook()), secret: hookSecret}, "explain"},
		" has the same rule.":     {call{stdin: hook, secret: hookSecret}, "discover"},
	} {
		if r := c.run(t, c.command, "--json"); !strings.Contains(r.stdout, words) {
			t.Errorf("the library no longer says %q:\n%s", words, r.stdout)
		}
		c.run(t, c.command).lacks(t, words)
	}

	const listing, oldLog = " The schemes are", " For an old log"
	if _, err := catalog.Find("nonesuch"); err == nil || !strings.Contains(err.Error(), listing) {
		t.Errorf("the library no longer says %q: %v", listing, err)
	}
	call{}.run(t, "code", "nonesuch", "go").want(t, 2, "There is no scheme").lacks(t, listing)

	stale := &signing.Verdict{Freshness: signing.Stale, Time: hookTime, NotAfter: hookTime.Add(time.Minute)}
	if text := wording.Freshness(stale, hookTime.Add(time.Hour)); !strings.Contains(text, oldLog) {
		t.Errorf("the page no longer says %q: %s", oldLog, text)
	}
	verifyText(t, rawOf(stripeHook())).want(t, 1, "outside the window").lacks(t, oldLog)
}

// The warning for such an entry has the code of harmless ones, and is known by its first word.
func TestVerifyFailsOnAnEntryThatIsLeftOut(t *testing.T) {
	large := stripeHook()
	large.URL += "?" + strings.Repeat("a", signing.MaxURL)
	verifyText(t, harOf(hookTime, stripeHook(), large)).want(t, 2, "was left out", "1 valid")
}
