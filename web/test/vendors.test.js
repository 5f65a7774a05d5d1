// Seeded requests that the vendors' own libraries sign verify in the engine, and the reverse.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash, createHmac } from "node:crypto";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import * as octokit from "@octokit/webhooks-methods";
import "@shopify/shopify-api/adapters/node";
import { ApiVersion, LogSeverity, shopifyApi } from "@shopify/shopify-api";
import bolt from "@slack/bolt";
import { generateSecureSignature } from "@uploadcare/signed-uploads";
import { Webhook as StandardWebhook } from "standardwebhooks";
import Stripe from "stripe";
import { Webhook as SvixWebhook } from "svix";
import { checkout, site } from "./harness.js";

const { load } = await import(pathToFileURL(join(site(), "signwright.js")));
const sw = await load();

// Some of the libraries check against the real clock.
const seconds = Math.floor(Date.now() / 1000);
const date = new Date(seconds * 1000);

const words = ["plain", "Zoë 山田 🎉", "a b+c&d=e", "%2F/\\", "line\r\nbreak\n", '"quoted"', " ", "\u2028"];
const samples = Array.from({ length: 20 }, (_, seed) => {
  const bytes = createHash("sha512").update(`seed ${seed}`).digest();
  const text = [...bytes.subarray(0, 3)].map((n) => words[n % words.length]).join("");
  const key = bytes.subarray(0, 16 + (bytes[3] % 48));
  const body = JSON.stringify({ seed, text }, null, seed % 3) + (seed % 2 ? "\n" : "");
  return { seed, text, key, body, secret: key.toString("base64") };
});

const post = (body, headers = {}, url = "https://example.com/hook") => ({ method: "POST", url, headers: Object.entries(headers), body });

/** Checks that a request is detected and valid, and that it is not with another secret. */
async function verifies(scheme, request, secret) {
  const verdict = await sw.verify({ request, inputs: { secret }, now: date.toISOString() });
  assert.deepEqual([verdict.scheme, verdict.valid, verdict.warnings], [scheme, true, []], JSON.stringify(request));
  const other = await sw.verify({ request, inputs: { secret: "b3RoZXIgc2VjcmV0" }, now: date.toISOString() });
  assert.equal(other.signature, "mismatch");
}

async function sign(scheme, request, inputs) {
  const signed = await sw.sign({ scheme, request, inputs, time: date.toISOString() });
  return { ...signed, headers: Object.fromEntries(signed.request.headers.map(([name, value]) => [name.toLowerCase(), value])) };
}

const eachSample = (name, check) =>
  test(name, async () => {
    for (const sample of samples) await check(sample);
  });

eachSample("stripe", async ({ body, key }) => {
  const secret = `whsec_${key.toString("hex")}`;
  const theirs = Stripe.webhooks.generateTestHeaderString({ payload: body, secret, timestamp: seconds });
  await verifies("stripe", post(body, { "Stripe-Signature": theirs }), secret);
  const { headers } = await sign("stripe", post(body), { secret });
  assert.ok(Stripe.webhooks.signature.verifyHeader(body, headers["stripe-signature"], secret, 300));
});

test("where Stripe's library judges otherwise than we do, a warning says so", async () => {
  const [payload, secret] = ["{}", "whsec_example"];
  const items = (offset) => Stripe.webhooks.generateTestHeaderString({ payload, secret, timestamp: seconds + offset }).split(",");
  const [[t, v1], [otherT]] = [items(0), items(-1)];
  for (const [header, warning] of [
    [`${t}, ${v1}`, "header-spaces"], [`${v1},\t${t}`, "header-spaces"], [`${v1} ,${t}`, "header-spaces"],
    [`${t},${v1},${otherT}`, "field-conflict"], [`${v1},${otherT},${t}`, "field-conflict"],
    [items(301).join(), "future-accepted"], [`${t.replace("=", "=0")},${v1}`, "time-format"], [`${t},${v1},v1=`, "signature-empty"],
    [items(300).join()], [items(-301).join()], [`${t},${v1}, v0=a`], [`${t} ,${v1}`], [`${v1},${t}`],
  ]) {
    let theirs = true;
    try {
      Stripe.webhooks.signature.verifyHeader(payload, header, secret, 300, undefined, seconds * 1000);
    } catch {
      theirs = false;
    }
    const { valid, warnings } = await sw.verify({ request: post(payload, { "Stripe-Signature": header }), inputs: { secret }, now: date.toISOString() });
    assert.deepEqual([valid !== theirs, warnings.map(({ code }) => code)], [!!warning, warning ? [warning] : []], header);
  }
});

eachSample("github", async ({ body, text }) => {
  const secret = `a${text}z`;
  await verifies("github", post(body, { "X-Hub-Signature-256": await octokit.sign(secret, body) }), secret);
  const { headers } = await sign("github", post(body), { secret });
  assert.ok(await octokit.verify(secret, body, headers["x-hub-signature-256"]));
});

for (const [prefix, Webhook] of [["webhook", StandardWebhook], ["svix", SvixWebhook]]) {
  eachSample(`standard-webhooks, as ${prefix}-`, async ({ body, seed, key }) => {
    const secret = (seed % 2 ? "whsec_" : "") + key.toString("base64");
    const [library, id] = [new Webhook(secret), `msg_${seed}`];
    const rotated = `v1a,AAAA ${new Webhook("b2xkZXIga2V5").sign(id, date, body)} ${library.sign(id, date, body)}`;
    const theirs = { [`${prefix}-id`]: id, [`${prefix}-timestamp`]: `${seconds}`, [`${prefix}-signature`]: rotated };
    await verifies("standard-webhooks", post(body, theirs), secret);
    const { headers } = await sign("standard-webhooks", post(body, { [`${prefix}-id`]: id }), { secret });
    assert.deepEqual(Object.keys(headers), Object.keys(theirs));
    library.verify(body, headers); // throws unless it is right
  });
}

