//! The tasks, on data small enough to work by hand.

use surefoot::{Edit, Example, Oracle, Role, Status, UncertainCosts};
use surefoot_web::{Command, Manifest, Reply, Session, Source};

use super::*;

const TWO_ROADS: &str = "id,from,to,mean,sd\nfast,a,c,10,6\nsteady,a,c,12,1\n";

#[test]
fn the_trade_off_and_the_deadline_find_the_breakpoint() {
    let instance = read(&[TWO_ROADS]).unwrap();
    let curve = prepare(&instance, "from=a to=c").trade_off(3.0).unwrap();
    assert!(curve.complete);
    assert_eq!(
        curve.segments.iter().map(|segment| segment.omega).collect::<Vec<_>>(),
        [[0.0, 0.4], [0.4, 3.0]]
    );
    for (deadline, arc, probability, proven) in [
        (14.0, "steady", 0.977_249_868, true),
        (10.0, "fast", 0.5, true),
        (4.0, "fast", 0.158_655_254, false),
    ] {
        let found = prepare(&instance, "from=a to=c").deadline(deadline).unwrap();
        assert_eq!((&found.solution.arcs[0][..], found.proven), (arc, proven));
        assert_close(found.probability, probability);
    }
}

#[test]
fn a_back_test_fits_on_the_past_alone() {
    let late_days = "20,12\n".repeat(4);
    let instance =
        read(&["id,from,to\np,a,c\nq,a,c\n", &format!("p,q\n9,12\n11,12\n9,12\n11,12\n{late_days}")])
            .unwrap();
    let found = prepare(&instance, "from=a to=c omega=1").back_test(0.5).unwrap();
    let [robust, _, cautious] = &found.solutions[..] else { panic!() };
    assert_eq!(
        (&robust.solution.arcs[0][..], robust.mean, robust.on_time_rate, found.days),
        ("p", 20.0, 0.0, 4)
    );
    assert_close(robust.allowance, 10.0 + (4.0_f64 / 3.0).sqrt());
    assert!(found.guarantee_fails && found.verdict.cause.contains("normal guarantee fails"));
    assert_eq!((&cautious.solution.arcs[0][..], cautious.on_time_rate), ("q", 1.0));

    let files: [(&str, &[u8]); 3] = [
        ("arcs", b"id,from,to\np,a,c\nq,c,a\n"),
        ("days", b"day,p,q\n1,1,1\n2,3,1\n"),
        ("test days", b"day,p,q\n3,2,1\n4,50,1\n"),
    ];
    let instance = read_with(&files, &ReadOptions::default()).unwrap();
    let found = prepare(&instance, "from=a to=c").back_test(0.5).unwrap();
    assert_eq!(
        (found.solutions[0].solution.mean, found.solutions[0].worst, found.solutions[0].on_time_rate),
        (2.0, 50.0, 0.5)
    );
}

#[test]
fn shares_add_up_to_the_variance_and_worst_cases_to_the_objective() {
    for example in [
        Example::City { seed: 1 },
        Example::Grid { size: 6, seed: 1 },
        Example::Towns { seed: 1 },
        Example::Pairs { size: 8, seed: 1 },
    ] {
        let instance = Instance::example(example).unwrap();
        let solution = solve(&instance, "");
        let shares = prepare(&instance, "").shares(&solution).unwrap();
        assert_close(shares.iter().map(|share| share.share).sum(), 1.0);
        assert_close(shares.iter().map(|share| share.worst_case).sum(), solution.objective);
    }
}

#[test]
fn each_model_wins_by_its_own_measure() {
    let found = prepare(&Instance::example(Example::City { seed: 1 }).unwrap(), "").compare().unwrap();
    assert_eq!(found.models.len(), 9);
    for (measure, rival) in found.models.iter().enumerate() {
        assert_eq!(rival.status, Status::Optimal);
        assert_close(
            found.models.iter().map(|other| other.scores[measure]).fold(f64::MAX, f64::min),
            rival.solution.objective,
        );
    }
    let found = prepare(&read(&[TWO_ROADS]).unwrap(), "from=a to=c").compare().unwrap();
    assert_eq!((found.models.len(), found.skipped.len()), (2, 7));
}

#[test]
fn an_edited_sd_keeps_the_correlations() {
    let instance = read(&["id,from,to,mean\np,a,b,5\nq,b,c,5\nr,c,d,1\n", "4,2,0\n2,4,0\n0,0,0\n"]).unwrap();
    let mut asked = question(&instance, "from=a to=d omega=1");
    for (arc, mean, sd) in [("p", Some(1.0), Some(9.0)), ("p", None, Some(4.0)), ("r", None, Some(6.0))] {
        let mut edit = Edit::default();
        (edit.arc, edit.mean, edit.sd) = (arc.into(), mean, sd);
        asked.edits.push(edit);
    }
    assert_close(
        instance.solve(&asked).unwrap().solution.unwrap().objective,
        7.0 + (16.0_f64 + 4.0 + 8.0 + 36.0).sqrt(),
    );
}

#[test]
fn an_observer_gets_an_answer_at_once_and_can_stop_the_run() {
    let instance = Instance::example(Example::Grid { size: 30, seed: 1 }).unwrap();
    let answer = instance
        .solve_observed(&question(&instance, "omega=8"), &mut |progress| progress.answer.is_none())
        .unwrap();
    assert_eq!(answer.status, Status::Stopped);
    assert!(answer.lower_bound.unwrap() < answer.solution.unwrap().objective);
}

#[test]
fn the_same_seed_gives_the_same_run() {
    let instance = Instance::example(Example::Grid { size: 12, seed: 1 }).unwrap();
    let bound = |seed: u64| {
        instance
            .solve(&question(&instance, &format!("method=dfw iterations=4 start={seed}")))
            .unwrap()
            .lower_bound
    };
    assert!(bound(5) == bound(5) && bound(5) != bound(6));
}

