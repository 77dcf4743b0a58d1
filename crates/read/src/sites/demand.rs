//! The clients' observed demand, in any layout that observed costs can have.

use std::collections::{HashMap, HashSet};

use surefoot_model::error::{Message, Remedy, Result, bail, quoted};
use surefoot_model::ids::loose;
use surefoot_model::observations::{Observations, Time};
use surefoot_model::sites::Sites;

use crate::account::reason::REPEATED;
use crate::columns::Columns;
use crate::coordinates::has_points;
use crate::document::{Content, Document};
use crate::headers::roles::{
    DEMAND_ID, LAT, LOAD, LON, LONG_DEMAND, NAME, PLACE_ID, POINTS, SHAPE, VALUE, WEIGHT, WHEN, X, Y,
};
use crate::headers::{Header, words};
use crate::observations::Observed;
use crate::plan::{Blank, TablePlan};
use crate::propose::observations::by_row;
use crate::propose::observations::grid::Series;
use crate::propose::repeats::{REPEATED_ROWS, add_them_up};
use crate::table::Table;
use crate::values::times::Stamp;
use crate::variables::Variables;
use crate::{Reading, observations};

/// Whether a table gives each client one demand, and so is no history.
pub fn is_stated_once(table: &Table, reading: &Reading) -> bool {
    let columns = Columns::find(table, &[POINTS, &[WHEN]].concat(), reading.options);
    let is_period = |column: usize| columns.headers[column].has(words::PERIOD);
    let is_other_amount = |&column: &usize| {
        columns.profile(column).is_numeric && WEIGHT.fit(&columns.headers[column]).is_some()
    };
    (columns.has(&[WEIGHT]) || columns.has(&[LOAD]))
        && !columns.has(&[WHEN])
        && !columns.unused().any(is_period)
        && by_row::timed_columns(&columns).is_empty()
        && (columns.is_spelt(WEIGHT)
            || has_points(&columns)
            || !columns.unused().any(|column| is_other_amount(&column)))
}

fn as_demand(
    plan: &TablePlan,
    reading: &mut Reading,
    read: impl FnOnce(&mut Reading) -> Result<Observed>,
) -> Result<Observations> {
    reading.is_demand = true;
    let observed = read(reading);
    reading.is_demand = false;
    let mut history = observed?.observations;
    if plan.blank == Some(Blank::Zero) {
        for value in history.values.iter_mut().filter(|value| value.is_nan()) {
            *value = 0.0;
        }
    }
    let seen = |client: usize| history.observed(client).count();
    let gaps: usize = (0..history.variables())
        .map(seen)
        .filter(|&count| count > 0)
        .map(|count| history.count - count)
        .sum();
    if gaps > 0 {
        let doubt = Message::from(format!("the demand has {gaps} gaps, which count as not observed."));
        reading.doubt(
            doubt.asks("What does a gap in the demand mean?", "It was not observed").remedy(Remedy::plan(
                "blank",
                "zero",
                "read them as no demand",
            )),
        );
    }
    let mut labels = HashSet::new();
    if let Some(time) =
        history.times.iter().find(|time| !time.label.is_empty() && !labels.insert(&time.label))
    {
        reading.doubt(format!("{} occurs twice, and counts as two observations.", quoted(&time.label)));
    }
    if let Some(&rows) = reading.account().left_out.get(REPEATED).filter(|_| plan.repeats.is_none()) {
        let doubt = Message::from(format!(
            "{rows} of its rows repeat another's client, time and value, and are not added to it."
        ));
        reading.doubt(doubt.asks(REPEATED_ROWS, "They count once").remedy(add_them_up()));
    }
    Ok(history)
}

pub fn read(document: Document, clients: &Variables, reading: &mut Reading) -> Result<Observations> {
    match &document.content {
        Content::Table(table) => from_table(table, clients, reading),
        Content::Array(array) => as_demand(&TablePlan::default(), reading, |reading| {
            observations::from_array(array, clients, reading)
        }),
        _ => bail!("a demand must be a table or an .npy array"),
    }
}

pub fn from_table(table: &Table, clients: &Variables, reading: &mut Reading) -> Result<Observations> {
    let history =
        as_demand(table.plan(), reading, |reading| observations::from_table(table, clients, reading))?;
    // A first column is taken for the times whatever its header, which can be a misspelt client.
    let is_time = |header: Header| {
        WHEN.fit(&header).is_some()
            || header.has(words::PERIOD)
            || header.has(words::KEY)
            || header.has("unnamed time")
    };
    let is_numbers = history.times.iter().all(|time| time.label.starts_with("day "))
        && !reading.account().columns.contains_key(DEMAND_ID.name);
    if let Some(title) =
        reading.account().columns.get(WHEN.name).filter(|title| is_numbers && !is_time(Header::new(title)))
    {
        let doubt = format!("{} matches no client, and is taken for the times.", quoted(title));
        reading.doubt(doubt);
    }
    Ok(history)
}

