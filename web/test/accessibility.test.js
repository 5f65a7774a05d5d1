// The page for everyone: axe-core's rules, the keyboard alone, and a narrow screen.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { dist } from "./dist.js";
import { browserTest, ready, sitePages } from "./harness.js";
import { answers, chooseFile, clipboard, control, mistakenRequest, press, shows, stripeDelivery, tab, unfold } from "./page.js";

/** Runs axe-core's default rules on the page as it stands, in light and dark. */
async function audit(page, state) {
  const { default: axe } = await import("axe-core");
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const found = [];
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    const { violations, passes } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
    assert.ok(passes.length > 0, `${state} was not examined`);
    found.push(...violations.flatMap(({ id, nodes }) => nodes.map((node) => `${state}, ${colorScheme}: ${id} at ${node.target}: ${node.failureSummary}`)));
  }
  return found;
}

/** Declares a test whose `check(page, state)` audits a page. It reports every state's violations together. */
const auditTest = (name, body, options) =>
  browserTest(`axe-core finds nothing ${name}`, async (tools) => {
    const found = [];
    await body({ ...tools, check: async (page, state) => found.push(...(await audit(page, state))) });
    assert.deepEqual(found, []);
  }, { serviceWorkers: "block", ...options });

const phone = { viewport: { width: 360, height: 740 } };

auditTest("in signing, an error, the verdicts and a diagnosis", async ({ open, check }) => {
  const page = await open("uploadcare/");
  await unfold(page, "Share");
  await press(page, "Copy link");
  await check(page, "signing and sharing");
  await page.keyboard.press("Escape");
  for (const [name, content] of [["Send", "[data-command]"], ["Code", "#program"], ["Steps", ".steps"]]) {
    await tab(page, name);
    await page.waitForSelector(content);
    await check(page, name);
  }
  await press(page, "Verify");
  await page.waitForSelector("#verdict.good");
  await check(page, "a match");
  await control(page, "now").fill("2040-01-01T00:00:00Z");
  await page.waitForSelector("#verdict.mixed");
  await check(page, "a stale match");
  await control(page, "now").fill("no time at all");
  await page.waitForSelector("[aria-invalid]");
  await check(page, "an error");
  await press(page, "Show me a broken request");
  await page.waitForSelector("#verdict.bad");
  await shows(page, ".proof", /^Confirmed/);
  await check(page, "a mismatch and its diagnosis");
}, clipboard);

auditTest("on a phone, in a HAR list and the open picker", async ({ open, check }) => {
  const page = await open();
  await check(page, "home");
  const { url, headers, body, secret } = mistakenRequest;
  const request = { method: "POST", url, headers: Object.entries(headers).map(([name, value]) => ({ name, value })), postData: { text: body } };
  await chooseFile(page, "paste-file", JSON.stringify({ log: { entries: Array(8).fill({ request }) } }), "log.har");
  await control(page, "secret").fill(secret);
  await shows(page, ".entries", /Does not match/);
  await shows(page, ".proof", /^Confirmed/);
  await check(page, "a HAR list, with masked keys");
  await control(page, "secret").fill("YW5vdGhlcg==");
  await answers(page, "unexplained", /Other secrets/);
  await check(page, "an answer that asks for more");
  await press(page, "Unknown API");
  await answers(page, "valid", /worked out/);
  await check(page, "a discovered rule");
  await control(page, "search").click();
  await check(page, "the picker");
}, phone);

auditTest("in the editor, an embed, the 404 page and the single file", async ({ server, open, check }) => {
  const editor = await open("custom/");
  await press(editor, "Save in this browser");
  await control(editor, "recipe:text").pressSequentially("no");
  await check(editor, "the editor, with a fault");
  await check(await open("embed/stripe/#v=1&sections=keys,result&accent=yellow&mode=verify"), "a compact embed");
  const page = await open("embed/onepagecrm/");
  await check(page, "an embed");
  assert.equal((await page.goto(`${server.url}no/such/page`)).status(), 404);
  await check(page, "the 404 page");
  await page.goto(pathToFileURL(dist("signwright.html")).href);
  await ready(page);
  await check(page, "the single file");
});

const overflow = (page) => page.evaluate(() => Math.max(0, document.documentElement.scrollWidth - document.documentElement.offsetWidth));

