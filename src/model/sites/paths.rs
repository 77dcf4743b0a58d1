//! Each site's tree of shortest paths through a network.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Roads;
use crate::error::{Result, bail, quoted};
use crate::model::costs::Costs;
use crate::model::graph::Lists;

const NONE: u32 = u32::MAX;

pub struct Paths {
    pub roads: Costs,
    /// For each site and node, the road by which the path arrives.
    arrivals: Vec<u32>,
    ends: Vec<[usize; 2]>,
    client_nodes: Vec<usize>,
    sites: usize,
    nodes: usize,
}

impl Paths {
    /// The paths under these costs of the roads, and each link's length.
    pub fn new(roads: &Roads, costs: Costs) -> Result<(Self, Vec<f64>)> {
        let (Roads { network, site_nodes, client_nodes }, means) = (roads, &costs.mean);
        if let Some(road) = means.iter().position(|&mean| mean < 0.0) {
            let id = quoted(&network.roads[road].id);
            bail!("arc {id} has the mean {}, but centres on a network need means of 0 or more", means[road]);
        }
        let (sites, nodes) = (site_nodes.len(), network.nodes.len());
        let ways = network.roads.iter().zip(0..).filter(|entry| means[entry.1].is_finite()).flat_map(
            |(road, at)| {
                [(road.from, (road.to, at)), (road.to, (road.from, at))]
                    .into_iter()
                    .take(1 + usize::from(road.two_way))
            },
        );
        let (tails, arcs): (Vec<usize>, Vec<(usize, usize)>) = ways.unzip();
        let (leaving, mut is_zone) = (Lists::grouped(&tails, nodes), vec![false; nodes]);
        network.zones.iter().for_each(|&zone| is_zone[zone] = true);

        let (mut arrivals, mut lengths) = (vec![NONE; sites * nodes], vec![0.0; sites * client_nodes.len()]);
        for (site, (&root, arrivals)) in site_nodes.iter().zip(arrivals.chunks_exact_mut(nodes)).enumerate() {
            let mut distance = vec![f64::INFINITY; nodes];
            distance[root] = 0.0;
            // Distances are never negative, so their bit patterns sort as they do.
            let mut queue = BinaryHeap::from([Reverse((0, root))]);
            while let Some(Reverse((bits, node))) = queue.pop() {
                if f64::from_bits(bits) > distance[node] || (is_zone[node] && node != root) {
                    continue;
                }
                for &(next, road) in leaving[node].iter().map(|&arc| &arcs[arc]) {
                    let length = distance[node] + means[road];
                    if length < distance[next] {
                        (distance[next], arrivals[next]) = (length, road as u32);
                        queue.push(Reverse((length.to_bits(), next)));
                    }
                }
            }
            client_nodes
                .iter()
                .enumerate()
                .for_each(|(client, &node)| lengths[client * sites + site] = distance[node]);
        }
        let ends = network.roads.iter().map(|road| [road.from, road.to]).collect();
        Ok((Self { roads: costs, arrivals, ends, client_nodes: client_nodes.clone(), sites, nodes }, lengths))
    }

    /// From a node back to the site: each road, and the node that it arrives at.
    fn back(&self, site: usize, mut node: usize) -> impl Iterator<Item = (usize, usize)> {
        std::iter::from_fn(move || {
            let road = Some(self.arrivals[site * self.nodes + node]).filter(|&road| road != NONE)? as usize;
            let [from, to] = self.ends[road];
            let earlier = if node == to { from } else { to };
            Some((road, std::mem::replace(&mut node, earlier)))
        })
    }

    /// A link's roads from the client back to the site, each with its node on the client's side.
    pub fn steps(&self, link: usize) -> impl Iterator<Item = (usize, usize)> {
        self.back(link % self.sites, self.client_nodes[link / self.sites])
    }

    /// Each link's sum of a value for each road, with every step of a tree taken once.
    pub fn sums(&self, values: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.sites * self.client_nodes.len()];
        let (mut known, mut unknown) = (vec![None; self.nodes], Vec::new());
        for site in 0..self.sites {
            known.fill(None);
            for (client, &node) in self.client_nodes.iter().enumerate() {
                let found = self.back(site, node).find_map(|step| {
                    unknown.extend(known[step.1].is_none().then_some(step));
                    known[step.1]
                });
                sums[client * self.sites + site] = unknown
                    .drain(..)
                    .rev()
                    .fold(found.unwrap_or(0.0), |sum, (road, node)| *known[node].insert(sum + values[road]));
            }
        }
        sums
    }
}
