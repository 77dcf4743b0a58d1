//! Models in the LP and the MPS format, and their analyses.

use std::fmt::Write;

use surefoot::{Example, Status};

use super::*;

pub const LP: &str = r"\ One model, with most of what the format has.
Maximize
 profit: 3 a + 2b
   + 4 c + 2 n - q + 8
Subject To
 pick: a + b + c <= 2
 range: 1 <= n + 2 a + c <= 5.5
 q + n >= 0.5
Bounds
 q free
 -1 <= n <= 9
General
 n
Binary
 a b c
End
";

/// The same model.
pub const MPS: &str = "NAME sample
OBJSENSE
    MAX
ROWS
 N profit
 L pick
 G range
 G floor
COLUMNS
    MARKER 'MARKER' 'INTORG'
    a profit 3 pick 1
    a range 2
    b profit 2 pick 1
    c profit 4 pick 1
    c range 1
    n profit 2 range 1
    n floor 1
    MARKER 'MARKER' 'INTEND'
    q profit -1 floor 1
RHS
    RHS profit -8 pick 2
    RHS range 1 floor 0.5
RANGES
    RNG range 4.5
BOUNDS
 BV BND a
 UP BND b 1
 LO BND n -1
 UP BND n 9
 FR BND q
ENDATA
";

const FIXED_MPS: &str = "NAME          SPACES
ROWS
 N  COST
 G  AT LEAST
COLUMNS
    OLD MILL  COST               3.0   AT LEAST           1.0
    NEW MILL  COST               2.0   AT LEAST           1.0
RHS
              AT LEAST           1.0
BOUNDS
 BV           OLD MILL
 BV           NEW MILL
ENDATA
";

fn model(text: &str) -> Result<Instance, Error> {
    texts(&[("model.lp", text)], |_| {})
}

fn with_table(text: &str, table: &str) -> Result<Instance, Error> {
    texts(&[("model.lp", text), ("table.csv", table)], |_| {})
}

#[test]
fn both_formats_give_the_optimum_that_was_worked_by_hand() {
    for text in [LP, MPS, &LP.replace('\n', "\r\n"), &LP.to_lowercase()] {
        // Without a, the range leaves room for n = 4, which gains more than a does.
        let best = solve(&model(text).unwrap(), "omega=0");
        assert_close(best.objective, 2.0 + 4.0 + 2.0 * 4.0 + 3.5 + 8.0);
        assert_eq!(best.items, ["b", "c"]);
        assert_eq!([best.values["n"], best.values["q"]], [4.0, -3.5]);
    }
    assert_eq!(solve(&model(FIXED_MPS).unwrap(), "omega=0").items, ["NEW MILL"]);
}

#[test]
fn a_refusal_names_the_line_and_the_cause() {
    for (text, old, new, parts) in [
        (LP, "+ 8", "+ [ 2 a * b ] / 2", ["4", "quadratic"]),
        (LP, "a + b + c <= 2", "a = 1 -> b + c <= 1", ["6", "indicator"]),
        (LP, "End", "SOS\n s1: S1 :: a:1 b:2\nEnd", ["17", "SOS"]),
        (LP, "End", "Semi-continuous\n q\nEnd", ["16", "semi-continuous"]),
        (LP, "c <= 2", "c <= 2 n", ["6", "a right side is one number"]),
        (LP, "a + b + c <= 2", "2 (a + b) <= 2", ["6", "brackets"]),
        (LP, "q free", "q fre", ["10", "followed by a bound"]),
        (LP, "End\n", "", ["15", "cut short"]),
        (MPS, "ENDATA", "QUADOBJ\n a a 2\nENDATA", ["31", "quadratic"]),
        (MPS, "ENDATA", "INDICATORS\n IF pick a 1\nENDATA", ["31", "indicator"]),
        (MPS, "ENDATA", "SOS\n S1 s\nENDATA", ["31", "SOS"]),
        (MPS, "a range 2", "a rang 2", ["12", "not declared"]),
        (MPS, "c range 1", "c range 1,5", ["15", "not a number"]),
        (MPS, "ENDATA\n", "", ["30", "cut short"]),
    ] {
        assert_refused(model(&text.replace(old, new)), &[&format!("model.lp, line {}:", parts[0]), parts[1]]);
    }
}

