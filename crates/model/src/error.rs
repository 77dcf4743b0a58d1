//! Errors and warnings as data: what kind, where, why, and what would help.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Bad input or a refused request. It prints as a sentence that names the file, the row and the cause
/// where there are any, and what would help.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Error {
    kind: ErrorKind,
    message: Box<Message>,
}

/// What went wrong, for a program to act on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or a link is damaged, or of a format or version that is not read.
    Unreadable,
    /// A value in the data is not usable, or contradicts another.
    InvalidData,
    /// The data can be read in more than one way.
    Ambiguous,
    /// The question needs a file, a column or a setting that is not there.
    Missing,
    /// The data or the work is past a limit.
    TooLarge,
    /// A setting is out of range, names something that the data lacks, or does not suit the problem.
    InvalidQuestion,
    /// An analysis needs a solution, and there is none.
    NoSolution,
    /// A computation failed, or the error was made with [`Error::new`].
    Other,
}

/// An error's or a warning's content.
#[derive(Debug, Clone, PartialEq, Eq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Message {
    /// Where in the data.
    pub place: Place,
    /// What was found. It holds no control character.
    pub cause: String,
    /// Each of these would help, or is [needed too](Remedy::is_further).
    pub remedies: Vec<Remedy>,
    /// While files are read, the question that the remedies answer.
    #[doc(hidden)]
    #[serde(skip)]
    pub prompt: Option<Box<Prompt>>,
}

#[doc(hidden)]
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Prompt {
    pub question: String,
    /// The answer that holds unless the user picks another. A refusal has none.
    pub in_force: Option<String>,
}

/// A place in the user's files.
#[derive(Debug, Clone, PartialEq, Eq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Place {
    /// The file or sheet.
    pub file: Option<String>,
    /// The line of the file or the row of the sheet, from 1.
    pub row: Option<usize>,
    /// The column's header, or else its number from 1.
    pub column: Option<String>,
    /// The file is a model, where "row" would mean a constraint.
    #[doc(hidden)]
    #[serde(default)]
    pub is_line: bool,
}

/// Something that the user can do, and the control that does it. Each front end has its own name for a
/// control: a flag, an input or a keyword.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Remedy {
    /// Such as "assume an sd".
    pub action: String,
    /// What to set.
    pub control: Control,
    /// What to set it to, where only one value helps.
    pub value: Option<String>,
    /// It is needed as well as those before it, and not in their place.
    #[serde(default)]
    pub is_further: bool,
}

/// Something that a user can set.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Control {
    /// A setting of the question, by its [key](crate::question::Question::KEYS).
    Setting(String),
    /// An option for reading files, such as `decimal`.
    Reading(String),
    /// The column for a role, such as `mean`.
    Column(String),
    /// A further file, by the name of its role, such as `samples`.
    File(String),
}

impl Remedy {
    #[doc(hidden)]
    pub fn setting(key: &str, action: &str) -> Self {
        Self::new(Control::Setting(key.into()), action)
    }

    #[doc(hidden)]
    pub fn reading(key: &str, action: &str) -> Self {
        Self::new(Control::Reading(key.into()), action)
    }

    #[doc(hidden)]
    pub fn column(role: &str, action: &str) -> Self {
        Self::new(Control::Column(role.into()), action)
    }

    #[doc(hidden)]
    pub fn file(role: &str, action: &str) -> Self {
        Self::new(Control::File(role.into()), action)
    }

    fn new(control: Control, action: &str) -> Self {
        Self { action: printable(action), control, value: None, is_further: false }
    }

    /// States a key of a table's plan.
    #[doc(hidden)]
    pub fn plan(key: &str, value: &str, action: &str) -> Self {
        Self::reading("plan", action).to(&format!("{key}={value}"))
    }

    #[doc(hidden)]
    pub fn further(self) -> Self {
        Self { is_further: true, ..self }
    }

    #[doc(hidden)]
    pub fn to(self, value: &str) -> Self {
        Self { value: Some(printable(value)), ..self }
    }
}

impl Message {
    /// The whole text, with the name that `name` gives each remedy's control after its action.
    pub fn worded(&self, name: &dyn Fn(&Remedy) -> Option<String>) -> String {
        let word = if self.place.is_line { "line" } else { "row" };
        let row = self.place.row.map(|row| format!("{word} {row}"));
        let place = self.place.file.iter().cloned().chain(row).collect::<Vec<_>>().join(", ");
        let mut text = if place.is_empty() { place } else { place + ": " };
        // A warning is a sentence, whose full stop follows its remedies.
        let cause = self.cause.strip_suffix('.').unwrap_or(&self.cause);
        text += cause;
        // A further remedy without words of its own is a part of the one before it.
        let steps: Vec<&[Remedy]> = self.remedies.chunk_by(|_, next| next.action.is_empty()).collect();
        for (index, step) in steps.iter().enumerate() {
            text += match index {
                0 if cause.contains(": ") => "; ",
                0 => ": ",
                _ if step[0].is_further => ", and ",
                _ if steps.get(index + 1).is_none_or(|next| next[0].is_further) => ", or ",
                _ => ", ",
            };
            text += &step[0].action;
            let controls: Vec<String> = step.iter().filter_map(name).collect();
            if !controls.is_empty() {
                text += &format!(" ({})", controls.join(" "));
            }
        }
        text + &self.cause[cause.len()..]
    }

