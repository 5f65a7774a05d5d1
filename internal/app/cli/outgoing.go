package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/signwright/signwright/internal/app/exchange"
	"github.com/signwright/signwright/internal/app/terminal"
	"github.com/signwright/signwright/internal/app/wording"
	"github.com/signwright/signwright/internal/wire/rawurl"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/explain"
	"github.com/signwright/signwright/signing/paste"
	"github.com/signwright/signwright/signing/recipe"
)

// outgoingFlags change the request that is to be signed, as curl's do.
type outgoingFlags struct {
	method, url, bodyFile string
	headers, data         []string
}

func (f *outgoingFlags) addTo(c *cobra.Command) {
	c.Flags().StringVarP(&f.method, "method", "X", "", "the `method` (default: the request's own, or POST with a body)")
	c.Flags().StringArrayVarP(&f.headers, "header", "H", nil, "set a header, as `\"Name: value\"`; \"Name:\" takes it out")
	c.Flags().StringArrayVarP(&f.data, "data", "d", nil, "the body, as exact `text`")
	c.Flags().StringVar(&f.bodyFile, "body", "", "`file` with the exact bytes of the body; - is standard input")
	c.Flags().StringVar(&f.url, "url", "", "another `URL` for the request in the file")
	c.ValidArgsFunction = completeScheme
}

func (f *outgoingFlags) hasBody() bool { return f.data != nil || f.bodyFile != "" }

// onlyComputes reports whether a scheme has no place in a request for its signature.
func onlyComputes(scheme *recipe.Recipe) bool { return len(scheme.Fields) == 0 }

var errNoRequest = signing.ErrMissing.At("url", "Give a URL, a file with the request, or the request on standard input. It may be a curl command, raw HTTP or a HAR file.")

var localAddress = regexp.MustCompile(`^(localhost|127\.0\.0\.1|\[::1\]):[0-9]+($|[/?])`)

// readOutgoing returns the request that an argument and the flags describe.
func (a *app) readOutgoing(scheme *recipe.Recipe, args []string, f outgoingFlags) (req signing.Request, err error) {
	needsURL := !onlyComputes(scheme) || scheme.Signs("url")
	switch source := fileIn(args); {
	case rawurl.Split(source).Scheme != "" && strings.Contains(source, "://"):
		req.URL = source
	case localAddress.MatchString(source):
		req.URL = "http://" + source
	case len(args) == 0 && f.hasBody() && !needsURL:
	case source == standardInput && f.bodyFile == standardInput:
		return req, signing.ErrInvalid.At("body", "Standard input holds the body, so give a URL or a file with the request.")
	default:
		req, err = a.readOneRequest(source, len(args) > 0)
	}
	if errors.Is(err, errNoRequest) && f.url != "" {
		err = nil
	}
	if err != nil && !needsURL {
		return req, signing.ErrInvalid.At("body", "%s\nTo sign text or a file as it is, use --data or --body.", err)
	} else if err != nil {
		return req, err
	}
	if f.url != "" {
		req.URL, req.Headers = f.url, req.Headers.Without("Host")
	}
	if req, err = a.changeOutgoing(req, f, !onlyComputes(scheme)); err != nil {
		return req, err
	}
	switch u := rawurl.Split(req.URL); {
	case needsURL && (req.URL == "" || strings.HasPrefix(req.URL, "/") && !req.Headers.Has("Host")):
		return req, signing.ErrMissing.At("url", "The request has no whole URL. Give one with --url.")
	case u.User != "":
		return req, signing.ErrInvalid.At("url", "The URL holds a user name, which HTTP does not send. Take it out, or give an Authorization header.")
	}
	return req, nil
}

// readOneRequest waits at a keyboard only if it was asked to.
func (a *app) readOneRequest(file string, named bool) (req signing.Request, err error) {
	if !named && terminal.IsKeyboard(a.Stdin) {
		return req, errNoRequest
	}
	if _, err := os.Stat(file); file != standardInput && errors.Is(err, fs.ErrNotExist) {
		return req, signing.ErrUnreadable.At("", "There is no such file as the second argument names. If it is a URL, start it with https:// or http://.")
	}
	text, err := a.readPaste(file)
	if !named && errors.Is(err, signing.ErrUnreadable) {
		return req, errNoRequest
	} else if err != nil {
		return req, err
	}
	requests, err := a.requestsIn(text)
	if err != nil {
		return req, inFile(file, err)
	}
	count := len(requests)
	if _, err := paste.Parse(text, nil); err != nil {
		if log, err := explain.Read(text, nil); err == nil {
			count = log.Len()
		}
		a.note("The request was pieced together from a log, which may have lost some of it.")
	}
	if count > 1 {
		return req, signing.ErrInvalid.At("", "There are %s requests in %s. Give only the one to sign.", wording.Number(count), describeFile(file))
	}
	return requests[0], nil
}

