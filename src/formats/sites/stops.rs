//! Sites or clients on a network: each at the node that it names, or else at the nearest one.

use super::candidates;
use super::roster::Roster;
use super::terms::{self, Side, TermColumns};
use crate::error::{Remedy, Result, error, quoted};
use crate::formats::columns::Columns;
use crate::formats::headers::roles::{CANDIDATES, NODE, POINTS, Sureness, TERMS};
use crate::formats::table::Table;
use crate::formats::values::geometry::Xy;
use crate::formats::{Reading, coordinates, limits, nodes};
use crate::model::ids::LooseIndex;
use crate::model::network::Network;
use crate::model::places::Places;

/// Places, each with its node.
#[derive(Default)]
pub struct Stops {
    pub places: Places,
    pub nodes: Vec<usize>,
}

impl Stops {
    pub fn everywhere(network: &Network) -> Self {
        let all = 0..network.nodes.len();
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

/// The nodes that have a position, from south to north.
struct Nearest<'a>(&'a Places, Vec<(Xy, usize)>);

impl<'a> Nearest<'a> {
    fn new(nodes: &'a Places) -> Self {
        let mut placed: Vec<(Xy, usize)> =
            nodes.positions.iter().zip(0..).filter_map(|(at, node)| Some(((*at)?, node))).collect();
        placed.sort_by(|a, b| a.0[1].total_cmp(&b.0[1]));
        Self(nodes, placed)
    }

    /// The node, and how far it is. No node is nearer than its distance northward alone.
    fn to(&self, point: Xy) -> Option<(usize, f64)> {
        let (south, north) = self.1.split_at(self.1.partition_point(|node| node.0[1] < point[1]));
        let mut best: Option<(usize, f64)> = None;
        for step in 0.. {
            let is_near = |node: &&(Xy, usize)| {
                best.is_none_or(|best| self.0.distance(point, [point[0], node.0[1]]) <= best.1)
            };
            let next = [south.iter().nth_back(step), north.get(step)].map(|node| node.filter(is_near));
            if next == [None; 2] {
                break;
            }
            let found = next.into_iter().flatten().map(|&(at, node)| (node, self.0.distance(point, at)));
            best = best.into_iter().chain(found).min_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
        }
        best
    }

    /// About the network's diameter.
    fn extent(&self) -> f64 {
        self.1.iter().map(|node| self.0.distance(node.0, self.1[0].0)).fold(0.0, f64::max)
    }
}

/// Finds the column of nodes where no header names one. Sites and nodes are often both numbered from 1, so
/// ids count beside coordinates only where those are the nodes' own, or the nodes have none.
fn find_nodes(columns: &mut Columns, nodes: &Places, reading: &mut Reading) {
    let Some(key) =
        nodes::id_column(columns, nodes).filter(|_| !columns.has(&[NODE]) && !columns.is_settled(NODE))
    else {
        return;
    };
    let (mut placed, warnings) = (columns.clone(), reading.warnings.len());
    coordinates::choose(&mut placed);
    let own = coordinates::Coordinates::new(&placed, reading);
    reading.warnings.truncate(warnings);
    let agrees = |row: usize| {
        let known = nodes.get(columns.table.cell(row, key)).map(|node| nodes.positions[node]);
        match (known, own.at(&placed, row).ok().flatten()) {
            (Some(Some(known)), Some(own)) => {
                (0..2).all(|axis| (known[axis] - own[axis]).abs() <= 1e-6 * own[axis].abs())
            }
            (None, Some(_)) => nodes.positions.iter().all(Option::is_none),
            _ => true,
        }
    };
    if !coordinates::are_present(columns)
        || 2 * columns.data_rows().filter(|&row| agrees(row)).count() > columns.data_rows().count()
    {
        columns.set(NODE, key, Sureness::Worded);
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
    let mut columns = candidates::find_columns(table, &roles, &network.nodes, reading);
    terms::keep(&mut columns, &TERMS);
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
    let loosely = LooseIndex::new(network.nodes.ids.iter().map(String::as_str));
    let named = |&row: &usize| {
        Some(columns.cell(row, NODE)).and_then(|id| network.nodes.get(id).or_else(|| loosely.get(id)))
    };
    let named: Vec<Option<usize>> = roster.rows.iter().map(named).collect();
    // A node is known by its own id, however the table spells it.
    let is_node = |stop: usize| roster.places.ids[stop] == columns.cell(roster.rows[stop], NODE);
    let renamed = (0..named.len())
        .filter(|&stop| is_node(stop))
        .filter_map(|stop| Some((stop, network.nodes.ids[named[stop]?].clone())));
    roster.places.rename(renamed.collect());
    let are_nodes = named
        .iter()
        .zip(&roster.places.ids)
        .all(|(node, id)| node.is_none_or(|node| network.nodes.ids[node] == *id))
        && columns.has(&[NODE]);
    if side == Side::Sites && !are_nodes {
        terms::forget(Side::Sites.terms(), reading);
    }
    place_nodes(&roster, &named, network, reading);

    let amounts = TermColumns::new(&columns, false, reading);
    let (nearest, mut farthest, mut snapped) = (Nearest::new(&network.nodes), (0.0, 0), 0);
    let extent = nearest.extent();
    for (stop, (&row, id)) in roster.rows.iter().zip(&roster.places.ids).enumerate() {
        let is_idle = side == Side::Clients && amounts.at(row)?.iter().flatten().all(|&amount| amount == 0.0);
        let node = match (named[stop], roster.places.positions[stop]) {
            (Some(node), _) => node,
            (None, _) if is_idle && columns.has(&[NODE]) => continue,
            (None, Some(position)) if let Some((node, distance)) = nearest.to(position) => {
                if distance > 2.0 * extent {
                    let cause = format!(
                        "{} lies far outside the network. Check that both have the same kind of coordinates, in the same order",
                        quoted(id)
                    );
                    return Err(table
                        .error_at(row, cause)
                        .remedy(Remedy::column("node", "name a column of nodes")));
                }
                (snapped, farthest) =
                    (snapped + 1, if distance >= farthest.0 { (distance, stop) } else { farthest });
                node
            }
            (None, Some(_)) if !columns.has(&[NODE]) => {
                let cause = error!(
                    Missing,
                    "none of its ids is a node, and no node has a position to be nearest to it"
                );
                return Err(cause.remedy(Remedy::file("nodes", "add a node table")));
            }
            (None, _) => {
                return Err(table.error_at(
                    row,
                    format!("there is no node {} in the network", quoted(columns.cell(row, NODE))),
                ));
            }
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
    if snapped > 0 {
        let (id, unit) =
            (quoted(&roster.places.ids[farthest.1]), if network.nodes.geographic { " km" } else { "" });
        reading.doubt(format!(
            "{snapped} of its {}s are moved to the nearest node, and the way there is not counted. The farthest is {id}, {:.3}{unit} away.",
            side.noun(), farthest.0
        ));
    }
    Ok(())
}

/// A table of the nodes themselves is also what gives them their positions and names.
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
