//! Programs against enumeration. Their integer variables are enumerated, and microlp solves for the continuous ones.

use surefoot_model::daily::{Daily, Items};
use surefoot_model::observations::Observations;
use surefoot_model::program::{Column, Program, Row};
use surefoot_model::question::StepRule;
use surefoot_model::tail::Tail;

use super::selections::random_costs;
use super::*;
use crate::frank_wolfe::Settings;
use crate::program::{self, Milp, Rounding};
use crate::selection::Tuning;

const INFINITY: f64 = f64::INFINITY;

/// Small whole coefficients, around a point that usually satisfies them.
fn random_program(random: &mut Random, most_items: usize) -> Program {
    let mut columns: Vec<Column> =
        (0..=random.below(most_items)).map(|item| Column::binary(format!("x{item}"), 0.0)).collect();
    let mut point: Vec<f64> = columns.iter().map(|_| random.below(2) as f64).collect();
    for helper in 0..pick(random, &[0, 0, 1, 2, 4]) {
        let is_integer = helper < 2 && random.below(3) == 0;
        let ends =
            [[0.0, 3.0], [-2.0, 1.0], [0.0, INFINITY], [-INFINITY, INFINITY], [-INFINITY, 2.0], [0.0, 1e9]];
        let [lower, upper] = pick(random, &ends[..if is_integer { 2 } else { 6 }]);
        let cost = if upper == 1e9 { 1.5 } else { pick(random, &[0.0, 1.0, -2.0, 3.7]) };
        columns.push(Column { name: format!("h{helper}"), cost, lower, upper, is_integer });
        point.push(random.below(2) as f64);
    }
    let mut rows = Vec::new();
    for _ in 0..random.below(7) {
        let largest = pick(random, &[1, 1, 4, 30]);
        let is_mixed = random.below(3) == 0;
        let mut terms = Vec::new();
        for column in 0..columns.len() {
            let sign = if is_mixed && random.below(2) == 0 { -1.0 } else { 1.0 };
            if random.below(5) < 3 {
                terms.push((column, sign * (1 + random.below(largest)) as f64));
            }
        }
        let sum: f64 = terms.iter().map(|&(column, entry)| entry * point[column]).sum();
        let slack = pick(random, &[0.0, 0.0, 0.5, 1.0, 3.0, -1.0]);
        let ends = [[sum, sum], [-INFINITY, sum + slack], [sum - slack, INFINITY], [sum - 1.0, sum + slack]];
        let [lower, upper] = pick(random, &ends);
        rows.push(Row { name: String::new(), terms, lower, upper });
    }
    Program::new(columns, rows, pick(random, &[0.0, 0.0, 12.5, -300.0]), random.below(3) == 0)
}

/// The same solutions, with each row and each continuous variable in another unit. Powers of two round nothing.
fn in_other_units(program: &Program, random: &mut Random) -> (Program, Vec<f64>) {
    let span = pick(random, &[0, 8, 30]);
    let mut factor = || 2_f64.powi(random.below(2 * span + 1) as i32 - span as i32);
    let mut program = program.clone();
    let units: Vec<f64> =
        program.columns.iter().map(|column| if column.is_integer { 1.0 } else { factor() }).collect();
    for (column, unit) in program.columns.iter_mut().zip(&units) {
        column.cost *= unit;
        column.lower /= unit;
        column.upper /= unit;
    }
    for row in &mut program.rows {
        let factor = factor();
        row.lower *= factor;
        row.upper *= factor;
        for (column, entry) in &mut row.terms {
            *entry *= factor * units[*column];
        }
    }
    (program, units)
}

