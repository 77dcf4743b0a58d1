//! The four contexts together, and the facts that take more than one of them.

use leptos::prelude::*;
use surefoot::ProblemKind;
use surefoot::front_end::ItemIds;

use super::{DataState, Pinned, QuestionState, ResultsState, Selected, Shared, Sheet, ViewState};
use crate::text::wording;

#[derive(Clone, Copy)]
pub struct App {
    pub data: DataState,
    pub question: QuestionState,
    pub results: ResultsState,
    pub view: ViewState,
}

impl App {
    pub fn new() -> Self {
        let data = DataState::new();
        let question = QuestionState::default();
        Self { data, question, results: ResultsState::new(data, question), view: ViewState::new() }
    }

    /// Why the question has no answer, if that is an error.
    pub fn fault(self) -> Option<String> {
        self.question.blocking_typo().or_else(|| self.results.refusal().as_ref().map(wording::error))
    }

    /// Whether centres have capacities, and a load that varies.
    pub fn can_overload(self) -> bool {
        let has_own = self.question.current.with(|question| question.capacity.is_some());
        self.data.scene_has(|scene| scene.has_uncertain_demand() && (has_own || scene.has_capacities()))
    }

    /// Whether the question is what lies within a reach of one node, and not for a route.
    pub fn asks_for_reach(self) -> bool {
        self.results.asks_for_reach.get()
    }

    /// Selects an arc, a link or a variable.
    pub fn select_item(self, ids: &ItemIds) {
        self.view.select(Some(match untrack(|| self.data.kind()) {
            ProblemKind::Centres => Selected::Link { site: ids.from.clone(), client: ids.to.clone() },
            _ => Selected::Arc(ids.id.clone()),
        }));
    }

    /// The pinned answer, if it is of the data and the kind of problem on show.
    pub fn pinned_on_show(self) -> Option<Shared<Pinned>> {
        let pinned = self.view.pinned.get()?;
        let loaded = self.data.loaded.get()?;
        (pinned.origin == loaded.origin && pinned.choice.kind() == loaded.scene.kind).then_some(pinned)
    }

    /// The review opens by itself when something must be asked, and the guide when there is nothing to show.
    pub fn sheet_on_show(self) -> Option<Sheet> {
        let is_empty = self.data.loaded.with(Option::is_none) && !self.data.is_opening.get();
        let chosen = self.view.sheet.get();
        let has_draft = self.data.draft.with(Option::is_some);
        if chosen.is_some() {
            chosen
        } else if has_draft {
            Some(Sheet::Review)
        } else if is_empty {
            Some(Sheet::Guide)
        } else {
            None
        }
    }

    pub fn shows_workspace(self) -> bool {
        match self.sheet_on_show() {
            None => true,
            Some(Sheet::Guide) => false,
            Some(Sheet::Review) => self.data.loaded.with(Option::is_some),
        }
    }
}
