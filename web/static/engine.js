// Starts an instance of an engine: on a page, in a Worker or in Node.
/* global Go */
/* exported startEngine */

/**
 * @typedef {{ code: string, message: string, field?: string }} Fault
 * @typedef {{ root: string, setHTML: (panel: any, markup: string) => void, setTyping: (typing: boolean) => void, startWorker: () => Promise<Worker>, signal: AbortSignal }} PageHost
 * @typedef {{ value?: unknown, error?: Fault }} Answer
 * @typedef {{ method: string, argument: unknown, pause: (done: number, total: number) => Promise<void>, finish: (answer: Answer) => void }} LongCall
 *
 * @typedef {object} Engine The page's has `page`, and the library's `api`, `begin` and `work`.
 * @property {Record<string, (argument: unknown) => Answer>} api
 * @property {(call: LongCall) => Answer | null} begin Starts a call that pauses, and ends if a pause rejects.
 * @property {(host: PageHost) => void} page Takes over the document.
 * @property {(scope: unknown) => void} work Answers a Worker's messages.
 * @property {AbortSignal} stopped Aborts, with the reason, if the Go program ends.
 */

// Another Go program on the page may later replace the global with its own release's.
const GoRuntime = Go;

/**
 * @param {WebAssembly.Module} compiled
 * @returns {Promise<Engine>}
 */
async function startEngine(compiled) {
  const go = new GoRuntime();
  const life = supervise(go);
  const instance = await WebAssembly.instantiate(compiled, go.importObject);

  // Go can reach only globals, so it hands its functions to one that it is told of.
  const name = `signwright${crypto.getRandomValues(new Uint32Array(4)).join("_")}`;
  go.argv = ["signwright", name];
  return new Promise((resolve, reject) => {
    Reflect.set(globalThis, name, (/** @type {Engine} */ offered) => resolve({ ...offered, stopped: life.signal }));
    life.signal.addEventListener("abort", () => reject(life.signal.reason));
    go.run(instance).catch((error) => life.abort(error));
  }).finally(() => Reflect.deleteProperty(globalThis, name));
}

/**
 * Turns an exit or a trap into an abort, after which calls into Go do nothing,
 * and keeps Go's timers from holding a Node process open.
 * @param {Go} go
 */
function supervise(go) {
  const life = new AbortController();
  go.exit = (code) => life.abort(new Error(`it exited with status ${code}`));

  const resume = go._resume.bind(go);
  go._resume = () => {
    try {
      if (!life.signal.aborted) resume();
    } catch (error) {
      life.abort(error);
    }
    // The runtime would wait for ever for a dead program to take its timer.
    if (life.signal.aborted) go._scheduledTimeouts.clear();
  };

  const schedule = go.importObject.gojs["runtime.scheduleTimeoutEvent"];
  go.importObject.gojs["runtime.scheduleTimeoutEvent"] = (stackPointer) => {
    schedule(stackPointer);
    for (const timer of go._scheduledTimeouts.values()) timer.unref?.();
  };
  return life;
}
