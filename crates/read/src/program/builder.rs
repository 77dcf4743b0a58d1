//! Gathers a model's variables and rows as a reader meets them.

use std::collections::HashMap;

use surefoot_model::error::{Error, Message, Result, ensure, error, quoted};
use surefoot_model::limits;
use surefoot_model::program::{Column, Program, Row};

/// In both formats, a bound of this size means that there is none.
const INFINITE: f64 = 1e20;
/// Pyomo, PuLP and Gurobi write a constant as a variable of one of these names, which is fixed at this value.
const STAND_INS: [(&str, f64); 3] = [("ONE_VAR_CONSTANT", 1.0), ("__dummy", 0.0), ("Constant", 1.0)];

#[derive(Default)]
pub struct Builder {
    pub columns: Vec<Column>,
    positions: HashMap<String, usize>,
    pub rows: Vec<Row>,
    pub constant: f64,
    pub maximises: bool,
    pub warnings: Vec<Message>,
}

/// The refusal of what is not linear.
pub fn unsupported(what: &str) -> Error {
    error!(
        Unreadable,
        "{what} are not supported: the model must be linear, with binary, integer and continuous variables"
    )
}

pub fn cut_short(last_word: &str) -> Error {
    error!(Unreadable, "it does not end with {last_word}, so it may be cut short")
}

/// A bound or a right side.
pub fn bound(value: f64) -> f64 {
    if value.abs() >= INFINITE { f64::INFINITY.copysign(value) } else { value }
}

pub fn coefficient(value: f64) -> Result<f64> {
    ensure!(
        limits::is_usable(value),
        "the coefficient {value:e} is beyond the limit of {:e}",
        limits::MAGNITUDE
    );
    Ok(value)
}

pub fn check_bounds(name: &str, lower: f64, upper: f64) -> Result<()> {
    ensure!(
        lower < f64::INFINITY && upper > f64::NEG_INFINITY,
        "{} has an infinite bound on the wrong side",
        quoted(name)
    );
    Ok(())
}

impl Builder {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }

    /// The variable of this name. A new one is continuous, and 0 or more.
    pub fn column(&mut self, name: &str) -> Result<usize> {
        if let Some(known) = self.find(name) {
            return Ok(known);
        }
        crate::limits::check_so_far(self.columns.len() + 1, limits::PROGRAM_COLUMNS, "variables")?;
        self.positions.insert(name.to_owned(), self.columns.len());
        self.columns.push(Column {
            name: name.to_owned(),
            cost: 0.0,
            lower: 0.0,
            upper: f64::INFINITY,
            is_integer: false,
        });
        Ok(self.columns.len() - 1)
    }

    pub fn add_row(&mut self, row: Row) -> Result<()> {
        crate::limits::check_so_far(self.rows.len() + 1, limits::PROGRAM_ROWS, "constraints")?;
        self.rows.push(row);
        Ok(())
    }

    pub fn finish(mut self) -> Result<(Program, Vec<Message>)> {
        for (name, value) in STAND_INS {
            self.substitute(name, value);
        }
        self.warn_of_a_slip();
        let program = Program::new(self.columns, self.rows, self.constant, self.maximises);
        program.check()?;
        Ok((program, self.warnings))
    }

    /// A misspelt name is a new continuous variable, which occurs once and is not declared.
    fn warn_of_a_slip(&mut self) {
        let mut uses: Vec<usize> =
            self.columns.iter().map(|column| usize::from(column.cost != 0.0)).collect();
        for &(column, _) in self.rows.iter().flat_map(|row| &row.terms) {
            uses[column] += 1;
        }
        let mut spellings: HashMap<String, usize> = HashMap::new();
        for column in &self.columns {
            *spellings.entry(column.name.to_lowercase()).or_default() += 1;
        }
        let is_slip = |&(column, uses): &(&Column, usize)| {
            let is_declared = column.is_integer || column.lower != 0.0 || column.upper.is_finite();
            // A slack also occurs once, but in a constraint and under a name of its own.
            uses == 1 && !is_declared && (column.cost != 0.0 || spellings[&column.name.to_lowercase()] > 1)
        };
        if let Some((column, _)) = self.columns.iter().zip(uses).find(is_slip) {
            let name = quoted(&column.name);
            self.warnings
                .push(format!("{name} occurs only once and is not declared, so it may be misspelt.").into());
        }
    }

    /// Replaces a variable by its value, if its bounds or a row of its own fix it there.
    fn substitute(&mut self, name: &str, value: f64) {
        let Some(at) = self.columns.iter().position(|column| column.name == name) else { return };
        let is_its_row = |row: &Row| row.terms == [(at, 1.0)] && row.lower == value && row.upper == value;
        let Column { lower, upper, .. } = self.columns[at];
        if (lower, upper) != (value, value) && !self.rows.iter().any(is_its_row) {
            return;
        }
        self.rows.retain(|row| !is_its_row(row));
        self.constant += self.columns.remove(at).cost * value;
        for row in &mut self.rows {
            for (_, coefficient) in row.terms.extract_if(.., |(column, _)| *column == at) {
                row.lower -= coefficient * value;
                row.upper -= coefficient * value;
            }
            for (column, _) in &mut row.terms {
                *column -= usize::from(*column > at);
            }
        }
    }
}
