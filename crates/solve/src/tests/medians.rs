//! The searches for centres and MFW, against enumeration and the examples of the thesis.

use std::sync::Arc;

use surefoot_model::question::StepRule;
use surefoot_model::sites::{LinkCosts, Rules};

use super::*;
use crate::frank_wolfe::Settings;
use crate::median::{self, Tuning};
use crate::mfw;

fn exact(problem: &Placement, omega: f64, monitor: &mut Monitor) -> Outcome {
    median::solve(problem, omega, Incumbent::none(), monitor)
}

/// What checking one instance has shown.
struct Checked {
    nodes: usize,
    has_solution: bool,
}

/// So little memory and enumeration make a small instance take every path that a large one does.
fn cramped_tuning(random: &mut Random) -> Tuning {
    Tuning {
        few_links: 0,
        max_listed_links: pick(random, &[4, 20, 1000]),
        few_sets: 1.0,
        max_enumeration_work: pick(random, &[0.0, 30.0]),
        min_clients_per_depot: pick(random, &[0, 0, 30]),
        core_links: pick(random, &[0, 1, 30]),
        many_centres: pick(random, &[1, 30]),
        ..NO_SWEEP
    }
}

const NO_SWEEP: Tuning = Tuning { max_sweep_work: 0.0, ..Tuning::DEFAULT };

/// The sweep may take over without a trial, at any size.
const EARLY_SWEEP: Tuning = Tuning {
    few_sets: 0.0,
    min_clients_per_centre: 0,
    min_trial_nodes: 0,
    max_sweep_work: f64::MAX,
    ..Tuning::DEFAULT
};

fn check_against_enumeration(seed: u64, random: &mut Random, shape: Shape) -> Checked {
    let drawn = Location::random(random, shape);
    let omega = random_omega(random);
    let problem = drawn.problem();
    let truth = Truth::among(&drawn.solutions(), seed, scorer(&drawn.plain, omega));
    let check =
        |found: Option<Solution>| assert!(found.is_none_or(|found| drawn.allows(&found)), "seed {seed}");
    let solve = |tuning: Tuning, monitor: &mut Monitor| {
        median::solve_with(tuning, &problem, omega, Incumbent::none(), monitor)
    };
    // Demands a proof, and returns its nodes.
    let prove = |tuning: Tuning| {
        let mut nodes = 0;
        check(truth.prove(|monitor| {
            let outcome = solve(tuning, monitor);
            nodes = outcome.iterations;
            outcome
        }));
        nodes
    };

    let limits = Limits { iterations: Some(1 + random.below(6)), ..Limits::default() };
    check(truth.watch(limits, |monitor| exact(&problem, omega, monitor)).best.solution);
    let cramped = cramped_tuning(random);
    let sweeping =
        Tuning { unproven_risk: 0.0, max_sweep_node_work: pick(random, &[0.0, 1e3, 1e9]), ..EARLY_SWEEP };
    let mut nodes = prove(Tuning::DEFAULT);
    prove(sweeping);
    nodes += prove(cramped);

    let tuning = [Tuning::DEFAULT, cramped, sweeping][seed as usize % 3];
    for calls in [0, 2 + seed as usize % 8, 10 + seed as usize % 190] {
        check(truth.stop_after(calls, |monitor| solve(tuning, monitor)));
    }

    let is_plain = !shape.has_terms && !shape.has_capacities && drawn.max_cost.is_none();
    if is_plain && shape.sites < 8 && drawn.lengths.iter().all(|length| length.is_finite()) {
        let step = if seed.is_multiple_of(3) { StepRule::Away } else { StepRule::LineSearch };
        let settings = Settings { omega, epsilon: 1e-6, step, seed };
        let solve_by_mfw = |monitor: &mut Monitor| {
            let (outcome, _) = mfw::solve(&problem, settings, monitor).unwrap();
            outcome
        };
        let outcome = truth.watch(Limits { iterations: Some(30), ..Limits::default() }, solve_by_mfw);
        assert!(drawn.allows(&outcome.best.solution.unwrap()), "seed {seed}");
        assert!(drawn.allows(&truth.stop_after(0, solve_by_mfw).unwrap()), "seed {seed}");
    }
    Checked { nodes, has_solution: truth.best.solution.is_some() }
}

