//! Small inputs on which an answer can go wrong without a sign, each with its right value.

use surefoot::{Edit, Role, Status};

use super::*;

fn observed(main: &str, days: &str) -> Instance {
    let inputs = vec![Input::new("main", main), Input::new("days", days).with_role(Role::Samples)];
    Instance::read(inputs, &ReadOptions::default()).unwrap()
}

fn back_test(instance: &Instance, settings: &str) -> surefoot::Distribution {
    prepare(instance, settings).back_test(0.5).unwrap()
}

#[test]
fn a_bound_from_other_prices_does_not_discard_the_best_centres() {
    let links = [
        (0, 0, 20),
        (6, 0, 55),
        (9, 0, 300),
        (13, 0, 175),
        (0, 1, 135),
        (3, 1, 205),
        (5, 1, 220),
        (14, 1, 120),
    ];
    let allowed = links.map(|(site, client, mean)| format!("s{site}c{client},s{site},c{client},{mean}\n"));
    let idle = [1, 2, 4, 7, 8, 10, 11, 12].map(|site| format!("s{site}c0,s{site},c0,inf\n"));
    let instance = observed(
        &format!("id,site,client,mean\n{}{}", allowed.concat(), idle.concat()),
        "s0c0,s6c0,s9c0,s13c0,s0c1,s3c1,s5c1,s14c1\n30,40,330,210,60,210,220,200\n10,70,270,140,210,200,220,40\n",
    );
    let mut asked = question(&instance, "k=4 omega=1.645");
    asked.open = vec!["s0".into()];
    let answer = instance.solve(&asked).unwrap();
    assert_eq!(answer.status, Status::Optimal);
    assert_close(answer.solution.unwrap().objective, 259.895_719_651_556_13);
}

#[test]
fn a_back_test_knows_nothing_of_an_arc_that_was_first_observed_later() {
    let days = "day,old,new\n1,19,\n2,21,\n3,20,5\n4,20,5\n";
    let chosen = |own_mean: &str| {
        let instance = observed(&format!("id,from,to,mean,sd\nold,a,b,20,1\nnew,a,b,{own_mean},1\n"), days);
        let found = back_test(&instance, "from=a to=b");
        let first = &found.solutions[0];
        (
            first.solution.arcs[0].clone(),
            first.solution.mean,
            first.mean,
            found.verdict.cause.contains("leaves them out"),
        )
    };
    assert_eq!(chosen("30"), ("old".into(), 20.0, 20.0, false));
    assert_eq!(chosen("12"), ("new".into(), 12.0, 5.0, false));
    assert_eq!(chosen(""), ("old".into(), 20.0, 20.0, true));

    // A saved file holds the mean of all the days.
    let saved =
        prepare(&observed("id,from,to,sd\nold,a,b,1\nnew,b,c,1\n", days), "from=a to=c").save().unwrap();
    let saved = read_with(&[("saved", &saved)], &ReadOptions::default()).unwrap();
    assert_refused(saved.prepare(&saved.question()).unwrap().back_test(0.5), &["no observations"]);
}

#[test]
fn an_edit_moves_and_stretches_the_test_days_of_an_arc_that_was_first_observed_later() {
    let instance = observed("id,from,to,mean,sd\np,a,b,10,1\nq,a,b,50,1\n", "p,q\n,50\n,51\n10,50\n11,50\n");
    let (mut asked, mut edit) = (question(&instance, "from=a to=b"), Edit::default());
    (edit.arc, edit.mean, edit.sd) = ("p".into(), Some(5.0), Some(2.0));
    asked.edits.push(edit);
    let found = instance.prepare(&asked).unwrap().back_test(0.5).unwrap();
    // Two values with a mean of 5 and an sd of 2 lie √2 from it.
    assert_close(found.solutions[0].mean, 5.0);
    assert_close(found.solutions[0].worst, 5.0 + 2_f64.sqrt());
    assert_close(found.solutions[0].solution.sd, 2.0);
    asked.model = surefoot::Model::Interval;
    assert_refused(instance.prepare(&asked).unwrap().back_test(0.5), &["in the fitted part", "highest cost"]);
}

