// The benchmarks in Go: the library's Verify, and the command line.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { baselineSource } from "./baseline.js";
import { alternate, checkout, number, percentile, run, temp, worst } from "./rig.js";

const MODULE = "compat/speed";

/** @type {(output: string) => Record<string, number>} The nanoseconds of each sub-benchmark. */
function nanoseconds(output) {
  const lines = [...output.matchAll(/^Benchmark\w+\/(\S+?)(?:-\d+)?\s+\d+\s+([\d.]+) ns\/op/gm)];
  assert.ok(lines.length > 0, output);
  return Object.fromEntries(lines.map(([, name, time]) => [name.replaceAll("_", " "), Number(time)]));
}

export async function verify() {
  cpSync(join(checkout, MODULE), join(baselineSource(), MODULE), { recursive: true });
  await run("go", ["test", "-c", "-o", temp("speed-now")], join(checkout, MODULE));
  await run("go", ["test", "-c", "-mod=mod", "-o", temp("speed-old")], join(baselineSource(), MODULE));
  const runs = await alternate({ now: temp("speed-now"), old: temp("speed-old") }, 5, async (test) => nanoseconds(await run(test, ["-test.run=^$", "-test.bench=.", "-test.benchtime=200ms"])));
  return ["Stripe", "GitHub"].map((vendor) => {
    const micros = (some, checker) => percentile(some.map((times) => times[`${vendor}/${checker}`] / 1000), 0.5);
    const [value, bare, theirs] = ["signwright", "bare", "stripe-go"].map((checker) => micros(runs.now, checker));
    return {
      what: `Native verify of a 1 kB webhook from ${vendor}, against a bare \`crypto/hmac\` check`, unit: "×", most: 3, value: value / bare, old: micros(runs.old, "signwright") / micros(runs.old, "bare"),
      detail: `${number(value)} µs against ${number(bare)} µs${theirs ? `; stripe-go ${number(theirs)} µs` : ""}`,
    };
  });
}

export async function program() {
  const times = nanoseconds(await run("go", ["test", "./internal/app/cli", "-run=^$", "-bench=^BenchmarkProgram$", "-benchtime=5x"]));
  const inMs = (wrongSecret) => worst(Object.fromEntries(Object.entries(times).filter(([name]) => name.endsWith("wrong secret") === wrongSecret).map(([name, time]) => [name, time / 1e6])));
  return [
    { what: "The command line from start to end, slowest typical paste", unit: "ms", most: 50, ...inMs(false) },
    { what: "The same with a wrong secret, which runs every search", unit: "ms", ...inMs(true) },
  ];
}
