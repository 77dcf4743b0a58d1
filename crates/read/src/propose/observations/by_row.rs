//! A row for each arc or link, and a column for each observation.

use std::collections::{HashMap, HashSet};

use surefoot_model::error::{Remedy, Result, error, quoted};

use super::grid::{Grid, Series};
use super::keys::Key;
use super::roles::{MAIN_ROLES, find_columns};
use crate::Reading;
use crate::account::reason::OUTSIDE;
use crate::columns::Columns;
use crate::headers::roles::{ARC_ID, CLIENT, Column, DEMAND_ID, FROM, POINTS, SITE, Sureness, TO};
use crate::headers::{Header, has_word, words};
use crate::plan::Layout;
use crate::table::numbers::looks_numeric;
use crate::table::{Table, listed};
use crate::values::times::Stamp;
use crate::variables::Variables;

/// The columns whose headers are times or numbers, or are alike but for a number, as `day1` and `day2` are.
pub fn timed_columns(columns: &Columns) -> Vec<usize> {
    let Some(row) = columns.header_row else { return Vec::new() };
    let titled = |is_it: &dyn Fn(&str) -> bool| -> Vec<usize> {
        columns.table.cells(row).enumerate().filter(|entry| is_it(entry.1)).map(|entry| entry.0).collect()
    };
    let is_draw = |title: &str| {
        let (word, number) = title.split_at(title.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
        let word = word.trim_end_matches([' ', '_', '.', '-']).to_lowercase();
        number.parse::<u32>().is_ok() && (words::is_in(words::DRAW, &word) || words::is_in("t d s", &word))
    };
    let found = [titled(&|title| Stamp::parse(title).is_some()), titled(&is_draw), titled(&looks_numeric)];
    found.into_iter().find(|found| found.len() > 1).unwrap_or_default()
}

/// A grid over these columns, with no series yet.
pub fn grid(columns: &Columns, times: Vec<usize>, reading: &mut Reading) -> Grid {
    let title = |column: usize| columns.header_row.map_or("", |row| columns.table.cell(row, column));
    let used: HashSet<&str> = times.iter().map(|&column| title(column)).collect();
    reading
        .account()
        .ignored
        .retain(|ignored| columns.header_row.is_some() && !used.contains(ignored.as_str()));
    let caption = Header::new(times.first().map_or("", |&column| title(column)));
    let label = |column: usize| title(column).split(['(', '[']).next().unwrap_or("").trim().to_owned();
    let times = times.into_iter().map(|column| (column, label(column))).collect();
    Grid { series: Vec::new(), times, has_series_as_rows: true, caption, is_utc: false }
}

/// A table of clients has other numbers too, such as a postcode or a budget. Periods are months, weekdays or numbered.
fn periods_among<'a>(
    numeric: Vec<usize>,
    title: impl Fn(usize) -> &'a str,
    reading: &mut Reading,
) -> Vec<usize> {
    let words_of = |column: usize| title(column).replace(|c: char| c.is_ascii_digit(), "");
    let is_named =
        |&column: &usize| [words::MONTH, words::WEEKDAY].iter().any(|list| has_word(title(column), list));
    let mut families: HashMap<String, usize> = HashMap::new();
    numeric.iter().for_each(|&column| *families.entry(words_of(column)).or_default() += 1);
    let (periods, others): (Vec<usize>, Vec<usize>) =
        numeric.iter().partition(|column| is_named(column) || families[&words_of(**column)] > 1);
    let titles = |columns: &[usize]| listed(columns.iter().map(|&column| title(column)));
    if periods.len() < 2 {
        reading.doubt(format!("each of its columns {} is taken for an observed demand.", titles(&numeric)));
        return numeric;
    } else if !others.is_empty() {
        reading.doubt(format!("columns that name no period are left out: {}.", titles(&others)));
    }
    periods
}

