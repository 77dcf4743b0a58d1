//! Observations, with a column per arc or link, or in long form with a row per value.

use std::collections::{HashMap, HashSet};

use super::Reading;
use super::columns::{ARC_ID, Columns, LONG_SAMPLES, VALUE, WHEN};
use super::matrix::are_positions;
use super::npy::Array;
use super::table::Table;
use super::table::numbers::{Numbers, is_gap, looks_numeric};
use super::variables::Variables;
use crate::error::{Message, Result, ensure, quoted};
use crate::formats::limits;
use crate::model::observations::Observations;

pub fn from_table(table: &Table, variables: &Variables, reading: &mut Reading) -> Result<Observations> {
    let columns = Columns::find(table, LONG_SAMPLES, reading.options);
    let names_variables =
        |row: usize| table.cells(row).filter(|cell| variables.find(cell).is_some()).count() > 1;
    if columns.has(LONG_SAMPLES) && !columns.header.is_some_and(names_variables) {
        long(columns, variables, reading)
    } else {
        wide(table, variables, reading)
    }
}

pub fn from_array(array: &Array, variables: &Variables) -> Result<Observations> {
    let Variables { count, kind, .. } = *variables;
    ensure!(array.columns == count, "it has {} columns, but there are {count} {kind}", array.columns);
    Observations::from_rows(&array.values, count)
}

/// Ids are often numbers too, so a row of numbers is a header only if it names each variable once.
fn is_header(table: &Table, row: usize, variables: &Variables) -> bool {
    let is_text = |cell: &str| !is_gap(cell) && !looks_numeric(cell);
    let known: HashSet<usize> = table.cells(row).filter_map(|cell| variables.find(cell)).collect();
    let numeric = table.cells(row).filter(|cell| looks_numeric(cell)).count();
    let is_label_only = numeric == 0 && known.is_empty() && table.row_width(row) > 1;
    let has_text = table.cells(row).skip(1).any(is_text) && (!known.is_empty() || is_label_only);
    let names_each_once = known.len() >= numeric || (numeric >= 5 && 5 * known.len() >= 4 * numeric);
    let is_data_with_gaps = numeric > 0 && table.cells(row).skip(1).any(is_gap);
    has_text || (!known.is_empty() && names_each_once && !is_data_with_gaps)
}

/// What pandas and R write above unnamed columns. Read as ids, 0, 1, … would shift every arc by one.
fn has_position_labels(table: &Table, row: usize, count: usize) -> bool {
    let Some(skipped @ (0 | 1)) = table.row_width(row).checked_sub(count) else { return false };
    let labels: Vec<&str> = table.cells(row).skip(skipped).collect();
    let is_surely_no_data =
        table.cell(row, 0).is_empty() || !looks_numeric(labels[0]) || (labels[0] == "0" && count > 2);
    are_positions(&labels) && is_surely_no_data
}

