//! Ids must differ. Those that differ only in how they are written stay different ids, but deserve a warning.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use crate::error::{Result, ensure, quoted};

pub fn check_unique<'a>(ids: impl Iterator<Item = &'a String>) -> Result<()> {
    let mut seen = HashSet::new();
    for id in ids {
        ensure!(seen.insert(id), "the id {} is used twice", quoted(id));
    }
    Ok(())
}

/// A normal form of an id. It is the same for `7`, `007` and `7.0`, and for either case, any spacing and any
/// Unicode form.
pub fn loose(id: &str) -> Cow<'_, str> {
    let (whole, fraction) = id.split_once(['.', ',']).unwrap_or((id, ""));
    if !whole.is_empty() && whole.bytes().all(|b| b.is_ascii_digit()) && fraction.bytes().all(|b| b == b'0') {
        let first_digit = whole.find(|c| c != '0').unwrap_or(whole.len() - 1);
        return Cow::Borrowed(&whole[first_digit..]);
    }
    if id.bytes().all(|byte| byte.is_ascii_graphic() && !byte.is_ascii_uppercase()) {
        return Cow::Borrowed(id);
    }
    if id.is_ascii() {
        return Cow::Owned(id.split_whitespace().collect::<String>().to_ascii_lowercase());
    }
    // Only files bring other Unicode forms, and the tables for them are large.
    #[cfg(feature = "unicode")]
    let id: &str = &unicode_normalization::UnicodeNormalization::nfkc(id).collect::<String>();
    Cow::Owned(id.split_whitespace().collect::<String>().to_lowercase())
}

/// Pairs of positions: each id, and before it the latest earlier one that has the same loose form.
pub fn twins(ids: &[String]) -> Vec<[usize; 2]> {
    if ids.iter().all(|id| loose(id) == *id) {
        return Vec::new();
    }
    let mut latest = HashMap::new();
    let mut twins = Vec::new();
    for (at, id) in ids.iter().enumerate() {
        if let Some(earlier) = latest.insert(loose(id), at) {
            twins.push([earlier, at]);
        }
    }
    twins
}

/// Finds an id however it is written, unless two would match.
pub struct LooseIndex<'a>(HashMap<Cow<'a, str>, Option<usize>>);

impl<'a> LooseIndex<'a> {
    pub fn new(ids: impl Iterator<Item = &'a str>) -> Self {
        let mut index = HashMap::new();
        for (at, id) in ids.enumerate() {
            index.entry(loose(id)).and_modify(|entry| *entry = None).or_insert(Some(at));
        }
        Self(index)
    }

    pub fn get(&self, id: &str) -> Option<usize> {
        *self.0.get(&*loose(id))?
    }
}
