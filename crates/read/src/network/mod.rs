//! Arc tables, which TNTP, DIMACS, GraphML and GeoJSON files are turned into as well.

mod costs;
mod directions;
pub mod ends;
pub mod free_flow;
pub mod junctions;
mod lengths;
mod marks;
mod points;
pub mod snapping;

mod timed;
mod unfinished;

use std::collections::HashSet;

use costs::CostColumns;
use directions::Directions;
use ends::Ends;
use marks::Marks;
use surefoot_model::error::{Result, quoted};
use surefoot_model::ids::twins;
use surefoot_model::network::{Network, Road};

use crate::headers::roles::ARC_ID;
use crate::observations::Observed;
use crate::propose::arcs::ArcColumns;
use crate::propose::companions::Companions;
use crate::propose::observations::by_row;
use crate::propose::observations::grid::Series;
use crate::propose::{arcs, repeats};
use crate::table::Table;
use crate::{Reading, kept, labels, limits};

pub use unfinished::Unfinished;

pub struct Arcs {
    /// A mean that the table does not give is NaN, for positions or observations to fill in.
    pub network: Network,
    pub costs: Unfinished,
    /// From the same table.
    pub observed: Option<Observed>,
}

pub fn read(table: &Table, companions: &Companions, reading: &mut Reading) -> Result<Arcs> {
    let arcs = match timed::read(table, reading)? {
        Some(arcs) => arcs,
        None => {
            let table = kept::at_most(table, limits::ARCS, "arcs", reading)?;
            listed(arcs::propose(&table, companions, reading)?, reading)?
        }
    };
    let ids = &arcs.network.nodes.ids;
    if let [[a, b], ref more @ ..] = twins(ids)[..] {
        let others =
            if more.is_empty() { String::new() } else { format!(", as do {} more pairs", more.len()) };
        reading.doubt(format!(
            "the nodes {} and {} nearly match{others}, but are read as different nodes.",
            quoted(&ids[a]),
            quoted(&ids[b])
        ));
    }
    Ok(arcs)
}

fn listed(proposal: ArcColumns, reading: &mut Reading) -> Result<Arcs> {
    let ArcColumns { ref columns, ref times, signs, streets, is_dated, .. } = proposal;
    let table = columns.table;
    let (mut ends, mut directions) = (Ends::new(columns, reading), Directions::new(columns, signs, reading));
    let mut costs = CostColumns::new(&proposal, reading)?;
    let mut marks = Marks::default();
    let (mut network, mut ways_back) = (Network::default(), Vec::new());
    for (row, id) in columns.data_rows().zip(columns.ids(ARC_ID)?) {
        let ([from, to], line) = ends.read(columns, row, &mut network.nodes)?;
        let way = marks.read(columns, row, [from, to], directions.read(columns, row)?);
        let name = streets.map(|column| labels::tidy(table.cell(row, column))).unwrap_or_default().into();
        let (first, back) =
            costs.read(row, way, Road { via: line, name, ..Road::new(id, from, to, f64::NAN) })?;
        costs.add(first, &mut network);
        ways_back.extend(back);
    }
    repeats::doubt_parallels(columns, &network.roads, is_dated, reading);
    let mut ids: HashSet<String> =
        network.roads.iter().filter(|_| !ways_back.is_empty()).map(|road| road.id.clone()).collect();
    for mut back in ways_back {
        while !ids.insert(back.road.id.clone()) {
            back.road.id += "-back";
        }
        costs.add(back, &mut network);
    }
    directions.finish(&mut network, reading);
    marks.finish(&mut network, reading);
    ends.finish(columns, &mut network, reading);
    let observed = (!times.is_empty()).then(|| {
        let mut grid = by_row::grid(columns, times.clone(), reading);
        grid.series = columns
            .data_rows()
            .enumerate()
            .map(|(variable, at)| Series { at, variable, unit: None })
            .collect();
        grid.read(table, network.roads.len(), &|road| network.roads[road].id.clone(), reading)
    });
    Ok(Arcs { observed: observed.transpose()?, costs: costs.finish(columns, &network, reading), network })
}
