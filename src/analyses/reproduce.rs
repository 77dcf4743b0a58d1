//! The thesis's experiments on seeded instances, beside its published figures.
//!
//! The figures are from Chifaa Dahik, Robust Discrete Optimization Under Ellipsoidal Uncertainty,
//! 2021. Its instances are not published, so only rates and ranges can be compared.

use serde::{Deserialize, Serialize};
use surefoot_model::error::{Error, Result, bail};
use surefoot_model::question::{Example, Method, Question, SdpMethod, StepRule};
use surefoot_solve::outcome::Status;

use super::sdp::{Gaps, SdpAnswer};
use crate::instance::Instance;
use crate::solving::answer::Answer;
use crate::solving::progress::Point;

/// One of the thesis's tables or figures, rerun.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Experiment {
    /// Its number in the thesis, and its subject.
    pub title: String,
    /// The first row is the header.
    pub table: Vec<Vec<String>>,
    /// Where our results agree with the thesis's, and where they differ.
    pub finding: String,
    /// A figure's curves: g(s_k) and the best so far.
    pub curves: Vec<Point>,
}

/// Reruns the thesis's experiments, and hands each over as soon as it is done. A `quick` run ends within a minute.
pub fn reproduce(quick: bool, done: &mut dyn FnMut(Experiment)) -> std::result::Result<(), Error> {
    done(first_hits(if quick { 3 } else { 20 })?);
    done(curve("Figure II.3", 34, "the optimum at iteration 90")?);
    done(curve("Figure II.4", 40, "CPLEX's best value at iteration 16, unproven after two hours")?);
    done(gaps()?);
    done(time_and_memory(quick)?);
    done(if quick { mfw_rates(3, 3) } else { mfw_rates(10, 8) }?);
    done(step_rules(if quick { 3 } else { 20 })?);
    Ok(())
}

macro_rules! row {
    ($($cell:tt),*) => { vec![$(format!($cell)),*] };
}

fn header(titles: &[&str]) -> Vec<Vec<String>> {
    vec![titles.iter().map(|&title| title.to_owned()).collect()]
}

fn objective(answer: &Answer) -> f64 {
    answer.solution.as_ref().map_or(f64::INFINITY, |solution| solution.objective)
}

/// The optimal objective, and the seconds that its proof took.
fn optimum(instance: &Instance) -> Result<(f64, f64)> {
    match instance.solve(&instance.question)? {
        answer if answer.status == Status::Optimal => Ok((objective(&answer), answer.solve_seconds)),
        _ => bail!("the exact method did not prove {}", instance.name),
    }
}

fn matches(value: f64, optimum: f64) -> bool {
    value <= optimum * (1.0 + 1e-6)
}

/// A DFW run's points, and the first iteration at which it held the optimum.
fn dfw(
    instance: &Instance,
    seed: u64,
    iterations: usize,
    optimum: f64,
) -> Result<(Vec<Point>, Option<usize>)> {
    let mut question = heuristic(instance, Method::Dfw, seed);
    question.iterations = Some(iterations);
    let mut points = Vec::new();
    instance.solve_observed(&question, &mut |progress| {
        points.extend(progress.points);
        true
    })?;
    let hit = points
        .iter()
        .find(|point| point.best.is_some_and(|best| matches(best, optimum)))
        .map(|point| point.iteration);
    Ok((points, hit))
}

fn first_hits(instances: u64) -> Result<Experiment> {
    let mut table =
        header(&["L", "Thesis k₁", "Our k₁: least", "median", "most", "Runs that found the optimum"]);
    let mut found = 0;
    let mut runs = 0;
    let mut latest = 0;
    for (size, published) in (5..).zip(["16", "43", "2, 41, 111", "267", "229", "7", "38"]) {
        let mut hits = Vec::new();
        for seed in 1..=instances {
            let instance = Instance::example(Example::Grid { size, seed })?;
            let (optimum, _) = optimum(&instance)?;
            for start in 1..=3 {
                let (_, hit) = dfw(&instance, start, 1000, optimum)?;
                hits.extend(hit);
            }
        }
        hits.sort_unstable();
        let at = |index: usize| hits.get(index).map_or("–".to_owned(), usize::to_string);
        let count = hits.len();
        let tried = 3 * instances;
        let [least, median, most] = [0, count / 2, count.saturating_sub(1)].map(at);
        table.push(row!["{size}", "{published}", "{least}", "{median}", "{most}", "{count} of {tried}"]);
        found += count;
        runs += tried;
        latest = latest.max(hits.last().copied().unwrap_or(0));
    }
    let finding = format!(
        "DFW found the optimum in {found} of {runs} runs, at the latest in iteration {latest}. The thesis reports that it always did, within 300 iterations."
    );
    Ok(Experiment {
        title: "Table II.1: the iteration at which DFW first holds the optimum".into(),
        table,
        finding,
        curves: Vec::new(),
    })
}

