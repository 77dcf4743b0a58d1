//! From a question to its answer. An [`Instance`](crate::Instance) and a question give a `Prepared` problem, and
//! that gives the `Context` in which all the work is done.

pub mod answer;
pub mod check;
pub mod context;
pub mod custom;
pub mod departure;
mod forbidden;
mod free_flow;
pub mod nominal;
pub mod objective;
pub mod prepared;
pub mod progress;
mod record;
pub mod solve;
mod subsets;
