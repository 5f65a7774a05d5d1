// Twilio and RFC 9421 on the built engine: seeded requests, both ways, against other people's libraries.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { join } from "node:path";
import querystring from "node:querystring";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import signatures from "http-message-signatures";
import twilio from "twilio/lib/webhooks/webhooks.js";
import { site } from "./harness.js";

const { load } = await import(pathToFileURL(join(site(), "signwright.js")));
const sw = await load();
const rounds = 150;

let seed = 9421;
const below = (n) => (seed = (seed * 48271) % 2147483647) % n;
const pick = (...from) => from[below(from.length)];
const some = (most, make) => Array.from({ length: below(most + 1) }, make);
const text = () => some(5, () => pick(..."aB1 +&=%/\né€😀")).join("");
const address = () =>
  pick("https://example.com", "http://a.example:8080", "https://example.com:8443") + pick("/", "/a/b", "/a%2fb/") +
  `?id=${encodeURIComponent(text())}` + pick("", "&z=1&a=b+c");
const header = (request, name) => request.headers.find(([own]) => own.toLowerCase() === name)?.[1];

test("twilio agrees with Twilio's library", async () => {
  for (let i = 0; i < rounds; i++) {
    const inputs = { secret: `token${text()}1` };
    const algorithm = pick("HMAC_SHA1", "HMAC_SHA256");
    const fields = some(7, () => [pick("To", "ToCity", "to", "Body", "a b", "é", "_"), text()]);
    const isForm = below(3) > 0;
    const body = isForm ? new URLSearchParams(fields).toString() : JSON.stringify(fields);
    const params = {};
    for (const [name, value] of isForm ? fields : []) (params[name] ??= []).push(value);
    const headers = [
      ["Content-Type", isForm ? "application/x-www-form-urlencoded" : "application/json"],
      ["X-Twilio-Webhooks-Signature-Settings", `key=k,algorithm=${algorithm}`],
    ];
    const request = { method: "POST", url: address(), headers, body };

    const ours = await sw.sign({ scheme: "twilio", request, inputs });
    const accepted = isForm
      ? twilio.validateRequest(inputs.secret, ours.signature, ours.request.url, params, algorithm)
      : twilio.validateRequestWithBody(inputs.secret, ours.signature, ours.request.url, body, algorithm);
    assert.ok(accepted, JSON.stringify(request));

    const url = request.url + (isForm ? "" : `&bodySHA256=${twilio.getExpectedBodyHash(body)}`);
    const theirs = twilio.getExpectedTwilioSignature(inputs.secret, pick(url, url.replace(/:\d+/, "")), params, algorithm);
    const signed = { ...request, url, headers: [...headers, ["X-Twilio-Signature", theirs]] };
    assert.equal((await sw.verify({ request: signed, inputs })).valid, true, JSON.stringify(signed));
    assert.equal((await sw.verify({ request: { ...signed, body: `${body}&new=1` }, inputs })).signature, "mismatch");
  }
});

test("twilio accepts each spelling of a URL that Twilio's library does, and no other", async () => {
  const inputs = { secret: "example-token" };
  const piece = () => some(3, () => pick(..."aB2+'\"<{|^`\\é!;:@", "%20", "%2f", "%27", "%C3%A9", "%", " x")).join("");
  const outcomes = { true: 0, false: 0 };
  for (let i = 0; i < 60; i++) {
    const query = some(4, () => pick("a", "b", "10", "2", "01", piece()) + pick("", `=${piece()}`, `=${piece()}=`));
    const url = pick("https", "http", "wss", "HTTPS") + "://" + pick("", "", "me:p=w@") + pick("example.com", "Example.COM") + pick("", "", ":443", ":80", ":8443") +
      some(3, () => "/" + pick(piece(), piece(), ".", "..", "%2E%2e")).join("") + (query.length ? `?${query.join("&")}` : "");
    const normal = new URL(url).href;
    const reencoded = normal.replace(/(?<=\?).+/, (text) => querystring.stringify(querystring.parse(text)));
    for (const spelling of [url, normal, reencoded, `${url}x`, url.replace(/^\w+/, "ws")]) {
      for (const port of ["$&", "$1", "$1:80", "$1:443", "$1:81"]) {
        const signature = twilio.getExpectedTwilioSignature(inputs.secret, spelling.replace(/(\.com)(:\d+)?/i, port), {});
        const theirs = twilio.validateRequest(inputs.secret, signature, url, {});
        const { valid } = await sw.verify({ request: { url, headers: [["X-Twilio-Signature", signature]] }, inputs });
        // An empty path and "/" are one on the wire, so either may be the URL that was configured.
        const twin = url.replace(/(\.com(?::\d+)?)(\/?)(?=\?|$)/i, (_, host, slash) => (slash ? host : `${host}/`));
        assert.equal(valid, theirs || twilio.validateRequest(inputs.secret, signature, twin, {}), `${url} signed as ${spelling} with the port ${port}`);
        outcomes[theirs]++;
      }
    }
  }
  assert.ok(outcomes.true > rounds && outcomes.false > rounds);
});

