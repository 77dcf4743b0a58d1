//! The algorithms. Each reports to a [`Monitor`](monitor::Monitor), which may stop it.

pub mod budget;
mod convex;
pub mod dfw;
pub mod frank_wolfe;
mod frontier;
mod interval;
pub mod median;
#[cfg(feature = "lp")]
pub mod mfw;
pub mod monitor;
pub mod outcome;
pub mod route;
pub mod scenario;
pub mod sdp;
mod search;
pub mod selection;
pub mod tail;
mod threads;

#[cfg(all(test, feature = "lp"))]
pub mod tests;