    #[doc(hidden)]
    pub fn remedy(mut self, remedy: Remedy) -> Self {
        self.remedies.push(remedy);
        self
    }

    #[doc(hidden)]
    pub fn remedies(mut self, remedies: impl IntoIterator<Item = Remedy>) -> Self {
        self.remedies.extend(remedies);
        self
    }

    /// Makes the remedies the other answers to a question.
    #[doc(hidden)]
    pub fn asks(self, question: &str, in_force: &str) -> Self {
        let prompt = Prompt { question: printable(question), in_force: Some(printable(in_force)) };
        Self { prompt: Some(Box::new(prompt)), ..self }
    }

    #[doc(hidden)]
    pub fn in_file(mut self, name: &str) -> Self {
        self.place.file.get_or_insert_with(|| printable(name));
        self
    }
}

impl<T: AsRef<str>> From<T> for Message {
    fn from(cause: T) -> Self {
        Self { cause: printable(cause.as_ref()), ..Self::default() }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.worded(&|_| None))
    }
}

impl Error {
    /// An error with this message, for instance from an oracle of your own.
    pub fn new(message: impl Into<String>) -> Self {
        Self::of(ErrorKind::Other, message.into())
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Its place, cause and remedies.
    pub fn message(&self) -> &Message {
        &self.message
    }

    #[doc(hidden)]
    pub fn of(kind: ErrorKind, message: impl Into<Message>) -> Self {
        Self { kind, message: Box::new(message.into()) }
    }

    /// Both causes, and what each needs, so that the user can mend them in one go.
    #[doc(hidden)]
    pub fn and(mut self, other: Option<Self>) -> Self {
        let Some(Message { cause, remedies, .. }) = other.map(|other| *other.message) else { return self };
        self.message.cause += &format!(", and {cause}");
        for (index, remedy) in remedies.into_iter().enumerate() {
            self.message.remedies.push(if index == 0 { remedy.further() } else { remedy });
        }
        self
    }

    /// Puts the cause in a context, such as a setting or an arc.
    #[doc(hidden)]
    pub fn within(mut self, context: &str) -> Self {
        self.message.cause = format!("{}: {}", printable(context), self.message.cause);
        self
    }

    #[doc(hidden)]
    pub fn remedy(self, remedy: Remedy) -> Self {
        Self::of(self.kind, self.message.remedy(remedy))
    }

    #[doc(hidden)]
    pub fn in_file(self, name: &str) -> Self {
        Self::of(self.kind, self.message.in_file(name))
    }
}

impl Error {
    #[doc(hidden)]
    pub fn remedies(self, remedies: impl IntoIterator<Item = Remedy>) -> Self {
        Self::of(self.kind, self.message.remedies(remedies))
    }

    /// Makes the remedies the answers to a question.
    #[doc(hidden)]
    pub fn asks(mut self, question: &str) -> Self {
        self.message.prompt = Some(Box::new(Prompt { question: printable(question), in_force: None }));
        self
    }

    #[doc(hidden)]
    pub fn at_row(mut self, row: usize) -> Self {
        self.message.place.row.get_or_insert(row);
        self
    }

    #[doc(hidden)]
    pub fn at_line(mut self, line: usize) -> Self {
        self.message.place.is_line = true;
        self.at_row(line)
    }

    #[doc(hidden)]
    pub fn in_column(mut self, title: &str) -> Self {
        self.message.place.column = Some(printable(title));
        self
    }

    /// For a fault in the file itself, before there is any data to be invalid.
    #[doc(hidden)]
    pub fn or_unreadable(self) -> Self {
        let kind = if self.kind == ErrorKind::TooLarge { self.kind } else { ErrorKind::Unreadable };
        Self { kind, ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.message.fmt(out)
    }
}

impl std::error::Error for Error {}

pub type Result<T> = std::result::Result<T, Error>;

/// An optional kind, by default `InvalidData`, then the arguments of `format!`.
#[macro_export]
macro_rules! error {
    ($kind:ident, $($message:tt)*) => {
        $crate::error::Error::of($crate::error::ErrorKind::$kind, format!($($message)*))
    };
    ($($message:tt)*) => { $crate::error::error!(InvalidData, $($message)*) };
}

#[macro_export]
macro_rules! bail {
    ($($message:tt)*) => { return Err($crate::error::error!($($message)*)) };
}

/// Unlike `if !condition`, reads naturally for comparisons that a NaN must fail.
#[macro_export]
macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        match $condition {
            true => {}
            false => $crate::error::bail!($($message)*),
        }
    };
}

pub use bail;
pub use ensure;
pub use error;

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
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 60))
}

/// Another crate's message, which may repeat any part of the file.
pub fn foreign(cause: impl fmt::Display) -> String {
    shortened(&cause.to_string(), 300)
}
