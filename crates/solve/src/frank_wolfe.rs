//! The Frank-Wolfe iteration on g(x) = μ'x + Ω·sqrt(x'Σx), which DFW and MFW share.
//!
//! Each step asks the oracle for the point s_k that is cheapest under the gradient at x_k, and moves towards it.
//!
//! Sources: Frank and Wolfe (1956), "An algorithm for quadratic programming"; Guélat and Marcotte (1986), "Some
//! comments on Wolfe's 'away step'".

use surefoot_model::costs::Costs;
use surefoot_model::covariance::{HEDGE_PADDING, Sparse};
use surefoot_model::error::Result;
use surefoot_model::math::linalg::{dot, sparse_dot};
use surefoot_model::math::random::Random;
use surefoot_model::question::{Question, StepRule};

use crate::oracle::{CheckedOracle, Oracle};

/// The iterations of each heuristic, unless the question limits them.
pub const DFW_ITERATIONS: usize = 1000;
pub const MFW_ITERATIONS: usize = 200;

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub omega: f64,
    /// The run ends when an iteration changes g by less than this.
    pub epsilon: f64,
    pub step: StepRule,
    pub seed: u64,
}

impl Settings {
    pub fn of(question: &Question, omega: f64) -> Self {
        Self { omega, epsilon: question.epsilon, step: question.step, seed: question.seed }
    }
}

pub struct FrankWolfe<'a> {
    costs: &'a Costs,
    settings: Settings,
    /// Roughly the diagonal of Σ, which is the scale of the rounding in the variance.
    variances: Vec<f64>,
    /// The iterate x_k, with Σx_k, and the gradient that the last step used.
    x: Vec<f64>,
    sigma_x: Vec<f64>,
    gradient: Vec<f64>,
    /// The iterate's mean and variance.
    mean: f64,
    variance: f64,
    /// The points that the iterate is a mixture of. Only away steps keep them.
    active: Vec<Weighted>,
    pub iteration: usize,
    /// The best of the bounds ∇g(x_k)'s_k.
    pub bound: f64,
    /// Whether the last step changed g by less than epsilon.
    pub settled: bool,
}

struct Weighted {
    point: Sparse,
    weight: f64,
}

/// A point with what a step along it needs.
struct Target {
    /// Σ times the point.
    product: Vec<f64>,
    mean: f64,
    variance: f64,
    /// Its covariance with the iterate.
    cross: f64,
}

impl<'a> FrankWolfe<'a> {
    /// Starts from the oracle's answer to random costs, which is returned too.
    pub fn start(costs: &'a Costs, oracle: &mut impl Oracle, settings: Settings) -> Result<(Self, Sparse)> {
        let mut random = Random::for_start(settings.seed);
        let gradient: Vec<f64> = (0..costs.len()).map(|_| random.unit()).collect();
        let first = oracle.minimise(&gradient)?;
        let mut x = vec![0.0; costs.len()];
        for &(item, value) in &first {
            x[item] += value;
        }
        let sigma_x = costs.product(&first);
        let run = Self {
            costs,
            settings,
            variances: costs.rough_variances(),
            mean: sparse_dot(&first, &costs.mean),
            variance: sparse_dot(&first, &sigma_x).max(0.0),
            x,
            sigma_x,
            gradient,
            active: vec![Weighted { point: first.clone(), weight: 1.0 }],
            iteration: 0,
            bound: f64::NEG_INFINITY,
            settled: false,
        };
        Ok((run, first))
    }

    /// g(x_k).
    pub fn value(&self) -> f64 {
        self.mean + self.settings.omega * self.variance.sqrt()
    }

    /// The last step's gradient. These are linear costs under which no solution costs more than its objective.
    pub fn tangent(&self) -> &[f64] {
        &self.gradient
    }

    /// Takes one step, and returns s_k and g(s_k).
    pub fn step(&mut self, oracle: &mut impl CheckedOracle) -> Result<(Sparse, f64)> {
        let omega = self.settings.omega;
        self.update_gradient();
        let s = oracle.minimise(&self.gradient)?;
        // g is convex and homogeneous, so it lies above its tangent, whose least value this is.
        self.bound = self.bound.max(oracle.least(&self.gradient, sparse_dot(&s, &self.gradient)));
        self.iteration += 1;

        let target = self.target(&s);
        let before = self.value();
        let mut is_cut_short = false;
        match self.worst_active(&s) {
            Some(worst) => is_cut_short = self.step_away_from(worst),
            None => self.step_towards(&s, &target),
        }
        self.settled = !is_cut_short && (before - self.value()).abs() < self.settings.epsilon;
        Ok((s, target.mean + omega * target.variance.sqrt()))
    }

    fn target(&self, point: &Sparse) -> Target {
        let product = self.costs.product(point);
        Target {
            mean: sparse_dot(point, &self.costs.mean),
            variance: sparse_dot(point, &product).max(0.0),
            cross: sparse_dot(point, &self.sigma_x),
            product,
        }
    }

    /// The best fraction of the step from x to x + `length`·(target − x).
    fn best_fraction(&self, target: &Target, length: f64) -> f64 {
        let variance = Parabola {
            a: length * length * (target.variance - 2.0 * target.cross + self.variance),
            b: length * (target.cross - self.variance),
            c: self.variance,
        };
        line_search(length * (target.mean - self.mean), self.settings.omega, variance)
    }