#[test]
fn a_model_without_an_optimum_says_why() {
    for (old, new, status, cause) in [
        ("c <= 2", "c >= 4", Status::Infeasible, "\"pick\""),
        ("a + b + c <= 2", "2 a + 2 b - 2 n = 1", Status::Infeasible, "whole numbers"),
        ("Bounds", " 2 y - 2 z = 1\nGeneral\n y z\nBounds", Status::Infeasible, "whole numbers"),
        (" q + n >= 0.5\n", "", Status::Unbounded, "\"q\""),
    ] {
        let answer = prepare(&model(&LP.replace(old, new)).unwrap(), "cv=0.1").solve().unwrap();
        assert_eq!((answer.status, &answer.solution), (status, &None));
        assert!(answer.warnings.join(" ").contains(cause), "{:?}", answer.warnings);
    }
}

#[test]
fn each_form_of_risk_is_matched_by_name() {
    let text = "Minimize\n 10 x(1_a) + 12 x(2_a)\nst\n x(1_a) + x(2_a) = 1\nBinary\n x(1_a) x(2_a)\nEnd";
    for table in [
        "variable,sd\nx(2_a),1\nx(1_a),6\n",
        "variable,variance\n\"x[2,a]\",1\n\"x[1,a]\",36\n",
        ",x(2_a),x(1_a)\nx(2_a),1,0\nx(1_a),0,36\n",
        "day,x(2_a),x(1_a)\n1,11,4\n2,12,10\n3,13,16\n",
    ] {
        let instance = with_table(text, table).unwrap();
        assert_close(solve(&instance, "omega=1").objective, 13.0);
        assert_close(solve(&instance, "omega=0.1").objective, 10.6);
    }
    assert_refused(with_table(text, "variable,sd\nx(1_a),1\ny,6\n"), &["table.csv", "3", "\"y\""]);
    assert_refused(with_table(LP, "variable,sd\na,1\nq,6\n"), &["3", "\"q\" is not a binary variable"]);
}

#[test]
fn what_is_replaced_overruled_or_misspelt_is_not_passed_over() {
    assert_close(least_mean(&with_table(LP, "variable,mean,sd\nb,7,1\nc,,1\n").unwrap(), ""), 30.5);
    let files =
        [("model.lp", LP), ("sds.csv", "variable,sd\nb,1\n"), ("days.csv", "day,b,c\n1,1,4\n2,3,5\n")];
    assert!(warnings(&texts(&files, |_| {}).unwrap(), "").contains("sd is ignored for 1 variable"));
    for (old, new) in [("+ 2b", "- 2 bb"), ("pick: a", "pick: A")] {
        assert!(warnings(&model(&LP.replace(old, new)).unwrap(), "").contains("may be misspelt"));
    }
    assert_eq!(warnings(&model(LP).unwrap(), ""), "");
}

#[test]
fn a_large_constant_does_not_change_the_choice() {
    for seed in 0..20 {
        let mut random = Random::new(seed);
        let mut total =
            |low: f64| (0..12).map(|at| format!(" + {} x{at}", random.between(low, 9.0))).collect::<String>();
        let (gains, weights) = (total(1.0), total(2.0));
        let names: String = (0..12).map(|at| format!(" x{at}")).collect();
        let [plain, shifted] = [0.0, 1e9].map(|constant| {
            let text = format!("Maximize\n{gains} + {constant}\nst\n{weights} <= 25\nBinary\n{names}\nEnd");
            solve(&model(&text).unwrap(), "cv=0.4").items
        });
        assert_eq!(plain, shifted);
    }
}

#[test]
fn edits_change_a_coefficient_or_forbid_a_variable() {
    let instance = with_table(LP, "variable,sd\na,0\nb,0\nc,1\n").unwrap();
    let with_edit = |change: fn(&mut surefoot::Edit)| {
        let mut question = question(&instance, "omega=1");
        question.edits.push(surefoot::Edit::default());
        question.edits[0].arc = "b".to_owned();
        change(&mut question.edits[0]);
        instance.solve(&question).unwrap().solution.unwrap()
    };
    assert_close(with_edit(|edit| edit.mean = Some(7.0)).objective, 7.0 + 2.0 * 5.0 + 4.5 + 8.0);
    assert_close(with_edit(|edit| edit.closed = true).objective, 4.0 + 2.0 * 4.0 + 3.5 + 8.0 - 1.0);
}

