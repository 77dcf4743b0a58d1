//! The library's typed door: an [`Instance`] and a question give a [`Prepared`] problem, whose methods
//! are the solve, the analyses and the exports.

mod answer;
mod back_test;
mod builder;
mod catchment;
mod compare;
pub(crate) mod context;
mod custom;
mod distribution;
mod example;
mod explain;
mod export;
#[cfg(feature = "text")]
pub(crate) mod files;
mod instance;
mod models;
mod nominal;
mod prepared;
mod progress;
#[cfg(feature = "lp")]
mod reproduce;
mod sdp;
mod trade_off;

pub use answer::{Answer, Choice};
pub use builder::{Coordinates, LocationBuilder, NetworkBuilder};
pub use catchment::Catchment;
pub use compare::{Comparison, Rival};
pub use custom::{Selection, UncertainCosts};
pub use distribution::{Distribution, Performance};
pub use explain::Share;
pub use instance::Instance;
pub use prepared::{Prepared, Watched};
pub use progress::{Point, Progress};
#[cfg(feature = "lp")]
pub use reproduce::{Experiment, reproduce};
pub use sdp::{Gaps, SdpAnswer, SdpEstimate};
pub use trade_off::{Deadline, Segment, TradeOff};

use crate::names::Named;
use crate::question::{Method, Model, Question, SdpMethod};
