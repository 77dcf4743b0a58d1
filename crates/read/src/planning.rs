//! Gives each document its plan, and brings its cells into the shape that the plan describes.

use std::sync::Arc;

use surefoot_model::error::{Result, ensure};
use surefoot_model::names::Named;

use crate::columns::Columns;
use crate::context::STATED;
use crate::document::{Content, Document};
use crate::filter::period::Period;
use crate::headers::roles::WHEN;
use crate::plan::{CellRange, Hidden, Layout, Merged, Repeats, Statement, TablePlan, part_name};
use crate::propose::cells;
use crate::reshape::duration::with_durations;
use crate::reshape::split::split;
use crate::table::{Table, is_called};
use crate::{ReadOptions, Reading, reshape};

/// A document in its planned shape.
pub struct Planned {
    pub document: Result<Document>,
    pub name: String,
    pub plan: Arc<TablePlan>,
    /// Other ranges in which its table could be.
    pub ranges: Vec<CellRange>,
}

/// What has been stated about a table. A statement that names none holds if `is_first`.
pub fn stated(name: &str, is_first: bool, options: &ReadOptions) -> Result<TablePlan> {
    let mut plan = TablePlan::default();
    for text in &options.plan {
        let Statement { table, key, value } = Statement::parse(text)?;
        if table.map_or(is_first, |given| is_called(name, given)) {
            plan.set(key, value)?;
        }
    }
    Ok(plan)
}

/// One result, or one for each of several ranges.
pub fn follow(
    name: &str,
    document: Result<Document>,
    is_first: bool,
    reading: &mut Reading,
) -> Result<Vec<Planned>> {
    let plan = Arc::new(stated(name, is_first, reading.options)?);
    note_stated(name, &plan, reading);
    let whole =
        |document| Planned { document, name: name.to_owned(), plan: Arc::clone(&plan), ranges: Vec::new() };
    let mut table = match document {
        Ok(Document { content: Content::Table(table), .. }) => table,
        Ok(mut other) => {
            if let Content::Network(file) = &mut other.content {
                file.arcs.hints.plan = Arc::clone(&plan);
            }
            return Ok(vec![whole(Ok(other))]);
        }
        Err(error) => return Ok(vec![whole(Err(error))]),
    };
    table.hints.plan = Arc::clone(&plan);
    let table = match visible_cells(table, is_first, reading) {
        Ok(table) => table,
        Err(error) => return Ok(vec![whole(Err(error.in_file(name)))]),
    };
    if plan.ranges.len() < 2 {
        let mut ranges = Vec::new();
        let part =
            match plan.ranges.first().cloned().or_else(|| cells::propose_range(&table, &mut ranges, reading))
            {
                Some(range) => {
                    reshape::within(&table, &range).inspect(|_| cells::doubt_cut(&table, &range, reading))
                }
                None => Ok(table),
            };
        return Ok(vec![Planned { ranges, ..whole(finished(name, part, is_first, reading)) }]);
    }
    let mut parts = Vec::new();
    for range in &plan.ranges {
        let name = part_name(name, range);
        let own = Arc::new(stated(&name, false, reading.options)?);
        note_stated(&name, &own, reading);
        let part = reshape::within(&table, range).map(|mut part| {
            part.name.clone_from(&name);
            part.hints.plan = Arc::clone(&own);
            part
        });
        parts.push(Planned {
            document: finished(&name, part, false, reading),
            name,
            plan: own,
            ranges: Vec::new(),
        });
    }
    Ok(parts)
}

/// The layout is noted by the builder that follows it.
fn note_stated(name: &str, plan: &TablePlan, reading: &mut Reading) {
    for (key, value) in plan.stated.iter().filter(|(key, _)| *key != "layout") {
        reading.note(name, key, value, STATED);
    }
}