const tooLow = (page) =>
  page.$$eval("a, button, summary, select, textarea, input:not([type=file], [type=checkbox]), .file, .check", (all) =>
    all.filter((e) => e.checkVisibility() && e.getBoundingClientRect().height < 43.9).map((e) => e.id || e.textContent));

/** Presses a key until the focus is on an element. Each stop on the way must be on screen, and marked. */
async function tabTo(page, selector, key = "Tab") {
  for (let stops = 0; stops < 60; stops++) {
    await page.keyboard.press(key);
    const stop = await page.evaluate((selector) => {
      const focused = document.activeElement;
      const shown = focused.closest(".file") ?? focused;
      const { top, bottom, left, right } = shown.getBoundingClientRect();
      const seen = bottom > 0 && top < innerHeight && left >= 0 && right <= innerWidth && getComputedStyle(shown).outlineStyle !== "none";
      return { seen, name: focused.id || focused.tagName, arrived: focused.matches(selector) };
    }, selector);
    assert.ok(stop.seen, `the focus cannot be seen on ${stop.name}`);
    if (stop.arrived) return;
  }
  assert.fail(`${key} never reaches ${selector}`);
}

browserTest("paste, verify and diagnose by keyboard alone, 360 pixels wide", async ({ open }) => {
  const page = await open();
  await page.evaluate((text) => navigator.clipboard.writeText(text), mistakenRequest.curl);
  await tabTo(page, "[name=paste]");
  await page.keyboard.press("ControlOrMeta+V");
  await page.waitForSelector("[name=secret]:focus");
  await page.keyboard.type(mistakenRequest.secret);
  await shows(page, ".diagnosis h2", /API key as text/);

  await tabTo(page, "#answer .offer summary");
  await page.keyboard.press("Enter");
  await tabTo(page, "[data-arg=report]");
  await page.keyboard.press("Space");
  await shows(page, "#toast", /Copied/);
  assert.match(await page.evaluate(() => navigator.clipboard.readText()), /API key as text/);

  await tabTo(page, "[data-action=apply-fix]", "Shift+Tab");
  await page.keyboard.press("Enter");
  await answers(page, "valid", /The fix is applied/);
  await tabTo(page, "[role=tab]");
  await page.keyboard.press("ArrowRight");
  await page.waitForSelector("[aria-controls=panel-send][aria-selected=true]:focus");
  await tabTo(page, "#send [aria-pressed=false]");
  await page.keyboard.press("Enter");
  await page.waitForSelector("#send [aria-pressed=true]:focus");
  assert.equal(await overflow(page), 0);
}, { ...phone, ...clipboard });

browserTest("at 360 pixels each of an answer's three buttons holds its words", async ({ open }) => {
  const page = await open();
  const { curl, secret } = stripeDelivery();
  await control(page, "paste").fill(curl.replace('"event"}', '"event"}\n'));
  await control(page, "secret").fill(secret);
  await page.getByRole("button", { name: "Copy the signed body" }).waitFor();
  const spilt = await page.locator(".diagnosis > .tools button").evaluateAll((all) => all.map((button) => button.scrollWidth > button.clientWidth));
  assert.deepEqual(spilt, [false, false, false]);
}, phone);

browserTest("at 360 pixels no page scrolls sideways, and all that can be pressed is 44 pixels high", async ({ open }) => {
  const page = await open();
  assert.deepEqual([await overflow(page), await tooLow(page)], [0, []], "home");
  const schemes = sitePages().filter((address) => /^[^/]+\/$/.test(address));
  assert.ok(schemes.includes("aws-sigv4/"));
  const activate = (selector) => page.locator(selector).first().dispatchEvent("click");
  for (const scheme of schemes) {
    await activate(`[data-open="${scheme.slice(0, -1)}"]`);
    assert.ok(page.url().endsWith(scheme));
    assert.equal(await overflow(page), 0, scheme);
    await activate("[data-action=break]");
    await page.waitForSelector("[data-action=apply-fix]");
    assert.deepEqual(await tooLow(page), [], scheme);
    assert.equal(await overflow(page), 0, `${scheme} with a diagnosis`);
  }
  await control(page, "search").click();
  assert.ok((await page.locator("#picker-menu").boundingBox()).x >= 0);
  assert.equal(await overflow(page), 0, "the picker");
}, phone);
