"""The mistakes that the client can make. A stage that takes a function as its value holds it in a list."""
import base64
import codecs
import hashlib
import hmac
import json
import re
import unicodedata
from datetime import datetime, timedelta, timezone
from itertools import combinations, permutations
from urllib.parse import parse_qsl, quote, quote_plus, unquote, unquote_plus, urlencode, urlsplit

from client import BODY, Fault, Signer, b64, target, write_time


def fault(name, sent=None, also=(), untested=False, **stages):
    return Fault(name, [name.split(":")[0], *also], stages, sent or {}, untested)


def both_ways(name, subject, one, other, also=(), **sent):
    """The signer saw one value and the server the other, and the reverse."""
    yield fault(name, {subject: one, **sent}, also, **{subject: other})
    yield fault(name + ", reversed", {subject: other, **sent}, also, **{subject: one})


def body_faults(call):
    def dumps(text=BODY, **options):
        return json.dumps(json.loads(text), **{"ensure_ascii": False, "separators": (",", ":"), **options})

    def html_safe(text):
        return re.sub("[<>&]", lambda m: "\\u%04x" % ord(m[0]), text)

    writers = {
        "spaces": dumps(separators=None), "indent 2": dumps(separators=None, indent=2), "indent 4": dumps(separators=None, indent=4),
        "ASCII escapes": dumps(ensure_ascii=True), "escaped slashes": BODY.replace("/", "\\/"), "HTML escapes": html_safe(BODY),
        "json.dumps": json.dumps(json.loads(BODY)), "json.dumps indent 2": json.dumps(json.loads(BODY), indent=2),
        "json.dumps indent 4": json.dumps(json.loads(BODY), indent=4), "PHP json_encode": dumps(ensure_ascii=True).replace("/", "\\/"),
        "PHP pretty": json.dumps(json.loads(BODY), indent=4).replace("/", "\\/"),
    }
    for name, text in writers.items():
        yield from both_ways("body: " + name, "body", BODY.encode(), text.encode())
    for name, text in {
        "sorted keys": dumps(sort_keys=True), "json.dumps sort_keys": json.dumps(json.loads(BODY), sort_keys=True),
        "canonical json.dumps": dumps(sort_keys=True, ensure_ascii=True), "Go map": html_safe(dumps(sort_keys=True)),
        "Python str of a dict": str(json.loads(BODY)), "JSON of the JSON text": json.dumps(BODY, ensure_ascii=False),
        "left out": "", "{}": "{}", "null": "null", "undefined": "undefined", "[object Object]": "[object Object]",
    }.items():
        yield fault("body: " + name, body=text.encode())
    yield from both_ways("body: emoji escapes", "body", '{"a":"🎉"}'.encode(), dumps('{"a":"🎉"}', ensure_ascii=True).encode())
    yield fault("body: indent 2 for indent 4", {"body": writers["indent 4"].encode()}, body=writers["indent 2"].encode())
    yield fault("body: indent 2 of empty containers", {"body": b'[{},[],{"a":[]}]'}, body=lambda b: json.dumps(json.loads(b), indent=2).encode())
    plain = '{"a":"Zoë <b> x=\'1+2\'","b":[1,2]}'
    for name, text in {
        "System.Text.Json": re.sub("[ë<>&'+]", lambda m: "\\u%04X" % ord(m[0]), plain),
        "Gson": re.sub("[<>&'=]", lambda m: "\\u%04x" % ord(m[0]), plain),
        "Jackson pretty": '{\n  "a" : "Zoë <b> x=\'1+2\'",\n  "b" : [ 1, 2 ]\n}',
    }.items():
        yield from both_ways("body: " + name, "body", plain.encode(), text.encode())
    yield fault("body: Go's json.Encoder", also=["newline"], body=html_safe(BODY).encode() + b"\n")
    for text in (b"{}", b"null", b"undefined", b"[]"):
        yield fault("body: none sent, signed " + text.decode(), {"body": b""}, body=text)
    form, fields = {"type": "application/x-www-form-urlencoded"}, [("name", "Ann Lee"), ("city", "Malmö"), ("mail", "a@b.se")]
    encoded = urlencode(fields).encode()
    yield from both_ways("body: form sorted", "body", encoded, urlencode(sorted(fields)).encode(), **form)
    yield from both_ways("body: form with %20", "body", encoded, urlencode(fields, quote_via=quote).encode(), **form)
    yield from both_ways("body: form with lower-case escapes", "body", encoded, lower_escapes(encoded.decode()).encode(), **form)
    yield from both_ways("body: form not encoded", "body", encoded, unquote_plus(encoded.decode()).encode(), **form)
    yield fault("body: itself for its hash", body_part=call.body.decode())
    yield fault("body: hash left out", also=["field"], hashes_body=False)
    yield fault("body: hash of no body left out", {"body": b""}, ["field"], hashes_body=False)
    yield fault("body: no hash for no body", {"body": b""}, ["field"], body_part="")
    for method, body in (("GET", b""), ("PATCH", call.body), ("DELETE", call.body)):
        yield fault("body: hash added for " + method, {"method": method, "body": body}, hashes_body=True)


