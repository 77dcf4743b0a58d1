//! The flows that a node has found, with their weights.

use crate::math::linalg::{dot, sum_at};

/// Reweighting stops after so many steps, and so many more for each flow, as it only converges linearly.
const STEPS: (usize, usize) = (20, 4);
/// The flows' columns hold at most this many numbers, which is 64 MB.
const COLUMN_VALUES: usize = 8_000_000;
/// Fewer flows cannot hedge one another, and more make reweighting slower than a shortest path.
const FLOWS_KEPT: (usize, usize) = (6, 160);

pub struct Atom {
    /// Sorted.
    pub arcs: Vec<usize>,
    /// Q times the flow.
    pub column: Vec<f64>,
    pub mean: f64,
    pub additive: f64,
    pub spread: f64,
}

#[derive(Default)]
pub struct Mixture {
    atoms: Vec<Atom>,
    gram: Vec<Vec<f64>>,
    weights: Vec<f64>,
}

impl Mixture {
    /// The number of known flows, with or without weight.
    pub fn known(&self) -> usize {
        self.atoms.len()
    }

    pub fn knows(&self, arcs: &[usize]) -> bool {
        self.atoms.iter().any(|atom| atom.arcs == arcs)
    }

    /// Adds a flow with no weight, unless it is the first.
    pub fn push(&mut self, atom: Atom) {
        self.make_room(atom.column.len());
        let mut products: Vec<f64> = self.atoms.iter().map(|old| sum_at(&atom.column, &old.arcs)).collect();
        self.gram.iter_mut().zip(&products).for_each(|(row, &product)| row.push(product));
        products.push(sum_at(&atom.column, &atom.arcs));
        self.gram.push(products);
        self.weights.push(f64::from(self.atoms.is_empty()));
        self.atoms.push(atom);
    }

    /// Forgets the lightest flow once the columns would take too much memory or time.
    fn make_room(&mut self, arcs: usize) {
        if self.atoms.len() < (COLUMN_VALUES / arcs).clamp(FLOWS_KEPT.0, FLOWS_KEPT.1) {
            return;
        }
        let lightest =
            (0..self.atoms.len()).min_by(|&a, &b| self.weights[a].total_cmp(&self.weights[b])).unwrap_or(0);
        self.atoms.remove(lightest);
        self.gram.remove(lightest);
        self.gram.iter_mut().for_each(|row| _ = row.remove(lightest));
        self.weights.remove(lightest);
        let total: f64 = self.weights.iter().sum();
        self.weights.iter_mut().for_each(|weight| *weight /= total);
    }

    /// Lowers mean + slope·variance by pairwise steps, and returns it.
    pub fn reweight(&mut self, slope: f64, tolerance: f64) -> f64 {
        let linear = |atom: &Atom| atom.mean + slope * atom.additive;
        let gradient_of =
            |(atom, row): (&Atom, &Vec<f64>)| linear(atom) + 2.0 * slope * dot(row, &self.weights);
        let mut gradient: Vec<f64> = self.atoms.iter().zip(&self.gram).map(gradient_of).collect();
        for _ in 0..STEPS.0 + STEPS.1 * gradient.len() {
            let (mut to, mut from, mut lowest, mut highest) = (0, 0, f64::INFINITY, f64::NEG_INFINITY);
            for (index, (&entry, &weight)) in gradient.iter().zip(&self.weights).enumerate() {
                if entry < lowest {
                    (to, lowest) = (index, entry);
                }
                if weight > 0.0 && entry > highest {
                    (from, highest) = (index, entry);
                }
            }
            if highest - lowest <= tolerance.max(0.0) {
                break;
            }
            let curvature =
                2.0 * slope * (self.gram[to][to] + self.gram[from][from] - 2.0 * self.gram[to][from]);
            let step = if curvature > 0.0 {
                self.weights[from].min((highest - lowest) / curvature)
            } else {
                self.weights[from]
            };
            self.weights[from] -= step;
            self.weights[to] += step;
            for ((entry, gained), lost) in gradient.iter_mut().zip(&self.gram[to]).zip(&self.gram[from]) {
                *entry += 2.0 * slope * step * (gained - lost);
            }
        }
        0.5 * (self.average(linear) + dot(&gradient, &self.weights))
    }

    pub fn average(&self, value: impl Fn(&Atom) -> f64) -> f64 {
        self.atoms.iter().zip(&self.weights).map(|(atom, weight)| weight * value(atom)).sum()
    }

    /// y'Qy.
    pub fn quadratic(&self) -> f64 {
        self.members().map(|(index, _, weight)| weight * dot(&self.gram[index], &self.weights)).sum()
    }

    /// The squared distance under Q from the mixture to that of its flows which stay, which is what a bound can
    /// gain by removing the others.
    pub fn distance_to(&self, stays: impl Fn(&[usize]) -> bool) -> f64 {
        let staying =
            |(atom, &weight): (&Atom, &f64)| if weight > 0.0 && stays(&atom.arcs) { weight } else { 0.0 };
        let kept: Vec<f64> = self.atoms.iter().zip(&self.weights).map(staying).collect();
        if kept == self.weights {
            return 0.0;
        }
        let share = kept.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let step: Vec<f64> =
            kept.iter().zip(&self.weights).map(|(kept, weight)| kept / share - weight).collect();
        self.gram.iter().zip(&step).map(|(row, entry)| entry * dot(row, &step)).sum()
    }

    /// The flows that have weight, each with its index and that weight.
    pub fn members(&self) -> impl Iterator<Item = (usize, &Atom, f64)> {
        let entries = self.atoms.iter().zip(&self.weights).enumerate();
        entries.map(|(index, (atom, &weight))| (index, atom, weight)).filter(|entry| entry.2 > 0.0)
    }

    /// The matrix of a'Qb over the known flows.
    pub fn gram(&self) -> &[Vec<f64>] {
        &self.gram
    }

    /// The flows that have weight, heaviest first.
    pub fn into_flows(self) -> Vec<Vec<usize>> {
        let mut weighted: Vec<_> =
            self.atoms.into_iter().zip(self.weights).filter(|entry| entry.1 > 0.0).collect();
        weighted.sort_by(|a, b| b.1.total_cmp(&a.1));
        weighted.into_iter().map(|(atom, _)| atom.arcs).collect()
    }
}
