import assert from "node:assert/strict";
import { assertSigns, documented, files, fitted, frameIn, listen, strictHeaders } from "./embed-host.js";
import { browserTest, ready, site } from "./harness.js";
import { control, press, shows, step, tab } from "./page.js";

const script = (url) => `<script defer src="${url}embed.js"></script>`;
const element = (attributes = "") => `<signwright-playground scheme="onepagecrm" ${attributes}></signwright-playground>`;
const farDown = "<br>".repeat(300);
const has = (frame, name) => frame.evaluate((name) => document.documentElement.hasAttribute(name), name);

const set = (page, attributes) =>
  page.locator("signwright-playground").evaluate((element, attributes) => {
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  }, attributes);

/** Opens a page of another site, under the documented policy for a Signwright at `url`. */
async function host({ t, context }, url, html) {
  const address = await listen(t, (_, response) => {
    response.writeHead(200, { "Content-Type": "text/html; charset=utf-8", ...strictHeaders(url) }).end(`<!doctype html>${html}`);
  });
  const page = await context.newPage();
  await page.goto(address.replace("127.0.0.1", "localhost"), { waitUntil: "domcontentloaded" });
  return page;
}

/** Serves the site in a subfolder with nothing cached, and counts the downloads of the engine. */
async function uncached(t, hold = () => {}) {
  const serveFile = files(site(), { "Cache-Control": "no-store" });
  const counted = { downloads: 0 };
  const origin = await listen(t, async (request, response) => {
    if (!request.url.startsWith("/tools/")) return response.writeHead(404).end();
    request.url = request.url.slice("/tools".length);
    if (request.url.endsWith(".wasm")) counted.downloads++;
    await hold(request.url);
    serveFile(request, response);
  });
  return Object.assign(counted, { url: `${origin}tools/` });
}

browserTest("the two lines give a playground that fits, and tells the host only its height", async (tools) => {
  const { url } = tools.server;
  const page = await host(tools, url, documented("Two lines", url) + script(url));
  await page.evaluate(() => addEventListener("message", ({ data }) => (window.heard ??= []).push(data)));
  const frame = await frameIn(page);
  await ready(frame);
  assert.match(await step(frame, "signature"), /^85b1bbf781/);
  assert.match(await page.locator("iframe").getAttribute("title"), /onepagecrm/);
  assert.ok(await frame.evaluate(() => document.featurePolicy.allowsFeature("clipboard-write")));

  await control(frame, "body").fill("typed");
  await assertSigns(frame, "PUT", "typed");
  const wide = await fitted(frame);
  await page.setViewportSize({ width: 360, height: 720 });
  await frame.waitForFunction((wide) => innerHeight > wide, wide);
  await fitted(frame);
  await page.setViewportSize({ width: 1280, height: 720 });
  await frame.waitForFunction((wide) => innerHeight === wide, wide);

  for (const { height, ...rest } of await page.evaluate(() => window.heard)) {
    assert.deepEqual([typeof height, rest], ["number", { signwright: "height" }]);
  }
  assert.equal(await page.evaluate(() => document.querySelector("iframe").contentDocument), null);
  assert.equal(await frame.evaluate(async () => (await navigator.serviceWorker.getRegistrations().catch(() => [])).length), 0);
});

browserTest("attributes update the frame in place, and leave the host's history alone", async (tools) => {
  const page = await host(tools, tools.server.url, script(tools.server.url) + element('body="a + b &amp; é%20#"'));
  const frame = await frameIn(page);
  await assertSigns(frame, "PUT", "a + b & é%20#");
  const entries = await page.evaluate(() => history.length);
  await frame.evaluate(() => (window.sameDocument = true));

  await set(page, { method: "POST", body: "changed", theme: "dark" });
  await assertSigns(frame, "POST", "changed");
  assert.equal(await frame.locator("html").getAttribute("data-theme"), "dark");
  await set(page, { mode: "verify", theme: "auto" });
  await shows(frame, "#verdict h2", /The signature matches$/);
  assert.deepEqual([await has(frame, "data-theme"), await frame.evaluate(() => window.sameDocument)], [false, true]);

  await set(page, { scheme: "<b>nope" });
  await shows(page, "[role=alert]", /no scheme “<b>nope”.*onepagecrm/);
  assert.equal(await page.locator("iframe").count(), 0);
  await set(page, { scheme: "uploadcare" });
  assert.equal(await (await frameIn(page)).locator("html").getAttribute("data-scheme"), "uploadcare");
  assert.equal(await page.evaluate(() => history.length), entries);
});

