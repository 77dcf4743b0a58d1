//! What every reader needs besides its table.

use serde::{Deserialize, Serialize};
use web_time::Instant;

use super::ReadOptions;

/// How far the reading of a large file has come.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReadProgress {
    /// The file or sheet.
    pub name: String,
    /// From 0 to 1.
    pub fraction: f64,
}

/// Seconds between reports of progress. A file that is read sooner gets none.
const PROGRESS_PERIOD: f64 = 0.1;

pub struct Reading<'a> {
    pub options: &'a ReadOptions,
    pub warnings: Vec<crate::error::Message>,
    /// The unit that a header gives the costs, as in `Mean (min)`.
    pub unit: Option<String>,
    /// The header found for each role, by table.
    pub columns: Vec<(String, &'static str, String)>,
    pub observer: Option<&'a mut dyn FnMut(ReadProgress)>,
    last_report: Instant,
}

impl<'a> Reading<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            warnings: Vec::new(),
            unit: None,
            columns: Vec::new(),
            observer: None,
            last_report: Instant::now(),
        }
    }

    pub fn report(&mut self, name: &str, fraction: f64) {
        if let Some(observer) = &mut self.observer
            && self.last_report.elapsed().as_secs_f64() >= PROGRESS_PERIOD
        {
            observer(ReadProgress { name: name.to_owned(), fraction });
            self.last_report = Instant::now();
        }
    }
}
