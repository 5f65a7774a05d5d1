// Frozen: see docs/compatibility.md. The methods of the JavaScript API, their arguments, results and errors.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHmac } from "node:crypto";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { site, tempDir } from "../harness.js";
import { engine, exact, first } from "./releases.js";

const sw = await engine();

/** A shape is a type's name, a class, a list of one shape, a function that judges, or an object that may gain properties. */
function fits(value, shape, path = "result") {
  if (typeof shape === "string") assert.equal(typeof value, shape, `${path} must be a ${shape}`);
  else if (shape === Uint8Array) assert.ok(value instanceof Uint8Array, `${path} must be a Uint8Array`);
  else if (typeof shape === "function") assert.ok(shape(value), `${path} is ${value}`);
  else if (Array.isArray(shape)) {
    assert.ok(Array.isArray(value), `${path} must be a list`);
    value.forEach((item, i) => fits(item, shape[0], `${path}[${i}]`));
  } else for (const name of Object.keys(shape)) fits(value?.[name], shape[name], `${path}.${name}`);
  return value;
}

const oneOf = (...values) => (value) => values.includes(value);
const Request = { method: "string", url: "string", headers: [["string"]], body: Uint8Array };
const Step = { id: "string", label: "string", note: "string", bytes: Uint8Array, secret: "boolean" };
const Warning = { code: "string", message: "string", field: "string", refusal: "boolean" };
const SchemeInfo = {
  id: "string", name: "string", group: "string", summary: "string",
  inputs: [{ id: "string", label: "string", secret: "boolean", required: "boolean", default: "string", choices: ["string"] }],
  example: { scheme: "string", request: Request, inputs: "object", time: "string" },
  recipe: { version: "number", inputs: [{ id: "string" }], steps: [{ id: "string", value: (value) => value !== undefined }] },
};
const Signed = { request: Request, signature: "string", steps: [Step], warnings: [Warning] };
const Verdict = {
  scheme: "string", valid: "boolean", expected: "string", given: "string", notes: ["string"], steps: [Step], warnings: [Warning],
  signature: oneOf("match", "mismatch", "malformed", "missing"), freshness: oneOf("fresh", "stale", "future", "unknown"),
};
const Parsed = { format: "string", requests: [Request], warnings: [Warning] };
const Cause = {
  confidence: oneOf("confirmed", "likely"), mistakes: [{ id: "string", explanation: "string", fix: "string" }],
  steps: [Step], secretUntested: "boolean",
};
const Diagnosis = {
  causes: [Cause], tried: "number", ruledOut: ["string"], next: ["string"], cutShort: "string", verdict: Verdict, warnings: [Warning],
};
const Comparison = {
  theirs: Uint8Array, secret: "boolean", step: "string", offset: "number", field: "string",
  fault: oneOf("message", "key", ""), explanation: "string",
};

const sign = async (argument) => fits(await sw.sign(argument), Signed);
const verify = async (argument) => fits(await sw.verify(argument), Verdict);
const parse = async (argument) => fits(await sw.parse(argument), Parsed);
const diagnose = async (argument) => fits(await sw.diagnose(argument), Diagnosis);
const bytes = (text) => new TextEncoder().encode(text);
const warning = ({ warnings }, code) => warnings.find((warning) => warning.code === code) ?? assert.fail(`no warning ${code}`);

// Slack's rule, computed here.
const [secret, body, time, seconds] = ["a secret", '{"a":"é"}', "2024-03-15T12:00:00Z", 1710504000];
const message = `v0:${seconds}:${body}`;
const mac = (text, key = secret) => createHmac("sha256", key).update(text).digest("hex");
const unsigned = { method: "POST", url: "https://example.com/hook", headers: [["Content-Type", "application/json"]], body };
const withHeaders = (...headers) => ({ ...unsigned, headers: [...unsigned.headers, ...headers] });
const timestamp = ["X-Slack-Request-Timestamp", `${seconds}`];
const carrying = (signature) => withHeaders(timestamp, ["X-Slack-Signature", `v0=${signature}`]);
const toSign = { scheme: "slack", request: unsigned, inputs: { secret }, time };
const toVerify = { scheme: "slack", request: carrying(mac(message)), inputs: { secret }, now: time };

test("schemes() keeps its shape", async () => {
  const schemes = sw.schemes();
  assert.ok(schemes instanceof Promise);
  assert.ok(fits(await schemes, [SchemeInfo]).length >= 22);
});

