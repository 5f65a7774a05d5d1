package cli

import (
	"net/http"
	"strings"
	"time"

	"github.com/signwright/signwright/internal/app/exchange"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/explain"
	"github.com/signwright/signwright/signing/recipe"
)

// trip is one request and its reply.
type trip struct {
	request        signing.Request
	reply          *exchange.Reply
	sent, answered time.Time
}

var wireClient = exchange.Client{Proxy: http.ProxyFromEnvironment}

func noReply(reason string) error { return failure{signing.Code("no-reply").At("", "%s", reason)} }

// parseTimeout takes a bare number for seconds, as curl does.
func parseTimeout(text string) (time.Duration, error) {
	for _, unit := range []string{"", "s"} {
		if limit, err := time.ParseDuration(text + unit); err == nil && limit > 0 {
			return limit, nil
		}
	}
	return 0, signing.ErrInvalid.At("timeout", "--timeout is a length of time, such as 10s or 2m.")
}

func isHTTP(u rawurl.URL) bool {
	return strings.EqualFold(u.Scheme, "http") || strings.EqualFold(u.Scheme, "https")
}

// longestHeard is how much of a reply's body is searched for the reason of a refusal.
const longestHeard = 1 << 20

func (t trip) replyText() string {
	body := t.reply.Unpacked()
	return string(body[:min(len(body), longestHeard)])
}

// serverTime returns the time in the reply's Date, and whether the two clocks disagree. Date is
// in whole seconds and is written at any moment of the trip, so within that it tells nothing new.
func (t trip) serverTime() (date time.Time, skewed bool) {
	date, err := http.ParseTime(t.reply.Headers.Get("Date"))
	return date, err == nil && (date.Before(t.sent.Add(-2*time.Second)) || date.After(t.answered.Add(time.Second)))
}

// withReply adds to a question what the server answered, and the time by the server's clock.
func (t trip) withReply(q explain.Question) explain.Question {
	headers := t.reply.Headers.Without("Content-Length").Without("Content-Encoding").Without("Transfer-Encoding")
	if date, skewed := t.serverTime(); skewed {
		q.Now = date
	} else {
		q.Now, headers = t.sent, headers.Without("Date")
	}
	q.Reply = []byte(t.reply.StatusLine + "\n")
	for _, h := range headers {
		q.Reply = append(q.Reply, h.Name+": "+h.Value+"\n"...)
	}
	q.Reply = append(q.Reply, "\n"+t.replyText()...)
	return q
}

func (t trip) knownError(scheme *recipe.Recipe) recipe.ErrorText {
	return model.ErrorIn(scheme.About, t.replyText())
}

// refusesSignature reports whether a reply may be about the signature.
func (t trip) refusesSignature(scheme *recipe.Recipe) bool {
	switch status := t.reply.Status; {
	case status < http.StatusBadRequest:
		return false
	case status == http.StatusUnauthorized, status == http.StatusForbidden, t.knownError(scheme).Text != "":
		return true
	case status == http.StatusBadRequest && model.IsWebhook(scheme.About): // as the vendors' samples answer
		return true
	}
	text := strings.ToLower(t.replyText())
	return strings.Contains(text, "signature") || strings.Contains(text, "hmac")
}
