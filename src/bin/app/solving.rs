//! Changing the question, and keeping the answer and the address in step with it.

use std::cell::RefCell;
use std::rc::Rc;

use leptos::prelude::*;
use surefoot::internal::{Command, Reply, Report, Task};
use surefoot::{Answer, Link, ProblemKind, Progress, Question, Status};

use crate::browser;
use crate::engine::{self, Event, Ticket};
use crate::state::{App, Phase};

/// Milliseconds to wait for more typing.
const TYPING_PAUSE: u64 = 250;
const FLICKER_PAUSE: u64 = 150;
/// A longer trace loses every other point.
const MAX_TRACE: usize = 6000;

pub fn run(question: Question, task: Task, listener: impl Fn(Event) + 'static) -> Ticket {
    engine::submit(Command::Run(Box::new(question), task), Vec::new(), listener)
}

pub fn extend_trace(trace: &mut Vec<surefoot::Point>, points: Vec<surefoot::Point>) {
    if trace.len() > MAX_TRACE {
        *trace = trace.iter().step_by(2).copied().collect();
    }
    trace.extend(points);
}

impl App {
    /// Changes the question and solves at once. `what` groups quick changes into one history entry.
    pub fn change(self, what: &'static str, change: impl FnOnce(&mut Question)) {
        self.memory.update_value(|memory| memory.was_settled = false);
        self.typos.update(|typos| typos.retain(|typo| typo.0 != what));
        self.question.update(change);
        self.note_change(what);
        if self.phase.get_untracked() != Phase::Opening {
            self.solve();
        }
    }

    /// Applies an input's text, and solves once the typing pauses.
    pub fn type_setting(self, key: &'static str, text: &str) {
        let mut question = self.question.get_untracked();
        let outcome = question.set(key, text);
        self.typos.update(|typos| {
            typos.retain(|typo| typo.0 != key);
            typos.extend(outcome.as_ref().err().map(|error| (key, crate::wording::error(error))));
        });
        if outcome.is_err() {
            return;
        }
        self.question.set(question);
        self.memory.update_value(|memory| memory.was_settled = false);
        if self.phase.get_untracked() == Phase::Opening {
            return self.memory.update_value(|memory| memory.typed_ahead.push((key, text.to_owned())));
        }
        self.note_change(key);
        engine::cancel_all();
        self.phase.set(Phase::Waiting);
        let is_latest = self.new_request();
        browser::after(TYPING_PAUSE, move || {
            if is_latest() {
                self.solve();
            }
        });
    }

    pub fn note_change(self, what: &'static str) {
        let now = browser::now();
        let last = self.memory.try_update_value(|memory| memory.last_change.replace((what, now))).flatten();
        self.write_address(!last.is_some_and(|(last, when)| last == what && now - when < 1000.0));
    }

    pub fn link(self) -> Option<Link> {
        let mut link = Link::new(self.loaded.get_untracked()?.origin.clone(), self.question.get_untracked());
        link.tab = self.tab.get_untracked();
        Some(link)
    }

    pub fn write_address(self, is_new_entry: bool) {
        if let Some(link) = self.link() {
            browser::set_fragment(&link.fragment(), is_new_entry);
        }
    }

    pub fn solve(self) {
        if self.draft.get_untracked().is_none() {
            self.error.set(None);
        }
        self.solve_keeping_error();
    }

    pub fn solve_keeping_error(self) {
        engine::cancel_all();
        let _ = self.new_request();
        self.phase.set(Phase::Waiting);
        self.highlight.set(None);
        self.refresh_shading();
        // Progress waits a moment, or a quick solve's first guess would flicker past at every change.
        let held = Rc::new(RefCell::new(Some(Vec::new())));
        let waiting = Rc::clone(&held);
        browser::after(FLICKER_PAUSE, move || self.release(waiting.take()));
        run(self.question.get_untracked(), Task::Solve, move |event| {
            match event {
                Event::Reply(Reply::Progress(_)) => {}
                Event::Cancelled => drop(held.take()),
                _ => self.release(held.take()),
            }
            match event {
                Event::Reply(Reply::Progress(progress)) => match held.borrow_mut().as_mut() {
                    Some(held) => held.push(progress),
                    None => self.show_progress(progress),
                },
                Event::Reply(Reply::Report(Report::Answer(answer))) => self.settle(*answer),
                Event::Reply(Reply::Failed(error)) => {
                    self.error.set(Some(crate::wording::error(&error)));
                    self.end_early(Phase::Failed);
                }
                Event::Stopped => self.end_early(Phase::Stopped),
                _ => {}
            }
        });
    }

