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
mod oracle;
#[doc(hidden)]
mod page;
mod solve;

pub use error::Error;
pub use formats::roles::Role;
pub use formats::{ColumnChoice, ReadOptions, ReadProgress};
pub use job::{
    Answer, Choice, Example, Input, Instance, Method, Model, Point, Progress, Question, Selection,
    UncertainCosts,
};
pub use model::network::Edit;
pub use model::risk::Guarantee;
pub use oracle::Oracle;
pub use oracle::route::OracleKind;
pub use solve::frank_wolfe::StepRule;
pub use solve::outcome::Status;

/// What this package's own binaries share. It is not part of the library's interface: Cargo gives
/// them no other way in.
#[doc(hidden)]
pub mod internal {
    pub use crate::error::printable;
    pub use crate::formats::export::csv::write as write_csv;
    pub use crate::formats::trips::read as read_trips;
    pub use crate::job::{
        Comparison, Deadline, Distribution, Experiment, Export, FileSummary, Gaps, Named, Performance,
        Report, Rival, SdpAnswer, SdpEstimate, SdpMethod, Segment, Share, Task, TradeOff, answer_json,
        example_files, reproduce, run, sdp_json,
    };
    pub use crate::model::limits::FILE_BYTES;
    pub use crate::page::{link, scene, session, stored, words};
}
