// The service worker: it keeps one whole version of the site, and answers from that.
/* global SITE, unpackEngine */

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const { scope } = worker.registration;

// Several copies of the site may share an origin, and so its caches.
const cachePrefix = `signwright ${scope} `;
const cacheName = cachePrefix + SITE.version;

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("message", () => worker.skipWaiting());
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method === "GET" && request.url.startsWith(scope)) event.respondWith(answer(request));
});

/** Stores nothing until every file has arrived whole. A failed install is tried again on the next visit. */
async function install() {
  const files = await Promise.all(Object.entries(SITE.files).map(([address, file]) => fetchWhole(address, file)));
  const cache = await caches.open(cacheName);
  await Promise.all(files.map(({ address, response }) => cache.put(address, response)));
}

/**
 * @param {string} address
 * @param {OfflineFile} file
 */
async function fetchWhole(address, { hashed, integrity }) {
  const get = (/** @type {RequestCache} */ cache) => fetch(address, { integrity, cache });
  const response = await (hashed ? get("force-cache").catch(() => get("reload")) : get("no-cache"));
  const body = await response.blob();
  // A page names its version's boot script, even if it runs none. One that does not is from a deploy still under way.
  if (!response.ok || (!integrity && !(await body.text()).includes(SITE.boot))) {
    throw new Error(`${address} is not part of version ${SITE.version}`);
  }
  if (address.endsWith(".wasm")) {
    const headers = { "Content-Type": "application/wasm", "Engine-Unpacked": "true" };
    return { address, response: new Response(await unpackEngine(new Uint8Array(await body.arrayBuffer())), { headers }) };
  }
  // A new Response forgets any redirect, which a navigation would refuse.
  return { address, response: new Response(body, { headers: response.headers }) };
}

/** Drops older versions, but for the files on which open tabs hold a lock. */
async function activate() {
  const cache = await caches.open(cacheName);
  const locks = await navigator.locks?.query();
  for (const { name } of locks?.held ?? []) {
    const response = name?.startsWith(scope) && (await caches.match(name, { ignoreVary: true }));
    if (name && response) await cache.put(name, response);
  }
  for (const name of await caches.keys()) {
    const newerOnItsWay = worker.registration.installing ?? worker.registration.waiting;
    if (name.startsWith(cachePrefix) && name !== cacheName && !newerOnItsWay) await caches.delete(name);
  }
  await worker.clients.claim();
}

/** @param {Request} request */
async function answer(request) {
  const { origin, pathname, search } = new URL(request.url);
  const address = origin + pathname.replace(/\/index\.html$/, "/");
  const kept = await lookUp(address);
  // An embed cannot offer an update, so its copy is only for when the network fails.
  if (kept && (address === `${scope}embed.js` || address.startsWith(`${scope}embed/`))) return fetch(request).catch(() => kept);
  if (kept) return kept;
  if (request.mode === "navigate" && (await lookUp(`${address}/`))) return Response.redirect(`${address}/${search}`);
  return fetch(request);
}

/**
 * Storage that has been cleared or refused leaves the network to answer.
 * @param {string} address
 */
function lookUp(address) {
  return caches.match(address, { cacheName, ignoreVary: true }).catch(() => undefined);
}
