use super::*;
use crate::model::sites::Placement;
use crate::solve::frank_wolfe::{Settings, StepRule};
use crate::solve::outcome::Solution;
use crate::solve::{median, mfw};

/// Every set of centres with every assignment to it.
pub fn clusterings(problem: &Placement, mut visit: impl FnMut(&[usize])) {
    let sites = problem.site_count();
    for bits in (0..1_u32 << sites).filter(|bits| bits.count_ones() as usize == problem.k) {
        let is_centre = |site: usize| bits >> site & 1 == 1;
        if !problem.open.iter().all(|&site| is_centre(site)) {
            continue;
        }
        let mut options = vec![Vec::new(); problem.client_count()];
        for link in (0..problem.costs.len()).filter(|&link| problem.costs.mean[link].is_finite()) {
            let (site, client) = problem.data.ends(link);
            if is_centre(site) && !(problem.data.is_square() && is_centre(client) && site != client) {
                options[client].push(link);
            }
        }
        for mut code in 0..options.iter().map(Vec::len).product() {
            let pick = |links: &Vec<usize>| {
                let link = links[code % links.len()];
                code /= links.len();
                link
            };
            visit(&options.iter().map(pick).collect::<Vec<_>>());
        }
    }
}

fn assert_is_clustering(problem: &Placement, solution: &Solution) {
    assert_eq!((solution.centres.len(), solution.items.len()), (problem.k, problem.client_count()));
    assert!(
        solution.centres.is_sorted_by(|a, b| a < b)
            && problem.open.iter().all(|site| solution.centres.contains(site))
    );
    for (client, &link) in solution.items.iter().enumerate() {
        let (site, served) = problem.data.ends(link);
        assert!(served == client && solution.centres.contains(&site));
        assert!(!problem.data.is_square() || !solution.centres.contains(&client) || site == client);
    }
}

fn check_against_enumeration(
    seed: u64,
    random: &mut Random,
    [site_count, client_count, k]: [usize; 3],
    with_mfw: bool,
) {
    let ((sites, costs), omega) = (random_sites(random, site_count, client_count), random_omega(random));
    let open: Vec<String> =
        (random.below(5) == 0).then(|| (1 + random.below(site_count)).to_string()).into_iter().collect();
    let (problem, score) = (Placement::new(&sites, &costs, k, &open).unwrap(), scorer(&costs, omega));
    let mut optimum = f64::INFINITY;
    clusterings(&problem, |links| optimum = optimum.min(score(links)));
    let outcome = run_checking_bounds(optimum, seed, Limits::default(), |monitor| {
        median::solve(&problem, omega, monitor)
    });
    assert_proven(&outcome, optimum, seed, &score);
    outcome.best.solution.inspect(|solution| assert_is_clustering(&problem, solution));

    if with_mfw && costs.mean.iter().all(|mean| mean.is_finite()) {
        let (settings, limits) = (
            Settings { omega, epsilon: 1e-6, step: StepRule::LineSearch, seed },
            Limits { iterations: Some(30), ..Limits::default() },
        );
        let outcome = run_checking_bounds(optimum, seed, limits, |monitor| {
            mfw::solve(&problem, settings, monitor).unwrap().0
        });
        assert_is_clustering(&problem, &outcome.best.solution.unwrap());
        assert!(outcome.best.value >= optimum - tolerance(optimum), "seed {seed}");
    }
}

#[test]
fn small_instances_match_enumeration_of_centres_and_assignments() {
    for seed in seeds(1500) {
        let mut random = Random::new(seed);
        let sites = 2 + random.below(6);
        let shape =
            [sites, if seed % 2 == 0 { sites } else { 1 + random.below(6) }, 1 + random.below(sites.min(4))];
        check_against_enumeration(seed, &mut random, shape, seed % 5 == 0);
    }
}

/// These have enough sets of centres for the relaxation, fixing and branching to run.
#[test]
fn instances_with_many_sites_match_enumeration() {
    for seed in seeds(240) {
        let shape = [[16, 5, 3], [14, 4, 4], [18, 6, 3], [12, 12, 8]][seed as usize % 4];
        if shape[2] < 8 || seed % 40 == 3 {
            check_against_enumeration(seed, &mut Random::new(seed), shape, false);
        }
    }
}

/// Where sd follows the mean, the nearest centre is best, so far larger instances can be enumerated.
#[test]
fn branching_on_sites_and_intervals_matches_enumeration_of_centres() {
    const POINTS: usize = 42;
    for seed in seeds(8) {
        let mut random = Random::new(seed);
        let sites = Sites { uncertainty: Uncertainty::default(), ..generate::pairs(POINTS, seed) };
        let (omega, correlation) = (random_omega(&mut random), [0.0, 0.1][seed as usize % 2]);
        let costs = sites
            .costs(&Assumptions { cv: Some(1.0), correlation, ..Assumptions::default() }, &mut Vec::new())
            .unwrap();
        fn best_completion(
            means: &[f64],
            nearest: &[f64],
            first: usize,
            wanted: usize,
            score: &dyn Fn(&[f64]) -> f64,
        ) -> f64 {
            if wanted == 0 {
                return score(nearest);
            }
            least((first..POINTS).map(|site| {
                let nearer: Vec<f64> =
                    nearest.iter().zip(&means[site * POINTS..]).map(|(a, b)| a.min(*b)).collect();
                best_completion(means, &nearer, site + 1, wanted - 1, score)
            }))
        }
        let optimum = best_completion(&costs.mean, &[f64::INFINITY; POINTS], 0, 5, &|means| {
            let (sum, squares) =
                means.iter().fold((0.0, 0.0), |(sum, squares), mean| (sum + mean, squares + mean * mean));
            sum + omega * ((1.0 - correlation) * squares + correlation * sum * sum).sqrt()
        });
        let problem = Placement::new(&sites, &costs, 5, &[]).unwrap();
        let outcome = run_checking_bounds(optimum, seed, Limits::default(), |monitor| {
            median::solve(&problem, omega, monitor)
        });
        assert_proven(&outcome, optimum, seed, |links| costs.moments(links).objective(omega));
    }
}

fn square(rows: &[[f64; 10]; 10]) -> (Sites, Costs) {
    let sites = Sites::from_matrix(Places::numbered(10), rows.concat());
    let costs = sites.costs(&Assumptions::default(), &mut Vec::new()).unwrap();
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
    for ((a, b), &distance) in crate::model::costs::pairs(10).zip(&upper.concat()) {
        (rows[a][b], rows[b][a]) = (f64::from(distance), f64::from(distance));
    }
    let (sites, costs) = square(&rows);
    let best =
        median::solve(&Placement::new(&sites, &costs, 2, &[]).unwrap(), 0.0, &mut Monitor::default()).best;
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
    let problem = Placement::new(&sites, &costs, 2, &[]).unwrap();
    let mut tie_winners = std::collections::BTreeSet::new();
    for seed in 0..20 {
        let rounded = mfw::round(&problem, &opened, &served, &mut Random::new(seed)).unwrap();
        let mut centre_of: Vec<usize> = rounded.items.iter().map(|&link| problem.site(link) + 1).collect();
        tie_winners.insert(centre_of.remove(3));
        assert_eq!((rounded.centres, centre_of), (vec![0, 7], vec![1, 8, 1, 8, 8, 8, 8, 8, 1]));
    }
    assert_eq!(tie_winners.into_iter().collect::<Vec<_>>(), [1, 8], "point 4 is a tie");
}
