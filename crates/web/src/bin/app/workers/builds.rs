//! The worker's three builds. Each is compiled once, so all workers share what the browser has optimised.

use std::cell::{Cell, RefCell};

use js_sys::{Promise, WebAssembly};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, future_to_promise, spawn_local};
use web_sys::{Response, Worker, WorkerOptions, WorkerType};

use crate::browser::asset;

/// Each can do all that those before it can.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub enum Build {
    /// It loads fast, but has only the examples of routes.
    #[default]
    Starter,
    Full,
    /// It is loaded only for a map, a layer, Parquet, a projection or a workbook to write.
    Maps,
}

thread_local! {
    static STARTER: RefCell<Option<Promise>> = RefCell::default();
    static FULL: RefCell<Option<Promise>> = RefCell::default();
    static MAPS: RefCell<Option<Promise>> = RefCell::default();
    static IS_WARM: Cell<bool> = const { Cell::new(false) };
}

/// Whether the full build is loaded and fast, so that the starter has no advantage left.
pub fn is_warm() -> bool {
    IS_WARM.get()
}

pub fn mark_warm() {
    IS_WARM.set(true);
}

/// A worker that reports an error if it cannot load. `None` if the browser refuses one.
pub fn start_worker(build: Build) -> Option<Worker> {
    let (name, compiled) = match build {
        Build::Starter => ("starter", &STARTER),
        Build::Full => ("worker", &FULL),
        Build::Maps => ("mapper", &MAPS),
    };
    let options = WorkerOptions::new();
    options.set_type(WorkerType::Module);
    options.set_name(name);
    let worker = Worker::new_with_options(&asset("load-worker.js"), &options).ok()?;
    let module = compiled
        .with_borrow_mut(|module| module.get_or_insert_with(|| future_to_promise(compile(name))).clone());
    let recipient = worker.clone();
    spawn_local(async move {
        if JsFuture::from(module).await.and_then(|module| recipient.post_message(&module)).is_err() {
            // The connection may be back for the next worker.
            compiled.set(None);
            _ = recipient.post_message(&JsValue::NULL);
        }
    });
    Some(worker)
}

async fn compile(name: &str) -> Result<JsValue, JsValue> {
    let request = leptos::prelude::window().fetch_with_str(&asset(&format!("{name}_bg.wasm")));
    let response: Response = JsFuture::from(request).await?.unchecked_into();
    // Streaming needs the right media type, which a plain file server may not know.
    if response.headers().get("content-type")?.as_deref() == Some("application/wasm") {
        return JsFuture::from(WebAssembly::compile_streaming(&Promise::resolve(&JsValue::from(response))))
            .await;
    }
    JsFuture::from(WebAssembly::compile(&JsFuture::from(response.array_buffer()?).await?)).await
}
