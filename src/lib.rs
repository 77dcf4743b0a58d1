//! Routes and facility locations that stay good when costs are uncertain and correlated.
//!
//! Surefoot minimises mean + Ω·sd over 0/1 choices, and every answer carries a valid lower bound.
//! Load an [`Instance`], ask it a [`Question`], and get an [`Answer`]:
//!
//! ```
//! use surefoot::{Input, Instance, ReadOptions, Status};
//!
//! let arcs = "id,from,to,mean,sd\nfast,a,c,10,6\nsteady,a,c,12,1\n";
//! let instance = Instance::read(vec![Input::new("arcs.csv", arcs)], &ReadOptions::default())?;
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
//! For another kind of problem, implement [`Oracle`] and call [`UncertainCosts::minimise`].
//!
//! The library uses no browser, terminal or file system. Everything in this documentation keeps
//! working in later releases.

#![warn(missing_docs)]

mod analysis;
mod error;
mod formats;
mod job;
mod math;
mod model;
mod names;
mod oracle;
#[doc(hidden)]
mod page;
mod question;
mod solve;

pub use error::{Control, Error, ErrorKind, Message, Place, Remedy};
pub use formats::export::json::Json;
pub use formats::link::{Link, Origin};
pub use formats::roles::Role;
pub use formats::{ColumnChoice, ReadOptions, ReadProgress};
pub use job::{Answer, Choice, Example, Input, Instance, Point, Progress, Selection, UncertainCosts};
pub use model::network::Edit;
pub use model::risk::Guarantee;
pub use names::Named;
pub use oracle::Oracle;
pub use oracle::route::OracleKind;
pub use question::{Method, Model, Question, SdpMethod};
pub use solve::frank_wolfe::StepRule;
pub use solve::outcome::{OPTIMAL_GAP, Status};
pub use solve::sdp::pierra::PierraSettings;

/// What this package's own binaries share. It is not part of the library's interface: Cargo gives
/// them no other way in.
#[doc(hidden)]
pub mod internal {
    pub use crate::formats::export::csv::write as write_csv;
    pub use crate::formats::trips::read as read_trips;
    pub use crate::job::{
        Comparison, Deadline, Distribution, Experiment, Export, FileSummary, Gaps, Performance, Report,
        Rival, SdpAnswer, SdpEstimate, Segment, Share, Task, TradeOff, example_files, reproduce, run,
    };
    pub use crate::model::limits::FILE_BYTES;
    pub use crate::page::{scene, session, stored};
}
