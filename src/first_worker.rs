//! What the page's first worker leaves out.

use surefoot_model::error::{Result, ensure};

/// Fails in the page's first worker, which is given only what a first answer needs. The linker then drops the
/// code that follows a call of this.
#[inline(always)]
pub fn needs_whole_build() -> Result<()> {
    ensure!(
        cfg!(any(feature = "full", feature = "whole-worker", not(feature = "worker"))),
        Other,
        "this needs the whole worker"
    );
    Ok(())
}
