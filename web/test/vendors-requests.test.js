// AWS Signature Version 4 and OAuth 1.0 on the built engine: seeded requests, both ways, against other people's libraries.
import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import aws4 from "aws4";
import OAuth from "oauth-1.0a";
import { site } from "./harness.js";

const { load } = await import(pathToFileURL(join(site(), "signwright.js")));
const sw = await load();
const rounds = 150;
const now = "2026-01-15T12:00:00Z";
const formType = "application/x-www-form-urlencoded";

let seed = 5849;
const below = (n) => (seed = (seed * 48271) % 2147483647) % n;
const pick = (...from) => from[below(from.length)];
const some = (most, make) => Array.from({ length: below(most + 1) }, make);
const text = () => some(5, () => pick(..."aB1 +&=%/~!*'(é€😀")).join("");
const encode = (pairs) => pairs.map((pair) => pair.map(encodeURIComponent).join("=")).join("&");
const header = (request, name) => request.headers.find(([own]) => own.toLowerCase() === name)?.[1];

async function verifies(scheme, request, inputs) {
  const verdict = await sw.verify({ request, inputs, now });
  assert.deepEqual([verdict.scheme, verdict.valid], [scheme, true], JSON.stringify(request));
}

test("aws-sigv4 agrees with aws4", async () => {
  for (let i = 0; i < rounds; i++) {
    const [service, region, placement] = [pick("s3", "execute-api", "sqs"), pick("us-east-1", "eu-west-2"), pick("header", "query")];
    const keys = { accessKeyId: "EXAMPLEID", secretAccessKey: `secret${text()}1`, sessionToken: pick(undefined, "a/token+of/ours==") };
    const [method, host, signQuery] = [pick("GET", "PUT", "POST"), pick("example.com", "example.com:8443"), placement === "query"];
    const body = method === "GET" ? "" : text();
    // For S3, aws4 signs only the first of a repeated name.
    const query = some(4, (_, n) => [pick("a", "B", "a-b", "é") + (service === "s3" ? n : ""), text()]);
    const path = `/${some(3, () => pick("", "./", "/") + encodeURIComponent(`x${text()}`)).join("/")}`;
    const headers = { "Content-Type": "text/plain", "X-Amz-Meta-Note": pick("a", "a   b"), "User-Agent": "test" };
    if (body) headers["Content-Length"] = String(Buffer.byteLength(body));

    const stamp = { "X-Amz-Date": "20260115T120000Z" };
    const theirs = aws4.sign({
      service, region, method, host, body, signQuery,
      path: `${path}?${encode(signQuery ? [...query, ...Object.entries(stamp), ["X-Amz-Expires", "900"]] : query)}`,
      headers: { ...headers, ...(signQuery ? {} : stamp) },
    }, keys);
    const url = `https://${host}${theirs.path}`;
    await verifies("aws-sigv4", { method, url, headers: Object.entries(theirs.headers), body }, { secret: keys.secretAccessKey });

    const ours = await sw.sign({
      scheme: "aws-sigv4", time: now,
      request: { method, url: `https://${host}${path}?${encode(query)}`, headers: Object.entries(headers), body },
      inputs: { keyId: keys.accessKeyId, secret: keys.secretAccessKey, sessionToken: keys.sessionToken ?? "", region, service, placement, expires: "900" },
    });
    if (signQuery) assert.equal(ours.signature, new URL(url).searchParams.get("X-Amz-Signature"), url);
    else assert.equal(header(ours.request, "authorization"), theirs.headers.Authorization, url);
  }
});

test("oauth1 agrees with oauth-1.0a", async () => {
  for (let i = 0; i < rounds; i++) {
    const [algorithm, placement, realm] = [pick("sha1", "sha256"), pick("header", "query", "body"), pick("", "https://example.com/")];
    const consumer = { key: `id${text()}1`, secret: `secret${text()}1` };
    const token = pick(undefined, { key: `token${text()}1`, secret: `other${text()}1` });
    const [query, form] = [some(3, (_, n) => [pick("a", "Z", "p") + n, text()]), some(3, (_, n) => [pick("b", "é", "s t") + n, text()])];
    const url = `${pick("https://example.com/", "http://example.com:8080/a%20b")}${query.length ? "?" : ""}${encode(query)}`;
    const request = { method: pick("POST", "PUT"), url, headers: [["Content-Type", formType]], body: String(new URLSearchParams(form)) };

    const oauth = new OAuth({
      consumer, realm, signature_method: `HMAC-${algorithm.toUpperCase()}`,
      hash_function: (message, key) => createHmac(algorithm, key).update(message).digest("base64"),
    });
    Object.assign(oauth, { getNonce: () => `nonce${i}`, getTimeStamp: () => Date.parse(now) / 1000 });
    const signed = oauth.authorize({ method: request.method, url, data: Object.fromEntries(form) }, token);
    const params = encode(Object.entries(signed).filter(([name]) => name.startsWith("oauth_")));
    const secrets = { secret: consumer.secret, tokenSecret: token?.secret ?? "" };
    await verifies("oauth1", { ...request, ...{
      header: { headers: [...request.headers, ...Object.entries(oauth.toHeader(signed))] },
      query: { url: url + (query.length ? "&" : "?") + params },
      body: { body: `${request.body}&${params}` },
    }[placement] }, secrets);

    const inputs = { ...secrets, keyId: consumer.key, token: token?.key ?? "", nonce: `nonce${i}`, algorithm, placement, realm };
    const ours = await sw.sign({ scheme: "oauth1", request, inputs, time: now });
    assert.equal(ours.signature, signed.oauth_signature, JSON.stringify(request));
    if (placement === "header") assert.equal(header(ours.request, "authorization"), oauth.toHeader(signed).Authorization);
  }
});
