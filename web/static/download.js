// Fetches the engine, and says in plain words what went wrong.
/* global ENGINE_SIZE */
/* exported downloadEngine */

/**
 * @param {URL} url
 * @param {{ cache?: RequestCache, onProgress?: (fraction: number) => void }} [options]
 * @returns {Promise<WebAssembly.Module>}
 */
async function downloadEngine(url, { cache, onProgress } = {}) {
  if (typeof WebAssembly === "undefined") throw new Error("WebAssembly is turned off in this browser");
  const response = await fetch(url, { cache }).catch((cause) => {
    throw new Error("the server could not be reached", { cause });
  });
  if (!response.ok || !response.body) throw new Error(`the server answered with status ${response.status}`);
  if (response.headers.get("Content-Type")?.startsWith("text/html")) {
    throw new Error("the server sent a web page in its place");
  }

  // Content-Length counts compressed bytes, so progress goes by the size at build time.
  const bytes = new Uint8Array(ENGINE_SIZE);
  const reader = response.body.getReader();
  for (let received = 0; ; ) {
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    if (!value && received === ENGINE_SIZE) return WebAssembly.compile(bytes);
    if (!value) throw new Error(`the download was cut off at ${Math.floor((100 * received) / ENGINE_SIZE)}%`);
    if (received + value.length > ENGINE_SIZE) throw new Error("the server sent a different file in its place");
    bytes.set(value, received);
    received += value.length;
    onProgress?.(received / ENGINE_SIZE);
  }
}
