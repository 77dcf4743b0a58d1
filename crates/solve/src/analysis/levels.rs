//! The best solution at each confidence, and the one that meets a deadline on most days, by the observed
//! days.
//!
//! Each level is a search of its own. The solutions of earlier searches are kept, and the best of them is the
//! next search's incumbent.

use surefoot_model::daily::Daily;
use surefoot_model::tail::Tail;

use super::distribution::{days_within, just_within};
use super::trade_off::noticeably_below;
use crate::outcome::{Incumbent, Solution};

/// Searches for a solution that beats the incumbent, and says whether the search was finished. The last
/// argument counts the searches still to come, with this one, so that they can share the time.
pub trait Solver: FnMut(Tail, Incumbent, usize) -> (Incumbent, bool) {}

impl<F: FnMut(Tail, Incumbent, usize) -> (Incumbent, bool)> Solver for F {}

/// A solution that is the best from one confidence to another.
pub struct Step {
    pub solution: Solution,
    pub confidence: [f64; 2],
    /// Its value at each of the two.
    pub values: [f64; 2],
}

/// A solution with its total on each day.
struct Found {
    solution: Solution,
    totals: Vec<f64>,
}

/// The solutions found so far. Its methods refer to one by its position.
struct Pool<'a> {
    daily: Daily<'a>,
    found: Vec<Found>,
    /// Whether every search so far was finished.
    is_proven: bool,
}

impl<'a> Pool<'a> {
    fn new(daily: Daily<'a>) -> Self {
        Self { daily, found: Vec::new(), is_proven: true }
    }

    fn value(&self, at: usize, tail: Tail) -> f64 {
        tail.value(&self.found[at].totals)
    }

    /// The solution of least value. The `preferred` one wins a tie.
    fn best(&self, tail: Tail, preferred: Option<usize>) -> Option<usize> {
        let candidates = preferred.into_iter().chain(0..self.found.len());
        candidates.min_by(|&a, &b| self.value(a, tail).total_cmp(&self.value(b, tail)))
    }

    /// Searches for a better solution than the known ones, and returns whether it has added one.
    fn improve(&mut self, tail: Tail, searches_left: usize, solve: &mut impl Solver) -> bool {
        let mut known = Incumbent::none();
        if let Some(at) = self.best(tail, None) {
            known.offer(self.value(at, tail), self.found[at].solution.clone());
        }
        let cutoff = if known.solution.is_some() { noticeably_below(known.value) } else { known.value };
        let (found, is_finished) = solve(tail, known, searches_left);
        self.is_proven &= is_finished;
        match found.solution {
            Some(solution) if found.value < cutoff => {
                self.found.push(Found { totals: solution.totals(self.daily), solution });
                true
            }
            _ => false,
        }
    }

    fn step(&self, at: usize, confidence: [f64; 2], tails: [Tail; 2]) -> Step {
        Step {
            solution: self.found[at].solution.clone(),
            confidence,
            values: tails.map(|tail| self.value(at, tail)),
        }
    }
}

/// A step for each rank, from an even chance to the confidence `top`, and whether all are proven.
pub fn quantiles(daily: Daily, top: f64, mut solve: impl Solver) -> (Vec<Step>, bool) {
    let count = daily.days.count;
    let first = Tail::rank(count, 0.5).min(count);
    let last = Tail::rank(count, top).min(count);
    let tail = |rank: usize| Tail::Quantile { late: count - rank };
    let mut pool = Pool::new(daily);
    for rank in first..=last {
        pool.improve(tail(rank), last + 1 - rank, &mut solve);
    }

    // The highest confidence that has this rank.
    let confidence =
        |rank: usize| if rank == last { top } else { (rank as f64 / (count + 1) as f64).max(0.5) };
    let mut steps = Vec::new();
    let mut previous = None;
    for rank in first..=last {
        let Some(best) = pool.best(tail(rank), previous) else { break };
        steps.push(pool.step(best, [confidence(rank - 1), confidence(rank)], [tail(rank); 2]));
        previous = Some(best);
    }
    (steps, pool.is_proven)
}

/// A range of the number of worst days that a mean is over. Fewer days stand for a higher confidence.
#[derive(Clone, Copy)]
struct Span {
    most: f64,
    fewest: f64,
}

