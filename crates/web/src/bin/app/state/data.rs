//! The data's context: what is open, what is on its way in, and what this browser keeps.

use std::rc::Rc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use surefoot::{Error, Link, Origin, ProblemKind, ReadOptions, ReadProgress};
use surefoot_web::scene::Scene;

use super::Local;
use super::counter::Counter;
use crate::data::loaded::{Import, Loaded, Uploads};
use crate::data::sets::{self, Listed};
use crate::text::kinds::{self, Vocabulary};

/// So many data sets stay open for Back, beside the latest of each kind of problem.
const MAX_RECENT: usize = 3;

/// Files that did not open. They are kept so that the user can correct them or add to them.
pub struct Draft {
    pub import: Import,
    pub error: Error,
}

/// Data that was on show, with its last address.
#[derive(Clone)]
pub struct Recent {
    pub loaded: Rc<Loaded>,
    pub link: Link,
}

/// What outlives a single event but is never drawn.
#[derive(Default)]
pub struct Memory {
    /// The files that a worker is reading.
    pub arriving: Option<Uploads>,
    /// Files that had not opened when a new data set took their place. That may turn out to be their other half.
    pub set_aside: Option<Uploads>,
    /// The latest is last.
    pub recent: Vec<Recent>,
}

#[derive(Clone, Copy)]
pub struct DataState {
    pub loaded: Local<Option<Rc<Loaded>>>,
    pub draft: Local<Option<Rc<Draft>>>,
    /// The text of a pasted table, until it has opened.
    pub pasted: RwSignal<String>,
    pub is_opening: RwSignal<bool>,
    /// How far a large file has been read.
    pub reading: RwSignal<Option<ReadProgress>>,
    pub sets: RwSignal<Vec<Listed>>,
    /// Counts the attempts to open data.
    pub openings: Counter,
    /// Counts the attempts that discard the files on their way in. Adding further files is not one of them.
    pub visits: Counter,
    pub memory: StoredValue<Memory, LocalStorage>,
}

impl DataState {
    pub fn new() -> Self {
        Self {
            loaded: Local::default(),
            draft: Local::default(),
            pasted: RwSignal::default(),
            is_opening: RwSignal::new(true),
            reading: RwSignal::default(),
            sets: RwSignal::default(),
            openings: Counter::default(),
            visits: Counter::default(),
            memory: StoredValue::new_local(Memory::default()),
        }
    }

    /// The loaded data, unless other data is being opened.
    pub fn on_show(self) -> Option<Rc<Loaded>> {
        let loaded = self.loaded.get()?;
        if self.is_opening.get() { None } else { Some(loaded) }
    }

    /// A fact about the loaded data, which is false while there is none.
    pub fn scene_has(self, fact: impl Fn(&Scene) -> bool) -> bool {
        self.loaded.with(|loaded| loaded.as_ref().is_some_and(|loaded| fact(&loaded.scene)))
    }

    /// While nothing is loaded, the page looks as it will for its first example.
    pub fn is_program(self) -> bool {
        self.kind() == ProblemKind::Program
    }

    pub fn kind(self) -> ProblemKind {
        self.loaded.with(|loaded| loaded.as_ref().map_or(ProblemKind::Route, |loaded| loaded.scene.kind))
    }

    pub fn vocabulary(self) -> &'static Vocabulary {
        kinds::vocabulary(self.kind())
    }

    pub fn has_days(self) -> bool {
        self.scene_has(|scene| scene.observation_count.or(scene.demand_days).is_some())
    }

    /// The name that the user gave the data, or else its own.
    pub fn name(self) -> String {
        let Some(loaded) = self.loaded.get() else { return String::new() };
        let is_own = |id: &String| loaded.origin == Origin::Stored(id.clone());
        let given =
            self.sets.with(|sets| Some(sets.iter().find(|listed| is_own(&listed.id))?.set.name.clone()));
        given.unwrap_or_else(|| loaded.scene.name.clone())
    }

    /// The text of a setting's input, with a place's name replaced by its id.
    pub fn meaning(self, key: &str, text: &str) -> String {
        match self.loaded.get_untracked() {
            Some(loaded) if ["from", "to", "via", "score"].contains(&key) => loaded.resolve(text),
            _ => text.to_owned(),
        }
    }

    /// The files on show: those that have not opened, or else those that are open.
    pub fn current_uploads(self) -> Uploads {
        self.unopened_uploads().or_else(|| self.own_uploads()).unwrap_or_default()
    }

    /// The files on their way in, or else those that were refused.
    pub fn unopened_uploads(self) -> Option<Uploads> {
        let arriving = self.memory.with_value(|memory| memory.arriving.clone());
        arriving.or_else(|| Some(self.draft.get_untracked()?.import.uploads.clone()))
    }

    /// The files of the data on show, unless that is an example.
    pub fn own_uploads(self) -> Option<Uploads> {
        let loaded = self.loaded.get_untracked().filter(|loaded| !loaded.is_example())?;
        Some(Uploads { continues: Some(loaded.serial), ..loaded.import.uploads.clone() })
    }

    /// What the refused files could be added to: the files that did not open before them, and the data on show.
    pub fn companions_of_draft(self) -> Vec<Uploads> {
        if self.draft.get().is_none_or(|draft| draft.import.uploads.continues.is_some()) {
            return Vec::new();
        }
        let set_aside = self.memory.with_value(|memory| memory.set_aside.clone());
        set_aside.into_iter().chain(self.own_uploads()).collect()
    }

    /// The data on show, if these are its files with a change, and not a new data set.
    pub fn continued_by(self, import: &Import) -> Option<Rc<Loaded>> {
        self.loaded.get_untracked().filter(|old| import.uploads.continues == Some(old.serial))
    }

    /// Closes an example, since its answer would pass for that of the files that failed.
    pub fn leave_example(self) {
        self.loaded.maybe_update(|loaded| loaded.take_if(|loaded| loaded.is_example()).is_some());
    }

    /// What was read from the files that failed, or else from those that are open.
    pub fn import(self) -> Option<Import> {
        match self.draft.get() {
            Some(draft) => Some(draft.import.clone()),
            None => Some(self.loaded.get()?.import.clone()),
        }
    }

    /// The options for reading the files on show.
    pub fn read_options(self) -> ReadOptions {
        self.draft.track();
        self.loaded.track();
        self.is_opening.track();
        self.current_uploads().manifest.options
    }

    pub fn discard_arriving(self) {
        self.visits.advance();
        self.memory.update_value(|memory| memory.arriving = None);
    }

    pub fn list_sets(self) {
        let listed = self.sets;
        spawn_local(async move { listed.set(sets::list().await) });
    }

    /// The data that a link names, if it is still open.
    pub fn recent_named_by(self, link: &Link) -> Option<Rc<Loaded>> {
        self.memory.with_value(|memory| {
            let found = memory.recent.iter().find(|recent| recent.loaded.is_named_by(link))?;
            Some(Rc::clone(&found.loaded))
        })
    }

    /// Keeps the data open for Back, and closes the oldest if there are too many.
    pub fn remember(self, latest: Recent) {
        self.memory.update_value(|memory| {
            let recent = &mut memory.recent;
            recent.retain(|earlier| !earlier.loaded.is_named_by(&latest.link));
            recent.push(latest);
            for at in 0..recent.len().saturating_sub(MAX_RECENT) {
                let kind = recent[at].loaded.scene.kind;
                if recent[at + 1..].iter().any(|later| later.loaded.scene.kind == kind) {
                    recent.remove(at);
                    break;
                }
            }
        });
    }
}
