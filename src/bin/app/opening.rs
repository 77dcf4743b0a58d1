//! Opening files. The user's own data stays until its successor opens.

use std::cell::RefCell;
use std::rc::Rc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use surefoot::internal::scene::Scene;
use surefoot::internal::{Command, Reply, Source};
use surefoot::{Error, Input, Link, Origin, Question, ReadOptions};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, ClipboardEvent, File, FileList};

use crate::engine::{Data, Event, Lane};
use crate::loaded::{Account, Index, Loaded, Uploads};
use crate::sheets::Sheet;
use crate::state::App;
use crate::{browser, sets};

/// Where the question for newly opened data comes from.
#[derive(Clone)]
pub enum Asking {
    Link {
        link: Box<Link>,
        is_address: bool,
    },
    /// The data's own, or the current one if only a companion file or a reading option changed.
    Data,
}

pub fn check_size(name: &str, file: &Blob) -> Result<(), String> {
    let refusal = || format!("{name}: it is larger than the limit of {} MB.", Input::MAX_BYTES / 1_000_000);
    if file.size() > Input::MAX_BYTES as f64 { Err(refusal()) } else { Ok(()) }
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

/// A link to hosted files is often written by hand, and leaves to the data what it does not say.
fn completed(mut asked: Question, scene: &Scene) -> Question {
    let own = &scene.question;
    if asked == Question::default() {
        return own.clone();
    }
    if (&asked.from, &asked.to) == (&None, &None) && asked.score.is_empty() {
        (asked.from, asked.to) = (own.from.clone(), own.to.clone());
    }
    if asked.k.is_none() && asked.k_range.is_none() && !scene.has_fixed_costs() {
        (asked.k, asked.k_range) = (own.k, own.k_range);
    }
    asked.unit = asked.unit.or(own.unit.clone());
    asked
}

impl App {
    /// The files on show: those on their way in, else those that failed to open, else those that are open.
    pub fn current_uploads(self) -> Uploads {
        let own = || self.loaded.get_untracked().filter(|loaded| !loaded.is_example());
        let arriving = self.memory.with_value(|memory| memory.arriving.clone());
        let failed = || self.draft.get_untracked().map(|draft| draft.0.uploads.clone());
        arriving.or_else(failed).or_else(|| Some(own()?.account.uploads.clone())).unwrap_or_default()
    }

    pub fn add_files(self, list: Option<FileList>) {
        let files: Vec<_> =
            list.iter().flat_map(|list| (0..list.length()).filter_map(|index| list.get(index))).collect();
        if files.is_empty() {
            return;
        }
        let (_, is_wanted) = (self.begin_opening(), self.count(|memory| &mut memory.visits, 0));
        spawn_local(async move {
            let mut copies = Vec::new();
            for file in files {
                copies.push(copy(file).await);
            }
            match copies.into_iter().collect() {
                _ if !is_wanted() => {}
                Ok(copies) => self.add_batch(copies),
                Err(message) => {
                    self.leave_example();
                    self.fail(message)
                }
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
        let name = format!("Pasted table {}", self.current_uploads().next_batch());
        self.add_batch(browser::blob(text.as_bytes()).map(|blob| (name, blob)).into_iter().collect());
    }

    pub fn add_batch(self, files: Vec<(String, Blob)>) {
        let mut uploads = self.current_uploads();
        let batch = uploads.next_batch();
        files.into_iter().for_each(|(name, blob)| uploads.add(name, batch, blob));
        self.reopen(uploads);
    }

    /// Opens these files in place of the current ones. With none, it goes back to what the address names.
    pub fn reopen(self, uploads: Uploads) {
        if !uploads.blobs.is_empty() {
            self.sheet.maybe_update(|sheet| sheet.take_if(|sheet| *sheet == Sheet::Guide).is_some());
            self.open(uploads, Asking::Data);
        } else if self.draft.get_untracked().is_some() && self.address_opens() {
            self.follow_address();
        } else {
            let example = crate::address::FIRST_EXAMPLE;
            self.open_example(example, example.question());
        }
    }

    fn address_opens(self) -> bool {
        let link = Link::parse(&browser::fragment());
        link.is_ok_and(|link| {
            self.memory.with_value(|memory| memory.recent.iter().any(|entry| entry.0.is_named_by(&link)))
        })
    }

    /// Outdates all work on the data so far, and returns a test of whether nothing has outdated this.
    fn begin_opening(self) -> impl Fn() -> bool + Copy + 'static {
        self.drop_work();
        Lane::Main.cancel_all();
        self.reading.set(None);
        self.error.set(None);
        if !self.is_opening.get_untracked() {
            self.memory.update_value(|memory| memory.typed_ahead.clear());
            self.is_opening.set(true);
        }
        self.count(|memory| &mut memory.openings, 1)
    }

    pub fn begin_visit(self) -> impl Fn() -> bool + Copy + 'static {
        self.memory.update_value(|memory| (memory.visits, memory.arriving) = (memory.visits + 1, None));
        self.draft.set(None);
        self.sheet.set(None);
        self.begin_opening()
    }

    pub fn abandon_opening(self) {
        self.memory.update_value(|memory| {
            (memory.visits, memory.openings, memory.arriving) = (memory.visits + 1, memory.openings + 1, None)
        });
        self.is_opening.set(false);
        // Settings typed meanwhile have changed the question of the data that stays.
        if self.memory.with_value(|memory| !memory.typed_ahead.is_empty()) {
            self.write_address(true);
        }
    }

    pub fn fail(self, message: String) {
        self.abandon_opening();
        self.error.set(Some(message));
    }

    /// An example's answer would pass for that of the files that failed.
    fn leave_example(self) {
        self.loaded.maybe_update(|loaded| loaded.take_if(|loaded| loaded.is_example()).is_some());
    }

    pub fn open(self, uploads: Uploads, asking: Asking) {
        let is_latest = self.begin_opening();
        let source = match uploads.origin {
            Some(Origin::Example(example)) => Source::Example(example),
            _ => Source::Files(uploads.manifest.clone().into()),
        };
        let arriving = Some(uploads.clone()).filter(|_| matches!(asking, Asking::Data));
        self.memory.update_value(|memory| memory.arriving = arriving);
        let data = Rc::new(Data { source: source.clone(), files: uploads.blobs.clone() });
        let (account, opened) = (RefCell::new(Account { uploads, ..Account::default() }), Rc::clone(&data));
        let listener = move |event| match event {
            Event::Reply(Reply::Reading(progress)) => self.reading.set(Some(progress)),
            Event::Reply(Reply::Files(files, doubts)) => {
                let account = &mut *account.borrow_mut();
                (account.files, account.doubts) = (files, doubts);
            }
            Event::Reply(Reply::Opened(_) | Reply::Failed(_)) if account.borrow().has_stale_options() => {
                let mut fresh = account.take().uploads;
                fresh.manifest.options = ReadOptions::default();
                self.open(fresh, asking.clone())
            }
            Event::Reply(Reply::Opened(scene)) => {
                spawn_local(self.adopt(account.take(), Rc::clone(&opened), *scene, asking.clone(), is_latest))
            }
            Event::Reply(Reply::Failed(error)) => self.refuse(account.take(), error, &asking),
            _ => {}
        };
        Lane::Main.submit(Command::Open(source), Some(data), Rc::new(listener));
    }

    fn refuse(self, account: Account, error: Error, asking: &Asking) {
        match (&account.uploads.origin, asking) {
            (Some(Origin::Example(_) | Origin::Embedded(_)), Asking::Link { .. }) => {
                self.fail(crate::wording::error(&error))
            }
            _ => {
                self.leave_example();
                self.abandon_opening();
                self.draft.set(Some(Rc::new((account, error))));
            }
        }
    }

    async fn adopt(
        self,
        mut account: Account,
        data: Rc<Data>,
        scene: Scene,
        asking: Asking,
        is_latest: impl Fn() -> bool,
    ) {
        // The files are stored before the address names them, so that a reload always finds them.
        let origin = match account.uploads.origin.clone() {
            Some(origin) => origin,
            None => {
                account.drop_replaced();
                let id = sets::save(&account.uploads, &scene.name).await;
                self.sets.set(sets::list().await);
                account.uploads.origin.insert(Origin::Stored(id)).clone()
            }
        };
        let is_kept = if let Origin::Stored(id) = &origin { sets::is_kept(id).await } else { true };
        if !is_latest() {
            return;
        }
        let serial = self.memory.with_value(|memory| memory.openings);
        let loaded =
            Rc::new(Loaded { serial, origin, is_kept, account, data, scene, index: Index::default() });
        let (link, is_new_entry) = match asking {
            Asking::Link { mut link, is_address } => {
                if matches!(link.origin, Origin::Hosted(_)) {
                    link.question = completed(link.question, &loaded.scene);
                }
                (*link, !is_address)
            }
            Asking::Data => {
                let link = self.first_link(&loaded);
                self.tell_of_lost_edits(&loaded, &link);
                (link, true)
            }
        };
        self.present(loaded, link, is_new_entry);
    }

    fn tell_of_lost_edits(self, loaded: &Loaded, link: &Link) {
        let lost =
            self.question.with_untracked(|old| old.edits.len().saturating_sub(link.question.edits.len()));
        if lost > 0
            && self.loaded.get_untracked().is_some_and(|old| {
                (&old.scene.name, old.scene.kind) == (&loaded.scene.name, loaded.scene.kind)
            })
        {
            let edits = crate::words::counted(lost, "edit");
            let items = if loaded.scene.road_ids.is_empty() { "links" } else { "arcs" };
            self.error.set(Some(format!("The {items} have changed, so this answer is without {edits} of yours. Back returns to the last one.")));
        }
    }

    fn first_link(self, loaded: &Loaded) -> Link {
        let old = self.loaded.get_untracked();
        let Some(question) = old.and_then(|old| loaded.carry_over(&old, self.question.get_untracked()))
        else {
            return loaded.link(loaded.scene.question.clone());
        };
        let mut link = loaded.link(question);
        (link.tab, link.analyses) = (self.tab.get_untracked(), self.analyses.get_untracked());
        link
    }
}
