//! From an answer to a decision, and to a picture.

pub mod distribution;
pub mod layout;
pub mod trade_off;
