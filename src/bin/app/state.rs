//! Everything that the page knows, as signals.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;

use crate::words;
use leptos::prelude::*;
use surefoot::internal::scene::{Scene, Shading};
use surefoot::internal::{FileSummary, Manifest};
use surefoot::{Answer, Choice, Origin, Point, ProblemKind, Question, ReadProgress, Share};
use web_sys::Blob;

pub type Local<T> = RwSignal<T, LocalStorage>;

#[derive(Clone, Default)]
pub struct Uploads {
    pub manifest: Manifest,
    pub blobs: Vec<Blob>,
}

/// Data that opened without error.
pub struct Loaded {
    pub origin: Origin,
    /// Empty for an example.
    pub uploads: Uploads,
    pub files: Vec<FileSummary>,
    pub scene: Scene,
    pub index: Index,
}

/// Positions by id, built when first needed.
#[derive(Default)]
pub struct Index {
    points: [OnceCell<HashMap<String, usize>>; 2],
    roads: OnceCell<HashMap<String, usize>>,
}

fn positions(ids: &[String], first: usize) -> HashMap<String, usize> {
    ids.iter().cloned().zip(first..).collect()
}

impl Loaded {
    /// Such as "73 nodes, 156 arcs, 166 observations".
    pub fn summary(&self) -> String {
        let (scene, counted) = (&self.scene, words::counted);
        let mut parts = match scene.link_count {
            _ if scene.kind == ProblemKind::Route => {
                vec![counted(scene.ids.len(), "node"), counted(scene.road_ids.len(), "arc")]
            }
            Some(links) => vec![
                counted(scene.site_count, "site"),
                counted(scene.weights.len(), "client"),
                counted(links, "link"),
            ],
            None => vec![counted(scene.site_count, "point")],
        };
        let observations = scene.observation_count.map(|count| counted(count, "observation"));
        parts.extend(observations.or(scene.has_correlations.then(|| "a covariance".to_owned())));
        parts.join(", ")
    }

    /// A node, or a site.
    pub fn point(&self, id: &str) -> Option<usize> {
        let count =
            if self.scene.kind == ProblemKind::Route { self.scene.ids.len() } else { self.scene.site_count };
        self.index.points[0].get_or_init(|| positions(&self.scene.ids[..count], 0)).get(id).copied()
    }

    pub fn client(&self, id: &str) -> Option<usize> {
        let first = self.scene.first_client;
        self.index.points[1].get_or_init(|| positions(&self.scene.ids[first..], first)).get(id).copied()
    }

