// Package paste recovers the method, URL, headers and exact body of a request
// from the forms in which people copy one: a curl, fetch or PowerShell command,
// raw HTTP, a log, a HAR file, a URL or header lines. It runs and fetches nothing.
package paste

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/signwright/signwright/signing"
)

// mostRequests bounds the requests in curl commands, raw HTTP, a log or a list of URLs.
const mostRequests = 1000

var errTooManyRequests = signing.ErrTooLarge.At("paste", "There are more requests than the limit of 1,000.")

// Parse reads pasted text or a file, in UTF-8 or UTF-16, and detects its form.
// What the form has lost is named in a warning. The result shares no memory
// with input. Progress, which may be nil, is called while a large HAR is read.
func Parse(input []byte, progress signing.Progress) (*Result, error) {
	if len(input) > signing.MaxBody {
		return nil, signing.ErrTooLarge.At("paste", "This is larger than the limit of %d MiB.", signing.MaxBody>>20)
	}
	var whole Entry // gathers the warnings that belong to no one request
	text, err := decodeFile(input, &whole)
	if err != nil {
		return nil, err
	}
	var result *Result
	if isHAR(text) {
		result, err = readHAR(text, progress)
	} else {
		result, err = readPasted(string(text), &whole, progress)
	}
	if errors.Is(err, signing.ErrUnreadable) && bytes.Contains(text, []byte("\x1b[")) {
		return nil, signing.ErrUnreadable.At("paste", "%s The text holds a terminal's colour codes: copy it without them.", err.Error())
	}
	if err != nil {
		return nil, err
	}
	for _, e := range result.Entries {
		if err := e.Request.CheckLimits(); err != nil {
			return nil, err
		}
	}
	if mayBeBinary := result.Format == "http" && declaresBody(result.Entries[0].Request.Headers); !mayBeBinary && !utf8.Valid(text) {
		whole.warn("paste-encoding", "paste", "Some of this is neither UTF-8 nor UTF-16, so its non-ASCII characters may not be the bytes that were sent.")
	}
	result.Warnings = slices.Concat(whole.Warnings, result.Warnings)
	return result, nil
}

func readPasted(text string, whole *Entry, progress signing.Progress) (*Result, error) {
	var fenced bool
	// A request that starts the text keeps any fence in its body.
	if !startsAsRequest(text) {
		text, fenced = unfence(text, whole)
	}
	text, stamped := unstamp(text)
	if !fenced && !stamped {
		return readForm(text, whole, progress)
	}
	// The last line end belongs to the fence or to the log, unless Content-Length counts it.
	trimmed := withoutLastLineEnd(text)
	result, err := readForm(trimmed, whole, progress)
	if err != nil {
		return nil, err
	}
	last := &result.Entries[len(result.Entries)-1]
	if last.hasWarning("paste-length") || last.hasWarning("paste-line-ends") {
		if kept, err := readForm(text, whole, progress); err == nil && len(kept.Entries[len(kept.Entries)-1].Warnings) < len(last.Warnings) {
			return kept, nil
		}
	}
	if stamped && !strings.HasPrefix(result.Format, "curl") && len(last.Request.Body) > 0 && !declaresBody(last.Request.Headers) {
		last.warn("paste-length", "body", "With no Content-Length, the body is taken to be the rest of the log, without its times and its last line end.")
	}
	return result, nil
}

// startsAsRequest reports whether the text starts with a request, and not with a
// fence or a sentence before one, which can look like a header.
func startsAsRequest(text string) bool {
	first := contentOf(text).peek()
	before, fence := openingFence(first)
	after := first[len(before)+len(fence):]
	opens := fence != "" && (trimUnseen(before) == "" || opensRequest(after) || !strings.Contains(after, fence) && !opensRequest(before))
	return !opens && !strings.HasPrefix(trimUnseen(first), "`") && readerByStart(text) != nil
}

func readForm(text string, whole *Entry, progress signing.Progress) (*Result, error) {
	if read := readerByStart(text); read != nil {
		return read(text)
	}
	start := contentOf(text)
	switch titled := start.untilMessage(); {
	case isHAR([]byte(start.rest[:min(len(start.rest), 100)])):
		return readHAR([]byte(start.inPlace()), progress)
	case isStatusLine(start.peek()):
		return nil, unreadable(start.number, "This is a response. Paste the request that led to it.")
	case isCurlLog(text):
		return readCurlLog(text)
	case isFetch(text):
		return readFetch(text)
	case isPowerShell(text):
		return readPowerShell(text)
	case titled.rest != "" && titled.number-start.number <= longestTitle && isTitle(text[:len(text)-len(titled.rest)]):
		whole.warn("paste-skipped", "paste", "The text above the request line was left out.")
		return readHTTP(titled.inPlace())
	case isCurl(text):
		return readCurl(text)
	case start.rest == "":
		return nil, signing.ErrMissing.At("paste", "There is no request here: the text is empty, or holds only comments.")
	case isHeaderLine(start.peek()):
		return readHeaderList(text)
	}
	return nil, unreadable(start.number, "This is not a request in a form that we read: curl, fetch, PowerShell, raw HTTP, a curl -v log, HAR, a URL or header lines.")
}

// longestTitle is how many lines of other text may stand above a request line.
const longestTitle = 5

// isTitle reports whether text is neither a command nor the start of a string or a here-document.
func isTitle(text string) bool {
	return !isCurl(text) && !strings.Contains(text, "<<") && !strings.Contains(text, "='") && !strings.Contains(text, `="`)
}

// readerByStart returns the reader for a form that shows in its first lines, or
// nil. Going by the start means that no body can pass for another form.
func readerByStart(text string) func(string) (*Result, error) {
	start := contentOf(text)
	first := start.peek()
	if _, ok := splitRequestLine(first); ok {
		return readHTTP
	}
	switch {
	case bareToken(first) != "":
		return readBareToken
	case bareURL(first) != "":
		return readBareURLs
	case isHeaderList(start) && (!isCurlsRemark(first) || !isCurlLog(text)):
		return readHeaderList
	}
	return nil
}

// isHAR reports whether the text starts as JSON does. A line of curl's log may start with "{ [".
func isHAR(text []byte) bool {
	rest, _ := bytes.CutPrefix(bytes.TrimSpace(text), []byte("["))
	rest, ok := bytes.CutPrefix(bytes.TrimSpace(rest), []byte("{"))
	return ok && !bytes.HasPrefix(rest, []byte(" ["))
}
