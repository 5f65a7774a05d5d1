// No work is lost: to a click, a key or a reload.
import assert from "node:assert/strict";
import { browserTest, ready } from "./harness.js";
import { answers, clipboard, control, mistakenRequest, paste, press, share, shows, step } from "./page.js";

const stored = (page) => page.evaluate(() => ({ ...sessionStorage, ...localStorage }));

async function reload(page) {
  await page.reload();
  await ready(page);
}

browserTest("one Undo brings the work back, and Redo what took its place", async ({ open }) => {
  const page = await open("onepagecrm/");
  const link = await share(page, "Copy link");
  await control(page, "secret").fill(mistakenRequest.secret);
  await control(page, "time").fill("1710504000");
  await control(page, "body").fill("my draft");
  const signature = await step(page, "signature");
  for (const wipe of [
    () => press(page, "Show me a broken request"),
    () => press(page, "Reset to the example"),
    () => page.goto(link),
    () => paste(page, "paste", mistakenRequest.curl),
  ]) {
    await wipe();
    await page.waitForFunction(() => document.querySelector("[name=body]").value !== "my draft");
    const body = await control(page, "body").inputValue();
    await press(page, "Undo");
    await press(page, "Redo");
    assert.equal(await control(page, "body").inputValue(), body);
    await press(page, "Undo");
    assert.equal(await step(page, "signature"), signature);
  }

  await press(page, "Open in the editor");
  assert.equal(await step(page, "signature"), signature);
  const text = `${await control(page, "recipe:text").inputValue()}# mine`;
  await control(page, "recipe:text").fill(text);
  await control(page, "recipe:start").focus();
  for (let i = 0; i < 3; i++) await page.keyboard.press("ArrowDown");
  assert.match(await control(page, "recipe:text").inputValue(), /my-aws|my-stripe|my-onshape|my-uploadcare/);
  await press(page, "Undo");
  assert.equal(await control(page, "recipe:text").inputValue(), text);
}, clipboard);

browserTest("the keys just before leaving a page are in its draft", async ({ open }) => {
  const page = await open("onshape/");
  const typeAndLeave = (text, by) => control(page, "body").evaluate((box, [text, by]) => {
    Object.assign(box, { value: text }).dispatchEvent(new InputEvent("input", { bubbles: true, data: text.at(-1) }));
    if (by === "link") document.querySelector(".vendors [data-open=uploadcare]").click();
    else history.back();
  }, [text, by]);
  await typeAndLeave("before a link", "link");
  await typeAndLeave("before Back", "history");
  await page.waitForSelector("html[data-scheme=onshape]");
  await reload(page);
  assert.equal(await control(page, "body").inputValue(), "before a link");
  await page.locator(".vendors [data-open=uploadcare]").click();
  assert.equal(await control(page, "body").inputValue(), "before Back");
});

browserTest("a reload keeps each page's draft, and no secret", async ({ open }) => {
  const { curl, secret } = mistakenRequest;
  const page = await open();
  await control(page, "paste").fill(`${curl} -b session=crumbs-1234`);
  await control(page, "secret").fill(secret);
  await answers(page, "explained", /API key as text/);
  await reload(page);
  assert.deepEqual([await control(page, "paste").inputValue(), await control(page, "secret").inputValue()], [`${curl} -b session=REDACTED`, ""]);
  await shows(page, "#notice-link", /Your draft is back.*the secret/);
  await control(page, "secret").fill(secret);
  await answers(page, "explained", /API key as text/);

  await page.locator(".vendors [data-open=uploadcare]").click();
  await control(page, "secret").fill(secret);
  await control(page, "time").fill("1710504000");
  await paste(page, "body", "one\r\ntwo");
  await page.keyboard.type(" and three");
  const signature = await step(page, "signature");
  await reload(page);
  assert.equal(await control(page, "secret").inputValue(), "");
  await control(page, "secret").fill(secret);
  assert.equal(await step(page, "signature"), signature);

  const drafts = Object.values(await stored(page)).map((text) => JSON.parse(text));
  assert.deepEqual(drafts.map(({ version }) => version), [1, 1]);
  const readable = drafts.map((draft) => JSON.stringify(draft) + atob(draft.paste ?? draft.body)).join();
  assert.ok(!readable.includes(secret) && !readable.includes("crumbs"), readable);
  await press(page, "Clear drafts and saved recipes");
  await reload(page);
  assert.deepEqual(await stored(page), {});
}, clipboard);

browserTest("a saved recipe is there on the next visit, until it is deleted", async ({ open }) => {
  const page = await open("custom/");
  const text = (await control(page, "recipe:text").inputValue()).replace("my-scheme", "lamps").replace("target", "url");
  await control(page, "recipe:text").fill(text);
  await press(page, "Save in this browser");
  await page.close();

  const later = await open("custom/");
  await press(later, "lamps");
  assert.equal(await control(later, "recipe:text").inputValue(), text);
  await press(later, "Delete lamps");
  assert.deepEqual(await later.evaluate(() => Object.keys(localStorage)), []);
  await press(later, "Undo");
  assert.deepEqual(await later.evaluate(() => Object.keys(localStorage)), ["signwright.recipe.lamps"]);
});

browserTest("where storage is refused the page works, and says that it cannot save", async ({ context, open }) => {
  await context.addInitScript(() => {
    for (const name of ["localStorage", "sessionStorage"]) {
      Object.defineProperty(window, name, { get() { throw new DOMException("refused", "SecurityError"); } });
    }
  });
  const page = await open("custom/");
  await control(page, "body").fill("mine");
  await press(page, "Save in this browser");
  await shows(page, "#toast", /not saved.*turned off/);
  assert.match(await step(page, "signature"), /^[0-9a-f]{64}$/);
});
