//! The oracles that can force items, and the exact search over them.

use std::sync::Arc;

use surefoot_model::costs::pairs;
use surefoot_model::error::Result;
use surefoot_model::math::linalg::sum_at;

use super::*;
use crate::oracle::assignment::Assignment;
use crate::oracle::choose::Choose;
use crate::oracle::forcing::{ForcingOracle, IF_IN, IF_OUT, checked};
use crate::oracle::spanning_tree::SpanningTree;
use crate::selection::{self, Tuning};

struct Family {
    oracle: Box<dyn ForcingOracle>,
    /// The number of items.
    count: usize,
    /// Every solution.
    all: Vec<Solution>,
}

fn subsets(count: usize, size: usize) -> Vec<Vec<usize>> {
    let longer = |set: Vec<usize>| {
        (set.last().map_or(0, |last| last + 1)..count).map(move |item| [&set[..], &[item]].concat())
    };
    (0..size).fold(vec![Vec::new()], |sets, _| sets.into_iter().flat_map(longer).collect())
}

fn family(oracle: impl ForcingOracle + 'static, count: usize, sets: Vec<Vec<usize>>) -> Family {
    Family { oracle: Box::new(oracle), count, all: sets.into_iter().map(Solution::of).collect() }
}

fn choices(count: usize, size: usize) -> Family {
    family(Choose::new(size), count, subsets(count, size))
}

fn assignments(rows: usize, columns: usize) -> Family {
    let item = |short: usize, long: usize| {
        if rows <= columns { short * columns + long } else { long * columns + short }
    };
    let longer = |taken: Vec<usize>| {
        let free: Vec<usize> = (0..rows.max(columns)).filter(|long| !taken.contains(long)).collect();
        free.into_iter().map(move |long| [&taken[..], &[long]].concat())
    };
    let orders =
        (0..rows.min(columns)).fold(vec![Vec::new()], |all, _| all.into_iter().flat_map(longer).collect());
    let items = |order: Vec<usize>| {
        let mut items: Vec<usize> =
            order.into_iter().enumerate().map(|(short, long)| item(short, long)).collect();
        items.sort_unstable();
        items
    };
    family(Assignment::new(rows, columns), rows * columns, orders.into_iter().map(items).collect())
}

fn trees(nodes: usize, edges: &[[usize; 2]]) -> Family {
    let spans = |set: &Vec<usize>| {
        let mut part: Vec<usize> = (0..nodes).collect();
        for &edge in set {
            let [kept, merged] = edges[edge].map(|end| part[end]);
            for own in &mut part {
                if *own == merged {
                    *own = kept;
                }
            }
        }
        part.iter().all(|&own| own == part[0])
    };
    let sets = subsets(edges.len(), nodes - 1).into_iter().filter(spans).collect();
    family(SpanningTree::new(nodes, edges).unwrap(), edges.len(), sets)
}

/// An oracle over a list of any sets, of any sizes. It gives no surcharges.
struct Listed(Vec<Vec<usize>>);

fn agrees(items: &[usize], forced: &[Option<bool>]) -> bool {
    forced.iter().enumerate().all(|(item, state)| state.is_none_or(|is_in| is_in == items.contains(&item)))
}

impl ForcingOracle for Listed {
    fn minimise_forced(&mut self, costs: &[f64], forced: &[Option<bool>]) -> Result<Option<Vec<usize>>> {
        let allowed = self.0.iter().filter(|items| agrees(items, forced));
        Ok(allowed.min_by(|a, b| sum_at(costs, a).total_cmp(&sum_at(costs, b))).cloned())
    }
}

/// Hides an oracle's surcharges, so that the search must probe each item.
struct Probed(Box<dyn ForcingOracle>);

impl ForcingOracle for Probed {
    fn minimise_forced(&mut self, costs: &[f64], forced: &[Option<bool>]) -> Result<Option<Vec<usize>>> {
        self.0.minimise_forced(costs, forced)
    }
}

fn shipped_family(random: &mut Random) -> Family {
    match random.below(3) {
        0 => {
            let count = 1 + random.below(12);
            choices(count, random.below(count + 2))
        }
        1 => {
            let rows = 1 + random.below(5);
            assignments(rows, if random.below(2) == 0 { rows } else { 1 + random.below(5) })
        }
        _ => {
            let nodes = 1 + random.below(7);
            let count = 1 + random.below(13);
            trees(nodes, &(0..count).map(|_| [random.below(nodes), random.below(nodes)]).collect::<Vec<_>>())
        }
    }
}

fn random_family(random: &mut Random) -> Family {
    let Family { oracle, count, all } = shipped_family(random);
    match random.below(4) {
        0 => Family { oracle: Box::new(Probed(oracle)), count, all },
        1 => {
            let sets: Vec<Vec<usize>> = (0..random.below(40))
                .map(|_| (0..count).filter(|_| random.below(2) == 0).collect())
                .collect();
            family(Listed(sets.clone()), count, sets)
        }
        _ => Family { oracle, count, all },
    }
}

