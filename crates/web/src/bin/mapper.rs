//! The whole worker again, with the decoders of maps and the writer of workbooks.

// proj4wkt exports a `main` of its own, so `load-worker.js` starts this build by the name `serve`.
#![cfg_attr(target_arch = "wasm32", no_main)]

#[path = "worker.rs"]
mod worker;

#[wasm_bindgen::prelude::wasm_bindgen]
pub fn serve() {
    worker::main();
}

#[cfg(not(target_arch = "wasm32"))]
fn main() {}
