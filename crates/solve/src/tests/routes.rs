//! The exact route search, the route oracles and DFW.

use surefoot_model::math::linalg::sum_at;
use surefoot_model::question::{OracleKind, StepRule};

use super::*;
use crate::frank_wolfe::{FrankWolfe, Settings};
use crate::oracle::Oracle;
use crate::oracle::route::RouteOracle;
use crate::{dfw, route};

fn exact(trip: &Trip, omega: f64, monitor: &mut Monitor) -> Outcome {
    route::solve(&trip.graph, &trip.costs, omega, Incumbent::none(), monitor)
}

/// Stops after a few nodes, which must leave a valid bound, and then proves the optimum.
fn check_exact(seed: u64, random: &mut Random, trip: &Trip, all: &[Solution]) -> Option<Solution> {
    let omega = random_omega(random);
    let truth = Truth::among(all, seed, scorer(&trip.costs, omega));
    let limits = Limits { iterations: Some(1 + random.below(6)), ..Limits::default() };
    truth.watch(limits, |monitor| exact(trip, omega, monitor));
    let found = truth.prove(|monitor| exact(trip, omega, monitor))?;
    assert!(all.contains(&found), "seed {seed}: not a simple path");
    Some(found)
}

#[test]
fn the_exact_search_matches_enumeration() {
    for seed in seeds(12_000) {
        let random = &mut Random::new(seed);
        let mut network = random_network(random);
        let trip = trip_through(&mut network, random, SCALES);
        if let Some(route) = check_exact(seed, random, &trip, &routes(&trip.graph)) {
            assert!(route.items[1..].iter().all(|&arc| !network.zones.contains(&trip.graph.tail[arc])));
        }
    }
}

#[test]
fn the_exact_search_matches_enumeration_before_it_stores_a_matrix() {
    for seed in seeds(200) {
        let random = &mut Random::new(seed);
        let trip = trip_through(&mut large_network(), random, SCALES);
        check_exact(seed, random, &trip, &routes(&trip.graph));
    }
}

/// With no matrix, or a late one, a small graph is bounded without a chord and split by sides.
#[test]
fn small_graphs_that_are_treated_as_large_match_enumeration() {
    for seed in seeds(3000) {
        let random = &mut Random::new(seed);
        let trip = match seed % 20 {
            0 => grid_trip(5, seed),
            1 => trip_through(&mut generate::grid(5, seed), random, SCALES),
            _ => trip_through(&mut random_network(random), random, SCALES),
        };
        let all = routes(&trip.graph);
        let omega = random_omega(random);
        let tuning = route::Tuning {
            small_arcs: pick(random, &[0, 6]),
            max_dimension: 0,
            dimension_per_branching: random.below(2),
        };
        Truth::among(&all, seed, scorer(&trip.costs, omega)).prove(|monitor| {
            route::solve_with(tuning, &trip.graph, &trip.costs, omega, Incumbent::none(), monitor)
        });
    }
}

#[test]
fn any_number_of_threads_makes_the_same_search() {
    for seed in seeds(4) {
        let trip = grid_trip(8, seed);
        let truth = searched(&trip, 5.0);
        for iterations in [Some(20), None] {
            let solve_on = |threads: usize| {
                let limits = Limits { threads, iterations, ..Limits::default() };
                truth.watch(limits, |monitor| exact(&trip, 5.0, monitor))
            };
            let alone = solve_on(1);
            assert!(alone.iterations >= 20, "seed {seed}");
            for shared in [solve_on(2), solve_on(5)] {
                assert_eq!(shared.best.solution, alone.best.solution, "seed {seed}");
                assert_eq!(shared.bound, alone.bound, "seed {seed}");
                assert_eq!(shared.iterations, alone.iterations, "seed {seed}");
            }
        }
    }
}

