"""Records what real libraries write, as recorded.json. The tests read only that file.

Run it in this folder. It needs node, php, ruby with ActiveSupport, go, jq, pwsh, and
java with Debian's libjackson2-databind-java and libgoogle-gson-java.
"""
import json
import pathlib
import subprocess
import tempfile
import unicodedata
import urllib.parse

TEXT = r'''{"z" :"é😀 \u00e9\/ a/b <&>'=+`\"\\\n\t\b\u001f\u007f\u2028", "10":[1,[],{},[2,{"k":null}]],"2":{"b":true,"a":"it's"},"n":null}'''
NUMBERS = '[1.0, 1.50,100,1e2,0.0001,0.00001,1.5e-7,12345678.0,1e15,1e16,1e17,1.25e21,-2.5,9007199254740993]'
FORM = "z=a%20b+c&a=%2a~!%27()%3A%2F%2C%5B%5D%24%40%C3%A9&m="
URL = "https://Example.com:443/a/../b c/é{x}|'?q=a b'é{x}|\"[]"
records = []


def record(id, sent, signed):
    signed = signed if isinstance(signed, bytes) else signed.encode()
    try:
        records.append({"id": id, "sent": sent, "signed": signed.decode()})
    except UnicodeDecodeError:
        records.append({"id": id, "sent": sent, "signedHex": signed.hex()})


def run(command, sent):
    return subprocess.run(command, input=sent.encode(), stdout=subprocess.PIPE, check=True).stdout


def writers(command, names, bodies=(TEXT, NUMBERS), prefix="body.json-"):
    """The command prints one output for each name, with NUL between them."""
    for sent in bodies:
        for name, signed in zip(names.split(), run(command, sent).split(b"\0"), strict=True):
            record(prefix + name, sent, signed)


def source(name, text):
    path = pathlib.Path(folder.name, name)
    path.write_text(text)
    return str(path)


folder = tempfile.TemporaryDirectory()
tight, plain, sort = {"separators": (",", ":")}, {"ensure_ascii": False}, {"sort_keys": True}
for sent in TEXT, NUMBERS:
    for name, options in {
        "": {}, "-compact": tight, "-unicode": plain, "-compact-unicode": tight | plain, "-sorted": sort,
        "-sorted-compact": sort | tight, "-sorted-unicode": sort | plain, "-sorted-compact-unicode": sort | tight | plain,
        **{f"-{n}{suffix}": {"indent": n} | more for n in (2, 4) for suffix, more in (("", {}), ("-unicode", plain), ("-sorted", sort))},
    }.items():
        record("body.json-python" + name, sent, json.dumps(json.loads(sent), **options))
    record("body.json-python-str", sent, str(json.loads(sent)))

NODE = "const s = require('fs').readFileSync(0, 'utf8'), say = (...all) => process.stdout.write(all.join('\\0'));"
writers(["node", "-e", NODE + "say(...[0, 2, 4, '\\t'].map(i => JSON.stringify(JSON.parse(s), null, i)), JSON.stringify(s))"],
        "stringify stringify-2 stringify-4 stringify-tab encoded-twice")
writers(["php", "-r", """$s = stream_get_contents(STDIN); $all = [json_encode(json_decode($s, true))];
    foreach ([0, JSON_PRETTY_PRINT] as $p) foreach ([0, JSON_UNESCAPED_SLASHES, JSON_UNESCAPED_UNICODE, JSON_UNESCAPED_SLASHES | JSON_UNESCAPED_UNICODE] as $f)
    $all[] = json_encode(json_decode($s), $p | $f); echo implode("\\0", $all);"""],
        "php-array php php-slashes php-unicode php-unescaped php-pretty php-pretty-slashes php-pretty-unicode php-pretty-unescaped")
writers(["ruby", "-Eutf-8", "-rjson", "-e", """v = JSON.parse(STDIN.read); all = [JSON.generate(v), JSON.pretty_generate(v)]
    require 'active_support'; require 'active_support/json'; print (all << v.to_json).join("\\0")"""], "ruby ruby-pretty rails")
for name, flags in {"jq": "-M", "jq-compact": "-c", "jq-sorted": "-S", "jq-sorted-compact": "-cS"}.items():
    writers(["jq", flags, "."], name, [TEXT])  # jq keeps the spelling of numbers only since 1.7
