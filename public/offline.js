// The service worker. It keeps one whole version of the site, so a page never mixes two.

const scope = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

/**
 * scripts/finish-site.js fills this in.
 * @type {{ folder: string, files: string[] }}
 */
const SITE = { folder: "", files: [] };

const PREFIX = `surefoot ${scope.registration.scope} `;
const CACHE = PREFIX + SITE.folder;

async function download() {
  // A host in the middle of an update can still serve the older page.
  const page = await fetch("./", { cache: "reload" });
  if (!(await page.clone().text()).includes(SITE.folder)) throw new Error("The page is of another version.");
  const cache = await caches.open(CACHE);
  await cache.addAll(SITE.files.map((file) => `${SITE.folder}/${file}`));
  await cache.put("./", page);
}

/** The version before this one stays, for tabs that still run it. */
async function forgetOldVersions() {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
  await scope.clients.claim();
}

/** @param {Request} request */
async function respond(request) {
  const address = new URL(request.url);
  const isPage = address.origin + address.pathname.replace(/index\.html$/, "") === scope.registration.scope;
  const kept = isPage ? await caches.match("./", { cacheName: CACHE }) : await caches.match(request);
  return kept ?? fetch(request);
}

scope.addEventListener("install", (event) => event.waitUntil(download()));
scope.addEventListener("activate", (event) => event.waitUntil(forgetOldVersions()));
scope.addEventListener("fetch", (event) => event.respondWith(respond(event.request)));
scope.addEventListener("message", () => scope.skipWaiting());
