import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { browserTest, tempDir } from "./harness.js";
import { clipboard, control, copied, press, shows, step, tab } from "./page.js";

for (const address of ["onepagecrm/", "embed/onepagecrm/"]) {
  browserTest(`the code on ${address} gives the signature that the page shows`, async ({ open }) => {
    const secret = "bXkgb3duIGtleQ==";
    const page = await open(address);
    await control(page, "secret").fill(secret);
    await control(page, "time").fill("1735516800");
    await control(page, "body").fill("it's `${x}` 🎉\\n");
    await tab(page, "Code");
    await page.waitForSelector("#program");
    assert.equal(await page.getByRole("group", { name: "Language" }).getByRole("button").count(), 10);
    await press(page, "JavaScript");
    const code = await copied(page, "Copy the code");
    assert.ok(!code.includes(secret));
    assert.equal(await page.locator("#program").textContent(), code);

    const [download] = await Promise.all([page.waitForEvent("download"), page.locator("#code [data-action=download]").click()]);
    const file = join(tempDir(), download.suggestedFilename());
    await download.saveAs(file);
    const printed = execFileSync(process.execPath, [file], { env: { SIGNING_SECRET: secret, SIGNING_TIME: "1735516800" }, encoding: "utf8" });
    await tab(page, "Steps");
    assert.ok(printed.includes(`X-OnePageCRM-Auth: ${await step(page, "signature")}\n`), printed);
  }, clipboard);
}

browserTest("the code catches up with a run of typing", async ({ open }) => {
  const page = await open("github/");
  await tab(page, "Code");
  await press(page, "Code that signs");
  await control(page, "body").fill("");
  await page.keyboard.type("typed quickly");
  await shows(page, "#program", /typed quickly/);
  await page.keyboard.type(" and copied");
  assert.match(await copied(page, "Copy the code"), /typed quickly and copied/);
}, clipboard);

browserTest("a receiver gets code that verifies, wired to the chosen framework", async ({ open }) => {
  const secret = "whsec_my_own_secret_0123";
  const page = await open("stripe/");
  await control(page, "secret").fill("");
  await tab(page, "Code");
  await shows(page, "#program", /Verifies requests from Stripe.*node:http/s);
  await control(page, "secret").fill(secret);
  assert.equal(await page.getByRole("group", { name: "Language" }).getByRole("button").count(), 7);
  await press(page, "Express");
  await shows(page, "#program", /express\.raw/);
  await press(page, "Python");
  await press(page, "Django");
  await shows(page, "#program", /csrf_exempt/);
  const code = await copied(page, "Copy the code");
  assert.equal(await page.locator("#program").textContent(), code);
  assert.ok(!code.includes(secret));

  await press(page, "Code that signs");
  await shows(page, "#program", /def sign\(/);
  await press(page, "Bash");
  await press(page, "Code that verifies");
  await shows(page, "#program", /function verify\(/);
  await press(page, "Sign");
  await shows(page, "#program", /Signs a request for Stripe/);
}, clipboard);
