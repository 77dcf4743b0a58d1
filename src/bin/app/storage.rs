//! The uploaded files, kept in IndexedDB so that a reload keeps them.
//!
//! Database `surefoot`, store `uploads`, key `current`: an array of the manifest's text, then each file's bytes.

use js_sys::{Array, Promise};
use leptos::prelude::window;
use surefoot::internal::Manifest;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, IdbDatabase, IdbObjectStore, IdbRequest, IdbTransactionMode};

use crate::state::Uploads;

/// Browsers refuse or stall on much more, so larger files are read from where they are and not kept.
pub const MAX_BYTES: f64 = 2e8;
const STORE: &str = "uploads";
const KEY: &str = "current";

async fn outcome(request: &IdbRequest) -> Result<JsValue, JsValue> {
    JsFuture::from(Promise::new(&mut |resolve, reject| {
        request.set_onsuccess(Some(&resolve));
        request.set_onerror(Some(&reject));
    }))
    .await?;
    request.result()
}

/// Runs one request, and waits until its transaction is safely done.
async fn transact(
    request: impl FnOnce(&IdbObjectStore) -> Result<IdbRequest, JsValue>,
) -> Result<JsValue, JsValue> {
    let opening = window().indexed_db()?.ok_or(JsValue::NULL)?.open_with_u32("surefoot", 1)?;
    let upgrading = opening.clone();
    let create = move || {
        _ = upgrading
            .result()
            .and_then(|database| database.unchecked_into::<IdbDatabase>().create_object_store(STORE))
    };
    opening.set_onupgradeneeded(Some(Closure::once_into_js(create).unchecked_ref()));
    let database: IdbDatabase = outcome(&opening).await?.unchecked_into();
    let transaction = database.transaction_with_str_and_mode(STORE, IdbTransactionMode::Readwrite)?;
    let request = request(&transaction.object_store(STORE)?)?;
    let done = JsFuture::from(Promise::new(&mut |resolve, reject| {
        transaction.set_oncomplete(Some(&resolve));
        transaction.set_onabort(Some(&reject));
    }));
    let done = done.await;
    database.close();
    done.and(request.result())
}

/// Says whether it worked: storage can be full or switched off.
pub async fn save(uploads: &Uploads) -> bool {
    if uploads.blobs.iter().map(Blob::size).sum::<f64>() > MAX_BYTES {
        return false;
    }
    let record = Array::of1(&uploads.manifest.to_text().into());
    for blob in &uploads.blobs {
        // Private windows refuse to store blobs, but take plain buffers.
        let Ok(buffer) = JsFuture::from(blob.array_buffer()).await else { return false };
        record.push(&buffer);
    }
    transact(|store| store.put_with_key(&record, &KEY.into())).await.is_ok()
}

pub async fn exists() -> bool {
    transact(IdbObjectStore::count).await.is_ok_and(|count| count.as_f64() > Some(0.0))
}

pub async fn load() -> Result<Uploads, String> {
    let missing = || {
        "This address refers to files opened in another browser, or cleared since. Open them again, or ask for a link made with Share.".to_owned()
    };
    let record: Array =
        transact(|store| store.get(&KEY.into())).await.and_then(JsCast::dyn_into).map_err(|_| missing())?;
    let manifest = Manifest::parse(&record.get(0).as_string().unwrap_or_default())
        .map_err(|error| crate::wording::error(&error))?;
    let blobs: Vec<Blob> = record
        .iter()
        .skip(1)
        .filter_map(|buffer| Blob::new_with_buffer_source_sequence(&Array::of1(&buffer)).ok())
        .collect();
    if blobs.len() == manifest.files.len() { Ok(Uploads { manifest, blobs }) } else { Err(missing()) }
}

pub async fn clear() -> bool {
    transact(IdbObjectStore::clear).await.is_ok()
}