test("twilio signs the wss URL of a request that opens a WebSocket", async () => {
  const inputs = { secret: "example-token" };
  const signature = twilio.getExpectedTwilioSignature(inputs.secret, "wss://example.com/stream", {});
  for (const [headers, valid] of [[[["Upgrade", "WebSocket"]], true], [[["Sec-WebSocket-Version", "13"]], true], [[["Upgrade", "h2c"]], false], [[], false]]) {
    const request = { url: "https://example.com/stream", headers: [...headers, ["X-Twilio-Signature", signature]] };
    assert.equal((await sw.verify({ request, inputs })).valid, valid, JSON.stringify(headers));
    const signed = await sw.sign({ scheme: "twilio", request, inputs });
    assert.equal(signed.signature === signature, valid);
    const asHTTPS = await sw.sign({ scheme: "twilio", request, inputs: { ...inputs, spelling: "http" } });
    assert.ok(twilio.validateRequest(inputs.secret, asHTTPS.signature, request.url, {}) && (await sw.verify({ request: asHTTPS.request, inputs })).valid);
  }
});

test("http-signature agrees with http-message-signatures", async () => {
  const { httpbis, createSigner, createVerifier } = signatures;
  const optional = [
    "@method", "@target-uri", "@authority", "@scheme", "@request-target", "@path", "@query", '@query-param;name="id"', "x-list", 'x-list;key="b"', "x-list;sf", "x-list;bs",
  ];
  for (let i = 0; i < rounds; i++) {
    const key = Buffer.from(`key${text()}1`);
    const keyEncoding = pick("text", "hex", "base64");
    const inputs = { keyId: pick("k", 'a "b";c'), keyEncoding, secret: key.toString(keyEncoding === "text" ? "utf8" : keyEncoding) };
    const fields = [...optional.filter(() => below(2)), "content-digest"];
    const request = { method: pick("GET", "POST", "PUT"), url: address(), headers: [["X-List", "a=1,   b=(x  y);q"], ["X-List", "c"]], body: text() };
    const lines = { "x-list": request.headers.map(([, value]) => value) };

    const ours = (await sw.sign({ scheme: "http-signature", request, inputs: { ...inputs, components: fields.join(" ") } })).request;
    const added = Object.fromEntries(["content-digest", "signature-input", "signature"].map((name) => [name, header(ours, name)]));
    const keyLookup = async ({ keyid }) => (keyid === inputs.keyId ? { verify: createVerifier(key, "hmac-sha256") } : null);
    assert.equal(await httpbis.verifyMessage({ keyLookup }, { ...ours, headers: { ...lines, ...added } }), true, JSON.stringify(ours));

    const bits = pick(256, 512);
    let theirs = { ...request, headers: { ...lines, "content-digest": `sha-${bits}=:${createHash(`sha${bits}`).update(request.body).digest("base64")}:` } };
    for (const signingKey of pick([key], [Buffer.from("another"), key])) {
      theirs = await httpbis.signMessage({ key: createSigner(signingKey, "hmac-sha256", inputs.keyId), fields }, theirs);
    }
    const signed = { ...request, headers: Object.entries(theirs.headers).flatMap(([name, values]) => [values].flat().map((value) => [name, value])) };
    const verdict = await sw.verify({ request: signed, inputs });
    assert.deepEqual([verdict.valid, verdict.freshness, verdict.warnings.filter(({ code }) => code !== "input-whitespace")], [true, "fresh", []], JSON.stringify(signed));
    assert.equal((await sw.verify({ request: { ...signed, body: `${request.body}!` }, inputs })).signature, "mismatch");
  }
});