/// The steps that concern a whole sheet.
fn visible_cells(mut table: Table, is_first: bool, reading: &mut Reading) -> Result<Table> {
    let plan = Arc::clone(&table.hints.plan);
    let is_rearranged = !plan.ranges.is_empty()
        || plan.fill.is_some()
        || plan.duration.is_some()
        || plan.label_rows.or(plan.label_columns).is_some()
        || plan.repeats == Some(Repeats::Apart)
        || plan.layout == Some(Layout::Trip)
        || !splits(&table, is_first, reading.options).is_empty();
    if is_rearranged {
        table = reshape::in_memory(table, reading)?;
    }
    if !table.hints.merged_cells.is_empty() && plan.merged != Some(Merged::First) {
        reading.decide(&table, "merged", Merged::Fill.name(), "a merged cell stands for all that it covers");
        table = reshape::with_merged_cells_filled(&table)?;
    }
    if plan.hidden == Some(Hidden::Skip) {
        table = reshape::without_hidden_rows(&table)?;
    } else if plan.hidden.is_none() {
        cells::ask_about_hidden_rows(&table, reading);
    }
    ensure!(table.len() > 0, "all its rows are hidden");
    Ok(table)
}

fn finished(name: &str, table: Result<Table>, is_first: bool, reading: &mut Reading) -> Result<Document> {
    let table =
        table.and_then(|table| rearranged(table, is_first, reading)).map_err(|error| error.in_file(name))?;
    Ok(Document { name: name.to_owned(), content: Content::Table(table) })
}

/// The steps that concern one table.
fn rearranged(mut table: Table, is_first: bool, reading: &mut Reading) -> Result<Table> {
    let plan = Arc::clone(&table.hints.plan);
    if let Some(columns) = &plan.fill {
        table = reshape::filled_down(&table, columns)?;
    }
    if let Some(count @ 2..) = plan.label_rows {
        table = reshape::with_one_label_row(&table, count)?;
    }
    if let Some(count @ 2..) = plan.label_columns {
        table = reshape::with_one_label_column(&table, count)?;
    }
    if plan.repeats == Some(Repeats::Apart) {
        table = reshape::with_labels_apart(&table)?;
    }
    for Split { column, header, roles } in splits(&table, is_first, reading.options) {
        table = split(&table, column, header, roles)?;
    }
    if let Some(references) = &plan.duration {
        table = with_durations(&table, references, Period::new(reading.options)?.zone.as_ref())?;
    }
    if plan.layout == Some(Layout::Trip) {
        let columns = Columns::find(&table, &[WHEN], reading.options);
        let has_times = columns.get(WHEN).is_some_and(|column| {
            columns.is_chosen(WHEN)
                || columns.profile(column).is_dates
                || columns.profile(column).is_unix_times
        });
        table = reshape::with_trip(&table, trip_ends(reading.options), columns.header_row, has_times)?;
    }
    Ok(table)
}

pub fn trip_ends(options: &ReadOptions) -> [&str; 2] {
    let [from, to] = &options.trip_ends;
    [from.as_deref().unwrap_or("start"), to.as_deref().unwrap_or("end")]
}

struct Split<'a> {
    column: usize,
    header: Option<usize>,
    roles: [&'a str; 2],
}

/// The columns that the user has given two roles.
fn splits<'a>(table: &Table, is_first: bool, options: &'a ReadOptions) -> Vec<Split<'a>> {
    let mut found: Vec<Split> = Vec::new();
    for choice in &options.columns {
        let Some(roles) = choice.role.split_once(',').map(<[&str; 2]>::from) else { continue };
        let is_named = choice.table.as_ref().map(|given| is_called(&table.name, given));
        if is_named == Some(false) {
            continue;
        }
        let by_header =
            table.find_header(|cell| !cell.is_empty() && cell.eq_ignore_ascii_case(&choice.header));
        let number = choice.header.parse::<usize>().ok().filter(|_| is_named.unwrap_or(is_first));
        let (header, column) = match (number, by_header) {
            (Some(number @ 1..), _) => (cells::header_above_pairs(table, number - 1), number - 1),
            (_, Some((row, column))) => (Some(row), column),
            _ => continue,
        };
        found.retain(|earlier| {
            earlier.column != column && !earlier.roles.iter().any(|role| roles.contains(role))
        });
        found.push(Split { column, header, roles });
    }
    found
}
