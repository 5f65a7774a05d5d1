// The page while the library's engine is on its way, or has failed to come.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { browserTest, ready } from "./harness.js";
import { answers, chooseFile, clipboard, control, copied, hmac, mistakenRequest, paste, press, shows, step, tab } from "./page.js";

const options = { ...clipboard, serviceWorkers: "block" };
const library = "**/engine.library.*.wasm";

/** Opens a live page, whose second engine comes when `arrive` is called. */
async function waiting({ context, server }, address) {
  const page = await context.newPage();
  let arrive;
  const held = new Promise((resolve) => (arrive = resolve));
  await page.route(library, (route) => held.then(() => route.continue()));
  await page.goto(server.url + address);
  await ready(page);
  await page.waitForSelector("#library");
  return { page, arrive };
}

browserTest("the page signs without the library's engine, and its code follows", async (tools) => {
  const { page, arrive } = await waiting(tools, "github/");
  await press(page, "Sign");
  await control(page, "secret").fill("mine");
  await control(page, "body").fill("typed early");
  assert.equal(await step(page, "mac"), hmac("sha256", "mine", "typed early", "hex"));
  await tab(page, "Code");
  await shows(page, "#code", /Writing the code/);

  arrive();
  assert.match(await copied(page, "Copy the code"), /typed early/);
  assert.deepEqual([await page.isVisible("#program"), await page.isVisible("#library")], [true, false]);
}, options);

browserTest("the library's engine does not start during a run of typing, and answers after it", async (tools) => {
  const { clock } = tools.context;
  await clock.install();
  const { page, arrive } = await waiting(tools, "github/");
  await control(page, "secret").focus();
  await clock.pauseAt(Date.now() + 60_000); // so the run never ends
  await page.keyboard.type("mine");
  await Promise.all([page.waitForEvent("requestfinished", (request) => request.url().includes("engine.library")), arrive()]);
  await sleep(1500);
  assert.deepEqual(page.workers(), []);

  await clock.resume();
  await control(page, "signature").fill(hmac("sha256", "mine\n", await control(page, "body").inputValue(), "hex"));
  await answers(page, "explained", /line/);
}, options);

browserTest("a Worker that has rested for a run of typing answers after it", async ({ open }) => {
  const page = await open("github/");
  await control(page, "secret").fill("mine");
  const signature = hmac("sha256", "mine\n", await control(page, "body").inputValue(), "hex");
  await control(page, "signature").fill(signature);
  await answers(page, "explained", /line/);
  await control(page, "signature").fill("");
  await page.keyboard.type(signature);
  await answers(page, "explained", /line/);
}, options);

browserTest("a fix that is asked for early is applied when the answer comes", async (tools) => {
  const { page, arrive } = await waiting(tools, "");
  await press(page, "Apply the fix");
  arrive();
  await answers(page, "valid", /The fix is applied/);
}, options);

browserTest("the last paste waits, and gets the secret that was typed after it", async (tools) => {
  const { page, arrive } = await waiting(tools, "stripe/");
  await paste(page, "paste", "curl https://example.com/first");
  await paste(page, "paste", mistakenRequest.curl);
  assert.equal(await control(page, "paste").inputValue(), mistakenRequest.curl);
  await paste(page, "secret", mistakenRequest.secret);
  arrive();
  await shows(page, ".proof", /^Confirmed/);
  assert.deepEqual([await control(page, "url").inputValue(), await control(page, "secret").inputValue()], [mistakenRequest.url, mistakenRequest.secret]);
}, options);

browserTest("a paste does not overwrite a request that was typed after it", async (tools) => {
  const { page, arrive } = await waiting(tools, "onepagecrm/");
  await paste(page, "paste", mistakenRequest.curl);
  await control(page, "body").fill("typed later");
  arrive();
  await shows(page, "#about-paste", /was not opened/);
  assert.equal(await control(page, "body").inputValue(), "typed later");
  await press(page, "Read it");
  await page.waitForSelector("[name=secret]:focus");
  assert.equal(await control(page, "body").inputValue(), mistakenRequest.body);
}, options);

browserTest("a request that is pasted into a field leaves it again, and other text stays", async (tools) => {
  const { page, arrive } = await waiting(tools, "github/");
  const url = await control(page, "url").inputValue();
  await paste(page, "headers", "X-Mine: a b");
  await paste(page, "url", mistakenRequest.curl);
  arrive();
  await page.waitForURL(/onepagecrm/);
  await page.goBack();
  await page.waitForSelector("html[data-scheme=github]");
  assert.deepEqual([await control(page, "url").inputValue(), await control(page, "headers").inputValue()], [url, "X-Mine: a b"]);
}, options);

browserTest("a failed download says why, and trying again does the work that waited", async ({ context, server }) => {
  const page = await context.newPage();
  await page.route(library, (route) => route.fulfill({ status: 503 }), { times: 1 });
  await page.goto(`${server.url}github/`);
  await shows(page, "#library[data-failed]", /did not load: the server answered with status 503/);
  const body = Buffer.alloc(2 << 20, "a");
  await press(page, "Sign");
  await control(page, "secret").fill("mine");
  await chooseFile(page, "body-file", body);
  await page.click("#library-retry");
  await shows(page, "#signature", new RegExp(hmac("sha256", "mine", body, "hex")));
  await shows(page, "[data-step=message]", /2,097,152 bytes/);
  assert.ok(await page.isHidden("#library"));
}, options);
