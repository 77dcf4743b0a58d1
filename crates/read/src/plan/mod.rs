//! The plan of a table: where its cells are, what its layout is, and what its repeats and blanks mean.
//!
//! The user or a recipe states some keys, and `propose` decides the others. Each is then a `Decision`.

mod range;
mod spread;
mod values;

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use surefoot_model::error::{Result, bail, error, quoted};
use surefoot_model::names::Named;

use crate::role::Role;
use crate::values::units::{Dimension, Unit};

pub use range::{CellRange, OPEN, letters};
pub use spread::Spread;
pub use surefoot_model::sites::Rounding;
pub use values::{Blank, Hidden, Join, Layout, Merged, Repeats, Side, Times, Travel};

pub const KEYS: [&str; 20] = [
    "role",
    "range",
    "label-rows",
    "label-columns",
    "hidden",
    "merged",
    "fill",
    "layout",
    "rows",
    "block",
    "duration",
    "unit",
    "length-unit",
    "repeats",
    "blank",
    "times",
    "join",
    "travel",
    "spread",
    "rounding",
];
/// A recipe states each of its headers under this key, followed by the role.
pub const HEADER_OF: &str = "header-of-";
const MOST_LABELS: usize = 10;
const MOST_RANGES: usize = 20;

/// What has been stated about one table.
#[derive(Debug, Clone, Default)]
pub struct TablePlan {
    pub role: Option<Role>,
    /// Each is a table of its own.
    pub ranges: Vec<CellRange>,
    pub label_rows: Option<usize>,
    pub label_columns: Option<usize>,
    pub hidden: Option<Hidden>,
    pub merged: Option<Merged>,
    /// The columns in which a blank repeats the cell above it.
    pub fill: Option<Range<usize>>,
    pub layout: Option<Layout>,
    /// What the rows of a matrix are.
    pub rows: Option<Side>,
    /// The columns of a matrix that stands among others.
    pub block: Option<Range<usize>>,
    /// The columns of a departure and an arrival, whose difference is the cost.
    pub duration: Option<[String; 2]>,
    /// Of the costs and of the lengths, whatever their headers say.
    pub unit: Option<Unit>,
    pub length_unit: Option<Unit>,
    pub repeats: Option<Repeats>,
    pub blank: Option<Blank>,
    pub times: Option<Times>,
    pub join: Option<Join>,
    pub travel: Option<Travel>,
    pub spread: Option<Spread>,
    /// Of the distances between positions.
    pub rounding: Option<Rounding>,
    /// A recipe's header for each column role.
    pub headers: BTreeMap<String, String>,
    /// The text of each of the keys above.
    pub stated: BTreeMap<String, String>,
}

