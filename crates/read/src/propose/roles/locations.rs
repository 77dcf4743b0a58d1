//! The roles that only a location problem has, which tables get by what they say about the main one.

use std::cell::OnceCell;
use std::collections::HashSet;

use super::entry::Entry;
use crate::columns::Columns;
use crate::coordinates::has_points;
use crate::document::{Content, Document, OSM_FORMAT};
use crate::headers::Header;
use crate::headers::roles::{CLIENT, FIXED_COST, LINKS, NODE, POINTS, SITE};
use crate::matrix::Square;
use crate::plan::Side;
use crate::propose::shape::Shape;
use crate::propose::signs::{client_ids, is_history, named_side, rows_among, side, untimed_matrix};
use crate::propose::{origins, signs};
use crate::{ReadOptions, Role};

fn places<'a>(entry: &'a Entry, options: &ReadOptions) -> Option<Columns<'a>> {
    entry.table().map(|table| Columns::find(table, &[&[NODE][..], POINTS].concat(), options))
}

/// Whether observations can be costs, where nothing else has claimed to be.
pub fn last_resort(entry: &Entry, options: &ReadOptions) -> bool {
    entry.table().map_or(entry.document.is_ok(), |table| {
        Columns::find(table, LINKS, options).has(&[SITE, CLIENT])
            || untimed_matrix(table, options).is_some_and(|matrix| matrix.columns.len() > 1)
    })
}

/// Whether later points are the clients of earlier costs, and so start no new problem.
pub fn are_clients(points: &Entry, costs: &Entry, options: &ReadOptions) -> bool {
    if matches!(points.shape, Shape::Coordinates { .. }) && (is_map(costs) || is_street_layer(costs)) {
        return true;
    }
    let has_costs =
        matches!(costs.shape, Shape::Certain(Role::Costs) | Shape::Square { .. } | Shape::Rectangle);
    let both = costs
        .table()
        .filter(|_| has_costs && matches!(points.shape, Shape::Coordinates { .. }))
        .zip(places(points, options));
    both.is_some_and(|(table, own)| {
        let (ids, count) = (client_ids(table, options), own.data_rows().count());
        // A matrix's numbers fit any shorter table that counts its rows.
        rows_among(&own, &ids) == count && 2 * count >= ids.len()
    })
}

fn is_map(entry: &Entry) -> bool {
    matches!(&entry.document, Ok(Document { content: Content::Network(file), .. }) if file.format == OSM_FORMAT)
}

/// Whether it is a GIS layer of streets, whose lines place their own nodes.
fn is_street_layer(entry: &Entry) -> bool {
    matches!(entry.shape, Shape::Arcs { .. })
        && entry.table().is_some_and(|table| table.hints.has_header && table.has_own_system())
}

/// What the main table is.
struct Main<'a> {
    entry: &'a Entry,
    is_network: bool,
    /// Its nodes have their positions, so other places are sites or clients.
    is_map: bool,
    is_list: bool,
    is_points: bool,
    /// Its arcs or links have ids, which are numbers unless they say otherwise.
    has_link_ids: bool,
    client_ids: OnceCell<HashSet<String>>,
    options: &'a ReadOptions,
}

impl<'a> Main<'a> {
    fn new(entry: &'a Entry, role: Role, options: &'a ReadOptions) -> Self {
        let arcs = entry.table().and_then(|table| origins::find(table, options));
        let is_list = arcs.as_ref().is_some_and(|arcs| origins::is_list(arcs, options));
        let has_links =
            entry.table().is_some_and(|table| Columns::find(table, LINKS, options).has(&[SITE, CLIENT]));
        let has_link_ids = role == Role::Network || arcs.is_some() || has_links;
        let is_points = !has_link_ids
            && places(entry, options).is_some_and(|own| has_points(&own) && !Square::is_labelled(own.table));
        let is_network = role == Role::Network || (arcs.is_some() && !is_list);
        let is_map = is_map(entry);
        Self {
            entry,
            is_network,
            is_map,
            is_list,
            is_points,
            has_link_ids,
            client_ids: OnceCell::new(),
            options,
        }
    }

