package exchange

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httputil"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
)

// fault is why a message cannot be had, and the status that says so. It quotes nothing of the message.
type fault struct {
	status   int
	sentence string
}

func (f *fault) Error() string { return f.sentence }

var (
	errNotHTTP   = &fault{http.StatusBadRequest, "It is not HTTP."}
	errTLS       = &fault{http.StatusBadRequest, "It is TLS, but this port speaks plain HTTP. Use http://, not https://."}
	errVersion   = &fault{http.StatusHTTPVersionNotSupported, "It is not HTTP/1.1 or HTTP/1.0."}
	errHeader    = &fault{http.StatusBadRequest, "A line among its headers is not of the form `Name: value`. A value may have a line break in it."}
	errLength    = &fault{http.StatusBadRequest, "Its Content-Length and Transfer-Encoding do not give one clear length."}
	errChunks    = &fault{http.StatusBadRequest, "The chunks of its body are broken."}
	errCutShort  = &fault{http.StatusBadRequest, "The connection ended before all of it had come."}
	errSlow      = &fault{http.StatusRequestTimeout, "The rest of it did not come in time."}
	errLongLine  = &fault{http.StatusRequestURITooLong, fmt.Sprintf("Its first line is longer than the limit of %d KiB.", signing.MaxURL>>10)}
	errLongField = &fault{http.StatusRequestHeaderFieldsTooLarge, fmt.Sprintf("A header is longer than the limit of %d KiB.", signing.MaxValue>>10)}
	errManyLines = &fault{http.StatusRequestHeaderFieldsTooLarge, "It has more headers than the limit of 1,000."}
	errLargeBody = &fault{http.StatusRequestEntityTooLarge, fmt.Sprintf("Its body is larger than the limit of %d MiB.", signing.MaxBody>>20)}
)

// faultOf words an error of reading.
func faultOf(err error) *fault {
	if f, ok := errors.AsType[*fault](err); ok {
		return f
	}
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return errSlow
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), errors.As(err, new(net.Error)):
		return errCutShort
	}
	return errChunks
}

// readRequestHead reads all but the body.
func readRequestHead(in *bufio.Reader) (*Request, error) {
	const handshake = 0x16
	// What is not HTTP may never send a line end.
	if first, _ := in.Peek(1); bytes.Equal(first, []byte{handshake}) {
		return nil, errTLS
	} else if !rawurl.IsToken(string(first)) {
		return nil, errNotHTTP
	}
	line, err := readLine(in, signing.MaxURL+len("OPTIONS  HTTP/1.1\r\n"), errLongLine)
	if err != nil {
		return nil, err
	}
	// A target may hold a raw space, which is worth seeing.
	method, rest, _ := strings.Cut(trimLineEnd(line), " ")
	at := strings.LastIndex(rest, " HTTP/")
	if at < 1 || !rawurl.IsToken(method) {
		return nil, errNotHTTP
	}
	req := &Request{method, rest[:at], Message{Version: rest[at+1:]}}
	if !isVersion1(req.Version) {
		return nil, errVersion
	}
	req.Headers, req.head, err = readFields(in)
	return req, err
}

// readReply reads the final reply to a request with a method. If only its body is at fault, it returns the reply too.
func readReply(in *bufio.Reader, method string) (*Reply, error) {
	for {
		if start, err := in.Peek(len("HTTP/")); err != nil {
			return nil, err
		} else if string(start) != "HTTP/" {
			return nil, errNotHTTP
		}
		line, err := readLine(in, signing.MaxURL, errLongLine)
		if err != nil {
			return nil, err
		}
		reply := &Reply{StatusLine: trimLineEnd(line)}
		words := append(strings.Fields(reply.StatusLine), "")
		reply.Version = words[0]
		if reply.Status, _ = strconv.Atoi(words[1]); reply.Status < 100 || reply.Status > 999 || !isVersion1(reply.Version) {
			return nil, errVersion
		}
		if reply.Headers, reply.head, err = readFields(in); err != nil {
			return nil, err
		}
		switch {
		case reply.Status == http.StatusSwitchingProtocols:
			reply.endsAtClose = true
			return reply, nil
		case reply.Status < http.StatusOK:
			continue
		case method == http.MethodHead || reply.Status == http.StatusNoContent || reply.Status == http.StatusNotModified:
			return reply, nil
		}
		length, err := reply.length(untilClose)
		if err != nil {
			return nil, err
		}
		reply.endsAtClose = length == untilClose
		return reply, reply.readBody(in, length)
	}
}

