//! What is known about a setting. Flags, keywords, inputs and range checks are all made from this.

use crate::ProblemKind;
use crate::error::{Error, Remedy, Result, error};
use crate::words::grouped;

#[derive(Debug, Clone, Copy)]
pub struct Setting {
    /// Its name in links and in `Question::set`.
    pub key: &'static str,
    /// Its flag, where that is not its key.
    pub flag: Option<&'static str>,
    /// Its Python keyword, where that is not its flag.
    pub keyword: Option<&'static str>,
    /// Its name for people, on the page and in messages.
    pub label: &'static str,
    /// What stands for its value in the help.
    pub symbol: &'static str,
    pub help: &'static str,
    pub topic: Topic,
    pub tasks: &'static [Task],
    /// A range that depends on the data or on other settings is checked where those are known.
    pub range: Option<Range>,
    /// Whether a kind of problem takes the option of this name.
    pub offers: fn(ProblemKind, &str) -> bool,
    /// The first version of the stored formats that has it.
    pub since: u64,
}

/// The groups of the help, and of the page's inputs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    Question,
    RiskLevel,
    Uncertainty,
    /// These have inputs of their own in each front end.
    Edits,
    Solving,
    Output,
}

/// What a setting can be for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Task {
    Route,
    Centres,
    Program,
    Sdp,
}

/// The numbers that a setting takes.
#[derive(Debug, Clone, Copy)]
pub enum Range {
    Any,
    AtLeast(f64),
    Above(f64),
    Between {
        least: f64,
        most: f64,
    },
    PositiveUpTo(f64),
    /// From an even chance up to just below a certainty.
    Probability,
}

impl Setting {
    /// What a declaration need not repeat.
    pub(super) const USUAL: Self = Self {
        key: "",
        flag: None,
        keyword: None,
        label: "",
        symbol: "NAME",
        help: "",
        topic: Topic::Question,
        tasks: &[Task::Route, Task::Centres, Task::Program, Task::Sdp],
        range: None,
        offers: |_, _| true,
        since: 1,
    };

    pub fn flag(&self) -> &'static str {
        self.flag.unwrap_or(self.key)
    }

    pub fn keyword(&self) -> String {
        self.keyword.unwrap_or(self.flag()).replace('-', "_")
    }

    /// Adds this setting as the remedy, which each front end calls by its own name.
    pub(super) fn blame(&self, error: Error) -> Error {
        error.remedy(Remedy::setting(self.key, "correct it"))
    }
}

impl Task {
    pub fn kind(self) -> ProblemKind {
        match self {
            Self::Route | Self::Sdp => ProblemKind::Route,
            Self::Centres => ProblemKind::Centres,
            Self::Program => ProblemKind::Program,
        }
    }
}

impl Range {
    /// NaN is in no range.
    pub(super) fn check(self, value: f64) -> Result<()> {
        let text = |limit: f64| grouped(&limit.to_string());
        let (is_within, rule) = match self {
            Self::Any => (!value.is_nan(), "a number".to_owned()),
            Self::Probability => {
                ((0.5..1.0).contains(&value), "at least 0.5 and below 1, such as 0.95".to_owned())
            }
            Self::AtLeast(least) => (value >= least, format!("{} or more", text(least))),
            Self::Above(limit) => (value > limit, format!("above {}", text(limit))),
            Self::Between { least, most } => {
                (least <= value && value <= most, format!("from {} to {}", text(least), text(most)))
            }
            Self::PositiveUpTo(most) => {
                (0.0 < value && value <= most, format!("above 0 and at most {}", text(most)))
            }
        };
        if is_within { Ok(()) } else { Err(error!(InvalidQuestion, "the value must be {rule}, not {value}")) }
    }
}
