import assert from "node:assert/strict";
import { browserTest } from "./harness.js";
import { clipboard, control, copied, paste, shows, step } from "./page.js";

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