    fn client_ids(&self) -> Option<&HashSet<String>> {
        self.entry.table().map(|table| self.client_ids.get_or_init(|| client_ids(table, self.options)))
    }

    fn has_as_sites(&self, own: &Columns) -> bool {
        let nodes = || self.client_ids().map(|ids| (rows_among(own, ids), ids.len()));
        match side(own) {
            Some(Side::Sites) if !self.is_network || self.is_map => true,
            Some(Side::Sites) if !has_points(own) => nodes().is_none_or(|(named, _)| named > 0),
            // A network's own nodes can have a capacity, or be called sites.
            Some(Side::Sites) => {
                own.has(&[FIXED_COST])
                    || (named_side(own) == Some(Side::Sites)
                        && nodes().is_none_or(|(named, all)| named < all))
            }
            Some(Side::Clients) => false,
            None => self.is_points && has_points(own),
        }
    }

    fn has_as_clients(&self, own: &Columns) -> bool {
        self.is_map
            || (Side::Clients.is_described(own)
                && (self.is_list || is_street_layer(self.entry) || named_side(own) == Some(Side::Clients)))
    }
}

/// Of two tables of points, the clients are those that say so, or else the more numerous.
fn has_better_clients(other: &Columns, main: &Columns) -> bool {
    match [side(other), side(main)] {
        [Some(Side::Clients), None | Some(Side::Sites)] => true,
        [None, None] => other.table.len() > main.table.len(),
        _ => false,
    }
}

/// Finds the sites and the demand among the `free` entries, whose roles are guesses. Either makes a network
/// the costs of a location problem.
pub fn recast(
    entries: &[Entry],
    roles: &mut [Role],
    mut at_main: usize,
    free: &[usize],
    options: &ReadOptions,
) {
    let is_routed = roles[at_main] == Role::Network
        && entries[at_main].chosen.or(entries[at_main].workbook_role).is_some();
    let (mut free, unused): (Vec<usize>, Vec<usize>) = free
        .iter()
        .partition(|&&at| !is_routed && (at == at_main || !entries[at].is_beside_gmns(&entries[at_main])));
    let listed = |roles: &[Role], at: usize| {
        places(&entries[at], options).filter(|_| matches!(roles[at], Role::Nodes | Role::Sites))
    };
    unused
        .into_iter()
        .for_each(|at| roles[at] = if roles[at] == Role::Sites { Role::Ignored } else { roles[at] });
    if free.iter().all(|&at| at == at_main) {
        return;
    }
    let mut main = Main::new(&entries[at_main], roles[at_main], options);
    let is_better = |&at: &usize| {
        let both = listed(roles, at).filter(has_points).zip(places(main.entry, options));
        both.is_some_and(|(other, own)| has_better_clients(&other, &own))
    };
    if let Some(at) =
        free.iter().copied().find(is_better).filter(|_| main.is_points && free.contains(&at_main))
    {
        roles.swap(at, at_main);
        (at_main, main) = (at, Main::new(&entries[at], Role::Costs, options));
    }
    free.retain(|&at| at != at_main);

    let (mut has_clients, mut more_ids) = (false, HashSet::new());
    for &at in &free {
        let Some(own) = listed(roles, at) else { continue };
        if main.has_as_sites(&own) {
            roles[at] = Role::Sites;
        } else if roles[at] == Role::Sites {
            roles[at] = Role::Ignored;
        } else if main.has_as_clients(&own) {
            has_clients = true;
            more_ids.extend(client_ids(own.table, options));
        }
    }
    for &at in &free {
        let is_demand = || match entries[at].table() {
            Some(table) => is_history(
                table,
                main.client_ids().map(|ids| ids | &more_ids).as_ref(),
                !main.has_link_ids,
                options,
            ),
            None => Header::new(&entries[at].name).has(signs::DEMAND),
        };
        if matches!(roles[at], Role::Samples | Role::TestSamples) && is_demand() {
            roles[at] = Role::Demand;
        }
    }
    if has_clients || free.iter().any(|&at| matches!(roles[at], Role::Sites | Role::Demand)) {
        roles[at_main] = Role::Costs;
    }
}
