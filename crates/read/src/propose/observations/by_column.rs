//! A column for each arc or link, and a row for each observation.

use std::collections::HashSet;

use surefoot_model::error::{Result, error, quoted};
use surefoot_model::ids::loose;

use super::grid::{Grid, Series};
use super::labels::Labels;
use crate::Reading;
use crate::account::reason::{HEADERS, SUMMARIES};
use crate::columns::{Columns, Profile};
use crate::headers::roles::{CLOCK, WHEN, is_hour};
use crate::headers::{Header, words};
use crate::matrix::are_positions;
use crate::table::numbers::{is_gap, looks_numeric};
use crate::table::remarks::is_summary_label;
use crate::table::{Table, listed};
use crate::values::times::Stamp;
use crate::variables::Variables;

/// Labels are looked for among this many columns that are no series.
const LABEL_COLUMNS: usize = 10;

/// Ids are often numbers too, so a row of numbers is a header only if it names each variable once, or
/// stands beside a header such as `date`.
fn is_header(table: &Table, row: usize, variables: &Variables) -> bool {
    let is_text = |cell: &str| !is_gap(cell) && !looks_numeric(cell);
    let numeric = table.cells(row).filter(|cell| looks_numeric(cell)).count();
    let known: HashSet<usize> = table.cells(row).filter_map(|cell| variables.find(cell)).collect();
    let is_label_only = numeric == 0 && known.is_empty() && table.row_width(row) > 1;
    let has_text = table.cells(row).skip(1).any(is_text) && (!known.is_empty() || is_label_only);
    let (corner, below) =
        (table.cell(row, 0), if row + 1 < table.len() { table.cell(row + 1, 0) } else { "" });
    let is_title = WHEN.fit(&Header::new(corner)).is_some() || (corner.is_empty() && is_text(below));
    let has_title = is_title && !corner.contains(|c: char| c.is_ascii_digit()) && corner != below;
    // In a network of a few numbered arcs, 2.0 and 1.0 are likelier to be costs than ids.
    let is_exact =
        table.cells(row).filter(|cell| variables.find_exactly(cell).is_some()).count() == known.len();
    let is_telling = is_exact
        || known.len() > 3
        || numeric == 0
        || known.iter().any(|&variable| loose(&variables.id(variable)) != (variable + 1).to_string());
    let names_each_once =
        known.len() >= numeric || (is_exact && numeric >= 5 && 5 * known.len() >= 4 * numeric);
    let shape = |label: &str| label.replace(|c: char| c.is_ascii_digit(), "");
    let is_labelled_alike = is_text(corner)
        && shape(corner) != corner
        && shape(corner) == shape(below)
        && variables.find(corner).is_none();
    let is_data_with_gaps = numeric > 0 && table.cells(row).skip(1).any(is_gap);
    table.has_sure_header()
        || has_text
        || has_title
        || (!known.is_empty() && names_each_once && is_telling && !is_data_with_gaps && !is_labelled_alike)
}

/// What pandas and R write above unnamed columns. Read as ids, 0, 1, … would shift every arc by one.
fn has_position_labels(table: &Table, row: usize, count: usize) -> bool {
    let Some(skipped @ (0 | 1)) = table.row_width(row).checked_sub(count) else { return false };
    let labels: Vec<&str> = table.cells(row).skip(skipped).collect();
    let is_surely_no_data = table.has_sure_header()
        || table.cell(row, 0).is_empty()
        || !looks_numeric(labels[0])
        || (labels[0] == "0" && count > 2);
    are_positions(&labels) && is_surely_no_data
}

fn in_file_order(first: usize, count: usize) -> Vec<Series> {
    (0..count).map(|variable| Series { at: first + variable, variable, unit: None }).collect()
}