    pub fn road(&self, id: &str) -> Option<usize> {
        self.index.roads.get_or_init(|| positions(&self.scene.road_ids, 0)).get(id).copied()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Opening,
    /// Solving, with the previous answer still on show.
    Waiting,
    /// Solving, with the best answer so far on show.
    Improving,
    Settled,
    /// Stopped before there was any answer.
    Stopped,
    Failed,
}

/// What outlives a single event but is never drawn.
#[derive(Default)]
pub struct Memory {
    /// Counts the requests to open or solve, so that a delayed one can tell that it is outdated.
    pub requests: u64,
    /// The last setting changed, and when. A quick run of changes is one entry in the history.
    pub last_change: Option<(&'static str, f64)>,
    /// Settings typed while data was opening, to be applied over its own question.
    pub typed_ahead: Vec<(&'static str, String)>,
    /// The answer was final when data began to open, and so stands if that fails.
    pub was_settled: bool,
    pub shaded_for: Option<Question>,
}

#[derive(Clone, Copy)]
pub struct App {
    pub loaded: Local<Option<Rc<Loaded>>>,
    /// Files that did not open, kept so that the user can correct their roles or add to them.
    pub draft: Local<Option<(Uploads, Vec<FileSummary>)>>,
    pub has_stored_files: RwSignal<bool>,
    pub question: RwSignal<Question>,
    /// Inputs whose text is not a valid setting, each with the cause.
    pub typos: RwSignal<Vec<(&'static str, String)>>,
    pub phase: RwSignal<Phase>,
    /// How far a large file has been read, while data is opening.
    pub reading: RwSignal<Option<ReadProgress>>,
    pub is_busy: RwSignal<bool>,
    pub error: RwSignal<Option<String>>,
    pub answer: Local<Option<Rc<Answer>>>,
    pub nominal: Local<Option<Rc<Choice>>>,
    pub shares: RwSignal<Vec<Share>>,
    pub trace: RwSignal<Vec<Point>>,
    pub shading: Local<Rc<Shading>>,
    pub in_play: Local<Option<Rc<Vec<usize>>>>,
    pub shows_in_play: RwSignal<bool>,
    /// A solution picked in a tab, with its label.
    pub highlight: Local<Option<Rc<(String, Choice)>>>,
    /// The id of the arc, or of the client, picked on the map or in a table.
    pub selected: RwSignal<Option<String>>,
    pub tab: RwSignal<Option<String>>,
    pub is_dark: RwSignal<bool>,
    pub memory: StoredValue<Memory>,
}

impl App {
    pub fn new() -> Self {
        Self {
            loaded: Local::default(),
            draft: Local::default(),
            has_stored_files: RwSignal::default(),
            question: RwSignal::default(),
            typos: RwSignal::default(),
            phase: RwSignal::new(Phase::Opening),
            reading: RwSignal::default(),
            is_busy: RwSignal::default(),
            error: RwSignal::default(),
            answer: Local::default(),
            nominal: Local::default(),
            shares: RwSignal::default(),
            trace: RwSignal::default(),
            shading: Local::default(),
            in_play: Local::default(),
            shows_in_play: RwSignal::default(),
            highlight: Local::default(),
            selected: RwSignal::default(),
            tab: RwSignal::default(),
            is_dark: RwSignal::default(),
            memory: StoredValue::default(),
        }
    }

    /// A fact about the loaded data, which is false while there is none.
    pub fn scene_has(self, fact: impl Fn(&Scene) -> bool) -> bool {
        self.loaded.with(|loaded| loaded.as_ref().is_some_and(|loaded| fact(&loaded.scene)))
    }

    /// While nothing is loaded, the page looks as it will for its first example.
    pub fn kind(self) -> ProblemKind {
        self.loaded.with(|loaded| loaded.as_ref().map_or(ProblemKind::Route, |loaded| loaded.scene.kind))
    }

    pub fn vocabulary(self) -> &'static crate::kinds::Vocabulary {
        crate::kinds::vocabulary(self.kind())
    }

    pub fn is_solving(self) -> bool {
        matches!(self.phase.get(), Phase::Opening | Phase::Waiting | Phase::Improving)
    }

    /// Whether the data or an assumption says anything about risk.
    pub fn knows_risk(self) -> bool {
        self.scene_has(|scene| scene.has_sd || scene.has_correlations)
            || self.question.with(|question| question.cv.is_some())
    }

    pub fn solution(self) -> Option<Choice> {
        self.answer.get()?.solution.clone()
    }

    /// A cost in the user's unit.
    pub fn amount(self, value: f64) -> String {
        self.question.with(|question| words::with_unit(value, question.unit.as_deref()))
    }

    /// An axis title or a column header, with the user's unit.
    pub fn measured(self, title: &str) -> String {
        self.question.with(|question| {
            question.unit.as_ref().map_or_else(|| title.to_owned(), |unit| format!("{title} ({unit})"))
        })
    }

    /// Outdates every delayed request, and returns a test of whether this one is still the latest.
    pub fn new_request(self) -> impl Fn() -> bool + Copy + 'static {
        self.memory.update_value(|memory| memory.requests += 1);
        let number = self.memory.with_value(|memory| memory.requests);
        move || self.memory.with_value(|memory| memory.requests == number)
    }
}
