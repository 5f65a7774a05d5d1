package probe

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
)

const secret = "whsec_receiver"

// receiver checks Stripe's signature by hand. Its zero value is right, and each field is a flaw or a habit.
type receiver struct {
	skipsIfAbsent, noWindow bool
	key                     *string
	read                    func(body []byte) []byte // what it takes for the body
	equal                   func(given, expected string) bool
	before, handler         func(body []byte) int // a status, or 0 to go on
	refusal                 int
}

func (c receiver) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	defer func() {
		if recover() != nil {
			w.WriteHeader(http.StatusInternalServerError)
		}
	}()
	check := func(body []byte) int {
		if c.verifies(r.Header.Get("Stripe-Signature"), body) {
			return 0
		}
		return max(c.refusal, http.StatusBadRequest)
	}
	for _, stage := range []func([]byte) int{c.before, check, c.handler} {
		if stage == nil {
			continue
		}
		if status := stage(body); status != 0 {
			w.WriteHeader(status)
			return
		}
	}
}

func (c receiver) verifies(header string, body []byte) bool {
	if header == "" {
		return c.skipsIfAbsent
	}
	stamp, given, _ := strings.Cut(strings.TrimPrefix(header, "t="), ",v1=")
	if at, _ := strconv.ParseInt(stamp, 10, 64); !c.noWindow && now().Unix()-at > 300 {
		return false
	}
	key := secret
	if c.key != nil {
		key = *c.key
	}
	if c.read != nil {
		body = c.read(body)
	}
	expected := hexMAC(key, stamp+"."+string(body))
	if c.equal != nil {
		return c.equal(given, expected)
	}
	return hmac.Equal([]byte(given), []byte(expected))
}

func hexMAC(key, message string) string {
	mac := hmac.New(sha256.New, []byte(key))
	mac.Write([]byte(message))
	return hex.EncodeToString(mac.Sum(nil))
}

// rewriting parses JSON and writes it again, with a gap after each comma and colon, and with more escapes.
func rewriting(gap string, asciiOnly bool, slash string) func([]byte) []byte {
	token := regexp.MustCompile(`"(\\.|[^"\\])*"|[,:]|\s+`)
	return func(body []byte) []byte {
		return token.ReplaceAllFunc(body, func(written []byte) []byte {
			var text string
			if written[0] == ',' || written[0] == ':' {
				return []byte(string(written) + gap)
			} else if json.Unmarshal(written, &text) != nil {
				return nil
			}
			out := []byte{'"'}
			for _, c := range strings.NewReplacer(`\`, `\\`, `"`, `\"`, "/", slash).Replace(text) {
				if c < 0x80 || !asciiOnly {
					out = append(out, string(c)...)
					continue
				}
				for _, unit := range utf16.AppendRune(nil, c) {
					out = fmt.Appendf(out, `\u%04x`, unit)
				}
			}
			return append(out, '"')
		})
	}
}

var stringify, dumps, jsonEncode = rewriting("", false, "/"), rewriting(" ", true, "/"), rewriting("", true, `\/`)

// asLatin1 reads each byte as a character, and writes those as UTF-8.
func asLatin1(body []byte) (text []byte) {
	for _, c := range body {
		text = append(text, string(rune(c))...)
	}
	return text
}

func asASCII(body []byte) []byte {
	return regexp.MustCompile(`[^\x00-\x7f]`).ReplaceAll(body, []byte("?"))
}

func withoutLineEnds(body []byte) []byte { return bytes.ReplaceAll(body, []byte("\n"), nil) }

// onRepeat answers with a status when it sees an event's id again.
func onRepeat(name string, status int) func([]byte) int {
	seen := map[any]bool{}
	return func(body []byte) int {
		var event map[string]any
		_ = json.Unmarshal(body, &event)
		if seen[event[name]] {
			return status
		}
		seen[event[name]] = true
		return 0
	}
}

func always(status int) func([]byte) int { return func([]byte) int { return status } }

func failingOn(text string, status int) func([]byte) int {
	return func(body []byte) int {
		if bytes.Contains(body, []byte(text)) {
			return status
		}
		return 0
	}
}
