//! The binary variables of a linear model.

use std::collections::HashMap;
use std::sync::OnceLock;

use surefoot_model::Data;
use surefoot_model::costs::{Costs, ItemCosts};
use surefoot_model::daily::{Daily, Items};
use surefoot_model::error::{Message, Remedy, Result, bail, ensure, error, quoted};
use surefoot_model::limits;
use surefoot_model::names::Named;
use surefoot_model::observations::Observations;
use surefoot_model::program::{Column, Program};
use surefoot_model::question::{Method, Question, SETTINGS, Task, Topic};
use surefoot_model::tail::Tail;
use surefoot_model::trip::Trip;
use surefoot_model::uncertainty::Notes;
use surefoot_solve::frank_wolfe::Settings;
use surefoot_solve::monitor::Monitor;
use surefoot_solve::outcome::{Incumbent, Outcome, Solution};
use surefoot_solve::program::{self, Milp, Obstacle, Rounding};
use surefoot_solve::selection::Tuning;

use super::{Priced, Problem, Solved, no_longer_there};
use crate::choice::{Choice, ItemIds};
use crate::export::lp::{self, Aim};

/// The cause of no solution names at most so many constraints.
const ROWS_NAMED: usize = 6;

pub struct PricedProgram {
    coefficients: Costs,
    /// The same, negated if the model maximises.
    costs: Costs,
    /// Each item's coefficient before any edit, or NaN.
    unedited_means: Vec<f64>,
    milp: Milp,
}

impl PricedProgram {
    pub fn new(program: &Program, question: &Question, notes: &mut Notes) -> Result<Self> {
        let coefficients = program.costs(&question.assumptions(), &question.edits, notes)?;
        let costs = program.to_minimise(coefficients.clone());
        let unedited = |(index, item): (usize, &Column)| {
            let observed = program.uncertainty.observations.as_ref().and_then(|days| days.mean(index));
            observed.unwrap_or(if item.cost.is_finite() { item.cost } else { f64::NAN })
        };
        let unedited_means = program.items().iter().enumerate().map(unedited).collect();
        Ok(Self { milp: Milp::new(program, &costs), coefficients, costs, unedited_means })
    }
}

impl Priced for PricedProgram {
    fn problem<'a>(
        &'a self,
        data: &'a Data,
        question: &Question,
        _: &'a OnceLock<Trip>,
        _: &mut Vec<Message>,
    ) -> Result<Box<dyn Problem + 'a>> {
        let Data::Program(program) = data else { bail!(Other, "the costs are those of other data") };
        check_settings(question)?;
        if let Some(days) = data.days().filter(|_| question.model.counts_days()) {
            // Each day becomes a row of the LP.
            limits::check(
                program.rows.len() + days.count,
                limits::PROGRAM_ROWS,
                "constraints and observations",
            )?;
            limits::check(days.values.len(), limits::PROGRAM_TERMS, "observed values")?;
        }
        Ok(Box::new(OwnModel { program, priced: self, method: question.method }))
    }

    fn days<'a>(&'a self, data: &'a Data, feature: &str) -> Result<&'a Observations> {
        data.uncertainty().observed(feature)
    }

    fn edited_costs(&self) -> Option<&Costs> {
        Some(&self.coefficients)
    }
}

/// Refuses what is asked of routes or centres only, which would otherwise be ignored without a word.
fn check_settings(question: &Question) -> Result<()> {
    let default = Question::default();
    for setting in
        SETTINGS.iter().filter(|own| own.topic != Topic::Solving && !own.tasks.contains(&Task::Program))
    {
        if question.texts(setting.key) != default.texts(setting.key) {
            let cause = error!(InvalidQuestion, "“{}” is no setting for a model", setting.label);
            return Err(cause.remedy(Remedy::setting(setting.key, "leave it out")));
        }
    }
    ensure!(
        question.model.serves_centres(),
        InvalidQuestion,
        "the model {} is for routes only",
        question.model.name()
    );
    Ok(())
}

struct OwnModel<'a> {
    program: &'a Program,
    priced: &'a PricedProgram,
    method: Method,
}

impl OwnModel<'_> {
    fn describe(&self, obstacle: Obstacle) -> Message {
        let column = |column: usize| quoted(&self.program.columns[column].name);
        let row = |&row: &usize| quoted(&self.program.rows[row].name);
        Message::from(match obstacle {
            Obstacle::Endless(index) => format!(
                "The objective improves without end as {} moves, since no bound or constraint holds it.",
                column(index)
            ),
            Obstacle::Bounds(index) if self.priced.costs.mean.get(index) == Some(&f64::INFINITY) => {
                format!("{} is forbidden, but its bounds ask for it.", column(index))
            }
            Obstacle::Bounds(index) => format!("The bounds of {} leave it no value.", column(index)),
            Obstacle::Row(index) => {
                format!(
                    "The constraint {} cannot hold, given the bounds and the other constraints.",
                    row(&index)
                )
            }
            Obstacle::Rows(rows) => {
                let names: Vec<String> = rows.iter().take(ROWS_NAMED).map(row).collect();
                let more = if rows.len() > ROWS_NAMED {
                    format!(" and {} more", rows.len() - ROWS_NAMED)
                } else {
                    String::new()
                };
                format!("These constraints cannot all hold: {}{more}.", names.join(", "))
            }
            Obstacle::Integrality => {
                "Fractions could satisfy the constraints, but whole numbers cannot.".to_owned()
            }
        })
    }
}

