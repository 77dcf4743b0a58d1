//! The columns of a long table that is both a network and its observations.

use std::collections::HashSet;

use surefoot_model::error::{Remedy, Result, error};

use super::observations::long;
use super::{durations, ends, kinds_of_rows, repeats};
use crate::Reading;
use crate::columns::Columns;
use crate::headers::Quantity;
use crate::headers::roles::{
    ARC_ID, ARC_MEAN, ARC_WHEN, ARCS, Column, FREE_FLOW, SD, Sureness, TIMED_ARCS, USES, VALUE, WHEN,
};
use crate::plan::Layout;
use crate::table::Table;

pub struct TimedColumns<'a> {
    pub columns: Columns<'a>,
    /// The roles that tell one arc from another.
    pub keys: Vec<Column>,
    pub uses: Option<usize>,
    /// A column of ids that differ in every row.
    pub ids: Option<usize>,
    /// No arc comes again in the first rows, so the rest must show that the rows are observations.
    pub is_tentative: bool,
}

/// `None` if the table lists each arc once.
pub fn propose<'a>(table: &'a Table, reading: &mut Reading) -> Result<Option<TimedColumns<'a>>> {
    let mut columns = Columns::find(table, TIMED_ARCS, reading.options);
    let stated = table.plan().layout;
    let is_stated = matches!(stated, Some(Layout::Log | Layout::Trip));
    if stated == Some(Layout::Arcs) {
        return Ok(None);
    } else if is_stated && !columns.has(&[ARC_WHEN]) {
        let when = Columns::find(table, &[WHEN], reading.options).get(WHEN);
        let lack = || {
            table
                .error(error!(Missing, "no column says when a row was observed"))
                .remedy(Remedy::column("time", "name it"))
                .asks("Which column says when?")
        };
        columns.set(ARC_WHEN, when.ok_or_else(lack)?, Sureness::Worded, "no other column says when");
    }
    let Some(when) = columns.get(ARC_WHEN).filter(|_| !table.hints.is_graph) else { return Ok(None) };
    let (repeats, rows) = (repeats::count(&columns), columns.rows.len());
    // The first piece of a large network's table can be all of one day.
    let has_few_dates =
        table.stream.is_some() && 100 * columns.cells(when).collect::<HashSet<_>>().len() < rows;
    let are_parallel =
        10 * repeats < rows && columns.get(ARC_ID).is_some_and(|column| columns.is_unique(column));
    // Rows with an sd are summaries, not observations, and a length beside a date is a map's record of its edit.
    let listed = Columns::find(table, ARCS, reading.options);
    long::complete_roles(&mut columns, false);
    let is_map = columns.header(VALUE).is_some_and(|header| header.quantity() == Some(Quantity::Length))
        && !columns.is_chosen(VALUE);
    let is_observed = (has_few_dates || (repeats > 0 && !are_parallel)) && !listed.has(&[SD]) && !is_map;
    if !(is_stated || columns.is_chosen(ARC_WHEN) || is_observed) {
        return Ok(None);
    }
    if let Some(column) =
        listed.get(ARC_MEAN).filter(|_| listed.is_chosen(ARC_MEAN) && !columns.is_chosen(VALUE))
    {
        columns.choose(VALUE, column);
    }
    let (uses, ids) = (columns.get(USES), columns.get(ARC_ID).filter(|&column| columns.is_unique(column)));
    columns.release(USES);
    if columns.get(FREE_FLOW) == columns.get(VALUE) {
        columns.release(FREE_FLOW);
    }
    let is_in_minutes = |&column: &usize| {
        columns.title(column).eq_ignore_ascii_case("min") && columns.position_of("max").is_none()
    };
    columns.add_rivals(VALUE, columns.unused().filter(is_in_minutes).collect());
    let mut keys = ends::choose(&mut columns);
    if has_arc_ids(&columns, &keys) {
        keys.push(ARC_ID)
    } else {
        columns.release(ARC_ID)
    }
    columns.record("a row for each observed value", reading);
    columns.require(&[&keys[..], &[VALUE]].concat())?;

    let is_tentative =
        !is_stated && repeats == 0 && reading.filter.period.is_everything() && !columns.is_chosen(ARC_WHEN);
    if !is_tentative {
        kinds_of_rows::ask(&columns, &keys, reading);
        durations::ask(&columns, VALUE, reading);
    }
    Ok(Some(TimedColumns { columns, keys, uses, ids, is_tentative }))
}

/// An id that numbers the records would make each of them an arc.
fn has_arc_ids(columns: &Columns, keys: &[Column]) -> bool {
    let Some(header) = columns.header(ARC_ID) else { return false };
    if columns.is_chosen(ARC_ID) {
        return true;
    }
    let different = |roles: &[Column]| {
        let cells = |row: usize| roles.iter().map(|&role| columns.cell(row, role)).collect::<Vec<_>>();
        columns.data_rows().map(cells).collect::<HashSet<_>>().len()
    };
    let (ids, pairs, rows) = (different(&[ARC_ID]), different(keys), columns.rows.len());
    let repeats = 3 * ids <= 2 * rows || ids == pairs && (header.name != "id" || pairs < rows);
    let is_per_date = pairs < rows && different(&[ARC_ID, ARC_WHEN]) == ids;
    repeats && !is_per_date
}