    pub fn stop(self) {
        let _ = self.new_request();
        engine::stop();
        match self.phase.get_untracked() {
            Phase::Opening | Phase::Waiting => self.end_early(Phase::Stopped),
            _ => {}
        }
    }

    /// Keeps the best answer that has arrived for this question, if there is one.
    fn end_early(self, otherwise: Phase) {
        match self.answer.get_untracked().filter(|_| self.phase.get_untracked() == Phase::Improving) {
            Some(answer) => {
                let mut answer = (*answer).clone();
                answer.status = Status::Stopped;
                self.answer.set(Some(Rc::new(answer)));
                self.shares.set(Vec::new());
                self.phase.set(Phase::Settled);
            }
            None => {
                self.forget_answer();
                self.phase.set(otherwise);
            }
        }
    }

    pub fn forget_answer(self) {
        self.answer.set(None);
        self.nominal.set(None);
        self.in_play.set(None);
        self.highlight.set(None);
        self.shares.set(Vec::new());
        self.trace.set(Vec::new());
    }

    fn refresh_shading(self) {
        let (question, mut key) = (self.question.get_untracked(), Question::default());
        (key.cv, key.edits) = (question.cv, question.edits);
        if self.kind() == ProblemKind::Route
            && self.memory.with_value(|memory| memory.shaded_for.as_ref() != Some(&key))
        {
            engine::submit(Command::Shade(Box::new(key.clone())), Vec::new(), move |event| {
                if let Event::Reply(Reply::Shading(shading)) = event {
                    self.memory.update_value(|memory| memory.shaded_for = Some(key.clone()));
                    self.shading.set(Rc::new(shading));
                }
            });
        }
    }

    /// Starts to show a run, from the progress that was held back.
    fn release(self, held: Option<Vec<Progress>>) {
        if let Some(held) = held {
            self.trace.set(Vec::new());
            self.in_play.set(None);
            held.into_iter().for_each(|progress| self.show_progress(progress));
        }
    }

    fn show_progress(self, progress: Progress) {
        if let Some(roads) = progress.in_play {
            self.in_play.set(Some(Rc::new(roads)));
        }
        let so_far = || {
            self.answer
                .get_untracked()
                .filter(|_| self.phase.get_untracked() == Phase::Improving)
                .map(|answer| (*answer).clone())
        };
        if let Some(mut answer) = progress.answer.map(|answer| *answer).or_else(so_far) {
            if let Some(point) = progress.points.last() {
                (answer.iterations, answer.solve_seconds) = (point.iteration, point.seconds);
                point.bound.inspect(|&bound| answer.set_bound(bound));
            }
            self.show(answer, Phase::Improving);
        }
        self.trace.update(|trace| extend_trace(trace, progress.points));
    }

    fn show(self, answer: Answer, phase: Phase) {
        if self.kind() == ProblemKind::Route {
            self.nominal.set(answer.nominal.clone().map(Rc::new));
        }
        self.answer.set(Some(Rc::new(answer)));
        self.phase.set(phase);
    }

    fn settle(self, answer: Answer) {
        let (question, solution) = (self.question.get_untracked(), answer.solution.clone());
        self.show(answer, Phase::Settled);
        let Some(solution) = solution else {
            self.nominal.set(None);
            return self.shares.set(Vec::new());
        };
        run(question.clone(), Task::Explain(solution), move |event| match event {
            Event::Reply(Reply::Report(Report::Shares(shares))) => self.shares.set(shares),
            Event::Reply(Reply::Failed(_)) | Event::Stopped => self.shares.set(Vec::new()),
            _ => {}
        });
        if self.kind() == ProblemKind::Centres {
            run(question, Task::Nominal, move |event| match event {
                Event::Reply(Reply::Report(Report::Nominal(choice))) => self.nominal.set(choice.map(Rc::new)),
                Event::Reply(Reply::Failed(_)) | Event::Stopped => self.nominal.set(None),
                _ => {}
            });
        }
    }
}