writers(["go", "run", source("main.go", """package main
import ("encoding/json"; "os")
func main() {
    var v any
    json.NewDecoder(os.Stdin).Decode(&v)
    a, _ := json.Marshal(v); b, _ := json.MarshalIndent(v, "", "  "); c, _ := json.MarshalIndent(v, "", "\\t")
    os.Stdout.WriteString(string(a) + "\\x00" + string(b) + "\\x00" + string(c) + "\\x00")
    json.NewEncoder(os.Stdout).Encode(v)
}""")], "go-map go-indent-map go-indent-tab-map go-encoder-map")
jars = ":".join(f"/usr/share/java/{jar}.jar" for jar in ("gson", "jackson-core", "jackson-databind", "jackson-annotations"))
writers(["java", "-cp", jars, source("Main.java", """import com.google.gson.*;
class Main { public static void main(String[] args) throws Exception {
    var s = new String(System.in.readAllBytes(), "UTF-8");
    var m = new com.fasterxml.jackson.databind.ObjectMapper();
    var v = m.readValue(s, Object.class);
    System.out.write(String.join("\\0", m.writeValueAsString(v), m.writerWithDefaultPrettyPrinter().writeValueAsString(v),
        new Gson().toJson(v), new GsonBuilder().serializeNulls().create().toJson(v), new GsonBuilder().setPrettyPrinting().create().toJson(v),
        new Gson().toJson(new Gson().fromJson(s, Object.class))).getBytes("UTF-8"));
    System.out.flush();
}}""")], "jackson jackson-pretty gson gson-nulls gson-pretty gson-map")
writers(["pwsh", "-NoProfile", "-File", source("write.ps1", """$s = [Console]::In.ReadToEnd(); $v = ConvertFrom-Json $s -AsHashtable
    $o = [Text.Json.JsonSerializerOptions]::new(); $i = [Text.Json.JsonSerializerOptions]@{WriteIndented = $true}
    $typed = if ($s[0] -eq '[') { , [object[]]($v | % { if ($_ -is [double]) { [double]$_ } else { [long]$_ } }) } else { [Text.Json.Nodes.JsonNode]::Parse($s) }
    if ($s[0] -ne '[') { $typed = [Text.Json.JsonDocument]::Parse($s).RootElement }
    [Console]::Write((@((ConvertTo-Json $v -Depth 9 -Compress), (ConvertTo-Json $v -Depth 9),
        [Text.Json.JsonSerializer]::Serialize($typed, [object], $o), [Text.Json.JsonSerializer]::Serialize($typed, [object], $i),
        [Text.Json.Nodes.JsonNode]::Parse($s).ToJsonString($o)) -join "`0"))""")],
        "newtonsoft newtonsoft-indented dotnet dotnet-indented dotnet-element")

pairs = urllib.parse.parse_qsl(FORM, keep_blank_values=True)
record("body.form-as-python", FORM, urllib.parse.urlencode(pairs))
record("body.form-as-quote", FORM, urllib.parse.urlencode(pairs, safe="/", quote_via=urllib.parse.quote))
writers(["node", "-e", NODE + "const q = require('querystring'); say(new URLSearchParams(s), q.stringify(q.parse(s)))"],
        "whatwg component", [FORM], "body.form-as-")
writers(["php", "-r", """parse_str(stream_get_contents(STDIN), $v); echo http_build_query($v), "\\0", http_build_query($v, "", "&", PHP_QUERY_RFC3986);"""],
        "php rfc3986", [FORM], "body.form-as-")
writers(["pwsh", "-NoProfile", "-File", source("form.ps1", """$v = [Web.HttpUtility]::ParseQueryString([Console]::In.ReadToEnd())
    [Console]::Write($v.ToString() + "`0" + (($v.AllKeys | % { $_ + '=' + [Net.WebUtility]::UrlEncode($v[$_]) }) -join '&'))""")],
        "dotnet webutility", [FORM], "body.form-as-")
writers(["node", "-e", NODE + "say(new URL(s).href)"], "as-browser", [URL], "url.")

WORDS = "é€ﬁe\u0301😀"
for name, signed in {
    "latin-1": WORDS.encode("latin-1", "replace"), "windows-1252": WORDS.encode("cp1252", "replace"),
    "ascii": WORDS.encode("ascii", "replace"), "ascii-dropped": WORDS.encode("ascii", "ignore"),
    "utf-16le": WORDS.encode("utf-16le"), "utf-16be": WORDS.encode("utf-16be"), "utf-16le-bom": WORDS.encode("utf-16"),
    "utf-8-twice": WORDS.encode().decode("latin-1"), "low-bytes": run(["node", "-e", NODE + "process.stdout.write(Buffer.from(s, 'binary'))"], WORDS),
    **{form.lower(): unicodedata.normalize(form, WORDS) for form in ("NFC", "NFD", "NFKC", "NFKD")},
}.items():
    record("charset." + name, WORDS, signed)
record("charset.utf-8-twice-1252", "é€", "é€".encode().decode("cp1252"))

pathlib.Path("recorded.json").write_text("[\n" + ",\n".join(map(json.dumps, records)) + "\n]\n")
