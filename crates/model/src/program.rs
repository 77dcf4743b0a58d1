//! A mixed-integer linear program whose binary variables have uncertain costs.

use std::collections::BTreeMap;

use crate::costs::Costs;
use crate::covariance::Sparse;
use crate::error::{Message, Remedy, Result, bail, ensure, quoted};
use crate::ids::check_unique;
use crate::limits::{self, is_usable};
use crate::network::Edit;
use crate::uncertainty::{Assumptions, Notes, Uncertainty};
use crate::words::counted;

#[derive(Debug, Clone, PartialEq)]
pub struct Column {
    pub name: String,
    /// Its coefficient in the objective, which for a binary variable is the mean. It is +∞ for one that is
    /// forbidden, in either sense.
    pub cost: f64,
    pub lower: f64,
    pub upper: f64,
    pub is_integer: bool,
}

/// `lower` ≤ the sum of the terms ≤ `upper`.
#[derive(Debug, Clone, PartialEq)]
pub struct Row {
    pub name: String,
    /// Each column at most once, and none with a coefficient of 0.
    pub terms: Sparse,
    pub lower: f64,
    pub upper: f64,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Program {
    /// The binary variables come first, and are the items. The others are the helpers.
    pub columns: Vec<Column>,
    pub item_count: usize,
    pub rows: Vec<Row>,
    pub constant: f64,
    pub maximises: bool,
    pub uncertainty: Uncertainty,
}

impl Column {
    pub fn binary(name: String, cost: f64) -> Self {
        Self { name, cost, lower: 0.0, upper: 1.0, is_integer: true }
    }

    pub fn is_binary(&self) -> bool {
        self.is_integer && self.lower > -1.0 && self.upper < 2.0
    }
}

impl Program {
    /// Moves the binary variables to the front, and adds up a row's terms of the same variable.
    pub fn new(columns: Vec<Column>, mut rows: Vec<Row>, constant: f64, maximises: bool) -> Self {
        let (items, helpers): (Vec<_>, Vec<_>) =
            columns.into_iter().enumerate().partition(|(_, column)| column.is_binary());
        let item_count = items.len();
        let mut position = vec![0; item_count + helpers.len()];
        let mut columns = Vec::with_capacity(position.len());
        for (old, column) in items.into_iter().chain(helpers) {
            position[old] = columns.len();
            columns.push(column);
        }
        for row in &mut rows {
            let mut sums = BTreeMap::new();
            for &(old, coefficient) in &row.terms {
                *sums.entry(position[old]).or_insert(0.0) += coefficient;
            }
            row.terms = sums.into_iter().filter(|&(_, coefficient)| coefficient != 0.0).collect();
        }
        Self { columns, item_count, rows, constant, maximises, uncertainty: Uncertainty::default() }
    }

    pub fn items(&self) -> &[Column] {
        &self.columns[..self.item_count]
    }

    pub fn helpers(&self) -> &[Column] {
        &self.columns[self.item_count..]
    }

    /// The factor that turns the objective into one to minimise.
    pub fn sign(&self) -> f64 {
        if self.maximises { -1.0 } else { 1.0 }
    }

    /// Checks all but the items' means, which observations can still replace.
    pub fn check(&self) -> Result<()> {
        limits::check(self.columns.len(), limits::PROGRAM_COLUMNS, "variables")?;
        limits::check(self.rows.len(), limits::PROGRAM_ROWS, "constraints")?;
        let terms = self.rows.iter().map(|row| row.terms.len()).sum();
        limits::check(terms, limits::PROGRAM_TERMS, "coefficients")?;
        ensure!(
            self.item_count > 0,
            "the model has no binary variable, and only those can have uncertain costs"
        );
        check_unique(self.columns.iter().map(|column| &column.name))?;
        ensure!(is_usable(self.constant), "the objective's constant is not a finite number");
        let are_usable = |lower: f64, upper: f64| {
            (is_usable(lower) || lower == f64::NEG_INFINITY) && (is_usable(upper) || upper == f64::INFINITY)
        };
        for column in &self.columns {
            let name = || quoted(&column.name);
            ensure!(are_usable(column.lower, column.upper), "a bound of {} is not a usable number", name());
            ensure!(
                column.is_binary() || is_usable(column.cost),
                "the cost of {} is not a finite number",
                name()
            );
        }
        for row in &self.rows {
            ensure!(
                are_usable(row.lower, row.upper) && row.terms.iter().all(|&(_, entry)| is_usable(entry)),
                "the constraint {} has a number that is not usable",
                quoted(&row.name)
            );
        }
        Ok(())
    }

    /// The items' coefficients after the edits.
    pub fn costs(&self, assumptions: &Assumptions, edits: &[Edit], notes: &mut Notes) -> Result<Costs> {
        let items = self.items();
        let mean: Vec<f64> = items.iter().map(|item| item.cost).collect();
        let name = |item: usize| format!("the variable {}", quoted(&items[item].name));
        let covariance = self.uncertainty.covariance(&mean, None, assumptions, &name, notes)?;
        // A model has many binary variables that only serve its logic, so it need not give each an sd.
        if !self.uncertainty.is_empty() && notes.lack.take().is_some() {
            notes.warnings.extend(self.warning_of_certain_costs(edits));
        }

        let mut costs = Costs::of_variables(mean, covariance);
        let mut closures = BTreeMap::new();
        for edit in edits {
            let Some(item) = items.iter().position(|item| item.name == edit.arc) else {
                bail!(InvalidQuestion, "there is no binary variable {} to edit", quoted(&edit.arc));
            };
            edit.apply(item, &mut costs).map_err(|error| error.within(&name(item)))?;
            closures.insert(item, edit.closed);
        }
        for (item, is_closed) in closures {
            if is_closed {
                costs.mean[item] = f64::INFINITY;
            }
        }
        Ok(costs)
    }

    /// The same coefficients as costs to minimise.
    pub fn to_minimise(&self, mut costs: Costs) -> Costs {
        for (mean, (_, scale)) in costs.mean.iter_mut().zip(&mut costs.variables) {
            if mean.is_finite() {
                *mean *= self.sign();
            }
            *scale *= self.sign();
        }
        costs
    }

    fn warning_of_certain_costs(&self, edits: &[Edit]) -> Option<Message> {
        let Uncertainty { sd, observations, .. } = &self.uncertainty;
        let is_certain = |&(item, column): &(usize, &Column)| {
            let has_sd = sd.get(item).is_some_and(Option::is_some)
                || observations.as_ref().is_some_and(|days| days.gives_variance(item))
                || edits.iter().any(|edit| edit.arc == column.name && edit.sd.is_some());
            !has_sd && column.cost != 0.0 && column.cost.is_finite()
        };
        let mut certain = self.items().iter().enumerate().filter(is_certain);
        let (_, first) = certain.next()?;
        let warning = format!(
            "The coefficient counts as certain for {} with no sd and fewer than two observations, such as {}.",
            counted(1 + certain.count(), "binary variable"),
            quoted(&first.name)
        );
        Some(Message::from(warning).remedy(Remedy::setting("cv", "assume an sd")))
    }
}