impl Problem for OwnModel<'_> {
    fn costs(&self) -> &dyn ItemCosts {
        &self.priced.costs
    }

    fn daily<'a>(&'a self, days: &'a Observations) -> Daily<'a> {
        Daily { items: Items::Listed(&self.priced.costs, &self.priced.unedited_means), days }
    }

    fn solve(&self, omega: f64, to_beat: Incumbent, monitor: &mut Monitor) -> Outcome {
        program::solve(Tuning::USUAL, &self.priced.milp, &self.priced.costs, omega, to_beat, monitor)
    }

    fn solve_tail(&self, daily: Daily, tail: Tail, to_beat: Incumbent, monitor: &mut Monitor) -> Outcome {
        program::solve_tail(&self.priced.milp, daily, tail, to_beat, monitor)
    }

    fn solve_heuristically(&self, settings: Settings, monitor: &mut Monitor) -> Result<Solved> {
        let rounding = if self.method == Method::Dfw { Rounding::None } else { Rounding::OfMean };
        let PricedProgram { milp, costs, .. } = self.priced;
        let (outcome, best_rounding) =
            program::solve_heuristically(milp, costs, rounding, settings, monitor)?;
        Ok(Solved { best_rounding, ..outcome.into() })
    }

    fn cause_of_none(&self, _: &Monitor) -> Message {
        self.describe(program::obstacle(&self.priced.milp, false))
    }

    fn cause_of_no_bound(&self) -> Option<Message> {
        Some(self.describe(program::obstacle(&self.priced.milp, true)))
    }

    fn item_ids(&self, item: usize) -> ItemIds {
        ItemIds::new(&self.program.columns[item].name, "", "")
    }

    fn named(&self, solution: &Solution) -> Choice {
        let helpers = self.program.helpers().iter().map(|helper| helper.name.clone());
        Choice {
            items: solution.items.iter().map(|&item| self.program.columns[item].name.clone()).collect(),
            values: helpers.zip(solution.helpers.iter().copied()).collect(),
            ..Choice::default()
        }
    }

    fn numbered(&self, choice: &Choice) -> Result<Solution> {
        let positions: HashMap<&String, usize> =
            self.program.items().iter().map(|item| &item.name).zip(0..).collect();
        let mut solution = Solution { certain_cost: self.priced.milp.constant, ..Solution::default() };
        for name in &choice.items {
            let item = positions.get(name).filter(|&&item| self.priced.costs.mean[item].is_finite());
            solution.items.push(*item.ok_or_else(|| no_longer_there(name))?);
        }
        for helper in self.program.helpers() {
            let value = *choice.values.get(&helper.name).ok_or_else(|| no_longer_there(&helper.name))?;
            solution.helpers.push(value);
            solution.certain_cost += self.program.sign() * helper.cost * value;
        }
        Ok(solution)
    }

    fn own_solution(&self, _: &Question, _: &mut Vec<Message>) -> Result<Option<Solution>> {
        Ok(None)
    }

    fn checked_costs(&self, solution: &Solution, days: &Observations) -> Vec<Vec<f64>> {
        vec![solution.totals(self.daily(days))]
    }

    fn lp(&self, aim: Aim) -> Result<String> {
        lp::program(self.program, &self.priced.costs, aim)
    }

    #[cfg(feature = "text")]
    fn geojson(&self, _: &Solution) -> Result<String> {
        bail!(InvalidQuestion, "a model has no places to put on a map")
    }

    fn csv_header(&self, figures: &[&'static str]) -> Vec<&'static str> {
        [&["variable", "value"], figures].concat()
    }

    fn csv_row(&self, item: usize, figures: Vec<String>) -> Vec<String> {
        [vec![self.program.columns[item].name.clone(), "1".to_owned()], figures].concat()
    }

    fn further_csv_rows(&self, solution: &Solution) -> Vec<Vec<String>> {
        let certain = |name: &str, value: f64, total: f64| {
            let figures = [value, total + 0.0, 0.0, 0.0, total + 0.0].map(|figure| figure.to_string());
            [name.to_owned()].into_iter().chain(figures).collect()
        };
        let helpers = self.program.helpers().iter().zip(&solution.helpers);
        let mut rows: Vec<_> =
            helpers.map(|(helper, &value)| certain(&helper.name, value, helper.cost * value)).collect();
        if self.program.constant != 0.0 {
            rows.push(certain("(constant)", 1.0, self.program.constant));
        }
        rows
    }
}
