//! The native half of the Python package. Data comes in as buffers, settings as text, and results go out as JSON.
//! Each call that can take long releases the GIL.

mod buffers;
mod data;
mod inputs;
mod messages;
mod own;
mod packing;
#[path = "../../src/bin/surefoot/paths.rs"]
mod paths;
mod problem;
mod watch;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        data::{Instance, setting_keys},
        inputs::{Input, number_text},
        own::{Costs, Oracle},
        problem::{Prepared, Report, Solved, Trips},
        watch::Watch,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