browserTest("an element can be moved, cloned, removed and added again", async (tools) => {
  const page = await host(tools, tools.server.url, script(tools.server.url) + element());
  await frameIn(page);
  const embed = await page.$("signwright-playground");
  await embed.evaluate((embed) => embed.remove());
  for (const [body, change] of Object.entries({
    added: (embed) => document.body.append(embed),
    moved: (embed) => document.body.prepend(embed),
    cloned: (embed) => embed.replaceWith(embed.cloneNode(true)),
  })) {
    await embed.evaluate((embed, body) => embed.setAttribute("body", body), body);
    await embed.evaluate(change);
    const frame = await frameIn(page);
    await assertSigns(frame, "PUT", body);
    await fitted(frame);
    assert.equal(await page.locator("iframe").count(), 1);
  }
});

browserTest("each side ignores messages from other windows", async (tools) => {
  const page = await host(tools, tools.server.url, script(tools.server.url) + element());
  const frame = await frameIn(page);
  await ready(frame);
  const post = (message) =>
    new Promise((resolve) => {
      addEventListener("message", ({ source }) => source === window && resolve([location.hash, document.querySelector("iframe")?.style.height]));
      postMessage(message, "*");
    });
  assert.notEqual((await page.evaluate(post, { signwright: "height", height: 7 }))[1], "7px");
  assert.equal((await frame.evaluate(post, { signwright: "configure", fragment: "v=1&body=x" }))[0], "#v=1");
});

browserTest("a frame is unseen until it has its theme and placeholder", async (tools) => {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  const { url } = await uncached(tools.t, (path) => (path.includes("/boot.") ? held : path.endsWith(".wasm") && new Promise(() => {})));
  const page = await host(tools, url, script(url) + element('theme="dark" body="mine"'));
  await page.waitForSelector("iframe", { state: "attached" });
  await page.frameLocator("iframe").locator("[data-step=signature]").waitFor({ state: "attached" });
  assert.equal(await page.locator("iframe").isVisible(), false);
  release();
  const frame = await frameIn(page);
  assert.equal(await frame.locator("html").getAttribute("data-theme"), "dark");
  assert.equal(await frame.locator(".placeholder").isVisible(), true);
  assert.equal(await frame.locator("[data-step=signature]").isVisible(), false);
});

for (const [kind, html] of Object.entries({
  element: (url) => script(url) + element('mode="sign"'),
  "plain iframe": (url) => documented("## Without scripts", url).replace("/embed/", "/tools/embed/"),
})) {
  browserTest(`a far ${kind} shows its example, and fetches the engine when it comes near`, async (tools) => {
    const signwright = await uncached(tools.t);
    const page = await host(tools, signwright.url, farDown + html(signwright.url));
    const frame = await frameIn(page, "body");
    await page.waitForTimeout(500);
    assert.deepEqual([signwright.downloads, await has(frame, "data-asleep"), await has(frame, "data-placeholder")], [0, true, false]);
    assert.match(await step(frame, "signature"), /^85b1bbf781/);
    assert.equal(await frame.locator("#loading").isVisible(), false);

    // Only the element can tell that it is near while it is out of view.
    const gap = kind === "element" ? 200 : -50;
    await page.evaluate((gap) => scrollBy(0, document.querySelector("iframe").getBoundingClientRect().top - innerHeight - gap), gap);
    await frame.waitForFunction(() => document.documentElement.hasAttribute("data-ready"), null, { polling: 50 });
    assert.deepEqual([signwright.downloads, await has(frame, "data-asleep")], [1, false]);
  });
}

const tall = { viewport: { width: 1000, height: 6000 } };

browserTest("five embeds download the engine once, with no cache", async (tools) => {
  const signwright = await uncached(tools.t);
  const ids = ["a", "b", "c", "d", "e"];
  const page = await host(tools, signwright.url, script(signwright.url) + ids.map((id) => element(`id="${id}" body="${id}"`)).join(""));
  for (const id of ids) await assertSigns(await frameIn(page, `#${id}`), "PUT", id);
  assert.equal(signwright.downloads, 1);
}, tall);

