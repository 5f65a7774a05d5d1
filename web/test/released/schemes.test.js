// Frozen: see docs/compatibility.md. Every released scheme, through the engine.
import assert from "node:assert/strict";
import { test } from "node:test";
import { engine, exact, released } from "./releases.js";

const sw = await engine();
const listed = await sw.schemes();
const lost = (before, now) => before.filter((item) => !now.includes(item));

function keepsInputs({ inputs }, now) {
  for (const { id, secret = false, required, default: fallback = "", choices = [] } of inputs) {
    const input = now.inputs.find((input) => input.id === id);
    assert.ok(input, `the input ${id} is gone`);
    assert.deepEqual([input.secret, input.default, lost(choices, input.choices)], [secret, fallback, []], `the input ${id}`);
    assert.ok(required || !input.required, `the input ${id} has become required`);
  }
  const needed = now.inputs.filter((input) => input.required && !input.default).map(({ id }) => id);
  assert.deepEqual(lost(needed, inputs.map(({ id }) => id)), [], "a new input is required");
}

async function signsTheSame(scheme, { name, request, inputs, time, refresh, signature, changed, valid, detached }) {
  const signed = await sw.sign({ scheme, request: exact(request), inputs, time, refresh });
  const { method, url, headers, body } = signed.request;
  assert.deepEqual([name, signed.signature, { method, url, headers, body }], [name, signature, exact({ ...request, ...changed })]);
  const verdict = await sw.verify({ scheme, request: signed.request, inputs, now: time, ...(detached && { signature }) });
  assert.deepEqual([name, verdict.signature, verdict.valid], [name, "match", valid]);
}

for (const scheme of released) {
  test(`${scheme.id} works as in release ${scheme.release}`, async () => {
    const now = listed.find(({ id }) => id === scheme.id);
    assert.ok(now, "the scheme is gone");
    keepsInputs(scheme, now);

    for (const call of scheme.calls) {
      await signsTheSame(scheme.id, call);
      await signsTheSame(scheme.recipe, call);
    }
    const [example] = scheme.calls;
    await signsTheSame(JSON.parse(scheme.recipe), example);
    await signsTheSame(now.recipe, example);
    await sw.sign(now.example);

    const argument = { scheme: scheme.id, request: exact(example.request), inputs: example.inputs };
    const { request, steps } = await sw.sign({ ...argument, time: example.time });
    assert.deepEqual(lost(scheme.steps, steps.map(({ id }) => id)), [], "steps are gone");
    if (scheme.detected) assert.equal((await sw.verify({ request, inputs: example.inputs })).scheme, scheme.id);

    for (const language of scheme.languages) {
      const { code } = await sw.snippet({ ...argument, language });
      assert.deepEqual(lost(scheme.variables, code.match(/SIGNING_\w+/g) ?? []), [], `the snippet in ${language} has lost variables`);
    }
  });
}
