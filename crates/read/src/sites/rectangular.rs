//! A matrix of the costs from sites to clients that are other places.

use std::collections::HashSet;

use surefoot_model::error::{Result, quoted};
use surefoot_model::places::Places;
use surefoot_model::sites::Sites;

use super::beside;
use crate::account::reason::{HEADERS, SUMMARIES};
use crate::context::CostUnit;
use crate::matrix::{
    Rectangle, SAME_LABEL, are_positions, doubt_ceiling, doubt_negatives, entries, keep_apart,
};
use crate::plan::Side;
use crate::propose::companions::Companions;
use crate::table::listed;
use crate::table::numbers::is_gap;
use crate::table::sentinels::Sentinels;
use crate::{Reading, limits};

pub fn layout(rows: usize, columns: usize, side: Side) -> String {
    let [own, other] = if side == Side::Sites { ["site", "client"] } else { ["client", "site"] };
    format!("a matrix with a row for each {own} ({rows}) and a column for each {other} ({columns})")
}

fn places(
    labels: Option<Vec<&str>>,
    count: usize,
    fault: impl Fn(usize, String) -> surefoot_model::error::Error,
) -> Result<Places> {
    let Some(labels) = labels else { return Ok(Places::numbered(count)) };
    let mut places = Places::default();
    match labels.iter().enumerate().find(|&(at, label)| label.is_empty() || places.add(label) != at) {
        Some((at, label)) => Err(fault(at, format!("the label {} is empty or occurs twice", quoted(label)))
            .remedy(keep_apart())
            .asks(SAME_LABEL)),
        None => Ok(places),
    }
}

/// `side` is what the rows are.
pub fn read(matrix: &Rectangle, side: Side, companions: &Companions, reading: &mut Reading) -> Result<Sites> {
    let &Rectangle { table, header, side: label_column, ref rows, ref columns, .. } = matrix;
    limits::check(rows.len().saturating_mul(columns.len()), limits::MATRIX_LINKS, "links in a matrix")
        .map_err(|error| table.error(error))?;
    header.iter().try_for_each(|&header| {
        rows.iter().try_for_each(|&row| table.check_width(row, table.row_width(header)))
    })?;

    let mut down = places(matrix.row_labels(), rows.len(), |at, cause| table.error_at(rows[at], cause))?;
    let mut across =
        places(matrix.column_labels(), columns.len(), |_, cause| table.error_at(header.unwrap_or(0), cause))?;
    let units: HashSet<&str> = matrix
        .units
        .iter()
        .flat_map(|&row| columns.iter().map(move |&column| table.cell(row, column)))
        .collect();
    if let Some(row) = matrix.units.filter(|_| units.len() > 1) {
        return Err(table.error_at(row, "its columns must all have the same unit"));
    }
    let caption = units.into_iter().find(|unit| !is_gap(unit)).or(matrix.corner());
    let (values, unit) = entries(table, [rows, columns], caption, false, reading)?;
    reading.cost = unit.map(CostUnit::of).unwrap_or_default();

    let titles = header
        .iter()
        .flat_map(|&row| matrix.other_columns.iter().map(move |&column| table.cell(row, column)));
    let labels = label_column
        .iter()
        .flat_map(|&column| matrix.other_rows.iter().map(move |&row| table.cell(row, column)));
    let account = reading.account();
    account.restart();
    (account.layout, account.rows) = (layout(rows.len(), columns.len(), side), Some(rows.len()));
    account.ignored = titles.chain(labels).filter(|title| !title.is_empty()).map(str::to_owned).collect();
    account.measures("mean", unit);
    account.leaves_out(matrix.summaries.len(), SUMMARIES);
    account.leaves_out(matrix.units.iter().len(), HEADERS);
    reading.doubt_summaries(table, &matrix.summaries);
    doubt_entries(matrix, &values, reading);
    doubt_ceiling(&values, reading);
    doubt_negatives(&values, |at| format!("in row {}", table.line(rows[at / columns.len()])), reading);

    let [own, other] =
        if side == Side::Sites { [Side::Sites, Side::Clients] } else { [Side::Clients, Side::Sites] };
    if let Some(header) = header {
        let described = beside::columns(
            table,
            header,
            rows.iter().copied().zip(down.ids.iter().map(String::as_str)),
            &matrix.other_columns,
        )?;
        beside::describe(&described, &mut down, own.terms(), reading)?;
    }
    if let Some(column) = label_column {
        let described = beside::rows(
            table,
            column,
            columns.iter().copied().zip(across.ids.iter().map(String::as_str)),
            &matrix.other_rows,
        )?;
        beside::describe(&described, &mut across, other.terms(), reading)?;
    }
    let (sites, clients) = if side == Side::Sites { (down, across) } else { (across, down) };
    let mut sites = Sites::from_rectangle(sites, clients, |at| values[at], side == Side::Sites);
    if companions.has_uncertainty {
        sites.list_links(side == Side::Sites)?;
    }
    Ok(sites)
}

/// Doubts marks for no link, and a square matrix that has lost some of its rows or columns.
fn doubt_entries(matrix: &Rectangle, values: &[f64], reading: &mut Reading) {
    let mut sentinels = Sentinels::default();
    values.iter().for_each(|&value| sentinels.add(value));
    let (width, order) = (matrix.columns.len(), matrix.columns.len().min(matrix.rows.len()));
    let has_diagonal = order > 1 && (0..order).all(|at| values[at * width + at] == 0.0);
    let strays = matrix.strays().filter(|_| {
        [matrix.row_labels(), matrix.column_labels()].iter().flatten().any(|labels| !are_positions(labels))
    });
    sentinels.doubts(!has_diagonal && strays.is_none()).for_each(|doubt| reading.doubt(doubt));
    match strays {
        Some(strays) if !strays.is_empty() && matrix.stated_rows().is_none() => reading.doubt(format!(
            "its labels come both above and beside it, but for {}. If it is meant to be square, it lacks a row or a column.",
            listed(strays)
        )),
        None if has_diagonal => reading.doubt("its diagonal is 0. If it is meant to be square, it lacks a row or a column."),
        _ => {}
    }
}
