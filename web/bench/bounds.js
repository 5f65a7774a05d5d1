// The bounds of a diagnosis: each heavy input of signing/diagnose/internal/heavy, in a new engine under Node.
//
//	node web/bench/bounds.js site [scheme/shape ...]
import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { checkout, MiB, number, tempFile } from "./rig.js";

const caller = fileURLToPath(new URL("bounds-call.js", import.meta.url));
const MOST_MS = 5000;
const MOST_MB = 300;

/**
 * @typedef {{ ms: number, mb: number, tried?: number, cutShort?: string }} Cost
 * @param {{ site: string }} rig
 * @param {string[]} [names]
 * @returns {import("./rig.js").Figure[]}
 */
export function bounds({ site }, names = []) {
  const printer = tempFile("heavy", "");
  execFileSync("go", ["build", "-o", printer, "./signing/diagnose/internal/heavy/print"], { cwd: checkout });
  const costs = (names.length > 0 ? names : execFileSync(printer, { encoding: "utf8" }).trim().split("\n")).map((name) => {
    const input = execFileSync(printer, [name], { maxBuffer: 256 * MiB });
    /** @type {Cost[]} */
    const [verifying, { ms, mb, tried, cutShort }] = ["verify", "diagnose"].map((method) => JSON.parse(execFileSync(process.execPath, [caller, resolve(site), method], { input, cwd: checkout })));
    console.error(`${name}: ${number(ms)} ms and ${number(mb)} MB, of which verifying ${number(verifying.ms)} ms and ${number(verifying.mb)} MB; ${tried} tried${cutShort ? ", cut short" : ""}`);
    return { name, ms: ms - verifying.ms, mb: mb - verifying.mb };
  });
  const figure = (what, key, unit, most) => {
    const top = costs.toSorted((a, b) => b[key] - a[key]).slice(0, 3);
    if (top[0][key] > most) process.exitCode = 1;
    return { what, unit, most, value: top[0][key], detail: top.map((cost) => `${cost.name} ${number(cost[key])}`).join(", ") };
  };
  return [
    figure(`Diagnosis of the slowest of ${costs.length} heavy inputs, beyond verifying it`, "ms", "ms", MOST_MS),
    figure("Memory of the hungriest, beyond verifying it", "mb", "MB", MOST_MB),
  ];
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.table(bounds({ site: process.argv[2] }, process.argv.slice(3)));
