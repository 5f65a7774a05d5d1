package paste

import (
	"encoding/base64"
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/signwright/signwright/internal/data"
	"github.com/signwright/signwright/internal/rawurl"
	"github.com/signwright/signwright/internal/timefmt"
	"github.com/signwright/signwright/signing"
)

// harFile picks the requests out of a HAR as it streams by.
type harFile struct {
	json     *data.Reader
	creator  string
	entries  []Entry
	seen     int
	notHTTP  int
	warnings Entry
}

// harEntry is an entry's fields, which come in any order.
type harEntry struct {
	Entry
	started, text, encoding, mimeType, bodySize string
	params                                      signing.Headers
}

func readHAR(text []byte, progress signing.Progress) (*Result, error) {
	h := harFile{json: data.NewReader(text, progress)}
	h.readLog()
	var syntax *data.SyntaxError
	switch err := h.json.Close(); {
	case errors.As(err, &syntax) && len(h.entries) == 0:
		return nil, unreadable(syntax.Line, "This JSON cannot be read as a HAR file: "+syntax.Reason+".")
	case syntax != nil:
		h.warnings.warn("paste-incomplete", "paste", "The file is broken at "+syntax.Error()+". Only the entries before that were read.")
	case err != nil:
		return nil, err
	}
	switch {
	case len(h.entries) > 0:
	case len(h.warnings.Warnings) > 0:
		return nil, signing.ErrTooLarge.At("paste", "%s", h.warnings.Warnings[0].Message)
	case h.seen > 0 || h.creator != "":
		return nil, unreadable(1, "This HAR file holds no HTTP request.")
	default:
		return nil, unreadable(1, "This is JSON, but not a HAR file. If it is a request's body, put the request line and the headers above it.")
	}
	if h.notHTTP > 0 {
		h.warnings.warn("paste-skipped", "paste", "Entries that are not HTTP requests were left out: "+strconv.Itoa(h.notHTTP)+".")
	}
	if h.looksSanitized() {
		h.warnings.warn("paste-sanitized", "headers", "No request here has an Authorization header. Chrome removes it unless the HAR is exported with sensitive data.")
	}
	return &Result{Format: "har", Entries: h.entries, Warnings: h.warnings.Warnings}, nil
}

// readLog reads a HAR, or a part that was copied out of one: its log, its entries or one entry.
func (h *harFile) readLog() {
	h.readEntries()
	var lone harEntry
	for name := range h.json.Members {
		switch name {
		case "log":
			h.readLog()
		case "entries":
			h.readEntries()
		case "creator":
			h.readTexts(map[string]*string{"name": &h.creator})
		default:
			h.readEntryField(&lone, name)
		}
	}
	if lone.Request.URL != "" {
		h.add(&lone)
	}
}

func (h *harFile) readEntries() {
	for range h.json.Items {
		var e harEntry
		for name := range h.json.Members {
			h.readEntryField(&e, name)
		}
		h.add(&e)
	}
}

func (h *harFile) readEntryField(e *harEntry, name string) {
	if name == "startedDateTime" {
		e.started = h.json.Text()
	}
	if name != "request" {
		return
	}
	for name := range h.json.Members {
		switch name {
		case "method":
			e.Request.Method = strings.ToUpper(trimUnseen(h.json.Text()))
		case "url":
			e.Request.URL, _, _ = strings.Cut(h.json.Text(), "#")
		case "bodySize":
			e.bodySize = h.json.Text()
		case "headers":
			e.Request.Headers = h.readPairs(2 * signing.MaxHeaders)
		case "postData":
			h.readPostData(e)
		}
	}
}

func (h *harFile) readPostData(e *harEntry) {
	for name := range h.json.Members {
		switch name {
		case "text":
			e.text = h.json.Text()
		case "encoding", "_encoding":
			e.encoding = h.json.Text()
		case "mimeType":
			e.mimeType = h.json.Text()
		case "params":
			e.params = h.readPairs(100_000)
		}
	}
}

// readPairs reads a list of names and values, and keeps no more than most.
func (h *harFile) readPairs(most int) (pairs signing.Headers) {
	for name := range h.json.Members { // not HAR's shape, but some tools write it
		if value := h.json.Text(); len(pairs) < most {
			pairs = append(pairs, signing.Header{Name: name, Value: value})
		}
	}
	var pair signing.Header
	fields := map[string]*string{"name": &pair.Name, "value": &pair.Value}
	for range h.json.Items {
		pair = signing.Header{}
		if h.readTexts(fields); pair != (signing.Header{}) && len(pairs) < most {
			pairs = append(pairs, pair)
		}
	}
	return pairs
}

