//! Sites or clients on a network: each at the node that it names, or else at the nearest one.

use surefoot_model::error::{Error, Remedy, Result, error, quoted};
use surefoot_model::ids::LooseIndex;
use surefoot_model::network::Network;
use surefoot_model::places::Places;

use super::nearest::Nearest;
use super::roster::Roster;
use crate::columns::Columns;
use crate::headers::roles::{CANDIDATES, NODE, POINTS, TERMS};
use crate::plan::Side;
use crate::propose::places::{find_nodes, keep_terms, listed_places};
use crate::table::Table;
use crate::terms::TermColumns;
use crate::values::units::KILOMETRES;
use crate::{Reading, coordinates, limits, terms};

/// Places, each with its node.
#[derive(Default)]
pub struct Stops {
    pub places: Places,
    pub nodes: Vec<usize>,
}

impl Stops {
    pub fn everywhere(network: &Network) -> Self {
        let all = (0..network.nodes.len()).filter(|&node| network.nodes.can_snap_to(node));
        Self { places: network.nodes.select(all.clone()), nodes: all.collect() }
    }

    pub fn select(&self, kept: &[usize]) -> Self {
        Self {
            places: self.places.select(kept.iter().copied()),
            nodes: kept.iter().map(|&stop| self.nodes[stop]).collect(),
        }
    }

    /// A place without a position or a name of its own has its node's.
    pub fn on(mut self, network: &Network) -> (Places, Vec<usize>) {
        for (stop, &node) in self.nodes.iter().enumerate() {
            self.places.positions[stop] = self.places.positions[stop].or(network.nodes.positions[node]);
            if let Some(name) =
                network.nodes.names.get(&node).filter(|_| self.places.ids[stop] == network.nodes.ids[node])
            {
                self.places.names.entry(stop).or_insert_with(|| name.clone());
            }
        }
        self.places.geographic = network.nodes.geographic;
        (self.places, self.nodes)
    }
}

/// Adds the table's places to `stops`, and notes their terms. Nodes without a position get that of their row.
pub fn read(
    table: &Table,
    side: Side,
    network: &mut Network,
    stops: &mut Stops,
    reading: &mut Reading,
) -> Result<()> {
    let roles = [&[NODE][..], if side == Side::Sites { CANDIDATES } else { POINTS }].concat();
    let mut columns = listed_places(table, &roles, &network.nodes, reading);
    keep_terms(&mut columns, &TERMS);
    find_nodes(&mut columns, &network.nodes, reading);
    if !columns.has(&[NODE]) && !coordinates::are_present(&columns) {
        let cause = error!(
            Missing,
            "it has no coordinates, and none of its ids is a node, such as {}",
            quoted(&network.nodes.ids[0])
        );
        return Err(cause.remedy(Remedy::column("node", "name its column of nodes")));
    }
    let mut roster =
        Roster::read(&mut columns, &format!("a row for each {}", side.noun()), limits::NODES, reading)?;
    let named = named_nodes(&mut roster, &columns, &network.nodes);
    let is_node =
        |(node, id): (&Option<usize>, &String)| node.is_some_and(|node| network.nodes.ids[node] == *id);
    if side == Side::Sites && !named.iter().zip(&roster.places.ids).all(is_node) {
        terms::forget(Side::Sites.terms(), reading);
    }
    place_nodes(&roster, &named, network, reading);
    if named.contains(&None) {
        place_nodes_by_lines(network);
    }

    let (amounts, nearest, mut moved) =
        (TermColumns::new(&columns, false, reading), Nearest::new(&network.nodes), Vec::new());
    let may_be_idle = side == Side::Clients && side.is_described(&columns) && columns.has(&[NODE]);
    for (stop, (&row, id)) in roster.rows.iter().zip(&roster.places.ids).enumerate() {
        let node = match (
            named[stop],
            roster.places.positions[stop].and_then(|at| named[stop].is_none().then(|| nearest.to(at))?),
        ) {
            (Some(node), _) => node,
            // A node table can have nodes that a filter has left without arcs.
            _ if may_be_idle && amounts.at(row)?.iter().flatten().all(|&amount| amount == 0.0) => continue,
            (_, Some((node, distance))) if distance <= network.nodes.farthest_snap(|| nearest.extent) => {
                moved.push((distance, id));
                node
            }
            (_, Some((_, distance))) if network.nodes.is_osm => {
                let cause = format!(
                    "{} lies {distance:.1} km from the map's streets. Remove its row, open a larger map, or check that its longitude and latitude are not swapped",
                    quoted(id)
                );
                return Err(table.error_at(row, cause));
            }
            (_, found) => return Err(unplaced(&columns, row, id, found.is_some())),
        };
        let own = stops.places.add(id);
        if own == stops.nodes.len() {
            stops.nodes.push(node);
        } else if stops.nodes[own] != node {
            return Err(
                table.error_at(row, error!(Ambiguous, "another table has {} at another node", quoted(id)))
            );
        }
        stops.places.positions[own] = roster.places.positions[stop];
        roster.places.names.get(&stop).inspect(|name| stops.places.call(own, name));
        amounts.state(row, side, id, reading)?;
        if side == Side::Clients {
            amounts.state(row, Side::Sites, &network.nodes.ids[node], reading)?;
        }
    }
    amounts.finish(reading);
    if let Some((distance, id)) = moved.iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
        let (count, unit) = (moved.len(), unit_of_distances(&network.nodes, reading));
        reading.doubt(format!(
            "its {}s are moved to the nearest node, {count} in all, and the way there is not counted. The farthest is {}, {distance:.3}{unit} away.",
            side.noun(), quoted(id)
        ));
    }
    Ok(())
}

