//! What the days that were left out of the fit say about an allowance.

use surefoot_model::question::Model;
use surefoot_model::risk::Guarantee;
use surefoot_model::sites::Goal;
use surefoot_model::words::{count, counted, observed, percent, promised_percent};

use super::units::for_people;
use super::{Terms, Wording};
use crate::analyses::distribution::{self, Distribution, gap_caution};
use crate::kinds::promises::{Limit, Standing};
use crate::solving::answer::Answer;

impl Wording<'_> {
    /// The checked allowance, and why the headline has it if it does.
    pub fn checked(&self, answer: &Answer) -> Option<String> {
        let checked = answer.checked.as_ref()?;
        let objective = answer.objective()?;
        let Terms { allowance, enough, cautious, .. } = self.terms;
        let is_total = answer.goal == Goal::Total;
        let amount = |value: f64| if is_total { self.units.amount(value) } else { self.link_amount(value) };
        let mut sentences = vec![if checked.replaces_objective {
            let solution = if self.is_route() { "route" } else { "plan" };
            let score = self.headline_amount(answer.goal, objective);
            let reason = self.flaw(answer, self.is_worse(checked.allowance, objective));
            format!(
                "The {allowance} was measured on days left out of the fit, since the {solution}'s own score of {score} {reason}."
            )
        } else {
            let whom = if is_total { "" } else { " for the farthest client that counts as reached" };
            let often = if checked.has_enough_days {
                format!("{} of", promised_percent(checked.confidence))
            } else {
                "all".to_owned()
            };
            format!(
                "Checked: {} was {enough}{whom} on {often} the days left out of the fit.",
                amount(checked.allowance)
            )
        }];
        if !checked.has_enough_days {
            let days = checked.calendar_days;
            sentences.push(format!(
                "With only {}, the worst of them covers a new day about {} of the time.",
                counted(days, "day"),
                percent(days as f64 / (days + 1) as f64)
            ));
        }
        if !checked.proven {
            sentences.push(format!(
                "Some of the check's searches were cut short, so its figure may be {cautious}."
            ));
        }
        sentences.extend(gap_caution(checked.gaps));
        Some(sentences.join(" "))
    }

    /// What is wrong with an objective that the checked allowance replaces.
    fn flaw(&self, answer: &Answer, is_too_bold: bool) -> &'static str {
        // One that fails even on its own days has the wrong shape of distribution.
        let fails_own_days = answer
            .record
            .as_ref()
            .is_some_and(|record| (record.within as f64) < answer.confidence * record.days as f64);
        match answer.model {
            _ if !is_too_bold && answer.maximises => "is less than they reached",
            _ if !is_too_bold => "is more than they needed",
            Model::Ellipsoid if fails_own_days && self.question.guarantee == Guarantee::Normal => {
                "assumes a bell curve"
            }
            _ => "was tuned to the days that it had seen",
        }
    }

    /// An objective as the headline would round it.
    fn headline_amount(&self, goal: Goal, value: f64) -> String {
        let is_one_cost = goal != Goal::Total || self.units.each.is_none();
        if is_one_cost { for_people(value, self.units.cost.as_deref()) } else { self.units.amount(value) }
    }

    /// How the checked allowance did on these days, where the headline has that in place of the objective.
    pub fn checked_on(&self, answer: &Answer, found: &Distribution, is_back_test: bool) -> Option<String> {
        let checked = answer.checked_in_headline()?;
        let held = |rate: f64| {
            let within = count((rate * found.days as f64).round() as usize);
            format!(
                "held on {within} of {} ({})",
                observed(found.days, found.calendar_days, ""),
                distribution::percent(rate)
            )
        };
        let mut sentences = Vec::new();
        if let Some(tested) = &found.checked {
            let amount = self.units.amount(tested.allowance);
            sentences.push(format!(
                "Checked as the headline's is, but on the fitted days alone, the {} is {amount}. That {}.",
                self.terms.allowance,
                held(tested.on_time_rate)
            ));
            let cost = tested.promises.iter().find(|promise| promise.limit == Limit::Cost);
            match cost.map(|promise| promise.standing) {
                Some(Standing::Short) => sentences.push("Chance can explain the shortfall.".to_owned()),
                Some(Standing::Broken) => {
                    sentences.push("That is more misses than chance explains.".to_owned())
                }
                _ => {}
            }
        } else if !is_back_test && answer.goal == Goal::Total {
            let rate = checked.within as f64 / found.days as f64;
            sentences.push(format!(
                "The headline's {} {}.",
                self.units.amount(checked.allowance),
                held(rate)
            ));
        }
        sentences
            .push("The other figures here are about the objective, which the headline replaces.".to_owned());
        Some(sentences.join(" "))
    }
}
