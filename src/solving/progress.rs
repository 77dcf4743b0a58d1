//! Turns a solver's stream of snapshots into a few progress reports a second.

use std::cell::RefCell;

use serde::{Deserialize, Serialize};
use surefoot_solve::monitor::{Limits, Monitor, Snapshot};
use web_time::Instant;

use super::answer::Answer;
use crate::sense::Mirror;

/// Seconds between reports. A new best answer goes out sooner, so that a killed run loses little.
const PERIOD: f64 = 0.05;
const URGENT_PERIOD: f64 = 0.01;
/// A report keeps every point up to this many, and is thinned beyond.
const POINTS_PER_REPORT: usize = 1000;
/// A search has thousands of nodes a second, so past these first ones only the latest is kept.
const NODES_IN_FULL: usize = 200;

/// The state of a run after one iteration or search node.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point {
    /// Iterations or nodes so far.
    pub iteration: usize,
    /// Seconds since solving began.
    pub seconds: f64,
    /// The objective of the best solution so far.
    pub best: Option<f64>,
    /// A valid lower bound, or an upper one for a model that maximises.
    pub bound: Option<f64>,
    /// For the heuristics, g(s_k): the objective of the oracle's latest answer.
    pub step: Option<f64>,
    /// For the heuristics, g(x_k): the objective of the fractional iterate.
    pub relaxed: Option<f64>,
    /// For the SDP, how far the iterate is from meeting its constraints.
    pub residual: Option<f64>,
}

/// A step of a solver that has ended.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Phase {
    /// Such as "presolve". The names are for people, and can change.
    pub name: String,
    /// When it began, in seconds since solving began.
    pub start: f64,
    /// The time that it took.
    pub seconds: f64,
}

/// What has happened since the last report.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Progress {
    /// New points of the convergence curves. There may be none.
    pub points: Vec<Point>,
    /// The answer if the run were stopped now, whenever its solution has changed.
    pub answer: Option<Box<Answer>>,
    /// The arcs that a better route could still use, numbered from 0 in the data's order, whenever they have changed.
    pub in_play: Option<Vec<usize>>,
    /// The solver's phases that have ended.
    #[serde(default)]
    pub phases: Vec<Phase>,
    /// What the run turns to now, such as `trade_off` or `k = 3`.
    #[serde(default)]
    pub task: Option<String>,
    /// In a run of many trips, the number that are done, and the number of all.
    #[serde(default)]
    pub trips: Option<[usize; 2]>,
}

pub struct Relay<'a> {
    observer: &'a mut dyn FnMut(Progress) -> bool,
    pub limits: Limits,
    started: Instant,
    /// Seconds spent before the start.
    earlier: f64,
    pending: Progress,
    last_sent: f64,
    /// What the observer already has.
    sent_value: f64,
    sent_in_play: Option<usize>,
    is_stopped: bool,
    maximises: bool,
}

/// What a task adds to a snapshot.
pub struct Views<'a> {
    pub answer: &'a dyn Fn(&Snapshot, f64) -> Answer,
    pub road: &'a dyn Fn(usize) -> usize,
}

impl<'a> Relay<'a> {
    pub fn new(limits: Limits, observer: &'a mut dyn FnMut(Progress) -> bool) -> Self {
        Self {
            observer,
            limits,
            started: Instant::now(),
            earlier: 0.0,
            pending: Progress::default(),
            last_sent: f64::NEG_INFINITY,
            sent_value: f64::INFINITY,
            sent_in_play: None,
            is_stopped: false,
            maximises: false,
        }
    }

    /// For a model that maximises, the observer gets gains in place of the solver's costs.
    pub fn of_gains(self, maximises: bool) -> Self {
        Self { maximises, ..self }
    }

    /// Counts these seconds of preparation towards the time taken and the time limit.
    pub fn count_in(&mut self, seconds: f64) {
        self.earlier = seconds;
        self.limits = self.limits.lasting(self.limits.seconds_left().map(|left| (left - seconds).max(0.0)));
    }

    /// For a further answer, whose time counts from now.
    pub fn afresh(&mut self) -> &mut Self {
        self.last_sent -= self.seconds();
        self.sent_value = f64::INFINITY;
        self.started = Instant::now();
        self.earlier = 0.0;
        self
    }

    pub fn seconds(&self) -> f64 {
        self.earlier + self.started.elapsed().as_secs_f64()
    }

    /// Tells the observer at once what the run turns to.
    pub fn announce(&mut self, task: String) {
        self.pending.task = Some(task);
        self.send();
    }

    /// Whether the observer or the clock says that the work must end.
    pub fn must_end(&mut self) -> bool {
        self.quietly(self.limits, |monitor| monitor.must_end())
    }

