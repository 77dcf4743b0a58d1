//! Every solution that is optimal for some Ω, and the solution most likely to meet a deadline.
//!
//! Each solution is a line, mean + Ω·sd, and the optimum is their lower envelope. So it is enough to
//! solve where two known lines cross: either they meet on the envelope, or a new line is found.

use crate::model::costs::Moments;
use crate::solve::outcome::Solution;

/// An improvement below this is within what the solvers' pruning can leave.
const NOTICEABLE: f64 = 2e-7;
/// A margin of this many standard deviations counts as certain.
const CERTAIN: f64 = 1e3;

#[derive(Debug, Clone)]
pub struct Line {
    pub solution: Solution,
    pub moments: Moments,
}

/// Solves at an Ω, and says whether the answer is proven. `None` if it has no answer.
pub trait Solver: FnMut(f64) -> Option<(Line, bool)> {}

impl<F: FnMut(f64) -> Option<(Line, bool)>> Solver for F {}

fn crossing(risky: &Line, safe: &Line) -> f64 {
    (safe.moments.mean - risky.moments.mean) / (risky.moments.sd - safe.moments.sd)
}

fn beats(line: &Line, value: f64, omega: f64) -> bool {
    line.moments.objective(omega) < value - NOTICEABLE * value.abs()
}

/// The lines of the envelope on [0, top], each with its range of Ω, and whether that is proven.
pub fn envelope(top: f64, mut solve: impl Solver) -> (Vec<(Line, [f64; 2])>, bool) {
    let ends = [0.0, top].map(&mut solve);
    let mut proven = ends.iter().all(|end| end.as_ref().is_some_and(|end| end.1));
    let mut lines: Vec<Line> = ends.into_iter().flatten().map(|end| end.0).collect();
    let mut gaps = vec![(0, 1)];
    while let Some((risky, safe)) = gaps.pop().filter(|_| proven) {
        let omega = crossing(&lines[risky], &lines[safe]);
        if omega > 0.0 && omega < top {
            let found = solve(omega);
            proven = found.as_ref().is_some_and(|found| found.1);
            // Near a value of 0, rounding can let a known line beat itself. A new one lies strictly between.
            let is_between = |line: &Line| {
                lines[safe].moments.sd < line.moments.sd && line.moments.sd < lines[risky].moments.sd
            };
            let is_new =
                |line: &Line| is_between(line) && beats(line, lines[risky].moments.objective(omega), omega);
            if let Some((line, _)) = found.filter(|found| is_new(&found.0)) {
                gaps.extend([(lines.len(), safe), (risky, lines.len())]);
                lines.push(line);
            }
        }
    }

    lines.sort_by(|a, b| {
        b.moments.sd.total_cmp(&a.moments.sd).then(a.moments.mean.total_cmp(&b.moments.mean))
    });
    lines.dedup_by(|later, earlier| later.moments.sd >= earlier.moments.sd * (1.0 - 1e-12));
    let mut envelope: Vec<(Line, [f64; 2])> = Vec::new();
    for line in lines {
        while envelope.pop_if(|(last, range)| crossing(last, &line) <= range[0] + 1e-12).is_some() {}
        let start = envelope.last().map_or(0.0, |last| crossing(&last.0, &line));
        if start < top || envelope.is_empty() {
            envelope.last_mut().into_iter().for_each(|last| last.1[1] = start);
            envelope.push((line, [start, top]));
        }
    }
    (envelope, proven)
}

/// How many standard deviations a deadline lies above the mean.
pub fn margin(moments: Moments, deadline: f64) -> f64 {
    let slack = deadline - moments.mean;
    if moments.sd > 0.0 { (slack / moments.sd).clamp(-CERTAIN, CERTAIN) } else { CERTAIN.copysign(slack) }
}

/// The solution of largest margin, by Dinkelbach's method: solve with Ω at the best margin so far.
/// A deadline below every mean rewards risk, which is no longer this problem, so that is never proven.
pub fn likeliest(deadline: f64, mut solve: impl Solver) -> Option<(Line, bool)> {
    let (mut best, mut proven) = solve(0.0)?;
    loop {
        let omega = margin(best.moments, deadline);
        if !proven || omega < 0.0 || omega == CERTAIN {
            return Some((best, proven && omega >= 0.0));
        }
        match solve(omega) {
            Some(found) if beats(&found.0, deadline, omega) && margin(found.0.moments, deadline) > omega => {
                (best, proven) = found
            }
            found => return Some((best, found.is_some_and(|found| found.1))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::random::Random;
    use crate::model::{costs::Costs, sites::Placement};
    use crate::solve::monitor::Monitor;
    use crate::solve::outcome::{Incumbent, Outcome, Status};
    use crate::solve::tests::{
        clusterings, least, random_sites, random_trip, seeds, simple_paths, tolerance,
    };
    use crate::solve::{median, route};

    fn line(costs: &Costs, outcome: Outcome) -> Option<(Line, bool)> {
        let solution = outcome.best.solution?;
        Some((Line { moments: costs.moments(&solution.items), solution }, outcome.status == Status::Optimal))
    }

    /// The envelope is concave, so ranges that tile [0, 5] and are right at both ends are right throughout.
    fn check_envelope(seed: u64, all: &[Moments], solve: impl Solver) {
        let (found, proven) = envelope(5.0, solve);
        assert_eq!(proven, !all.is_empty(), "seed {seed}");
        let mut reached = 0.0;
        for (line, range) in &found {
            assert!(range[0] == reached && range[1] > range[0], "seed {seed}");
            reached = range[1];
            for &omega in range {
                let optimum = least(all.iter().map(|moments| moments.objective(omega)));
                assert!(
                    line.moments.objective(omega) <= optimum + tolerance(optimum),
                    "seed {seed} at {omega}"
                );
            }
        }
        assert!(all.is_empty() || reached == 5.0);
    }

    #[test]
    fn route_trade_offs_and_deadlines_match_enumeration() {
        for seed in seeds(600) {
            let (_, trip) = random_trip(&mut Random::new(seed));
            let all: Vec<Moments> =
                simple_paths(&trip.graph).iter().map(|path| trip.costs.moments(path)).collect();
            let solve = |omega| {
                line(
                    &trip.costs,
                    route::solve(&trip.graph, &trip.costs, omega, Incumbent::none(), &mut Monitor::default()),
                )
            };
            check_envelope(seed, &all, solve);

            let deadline = least(all.iter().map(|moments| moments.mean)) + 7.3;
            if let Some((found, proven)) = likeliest(deadline, solve) {
                let widest = -least(all.iter().map(|&moments| -margin(moments, deadline)));
                assert!(proven && margin(found.moments, deadline) >= widest * (1.0 - 1e-5), "seed {seed}");
            }
        }
    }

    #[test]
    fn centre_trade_offs_match_enumeration() {
        for seed in seeds(150) {
            let (sites, costs) = random_sites(&mut Random::new(seed), 6, 5 + seed as usize % 2);
            let (problem, mut all) = (Placement::new(&sites, &costs, 2, &[]).unwrap(), Vec::new());
            clusterings(&problem, |links| all.push(costs.moments(links)));
            check_envelope(seed, &all, |omega| {
                line(&costs, median::solve(&problem, omega, &mut Monitor::default()))
            });
        }
    }
}
