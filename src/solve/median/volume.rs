//! The volume algorithm, which seeks the clients' prices that make a relaxation's bound highest.

use crate::solve::monitor::Monitor;

/// The weight of the newest subgradient in the search direction.
const NEWEST: f64 = 0.15;
/// The step, as a multiple of the one that would reach the target if the dual were linear. Beyond 2 a
/// subgradient step diverges.
const FIRST_PACE: f64 = 0.5;
const MAX_PACE: f64 = 2.0;
/// The pace grows after a gain along the direction, and falls after so many failures in a row.
const SPEED_UP: f64 = 1.2;
const SLOW_DOWN: f64 = 0.6;
const PATIENCE: usize = 5;
/// Aiming past the target, by a factor and by a fraction of its size, keeps the steps from vanishing just short of it.
const OVERSHOOT: (f64, f64) = (1.05, 1e-6);
/// A client whose costs are all alike still moves its price, at this fraction of the mean step.
const LEAST_SCALE: f64 = 0.05;
/// The relative allowance for rounding in sums over thousands of clients.
const ROUNDING: f64 = 1e-12;

/// The problem without "each client is served once", where a client pays its price instead.
pub trait Relaxed {
    /// Solves it, and returns the bound. For each client, `unserved` becomes 1 less the sites that serve it.
    fn solve(&mut self, prices: &[f64], unserved: &mut [f64]) -> f64;

    /// Takes note of the last solution, whose bound may be the best so far.
    fn record(&mut self, iteration: usize, is_best: bool);
}

#[derive(Clone, Copy)]
pub struct Goal {
    /// A bound that would discard the node.
    pub target: f64,
    pub iterations: usize,
}

/// The size of each client's steps, and the highest price that it may have.
pub struct Steps {
    pub scales: Vec<f64>,
    pub caps: Vec<f64>,
}

impl Steps {
    /// From how much each client's costs vary nearby. Demand weights make that differ by orders of magnitude.
    pub fn new(spreads: Vec<f64>, caps: Vec<f64>) -> Self {
        let mean = spreads.iter().sum::<f64>() / spreads.len() as f64;
        Self {
            scales: spreads
                .iter()
                .map(|spread| if mean > 0.0 { spread + LEAST_SCALE * mean } else { 1.0 })
                .collect(),
            caps,
        }
    }
}

/// Each client of any solution pays at least its price less what its centre saves it, and no centres of the
/// node are worth more than the chosen ones. Each of those comes with its worth and its cost of opening.
pub fn bound(constant: f64, prices: &[f64], chosen: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (worth, size) =
        chosen.fold((0.0, 0.0), |(sum, size), (worth, fixed)| (sum + worth, size + worth + 2.0 * fixed));
    let rounding = ROUNDING * (size + prices.iter().map(|price| price.abs()).sum::<f64>());
    constant + prices.iter().sum::<f64>() - worth - rounding
}

/// Moves `prices` towards the goal, and returns their bound.
pub fn ascend(
    relaxed: &mut impl Relaxed,
    prices: &mut [f64],
    steps: &Steps,
    goal: Goal,
    monitor: &Monitor,
) -> f64 {
    let Steps { scales, caps } = steps;
    let mut trial: Vec<f64> = prices.iter().zip(caps).map(|(price, cap)| price.min(*cap)).collect();
    let (mut direction, mut unserved) = (vec![0.0; prices.len()], vec![0.0; prices.len()]);
    let (mut best, mut pace, mut failures) = (f64::NEG_INFINITY, FIRST_PACE, 0);
    for iteration in 0..goal.iterations {
        let bound = relaxed.solve(&trial, &mut unserved);
        let (weight, mut agreement, mut norm) = (if iteration == 0 { 1.0 } else { NEWEST }, 0.0, 0.0);
        for (client, direction) in direction.iter_mut().enumerate() {
            let slope =
                if trial[client] >= caps[client] { unserved[client].min(0.0) } else { unserved[client] };
            agreement += scales[client] * slope * *direction;
            *direction += weight * (slope - *direction);
            norm += scales[client] * *direction * *direction;
        }
        relaxed.record(iteration, bound > best);
        if bound > best {
            (best, failures) = (bound, 0);
            pace = if agreement > 0.0 { MAX_PACE.min(SPEED_UP * pace) } else { pace };
            prices.copy_from_slice(&trial);
        } else {
            failures = (failures + 1) % PATIENCE;
            pace *= if failures == 0 { SLOW_DOWN } else { 1.0 };
        }
        if best >= goal.target || norm <= 0.0 || monitor.must_end() {
            break;
        }
        let step = pace * (OVERSHOOT.0 * (goal.target - best) + OVERSHOOT.1 * goal.target.abs()) / norm;
        for (client, price) in trial.iter_mut().enumerate() {
            *price = (prices[client] + step * scales[client] * direction[client]).min(caps[client]);
        }
    }
    best
}