func (h *harFile) readTexts(fields map[string]*string) {
	for name := range h.json.Members {
		if field := fields[name]; field != nil {
			*field = h.json.Text()
		}
	}
}

func (h *harFile) add(e *harEntry) {
	if h.json.Failed() {
		return
	}
	if h.seen++; !isWebURL(e.Request.URL) {
		h.notHTTP++
		return
	}
	e.takePseudoHeaders()
	e.recoverBody()
	if err := e.Request.CheckLimits(); err != nil {
		h.warnings.warn("paste-skipped", "paste", "Entry "+strconv.Itoa(h.seen)+" was left out. "+err.Error())
		return
	}
	if t, _, ok := timefmt.Parse(e.started); ok {
		e.Time = t
	} else if e.started != "" {
		e.warn("paste-time", "now", "The entry's startedDateTime cannot be read, so its time is unknown.")
	}
	if e.Request.Method == "" {
		e.warn("paste-incomplete", "method", "The entry has no method. Fill it in.")
	}
	for _, header := range e.Request.Headers {
		if value := strings.ToLower(header.Value); rawurl.IsToken(header.Name) && (strings.Contains(value, "redacted") || strings.HasSuffix(value, "****")) {
			e.warn("paste-sanitized", "headers", "The value of "+header.Name+" was hidden when the file was made.")
		}
	}
	h.entries = append(h.entries, e.Entry)
}

// looksSanitized reports whether Chrome wrote the file, and may have taken a signature out of it.
func (h *harFile) looksSanitized() bool {
	unsigned := false
	for _, e := range h.entries {
		if e.Request.Headers.Has("Authorization") || e.Request.Headers.Has("Cookie") {
			return false
		}
		unsigned = unsigned || !slices.ContainsFunc(e.Request.Headers, func(header signing.Header) bool {
			return strings.Contains(strings.ToLower(header.Name), "signature")
		})
	}
	return unsigned && h.creator == "WebInspector"
}

func (e *harEntry) recoverBody() {
	sent, known := e.declaredLength()
	if size, _ := strconv.Atoi(e.bodySize); !known && size > 0 {
		sent, known = size, true
	}
	body := []byte(e.text)
	switch {
	case strings.EqualFold(e.encoding, "base64"):
		var err error
		if body, err = base64.RawStdEncoding.DecodeString(strings.TrimRight(e.text, "=\r\n")); err != nil {
			body = nil
			e.warn("paste-body-missing", "body", "The body is marked as Base64 but is not, so it was left out.")
		}
	case e.text == "" && len(e.params) > 0 && strings.HasPrefix(e.mimeType, "multipart/"):
		e.warn("paste-body-missing", "body", "The file lists the parts of the body, but not its bytes. Add them.")
		return
	case e.text == "" && len(e.params) > 0:
		body = joinHARParams(e.params, sent)
		e.warn("paste-body-rebuilt", "body", "The file lists the form's fields, but not its bytes. The body was rebuilt, and its escapes may differ.")
	case known && len(body) != sent && utf8.RuneCount(body) == sent && !strings.ContainsFunc(e.text, func(r rune) bool { return r > 0xff }):
		body = body[:0]
		for _, r := range e.text {
			body = append(body, byte(r))
		}
		e.warn("paste-body-rebuilt", "body", "Each character of the body was read as one byte, as only then does it have the length that was sent.")
	case strings.ContainsRune(e.text, utf8.RuneError):
		e.warn("paste-encoding", "body", "The body holds U+FFFD, which may stand for bytes that the file could not keep.")
	case e.text == "" && isChunked(e.Request.Headers):
		e.warn("paste-body-missing", "body", "The request had a chunked body, which is not in the file. Add it.")
	}
	if e.Request.Body = body; known {
		e.warnOfLength(len(body), sent)
	}
}

// joinHARParams rebuilds a form. Some writers decode its fields and some do not: the length tells which.
func joinHARParams(params signing.Headers, sent int) []byte {
	var asListed, escaped []string
	for _, p := range params {
		asListed = append(asListed, p.Name+"="+p.Value)
		escaped = append(escaped, rawurl.Escape(p.Name)+"="+rawurl.Escape(p.Value))
	}
	listed, encoded := strings.Join(asListed, "&"), strings.Join(escaped, "&")
	switch {
	case len(listed) == sent && !strings.Contains(listed, " "):
		return []byte(listed)
	case len(encoded) == sent:
		return []byte(encoded)
	}
	return []byte(strings.ReplaceAll(encoded, "%20", "+"))
}