/// `None` if the table is not this way round.
pub fn find(table: &Table, variables: &Variables, reading: &mut Reading) -> Result<Option<Grid>> {
    let roles: &[Column] = if reading.is_demand { &[DEMAND_ID] } else { &[FROM, TO, SITE, CLIENT, ARC_ID] };
    let mut columns = find_columns(table, roles, &format!("{MAIN_ROLES} id"), reading);
    let first = table.body().start;
    let is_id = |cell: &str| variables.find(cell).is_some();
    // Where the observations are only numbered, the header is a row of numbers.
    let id = if reading.is_demand { DEMAND_ID } else { ARC_ID };
    let is_corner = id.fit(&Header::new(table.cell(first, 0))).is_some() && !is_id(table.cell(first, 0));
    if is_corner && columns.header_row.is_none() {
        columns = Columns::below(table, first);
        columns.assume(&[ARC_ID]);
    }
    let header = columns.header_row.unwrap_or(first);
    let named = table.cells(header).filter(|cell| is_id(cell)).count();
    let has_numbers_above = table.cells(header).skip(1).all(looks_numeric);
    let is_open = columns.header_row.is_some()
        && 2 * named >= variables.count.min(table.row_width(header) - 1)
        && named > 0;
    let says_so = table.plan().layout == Some(Layout::ByRow)
        || columns
            .header(ARC_ID)
            .is_some_and(|header| header.has(if reading.is_demand { words::CLIENT } else { words::ARC }))
        || columns.header_row.is_some_and(|_| !has_numbers_above && named == 0);
    let by_first_column = || {
        let ids = columns.rows.clone().filter(|&row| is_id(table.cell(row, 0))).count();
        (!timed_columns(&columns).is_empty() && 2 * ids > columns.rows.len()).then_some(Key::Id(0))
    };
    let Some(key) = Key::find(&columns, variables).or_else(by_first_column).filter(|_| says_so || !is_open)
    else {
        return Ok(None);
    };
    key.adopt(&mut columns);
    let subject = if reading.is_demand { "client" } else { "arc or link" };
    columns.accept(
        &format!("a row for each {subject}, and a column for each observation"),
        key.roles(),
        reading,
    )?;
    let mut times = timed_columns(&columns);
    if times.is_empty() {
        let is_spelt = |role: &Column, header: &Header| {
            role.fit(header).is_some_and(|fit| fit.sureness == Sureness::Spelt)
        };
        let is_series = |&column: &usize| {
            let is_other = |header: &Header| {
                header.statistic().is_some()
                    || header.has("total sum length distance lanes capacity unnamed")
                    || header.has(words::KEY)
                    || (reading.is_demand && POINTS.iter().any(|role| is_spelt(role, header)))
            };
            let is_counter = column == 0 && columns.title(0).is_empty();
            !is_counter && !is_other(&columns.headers[column]) && columns.profile(column).is_numeric
        };
        times = columns.unused().filter(is_series).chain(columns.width()..table.row_width(header)).collect();
        if reading.is_demand && columns.header_row.is_some() && times.len() > 1 {
            times = periods_among(times, |column| table.cell(header, column), reading);
        }
    }
    if times.len() < 2 {
        let cause = error!(
            Missing,
            "it has a row for each of the {}, but no columns of observations", variables.kind
        );
        let once =
            reading.is_demand.then(|| Remedy::column("weight", "if it has one demand for each, name that"));
        return Err(once
            .into_iter()
            .fold(table.error(cause), |error, remedy| error.remedy(remedy))
            .asks("Which column is the demand?"));
    }
    let (mut grid, mut seen, mut outside) = (grid(&columns, times, reading), HashSet::new(), Vec::new());
    for row in columns.data_rows() {
        match key.variable(&columns, row, variables)? {
            Some(variable) if !seen.insert(variable) => {
                return Err(
                    table.error_at(row, format!("{} has a second row", quoted(&key.in_words(&columns, row))))
                );
            }
            Some(variable) => grid.series.push(Series { at: row, variable, unit: None }),
            None => outside.push(key.in_words(&columns, row)),
        }
    }
    if !outside.is_empty() {
        reading.account().leaves_out(outside.len(), OUTSIDE);
        reading.doubt(format!(
            "{} of its rows match no id and are ignored: {}.",
            outside.len(),
            listed(&outside)
        ));
    }
    Ok(Some(grid))
}
