package credential

import (
	"slices"
	"strings"
)

// hint is how strongly a name says that its value is a secret.
type hint int

const (
	none hint = iota
	// ambiguous names are credentials in a URL, but mostly plain data in a document.
	ambiguous
	telling
)

const longestName = 80

var (
	// A name that ends in one of these tells, however it is cut into words.
	tellingEndings = strings.Fields("token secret password passwd passphrase passcode pwd cookie session sessionid sessid credential creds auth authorization" +
		" authentication jwt bearer apikey appkey secretkey accesskey signingkey privatekey machinekey authkey subscriptionkey masterkey" +
		" licensekey sharedkey accountkey encryptionkey authcode accesscode authorizationcode verificationcode securitycode devicecode" +
		" recoverycode backupcode mfacode otpcode codeverifier assertion secretid secretkeybase")
	// These tell only as a whole last word.
	tellingWords = strings.Fields("key pass pw pin otp totp cvv cvc psk")
	// These tell wherever they stand.
	plainWords = strings.Fields("password passphrase secret")
	// These may follow a telling name, as in password_confirmation.
	qualifiers = strings.Fields("value string text data plain raw hash hex base b encoded v old new current confirm confirmation again repeat live test prod pem json header")
	// These say something about a secret, as in secret_name, and are not it.
	descriptions = strings.Fields("name names type kind id ids arn url uri path file version length policy at date time expires expiry count enabled required reset changed")
	// A token or a key with one of these before it pages, counts or names something, and opens nothing.
	harmlessTokens = strings.Fields("page paging pagination next prev previous continuation continue cursor marker scroll skip sync delta resumption start starting" +
		" forward backward idempotency idempotence clientrequest max total input output prompt completion")
	harmlessKeys = strings.Fields("idempotency idempotence public pub publishable page next start evaluated partition sort row range hash foreign cache object" +
		" routing dedup deduplication project issue websocket")
)

func among(word string, list []string) bool { return slices.Contains(list, word) }

func endsInOneOf(text string, list []string) bool {
	for _, word := range list {
		if at := len(text) - len(word); at >= 0 && text[at] == word[0] && text[at:] == word {
			return true
		}
	}
	return false
}

// Telling reports whether a header, a parameter or a field with this name holds a secret.
func Telling(name string) bool { return hintOf(name) != none }

func hintOf(name string) hint {
	if len(name) > longestName || name == "ClientToken" || name == "clientToken" { // AWS's idempotency token, unlike client_token
		return none
	}
	if outer, inner, nested := strings.Cut(name, "["); nested { // user[password], auth[user]
		if hintOf(outer) == telling {
			return telling
		}
		if strings.Trim(inner, "0123456789]") == "" {
			return hintOf(outer)
		}
		return hintOf(inner)
	}
	all := words(name)
	for len(all) > 1 && among(all[len(all)-1], qualifiers) {
		all = all[:len(all)-1]
	}
	if len(all) == 0 {
		return none
	}
	whole, last := strings.Join(all, ""), all[len(all)-1]
	singular := strings.TrimSuffix(whole, "s")
	stem, isToken := strings.CutSuffix(singular, "token")
	switch {
	case isToken && endsInOneOf(stem, harmlessTokens):
		return none
	case whole == "key" || whole == "code" || name == "sig":
		return ambiguous
	case endsInOneOf(whole, tellingEndings) || endsInOneOf(singular, tellingEndings):
		return telling
	case last == "key" || last == "keys":
		if len(all) > 1 && among(all[len(all)-2], harmlessKeys) {
			return none
		}
		return telling
	case among(last, tellingWords):
		return telling
	case !among(last, descriptions) && slices.ContainsFunc(all, func(word string) bool { return among(word, plainWords) }):
		return telling
	}
	return none
}

// words returns the runs of letters in a name such as X-APIKey2, in lower case.
func words(name string) []string {
	var spaced []byte
	for i, c := range []byte(name) {
		if isUpper(c) && i > 0 && (isLower(name[i-1]) || i+1 < len(name) && isLower(name[i+1])) {
			spaced = append(spaced, ' ')
		}
		if !isUpper(c) && !isLower(c) {
			c = ' '
		}
		spaced = append(spaced, c)
	}
	return strings.Fields(strings.ToLower(string(spaced)))
}

func isUpper(c byte) bool { return 'A' <= c && c <= 'Z' }
func isLower(c byte) bool { return 'a' <= c && c <= 'z' }
func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func inName(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || c == '_' || c == '-' || c == '.'
}

// looksRandom tells a key from a word or a short code.
func looksRandom(value string) bool {
	has := func(kind func(byte) bool) bool { return slices.ContainsFunc([]byte(value), kind) }
	mixed := has(isDigit) && (has(isLower) || has(isUpper))
	return !strings.Contains(value, " ") && (len(value) >= 8 && mixed || len(value) >= 12 && (has(isDigit) || has(isLower) && has(isUpper)) || len(value) >= 20)
}

// FindKeys returns the words of some text that look like keys, though nothing names them so.
func FindKeys(text string) (spans []Span) {
	const shortest = 12
	for start, end := 0, 0; start < len(text); start = end + 1 {
		end = start + strings.IndexAny(text[start:]+" ", " \t\r\n\"'`#,:;(){}")
		word := text[start:end]
		// A name such as HMAC-SHA256 has its digits in one place.
		if len(word) >= shortest && !strings.HasPrefix(word, "//") && looksRandom(word) && (len(word) >= 20 && !strings.ContainsAny(word, "-_.") || digitRuns(word) > 1 || strings.HasPrefix(word, "whsec_")) {
			spans = append(spans, Span{Start: start, End: end, Value: word})
		}
	}
	return spans
}

func digitRuns(word string) int {
	return len(strings.FieldsFunc(word, func(c rune) bool { return c < '0' || c > '9' }))
}
