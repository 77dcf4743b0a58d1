//! The habits of the programs that write tables of arcs, which their headers give away.

use crate::Reading;
use crate::columns::Columns;
use crate::headers::roles::ARC_MEAN;
use crate::table::numbers::plain;
use crate::values::units::{METRES, SECONDS, Unit};

pub struct Dialect {
    pub name: &'static str,
    /// It has all of these headers. One that ends in `*` can go on.
    headers: &'static [&'static str],
    /// By header.
    units: &'static [(&'static str, Unit)],
    /// A pair without a cost has no route.
    pub blank_closes: bool,
    /// In its undirected graph, each of a row's two costs holds both ways.
    pub takes_cheaper_way: bool,
}

const PLAIN: Dialect =
    Dialect { name: "", headers: &[], units: &[], blank_closes: false, takes_cheaper_way: false };
const DIALECTS: [Dialect; 4] = [
    Dialect {
        name: "OSMnx",
        headers: &["u", "v", "key"],
        units: &[("length", METRES), ("traveltime", SECONDS)],
        ..PLAIN
    },
    Dialect { name: "r5", headers: &["fromid", "traveltime*"], blank_closes: true, ..PLAIN },
    Dialect { name: "pgRouting", headers: &["reversecost"], takes_cheaper_way: true, ..PLAIN },
    Dialect { name: "pgRouting", headers: &["source", "target", "rcost"], takes_cheaper_way: true, ..PLAIN },
];

/// The table's dialect. Its units go to the headers that give none.
pub fn adopt(columns: &mut Columns, reading: &mut Reading) -> &'static Dialect {
    let has = |wanted: &&str| {
        columns.headers.iter().any(|header| match wanted.strip_suffix('*') {
            Some(start) => header.name.starts_with(start),
            None => header.name == *wanted,
        })
    };
    let Some(dialect) = DIALECTS.iter().find(|dialect| dialect.headers.iter().all(has)) else {
        return &PLAIN;
    };
    for &(name, unit) in dialect.units {
        let Some(column) = columns.position_of(name).filter(|&column| columns.headers[column].unit.is_none())
        else {
            continue;
        };
        if unit != SECONDS || are_seconds(columns, column) {
            columns.headers[column].unit = Some(unit);
            let role = if columns.get(ARC_MEAN) == Some(column) { ARC_MEAN.name } else { name };
            reading.note(
                &columns.table.name,
                &format!("unit of {role}"),
                unit.symbol,
                &format!("{} writes it so", dialect.name),
            );
        }
    }
    dialect
}

/// People often overwrite the seconds with minutes. Even a walk then seems faster than any car.
fn are_seconds(columns: &Columns, time: usize) -> bool {
    let metres_a_second = |row: usize| {
        let length = plain(columns.table.cell(row, columns.position_of("length")?))?;
        Some(length / plain(columns.table.cell(row, time))?).filter(|speed| speed.is_normal())
    };
    columns.data_rows().take(100).find_map(metres_a_second).is_some_and(|speed| speed < 60.0)
}
