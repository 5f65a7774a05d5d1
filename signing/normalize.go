package signing

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/signwright/signwright/internal/wire/rawurl"
)

// Normalize checks the request and returns it as a client would send it: the
// method in upper case (GET if empty), the URL with a scheme and a path and no
// fragment, and header values without the white space that HTTP drops. Nothing
// else changes. An empty URL stays empty, and a path with no Host header stays a path.
func (r Request) Normalize() (Request, []Warning, error) {
	if err := r.CheckLimits(); err != nil {
		return r, nil, err
	}
	if r.Method = strings.ToUpper(strings.TrimSpace(r.Method)); r.Method == "" {
		r.Method = "GET"
	}
	if !rawurl.IsToken(r.Method) {
		return r, nil, ErrInvalid.At("method", "A method is one word, such as GET or POST.")
	}
	var err error
	if r.Headers, err = normalizeHeaders(r.Headers); err != nil {
		return r, nil, err
	}
	var warnings []Warning
	r.URL, warnings, err = normalizeURL(r.URL, r.Headers.Get("Host"))
	return r, warnings, err
}

// CheckLimits returns ErrTooLarge for a request that is past a limit.
func (r Request) CheckLimits() error {
	switch {
	case len(r.Body) > MaxBody:
		return ErrTooLarge.At("body", "The body is larger than the limit of %d MiB.", MaxBody>>20)
	case len(r.URL) > MaxURL:
		return ErrTooLarge.At("url", "The URL is longer than the limit of %d KiB.", MaxURL>>10)
	case len(r.Method) > MaxValue:
		return ErrTooLarge.At("method", "The method is longer than the limit of %d KiB.", MaxValue>>10)
	case len(r.Headers) > MaxHeaders:
		return ErrTooLarge.At("headers", "There are more headers than the limit of 1,000.")
	}
	for i, h := range r.Headers {
		if len(h.Name)+len(h.Value) > MaxValue {
			return ErrTooLarge.At("headers", "Header %d is longer than the limit of %d KiB.", i+1, MaxValue>>10)
		}
	}
	return nil
}

func normalizeHeaders(headers Headers) (Headers, error) {
	normal := make(Headers, len(headers))
	for i, h := range headers {
		h = Header{trimBlanks(h.Name), trimBlanks(h.Value)}
		if !rawurl.IsToken(h.Name) {
			return nil, ErrInvalid.At("headers", "The name of header %d is not valid: a name is one word, such as Content-Type.", i+1)
		}
		if found := control(strings.ReplaceAll(h.Value, "\t", "")); found != "" {
			return nil, ErrInvalid.At("headers", "The value of %s holds %s, which a header cannot carry.", h.Name, found)
		}
		normal[i] = h
	}
	return normal, nil
}

func trimBlanks(text string) string {
	if text != "" && text[0] > ' ' && text[len(text)-1] > ' ' {
		return text
	}
	return strings.Trim(text, " \t")
}

func normalizeURL(raw, hostHeader string) (string, []Warning, error) {
	var warnings []Warning
	warn := func(code, message string) {
		warnings = append(warnings, Warning{Code: code, Field: "url", Message: message})
	}
	raw, _, _ = strings.Cut(raw, "#")
	text := strings.TrimFunc(raw, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
	if text == "" {
		return "", nil, nil
	}
	if text != raw {
		warn("url-trimmed", "The white space around the URL was left out, as no client sends it.")
	}
	if found := control(text); found != "" {
		return "", nil, ErrInvalid.At("url", "The URL holds %s. Remove it, or write it as a percent escape.", found)
	}
	u := rawurl.Split(text)
	if u.Scheme == "" {
		if u.Host == "" && text[0] == '/' {
			if hostHeader == "" && !strings.HasPrefix(text, "//") {
				return text, warnings, nil
			}
			text = hostHeader + text
		}
		u = rawurl.Split("https://" + strings.TrimPrefix(text, "//"))
		if !strings.ContainsAny(u.Host, ".:") && u.Host != "localhost" || u.User != "" {
			u.Host = "" // a lone word, or mailto:, is no address
		}
		warn("url-scheme-assumed", "The URL has no scheme, so it is read as https://"+u.Host+".")
	}
	if !slices.Contains([]string{"http", "https", "ws", "wss"}, strings.ToLower(u.Scheme)) || !validHost(u) {
		return "", nil, ErrInvalid.At("url", "This is not an HTTP URL. Give all of it, as in https://api.example.com/path.")
	}
	if u.Path == "" {
		u.Path = "/"
	}
	return u.String(), warnings, nil
}

func validHost(u rawurl.URL) bool {
	name, port := u.HostPort()
	if _, err := strconv.ParseUint(port, 10, 16); err != nil && port != "" {
		return false
	}
	if address, ok := strings.CutPrefix(name, "["); ok {
		return strings.TrimLeft(address, "0123456789abcdefABCDEF:.") == "]"
	}
	return strings.Trim(name, ".") != "" && !strings.ContainsFunc(name, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r) && !strings.ContainsRune("-._~%", r)
	})
}

// control names the first control character in text, or returns "".
func control(text string) string {
	i := 0
	for i < len(text) && text[i] >= ' ' && text[i] != 0x7f {
		i++
	}
	switch {
	case i == len(text):
		return ""
	case text[i] == '\n':
		return "a line feed"
	case text[i] == '\r':
		return "a carriage return"
	case text[i] == '\t':
		return "a tab"
	}
	return "a control character"
}
