//! From an answer to a decision, and to a picture.

pub mod distribution;
pub mod layout;
pub mod no_route;
pub mod trade_off;
