package rewrite

import (
	"strings"

	"github.com/signwright/signwright/internal/wire/jsontree"
)

const (
	two, four  = "  ", "    "
	del        = "\x7f"
	separators = "\u2028\u2029"
	html       = "<>&" + separators
	gson       = html + "='"
	dotNet     = "<>&'+\"`" + del
	newtonsoft = "\u0085" + separators
	inPlace    = keepSpace | keepStrings
)

// jsonStyles come commonest first. Each "how" ends "The body was signed as JSON".
var jsonStyles = []struct {
	name, how string
	style
}{
	{"compact", "with no white space", style{traits: keepStrings}},
	{"spaced", "with a space after each `:` and `,`", style{traits: keepStrings | spaced}},
	{"indent-2", "indented by 2 spaces", style{traits: keepStrings, indent: two}},
	{"indent-4", "indented by 4 spaces", style{traits: keepStrings, indent: four}},
	{"indent-tab", "indented by tabs", style{traits: keepStrings, indent: "\t"}},
	{"sorted", "with its keys sorted", style{traits: inPlace | sorted}},
	{"unicode-escaped", "with `\\uXXXX` for what is not ASCII", style{traits: inPlace | ascii}},
	{"unicode-unescaped", "with characters in place of their `\\uXXXX` escapes", style{traits: inPlace | ascii | undo}},
	{"slashes-escaped", "with `\\/` for `/`", style{traits: inPlace | slashes}},
	{"slashes-unescaped", "with `/` for `\\/`", style{traits: inPlace | slashes | undo}},
	{"html-escaped", "with `<`, `>` and `&` escaped, as in `\\u003c`", style{traits: inPlace, escapes: "<>&"}},
	{"html-unescaped", "with `<`, `>` and `&` in place of escapes such as `\\u003c`", style{traits: inPlace | undo, escapes: gson + "+`"}},

	{"stringify", "from JavaScript's `JSON.stringify`", style{integersFirst, "", "", jsNumbers}},
	{"python", "from Python's `json.dumps`", style{spaced | ascii, "", del, pythonNumbers}},
	{"php", "from PHP's `json_encode`", style{ascii | slashes, "", "", phpNumbers}},
	{"go", "from Go's `json.Marshal`", style{0, "", html, goNumbers}},
	{"go-map", "from Go's `json.Marshal` of a map, which sorts the keys", style{sorted, "", html, goMapNumbers}},
	{"go-encoder", "from Go's `json.Encoder`, which adds a line feed", style{lastLine, "", html, goNumbers}},
	{"go-encoder-map", "from Go's `json.Encoder`, which sorts a map and adds a line feed", style{sorted | lastLine, "", html, goMapNumbers}},
	{"stringify-2", "from `JSON.stringify` with an indent of 2", style{integersFirst, two, "", jsNumbers}},
	{"stringify-4", "from `JSON.stringify` with an indent of 4", style{integersFirst, four, "", jsNumbers}},
	{"stringify-tab", "from `JSON.stringify` indented by tabs", style{integersFirst, "\t", "", jsNumbers}},
	{"python-compact", "from `json.dumps` with compact separators", style{ascii, "", del, pythonNumbers}},
	{"python-unicode", "from `json.dumps` with `ensure_ascii=False`", style{spaced, "", "", pythonNumbers}},
	{"python-compact-unicode", "from `json.dumps` with compact separators and `ensure_ascii=False`", style{0, "", "", pythonNumbers}},
	{"python-sorted", "from `json.dumps` with `sort_keys=True`", style{sorted | spaced | ascii, "", del, pythonNumbers}},
	{"python-sorted-compact", "from `json.dumps` with `sort_keys=True` and compact separators", style{sorted | ascii, "", del, pythonNumbers}},
	{"python-sorted-unicode", "from `json.dumps` with `sort_keys=True` and `ensure_ascii=False`", style{sorted | spaced, "", "", pythonNumbers}},
	{"python-sorted-compact-unicode", "from `json.dumps` with `sort_keys=True`, compact separators and `ensure_ascii=False`", style{sorted, "", "", pythonNumbers}},
	{"python-2", "from `json.dumps` with `indent=2`", style{ascii, two, del, pythonNumbers}},
	{"python-4", "from `json.dumps` with `indent=4`", style{ascii, four, del, pythonNumbers}},
	{"python-2-unicode", "from `json.dumps` with `indent=2` and `ensure_ascii=False`", style{0, two, "", pythonNumbers}},
	{"python-4-unicode", "from `json.dumps` with `indent=4` and `ensure_ascii=False`", style{0, four, "", pythonNumbers}},
	{"python-2-sorted", "from `json.dumps` with `indent=2` and `sort_keys=True`", style{sorted | ascii, two, del, pythonNumbers}},
	{"python-4-sorted", "from `json.dumps` with `indent=4` and `sort_keys=True`", style{sorted | ascii, four, del, pythonNumbers}},
	{"python-str", "that Python had parsed and printed with `str`", style{pythonRepr | spaced, "", "", pythonNumbers}},
	{"php-array", "from PHP's `json_encode` of an array, which writes `[]` for `{}`", style{ascii | slashes | emptyAsList, "", "", phpNumbers}},
	{"php-slashes", "from `json_encode` with `JSON_UNESCAPED_SLASHES`", style{ascii, "", "", phpNumbers}},
	{"php-unicode", "from `json_encode` with `JSON_UNESCAPED_UNICODE`", style{slashes, "", separators, phpNumbers}},
	{"php-unescaped", "from `json_encode` with `JSON_UNESCAPED_SLASHES` and `JSON_UNESCAPED_UNICODE`", style{0, "", separators, phpNumbers}},
	{"php-pretty", "from `json_encode` with `JSON_PRETTY_PRINT`", style{ascii | slashes, four, "", phpNumbers}},
	{"php-pretty-slashes", "from `json_encode` with `JSON_PRETTY_PRINT` and `JSON_UNESCAPED_SLASHES`", style{ascii, four, "", phpNumbers}},
	{"php-pretty-unicode", "from `json_encode` with `JSON_PRETTY_PRINT` and `JSON_UNESCAPED_UNICODE`", style{slashes, four, separators, phpNumbers}},
	{"php-pretty-unescaped", "from `json_encode` with `JSON_PRETTY_PRINT` and both `JSON_UNESCAPED` flags", style{0, four, separators, phpNumbers}},
	{"go-indent", "from Go's `json.MarshalIndent` with 2 spaces", style{0, two, html, goNumbers}},
	{"go-indent-tab", "from Go's `json.MarshalIndent` with tabs", style{0, "\t", html, goNumbers}},
	{"go-indent-map", "from Go's `json.MarshalIndent` of a map, with 2 spaces", style{sorted, two, html, goMapNumbers}},
	{"go-indent-tab-map", "from Go's `json.MarshalIndent` of a map, with tabs", style{sorted, "\t", html, goMapNumbers}},
	{"jackson", "from Java's Jackson", style{upperHex, "", "", javaNumbers}},
	{"jackson-pretty", "from Jackson's pretty printer", style{upperHex | jackson, two, "", javaNumbers}},
	{"jackson-pretty-crlf", "from Jackson's pretty printer on Windows", style{upperHex | jackson | crlf, two, "", javaNumbers}},
	{"gson", "from Java's Gson, which escapes HTML and drops nulls", style{noNulls, "", gson, javaNumbers}},
	{"gson-nulls", "from Gson with `serializeNulls`", style{0, "", gson, javaNumbers}},
	{"gson-map", "that Gson had read into a map, so that `1` became `1.0`", style{noNulls, "", gson, gsonMapNumbers}},
	{"gson-pretty", "from Gson's pretty printer", style{noNulls, two, gson, javaNumbers}},
	{"dotnet", "from .NET's `System.Text.Json`", style{ascii | upperHex, "", dotNet, dotNetNumbers}},
	{"dotnet-element", "that `System.Text.Json` had parsed and written again", style{ascii | upperHex, "", dotNet, nil}},
	{"dotnet-indented", "from `System.Text.Json` with `WriteIndented`", style{ascii | upperHex, two, dotNet, dotNetNumbers}},
	{"dotnet-indented-crlf", "from `System.Text.Json` with `WriteIndented` on Windows", style{ascii | upperHex | crlf, two, dotNet, dotNetNumbers}},
	{"newtonsoft", "from Newtonsoft's Json.NET or PowerShell's `ConvertTo-Json -Compress`", style{0, "", newtonsoft, newtonsoftNumbers}},
	{"newtonsoft-indented", "indented by Json.NET or PowerShell's `ConvertTo-Json`", style{0, two, newtonsoft, newtonsoftNumbers}},
	{"newtonsoft-indented-crlf", "indented by Json.NET or PowerShell's `ConvertTo-Json` on Windows", style{crlf, two, newtonsoft, newtonsoftNumbers}},
	{"windows-powershell", "from Windows PowerShell's `ConvertTo-Json`", style{aligned | crlf, four, html + "'\u0085", nil}},
	{"windows-powershell-compress", "from Windows PowerShell's `ConvertTo-Json -Compress`", style{0, "", html + "'\u0085", nil}},
	{"ruby", "from Ruby's `JSON.generate`", style{0, "", "", rubyNumbers}},
	{"ruby-pretty", "from Ruby's `JSON.pretty_generate`", style{openEmpty, two, "", rubyNumbers}},
	{"ruby-pretty-closed", "from a recent Ruby's `JSON.pretty_generate`", style{0, two, "", rubyNumbers}},
	{"rails", "from `to_json` in Rails", style{0, "", html, rubyNumbers}},
	{"jq", "from `jq`, indented and with a last line feed", style{lastLine, two, del, nil}},
	{"jq-compact", "from `jq -c`, with a last line feed", style{lastLine, "", del, nil}},
	{"jq-sorted", "from `jq -S`, sorted, indented and with a last line feed", style{lastLine | sorted, two, del, nil}},
	{"jq-sorted-compact", "from `jq -cS`, sorted and with a last line feed", style{lastLine | sorted, "", del, nil}},
	{"nulls-dropped", "with no white space and without its null members", style{traits: keepStrings | noNulls}},
	{"unicode-escaped-upper", "with upper-case `\\uXXXX` for what is not ASCII", style{traits: inPlace | ascii | upperHex}},
	{"quotes-lost", "that had lost its double quotes to a shell", style{traits: inPlace | noQuotes}},
}

