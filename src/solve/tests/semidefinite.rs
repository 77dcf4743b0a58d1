use super::*;
use crate::oracle::flow::Flow;
use crate::solve::sdp::{self, Algorithm};

#[test]
fn the_fast_method_converges_to_the_nominal_flow() {
    for seed in seeds(150) {
        let mut random = Random::new(seed);
        let trip = trip_through(&mut random_network(&mut random), &mut random, &[Scale::Plain]);
        let omega = random.between(0.0, 5.0);
        let Some(nominal) = Flow::default().solve(&trip.graph, &trip.costs.mean) else { continue };
        let ending =
            sdp::solve(&trip.graph, &trip.costs, omega, Algorithm::Fast, &mut Monitor::default()).unwrap();
        assert_eq!(ending.status, Status::Converged, "seed {seed}");
        let (bound, allowed) = (ending.bound.unwrap(), 1e-3 * nominal.abs().max(1.0));
        assert!(
            (ending.measures.objective - nominal).abs() <= allowed,
            "seed {seed}: {:?} against {nominal}",
            ending.measures
        );
        assert!(
            bound <= nominal + 1e-9 && bound >= nominal - allowed,
            "seed {seed}: {bound} against {nominal}"
        );
    }
}

#[test]
fn at_any_scale_a_bound_is_valid_and_a_converged_run_has_the_value() {
    let mut converged = 0;
    for seed in seeds(400) {
        let mut random = Random::new(seed);
        let (trip, omega) = (random_trip(&mut random), random_omega(&mut random));
        let Some(nominal) = Flow::default().solve(&trip.graph, &trip.costs.mean) else { continue };
        let mut monitor = Monitor::default();
        monitor.limits.iterations = Some(3000);
        let ending = sdp::solve(&trip.graph, &trip.costs, omega, Algorithm::Fast, &mut monitor).unwrap();
        let truth = Truth::among(&routes(&trip.graph), seed, scorer(&trip.costs, 0.0));
        assert!(ending.bound.is_none_or(|bound| bound <= truth.best.value), "seed {seed}");
        if ending.status == Status::Converged {
            let mut flow = Flow::default();
            flow.solve(&trip.graph, &trip.costs.mean);
            let size: f64 = flow.arcs().iter().map(|&arc| trip.costs.mean[arc].abs()).sum();
            let allowed = 1e-4 * size.max(crate::model::costs::least_size(trip.costs.mean.iter().copied()));
            assert!((ending.measures.objective - nominal).abs() <= allowed, "seed {seed}");
            converged += 1;
        }
    }
    assert!(converged > 200, "{converged}");
}

#[test]
fn an_unfinished_run_gives_no_bound() {
    let trip = grid_trip(3, 1);
    for algorithm in [Algorithm::Fast, Algorithm::Pierra(Default::default())] {
        let mut monitor = Monitor::default();
        monitor.limits.iterations = Some(5);
        let ending = sdp::solve(&trip.graph, &trip.costs, 1.0, algorithm, &mut monitor).unwrap();
        assert_eq!((ending.status, ending.iterations, ending.bound), (Status::IterationLimit, 5, None));
        assert!(ending.measures.residual > 1e-3);
    }
}
