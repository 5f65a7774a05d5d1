// The release that the site is compared with, and all that the benchmarks must know of how its page differs.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { checkout, temp } from "./rig.js";

export const BASELINE = "74b431b";

/** @typedef {{ answered: string, nothingFits: string, validEntry: string }} Words What a page shows when its work is done. */

/** @type {{ now: Words, old: Words }} */
export const words = {
  now: { answered: "Secret (not )?proved", nothingFits: "Nothing gives", validEntry: "Valid" },
  old: { answered: "Signatures tried", nothingFits: "No known mistake", validEntry: ": match" },
};

/** Returns a folder with the baseline's source. */
export function baselineSource() {
  const folder = temp(BASELINE);
  if (existsSync(folder)) return folder;
  if (spawnSync("git", ["cat-file", "-e", `${BASELINE}^{commit}`], { cwd: checkout }).status !== 0) {
    console.error(`The benchmarks compare with commit ${BASELINE}, which git cannot find here. Use a full clone, or run: git fetch --unshallow`);
    process.exit(2);
  }
  mkdirSync(folder);
  execFileSync("git", ["archive", "-o", `${folder}.tar`, BASELINE], { cwd: checkout });
  execFileSync("tar", ["-xf", `${folder}.tar`, "-C", folder]);
  return folder;
}
