// Measures the built site beside the baseline's, and prints Markdown tables. docs/performance.md gives the method.
//
//	node web/bench/main.js [--write] [name ...]
import { readFileSync, writeFileSync } from "node:fs";
import { cpus, totalmem, type } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { baselineSource, words } from "./baseline.js";
import { bounds } from "./bounds.js";
import { diagnosis } from "./diagnosis.js";
import { discovering } from "./discovering.js";
import { explaining } from "./explaining.js";
import { blocking, listing, memory, scaling, signing } from "./large.js";
import { cached, cold, size } from "./loading.js";
import { program, verify } from "./native.js";
import { pasting } from "./pasting.js";
import { buildServer, buildSite, checkout, launch, number, serve } from "./rig.js";
import { comparison, plain } from "./table.js";
import { edits, keystroke } from "./typing.js";

const compared = { size, cold, cached, keystroke, diagnosis, signing, listing, verify, program };
const alone = { pasting, explaining, discovering, bounds, blocking, memory, scaling, edits };
const all = Object.keys({ ...compared, ...alone });

const { values: { write }, positionals } = parseArgs({ options: { write: { type: "boolean" } }, allowPositionals: true });
if (positionals.some((name) => !all.includes(name)) || (write && positionals.length > 0)) {
  console.error(`Give --write, or any of: ${all.join(" ")}`);
  process.exit(2);
}
const chosen = (benchmarks) => (positionals.length > 0 ? positionals : all).filter((name) => name in benchmarks);

const { SIGNWRIGHT_BASELINE, SIGNWRIGHT_SERVER, SIGNWRIGHT_SITE } = process.env;
const [oldSite, site, server] = await Promise.all([
  chosen(compared).length > 0 && (SIGNWRIGHT_BASELINE || buildSite(baselineSource())),
  SIGNWRIGHT_SITE || buildSite(checkout),
  SIGNWRIGHT_SERVER || buildServer(),
]);
const browser = await launch();
const lines = [];
const print = (...added) => (lines.push(...added), console.log(added.join("\n")));
try {
  const now = await serve(server, site, browser, words.now);
  const old = oldSite && (await serve(server, oldSite, browser, words.old));
  const machine = `${cpus().length} cores of ${cpus()[0].model.trim()}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()}`;
  print(`Measured on ${machine}, in headless ${await browser.version()}.`);
  for (const [table, benchmarks, subject] of [[comparison, compared, { now, old }], [plain, alone, now]]) {
    if (chosen(benchmarks).length > 0) print("", ...table.head);
    for (const name of chosen(benchmarks)) {
      print(...(await benchmarks[name](subject)).map(table.row));
      console.error(`${name} was done after ${number(performance.now() / 1000)} s`);
    }
  }
} finally {
  await browser.close();
}
if (write) {
  const file = join(checkout, "docs", "performance.md");
  writeFileSync(file, readFileSync(file, "utf8").replace(/(?<=<!-- bench -->\n)[^]*(?=<!-- \/bench -->)/, () => `\n${lines.join("\n")}\n\n`));
}
process.exit(); // which ends the servers, and fails if a bound was broken
