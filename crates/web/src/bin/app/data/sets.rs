//! The data sets that this browser keeps. A set's id follows from its files, so an address can never come
//! to name other data. docs/formats.md describes the keys.

use js_sys::{Array, ArrayBuffer, Uint8Array};
use leptos::prelude::window;
use surefoot::{Link, Origin, ReadOptions};
use surefoot_model::math::sorting::CompactSort;
use surefoot_web::{Manifest, StoredSet};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::Blob;

use crate::browser::storage;
use crate::data::loaded::Uploads;
use crate::text::wording;

/// Browsers refuse or stall on much more, so larger files are read from where they are and not kept.
pub const MAX_BYTES: f64 = 2e8;
/// The one record of versions 1 and 2, and the id of the set that it became.
const EARLIER: &str = "current";
const MIGRATED: &str = "former";
const MISSING: &str = "This address refers to files that were opened in another browser, were too large to keep, or have been deleted since. Open them again, or ask for a link made with Share.";

#[derive(Clone, PartialEq)]
pub struct Listed {
    pub id: String,
    pub set: StoredSet,
}

type Changes = Vec<(String, Option<JsValue>)>;

fn random_key() -> String {
    format!("{:016x}", (js_sys::Math::random() * u64::MAX as f64) as u64)
}

/// The start of the bytes' SHA-256. Plain HTTP has no digest, and there a random key serves.
async fn key_of(bytes: &js_sys::Object) -> String {
    if !window().is_secure_context() {
        return random_key();
    }
    let crypto = window().crypto().ok();
    let digest =
        crypto.and_then(|crypto| crypto.subtle().digest_with_str_and_buffer_source("SHA-256", bytes).ok());
    let Some(digest) = digest else { return random_key() };
    let hex =
        |digest| Uint8Array::new(&digest).to_vec()[..8].iter().map(|byte| format!("{byte:02x}")).collect();
    JsFuture::from(digest).await.map_or_else(|_| random_key(), hex)
}

fn blob(buffer: &JsValue) -> Option<Blob> {
    Blob::new_with_buffer_source_sequence(&Array::of1(buffer)).ok()
}

fn record(id: &str, set: &StoredSet) -> (String, Option<JsValue>) {
    (format!("set {id}"), Some(Array::of2(&id.into(), &set.to_text().into()).into()))
}

fn parse(record: &JsValue) -> Result<Listed, String> {
    let [id, text] = [0, 1].map(|at| Array::from(record).get(at).as_string().unwrap_or_default());
    Ok(Listed { id, set: StoredSet::parse(&text).map_err(|error| wording::error(&error))? })
}

async fn all() -> Vec<Listed> {
    storage::starting_with("set ").await.iter().filter_map(|record| parse(record).ok()).collect()
}

/// Lists the sets with the latest first.
pub async fn list() -> Vec<Listed> {
    migrate().await;
    let mut listed = all().await;
    listed.compact_sort_by_key(|listed| std::cmp::Reverse(listed.set.saved));
    listed
}

/// Whether a stored set has another name than this, or was left with edits, chosen places, limits or choices for reading.
async fn holds_work(id: &str, name: &str) -> bool {
    if find(id).await.is_ok_and(|stored| stored.name != name) {
        return true;
    }
    let Some(Link { question, reading, .. }) = last_link(id).await else { return false };
    let has_lists = question.has_own()
        || !question.edits.is_empty()
        || !question.open.is_empty()
        || !question.exclude.is_empty();
    let limits = [question.capacity, question.capacity_confidence, question.max_cost, question.reach];
    let has_limits = limits.iter().any(Option::is_some);
    has_lists || has_limits || reading != ReadOptions::default()
}