#[test]
fn a_search_on_threads_ends_when_it_is_told_to() {
    let trip = grid_trip(9, 3);
    let mut reports = 0;
    let mut observer = |_: Option<&Snapshot>| {
        reports += 1;
        reports < 30
    };
    let outcome =
        exact(&trip, 5.0, &mut Monitor::new(Limits { threads: 3, ..Limits::default() }, &mut observer));
    assert!(outcome.status == Status::Stopped && outcome.bound <= searched(&trip, 5.0).best.value);
}

#[test]
fn the_exact_search_matches_enumeration_on_the_thesis_grids() {
    let all = routes(&grid_trip(5, 0).graph);
    for seed in seeds(100) {
        let trip = grid_trip(5, seed);
        let omega = (seed % 10 + 1) as f64;
        Truth::among(&all, seed, scorer(&trip.costs, omega)).prove(|monitor| exact(&trip, omega, monitor));
    }
}

/// What an unhindered search proves, for grids that are too large to enumerate.
fn searched(trip: &Trip, omega: f64) -> Truth<impl Fn(&[usize]) -> Score> {
    let best = exact(trip, omega, &mut Monitor::default()).best.solution.unwrap();
    Truth::among(&[best], 0, scorer(&trip.costs, omega))
}

#[test]
fn a_search_that_is_cut_short_says_why_and_keeps_a_valid_bound() {
    let trip = grid_trip(9, 3);
    let cases = [
        (Limits { memory_bytes: 1000, ..Limits::default() }, Status::MemoryLimit),
        (Limits::default().lasting(Some(0.0)), Status::TimeLimit),
        (Limits { iterations: Some(3), ..Limits::default() }, Status::Heuristic),
    ];
    let truth = searched(&trip, 4.0);
    for (limits, status) in cases {
        let outcome = truth.watch(limits, |monitor| exact(&trip, 4.0, monitor));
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
fn a_search_marks_each_of_its_phases_once() {
    let phases = std::cell::RefCell::new(Vec::new());
    let on_phase = |name: &'static str| phases.borrow_mut().push(name);
    let mut monitor = Monitor::default();
    monitor.on_phase = Some(&on_phase);
    exact(&grid_trip(8, 3), 4.0, &mut monitor);
    assert_eq!(*phases.borrow(), ["first solution", "presolve", "root bound", "branch and bound"]);
}

#[test]
fn diving_under_a_tight_memory_cap_finds_the_same_optimum() {
    let trip = grid_trip(8, 3);
    let limits = Limits { memory_bytes: 2 << 20, ..Limits::default() };
    let outcome = searched(&trip, 4.0).watch(limits, |monitor| exact(&trip, 4.0, monitor));
    assert_eq!(outcome.status, Status::Optimal);
}

#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "discards the optimum")]
fn a_search_notices_when_it_discards_its_witness() {
    let trip = grid_trip(5, 1);
    let mut monitor = Monitor::default();
    // No bound can stay under a value that its route does not have.
    let mut witness = searched(&trip, 4.0).best;
    witness.value *= 0.9;
    monitor.witness = Some(witness);
    exact(&trip, 4.0, &mut monitor);
}

#[test]
fn a_common_offset_does_not_make_a_proof_longer() {
    let nodes = [0.0, 1e3, 1e5, 1e7].map(|offset| {
        let mut network = generate::grid(20, 1);
        let random = &mut Random::new(1);
        network.roads.truncate(network.roads.len() / 2);
        for road in &mut network.roads {
            road.mean = offset + random.between(1.0, 2.0);
        }
        let sd = network.roads.iter().map(|_| Some(random.between(0.0, 5.0))).collect();
        network.uncertainty = Uncertainty { sd, ..Uncertainty::default() };
        let trip = first_to_last(&network, &Assumptions::default());
        searched(&trip, 1.645).watch(Limits::default(), |monitor| exact(&trip, 1.645, monitor)).iterations
    });
    assert!(nodes.iter().all(|&count| count <= nodes[0] + 2), "{nodes:?}");
}

#[test]
fn negative_cycles_under_local_correlations_take_few_nodes() {
    for seed in seeds(30) {
        let random = &mut Random::new(seed);
        let road = |id: usize| {
            let mean = random.between(-6.0, 14.0) * 1e8_f64.powf(random.unit() - 0.5);
            Road { two_way: true, ..Road::new(id.to_string(), id % 10, random.below(10), mean) }
        };
        let network =
            Network { nodes: Places::numbered(10), roads: (0..33).map(road).collect(), ..Network::default() };
        let assumptions = Assumptions { cv: Some(2.0), local_correlation: 0.25, ..Assumptions::default() };
        let trip = first_to_last(&network, &assumptions);
        let truth = Truth::among(&routes(&trip.graph), seed, scorer(&trip.costs, 0.2));
        let limits = Limits { iterations: Some(5000), ..Limits::default() };
        assert!(truth.watch(limits, |monitor| exact(&trip, 0.2, monitor)).status.is_proven(), "seed {seed}");
    }
}

#[test]
fn both_oracles_match_the_best_of_all_flows() {
    for seed in seeds(1500) {
        let mut random = Random::new(seed);
        let nodes = 2 + random.below(4);
        let arcs = 1 + random.below(11);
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
            let flow: Vec<usize> = point.iter().map(|&(arc, _)| arc).collect();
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
            let point = RouteOracle::new(&trip.graph, kind).minimise(&costs).unwrap();
            point.iter().map(|&(arc, _)| costs[arc]).sum::<f64>()
        });
        assert!((flow - lp).abs() < 1e-7, "seed {seed}: {flow} against {lp}");
    }
}

