// What the tests share: the built site, the real server, and pages in Chromium.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";

export const checkout = fileURLToPath(new URL("../../", import.meta.url));

const scratch = mkdtempSync(join(tmpdir(), "signwright-test-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** Returns a new empty folder, which goes when the tests end. */
export const tempDir = () => mkdtempSync(join(scratch, "dir-"));

const go = (...args) => execFileSync("go", args, { cwd: checkout });

/** Builds the site with the given flags of cmd/build-site, and returns its folder. */
export function buildSite(...flags) {
  const dir = tempDir();
  go("run", "./cmd/build-site", "-fast", ...flags, dir);
  return dir;
}

let siteDir = process.env.SIGNWRIGHT_SITE;

/** Returns the folder of the built site. Tests share it, so none may change it. */
export const site = () => resolve((siteDir ||= buildSite()));

const allPages = () =>
  readdirSync(site(), { recursive: true })
    .filter((name) => name.endsWith("index.html"))
    .map((name) => name.slice(0, -"index.html".length));

/** Returns the address of each page that runs the engine, from the site's root. */
export const sitePages = () => allPages().filter((address) => !address.startsWith("docs/"));

/** Returns the address of each page of the manual. */
export const manualPages = () => allPages().filter((address) => address.startsWith("docs/"));

let serverBinary = process.env.SIGNWRIGHT_SERVER;

/** Runs the real server on a free port until `stop` is called or the test ends. */
export async function serve(t, dir = site()) {
  if (!serverBinary) go("build", "-o", (serverBinary = join(scratch, "signwright")), ".");
  const server = spawn(serverBinary, ["-addr", "127.0.0.1:0", "-dir", dir], { stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(server, "exit");
  // A clean shutdown would wait for the browser's spare connections.
  const stop = async () => void (server.kill("SIGKILL"), await exited);
  t.after(stop);
  for await (const line of createInterface(server.stdout)) return { url: line.match(/http:\S+/)[0], stop };
  throw new Error("the server ended before it printed its URL");
}

/** Returns the path of the first of the programs that is on PATH. */
export function which(...programs) {
  const folders = process.env.PATH.split(delimiter);
  return programs.flatMap((program) => folders.map((folder) => join(folder, program))).find(existsSync);
}

/** Skips the test for want of something, or fails it when CI=true. */
export function skipWithout(t, name) {
  assert.notEqual(process.env.CI, "true", `${name} is not installed, and CI=true allows no skips`);
  t.skip(`skipped: ${name} is not installed`);
}

/** Waits until the engine runs the page. */
export const ready = (page) => page.waitForSelector("html[data-ready]", { state: "attached" });

// Some tests visit every scheme, so the time allowed grows with the catalogue.
const timeout = 30_000 + 4000 * readdirSync(join(checkout, "schemes")).filter((name) => name.endsWith(".scheme")).length;

// Each window would load the menus of its address bar, which takes a core for a second.
// Chromium heeds only its last such list, so the rest are from Playwright's own.
const disabledFeatures = [
  "WebUIOmniboxPopup", "WebUIOmniboxAimPopup",
  "AimEnabled", "AvoidCorsURLLoaderRestartOnRedirect", "AvoidUnnecessaryBeforeUnloadCheckSync", "DestroyProfileOnBrowserClose", "HttpsFirstBalancedModeAutoEnable", "HttpsUpgrades",
  "LensOverlay", "MediaRouter", "NetworkTimeServiceQuerying", "OptimizationHints", "PaintHolding", "PreconnectToSearch", "ThirdPartyStoragePartitioning",
];

let browser;
after(async () => (await browser)?.close());

/**
 * Declares a test that has a browser profile and a server of its own. It fails
 * on an uncaught error, a Go panic, or a breach of the Content-Security-Policy.
 *
 * `body` gets `{ t, context, server, open }`. `open(address)` resolves to a new
 * page whose engine is ready; the address is relative to the server's URL.
 * `options` are those of Playwright's `newContext`.
 */
export function browserTest(name, body, options = {}) {
  test(name, { timeout }, async (t) => {
    const executablePath = process.env.CHROMIUM || which("chromium", "chromium-browser", "google-chrome");
    if (!executablePath) return skipWithout(t, "chromium");
    const playwright = await import("playwright-core").catch(() => {});
    if (!playwright) return skipWithout(t, "playwright-core (npm ci in web/)");

    browser ??= playwright.chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic", `--disable-features=${disabledFeatures}`] });
    const context = await (await browser).newContext(options);
    t.after(() => context.close());
    const faults = watchForFaults(context);
    const server = await serve(t);
    const open = async (address = "") => {
      const page = await context.newPage();
      await page.goto(new URL(address, server.url).href);
      await ready(page);
      return page;
    };
    try {
      await body({ t, context, server, open });
    } finally {
      // A fault comes first even if the test failed, as it is the likely cause.
      assert.deepEqual(faults, []);
    }
  });
}

function watchForFaults(context) {
  const faults = [];
  context.on("weberror", (event) => faults.push(event.error().stack));
  context.on("console", (message) => {
    if (/Content.Security.Policy|^panic: |^fatal error: /.test(message.text())) faults.push(message.text());
  });
  return faults;
}
