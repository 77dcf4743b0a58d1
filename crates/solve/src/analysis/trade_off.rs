//! Every solution that is optimal for some Ω, and the solution most likely to meet a deadline.
//!
//! Each solution is a line, mean + Ω·sd, and the optimum is their lower envelope. So it is enough to
//! solve where two known lines cross: either they meet on the envelope, or a new line is found.
//!
//! Sources: Eisner and Severance (1976), "Mathematical techniques for efficient record segmentation in large
//! shared databases", for the envelope; Dinkelbach (1967), "On nonlinear fractional programming", for the
//! deadline.

use surefoot_model::costs::Moments;
use surefoot_model::math::sorting::CompactSort;

use crate::outcome::{Incumbent, Solution};

/// An improvement below this is within what the solvers' pruning can leave.
const NOTICEABLE: f64 = 2e-7;
/// A margin of this many standard deviations counts as certain.
const CERTAIN: f64 = 1e3;
/// A solution that is the best only below this Ω is left out: no confidence is so close to an even chance.
const LEAST_OMEGA: f64 = 1e-9;
/// Values of Ω that are this close in relative terms are equal but for rounding.
const ROUNDING: f64 = 1e-12;
/// A deadline's margin is proven to this many sds, which is a chance of under one in 100,000.
const MARGIN_STEP: f64 = 1e-5;

#[derive(Debug, Clone)]
pub struct Line {
    pub solution: Solution,
    pub moments: Moments,
}

/// Finds the best solution at an Ω that beats an incumbent, if there is one, and says whether the search
/// was finished.
pub trait Solver: FnMut(f64, Incumbent) -> (Option<Line>, bool) {}

impl<F: FnMut(f64, Incumbent) -> (Option<Line>, bool)> Solver for F {}

/// A line on the envelope, which is the lowest from one Ω to another.
struct Piece {
    line: Line,
    from: f64,
    to: f64,
}

/// The Ω at which two lines meet.
fn crossing(risky: &Line, safe: &Line) -> f64 {
    (safe.moments.mean - risky.moments.mean) / (risky.moments.sd - safe.moments.sd)
}

/// What a solution must stay below to count as better than this value.
pub(super) fn noticeably_below(value: f64) -> f64 {
    value - NOTICEABLE * value.abs()
}

/// The lines of the envelope on [0, top], each with its range of Ω, and whether that is proven.
pub fn envelope(top: f64, mut solve: impl Solver) -> (Vec<(Line, [f64; 2])>, bool) {
    let mut lines = Vec::new();
    let mut is_proven = true;
    let mut solved = vec![0.0, top];
    for &omega in &solved {
        let (found, is_finished) = solve(omega, Incumbent::none());
        is_proven &= found.is_some() && is_finished;
        lines.extend(found);
    }
    let mut pieces = lower_envelope(&lines, top);
    while is_proven && let Some(piece) = pieces.iter().find(|piece| !solved.contains(&piece.to)) {
        let omega = piece.to;
        let cutoff = noticeably_below(piece.line.moments.objective(omega));
        let (found, is_finished) = solve(omega, Incumbent::none());
        is_proven = is_finished;
        solved.push(omega);
        if let Some(line) = found
            && line.moments.objective(omega) < cutoff
        {
            lines.push(line);
            pieces = lower_envelope(&lines, top);
        }
    }
    pieces.retain(|piece| piece.to > LEAST_OMEGA || piece.to == top);
    if let Some(first) = pieces.first_mut() {
        first.from = 0.0;
    }
    (pieces.into_iter().map(|piece| (piece.line, [piece.from, piece.to])).collect(), is_proven)
}

/// The lines that are lowest somewhere on [0, top], from the riskiest on.
fn lower_envelope(lines: &[Line], top: f64) -> Vec<Piece> {
    let mut lines = lines.to_vec();
    lines.compact_sort_by(|a, b| {
        b.moments.sd.total_cmp(&a.moments.sd).then(a.moments.mean.total_cmp(&b.moments.mean))
    });
    lines.dedup_by(|later, earlier| later.moments.sd == earlier.moments.sd);
    let mut pieces: Vec<Piece> = Vec::new();
    for line in lines {
        // A piece goes if the new line is already lower where that piece starts.
        while let Some(last) = pieces.last()
            && crossing(&last.line, &line) <= last.from * (1.0 + ROUNDING)
        {
            pieces.pop();
        }
        let Some(last) = pieces.last_mut() else {
            pieces.push(Piece { line, from: 0.0, to: top });
            continue;
        };
        let from = crossing(&last.line, &line);
        if from < top {
            last.to = from;
            pieces.push(Piece { line, from, to: top });
        }
    }
    pieces
}

/// The largest total that meets a deadline, so that 0.1 + 0.2 meets 0.3.
fn with_rounding(deadline: f64) -> f64 {
    deadline + 2.0 * f64::EPSILON * deadline.abs()
}

/// How many standard deviations a deadline lies above the mean. It is infinite for a certain cost.
pub fn margin(moments: Moments, deadline: f64) -> f64 {
    if moments.sd > 0.0 {
        (deadline - moments.mean) / moments.sd
    } else {
        f64::INFINITY.copysign(with_rounding(deadline) - moments.mean)
    }
}

