// The embed inside sites made by real generators, from the manual's own lines.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { assertSigns, documented, files, fitted, frameIn, listen, strictHeaders } from "./embed-host.js";
import { browserTest, checkout, skipWithout, tempDir, which } from "./harness.js";
import { control } from "./page.js";

const run = promisify(execFile);

/** Writes a project of the manual's files with the given names, and of others. */
function project(url, names, others) {
  const dir = tempDir();
  const contents = { ...Object.fromEntries(names.map((name) => [name, documented(`\`${name}\``, url)])), ...others };
  for (const [name, text] of Object.entries(contents)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), `${text}\n`);
  }
  return dir;
}

async function assertLive(page) {
  const frame = await frameIn(page);
  await assertSigns(frame, "POST", '{"name": "Tea & cake"}');
  await fitted(frame);
  assert.equal(page.frames().length, 2);
  return frame;
}

browserTest("a Hugo site embeds the playground under the documented policy", async ({ t, context, server }) => {
  if (!which("hugo")) return skipWithout(t, "hugo");
  const dir = project(server.url, ["layouts/shortcodes/signwright.html", "content/signing.md"], {
    "config.toml": 'title = "API"',
    "layouts/index.html": "<!doctype html><h1>Home</h1>",
    "layouts/_default/single.html": '<!doctype html><a href="/">Home</a>{{ .Content }}',
  });
  await run("hugo", [], { cwd: dir });
  const host = await listen(t, files(join(dir, "public"), strictHeaders(server.url)));

  const page = await context.newPage();
  await page.goto(`${host}signing/`);
  await assertLive(page);
  await page.getByRole("link", { name: "Home" }).click();
  await page.waitForURL(host);
  await page.goBack();
  const frame = await assertLive(page);
  await control(frame, "body").fill("typed");
  await assertSigns(frame, "POST", "typed");
});

browserTest("a VitePress site keeps its embed through client-side navigation", async ({ t, context, server }) => {
  const modules = join(checkout, "web/node_modules");
  const vitepress = join(modules, "vitepress/bin/vitepress.js");
  if (!existsSync(vitepress)) return skipWithout(t, "vitepress (npm ci in web/)");
  const dir = project(server.url, [".vitepress/config.mjs", "signing.md"], { "index.md": "[Signing](./signing.md)" });
  symlinkSync(modules, join(dir, "node_modules"));
  await run(process.execPath, [vitepress, "build"], { cwd: dir });
  const host = await listen(t, files(join(dir, ".vitepress/dist")));

  const page = await context.newPage();
  const complaints = [];
  page.on("console", (message) => /hydration/i.test(message.text()) && complaints.push(message.text()));
  await page.goto(`${host}signing.html`);
  await assertLive(page);
  await page.waitForFunction(() => (window.sameDocument = Boolean(document.querySelector("#app").__vue_app__)));

  const link = page.getByRole("link", { name: "Signing" });
  for (const comeBack of [() => page.goBack(), () => link.click()]) {
    await page.locator(".VPNavBarTitle a").click();
    await link.waitFor();
    assert.equal(await page.locator("iframe").count(), 0);
    await comeBack();
    const frame = await assertLive(page);
    await control(frame, "body").fill("typed");
    await assertSigns(frame, "POST", "typed");
  }
  assert.equal(await page.evaluate(() => window.sameDocument), true);
  assert.deepEqual(complaints, []);
});
