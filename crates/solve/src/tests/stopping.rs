//! Stops on problems that are large enough for the checks inside the loops. Nothing here is timed.

use std::sync::Arc;

use surefoot_model::costs::ItemCosts;
use surefoot_model::question::StepRule;
use surefoot_model::sites::{LinkCosts, Links, Rounding, Rules};

use super::*;
use crate::frank_wolfe::Settings;
use crate::median;
use crate::sdp::strong::{self, Corridor};

/// After a stop, the loops that are under way may each ask once more.
const CALLS_TO_UNWIND: usize = 30;

fn scattered(count: usize, random: &mut Random) -> Places {
    let mut places = Places::numbered(count);
    places.positions = (0..count).map(|_| Some([(); 2].map(|()| random.between(0.0, 100.0)))).collect();
    places
}

fn costs_of(sites: &Sites) -> Arc<LinkCosts> {
    let assumptions = Assumptions { cv: Some(0.3), ..Assumptions::default() };
    Arc::new(LinkCosts::new(sites, &assumptions, &[], None, &mut Notes::default()).unwrap())
}

fn with_k<'a>(sites: &'a Sites, costs: &Arc<LinkCosts>, k: usize) -> Placement<'a> {
    Placement::new(sites, costs, Rules { k: Some(k), ..Rules::default() }).unwrap()
}

/// Stops the search ever later. Each stop must be obeyed, and give a solution and a bound that no run beats.
fn check_stops(sites: &Sites, k: usize) {
    let mut highest_bound = f64::NEG_INFINITY;
    let mut least_value = f64::INFINITY;
    for allowed_calls in [0, 3, 10, 30, 100, 200, 300, 500, 800, 1500] {
        let problem = with_k(sites, &costs_of(sites), k);
        let mut calls = 0;
        let mut observer = |_: Option<&Snapshot>| {
            calls += 1;
            calls <= allowed_calls
        };
        let mut monitor = Monitor::new(Limits::default(), &mut observer);
        let outcome = median::solve(&problem, 1.0, Incumbent::none(), &mut monitor);
        assert_eq!(outcome.status, Status::Stopped, "after {allowed_calls} calls");
        assert!(calls <= allowed_calls + CALLS_TO_UNWIND, "{calls} calls, of which {allowed_calls} went on");

        let Solution { items, centres, .. } = outcome.best.solution.unwrap();
        assert!(centres.len() == k && centres.is_sorted_by(|a, b| a < b));
        assert!(problem.edges(&items).map(|edge| edge.client).eq(0..problem.client_count()));
        let mut loads = vec![0.0; problem.site_count()];
        for edge in problem.edges(&items) {
            assert!(centres.binary_search(&edge.site).is_ok());
            loads[edge.site] += problem.loads[edge.client];
        }
        assert!(centres.iter().all(|&site| loads[site] <= problem.room(site)));
        assert_eq!(outcome.best.value, problem.costs.moments(&items).objective(1.0));
        highest_bound = highest_bound.max(outcome.bound);
        least_value = least_value.min(outcome.best.value);
    }
    assert!((0.0..=least_value).contains(&highest_bound), "{highest_bound} against {least_value}");
}

#[test]
fn many_points_stop_with_a_solution_and_a_bound() {
    let points = scattered(3000, &mut Random::new(1));
    check_stops(&Sites::from_points(points, vec![1.0; 3000]), 200);
}

#[test]
fn nearly_full_sites_stop_with_a_solution_that_fits() {
    let random = &mut Random::new(1);
    let sites = scattered(12, random);
    let clients = scattered(3000, random);
    let weights: Vec<f64> = (0..3000).map(|_| random.between(1.0, 100.0)).collect();
    let capacity = weights.iter().sum::<f64>() / 9.9;
    let mut sites = Sites::new(sites, Some(clients), Links::Measured(Rounding::None)).weighted(weights);
    // Only the ten largest sites take the load, wherever they are.
    sites.capacities = (0..12).map(|site| if site < 2 { 0.1 * capacity } else { capacity }).collect();
    check_stops(&sites, 10);
}

#[test]
fn centres_on_a_network_stop_before_all_paths_are_found() {
    let mut network = generate::grid(20, 1);
    network.uncertainty = Uncertainty::default();
    let every_node = || (Places::numbered(400), (0..400).collect());
    let sites = Sites::on_network(network, every_node(), every_node());
    let problem = with_k(&sites, &costs_of(&sites), 30);
    let mut refuse = |_: Option<&Snapshot>| false;
    let outcome =
        median::solve(&problem, 0.0, Incumbent::none(), &mut Monitor::new(Limits::default(), &mut refuse));
    assert_eq!((outcome.status, outcome.bound), (Status::Stopped, 0.0));
    assert!(problem.costs.lacks_paths());
}

#[test]
fn the_index_of_many_centres_finds_the_links_that_a_scan_does() {
    for seed in seeds(12) {
        let random = &mut Random::new(seed);
        let mut points = scattered(600, random);
        points.geographic = seed.is_multiple_of(2);
        // Rounding makes many ties.
        let rounding = [Rounding::None, Rounding::Nearest, Rounding::Up][seed as usize % 3];
        let weights = (0..600).map(|_| random.below(3) as f64).collect();
        let sites = Sites::new(points, None, Links::Measured(rounding)).weighted(weights);
        let problem = with_k(&sites, &costs_of(&sites), 250);
        let mut centres = random.permutation(600)[..250].to_vec();
        centres.sort_unstable();
        let scan =
            |client: usize| problem.choices(client, &centres).min_by(|a, b| a.length.total_cmp(&b.length));
        assert_eq!(problem.nearest_links(&centres), (0..600).map(scan).collect(), "seed {seed}");
    }
}

#[test]
fn the_strong_sdp_keeps_the_best_bound_that_it_has_shown() {
    let network = generate::grid(6, 1);
    let costs = network.costs(&Assumptions::default(), &[], &mut Notes::default()).unwrap();
    let trip = network.trip(&costs, 0, 35);
    let settings = Settings { omega: 3.0, epsilon: 1e-6, step: StepRule::LineSearch, seed: 1 };
    let corridor = Corridor::find(&trip.graph, &trip.costs, settings, &mut Monitor::default()).unwrap();
    let by_means = strong::Ending::by_means(&corridor, Status::Stopped).bound;
    for wanted in 1..4 {
        let mut shown = Vec::new();
        let mut observer = |snapshot: Option<&Snapshot>| {
            if let Some(snapshot) = snapshot {
                shown.push(snapshot.bound);
            }
            shown.len() < wanted
        };
        let mut monitor = Monitor::new(Limits::default(), &mut observer);
        let ending = strong::solve(&corridor, &trip.costs, 3.0, &mut monitor).unwrap();
        assert_eq!(ending.status, Status::Stopped);
        assert!(ending.bound > by_means && shown.iter().all(|&bound| bound <= ending.bound), "{shown:?}");
    }
}
