// Fetches an engine, and says in plain words what went wrong.
/* global unpackEngine */
/* exported downloadEngine, nextTurn */

/**
 * @param {URL} url
 * @param {number} size Its length in bytes.
 * @param {{ cache?: RequestCache, onProgress?: (fraction: number) => void, giveWay?: () => unknown }} [options] Unpacking waits for what `giveWay` returns.
 * @returns {Promise<WebAssembly.Module>}
 */
async function downloadEngine(url, size, { cache, onProgress, giveWay } = {}) {
  if (typeof WebAssembly === "undefined") throw new Error("WebAssembly is turned off in this browser");
  const response = await fetch(url, { cache }).catch((cause) => {
    throw new Error("the server could not be reached", { cause });
  });
  if (!response.ok || !response.body) throw new Error(`the server answered with status ${response.status}`);
  if (response.headers.get("Content-Type")?.startsWith("text/html")) {
    throw new Error("the server sent a web page in its place");
  }
  // The service worker keeps each engine ready to compile.
  if (response.headers.has("Engine-Unpacked")) return WebAssembly.compileStreaming(response);

  let paused = performance.now();
  const pauseIfDue = async () => {
    if (performance.now() - paused < 4) return;
    await nextTurn();
    paused = performance.now();
  };

  // Content-Length counts compressed bytes, so progress goes by the size at build time.
  const [reader, packed] = [response.body.getReader(), new Uint8Array(size)];
  let received = 0;
  const upTo = async (/** @type {number} */ count) => {
    while (received < count) {
      const { value } = await reader.read().catch(() => ({ value: undefined }));
      if (!value) throw new Error(`the download was cut off at ${Math.floor((100 * received) / size)}%`);
      if (received + value.length > size) throw new Error("the server sent a different file in its place");
      packed.set(value, received);
      received += value.length;
      onProgress?.(received / size);
      await pauseIfDue();
    }
  };

  // The engine is compiled as it arrives. A fault in the download explains more than the compiler's, so it comes first.
  const { readable, writable } = new TransformStream();
  const compiling = WebAssembly.compileStreaming(new Response(readable, { headers: { "Content-Type": "application/wasm" } }));
  const compiler = writable.getWriter();
  const ignore = () => {};
  compiling.catch(ignore);
  const onPiece = async (/** @type {Uint8Array} */ piece) => {
    compiler.write(piece).catch(ignore);
    await pauseIfDue();
    await giveWay?.();
  };
  await unpackEngine(packed, { upTo, onPiece });
  await reader.read(); // only a response that is read to its end goes into the HTTP cache
  compiler.close().catch(ignore);
  return compiling;
}

/** Waits by a message, as a hidden tab holds each timer back for a second. */
function nextTurn() {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resume) => ((port1.onmessage = resume), port2.postMessage(null))).finally(() => port1.close());
}
