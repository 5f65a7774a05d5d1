package paste_test

import (
	"bytes"
	"encoding/json"
	"os"
	"strings"
	"testing"
)

func TestFirefoxCopiesGiveWhatWasSent(t *testing.T) {
	var copies []struct {
		Name, Text, URL string
		Sent            []byte
		Warns           bool
	}
	file, err := os.ReadFile("testdata/firefox.json")
	if err != nil || json.Unmarshal(file, &copies) != nil || len(copies) == 0 {
		t.Fatal("there are no copies: ", err)
	}
	for _, c := range copies {
		e := mustParse(t, c.Text).Entries[0]
		if e.Request.URL != c.URL || !bytes.Equal(e.Request.Body, c.Sent) || c.Warns != (len(e.Warnings) > 0) {
			t.Errorf("%s: got %s %q %v, want %q", c.Name, e.Request.URL, e.Request.Body, e.Warnings, c.Sent)
		}
	}
}

func TestEscapesAreReadAsTheirWriterMeantThem(t *testing.T) {
	const (
		// As generateCURLCommand in WebKit's Web Inspector lays it out.
		safari  = "curl 'https://a.io/p' \\\n-X 'POST' \\\n"
		firefox = "curl 'https://a.io/p' -X POST -H 'User-Agent: Mozilla/5.0 Firefox/153.0' "
		chrome  = "curl --url 'https://a.io/p' -H 'user-agent: Mozilla/5.0 Chrome/156.0.0.0' "
		person  = "curl https://a.io/p "
	)
	for text, want := range map[string]string{
		safari + `-H 'Content-Length: 2' --data-raw $'\xe9'`:                    "<é>",
		safari + `-H 'Content-Length: 1' --data-raw $'\xe9'`:                    "<\xe9>",
		safari + `-H 'Content-Length: 4' --data $'\xc3\xa9'`:                    "<Ã©>",
		safari + `--data $'\xe9\ud83d\ude42\041'`:                               "<é🙂!>",
		safari + `-H 'Content-Type: a/json' --data-binary $'"\xe9"'`:            `<"é">`,
		safari + `-H $'X-A: \xe9'`:                                              "[{X-A é}] <> !encoding",
		safari + `-H $'X-A: \xc3\xa9'`:                                          "[{X-A é}] <>",
		`curl $'https://a.io/p?\xe9' -X 'GET'`:                                  "?é [] <> !escape-case",
		firefox + `--data-raw $'\xc3\xa9'`:                                      "<é> !encoding",
		firefox + `--data-raw ''`:                                               "<> !body-missing",
		firefox + `-H 'Content-Type: multipart/a' --data 'filename="a"'`:        `<filename="a"> !incomplete`,
		chrome + `--data-raw $'é\u0021'`:                                        "<é!>",
		chrome + `--data-raw $'\u0089P\u001aÿ'`:                                 "<\u0089P\x1aÿ> !encoding",
		person + `-d $'\xc3\xa9'`:                                               "<é>",
		person + `--data-binary $'\x00\xff'`:                                    "<\x00\xff> !repaired",
		person + `--data-binary $'\x89PNG'`:                                     "<\x89PNG>",
		person + `--data-binary $'caf\xe9'`:                                     "<caf\xe9> !encoding",
		person + `-H 'Content-Type: a/b; charset=latin1' -d $'caf\xe9'`:         "<caf\xe9>",
		person + `-H $'X-A: \xe9'`:                                              "[{X-A \xe9}] <>",
		`curl 'https://a.io/p' -X POST --data-binary $'\xe9'`:                   "<\xe9> !encoding",
		`curl 'https://a.io/p' --data-raw $'\xE9'`:                              "<\xe9>",
		`curl 'https://a.io/p' --data-raw $'\351'`:                              "<\xe9>",
		`curl 'https://a.io/p' --data-raw $'é\xe9'`:                             "<é\xe9>",
		`curl 'https://a.io/p' -H 'Content-Type: a/json' -d "$(printf '\xe9')"`: "<\xe9>",
	} {
		if got := outline(mustParse(t, text)); !strings.HasSuffix(got, want) {
			t.Errorf("%s\ngot  %q\nwant %q", text, got, want)
		}
	}
}
