//! Which of a map's nodes are connected to the rest. An extract's edge cuts off the others.

use surefoot_model::geography::Snapping;
use surefoot_model::graph::Lists;
use surefoot_model::network::Network;

/// In km. A place can be farther from its node only where a road is longer than twice this.
const NEAR: f64 = 1.0;

/// For each node, its strongly connected component, by Kosaraju's algorithm. A component goes by one of its nodes.
fn components(count: usize, tails: &[usize], heads: &[usize]) -> Vec<usize> {
    let (leaving, entering) = (Lists::grouped(tails, count), Lists::grouped(heads, count));
    let mut finished = Vec::with_capacity(count);
    let mut is_seen = vec![false; count];
    for root in 0..count {
        if std::mem::replace(&mut is_seen[root], true) {
            continue;
        }
        let mut path = vec![(root, leaving[root].iter())];
        while let Some((node, arcs)) = path.last_mut() {
            match arcs.map(|&arc| heads[arc]).find(|&next| !is_seen[next]) {
                Some(next) => {
                    is_seen[next] = true;
                    path.push((next, leaving[next].iter()));
                }
                None => {
                    finished.push(*node);
                    path.pop();
                }
            }
        }
    }
    let mut component = vec![usize::MAX; count];
    for &root in finished.iter().rev() {
        let mut waiting = vec![root];
        while let Some(node) = waiting.pop() {
            if component[node] == usize::MAX {
                component[node] = root;
                waiting.extend(entering[node].iter().map(|&arc| tails[arc]));
            }
        }
    }
    component
}

pub fn settle(network: &mut Network) {
    let Network { nodes, roads, .. } = network;
    let (mut tails, mut heads, mut farthest) = (Vec::new(), Vec::new(), NEAR);
    for road in roads.iter().filter(|road| road.mean != f64::INFINITY) {
        tails.push(road.from);
        heads.push(road.to);
        if road.two_way {
            tails.push(road.to);
            heads.push(road.from);
        }
        if let [Some(from), Some(to)] = [road.from, road.to].map(|node| nodes.positions[node]) {
            farthest = farthest.max(0.5 * nodes.distance(from, to));
        }
    }
    let component = components(nodes.len(), &tails, &heads);
    let mut sizes = vec![0; nodes.len()];
    for &own in &component {
        sizes[own] += 1;
    }
    // If all streets are one-way and form no circle, no node is better than another.
    let largest = (0..sizes.len()).max_by_key(|&own| sizes[own]).filter(|&own| sizes[own] > 1);
    let is_connected = component.iter().map(|&own| largest.is_none_or(|largest| own == largest)).collect();
    nodes.snapping = Some(Snapping { is_connected, farthest });
}

#[test]
fn two_nodes_share_a_component_if_each_reaches_the_other() {
    let mut random = surefoot_model::math::random::Random::new(28);
    for count in 1..40 {
        let [tails, heads] =
            [(); 2].map(|()| (0..count * 3 / 2).map(|_| random.below(count)).collect::<Vec<_>>());
        let reaches = |from: usize, to: usize| {
            let mut is_reached: Vec<bool> = (0..count).map(|node| node == from).collect();
            for (&tail, &head) in tails.iter().zip(&heads).cycle().take(count * tails.len()) {
                is_reached[head] |= is_reached[tail];
            }
            is_reached[to]
        };
        let component = components(count, &tails, &heads);
        for (a, b) in surefoot_model::costs::pairs(count) {
            assert_eq!(component[a] == component[b], reaches(a, b) && reaches(b, a));
        }
    }
}
