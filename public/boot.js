// Starts the page, and then makes it available offline.

/** Long enough for the first answer to have the network to itself. */
const OFFLINE_DELAY_MS = 2000;

/**
 * A new version takes over only when the user says so, since a reload ends a running solve.
 * @param {ServiceWorker} waiting
 */
function offerUpdate(waiting) {
  const button = document.createElement("button");
  button.className = "primary update";
  button.textContent = "A new version is ready: reload";
  button.addEventListener("click", () => {
    if (waiting.state !== "installed") return location.reload();
    navigator.serviceWorker.addEventListener("controllerchange", () => location.reload());
    waiting.postMessage("take over");
  });
  document.querySelector(".update")?.remove();
  document.body.append(button);
}

async function enableOffline() {
  const registration = await navigator.serviceWorker.register("./offline.js");
  const offerIfWaiting = () => {
    if (registration.waiting && navigator.serviceWorker.controller) offerUpdate(registration.waiting);
  };
  const watchInstalling = () => registration.installing?.addEventListener("statechange", offerIfWaiting);
  offerIfWaiting();
  watchInstalling();
  registration.addEventListener("updatefound", watchInstalling);
}

// While this tab holds the lock, the service worker keeps the version that it runs.
const version = new URL(".", import.meta.url).pathname.split("/").at(-2);
navigator.locks?.request(`surefoot ${new URL("..", import.meta.url)} ${version}`, { mode: "shared" }, () => new Promise(() => {})).catch(() => {});

document.documentElement.dataset.worker = new URL("load-worker.js", import.meta.url).href;
try {
  const app = await import(new URL("app.js", import.meta.url).href);
  await app.default();
} catch (cause) {
  document.body.textContent = "Surefoot could not start. Reload the page, in a current browser with WebAssembly.";
  throw cause;
}
// The page works without it, as in a private window or on plain HTTP.
if ("serviceWorker" in navigator) setTimeout(() => enableOffline().catch(() => {}), OFFLINE_DELAY_MS);
