//! Loaded data, and the ways to get it.

mod builder;
#[cfg(feature = "text")]
mod files;
mod outline;
#[cfg(feature = "text")]
pub mod packed;
#[allow(missing_docs, reason = "it is only for the front ends")]
mod profile;

use std::sync::Arc;

pub use builder::{Coordinates, LocationBuilder, NetworkBuilder};
#[cfg(feature = "text")]
pub use files::Inspection;
pub use outline::Outline;
pub use profile::Profile;
use surefoot_model::error::{Error, Message};
use surefoot_model::question::{Example, Question};
use surefoot_model::{Data, ProblemKind};
use web_time::Instant;

use crate::first_worker::needs_whole_build;

/// Loaded data, ready for any number of questions. It is cheap to clone, and can be shared between threads.
#[derive(Debug, Clone)]
pub struct Instance {
    pub(crate) name: String,
    pub(crate) data: Arc<Data>,
    pub(crate) question: Question,
    pub(crate) warnings: Vec<Message>,
    #[cfg(feature = "text")]
    pub(crate) reading: Arc<[surefoot_read::TableReading]>,
    #[cfg(feature = "text")]
    choices: Arc<[surefoot_read::ReadingChoice]>,
    #[cfg(feature = "text")]
    recipe: Option<Arc<str>>,
    pub(crate) load_seconds: f64,
    /// What one unit of demand is, such as "person", if the data says.
    demand_noun: Option<String>,
    centre_noun: Option<String>,
}

impl Instance {
    pub(crate) fn new(name: String, data: Data, question: Question) -> Self {
        Self {
            name,
            data: Arc::new(data),
            question,
            warnings: Vec::new(),
            #[cfg(feature = "text")]
            reading: Arc::default(),
            #[cfg(feature = "text")]
            choices: Arc::default(),
            #[cfg(feature = "text")]
            recipe: None,
            load_seconds: 0.0,
            demand_noun: None,
            centre_noun: None,
        }
    }

    /// Generates an example. Fails if its size is out of range.
    pub fn example(example: Example) -> Result<Self, Error> {
        let started = Instant::now();
        let data = if needs_whole_build().is_ok() { example.data()? } else { example.network()? };
        let instance = Self::new(example.title(), data, example.question());
        let (demand_noun, centre_noun) = match example {
            Example::Shops { .. } => (Some("pallet"), None),
            Example::Stations { .. } => (Some("person"), Some("station")),
            _ => (None, None),
        };
        let [demand_noun, centre_noun] = [demand_noun, centre_noun].map(|noun| noun.map(str::to_owned));
        Ok(Self { demand_noun, centre_noun, load_seconds: started.elapsed().as_secs_f64(), ..instance })
    }

    /// Which problem the data poses.
    pub fn kind(&self) -> ProblemKind {
        self.data.kind()
    }

    /// Whether this is a route problem, as opposed to a location problem or a model.
    pub fn is_network(&self) -> bool {
        self.kind() == ProblemKind::Route
    }

    /// The question that came with the data, or the default one. Change it and pass it to [`solve`](Self::solve).
    pub fn question(&self) -> Question {
        self.question.clone()
    }

    /// What was assumed or skipped in reading it. Every answer repeats these.
    pub fn doubts(&self) -> &[Message] {
        &self.warnings
    }
}
