//! Seeded property tests: every solver against enumeration of small random instances.

mod medians;
mod models;
mod routes;
mod semidefinite;

pub use medians::clusterings;

use super::monitor::{Limits, Monitor, Snapshot};
use super::outcome::Outcome;
use crate::model::costs::Costs;
use crate::model::covariance::Covariance;
use crate::model::covariance::rotated::Rotated;
use crate::model::generate;
use crate::model::graph::Graph;
use crate::model::linalg::row_products;
use crate::model::network::{Network, Road, Trip};
use crate::model::places::Places;
use crate::model::random::Random;
use crate::model::sites::{Link, Links, Sites};
use crate::model::uncertainty::{Assumptions, Uncertainty};

/// `SUREFOOT_SOAK=100 cargo test` runs a hundred times as many cases.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("SUREFOOT_SOAK").map_or(1, |factor| factor.parse().unwrap())
}

pub fn grid_trip(size: usize, seed: u64) -> Trip {
    let network = generate::grid(size, seed);
    network.trip(&network.costs(&Assumptions::default(), &[], &mut Vec::new()).unwrap(), 0, size * size - 1)
}

/// Whole numbers give ties, and the third kind gives negative cycles.
fn random_mean(random: &mut Random, kind: usize) -> f64 {
    match kind {
        0 => random.between(0.0, 20.0),
        1 => random.below(4) as f64,
        2 => random.between(-6.0, 14.0),
        _ => random.between(9.0, 11.0),
    }
}

/// One of every form, among them singular ones, constant costs and perfect hedges.
fn random_uncertainty(random: &mut Random, count: usize, has_nodes: bool) -> (Uncertainty, Assumptions) {
    let rank = [1, 2, count / 2 + 1, count + 3][random.below(4)];
    let whole = random.below(3) == 0;
    let size = [0.3, 2.0, 8.0][random.below(3)] / (rank as f64).sqrt();
    let loadings: Vec<f64> = (0..count * rank)
        .map(|_| if whole { random.below(3) as f64 - 1.0 } else { size * random.bell() })
        .collect();
    let sometimes_zero =
        |random: &mut Random| if random.below(4) == 0 { 0.0 } else { random.between(0.0, 8.0) };
    let covariance = match random.below(6) {
        0 => {
            let mut values = vec![0.0; count * count];
            row_products(&loadings, &loadings, rank, &mut values);
            Covariance::Dense { order: count, values }
        }
        1 => Covariance::Factors { own: vec![0.0; count], rank, loadings },
        2 => {
            Covariance::Factors { own: (0..count).map(|_| sometimes_zero(random)).collect(), rank, loadings }
        }
        3 => Covariance::Rotated(Rotated::new(
            (0..count).map(|_| random.between(0.0, 9.0).powi(2)).collect(),
            random.word(),
        )),
        form => {
            let correlation = [0.0, 0.1, 0.6, 1.0][random.below(4)];
            let local_correlation =
                if has_nodes { [0.0, 0.25, 0.5][random.below(3)] * (1.0 - correlation) } else { 0.0 };
            let sd = (0..count).filter(|_| form == 4).map(|_| Some(sometimes_zero(random))).collect();
            let assumptions =
                Assumptions { cv: Some(0.6), correlation, local_correlation, ..Assumptions::default() };
            return (Uncertainty { sd, ..Uncertainty::default() }, assumptions);
        }
    };
    (Uncertainty::from_covariance(covariance), Assumptions::default())
}

/// A multigraph with loops, two-way roads and zones, or else a small grid.
pub fn random_trip(random: &mut Random) -> (Network, Trip) {
    let kind = random.below(4);
    let mut network = generate::grid(3 + random.below(2), 0);
    if random.below(3) > 0 {
        let nodes = 2 + random.below(9);
        let road = |id: usize| Road {
            two_way: random.below(5) == 0,
            ..Road::new(id.to_string(), random.below(nodes), random.below(nodes), 0.0)
        };
        network = Network {
            nodes: Places::numbered(nodes),
            roads: (0..3 * nodes).map(road).collect(),
            ..Network::default()
        };
        network.zones = (0..nodes).filter(|_| random.below(9) == 0).collect();
    }
    network.roads.iter_mut().for_each(|road| road.mean = random_mean(random, kind));
    let assumptions;
    (network.uncertainty, assumptions) = random_uncertainty(random, network.roads.len(), true);
    let costs = network.costs(&assumptions, &[], &mut Vec::new()).unwrap();
    let trip = network.trip(&costs, 0, network.nodes.len() - 1);
    (network, trip)
}

