// What to type in for each scheme, so that every key changes its signature.
import { close, smallBody } from "./rig.js";

/** Keys go in after this word, or at the end of a control that lacks it. */
export const MARK = "benchmark";

/**
 * @typedef {{ control: string, values: Record<string, string>, changesMAC: boolean }} Form Where to type, and what the controls hold before.
 * @typedef {{ scheme: string, sign: Form, verify: Form }} Typing
 * @type {(rig: import("./rig.js").Rig) => Promise<Typing[]>}
 */
export async function typings({ open }) {
  const page = await open("");
  return page.evaluate(prepare, smallBody, MARK).finally(() => close(page));
}

/** @type {(smallBody: string, mark: string) => Promise<Typing[]>} */
async function prepare(smallBody, mark) {
  const sw = await (await import("/signwright.js")).load();
  const text = (body = "") => (typeof body === "string" ? body : new TextDecoder().decode(body));
  const withKey = (value) => (value.includes(mark) ? value.replace(mark, `${mark}a`) : `${value}a`);
  const found = [];
  for (const { id: scheme, example } of await sw.schemes()) {
    // The page treats a secret of one's own differently. One other letter leaves it good hex or Base64.
    const middle = example.inputs.secret.length >> 1;
    const secret = [...example.inputs.secret].with(middle, example.inputs.secret[middle] === "a" ? "b" : "a").join("");
    const controls = ({ method, url, headers = [], body }) => ({ secret, method, url, headers: headers.map((header) => header.join(": ")).join("\n"), body: text(body) });
    const sign = ({ method, url, body, headers, ...inputs }) => sw.sign({
      ...example, inputs: { ...example.inputs, ...inputs }, request: { method, url, body, headers: headers ? example.request.headers : [] },
    }).catch(() => {});

    const own = controls(example.request);
    const note = mark.padStart(Math.max(0, smallBody.length - own.body.length), "n");
    for (const [control, change] of [
      ["body", { method: "POST", body: smallBody }],
      ["body", { body: own.body.startsWith("{") ? `{"note":"${note}",${own.body.slice(1)}` : `note=${note}&${own.body}` }],
      ["url", { url: own.url.replace(/(?=\?|$)/, `/${mark}`) }],
      ["url", { url: `${own.url}${own.url.includes("?") ? "&" : "?"}note=${mark}` }],
      ...[...own.body.matchAll(/": ?"/g)].map(({ 0: opening, index }) => ["body", { body: own.body.slice(0, index) + opening + mark + own.body.slice(index + opening.length) }]),
      ["secret", {}],
      ...Object.entries(example.inputs).filter(([id]) => id !== "secret").map(([id, value]) => [id, { [id]: value + mark }]),
    ]) {
      const before = { ...own, ...change };
      const [signed, next] = [await sign(before), await sign({ ...before, [control]: withKey(before[control]) })];
      if (signed && next && signed.signature !== next.signature) {
        const values = controls(signed.request);
        const carrier = [control, "url", "headers", "body"].find((name) => values[name]?.includes(mark)) ?? control;
        // A MAC over a digest that the request carries stays as it is in verifying. A scheme that sends its credentials has none.
        const hasMAC = signed.steps.some(({ id }) => id === "mac");
        const request = { ...signed.request, body: withKey(values.body) };
        const after = carrier === "body" && (await sw.verify({ scheme, request, inputs: { ...example.inputs, secret }, now: example.time }));
        found.push({
          scheme,
          sign: { control, values: before, changesMAC: hasMAC },
          verify: { control: carrier, values, changesMAC: hasMAC && after.expected !== signed.signature },
        });
        break;
      }
    }
    if (found.at(-1)?.scheme !== scheme) throw new Error(`no key changes the signature of ${scheme}`);
  }
  return found;
}
