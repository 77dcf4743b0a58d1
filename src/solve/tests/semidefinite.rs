use super::*;
use crate::oracle::flow::Flow;
use crate::solve::outcome::Status;
use crate::solve::sdp::{self, Algorithm};

#[test]
fn the_fast_method_converges_to_the_nominal_flow() {
    for seed in seeds(150) {
        let mut random = Random::new(seed);
        let ((_, trip), omega) = (random_trip(&mut random), random_omega(&mut random));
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
