//! What the thread that waits shares with the one that works, so that neither needs the other's GIL.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use surefoot::{Progress, ReadProgress};

/// What is being done, the steps taken, the fraction done, the best objective and the bound.
type State = (String, usize, Option<f64>, Option<f64>, Option<f64>);

#[pyclass(frozen)]
#[derive(Default)]
pub struct Watch {
    is_stopped: AtomicBool,
    is_abandoned: AtomicBool,
    state: Mutex<State>,
}

impl Watch {
    /// Returns whether to go on.
    pub fn observe(&self, progress: &Progress) -> bool {
        if let Some(point) = progress.points.last() {
            self.set(("solving".to_owned(), point.iteration, None, point.best, point.bound));
        }
        !self.is_stopped()
    }

    pub fn reading(&self, progress: &ReadProgress) {
        self.set((format!("reading {}", progress.name), 0, Some(progress.fraction), None, None));
    }

    fn set(&self, state: State) {
        *self.state.lock().unwrap_or_else(PoisonError::into_inner) = state;
    }
}

#[pymethods]
impl Watch {
    #[new]
    fn new() -> Self {
        Self::default()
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
        self.state.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Starts a new task, whose figures are yet to come.
    fn begin(&self, task: String) {
        self.set((task, 0, None, None, None));
    }
}
