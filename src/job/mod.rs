//! The one door that every front end uses: load an [`Instance`], then run a [`Task`] on a
//! [`Question`], watch its [`Progress`], and get a [`Report`].

mod answer;
#[doc(hidden)]
mod back_test;
#[doc(hidden)]
mod compare;
pub(crate) mod context;
mod custom;
mod example;
#[doc(hidden)]
mod explain;
#[doc(hidden)]
mod export;
mod load;
mod models;
mod progress;
#[doc(hidden)]
mod reproduce;
#[doc(hidden)]
mod sdp;
#[doc(hidden)]
mod trade_off;

use serde::{Deserialize, Serialize};

use crate::names::Named;
pub use crate::question::Example;
use crate::question::{Method, Model, Question, SdpMethod};
pub use answer::{Answer, Choice};
pub use back_test::{Distribution, Performance};
pub use compare::{Comparison, Rival};
pub use custom::{Selection, UncertainCosts};
pub use explain::Share;
pub use export::{Export, example_files};
pub use load::{FileSummary, Input, read_described};
pub use progress::{Point, Progress};
pub use reproduce::{Experiment, reproduce};
pub use sdp::{Gaps, SdpAnswer, SdpEstimate};
pub use trade_off::{Deadline, Segment, TradeOff};

use crate::error::{Error, Result};
use crate::model::Data;
use context::Context;
use progress::Relay;

/// Loaded data, ready for any number of questions. It can be shared between threads.
#[derive(Debug, Clone)]
pub struct Instance {
    pub(crate) name: String,
    pub(crate) data: Data,
    question: Question,
    pub(crate) warnings: Vec<crate::Message>,
    load_seconds: f64,
}

/// What to work out for a question.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[doc(hidden)]
pub enum Task {
    Solve,
    /// Every solution that is optimal for some Ω from 0 to this.
    TradeOff(f64),
    /// The route most likely to cost no more than this.
    Deadline(f64),
    /// The total cost of each labelled solution, observed or simulated.
    Distribution(Vec<(String, Choice)>),
    /// Fit on this first fraction of the observations and score on the rest, or on the test observations.
    BackTest(f64),
    Explain(Choice),
    Compare,
    SdpEstimate,
    Sdp,
    Export(Export),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[doc(hidden)]
pub enum Report {
    Answer(Box<Answer>),
    TradeOff(TradeOff),
    Deadline(Box<Deadline>),
    Distribution(Distribution),
    BackTest(Distribution),
    Shares(Vec<Share>),
    Comparison(Comparison),
    SdpEstimate(SdpEstimate),
    Sdp(Box<SdpAnswer>),
    File(#[serde(with = "serde_bytes")] Vec<u8>),
}

impl Instance {
    fn with_data(&self, data: Data) -> Self {
        Self {
            data,
            name: self.name.clone(),
            question: self.question(),
            warnings: Vec::new(),
            load_seconds: 0.0,
        }
    }

    /// Whether this is a route problem, as opposed to a location problem.
    pub fn is_network(&self) -> bool {
        matches!(self.data, Data::Network(_))
    }

    /// The question that came with the data, or the default one. Change it and pass it to [`solve`](Self::solve).
    pub fn question(&self) -> Question {
        self.question.clone()
    }

    /// Answers a question. A problem with no solution is an [`Answer`] too, not an error.
    pub fn solve(&self, question: &Question) -> std::result::Result<Answer, Error> {
        self.solve_observed(question, &mut |_| true)
    }

    /// Like [`solve`](Self::solve), calling `observer` up to some twenty times a second. If it returns
    /// `false`, the run ends with the best answer so far.
    pub fn solve_observed(
        &self,
        question: &Question,
        observer: &mut dyn FnMut(Progress) -> bool,
    ) -> std::result::Result<Answer, Error> {
        let mut relay = Relay::new(question, observer);
        Context::with(self, question, false, |context| answer::solve(context, &mut relay))
    }
}

#[doc(hidden)]
pub fn run(
    instance: &Instance,
    question: &Question,
    task: &Task,
    observer: &mut dyn FnMut(Progress) -> bool,
) -> Result<Report> {
    let relay = &mut Relay::new(question, observer);
    let needs_risk =
        matches!(task, Task::TradeOff(_) | Task::Deadline(_) | Task::Distribution(_) | Task::Explain(_));
    let in_context = |work: &mut dyn FnMut(&Context) -> Result<Report>| {
        Context::with(instance, question, needs_risk, work)
    };
    match task {
        Task::Solve => {
            in_context(&mut |context| answer::solve(context, relay).map(Box::new).map(Report::Answer))
        }
        Task::TradeOff(top) => {
            in_context(&mut |context| trade_off::trade_off(context, *top, relay).map(Report::TradeOff))
        }
        Task::Deadline(limit) => in_context(&mut |context| {
            trade_off::deadline(context, *limit, relay).map(Box::new).map(Report::Deadline)
        }),
        Task::Distribution(choices) => {
            in_context(&mut |context| back_test::distribution(context, choices).map(Report::Distribution))
        }
        Task::BackTest(fraction) => {
            back_test::back_test(instance, question, *fraction, relay).map(Report::BackTest)
        }
        Task::Explain(choice) => {
            in_context(&mut |context| explain::shares(context, choice).map(Report::Shares))
        }
        Task::Compare => in_context(&mut |context| compare::compare(context, relay).map(Report::Comparison)),
        Task::SdpEstimate => in_context(&mut |context| sdp::estimate(context).map(Report::SdpEstimate)),
        Task::Sdp => in_context(&mut |context| sdp::solve(context, relay).map(Box::new).map(Report::Sdp)),
        Task::Export(export) => export::write(instance, question, export).map(Report::File),
    }
}
