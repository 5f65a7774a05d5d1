// The bounds of a diagnosis: each heavy input of signing/diagnose/internal/heavy, in a new engine under Node.
//
//	node web/bench/bounds.js site [scheme/shape ...]
import { execFile } from "node:child_process";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { checkout, MiB, number, run, temp } from "./rig.js";

const caller = fileURLToPath(new URL("bounds-call.js", import.meta.url));
const MOST_MS = 5000;
const MOST_MB = 300;

/**
 * @typedef {{ ms: number, mb: number, tried?: number, cutShort?: string }} Cost
 * @param {{ site: string }} rig
 * @param {string[]} [names]
 * @returns {Promise<import("./table.js").Figure[]>}
 */
export async function bounds({ site }, names = []) {
  const printer = temp("heavy");
  await run("go", ["build", "-o", printer, "./signing/diagnose/internal/heavy/print"]);
  const [waiting, costs] = [names.length > 0 ? [...names] : (await run(printer, [])).trim().split("\n"), []];
  const work = async () => {
    for (let name; (name = waiting.shift());) {
      const { stdout: input } = await promisify(execFile)(printer, [name], { maxBuffer: 256 * MiB, encoding: "buffer" });
      const [verifying, { ms, mb, tried, cutShort }] = [await call(site, "verify", input), await call(site, "diagnose", input)];
      console.error(`${name}: ${number(ms)} ms and ${number(mb)} MB, of which verifying ${number(verifying.ms)} ms and ${number(verifying.mb)} MB; ${tried} tried${cutShort ? ", cut short" : ""}`);
      costs.push({ name, ms: ms - verifying.ms, mb: mb - verifying.mb });
    }
  };
  await Promise.all([work(), work()]); // each counts the time of its own thread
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

/** @type {(site: string, method: string, input: Uint8Array) => Promise<Cost>} */
async function call(site, method, input) {
  const running = promisify(execFile)(process.execPath, [caller, resolve(site), method], { cwd: checkout });
  running.child.stdin.end(input);
  return JSON.parse((await running).stdout);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.table(await bounds({ site: process.argv[2] }, process.argv.slice(3)));
