//! The view's context: what is open, picked and marked on the screen.

use std::rc::Rc;

use leptos::prelude::*;
use surefoot::{Choice, Model, Origin};

use super::{Local, Shared};
use crate::browser;

/// What is picked on the map or in a table.
#[derive(Clone, PartialEq)]
pub enum Selected {
    /// An arc, or a model's binary variable.
    Arc(String),
    /// One of the two ids can still be empty.
    Link { site: String, client: String },
}

/// A solution that is picked in a tab, and so shown on the map.
pub struct Highlight {
    pub label: String,
    pub choice: Choice,
}

/// An answer that the user keeps in view beside the next ones, in the words that the page had for it.
pub struct Pinned {
    /// It is shown only beside answers from the same files or example.
    pub origin: Origin,
    pub choice: Choice,
    pub headline: String,
    pub caption: String,
    pub figures: String,
    /// It compares only with an objective of the same model and unit.
    pub objective: f64,
    pub goal: surefoot::Goal,
    pub model: Model,
    pub unit: String,
}

/// A view that takes the page's full width.
#[derive(Clone, Copy, PartialEq)]
pub enum Sheet {
    Guide,
    Review,
}

/// The file format of a figure.
#[derive(Clone, Copy)]
pub enum Format {
    Svg,
    Png,
}

#[derive(Clone, Copy)]
pub struct ViewState {
    /// A failure that is neither the question's nor the files'.
    pub error: RwSignal<Option<String>>,
    pub shows_in_play: RwSignal<bool>,
    /// A click on a node adds it to the user's own route.
    pub is_drawing: RwSignal<bool>,
    /// A click on a node makes it a stop.
    pub is_adding_stops: RwSignal<bool>,
    /// The map shows the roads that make many trips late.
    pub shows_late_roads: RwSignal<bool>,
    pub highlight: Local<Option<Rc<Highlight>>>,
    pub selected: RwSignal<Option<Selected>>,
    /// Where on the map the selection was clicked.
    pub editor_at: RwSignal<Option<[f64; 2]>>,
    pub pinned: RwSignal<Option<Shared<Pinned>>>,
    pub sheet: RwSignal<Option<Sheet>>,
    /// The names of the files that are being made for a download.
    pub exporting: RwSignal<Vec<String>>,
    /// Setting this has the main map save itself.
    pub map_export: RwSignal<Option<Format>>,
    pub tab: RwSignal<Option<String>>,
    pub is_dark: RwSignal<bool>,
}

impl Highlight {
    pub fn new(label: String, choice: &Choice) -> Rc<Self> {
        Rc::new(Self { label, choice: choice.clone() })
    }
}

impl ViewState {
    pub fn new() -> Self {
        Self {
            error: RwSignal::default(),
            shows_in_play: RwSignal::default(),
            is_drawing: RwSignal::default(),
            is_adding_stops: RwSignal::default(),
            shows_late_roads: RwSignal::default(),
            highlight: Local::default(),
            selected: RwSignal::default(),
            editor_at: RwSignal::default(),
            pinned: RwSignal::default(),
            sheet: RwSignal::default(),
            exporting: RwSignal::default(),
            map_export: RwSignal::default(),
            tab: RwSignal::default(),
            is_dark: browser::media("(prefers-color-scheme: dark)"),
        }
    }

    /// Selects an item, whose editor then opens in its panel.
    pub fn select(self, selected: Option<Selected>) {
        self.editor_at.set(None);
        self.selected.set(selected);
    }

    /// Selects an item, whose editor then opens at this point of the map.
    pub fn select_on_map(self, selected: Selected, at: [f64; 2]) {
        self.editor_at.set(Some(at));
        self.selected.set(Some(selected));
    }

    /// An action that shows a solution on the map.
    pub fn highlighting(self, label: String, choice: &Choice) -> impl Fn() + use<> {
        let picked = Highlight::new(label, choice);
        let highlight = self.highlight;
        move || highlight.set(Some(Rc::clone(&picked)))
    }
}
