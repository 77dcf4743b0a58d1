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
//! | `text` | reading text formats with `Input::text`; instance files, JSON and GeoJSON |
//! | `files` | also any file's bytes with `Input::new`: workbooks, `.npy`, gzip, zip and folders; links |
//! | `lp` | the linear programs of `Method::Mfw` and `OracleKind::Lp`; `reproduce` |
//! | `full` | all three |
//! | `cli` | `full` and the command line. It is the default, so a library sets `default-features = false` |
//!
//! The library uses no browser, terminal or file system. Everything in this documentation keeps
//! working in later releases.

#![warn(missing_docs)]

mod analysis;
mod error;
mod formats;
#[doc(hidden)]
pub mod internal;
mod job;
mod math;
mod model;
mod names;
mod oracle;
mod question;
mod solve;

pub use analysis::bootstrap::Estimate;
pub use error::{Control, Error, ErrorKind, Message, Place, Remedy};
pub use formats::export::csv::write_csv;
#[cfg(feature = "files")]
pub use formats::link::{Analyses, Link, Origin};
#[cfg(feature = "text")]
pub use formats::{
    ColumnChoice, Frame, Input, ReadOptions, ReadProgress, Role, TableReading, export::json::Json,
    trips::Trips,
};
#[cfg(feature = "text")]
pub use job::files::Inspection;
pub use job::{
    Answer, AnswerForK, BadDay, ByHour, Catchment, Choice, Comparison, Coordinates, Deadline, Delay,
    Distribution, Evidence, Gaps, Hour, Instance, Lateness, LocationBuilder, ModelEvidence, ModelTest,
    NetworkBuilder, Outliers, Outline, Performance, Point, Prepared, Progress, Record, Rival, SdpAnswer,
    SdpEstimate, Segment, Selection, Share, TradeOff, Trial, TripTest, UncertainCosts, Watched,
};
#[cfg(feature = "lp")]
pub use job::{Experiment, reproduce};
pub use model::ProblemKind;
pub use model::network::Edit;
pub use model::risk::Guarantee;
pub use names::Named;
pub use oracle::Oracle;
pub use oracle::assignment::Assignment;
pub use oracle::choose::Choose;
pub use oracle::forcing::ForcingOracle;
pub use oracle::route::OracleKind;
pub use oracle::spanning_tree::SpanningTree;
pub use question::{Example, Method, Model, Question, SdpMethod};
pub use solve::frank_wolfe::StepRule;
pub use solve::outcome::{OPTIMAL_GAP, Status};
pub use solve::sdp::pierra::PierraSettings;
pub use solve::sdp::strong::Line as SdpLine;

#[cfg(all(doctest, feature = "text"))]
#[doc = include_str!("../docs/library.md")]
struct Manual;