/// The instances must need a search, and many must have a solution.
fn check_all(count: u64, least_nodes: usize, shape: impl Fn(&mut Random, u64) -> Shape) {
    let mut nodes = 0;
    let mut solvable = 0;
    for seed in seeds(count) {
        let random = &mut Random::new(seed);
        let shape = shape(random, seed);
        let checked = check_against_enumeration(seed, random, shape);
        nodes += checked.nodes;
        if checked.has_solution {
            solvable += 1;
        }
    }
    assert!(nodes >= least_nodes && 3 * solvable > count, "{nodes} nodes, {solvable} with a solution");
}

fn small(random: &mut Random, seed: u64) -> Shape {
    let sites = 2 + random.below(5);
    let clients = if seed.is_multiple_of(2) { sites } else { 1 + random.below(5) };
    let k = 1 + random.below(sites.min(4));
    Shape {
        sites,
        clients,
        k,
        allowed: pick(random, &[1.0, 1.0, 0.6]),
        has_terms: !seed.is_multiple_of(3),
        ..Shape::default()
    }
}

/// Enough sets of centres for the relaxation, fixing and branching to run. Few links keep the
/// assignments countable, and let a bound prove that centres cannot serve every client.
fn sparse(random: &mut Random, seed: u64) -> Shape {
    let sites = 14 + random.below(8);
    let clients = 2 + random.below(5);
    let k = 3 + random.below(2);
    let allowed = pick(random, &[100.0_f64, 1000.0]).powf(1.0 / clients as f64) / sites as f64;
    Shape { sites, clients, k, allowed, has_terms: seed.is_multiple_of(2), ..Shape::default() }
}

#[test]
fn small_instances_match_enumeration_of_centres_and_assignments() {
    check_all(3000, 5000, small);
}

#[test]
fn sparse_instances_with_many_sites_match_enumeration() {
    check_all(2000, 5000, sparse);
}

#[test]
fn square_instances_with_many_sites_match_enumeration() {
    check_all(60, 100, |random, seed| Shape {
        sites: 12,
        clients: 12,
        k: 4 + random.below(5),
        allowed: 0.2,
        ..sparse(random, seed)
    });
}

#[test]
fn capacities_match_enumeration() {
    check_all(2000, 5000, |random, seed| Shape { has_capacities: true, ..small(random, seed) });
    check_all(600, 2000, |random, seed| Shape { has_capacities: true, ..sparse(random, seed) });
    check_all(200, 2000, |random, seed| Shape {
        sites: 3,
        clients: 8,
        k: 2 + random.below(2),
        has_capacities: true,
        ..small(random, seed)
    });
}

#[test]
fn capacities_with_margins_match_enumeration() {
    let shape =
        |random: &mut Random, seed| Shape { has_capacities: true, has_margins: true, ..small(random, seed) };
    check_all(700, 2000, shape);
    check_all(100, 1000, |random, seed| Shape {
        sites: 3,
        clients: 8,
        k: 2 + random.below(2),
        ..shape(random, seed)
    });
}

fn costs_of(sites: &Sites, assumptions: Assumptions) -> Arc<LinkCosts> {
    Arc::new(LinkCosts::new(sites, &assumptions, &[], None, &mut Notes::default()).unwrap())
}

fn with_k<'a>(sites: &'a Sites, costs: &Arc<LinkCosts>, k: usize) -> Placement<'a> {
    Placement::new(sites, costs, Rules { k: Some(k), ..Rules::default() }).unwrap()
}

/// Too many assignments to enumerate, so the search that branches on sites is the reference.
#[test]
fn a_sweep_on_any_number_of_threads_matches_branching() {
    for seed in seeds(12) {
        let random = &mut Random::new(seed);
        let sites = generate::pairs(12 + random.below(8), seed);
        let problem = with_k(&sites, &costs_of(&sites, Assumptions::default()), 2 + random.below(4));
        let omega = (1 + seed % 4) as f64;
        let solve = |tuning: Tuning, threads: usize| {
            let mut monitor = Monitor::unobserved(Limits { threads, ..Limits::default() });
            let outcome = median::solve_with(tuning, &problem, omega, Incumbent::none(), &mut monitor);
            assert_eq!(outcome.status, Status::Optimal, "seed {seed}");
            outcome
        };
        let sweeping = Tuning { max_sweep_node_work: 0.0, ..EARLY_SWEEP };
        let swept = solve(sweeping, 1);
        let threaded = solve(sweeping, 3);
        assert_eq!(swept.best.value, threaded.best.value, "seed {seed}");
        assert_eq!(swept.best.solution, threaded.best.solution, "seed {seed}");
        assert_eq!(swept.iterations, threaded.iterations, "seed {seed}");
        let branched = solve(NO_SWEEP, 1);
        assert!((swept.best.value / branched.best.value - 1.0).abs() < 1e-6, "seed {seed}");
    }
}