fn mean_of_worst(days: f64) -> Tail {
    Tail::Mean { days }
}

impl Pool<'_> {
    /// The number of days at which two solutions are equal, each of which is the best at one end of the span.
    fn crossing(&self, span: Span, at_most: usize, at_fewest: usize) -> f64 {
        if at_most == at_fewest {
            return span.fewest;
        }
        // The difference of the sums over the worst days is linear in their number.
        let difference = |days: f64| {
            let tail = mean_of_worst(days);
            days * (self.value(at_most, tail) - self.value(at_fewest, tail)).abs()
        };
        let lead = difference(span.most);
        let lag = difference(span.fewest);
        span.most + (span.fewest - span.most) * lead / (lead + lag)
    }

    /// Whether another known solution is noticeably better than this one.
    fn is_beaten(&self, at: usize, tail: Tail) -> bool {
        self.best(tail, None)
            .is_some_and(|best| self.value(best, tail) < noticeably_below(self.value(at, tail)))
    }
}

/// The steps of the conditional value at risk, from an even chance to the confidence `top`, and whether all
/// are proven.
///
/// Between two whole numbers of days, each solution's sum over its worst days is a line. So what is best at
/// both ends is best between them, and otherwise it is enough to solve where two lines cross.
pub fn tail_means(daily: Daily, top: f64, mut solve: impl Solver) -> (Vec<Step>, bool) {
    let count = daily.days.count as f64;
    let days_at = |confidence: f64| (count * (1.0 - confidence)).max(1.0);
    let whole = Span { most: days_at(0.5), fewest: days_at(top) };
    let mut breakpoints = vec![whole.most];
    breakpoints.extend((whole.fewest as usize + 1..whole.most.ceil() as usize).rev().map(|days| days as f64));
    breakpoints.push(whole.fewest);
    let mut pool = Pool::new(daily);
    for (done, &days) in breakpoints.iter().enumerate() {
        pool.improve(mean_of_worst(days), breakpoints.len() - done, &mut solve);
    }

    let confidence = |days: f64| if days == whole.fewest { top } else { 1.0 - days / count };
    // The span of the lowest confidence is on top of the stack.
    let mut pending: Vec<Span> =
        breakpoints.windows(2).rev().map(|ends| Span { most: ends[0], fewest: ends[1] }).collect();
    let mut steps = Vec::new();
    let mut previous = None;
    while let Some(span) = pending.pop() {
        let Some(first) = pool.best(mean_of_worst(span.most), previous) else { break };
        let second = pool.best(mean_of_worst(span.fewest), Some(first)).unwrap_or(first);
        let crossing = pool.crossing(span, first, second);
        let before = Span { most: span.most, fewest: crossing };
        let after = Span { most: crossing, fewest: span.fewest };
        if span.fewest < crossing && crossing < span.most {
            let tail = mean_of_worst(crossing);
            if pool.is_beaten(first, tail) || pool.improve(tail, pending.len() + 1, &mut solve) {
                pending.push(after);
                pending.push(before);
                continue;
            }
        }
        for (at, part) in [(first, before), (second, after)] {
            if part.most > part.fewest || whole.most == whole.fewest {
                let ends = [part.most, part.fewest];
                steps.push(pool.step(at, ends.map(confidence), ends.map(mean_of_worst)));
            }
        }
        previous = Some(second);
    }
    if let Some(first) = steps.first_mut() {
        first.confidence[0] = 0.5;
    }
    (steps, pool.is_proven)
}

/// Starts from any solution, and asks again and again for one that is late on a day fewer.
pub fn most_punctual(
    daily: Daily,
    deadline: f64,
    mut best: Solution,
    mut solve: impl Solver,
) -> (Solution, bool) {
    loop {
        let totals = daily.totals(&best.items);
        let late_days = totals.len() - days_within(&totals, deadline);
        if late_days == 0 {
            return (best, true);
        }
        let wanted = Incumbent::below(just_within(deadline).next_up());
        let (found, is_finished) = solve(Tail::Quantile { late: late_days - 1 }, wanted, 1);
        match found.solution {
            Some(better) => best = better,
            None => return (best, is_finished),
        }
    }
}