/// Each place's first row, if the points have a time and a demand, and most of their ids come again.
/// It comes with the column of those ids.
pub fn first_rows(points: &Columns, reading: &Reading) -> Result<Option<(Table, usize)>> {
    let (table, long) = (points.table, Columns::find(points.table, LONG_DEMAND, reading.options));
    let key = long.get(DEMAND_ID).or(points.get(PLACE_ID)).or(points.get(NAME));
    let Some(key) = key.filter(|_| long.has(&[WHEN, VALUE]) && points.has(&[WEIGHT])) else {
        return Ok(None);
    };
    let position = |row: usize| [X, Y, LON, LAT, SHAPE].map(|role| points.cell(row, role));
    let (mut firsts, mut own, mut moved) = (HashMap::new(), table.emptied(), None);
    for row in 0..table.len() {
        let first =
            if row < points.rows.start { row } else { *firsts.entry(table.cell(row, key)).or_insert(row) };
        if first == row {
            own.push(table.line(row), table.cells(row))?;
        } else if position(row) != position(first) {
            moved = moved.or(Some((row, first)));
        }
    }
    match moved {
        _ if 3 * firsts.len() > 2 * points.rows.len() => Ok(None),
        Some((row, first)) => {
            let cause =
                format!("{} has another position in row {}", quoted(table.cell(row, key)), table.line(first));
            Err(table
                .error_at(row, cause)
                .remedy(Remedy::column("time", "read each row as a point of its own").to("")))
        }
        None => Ok(Some((own, key))),
    }
}

/// From the columns of times in a table of points. `rows` are the clients'.
pub fn beside_points(
    columns: &Columns,
    rows: &[usize],
    times: Vec<usize>,
    reading: &mut Reading,
) -> Result<Observations> {
    let [first, last] = [0, times.len() - 1].map(|at| quoted(&columns.title(times[at])));
    let doubt =
        Message::from(format!("its columns from {first} to {last} are taken for the observed demand."));
    reading.doubt(doubt.asks("What is the demand?", "Those columns, as its history").remedies([
        Remedy::column("weight", &format!("use only {last}")).to(&columns.reference(times[times.len() - 1])),
        Remedy::column("weight", "count all clients alike").to(""),
    ]));
    let (mut grid, used) = (by_row::grid(columns, times, reading), reading.account().rows);
    grid.series =
        rows.iter().enumerate().map(|(variable, &at)| Series { at, variable, unit: None }).collect();
    let place = |client: usize| format!("row {}", columns.table.line(rows[client]));
    let history = as_demand(columns.table.plan(), reading, |reading| {
        grid.read(columns.table, rows.len(), &place, reading)
    });
    reading.account().rows = used;
    history
}

/// Gives the clients their history, and says which of them it does not observe.
pub fn observe(sites: &mut Sites, mut history: Observations, reading: &mut Reading) {
    if let Some(costs) =
        sites.uncertainty.observations.as_ref().filter(|costs| are_same(&costs.times, &history.times))
    {
        history.times.clone_from(&costs.times);
    }
    let unobserved: Vec<usize> =
        (0..history.variables()).filter(|&client| history.mean(client).is_none()).collect();
    let without = sites.observe_demand(history);
    let stated: Vec<usize> =
        unobserved.into_iter().filter(|client| without.binary_search(client).is_err()).collect();
    for (clients, fate) in [(stated, "keep their own weight and any sd"), (without, "get the weight 0")] {
        if let Some(&first) = clients.first() {
            let id = quoted(&sites.clients().ids[first]);
            reading.doubt(format!(
                "clients with no observed demand, such as {id}, {fate}: {} in all.",
                clients.len()
            ));
        }
    }
}

/// Whether they are the same times, however each side writes them.
fn are_same(own: &[Time], other: &[Time]) -> bool {
    let pairs = || own.iter().zip(other).map(|(own, other)| [&own.label, &other.label]);
    let instant = |label: &str, order: usize| Stamp::parse(label)?.instant(order);
    let agree = |[a, b]: [usize; 2]| {
        pairs().all(|[own, other]| instant(own, a).is_some() && instant(own, a) == instant(other, b))
    };
    own.len() == other.len()
        && (pairs().all(|[own, other]| loose(own) == loose(other))
            || [[0, 0], [0, 1], [1, 0], [1, 1]].into_iter().any(agree))
}