/// Each row's node, if it names one. A place that is a node takes that node's id, however the table spells it.
fn named_nodes(roster: &mut Roster, columns: &Columns, nodes: &Places) -> Vec<Option<usize>> {
    let loosely = LooseIndex::new(nodes.ids.iter().map(String::as_str));
    let cells: Vec<&str> = roster.rows.iter().map(|&row| columns.cell(row, NODE)).collect();
    let named: Vec<Option<usize>> =
        cells.iter().map(|id| nodes.get(id).or_else(|| loosely.get(id))).collect();
    let are_nodes = (0..named.len()).filter(|&stop| roster.places.ids[stop] == cells[stop]);
    let renamed = are_nodes.filter_map(|stop| Some((stop, nodes.ids[named[stop]?].clone()))).collect();
    roster.places.rename(renamed);
    named
}

fn unplaced(columns: &Columns, row: usize, id: &str, is_far: bool) -> Error {
    let table = columns.table;
    if is_far {
        let cause = format!(
            "{} lies far outside the network. Check that both have the same kind of coordinates, in the same order",
            quoted(id)
        );
        let system = Remedy::reading("crs", "name the coordinate system of the files that have none");
        table.error_at(row, cause).remedy(Remedy::column("node", "name a column of nodes")).remedy(system)
    } else if columns.has(&[NODE]) {
        table.error_at(row, format!("there is no node {} in the network", quoted(columns.cell(row, NODE))))
    } else {
        error!(Missing, "none of its ids is a node, and no node has a position to be nearest to it")
            .remedy(Remedy::file("nodes", "add a node table"))
    }
}

/// With a space before it, if it is known.
fn unit_of_distances(nodes: &Places, reading: &Reading) -> String {
    let unit = if nodes.geographic { Some(KILOMETRES) } else { reading.plane_unit() };
    unit.map(|unit| format!(" {}", unit.symbol)).unwrap_or_default()
}

/// The lines are still whole, since a table of nodes may yet say which way they run.
fn place_nodes_by_lines(Network { nodes, roads, .. }: &mut Network) {
    for road in roads {
        for (node, end) in [(road.from, road.via.first()), (road.to, road.via.last())] {
            nodes.positions[node] = nodes.positions[node].or(end.copied());
        }
    }
}

/// A table of the nodes themselves is also what gives them their positions.
fn place_nodes(roster: &Roster, named: &[Option<usize>], network: &mut Network, reading: &mut Reading) {
    let nodes = &mut network.nodes;
    let is_unplaced = nodes.positions.iter().all(Option::is_none);
    for (stop, node) in named.iter().enumerate().filter_map(|(stop, node)| Some((stop, (*node)?))) {
        nodes.positions[node] = nodes.positions[node].or(roster.places.positions[stop]);
    }
    if is_unplaced {
        nodes.geographic = roster.places.geographic || roster.may_be_degrees;
        reading.has_guessed_degrees |= roster.may_be_degrees;
    }
}
