// From a wrong signature in its field to the answer on the page.
import assert from "node:assert/strict";
import { alternate, both, close, enter, percentile, smallBody, worst } from "./rig.js";

const SCHEMES = ["onshape", "coredination", "onepagecrm", "onlyoffice", "uploadcare", "stripe", "aws-sigv4"];
// A person takes at least this long to fetch what they will paste.
const PAUSE_MS = 2000;

/** @param {import("./rig.js").Rigs} rigs */
export async function diagnosis(rigs) {
  const sides = await both(rigs, async (rig) => {
    const maker = await rig.open("");
    return { rig, cases: await maker.evaluate(wrongSignatures, SCHEMES, smallBody).finally(() => close(maker)) };
  });
  const once = await alternate(sides, SCHEMES.length, ({ rig, cases }, i) => onNewPage(rig, cases[i], ["late", "foreign"]));
  const figures = [];
  for (const [what, ...signatures] of [["The slowest single mistake, the first time on a page", "late"], ["Every pair of mistakes, for a wrong secret, slowest scheme", "late", "foreign"]]) {
    const kind = signatures.at(-1);
    const slowest = await both(once, (all) => all.reduce((a, b) => (b[kind] > a[kind] ? b : a)));
    const again = await alternate({ now: "now", old: "old" }, 2, async (side) => (await onNewPage(rigs[side], slowest[side].of, signatures))[kind]);
    for (const [side, times] of Object.entries(slowest)) times[kind] = percentile([times[kind], ...again[side]], 0.5);
    const { now, old } = await both(once, (all) => worst(Object.fromEntries(all.map((times) => [times.of.scheme, times[kind]]))));
    figures.push({ what, unit: "ms", share: 0.5, ...now, old: old.value });
  }
  return figures;
}

/**
 * Times some of a case's wrong signatures, one after the other.
 * @type {(rig: import("./rig.js").Rig, of: Awaited<ReturnType<typeof wrongSignatures>>[0], kinds: string[]) => Promise<Record<string, any>>}
 */
async function onNewPage({ open, words }, of, kinds) {
  const [page, times] = [await open(`${of.scheme}/`), { of }];
  await page.click("#do-mode-verify");
  await enter(page, { ...of.controls, signature: of.right });
  await page.waitForNetworkIdle({ idleTime: PAUSE_MS });
  for (const kind of kinds) {
    await enter(page, { signature: of.right });
    const { took, said } = await page.evaluate(answer, of[kind], words.answered);
    assert.ok(said.includes(kind === "late" ? "Confirmed" : words.nothingFits), `${of.scheme}: ${said}`);
    times[kind] = took;
  }
  await close(page);
  return times;
}

/** @type {(signature: string, answered: string) => Promise<{ took: number, said: string }>} */
async function answer(signature, answered) {
  const { enter, until, text } = window.bench;
  const began = performance.now();
  enter("signature", signature);
  const took = (await until(() => text("#diagnosis").match(answered))) - began;
  return { took, said: text("#diagnosis") };
}

/**
 * The search tries the sweep of times last, so its far end is the slowest single mistake.
 * @param {string[]} ids
 * @param {string} body
 */
async function wrongSignatures(ids, body) {
  const sw = await (await import("/signwright.js")).load();
  const schemes = await sw.schemes();
  const cases = [];
  for (const scheme of ids) {
    const { example } = schemes.find(({ id }) => id === scheme);
    const { inputs } = example;
    const seconds = Math.floor(Date.parse(example.time) / 1000);
    const sign = (ms, changes) => sw.sign({ ...example, request: { ...example.request, method: "POST", body }, time: new Date(seconds * 1000 + ms), refresh: true, ...changes });
    const { request, signature: right, steps } = await sign(0);
    const inMilliseconds = { ...request, headers: request.headers.map(([name, value]) => [name, value.replace(seconds, `${seconds}999`)]) };

    // AWS signs the time twice, and its mistake lies in the string to sign alone.
    const step = (name) => steps.find(({ id }) => id === name).bytes;
    const basic = (s) => new Date(s * 1000).toISOString().replace(/[-:]|\.000/g, "");
    const key = await crypto.subtle.importKey("raw", step("key"), { name: "HMAC", hash: "SHA-256" }, false, ["sign"]);
    const message = new TextDecoder().decode(step("message")).replace(basic(seconds), basic(seconds + 60));
    const mac = await crypto.subtle.sign("HMAC", key, new TextEncoder().encode(message));
    const inMessageOnly = { signature: [...new Uint8Array(mac)].map((byte) => byte.toString(16).padStart(2, "0")).join("") };

    let late = { tried: 0 };
    for (const { signature } of [await sign(60_000), await sign(4999), await sign(0, { request: inMilliseconds, refresh: false }), inMessageOnly]) {
      const { causes, tried } = await sw.diagnose({ scheme, request, inputs, signature, now: example.time });
      if (causes[0]?.confidence === "confirmed" && causes[0].mistakes.length === 1 && tried > late.tried) late = { signature, tried };
    }
    const foreign = await sign(0, { inputs: { ...inputs, secret: btoa("quite another secret") } });
    const headers = request.headers.map((header) => header.join(": ")).join("\n");
    cases.push({ scheme, right, late: late.signature, foreign: foreign.signature, controls: { method: "POST", url: request.url, headers, body } });
  }
  return cases;
}