/// A square matrix or a link table, with some links forbidden.
pub fn random_sites(random: &mut Random, site_count: usize, client_count: usize) -> (Sites, Costs) {
    let (kind, forbidding) = (random.below(4), [1000, 3][random.below(2)]);
    let mean = |random: &mut Random| {
        if random.below(forbidding) == 0 { f64::INFINITY } else { random_mean(random, kind) }
    };
    let weights: Vec<f64> =
        (0..site_count.max(client_count)).map(|_| [1.0, 1.0, 0.0, 3.0][random.below(4)]).collect();
    let (links, count) = if site_count == client_count {
        let mut means = vec![0.0; site_count * site_count];
        for (a, b) in crate::model::costs::pairs(site_count) {
            means[a * site_count + b] = mean(random);
            means[b * site_count + a] = means[a * site_count + b];
        }
        (Links::Square { means, weights, measured: false }, site_count * (site_count - 1) / 2)
    } else {
        let link = |index: usize| {
            let (site, client) = (index / client_count, index % client_count);
            let mean = if site == client % site_count { random_mean(random, kind) } else { mean(random) };
            Link { id: index.to_string(), site, client, mean, weight: weights[client] }
        };
        let rows = (0..site_count * client_count).map(link).collect();
        (Links::Table { clients: Places::numbered(client_count), rows }, site_count * client_count)
    };
    let (uncertainty, assumptions) = random_uncertainty(random, count, false);
    let sites = Sites { sites: Places::numbered(site_count), links, uncertainty };
    let costs = sites.costs(&assumptions, &mut Vec::new()).unwrap();
    (sites, costs)
}

pub fn random_omega(random: &mut Random) -> f64 {
    if random.below(8) == 0 { 0.0 } else { random.between(0.0, 5.0) }
}

pub fn simple_paths(graph: &Graph) -> Vec<Vec<usize>> {
    let (mut paths, mut open) = (Vec::new(), vec![Vec::<usize>::new()]);
    while let Some(path) = open.pop() {
        let end = path.last().map_or(graph.source, |&arc| graph.head[arc]);
        if end == graph.target {
            paths.push(path);
            continue;
        }
        let is_new = |arc: &&usize| path.iter().all(|&used| graph.tail[used] != graph.head[**arc]);
        open.extend(graph.leaving[end].iter().filter(is_new).map(|&arc| [&path[..], &[arc]].concat()));
    }
    paths
}

/// Scores solutions from the whole matrix, not by the solvers' own short cuts.
pub fn scorer(costs: &Costs, omega: f64) -> impl Fn(&[usize]) -> f64 {
    let matrix: Vec<Vec<f64>> = (0..costs.len()).map(|item| costs.product(&[(item, 1.0)])).collect();
    move |items| {
        let variance: f64 =
            items.iter().flat_map(|&a| items.iter().map(move |&b| (a, b))).map(|(a, b)| matrix[a][b]).sum();
        items.iter().map(|&item| costs.mean[item]).sum::<f64>() + omega * variance.max(0.0).sqrt()
    }
}

pub fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::INFINITY, f64::min)
}

/// The absolute part is the square root of rounding, which a perfect hedge leaves in the sd.
pub fn tolerance(value: f64) -> f64 {
    1e-6 * value.abs() + 1e-6
}

/// Runs a solver, and checks that no bound on the way or at the end is above the optimum.
pub fn run_checking_bounds(
    optimum: f64,
    seed: u64,
    limits: Limits,
    solve: impl FnOnce(&mut Monitor) -> Outcome,
) -> Outcome {
    let check = |bound: f64| {
        assert!(bound <= optimum + 1e-9 * optimum.abs() + 1e-6, "seed {seed}: bound {bound} above {optimum}")
    };
    let mut observer = |snapshot: Option<&Snapshot>| {
        snapshot.inspect(|snapshot| check(snapshot.bound));
        true
    };
    let outcome = solve(&mut Monitor::new(limits, &mut observer));
    check(outcome.bound);
    outcome
}

/// Checks a claim of optimality, or of infeasibility, against the enumerated optimum.
pub fn assert_proven(outcome: &Outcome, optimum: f64, seed: u64, score: impl Fn(&[usize]) -> f64) {
    use super::outcome::Status;
    let Some(solution) = &outcome.best.solution else {
        return assert_eq!((outcome.status, optimum), (Status::Infeasible, f64::INFINITY), "seed {seed}");
    };
    assert_eq!(outcome.status, Status::Optimal, "seed {seed}");
    for value in [outcome.best.value, score(&solution.items)] {
        assert!((value - optimum).abs() <= tolerance(optimum), "seed {seed}: {value} against {optimum}");
    }
}
