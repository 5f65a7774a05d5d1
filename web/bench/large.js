// Large bodies and HAR files: speed, the main thread, memory and scaling.
import assert from "node:assert/strict";
import { createHash, createHmac, randomBytes } from "node:crypto";
import { engines } from "./engines.js";
import { MiB, alternate, both, close, enter, median, medians, newPage, number, percentile, tempFile } from "./rig.js";

const secret = "a secret of my own";
/** @type {(content: string | Uint8Array) => string} */
const hmac = (content) => createHmac("sha256", secret).update(content).digest("hex");

/** @param {number} size */
function body(size, name = "body") {
  const content = randomBytes(Math.round(size));
  return { control: "body-file", file: tempFile(`${name}-${size}.bin`, content), selector: "#signature", expected: hmac(content) };
}

/** @type {(rig: import("./rig.js").Rig, count: number) => ReturnType<typeof body>} Signed requests of about 10 KiB each. */
function har({ words }, count) {
  const entries = Array.from({ length: count }, (_, i) => {
    const text = JSON.stringify({ i, data: randomBytes(500).toString("hex") });
    const headers = [{ name: "Content-Type", value: "application/json" }, { name: "X-Hub-Signature-256", value: `sha256=${hmac(text)}` }];
    return {
      startedDateTime: "2024-03-15T12:00:00Z",
      request: { method: "POST", url: `https://example.com/hooks/${i}`, headers, postData: { text } },
      response: { status: 200, content: { text: "a line of the answer\n".repeat(415) } },
    };
  });
  return { control: "paste-file", file: tempFile(`${count}.har`, JSON.stringify({ log: { entries } })), selector: ".entries", expected: words.validEntry };
}

/** @param {import("./rig.js").Rig} rig */
async function openWithSecret({ open }) {
  const page = await open("github/");
  await page.click("#do-mode-sign");
  await enter(page, { secret });
  return page;
}

/**
 * Chooses a file, and watches the page until it shows the expected text.
 * @type {(page: import("./rig.js").Page, input: ReturnType<typeof body>) => Promise<{ took: number, blocked: number, reports: number }>}
 */
async function choose(page, { control, file, selector, expected }) {
  await page.evaluate((selector, expected) => {
    const watch = async (resolve) => {
      const began = performance.now();
      const [parts, bar] = [new Set(), document.getElementById("working-bar")];
      let [last, blocked] = [began, 0];
      const beat = () => {
        blocked = Math.max(blocked, -last + (last = performance.now()));
        if (bar.checkVisibility()) parts.add(bar.value);
      };
      const timer = setInterval(beat, 10);
      await new Promise((resolve) => setTimeout(resolve)); // the engine takes the event first
      const took = (await window.bench.until(() => window.bench.text(selector)?.includes(expected))) - began;
      requestAnimationFrame(() => setTimeout(() => (beat(), clearInterval(timer), resolve({ took, blocked, reports: parts.size }))));
    };
    window.chosen = new Promise((resolve) => addEventListener("input", () => watch(resolve), { capture: true, once: true }));
  }, selector, expected);
  await (await page.$(`[name=${control}]`)).uploadFile(file);
  return page.evaluate(() => window.chosen);
}

/** @type {(rig: import("./rig.js").Rig, input: ReturnType<typeof body>) => ReturnType<typeof choose>} */
async function chooseOnNewPage(rig, input) {
  const page = await openWithSecret(rig);
  return choose(page, input).finally(() => close(page));
}

/** @param {import("./rig.js").Rigs} rigs */
export async function signing(rigs) {
  const inputs = Array.from({ length: 5 }, (_, i) => body(32 * MiB, `run-${i}`));
  const [pages, blank] = [await both(rigs, openWithSecret), await newPage(rigs.now.browser)];
  await blank.goto(`${rigs.now.url}embed.js`); // a secure context in which nothing runs
  const subtleTimes = [];
  const ours = medians(await alternate(pages, inputs.length, async (page, run) => {
    subtleTimes.push(await withSubtle(blank, inputs[run]));
    return (await choose(page, inputs[run])).took;
  }));
  await Promise.all([pages.now, pages.old, blank].map(close));
  const subtle = percentile(subtleTimes, 0.5);
  return [
    {
      what: "Signing 32 MiB: speed against `crypto.subtle` reading and hashing the same file", unit: "×", least: 0.7, value: subtle / ours.value, old: subtle / ours.old,
      detail: `${number(ours.value)} ms against ${number(subtle)} ms`,
    },
    { what: "Editing a header beside a 32 MiB body, under AWS", unit: "ms", most: subtle, ...(await headerEdits(rigs)), detail: "the target is less than `crypto.subtle` needs to hash it again" },
  ];
}

