// What the frozen tests share: the record of each release, and the engine as it is built now.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { checkout, site } from "../harness.js";

const releases = join(checkout, "testdata/releases");

/** Every scheme of every release, as compat/schemes recorded it, with its `release` and its saved `recipe` text. */
export const released = readdirSync(releases).flatMap((release) => {
  const read = (name) => readFileSync(join(releases, release, name), "utf8");
  return JSON.parse(read("schemes.json")).map((scheme) => ({ ...scheme, release, recipe: read(`recipes/${scheme.id}.json`) }));
});

export const first = (id) => released.find((scheme) => scheme.id === id && scheme.release === "74b431b");

/** Turns a recorded request into the shape that the engine returns. */
export const exact = ({ method = "", url = "", headers = [], body = "", bodyBase64 }) =>
  ({ method, url, headers, body: new Uint8Array(bodyBase64 ? Buffer.from(bodyBase64, "base64") : Buffer.from(body)) });

export const engine = async () => (await import(pathToFileURL(join(site(), "signwright.js")))).load();