/// A choice of three projects in six, and 40 days of their gains, all times `sign`.
fn projects(sign: f64) -> Instance {
    let sense = if sign > 0.0 { "Maximize" } else { "Minimize" };
    let text = format!(
        "{sense}\n {:+} y {:+}\nst\n a + b + c + d + e + f = 3\n y - 2 a <= 1\nBinary\n a b c d e f\nEnd",
        0.5 * sign,
        20.0 * sign
    );
    let mut random = Random::new(4);
    let mut table = "day,a,b,c,d,e,f\n".to_owned();
    for day in 0..40 {
        let gains = (0..6).map(|at| sign * (10.0 + at as f64 + (0.3 + at as f64) * normal(&mut random)));
        writeln!(table, "{day},{}", gains.map(|gain| gain.to_string()).collect::<Vec<_>>().join(","))
            .unwrap();
    }
    with_table(&text, &table).unwrap()
}

#[test]
fn maximising_gains_mirrors_minimising_their_negative_in_every_analysis() {
    for settings in ["", "model=quantile confidence=0.9", "model=cvar confidence=0.8", "method=mfw"] {
        let [gains, costs] = [1.0, -1.0].map(|sign| {
            let prepared = prepare(&projects(sign), settings);
            let answer = prepared.solve().unwrap();
            assert_eq!(answer.maximises, sign > 0.0);
            let best = answer.solution.unwrap();
            let nominal = prepared.nominal().unwrap().unwrap();
            let mut totals = vec![best.objective, best.mean, nominal.objective, nominal.mean];
            totals.extend(if sign > 0.0 { answer.upper_bound } else { answer.lower_bound });
            totals.extend([prepared.checked(&best).unwrap().allowance, answer.record.unwrap().percentile_95]);
            let mut rates = vec![best.sd];
            for days in [prepared.distribution(&[("best", &best)]).unwrap(), prepared.back_test(0.5).unwrap()]
            {
                let own = &days.solutions[0];
                totals.extend([own.allowance, own.mean, own.percentile_95, own.worst]);
                rates.push(own.on_time_rate);
            }
            for share in prepared.shares(&best).unwrap() {
                totals.extend([share.mean, share.worst_case]);
                rates.push(share.share);
            }
            totals.extend(prepared.trade_off(3.0).unwrap().segments.iter().map(|piece| piece.solution.mean));
            totals.extend(prepared.lateness(&best).unwrap().days.iter().map(|day| day.total));
            assert!(totals.iter().all(|total| sign * total != 0.0) && sign * totals[0] > 20.0);
            totals.into_iter().map(|total| sign * total).chain(rates).collect::<Vec<f64>>()
        });
        assert_eq!(gains.len(), costs.len());
        gains.into_iter().zip(costs).for_each(|(gain, cost)| assert_close(gain, cost));
    }
}

#[test]
fn frank_wolfe_leaves_the_empty_set_that_it_starts_from() {
    let instance = Instance::example(Example::Projects { seed: 1 }).unwrap();
    let bound = prepare(&instance, "method=mfw").solve().unwrap().upper_bound.unwrap();
    assert!((1.0..1.1).contains(&(bound / solve(&instance, "").objective)), "{bound}");
}

#[test]
fn a_heuristic_does_not_get_the_checked_floor_of_a_better_answer() {
    let instance = Instance::example(Example::Projects { seed: 3 }).unwrap();
    let prepared = prepare(&instance, "method=mfw iterations=2");
    let rounded = prepared.solve().unwrap().solution.unwrap();
    assert!(rounded.objective < 0.9 * solve(&instance, "").objective);
    let within = prepared.checked(&rounded).unwrap().within;
    assert!(within >= 235, "{within} of 250 days");
    assert_refused(instance.solve(&question(&instance, "method=dfw omega=0")), &["fractional"]);
}

#[test]
fn a_floor_holds_as_often_as_promised_on_days_outside_the_fit() {
    let rates = (1..=12).map(|seed| {
        let instance = Instance::example(Example::Projects { seed }).unwrap();
        let test = prepare(&instance, "confidence=0.9").back_test(0.6).unwrap();
        test.checked.unwrap().on_time_rate
    });
    let held = rates.sum::<f64>() / 12.0;
    assert!((0.87..0.95).contains(&held), "{held}");
}

