package paste

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/paste/internal/shell"
)

// A browser copies a body as text: decoded from UTF-8 or, if it is not UTF-8,
// with a character for each byte. Firefox and Safari then write é as \xe9, which
// to a shell is one byte. So such an escape has two readings, and the rest of the
// command must tell which was sent.

// curlOrigin is what a command shows of who wrote it.
type curlOrigin struct {
	Entry   // its -X, its headers, and the warnings so far
	browser bool
	agent   string // a browser's User-Agent, or ""
}

// asSent returns the arguments with each \xNN read as what was sent, and warnings where that is in doubt.
func asSent(args []shell.Word) ([]shell.Word, []signing.Warning) {
	o, sent := originOf(args), slices.Clone(args)
	for i, arg := range args {
		option := ""
		if i > 0 {
			option = args[i-1].Text
		}
		switch {
		case slices.Contains([]string{"-d", "--data", "--data-raw", "--data-binary"}, option):
			sent[i].Text = o.body(arg)
		case arg.Characters == "" || !o.browser || utf8.ValidString(arg.Text):
		case i == 0:
			sent[i].Text = arg.Characters
		default:
			// A browser sends such a character as one byte, but no control of the page could hold that.
			sent[i].Text = arg.Characters
			o.warn("paste-encoding", "headers", `A header has an escape such as \xe9. It is read as the character (é) in UTF-8, though a browser sends it in a header as one byte.`)
		}
	}
	return sent, o.Warnings
}

// originOf takes a command for a browser's if it names one, or has only a browser's options in a browser's order.
func originOf(args []shell.Word) *curlOrigin {
	o := &curlOrigin{}
	shaped, quotedMethod, dataRaw := len(args) > 0 && args[0].Quoted, false, true
	for i := 1; i < len(args); i++ {
		option, value := args[i-1].Text, args[i]
		switch option {
		case "-H", "--header":
			if h, ok := splitHeaderLine(value.Text); ok {
				o.Request.Headers = append(o.Request.Headers, h)
			}
		case "-X":
			o.Request.Method, quotedMethod = value.Text, value.Quoted
		case "--data", "--data-binary":
			dataRaw = false
		}
		if !value.Quoted && strings.HasPrefix(value.Text, "-") {
			shaped = shaped && curlListed(" -X -H -I -b --data --data-raw --data-binary --compressed --globoff ", value.Text)
		}
	}
	if agent := o.Request.Headers.Get("User-Agent"); strings.HasPrefix(agent, "Mozilla/") {
		o.agent = agent
	}
	// Safari quotes the method. Firefox does not, and uses --data-raw for all but a multipart form.
	o.browser = o.agent != "" || shaped && (quotedMethod || dataRaw || o.multipart())
	return o
}

func (o *curlOrigin) multipart() bool {
	return strings.HasPrefix(strings.ToLower(o.Request.Headers.Get("Content-Type")), "multipart/")
}

// body chooses between the two readings of a body.
func (o *curlOrigin) body(arg shell.Word) string {
	o.warnOfLosses(arg)
	asBytes, asText := arg.Text, arg.Characters
	length, contentType := o.Request.Headers.Get("Content-Length"), o.Request.Headers.Get("Content-Type")
	doubt := func(reading string) {
		o.warn("paste-encoding", "body", `The body has escapes such as \xe9. To a shell each is one byte, but Firefox and Safari also write a character (é) that way, which they sent in UTF-8. `+reading)
	}
	const keptBytes = "They are read as bytes. If they were characters, type the characters in their place."
	switch {
	case asText == "", length == strconv.Itoa(len(asBytes)):
		return asBytes
	case length == strconv.Itoa(len(asText)):
		return asText
	case utf8.ValidString(asBytes):
		// Text seldom has characters that spell UTF-8, so this is in doubt only where all points to a browser.
		if o.agent != "" || o.browser && o.Request.Method != "" {
			doubt(keptBytes)
		}
		return asBytes
	case !isLatin1(asText) && o.browser: // a body that is not UTF-8 would have no \u escape
		return asText
	case !o.browser:
		if !looksBinary(asText) && !namesOtherEncoding(contentType) {
			doubt(keptBytes)
		}
		return asBytes
	case namesUTF8(contentType):
		return asText
	case looksBinary(asText) || namesOtherEncoding(contentType):
		doubt(keptBytes)
		return asBytes
	}
	doubt("They are read as characters. If they were bytes, add the Content-Length header.")
	return asText
}

// warnOfLosses names what a browser's copy has done to a body that no reading can undo.
func (o *curlOrigin) warnOfLosses(arg shell.Word) {
	switch firefox := strings.Contains(o.agent, "Firefox/"); {
	case o.Request.Headers.Get("Content-Length") == strconv.Itoa(len(arg.Text)):
	case firefox && arg.Text == "":
		o.warn("paste-body-missing", "body", "Firefox copies only what follows a body's last CRLF, which here is nothing. Add the body.")
	case firefox && o.multipart() && strings.Contains(arg.Text, "filename="):
		o.warn("paste-incomplete", "body", "Firefox leaves the content of files out of a form that it copies.")
	case o.agent != "" && arg.Characters == "" && utf8.ValidString(arg.Text) && !isASCII(arg.Text) && isLatin1(arg.Text) && looksBinary(arg.Text):
		o.warn("paste-encoding", "body", "The body looks binary, and a browser's copy turns each byte into a character. It is read as UTF-8, which may not be what was sent.")
	}
}