/// The set's id, and what it takes to store it.
async fn pack(uploads: &Uploads, name: &str) -> Option<(String, Changes)> {
    if uploads.blobs.iter().map(Blob::size).sum::<f64>() > MAX_BYTES {
        return None;
    }
    let manifest = Manifest { files: uploads.manifest.files.clone(), ..Manifest::default() };
    let mut set = StoredSet { manifest, ..StoredSet::default() };
    let mut changes = Changes::new();
    // Only the order of the uploads counts, not how many came before them.
    let &(_, first_batch) = set.manifest.files.first()?;
    for (_, batch) in &mut set.manifest.files {
        *batch = batch.saturating_sub(first_batch);
    }
    for blob in &uploads.blobs {
        // Private windows refuse to store blobs, but take plain buffers.
        let buffer: ArrayBuffer = JsFuture::from(blob.array_buffer()).await.ok()?.unchecked_into();
        let key = key_of(&buffer).await;
        changes.push((format!("file {key}"), Some(buffer.into())));
        set.keys.push(key);
    }
    let mut id = key_of(&Uint8Array::from(set.to_text().as_bytes())).await;
    // The same files are the same set, unless opening them anew would replace the user's work on that one.
    while holds_work(&id, name).await {
        id = key_of(&Uint8Array::from(id.as_bytes())).await;
    }
    set.saved = js_sys::Date::now() as u64;
    set.manifest = uploads.manifest.clone();
    set.name = name.to_owned();
    changes.push(record(&id, &set));
    Some((id, changes))
}

/// Returns the set's id, even if the browser does not keep it.
pub async fn save(uploads: &Uploads, name: &str) -> String {
    let Some((id, changes)) = pack(uploads, name).await else { return random_key() };
    if storage::write(&changes).await {
        storage::ask_to_persist();
    }
    id
}

async fn find(id: &str) -> Result<StoredSet, String> {
    Ok(parse(&storage::get(&format!("set {id}")).await.ok_or(MISSING)?)?.set)
}

pub async fn is_kept(id: &str) -> bool {
    find(id).await.is_ok()
}

fn if_complete(origin: Option<Origin>, manifest: Manifest, blobs: Vec<Blob>) -> Result<Uploads, String> {
    if blobs.len() == manifest.files.len() {
        Ok(Uploads { origin, manifest, blobs, continues: None })
    } else {
        Err(MISSING.into())
    }
}

pub async fn load(id: &str) -> Result<Uploads, String> {
    let set = find(id).await?;
    let mut blobs = Vec::new();
    for key in &set.keys {
        if let Some(file) = storage::get(&format!("file {key}")).await.as_ref().and_then(blob) {
            blobs.push(file);
        }
    }
    if_complete(Some(Origin::Stored(id.to_owned())), set.manifest, blobs)
}

async fn load_earlier() -> Option<Result<Uploads, String>> {
    let record = Array::from(&storage::get(EARLIER).await?);
    let set = StoredSet::parse(&record.get(0).as_string().unwrap_or_default());
    let blobs = record.iter().skip(1).filter_map(|buffer| blob(&buffer)).collect();
    Some(set.map_err(|error| wording::error(&error)).and_then(|set| if_complete(None, set.manifest, blobs)))
}

async fn migrate() -> Option<()> {
    let uploads = load_earlier().await?.ok()?;
    let (id, mut changes) = pack(&uploads, &uploads.manifest.files.first()?.0).await?;
    changes.extend([(MIGRATED.into(), Some(id.into())), (EARLIER.into(), None)]);
    storage::write(&changes).await.then_some(())
}

/// For a link that names no set: the files that an earlier release stored, or else the latest.
pub async fn load_unnamed() -> Result<Uploads, String> {
    let latest = list().await.into_iter().next().map(|latest| latest.id);
    if let Some(unmigrated) = load_earlier().await {
        return unmigrated;
    }
    let migrated = storage::get(MIGRATED).await.and_then(|id| id.as_string());
    load(&migrated.or(latest).ok_or(MISSING)?).await
}

pub async fn note_link(id: &str, fragment: &str) {
    if is_kept(id).await {
        storage::write(&[(format!("link {id}"), Some(fragment.into()))]).await;
    }
}

pub async fn last_link(id: &str) -> Option<Link> {
    Link::parse(&storage::get(&format!("link {id}")).await?.as_string()?).ok()
}

pub async fn rename(id: &str, name: String) {
    if let Ok(set) = find(id).await {
        storage::write(&[record(id, &StoredSet { name, ..set })]).await;
    }
}

/// Deletes a set, and those of its files that no other set uses. Says whether it worked.
pub async fn delete(id: &str) -> bool {
    let (deleted, others): (Vec<Listed>, Vec<Listed>) = all().await.into_iter().partition(|own| own.id == id);
    let mut changes = vec![(format!("set {id}"), None), (format!("link {id}"), None)];
    for key in deleted.iter().flat_map(|own| &own.set.keys) {
        if others.iter().all(|other| !other.set.keys.contains(key)) {
            changes.push((format!("file {key}"), None));
        }
    }
    storage::write(&changes).await
}