def newline_faults(call):
    lines = b'{\n  "a": 1,\n  "b": 2\n}'
    for stage in ("message", "key", "url_hashed"):
        yield fault("newline: added to " + stage, also=["key"] * (stage == "key"), **{stage: lambda b: b + b"\n"})
    yield fault("newline: CRLF added to key", also=["key"], key=lambda b: b + b"\r\n")
    yield fault("newline: CR added to key", also=["key"], key=lambda b: b + b"\r")
    yield fault("newline: CRLF added to message", message=lambda b: b + b"\r\n")
    yield fault("newline: lost from key", {"secret": call.secret + "\n"}, ["key"], secret=str.rstrip)
    yield fault("newline: lost from message", message=lambda b: b.removesuffix(b"\n"))
    yield fault("newline: after the body's hash", body_part=lambda text: text + "\n")
    yield from both_ways("newline: after body", "body", call.body, call.body + b"\n")
    yield from both_ways("newline: CRLF after body", "body", call.body, call.body + b"\r\n")
    yield fault("newline: echo of no body", {"body": b""}, body=b"\n")
    yield from both_ways("newline: CRLF in body", "body", lines, lines.replace(b"\n", b"\r\n"))
    yield from both_ways("newline: backslash n in body", "body", b"one\ntwo", b"one\\ntwo", type="text/plain")
    yield fault("newline: CRLF in message", message=lambda b: b.replace(b"\n", b"\r\n"))
    yield fault("newline: backslash n in message", message=lambda b: b.replace(b"\n", b"\\n"))
    yield from both_ways("newline: BOM before body", "body", call.body, codecs.BOM_UTF8 + call.body)
    yield fault("newline: BOM before message", message_charset=[lambda text: text.encode("utf-8-sig")])
    yield fault("newline: BOM before key", also=["key"], key_charset=[lambda text: text.encode("utf-8-sig")])


def key_faults(call):
    raw = hashlib.sha256(b"example").digest()
    if call.scheme == "onepagecrm":
        yield fault("key: not decoded", decode=[str.encode])
        yield fault("key: text encoded once more", decode=[lambda text: base64.b64encode(text.encode())])
        yield fault("key: decoded twice", {"secret": b64(base64.b64encode(raw))}, key=base64.b64decode)
        yield fault("key: hex read as Base64", {"secret": raw.hex()}, decode=[bytes.fromhex])
        yield fault("key: bytes through UTF-8", also=["charset"], key=lambda b: b.decode(errors="replace").encode())
        yield fault("key: bytes through Latin-1", also=["charset"], key=lambda b: b.decode("latin-1").encode())
        yield fault("key: bytes through UTF-8, errors ignored", also=["charset"], key=lambda b: b.decode(errors="ignore").encode())
    else:
        yield fault("key: decoded from Base64", {"secret": b64(raw)}, decode=[base64.b64decode])
        yield fault("key: decoded from URL-safe Base64", {"secret": "exampleKey00-_8AexampleKey00-_8A"}, decode=[base64.urlsafe_b64decode])
        yield fault("key: decoded from hex", {"secret": raw.hex()}, decode=[bytes.fromhex])
        yield fault("key: as Base64", key=base64.b64encode)
        yield fault("key: prefix cut", {"secret": "whsec_" + call.secret}, secret=call.secret)
        yield fault("key: prefix kept", secret="whsec_" + call.secret)
        for name, form in {"space after": "%s ", "space before": " %s", "spaces around": " %s ", "double quotes": '"%s"', "single quotes": "'%s'"}.items():
            yield from both_ways("key: " + name, "secret", call.secret, form % call.secret)
    yield fault("key: as hex", key=lambda b: b.hex().encode())
    for text in ("", "undefined", "null", "None"):
        yield fault(f"key: the text '{text}'", untested=True, key=text.encode())
    if call.key_id:
        yield fault("key: the public key", untested=True, key=call.key_id.encode())
    yield fault("key: swapped with message", mac=[lambda key, message, name: hmac.digest(message, key, name)])


