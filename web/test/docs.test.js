// The manual in the site: offline, for everyone, and on a narrow screen.
import assert from "node:assert/strict";
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { browserTest, checkout, manualPages, ready, serve, site, tempDir } from "./harness.js";

const pages = manualPages();
const phone = { viewport: { width: 360, height: 740 } };

browserTest("after one visit to the home page the whole manual is there offline, in any folder", async ({ t, context, open }) => {
  const files = readdirSync(join(checkout, "docs")).filter((name) => name.endsWith(".md"));
  assert.deepEqual(pages.toSorted(), ["docs/", ...files.map((name) => `docs/${name.slice(0, -3)}/`)].sort());
  const dir = tempDir();
  cpSync(join(site(), "index.html"), join(dir, "index.html"));
  cpSync(site(), join(dir, "tools/play"), { recursive: true });
  const host = await serve(t, dir);
  const root = `${host.url}tools/play/`;
  const page = await open(root);
  await page.evaluate(() => navigator.serviceWorker.controller || new Promise((resolve) => (navigator.serviceWorker.oncontrollerchange = resolve)));
  await host.stop();
  await (await context.newCDPSession(page)).send("Network.clearBrowserCache");

  for (const address of pages) {
    await page.goto(root + address);
    assert.ok(await page.isVisible(".manual h1"), address);
    const whole = () => document.styleSheets[0].cssRules.length > 0 && [...document.images].every((image) => image.naturalWidth > 0);
    assert.ok(await page.evaluate(whole), `styles and images of ${address}`);
  }
  await page.goto(`${root}docs`);
  await page.click("article >> text=Hosting");
  await page.click("article >> text=check a site");
  assert.equal(await page.textContent(":target"), "How to check");
  await page.click(".brand");
  await ready(page);
  assert.equal(page.url(), root);
});

browserTest("a scheme's anchor is in view, and no script or engine is loaded", async ({ context, server }) => {
  const page = await context.newPage();
  const asked = [];
  page.on("request", (request) => asked.push(request.url()));
  for (const id of ["kraken", "stripe", "paddle"]) {
    await page.goto(`${server.url}docs/schemes/#${id}`);
    const target = page.locator(":target");
    assert.equal(await target.textContent(), id);
    const { x, y } = await target.boundingBox();
    assert.ok(x >= 0 && x < 360 && y >= 0 && y < 100, `${id} is at ${x}, ${y}`);
  }
  assert.deepEqual(asked.filter((url) => /\.(js|wasm)$/.test(url)), []);
}, phone);

browserTest("at 360 pixels only tables and code scroll sideways, and the keyboard scrolls them", async ({ context, server }) => {
  const page = await context.newPage();
  for (const address of pages) {
    await page.goto(server.url + address);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= document.documentElement.clientWidth), address);
  }
  for (const [address, selector] of [["docs/schemes/", 'div:has(> table:has-text("Onshape"))'], ["docs/embedding/", "pre"]]) {
    await page.goto(server.url + address);
    await page.locator(selector).first().press("ArrowRight");
    await page.waitForFunction(() => document.activeElement.scrollLeft > 0);
  }
}, phone);

// Colours differ by theme and what scrolls by width, so two passes see all of it.
for (const [where, options] of Object.entries({ "on a desk, in light": {}, "on a phone, in dark": { ...phone, colorScheme: "dark" } })) {
  browserTest(`axe-core finds nothing in the manual ${where}`, async ({ context, server }) => {
    const { default: axe } = await import("axe-core");
    const page = await context.newPage();
    const found = [];
    for (const address of pages) {
      await page.goto(server.url + address);
      // The longest tables have hundreds of like rows, which would take minutes.
      await page.evaluate(() => document.querySelectorAll("tr:nth-child(n + 6)").forEach((row) => row.remove()));
      await page.evaluate(axe.source);
      const { violations, passes } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
      assert.ok(passes.length > 0, `${address} was not examined`);
      found.push(...violations.flatMap(({ id, nodes }) => nodes.map((node) => `${address}: ${id} at ${node.target}: ${node.failureSummary}`)));
    }
    assert.deepEqual(found, []);
  }, options);
}