fn curve(figure: &str, size: usize, published: &str) -> Result<Experiment> {
    let instance = Instance::example(Example::Grid { size, seed: 1 })?;
    let (optimum, seconds) = optimum(&instance)?;
    let (curves, hit) = dfw(&instance, 1, 200, optimum)?;
    let mut table = header(&["Iteration", "g(s_k)", "Best so far", "Lower bound"]);
    for point in curves.iter().filter(|point| [1, 2, 5, 10, 20, 50, 100, 200].contains(&point.iteration)) {
        let iteration = point.iteration;
        let [step, best, bound] = [point.step, point.best, point.bound].map(Option::unwrap_or_default);
        table.push(row!["{iteration}", "{step:.2}", "{best:.2}", "{bound:.2}"]);
    }
    let reached = hit.map_or("did not reach it in 200 iterations".to_owned(), |iteration| {
        format!("reached it at iteration {iteration}")
    });
    let finding = format!(
        "The optimum is {optimum:.4}, proven in {seconds:.2} s, and DFW {reached}. On its own instance the thesis reached {published}."
    );
    Ok(Experiment { title: format!("{figure}: DFW on a {size} × {size} grid"), table, finding, curves })
}

fn heuristic(instance: &Instance, method: Method, seed: u64) -> Question {
    let mut question = instance.question();
    question.method = method;
    question.seed = seed;
    question
}

fn sdp(size: usize, sdp_method: SdpMethod, time_limit: Option<f64>) -> Result<SdpAnswer> {
    let instance = Instance::example(Example::Grid { size, seed: 1 })?;
    let mut question = instance.question();
    question.sdp_method = sdp_method;
    question.time_limit = time_limit;
    instance.prepare(&question)?.sdp()
}

fn span(values: &[f64]) -> String {
    let low = values.iter().copied().fold(f64::MAX, f64::min);
    let high = values.iter().copied().fold(f64::MIN, f64::max);
    format!("{:.0}% to {:.0}%", 100.0 * low, 100.0 * high)
}

fn gaps() -> Result<Experiment> {
    const PUBLISHED_RHO: [f64; 8] = [0.7588, 0.7614, 0.7673, 0.8064, 0.8053, 0.8391, 0.8234, 0.8152];
    let mut table = header(&[
        "L",
        "DFW",
        "Optimum",
        "SDP bound",
        "RBG",
        "ρ",
        "Thesis ρ",
        "Frank-Wolfe bound",
        "its ρ",
        "Strong SDP bound",
        "Strong ρ",
    ]);
    let mut ours = Vec::new();
    let mut linear = Vec::new();
    let mut stronger = Vec::new();
    for (size, published) in (3..).zip(PUBLISHED_RHO) {
        let answer = sdp(size, SdpMethod::Fast, None)?;
        let strong = sdp(size, SdpMethod::Strong, None)?;
        let (
            Some(bound),
            Some(strong),
            Some(Gaps { frank_wolfe_bound, exact, dfw, rbg: Some(rbg), rho: Some(rho), .. }),
        ) = (answer.lower_bound, strong.lower_bound, answer.gaps)
        else {
            bail!("the SDP did not converge at L = {size}");
        };
        let ratio = frank_wolfe_bound / dfw;
        let strong_ratio = strong / dfw;
        table.push(row![
            "{size}",
            "{dfw:.2}",
            "{exact:.2}",
            "{bound:.2}",
            "{rbg:.4}",
            "{rho:.4}",
            "{published:.4}",
            "{frank_wolfe_bound:.2}",
            "{ratio:.4}",
            "{strong:.2}",
            "{strong_ratio:.4}"
        ]);
        ours.push(rho);
        linear.push(ratio);
        stronger.push(strong_ratio);
    }
    let finding = format!(
        "The SDP bound is {} of DFW's value here, and {} in the thesis. It equals the shortest path under the means. The Frank-Wolfe bound, which the thesis does not use, reaches {}, and the strong SDP at least {:.2}%.",
        span(&ours),
        span(&PUBLISHED_RHO),
        span(&linear),
        100.0 * stronger.into_iter().fold(1.0, f64::min)
    );
    Ok(Experiment {
        title: "Table III.1: the gap between DFW and the bounds".into(),
        table,
        finding,
        curves: Vec::new(),
    })
}