def lower_escapes(text):
    return re.sub("%[0-9A-F]{2}", lambda m: m[0].lower(), text)


def in_query(change):
    return lambda url: url.split("?")[0] + "?" + change(urlsplit(url).query) if "?" in url else url


def url_faults(call):
    path, query = call.url.split("?") if "?" in call.url else (call.url, "")
    origin = "https://" + urlsplit(path).netloc
    if call.scheme == "onepagecrm":
        yield fault("url: path for full URL", target=target)
    elif call.scheme == "coredination":
        yield fault("url: full URL for path", target=lambda text: origin + "/api/1" + text)
        yield fault("url: base path kept", base_path="")
    else:
        yield fault("url: full URL for path", target=lambda text: origin + text)
    if call.scheme == "onshape":
        yield fault("url: base path cut", target=lambda text: text.removeprefix("/api/v6"))
        yield fault("url: /api cut", target=lambda text: text.removeprefix("/api"))
        yield fault("url: ? kept", query=lambda text: "?" + text)
    else:
        yield fault("url: ? lost", url=lambda url: url.replace("?", ""))
    yield fault("url: query left out", also=["field"], url=lambda url: url.split("?")[0])
    yield fault("url: query sorted", url=in_query(lambda q: "&".join(sorted(q.split("&")))))
    yield fault("url: query decoded", url=in_query(unquote))
    yield fault("url: query encoded twice", url=in_query(lambda q: q.replace("%", "%25")))
    yield fault("url: urlencode of the parsed query", url=in_query(lambda q: urlencode(parse_qsl(q))))
    yield fault("url: lower-case escapes", url=lower_escapes)
    yield fault("url: http", url=lambda url: url.replace("https:", "http:"))
    yield fault("url: default port", url=lambda url: url.replace(origin, origin + ":443"))
    slashed = (path[:-1] if path.endswith("/") else path + "/")
    yield fault("url: trailing slash", url=lambda url: url.replace(path, slashed))
    for name, sent, signed in (
        ("trailing slash, reversed", slashed + "?" + query, lambda url: url.replace(slashed, path)),
        ("trailing slash without query", path, lambda url: url.replace(path, slashed)),
        ("%20 for +", path + "?q=a+b+c", lambda url: url.replace("+", "%20")),
        ("+ for %20", path + "?q=a%20b%20c", lambda url: url.replace("%20", "+")),
        ("+ decoded", path + "?q=a+b%2Cc", in_query(unquote_plus)),
        ("upper-case escapes", path + "?q=a%2fb%3a", lambda url: url.replace("%2fb%3a", "%2Fb%3A")),
        ("sent encoded twice", path + "?q=a%2520b%252F", lambda url: url.replace("%25", "%")),
        ("sent decoded", path + "?at=12:30,a@b", lambda url: url.replace("12:30,a@b", quote("12:30,a@b"))),
        ("path decoded", path.rstrip("/") + "/my%20caf%C3%A9", unquote),
        ("sent sorted", path + "?a=1&b=2", lambda url: url.replace("a=1&b=2", "b=2&a=1")),
        ("https for http", call.url.replace("https:", "http:"), lambda url: url.replace("http:", "https:")),
        ("default port cut", call.url.replace(origin, origin + ":443"), lambda url: url.replace(":443", "")),
    ):
        yield fault("url: " + name, {"url": sent}, url=signed)
    if call.in_query:
        yield fault("url: signed before the key was added", {"token": ""}, url=lambda url: url.split("&api_key")[0])
        yield fault("url: signed before key and token were added", url=lambda url: url.split("&api_key")[0])
        yield fault("url: signed before the token was added", url=lambda url: url.split("&api_token")[0])
        yield fault("url: timestamp left in", url=lambda url: url + "&signature_timestamp=" + write_time(call, call.time))
    else:
        yield fault("url: bare ? added", {"url": path}, url=lambda url: url + "?")
        yield fault("url: bare ? lost", {"url": path + "?"}, url=lambda url: url.rstrip("?"))


