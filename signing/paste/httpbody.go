package paste

import (
	"strconv"
	"strings"

	"github.com/signwright/signwright/signing"
)

func isChunked(headers signing.Headers) bool {
	return strings.Contains(strings.ToLower(strings.Join(headers.Values("Transfer-Encoding"), ",")), "chunked")
}

func declaresBody(headers signing.Headers) bool {
	return isChunked(headers) || strings.Trim(headers.Get("Content-Length"), "0") != ""
}

// declaredLength returns Content-Length, and warns of one that cannot be used.
func (e *Entry) declaredLength() (int, bool) {
	values := e.Request.Headers.Values("Content-Length")
	if values == nil {
		return 0, false
	}
	n, err := strconv.ParseUint(values[0], 10, 31)
	for _, value := range values {
		if err != nil || value != values[0] {
			e.warn("paste-length", "headers", "Content-Length is not one usable number, so the body's length is unchecked.")
			return 0, false
		}
	}
	return int(n), true
}

// endsMessageAt reports whether the first n bytes are followed by nothing but
// white space, or by another message.
func endsMessageAt(text string, n int) bool {
	if n > len(text) {
		return false
	}
	const farEnough = 2 * signing.MaxURL
	after := lineReader{rest: text[n:min(len(text), n+farEnough)]}
	after.skipBlank()
	return after.rest == "" || startsMessage(after.peek())
}

// readRawBody reads the body that follows a head with the given indentation.
func (e *Entry) readRawBody(l *lineReader, indent string) error {
	if isChunked(e.Request.Headers) {
		if _, ok := chunkSize(l.peek()); ok {
			return e.readChunks(l)
		}
		e.warn("paste-chunks", "body", "The request is chunked, but no chunks follow. What does follow is taken as the body.")
	}
	n, declared := e.declaredLength()
	if declared && holdsBody(l.rest, n) {
		e.Request.Body = []byte(l.take(n))
		return nil
	}
	end := l.untilMessage()
	body := l.upTo(end)
	*l = end
	if trimUnseen(body) == "" {
		body = ""
	}
	if indent != "" && strings.HasPrefix(body, indent) {
		body = strings.ReplaceAll(body[len(indent):], "\n"+indent, "\n")
		e.warn("paste-indented", "body", "The request is indented, so the same indentation was taken off the body.")
	}
	switch {
	case declared:
		body = e.fitBody(body, n)
	case end.rest != "" && body != "":
		body = strings.TrimRight(body, "\r\n")
		e.warn("paste-length", "body", "With no Content-Length, the body is taken to end before the next request or response.")
	case strings.HasSuffix(trimUnseen(body), "```") && strings.Count(body, "```")%2 == 1:
		e.warn("paste-length", "body", "The body ends with ```, which was kept. Remove it if it only closes a code block.")
	case strings.HasSuffix(body, "\n") || strings.HasSuffix(body, "\r"):
		e.warn("paste-length", "body", "The body ends with a line end, which was kept. With no Content-Length, the paste does not show whether it was sent.")
	}
	e.Request.Body = []byte(body)
	return nil
}

// holdsBody is endsMessageAt, unless the cut would split a CRLF.
func holdsBody(text string, n int) bool {
	return endsMessageAt(text, n) && (n == 0 || !strings.HasPrefix(text[n-1:], "\r\n"))
}

// fitBody undoes a change of line ends if that gives the declared length, and warns either way.
func (e *Entry) fitBody(body string, n int) string {
	if holdsBody(body, n) {
		return body[:n]
	}
	lf := strings.ReplaceAll(strings.ReplaceAll(body, "\r\n", "\n"), "\r", "\n")
	if holdsBody(lf, n) {
		e.warn("paste-line-ends", "body", "The body's line ends were changed to LF, as only then does it match Content-Length.")
		return lf[:n]
	}
	if crlf := strings.ReplaceAll(lf, "\n", "\r\n"); holdsBody(crlf, n) {
		e.warn("paste-line-ends", "body", "The body's line ends were changed to CRLF, as only then does it match Content-Length. A text box turns CRLF into LF.")
		return crlf[:n]
	}
	if endsMessageAt(body, n) {
		return body[:n] // it does end with a carriage return
	}
	e.warnOfLength(len(body), n)
	return body
}

func (e *Entry) warnOfLength(have, sent int) {
	sizes := strconv.Itoa(have) + " bytes, but " + strconv.Itoa(sent) + " were declared. "
	switch {
	case have == sent:
	case have == 0:
		e.warn("paste-body-missing", "body", "The request had a body of "+strconv.Itoa(sent)+" bytes, which is not in the paste. Add it.")
	case have < sent:
		e.warn("paste-length", "body", "The body has "+sizes+"It was cut short, or has lost carriage returns or its last line end.")
	default:
		e.warn("paste-length", "body", "The body has "+sizes+"All of it was kept, but it may have been edited or reformatted.")
	}
}

func chunkSize(line string) (int, bool) {
	digits, _, _ := strings.Cut(line, ";")
	n, err := strconv.ParseUint(strings.Trim(digits, " \t"), 16, 31)
	return int(n), err == nil
}

func (e *Entry) readChunks(l *lineReader) error {
	if e.Request.Headers.Has("Content-Length") {
		e.warn("paste-length", "headers", "The request is chunked, so its Content-Length was ignored.")
	}
	for trimUnseen(l.rest[:min(len(l.rest), 16)]) != "" {
		number := l.number
		n, ok := chunkSize(l.next())
		if !ok {
			return unreadable(number, "A chunk's size is expected here. The chunk before may have lost its carriage returns.")
		}
		if n == 0 {
			for isHeaderLine(l.peek()) {
				l.next()
				e.warn("paste-skipped", "headers", "The trailers after the last chunk were left out.")
			}
			return nil
		}
		e.Request.Body = append(e.Request.Body, l.take(min(n, len(l.rest)))...)
		if l.next() != "" {
			return unreadable(number, "This chunk is not of the size that it gives. Its line ends may have been changed.")
		}
	}
	e.warn("paste-length", "body", "The last chunk is missing, so the body may be cut short.")
	return nil
}
