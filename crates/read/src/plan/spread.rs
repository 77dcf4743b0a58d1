//! The spread that is assumed for each class of road, as the ratio of an arc's sd to its mean.

use surefoot_model::error::{Result, error, quoted};

use super::values::Travel;

/// The classes for which the user has stated one. The others have a typical one.
#[derive(Debug, Clone, Default)]
pub struct Spread(Vec<(String, f64)>);

impl Spread {
    /// From `typical`, or from a list such as `primary:0.4,residential:0.2`.
    pub fn parse(text: &str) -> Result<Self> {
        let entry = |entry: &str| {
            let parts =
                entry.split_once(':').and_then(|(class, cv)| Some((class, cv.trim().parse::<f64>().ok()?)));
            let (class, cv) = parts.filter(|(_, cv)| (0.0..=5.0).contains(cv)).ok_or_else(|| {
                error!(
                    InvalidQuestion,
                    "{} is neither typical nor a class with a ratio from 0 to 5, as in primary:0.4",
                    quoted(entry)
                )
            })?;
            Ok((class.trim().to_owned(), cv))
        };
        text.split(',').filter(|own| own.trim() != "typical").map(entry).collect::<Result<_>>().map(Self)
    }

    pub fn classes(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(class, _)| class.as_str())
    }

    /// The typical ratios are our own round guesses. A slip road goes with its road.
    pub fn of(&self, class: &str, travel: Travel) -> f64 {
        let road = class.trim_end_matches("_link");
        let stated = |class: &str| self.0.iter().rfind(|(own, _)| own == class).map(|&(_, cv)| cv);
        stated(class).or(stated(road)).unwrap_or(match (travel, road) {
            (Travel::Walk, _) => 0.1,
            (Travel::Cycle, _) => 0.15,
            (_, "motorway" | "trunk") => 0.3,
            (_, "primary" | "secondary") => 0.4,
            (_, "tertiary") => 0.35,
            _ => 0.25,
        })
    }
}
