//! Cuts the ways at their junctions, and writes an arc for each direction in which a piece can be travelled.

use std::fmt::Write;

use surefoot_model::error::{Message, Result, ensure};
use surefoot_model::names::Named;
use surefoot_model::places::Places;

use super::extract::{Extract, Node, UNITS_PER_DEGREE, Way};
use crate::document::{NetworkFile, OSM_FORMAT};
use crate::maps::layer;
use crate::plan::Travel;
use crate::table::Table;
use crate::values::units::METRES;
use crate::{limits, ways};

/// Stands for a node that the extract lacks.
const MISSING: usize = usize::MAX;

struct Writer {
    table: Table,
    globe: Places,
    line: String,
}

fn degrees(node: &Node) -> [f64; 2] {
    node.position.map(|units| f64::from(units) / UNITS_PER_DEGREE)
}

impl Writer {
    /// `piece` has at least two nodes, in the order of the way.
    fn add(&mut self, way: &Way, number: usize, mut piece: Vec<&Node>) -> Result<()> {
        let km: f64 =
            piece.windows(2).map(|step| self.globe.distance(degrees(step[0]), degrees(step[1]))).sum();
        for (speed, mark) in way.street.speeds.into_iter().zip(["", "r"]) {
            if let Some(speed) = speed {
                self.line.clear();
                for node in &piece {
                    // An exponent is exact, and far quicker to write than a fraction.
                    let before = if self.line.is_empty() { "LINESTRING (" } else { "," };
                    _ = write!(self.line, "{before}{}e-7 {}e-7", node.position[0], node.position[1]);
                }
                self.line.push(')');
                // An editor gives a new way a negative id.
                let id = format!("w{}-{number}{mark}", way.id.to_string().replace('-', "n"));
                let [from, to] = [piece[0], piece[piece.len() - 1]].map(|node| node.id.to_string());
                let [minutes, metres] = [60.0 * km / speed, 1000.0 * km].map(|value| value.to_string());
                let cells = [
                    &id,
                    &from,
                    &to,
                    "true",
                    &way.street.name,
                    way.street.class,
                    &minutes,
                    &metres,
                    &self.line,
                ];
                limits::check_so_far(self.table.len(), limits::ARCS, "arcs")?;
                self.table.push(self.table.len(), cells)?;
            }
            piece.reverse();
        }
        Ok(())
    }
}

/// The stretches of a way that the extract has.
fn stretches<'a>(way: &Way, way_nodes: &'a [usize]) -> impl Iterator<Item = &'a [usize]> {
    way_nodes[way.nodes.clone()].split(|&node| node == MISSING).filter(|stretch| stretch.len() > 1)
}

/// How often the ways pass each node, up to twice. An end counts twice, since it is a junction.
fn passes(ways: &[Way], way_nodes: &[usize], count: usize) -> Vec<u8> {
    let mut passes = vec![0; count];
    for stretch in ways.iter().flat_map(|way| stretches(way, way_nodes)) {
        for &node in stretch.iter().chain([&stretch[0], &stretch[stretch.len() - 1]]) {
            passes[node] = 2.min(passes[node] + 1);
        }
    }
    passes
}

fn note_on_times(travel: Travel, ways: &[Way]) -> String {
    let guessed = ways.iter().filter(|way| !way.street.has_limit).count();
    let pace = match travel {
        Travel::Drive => {
            format!("the speed limit, or a usual one for the {guessed} of {} ways that have none", ways.len())
        }
        Travel::Cycle => "15 km/h".to_owned(),
        Travel::Walk => "5 km/h".to_owned(),
    };
    format!("its own times are at {pace}. They allow for no traffic, lights or hills, and no turn is banned.")
}

pub fn of(name: &str, extract: Extract, warnings: &mut Vec<Message>) -> Result<NetworkFile> {
    let Extract { travel, mut nodes, mut ways, way_nodes } = extract;
    // Extracts that were joined have some nodes and ways twice.
    nodes.sort_unstable_by_key(|node| node.id);
    nodes.dedup_by_key(|node| node.id);
    ways.sort_unstable_by_key(|way| way.id);
    ways.dedup_by_key(|way| way.id);
    let find = |id: i64| nodes.binary_search_by_key(&id, |node| node.id).unwrap_or(MISSING);
    let way_nodes: Vec<usize> = way_nodes.into_iter().map(find).collect();
    let passes = passes(&ways, &way_nodes, nodes.len());

    let header = ways::HEADER.map(str::to_owned);
    let mut writer = Writer {
        table: layer::table(name, &header, Some("EPSG:4326"))?,
        globe: Places::default(),
        line: String::new(),
    };
    writer.globe.geographic = true;
    writer.table.hints.units = vec![("length", METRES)];
    for way in &ways {
        let mut number = 0;
        for stretch in stretches(way, &way_nodes) {
            let mut start = 0;
            for end in (1..stretch.len()).filter(|&end| passes[stretch[end]] > 1) {
                // A loop leads nowhere.
                if stretch[start] != stretch[end] {
                    number += 1;
                    writer.add(
                        way,
                        number,
                        stretch[start..=end].iter().map(|&node| &nodes[node]).collect(),
                    )?;
                }
                start = end;
            }
        }
    }
    ensure!(
        writer.table.len() > 1,
        "it has no street with its nodes for travel {}",
        travel.label().to_lowercase()
    );
    warnings.push(Message::from(note_on_times(travel, &ways)).in_file(name));
    Ok(NetworkFile {
        format: OSM_FORMAT,
        arcs: writer.table,
        nodes: None,
        names: Vec::new(),
        first_thru: None,
    })
}
