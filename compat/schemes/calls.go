package main

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/recipe"
)

// otherValues are for the inputs that have no list of choices.
var otherValues = map[string][]string{
	"basePath":     {""},
	"components":   {`"@method" "@authority" "@path" "@query" "content-type"`, `"@scheme" "@request-target" "content-digest"`},
	"expires":      {"60"},
	"realm":        {"Photos"},
	"service":      {"s3"},
	"sessionToken": {"example/session+token=="},
	"token":        {"example-token-2"},
}

// variations returns the scheme's example, then calls that reach each option and each part of a request.
func variations(r *recipe.Recipe) ([]call, error) {
	when, err := time.Parse(time.RFC3339, r.Example.Time)
	if err != nil {
		return nil, err
	}
	example := call{Name: "example", Request: changes(signing.Request{}, r.Example.Request), Inputs: r.Example.Inputs, Time: when}
	signed, err := example.sign(r)
	if err != nil {
		return nil, err
	}
	calls := []call{example}
	add := func(name string, req request, inputs signing.Inputs) {
		calls = append(calls, call{Name: name, Request: req, Inputs: inputs, Time: when})
	}

	base, _, _ := strings.Cut(example.Request.URL, "?")
	post := func(url, contentType, body string) request {
		return changes(signing.Request{}, signing.Request{Method: "POST", URL: url, Headers: signing.Headers{{Name: "Content-Type", Value: contentType}}, Body: []byte(body)})
	}
	form := post(base+"/a%20b//c?z=%2B1", "application/x-www-form-urlencoded", "nonce=7&b=caf%C3%A9+%26&a=2&a=1&empty=")
	origin := strings.SplitN(base, "/", 4)
	origin[2] += ":8443"
	add("query", request{Method: "GET", URL: base + "/caf%C3%A9?b=2&a=%2f+x&a=1&B=%E2%82%AC&empty=&bare"}, example.Inputs)
	add("port", request{Method: "delete", URL: strings.Join(origin, "/")}, example.Inputs)
	add("form", form, example.Inputs)
	add("text", post(base, "application/json; charset=UTF-8", "{\"nonce\": 7, \"name\": \"Zoë 日本 🔑\"}\r\n"), example.Inputs)
	add("bytes", post(base, "application/octet-stream", "\x00\xff\xfe\r\n\x80"), example.Inputs)

	for _, in := range r.Inputs {
		for _, value := range slices.Concat(choices(in), otherValues[in.ID]) {
			inputs := maps.Clone(example.Inputs)
			inputs[in.ID] = value
			add(in.ID+"="+value, form, inputs)
		}
	}
	if r.Clock != nil {
		again := changes(signing.Request{}, signed.Request)
		calls = append(calls,
			call{Name: "again", Request: again, Inputs: example.Inputs, Time: when.Add(time.Second)},
			call{Name: "refresh", Request: again, Inputs: example.Inputs, Time: when.Add(time.Hour + 678*time.Millisecond), Refresh: true})
	}
	return calls, nil
}

func choices(in recipe.Input) (values []string) {
	for _, choice := range in.Choices {
		values = append(values, choice.Value)
	}
	return values
}