// Shopify's and Slack's libraries only verify.
eachSample("shopify", async ({ body, secret }) => {
  const shopify = shopifyApi({
    apiKey: "example", apiSecretKey: secret, hostName: "example.com", isEmbeddedApp: false,
    apiVersion: Object.values(ApiVersion).at(-2), logger: { level: LogSeverity.Error, log() {} },
  });
  const delivery = {
    "X-Shopify-Topic": "orders/create", "X-Shopify-Shop-Domain": "example.myshopify.com",
    "X-Shopify-API-Version": "2026-01", "X-Shopify-Webhook-Id": "1",
  };
  const { headers, request } = await sign("shopify", post(body, delivery), { secret });
  const accepts = async (rawBody) => (await shopify.webhooks.validate({ rawBody, rawRequest: { method: "POST", url: "/hook", headers } })).valid;
  assert.deepEqual([await accepts(body), await accepts(`${body} `)], [true, false]);
  await verifies("shopify", request, secret);
});

eachSample("slack", async ({ text, key }) => {
  const [secret, body] = [key.toString("hex"), new URLSearchParams({ command: "/say", text }).toString()];
  const { headers, request } = await sign("slack", post(body), { secret });
  assert.ok(bolt.isValidSlackRequest({ signingSecret: secret, body, headers: { ...headers, "x-slack-request-timestamp": Number(headers["x-slack-request-timestamp"]) } }));
  await verifies("slack", request, secret);
});

eachSample("uploadcare-upload", async ({ secret, seed, text }) => {
  const url = "https://upload.uploadcare.com/base/";
  const { secureSignature: signature, secureExpire: expire } = generateSecureSignature(secret, { expire: (seconds + seed + 1) * 1000 });
  const form = new FormData();
  form.set("file", new Blob([text]), "expire");
  const multipart = async () => {
    const response = new Response(form);
    return post(await response.text(), { "Content-Type": response.headers.get("Content-Type") }, url);
  };
  const ours = await sign("uploadcare-upload", await multipart(), { secret, expires: `${seed + 1}` });
  const sent = await new Response(ours.request.body, { headers: ours.headers }).formData();
  assert.deepEqual([sent.get("signature"), sent.get("expire"), await sent.get("file").text()], [signature, expire, text]);

  form.set("signature", signature);
  form.set("expire", expire);
  const params = new URLSearchParams({ signature, expire });
  for (const request of [await multipart(), post(`${params}`, {}, url), post("", {}, `${url}?${params}`)]) {
    await verifies("uploadcare-upload", request, secret);
  }
});

test("binance", async (t) => {
  const require = createRequire(import.meta.url);
  // The connector sends what it signs. This must come before it is loaded.
  require("@binance/connector/src/helpers/utils").createRequest = (config) => config;
  const APIBase = require("@binance/connector/src/APIBase");
  t.mock.method(Date, "now", () => date.getTime());
  for (const { secret, text } of samples) {
    const client = new APIBase({ apiKey: "example", apiSecret: secret, baseURL: "http://127.0.0.1:1" });
    const path = client.signRequest("POST", "/api/v3/order", { symbol: `A${text}`, recvWindow: 6000 }).url;
    const url = `https://example.com${path}`;
    await verifies("binance", post("", { "X-MBX-APIKEY": "example" }, url), secret);
    const ours = await sign("binance", post("", {}, url.split("&timestamp=")[0]), { keyId: "example", secret });
    assert.equal(ours.request.url, url);
  }
});

test("kraken", async () => {
  const requests = samples.map(({ secret, seed, text }) => {
    const nonce = `${2n ** 64n - 1n - BigInt(seed)}`;
    const body = [`${new URLSearchParams({ text, nonce })}`, JSON.stringify({ text, nonce }), `{"nonce": ${nonce}}`][seed % 3];
    return { secret, nonce, body, path: `/0/private/AddOrder${seed % 2 ? "?a=1" : ""}` };
  });
  const cwd = join(checkout, "web/test/clients/kraken");
  const signatures = JSON.parse(execFileSync("go", ["run", "."], { cwd, input: JSON.stringify(requests) }));
  for (const [i, { secret, body, path }] of requests.entries()) {
    const url = `https://api.kraken.com${path}`;
    await verifies("kraken", post(body, { "API-Key": "example", "API-Sign": signatures[i] }, url), secret);
    assert.equal((await sign("kraken", post(body, {}, url), { keyId: "example", secret })).signature, signatures[i]);
  }
});

eachSample("hmac", async ({ body, key, seed }) => {
  const algorithm = ["md5", "sha1", "sha256", "sha384", "sha512"][seed % 5];
  const [keyEncoding, encoding] = [["hex", "base64"][seed % 2], ["hex", "base64", "base64url"][seed % 3]];
  const inputs = { secret: key.toString(keyEncoding), algorithm, keyEncoding, encoding };
  const theirs = createHmac(algorithm, key).update(body).digest(encoding);
  assert.equal((await sign("hmac", post(body), inputs)).signature, theirs);
  const signature = encoding === "hex" ? theirs.toUpperCase() : theirs;
  assert.ok((await sw.verify({ scheme: "hmac", request: post(body), inputs, signature })).valid);
});