#[test]
fn dfw_returns_a_simple_path_and_claims_only_what_it_proves() {
    let mut runs = 0;
    let mut hits = 0;
    for seed in seeds(3000) {
        let mut random = Random::new(seed);
        let trip = random_trip(&mut random);
        let omega = random_omega(&mut random);
        let all = routes(&trip.graph);
        if all.is_empty() {
            continue;
        }
        let step = pick(&mut random, &[StepRule::Diminishing, StepRule::LineSearch, StepRule::Away]);
        let mut oracle =
            RouteOracle::new(&trip.graph, if seed % 3 == 0 { OracleKind::Lp } else { OracleKind::Flow });
        let settings = Settings { omega, epsilon: 1e-6, step, seed };
        let truth = Truth::among(&all, seed, scorer(&trip.costs, omega));
        let limits = Limits { iterations: Some(100), ..Limits::default() };
        let outcome =
            truth.watch(limits, |monitor| dfw::solve(&trip.costs, &mut oracle, settings, monitor).unwrap());
        let route = outcome.best.solution.unwrap();
        assert!(all.contains(&route), "seed {seed}");
        runs += 1;
        if truth.is_optimal(&route.items) {
            hits += 1;
        }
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
    let column = network.costs(&assumptions, &[], &mut Notes::default()).unwrap().product(&[(0, 1.0)]);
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
    let trip = first_to_last(&network, &assumptions);
    Truth::among(&routes(&trip.graph), 0, scorer(&trip.costs, 2.0))
        .prove(|monitor| exact(&trip, 2.0, monitor));
}

#[test]
fn away_steps_close_the_relaxation_that_plain_steps_leave_open() {
    let trip = grid_trip(6, 1);
    let gap_after = |step: StepRule| {
        let mut oracle = RouteOracle::new(&trip.graph, OracleKind::Flow);
        let settings = Settings { omega: 3.0, epsilon: 0.0, step, seed: 1 };
        let (mut run, _) = FrankWolfe::start(&trip.costs, &mut oracle, settings).unwrap();
        for _ in 0..500 {
            run.step(&mut oracle).unwrap();
        }
        (run.value() - run.bound) / run.value()
    };
    let away = gap_after(StepRule::Away);
    assert!((-1e-12..1e-7).contains(&away), "{away}");
    assert!(gap_after(StepRule::LineSearch) > 1e-5);
}
