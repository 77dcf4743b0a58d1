//! Asks about a role that another column could have had, or that its column fits only in part.

use surefoot_model::error::{Message, Remedy, Result, error, quoted};

use super::{Columns, Found};
use crate::Reading;
use crate::headers::roles::{ARC_MEAN, Column, SD, SPEED, Sureness, TERMS, VALUE};
use crate::headers::words;

const MOST_RIVALS: usize = 6;

/// A role in the user's terms.
fn noun(role: Column) -> &'static str {
    match role.name {
        "mean" => "cost",
        "value" => "observed value",
        "weight" => "demand",
        "weight-sd" => "sd of the demand",
        "fixed-cost" => "fixed cost",
        name => name,
    }
}

impl Columns<'_> {
    /// Columns that no header suggests for the role, but that are to be offered.
    pub fn add_rivals(&mut self, role: Column, columns: Vec<usize>) {
        for column in columns {
            if self.candidates(role).all(|known| known != column) {
                self.rivals.push(Found { role, column, sureness: Some(Sureness::Guessed), reason: "" });
            }
        }
    }

    pub(super) fn weigh_rivals(&self, reading: &mut Reading) -> Result<()> {
        for &Found { role, column, sureness, .. } in
            self.found.iter().filter(|found| found.sureness.is_some())
        {
            let chosen = quoted(&self.title(column));
            let question = format!("Which column is the {}?", noun(role));
            let mut rivals: Vec<usize> = self.candidates(role).skip(1).take(MOST_RIVALS).collect();
            if let Some(&twin) = rivals.first().filter(|&&rival| self.title(rival) == self.title(column)) {
                let by_number = |column: usize| {
                    Remedy::column(role.name, &format!("use column {}", column + 1))
                        .to(&(column + 1).to_string())
                };
                let refusal = self.table.error(error!(Ambiguous, "two columns are called {chosen}"));
                return Err(refusal.remedies([column, twin].map(by_number)).asks(&question));
            }
            if !self.do_rivals_matter(role, column, &rivals) {
                rivals.clear();
            }
            let cause = match rivals.first() {
                _ if self.is_pinned(role, column) => continue,
                Some(&rival) => {
                    format!("the {} is read from {chosen}, not {}.", role.name, self.mention(rival))
                }
                None if sureness == Some(Sureness::Guessed) => {
                    format!("{chosen} is taken for the {}.", role.name)
                }
                None => continue,
            };
            if rivals.is_empty() && role.is_amount() {
                let is_amount =
                    |&other: &usize| !self.headers[other].has(words::KEY) && self.profile(other).is_numeric;
                rivals = self.unused().take(50).filter(is_amount).take(MOST_RIVALS).collect();
            }
            let other = |&rival: &usize| {
                Remedy::column(role.name, &format!("use {}", self.mention(rival))).to(&self.reference(rival))
            };
            let mut doubt = Message::from(cause)
                .asks(&question, &format!("Use {chosen}"))
                .remedies(rivals.iter().map(other));
            if TERMS.contains(&role) && sureness == Some(Sureness::Guessed) {
                doubt = doubt.remedy(Remedy::column(role.name, "use none").to(""));
            } else if rivals.is_empty() {
                doubt = doubt.remedy(Remedy::column(role.name, "if it is not, name the right column"));
            }
            reading.doubt(doubt);
        }
        Ok(())
    }

    /// An export can have speeds beside its times, and either gives the same answer.
    fn do_rivals_matter(&self, role: Column, column: usize, rivals: &[usize]) -> bool {
        let is_alike = |&rival: &usize| {
            let was_added = role.fit(&self.headers[rival]).is_none();
            was_added || self.headers[rival].quantity() == self.headers[column].quantity()
        };
        [ARC_MEAN, SD, SPEED].contains(&role)
            || TERMS.contains(&role)
            || (role == VALUE && rivals.iter().any(is_alike))
    }
}
