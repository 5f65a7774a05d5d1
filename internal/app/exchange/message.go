// Package exchange moves exact HTTP/1.1 messages over sockets. net/http sorts headers, changes
// their case, adds its own and encodes targets again, and any of those may be signed.
package exchange

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/andybalholm/brotli"

	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
)

// Message is what a request and a reply both have. One that was read is written again as it came.
type Message struct {
	Version string
	Headers signing.Headers
	// Body has no chunk framing, and is still compressed.
	Body []byte

	// head and trailers are the lines that were read, with the blank one that ends them. Only a chunked message has trailers.
	head, trailers []byte
}

// Request is a request as it is on the wire.
type Request struct {
	Method, Target string
	Message
}

// Reply is a final response.
type Reply struct {
	Status int
	// StatusLine is the whole first line.
	StatusLine string
	Message

	endsAtClose bool
}

const version = "HTTP/1.1"

// Framed returns a request with the Host and the Content-Length that HTTP/1.1 needs, where it lacks them.
func Framed(req signing.Request) signing.Request {
	if !req.Headers.Has("Host") {
		req.Headers = slices.Concat(signing.Headers{{Name: "Host", Value: rawurl.Split(req.URL).WithoutDefaultPort().Host}}, req.Headers)
	}
	if !req.Headers.Has("Content-Length") && (len(req.Body) > 0 || slices.Contains([]string{"POST", "PUT", "PATCH"}, req.Method)) {
		req.Headers = req.Headers.With("Content-Length", strconv.Itoa(len(req.Body)))
	}
	return req
}

// NewRequest takes a request that is normalized and Framed, and adds nothing to it.
func NewRequest(req signing.Request) *Request {
	return &Request{req.Method, rawurl.Split(req.URL).Target(), Message{Version: version, Headers: req.Headers, Body: req.Body}}
}

// NewReply returns a reply of one line of text.
func NewReply(status int, text string) *Reply {
	body := []byte(text + "\n")
	headers := signing.Headers{{Name: "Content-Type", Value: "text/plain; charset=utf-8"}, {Name: "Content-Length", Value: strconv.Itoa(len(body))}}
	return &Reply{
		Status: status, StatusLine: fmt.Sprintf("%s %d %s", version, status, http.StatusText(status)),
		Message: Message{Version: version, Headers: headers, Body: body},
	}
}

// Bytes returns the request as it is sent.
func (r *Request) Bytes() []byte { return r.under(r.Method + " " + r.Target + " " + r.Version) }

// Bytes returns the reply as it is sent.
func (r *Reply) Bytes() []byte { return r.under(r.StatusLine) }

// under writes the message under its first line. A chunked body becomes one chunk.
func (m *Message) under(first string) []byte {
	out := append([]byte(first+"\r\n"), m.head...)
	if m.head == nil {
		for _, h := range m.Headers {
			out = fmt.Appendf(out, "%s: %s\r\n", h.Name, h.Value)
		}
		out = append(out, "\r\n"...)
	}
	if m.trailers == nil {
		return append(out, m.Body...)
	}
	if len(m.Body) > 0 {
		out = fmt.Appendf(out, "%x\r\n%s\r\n", len(m.Body), m.Body)
	}
	return fmt.Appendf(out, "0\r\n%s", m.trailers)
}

// Unpacked returns the body without its Content-Encoding, or as it is if that cannot be undone within the limit.
func (m *Message) Unpacked() []byte {
	var in io.Reader = bytes.NewReader(m.Body)
	var err error
	switch strings.ToLower(m.Headers.Get("Content-Encoding")) {
	case "gzip":
		in, err = gzip.NewReader(in)
	case "deflate":
		in, err = zlib.NewReader(in)
	case "br":
		in = brotli.NewReader(in)
	default:
		return m.Body
	}
	if err == nil {
		if body, err := readAtMost(in); err == nil {
			return body
		}
	}
	return m.Body
}

// closes reports whether the connection ends with this message.
func (m *Message) closes() bool {
	return m.Version != version || slices.Contains(m.list("Connection"), "close")
}

// list returns the items of a header that holds a list, in lower case.
func (m *Message) list(name string) []string {
	return strings.FieldsFunc(strings.ToLower(strings.Join(m.Headers.Values(name), ",")), func(c rune) bool { return c == ',' || c == ' ' || c == '\t' })
}
