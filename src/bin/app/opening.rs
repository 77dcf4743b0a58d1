//! Opening data: examples, links, uploads and pastes. What was loaded stays until its successor opens.

use std::cell::RefCell;
use std::rc::Rc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use surefoot::internal::scene::Scene;
use surefoot::internal::{Command, FileSummary, Reply, Source};
use surefoot::{Example, Link, Origin, Question, ReadOptions};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, ClipboardEvent, FileList};

use crate::engine::{self, Event};
use crate::state::{App, Index, Loaded, Phase, Uploads};
use crate::{browser, storage};

pub const FIRST_EXAMPLE: Example = Example::City { seed: 1 };

/// Where the question for newly opened data comes from.
#[derive(Clone)]
enum Asking {
    /// The address, which therefore stays as it is.
    Address(Box<Question>),
    Given(Box<Question>),
    /// The data's own, or the current one if only a companion file or a reading option changed.
    Data,
}

impl App {
    /// Opens what the address names: on arrival, and after back and forward.
    pub fn follow_address(self) {
        spawn_local(async move { self.has_stored_files.set(storage::exists().await) });
        let fragment = browser::fragment();
        let first = || Link::new(Origin::Example(FIRST_EXAMPLE), FIRST_EXAMPLE.question());
        self.error.set(None);
        let link = if fragment.is_empty() { Ok(first()) } else { Link::parse(&fragment) };
        let Link { origin, question, tab, .. } = match link {
            Ok(link) => link,
            Err(error) => return self.fall_back(crate::wording::error(&error)),
        };
        self.tab.set(tab);
        self.typos.set(Vec::new());
        if self.loaded.get_untracked().is_some_and(|loaded| loaded.origin == origin) {
            self.question.set(question);
            return self.solve();
        }
        let asking = Asking::Address(Box::new(question));
        match origin {
            Origin::Browser => self.open_stored_with(asking),
            Origin::Embedded(ref data) => {
                let mut uploads =
                    Uploads { blobs: browser::blob(data).into_iter().collect(), ..Uploads::default() };
                uploads.manifest.files.push(("The link's data".into(), 0));
                self.open(origin, uploads, asking);
            }
            _ => self.open(origin, Uploads::default(), asking),
        }
    }

    pub fn open_example(self, example: Example, question: Question) {
        self.error.set(None);
        self.open(Origin::Example(example), Uploads::default(), Asking::Given(Box::new(question)));
    }

    pub fn open_stored(self) {
        self.error.set(None);
        self.open_stored_with(Asking::Data);
    }

    fn open_stored_with(self, asking: Asking) {
        let is_latest = self.begin_opening();
        spawn_local(async move {
            match storage::load().await {
                _ if !is_latest() => {}
                Ok(uploads) => self.open(Origin::Browser, uploads, asking),
                Err(message) => self.fall_back(message),
            }
        });
    }

    pub fn clear_files(self) {
        spawn_local(async move {
            if storage::clear().await || !self.has_stored_files.get_untracked() {
                self.has_stored_files.set(false);
                self.open_example(FIRST_EXAMPLE, FIRST_EXAMPLE.question());
            } else {
                self.error.set(Some(
                    "The browser did not clear the stored files. Clear this site's data in its settings."
                        .into(),
                ));
            }
        });
    }

    /// The files on show: those that failed to open, if any, else those that are open.
    pub fn current_uploads(self) -> Uploads {
        let loaded = || self.loaded.get_untracked().map(|loaded| loaded.uploads.clone());
        self.draft.get_untracked().map(|draft| draft.0).or_else(loaded).unwrap_or_default()
    }

    pub fn add_files(self, list: Option<FileList>) {
        let files: Vec<_> =
            list.iter().flat_map(|list| (0..list.length()).filter_map(|index| list.get(index))).collect();
        if files.is_empty() {
            return;
        }
        let is_latest = self.begin_opening();
        spawn_local(async move {
            let mut copies = Vec::new();
            for file in files {
                if file.size() > surefoot::Input::MAX_BYTES as f64 {
                    return self.fall_back(format!(
                        "{}: it is larger than the limit of {} MB.",
                        file.name(),
                        surefoot::Input::MAX_BYTES / 1_000_000
                    ));
                }
                if file.size() > storage::MAX_BYTES {
                    copies.push((file.name(), file.into()));
                    continue;
                }
                // A copy stays readable when the user saves the original again.
                let copy = JsFuture::from(file.array_buffer())
                    .await
                    .and_then(|bytes| Blob::new_with_buffer_source_sequence(&js_sys::Array::of1(&bytes)));
                let Ok(copy) = copy else {
                    return self.fall_back(format!("{}: the browser could not read it.", file.name()));
                };
                copies.push((file.name(), copy));
            }
            if is_latest() {
                self.add_batch(copies);
            }
        });
    }

