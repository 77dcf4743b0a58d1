//! A quantile or a tail mean of the observed days, each as a larger linear program with a row for every day.
//!
//! Sources: Rockafellar and Uryasev (2000), "Optimization of conditional value-at-risk"; Qiu, Ahmed, Dey and Wolsey
//! (2014), "Covering linear programming with violations".

use surefoot_model::daily::Daily;
use surefoot_model::program::Row;
use surefoot_model::tail::{Tail, worst_days};

use super::milp::Milp;
use super::{Judge, solve_linear, unbounded_outcome};
use crate::monitor::Monitor;
use crate::outcome::{Incumbent, Outcome, Solution};

/// Each of the searches for a first solution of the quantile ends after so many nodes.
const STARTING_NODES: usize = 50;
const STARTING_ROUNDS: usize = 5;
/// A day's big M comes from comparing it with so many days for each one that may be late.
const RIVALS_PER_LATE_DAY: usize = 20;
/// The quantile's program has the first solution's worst days, so many for each one that may be late.
const ROWS_PER_LATE_DAY: usize = 3;
/// Each big M is widened by this fraction, for its rounding.
const ROUNDING: f64 = 1e-12;

pub fn solve_tail(
    milp: &Milp,
    daily: Daily,
    tail: Tail,
    mut best: Incumbent,
    monitor: &mut Monitor,
) -> Outcome {
    if let Some(outcome) = unbounded_outcome(milp, monitor) {
        return outcome;
    }
    let days = Days::new(milp, daily);
    let score = |solution: &Solution| tail.value(&solution.totals(daily));
    let judge = Judge { milp, score: &score };
    let extended = match tail {
        Tail::Mean { days: count } => days.mean_of_worst(count),
        Tail::Quantile { late: 0 } => days.worst_without(&[]),
        Tail::Quantile { late } => {
            monitor.begin_phase("start from the worst days");
            days.start_quantile(daily, late, judge, &mut best, monitor);
            let totals = best
                .solution
                .as_ref()
                .map_or_else(|| vec![0.0; daily.days.count], |solution| solution.totals(daily));
            days.quantile(late, &worst_days(&totals, ROWS_PER_LATE_DAY * (late + 1)))
        }
    };
    solve_linear(&extended, judge, best, monitor)
}

/// A program in which each item has its least cost, and a further variable, the level, stands for the rest.
struct Days {
    base: Milp,
    level: usize,
    /// For each day, each item's cost above its least.
    costs: Vec<Vec<f64>>,
}

impl Days {
    fn new(milp: &Milp, daily: Daily) -> Self {
        let mut costs = vec![vec![0.0; milp.item_count]; daily.days.count];
        for item in (0..milp.item_count).filter(|&item| milp.bounds.upper[item] > 0.0) {
            for (day, cost) in costs.iter_mut().zip(daily.totals(&[item])) {
                day[item] = cost;
            }
        }
        // An item's least cost goes into the objective, which leaves smaller numbers in the rows.
        let mut base = milp.clone();
        for item in 0..milp.item_count {
            let least = costs.iter().map(|day| day[item]).fold(f64::INFINITY, f64::min);
            base.cost[item] = least;
            for day in &mut costs {
                day[item] -= least;
            }
        }
        let most = costs.iter().map(|day| day.iter().sum::<f64>()).fold(0.0, f64::max);
        let level = base.add_column(1.0, 0.0, 2.0 * most, false);
        Self { base, level, costs }
    }

    /// The day's total, less the `relief`, stays within the level.
    fn row(&self, day: usize, relief: Option<(usize, f64)>) -> Row {
        let terms = self.costs[day].iter().copied().enumerate().chain([(self.level, -1.0)]).chain(relief);
        let terms = terms.filter(|&(_, coefficient)| coefficient != 0.0).collect();
        Row { name: String::new(), terms, lower: f64::NEG_INFINITY, upper: 0.0 }
    }

    fn mean_of_worst(&self, count: f64) -> Milp {
        let mut milp = self.base.clone();
        for (day, costs) in self.costs.iter().enumerate() {
            let excess = milp.add_column(1.0 / count, 0.0, 2.0 * costs.iter().sum::<f64>(), false);
            milp.rows.push(self.row(day, Some((excess, -1.0))));
        }
        milp
    }

    fn worst_without(&self, late: &[usize]) -> Milp {
        let mut milp = self.base.clone();
        milp.rows
            .extend((0..self.costs.len()).filter(|day| !late.contains(day)).map(|day| self.row(day, None)));
        milp
    }

    /// With rows for only some of the days this is a relaxation. The search still scores each solution on all of them.
    fn quantile(&self, late: usize, days: &[usize]) -> Milp {
        let mut milp = self.base.clone();
        let mut marks = Vec::new();
        for &day in days {
            let is_late = milp.add_column(0.0, 0.0, 1.0, true);
            marks.push((is_late, 1.0));
            milp.rows.push(self.row(day, Some((is_late, -self.most_above_level(day, late)))));
        }
        milp.rows.push(Row {
            name: String::new(),
            terms: marks,
            lower: f64::NEG_INFINITY,
            upper: late as f64,
        });
        milp
    }

    /// Of any `late` + 1 days one is within the level, so a day is no further above that than above one of those.
    fn most_above_level(&self, day: usize, late: usize) -> f64 {
        let above = |rival: &Vec<f64>| {
            self.costs[day].iter().zip(rival).map(|(own, other)| (own - other).max(0.0)).sum()
        };
        let mut excesses: Vec<f64> =
            self.costs.iter().take(RIVALS_PER_LATE_DAY * (late + 1)).map(above).collect();
        let (_, excess, _) = excesses.select_nth_unstable_by(late, f64::total_cmp);
        *excess * (1.0 + ROUNDING)
    }

    /// Starts from the mean of the worst days. Then it sets the incumbent's late days aside, and lowers the worst of
    /// the others, for as long as that helps.
    fn start_quantile(
        &self,
        daily: Daily,
        late: usize,
        judge: Judge,
        best: &mut Incumbent,
        monitor: &mut Monitor,
    ) {
        let milder = Tail::Mean { days: (2 * late + 1).min(self.costs.len()) as f64 };
        let first = monitor.nested(Some(STARTING_NODES), |monitor| {
            solve_tail(judge.milp, daily, milder, Incumbent::none(), monitor)
        });
        let Some(solution) = first.best.solution else { return };
        let mut own = Incumbent::none();
        own.offer((judge.score)(&solution), solution);
        for _ in 0..STARTING_ROUNDS {
            let Some(solution) = &own.solution else { break };
            let others = self.worst_without(&worst_days(&solution.totals(daily), late));
            let outcome = monitor
                .nested(Some(STARTING_NODES), |monitor| solve_linear(&others, judge, own.clone(), monitor));
            if outcome.best.value >= own.value {
                break;
            }
            own = outcome.best;
        }
        best.merge(own);
    }
}
