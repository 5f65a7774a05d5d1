package paste

import (
	"strings"

	"github.com/signwright/signwright/signing"
)

// splitLogLine returns the mark with which curl -v starts a line, or 0, and the
// rest. The progress meter or a time stamp may stand before the mark.
func splitLogLine(line string) (mark byte, rest string) {
	line = strings.TrimLeft(line, " \t0123456789.:-kMGdhx[]")
	if line == "" || strings.IndexByte("*<>{}", line[0]) < 0 || len(line) > 1 && line[1] != ' ' {
		return 0, ""
	}
	return line[0], line[min(2, len(line)):]
}

func loggedRequestLine(line string) (requestLine, bool) {
	if mark, rest := splitLogLine(line); mark == '>' {
		r, ok := splitRequestLine(rest)
		return r, ok && r.versioned
	}
	return requestLine{}, false
}

// splitCurlLog returns the text above a log, and a reader at its first line.
func splitCurlLog(text string) (above string, log lineReader, ok bool) {
	start := lineReader{text, 1}
	log = start
	for ; log.rest != ""; log.next() {
		line := log.peek()
		_, request := loggedRequestLine(line)
		if mark, _ := splitLogLine(line); request || mark == '*' || strings.Contains(line, "% Total ") || strings.HasPrefix(line, "Note: ") {
			break
		}
	}
	for l := log; l.rest != "" && !ok; {
		_, ok = loggedRequestLine(l.next())
	}
	return start.upTo(log), log, ok
}

// isCurlLog reports whether the text has a logged request that is not in the body of a command.
func isCurlLog(text string) bool {
	if !strings.Contains(text, " HTTP/") {
		return false
	}
	above, _, ok := splitCurlLog(text)
	if ok && isCurl(above) {
		return isFinishedCurl(above)
	}
	return ok && !isFetch(above) && !isPowerShell(above)
}

// isFinishedCurl reports whether what follows a command is outside its quotes and here-documents.
func isFinishedCurl(command string) bool {
	_, err := readCurl(command)
	return err == nil && !strings.Contains(command, "<<")
}

// curlLog is what a log has shown so far.
type curlLog struct {
	entries []Entry
	scheme  string            // of the connection that is being made, if the log tells
	schemes map[string]string // by host, for a connection that is used again
}

func readCurlLog(text string) (*Result, error) {
	above, l, _ := splitCurlLog(text)
	log := curlLog{schemes: map[string]string{}}
	for l.rest != "" {
		line := l.next()
		if first, ok := loggedRequestLine(line); ok {
			if err := log.readRequest(first, &l); err != nil {
				return nil, err
			}
		} else {
			log.note(splitLogLine(line))
		}
	}
	if len(log.entries) == 0 {
		return nil, unreadable(l.number, "The log ends with no request but the CONNECT to a proxy.")
	}
	if isCurl(above) {
		log.entries[0].borrowBody(above)
	}
	return &Result{Format: "curl-verbose", Entries: log.entries}, nil
}

func (log *curlLog) note(mark byte, text string) {
	has := func(part string) bool { return strings.Contains(text, part) }
	switch {
	case mark == '>' && trimUnseen(text) != "", mark == '*' && (has("completely sent off") || has("completely uploaded")):
		if last := len(log.entries) - 1; last >= 0 && !declaresBody(log.entries[last].Request.Headers) {
			log.entries[last].warnOfUnloggedBody()
		}
	case mark != '*' || has("(IN)") || has("close notify"): // these also follow a request
	case has("Trying "):
		log.scheme = ""
	case has("TLSv") || has("SSL connection") || has("ALPN") || has("schannel") || has("port 443"):
		log.scheme = "https"
	case log.scheme == "" && (has("Connected to ") || has("Established connection")):
		log.scheme = "http"
	}
}

func (log *curlLog) readRequest(first requestLine, l *lineReader) error {
	e := Entry{Request: signing.Request{Method: first.method}}
	for {
		number, line := l.number, l.peek()
		mark, rest := splitLogLine(line)
		if _, another := loggedRequestLine(line); another || l.rest == "" || mark == '<' {
			break
		}
		if l.next(); mark != '>' {
			continue
		}
		if trimUnseen(rest) == "" {
			break
		}
		h, ok := splitHeaderLine(rest)
		if !ok {
			return unreadable(number, "A header is expected here, as in > Name: value.")
		}
		if err := e.addField(h); err != nil {
			return err
		}
	}
	if first.method == "CONNECT" {
		return nil
	}
	if len(log.entries) == mostRequests {
		return errTooManyRequests
	}
	host := e.Request.Headers.Get("Host")
	if log.scheme != "" {
		log.schemes[host], log.scheme = log.scheme, ""
	}
	e.locate(log.schemes[host], host, first.target)
	if declaresBody(e.Request.Headers) {
		e.warnOfUnloggedBody()
	}
	log.entries = append(log.entries, e)
	return nil
}

func (e *Entry) warnOfUnloggedBody() {
	e.warn("paste-body-missing", "body", "The request had a body, which a curl -v log does not show. Add it.")
}

// borrowBody takes the body from the command above a log, if it has the length that was logged.
func (e *Entry) borrowBody(command string) {
	result, err := readCurl(command)
	n, _ := e.declaredLength()
	if err != nil || n == 0 || len(result.Entries[0].Request.Body) != n {
		return
	}
	e.Request.Body = result.Entries[0].Request.Body
	for i, w := range e.Warnings {
		if w.Code == "paste-body-missing" {
			e.Warnings[i] = signing.Warning{Code: "paste-body-from-command", Field: "body", Message: "The log shows no body, so it was taken from the command above the log."}
		}
	}
}
