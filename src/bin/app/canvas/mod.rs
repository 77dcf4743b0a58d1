//! Everything that is drawn.

mod camera;
mod clusters;
pub mod heat;
mod legend;
pub mod map;
mod overlay;
pub mod plot;
mod roads;
mod surface;
pub mod theme;
