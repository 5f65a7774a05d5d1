import assert from "node:assert/strict";
import { browserTest } from "./harness.js";
import { clipboard, control, copied, paste, press, shows, step } from "./page.js";

browserTest("a link restores the request, and says what it left out", async ({ open }) => {
  const page = await open("onepagecrm/");
  await control(page, "secret").fill("bXkgb3duIGtleQ==");
  await control(page, "time").fill("1710504000");
  await control(page, "headers").fill("Cookie: session=crumbs");
  await paste(page, "body", "one\r\ntwo");
  const link = await copied(page, "Copy link");
  await shows(page, "#shared", /Left out: API key, the Cookie header/);
  assert.doesNotMatch(page.url(), /#/);

  const other = await open(link);
  await shows(other, "#notice-link", /Left out of it: API key, the Cookie header/);
  assert.equal(await control(other, "secret").inputValue(), "");
  await control(other, "secret").fill("bXkgb3duIGtleQ==");
  assert.equal(await step(other, "signature"), await step(page, "signature"));

  await other.goto(link.slice(0, -20));
  await shows(other, "#notice-link", /damaged/);
}, clipboard);

browserTest("what a link and an embed hold is on screen before they are copied", async ({ open }) => {
  const page = await open("github/");
  await shows(page, "#preview-link", /POST https:\/\/example.com\/hooks\/github/);
  await press(page, "Verify");
  await control(page, "url").fill("https://example.com/hook?code=hush1&pageToken=page2");
  await control(page, "headers").fill("X-Hub-Signature-256: sha256=hush-the-real-secret\nX-Functions-Key: hush2\nX-Odd: unnoticed");
  await control(page, "body").fill('{"db": "postgres://me:hush3@db/a", "auth": {"pin": 1234}}');
  await shows(page, ".diagnosis .preview", /"pin": "REDACTED"/);
  for (const panel of ["#preview-link", "#preview-embed", ".diagnosis .offer"]) {
    const shown = await page.locator(panel).textContent();
    assert.match(shown, /code=REDACTED&pageToken=page2[^]*X-Odd: unnoticed[^]*Your keys are left out\..*the code parameter.*the X-Functions-Key header/);
    assert.doesNotMatch(shown, /hush|1234/);
  }
  assert.doesNotMatch(await page.locator("body").textContent(), /no secret/i);
  assert.equal(await copied(page, "Copy report"), await page.locator(".diagnosis .preview").textContent());

  const preview = await page.locator("#preview-link .preview").textContent();
  const other = await open(await copied(page, "Copy link"));
  for (const name of ["url", "headers", "body"]) assert.ok(preview.includes(await control(other, name).inputValue()), name);

  await control(page, "headers").fill("no colon");
  await shows(page, "#preview-link", /There is no link yet\. Line 1/);
}, clipboard);

browserTest("embed code shows the user's request with the example's keys", async ({ open, context }) => {
  const page = await open("uploadcare/");
  const body = `"><b>{{ x }} &amp;\n\nend`;
  await control(page, "keyId").fill("my-public-key");
  await control(page, "secret").fill("my-own-secret");
  await control(page, "body").fill(body);
  for (const button of ["Copy embed code", "Copy iframe"]) {
    await page.bringToFront();
    const code = await copied(page, button);
    assert.doesNotMatch(code, /my-/);
    const host = await context.newPage();
    await host.route("**/host.html", (route) => route.fulfill({ contentType: "text/html", body: code }));
    await host.goto(new URL("../host.html", page.url()).href);
    const frame = host.frameLocator("iframe");
    await frame.locator("html[data-ready]").waitFor();
    assert.equal(await control(frame, "body").inputValue(), body);
    assert.equal(await control(frame, "secret").inputValue(), "demoprivatekey");
  }
}, { ...clipboard, serviceWorkers: "block" });
