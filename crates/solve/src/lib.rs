//! The algorithms. Each reports to a [`Monitor`](monitor::Monitor), which may stop it.
//!
//! | Module | Solves |
//! |---|---|
//! | `route`, `selection`, `median` | mean + Ω·sd exactly, for routes, for any oracle, and for centres |
//! | `program` | any mixed-integer linear program, exactly or by the heuristics |
//! | `dfw`, `mfw`, `sdp` | the same by the thesis's heuristics, and its lower bounds |
//! | `tail`, `scenario` | a quantile, a tail mean, the worst case or the regret over observed days |
//! | `goals` | centres that reach the most demand, the fewest that reach all, and the least worst allowance |
//! | `budget` | the mean plus the largest rises |
//!
//! The exact solvers share the branch and bound in `search`. `route`, `selection` and `program` also share the
//! relaxation in `convex`.
//!
//! This crate is a part of `surefoot`, and can change in any release. Use `surefoot` itself.

pub mod analysis;
pub mod budget;
mod convex;
pub mod dfw;
pub mod frank_wolfe;
mod frontier;
pub mod goals;
mod interval;
pub mod median;
#[cfg(feature = "lp")]
pub mod mfw;
pub mod monitor;
pub mod oracle;
pub mod outcome;
pub mod program;
pub mod route;
pub mod scenario;
pub mod sdp;
mod search;
pub mod selection;
mod stage;
pub mod tail;
mod threads;

#[cfg(all(test, feature = "lp"))]
pub mod tests;
