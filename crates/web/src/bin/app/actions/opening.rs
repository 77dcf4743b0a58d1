//! Opening files. The user's own data stays until its successor opens.

use std::cell::RefCell;
use std::rc::Rc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use surefoot::{Error, Link, Origin, Question, ReadOptions};
use surefoot_web::scene::Scene;
use surefoot_web::{Command, Reply, Review, Source};

use crate::data::loaded::{Import, Index, Loaded, Uploads};
use crate::data::sets;
use crate::state::{App, DataState, Draft};
use crate::text::wording;
use crate::workers::{Dataset, Event, Lane};

/// Where the question for newly opened data comes from.
#[derive(Clone)]
pub enum QuestionFrom {
    Link {
        link: Box<Link>,
        is_address: bool,
    },
    /// The data's own question, with what still holds of the current one.
    Data,
}

/// A link to hosted files is often written by hand, and leaves to the data what it does not say.
fn completed(mut asked: Question, scene: &Scene) -> Question {
    let own = &scene.question;
    if asked == Question::default() {
        return own.clone();
    }
    if asked.from.is_none() && asked.to.is_none() && asked.score.is_empty() {
        asked.from.clone_from(&own.from);
        asked.to.clone_from(&own.to);
    }
    if asked.k.is_none() && asked.k_range.is_none() && !scene.has_fixed_costs() {
        asked.k = own.k;
        asked.k_range = own.k_range;
    }
    asked.unit = asked.unit.or(own.unit.clone());
    asked
}

/// Stores new files in this browser, and returns the origin that names them.
async fn store(data: DataState, import: &mut Import, scene: &Scene) -> Origin {
    import.drop_replaced();
    // A set that has only gained or lost a companion file keeps the name that the user gave it.
    let is_same_problem = data.continued_by(import).is_some_and(|old| old.scene.name == scene.name);
    let name = if is_same_problem { untrack(|| data.name()) } else { scene.name.clone() };
    let origin = Origin::Stored(sets::save(&import.uploads, &name).await);
    data.sets.set(sets::list().await);
    import.uploads.origin = Some(origin.clone());
    origin
}

