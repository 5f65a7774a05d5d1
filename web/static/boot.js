// Brings a page to life: loads its engine, hands it the document, and starts it again if it ends.
// The library's engine follows when the page asks for its Worker.
/* global ENGINE_SIZES, downloadEngine, joinHost, keepOffline, setHTML, shareEngine, startEngine */

/** How many times in a row the engine is started before the reader is asked. */
const MAX_STARTS = 3;

const root = new URL("../", import.meta.url);
const pageURL = new URL("engine.page.wasm", root);
const libraryURL = new URL("engine.library.wasm", root);
const workerURL = new URL("worker.js", root);

const html = document.documentElement;
const embedded = html.hasAttribute("data-embed");

/**
 * The notice of one engine's download.
 * @param {string} id
 */
function notice(id) {
  const [box, bar, line, retry] = ["", "-bar", "-text", "-retry"].map((part) => /** @type {HTMLElement} */ (document.getElementById(id + part)));
  const loadingText = line.textContent;
  /** @param {string | null} text @param {boolean} failed */
  const say = (text, failed) => {
    // Screen readers announce each change of this line.
    if (line.textContent !== text) line.textContent = text;
    box.toggleAttribute("data-failed", failed);
    retry.hidden = !failed;
  };
  return {
    box,
    /** @param {number} fraction */
    progress(fraction, text = loadingText) {
      bar.setAttribute("value", String(fraction));
      say(text, false);
    },
    /**
     * Resolves when the reader asks to try again. That is done in place, which keeps what was typed.
     * @param {string} what @param {unknown} error
     */
    fail(what, error) {
      say(`${what}: ${error instanceof Error ? error.message : error}. What you typed is still here.`, true);
      return new Promise((resolve) => retry.addEventListener("click", resolve, { once: true }));
    },
  };
}

const [loading, libraryLoading] = [notice("loading"), notice("library")];

/** Resolves once the keys rest. Until then the library's engine, which nothing needs meanwhile, leaves the processor to them. */
let keysRest = Promise.resolve();
let endTyping = () => {};

/** @param {boolean} typing */
function setTyping(typing) {
  endTyping();
  if (typing) keysRest = new Promise((resolve) => (endTyping = resolve));
}

/**
 * Downloads an engine, as often as it takes.
 * @param {URL} url
 * @param {number} size
 * @param {ReturnType<typeof notice>} shown
 * @param {string} failure
 */
async function download(url, size, shown, failure) {
  // The HTTP cache may hold a bad answer, so only the first try asks it.
  for (let cache = /** @type {RequestCache} */ ("default"); ; cache = "reload") {
    shown.progress(0);
    const get = async () => {
      // Without a service worker, the HTTP cache is what keeps this file past a new deploy.
      const workerScript = url === libraryURL && fetch(workerURL, { cache }).then((response) => response.blob()).catch(() => {});
      return (await Promise.all([downloadEngine(url, size, { cache, onProgress: shown.progress, giveWay: () => keysRest }), workerScript]))[0];
    };
    try {
      return await (embedded ? shareEngine(url, get) : get());
    } catch (error) {
      await shown.fail(failure, error);
    }
  }
}

/** @type {Promise<void> | undefined} */
let keptOffline;

/** Where storage is refused or the origin is not secure, the page works online alone. */
function stayOffline() {
  if (!embedded) keptOffline ??= keepOffline(root, [workerURL, libraryURL]).catch(() => {});
}

async function boot() {
  if (navigator.serviceWorker?.controller) stayOffline();
  const compiled = await download(pageURL, ENGINE_SIZES.page, loading, "The engine did not load");
  for (;;) await keepRunning(compiled).catch((error) => loading.fail("The engine stopped", error));
}

/**
 * Never resolves, and rejects when the engine keeps ending.
 * @param {WebAssembly.Module} compiled
 */
async function keepRunning(compiled) {
  for (let starts = 1; ; starts++) {
    loading.progress(1, "Starting the engine…");
    const { page, stopped } = await startEngine(compiled);
    const ended = new Promise((resolve) => stopped.addEventListener("abort", resolve));
    const began = performance.now();
    page({ root: root.href, signal: stopped, setHTML, setTyping, startWorker: () => startWorker(stopped) });
    await ended;

    setTyping(false);
    html.removeAttribute("data-ready");
    if (performance.now() - began > 60_000) starts = 0;
    if (starts === MAX_STARTS) throw stopped.reason;
  }
}

/** @type {Promise<WebAssembly.Module> | undefined} */
let library;

async function loadLibrary() {
  libraryLoading.box.hidden = false;
  const compiled = await download(libraryURL, ENGINE_SIZES.library, libraryLoading, "The tools for pasting, diagnosis and code did not load");
  libraryLoading.box.hidden = true;
  stayOffline(); // a first install waits until now, so as to find both engines in the HTTP cache
  return compiled;
}

/** @param {AbortSignal} ownerStopped */
async function startWorker(ownerStopped) {
  const compiled = await (library ??= loadLibrary());
  await keysRest;
  ownerStopped.throwIfAborted();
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

if (embedded) joinHost().then(boot);
else boot();