    /// Runs further work with a relay of its own, which the observer can stop but does not see.
    pub fn unseen<T>(&mut self, limits: Limits, run: impl FnOnce(&mut Relay) -> T) -> T {
        run(&mut Relay::new(limits, &mut |_| self.observe(None, None)))
    }

    /// Passes on the report of some further work, and returns whether that may go on.
    #[cfg(feature = "text")]
    pub fn forward(&mut self, progress: Progress) -> bool {
        self.pending = progress;
        self.send();
        !self.is_stopped
    }

    /// Runs a solver whose snapshots are the task's progress.
    pub fn watch<T>(&mut self, views: Option<&Views>, run: impl FnOnce(&mut Monitor) -> T) -> T {
        let phases = PhaseClock { started: self.started, earlier: self.earlier, state: RefCell::default() };
        let begin_phase = |name| phases.turn_to(Some(name));
        let limits = self.limits;
        let mut observer = |snapshot: Option<&Snapshot>| {
            self.pending.phases.append(&mut phases.state.borrow_mut().ended);
            self.observe(snapshot, views)
        };
        let mut monitor = Monitor::new(limits, &mut observer);
        monitor.on_phase = Some(&begin_phase);
        let result = run(&mut monitor);
        phases.turn_to(None);
        self.pending.phases.append(&mut phases.state.borrow_mut().ended);
        if self.pending != Progress::default() {
            self.send();
        }
        result
    }

    /// Runs a solver that the observer can stop but does not see.
    pub fn quietly<T>(&mut self, limits: Limits, run: impl FnOnce(&mut Monitor) -> T) -> T {
        run(&mut Monitor::new(limits, &mut |_| self.observe(None, None)))
    }

    fn observe(&mut self, snapshot: Option<&Snapshot>, views: Option<&Views>) -> bool {
        // An SDP's points must not be thinned away for those of the DFW run before it.
        if snapshot.is_some_and(|snapshot| snapshot.residual.is_some())
            && self.pending.points.last().is_some_and(|last| last.residual.is_none())
        {
            self.send();
        }
        let now = self.seconds();
        let mut is_due = now - self.last_sent >= PERIOD;
        if let Some(snapshot) = snapshot {
            self.record(snapshot, now);
        }
        if let (Some(snapshot), Some(views)) = (snapshot, views) {
            if let Some(arcs) = snapshot.in_play
                && self.sent_in_play != Some(arcs.len())
            {
                self.sent_in_play = Some(arcs.len());
                self.pending.in_play = Some(arcs.iter().map(|&arc| (views.road)(arc)).collect());
            }
            let is_new = snapshot.best.solution.is_some() && snapshot.best.value != self.sent_value;
            if is_new && now - self.last_sent >= URGENT_PERIOD {
                self.sent_value = snapshot.best.value;
                self.pending.answer = Some(Box::new((views.answer)(snapshot, now).in_sense(self.maximises)));
                is_due = true;
            }
        }
        if is_due {
            self.send();
        }
        !self.is_stopped
    }

    fn record(&mut self, snapshot: &Snapshot, seconds: f64) {
        let Snapshot { iteration, residual, .. } = *snapshot;
        let [step, relaxed] = [snapshot.step, snapshot.relaxed].map(|value| value.in_sense(self.maximises));
        let [best, bound] = [snapshot.best.value, snapshot.bound]
            .map(|value| value.is_finite().then_some(value).in_sense(self.maximises));
        let points = &mut self.pending.points;
        let is_late_node = relaxed.is_none() && iteration > NODES_IN_FULL;
        let has_same_best = points.len() > 1 && points.last().is_some_and(|last| last.best == best);
        if points.len() >= POINTS_PER_REPORT || (is_late_node && has_same_best) {
            points.pop();
        }
        points.push(Point { iteration, seconds, best, bound, step, relaxed, residual });
    }

    fn send(&mut self) {
        self.is_stopped |= !(self.observer)(std::mem::take(&mut self.pending));
        self.last_sent = self.seconds();
    }
}

/// Times the phases that a solver marks.
struct PhaseClock {
    started: Instant,
    earlier: f64,
    state: RefCell<Phases>,
}

#[derive(Default)]
struct Phases {
    current: Option<Phase>,
    ended: Vec<Phase>,
}

impl PhaseClock {
    fn turn_to(&self, name: Option<&str>) {
        let now = self.earlier + self.started.elapsed().as_secs_f64();
        let mut state = self.state.borrow_mut();
        if let Some(phase) = state.current.take() {
            state.ended.push(Phase { seconds: now - phase.start, ..phase });
        }
        state.current = name.map(|name| Phase { name: name.to_owned(), start: now, seconds: 0.0 });
    }
}
