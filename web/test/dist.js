// What the tests of the single file and the packages share.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { checkout, tempDir } from "./harness.js";
import { control, hmac } from "./page.js";

let built = process.env.SIGNWRIGHT_DIST;

/** Returns a path in a folder laid out by make dist. Tests share it, so none may change it. */
export function dist(name = "") {
  if (!built) {
    const dir = tempDir();
    execFileSync("go", ["run", "./cmd/build-site", "-all", "-fast", dir], { cwd: checkout });
    built = dir;
  }
  return resolve(built, name);
}

/** Types a new secret on Uploadcare's page, and checks the signature against Node's. */
export async function signsUploadcare(page) {
  await control(page, "secret").fill("another secret");
  // With a key of one's own, the page signs the present time.
  await page.locator('[data-step="message"] .value', { hasNotText: "2018" }).waitFor();
  const [shown, signature] = await page.evaluate(() =>
    ["message", "signature"].map((id) => document.querySelector(`[data-step="${id}"] .value`).textContent));
  const [date] = shown.match(/\w{3}, \d\d .*? GMT/);
  const message = `GET\nd41d8cd98f00b204e9800998ecf8427e\napplication/json\n${date}\n/files/?limit=1&stored=true`;
  assert.equal(signature, hmac("sha1", "another secret", message, "hex"));
}