    /// Pasting a table anywhere but into an input opens it.
    pub fn paste(self, event: &ClipboardEvent) {
        let target = event.target().and_then(|target| target.dyn_into::<web_sys::Element>().ok());
        let Some(data) = event
            .clipboard_data()
            .filter(|_| !target.is_some_and(|target| target.matches("input, textarea").unwrap_or(false)))
        else {
            return;
        };
        match data.get_data("text/plain") {
            Ok(text) if text.trim().contains('\n') => self.add_text(&text),
            _ => self.add_files(data.files()),
        }
    }

    pub fn add_text(self, text: &str) {
        let number = self.current_uploads().manifest.files.last().map_or(1, |file| file.1 + 1);
        self.add_batch(
            browser::blob(text.as_bytes())
                .map(|blob| (format!("Pasted table {number}"), blob))
                .into_iter()
                .collect(),
        );
    }

    fn add_batch(self, files: Vec<(String, Blob)>) {
        let mut uploads = self.current_uploads();
        let batch = uploads.manifest.files.last().map_or(1, |file| file.1 + 1);
        for (name, blob) in files {
            uploads.manifest.files.push((name, batch));
            uploads.blobs.push(blob);
        }
        self.reopen(uploads);
    }

    /// Opens these files in place of the current ones.
    pub fn reopen(self, uploads: Uploads) {
        self.error.set(None);
        if !uploads.blobs.is_empty() {
            self.open(Origin::Browser, uploads, Asking::Data);
        } else if self.draft.get_untracked().is_some() {
            self.draft.set(None);
        } else {
            self.clear_files();
        }
    }