#[test]
fn a_back_test_fits_the_chosen_model() {
    let instance =
        observed("id,from,to\np,a,b\nq,a,b\n", &format!("p,q\n{}", "1,8\n1,8\n1,8\n9,8\n".repeat(2)));
    for (model, arc, objective) in
        [("ellipsoid", "p", 5.0), ("worst-scenario", "q", 8.0), ("interval", "q", 8.0), ("regret", "p", 1.0)]
    {
        let found = back_test(&instance, &format!("from=a to=b omega=0.5 model={model}"));
        let fitted = &found.solutions[0].solution;
        assert_eq!(fitted.arcs, [arc], "{model}");
        assert_close(fitted.objective, objective);
    }
}

#[test]
fn a_deadline_is_judged_in_standard_deviations() {
    for (arcs, deadline, probability) in [
        ("car,a,b,10,6\nbest,a,b,12,0\n", 12.0, 1.0),
        ("risky,a,b,100000000,10\nbest,a,b,100000002,0.5\n", 100_000_005.0, 0.999_999_999),
        ("car,a,b,0.25,6\nbest,a,c,0.1,0\non,c,b,0.2,0\n", 0.3, 1.0),
    ] {
        let instance = read(&[&format!("id,from,to,mean,sd\n{arcs}")]).unwrap();
        let found = prepare(&instance, "from=a to=b").deadline(deadline).unwrap();
        assert_eq!((&found.solution.arcs[0][..], found.proven), ("best", true));
        assert_close(found.probability, probability);
    }
}

#[test]
fn a_day_is_late_by_any_amount_beside_a_large_offset() {
    let days: String = [0.0, 0.02, 0.0, 0.02].map(|late| format!("{},1\n", 1e8 + late)).concat();
    let instance = observed("id,from,to\np,a,b\nq,b,a\n", &format!("p,q\n{days}"));
    assert_eq!(back_test(&instance, "from=a to=b omega=0").solutions[0].on_time_rate, 0.5);
}

#[test]
fn a_reopened_arc_has_its_risk() {
    let objective = |instance: Instance, settings: &str| {
        let (mut asked, mut edit) =
            (question(&instance, &format!("from=a to=b omega=2 {settings}")), Edit::default());
        (edit.arc, edit.mean) = ("p".into(), Some(10.0));
        asked.edits.push(edit);
        instance.solve(&asked).map(|answer| answer.solution.unwrap().objective)
    };
    let with_sd = |sd: &str| read(&[&format!("id,from,to,mean,sd\np,a,b,inf,{sd}\nq,a,b,12,1\n")]).unwrap();
    assert_eq!(objective(with_sd("6"), ""), Ok(14.0));
    assert_eq!(objective(with_sd(""), "cv=0.1"), Ok(12.0));
    assert_refused(objective(with_sd(""), ""), &["\"p\" has no sd"]);
    let instance = observed("id,from,to,mean\np,a,b,inf\nq,a,b,\n", "p,q\n1,20\n7,20\n");
    assert_eq!(objective(instance, "model=interval"), Ok(13.0));
}

#[test]
fn the_sdp_converges_to_the_small_costs_beside_a_huge_one() {
    let instance = read(&["from,to,mean\na,b,2\nb,c,2\na,b,1e12\n"]).unwrap();
    let found = prepare(&instance, "from=a to=c omega=0").sdp().unwrap();
    assert_eq!(found.status, Status::Converged);
    assert!(
        (3.9999..=4.0).contains(&found.lower_bound.unwrap()) && (found.objective.unwrap() - 4.0).abs() < 1e-4
    );
}

#[test]
fn an_sdp_whose_set_up_outlasts_the_time_limit_is_not_started() {
    let instance = Instance::example(surefoot::Example::Grid { size: 30, seed: 1 }).unwrap();
    let found = prepare(&instance, "time-limit=1").sdp().unwrap();
    assert_eq!((found.status, found.iterations, found.lower_bound), (Status::TimeLimit, 0, None));
}

#[test]
fn a_regret_is_measured_from_the_very_best_route() {
    let days = format!("p,q,r\n{}", "-10,1000000005,1000000000\n".repeat(2));
    let instance = observed("id,from,to,two_way\np,a,b,1\nq,b,c,1\nr,a,c,1\n", &days);
    let route = solve(&instance, "from=a to=c model=regret");
    assert_eq!((route.objective, route.arcs.len()), (0.0, 2));
}

#[test]
fn a_regret_without_time_is_an_answer_with_a_warning() {
    let instance = Instance::example(surefoot::Example::City { seed: 1 }).unwrap();
    let answer = instance.solve(&question(&instance, "model=regret time-limit=0")).unwrap();
    assert_eq!((answer.status, answer.lower_bound), (Status::TimeLimit, Some(0.0)));
    assert!(answer.solution.unwrap().objective >= solve(&instance, "model=regret").objective);
    assert!(answer.warnings.concat().contains("the most that it can be"));
}