    fn step_towards(&mut self, s: &Sparse, target: &Target) {
        let gamma = match self.settings.step {
            StepRule::Diminishing => 2.0 / (self.iteration as f64 + 2.0),
            // At a start without variance, such as the empty set, g has a kink that no line search may leave.
            _ if self.iteration == 1 && self.variance == 0.0 => 1.0,
            _ => self.best_fraction(target, 1.0),
        };
        for value in &mut self.x {
            *value *= 1.0 - gamma;
        }
        for &(item, value) in s {
            self.x[item] += gamma * value;
        }
        // In the form old + γ·(new − old), a full step away from a huge cost would leave its rounding behind.
        let mix = |old: f64, new: f64| (1.0 - gamma) * old + gamma * new;
        for (old, &new) in self.sigma_x.iter_mut().zip(&target.product) {
            *old = mix(*old, new);
        }
        self.mean = mix(self.mean, target.mean);
        self.variance = dot(&self.x, &self.sigma_x).max(0.0);

        if self.settings.step == StepRule::Away {
            for entry in &mut self.active {
                entry.weight *= 1.0 - gamma;
            }
            match self.active.iter_mut().find(|entry| entry.point == *s) {
                Some(known) => known.weight += gamma,
                None => self.active.push(Weighted { point: s.clone(), weight: gamma }),
            }
            self.active.retain(|entry| entry.weight > 0.0);
        }
    }

    /// The active point with the highest gradient, if leaving it descends faster than moving towards `s`.
    fn worst_active(&self, s: &Sparse) -> Option<usize> {
        if self.active.len() < 2 {
            return None;
        }
        let costs = self.active.iter().map(|entry| sparse_dot(&entry.point, &self.gradient));
        let (worst, highest) = costs.enumerate().max_by(|(_, a), (_, b)| a.total_cmp(b))?;
        let current = dot(&self.x, &self.gradient);
        let is_steeper = highest - current > current - sparse_dot(s, &self.gradient);
        (is_steeper && self.active[worst].weight < 1.0).then_some(worst)
    }

    /// Returns whether the point's weight ran out. Such a step can gain little, though the run has not settled.
    fn step_away_from(&mut self, worst: usize) -> bool {
        let weight = self.active[worst].weight;
        let longest = weight / (1.0 - weight);
        let fraction = self.best_fraction(&self.target(&self.active[worst].point), -longest);
        for entry in &mut self.active {
            entry.weight *= 1.0 + fraction * longest;
        }
        self.active[worst].weight = (1.0 - fraction) * weight;
        self.active.retain(|entry| entry.weight > 0.0);

        // Subtracting a point would leave its rounding behind, so the iterate is summed anew.
        let total: f64 = self.active.iter().map(|entry| entry.weight).sum();
        self.x.fill(0.0);
        for entry in &mut self.active {
            entry.weight /= total;
            for &(item, value) in &entry.point {
                self.x[item] += entry.weight * value;
            }
        }
        let x: Sparse = self.x.iter().copied().enumerate().filter(|&(_, value)| value != 0.0).collect();
        self.sigma_x = self.costs.product(&x);
        self.mean = sparse_dot(&x, &self.costs.mean);
        self.variance = sparse_dot(&x, &self.sigma_x).max(0.0);
        fraction == 1.0
    }

    fn update_gradient(&mut self) {
        let sd = (self.variance + HEDGE_PADDING * dot(&self.x, &self.variances)).sqrt();
        let weight = if sd > 0.0 { self.settings.omega / sd } else { 0.0 };
        for ((gradient, mean), sigma_x) in self.gradient.iter_mut().zip(&self.costs.mean).zip(&self.sigma_x) {
            *gradient = mean + weight * sigma_x;
        }
    }
}

/// The variance along a step of length γ, which is aγ² + 2bγ + c.
struct Parabola {
    a: f64,
    b: f64,
    c: f64,
}

/// The γ in [0, 1] that minimises slope·γ + Ω·sqrt(variance).
fn line_search(slope: f64, omega: f64, variance: Parabola) -> f64 {
    let Parabola { a, b, c } = variance;
    let denominator = omega * omega * a - slope * slope;
    if denominator <= 0.0 {
        // The mean changes faster than the risk can, so an end is best.
        return if slope < 0.0 { 1.0 } else { 0.0 };
    }
    let stationary = (-b - slope * ((a * c - b * b).max(0.0) / denominator).sqrt()) / a;
    stationary.clamp(0.0, 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_closed_form_step_beats_a_fine_scan() {
        let mut random = Random::new(1);
        for _ in 0..2000 {
            let [p, q, r, s, slope] = [(); 5].map(|()| random.between(-3.0, 3.0));
            let omega = random.between(0.0, 3.0);
            // The variance is the squared length of (p, q) + γ·(r, s).
            let a = r * r + s * s;
            let b = p * r + q * s;
            let c = p * p + q * q;
            let value = |gamma: f64| slope * gamma + omega * (a * gamma * gamma + 2.0 * b * gamma + c).sqrt();
            let found = value(line_search(slope, omega, Parabola { a, b, c }));
            assert!((0..=200).all(|step| found <= value(f64::from(step) / 200.0) + 1e-9));
        }
    }
}