fn by_headers(
    table: &Table,
    header: usize,
    variables: &Variables,
    reading: &mut Reading,
) -> Result<Vec<Series>> {
    let Variables { count, kind, .. } = *variables;
    let is_whole = |row: usize| table.cells(row).all(|cell| cell.parse::<u32>().is_ok());
    let is_alike = (header..table.len()).take(2).all(is_whole)
        || (!is_whole(header) && table.cells(header).all(looks_numeric));
    if table.row_width(header) == count && is_alike && !table.has_sure_header() {
        reading.doubt("its first row is read as ids, though it could be an observation.");
    }
    let (mut series, mut seen) = (Vec::new(), HashSet::new());
    for (at, cell) in table.cells(header).enumerate() {
        let Some(variable) = variables.find(cell) else { continue };
        if !seen.insert(variable) {
            return Err(table.error_at(header, format!("two columns are called {}", quoted(cell))));
        }
        let is_bare = variables.find_exactly(cell).is_some();
        series.push(Series { at, variable, unit: (!is_bare).then(|| Header::new(cell).unit).flatten() });
    }
    if series.len() < count && has_position_labels(table, header, count) {
        reading.doubt("its columns are only numbered, so they are read in file order.");
        return Ok(in_file_order(table.row_width(header) - count, count));
    } else if series.is_empty() {
        let cause =
            error!(Missing, "no header is the id of one of the {kind}, such as {}", quoted(&variables.id(0)));
        return Err(table.error_at(header, cause));
    }
    Ok(series)
}

/// The columns of the date and of the clock time, among those that are no series.
fn labels(columns: &Columns, others: &[usize]) -> Labels {
    let first = |is_it: &dyn Fn(&Header, Profile) -> bool| {
        let mut others =
            others.iter().copied().take(LABEL_COLUMNS).filter(|&column| column < columns.width());
        others.find(|&column| is_it(&columns.headers[column], columns.profile(column)))
    };
    let named = |name: &str| first(&|header, _| header.name == name);
    let is_after_date = |header: &Header| header.name == "time" && named("date").is_some();
    let clock = first(&|header, profile| {
        profile.is_clock_times || ((is_hour(header) || is_after_date(header)) && profile.is_numeric)
    });
    let single =
        |column: Option<usize>| column.filter(|&column| Some(column) != clock).map(|column| vec![column]);
    let date = single(first(&|header, profile| profile.is_dates && !header.has(words::UPKEEP)))
        .or_else(|| single(first(&|_, profile| profile.is_dates)))
        .or_else(|| ["year", "month", "day"].into_iter().map(named).collect())
        .or_else(|| single(first(&|header, _| WHEN.fit(header).is_some() || header.has("weekday dow"))))
        .or_else(|| single(others.first().copied().filter(|&column| column == 0)));
    Labels::new(date.unwrap_or_default(), clock, columns)
}