/// Two arcs in a row, a third beside them, and four that are priced out.
fn beside_huge_variances(corner: [f64; 4], repair: bool) -> Result<Instance, Error> {
    let entry = |row: usize, column: usize| match (row, column) {
        (0..2, 0..2) => corner[2 * row + column],
        (2, 2) => 25.0,
        _ => f64::from(row == column) * 1e17,
    };
    let row =
        |row: usize| (0..7).map(|column| entry(row, column).to_string()).collect::<Vec<_>>().join(",") + "\n";
    let arcs = format!("from,to,mean\na,b,5\nb,c,5\na,c,6\n{}", "a,c,1e9\n".repeat(4));
    let matrix = Input::new("matrix", (0..7).map(row).collect::<String>()).with_role(Role::Covariance);
    let mut options = ReadOptions::default();
    options.repair = repair;
    Instance::read(vec![Input::new("arcs", arcs), matrix], &options)
}

#[test]
fn huge_variances_excuse_no_fault_among_the_small_ones() {
    assert_refused(beside_huge_variances([1.0, -50.0, -50.0, 1.0], false), &["semi-definite", "-4.9000e1"]);
    assert_refused(
        beside_huge_variances([0.0, -0.123_456_789, -0.123_456_789, 0.0], false),
        &["semi-definite"],
    );
    assert_refused(beside_huge_variances([-4.0, 0.0, 0.0, 1.0], false), &["semi-definite"]);
    assert_refused(beside_huge_variances([9.0, 1.0, 2.0, 9.0], false), &["not symmetric"]);
    let repaired = beside_huge_variances([1.0, -50.0, -50.0, 1.0], true).unwrap();
    assert_close(solve(&repaired, "from=a to=c omega=0").sd, 5.0);
}

#[test]
fn a_common_offset_excuses_no_fault_in_a_covariance() {
    let arcs = format!("from,to,mean\na,b,1000003\nb,c,1000001\n{}", "a,c,1e9\n".repeat(3));
    let matrix = "40,70,0,0,0\n70,40,0,0,0\n0,0,1e18,0,0\n0,0,0,1e18,0\n0,0,0,0,1e18\n";
    assert_refused(read(&[&arcs, matrix]), &["semi-definite", "-3.0000e1"]);
}

#[test]
fn a_constant_cost_may_carry_the_noise_of_its_computation() {
    let instance =
        read(&["from,to,mean\na,b,5\nb,c,5\n", "-2.1e-16,3.3e-16\n3.3e-16,4.000000000000001\n"]).unwrap();
    assert_close(solve(&instance, "from=a to=c omega=1").objective, 12.0);
}

#[test]
fn the_lp_file_keeps_small_variances_beside_a_huge_one() {
    let instance = read(&["from,to,mean\na,b,1\na,b,2\na,b,3\n", "36,3,0\n3,1,0\n0,0,1e16\n"]).unwrap();
    let text = prepare(&instance, "from=a to=b").lp().unwrap();
    let loading = |row: &str, item: &str| {
        let words: Vec<&str> = row.split_whitespace().collect();
        let term = words.windows(3).find(|term| term[2] == item);
        term.map_or(0.0, |term| term[..2].concat().parse::<f64>().unwrap())
    };
    let factors = || text.lines().filter(|line| line.contains("- 1.0 f"));
    for (a, b, covariance) in [("x1", "x1", 36.0), ("x1", "x2", 3.0), ("x2", "x2", 1.0), ("x3", "x3", 1e16)] {
        assert_close(factors().map(|row| loading(row, a) * loading(row, b)).sum(), covariance);
    }
}

#[test]
fn a_huge_link_that_hedges_hides_no_assignment() {
    let links = Input::new("links", "id,site,client,cost\nax,A,x,10\nbx,B,x,12\nay,A,y,10\nby,B,y,11\n");
    let days = Input::new("days", "ax,bx,ay,by\n5,12,10,3e18\n15,12,10,0\n").with_role(Role::Samples);
    let instance = Instance::read(vec![links, days], &ReadOptions::default()).unwrap();
    assert_close(solve(&instance, "k=2 omega=2").objective, 22.0);
}
