// What every measurement stands on: a built site, the real server and Chromium.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import puppeteer from "puppeteer-core";

export const checkout = fileURLToPath(new URL("../../", import.meta.url));

const scratch = mkdtempSync(join(tmpdir(), "signwright-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** @type {(name: string) => string} A path that is removed at the end. */
export const temp = (name) => join(scratch, name);

/** @type {(name: string, content: string | Uint8Array) => string} Writes a file for the page to choose. */
export const tempFile = (name, content) => (writeFileSync(temp(name), content), temp(name));

/** @type {(program: string, args: string[], cwd?: string) => Promise<string>} Returns what it prints. */
export const run = async (program, args, cwd = checkout) => (await promisify(execFile)(program, args, { cwd })).stdout;

/** @param {string} source */
export async function buildSite(source) {
  const site = join(mkdtempSync(temp("build-")), "site");
  await run("go", ["run", "./cmd/build-site", site], source);
  return site;
}

export const buildServer = () => run("go", ["build", "-o", temp("server")]).then(() => temp("server"));

export const launch = () => puppeteer.launch({
  executablePath: findChromium(),
  // Each new window would load the menus of its address bar, which takes a core for a second while we measure.
  args: ["--no-sandbox", "--disable-gpu", "--disable-quic", "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup"],
  defaultViewport: { width: 1280, height: 800 },
});

/**
 * @typedef {import("puppeteer-core").Page} Page
 * @typedef {{ site: string, url: string, words: import("./baseline.js").Words, browser: import("puppeteer-core").Browser, open: (address: string) => Promise<Page> }} Rig
 * @typedef {{ now: Rig, old: Rig }} Rigs
 */

/** @type {(program: string, folder: string, browser: Rig["browser"], words: Rig["words"]) => Promise<Rig>} */
export async function serve(program, folder, browser, words) {
  const site = resolve(folder);
  const server = spawn(program, ["-addr", "127.0.0.1:0", "-dir", site], { stdio: ["ignore", "pipe", "inherit"] });
  process.on("exit", () => server.kill("SIGKILL"));
  const [line] = await once(createInterface(server.stdout), "line");
  const url = line.match(/http:\S+/)[0];

  // The service worker's install is kept out of all but the measurements of loading.
  const open = async (address) => {
    const page = await newPage(browser);
    await page.evaluateOnNewDocument(() => delete Navigator.prototype.serviceWorker);
    await page.goto(new URL(address, url).href);
    await page.waitForSelector("html[data-ready]");
    return page;
  };
  return { site, url, words, browser, open };
}

function findChromium() {
  const places = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)));
  const found = process.env.CHROMIUM || places.find(existsSync);
  if (!found) throw new Error("the benchmarks need Chromium on PATH, or its path in CHROMIUM");
  return found;
}

/** @type {(browser: Rig["browser"], profile?: import("puppeteer-core").BrowserContext) => Promise<Page>} The default profile is a new one. */
export async function newPage(browser, profile) {
  const page = await (profile ?? (await browser.createBrowserContext())).newPage();
  await page.evaluateOnNewDocument(pageTools);
  return page;
}

/** @param {Page} page */
export const close = (page) => page.browserContext().close();

// Runs in the page, so that no time is spent between Node and the browser.
function pageTools() {
  const find = (selector) => document.querySelector(selector);
  window.bench = {
    text: (selector) => find(selector)?.textContent,
    layOut: () => document.body.offsetHeight,
    enter(name, value) {
      Object.assign(find(`[name="${name}"]`), { value }).dispatchEvent(new Event("input", { bubbles: true }));
    },
    /** Resolves to the time at which a change makes `holds` true, with layout done. */
    until: (holds) => new Promise((resolve, reject) => {
      const check = () => holds() && (observer.disconnect(), window.bench.layOut(), resolve(performance.now()));
      const observer = new MutationObserver(check);
      observer.observe(document, { subtree: true, childList: true, attributes: true });
      setTimeout(reject, 60_000, new Error(`never true: ${holds}`));
      check();
    }),
  };
}

/** @type {(page: Page, values: Record<string, string>) => Promise<void>} */
export const enter = (page, values) => page.evaluate((values) => Object.entries(values).forEach(([name, value]) => window.bench.enter(name, value)), values);

/** @type {(values: number[], fraction: number) => number} */
export const percentile = (values, fraction) => values.toSorted((a, b) => a - b)[Math.ceil(values.length * fraction) - 1];

/** @type {(runs: number, measure: (run: number) => Promise<number>) => Promise<number>} */
export async function median(runs, measure) {
  const values = [];
  for (let run = 0; run < runs; run++) values.push(await measure(run));
  return percentile(values, 0.5);
}

/**
 * Measures now and old in turn, each first by turns, so that a machine that drifts hits both.
 * @type {<S, T>(subjects: { now: S, old: S }, runs: number, measure: (subject: S, run: number) => Promise<T>) => Promise<{ now: T[], old: T[] }>}
 */
export async function alternate(subjects, runs, measure) {
  const results = { now: [], old: [] };
  for (let run = 0; run < runs; run++) {
    for (const side of run % 2 ? ["now", "old"] : ["old", "now"]) results[side].push(await measure(subjects[side], run));
  }
  return results;
}

/** @type {<S, T>(subjects: { now: S, old: S }, make: (subject: S) => T) => Promise<{ now: Awaited<T>, old: Awaited<T> }>} */
export const both = async ({ now, old }, make) => ({ old: await make(old), now: await make(now) });

/** @type {(results: { now: number[], old: number[] }) => { value: number, old: number }} */
export const medians = ({ now, old }) => ({ value: percentile(now, 0.5), old: percentile(old, 0.5) });

/** @type {(cases: Record<string, number>) => { value: number, detail: string }} The worst case, with all beside it. */
export const worst = (cases) => ({
  value: Math.max(...Object.values(cases)),
  detail: Object.entries(cases).map(([name, value]) => `${name} ${number(value)}`).join(", "),
});

/** @param {number} value */
export const number = (value) => value.toLocaleString("en", { maximumFractionDigits: value < 20 ? 1 : 0 });

export const MiB = 1 << 20;

/** 1 kB of JSON. */
export const smallBody = JSON.stringify({
  items: Array.from({ length: 17 }, (_, i) => ({ id: 1000 + i, name: `Café ${i}`, link: "https://example.com/a" })),
}).slice(0, -1) + ',"note":"benchmark"}';
