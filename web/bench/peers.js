// HMAC-SHA256 by other libraries, in the same browser.
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { close, newPage } from "./rig.js";

/**
 * Returns each peer's MAC of a file and its best time. Putting the bytes in its own form is not timed.
 * @type {(browser: import("./rig.js").Rig["browser"], file: string, key: string) => Promise<Record<string, { mac: string, took: number }>>}
 */
export async function peers(browser, file, key) {
  const server = createServer(async ({ url }, response) => {
    const { pathname } = new URL(url, "http://localhost");
    if (!pathname.startsWith("/crypto-")) return response.end(pathname === "/body" ? await readFile(file) : "<!doctype html>");
    // crypto-api's imports leave out the extension.
    response.setHeader("Content-Type", "text/javascript").end(await readFile(new URL(`../node_modules${pathname}${pathname.endsWith(".js") ? "" : ".mjs"}`, import.meta.url)));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const page = await newPage(browser);
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  await page.addScriptTag({ url: "/crypto-js/crypto-js.js" });
  const results = await page.evaluate(race, key);
  await close(page);
  server.close();
  return results;
}

/** @param {string} key */
async function race(key) {
  const { CryptoJS } = window;
  const { default: api } = await import("/crypto-api/src/crypto-api");
  const bytes = new Uint8Array(await (await fetch("/body")).arrayBuffer());
  const words = CryptoJS.lib.WordArray.create(bytes);
  const pieces = [];
  for (let at = 0; at < bytes.length; at += 1 << 15) pieces.push(String.fromCharCode.apply(null, bytes.subarray(at, at + (1 << 15))));
  const binary = pieces.join("");
  const subtleKey = await crypto.subtle.importKey("raw", new TextEncoder().encode(key), { name: "HMAC", hash: "SHA-256" }, false, ["sign"]);

  const results = {};
  for (const [name, sign] of Object.entries({
    "crypto-api"() {
      const mac = api.getHmac(key, api.getHasher("sha256"));
      mac.update(binary);
      return api.encoder.toHex(mac.finalize());
    },
    "crypto-js": () => CryptoJS.HmacSHA256(words, key).toString(),
    "crypto.subtle": async () => [...new Uint8Array(await crypto.subtle.sign("HMAC", subtleKey, bytes))].map((byte) => byte.toString(16).padStart(2, "0")).join(""),
  })) {
    for (let run = 0; run < 3; run++) {
      const began = performance.now();
      results[name] = { mac: await sign(), took: Math.min(performance.now() - began, results[name]?.took ?? Infinity) };
    }
  }
  return results;
}
