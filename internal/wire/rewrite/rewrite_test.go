package rewrite

import (
	"encoding/hex"
	"encoding/json"
	"math/rand/v2"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"
)

var all = slices.Concat(Bodies(), Charsets(nil), URLs())

func check(t *testing.T, id, sent, want string) {
	t.Helper()
	i := slices.IndexFunc(all, func(v Variant) bool { return v.ID == id })
	if i < 0 {
		t.Fatalf("there is no %s", id)
	}
	got := all[i].Apply([]byte(sent))
	if want == sent && got != nil || want != sent && (got == nil || string(got) != want) {
		t.Errorf("%s of %q\n got %q\nwant %q", id, sent, got, want)
	}
}

func TestRecordedLibraries(t *testing.T) {
	text, err := os.ReadFile("testdata/recorded.json")
	if err != nil {
		t.Fatal(err)
	}
	var records []struct{ ID, Sent, Signed, SignedHex string }
	if err := json.Unmarshal(text, &records); err != nil || len(records) == 0 {
		t.Fatal("no records:", err)
	}
	for _, r := range records {
		binary, _ := hex.DecodeString(r.SignedHex)
		check(t, r.ID, r.Sent, r.Signed+string(binary))
	}
}

func TestGoLibraries(t *testing.T) {
	const sent, form = `{"Z": "<é>", "N": 9007199254740993, "F": 1.0}`, "z=a%20b&a=*~&a=1"
	var v struct {
		Z string
		N int64
		F float64
	}
	if err := json.Unmarshal([]byte(sent), &v); err != nil {
		t.Fatal(err)
	}
	compact, _ := json.Marshal(v)
	indented, _ := json.MarshalIndent(v, "", "\t")
	values, _ := url.ParseQuery(form)
	check(t, "body.json-go", sent, string(compact))
	check(t, "body.json-go-encoder", sent, string(compact)+"\n")
	check(t, "body.json-go-indent-tab", sent, string(indented))
	check(t, "body.form-as-go", form, values.Encode())
}

func TestSingleChanges(t *testing.T) {
	for _, c := range [][3]string{
		{"body.json-compact", "{ \"a\": [1.0, \"\\u00e9 \\/\"] }\n", `{"a":[1.0,"\u00e9 \/"]}`},
		{"body.json-compact", `{"a":1}`, `{"a":1}`},
		{"body.json-compact", `{"a": 1`, `{"a": 1`},
		{"body.json-sorted", "{ \"b\" : 1,\n\"a\":{\"d\":1, \"c\":2} }\n", "{ \"a\":{\"c\":2, \"d\":1},\n\"b\" : 1 }\n"},
		{"body.json-unicode-escaped", `[ "é😀\u00E9/"]`, `[ "\u00e9\ud83d\ude00\u00e9/"]`},
		{"body.json-unicode-unescaped", `[ "\ud83d\ude00\\u00e9\/\ud800"]`, `[ "😀\\u00e9\/\ud800"]`},
		{"body.json-slashes-escaped", `["a/b\/"]`, `["a\/b\/"]`},
		{"body.json-slashes-unescaped", `["a\/b\\/"]`, `["a/b\\/"]`},
		{"body.json-html-escaped", `["<&>"]`, `["\u003c\u0026\u003e"]`},
		{"body.json-html-unescaped", `["\u003C\u0022"]`, `["<\u0022"]`},
		{"body.json-sent-encoded-twice", `"{\"a\":1}"`, `{"a":1}`},
		{"body.json-quotes-lost", `{"a": "b c"}`, `{a: b c}`},
		{"body.quotes-lost-in-sending", `{a: b c,u:http://x,l:[1,x,true]}`, `{"a": "b c","u":"http://x","l":[1,"x",true]}`},
		{"body.single-quotes-sent", `'{a:b}'`, `{"a":"b"}`},
		{"body.line-ends-stripped", "a\r\nb\n", "ab"},
		{"body.line-ends-stripped", "\n", ""},
		{"body.line-ends-lost", `{  "a": [1, 2],  "b": {    "c": []  }}`, "{\n  \"a\": [1, 2],\n  \"b\": {\n    \"c\": []\n  }\n}\n"},
		{"body.form-sorted", "b=2&a=3&a=1", "a=3&a=1&b=2"},
		{"body.form-sorted", `{"u":"b=2&a=3"}`, `{"u":"b=2&a=3"}`},
		{"charset.replaced", "a\xe2\x82b\xff\xf0\x9f", "a\ufffdb\ufffd\ufffd"},
		{"charset.from-utf-16", "\xff\xfea\x00\xe9\x00", "aé"},
		{"url.query-left-out", "https://h/p?a=1", "https://h/p"},
		{"url.query-left-out", "https://h/p#f", "https://h/p#f"},
		{"url.trailing-slash-added", "https://h/p?a=1", "https://h/p/?a=1"},
		{"url.query-space-as-plus", "https://h/a%20b?q=a%20b", "https://h/a%20b?q=a+b"},
		{"url.query-encoded-twice", "https://h/?q=a%20b", "https://h/?q=a%2520b"},
		{"url.query-amp-escaped", "https://h/?a=1&b=2", "https://h/?a=1&amp;b=2"},
		{"url.lower-escapes", "https://h/A%2FB?Q=%C3%A9", "https://h/A%2fB?Q=%c3%a9"},
		{"url.default-port-added", "http://[::1]/", "http://[::1]:80/"},
		{"url.question-mark-lost", "https://h/p?", "https://h/p"},
		{"url.before-browser", "https://h/a%20%C3%A9%2F?q=%27%26", "https://h/a é%2F?q='%26"},
	} {
		check(t, c[0], c[1], c[2])
	}
}

func TestCatalogue(t *testing.T) {
	seen := map[string]bool{}
	for _, v := range all {
		if seen[v.ID] || seen[v.Explanation] || !strings.HasSuffix(v.Explanation, ".") || v.Fix == "" {
			t.Errorf("repeated or incomplete: %s: %s", v.ID, v.Explanation)
		}
		seen[v.ID], seen[v.Explanation] = true, true
	}
}

func TestAnyInputIsLeftAlone(t *testing.T) {
	pieces := strings.Fields(`{ } [ ] " "a" "\ud800" "\\" : , 1e999 -0 null \ ' = & % %4 ? / // https:// é ` + "\xff \x00 \ufeff")
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		text := ""
		for range random.IntN(7) {
			text += append(pieces, " ")[random.IntN(len(pieces)+1)]
		}
		for _, v := range all {
			sent := []byte(text)
			if signed := v.Apply(sent); string(sent) != text || signed != nil && string(signed) == text {
				t.Fatalf("%s of %q gives %q and leaves %q", v.ID, text, signed, sent)
			}
		}
	}
}

func TestIndentationIsBounded(t *testing.T) {
	sent := []byte(strings.Repeat("[", 199) + strings.Repeat("1,", 5000) + "1" + strings.Repeat("]", 199))
	for _, v := range Bodies() {
		if signed := v.Apply(sent); len(signed) > 20*len(sent) {
			t.Errorf("%s makes %d bytes of %d", v.ID, len(signed), len(sent))
		}
	}
}

func BenchmarkBodies(b *testing.B) {
	body := []byte("[" + strings.Repeat(`{"name":"Zoë <z@example.com>","id":12345,"price":1.5,"tags":["a/b",null]},`, 14) + "1]")
	variants := Bodies()
	for b.Loop() {
		body[len(body)-2] ^= 2 // another body, to be parsed anew
		for _, v := range variants {
			v.Apply(body)
		}
	}
}