/// An LP file with the example's covariance. Each item has its two ends and its mean, and `rows` makes the constraints.
fn as_model(
    example: Example,
    items: &[([usize; 2], f64)],
    rows: impl Fn(&[[usize; 2]]) -> String,
) -> Instance {
    let objective: String =
        items.iter().enumerate().map(|(at, (_, mean))| format!(" + {mean} x{at}")).collect();
    let names: String = (0..items.len()).map(|at| format!(" x{at}")).collect();
    let ends: Vec<_> = items.iter().map(|&(ends, _)| ends).collect();
    let text = format!("Minimize\n{objective}\nst\n{}Binary\n{names}\nEnd", rows(&ends));
    let covariance = table(example, "covariance.npy");
    read_with(&[("model.lp", text.as_bytes()), ("covariance.npy", &covariance)], &ReadOptions::default())
        .unwrap()
}

fn table(example: Example, name: &str) -> Vec<u8> {
    example.tables().unwrap().into_iter().find(|(own, _)| *own == name).unwrap().1
}

/// The rows of a generated table that hold only numbers.
fn numbers(example: Example, name: &str) -> Vec<Vec<f64>> {
    let text = String::from_utf8(table(example, name)).unwrap();
    text.lines()
        .filter_map(|line| line.trim_end_matches(",true").split(',').map(|cell| cell.parse().ok()).collect())
        .collect()
}

/// The items whose ends pass the test, each with this sign.
fn sum(ends: &[[usize; 2]], sign: char, test: impl Fn([usize; 2]) -> bool) -> String {
    (0..ends.len()).filter(|&item| test(ends[item])).map(|item| format!(" {sign} x{item}")).collect()
}

#[test]
fn a_grid_as_an_lp_file_has_the_optimum_of_the_route() {
    for seed in 1..4 {
        let example = Example::Grid { size: 6, seed };
        let balance = |ends: &[[usize; 2]], node: usize| {
            let supply = i32::from(node == 1) - i32::from(node == 36);
            let leaving = sum(ends, '+', |[from, _]| from == node);
            format!("{leaving}{} = {supply}\n", sum(ends, '-', |[_, to]| to == node))
        };
        let arc = |row: &Vec<f64>| ([row[1] as usize, row[2] as usize], row[3]);
        let arcs: Vec<_> = numbers(example, "arcs.csv").iter().map(arc).collect();
        let written = as_model(example, &arcs, |ends| (1..=36).map(|node| balance(ends, node)).collect());
        let expected = solve(&Instance::example(example).unwrap(), "omega=2").objective;
        assert_close(solve(&written, "omega=2").objective, expected);
    }
}

#[test]
fn a_k_median_as_an_lp_file_has_the_optimum_of_the_centres() {
    for seed in 1..4 {
        let example = Example::Pairs { size: 8, seed };
        let distances = numbers(example, "costs.csv");
        let ends = (0..8).flat_map(|first| (first + 1..8).map(move |second| [first, second]));
        let pairs: Vec<_> = ends.map(|[first, second]| ([first, second], distances[first][second])).collect();
        // A link and its reverse are one random cost, so the items are the pairs. The links z and the centres y are helpers.
        let written = as_model(example, &pairs, |ends| {
            let centres: Vec<String> = (0..8).map(|site| format!("y{site}")).collect();
            let mut rows = format!("{} = 2\n", centres.join(" + "));
            for (item, [first, second]) in ends.iter().enumerate() {
                writeln!(rows, "x{item} - z{first}{second} - z{second}{first} = 0").unwrap();
                writeln!(rows, "z{first}{second} - y{first} <= 0\nz{second}{first} - y{second} <= 0")
                    .unwrap();
            }
            for client in 0..8 {
                let links: String =
                    (0..8).filter(|&site| site != client).map(|site| format!(" + z{site}{client}")).collect();
                writeln!(rows, "y{client}{links} = 1").unwrap();
            }
            format!("{rows}General\n{}\n", centres.join(" "))
        });
        let expected = solve(&Instance::example(example).unwrap(), "omega=2 k=2").objective;
        assert_close(solve(&written, "omega=2").objective, expected);
    }
}
