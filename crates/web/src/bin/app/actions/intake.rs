//! Files and pasted tables on their way in. They start a new data set, unless the user adds them to one.

use leptos::prelude::*;
use leptos::task::spawn_local;
use surefoot::{Link, ReadOptions, Role};
use surefoot_web::plan::Statement;
use surefoot_web::{is_called, is_recipe};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, ClipboardEvent, File, FileList};

use super::navigation::FIRST_EXAMPLE;
use super::opening::QuestionFrom;
use crate::browser;
use crate::data::loaded::{PASTED, Uploads, bytes_of, check_size};
use crate::data::sets;
use crate::state::{App, Sheet};

/// This is more than a recipe can have, so the reader refuses a data file that was picked by mistake.
const MOST_RECIPE_BYTES: i32 = 1_000_001;

/// What the user wants done with some files.
#[derive(Clone, Copy, PartialEq)]
pub enum Intent {
    /// They are a new data set.
    Open,
    /// They join the files on show.
    Add,
}

/// A copy stays readable when the user saves the original again.
async fn copy(file: File) -> Result<(String, Blob), String> {
    let name = file.name();
    check_size(&name, &file)?;
    if file.size() > sets::MAX_BYTES {
        return Ok((name, file.into()));
    }
    let bytes = JsFuture::from(file.array_buffer()).await;
    match bytes.and_then(|bytes| Blob::new_with_buffer_source_sequence(&js_sys::Array::of1(&bytes))) {
        Ok(copy) => Ok((name, copy)),
        Err(_) => Err(format!("{name}: the browser could not read it. For a folder, open the files in it.")),
    }
}

/// The text of a file that is a recipe, and no data.
async fn recipe_in(file: &File) -> Option<String> {
    if !file.name().to_lowercase().ends_with(".json") || file.size() >= f64::from(MOST_RECIPE_BYTES) {
        return None;
    }
    let text = String::from_utf8(bytes_of(&file.name(), file).await.ok()?).ok()?;
    is_recipe(&text).then_some(text)
}

impl App {
    pub fn take_files(self, list: Option<FileList>, intent: Intent) {
        let files: Vec<_> =
            list.iter().flat_map(|list| (0..list.length()).filter_map(|index| list.get(index))).collect();
        if files.is_empty() {
            return;
        }
        let _ = self.begin_opening();
        // Files that are still being copied belong to the data set that a new one replaces.
        if intent == Intent::Open {
            self.data.visits.advance();
        }
        let is_wanted = self.data.visits.watch();
        spawn_local(async move {
            let (mut copies, mut recipe) = (Vec::new(), None);
            for file in files {
                match recipe_in(&file).await {
                    Some(text) => recipe = Some(text),
                    None => copies.push(copy(file).await),
                }
            }
            if !is_wanted() {
                return;
            }
            match copies.into_iter().collect::<Result<Vec<_>, _>>() {
                Ok(copies) => {
                    let intent = if copies.is_empty() { Intent::Add } else { intent };
                    let mut uploads = self.with_batch(copies, intent);
                    if recipe.is_some() {
                        uploads.manifest.options = ReadOptions::default();
                        uploads.manifest.options.recipe = recipe;
                    }
                    self.reopen(uploads)
                }
                Err(message) => {
                    self.data.leave_example();
                    self.fail(message)
                }
            }
        });
    }

    /// Pasting a table anywhere but into an input opens it.
    pub fn paste(self, event: &ClipboardEvent) {
        let target = event.target().and_then(|target| target.dyn_into::<web_sys::Element>().ok());
        let is_typing = target.is_some_and(|target| target.matches("input, textarea").unwrap_or(false));
        if is_typing {
            return;
        }
        let Some(data) = event.clipboard_data() else { return };
        match data.get_data("text/plain") {
            Ok(text) if text.trim().contains('\n') => {
                self.data.pasted.set(text);
                // A list of places is meant for the map on show.
                let is_map = untrack(|| self.data.scene_has(|scene| scene.profile.is_osm))
                    && self.data.own_uploads().is_some();
                self.take_pasted(if is_map { Intent::Add } else { Intent::Open });
            }
            _ => self.take_files(data.files(), Intent::Open),
        }
    }

    pub fn take_pasted(self, intent: Intent) {
        let Some(blob) = browser::blob(self.data.pasted.get_untracked().as_bytes()) else { return };
        let number = if intent == Intent::Add { self.data.current_uploads().next_batch() } else { 1 };
        self.take_batch(vec![(format!("{PASTED} {number}"), blob)], intent);
    }