/// The best values of the continuous variables beside these of the integer ones.
fn complete(program: &Program, mut values: Vec<f64>) -> Result<Vec<f64>, microlp::Error> {
    let mut lp = microlp::Problem::new(microlp::OptimizationDirection::Minimize);
    let variable = |column: &Column| {
        (!column.is_integer).then(|| lp.add_var(program.sign() * column.cost, (column.lower, column.upper)))
    };
    let variables: Vec<_> = program.columns.iter().map(variable).collect();
    for row in &program.rows {
        let fixed: f64 = row.terms.iter().map(|&(column, entry)| entry * values[column]).sum();
        let terms: Vec<_> =
            row.terms.iter().filter_map(|&(column, entry)| Some((variables[column]?, entry))).collect();
        if row.lower > row.upper || (terms.is_empty() && !(row.lower..=row.upper).contains(&fixed)) {
            return Err(microlp::Error::Infeasible);
        }
        for (end, relation) in
            [(row.lower, microlp::ComparisonOp::Ge), (row.upper, microlp::ComparisonOp::Le)]
        {
            if end.is_finite() && !terms.is_empty() {
                lp.add_constraint(&terms[..], relation, end - fixed);
            }
        }
    }
    if variables.iter().any(Option::is_some) {
        let solution = lp.solve()?.into_solution().unwrap();
        for (value, variable) in values.iter_mut().zip(variables) {
            *value = variable.map_or(*value, |variable| solution.var_value(variable));
        }
    }
    Ok(values)
}

/// Every feasible set of items with its best helpers, or `None` if the program is unbounded.
fn enumerate(program: &Program) -> Option<Vec<Solution>> {
    let mut points = vec![Vec::new()];
    for column in &program.columns {
        let range = if column.is_integer { column.lower as i32..=column.upper as i32 } else { 0..=0 };
        let longer = |point: &Vec<f64>| {
            range.clone().map(|value| [&point[..], &[f64::from(value)]].concat()).collect::<Vec<_>>()
        };
        points = points.iter().flat_map(longer).collect();
    }
    let mut all: Vec<Solution> = Vec::new();
    for point in points {
        let values = match complete(program, point) {
            Ok(values) => values,
            Err(microlp::Error::Unbounded) => return None,
            Err(_) => continue,
        };
        let helpers = values[program.item_count..].to_vec();
        let cost: f64 =
            program.helpers().iter().zip(&helpers).map(|(column, value)| column.cost * value).sum();
        let items = (0..program.item_count).filter(|&item| values[item] == 1.0).collect();
        let solution = Solution {
            helpers,
            certain_cost: program.sign() * (program.constant + cost),
            ..Solution::of(items)
        };
        match all.last_mut().filter(|last| last.items == solution.items) {
            Some(last) if solution.certain_cost < last.certain_cost => *last = solution,
            Some(_) => {}
            None => all.push(solution),
        }
    }
    Some(all)
}

/// Checks a solution against the rows and the bounds as they were drawn.
#[track_caller]
fn assert_feasible(program: &Program, units: &[f64], solution: &Solution, seed: u64) {
    let items = (0..program.item_count).map(|item| f64::from(solution.items.contains(&item)));
    let values: Vec<f64> =
        items.chain(solution.helpers.iter().copied()).zip(units).map(|(value, unit)| value * unit).collect();
    for (column, value) in program.columns.iter().zip(&values) {
        assert!((column.lower..=column.upper).contains(value), "seed {seed}");
        assert!(!column.is_integer || value.fract() == 0.0, "seed {seed}");
    }
    for row in &program.rows {
        let terms = || row.terms.iter().map(|&(column, entry)| entry * values[column]);
        let noise = 1e-9 * terms().map(f64::abs).sum::<f64>();
        assert!((row.lower - noise..=row.upper + noise).contains(&terms().sum()), "seed {seed}");
    }
}

struct Case {
    program: Program,
    units: Vec<f64>,
    costs: Costs,
    milp: Milp,
    all: Option<Vec<Solution>>,
}

fn random_case(random: &mut Random, most_items: usize) -> Case {
    let program = random_program(random, most_items);
    let costs = random_costs(random, program.item_count);
    let (scaled, units) = in_other_units(&program, random);
    Case { milp: Milp::new(&scaled, &costs), all: enumerate(&program), program, units, costs }
}

/// The score of a set of items with its best helpers.
fn with_helpers(all: &[Solution], score: impl Fn(&[usize]) -> Score) -> impl Fn(&[usize]) -> Score {
    move |items| {
        let Score { value, noise } = score(items);
        let Solution { certain_cost, helpers, .. } =
            all.iter().find(|own| own.items == items).expect("a feasible set");
        let size = certain_cost.abs() + helpers.iter().map(|value| 1.0 + value.abs()).sum::<f64>();
        // Within the gap, a search may settle for other helpers.
        let gap = if helpers.is_empty() { 0.0 } else { 1e-7 * value.abs() };
        Score { value: value + certain_cost, noise: noise + 1e-11 * size + gap }
    }
}

