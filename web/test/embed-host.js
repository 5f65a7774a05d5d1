// What the tests of the embed share: a host on an origin of its own, and the lines that the manual gives.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { checkout, ready } from "./harness.js";
import { control, hmac, step } from "./page.js";

const manual = readFileSync(join(checkout, "docs/embedding.md"), "utf8");

/** Returns the manual's first code block after some words, for a Signwright at `url`. */
export function documented(words, url) {
  assert.ok(manual.includes(words), `the manual does not say ${words}`);
  const [, code] = manual.slice(manual.indexOf(words)).match(/^```\w+\n(.*?)\n```/ms);
  return code.replaceAll("https://signwright.example", new URL(url).origin);
}

/** Returns headers that allow only what the manual asks for. */
export const strictHeaders = (url) => ({
  "Content-Security-Policy": `default-src 'none'; img-src 'self'; ${documented("## Content-Security-Policy", url)}`,
});

/** Serves on a free port until the test ends, and returns the URL. */
export async function listen(t, handler) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  t.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

const types = { ".html": "text/html; charset=utf-8", ".js": "text/javascript", ".css": "text/css" };

/** Returns a handler that serves a folder as the plainest static host does. */
export const files = (dir, headers) => (request, response) => {
  const file = join(dir, new URL(request.url, "http://host").pathname.replace(/\/$/, "/index.html"));
  if (!extname(file) || !existsSync(file)) return response.writeHead(404).end();
  response.writeHead(200, { "Content-Type": types[extname(file)] ?? "application/octet-stream", ...headers });
  response.end(readFileSync(file));
};

/** Returns the frame in an element, without waiting for its engine. */
export async function frameIn(page, selector = "signwright-playground") {
  const frame = await (await page.waitForSelector(`${selector} iframe`)).contentFrame();
  await frame.waitForURL(/\/embed\//);
  return frame;
}

/** Waits for a OnePageCRM frame to run, and checks its signature of a body against Node's. */
export async function assertSigns(frame, method, body) {
  await ready(frame);
  await frame.waitForFunction((body) => document.querySelector("[name=body]").value === body, body);
  const sha1 = (text) => createHash("sha1").update(text).digest("hex");
  const key = Buffer.from("AJfSRLr7uhsa9lOIgKQ4Vu72zzg3QTE7pJL2iSeA6Mo=", "base64");
  const message = `4e0046526381906f7e000002.1401366488.${method}.${sha1(await control(frame, "url").inputValue())}.${sha1(body)}`;
  assert.equal(await step(frame, "signature"), hmac("sha256", key, message, "hex"));
}

/** Waits until a frame is as tall as its content, and returns that height. */
export async function fitted(frame) {
  await frame.waitForFunction(() => Math.abs(innerHeight - document.body.getBoundingClientRect().height) <= 1, null, { polling: 50 });
  return frame.evaluate(() => innerHeight);
}
