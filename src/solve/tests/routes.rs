use super::*;
use crate::model::linalg::sum_at;
use crate::oracle::Oracle;
use crate::oracle::route::{OracleKind, RouteOracle};
use crate::solve::frank_wolfe::{FrankWolfe, Settings, StepRule};
use crate::solve::outcome::{Incumbent, Status};
use crate::solve::{dfw, route};

fn exact(trip: &Trip, omega: f64, monitor: &mut Monitor) -> Outcome {
    route::solve(&trip.graph, &trip.costs, omega, Incumbent::none(), monitor)
}

#[test]
fn the_exact_search_matches_enumeration() {
    for seed in seeds(6000) {
        let mut random = Random::new(seed);
        let ((network, trip), omega) = (random_trip(&mut random), random_omega(&mut random));
        let (paths, score) = (simple_paths(&trip.graph), scorer(&trip.costs, omega));
        let optimum = least(paths.iter().map(|path| score(path)));
        let outcome =
            run_checking_bounds(optimum, seed, Limits::default(), |monitor| exact(&trip, omega, monitor));
        assert_proven(&outcome, optimum, seed, &score);
        if let Some(solution) = outcome.best.solution {
            assert!(paths.contains(&solution.items), "seed {seed}: not a simple path");
            assert!(solution.items[1..].iter().all(|&arc| !network.zones.contains(&trip.graph.tail[arc])));
        }
    }
}

#[test]
fn the_exact_search_matches_enumeration_on_the_thesis_grids() {
    let paths = simple_paths(&grid_trip(5, 0).graph);
    for seed in seeds(100) {
        let (trip, omega) = (grid_trip(5, seed), (seed % 10 + 1) as f64);
        let score = scorer(&trip.costs, omega);
        let optimum = least(paths.iter().map(|path| score(path)));
        let outcome =
            run_checking_bounds(optimum, seed, Limits::default(), |monitor| exact(&trip, omega, monitor));
        assert_proven(&outcome, optimum, seed, &score);
    }
}

#[test]
fn a_search_that_is_cut_short_says_why_and_keeps_a_valid_bound() {
    let trip = grid_trip(9, 3);
    let optimum = exact(&trip, 4.0, &mut Monitor::default()).best.value;
    let cases = [
        (Limits { memory_bytes: 1000, ..Limits::default() }, Status::MemoryLimit),
        (Limits::default().lasting(Some(0.0)), Status::TimeLimit),
        (Limits { iterations: Some(3), ..Limits::default() }, Status::Heuristic),
    ];
    for (limits, status) in cases {
        let outcome = run_checking_bounds(optimum, 0, limits, |monitor| exact(&trip, 4.0, monitor));
        assert_eq!(outcome.status, status);
        assert!(outcome.best.solution.is_some() && outcome.bound > 0.0);
    }
    let mut stop_at_once = |_: Option<&Snapshot>| false;
    assert_eq!(
        exact(&trip, 4.0, &mut Monitor::new(Limits::default(), &mut stop_at_once)).status,
        Status::Stopped
    );
}

#[test]
fn diving_under_a_tight_memory_cap_finds_the_same_optimum() {
    let trip = grid_trip(8, 3);
    let optimum = exact(&trip, 4.0, &mut Monitor::default()).best.value;
    let limits = Limits { memory_bytes: 2 << 20, ..Limits::default() };
    let outcome = run_checking_bounds(optimum, 0, limits, |monitor| exact(&trip, 4.0, monitor));
    assert_proven(&outcome, optimum, 0, scorer(&trip.costs, 4.0));
}

#[test]
fn both_oracles_match_the_best_of_all_flows() {
    for seed in seeds(1500) {
        let mut random = Random::new(seed);
        let (nodes, arcs) = (2 + random.below(4), 1 + random.below(11));
        let tail: Vec<usize> = (0..arcs).map(|_| random.below(nodes)).collect();
        let head = tail.iter().map(|from| (from + 1 + random.below(nodes - 1)) % nodes).collect();
        let graph = Graph::new(nodes, tail, head, 0, nodes - 1);
        let costs: Vec<f64> =
            (0..arcs).map(|_| random_mean(&mut random, seed as usize % 3) - (seed % 2) as f64).collect();
        let is_flow = |set: &Vec<usize>| {
            let count = |ends: &[usize], node| set.iter().filter(|&&arc| ends[arc] == node).count() as i32;
            (0..nodes).all(|node| {
                count(&graph.tail, node) - count(&graph.head, node)
                    == i32::from(node == 0) - i32::from(node == nodes - 1)
            })
        };
        let sets =
            (0..1 << arcs).map(|bits: u32| (0..arcs).filter(|arc| bits >> arc & 1 == 1).collect::<Vec<_>>());
        let optimum = least(sets.filter(is_flow).map(|set| sum_at(&costs, &set)));
        for kind in [OracleKind::Flow, OracleKind::Lp] {
            let Ok(point) = RouteOracle::new(&graph, kind).minimise(&costs) else {
                assert_eq!(optimum, f64::INFINITY, "seed {seed}");
                continue;
            };
            let flow: Vec<usize> = point.iter().map(|entry| entry.0).collect();
            assert!(
                is_flow(&flow) && (sum_at(&costs, &flow) - optimum).abs() < 1e-9,
                "seed {seed}, {kind:?}"
            );
        }
    }
}

