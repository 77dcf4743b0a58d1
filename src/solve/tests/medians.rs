use super::*;
use crate::solve::frank_wolfe::{Settings, StepRule};
use crate::solve::{median, mfw};

fn exact(problem: &Placement, omega: f64, monitor: &mut Monitor) -> Outcome {
    median::solve(problem, omega, Incumbent::none(), monitor)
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
    allowed: f64,
    with_mfw: bool,
) {
    let ((sites, costs), omega) =
        (random_sites(random, site_count, client_count, allowed), random_omega(random));
    let open = ["1".to_owned(), (1 + random.below(site_count)).to_string()];
    let problem = Placement::new(&sites, &costs, k, &open[..pick(random, &[0, 0, 1, 1, 2]).min(k)]).unwrap();
    let truth = Truth::among(&clusterings(&problem), seed, scorer(&costs, omega));
    let limits = Limits { iterations: Some(1 + random.below(6)), ..Limits::default() };
    truth.watch(limits, |monitor| exact(&problem, omega, monitor));
    truth
        .prove(|monitor| exact(&problem, omega, monitor))
        .inspect(|found| assert_is_clustering(&problem, found));

    if with_mfw && costs.mean.iter().all(|mean| mean.is_finite()) {
        let (settings, limits) = (
            Settings { omega, epsilon: 1e-6, step: StepRule::LineSearch, seed },
            Limits { iterations: Some(30), ..Limits::default() },
        );
        let outcome = truth.watch(limits, |monitor| mfw::solve(&problem, settings, monitor).unwrap().0);
        assert_is_clustering(&problem, &outcome.best.solution.unwrap());
    }
}

#[test]
fn small_instances_match_enumeration_of_centres_and_assignments() {
    for seed in seeds(3000) {
        let random = &mut Random::new(seed);
        let sites = 2 + random.below(5);
        let shape =
            [sites, if seed % 2 == 0 { sites } else { 1 + random.below(5) }, 1 + random.below(sites.min(4))];
        let allowed = pick(random, &[1.0, 1.0, 0.6]);
        check_against_enumeration(seed, random, shape, allowed, seed % 3 == 0);
    }
}

/// These have enough sets of centres for the relaxation, fixing and branching to run. Few links keep
/// the assignments countable, and let a bound prove that centres cannot serve every client.
#[test]
fn sparse_instances_with_many_sites_match_enumeration() {
    for seed in seeds(3000) {
        let random = &mut Random::new(seed);
        let shape @ [sites, clients, _] = [14 + random.below(8), 2 + random.below(5), 3 + random.below(2)];
        let allowed = pick(random, &[100.0_f64, 1000.0]).powf(1.0 / clients as f64) / sites as f64;
        check_against_enumeration(seed, random, shape, allowed, false);
    }
}

#[test]
fn square_instances_with_many_sites_match_enumeration() {
    for seed in seeds(100) {
        let random = &mut Random::new(seed);
        let k = 4 + random.below(5);
        check_against_enumeration(seed, random, [12, 12, k], 0.2, false);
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
            .costs(
                &Assumptions { cv: Some(1.0), correlation, ..Assumptions::default() },
                &mut Notes::default(),
            )
            .unwrap();
        let problem = Placement::new(&sites, &costs, 5, &[]).unwrap();
        let score = |means: &[f64]| {
            let (sum, squares) =
                means.iter().fold((0.0, 0.0), |(sum, squares), mean| (sum + mean, squares + mean * mean));
            sum + omega * ((1.0 - correlation) * squares + correlation * sum * sum).sqrt()
        };
        let centres = best_completion(&costs.mean, &[f64::INFINITY; POINTS], &mut Vec::new(), &score).1;
        let nearest = |client: usize| {
            let links = centres.iter().map(|site| client * POINTS + site);
            links.min_by(|&a, &b| costs.mean[a].total_cmp(&costs.mean[b])).unwrap()
        };
        let best = Solution { items: (0..POINTS).map(nearest).collect(), centres };
        Truth::among(&[best], seed, scorer(&costs, omega)).prove(|monitor| exact(&problem, omega, monitor));
    }

    fn best_completion(
        means: &[f64],
        nearest: &[f64],
        centres: &mut Vec<usize>,
        score: &dyn Fn(&[f64]) -> f64,
    ) -> (f64, Vec<usize>) {
        if centres.len() == 5 {
            return (score(nearest), centres.clone());
        }
        let first = centres.last().map_or(0, |last| last + 1);
        let with = |site: usize| {
            let nearer: Vec<f64> =
                nearest.iter().zip(&means[site * POINTS..]).map(|(a, b)| a.min(*b)).collect();
            centres.push(site);
            let best = best_completion(means, &nearer, centres, score);
            centres.pop();
            best
        };
        (first..POINTS).map(with).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::INFINITY, Vec::new()))
    }
}

fn square(rows: &[[f64; 10]; 10]) -> (Sites, Costs) {
    let sites = Sites::from_matrix(Places::numbered(10), rows.concat());
    let costs = sites.costs(&Assumptions::default(), &mut Notes::default()).unwrap();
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
    let best = exact(&Placement::new(&sites, &costs, 2, &[]).unwrap(), 0.0, &mut Monitor::default()).best;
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
