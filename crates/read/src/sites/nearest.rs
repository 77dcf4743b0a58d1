//! The nearest node to a position, without measuring the way to every node.
//!
//! It sweeps north and south from the position, and so measures about √n of n evenly spread nodes. The model's
//! index of sites does not suit a large network, because each of its searches tests a box for every few dozen
//! points.

use surefoot_model::places::Places;

use crate::values::geometry::Xy;

pub struct Nearest<'a> {
    nodes: &'a Places,
    /// Those that have a position, from south to north.
    placed: Vec<(Xy, usize)>,
    /// From half the network's diameter to all of it.
    pub extent: f64,
}

impl<'a> Nearest<'a> {
    pub fn new(nodes: &'a Places) -> Self {
        let mut placed: Vec<(Xy, usize)> =
            nodes.positions.iter().zip(0..).filter_map(|(at, node)| Some(((*at)?, node))).collect();
        placed.retain(|&(_, node)| nodes.can_snap_to(node));
        placed.sort_by(|a, b| a.0[1].total_cmp(&b.0[1]));
        let extent = placed.iter().map(|node| nodes.distance(node.0, placed[0].0)).fold(0.0, f64::max);
        Self { nodes, placed, extent }
    }

    /// The node, and how far it is. No node is nearer than its distance northward alone.
    pub fn to(&self, point: Xy) -> Option<(usize, f64)> {
        let (south, north) = self.placed.split_at(self.placed.partition_point(|node| node.0[1] < point[1]));
        let mut best: Option<(usize, f64)> = None;
        for step in 0.. {
            let is_near = |node: &&(Xy, usize)| {
                best.is_none_or(|best| self.nodes.distance(point, [point[0], node.0[1]]) <= best.1)
            };
            let next = [south.iter().nth_back(step), north.get(step)].map(|node| node.filter(is_near));
            if next == [None; 2] {
                break;
            }
            let found = next.into_iter().flatten().map(|&(at, node)| (node, self.nodes.distance(point, at)));
            best = best.into_iter().chain(found).min_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
        }
        best
    }
}

#[test]
fn it_finds_what_measuring_every_node_finds() {
    let point = |number: usize| [(number * 37 % 101) as f64, (number * 53 % 83) as f64];
    for geographic in [false, true] {
        let mut nodes = Places::default();
        nodes.geographic = geographic;
        (0..60).for_each(|node| _ = nodes.add_at(&node.to_string(), point(node)));
        for from in (60..300).map(point) {
            let least = (0..60).map(|node| nodes.distance(from, point(node))).fold(f64::INFINITY, f64::min);
            assert_eq!(Nearest::new(&nodes).to(from).map(|found| found.1), Some(least));
        }
    }
}