    fn begin_opening(self) -> impl Fn() -> bool + Copy + 'static {
        engine::cancel_all();
        self.reading.set(None);
        if self.phase.get_untracked() != Phase::Opening {
            let was_settled = self.phase.get_untracked() == Phase::Settled;
            self.memory
                .update_value(|memory| (memory.typed_ahead, memory.was_settled) = (Vec::new(), was_settled));
            self.phase.set(Phase::Opening);
        }
        self.new_request()
    }

    fn open(self, origin: Origin, uploads: Uploads, asking: Asking) {
        let _ = self.begin_opening();
        let source = match origin {
            Origin::Example(example) => Source::Example(example),
            _ => Source::Files(uploads.manifest.clone().into()),
        };
        let files = RefCell::new(Vec::new());
        engine::submit(Command::Open(source), uploads.blobs.clone(), move |event| match event {
            Event::Reply(Reply::Reading(progress)) => self.reading.set(Some(progress)),
            Event::Reply(Reply::Files(summaries)) => *files.borrow_mut() = summaries,
            Event::Reply(Reply::Opened(_) | Reply::Failed(_))
                if has_stale_options(&uploads, &files.borrow()) =>
            {
                let mut fresh = uploads.clone();
                fresh.manifest.options = ReadOptions::default();
                self.open(origin.clone(), fresh, asking.clone())
            }
            Event::Reply(Reply::Opened(scene)) => {
                self.adopt(origin.clone(), uploads.clone(), files.take(), *scene, asking.clone())
            }
            Event::Reply(Reply::Failed(error)) => {
                if origin == Origin::Browser {
                    self.draft.set(Some((uploads.clone(), files.take())));
                }
                self.fall_back(crate::wording::error(&error));
            }
            Event::Stopped if self.memory.with_value(|memory| memory.was_settled) => {
                self.phase.set(Phase::Settled)
            }
            _ => {}
        });
    }

    /// Shows the error beside a page that works: what was loaded, or else the first example.
    fn fall_back(self, message: String) {
        let has_failed_before = self.error.get_untracked().is_some();
        self.error.update(|error| *error = error.take().or(Some(message)));
        match self.loaded.get_untracked() {
            Some(_) if self.phase.get_untracked() != Phase::Opening => {}
            Some(_) if self.memory.with_value(|memory| memory.was_settled) => self.phase.set(Phase::Settled),
            Some(_) => self.solve_keeping_error(),
            None if has_failed_before => self.phase.set(Phase::Failed),
            None => self.open(
                Origin::Example(FIRST_EXAMPLE),
                Uploads::default(),
                Asking::Address(Box::new(FIRST_EXAMPLE.question())),
            ),
        }
    }

    fn adopt(
        self,
        origin: Origin,
        mut uploads: Uploads,
        mut files: Vec<FileSummary>,
        scene: Scene,
        asking: Asking,
    ) {
        drop_replaced(&mut uploads, &mut files);
        let mut question = match &asking {
            Asking::Address(question) | Asking::Given(question) => (**question).clone(),
            Asking::Data => self.carried_over(&scene).unwrap_or_else(|| scene.question.clone()),
        };
        let typed_ahead = self
            .memory
            .try_update_value(|memory| std::mem::take(&mut memory.typed_ahead))
            .unwrap_or_default();
        typed_ahead.iter().for_each(|(key, text)| _ = question.set(key, text));

        if origin == Origin::Browser && !matches!(asking, Asking::Address(_)) {
            let uploads = uploads.clone();
            spawn_local(async move {
                let is_saved = storage::save(&uploads).await;
                // Older files must not come back in their place after a reload.
                self.has_stored_files
                    .set(is_saved || !storage::clear().await && self.has_stored_files.get_untracked());
            });
        }
        self.memory.update_value(|memory| (memory.shaded_for, memory.last_change) = (None, None));
        self.loaded.set(Some(Rc::new(Loaded { origin, uploads, files, scene, index: Index::default() })));
        self.question.set(question);
        self.shading.set(Rc::default());
        self.selected.set(None);
        self.typos.set(Vec::new());
        self.forget_answer();
        if self.error.get_untracked().is_none() {
            self.draft.set(None);
        }
        if !matches!(asking, Asking::Address(_)) || !typed_ahead.is_empty() {
            self.write_address(true);
        }
        self.solve_keeping_error();
    }

    /// The current question, if the new data is the same problem.
    fn carried_over(self, scene: &Scene) -> Option<Question> {
        let old = self
            .loaded
            .get_untracked()
            .filter(|old| old.scene.name == scene.name && old.scene.ids == scene.ids)?;
        let is_saved_question = scene.question != old.scene.question
            && scene.has_correlations == old.scene.has_correlations
            && scene.has_sd == old.scene.has_sd;
        let mut question = Some(self.question.get_untracked())
            .filter(|_| !is_saved_question && old.scene.road_ids == scene.road_ids)?;
        if question.omega == old.scene.question.omega {
            question.omega = scene.question.omega;
        }
        Some(question)
    }
}

/// Whether other data has replaced all that the options, such as a filter or a unit of speed, were chosen for.
fn has_stale_options(uploads: &Uploads, files: &[FileSummary]) -> bool {
    let batch = |file: &FileSummary| uploads.manifest.files[file.input].1;
    let newest = files.iter().map(batch).max();
    let (new, old): (Vec<_>, Vec<_>) = files.iter().partition(|file| Some(batch(file)) == newest);
    let is_gone = |file: &&FileSummary| file.is_replaced && new.iter().all(|other| other.name != file.name);
    let mut general = uploads.manifest.options.clone();
    (general.roles, general.columns) = Default::default();
    general != ReadOptions::default() && !old.is_empty() && old.iter().all(is_gone)
}

/// Forgets the files that later ones replaced, and the choices made for them.
fn drop_replaced(uploads: &mut Uploads, files: &mut Vec<FileSummary>) {
    for input in (0..uploads.blobs.len()).rev() {
        if files.iter().all(|file| file.input != input || file.is_replaced) {
            uploads.remove(input);
            files.retain(|file| file.input != input);
            files.iter_mut().filter(|file| file.input > input).for_each(|file| file.input -= 1);
        }
    }
    let (options, is_present) =
        (&mut uploads.manifest.options, |name: &String| files.iter().any(|file| file.name == *name));
    options.roles.retain(|choice| is_present(&choice.0));
    options.columns.retain(|choice| choice.table.as_ref().is_none_or(is_present));
}

impl Uploads {
    pub fn remove(&mut self, input: usize) {
        self.manifest.files.remove(input);
        self.blobs.remove(input);
    }
}