test("sign() takes each form of its argument", async () => {
  for (const change of [
    {},
    { request: { ...unsigned, headers: { "Content-Type": "application/json" } } },
    { request: { ...unsigned, body: bytes(body) } },
    { request: { ...unsigned, body: Buffer.from(`..${body}`).subarray(2) } },
    { inputs: { secret, nonce: undefined } },
    { time: "2024-03-15T13:00:00.9+01:00" },
    { time: `${seconds}` },
    { time: seconds },
    { request: withHeaders(timestamp), time: undefined, refresh: false },
    { request: withHeaders([timestamp[0], "1"]), refresh: true },
  ]) {
    const { signature, request } = await sign({ ...toSign, ...change });
    assert.deepEqual([change, signature, request.headers, request.body], [change, mac(message), toVerify.request.headers, bytes(body)]);
  }
  assert.equal((await sign({ ...toSign, request: { method: "POST", url: unsigned.url } })).signature, mac(`v0:${seconds}:`));
  assert.equal(warning(await sign({ ...toSign, time: `${seconds}` }), "time-assumed").field, "time");

  const { request, inputs } = first("aws-sigv4").calls[0];
  const sendsHash = async (signBody) =>
    /x-amz-content-sha256/i.test((await sign({ scheme: "aws-sigv4", request, inputs: { ...inputs, signBody } })).request.headers);
  assert.deepEqual([await sendsHash(true), await sendsHash(false)], [true, false]);
});

test("the time defaults to now, and a nonce to a random one", async () => {
  const { request } = await sign({ ...toSign, time: undefined });
  assert.equal((await verify({ ...toVerify, request, now: new Date().toISOString() })).freshness, "fresh");
  assert.equal((await verify({ ...toVerify, request, now: undefined })).freshness, "fresh");
  const token = async () => (await sign({ ...toSign, scheme: "onlyoffice" })).signature;
  assert.notEqual(await token(), await token());
});

test("sign() gives its steps, and marks those that are secret", async () => {
  const { steps } = await sign(toSign);
  const step = (id) => steps.find((step) => step.id === id);
  assert.deepEqual(["key", "message", "mac", "signature"].map((id) => [step(id).bytes, step(id).secret]), [
    [bytes(secret), true], [bytes(message), false], [new Uint8Array(Buffer.from(mac(message), "hex")), false], [bytes(mac(message)), false],
  ]);
});

test("verify() gives each verdict", async () => {
  for (const [change, ...verdict] of [
    [{}, true, "match", "fresh"],
    [{ scheme: undefined }, true, "match", "fresh"],
    [{ now: "2024-03-15T13:00:00Z" }, false, "match", "stale"],
    [{ now: "2024-03-15T11:00:00Z" }, false, "match", "future"],
    [{ request: carrying("abc") }, false, "malformed", "fresh"],
    [{ request: withHeaders(timestamp) }, false, "missing", "fresh"],
    [{ scheme: "hmac", signature: mac(body) }, true, "match", "unknown"],
  ]) {
    const { valid, signature, freshness } = await verify({ ...toVerify, ...change });
    assert.deepEqual([change, valid, signature, freshness], [change, ...verdict]);
  }
  const { scheme, valid, signature, expected, given } = await verify({ ...toVerify, request: carrying(mac("other")) });
  assert.deepEqual([scheme, valid, signature, expected, given], ["slack", false, "mismatch", mac(message), mac("other")]);
});

test("parse() reads each format, as text or as bytes", async () => {
  const url = "https://example.com/a";
  const entry = { startedDateTime: time, request: { method: "GET", url, headers: [{ name: "X-A", value: "b" }] } };
  for (const [format, text] of Object.entries({
    curl: `curl '${url}' -H 'X-A: b'`,
    "curl-cmd": `curl ^"${url}^" ^\n  -H ^"X-A: b^"`,
    "curl-verbose": "> GET /a HTTP/1.1\n> Host: example.com\n> X-A: b\n> \n",
    fetch: `fetch("${url}", { "headers": { "X-A": "b" } });`,
    powershell: `Invoke-WebRequest -Uri "${url}" -Headers @{ "X-A" = "b" }`,
    http: "GET /a HTTP/1.1\r\nHost: example.com\r\nX-A: b\r\n\r\n",
    http2: ":method: GET\n:scheme: https\n:authority: example.com\n:path: /a\nx-a: b",
    har: JSON.stringify({ log: { entries: [entry] } }),
    url,
  })) {
    for (const parsed of [await parse(text), await parse(bytes(text))]) {
      assert.deepEqual([parsed.format, parsed.requests.map(({ method, url }) => [method, url])], [format, [["GET", url]]]);
    }
  }
  assert.equal((await parse("X-A: b\nX-C: d")).format, "headers");
  assert.equal((await parse("ASC abc:20240315120000:E7lwEXOplYS0lbnVo1XQnDSbi3w=")).format, "token");
  assert.equal(Date.parse((await parse(JSON.stringify(entry))).requests[0].time), seconds * 1000);
  const { requests, warnings } = await parse(`curl ${url}\ncurl ${url} -d @file`);
  assert.deepEqual([requests.length, warnings[0].request], [2, 1]);
});