#[test]
fn the_oracles_agree_on_grids_full_of_negative_cycles() {
    for seed in seeds(40) {
        let trip = grid_trip(8, seed);
        let costs: Vec<f64> = trip.costs.mean.iter().map(|mean| mean - 30.0).collect();
        let [flow, lp] = [OracleKind::Flow, OracleKind::Lp].map(|kind| {
            RouteOracle::new(&trip.graph, kind)
                .minimise(&costs)
                .unwrap()
                .iter()
                .map(|entry| costs[entry.0])
                .sum::<f64>()
        });
        assert!((flow - lp).abs() < 1e-7, "seed {seed}: {flow} against {lp}");
    }
}

#[test]
fn dfw_returns_a_simple_path_and_claims_only_what_it_proves() {
    let (mut runs, mut hits) = (0, 0);
    for seed in seeds(1500) {
        let mut random = Random::new(seed);
        let ((_, trip), omega) = (random_trip(&mut random), random_omega(&mut random));
        let (paths, score) = (simple_paths(&trip.graph), scorer(&trip.costs, omega));
        let optimum = least(paths.iter().map(|path| score(path)));
        if paths.is_empty() {
            continue;
        }
        let step = if seed % 4 == 0 { StepRule::Diminishing } else { StepRule::LineSearch };
        let mut oracle = RouteOracle::new(&trip.graph, OracleKind::Flow);
        let settings = Settings { omega, epsilon: 1e-6, step, seed };
        let outcome = run_checking_bounds(optimum, seed, Limits::default(), |monitor| {
            dfw::solve(&trip.costs, &mut oracle, settings, monitor).unwrap()
        });
        let route = &outcome.best.solution.as_ref().unwrap().items;
        assert!(
            paths.contains(route) && (score(route) - outcome.best.value).abs() <= tolerance(optimum),
            "seed {seed}"
        );
        let is_hit = outcome.best.value <= optimum + tolerance(optimum);
        assert!(is_hit || outcome.status == Status::Heuristic, "seed {seed}");
        (runs, hits) = (runs + 1, hits + usize::from(is_hit));
    }
    assert!(hits * 10 > runs * 8, "{hits} of {runs}");
}

#[test]
fn local_correlations_follow_their_definition() {
    let ends = [(0, 1), (1, 2), (1, 0), (2, 3)];
    let roads = ends
        .iter()
        .zip([1.0, 2.0, 3.0, 4.0])
        .map(|(&(from, to), mean)| Road::new(String::new(), from, to, mean));
    let network = Network { nodes: Places::numbered(4), roads: roads.collect(), ..Network::default() };
    let assumptions =
        Assumptions { cv: Some(1.0), correlation: 0.1, local_correlation: 0.3, ..Assumptions::default() };
    let column = network.costs(&assumptions, &[], &mut Vec::new()).unwrap().product(&[(0, 1.0)]);
    let expected = [1.0, 2.0 * 0.4, 3.0 * 0.7, 4.0 * 0.1];
    assert!(
        column.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-12),
        "{column:?}"
    );
}

#[test]
fn the_random_start_knows_nothing_of_an_instance_with_the_same_seed() {
    let trip = grid_trip(20, 1);
    let mut oracle = RouteOracle::new(&trip.graph, OracleKind::Flow);
    let settings = Settings { omega: 1.0, epsilon: 0.0, step: StepRule::LineSearch, seed: 1 };
    let (_, start) = FrankWolfe::start(&trip.costs, &mut oracle, settings).unwrap();
    assert_ne!(start, oracle.minimise(&trip.costs.mean).unwrap());
}

/// Every mixture of these two routes scores 0, so no interval of the sd is ever narrow enough.
#[test]
fn a_tie_along_a_whole_range_of_sd_ends() {
    let roads = [-1.0, -9.0].map(|mean| Road::new(String::new(), 0, 1, mean)).to_vec();
    let network = Network { nodes: Places::numbered(2), roads, ..Network::default() };
    let assumptions = Assumptions { cv: Some(0.5), correlation: 1.0, ..Assumptions::default() };
    let trip = network.trip(&network.costs(&assumptions, &[], &mut Vec::new()).unwrap(), 0, 1);
    assert_proven(&exact(&trip, 2.0, &mut Monitor::default()), 0.0, 0, scorer(&trip.costs, 2.0));
}
