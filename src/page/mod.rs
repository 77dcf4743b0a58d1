//! The parts of the front ends that need no browser, and so are tested natively.

pub mod scene;
pub mod session;
pub mod stored;