pub fn find(table: &Table, variables: &Variables, reading: &mut Reading) -> Result<Grid> {
    let (&Variables { count, kind, .. }, mut body) = (variables, table.body());
    // A row above the ids can group the columns.
    let names_any =
        |row: usize| table.cells(row).any(|cell| variables.find(cell).is_some() || looks_numeric(cell));
    let is_grouped = body.len() > 2
        && !names_any(body.start)
        && !table.cells(body.start + 1).any(looks_numeric)
        && names_any(body.start + 1);
    body.start += usize::from(is_grouped);
    let has_header = is_header(table, body.start, variables) || has_position_labels(table, body.start, count);
    let width = if has_header { table.row_width(body.start) } else { table.width(body.clone()) };
    let (mut series, columns) = if has_header {
        (by_headers(table, body.start, variables, reading)?, Columns::below(table, body.start))
    } else if width == count || width == count + 1 {
        (in_file_order(width - count, count), Columns::without_header(table))
    } else {
        return Err(table.error(error!(
            Missing,
            "it has {width} columns and no header of ids, but there are {count} {kind}"
        )));
    };
    let others: Vec<usize> = (0..width)
        .filter(|column| series.binary_search_by_key(column, |series| series.at).is_err())
        .collect();
    let labels = labels(&columns, &others);
    reading.account().restart();
    if has_header {
        describe(&columns, &labels, &others, reading);
    }
    reading.account().layout =
        format!("a row for each observation, and columns for {} of the {kind}", series.len());

    let dated = labels.date.first().copied().filter(|&column| columns.profile(column).is_dates);
    let mut rows = columns.rows.start..body.end;
    let numeric: Vec<usize> = series.iter().map(|series| series.at).collect();
    if let Some(units) =
        (has_header && !rows.is_empty()).then(|| table.second_header(rows.start, &numeric)).flatten()
    {
        series.iter_mut().zip(units).for_each(|(series, unit)| series.unit = unit.or(series.unit));
        reading.account().leaves_out(1, HEADERS);
        rows.start += 1;
    }
    let (mut times, mut summaries, mut label) =
        (Vec::new(), Vec::from_iter(body.end..table.len()), String::new());
    for row in rows {
        let is_labelled = |&column: &usize| {
            let cell = table.cell(row, column);
            let is_worded = if cell.is_empty() {
                row + LABEL_COLUMNS >= body.end
            } else {
                cell.starts_with(char::is_alphabetic)
            };
            is_summary_label(cell) || (dated == Some(column) && is_worded && Stamp::parse(cell).is_none())
        };
        if table.is_comment(row, width)
            || (has_header
                && !table.cells(row).all(looks_numeric)
                && table.cells(row).eq(table.cells(body.start)))
        {
            reading.account().leaves_out(1, "comments or repeated headers");
        } else if [0].iter().chain(&labels.date).any(is_labelled)
            || (table.row_width(row) == 1 && table.is_footnote(row, width) && labels.date.is_empty())
        {
            summaries.push(row);
        } else {
            table.check_width(row, width)?;
            labels.write(&columns, row, &mut label);
            times.push((row, label.clone()));
        }
    }
    summaries.sort_unstable();
    reading.doubt_summaries(table, &summaries);
    reading.account().leaves_out(summaries.len(), SUMMARIES);
    let caption = if has_header { caption(table, body.start, &series, variables) } else { Header::default() };
    Ok(Grid { series, times, has_series_as_rows: false, caption, is_utc: labels.is_utc })
}

/// The header or the title that says that the values are speeds, or gives their unit.
fn caption(table: &Table, header: usize, series: &[Series], variables: &Variables) -> Header {
    let first = Some(table.cell(header, series[0].at)).filter(|cell| variables.find_exactly(cell).is_none());
    let corner = Some(table.cell(header, 0)).filter(|_| series[0].at > 0);
    let speaks_of_speed = |header: &Header| header.quantity() == Some(crate::headers::Quantity::Speed);
    let titles = (0..header).take(LABEL_COLUMNS).map(|row| Header::new(table.cell(row, 0)));
    let speeds = first.into_iter().chain(corner).map(Header::new).find(speaks_of_speed);
    let is_caption =
        |title: &Header| (speaks_of_speed(title) || title.has(words::TIME)) && title.unit.is_some();
    speeds.or_else(|| titles.into_iter().find(is_caption)).unwrap_or_default()
}

fn describe(columns: &Columns, labels: &Labels, others: &[usize], reading: &mut Reading) {
    let title = |column: usize| columns.header_row.map_or("", |row| columns.table.cell(row, column));
    let filtered: Vec<usize> = reading.filter.sieve(columns.table).columns().collect();
    let is_used = |column: &usize| {
        labels.date.contains(column) || labels.clock == Some(*column) || filtered.contains(column)
    };
    let ignored = others.iter().copied().filter(|column| !is_used(column) && !title(*column).is_empty());
    let account = reading.account();
    account.ignored = ignored.clone().map(|column| title(column).to_owned()).collect();
    for (role, column) in [(WHEN.name, labels.date.last().copied()), (CLOCK.name, labels.clock)] {
        column
            .filter(|&column| !title(column).is_empty())
            .into_iter()
            .for_each(|column| account.uses(role, title(column)));
    }
    let unmatched: Vec<&str> = ignored.filter(|&column| column > 0).map(title).collect();
    if !unmatched.is_empty() {
        reading.doubt(format!(
            "{} of its columns match no id and are ignored: {}.",
            unmatched.len(),
            listed(&unmatched)
        ));
    }
}
