//! Changing the question, and starting and stopping the work that it calls for.

use leptos::prelude::*;
use surefoot::internal::Task;
use surefoot::{Analyses, Error, Question};

use crate::browser;
use crate::engine::Lane;
use crate::results::{Request, Stage};
use crate::state::{App, Phase};
use crate::study::{Asked, Study, to_solve};

/// Milliseconds to wait for more typing.
const TYPING_PAUSE: u64 = 250;

/// Applies an input's text. The input for k also takes a range, which outlasts a k that is picked from it.
pub fn accept(question: &mut Question, key: &str, text: &str) -> Result<(), Error> {
    if key == "k" && (text.contains("..") || text.trim().is_empty()) {
        question.set("k-range", text)?;
        return question.set("k", "");
    }
    question.set(key, text)
}

/// The text of a setting's input.
pub fn text_of(question: &Question, key: &str) -> String {
    question.get(if key == "k" && question.k.is_none() { "k-range" } else { key })
}

impl App {
    /// From now on, whatever the question on show lacks is worked out.
    pub fn keep_solving(self) {
        // The shading is quick, and must not queue behind a long solve.
        Effect::new(move || {
            for study in [self.shade, self.solve] {
                if study.request.with(Option::is_some) && study.stage.get().is_none() && !self.is_typing.get()
                {
                    self.start(study);
                }
            }
        });
        self.start_when_settled(self.explain);
        self.start_when_settled(self.served);
        self.start_when_settled(self.least_mean);
    }

    /// A study that runs by itself once the answer has settled.
    pub fn study(self, asked: impl Fn() -> Option<(Question, Task)> + Send + Sync + 'static) -> Study {
        let study = self.study_on_request(Box::new(asked));
        self.start_when_settled(study);
        study
    }

    pub fn study_on_request(self, asked: Asked) -> Study {
        let study = Study::watch(self.results, self.subject, asked);
        Effect::new(move |earlier: Option<Option<Request>>| {
            let request = study.request.get();
            earlier
                .flatten()
                .filter(|earlier| Some(earlier) != request.as_ref())
                .inspect(|earlier| self.results.cancel(earlier));
            request
        });
        study
    }

    fn start_when_settled(self, study: Study) {
        Effect::new(move || {
            let is_due = |request: &Request| !(self.is_halted.get() && request.task.searches());
            if self.phase.get() == Phase::Settled
                && study.stage.get().is_none()
                && study.request.with(|request| request.as_ref().is_some_and(is_due))
            {
                self.start(study);
            }
        });
    }

    /// Runs a study, even if it has a result.
    pub fn start(self, study: Study) {
        if let Some((request, loaded)) = study.request.get_untracked().zip(self.loaded.get_untracked()) {
            self.results.start(&request, loaded.data.clone());
        }
    }

    /// Every change of the question comes through here.
    pub fn put(self, question: Question) {
        if to_solve(question.clone()) != to_solve(self.question.get_untracked()) {
            self.drop_work();
        }
        self.question.set(question);
    }

    /// What the user said about one trip does not hold for the next.
    fn amend(self, mut question: Question) {
        if self.question.with_untracked(|old| (&old.from, &old.to) != (&question.from, &question.to))
            && !self.is_opening.get_untracked()
        {
            (question.score, question.free_flow) = Default::default();
        }
        self.put(question);
    }

    pub fn drop_work(self) {
        self.results.forget_unfinished();
        self.highlight.set(None);
        self.is_halted.set(false);
    }

    /// Changes the question and solves at once. `what` groups quick changes into one history entry.
    pub fn change(self, what: &'static str, change: impl FnOnce(&mut Question)) {
        let mut question = self.question.get_untracked();
        change(&mut question);
        self.typos.update(|typos| typos.retain(|typo| typo.0 != what));
        self.is_typing.set(false);
        self.amend(question);
        self.note_change(what);
    }

    pub fn change_analysis(self, change: impl FnOnce(&mut Analyses)) {
        self.analyses.update(change);
        self.highlight.set(None);
        self.is_halted.set(false);
        self.note_change("analysis");
    }

    /// A place's name stands for its id.
    pub fn meaning(self, key: &str, text: &str) -> String {
        let loaded =
            self.loaded.get_untracked().filter(|_| ["from", "to", "open", "exclude", "score"].contains(&key));
        loaded.map_or_else(|| text.to_owned(), |loaded| loaded.resolve(text))
    }

    /// Applies an input's text, and solves once the typing pauses.
    pub fn type_setting(self, key: &'static str, text: &str) {
        let mut question = self.question.get_untracked();
        let outcome = accept(&mut question, key, &self.meaning(key, text));
        self.typos.update(|typos| {
            typos.retain(|typo| typo.0 != key);
            typos.extend(outcome.as_ref().err().map(|error| (key, crate::wording::error(error))));
        });
        if outcome.is_err() {
            return self.drop_work();
        }
        self.amend(question);
        if self.is_opening.get_untracked() {
            return self.memory.update_value(|memory| memory.typed_ahead.push((key, text.to_owned())));
        }
        self.note_change(key);
        self.is_typing.set(true);
        let is_latest = self.count(|memory| &mut memory.keystrokes, 1);
        browser::after(TYPING_PAUSE, move || {
            if is_latest() {
                self.is_typing.set(false);
            }
        });
    }

    fn note_change(self, what: &'static str) {
        let now = browser::now();
        let last = self.memory.try_update_value(|memory| memory.last_change.replace((what, now))).flatten();
        self.error.set(None);
        self.write_address(!last.is_some_and(|(last, when)| last == what && now - when < 1000.0));
    }

    pub fn solve_again(self) {
        self.error.set(None);
        self.drop_work();
        self.solve.request.get_untracked().inspect(|request| self.results.forget(request));
        self.is_typing.set(false);
    }

    pub fn stop(self) {
        self.is_halted.set(true);
        if self.is_opening.get_untracked() {
            self.abandon_opening();
        }
        Lane::Main.stop();
        Lane::Bound.stop();
        self.trips.stop();
        if let (Some(request), None) = (self.solve.request.get_untracked(), self.solve.stage.get_untracked())
        {
            self.results.file(&request, Stage::Stopped, None);
        }
    }
}
