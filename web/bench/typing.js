// What a keystroke costs: in time, and in memory over a long sitting.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { engines } from "./engines.js";
import { MARK, typings } from "./keys.js";
import { MiB, alternate, close, enter, medians, number, percentile, smallBody, worst } from "./rig.js";

const MODES = ["sign", "verify"];
const BRIEFLY = { keys: 5, pause: 0 };
const PROPERLY = { keys: 60, pause: 40 };

/** @param {import("./rig.js").Rigs} rigs */
export async function keystroke(rigs) {
  const all = await typings(rigs.now);
  const aws = all.find(({ scheme }) => scheme === "aws-sigv4");
  const others = await slowestFirst(rigs.now, all.filter((typing) => typing !== aws));
  const onAWS = await alternate(rigs, 3, (rig) => onNewPage(rig, aws));
  const onOthers = [];
  for (const typing of others.slice(0, 3)) onOthers.push([typing.scheme, await onNewPage(rigs.now, typing)]);
  return MODES.map((mode) => {
    const { value, old } = medians({ now: onAWS.now.map((times) => times[mode]), old: onAWS.old.map((times) => times[mode]) });
    const cases = Object.fromEntries([[aws.scheme, value], ...onOthers.map(([scheme, times]) => [scheme, times[mode]])]);
    return { what: `Keystroke to updated steps, 95th percentile, ${mode}: the worst of ${all.length} schemes, against AWS before`, unit: "ms", share: 0.5, old, ...worst(cases) };
  });
}

/** @type {(rig: import("./rig.js").Rig, all: import("./keys.js").Typing[]) => Promise<import("./keys.js").Typing[]>} */
async function slowestFirst({ open }, all) {
  const page = await open(`${all.at(-1).scheme}/`);
  await type(page, all.at(-1), "verify", PROPERLY); // or the first schemes would pay for code that is not yet optimised
  const times = new Map();
  for (const typing of all) {
    await page.$eval(`nav a[href$="/${typing.scheme}/"]`, (link) => link.click());
    await page.waitForSelector(`html[data-scheme="${typing.scheme}"]`);
    for (const mode of MODES) times.set(typing, Math.max(times.get(typing) ?? 0, percentile(await type(page, typing, mode, BRIEFLY), 0.5)));
  }
  await close(page);
  return all.toSorted((a, b) => times.get(b) - times.get(a));
}

/** @type {(rig: import("./rig.js").Rig, typing: import("./keys.js").Typing) => Promise<Record<string, number>>} */
async function onNewPage({ open }, typing) {
  const [page, times] = [await open(`${typing.scheme}/`), {}];
  for (const mode of MODES) times[mode] = percentile(await type(page, typing, mode, PROPERLY), 0.95);
  await close(page);
  return times;
}

/** @type {(page: import("./rig.js").Page, typing: import("./keys.js").Typing, mode: string, pace: typeof BRIEFLY) => Promise<number[]>} */
async function type(page, typing, mode, { keys, pause }) {
  await page.$eval(`#do-mode-${mode}`, (button) => button.click());
  const { control, values, changesMAC } = typing[mode];
  await enter(page, values);
  await page.$eval(`[name=${control}]`, (box, mark) => {
    const at = box.value.includes(mark) ? box.value.indexOf(mark) + mark.length : box.value.length;
    box.focus();
    box.setSelectionRange(at, at);
    const strokes = (window.strokes = []);
    let pressed;
    window.onkeydown = (event) => (pressed = event.timeStamp);
    // The window hears of an event after the document, where the engine listens.
    window.oninput = () => {
      window.bench.layOut();
      strokes.push({ time: performance.now() - pressed, mac: window.bench.text("[data-step=mac] .value") });
    };
  }, MARK);
  for (let key = 0; key < keys; key++) {
    await page.keyboard.press("a");
    await sleep(pause);
  }
  const strokes = await page.evaluate(() => window.strokes);
  // The MAC of a bearer token is masked.
  if (changesMAC && !strokes[0].mac?.includes("•")) assert.equal(new Set(strokes.map(({ mac }) => mac)).size, keys, `a keystroke left the steps of ${typing.scheme} as they were, in ${mode}`);
  return strokes.map(({ time }) => time);
}

/** @param {import("./rig.js").Rig} rig */
export async function edits({ open }) {
  const page = await open("github/");
  const edit = (count) => page.evaluate(async (count, body) => {
    for (const mode of ["sign", "verify"]) {
      document.getElementById("do-reset-").click(); // only the untouched example is signed for verifying
      document.getElementById(`do-mode-${mode}`).click();
      for (let i = 0; i < count / 2; i++) {
        window.bench.enter("body", body + Math.random());
        if (i % 20 === 0) await new Promise((resolve) => setTimeout(resolve));
      }
    }
  }, count, smallBody.slice(0, 100));
  await edit(2); // starts the Worker
  const { read } = await engines(page);
  await edit(5000);
  const half = await read({ collect: true });
  await edit(5000);
  const end = await read({ collect: true });
  await close(page);
  const both = (name, unit = 1) => `${number(half[name] / unit)} → ${number(end[name] / unit)}`;
  return [
    {
      what: "Memory's growth from edit 5,000 to edit 10,000", value: Math.max(0, 100 * ((end.wasm + end.heap) / (half.wasm + half.heap) - 1)), unit: "%", most: 5,
      detail: `WebAssembly ${both("wasm", MiB)} MiB, JavaScript ${both("heap", MiB)} MiB, most values held by Go ${both("values")}`,
    },
    { what: "`js.Func`s made in 10,000 edits", value: end.funcs, unit: "", most: 0 },
  ];
}
