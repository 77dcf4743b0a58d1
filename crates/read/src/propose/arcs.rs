//! The columns of a table with a row for each arc.

use surefoot_model::error::{Message, Remedy, Result, quoted};

use super::companions::Companions;
use super::cost_source::CostSource;
use super::observations::by_row;
use super::{cost_source, directions, ends, repeats};
use crate::columns::Columns;
use crate::headers::roles::{
    ARC_ID, ARC_MEAN, ARC_WHEN, ARCS, FREE_FLOW, FROM, LENGTH, SD, STREET, Sureness, TO, USES,
};
use crate::headers::words;
use crate::table::Table;
use crate::table::numbers::plain;
use crate::values::units::{METRES, SECONDS};
use crate::{Reading, labels, limits};

pub struct ArcColumns<'a> {
    pub columns: Columns<'a>,
    pub source: CostSource,
    /// The columns of pgRouting's two costs, if only their signs count.
    pub signs: Option<[usize; 2]>,
    pub streets: Option<usize>,
    /// The columns that are observations.
    pub times: Vec<usize>,
    /// The table has dates that are not taken for those of observations.
    pub is_dated: bool,
}

pub fn propose<'a>(
    table: &'a Table,
    companions: &Companions,
    reading: &mut Reading,
) -> Result<ArcColumns<'a>> {
    let mut columns = find_columns(table, companions, reading);
    let is_dated = columns.has(&[ARC_WHEN]);
    columns.release(ARC_WHEN);
    let times = if columns.is_chosen(ARC_MEAN) || columns.has(&[SD]) || companions.has_observations {
        Vec::new()
    } else {
        by_row::timed_columns(&columns)
    };
    if times.is_empty() && !companions.has_observations {
        columns.release(FREE_FLOW);
    }
    let keys = ends::choose(&mut columns);
    let source = cost_source::choose(&mut columns, !times.is_empty(), reading);
    let signs = directions::choose(&mut columns, source.role(), reading);
    let uses = columns.get(USES);
    columns.release(USES);
    columns.record("a row for each arc", reading);
    let can_measure = companions.has_positions || ends::has_positions(&columns);
    let lacks_cost =
        source == CostSource::Distance && !can_measure && !companions.has_observations && times.is_empty();
    if let Some(lack) = columns.lack(&[keys.clone(), Vec::from_iter(lacks_cost.then_some(ARC_MEAN))].concat())
    {
        return Err(if lacks_cost {
            lack.remedy(Remedy::file("samples", "for the costs, add observations"))
        } else {
            lack
        });
    }
    columns.accept(
        if times.is_empty() {
            "a row for each arc"
        } else {
            "a row for each arc, and a column for each observation"
        },
        &keys,
        reading,
    )?;
    columns.check_size(limits::ARCS, "arcs")?;
    repeats::refuse_periods(&columns, &keys)?;
    uses.into_iter().for_each(|column| doubt_uses(&columns, column, reading));

    let streets = labels::street_column(&columns, reading).filter(|column| !times.contains(column));
    labels::enter(&columns, STREET, streets, reading);
    Ok(ArcColumns { columns, source, signs, streets, times, is_dated })
}

fn find_columns<'a>(table: &'a Table, companions: &Companions, reading: &mut Reading) -> Columns<'a> {
    let mut columns = Columns::find(table, ARCS, reading.options);
    if columns.header_row.is_none() && !columns.has(&[FROM]) && (2..=3).contains(&columns.width()) {
        let roles = &[FROM, TO, ARC_MEAN][..columns.width()];
        columns.assume(roles);
        let names = ["from and to", "from, to and mean"][roles.len() - 2];
        reading.doubt(format!("it has no header, so its columns are read as {names}."));
    }
    add_units_of_osmnx(&mut columns);
    columns.keep_unique(ARC_ID);
    let is_mentioned = |column: usize| {
        !companions.mentioned.is_empty()
            && columns.cells(column).any(|cell| companions.mentioned.contains(cell))
    };
    let may_hold_ids = |&column: &usize| {
        let header = &columns.headers[column];
        header.has(words::ARC)
            || header.has("id code")
            || header.name == "osmid"
            || !columns.profile(column).is_numeric
    };
    let named = || {
        columns
            .unused()
            .take(50)
            .filter(may_hold_ids)
            .find(|&column| is_mentioned(column) && columns.is_unique(column))
    };
    let numbers_fit =
        || (1..=columns.rows.len().min(3)).all(|number| companions.mentioned.contains(&number.to_string()));
    if !columns.is_settled(ARC_ID)
        && !columns.get(ARC_ID).map_or_else(numbers_fit, is_mentioned)
        && let Some(column) = named()
    {
        columns.set(ARC_ID, column, Sureness::Worded);
    } else if !columns.is_spelt(ARC_ID) && !columns.get(ARC_ID).is_some_and(is_mentioned) && numbers_fit() {
        columns.release(ARC_ID);
    }
    columns
}

/// OSMnx's table of edges has its lengths in metres and its `travel_time` in seconds.
fn add_units_of_osmnx(columns: &mut Columns) {
    let named =
        |name: &str| (0..columns.width()).find(|&column| columns.title(column).eq_ignore_ascii_case(name));
    if ["u", "v", "key"].iter().any(|name| named(name).is_none()) {
        return;
    }
    // People often overwrite the seconds with minutes. Even a walk then seems faster than any car.
    let metres_a_second = |row: usize| {
        let value = |name: &str| plain(columns.table.cell(row, named(name)?));
        Some(value("length")? / value("travel_time")?).filter(|speed| speed.is_normal())
    };
    let is_seconds =
        columns.data_rows().take(100).find_map(metres_a_second).is_some_and(|speed| speed < 60.0);
    let time = named("travel_time").filter(|_| is_seconds);
    for (column, unit) in [(columns.get(LENGTH), METRES), (time, SECONDS)] {
        if let Some(column) = column {
            columns.headers[column].unit.get_or_insert(unit);
        }
    }
}

/// A route must not mix footpaths and motorways unawares.
pub fn doubt_uses(columns: &Columns, column: usize, reading: &mut Reading) {
    let mut cells = columns.cells(column);
    let first = cells.next().unwrap_or("");
    if cells.any(|cell| cell != first)
        && !reading.filter.sieve(columns.table).columns().any(|filtered| filtered == column)
    {
        let (title, values) = (columns.title(column), columns.table.some_values(columns.data_rows(), column));
        let doubt =
            Message::from(format!("every arc is used, whatever its {} is: {values}.", quoted(&title)));
        reading.doubt(
            doubt.remedy(Remedy::reading("where", "keep those of one use").to(&format!("{title}=USE"))),
        );
    }
}