#[test]
fn later_uploads_replace_earlier_files_of_the_same_role() {
    let roles = |uploads: &[(&str, u32, &str)]| {
        let manifest = Manifest {
            files: uploads.iter().map(|file| (file.0.to_owned(), file.1)).collect(),
            ..Manifest::default()
        };
        let mut roles = Vec::new();
        Session::default().handle(
            Command::Open(Source::Files(manifest.into())),
            uploads.iter().map(|file| file.2.into()).collect(),
            &mut |reply| {
                if let Reply::Files(review) = reply {
                    roles = review
                        .files
                        .iter()
                        .map(|file| (!file.is_replaced).then_some(file.reading.role))
                        .collect();
                }
            },
        );
        roles
    };
    let (days, places) = ("day,fast,steady\n1,2,3\n2,3,4\n3,3,3\n", "id,x,y\na,0,0\nc,1,1\n");
    let [network, samples, nodes, costs] = [Role::Network, Role::Samples, Role::Nodes, Role::Costs].map(Some);
    assert_eq!(roles(&[("places", 1, places), ("arcs", 2, TWO_ROADS)]), [nodes, network]);
    assert_eq!(
        roles(&[("arcs", 1, TWO_ROADS), ("old", 1, days), ("new", 2, days)]),
        [network, None, samples]
    );
    assert_eq!(
        roles(&[("arcs", 1, TWO_ROADS), ("days", 1, days), ("arcs", 2, TWO_ROADS)]),
        [None, samples, network]
    );
    assert_eq!(
        roles(&[("arcs", 1, TWO_ROADS), ("days", 1, days), ("other", 2, TWO_ROADS)]),
        [None, None, network]
    );
    assert_eq!(roles(&[("arcs", 1, TWO_ROADS), ("towns", 2, "x,y,demand\n0,0,3\n")]), [None, costs]);
    let (links, clients) = ("site,client,cost\ns,a,1\ns,c,2\n", "id,x,y,demand\na,0,0,3\nc,1,1,4\n");
    let (sites, demand) = (Some(Role::Sites), Some(Role::Demand));
    assert_eq!(roles(&[("links", 1, links), ("towns", 2, clients)]), [costs, nodes]);
    assert_eq!(roles(&[("depots", 1, places), ("towns", 2, clients)]), [sites, costs]);
    assert_eq!(
        roles(&[("towns", 1, clients), ("depots", 2, places), ("days", 3, "day,a,c\n1,2,3\n2,3,4\n")]),
        [costs, sites, demand]
    );
    assert_eq!(roles(&[("these", 1, places), ("those", 2, places)]), [None, costs]);
}

#[test]
fn a_mistake_in_a_custom_oracle_is_an_error() {
    struct Always(usize);
    impl Oracle for Always {
        fn minimise(&mut self, _: &[f64]) -> Result<Vec<(usize, f64)>, Error> {
            Ok(vec![(self.0, 1.0)])
        }
    }
    let (costs, mut asked) = (UncertainCosts::dense(vec![3.0], vec![4.0]).unwrap(), Question::default());
    asked.omega = Some(2.0);
    let found = costs.minimise(&mut Always(0), &asked).unwrap();
    assert_eq!((found.objective, found.status), (7.0, Status::Optimal));
    assert_refused(costs.minimise(&mut Always(1), &asked), &["unknown item"]);
}

#[test]
fn mfw_offers_the_best_rounding_that_a_shorter_run_would_return() {
    let mut offers = 0;
    for seed in 1..=8 {
        let instance = Instance::example(surefoot::Example::Pairs { size: 8, seed }).unwrap();
        let run = |limit: usize| {
            instance.solve(&question(&instance, &format!("method=mfw omega=3 iterations={limit}"))).unwrap()
        };
        let least = (1..=12).map(|limit| run(limit).solution.unwrap().objective).fold(f64::MAX, f64::min);
        let answer = run(12);
        offers += usize::from(answer.best_rounding.is_some());
        assert_close(answer.best_rounding.or(answer.solution).unwrap().objective, least);
    }
    assert!(offers > 0);
}

#[test]
fn a_catchment_weighs_its_mean_and_not_its_farthest_cost() {
    let instance = read(&["name,x,y,weight\nA,0,0,5\nB,0,3,2\nC,4,0,1\nD,100,0,0\n"]).unwrap();
    let settings = "k=2 omega=0 open=A open=D";
    let served = prepare(&instance, settings).catchments(&solve(&instance, settings)).unwrap();
    let figures: Vec<_> =
        served.iter().map(|one| (&one.centre[..], one.clients, one.demand, one.mean, one.farthest)).collect();
    assert_eq!(figures, [("A", 3, 8.0, Some(1.25), Some(4.0)), ("D", 1, 0.0, None, Some(0.0))]);
}

#[test]
fn a_short_strong_sdp_reports_its_bound_on_the_way_up() {
    let instance = Instance::example(Example::Grid { size: 4, seed: 1 }).unwrap();
    let mut question = instance.question();
    (question.sdp_method, question.omega, question.epsilon) = (surefoot::SdpMethod::Strong, Some(3.0), 0.0);
    let mut points = Vec::new();
    let mut observer = |progress: surefoot::Progress| (points.extend(progress.points), true).1;
    let answer = instance.prepare(&question).unwrap().watched(&mut observer).sdp().unwrap();
    let own: Vec<_> = points.iter().filter(|point| point.residual.is_some()).collect();
    assert!(own.len() > 1 && own.len() * own[0].iteration == answer.iterations);
    assert!(own[0].bound < answer.lower_bound);
}
