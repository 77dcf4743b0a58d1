//! A model in the stored format, and the ways there and back.

use serde::{Deserialize, Serialize};
use surefoot_model::error::{Result, ensure};
use surefoot_model::limits::{PROGRAM_COLUMNS, PROGRAM_ROWS};
use surefoot_model::program::{Column, Program, Row};

use super::bounded::list;
use super::store::finite;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredProgram {
    maximise: bool,
    constant: f64,
    #[serde(deserialize_with = "list::<PROGRAM_COLUMNS, _, _>")]
    variables: Vec<StoredColumn>,
    #[serde(deserialize_with = "list::<PROGRAM_ROWS, _, _>")]
    constraints: Vec<StoredRow>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredColumn {
    name: String,
    /// Required, but null for a binary variable that is forbidden.
    #[serde(deserialize_with = "Option::deserialize")]
    cost: Option<f64>,
    /// The lower and the upper one, with null for none.
    bounds: [Option<f64>; 2],
    integer: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredRow {
    name: String,
    /// Each variable's position from 0, and its coefficient.
    #[serde(deserialize_with = "list::<PROGRAM_COLUMNS, _, _>")]
    terms: Vec<(usize, f64)>,
    bounds: [Option<f64>; 2],
}

fn restore_bounds([lower, upper]: [Option<f64>; 2]) -> [f64; 2] {
    [lower.unwrap_or(f64::NEG_INFINITY), upper.unwrap_or(f64::INFINITY)]
}

impl StoredProgram {
    pub(super) fn of(program: &Program) -> Self {
        let column = |column: &Column| StoredColumn {
            name: column.name.clone(),
            cost: finite(column.cost),
            bounds: [column.lower, column.upper].map(finite),
            integer: column.is_integer,
        };
        let row = |row: &Row| StoredRow {
            name: row.name.clone(),
            terms: row.terms.clone(),
            bounds: [row.lower, row.upper].map(finite),
        };
        Self {
            maximise: program.maximises,
            constant: program.constant,
            variables: program.columns.iter().map(column).collect(),
            constraints: program.rows.iter().map(row).collect(),
        }
    }

    pub(super) fn restore(self) -> Result<Program> {
        let count = self.variables.len();
        let mut terms = self.constraints.iter().flat_map(|row| &row.terms);
        ensure!(
            terms.all(|&(column, _)| column < count),
            "a term's variable must be from 0 to below {count}"
        );
        let column = |stored: StoredColumn| {
            let [lower, upper] = restore_bounds(stored.bounds);
            Column {
                name: stored.name,
                cost: stored.cost.unwrap_or(f64::INFINITY),
                lower,
                upper,
                is_integer: stored.integer,
            }
        };
        let row = |stored: StoredRow| {
            let [lower, upper] = restore_bounds(stored.bounds);
            Row { name: stored.name, terms: stored.terms, lower, upper }
        };
        let columns = self.variables.into_iter().map(column).collect();
        Ok(Program::new(
            columns,
            self.constraints.into_iter().map(row).collect(),
            self.constant,
            self.maximise,
        ))
    }
}