/** @type {(page: import("./rig.js").Page, input: ReturnType<typeof body>) => Promise<number>} */
async function withSubtle(page, { file, expected }) {
  const picker = await page.evaluateHandle(() => document.body.appendChild(Object.assign(document.createElement("input"), { type: "file" })));
  await picker.uploadFile(file);
  const { took, mac } = await picker.evaluate(async ({ files }, secret) => {
    const began = performance.now();
    const key = await crypto.subtle.importKey("raw", new TextEncoder().encode(secret), { name: "HMAC", hash: "SHA-256" }, false, ["sign"]);
    const mac = await crypto.subtle.sign("HMAC", key, await files[0].arrayBuffer());
    return { took: performance.now() - began, mac: [...new Uint8Array(mac)] };
  }, secret);
  assert.equal(Buffer.from(mac).toString("hex"), expected);
  return took;
}

/** @param {import("./rig.js").Rigs} rigs */
async function headerEdits(rigs) {
  const content = randomBytes(32 * MiB);
  const input = { control: "body-file", file: tempFile("digested.bin", content), selector: "[data-step=body-hash]", expected: createHash("sha256").update(content).digest("hex") };
  const pages = await both(rigs, async ({ open }) => {
    const page = await open("aws-sigv4/");
    await page.click("#do-mode-sign");
    await choose(page, input);
    return page;
  });
  const times = await alternate(pages, 7, (page, run) => page.evaluate(async (value, digest) => {
    const { enter, until, text } = window.bench;
    const began = performance.now();
    enter("headers", `X-Amz-Meta-Note: ${value}`);
    return (await until(() => [value, digest].every((part) => text("[data-step=canonical-request]")?.includes(part)))) - began;
  }, `edit-${run}`, input.expected));
  await both(pages, close);
  return medians(times);
}

/** @param {import("./rig.js").Rigs} rigs */
export async function listing(rigs) {
  const sides = await both(rigs, (rig) => ({ rig, input: har(rig, 5000) }));
  const runs = await alternate(sides, 3, async ({ rig, input }) => stall(await chooseOnNewPage(rig, input)));
  const middle = (some) => some.toSorted((a, b) => a.value - b.value)[1];
  return [{ what: "Longest stall of the main thread, 50 MiB HAR", most: 50, ...middle(runs.now), old: middle(runs.old).value }];
}

/** @param {import("./rig.js").Rig} rig */
export async function blocking(rig) {
  return [{ what: "Longest stall of the main thread, 32 MiB body", most: 100, ...stall(await chooseOnNewPage(rig, body(32 * MiB))) }];
}

/** @param {Awaited<ReturnType<typeof choose>>} run */
function stall({ took, blocked, reports }) {
  assert.ok(reports > 1 || took < 500, "no progress was shown");
  return { value: blocked, unit: "ms", detail: `${reports} steps of progress shown in ${number(took)} ms` };
}

/** @param {import("./rig.js").Rig} rig */
export async function memory(rig) {
  const [page, size] = [await openWithSecret(rig), 32 * MiB];
  await choose(page, body(MiB / 4)); // starts the Worker
  const { read } = await engines(page);
  const total = async (options) => read(options).then(({ wasm, heap }) => wasm + heap);
  const idle = await total({ collect: true });
  let [peak, done] = [0, false];
  const sampling = (async () => {
    while (!done) peak = Math.max(peak, await total());
  })();
  for (let run = 0; run < 3; run++) await choose(page, body(size));
  done = true;
  await sampling;
  await close(page);
  return [{ what: "Peak memory beyond the engines, over a 32 MiB body's size", value: (peak - idle) / size, unit: "×", most: 4, detail: `${number(peak / MiB)} MiB, of which the two engines ${number(idle / MiB)}` }];
}

/** @param {import("./rig.js").Rig} rig */
export async function scaling(rig) {
  const files = (input) => async (page) => {
    await choose(page, body(MiB / 4)); // starts the Worker, and clears the last result
    return (await choose(page, input)).took;
  };
  const headers = (count) => (page, run) => page.evaluate((text) => {
    const { enter, layOut, text: shown } = window.bench;
    const began = performance.now();
    enter("headers", text);
    layOut();
    if (!shown("#signature")) throw new Error(shown("#result"));
    return performance.now() - began;
  }, Array.from({ length: count }, (_, i) => `X-Amz-Meta-${(i * 7919) % count}: run ${run}`).join("\n"));

  const figures = [];
  for (const [what, opened, ...sizes] of [
    ["body, 3.2 to 32 MiB", () => openWithSecret(rig), files(body(3.2 * MiB)), files(body(32 * MiB))],
    ["headers, 99 to 990", () => rig.open("aws-sigv4/"), headers(99), headers(990)],
  ]) {
    const page = await opened();
    figures.push(tenfold(what, await median(3, (run) => sizes[0](page, run)), await median(3, (run) => sizes[1](page, run))));
    await close(page);
  }
  const list = async (count) => {
    const page = await openWithSecret(rig);
    return files(har(rig, count))(page).finally(() => close(page));
  };
  return [...figures, tenfold("HAR entries, 500 to 5,000", await list(500), await list(5000))];
}

/** @type {(what: string, small: number, large: number) => import("./table.js").Figure} */
const tenfold = (what, small, large) => ({ what: `Time for ten times the ${what}`, value: large / small, unit: "×", most: 12, detail: `${number(small)} ms, then ${number(large)} ms` });
