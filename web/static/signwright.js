// The JavaScript API, for browsers and Node 20 or later.
/* global ENGINE_SIZES, downloadEngine, nextTurn, startEngine, unpackEngine */

/** @type {Promise<WebAssembly.Module> | undefined} */
let compiling;

/** These can take seconds, so they give the page its turns and can be cancelled. */
const searches = ["explain", "discover"];

/**
 * Starts an engine. Each of its methods returns a promise, which bad input
 * rejects with an Error that has a `code` and, if one input is at fault, a `field`.
 * A fault in a recipe's text has a `line` and a `column` too.
 * @returns {Promise<Record<string, (argument?: unknown) => Promise<any>>>}
 */
export async function load() {
  let starting = start();
  const { api } = await starting;

  /** @type {(method: string, argument: unknown) => Promise<unknown>} */
  const call = async (method, argument) => {
    let engine = await starting;
    // A call ahead of this one may have ended the engine.
    while (engine.stopped.aborted) engine = await starting;
    const answer = searches.includes(method) ? await search(engine, method, argument) : engine.api[method](argument);
    if (engine.stopped.aborted) throw failure("engine-stopped", "The engine stopped", engine.stopped.reason);
    if (!answer.error) return answer.value;
    const { message, ...details } = answer.error;
    throw Object.assign(new Error(message), details);
  };

  /** @returns {Promise<Engine>} */
  async function start() {
    try {
      const engine = await startEngine(await (compiling ??= compile()));
      engine.stopped.addEventListener("abort", () => {
        starting = start();
        starting.catch(() => {}); // the next call reports it
      });
      return engine;
    } catch (cause) {
      compiling = undefined;
      throw failure("engine-unavailable", "The engine did not load", cause);
    }
  }

  return Object.fromEntries(Object.keys(api).map((method) => [method, (argument) => call(method, argument)]));
}

/**
 * @param {Engine} engine
 * @param {string} method
 * @param {any} argument
 * @returns {Promise<Answer>}
 */
function search(engine, method, argument) {
  const [signal, onProgress] = [argument?.signal ?? undefined, argument?.onProgress ?? undefined];
  /** @type {(field: string, kind: string) => Promise<Answer>} */
  const refuse = async (field, kind) => ({ error: { code: "invalid-input", field, message: `${field} must be ${kind}.` } });
  if (signal !== undefined && typeof signal.throwIfAborted !== "function") return refuse("signal", "an AbortSignal");
  if (onProgress !== undefined && typeof onProgress !== "function") return refuse("onProgress", "a function");
  signal?.throwIfAborted();

  const ended = new AbortController();
  return new Promise((finish, reject) => {
    /** @type {LongCall["pause"]} */
    const pause = async (done, total) => {
      try {
        onProgress?.(done, total);
        await nextTurn();
        signal?.throwIfAborted();
      } catch (reason) {
        reject(reason);
        throw reason;
      }
    };
    engine.stopped.addEventListener("abort", () => finish({}), { signal: ended.signal });
    const refusal = engine.begin({ method, argument, pause, finish });
    if (refusal) finish(refusal);
  }).finally(() => ended.abort());
}

async function compile() {
  const url = new URL("engine.library.wasm", import.meta.url);
  if (url.protocol !== "file:") return downloadEngine(url, ENGINE_SIZES.library);
  // Named through a variable, so that bundlers for browsers pass it by.
  const files = "node:fs/promises";
  const { readFile } = await import(/* @vite-ignore */ /* webpackIgnore: true */ files);
  return WebAssembly.compile(await unpackEngine(await readFile(url)));
}

/**
 * @param {string} code
 * @param {string} what
 * @param {unknown} cause
 */
function failure(code, what, cause) {
  return Object.assign(new Error(`${what}: ${cause instanceof Error ? cause.message : cause}.`, { cause }), { code });
}
