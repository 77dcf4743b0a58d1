//! The analyses of location problems with uncertain demand, against arithmetic done here.

use surefoot::{LocationBuilder, Status};

use super::*;

const SITES: [&str; 3] = ["p", "q", "r"];
const CLIENTS: [&str; 4] = ["a", "b", "c", "d"];
const COSTS: [[f64; 4]; 3] = [[1.0, 2.0, 7.0, 9.0], [5.0, 3.0, 4.0, 4.0], [9.0, 8.0, 1.0, 6.0]];
/// Client c is small but erratic.
const DAYS: [[f64; 4]; 6] = [
    [10.0, 4.0, 0.0, 6.0],
    [11.0, 6.0, 15.0, 5.0],
    [9.0, 5.0, 0.0, 7.0],
    [10.0, 3.0, 1.0, 6.0],
    [12.0, 7.0, 0.0, 4.0],
    [8.0, 5.0, 2.0, 8.0],
];

fn depots() -> LocationBuilder {
    LocationBuilder::rectangle(&SITES, &CLIENTS, COSTS.as_flattened())
}

fn observed() -> LocationBuilder {
    depots().demand_history(DAYS.as_flattened())
}

/// Each client's site.
type Plan = [usize; 4];

fn plan_of(choice: &Choice) -> Plan {
    CLIENTS.map(|client| SITES.iter().position(|&site| site == choice.assignment[client]).unwrap())
}

fn used(plan: Plan) -> Vec<usize> {
    (0..3).filter(|site| plan.contains(site)).collect()
}

fn plans(k: usize) -> impl Iterator<Item = Plan> {
    (0..81).map(|code| [1, 3, 9, 27].map(|place| code / place % 3)).filter(move |&plan| used(plan).len() <= k)
}

fn totals(costs: &[[f64; 4]; 3], plan: Plan, days: &[[f64; 4]]) -> Vec<f64> {
    days.iter().map(|day| (0..4).map(|client| day[client] * costs[plan[client]][client]).sum()).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn covariance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| (x - mean(a)) * (y - mean(b))).sum::<f64>() / (a.len() - 1) as f64
}

fn objective(totals: &[f64], omega: f64) -> f64 {
    mean(totals) + omega * covariance(totals, totals).sqrt()
}

fn least(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::INFINITY, f64::min)
}

fn best(k: usize, omega: f64) -> f64 {
    least(plans(k).map(|plan| objective(&totals(&COSTS, plan, &DAYS), omega)))
}

#[test]
fn the_trade_off_follows_the_demand() {
    let found = prepare(&observed().build().unwrap(), "k=2").trade_off(5.0).unwrap();
    assert!(found.complete && found.segments.len() > 1, "{found:?}");
    for segment in &found.segments {
        for omega in segment.omega {
            assert_close(segment.solution.mean + omega * segment.solution.sd, best(2, omega));
        }
    }
}

#[test]
fn each_client_carries_its_covariance_with_the_total() {
    let prepared = prepare(&observed().build().unwrap(), "k=1 omega=1");
    let solution = prepared.solve().unwrap().solution.unwrap();
    let (plan, shares) = (plan_of(&solution), prepared.shares(&solution).unwrap());
    let whole = totals(&COSTS, plan, &DAYS);
    for (client, id) in CLIENTS.iter().enumerate() {
        let own = DAYS.map(|day| day[client] * COSTS[plan[client]][client]);
        let share = shares.iter().find(|share| share.id == *id).unwrap();
        assert_close(share.share, covariance(&own, &whole) / covariance(&whole, &whole));
        assert_close(share.mean, mean(&own));
    }
}

#[test]
fn the_distribution_has_each_days_total_with_the_fixed_costs() {
    let fixed = [20.0, 35.0, 4.0];
    let prepared = prepare(&observed().fixed_costs(&fixed).build().unwrap(), "omega=1");
    let solution = prepared.solve().unwrap().solution.unwrap();
    let paid = |plan| used(plan).iter().map(|&site| fixed[site]).sum::<f64>();
    assert_close(
        solution.objective,
        least(plans(3).map(|plan| paid(plan) + objective(&totals(&COSTS, plan, &DAYS), 1.0))),
    );
    let (plan, found) = (plan_of(&solution), prepared.distribution(&[("robust", &solution)]).unwrap());
    assert_eq!((found.simulated, found.days), (false, 6));
    assert_close(
        found.solutions[0].worst,
        paid(plan) + totals(&COSTS, plan, &DAYS).into_iter().fold(0.0, f64::max),
    );
}

