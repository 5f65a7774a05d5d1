// Makes one call of a new engine, whose memory never shrinks and so shows its peak, and prints what it cost.
//
//	print scheme/shape | node bounds-call.js site method
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The milliseconds for which this thread has run where Linux counts them, so that a busy machine does not count. */
function threadTime() {
  const file = "/proc/thread-self/schedstat";
  return existsSync(file) ? parseInt(readFileSync(file, "utf8")) / 1e6 : performance.now();
}

const [site, method] = process.argv.slice(2);
const input = readFileSync(0);
const start = input.indexOf("\n") + 1;
const { request, ...rest } = JSON.parse(input.toString("utf8", 0, start));
const end = start + request.body;
const argument = { ...rest, request: { ...request, body: input.subarray(start, end) } };
if (method === "diagnose") argument.theirMessage = input.subarray(end);

await import(join(execFileSync("go", ["env", "GOROOT"], { encoding: "utf8" }).trim(), "lib", "wasm", "wasm_exec.js"));
// The page's Worker collects garbage lazily until it reads a body of over 4 MiB, which is the worst case.
const env = { GOGC: request.body > 4 << 20 ? "100" : "400" };
const go = Object.assign(new globalThis.Go(), { argv: ["signwright", "offer"], env });
const engine = readdirSync(site).find((name) => /^engine\.library\..*\.wasm$/.test(name));
const unpack = new Function(`${readFileSync(new URL("../static/unpack.js", import.meta.url), "utf8")}; return unpackEngine`)();
const { instance } = await WebAssembly.instantiate(await unpack(readFileSync(join(site, engine))), go.importObject);
const { api } = await new Promise((resolve) => ((globalThis.offer = resolve), go.run(instance)));

const began = threadTime();
const { value, error } = api[method](argument);
if (error) throw new Error(error.message);
console.log(JSON.stringify({ ms: threadTime() - began, mb: instance.exports.mem.buffer.byteLength / 1e6, tried: value.tried, cutShort: value.cutShort }));
process.exit();
