//! A model in the LP or the MPS format, and the tables that give its uncertainty.

mod builder;
mod lp;
mod mps;
mod tokens;
pub mod uncertainty;

use surefoot_model::error::{Message, Result};
use surefoot_model::program::Program;

#[derive(Clone)]
pub struct ProgramFile {
    pub format: &'static str,
    pub program: Program,
}

pub fn is_like(start: &str) -> bool {
    lp::is_like(start) || mps::is_like(start)
}

/// Whether Surefoot wrote it. Such a file often lies in a folder with the data that it came from.
pub fn is_export(start: &str) -> bool {
    start.lines().take(2).any(|line| line.starts_with("\\ Written by Surefoot"))
}

pub fn read(name: &str, text: &str, warnings: &mut Vec<Message>) -> Result<ProgramFile> {
    let (format, built) =
        if mps::is_like(text) { ("an MPS file", mps::read(text)?) } else { ("an LP file", lp::read(text)?) };
    let (program, own_warnings) = built.finish()?;
    warnings.extend(own_warnings.into_iter().map(|warning| warning.in_file(name)));
    Ok(ProgramFile { format, program })
}