fn wide(table: &Table, variables: &Variables, reading: &mut Reading) -> Result<Observations> {
    let Variables { count, kind, .. } = *variables;
    let mut rows = table.body();
    let mut sources: Vec<(usize, usize)> = Vec::new();
    if is_header(table, rows.start, variables) || has_position_labels(table, rows.start, count) {
        let (header, mut seen, mut ignored) = (rows.start, HashSet::new(), Vec::new());
        rows.start += 1;
        let is_whole_numbers = |row: usize| table.cells(row).all(|cell| cell.parse::<u32>().is_ok());
        if table.row_width(header) == count && (header..rows.end).take(2).all(is_whole_numbers) {
            reading.warnings.push(
                Message::from("its first row is read as ids, though it could be an observation.")
                    .in_file(&table.name),
            );
        }
        for (column, cell) in table.cells(header).enumerate() {
            match variables.find(cell) {
                Some(variable) if !seen.insert(variable) => {
                    return Err(table.error_at(header, format!("two columns are called {}", quoted(cell))));
                }
                Some(variable) => sources.push((column, variable)),
                None if column > 0 && !cell.is_empty() => ignored.push(quoted(cell)),
                None => {}
            }
        }
        if sources.len() < count && has_position_labels(table, header, count) {
            sources = (table.row_width(header) - count..).zip(0..count).collect();
            reading.warnings.push(
                Message::from("its columns are only numbered, so they are read in file order.")
                    .in_file(&table.name),
            );
        } else if sources.is_empty() {
            return Err(table.error_at(
                header,
                format!("no header is the id of one of the {kind}, such as {}", quoted(&variables.id(0))),
            ));
        } else if !ignored.is_empty() {
            let listed = ignored[..ignored.len().min(5)].join(", ");
            reading.warnings.push(
                Message::from(format!(
                    "{} of its columns match no id and are ignored: {listed}.",
                    ignored.len()
                ))
                .in_file(&table.name),
            );
        }
        rows.clone().try_for_each(|row| table.check_width(row, table.row_width(header)))?;
    } else {
        let width = table.width(rows.clone());
        if width != count && width != count + 1 {
            return Err(table.error(format!(
                "it has {width} columns and no header of ids, but there are {count} {kind}"
            )));
        }
        sources = (width - count..).zip(0..count).collect();
    }

    table.drop_footer(&mut rows, count, &mut reading.warnings);
    let numbers = Numbers::new(
        table,
        rows.clone(),
        &sources.iter().map(|source| source.0).collect::<Vec<_>>(),
        reading,
    );
    let filled = |row: usize| sources.iter().take_while(move |source| source.0 < table.row_width(row));
    let days: Vec<usize> =
        rows.clone().filter(|&row| filled(row).any(|source| !is_gap(table.cell(row, source.0)))).collect();
    if days.len() < rows.len() {
        let empty = rows.len() - days.len();
        reading.warnings.push(
            Message::from(format!(
                "{empty} of its rows hold no value and are skipped ({} gaps).",
                empty * sources.len()
            ))
            .in_file(&table.name),
        );
    }
    let mut observations = Observations::blank(days.len(), count).map_err(|error| table.error(error))?;
    for (day, &row) in days.iter().enumerate() {
        for &(column, variable) in filled(row) {
            if let Some(value) = numbers.finite(row, column, &format_args!("column {}", column + 1))? {
                observations.values[variable * days.len() + day] = value;
            }
        }
    }
    Ok(observations)
}

fn long(mut columns: Columns, variables: &Variables, reading: &mut Reading) -> Result<Observations> {
    columns.accept(reading)?;
    let (table, value_column, numbers) =
        (columns.table, columns.require(VALUE)?, columns.numbers(&[VALUE], reading));
    let (mut times, mut seen) = (Vec::new(), HashSet::new());
    for row in columns.data_rows() {
        let time = columns.text(row, WHEN)?;
        times.extend(seen.insert(time).then_some(time));
        let values = times.len().saturating_mul(variables.count);
        limits::check_so_far(times.len(), limits::TIMES, "distinct times")
            .and_then(|()| {
                limits::check_so_far(values, limits::OBSERVED_VALUES, "values (observations × costs)")
            })
            .map_err(|error| table.error_at(row, error))?;
    }
    // Numbers and ISO dates have an order of their own. Other labels keep the file's.
    let is_iso = |time: &&str| time.len() >= 10 && time.as_bytes()[4] == b'-' && time.as_bytes()[7] == b'-';
    if times.iter().all(|time| time.parse::<f64>().is_ok()) {
        times.sort_by(|a, b| a.parse::<f64>().unwrap_or(0.0).total_cmp(&b.parse().unwrap_or(0.0)));
    } else if times.iter().all(is_iso) {
        times.sort_unstable();
    }
    let mut observations =
        Observations::blank(times.len(), variables.count).map_err(|error| table.error(error))?;
    let day_of: HashMap<&str, usize> = times.iter().copied().zip(0..).collect();
    for row in columns.data_rows() {
        let (id, time) = (columns.text(row, ARC_ID)?, columns.text(row, WHEN)?);
        let variable = variables.find(id).ok_or_else(|| {
            table.error_at(row, format!("{} is not the id of one of the {}", quoted(id), variables.kind))
        })?;
        let Some(value) = numbers.finite(row, value_column, &"the value")? else { continue };
        if !std::mem::replace(&mut observations.values[variable * times.len() + day_of[time]], value).is_nan()
        {
            return Err(table.error_at(row, format!("{} has a second value at {}", quoted(id), quoted(time))));
        }
    }
    Ok(observations)
}