/// Parallel arcs stand in for the items, so that every form of covariance is drawn.
pub fn random_costs(random: &mut Random, count: usize) -> Costs {
    let roads = (0..count).map(|id| Road::new(id.to_string(), 0, 1, 0.0)).collect();
    let mut network = Network { nodes: Places::numbered(2), roads, ..Network::default() };
    trip_through(&mut network, random, SCALES).costs
}

#[test]
fn each_oracle_and_its_surcharges_match_enumeration() {
    let mut positive = 0;
    for seed in seeds(20_000) {
        let random = &mut Random::new(seed);
        let Family { mut oracle, count, all } = shipped_family(random);
        let (costs, _) = random_sizes(random, count, SCALES);
        let states = [None, None, None, None, None, None, Some(false), Some(false), Some(true)];
        let forced: Vec<_> = (0..count).map(|_| pick(random, &states[..6 + seed as usize % 4])).collect();
        let allowed = || all.iter().map(|solution| &solution.items).filter(|items| agrees(items, &forced));
        let Some(found) = checked(&mut *oracle, &costs, &forced).unwrap() else {
            assert_eq!(allowed().next(), None, "seed {seed}");
            continue;
        };
        assert!(allowed().any(|items| *items == found), "seed {seed}");
        let surcharges = oracle.surcharges(&costs, &forced).unwrap();
        for items in allowed() {
            let noise = 1e-13 * items.iter().chain(&found).map(|&item| costs[item].abs()).sum::<f64>();
            let rise = sum_at(&costs, items) - sum_at(&costs, &found) + noise;
            let free = (0..count).filter(|&item| forced[item].is_none());
            let state = |item: usize| if items.contains(&item) { IF_IN } else { IF_OUT };
            let most = free.map(|item| surcharges[item][state(item)]).fold(0.0, f64::max);
            assert!(rise >= most, "seed {seed}: a rise of {rise} is claimed to be {most}");
            positive += usize::from(most > 0.0);
        }
    }
    assert!(positive > 100_000);
}

#[test]
fn an_assignment_keeps_its_small_costs_beside_a_huge_one_that_it_cannot_use() {
    // The last row has only the first column, which is by far the cheapest for the other rows.
    let forced = [None, None, None, None, None, None, None, Some(false), Some(false)];
    for (huge, [a, b], expected) in [(1e20, [1.0, 2.0], [1, 5, 6]), (1e50, [2.0, 1.0], [2, 4, 6])] {
        let costs = [-huge, a, b, -huge, b, a, 1.0, 0.0, 0.0];
        assert_eq!(checked(&mut Assignment::new(3, 3), &costs, &forced).unwrap().unwrap(), expected);
    }
}

#[test]
fn the_search_for_an_oracle_matches_enumeration() {
    for seed in seeds(12_000) {
        let random = &mut Random::new(seed);
        let Family { mut oracle, count, all } = random_family(random);
        let costs = random_costs(random, count);
        let omega = random_omega(random);
        let tuning = pick(
            random,
            &[
                Tuning::USUAL,
                Tuning { small_items: 0, max_dimension: 0 },
                Tuning { small_items: 2, max_dimension: 8 },
            ],
        );
        let truth = Truth::among(&all, seed, scorer(&costs, omega));
        let mut solve =
            |monitor: &mut Monitor| selection::solve(tuning, &costs, &mut *oracle, omega, monitor).unwrap();
        truth.watch(Limits { iterations: Some(1 + random.below(4)), ..Limits::default() }, &mut solve);
        assert!(truth.prove(solve).is_none_or(|found| all.contains(&found)), "seed {seed}");
    }
}

#[test]
fn deep_searches_for_each_oracle_match_enumeration() {
    let complete: Vec<[usize; 2]> = pairs(7).map(<[usize; 2]>::from).collect();
    for Family { mut oracle, count, all } in [choices(20, 6), assignments(7, 7), trees(7, &complete)] {
        let mut most_nodes = 0;
        for seed in seeds(25) {
            let grid = grid_trip(5, seed).costs;
            let own = grid.select(&(0..count).collect::<Vec<_>>());
            let vectors: Vec<_> = own.variables.iter().map(|&entry| vec![entry]).collect();
            let values = own.covariance.shared_matrix(&vectors, || false).unwrap();
            let covariance = Arc::new(surefoot_model::covariance::Covariance::Dense { order: count, values });
            let costs = Costs::of_variables(own.mean, covariance);
            let omega = (1 + seed % 10) as f64;
            Truth::among(&all, seed, scorer(&costs, omega)).prove(|monitor| {
                let outcome = selection::solve(Tuning::USUAL, &costs, &mut *oracle, omega, monitor).unwrap();
                most_nodes = most_nodes.max(outcome.iterations);
                outcome
            });
        }
        assert!(most_nodes > 20, "{count} items took {most_nodes} nodes");
    }
}
