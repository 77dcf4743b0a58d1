use super::*;
use crate::model::linalg::sum_at;
use crate::solve::budget::{self, Budget};
use crate::solve::scenario::{self, Measure, Scenarios};

#[test]
fn the_budget_model_matches_enumeration() {
    for seed in seeds(1000) {
        let mut random = Random::new(seed);
        let (_, trip) = random_trip(&mut random);
        let rise = (0..trip.costs.len()).map(|_| random_mean(&mut random, seed as usize % 2)).collect();
        let model = Budget { mean: &trip.costs.mean, rise, count: 0.5 * random.below(9) as f64 };
        // By duality, the Γ largest rises sum to the least of Γθ + Σ max(rise − θ, 0).
        let score = |path: &[usize]| {
            let at = |theta: f64| {
                model.count * theta + path.iter().map(|&arc| (model.rise[arc] - theta).max(0.0)).sum::<f64>()
            };
            sum_at(model.mean, path) + least(path.iter().map(|&arc| model.rise[arc]).chain([0.0]).map(at))
        };
        let optimum = least(simple_paths(&trip.graph).iter().map(|path| score(path)));
        let outcome = run_checking_bounds(optimum, seed, Limits::default(), |monitor| {
            budget::solve(&trip.graph, &model, monitor)
        });
        assert_proven(&outcome, optimum, seed, score);
    }
}

#[test]
fn the_scenario_models_match_enumeration() {
    for seed in seeds(1200) {
        let mut random = Random::new(seed);
        let (_, Trip { graph, .. }) = random_trip(&mut random);
        let (paths, measure) = (
            simple_paths(&graph),
            [Measure::Cost, Measure::Regret, Measure::RelativeRegret][seed as usize % 3],
        );
        if paths.is_empty() {
            continue;
        }
        let kind = if measure == Measure::RelativeRegret { 0 } else { random.below(4) };
        let days: Vec<Vec<f64>> = (0..1 + random.below(8))
            .map(|_| (0..graph.arcs()).map(|_| random_mean(&mut random, kind)).collect())
            .collect();
        let own_best: Vec<f64> =
            days.iter().map(|day| least(paths.iter().map(|path| sum_at(day, path)))).collect();
        let score = |path: &[usize]| {
            let on_day = |(day, best): (&Vec<f64>, &f64)| match measure {
                Measure::Cost => sum_at(day, path),
                Measure::Regret => sum_at(day, path) - best,
                Measure::RelativeRegret => sum_at(day, path) / best - 1.0,
            };
            days.iter().zip(&own_best).map(on_day).fold(f64::MIN, f64::max)
        };
        let optimum = least(paths.iter().map(|path| score(path)));
        let outcome = run_checking_bounds(optimum, seed, Limits::default(), |monitor| {
            let scenarios = Scenarios::new(&graph, days.clone(), measure, monitor).unwrap();
            scenario::solve(&graph, &scenarios, monitor)
        });
        assert_proven(&outcome, optimum, seed, score);
    }
}
