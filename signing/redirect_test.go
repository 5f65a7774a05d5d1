package signing

import "testing"

func TestRedirect(t *testing.T) {
	req := Request{Method: "POST", URL: "https://a.example/x/y?q=1", Headers: Headers{{"Cookie", "c"}}, Body: []byte("b")}
	for location, want := range map[string]string{
		"z?r=%2f":                      "https://a.example/x/z?r=%2f",
		" location: /z#top\r\n":        "https://a.example/z",
		"https://b.example:8443?a=b+c": "https://b.example:8443/?a=b+c",
	} {
		got, err := req.Redirect(location)
		sameHost := want[8] == 'a'
		if err != nil || got.URL != want || got.Method != "POST" || string(got.Body) != "b" || got.Headers.Has("Cookie") != sameHost {
			t.Errorf("%q: got %+v, %v", location, got, err)
		}
	}
	for _, location := range []string{"", "ftp://b.example/", "/a\nb"} {
		if got, err := req.Redirect(location); err == nil {
			t.Errorf("%q: got %+v", location, got)
		}
	}
}
