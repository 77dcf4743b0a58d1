//! What the thread that waits shares with the one that works, so that neither needs the other's GIL.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use surefoot::front_end::Log;
use surefoot::{Point, Progress, ReadProgress, Report};
use surefoot_model::words::count;

use crate::messages::field;

/// Beyond so many points, a trace keeps only the latest.
const MOST_POINTS: usize = 100_000;

/// It becomes a dict with the fields of the package's `Progress`.
#[derive(Clone, Default, IntoPyObject)]
struct State {
    task: String,
    steps: usize,
    fraction: Option<f64>,
    best: Option<f64>,
    bound: Option<f64>,
}

#[derive(Default)]
struct Shared {
    state: State,
    log: Option<Log>,
    /// The log's lines that the waiting thread has not printed yet.
    lines: Vec<String>,
    trace: Vec<Point>,
}

#[pyclass(frozen)]
#[derive(Default)]
pub struct Watch {
    is_stopped: AtomicBool,
    is_abandoned: AtomicBool,
    shared: Mutex<Shared>,
}

impl Watch {
    /// Returns whether to go on.
    pub fn observe(&self, progress: &Progress) -> bool {
        let shared = &mut *self.shared();
        if let Some(log) = &mut shared.log {
            shared.lines.extend(log.observe(progress));
        }
        if !progress.points.is_empty() {
            shared.trace.truncate(MOST_POINTS);
        }
        shared.trace.extend(&progress.points);
        if let Some(point) = progress.points.last() {
            shared.state = State {
                task: "solving".to_owned(),
                steps: point.iteration,
                fraction: None,
                best: point.best,
                bound: point.bound,
            };
        } else if let Some(task) = &progress.task {
            shared.state = State { task: task.clone(), ..State::default() };
        } else if let Some([done, all]) = progress.trips {
            shared.state = State {
                task: format!("trip {} of {}", count(all.min(done + 1)), count(all)),
                ..State::default()
            };
        }
        !self.is_stopped()
    }

    pub fn finish(&self, report: &Report) {
        let shared = &mut *self.shared();
        if let Some(log) = &mut shared.log {
            shared.lines.extend(log.finish(report));
        }
    }

    pub fn reading(&self, progress: &ReadProgress) {
        self.shared().state = State {
            task: format!("reading {}", progress.name),
            fraction: Some(progress.fraction),
            ..State::default()
        };
    }

    fn shared(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Watch {
    #[new]
    fn new(is_verbose: bool) -> Self {
        let watch = Self::default();
        watch.shared().log = is_verbose.then(Log::default);
        watch
    }

    fn take_log(&self) -> Vec<String> {
        std::mem::take(&mut self.shared().lines)
    }

    fn trace(&self) -> String {
        field("trace", &self.shared().trace)
    }

    fn stop(&self) {
        self.is_stopped.store(true, Ordering::Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }

    /// Stops the work, whose result is no longer wanted either.
    fn abandon(&self) {
        self.stop();
        self.is_abandoned.store(true, Ordering::Relaxed);
    }

    fn is_abandoned(&self) -> bool {
        self.is_abandoned.load(Ordering::Relaxed)
    }

    fn state(&self) -> State {
        self.shared().state.clone()
    }

    /// Starts a new task, whose figures are yet to come.
    fn begin(&self, task: String) {
        self.shared().state = State { task, ..State::default() };
    }
}