/// The solution of largest margin, by Dinkelbach's method: a solution has a margin of Ω or more exactly
/// when its mean + Ω·sd meets the deadline, so each search looks a little beyond the best margin so far.
/// A deadline below every mean rewards risk, which is no longer this problem, so that is never proven.
pub fn likeliest(deadline: f64, mut solve: impl Solver) -> Option<(Line, bool)> {
    let (fastest, _) = solve(0.0, Incumbent::none());
    let mut best = fastest?;
    let mut omega = 0.0_f64;
    loop {
        let reached = margin(best.moments, deadline);
        if reached >= CERTAIN {
            return Some((best, true));
        }
        let step = MARGIN_STEP * (1.0 + reached.max(0.0));
        // Under a negative margin Ω stays, since the first search had a gap in which a mean that meets the
        // deadline can hide.
        let is_mean_too_late = reached < 0.0;
        if !is_mean_too_late {
            omega = omega.max(reached) + step;
        }
        let wanted = Incumbent::below(with_rounding(deadline).next_up()).within(step * best.moments.sd);
        match solve(omega, wanted) {
            (Some(line), is_finished) if margin(line.moments, deadline) > reached => {
                best = line;
                if !is_finished {
                    return Some((best, false));
                }
            }
            // Only rounding lets a solution meet the deadline at this Ω without a larger margin. Its sd
            // is then within rounding of 0, and a larger Ω soon excludes it.
            (Some(_), true) if omega < CERTAIN => omega = (2.0 * omega).max(MARGIN_STEP),
            (_, is_finished) => return Some((best, is_finished && reached >= 0.0)),
        }
    }
}

#[cfg(all(test, feature = "lp"))]
mod tests {
    use surefoot_model::costs::{Costs, ItemCosts};
    use surefoot_model::math::random::Random;
    use surefoot_model::risk::Guarantee;

    use super::*;
    use crate::monitor::Monitor;
    use crate::outcome::Outcome;
    use crate::tests::*;
    use crate::{median, route};

    fn solver(
        costs: &impl ItemCosts,
        solve: impl Fn(f64, Incumbent, &mut Monitor) -> Outcome,
    ) -> impl Solver {
        move |omega, to_beat| {
            let outcome = solve(omega, to_beat, &mut Monitor::default());
            let line = |solution: Solution| Line { moments: costs.moments(&solution.items), solution };
            (outcome.best.solution.map(line), outcome.status.is_proven())
        }
    }

    /// The envelope is concave, so ranges that tile [0, 5] and are right at both ends are right throughout.
    fn check_envelope(seed: u64, costs: &Costs, all: &[Solution], solve: impl Solver) {
        let (found, proven) = envelope(5.0, solve);
        assert_eq!(proven, !all.is_empty(), "seed {seed}");
        let mut reached = 0.0;
        for (line, range) in &found {
            assert!(range[0] == reached && range[1] > range[0], "seed {seed}");
            reached = range[1];
            for omega in range.map(|omega| omega.max(LEAST_OMEGA)) {
                let truth = Truth::among(all, seed, scorer(costs, omega));
                assert!(truth.is_optimal(&line.solution.items), "seed {seed} at {omega}");
            }
        }
        assert!(all.is_empty() || reached == 5.0);
    }

    #[test]
    fn route_trade_offs_match_enumeration() {
        for seed in seeds(2000) {
            let trip = random_trip(&mut Random::new(seed));
            let solve = solver(&trip.costs, |omega, best, monitor| {
                route::solve(&trip.graph, &trip.costs, omega, best, monitor)
            });
            check_envelope(seed, &trip.costs, &routes(&trip.graph), solve);
        }
    }

    #[test]
    fn centre_trade_offs_match_enumeration() {
        for seed in seeds(400) {
            let ([sites, clients, k], allowed) =
                [([6, 5, 2], 0.8), ([6, 6, 2], 0.8), ([18, 4, 3], 0.25)][seed as usize % 3];
            let shape = Shape {
                sites,
                clients,
                k,
                allowed,
                has_terms: true,
                has_capacities: seed % 4 == 0,
                ..Shape::default()
            };
            let drawn = Location::random(&mut Random::new(seed), shape);
            let problem = drawn.problem();
            let solve =
                solver(&drawn.costs, |omega, best, monitor| median::solve(&problem, omega, best, monitor));
            check_envelope(seed, &drawn.plain, &drawn.solutions(), solve);
        }
    }

    #[test]
    fn the_likeliest_route_matches_enumeration() {
        for seed in seeds(6000) {
            let random = &mut Random::new(seed);
            let trip = random_trip(random);
            let measure = measurer(&trip.costs);
            let mut all: Vec<_> = simple_paths(&trip.graph).iter().map(|path| measure(path)).collect();
            all.compact_sort_by(|a, b| a.0.mean.total_cmp(&b.0.mean));
            let Some(near) = all.get(random.below(4)) else { continue };
            let deadline = near.0.objective(pick(random, &[0.0, 0.5, 2.0, -0.5]));
            // The chances at the corners of a route's noise. Whole numbers have none.
            let chances = |(moments, noise): (Moments, Moments)| {
                let is_exact = moments.sd == 0.0 && moments.mean.fract() == 0.0;
                [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)].map(|(shift, stretch): (f64, f64)| {
                    let slack = deadline - moments.mean + if is_exact { 0.0 } else { shift * noise.mean };
                    match moments.sd + if is_exact { 0.0 } else { stretch * noise.sd } {
                        ..=0.0 => f64::from(slack >= 0.0),
                        sd => Guarantee::Normal.confidence(slack / sd, 1),
                    }
                })
            };
            let best = all.iter().map(|&route| least(chances(route))).fold(0.0, f64::max);
            let solve = solver(&trip.costs, |omega, best, monitor| {
                route::solve(&trip.graph, &trip.costs, omega, best, monitor)
            });
            let (found, proven) = likeliest(deadline, solve).unwrap();
            let own = chances(measure(&found.solution.items)).into_iter().fold(0.0, f64::max);
            assert!(
                if proven { own >= best - 1e-4 } else { best <= 0.5 },
                "seed {seed}: {own} against {best}"
            );
        }
    }
}