def field_faults(call):
    def swapped(parts, i, j):
        parts = list(parts)
        parts[i], parts[j] = parts[j], parts[i]
        return parts

    count = len(Signer(call).parts()[1])
    for i in range(count):
        also = {("onepagecrm", 4): ["body"], ("uploadcare", 1): ["body"], ("onshape", 5): ["url"]}.get((call.scheme, i), [])
        yield fault(f"field: part {i} left out", also=also, parts=lambda parts, i=i: parts[:i] + parts[i + 1:])
    for i, j in combinations(range(count), 2):
        yield fault(f"field: parts {i} and {j} swapped", parts=lambda parts, i=i, j=j: swapped(parts, i, j))
    for separator in ("", " ", "\n", ":", "|", ",", ".", "_", "&", "-"):
        yield fault(f"field: separator {separator!r}", also=["newline"] * (separator == ""), separator=separator)
    for name, other in {"none": "", "charset": "application/json; charset=utf-8", "tight charset": "application/json;charset=UTF-8",
                        "curl's default": "application/x-www-form-urlencoded", "fetch's default": "text/plain;charset=UTF-8"}.items():
        yield from both_ways("field: Content-Type " + name, "type", call.type, other)
    yield fault("field: boundary lost", {"type": "multipart/form-data; boundary=----Xy12"}, type="multipart/form-data")
    yield fault("field: empty Content-Type left out", {"type": ""}, ["newline"], parts=lambda parts: [part for part in parts if part])
    for sent, signed in [*permutations(("GET", "POST"), 2), ("PUT", "POST"), ("PATCH", "PUT"), ("DELETE", "GET"), ("HEAD", "GET")]:
        yield fault(f"field: {signed} for {sent}", {"method": sent}, method=signed, hashes_body=signed in ("PUT", "POST"))


def case_faults(call):
    yield fault("case: message not lowered", lower=False)
    yield fault("case: method in lower case", method=str.lower)
    for stage in ("url", "body", "inner"):
        yield fault(f"case: {stage} hash in upper case", **{stage + "_encoding": [lambda b: b.hex().upper()]})


def time_faults(call):
    for seconds in (-3, -2, -1, 1, 2, 3):
        yield fault(f"time: clock read {seconds} s apart", time=lambda time, s=seconds: time + timedelta(seconds=s))
    for hours in (9, -8, 1, 5.5, -3.5, 5.75, 12.75, 14, -11):
        yield fault(f"time: signed in zone {hours}", time=lambda time, h=hours: time + timedelta(hours=h))
    yield fault("time: sent in zone 2", {"stamp": write_time(call, call.time + timedelta(hours=2))}, stamp=write_time(call, call.time))
    seconds, milliseconds = str(int(call.time.timestamp())), str(int(call.time.timestamp() * 1000))
    if call.scheme == "coredination":
        yield from both_ways("time: seconds", "stamp", seconds + "000", seconds)
        yield fault("time: seconds, cut", stamp=seconds)
        for ms in (-1, 1, 7, -38, 412, -1730):
            yield fault(f"time: clock read {ms} ms apart", stamp=lambda text, ms=ms: str(int(text) + ms))
        return
    if call.scheme == "onepagecrm":
        yield from both_ways("time: milliseconds", "stamp", seconds, seconds + "000")
        yield fault("time: milliseconds with their fraction", stamp=milliseconds)
        yield fault("time: milliseconds sent", {"stamp": milliseconds}, stamp=seconds)
        return
    layout = "%Y%m%d%H%M%S" if call.scheme == "onlyoffice" else "%a, %d %b %Y %H:%M:%S GMT"
    yield from both_ways("time: 12-hour clock", "stamp", call.time.strftime(layout), call.time.strftime(layout.replace("%H", "%I")))
    for name, time, wrong in (
        ("12-hour clock at midnight", call.time.replace(hour=0), layout.replace("%H", "%I")),
        ("week-based year in December", datetime(2024, 12, 30, 10, tzinfo=timezone.utc), layout.replace("%Y", "%G")),
        ("week-based year in January", datetime(2027, 1, 1, 10, tzinfo=timezone.utc), layout.replace("%Y", "%G")),
        ("Java's week-based year", datetime(2024, 12, 29, 10, tzinfo=timezone.utc), layout.replace("%Y", "2025")),
    ):
        yield fault("time: " + name, {"time": time}, stamp=time.strftime(wrong))
    for spelling in ("%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d %H:%M:%S"):
        yield fault("time: spelt " + spelling, stamp=call.time.strftime(spelling))
    yield fault("time: spelt as Unix seconds", stamp=seconds)
    if call.scheme != "onlyoffice":
        for spelling in (layout.replace("GMT", "+0000"), layout.replace("GMT", "-0000"), layout.replace("GMT", "UTC"), layout.replace("%d", "5")):
            yield from both_ways("time: spelt " + spelling, "stamp", call.time.strftime(layout), call.time.strftime(spelling))