#[test]
fn the_back_test_fits_on_the_first_days_and_keeps_the_edits() {
    let (instance, mut costs) = (observed().build().unwrap(), COSTS);
    let mut asked = question(&instance, "k=2 omega=1");
    asked.edits = serde_json::from_str(r#"[{"arc": "q → a", "mean": 0.5}]"#).unwrap();
    costs[1][0] = 0.5;
    let found = instance.prepare(&asked).unwrap().back_test(0.5).unwrap();
    let (robust, (past, later)) = (&found.solutions[0], DAYS.split_at(3));
    assert_close(robust.allowance, least(plans(2).map(|plan| objective(&totals(&costs, plan, past), 1.0))));
    assert_close(robust.mean, mean(&totals(&costs, plan_of(&robust.solution), later)));
    assert_eq!(robust.solution.assignment["a"], "q");
}

#[test]
fn each_k_has_its_own_answer_or_its_cause() {
    let answers = prepare(&observed().build().unwrap(), "k-range=1..4 omega=2").by_k().unwrap();
    assert_eq!(answers.iter().map(|found| found.k).collect::<Vec<_>>(), [1, 2, 3, 4]);
    for found in &answers[..3] {
        assert_close(found.answer.solution.as_ref().unwrap().objective, best(found.k, 2.0));
    }
    assert_eq!(answers[3].answer.status, Status::Infeasible);
    assert!(!answers[3].answer.warnings.is_empty());
}

#[test]
fn the_chance_of_overload_is_observed_or_normal() {
    let only = |builder: LocationBuilder, settings: &str| {
        let prepared = prepare(&builder.build().unwrap(), settings);
        prepared.catchments(&prepared.solve().unwrap().solution.unwrap()).unwrap().remove(0)
    };
    let seen = only(observed(), "k=1 capacity=25");
    assert_eq!((seen.overload, seen.overload_days), (Some(1.0 / 6.0), Some(6)));
    assert_close(seen.load, 24.0);

    // The load has the variance 9 + 25 + 2·0.5·15 = 7², so the capacity is one sd above its mean.
    let stated = depots().weights(&[10.0, 5.0, 3.0, 6.0]).weight_sds(&[3.0, 0.0, 5.0, 0.0]);
    let assumed = only(stated, "k=1 capacity=31 demand-correlation=0.5");
    assert!(
        (assumed.overload.unwrap() - 0.158_655).abs() < 1e-6 && assumed.overload_days.is_none(),
        "{assumed:?}"
    );
    assert_eq!(only(depots(), "k=1 capacity=31 omega=0").overload, None);
}

#[test]
fn an_infeasible_problem_names_its_limit() {
    let instance = depots().weights(&[6.0, 6.0, 6.0, 1.0]).build().unwrap();
    for (settings, cause) in [
        ("k=3 max-cost=3", "is 4 from its nearest site, which is above the highest cost, 3"),
        ("k=1 max-cost=4", "With k = 1 some client is always left without a centre within the highest cost"),
        ("k=3 capacity=5", "has a load of 6, but the largest capacity is 5"),
        ("k=2 capacity=9", "add up to 18 at most, but the clients' load is 19"),
        ("k=2 capacity=10", "cannot be fitted into the capacities, as no client is split"),
        ("k=2 capacity=12 max-cost=4 exclude=r open=p open=q", ""),
        ("k=2 max-cost=4 exclude=q", "is 6 from its nearest site"),
    ] {
        let answer = instance.solve(&question(&instance, &format!("{settings} omega=0"))).unwrap();
        assert_eq!(answer.status == Status::Infeasible, !cause.is_empty(), "{settings}");
        assert!(answer.warnings.join(" ").contains(cause), "{settings}: {:?}", answer.warnings);
    }
}

#[test]
fn mfw_names_what_it_does_not_take() {
    let solved = |builder: LocationBuilder, settings: &str| {
        let instance = builder.build().unwrap();
        instance.solve(&question(&instance, settings))
    };
    assert_refused(solved(observed(), "k=2 method=mfw capacity=20"), &["MFW", "capacities"]);
    assert_refused(solved(observed().fixed_costs(&[1.0; 3]), "k=2 method=mfw"), &["MFW", "fixed costs"]);
    let answer = solved(observed(), "k=2 method=mfw omega=1").unwrap();
    assert!(answer.lower_bound.unwrap() <= best(2, 1.0) * (1.0 + 1e-9));
}

#[test]
fn room_that_no_whole_loads_can_fill_does_not_keep_a_search_going() {
    // The 101 loads of 2 need 202, and each of the two sites holds only 100 of its 101.5.
    let clients: String = (0..101).map(|client| format!("c{client},{client},0,2\n")).collect();
    let files = [
        ("clients.csv", &format!("id,x,y,demand\n{clients}")[..]),
        ("sites.csv", "id,x,y,capacity\ns,0,1,101.5\nt,90,1,101.5\n"),
    ];
    let instance =
        texts(&files, |options| options.roles.push(("sites.csv".into(), surefoot::Role::Sites))).unwrap();
    let answer = prepare(&instance, "k=2 omega=0 iterations=50").solve().unwrap();
    assert_eq!(answer.status, surefoot::Status::Infeasible);
}