#[test]
fn a_stop_at_any_point_of_the_handover_keeps_what_was_shown() {
    struct Shown {
        nodes: usize,
        value: f64,
        bound: f64,
    }
    const NOTHING: Shown = Shown { nodes: 0, value: f64::INFINITY, bound: f64::NEG_INFINITY };

    let sites = generate::pairs(14, 1);
    let problem = with_k(&sites, &costs_of(&sites, Assumptions::default()), 3);
    let sweeping = Tuning { few_sets: 0.0, min_trial_nodes: 2, unproven_risk: 0.0, ..Tuning::DEFAULT };
    let mut at_last_stop = NOTHING;
    for patience in 0.. {
        let mut calls = 0;
        let mut shown = NOTHING;
        let mut observer = |snapshot: Option<&Snapshot>| {
            if let Some(now) = snapshot {
                assert!(
                    now.iteration >= shown.nodes && now.best.value <= shown.value && now.bound >= shown.bound
                );
                shown = Shown { nodes: now.iteration, value: now.best.value, bound: now.bound };
            }
            calls += 1;
            calls <= patience
        };
        let mut monitor = Monitor::new(Limits::default(), &mut observer);
        let outcome = median::solve_with(sweeping, &problem, 3.0, Incumbent::none(), &mut monitor);
        assert!(outcome.best.value <= shown.value && outcome.bound >= shown.bound, "after {patience} calls");
        if outcome.status != Status::Stopped || shown.nodes > 4 {
            break;
        }
        at_last_stop = shown;
    }
    assert!(at_last_stop.nodes > 2 && at_last_stop.bound.is_finite(), "the sweep was never stopped");
}

/// Where sd follows the mean, the nearest centre is best, so far larger instances can be enumerated.
#[test]
fn branching_on_sites_and_intervals_matches_enumeration_of_centres() {
    const POINTS: usize = 42;
    const K: usize = 5;
    for seed in seeds(8) {
        let sites = Sites { uncertainty: Uncertainty::default(), ..generate::pairs(POINTS, seed) };
        let omega = random_omega(&mut Random::new(seed));
        let correlation = if seed.is_multiple_of(2) { 0.0 } else { 0.1 };
        let link_costs =
            costs_of(&sites, Assumptions { cv: Some(1.0), correlation, ..Assumptions::default() });
        let problem = with_k(&sites, &link_costs, K);
        let costs = link_costs.select(&(0..POINTS * POINTS).collect::<Vec<_>>());
        let score = |means: &[f64]| {
            let sum: f64 = means.iter().sum();
            let squares: f64 = means.iter().map(|mean| mean * mean).sum();
            sum + omega * ((1.0 - correlation) * squares + correlation * sum * sum).sqrt()
        };
        let mut optimum = Incumbent::none();
        try_completions(&costs.mean, &[f64::INFINITY; POINTS], &mut Vec::new(), &score, &mut optimum);
        let centres = optimum.solution.unwrap().centres;
        let nearest = |client: usize| {
            let links = centres.iter().map(|site| client * POINTS + site);
            links.min_by(|&a, &b| costs.mean[a].total_cmp(&costs.mean[b])).unwrap()
        };
        let best = Solution::with_centres((0..POINTS).map(nearest).collect(), centres);
        Truth::among(&[best], seed, scorer(&costs, omega)).prove(|monitor| exact(&problem, omega, monitor));
    }

    /// Offers every set that starts with these centres. `nearest` has each client's least mean to them.
    fn try_completions(
        means: &[f64],
        nearest: &[f64],
        centres: &mut Vec<usize>,
        score: &dyn Fn(&[f64]) -> f64,
        best: &mut Incumbent,
    ) {
        if centres.len() == K {
            best.offer(score(nearest), Solution::with_centres(Vec::new(), centres.clone()));
            return;
        }
        for site in centres.last().map_or(0, |last| last + 1)..POINTS {
            let nearer: Vec<f64> =
                nearest.iter().zip(&means[site * POINTS..]).map(|(a, b)| a.min(*b)).collect();
            centres.push(site);
            try_completions(means, &nearer, centres, score, best);
            centres.pop();
        }
    }
}