browserTest("embeds fetch the library's engine when one is wanted, and share it", async (tools) => {
  const signwright = await uncached(tools.t);
  const page = await host(tools, signwright.url, script(signwright.url) + element('id="a" mode="verify"') + element('id="b" body="my own body"'));
  const [a, b] = [await frameIn(page, "#a"), await frameIn(page, "#b")];
  await Promise.all([ready(a), ready(b)]);
  await shows(a, "#verdict h2", /^The signature matches$/);
  await page.waitForTimeout(500);
  assert.equal(signwright.downloads, 1);

  await press(a, "Show me a broken request");
  await shows(a, ".proof", /^Confirmed/);
  await tab(b, "Code");
  await shows(b, "#program", /my own body/);
  assert.equal(signwright.downloads, 2);
}, tall);

browserTest("an embed takes over the download from one that is removed", async (tools) => {
  const signwright = await uncached(tools.t, (path) => path.endsWith(".wasm") && signwright.downloads === 1 && new Promise(() => {}));
  const page = await host(tools, signwright.url, script(signwright.url) + element('id="first"'));
  while (!signwright.downloads) await page.waitForTimeout(20);
  await page.evaluate((html) => document.body.insertAdjacentHTML("beforeend", html), element('id="second" body="b"'));
  const frame = await frameIn(page, "#second");
  await frame.waitForSelector("html:not([data-asleep])");
  await page.locator("#first").evaluate((first) => first.remove());
  await assertSigns(frame, "PUT", "b");
  assert.equal(signwright.downloads, 2);
}, tall);

browserTest("under the site's service worker an embed comes from the network, or else from the copy", async ({ t, context }) => {
  let framesServed = 0;
  let online = true;
  const serveFile = files(site(), { "Cache-Control": "no-store" });
  const url = await listen(t, (request, response) => {
    if (!online) return response.destroy();
    if (request.url === "/embed/onepagecrm/") framesServed++;
    serveFile(request, response);
  });
  const page = await context.newPage();
  await page.goto(url);
  await page.waitForFunction(() => navigator.serviceWorker.controller);

  // Another port is another origin of the same site, so the frame has the same service worker.
  framesServed = 0;
  await page.goto(await listen(t, (_, response) => response.end(`<!doctype html>${script(url)}${element('body="b"')}`)));
  const frame = await frameIn(page);
  await assertSigns(frame, "PUT", "b");
  assert.deepEqual([framesServed, await frame.evaluate(() => Boolean(navigator.serviceWorker.controller))], [1, true]);

  online = false;
  const embed = await page.$("signwright-playground");
  await embed.evaluate((embed) => document.body.append(embed));
  await assertSigns(await frameIn(page), "PUT", "b");
});

browserTest("a signing example fits in 600 pixels, and opens in Signwright as it stands", async (tools) => {
  const ids = ["onshape", "coredination", "onepagecrm", "onlyoffice", "uploadcare", "stripe"];
  const compact = (id) => `<signwright-playground id="${id}" scheme="${id}" sections="keys request result" accent="teal"></signwright-playground>`;
  const page = await host(tools, tools.server.url, script(tools.server.url) + ids.map(compact).join("") + element('id="code" sections="code" language="Ruby"'));
  for (const id of ids) {
    const frame = await frameIn(page, `#${id}`);
    await ready(frame);
    assert.ok((await fitted(frame)) <= 600, `${id} is ${await fitted(frame)} pixels tall`);
    assert.deepEqual([await frame.locator("#signature").isVisible(), await frame.getByRole("tab").count()], [true, 0]);
  }
  await shows(await frameIn(page, "#code"), "#program[data-language=ruby]", /OpenSSL/);

  const frame = await frameIn(page, "#uploadcare");
  const link = frame.getByRole("link", { name: "Open in Signwright" });
  for (const [i, follow] of [() => link.click(), () => link.click({ button: "middle" }), () => link.press("Enter")].entries()) {
    await control(frame, "body").fill(`typed in the frame ${i}`);
    const [opened] = await Promise.all([tools.context.waitForEvent("page"), follow()]);
    await ready(opened);
    assert.equal(await step(opened, "signature"), await frame.locator("#signature").textContent());
    await opened.close();
  }
}, { viewport: { width: 700, height: 6000 } });