fn time_and_memory(quick: bool) -> Result<Experiment> {
    // CVXPY's seconds and MB, then Pierra's seconds, MB and percentage of the optimum.
    const PUBLISHED: [[f64; 5]; 8] = [
        [11.0, 1.3, 3.7, 0.14, 96.4],
        [50.0, 9.2, 97.0, 0.50, 77.0],
        [146.0, 40.5, 631.0, 1.36, 86.0],
        [394.0, 132.9, 1005.0, 3.01, 92.2],
        [936.0, 358.8, 2275.0, 5.84, 92.4],
        [2275.0, 841.7, 7826.0, 10.32, 96.0],
        [4725.0, 1776.2, 22338.0, 17.00, 97.0],
        [9245.0, 3451.2, 63585.0, 26.49, 99.93],
    ];
    let seconds = if quick { 1.5 } else { 60.0 };
    let mut table = header(&[
        "L",
        "Thesis CVXPY",
        "Thesis Pierra",
        "Our pierra",
        "its iterations",
        "Our fast",
        "Dense storage",
    ]);
    let mut slowest = 0.0_f64;
    let mut settled = 0;
    for (size, [direct_seconds, direct_mb, pierra_seconds, pierra_mb, percentage]) in (3..).zip(PUBLISHED) {
        let printed = sdp(size, SdpMethod::Pierra, Some(seconds))?;
        let fast = sdp(size, SdpMethod::Fast, None)?;
        let [printed_cell, fast_cell] = [&printed, &fast].map(|answer| {
            let share = answer
                .objective
                .zip(answer.size.nominal_value)
                .map_or(0.0, |(objective, optimum)| 100.0 * objective / optimum);
            format!("{:.2} s, {:.2} MB, {share:.2}%", answer.solve_seconds, answer.size.memory_bytes / 1e6)
        });
        let iterations = printed.iterations;
        let dense = fast.size.dense_bytes / 1e6;
        table.push(row![
            "{size}",
            "{direct_seconds} s, {direct_mb} MB",
            "{pierra_seconds} s, {pierra_mb} MB, {percentage}%",
            "{printed_cell}",
            "{iterations}",
            "{fast_cell}",
            "{dense:.1} MB"
        ]);
        slowest = slowest.max(fast.solve_seconds);
        if printed.status == Status::Converged {
            settled += 1;
        }
    }
    let finding = format!(
        "Percentages are of the SDP's true value, and memory is the matrices held. Our pierra ran for 10,000 iterations or {seconds} s, and met its stop test at {settled} of 8 sizes; \
         an unconverged objective is not a bound, and can lie on either side. The fast method took at most {slowest:.2} s. The thesis's times are from another machine."
    );
    Ok(Experiment {
        title: "Table III.3: time and memory of the SDP".into(),
        table,
        finding,
        curves: Vec::new(),
    })
}

