// Looks inside the running engines through the debugger, so that the site needs no hooks.
import { setTimeout as sleep } from "node:timers/promises";

/**
 * Finds the engines of a page and of its Worker. `read` sums their WebAssembly memory, their JavaScript
 * heaps with all buffers, the most JavaScript values that Go has held, and the js.Funcs made since.
 * @param {import("./rig.js").Page} page
 */
export async function engines(page) {
  await page.waitForFunction(() => document.getElementById("working").hidden && !/Looking for/.test(window.bench.text("#diagnosis")));
  while (page.workers().length === 0) await sleep(20);
  await sleep(3000); // for the Worker's warming: Chromium may crash if its objects are queried while WebAssembly runs
  const threads = await Promise.all([await page.createCDPSession(), page.workers()[0].client].map(inspect));
  return {
    async read({ collect = false } = {}) {
      const readings = await Promise.all(threads.map((read) => read(collect)));
      return Object.fromEntries(Object.keys(readings[0]).map((name) => [name, readings[0][name] + readings[1][name]]));
    },
  };
}

/** @param {import("puppeteer-core").CDPSession} session */
async function inspect(session) {
  const { result: prototype } = await session.send("Runtime.evaluate", { expression: "Go.prototype" });
  const { objects } = await session.send("Runtime.queryObjects", { prototypeObjectId: prototype.objectId });
  const call = async (f) => {
    const { result, exceptionDetails } = await session.send("Runtime.callFunctionOn", { objectId: objects.objectId, functionDeclaration: `function () { return (${f})(this[0]); }`, returnByValue: true });
    if (exceptionDetails) throw new Error(result.description);
    return result.value;
  };
  await call((go) => {
    const make = go._makeFuncWrapper.bind(go);
    Object.assign(go, { funcs: 0, _makeFuncWrapper: (id) => (go.funcs++, make(id)) });
  });
  return async (collect) => {
    if (collect) await session.send("HeapProfiler.collectGarbage");
    const { usedSize, backingStorageSize } = await session.send("Runtime.getHeapUsage");
    return { heap: usedSize + backingStorageSize, ...(await call((go) => ({ wasm: go.mem.byteLength, values: go._values.length, funcs: go.funcs }))) };
  };
}
