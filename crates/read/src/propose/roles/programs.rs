//! The roles of the tables that come with a model. Its variables can have any names, so a table's headers say little.

use crate::ReadOptions;
use crate::Role;
use crate::columns::Columns;
use crate::document::{Content, Document};
use crate::headers::roles::{SD, VARIANCE};
use crate::matrix::Square;
use crate::propose::shape::Shape;
use crate::table::Table;
use crate::table::numbers::looks_numeric;
use crate::variables::Variables;

use super::entry::Entry;

/// So many rows and columns show whether a table names variables.
const CELLS: usize = 50;

/// `None` unless `main` is a model, and the entry a table that names some of its variables.
pub fn role_beside(entry: &Entry, main: &Entry, options: &ReadOptions) -> Option<Role> {
    let Ok(Document { content: Content::Program(file), .. }) = &main.document else { return None };
    let table = entry.table()?;
    let variables = Variables::of_columns(file.program.items());
    let is_variable = |cell: &str| !looks_numeric(cell) && variables.find(cell).is_some();
    if !(0..table.len().min(CELLS)).any(|row| table.cells(row).take(CELLS).any(is_variable)) {
        return None;
    }
    let has_spreads = || {
        let columns = Columns::find(table, &[SD, VARIANCE], options);
        columns.get(SD).or(columns.get(VARIANCE)).is_some_and(|column| !is_variable(&columns.title(column)))
    };
    let is_labelled_twice =
        |table: &Table| Square::find(table, None).is_ok_and(|square| square.has_same_labels());
    let is_symmetric = matches!(entry.shape, Shape::Square { symmetric: true, .. });
    Some(if is_symmetric || is_labelled_twice(table) {
        Role::Covariance
    } else if has_spreads() {
        Role::Sds
    } else {
        Shape::Numbers.role(table.own_name(), false)
    })
}
