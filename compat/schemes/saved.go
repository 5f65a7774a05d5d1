package main

import (
	"slices"
	"time"
	"unicode/utf8"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// scheme is what a release offered under one id. The tests in web/test/released read it too.
type scheme struct {
	ID       string   `json:"id"`
	Inputs   []input  `json:"inputs"`
	Steps    []string `json:"steps"`
	Detected bool     `json:"detected"`
	// Languages have a snippet for the example, and each snippet reads the Variables.
	Languages []string `json:"languages"`
	Variables []string `json:"variables"`
	Calls     []call   `json:"calls"` // the first is the example
}

type input struct {
	ID       string   `json:"id"`
	Secret   bool     `json:"secret,omitempty"`
	Required bool     `json:"required,omitempty"`
	Default  string   `json:"default,omitempty"`
	Choices  []string `json:"choices,omitempty"`
}

// call is one signing, and its result.
type call struct {
	Name      string         `json:"name"`
	Request   request        `json:"request"`
	Inputs    signing.Inputs `json:"inputs"`
	Time      time.Time      `json:"time"`
	Refresh   bool           `json:"refresh,omitempty"`
	Signature string         `json:"signature"`
	// Changed holds the parts of the request that signing changed.
	Changed request `json:"changed"`
	// Valid is the verdict on the signed request, which matches but may have kept an old time.
	Valid bool `json:"valid"`
	// Detached is set if the signed request does not carry its signature.
	Detached bool `json:"detached,omitempty"`
}

func (c call) sign(r *recipe.Recipe) (*signing.Signed, error) {
	return r.Sign(c.Request.over(signing.Request{}), c.Inputs, signing.SignOptions{Time: c.Time, Refresh: c.Refresh})
}

func (c call) verify(r *recipe.Recipe, req signing.Request) (*signing.Verdict, error) {
	options := signing.VerifyOptions{Now: c.Time}
	if c.Detached {
		options.Signature = c.Signature
	}
	return r.Verify(req, c.Inputs, options)
}

// request is some or all of the parts of a request.
type request struct {
	Method     string      `json:"method,omitempty"`
	URL        string      `json:"url,omitempty"`
	Headers    [][2]string `json:"headers,omitempty"`
	Body       string      `json:"body,omitempty"`
	BodyBase64 []byte      `json:"bodyBase64,omitempty"`
}

// over returns req with these parts in place of its own.
func (parts request) over(req signing.Request) signing.Request {
	if parts.Method != "" {
		req.Method = parts.Method
	}
	if parts.URL != "" {
		req.URL = parts.URL
	}
	if parts.Headers != nil {
		req.Headers = nil
		for _, pair := range parts.Headers {
			req.Headers = append(req.Headers, signing.Header{Name: pair[0], Value: pair[1]})
		}
	}
	if body := append([]byte(parts.Body), parts.BodyBase64...); len(body) > 0 {
		req.Body = body
	}
	return req
}

// changes returns the parts of after that differ from before.
func changes(before, after signing.Request) (parts request) {
	if after.Method != before.Method {
		parts.Method = after.Method
	}
	if after.URL != before.URL {
		parts.URL = after.URL
	}
	if !slices.Equal(after.Headers, before.Headers) {
		for _, header := range after.Headers {
			parts.Headers = append(parts.Headers, [2]string{header.Name, header.Value})
		}
	}
	switch {
	case slices.Equal(after.Body, before.Body):
	case utf8.Valid(after.Body):
		parts.Body = string(after.Body)
	default:
		parts.BodyBase64 = after.Body
	}
	return parts
}
