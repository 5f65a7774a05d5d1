package cli

import (
	"cmp"
	"encoding/base64"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/signwright/signwright/internal/wire/jsontree"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// save writes a request as HAR which, unlike raw HTTP, has a place for the time of arrival.
func (l *listening) save(r *arrival) {
	if l.folder == "" {
		return
	}
	m := new(app).maskOf(r.scheme, r.request, l.inputs) // even with --show-secrets
	req := m.request(r.request)
	req.Method = m.text(req.Method)
	for i, h := range req.Headers {
		req.Headers[i].Name = m.text(h.Name)
	}
	file := arrivalHAR(req, r.sent)
	var err error
	switch r.saved, err = writeNew(filepath.Join(l.folder, r.sent.UTC().Format("20060102-150405.000")), ".har", file); {
	case err != nil:
		r.notes = append(r.notes, "It could not be saved: "+err.Error()+".")
	case !equalRequests(req, r.request):
		r.notes = append(r.notes, "The request holds a secret, which the file has as "+recipe.Redacted+". So its signature may not fit there.")
	case !readsBack(file, req):
		r.notes = append(r.notes, "The file does not give this request back exactly. It is too large for that, or its first line or a header is not as HAR allows.")
	}
}

// arrivalHAR leaves the response out, as an app's reply may hold anything.
func arrivalHAR(req signing.Request, arrived time.Time) []byte {
	object, unknown, zero, none := jsontree.NewObject, jsontree.Number("-1"), jsontree.Number("0"), []any{}
	request := object(
		"method", req.Method, "url", req.URL, "httpVersion", "HTTP/1.1", "cookies", none, "queryString", none,
		"headers", jsontree.List(req.Headers, func(h signing.Header) any { return object("name", h.Name, "value", h.Value) }),
		"headersSize", unknown, "bodySize", numberValue(len(req.Body)),
	)
	if text := string(req.Body); text != "" {
		data := object("text", text)
		// Base64 also for what is not text, and for control characters, which would act on a terminal that shows the file.
		if strings.ContainsFunc(text, func(c rune) bool { return c == utf8.RuneError || 0x7f <= c && c < 0xa0 || c == 0 }) {
			data = object("text", base64.StdEncoding.EncodeToString(req.Body), "_encoding", "base64")
		}
		request = append(request, object("postData", append(object("mimeType", req.Headers.Get("Content-Type")), data...))...)
	}
	response := object(
		"status", zero, "statusText", "", "httpVersion", "", "cookies", none, "headers", none,
		"content", object("size", zero, "mimeType", ""), "redirectURL", "", "headersSize", unknown, "bodySize", unknown,
	)
	entry := object(
		"startedDateTime", arrived.UTC().Format(time.RFC3339Nano), "time", zero, "request", request, "response", response,
		"cache", object(), "timings", object("send", zero, "wait", zero, "receive", zero),
	)
	return append(jsontree.Write(object("log", object("version", "1.2", "creator", object("name", "Signwright", "version", ""), "entries", []any{entry})), "  "), '\n')
}

// writeNew writes a file that only its owner can read, under the first name that is free, and returns that.
func writeNew(stem, extension string, data []byte) (string, error) {
	for n, name := 2, stem+extension; ; n, name = n+1, stem+"_"+strconv.Itoa(n)+extension {
		file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if errors.Is(err, fs.ErrExist) {
			continue
		} else if err != nil {
			return "", err
		}
		_, err = file.Write(data)
		if err = cmp.Or(err, file.Close()); err != nil {
			_ = os.Remove(name)
			return "", err
		}
		return name, nil
	}
}