def output_faults(call):
    """The MAC is right, and written wrongly."""
    outputs = {
        "hex": bytes.hex, "upper-case hex": lambda b: b.hex().upper(), "Base64": b64, "Base64 of hex": lambda b: b64(b.hex().encode()),
        "Base64 of upper-case hex": lambda b: b64(b.hex().upper().encode()), "padding lost": lambda b: b64(b).rstrip("="),
    }
    if call.scheme != "onlyoffice":  # whose vendor writes these too
        outputs["URL-safe"] = lambda b: base64.urlsafe_b64encode(b).decode()
        outputs["URL-safe without padding"] = lambda b: base64.urlsafe_b64encode(b).decode().rstrip("=")
    if call.scheme in ("onepagecrm", "uploadcare"):
        outputs["zeros lost from the whole"] = lambda b: "%x" % int.from_bytes(b, "big")
        outputs["zeros lost from each byte"] = lambda b: "".join("%x" % byte for byte in b)
    else:
        outputs["URL-encoded"] = lambda b: quote_plus(b64(b))
        outputs["URL-encoded twice"] = lambda b: quote_plus(quote_plus(b64(b)))
        outputs["+ as a space"] = lambda b: unquote_plus(b64(b))
    for name, output in outputs.items():
        yield fault("encoding: " + name, output=[output])


def inner_faults(call):
    for stage in ("url", "body", "inner"):
        yield fault(f"encoding: {stage} hash raw", **{stage + "_encoding": [lambda b: b.decode("ascii", "surrogateescape")]})
        yield fault(f"encoding: {stage} hash in Base64", **{stage + "_encoding": [b64]})
        for name in ("md5", "sha1", "sha256", "sha512"):
            yield fault(f"algorithm: {stage} hash by {name}", **{stage + "_hash": name})


def algorithm_faults(call):
    for name in ("md5", "sha1", "sha224", "sha256", "sha384", "sha512"):
        yield fault("algorithm: HMAC by " + name, hash=name)
    yield fault("algorithm: plain hash", untested=True, mac=[lambda key, message, name: hashlib.new(name, message).digest()])
    yield fault("algorithm: hash of key and message", mac=[lambda key, message, name: hashlib.new(name, key + message).digest()])
    yield fault("algorithm: hash of message and key", mac=[lambda key, message, name: hashlib.new(name, message + key).digest()])


def charset_faults(call):
    for name, text, encode in (
        ("Latin-1", "Åsa-café", lambda text: text.encode("latin-1")),
        ("Latin-1 with ?", "café-日本", lambda text: text.encode("latin-1", "replace")),
        ("Windows-1252", "€5-café’s", lambda text: text.encode("cp1252")),
        ("ASCII with ?", "Åsa-café", lambda text: text.encode("ascii", "replace")),
        ("UTF-16LE", "café-🎉", lambda text: text.encode("utf-16-le")),
        ("UTF-16BE", "café", lambda text: text.encode("utf-16-be")),
        ("Python's UTF-16", "café", lambda text: text.encode("utf-16")),
        ("UTF-8 twice", "Åsa-café", lambda text: text.encode().decode("latin-1").encode()),
        ("UTF-8 twice through Windows-1252", "€5-café’s", lambda text: text.encode().decode("cp1252").encode()),
        ("NFD", "Åsa-café", lambda text: unicodedata.normalize("NFD", text).encode()),
        ("NFC", "cafe\u0301", lambda text: unicodedata.normalize("NFC", text).encode()),
        ("NFKC", "\ufb01le-²", lambda text: unicodedata.normalize("NFKC", text).encode()),
    ):
        body = '{"name":"%s"}' % text
        lossy = "?" in name or name == "NFKC"
        yield from list(both_ways(f"charset: body in {name}", "body", body.encode(), encode(body)))[:1 if lossy else 2]
        if call.scheme != "onepagecrm":
            yield fault(f"charset: key in {name}", {"secret": call.secret + text}, ["key"], key_charset=[encode])
        sent = {"nonce": text} if call.scheme == "onlyoffice" else {"url": call.url + "&name=" + text.lower()}
        yield fault(f"charset: text in {name}", sent, **{"url_charset" if call.scheme == "onepagecrm" else "message_charset": [encode]})
    yield fault("charset: ASCII message in UTF-16LE", message_charset=[lambda text: text.encode("utf-16-le")])
    if call.scheme in ("onshape", "coredination", "onlyoffice"):
        yield fault("charset: .NET Encoding.Unicode for key and message", charset=[lambda text: text.encode("utf-16-le")])


KINDS = [body_faults, newline_faults, key_faults, url_faults, field_faults, case_faults, time_faults, inner_faults, algorithm_faults, charset_faults]
