// Brings a page to life: loads the engine, hands it the document, and starts it again if it ends.
/* global downloadEngine, joinHost, keepOffline, setHTML, shareEngine, startEngine */

/** How many times in a row the engine is started before the reader is asked. */
const MAX_STARTS = 3;

const root = new URL("../", import.meta.url);
const engineURL = new URL("engine.wasm", root);
const workerURL = new URL("worker.js", root);

const html = document.documentElement;
const embedded = html.hasAttribute("data-embed");
const loading = {
  /** @param {string} text @param {number} fraction */
  show(text, fraction) {
    document.getElementById("loading-bar")?.setAttribute("value", String(fraction));
    const line = document.getElementById("loading-text");
    // Screen readers announce each change of this line.
    if (line && line.textContent !== text) line.textContent = text;
  },
  /** @param {boolean} failed */
  setFailed(failed) {
    document.getElementById("loading")?.toggleAttribute("data-failed", failed);
    document.getElementById("loading-retry")?.toggleAttribute("hidden", !failed);
  },
  /** @param {string} what @param {unknown} error */
  fail(what, error) {
    this.show(`${what}: ${error instanceof Error ? error.message : error}. What you typed is still here.`, 0);
    this.setFailed(true);
  },
};

/** @type {WebAssembly.Module | undefined} */
let downloaded;
/** @type {Promise<void> | undefined} */
let keptOffline;

/** @param {RequestCache} cache */
async function boot(cache) {
  loading.setFailed(false);
  loading.show("Loading the engine…", 0);
  try {
    downloaded ??= await (embedded ? shareEngine(engineURL, () => download(cache)) : download(cache));
  } catch (error) {
    loading.fail("The engine did not load", error);
  }
  if (downloaded) keepRunning(downloaded).catch((error) => loading.fail("The engine stopped", error));

  // A first install waits for the download, so as to find the engine in the HTTP cache.
  // Where storage is refused or the origin is not secure, the page works online alone.
  if (!embedded && (downloaded || navigator.serviceWorker?.controller)) {
    keptOffline ??= keepOffline(root, workerURL).catch(() => {});
  }
}

/** @param {RequestCache} cache */
async function download(cache) {
  const onProgress = (/** @type {number} */ fraction) => loading.show("Loading the engine…", fraction);
  // Without a service worker, the HTTP cache is what keeps this file past a new deploy.
  const workerScript = fetch(workerURL, { cache }).then((response) => response.blob());
  const [compiled] = await Promise.all([downloadEngine(engineURL, { cache, onProgress }), workerScript.catch(() => {})]);
  return compiled;
}

/**
 * Never resolves, and rejects when the engine keeps ending.
 * @param {WebAssembly.Module} compiled
 */
async function keepRunning(compiled) {
  for (let starts = 1; ; starts++) {
    loading.show("Starting the engine…", 1);
    const { page, stopped } = await startEngine(compiled);
    const ended = new Promise((resolve) => stopped.addEventListener("abort", resolve));
    const began = performance.now();
    page({ root: root.href, signal: stopped, setHTML, startWorker: () => startWorker(compiled, stopped) });
    await ended;

    html.removeAttribute("data-ready");
    if (performance.now() - began > 60_000) starts = 0;
    if (starts === MAX_STARTS) throw stopped.reason;
  }
}

/**
 * @param {WebAssembly.Module} compiled
 * @param {AbortSignal} ownerStopped
 */
function startWorker(compiled, ownerStopped) {
  const worker = new Worker(workerURL);
  worker.postMessage(compiled);
  ownerStopped.addEventListener("abort", () => worker.terminate());
  return worker;
}

// A control rewrites line endings, so the engine is left the text as it was pasted.
document.addEventListener("paste", ({ target, clipboardData }) => {
  if (target && clipboardData && !html.hasAttribute("data-ready")) {
    Object.assign(target, { pasted: clipboardData.getData("text/plain") });
  }
});

// Trying again in place keeps what was typed. The HTTP cache may hold the bad answer.
document.addEventListener("click", ({ target }) => {
  if (target instanceof Element && target.closest("#loading-retry")) boot("reload");
});

if (embedded) joinHost().then(() => boot("default"));
else boot("default");