/// Where the terms of an optimum cancel, their rounding is beyond the relative gap, and it may stay without a proof.
#[track_caller]
fn assert_solved(case: &Case, outcome: &Outcome, seed: u64) {
    let Some(solution) = &outcome.best.solution else {
        assert_eq!(
            (outcome.status, case.all.as_ref().map(Vec::len)),
            (Status::Infeasible, Some(0)),
            "seed {seed}"
        );
        return;
    };
    assert_feasible(&case.program, &case.units, solution, seed);
    let terms = case.milp.cost[case.program.item_count..]
        .iter()
        .zip(&solution.helpers)
        .map(|(cost, value)| (cost * value).abs());
    let is_rounding = outcome.best.value - outcome.bound < 1e-9 + 1e-12 * terms.sum::<f64>();
    assert!(outcome.status == Status::Optimal || is_rounding, "seed {seed}: {outcome:?}");
}

#[test]
fn the_search_for_a_program_matches_enumeration() {
    let mut seen = Vec::new();
    for seed in seeds(6000) {
        let random = &mut Random::new(seed);
        let case = random_case(random, 8);
        let omega = random_omega(random);
        let tuning = pick(
            random,
            &[
                Tuning::USUAL,
                Tuning { small_items: 0, max_dimension: 0 },
                Tuning { small_items: 2, max_dimension: 8 },
            ],
        );
        let solve = |monitor: &mut Monitor| {
            program::solve(tuning, &case.milp, &case.costs, omega, Incumbent::none(), monitor)
        };
        let Some(all) = &case.all else {
            assert_eq!(solve(&mut Monitor::default()).status, Status::Unbounded, "seed {seed}");
            seen.push(Status::Unbounded);
            continue;
        };
        let truth = Truth::among(all, seed, with_helpers(all, scorer(&case.costs, omega)));
        let outcome = truth.watch(Limits::default(), solve);
        assert_solved(&case, &outcome, seed);
        seen.push(outcome.status);

        // A run that is cut short can have helpers that are not the best for its items.
        let limits = Limits { iterations: Some(1 + random.below(4)), ..Limits::default() };
        assert!(solve(&mut Monitor::unobserved(limits)).bound <= truth.best.value, "seed {seed}");
    }
    for status in [Status::Optimal, Status::Infeasible, Status::Unbounded] {
        assert!(seen.iter().filter(|&&own| own == status).count() > 100, "{status:?}");
    }
}

#[test]
fn deep_searches_for_a_program_match_enumeration() {
    let mut most_nodes = 0;
    for seed in seeds(40) {
        let random = &mut Random::new(seed);
        let count = 16;
        let columns = (0..count).map(|item| Column::binary(item.to_string(), 0.0)).collect();
        let weights = (0..count).map(|item| (item, (5 + random.below(40)) as f64)).collect();
        let mut rows = vec![Row { name: String::new(), terms: weights, lower: 190.0, upper: 200.0 }];
        for group in 0..seed as usize % 3 {
            let terms = (group..count).step_by(2).map(|item| (item, 1.0)).collect();
            rows.push(Row { name: String::new(), terms, lower: 4.0, upper: 4.0 });
        }
        let program = Program::new(columns, rows, 0.0, false);
        let costs = grid_trip(4, seed).costs.select(&(0..count).collect::<Vec<_>>());
        let omega = (seed % 5) as f64;
        let milp = Milp::new(&program, &costs);
        Truth::among(&enumerate(&program).unwrap(), seed, scorer(&costs, omega)).prove(|monitor| {
            let outcome = program::solve(Tuning::USUAL, &milp, &costs, omega, Incumbent::none(), monitor);
            most_nodes = most_nodes.max(outcome.iterations);
            outcome
        });
    }
    assert!(most_nodes > 50, "{most_nodes}");
}

