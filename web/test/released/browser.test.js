// Frozen: see docs/compatibility.md. The embed, and the addresses that only a browser can open.
// These tests know control names and signatures, and nothing of the page's words or layout.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { browserTest, checkout, site } from "../harness.js";
import { engine, first } from "./releases.js";

const sw = await engine();
const example = (id) => first(id).calls[0];

/** Opens a page on another origin than Signwright's, under the documented policy. */
async function host({ t, context, server }, html) {
  const { origin } = new URL(server.url);
  const headers = { "Content-Type": "text/html; charset=utf-8", "Content-Security-Policy": `script-src ${origin}; frame-src ${origin}` };
  const other = createServer((_, response) => response.writeHead(200, html ? headers : { "Content-Type": "text/html" }).end(`<!doctype html>${html}`));
  await once(other.listen(0, "127.0.0.1"), "listening");
  t.after(() => other.close().closeAllConnections());
  const page = await context.newPage();
  await page.goto(`http://127.0.0.1:${other.address().port}/`);
  return page;
}

const read = () => ({
  text: document.body.textContent,
  controls: Object.fromEntries([...document.querySelectorAll("input[name], textarea[name], select[name]")].map(({ name, value }) => [name, value])),
  dark: getComputedStyle(document.body).color.match(/[\d.]+/g)[1] > 128,
});

/** Waits until the playground, in the page or in its frame, passes a check. */
async function until(page, what, check) {
  for (const end = Date.now() + 30_000; Date.now() < end; await sleep(50)) {
    // A frame may be replaced while it is read.
    const state = await page.frames().at(-1).evaluate(read).catch(() => {});
    if (state && check(state)) return;
  }
  assert.fail(`the playground does not show ${what}`);
}

const shows = (page, what, signature) => until(page, what, ({ text }) => text.includes(signature));

// OAuth signs every one of these, so its signature shows that each had its effect.
const everything = {
  method: "PUT", url: "https://example.com/a?b=c", headers: "X-A: b\nContent-Type: application/x-www-form-urlencoded", body: "d=%C3%A9+f&g=h",
  time: "2024-03-15T12:00:00Z", "key-id": "a-key", secret: "a secret", token: "a-token", nonce: "aNonce", inputs: '{"algorithm":"sha256","tokenSecret":"t"}',
};
const { signature: ofEverything } = await sw.sign({
  scheme: "oauth1", time: everything.time,
  request: { method: everything.method, url: everything.url, headers: everything.headers.split("\n").map((line) => line.split(": ")), body: everything.body },
  inputs: { keyId: everything["key-id"], secret: everything.secret, token: everything.token, nonce: everything.nonce, ...JSON.parse(everything.inputs) },
});

browserTest("each attribute of <signwright-playground> has its effect", async (tools) => {
  const page = await host(tools, `<script defer src="${tools.server.url}embed.js"></script><signwright-playground scheme="onepagecrm"></signwright-playground>`);
  const set = (attributes) => page.locator("signwright-playground").evaluate((element, attributes) => {
    for (const name of element.given ?? ["scheme"]) element.removeAttribute(name);
    for (const name of (element.given = Object.keys(attributes))) element.setAttribute(name, attributes[name]);
  }, attributes);
  await shows(page, "the scheme's example", example("onepagecrm").signature);

  for (const [theme, system, dark] of [["dark", "light", true], ["light", "dark", false], ["auto", "dark", true], ["auto", "light", false]]) {
    await page.emulateMedia({ colorScheme: system });
    await set({ scheme: "onepagecrm", theme });
    await until(page, `the theme ${theme} on a ${system} system`, (state) => state.dark === dark);
  }

  await set({ scheme: "oauth1", ...everything });
  await shows(page, "the request and keys of its attributes", ofEverything);

  const binary = first("hmac").calls.find(({ name }) => name === "bytes");
  await set({ scheme: "hmac", "body-base64": binary.request.bodyBase64, secret: binary.inputs.secret });
  await shows(page, "body-base64", binary.signature);

  const given = "5a".repeat(32);
  await set({ scheme: "hmac", mode: "verify", signature: given });
  await until(page, "the signature to verify", ({ text, controls }) => controls.signature === given && text.includes(example("hmac").signature));

  // Only for verifying does the signature stand in the request itself.
  const { signature } = example("github");
  for (const mode of ["verify", "sign", "verify", undefined]) {
    await set({ scheme: "github", ...(mode && { mode }) });
    await until(page, `the mode ${mode ?? "sign by default"}`, ({ text, controls }) =>
      text.includes(signature) && controls.headers.includes(signature) === (mode === "verify"));
  }

  await set({ recipe: first("kraken").recipe });
  await shows(page, "a saved recipe", example("kraken").signature);
});

browserTest("a plain iframe takes the attributes in its address", async (tools) => {
  const fragment = new URLSearchParams({ v: 1, theme: "dark", ...everything }).toString().replaceAll("&", "&amp;");
  const page = await host(tools, `<iframe src="${tools.server.url}embed/oauth1/#${fragment}" width="100%" height="1700"></iframe>`);
  await until(page, "what its address asks for", ({ text, dark }) => dark && text.includes(ofEverything));
});

browserTest("a page on another origin imports signwright.js", async (tools) => {
  const page = await host(tools, "");
  const { request, inputs, time, signature } = example("stripe");
  const signed = await page.evaluate(async ([url, argument]) => (await (await (await import(url)).load()).sign(argument)).signature,
    [`${tools.server.url}signwright.js`, { scheme: "stripe", request, inputs, time }]);
  assert.equal(signed, signature);
});

browserTest("links open: shared ones, and a scheme in the single file", async ({ context, server }) => {
  const page = await context.newPage();
  for (const { scheme, fragment, controls } of JSON.parse(readFileSync(join(checkout, "testdata/links/v1.json"), "utf8"))) {
    await page.goto(`${server.url}${scheme}/#${fragment}`);
    await until(page, `the link to ${scheme}`, (state) => ["method", "url", "headers"].every((name) => state.controls[name] === controls[name]));
  }
  await page.goto(`${pathToFileURL(join(site(), "signwright.html"))}#/kraken`);
  await shows(page, "the scheme in its address", example("kraken").signature);
});
