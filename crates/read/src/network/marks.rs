//! Follows the columns that close arcs and that mark connectors.

use std::collections::HashSet;

use surefoot_model::error::quoted;
use surefoot_model::network::Network;

use super::directions::Way;
use crate::Reading;
use crate::columns::Columns;
use crate::headers::roles::{CLOSED, CONNECTOR, OPEN};
use crate::propose::closures::{closes, is_connector};

#[derive(Default)]
pub struct Marks {
    /// The ends of connectors, and those of the other arcs.
    connected: HashSet<usize>,
    on_roads: HashSet<usize>,
    unknown: Option<String>,
}

impl Marks {
    /// The ways that stay open.
    pub fn read(&mut self, columns: &Columns, row: usize, ends: [usize; 2], way: Way) -> Way {
        if columns.has(&[CONNECTOR]) {
            let nodes = if is_connector(columns.cell(row, CONNECTOR)) {
                &mut self.connected
            } else {
                &mut self.on_roads
            };
            nodes.extend(ends);
        }
        for role in [CLOSED, OPEN].into_iter().filter(|&role| columns.has(&[role])) {
            let cell = columns.cell(row, role);
            match closes(cell, role) {
                Some(true) => return Way { forward: false, back: false, is_stated: true },
                Some(false) => {}
                None => _ = self.unknown.get_or_insert_with(|| cell.to_owned()),
            }
        }
        way
    }

    /// A node that has only connectors is a centroid, which a route never passes through.
    pub fn finish(self, network: &mut Network, reading: &mut Reading) {
        network.zones = self.connected.difference(&self.on_roads).copied().collect();
        network.zones.sort_unstable();
        if !self.on_roads.is_empty() && network.zones.is_empty() {
            reading
                .doubt("no node has only connectors, so none is a centroid, and a route can use every arc.");
        }
        if let Some(cell) = self.unknown {
            reading.doubt(format!("an arc that is marked {} is left open.", quoted(&cell)));
        }
    }
}