func (a *app) changeOutgoing(req signing.Request, f outgoingFlags, typed bool) (_ signing.Request, err error) {
	var named signing.Headers
	for _, line := range f.headers {
		header, err := parseHeader(line)
		if err != nil {
			return req, err
		}
		if !named.Has(header.Name) {
			req.Headers = req.Headers.Without(header.Name)
		}
		if named = append(named, header); header.Value != "" || strings.HasSuffix(line, ";") {
			req.Headers = append(req.Headers, header)
		}
	}
	if f.hasBody() {
		if req.Body, err = a.readOutgoingBody(f); err != nil {
			return req, err
		}
		if req.Method == "GET" && f.method == "" {
			a.note("With a body the method is POST. -X GET keeps it as it was.")
			req.Method = ""
		}
		req.Method = cmp.Or(req.Method, "POST")
		if typed && len(req.Body) > 0 && !req.Headers.Has("Content-Type") && !named.Has("Content-Type") {
			kind := assumedType(req.Body, f.bodyFile != "")
			req.Headers = req.Headers.With("Content-Type", kind)
			a.note("Content-Type: " + kind + " was assumed. -H sets another.")
		}
	}
	req.Method = cmp.Or(f.method, req.Method)
	return a.inOnePiece(req), nil
}

func parseHeader(line string) (signing.Header, error) {
	name, value, isHeader := strings.Cut(line, ":")
	if !isHeader {
		name, isHeader = strings.CutSuffix(line, ";") // curl's way to write an empty value
	}
	if name = strings.TrimSpace(name); !isHeader || !rawurl.IsToken(name) {
		return signing.Header{}, signing.ErrInvalid.At("headers", `Write --header as "Name: value".`)
	}
	return signing.Header{Name: name, Value: strings.Trim(value, " \t")}, nil
}

func (a *app) readOutgoingBody(f outgoingFlags) ([]byte, error) {
	switch {
	case f.data != nil && f.bodyFile != "":
		return nil, signing.ErrInvalid.At("body", "Give --data or --body, not both.")
	case f.bodyFile == standardInput && a.keys.secretFile == standardInput:
		return nil, signing.ErrInvalid.At("body", "Standard input cannot hold both the secret and the body. Put one in a file.")
	case f.bodyFile != "":
		return a.readFile(f.bodyFile)
	case strings.HasPrefix(f.data[0], "@"):
		return nil, signing.ErrInvalid.At("body", "--data names no file. For a file, or text that starts with @, use --body.")
	}
	return []byte(strings.Join(f.data, "&")), nil
}

func assumedType(body []byte, fromFile bool) string {
	switch start := bytes.TrimSpace(body); {
	case bytes.IndexAny(start, "{[") == 0 && json.Valid(start):
		return "application/json"
	case fromFile:
		return "application/octet-stream"
	}
	return "application/x-www-form-urlencoded"
}

// inOnePiece makes the headers that frame the body true, before any of them is signed.
func (a *app) inOnePiece(req signing.Request) signing.Request {
	if req.Headers.Has("Transfer-Encoding") {
		req.Headers = req.Headers.Without("Transfer-Encoding")
		a.note("Transfer-Encoding is left out, as the body is sent in one piece.")
	}
	length := strconv.Itoa(len(req.Body))
	if given := req.Headers.Values("Content-Length"); given != nil && !slices.Equal(given, []string{length}) {
		req.Headers = req.Headers.With("Content-Length", length)
		a.note("Content-Length was set to " + length + ", the length of the body.")
	}
	return req
}

// signForWire signs a request as the library does, and also returns it with its Host and Content-Length.
// Those are signed only under a rule that would not verify otherwise.
func signForWire(scheme *recipe.Recipe, req signing.Request, inputs signing.Inputs, options signing.SignOptions) (*signing.Signed, signing.Request, error) {
	signed, err := scheme.Sign(req, inputs, options)
	if err != nil {
		return nil, req, withRemedy(scheme, err)
	}
	framed := exchange.Framed(signed.Request)
	expected := func(req signing.Request) string {
		v, _ := scheme.Verify(req, inputs, signing.VerifyOptions{Now: options.Time})
		return cmp.Or(v, &signing.Verdict{}).Expected
	}
	if onlyComputes(scheme) || expected(framed) == expected(signed.Request) {
		return signed, framed, nil
	}
	req, _, _ = req.Normalize() // it has been signed, so it is well formed
	if signed, err = scheme.Sign(exchange.Framed(req), inputs, options); err != nil {
		return nil, req, err
	}
	return signed, exchange.Framed(signed.Request), nil
}

// noteTarget speaks of a target that is sent as it was signed, though HTTP does not allow it.
func (a *app) noteTarget(req signing.Request) {
	if strings.ContainsFunc(req.URL, func(c rune) bool { return c <= ' ' || c > '~' }) {
		a.note("The URL's spaces or non-ASCII characters stay raw, as they were signed, but many servers refuse them. If so, percent-encode them.")
	}
}

func equalRequests(a, b signing.Request) bool {
	return a.Method == b.Method && a.URL == b.URL && slices.Equal(a.Headers, b.Headers) && bytes.Equal(a.Body, b.Body)
}

// readsBack reports whether a file, once it is pasted, gives the same request.
func readsBack(file []byte, req signing.Request) bool {
	read, err := paste.Parse(file, nil)
	return err == nil && len(read.Entries) == 1 && equalRequests(read.Entries[0].Request, req)
}
