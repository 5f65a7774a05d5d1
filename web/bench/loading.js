// The site's size, and the time to its first live signature.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import { alternate, both, close, medians, newPage, number } from "./rig.js";

const BYTES_PER_MS = 9e6 / 8 / 1000;
const ROUND_TRIP_MS = 20;

const PAGE = "uploadcare/";
const [BUDGET_KB, AIM_KB] = [1150, 950];

/** @type {Record<string, (file: string) => Uint8Array>} A host such as Netlify passes over our .br files, and compresses as it serves. */
const packers = {
  ours: (file) => readFileSync(existsSync(`${file}.br`) ? `${file}.br` : file),
  brotli: (file) => brotliCompressSync(readFileSync(file), { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } }),
  gzip: (file) => gzipSync(readFileSync(file), { level: 6 }),
};

/** @type {(site: string, names: string[], pack: (file: string) => Uint8Array) => number} */
const kilobytes = (site, names, pack) => names.reduce((sum, name) => sum + pack(join(site, name)).length / 1000, 0);

/** @param {import("./rig.js").Rigs} rigs */
export async function size(rigs) {
  const { now, old } = await both(rigs, sizes);
  const figure = (what, key, most, detail) => ({ what, unit: "kB", value: now[key], old: old[key], most, detail });
  return [
    figure("Bytes before the first live signature, after Brotli: a scheme's page", "page", BUDGET_KB),
    figure("The same for an embed", "embed", BUDGET_KB),
    figure("The same for the largest page, by the sizes of its files", "ours", BUDGET_KB, now.largest),
    figure("The same, against the aim", "ours", AIM_KB),
    figure("The same from a host that compresses with Brotli at level 4", "brotli"),
    figure("The same from a host that compresses with gzip at level 6", "gzip"),
    figure("Both engines together, after Brotli", "engines", 2700, now.eachEngine),
  ];
}

/** @param {import("./rig.js").Rig} rig */
async function sizes(rig) {
  const { site } = rig;
  const [page, embed] = [await coldStart(rig, PAGE), await coldStart(rig, `embed/${PAGE}`)];
  const largest = readdirSync(join(site, "embed"))
    .flatMap((id) => [[`${id}/index.html`, ...page.files], [`embed/${id}/index.html`, "embed.js", ...embed.files]])
    .reduce((a, b) => (kilobytes(site, b, packers.ours) > kilobytes(site, a, packers.ours) ? b : a));
  const engines = readdirSync(site).filter((name) => name.endsWith(".wasm"));
  return {
    page: page.kB, embed: embed.kB, largest: largest[0],
    ...Object.fromEntries(Object.entries(packers).map(([name, pack]) => [name, kilobytes(site, largest, pack)])),
    engines: kilobytes(site, engines, packers.ours),
    eachEngine: engines.map((name) => `${name.split(".")[1]} ${number(kilobytes(site, [name], packers.ours))}`).join(", "),
  };
}

/** @param {import("./rig.js").Rigs} rigs */
export async function cold(rigs) {
  const times = await alternate(rigs, 3, async (rig) => (await coldStart(rig, PAGE)).took);
  return [{ what: "First live signature, cold, at 9 Mbit/s", unit: "ms", share: 0.85, ...medians(times) }];
}

/** @type {(rig: import("./rig.js").Rig, address: string) => Promise<{ took: number, kB: number, files: string[] }>} */
async function coldStart({ site, url, browser }, address) {
  const [link, page] = [await slowLink(url), await newPage(browser)];
  const took = await firstSignature(page, link.url + address);
  const { began, files } = await page.evaluate((took) => ({
    began: performance.timeOrigin,
    files: performance.getEntriesByType("resource").filter(({ name, responseEnd }) => name.startsWith("http") && responseEnd <= took).map(({ name }) => new URL(name).pathname),
  }), took);
  await close(page);
  link.close();
  const [kB, engines] = [link.bytesBy(began + took) / 1000, files.filter((name) => name.endsWith(".wasm"))];
  assert.ok(engines.length > 0 && kB > kilobytes(site, engines.slice(0, 1), packers.ours), "the engine did not come over the slow link");
  return { took, kB, files: [...new Set(files)] };
}

/** @param {import("./rig.js").Rigs} rigs */
export async function cached(rigs) {
  const { browser } = rigs.now;
  const visited = await both(rigs, async ({ url }) => {
    const [link, first] = [await slowLink(url), await newPage(browser)];
    await first.goto(link.url);
    await first.waitForFunction(() => navigator.serviceWorker.controller);
    await first.close();
    link.close();
    return { url: link.url, profile: first.browserContext() };
  });
  const times = await alternate(visited, 7, async ({ url, profile }) => {
    const page = await newPage(browser, profile);
    return firstSignature(page, url + PAGE).finally(() => page.close());
  });
  await both(visited, ({ profile }) => profile.close());
  return [{ what: "The same from the service worker's cache", unit: "ms", share: 0.5, ...medians(times), detail: `visit by visit: ${times.now.map(number).join(", ")}` }];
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
  await page.goto(url);
  return page.evaluate(() => window.signed);
}

/**
 * A proxy whose connections share one slow line, so the service worker's traffic counts too.
 * @param {string} url
 */
async function slowLink(url) {
  const [sockets, packets] = [[], []];
  let freeAt = 0;
  const relay = async (from, to) => {
    let delivered;
    for await (const chunk of from) {
      for (let at = 0; at < chunk.length; at += 8192) {
        const packet = chunk.subarray(at, at + 8192);
        const due = (freeAt = Math.max(freeAt, performance.now()) + packet.length / BYTES_PER_MS) + ROUND_TRIP_MS;
        delivered = Promise.all([delivered, sleep(Math.ceil(due - performance.now()))]).then(() => (packets.push({ size: packet.length, time: Date.now() }), to.write(packet)));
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
  return {
    url: `http://127.0.0.1:${proxy.address().port}/`,
    bytesBy: (end) => packets.reduce((sum, { size, time }) => sum + (time <= end ? size : 0), 0),
    close: () => (proxy.close(), sockets.forEach((socket) => socket.destroy())),
  };
}