fn square(rows: &[[f64; 10]; 10]) -> (Sites, Arc<LinkCosts>) {
    let sites = Sites::from_matrix(Places::numbered(10), rows.concat());
    let costs = costs_of(&sites, Assumptions::default());
    (sites, costs)
}

/// The distances of the thesis's section IV.3. Centres {2, 3} tie with {3, 7}.
#[test]
fn the_ten_point_example_costs_twenty() {
    let upper: [&[u8]; 9] = [
        &[2, 11, 4, 5, 10, 3, 5, 13, 11],
        &[10, 2, 3, 9, 2, 4, 12, 9],
        &[9, 7, 2, 8, 6, 2, 3],
        &[2, 8, 3, 4, 11, 8],
        &[7, 3, 3, 9, 6],
        &[7, 4, 5, 5],
        &[2, 10, 8],
        &[9, 6],
        &[3],
    ];
    let mut rows = [[0.0; 10]; 10];
    for ((a, b), &distance) in surefoot_model::costs::pairs(10).zip(&upper.concat()) {
        rows[a][b] = f64::from(distance);
        rows[b][a] = f64::from(distance);
    }
    let (sites, costs) = square(&rows);
    let best = exact(&with_k(&sites, &costs, 2), 0.0, &mut Monitor::default()).best;
    assert_eq!(best.value, 20.0);
    assert!([vec![1, 2], vec![2, 6]].contains(&best.solution.unwrap().centres));
}

/// The example of section IV.4.2, whose result belongs in rows 1 and 8.
#[test]
fn the_rounding_example_opens_points_one_and_eight() {
    let mut by_site = [[0.0; 10]; 10];
    by_site[0] = [0.528, 0.0, 0.528, 0.0, 0.0, 0.0, 0.0, 0.048, 0.0, 0.528];
    by_site[1] = [0.0, 0.144, 0.144, 0.144, 0.015, 0.0, 0.144, 0.144, 0.0, 0.0];
    by_site[3] = [0.0, 0.384, 0.0, 0.384, 0.384, 0.384, 0.0, 0.0, 0.319, 0.25];
    by_site[4] = [0.0, 0.0, 0.0, 0.088, 0.088, 0.088, 0.0882, 0.0, 0.0, 0.088];
    by_site[5] = [0.0, 0.0, 0.0, 0.043, 0.043, 0.043, 0.0, 0.0, 0.043, 0.0];
    by_site[7] = [0.467, 0.467, 0.004, 0.0, 0.465, 0.144, 0.427, 0.467, 0.297, 0.129];
    by_site[8] = [0.0, 0.0, 0.320, 0.336, 0.0, 0.336, 0.336, 0.336, 0.336, 0.0];
    let opened: Vec<f64> = (0..10).map(|site| by_site[site][site]).collect();
    let served: Vec<f64> = (0..100).map(|link| by_site[link % 10][link / 10]).collect();
    let (sites, costs) = square(&[[1.0; 10]; 10]);
    let problem = with_k(&sites, &costs, 2);
    let mut tie_winners = std::collections::BTreeSet::new();
    for seed in 0..20 {
        let rounded = mfw::round(&problem, &opened, &served, &mut Random::new(seed)).unwrap();
        let mut centre_of: Vec<usize> =
            rounded.items.iter().map(|&link| problem.edge(link).site + 1).collect();
        tie_winners.insert(centre_of.remove(3));
        assert_eq!(rounded.centres, [0, 7]);
        assert_eq!(centre_of, [1, 8, 1, 8, 8, 8, 8, 8, 1]);
    }
    assert_eq!(tie_winners.into_iter().collect::<Vec<_>>(), [1, 8], "point 4 is a tie");
}