#[test]
fn a_big_m_opens_a_supplier_however_large_it_is() {
    for big in [1e3, 1e9, 1e15] {
        let amount = |name: &str, cost| Column {
            name: name.into(),
            cost,
            lower: 0.0,
            upper: INFINITY,
            is_integer: false,
        };
        let columns = vec![
            Column::binary("a".into(), 50.0),
            Column::binary("b".into(), 20.0),
            amount("qa", 1.0),
            amount("qb", 9.0),
        ];
        let row = |terms: &[(usize, f64)], lower, upper| Row {
            name: String::new(),
            terms: terms.to_vec(),
            lower,
            upper,
        };
        let rows = vec![
            row(&[(2, 1.0), (3, 1.0)], 3.0, 3.0),
            row(&[(2, 1.0), (0, -big)], -INFINITY, 0.0),
            row(&[(3, -1.0), (1, big)], 0.0, INFINITY),
        ];
        let costs = Costs::fixed(vec![50.0, 20.0]);
        let milp = Milp::new(&Program::new(columns, rows, 0.0, false), &costs);
        let outcome =
            program::solve(Tuning::USUAL, &milp, &costs, 1.0, Incumbent::none(), &mut Monitor::default());
        assert_eq!((outcome.status, outcome.best.value), (Status::Optimal, 47.0));
        assert_eq!(outcome.best.solution.unwrap().helpers, [0.0, 3.0]);
    }
}

#[test]
fn the_tails_of_a_program_match_enumeration() {
    for seed in seeds(1500) {
        let random = &mut Random::new(seed);
        let case = random_case(random, 7);
        let Some(all) = &case.all else { continue };
        let count = 1 + random.below(24);
        let mut values = Vec::new();
        for mean in &case.costs.mean {
            let sd = pick(random, &[0.0, 1.0, 0.3 * mean.abs()]);
            values.extend((0..count).map(|_| mean + sd * random.bell()));
        }
        let days = &Observations::numbered(count, values);
        let costs = Costs::of_variables(case.costs.mean.clone(), case.costs.covariance.clone());
        let daily = Daily { items: Items::Listed(&costs, &[]), days };
        let confidence = random.between(0.5, 1.0);
        let tail = pick(random, &[Tail::quantile(count, confidence), Tail::cvar(count, confidence)]);
        let score = |items: &[usize]| {
            let noise = 1e-12 * items.iter().map(|&item| costs.mean[item].abs() + 1.0).sum::<f64>();
            Score { value: tail.value(&daily.totals(items)), noise }
        };
        let truth = Truth::among(all, seed, with_helpers(all, score));
        let outcome = truth.watch(Limits::default(), |monitor| {
            // The witness has no values for the variables of the days.
            monitor.witness = None;
            program::solve_tail(&case.milp, daily, tail, Incumbent::none(), monitor)
        });
        assert_solved(&case, &outcome, seed);
    }
}

#[test]
fn the_heuristics_for_a_program_give_solutions_and_valid_bounds() {
    let mut runs = 0;
    let mut hits = 0;
    for seed in seeds(2000) {
        let random = &mut Random::new(seed);
        let case = random_case(random, 8);
        let Some(all) = case.all.as_ref().filter(|all| !all.is_empty()) else { continue };
        let omega = random_omega(random);
        let truth = Truth::among(all, seed, with_helpers(all, scorer(&case.costs, omega)));
        let step = pick(random, &[StepRule::LineSearch, StepRule::Away]);
        let settings = Settings { omega, epsilon: 1e-6, step, seed };
        let rounding = pick(random, &[Rounding::None, Rounding::OfMean]);
        let monitor = &mut Monitor::unobserved(Limits { iterations: Some(30), ..Limits::default() });
        runs += 1;
        if let Ok((outcome, _)) =
            program::solve_heuristically(&case.milp, &case.costs, rounding, settings, monitor)
        {
            let solution = outcome.best.solution.unwrap();
            assert_feasible(&case.program, &case.units, &solution, seed);
            assert!(outcome.bound <= truth.best.value, "seed {seed}");
            hits += usize::from(truth.is_optimal(&solution.items));
        }
    }
    assert!(2 * hits > runs, "{hits} of {runs}");
}
