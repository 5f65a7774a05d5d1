"""A client for the five core APIs, written from their rules, in which any stage can go wrong."""
import base64
import hashlib
import hmac
from dataclasses import dataclass, field, replace
from datetime import datetime, timezone
from email.utils import format_datetime
from urllib.parse import quote, urlsplit

QUERY = "?stored=true&search=Ann%20Lee&from=a%2Fb&city=Malm%C3%B6"
BODY = '{"name":"Zoë <Z&Co>","tags":["a/b",1.5,null],"owner":{"z":true,"id":7},"note":"x, y: \\"z\\""}'


@dataclass(frozen=True)
class Call:
    """What is sent, and the secret that the person types."""
    scheme: str
    url: str
    key_id: str
    secret: str
    in_query: bool = False
    token: str = ""
    method: str = "POST"
    type: str = "application/json"
    body: bytes = BODY.encode()
    nonce: str = "Xq7Lm2Rt9Vb4Nc8Kd3Hf6Jw1Z"
    time: datetime = datetime(2024, 3, 5, 15, 4, 9, 250000, timezone.utc)
    stamp: str = ""  # the time as sent, where it is not written as the scheme asks

    @property
    def label(self):
        return self.scheme + ("-query" if self.in_query else "")


@dataclass
class Fault:
    """One mistake: `sent` changes the call, and `stages` maps a stage to its value or to a function of it."""
    name: str
    families: list  # its own, then those that name the same bytes as fairly
    stages: dict
    sent: dict = field(default_factory=dict)
    untested: bool = False  # the secret plays no part in the signature


ONSHAPE = Call("onshape", "https://cad.onshape.com/api/v6/Documents" + QUERY, "exampleAccessKey01", "exampleSecretKey0123456789abcdEF")
COREDINATION = Call("coredination", "https://app.coredination.net/api/1/customer" + QUERY, "example-api-key-7", "example-Signing-secret-7")
COREDINATION_QUERY = replace(COREDINATION, in_query=True, token="example-user-token-7")
ONEPAGECRM = Call("onepagecrm", "https://app.onepagecrm.com/api/v3/contacts.json" + QUERY, "4e0046526381906f7e000002", "exampleKey00+/8AexampleKey00+/8AexampleKey0=")
ONLYOFFICE = Call("onlyoffice", "https://office.example.com/apisystem/portal/get", "", "example-Machine-key-7", nonce="ExamplePkey")
UPLOADCARE = Call("uploadcare", "https://api.uploadcare.com/files/storage/" + QUERY, "examplepublickey7", "example-Secret-Key-7")
CALLS = [ONSHAPE, COREDINATION, COREDINATION_QUERY, ONEPAGECRM, ONLYOFFICE, UPLOADCARE]


def b64(data):
    return base64.b64encode(data).decode()


def write_time(call, time):
    if call.scheme == "coredination":
        return str(int(time.timestamp() * 1000))
    if call.scheme == "onepagecrm":
        return str(int(time.timestamp()))
    if call.scheme == "onlyoffice":
        return time.strftime("%Y%m%d%H%M%S")
    return format_datetime(time, usegmt=True)


def with_parameters(url, **parameters):
    for name, value in parameters.items():
        if value:
            url += ("&" if "?" in url else "?") + name + "=" + quote(value, safe="")
    return url


def target(url):
    return "/" + url.split("/", 3)[3]