test("diagnose() gives causes, and compares messages", async () => {
  const theirs = `${message}\n`;
  const wrong = { ...toVerify, request: carrying(mac(theirs)) };
  for (const argument of [wrong, { ...wrong, scheme: undefined }, { ...toVerify, scheme: "hmac", signature: mac(`${body}\n`) }]) {
    const { causes: [cause], tried, comparison, verdict } = await diagnose(argument);
    assert.deepEqual([cause.confidence, cause.secretUntested, comparison, verdict.signature], ["confirmed", false, null, "mismatch"]);
    assert.ok(tried > 0 && cause.mistakes.length > 0);
    assert.deepEqual(cause.steps.find(({ id }) => id === "signature").bytes, bytes(verdict.given));
  }
  for (const theirMessage of [theirs, bytes(theirs)]) {
    const comparison = fits((await diagnose({ ...wrong, theirMessage })).comparison, Comparison);
    assert.deepEqual([comparison.theirs, comparison.step, comparison.offset, comparison.fault], [bytes(theirs), "message", bytes(message).length, "message"]);
  }
  const { comparison } = await diagnose({ ...toVerify, request: carrying(mac(message, "another key")), theirMessage: message });
  assert.deepEqual([comparison.offset, comparison.fault], [-1, "key"]);
});

test("snippet() writes each language, and its program reads the environment", async () => {
  for (const language of ["bash", "csharp", "go", "java", "javascript", "objective-c", "php", "powershell", "python", "ruby"]) {
    fits(await sw.snippet({ scheme: "slack", request: unsigned, language }), { language: oneOf(language), filename: "string", code: "string" });
  }
  for (const id of ["onshape", "coredination"]) {
    const { request, inputs, time } = first(id).calls[0];
    const given = { ...inputs, secret, ...(id === "onshape" ? { nonce: "AnotherNonce0123456789" } : { keyId: "a-key", token: "a-token" }) };
    const { filename, code } = await sw.snippet({ scheme: JSON.parse(first(id).recipe), request, inputs: given, language: "javascript" });
    const file = join(tempDir(), filename);
    writeFileSync(file, code);
    const env = { SIGNING_SECRET: secret, SIGNING_KEY_ID: given.keyId, SIGNING_TOKEN: given.token, SIGNING_NONCE: given.nonce, SIGNING_TIME: Date.parse(time) / 1000 };
    const printed = execFileSync(process.execPath, [file], { env, encoding: "utf8" });
    const signed = await sign({ scheme: id, request: exact(request), inputs: given, time });
    for (const part of [signed.request.url, ...signed.request.headers.flat()]) assert.ok(printed.includes(part), `${printed} lacks ${part}`);
  }
});

test("errors keep their codes and fields, and the engine goes on", async () => {
  const signing = (change) => () => sw.sign({ ...toSign, ...change });
  const requesting = (change) => signing({ request: { ...unsigned, ...change } });
  const twoSchemes = withHeaders(...toVerify.request.headers.slice(1), ["X-Hub-Signature-256", `sha256=${mac(body)}`]);
  for (const [call, code, field] of [
    [signing({ inputs: {} }), "missing-input", "secret"],
    [signing({ scheme: "uploadcare" }), "missing-input", "keyId"],
    [signing({ scheme: undefined }), "missing-input", "scheme"],
    [signing({ time: "no time" }), "invalid-input", "time"],
    [signing({ scheme: "hmac", inputs: { secret, algorithm: "none" } }), "invalid-input", "algorithm"],
    [requesting({ url: 5 }), "invalid-input", "url"],
    [requesting({ headers: [["name"]] }), "invalid-input", "headers"],
    [requesting({ body: {} }), "invalid-input", "body"],
    [requesting({ url: unsigned.url + "a".repeat(64 << 10) }), "too-large", "url"],
    [signing({ scheme: "no-such-scheme" }), "unknown-scheme", "scheme"],
    [signing({ scheme: { version: 1, steps: 5 } }), "invalid-recipe"],
    [signing({ scheme: '{"version": 1,' }), "invalid-recipe"],
    [() => sw.verify({ ...toVerify, now: "no time" }), "invalid-input", "now"],
    [() => sw.verify({ request: unsigned, inputs: { secret } }), "unknown-scheme"],
    [() => sw.verify({ request: twoSchemes, inputs: { secret } }), "ambiguous-scheme"],
    [() => sw.diagnose({ ...toVerify, inputs: {} }), "missing-input", "secret"],
    [() => sw.parse("nothing to read here"), "unreadable-paste"],
    [() => sw.snippet({ ...toSign, language: "no-such-language" }), "invalid-input", "language"],
  ]) {
    await assert.rejects(call(), { name: "Error", code, message: /\w/, ...(field && { field }) });
  }
  assert.equal((await sign(toSign)).signature, mac(message));

  const withoutEngine = tempDir();
  cpSync(site(), withoutEngine, { recursive: true, filter: (name) => !/\.(wasm|html|br|gz)$/.test(name) });
  const { load } = await import(pathToFileURL(join(withoutEngine, "signwright.js")));
  await assert.rejects(load(), { code: "engine-unavailable" });
});