impl TablePlan {
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        if let Some(role) = key.strip_prefix(HEADER_OF) {
            self.headers.insert(role.to_owned(), value.to_owned());
            return Ok(());
        }
        self.parse(key, value.trim())
            .map_err(|error| error.within(&format!("the plan's {}", quoted(key))))?;
        self.stated.insert(key.to_owned(), value.trim().to_owned());
        Ok(())
    }

    fn parse(&mut self, key: &str, value: &str) -> Result<()> {
        let range = |text: &str| {
            CellRange::parse(text)
                .ok_or_else(|| error!(InvalidQuestion, "{} is no range such as B3:F20 or B:F", quoted(text)))
        };
        let unit = || {
            Unit::parse(value).ok_or_else(|| {
                error!(InvalidQuestion, "{} is no unit such as s, min, h, m or km", quoted(value))
            })
        };
        let count = || {
            let count = value.parse().ok().filter(|count| (1..=MOST_LABELS).contains(count));
            count.ok_or_else(|| {
                error!(InvalidQuestion, "{} is no number from 1 to {MOST_LABELS}", quoted(value))
            })
        };
        match key {
            "role" => self.role = Some(Role::parse(value)?),
            "range" => self.ranges = value.splitn(MOST_RANGES, ',').map(range).collect::<Result<_>>()?,
            "label-rows" => self.label_rows = Some(count()?),
            "label-columns" => self.label_columns = Some(count()?),
            "hidden" => self.hidden = Some(Hidden::parse(value)?),
            "merged" => self.merged = Some(Merged::parse(value)?),
            "fill" => self.fill = Some(range(value)?.columns),
            "layout" => self.layout = Some(Layout::parse(value)?),
            "rows" => self.rows = Some(Side::parse(value)?),
            "block" => self.block = Some(range(value)?.columns),
            "duration" => {
                let (departure, arrival) = value
                    .split_once("..")
                    .ok_or_else(|| error!(InvalidQuestion, "write it as DEPARTURE..ARRIVAL"))?;
                self.duration = Some([departure, arrival].map(|header| header.trim().to_owned()));
            }
            "unit" => self.unit = Some(unit()?),
            "length-unit" if unit()?.dimension == Dimension::Length => self.length_unit = Some(unit()?),
            "length-unit" => bail!(InvalidQuestion, "{} is no unit of length", quoted(value)),
            "repeats" => self.repeats = Some(Repeats::parse(value)?),
            "blank" => self.blank = Some(Blank::parse(value)?),
            "times" => self.times = Some(Times::parse(value)?),
            "join" => self.join = Some(Join::parse(value)?),
            "travel" => self.travel = Some(Travel::parse(value)?),
            "rounding" => self.rounding = Some(Rounding::parse(value)?),
            "spread" => self.spread = Some(Spread::parse(value)?),
            _ => bail!(InvalidQuestion, "there is no such key; the keys are {}", KEYS.join(", ")),
        }
        Ok(())
    }

    /// A stated key that means nothing to a table of this layout.
    pub fn idle_key(&self, layout: Layout, lists_own_places: bool) -> Option<&'static str> {
        let is_matrix = matches!(layout, Layout::Matrix | Layout::Rectangle | Layout::Adjacency);
        let is_long = matches!(layout, Layout::Log | Layout::Trip | Layout::Values);
        let has_repeats = match self.repeats {
            Some(Repeats::Apart) => is_matrix,
            Some(Repeats::Mean) => is_long,
            _ => is_long || (layout == Layout::Points && !lists_own_places),
        };
        let applies = [
            ("layout", self.layout == Some(layout)),
            ("rows", is_matrix),
            ("block", is_matrix),
            ("repeats", has_repeats),
            ("blank", !is_matrix && layout != Layout::Links),
            ("times", is_long),
            ("join", matches!(layout, Layout::Arcs | Layout::Log)),
        ];
        applies
            .into_iter()
            .find(|(key, applies)| !applies && self.stated.contains_key(*key))
            .map(|(key, _)| key)
    }
}

/// `KEY=VALUE`, or `TABLE:KEY=VALUE`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Statement<'a> {
    pub table: Option<&'a str>,
    pub key: &'a str,
    pub value: &'a str,
}

impl<'a> Statement<'a> {
    /// The table's name and the value can hold both marks, so the key is the first word of its kind before a `=`.
    pub fn parse(text: &'a str) -> Result<Self> {
        for (at, _) in text.match_indices('=') {
            let (table, key) = match text[..at].rsplit_once(':') {
                Some((table, key)) => (Some(table), key),
                None => (None, &text[..at]),
            };
            if !key.is_empty()
                && key.chars().all(|letter| letter.is_ascii_lowercase() || "-,".contains(letter))
            {
                return Ok(Self { table, key, value: &text[at + 1..] });
            }
        }
        bail!(InvalidQuestion, "{} must be written as KEY=VALUE, or as TABLE:KEY=VALUE", quoted(text))
    }
}

/// The name of one of several tables in a file or a sheet.
pub fn part_name(name: &str, range: &CellRange) -> String {
    match name.strip_suffix(']') {
        Some(sheet) => format!("{sheet} {range}]"),
        None => format!("{name} [{range}]"),
    }
}

/// One thing that was settled about a table.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Decision {
    /// The file or sheet.
    pub table: String,
    /// A key of the plan such as `layout`, or a column role such as `column mean`.
    pub key: String,
    /// What it is.
    pub value: String,
    /// Why, in a few words.
    pub reason: String,
}
