//! Proposes what the user's plan leaves open: each table's role, its layout and its columns.
//!
//! The ids of one table can settle the columns of the next, so a builder asks for its proposal when its turn comes.

pub mod alternatives;
pub mod arcs;
mod blocks;
pub mod cells;
pub mod closures;
pub mod companions;
pub mod cost_source;
pub mod costs;
pub mod crossed;
mod dialects;
pub mod directions;
mod durations;
pub mod ends;
pub mod kinds;
mod kinds_of_rows;
pub mod links;
pub mod matrix;
pub mod network;
pub mod observations;
pub mod origins;
pub mod place_ids;
pub mod places;
pub mod repeats;
pub mod roles;
pub mod shape;
pub mod signs;
pub mod spare;
pub mod timed_arcs;
