//! What a network from OpenStreetMap has beyond other arc tables: classes of road, and ways of several arcs.

use std::collections::{HashMap, HashSet};

use surefoot_model::error::{Message, Remedy, Result};
use surefoot_model::names::Named;
use surefoot_model::network::Network;
use surefoot_model::observations::Observations;

use crate::document::OSM_FORMAT;
use crate::observations::Observed;
use crate::plan::Travel;
use crate::table::Table;
use crate::values::units::Dimension;
use crate::variables::Variables;
use crate::{Reading, observations};

/// An arc's id is `w`, its way's id, a dash, its number along the way, and `r` if it runs against the way.
#[cfg(feature = "maps")]
pub const HEADER: [&str; 9] =
    ["id", "from", "to", "directed", "name", "highway", "minutes", "length", "geometry"];
const CLASS_COLUMN: usize = 5;
/// Independent arcs would average out along a route, the more so the finer the map is cut.
pub const ASSUMED_CORRELATION: f64 = 0.5;
const SAMPLE_ROWS: usize = 200;
const MOST_COLUMNS: usize = 30;

fn way_of(arc: &str) -> &str {
    arc.trim_start_matches('w').split('-').next().unwrap_or(arc)
}

/// Marks the network as a map, assumes its spread if the plan says so, and offers the other ways to read it.
pub fn finish_map(arcs: &Table, network: &mut Network, reading: &mut Reading) {
    network.nodes.is_osm = true;
    let plan = arcs.plan();
    let travel = plan.travel.unwrap_or(Travel::Drive);
    reading.account().layout = format!("{OSM_FORMAT}, {}", travel.label().to_lowercase());
    reading.decide(arcs, "travel", travel.name(), "most maps are opened for driving");
    if plan.travel.is_none() {
        let others =
            [Travel::Cycle, Travel::Walk].map(|other| Remedy::plan("travel", other.name(), other.label()));
        let question = Message::default().asks("How do you travel?", travel.label()).remedies(others);
        reading.questions.push(question.in_file(&arcs.name));
    }
    let is_time = reading.cost.dimension == Some(Dimension::Time);
    let Some(spread) = &plan.spread else {
        let question =
            Message::default().asks("How much do the times vary where none are observed?", "Assume nothing");
        let remedy = Remedy::plan("spread", "typical", "assume a spread for each class of road");
        reading.questions.extend(is_time.then(|| question.remedy(remedy).in_file(&arcs.name)));
        return;
    };
    let classes: HashMap<&str, &str> =
        (1..arcs.len()).map(|row| (arcs.cell(row, 0), arcs.cell(row, CLASS_COLUMN))).collect();
    let present: HashSet<&str> = classes.values().copied().collect();
    for class in spread.classes().filter(|class| !present.contains(class)) {
        reading.doubt(format!("no road is of the class {class}, so that spread is not used."));
    }
    let cv = |id: &str| spread.of(classes.get(id).copied().unwrap_or(""), travel);
    network.uncertainty.sd =
        network.roads.iter().map(|road| road.mean.is_finite().then(|| cv(&road.id) * road.mean)).collect();
    network.uncertainty.has_assumed_sd = true;
}

/// Whether observations name a map's ways, and neither its arcs nor their two ends.
pub fn are_keys(table: &Table, network: &Network) -> bool {
    if !network.nodes.is_osm {
        return false;
    }
    let ways: HashSet<&str> = network.roads.iter().map(|road| way_of(&road.id)).collect();
    let rows = 0..table.len().min(SAMPLE_ROWS);
    let count = |column: usize, is_it: &dyn Fn(&str) -> bool| {
        rows.clone().filter(|&row| is_it(table.cell(row, column))).count()
    };
    let columns = 0..table.width(rows.clone()).min(MOST_COLUMNS);
    let in_column =
        columns.clone().map(|column| count(column, &|cell| ways.contains(cell))).max().unwrap_or(0);
    let in_header = table.cells(table.body().start).filter(|cell| ways.contains(cell)).count();
    let holds_ends = |&column: &usize| {
        let nodes = count(column, &|cell| network.nodes.get(cell).is_some());
        nodes > 0 && nodes >= in_column
    };
    in_column.max(in_header) > 0 && columns.filter(holds_ends).count() < 2
}

/// A way's speed holds for each of its arcs, and its time is shared among those of one direction by their means.
pub fn observations(table: &Table, network: &Network, reading: &mut Reading) -> Result<Observed> {
    let mut ways = Vec::new();
    let mut position = HashMap::new();
    let mut totals: HashMap<(&str, bool), f64> = HashMap::new();
    for road in &network.roads {
        let way = way_of(&road.id);
        position.entry(way).or_insert_with(|| {
            ways.push(way);
            ways.len() - 1
        });
        *totals.entry((way, road.id.ends_with('r'))).or_default() += road.mean;
    }
    let by_way = observations::from_table(table, &Variables::named(ways, "ways"), reading)?;
    let (days, are_speeds) = (&by_way.observations, by_way.are_speeds());
    let mut by_arc =
        Observations { times: days.times.clone(), ..Observations::blank(days.count, network.roads.len())? };
    for (road, series) in network.roads.iter().zip(by_arc.values.chunks_exact_mut(days.count.max(1))) {
        let way = way_of(&road.id);
        let total = totals[&(way, road.id.ends_with('r'))];
        let share = if are_speeds || total == 0.0 { 1.0 } else { road.mean / total };
        for (value, whole) in series.iter_mut().zip(days.series(position[way])) {
            *value = share * whole;
        }
    }
    reading.doubt(if are_speeds {
        "each way's speed is taken for all its arcs, in both directions."
    } else {
        "each way's time is shared among its arcs by their lengths, in both directions."
    });
    Ok(Observed { observations: by_arc, unit: by_way.unit })
}