impl App {
    /// Outdates all work on the data so far, and returns a test of whether nothing has outdated this.
    pub(super) fn begin_opening(self) -> impl Fn() -> bool + Copy + 'static {
        self.drop_work();
        Lane::Main.cancel_all();
        self.data.reading.set(None);
        self.view.error.set(None);
        if !self.data.is_opening.get_untracked() {
            self.question.memory.update_value(|memory| memory.typed_ahead.clear());
            self.data.is_opening.set(true);
        }
        self.data.openings.advance();
        self.data.openings.watch()
    }

    /// Does the same, and also discards the files that have not opened.
    pub(super) fn begin_visit(self) -> impl Fn() -> bool + Copy + 'static {
        self.data.discard_arriving();
        self.data.draft.set(None);
        self.view.sheet.set(None);
        self.begin_opening()
    }

    pub(super) fn abandon_opening(self) {
        self.data.discard_arriving();
        self.data.openings.advance();
        self.data.is_opening.set(false);
        // Settings typed meanwhile have changed the question of the data that stays.
        if self.question.memory.with_value(|memory| !memory.typed_ahead.is_empty()) {
            self.write_address(true);
        }
    }

    pub(super) fn fail(self, message: String) {
        self.abandon_opening();
        self.view.error.set(Some(message));
    }

    pub(super) fn open(self, uploads: Uploads, question_from: QuestionFrom) {
        let is_latest = self.begin_opening();
        let source = match uploads.origin {
            Some(Origin::Example(example)) => Source::Example(example),
            _ => Source::Files(uploads.manifest.clone().into()),
        };
        let arriving = matches!(question_from, QuestionFrom::Data).then(|| uploads.clone());
        self.data.memory.update_value(|memory| memory.arriving = arriving);
        let dataset = Rc::new(Dataset { source: source.clone(), files: uploads.blobs.clone() });
        let opened = Rc::clone(&dataset);
        let import = RefCell::new(Import { uploads, ..Import::default() });
        let listener = move |event| match event {
            Event::Reply(Reply::Reading(progress)) => self.data.reading.set(Some(progress)),
            Event::Reply(Reply::Files(review)) => {
                let Review { files, warnings, choices, decisions, recipe } = *review;
                let uploads = import.take().uploads;
                import.replace(Import { uploads, files, warnings, choices, decisions, recipe });
            }
            Event::Reply(Reply::Opened(_) | Reply::Failed(_)) if import.borrow().has_stale_options() => {
                let mut fresh = import.take().uploads;
                fresh.manifest.options = ReadOptions::default();
                self.open(fresh, question_from.clone())
            }
            Event::Reply(Reply::Opened(scene)) => spawn_local(self.adopt(
                import.take(),
                Rc::clone(&opened),
                *scene,
                question_from.clone(),
                is_latest,
            )),
            Event::Reply(Reply::Failed(error)) => self.refuse(import.take(), error, &question_from),
            _ => {}
        };
        Lane::Main.submit(Command::Open(source), Some(dataset), Rc::new(listener));
    }

    fn refuse(self, import: Import, error: Error, question_from: &QuestionFrom) {
        match (&import.uploads.origin, question_from) {
            (Some(Origin::Example(_) | Origin::Embedded(_)), QuestionFrom::Link { .. }) => {
                self.fail(wording::error(&error))
            }
            _ => {
                self.data.leave_example();
                self.abandon_opening();
                self.data.draft.set(Some(Rc::new(Draft { import, error })));
            }
        }
    }

    /// Makes data that has opened the data on show, unless something has outdated it.
    async fn adopt(
        self,
        mut import: Import,
        data: Rc<Dataset>,
        scene: Scene,
        question_from: QuestionFrom,
        is_latest: impl Fn() -> bool,
    ) {
        // The files are stored before the address names them, so that a reload always finds them.
        let origin = match import.uploads.origin.clone() {
            Some(origin) => origin,
            None => store(self.data, &mut import, &scene).await,
        };
        let is_kept = if let Origin::Stored(id) = &origin { sets::is_kept(id).await } else { true };
        if !is_latest() {
            return;
        }
        if import.uploads.ends_with_paste() && self.data.unopened_uploads().is_some() {
            self.data.pasted.set(String::new());
        }
        let serial = self.data.openings.get();
        let loaded =
            Rc::new(Loaded { serial, origin, is_kept, import, data, scene, index: Index::default() });
        match question_from {
            QuestionFrom::Link { mut link, is_address } => {
                if matches!(link.origin, Origin::Hosted(_)) {
                    link.question = completed(link.question, &loaded.scene);
                }
                self.present(loaded, *link, !is_address);
            }
            QuestionFrom::Data => {
                let link = self.first_link(&loaded);
                self.tell_of_lost_edits(&loaded, &link);
                self.present(loaded, link, true);
            }
        }
    }

    /// Puts data and a question on show together.
    pub(super) fn present(self, loaded: Rc<Loaded>, link: Link, is_new_entry: bool) {
        let Self { data, question, view, .. } = self;
        if data.loaded.get_untracked().is_none_or(|old| old.serial != loaded.serial) {
            view.select(None);
            view.is_drawing.set(false);
            data.loaded.set(Some(loaded));
        }
        self.set_question(link.question);
        question.analyses.set(link.analyses);
        view.tab.set(link.tab);
        question.typos.set(Vec::new());
        data.draft.set(None);
        question.is_typing.set(false);
        data.memory.update_value(|memory| {
            memory.arriving = None;
            memory.set_aside = None;
        });
        let mut typed_ahead = Vec::new();
        question.memory.update_value(|memory| {
            memory.last_changed = None;
            typed_ahead = std::mem::take(&mut memory.typed_ahead);
        });
        data.is_opening.set(false);
        // The landing page keeps its plain address, and an earlier release's link gains its data set.
        if is_new_entry || !matches!(link.origin, Origin::Example(_) | Origin::Embedded(_)) {
            self.write_address(is_new_entry);
        }
        self.remember();
        for (key, text) in typed_ahead {
            self.type_setting(key, &text);
        }
        question.is_typing.set(false);
    }

    fn tell_of_lost_edits(self, loaded: &Loaded, link: &Link) {
        let lost = self
            .question
            .current
            .with_untracked(|old| old.edits.len().saturating_sub(link.question.edits.len()));
        if lost > 0
            && self.data.continued_by(&loaded.import).is_some_and(|old| old.scene.name == loaded.scene.name)
        {
            let edits = surefoot_model::words::counted(lost, "edit");
            let items = if loaded.scene.road_ids.is_empty() { "links" } else { "arcs or links" };
            self.view.error.set(Some(format!("The {items} have changed, so this answer is without {edits} of yours. Back returns to the last one.")));
        }
    }

    /// The question for new data. It keeps what still holds of the question on show.
    fn first_link(self, loaded: &Loaded) -> Link {
        let asked = self.question.current.get_untracked();
        let carried = match (self.data.continued_by(&loaded.import), self.data.loaded.get_untracked()) {
            (Some(old), _) if old.scene.kind != loaded.scene.kind && old.scene.name == loaded.scene.name => {
                return loaded.link(loaded.question_on_same_roads(&asked));
            }
            (Some(old), _) => loaded.carry_over(&old, asked),
            (None, Some(old)) => loaded.carry_over(&old, old.bare_question(&asked)),
            (None, None) => None,
        };
        let Some(question) = carried else { return loaded.link(loaded.scene.question.clone()) };
        let mut link = loaded.link(question);
        link.tab = self.view.tab.get_untracked();
        link.analyses = self.question.analyses.get_untracked();
        link
    }
}
