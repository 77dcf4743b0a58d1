// Starts the build of the worker that this worker is named after: "starter" or "worker".

import(new URL(`${self.name}.js`, import.meta.url).href)
  .then((solver) => solver.default())
  // Only an error thrown outside a promise reaches the page.
  .catch((/** @type {unknown} */ cause) =>
    setTimeout(() => {
      throw cause;
    }),
  );
