"""Prints the faulty client's requests as JSON, one to a line, in the shape of oracle_test.go's `signed`."""
import base64
import json
import os
import random
from dataclasses import replace
from datetime import datetime, timedelta, timezone

from client import CALLS, COREDINATION, COREDINATION_QUERY, ONEPAGECRM, ONLYOFFICE, ONSHAPE, UPLOADCARE, Signer, b64, write_time
from faults import KINDS, fault, output_faults

SEED = int(os.environ.get("DIAGNOSE_SEED", 1))
PAIRS = int(os.environ.get("DIAGNOSE_PAIRS", 8))  # for each scheme and kind of pair


def show(group, call, faults=(), name="", **more):
    signer = Signer(call, faults)
    call = signer.call
    print(json.dumps({
        "group": group, "name": call.label + "/" + (name or " + ".join(f.name for f in faults)), "scheme": call.scheme,
        "request": signer.request(), "secret": call.secret, "now": (call.time + timedelta(seconds=5)).isoformat(),
        "private": [call.key_id, call.token] if call.scheme == "coredination" else [],
        "signature": signer.signature, "families": [f.families for f in faults], "untested": any(f.untested for f in faults), **more,
    }))


def accepted(signer):
    """Returns the forms of a signature that count as a match."""
    url_safe = signer.signature.replace("+", "-").replace("/", "_")
    vendors = [url_safe, url_safe.rstrip("="), url_safe.rstrip("=") + str(url_safe.count("="))]
    return [signer.signature] + vendors * (signer.call.scheme == "onlyoffice")


def matters(call, faults):
    """Reports whether the signature would be another without any one of the mistakes."""
    signature = Signer(call, faults).signature
    without = [[replace(f, stages={}) if f in gone else f for f in faults] for gone in [[f] for f in faults] + [faults]]
    return signature == signature.strip() and all(signature not in accepted(Signer(call, rest)) for rest in without)


def lucky(call, faults):
    """Returns a call whose MAC shows its wrong encoding, as one with a leading zero does, or None."""
    secrets = (call.secret.replace("example", "exam%03d" % n, 1) for n in range(200))
    fixed = any("secret" in f.sent or "secret" in f.stages for f in faults)
    return next((c for c in [call, *(replace(call, secret=s) for s in secrets if not fixed)] if matters(c, faults)), None)


def singles(call):
    faults = [f for kind in KINDS for f in kind(call) if matters(call, [f])]
    made = [(Signer(call, [f]), f) for f in faults]
    families = {}
    for signer, f in made:
        families.setdefault((signer.call, signer.signature), []).extend(f.families)
    return [replace(f, families=list(dict.fromkeys(f.families + families[signer.call, signer.signature]))) for signer, f in made]


SUBJECTS = {
    "body": "body body_part hashes_body type", "url": "url target query base_path url_charset message_charset token nonce",
    "secret": "secret decode key key_charset charset", "time": "time stamp", "method": "method hashes_body",
    "join": "parts separator hashes_body", "text": "message message_charset charset separator",
    "inner": "inner_hash url_hash body_hash", "digest": "inner_encoding url_encoding body_encoding body_part message_charset",
}


def independent(a, b):
    """Two mistakes at one place may hide each other, so those pairs are chosen by name."""
    def places(f):
        stages = {*f.stages, *f.sent}
        return stages | {"*" + subject for subject, members in SUBJECTS.items() if stages & set(members.split())}
    return not places(a) & places(b)


NAMED_PAIRS = [
    ("url: query decoded", "field: part 4 left out"), ("url: query sorted", "url: full URL for path"),
    ("time: clock read 7 ms apart", "field: separator ':'"), ("time: clock read -1 ms apart", "charset: key in NFC"),
    ("body: json.dumps", "newline: after body"), ("url: query sorted", "url: trailing slash"), ("url: http", "url: query left out"),
    ("url: query decoded", "url: full URL for path"), ("url: base path kept", "url: query sorted"), ("url: http", "url: default port"),
    ("key: not decoded", "newline: added to key"), ("key: double quotes", "newline: CR added to key"),
    ("newline: CRLF in message", "newline: added to key"), ("newline: backslash n in message", "newline: added to message"),
    ("time: signed in zone 9", "time: clock read 1 s apart"), ("case: message not lowered", "newline: lost from message"),
    ("field: separator ''", "field: part 0 left out"), ("time: clock read 412 ms apart", "url: base path kept"),
    ("algorithm: HMAC by sha512", "algorithm: body hash by sha256"), ("case: method in lower case", "case: body hash in upper case"),
]


