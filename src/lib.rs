//! Routes and facility locations that stay good when costs are uncertain and correlated.
//!
//! Surefoot minimises mean + Ω·sd over 0/1 choices, and every answer carries a valid lower bound.
//! Build or read an [`Instance`], ask it a [`Question`], and get an [`Answer`]:
//!
//! ```
//! use surefoot::{NetworkBuilder, Status};
//!
//! let instance = NetworkBuilder::new(&["a", "a"], &["c", "c"])
//!     .ids(&["fast", "steady"])
//!     .means(&[10.0, 12.0])
//!     .sds(&[6.0, 1.0])
//!     .build()?;
//! let mut question = instance.question();
//! question.from = Some("a".into());
//! question.to = Some("c".into());
//! question.confidence = 0.95;
//!
//! let answer = instance.solve(&question)?;
//! assert_eq!(answer.status, Status::Optimal);
//! assert_eq!(answer.solution.unwrap().arcs, ["steady"]);
//! # Ok::<(), surefoot::Error>(())
//! ```
//!
//! [`Instance::prepare`] gives a [`Prepared`] problem, which has the analyses and the exports, and is
//! reused for further questions. For another kind of problem, implement [`ForcingOracle`] and call
//! [`UncertainCosts::solve`].
//!
//! | Feature | Adds |
//! |---|---|
//! | `text` | reading text formats with `Input::text`; instance files, JSON and GeoJSON; `Prepared::run` and its `Report` |
//! | `files` | also any file's bytes with `Input::new`: workbooks, `.npy`, gzip, zip and folders; links |
//! | `lp` | the linear programs of `Method::Mfw` and `OracleKind::Lp`; `reproduce` |
//! | `full` | all three |
//! | `cli` | `full` and the command line. It is the default, so a library sets `default-features = false` |
//!
//! The library uses no browser, terminal or file system. Everything in this documentation keeps
//! working in later releases.

#![warn(missing_docs)]

mod analyses;
mod choice;
mod export;
mod first_worker;

mod instance;
mod kinds;
mod page;
#[cfg(feature = "text")]
mod report;
mod sense;
mod solving;
#[allow(missing_docs, reason = "most of it is only for the front ends")]
mod wording;

pub use analyses::by_hour::{ByHour, Hour};
pub use analyses::by_k::AnswerForK;
pub use analyses::capacity_curve::CapacityStep;
pub use analyses::compare::{Comparison, Rival};
pub use analyses::distribution::{Distribution, Performance};
pub use analyses::evidence::{Evidence, ModelEvidence};
pub use analyses::explain::Share;
pub use analyses::lateness::{BadDay, Delay, Lateness};
pub use analyses::own_plan::{Plan, Plans};
pub use analyses::reach::{Destination, Reach};
#[cfg(feature = "lp")]
pub use analyses::reproduce::{Experiment, reproduce};
pub use analyses::sdp::{Gaps, SdpAnswer, SdpEstimate};
pub use analyses::trade_off::{Deadline, Segment, TradeOff};
pub use analyses::trial::{ModelTest, Trial, TripTest};
pub use choice::Choice;
#[cfg(feature = "text")]
pub use instance::Inspection;
pub use instance::{Coordinates, Instance, LocationBuilder, NetworkBuilder, Outline};
pub use kinds::promises::{Limit, Promise, Standing};
pub use kinds::{Catchment, ClientService, Service};
#[cfg(feature = "text")]
pub use report::{Json, Report, Request};
pub use solving::answer::{Answer, Checked, Departure, Leg, Outliers, Record};
pub use solving::custom::{Selection, UncertainCosts};
pub use solving::prepared::{Prepared, Watched};
pub use solving::progress::{Phase, Point, Progress};
pub use surefoot_model::ProblemKind;
pub use surefoot_model::csv::write_csv;
pub use surefoot_model::error::{Control, Error, ErrorKind, Message, Place, Remedy};
pub use surefoot_model::names::Named;
pub use surefoot_model::network::Edit;
pub use surefoot_model::question::{
    Example, Method, Model, OracleKind, PierraSettings, Question, SdpMethod, StepRule,
};
pub use surefoot_model::risk::Guarantee;
pub use surefoot_model::sites::Goal;
#[cfg(feature = "files")]
pub use surefoot_read::link::{Analyses, Link, Origin};
#[cfg(feature = "text")]
pub use surefoot_read::{
    ColumnChoice, Decision, Frame, Input, ReadOptions, ReadProgress, ReadingChoice, ReadingOption, Role,
    TableReading, trips::Trips,
};
pub use surefoot_solve::analysis::bootstrap::Estimate;
pub use surefoot_solve::oracle::Oracle;
pub use surefoot_solve::oracle::assignment::Assignment;
pub use surefoot_solve::oracle::choose::Choose;
pub use surefoot_solve::oracle::forcing::ForcingOracle;
pub use surefoot_solve::oracle::spanning_tree::SpanningTree;
pub use surefoot_solve::outcome::{OPTIMAL_GAP, Status};
pub use surefoot_solve::sdp::strong::Line as SdpLine;
pub use wording::Units;
pub use wording::table::{Cell, Table};

/// What Surefoot's own front ends share. All of it can change in any release.
#[doc(hidden)]
pub mod front_end {
    pub use crate::analyses::late_roads::{LateRoad, LateRoads};
    #[cfg(feature = "text")]
    pub use crate::instance::packed::Packed;
    #[cfg(feature = "text")]
    pub use crate::report::{Log, aligned, printable};
    pub use crate::solving::check::Checker;
    pub use crate::wording::*;
}

#[cfg(all(doctest, feature = "text"))]
#[doc = include_str!("../docs/library.md")]
struct Manual;
