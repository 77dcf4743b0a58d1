//! The one error type: a sentence for the user that names the cause.

/// Bad input or a refused request. The message names the file, the row and the cause where there are any.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    /// An error with this message, for instance from an [`Oracle`](crate::Oracle) of your own.
    pub fn new(message: impl Into<String>) -> Self {
        Self(printable(&message.into()))
    }

    pub(crate) fn within(self, place: &str) -> Self {
        Self::new(format!("{place}: {}", self.0))
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

macro_rules! error {
    ($($message:tt)*) => { $crate::error::Error::new(format!($($message)*)) };
}

macro_rules! bail {
    ($($message:tt)*) => { return Err($crate::error::error!($($message)*)) };
}

/// Unlike `if !condition`, reads naturally for comparisons that a NaN must fail.
macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        match $condition {
            true => {}
            false => $crate::error::bail!($($message)*),
        }
    };
}

pub(crate) use {bail, ensure, error};

/// A file's text must not be able to steer a terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// The start of a text, so that a stray binary file cannot flood a message.
fn shortened(text: &str, length: usize) -> String {
    match text.char_indices().nth(length) {
        Some((end, _)) => printable(&text[..end]) + "…",
        None => printable(text),
    }
}

/// Quotes a user's text for a message.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 60))
}

/// Another crate's message, which may repeat any part of the file.
pub(crate) fn foreign(cause: impl std::fmt::Display) -> String {
    shortened(&cause.to_string(), 300)
}

/// Guards what the `full` feature covers, so that the linker drops it from a build without.
#[inline(always)]
pub(crate) fn require_full_build() -> Result<()> {
    ensure!(cfg!(feature = "full"), "this needs Surefoot's \"full\" feature, which this build leaves out");
    Ok(())
}