// Bodies returns the rewrites of a body, the commonest first.
func Bodies() []Variant {
	f := family{prefix: "body.", fix: "Serialize the body once, then sign and send those same bytes. To verify, use the raw body, before any parser reads it."}
	p := new(parser)
	for i := range jsonStyles {
		s := &jsonStyles[i]
		f.addBytes("json-"+s.name, "The body was signed as JSON "+s.how+", but the request has it written another way.",
			func(body []byte) []byte {
				if s.onlyLaysOut() {
					return s.layOut(body)
				}
				return s.write(p.parse(body))
			})
	}
	f.addBytes("json-encoded-twice", "The body was JSON already, and was encoded as JSON once more for signing.", func(body []byte) []byte {
		if d := p.parse(body); d.root != nil {
			return jsontree.Write(d.text, "")
		}
		return nil
	})
	f.addBytes("json-sent-encoded-twice", "The body was signed as JSON, and then encoded as JSON once more for sending.", func(body []byte) []byte {
		if d := p.parse(body); d.root != nil && d.root.token[0] == '"' {
			return []byte(unquote(d.root.token))
		}
		return nil
	})
	f.addBytes("bytes-literal", "The body was signed with `b'…'` around it, as Python prints bytes in an f-string or `str`.", pythonBytes)
	f.addParams("form-", "The form body", onForm)
	f.addConversions(p)

	f.fix = "Put the body in a file, sign that file, and send it with `curl --data-binary @file`."
	f.add("line-ends-stripped", "The body was signed without its line ends, as `curl -d @file` sends it.", replacing("\r", "", "\n", ""))
	f.addBytes("line-ends-lost", "The body was signed with its line ends, which `curl -d @file` then stripped.", func(body []byte) []byte {
		return restoreLines(p.parse(body), "\n")
	})
	f.addBytes("line-ends-lost-crlf", "The body was signed with its CRLF line ends, which `curl -d @file` then stripped.", func(body []byte) []byte {
		return restoreLines(p.parse(body), "\r\n")
	})
	f.add("quotes-lost-in-sending", "The body was signed as JSON, but a shell took its double quotes before it was sent.", restoreQuotes)
	f.add("single-quotes-sent", "The body was sent with the single quotes around it, which `cmd.exe` does not remove.", func(body string) string {
		if len(body) < 2 || body[0] != '\'' || body[len(body)-1] != '\'' {
			return body
		}
		return restoreQuotes(body[1 : len(body)-1])
	})
	return f.variants
}

// Parses reports whether the variant with an id takes JSON apart, at a cost for each of its values.
func Parses(id string) bool {
	name, isJSON := strings.CutPrefix(id, "body.json-")
	for i := 0; isJSON && i < len(jsonStyles); i++ {
		if s := &jsonStyles[i]; s.name == name {
			return !s.onlyLaysOut()
		}
	}
	return isJSON || strings.HasPrefix(id, "body.line-ends-lost") || id == "body.quotes-lost-in-sending"
}

// onForm applies a change to a body that looks like a form.
func onForm(body string, change func(string) string) string {
	if name, _, ok := strings.Cut(body, "="); !ok || strings.ContainsAny(name, "{<\"\n\x00") || strings.HasPrefix(name, "[") {
		return body
	}
	return change(body)
}