class Signer:
    """Signs a call once, making the given mistakes."""

    def __init__(self, call, faults=()):
        for fault in faults:
            call = replace(call, **fault.sent)
        self.call, self.faults = call, faults
        self.stamp = call.stamp or write_time(call, call.time)
        self.url = with_parameters(call.url, api_key=call.key_id, api_token=call.token) if call.in_query else call.url
        self.message = self.write_message()
        self.signature = self.sign(self.message)

    def at(self, stage, value):
        for fault in self.faults:
            change = fault.stages.get(stage, value)
            value = change(value) if stage in fault.stages and callable(change) else change
        return value

    def encode(self, stage, text):
        return self.at(stage + "_charset", self.at("charset", [str.encode]))[0](text)

    def digest(self, stage, algorithm, data):
        data = self.at("hashed", self.at(stage + "_hashed", data))
        digest = hashlib.new(self.at("inner_hash", self.at(stage + "_hash", algorithm)), data).digest()
        text = self.at("inner_encoding", self.at(stage + "_encoding", [bytes.hex]))[0](digest)
        return self.at(stage + "_part", text)

    def parts(self):
        call, url = self.call, self.at("url", self.url)
        method, kind, body = self.at("method", call.method), self.at("type", call.type), self.at("body", call.body)
        time = self.at("time", call.time)
        stamp = self.at("stamp", self.stamp if time == call.time else write_time(call, time))
        if call.scheme == "onshape":
            split = urlsplit(url)
            return "\n", [method, call.nonce, stamp, kind, self.at("target", split.path), self.at("query", split.query)]
        if call.scheme == "coredination":
            return "_", [method, stamp, self.at("target", target(url).removeprefix(self.at("base_path", "/api/1")))]
        if call.scheme == "onepagecrm":
            parts = [call.key_id, stamp, method, self.digest("url", "sha1", self.encode("url", self.at("target", url)))]
            hashes_body = self.at("hashes_body", call.method in ("PUT", "POST"))
            return ".", parts + ([self.digest("body", "sha1", body)] if hashes_body else [])
        if call.scheme == "onlyoffice":
            return "\n", [stamp, call.nonce]
        return "\n", [method, self.digest("body", "md5", body), kind, stamp, self.at("target", target(url))]

    def write_message(self):
        separator, parts = self.parts()
        separator, onshape = self.at("separator", separator), self.call.scheme == "onshape"
        text = separator.join(self.at("parts", parts)) + (separator if onshape else "")
        text = text.lower() if self.at("lower", onshape) else text
        # A raw digest travels through the text as escaped surrogates.
        raw = any("\udc80" <= c <= "\udcff" for c in text)
        return self.at("message", text.encode(errors="surrogateescape") if raw else self.encode("message", text))

    def sign(self, message):
        scheme, secret = self.call.scheme, self.at("secret", self.call.secret)
        decode = self.at("decode", [base64.b64decode if scheme == "onepagecrm" else lambda text: self.encode("key", text)])[0]
        key = self.at("key", decode(secret))
        algorithm = self.at("hash", "sha256" if scheme in ("onshape", "onepagecrm") else "sha1")
        mac = self.at("mac", [hmac.digest])[0](key, message, algorithm)
        return self.at("signature", self.at("output", [bytes.hex if scheme in ("onepagecrm", "uploadcare") else b64])[0](mac))

    def request(self):
        call, stamp, signature, url = self.call, self.stamp, self.signature, self.url
        headers = {
            "onshape": {"Date": stamp, "On-Nonce": call.nonce, "Authorization": f"On {call.key_id}:HmacSHA256:{signature}"},
            "coredination": {"API-Key": call.key_id, "API-Signature-Timestamp": stamp, "API-Signature": signature},
            "coredination-query": {},
            "onepagecrm": {"X-OnePageCRM-UID": call.key_id, "X-OnePageCRM-TS": stamp, "X-OnePageCRM-Auth": signature},
            "onlyoffice": {"Authorization": f"ASC {call.nonce}:{stamp}:{signature}"},
            "uploadcare": {"Accept": "application/vnd.uploadcare-v0.7+json", "Date": stamp, "Authorization": f"Uploadcare {call.key_id}:{signature}"},
        }[call.label]
        if call.type:
            headers["Content-Type"] = call.type
        if call.in_query:
            url = with_parameters(url, signature_timestamp=stamp, signature=signature)
        headers = [{"name": name, "value": value} for name, value in self.at("headers", headers).items()]
        return {"method": call.method, "url": self.at("wire", url), "headers": headers, "body": b64(call.body)}