def pairs(call, faults, rng):
    named = {f.name: f for f in faults}
    named["newline: after body"] = fault("newline: after body", body=lambda body: body + b"\n")
    for names in NAMED_PAIRS:
        pair = [named.get(name) for name in names]
        if all(pair) and matters(call, pair):
            show("pair", call, pair)
    families = {}
    for f in faults:
        families.setdefault(f.families[0], []).append(f)
    outputs = list(output_faults(call))
    for within, on_top, wanted in ((False, False, PAIRS), (True, False, PAIRS // 2), (False, True, PAIRS // 2)):
        while wanted:
            groups = [rng.choice(list(families.values()))] * 2 if within else rng.sample(list(families.values()), 2)
            pair = [rng.choice(group) for group in groups]
            chosen = pair + [rng.choice(outputs)] * on_top
            if independent(*pair) and matters(call, chosen):
                show("pair", call, chosen)
                wanted -= 1
    for f in rng.sample(faults, PAIRS):
        chosen = [f, rng.choice(outputs)]
        if matters(call, chosen):
            show("pair", call, chosen)


def findings():
    for call in (ONSHAPE, ONLYOFFICE, UPLOADCARE):
        def dated(name, says, stamp, call=call):
            show("likely", replace(call, stamp=stamp), name=name, says=says, families=[["time"]])
        dated("stale", "old|stale|ago|behind|expired", write_time(call, call.time - timedelta(minutes=22)))
        dated("future", "ahead|future", write_time(call, call.time + timedelta(minutes=22)))
        for hours in (-5, 5.5, 5.75):
            dated(f"local time {hours}", "local time|time zone", write_time(call, call.time + timedelta(hours=hours)))
    show("likely", replace(ONLYOFFICE, stamp="20240305030409"), name="12-hour clock", says="12-hour", families=[["time"]])
    new_year = replace(ONLYOFFICE, time=datetime(2024, 12, 30, 10, tzinfo=timezone.utc), stamp="20251230100000")
    show("likely", new_year, name="week-based year", says="week", families=[["time"]])
    show("likely", replace(COREDINATION, stamp="1709651049"), name="seconds", says="milliseconds", families=[["time"]])
    show("likely", replace(ONEPAGECRM, stamp="1709651049250"), name="milliseconds", says="milliseconds", families=[["time"]])

    def finding(call, name, says, **stages):
        show("likely", call, [fault(name, **stages)], says=says, families=[])
    finding(replace(ONSHAPE, nonce="abc123"), "short nonce", "nonce")
    finding(replace(ONSHAPE, nonce="1b9d6bcd-bbfd-4b2d-9b5d-ab8dfbbd4bed"), "UUID as nonce", "nonce")
    for case in (str.lower, str.title):
        finding(ONEPAGECRM, "header names by " + case.__name__, "case", headers=lambda h, case=case: {case(k): v for k, v in h.items()})
    finding(UPLOADCARE, "no Accept", "Accept", headers=lambda h: {k: v for k, v in h.items() if k != "Accept"})
    finding(UPLOADCARE, "curl's Accept", "Accept", headers=lambda h: {**h, "Accept": "*/*"})
    with_plus = replace(ONLYOFFICE, secret="example-machine-key-1", nonce="abc", time=datetime(2024, 3, 15, 12, tzinfo=timezone.utc))
    assert Signer(with_plus).signature == "e7WwgSa+LTH1eBAVNjRH8YJ8p/o="
    for name, ending in (("Node's encoding", ""), ("C#'s encoding", "1"), ("Java's encoding", "=")):
        finding(with_plus, name, "refuse", output=[lambda b, ending=ending: base64.urlsafe_b64encode(b).decode()[:-1] + ending])
    finding(replace(UPLOADCARE, key_id="{{public_key}}"), "placeholder in a header", "placeholder|variable")
    finding(replace(ONEPAGECRM, url=ONEPAGECRM.url + "&id={{contact}}"), "placeholder in the URL", "placeholder|variable")
    finding(replace(UPLOADCARE, body=b'{"id":"{{file}}"}'), "placeholder in the body", "placeholder|variable")
    finding(replace(COREDINATION, secret="{{signing_secret}}"), "placeholder as the secret", "placeholder|variable", secret="another")
    finding(ONSHAPE, "placeholder as the signature", "placeholder|variable", signature="{{signature}}")
    finding(UPLOADCARE, "length of SHA-256", "SHA-?256", secret="another", hash="sha256")
    finding(ONSHAPE, "length of SHA-1", "SHA-?1", secret="another", hash="sha1")
    finding(COREDINATION, "length of SHA-512", "SHA-?512", secret="another", hash="sha512")


def their_strings():
    def logged(message):
        text = message.decode()
        return {"raw": text, "escaped": text.replace("\r", "\\r").replace("\n", "\\n"), "JSON": json.dumps(text), "repr": repr(message)}

    def compare(call, mistake, blame, field=""):
        theirs, ours = Signer(call, [mistake]).message, Signer(call).message
        offset = -1 if theirs == ours else len(os.path.commonprefix([theirs, ours]))
        for text, form in {text: form for form, text in reversed(logged(theirs).items())}.items():
            their = {"text": text, "bytes": b64(theirs), "offset": offset, "fault": blame, "field": field}
            show("their", call, [mistake], mistake.name + ", " + form, their=their)

    late = fault("time: a second late", time=lambda time: time + timedelta(seconds=1))
    for call in CALLS:
        compare(call, late, "message", "date|time")
        compare(call, fault("key: as hex", key=lambda b: b.hex().encode()), "key")
        compare(call, fault("encoding: upper-case hex", output=[lambda b: b.hex().upper()]), "key")
        compare(call, fault("nothing wrong"), "")
    compare(ONSHAPE, fault("newline: lost", message=bytes.rstrip), "message")
    compare(ONSHAPE, fault("field: no Content-Type", type=""), "message", "content-type")
    compare(UPLOADCARE, fault("newline: added", message=lambda b: b + b"\n"), "message")
    compare(UPLOADCARE, fault("newline: CRLF", separator="\r\n"), "message")
    compare(UPLOADCARE, fault("body: left out", body=b""), "message", "body")
    compare(ONLYOFFICE, fault("newline: backslash n", separator="\\n"), "message")
    compare(ONEPAGECRM, fault("url: http", url=lambda url: url.replace("https", "http")), "message", "url")
    compare(COREDINATION, fault("url: another path", target="/job"), "message", "uri|path|url")


def right_requests():
    for call in CALLS:
        show("right", call, name="POST")
        show("right", replace(call, method="GET", body=b"", url=call.url.split("?")[0]), name="bare GET")
        show("right", replace(call, method="PUT", type="image/png", body=bytes(range(256))), name="binary PUT")
        show("right", replace(call, body=b'{"a":{"b":{"c":1}}}\r\n'), name="nested braces")
        show("right", replace(call, type=""), name="no Content-Type")
    show("right", replace(UPLOADCARE, stamp="Tue, 05 Mar 2024 15:04:09 +0000"), name="+0000")
    show("right", replace(ONSHAPE, stamp="Tue, 05 Mar 2024 14:59:15 GMT"), name="nearly stale")


def worked_cases():
    documented = replace(ONEPAGECRM, method="PUT", url="https://app.onepagecrm.com/api/v3/contacts/4d91d3ea6381904e44000026.json?partial=1",
                         body=b'{"firstname":"John", "lastname":"Doe"}', secret="AJfSRLr7uhsa9lOIgKQ4Vu72zzg3QTE7pJL2iSeA6Mo=",
                         time=datetime.fromtimestamp(1401366488, timezone.utc))
    assert Signer(documented).signature == "85b1bbf78139c7e98e79d6d1faf40eaad9332cf53f8dedc8c755deeab3d39211"
    show("single", ONSHAPE, [fault("newline: as the vendor's prose reads", message=lambda b: b[:-1])], says="line feed")
    show("single", documented, [fault("key: the documented example, as text", decode=[str.encode])], says="Base64")
    show("single", documented, [fault("body: the documented example, compact", body=b'{"firstname":"John","lastname":"Doe"}')], says="JSON")
    show("single", replace(COREDINATION_QUERY, token=""), [fault("url: without api_key", url=COREDINATION.url)], says="api_key")
    tokyo = replace(ONLYOFFICE, time=datetime(2024, 3, 15, 12, tzinfo=timezone.utc), stamp="20240315210000")
    show("likely", tokyo, name="21:00 in Tokyo", says="9 hours.*local time|local time.*9 hours", families=[["time"]])


def awkward_requests():
    records = [{"id": i, "name": "Zoë %d" % i, "path": "a/b"} for i in range(5000)]
    large = replace(UPLOADCARE, body=json.dumps(records, ensure_ascii=False, separators=(",", ":")).encode())
    show("single", large, [fault("body: json.dumps of 200 kB", body=json.dumps(records).encode())])
    show("pair", large, [fault("url: no query with 200 kB", url=large.url.split("?")[0]), fault("case: method", method=str.lower)])
    binary = replace(ONEPAGECRM, method="PUT", type="image/png", body=bytes(range(256)))
    show("pair", binary, [fault("newline: after a binary body", body=lambda b: b + b"\n"), fault("key: as text", decode=[str.encode])])
    long_key = replace(UPLOADCARE, secret="example-long-secret-" * 5)
    show("single", long_key, [fault("newline: after a key longer than a block", also=["key"], key=lambda b: b + b"\n")])
    midnight = replace(ONLYOFFICE, time=datetime(2025, 1, 1, tzinfo=timezone.utc))
    show("single", midnight, [fault("time: clock read across New Year", stamp="20241231235959")])
    browser = fault("newline: with X-Uploadcare-Date", message=lambda b: b + b"\n",
                    headers=lambda h: {k.replace("Date", "X-Uploadcare-Date"): v for k, v in h.items()})
    show("single", UPLOADCARE, [browser])
    stale = replace(ONSHAPE, stamp="Mon, 04 Mar 2024 10:11:12 GMT", nonce="short")
    show("single", stale, [fault("case: not lowered, and stale with a short nonce", lower=False)])


def main():
    rng = random.Random(SEED)
    for call in CALLS:
        faults = singles(call)
        for f in faults:
            show("single", call, [f])
        for f in output_faults(call):
            if found := lucky(call, [f]):
                show("single", found, [f])
        pairs(call, faults, rng)
        show("short", call, [fault("cut to 2", signature=lambda text: text[:2])])
    show("short", UPLOADCARE, [fault("cut to 6", signature=lambda text: text[:6], message=lambda b: b + b"\n")])
    findings()
    their_strings()
    right_requests()
    worked_cases()
    awkward_requests()


main()
