//! The columns of a table with a row for each arc.

use surefoot_model::error::{Message, Remedy, Result, quoted};
use surefoot_model::names::Named;

use super::companions::Companions;
use super::cost_source::CostSource;
use super::observations::by_row;
use super::{closures, cost_source, dialects, directions, durations, ends, repeats, spare};
use crate::columns::Columns;
use crate::headers::roles::{
    ARC_ID, ARC_MEAN, ARC_WHEN, ARCS, FREE_FLOW, FROM, REVERSE, SD, STREET, Sureness, TO, USES,
};
use crate::headers::words;
use crate::plan::{Blank, Layout};
use crate::table::Table;
use crate::table::numbers::is_gap;
use crate::{Reading, labels, limits};

const MOST_USES: usize = 6;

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
    pub blank: Option<Blank>,
    /// Each row runs both ways, at the lesser of its two costs.
    pub takes_cheaper_way: bool,
}

pub fn propose<'a>(
    table: &'a Table,
    companions: &Companions,
    reading: &mut Reading,
) -> Result<ArcColumns<'a>> {
    let mut columns = find_columns(table, companions, reading);
    let dialect = dialects::adopt(&mut columns, reading);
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
    closures::propose(&mut columns, reading);
    if times.is_empty()
        && !companions.has_observations
        && source != CostSource::Speed
        && !columns.is_settled(ARC_MEAN)
    {
        columns.add_rivals(ARC_MEAN, spare::costs(&columns, reading));
        durations::ask(&columns, ARC_MEAN, reading);
    }
    let blank =
        table.plan().blank.or((dialect.blank_closes && !columns.has(&[ARC_ID])).then_some(Blank::Closed));
    if let Some(blank) = blank {
        reading.decide(
            table,
            "blank",
            blank.name(),
            &format!("{} leaves a pair blank that has no route", dialect.name),
        );
    }
    let takes_cheaper_way = dialect.takes_cheaper_way
        && reading.options.undirected
        && source != CostSource::Speed
        && columns.has(&[REVERSE]);
    reading.decide_layout(
        table,
        Layout::Arcs,
        "its rows have two ends, and are no observations of each other",
    );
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
    Ok(ArcColumns { columns, source, signs, streets, times, is_dated, blank, takes_cheaper_way })
}

fn find_columns<'a>(table: &'a Table, companions: &Companions, reading: &mut Reading) -> Columns<'a> {
    let mut columns = Columns::find(table, ARCS, reading.options);
    if columns.header_row.is_none() && !columns.has(&[FROM]) && (2..=3).contains(&columns.width()) {
        let roles = &[FROM, TO, ARC_MEAN][..columns.width()];
        columns.assume(roles);
        let names = ["from and to", "from, to and mean"][roles.len() - 2];
        if table.plan().layout.is_none() {
            reading.doubt(format!("it has no header, so its columns are read as {names}."));
            reading.unsure.push(reading.current);
        }
    }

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
        columns.set(ARC_ID, column, Sureness::Worded, "the observations name the arcs by its values");
    } else if !columns.is_spelt(ARC_ID) && !columns.get(ARC_ID).is_some_and(is_mentioned) && numbers_fit() {
        columns.release(ARC_ID);
    }
    columns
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
        let mut uses: Vec<&str> = Vec::new();
        for member in columns.cells(column).take(10_000).flat_map(|cell| cell.split([',', ';', '|', ' '])) {
            if !is_gap(member) && !uses.contains(&member) && uses.len() < MOST_USES {
                uses.push(member);
            }
        }
        let keep = |member: &str| {
            Remedy::reading("where", &format!("keep those for {}", quoted(member)))
                .to(&format!("{title}={member}"))
        };
        reading
            .doubt(doubt.asks("Which arcs can be used?", "All of them").remedies(uses.into_iter().map(keep)));
    }
}