func isVersion1(text string) bool { return text == version || text == "HTTP/1.0" }

// readLine returns a line with its end, and fails as soon as it has more than so many bytes.
func readLine(in *bufio.Reader, most int, tooLong *fault) (string, error) {
	var line []byte
	for len(line) < most {
		c, err := in.ReadByte()
		if err != nil {
			return "", err
		}
		if line = append(line, c); c == '\n' {
			return string(line), nil
		}
	}
	return "", tooLong
}

func trimLineEnd(line string) string { return strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r") }

// readFields reads header lines up to a blank one, and returns them also as they came.
func readFields(in *bufio.Reader) (headers signing.Headers, raw []byte, err error) {
	for range signing.MaxHeaders + 1 {
		line, err := readLine(in, signing.MaxValue+len(": \r\n"), errLongField)
		if err != nil {
			return nil, nil, err
		}
		raw, line = append(raw, line...), trimLineEnd(line)
		name, value, isField := strings.Cut(line, ":")
		switch last := len(headers) - 1; {
		case line == "":
			return headers, raw, nil
		case last >= 0 && (line[0] == ' ' || line[0] == '\t'): // a value that is folded
			name, value, headers = headers[last].Name, headers[last].Value+" "+strings.TrimLeft(line, " \t"), headers[:last]
		case !isField || !rawurl.IsToken(name):
			return nil, nil, errHeader
		}
		if value = strings.Trim(value, " \t"); len(name)+len(value) > signing.MaxValue {
			return nil, nil, errLongField
		}
		headers = append(headers, signing.Header{Name: name, Value: value})
	}
	return nil, nil, errManyLines
}

// The lengths of a body that are no number.
const inChunks, untilClose = -1, -2

// length returns that of the body, or unstated if no header gives one.
func (m *Message) length(unstated int) (int, error) {
	lengths := slices.Compact(m.list("Content-Length"))
	switch stated, coded := m.Headers.Has("Content-Length"), m.Headers.Has("Transfer-Encoding"); {
	case !stated && !coded:
		return unstated, nil
	case !stated && slices.Equal(m.list("Transfer-Encoding"), []string{"chunked"}):
		return inChunks, nil
	case coded || len(lengths) != 1:
		return 0, errLength
	}
	switch n, err := strconv.ParseUint(lengths[0], 10, 31); {
	case errors.Is(err, strconv.ErrSyntax):
		return 0, errLength
	case n > signing.MaxBody:
		return 0, errLargeBody
	default:
		return int(n), nil
	}
}

func (m *Message) readBody(in *bufio.Reader, length int) (err error) {
	switch length {
	case untilClose:
		m.Body, err = readAtMost(in)
	case inChunks:
		if m.Body, err = readAtMost(httputil.NewChunkedReader(in)); err == nil {
			_, m.trailers, err = readFields(in)
		}
	default:
		if m.Body, err = readAtMost(io.LimitReader(in, int64(length))); err == nil && len(m.Body) < length {
			err = errCutShort
		}
	}
	return err
}

func readAtMost(in io.Reader) ([]byte, error) {
	body, err := io.ReadAll(io.LimitReader(in, signing.MaxBody+1))
	if len(body) > signing.MaxBody {
		return nil, errLargeBody
	}
	return body, err
}