    /// Reads the pasted text in place of the pasted table that was refused.
    pub fn retry_pasted(self) {
        let mut uploads = self.data.current_uploads();
        let blob = browser::blob(self.data.pasted.get_untracked().as_bytes());
        if let Some((refused, blob)) = uploads.blobs.last_mut().zip(blob) {
            *refused = blob;
            uploads.origin = None;
            self.reopen(uploads);
        }
    }

    pub fn take_batch(self, files: Vec<(String, Blob)>, intent: Intent) {
        self.reopen(self.with_batch(files, intent));
    }

    fn with_batch(self, files: Vec<(String, Blob)>, intent: Intent) -> Uploads {
        let mut uploads = self.data.current_uploads();
        if intent == Intent::Open {
            let unopened = self.data.unopened_uploads();
            self.data.memory.update_value(|memory| memory.set_aside = unopened);
            self.view.sheet.set(None);
            uploads = Uploads::default();
        }
        let batch = uploads.next_batch();
        for (name, blob) in files {
            uploads.add(name, batch, blob);
        }
        uploads
    }

    /// Adds the refused files to these, with the roles that the user has chosen for them.
    pub fn add_draft_to(self, mut uploads: Uploads) {
        let draft = self.data.current_uploads();
        let batch = uploads.next_batch();
        for ((name, _), blob) in draft.manifest.files.into_iter().zip(draft.blobs) {
            uploads.add(name, batch, blob);
        }
        uploads.manifest.options.roles.extend(draft.manifest.options.roles);
        uploads.manifest.options.columns.extend(draft.manifest.options.columns);
        uploads.manifest.options.plan.extend(draft.manifest.options.plan);
        self.data.memory.update_value(|memory| memory.set_aside = None);
        self.reopen(uploads);
    }

    /// Reads the files on show again, with other options.
    pub fn change_reading(self, change: impl FnOnce(&mut ReadOptions)) {
        let mut uploads = self.data.current_uploads();
        change(&mut uploads.manifest.options);
        // A review that opened by itself stays, since one fix is often not the last.
        self.view.sheet.set(untrack(|| self.sheet_on_show()));
        self.reopen(uploads);
    }

    /// States a key of a table's plan. An empty value leaves it to the reader again.
    pub fn state(self, table: &str, key: &str, value: &str) {
        let is_outdated =
            |old: Statement| old.key == key && old.table.is_some_and(|given| is_called(table, given));
        self.change_reading(|options| {
            options.plan.retain(|text| !Statement::parse(text).is_ok_and(is_outdated));
            if !value.is_empty() {
                options.plan.push(format!("{table}:{key}={value}"));
            }
        });
    }

    /// Reads the files on show as a recipe says, in place of all the choices so far.
    pub fn take_recipe(self, list: Option<FileList>) {
        let Some(file) = list.and_then(|list| list.get(0)) else { return };
        spawn_local(async move {
            match bytes_of(
                &file.name(),
                &file.slice_with_i32_and_i32(0, MOST_RECIPE_BYTES).unwrap_or_else(|_| file.clone().into()),
            )
            .await
            {
                Ok(bytes) => self.change_reading(|options| {
                    *options = ReadOptions::default();
                    options.recipe = Some(String::from_utf8_lossy(&bytes).into_owned());
                }),
                Err(message) => self.view.error.set(Some(message)),
            }
        });
    }

    /// Gives a table a role. With `None`, the reader works it out.
    pub fn read_as(self, table: &str, role: Option<Role>) {
        self.change_reading(|options| {
            options.roles.retain(|(other, _)| other != table);
            if let Some(role) = role {
                options.roles.push((table.to_owned(), role));
            }
        });
    }

    /// Opens these files in place of the current ones. With none, it goes back to what the address names.
    pub fn reopen(self, uploads: Uploads) {
        let is_address_open =
            || Link::parse(&browser::fragment()).is_ok_and(|link| self.data.recent_named_by(&link).is_some());
        if !uploads.blobs.is_empty() {
            if self.view.sheet.get_untracked() == Some(Sheet::Guide) {
                self.view.sheet.set(None);
            }
            self.open(uploads, QuestionFrom::Data);
        } else if self.data.draft.get_untracked().is_some() && is_address_open() {
            self.follow_address();
        } else {
            self.open_example(FIRST_EXAMPLE, FIRST_EXAMPLE.question());
        }
    }
}
