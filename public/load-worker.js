// Starts the build of the worker that this worker is named after: "starter", "worker" or "mapper".
// The page's first message is its compiled module, or null if the worker must fetch its own.

/** @type {Promise<WebAssembly.Module | null>} */
const compiled = new Promise((resolve) => {
  self.addEventListener("message", (event) => resolve(/** @type {MessageEvent} */ (event).data), { once: true });
});

Promise.all([import(new URL(`${self.name}.js`, import.meta.url).href), compiled])
  .then(async ([solver, module]) => {
    await solver.default({ module_or_path: module ?? undefined });
    // The other builds start by themselves.
    solver.serve?.();
  })
  // Only an error thrown outside a promise reaches the page.
  .catch((/** @type {unknown} */ cause) =>
    setTimeout(() => {
      throw cause;
    }),
  );
