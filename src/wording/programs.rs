//! The variables of a model, beside those of the solution that is best on average.

use surefoot_solve::outcome::Status;

use super::Wording;
use super::solutions::quantity;
use super::table::{Table, figure, text};
use crate::analyses::explain::Share;
use crate::choice::{Choice, ItemIds};
use crate::solving::answer::Answer;

impl Wording<'_> {
    /// The shares of the risk, the largest first, and then what only the other solution has. That comes with its name.
    pub fn chosen(&self, shares: &[Share], other: Option<(&str, &[Share])>) -> Table {
        let mut shares = shares.to_vec();
        shares.sort_by(|a, b| b.share.total_cmp(&a.share));
        let mut table = self.shares(&shares);
        table.title = "The chosen variables".to_owned();
        let Some((name, its_shares)) = other.filter(|_| !shares.is_empty()) else { return table };
        table.header.splice(1..1, [self.answer_name().to_owned(), name.to_owned()]);
        let mark = |is_chosen: bool| text(if is_chosen { "✓" } else { "–" });
        for (row, share) in table.rows.iter_mut().zip(&shares) {
            row.splice(1..1, [mark(true), mark(its_shares.iter().any(|other| other.id == share.id))]);
        }
        for other in its_shares.iter().filter(|other| shares.iter().all(|own| own.id != other.id)) {
            let mut row = vec![
                self.item_cell(ItemIds::new(&other.id, "", "")),
                mark(false),
                mark(true),
                figure(other.mean),
                figure(other.sd),
            ];
            row.resize(table.header.len(), text(""));
            table.rows.push(row);
        }
        table
    }

    /// The variables that are not binary. `None` if all of them are 0.
    pub fn values(&self, solution: &Choice, other: Option<(&str, &Choice)>) -> Option<Table> {
        let title = if other.is_some() {
            "The other variables, unless 0 in both"
        } else {
            "The other variables that are not 0"
        };
        let mut table = Table::new(title, &["Variable", "Value"]);
        table.header.extend(other.map(|(name, _)| name.to_owned()));
        for (name, &value) in &solution.values {
            let other = other.and_then(|(_, other)| other.values.get(name).copied());
            if value != 0.0 || other.is_some_and(|other| other != 0.0) {
                table
                    .rows
                    .push([text(name), quantity(value)].into_iter().chain(other.map(quantity)).collect());
            }
        }
        (!table.rows.is_empty()).then_some(table)
    }

    pub(super) fn program_against_nominal(
        &self,
        answer: &Answer,
        solution: &Choice,
        nominal: &Choice,
    ) -> String {
        let score = self.units.amount(nominal.objective);
        if nominal.is_same_as(solution) {
            "This is also the best choice on average.".to_owned()
        } else if self.is_worse(solution.objective, nominal.objective) && answer.status != Status::Optimal {
            format!("The best choice on average scores {score}, which beats this unproven answer.")
        } else {
            let [own, mean, own_mean] =
                [solution.objective, nominal.mean, solution.mean].map(|total| self.units.amount(total));
            format!(
                "The best choice on average scores {score} against this one's {own}. Its mean is {mean}, against {own_mean}."
            )
        }
    }
}
