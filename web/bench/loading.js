// The site's size, and the time to its first live signature.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync, readdirSync, statSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { close, median, newPage, number } from "./rig.js";

const BYTES_PER_MS = 9e6 / 8 / 1000;
const ROUND_TRIP_MS = 20;

/** @type {(site: string, name: string) => number} */
const brotliSize = (site, name) => statSync(join(site, `${name}.br`)).size / 1000;
/** @type {(site: string, engine: "page" | "library") => number} */
const engineSize = (site, engine) => brotliSize(site, readdirSync(site).find((name) => name.startsWith(`engine.${engine}.`) && name.endsWith(".wasm")));

/** @param {import("./rig.js").Rig} rig */
export function size({ site }) {
  const pages = readdirSync(site, { recursive: true }).filter((name) => name.endsWith("index.html") && !name.startsWith("docs"));
  const withStyles = (name) => {
    const [, sheet] = readFileSync(join(site, name), "utf8").match(/href="([^"]+\.css)"/);
    return brotliSize(site, name) + brotliSize(site, join(name, "..", sheet));
  };
  return [
    { what: "The page's engine after Brotli", value: engineSize(site, "page"), unit: "kB", most: 1300 },
    { what: "The same, against the aim", value: engineSize(site, "page"), unit: "kB", most: 1100 },
    { what: "The library's engine after Brotli", value: engineSize(site, "library"), unit: "kB", most: 1900 },
    { what: "HTML and CSS of the largest page after Brotli", value: Math.max(...pages.map(withStyles)), unit: "kB", most: 30 },
  ];
}

/** @param {import("./rig.js").Rig} rig */
export async function cold({ site, url, browser }) {
  let received;
  const value = await median(3, async () => {
    const [link, page] = [await slowLink(url), await newPage(browser)];
    const time = await firstSignature(page, link.url);
    received = link.bytes() / 1000;
    assert.ok(received > engineSize(site, "page"), "the engine did not come over the slow link");
    await close(page);
    link.close();
    return time;
  });
  return [{ what: "First live signature, cold, at 9 Mbit/s", value, unit: "ms", most: 2000, detail: `${number(received)} kB received` }];
}

/** @param {import("./rig.js").Rig} rig */
export async function cached({ url, browser }) {
  const [link, first] = [await slowLink(url), await newPage(browser)];
  const profile = first.browserContext();
  await first.goto(link.url);
  await first.waitForFunction(() => navigator.serviceWorker.controller);
  await first.close();
  link.close();
  const value = await median(5, async () => {
    const page = await newPage(browser, profile);
    return firstSignature(page, link.url).finally(() => page.close());
  });
  await profile.close();
  return [{ what: "First live signature from the service worker's cache", value, unit: "ms", most: 400 }];
}

/** @type {(page: import("./rig.js").Page, url: string) => Promise<number>} From navigation until an edit has changed the signature. */
async function firstSignature(page, url) {
  await page.evaluateOnNewDocument(() => {
    const { until, enter, text } = window.bench;
    window.signed = until(() => document.documentElement?.hasAttribute("data-ready")).then(() => {
      const before = text("#signature");
      enter("secret", "another secret");
      return until(() => text("#signature") && text("#signature") !== before);
    });
  });
  await page.goto(`${url}uploadcare/`);
  return page.evaluate(() => window.signed);
}

/**
 * A proxy whose connections share one slow line, so the service worker's traffic counts too.
 * @param {string} url
 */
async function slowLink(url) {
  const sockets = [];
  let [freeAt, bytes] = [0, 0];
  const relay = async (from, to) => {
    let delivered;
    for await (const chunk of from) {
      for (let at = 0; at < chunk.length; at += 8192) {
        const packet = chunk.subarray(at, at + 8192);
        const due = (freeAt = Math.max(freeAt, performance.now()) + packet.length / BYTES_PER_MS) + ROUND_TRIP_MS;
        delivered = Promise.all([delivered, sleep(Math.ceil(due - performance.now()))]).then(() => ((bytes += packet.length), to.write(packet)));
      }
    }
  };
  const proxy = createServer({ noDelay: true }, (client) => {
    const server = connect(new URL(url).port, "127.0.0.1");
    sockets.push(client, server);
    client.on("error", () => {}).pipe(server);
    relay(server, client).catch(() => {});
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  return { url: `http://127.0.0.1:${proxy.address().port}/`, bytes: () => bytes, close: () => (proxy.close(), sockets.forEach((socket) => socket.destroy())) };
}