fn mfw_rates(instances: u64, starts: u64) -> Result<Experiment> {
    // The percentage of optimal runs, and the mean relative error.
    const PUBLISHED: [(f64, f64); 9] = [
        (55.0, 0.0555),
        (71.25, 0.0513),
        (48.75, 0.0486),
        (67.5, 0.0186),
        (63.75, 0.0246),
        (58.75, 0.0432),
        (70.0, 0.0447),
        (23.0, 0.0862),
        (35.0, 0.0694),
    ];
    let mut table =
        header(&["n", "Optimal runs", "Thesis", "Mean error", "Thesis error", "MFW time", "Exact time"]);
    let mut rates = Vec::new();
    let mut errors = Vec::new();
    let runs = (instances * starts) as f64;
    for (size, (published_rate, published_error)) in (5..).zip(PUBLISHED) {
        let mut hits = 0.0;
        let mut error = 0.0;
        let mut mfw_ms = 0.0;
        let mut exact_ms = 0.0;
        for seed in 1..=instances {
            let instance = Instance::example(Example::Pairs { size, seed })?;
            let (optimum, seconds) = optimum(&instance)?;
            exact_ms += 1e3 * seconds / instances as f64;
            for seed in 1..=starts {
                let answer = instance.solve(&heuristic(&instance, Method::Mfw, seed))?;
                hits += f64::from(matches(objective(&answer), optimum));
                error += (objective(&answer) / optimum - 1.0).max(0.0) / runs;
                mfw_ms += 1e3 * answer.solve_seconds / runs;
            }
        }
        let rate = 100.0 * hits / runs;
        table.push(row![
            "{size}",
            "{rate:.1}%",
            "{published_rate}%",
            "{error:.4}",
            "{published_error}",
            "{mfw_ms:.1} ms",
            "{exact_ms:.2} ms"
        ]);
        rates.push(rate / 100.0);
        errors.push(error);
    }
    let finding = format!(
        "Over {instances} instances × {starts} starts for each n, MFW was optimal in {} of runs, with mean errors of {}. The thesis reports 23% to 71%, and 2% to 9%.",
        span(&rates),
        span(&errors)
    );
    Ok(Experiment {
        title: "Table IV.1: MFW against the optimum, for k = 2".into(),
        table,
        finding,
        curves: Vec::new(),
    })
}

/// What some runs of a heuristic reached, on average.
#[derive(Default)]
struct Averages {
    optimal: f64,
    iterations: f64,
    gap: f64,
}

fn step_rules(instances: u64) -> Result<Experiment> {
    type Generator = fn(u64) -> Example;
    let problems: [(&str, Method, Generator); 4] = [
        ("DFW, 10 × 10 grid", Method::Dfw, |seed| Example::Grid { size: 10, seed }),
        ("MFW, 10 points", Method::Mfw, |seed| Example::Pairs { size: 10, seed }),
        ("DFW, coils", Method::Dfw, |seed| Example::Coils { seed }),
        ("MFW, projects", Method::Mfw, |seed| Example::Projects { seed }),
    ];
    let rules = [("line search", StepRule::LineSearch), ("away steps", StepRule::Away)];
    let mut table = header(&["Problem", "Step", "Optimal runs", "Iterations", "Gap to its own bound"]);
    let mut overall: [Averages; 2] = Default::default();
    for (name, method, example) in problems {
        for ((rule, step), overall) in rules.into_iter().zip(&mut overall) {
            let mut own = Averages::default();
            for seed in 1..=instances {
                let instance = Instance::example(example(seed))?;
                let (optimum, _) = optimum(&instance)?;
                let mut question = heuristic(&instance, method, 1);
                question.step = step;
                let answer = instance.solve(&question)?;
                let is_optimal = (objective(&answer) - optimum).abs() <= 1e-6 * optimum.abs();
                own.optimal += 100.0 * f64::from(is_optimal) / instances as f64;
                own.iterations += answer.iterations as f64 / instances as f64;
                own.gap += 100.0 * answer.gap.unwrap_or_default() / instances as f64;
            }
            let Averages { optimal, iterations, gap } = own;
            table.push(row!["{name}", "{rule}", "{optimal:.0}%", "{iterations:.0}", "{gap:.2}%"]);
            overall.optimal += optimal / problems.len() as f64;
            overall.iterations += iterations / problems.len() as f64;
        }
    }
    let [plain, away] = overall;
    let finding = format!(
        "Over {instances} instances of each problem, away steps ended after {:.0} iterations on average, against {:.0}, and were optimal in {:.0}% of runs, against {:.0}%. The thesis proposes them, and has no figures.",
        away.iterations, plain.iterations, away.optimal, plain.optimal
    );
    Ok(Experiment {
        title: "Perspectives: away steps against the line search".into(),
        table,
        finding,
        curves: Vec::new(),
    })
}
