//! What is kept of an extract: every node's position, and the ways that one can travel.

use std::ops::Range;

use surefoot_model::error::{Result, ensure};

use super::rules::{Street, Tags};
use crate::limits;
use crate::plan::Travel;

const MOST_NODES: usize = 30_000_000;
/// OpenStreetMap counts positions in these parts of a degree.
pub const UNITS_PER_DEGREE: f64 = 1e7;

pub struct Node {
    pub id: i64,
    /// The longitude and the latitude.
    pub position: [i32; 2],
}

pub struct Way {
    pub id: i64,
    /// In [`Extract::way_nodes`].
    pub nodes: Range<usize>,
    pub street: Street,
}

pub struct Extract {
    pub travel: Travel,
    pub nodes: Vec<Node>,
    pub ways: Vec<Way>,
    /// The ids of each way's nodes, end to end.
    pub way_nodes: Vec<i64>,
}

impl Extract {
    pub fn new(travel: Travel) -> Self {
        Self { travel, nodes: Vec::new(), ways: Vec::new(), way_nodes: Vec::new() }
    }

    pub fn add_node(&mut self, id: i64, [lon, lat]: [f64; 2]) -> Result<()> {
        limits::check_so_far(self.nodes.len() + 1, MOST_NODES, "nodes")?;
        ensure!(lon.abs() <= 180.0 && lat.abs() <= 90.0, "the node {id} is not on the globe");
        self.nodes.push(Node {
            id,
            position: [lon, lat].map(|degrees| (UNITS_PER_DEGREE * degrees).round() as i32),
        });
        Ok(())
    }

    pub fn add_way(&mut self, id: i64, nodes: impl Iterator<Item = i64>, tags: Tags) -> Result<()> {
        let Some(street) = Street::of(tags, self.travel) else { return Ok(()) };
        let first = self.way_nodes.len();
        self.way_nodes.extend(nodes);
        self.ways.push(Way { id, nodes: first..self.way_nodes.len(), street });
        limits::check_so_far(self.way_nodes.len(), MOST_NODES, "points of streets")?;
        limits::check_so_far(self.ways.len(), limits::ARCS, "streets")
    }
}
