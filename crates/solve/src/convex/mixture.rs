//! A mixture is a convex combination y of the points that a node has found.

use surefoot_model::graph::Lists;
use surefoot_model::math::linalg::dot;

use super::point::Point;

/// Reweighting converges only linearly, so it stops after so many steps, and so many more for each point.
const BASE_STEPS: usize = 20;
const STEPS_PER_ATOM: usize = 4;
/// The points' columns hold at most this many numbers, which is 64 MB.
const MAX_COLUMN_VALUES: usize = 8_000_000;
/// There is always room for so many points, because fewer cannot hedge one another.
const MIN_ATOMS: usize = 6;
/// More points make reweighting slower than the oracle.
const MAX_ATOMS: usize = 160;
const SPARE_ENTRIES: usize = 32;
/// An item with a share this close to 0 or 1 is not fractional.
const INTEGRALITY_TOLERANCE: f64 = 1e-6;

/// A point x, with what the relaxation needs of it.
pub struct Atom<P> {
    pub point: P,
    /// Qx.
    pub column: Vec<f64>,
    pub mean: f64,
    /// (own + d)'x.
    pub linear_variance: f64,
    pub spread: f64,
}

/// An atom that has weight.
pub struct Member<'a, P> {
    index: usize,
    pub atom: &'a Atom<P>,
    pub weight: f64,
}

pub struct Mixture<P = Vec<usize>> {
    atoms: Vec<Atom<P>>,
    /// It holds a'Qb for each two atoms a and b.
    gram: Vec<Vec<f64>>,
    weights: Vec<f64>,
}

impl<P: Point> Mixture<P> {
    pub fn new() -> Self {
        Self { atoms: Vec::new(), gram: Vec::new(), weights: Vec::new() }
    }

    /// The number of known points, with or without weight.
    pub fn atom_count(&self) -> usize {
        self.atoms.len()
    }

    pub fn contains(&self, point: &P) -> bool {
        self.atoms.iter().any(|atom| atom.point == *point)
    }

    /// Adds a point. The first one gets all the weight, and the later ones none.
    pub fn push(&mut self, atom: Atom<P>) {
        let capacity = (MAX_COLUMN_VALUES / atom.column.len()).clamp(MIN_ATOMS, MAX_ATOMS);
        if self.atoms.len() >= capacity {
            self.remove_lightest();
        }
        // Each later point adds an entry, and room for those spares the allocator.
        let mut products = Vec::with_capacity(self.atoms.len() + SPARE_ENTRIES);
        products.extend(self.atoms.iter().map(|old| old.point.total(&atom.column)));
        for (row, &product) in self.gram.iter_mut().zip(&products) {
            row.push(product);
        }
        products.push(atom.point.total(&atom.column));
        self.gram.push(products);
        self.weights.push(if self.atoms.is_empty() { 1.0 } else { 0.0 });
        self.atoms.push(atom);
    }

    fn remove_lightest(&mut self) {
        let lightest =
            (0..self.atoms.len()).min_by(|&a, &b| self.weights[a].total_cmp(&self.weights[b])).unwrap_or(0);
        self.atoms.remove(lightest);
        self.weights.remove(lightest);
        self.gram.remove(lightest);
        for row in &mut self.gram {
            row.remove(lightest);
        }
        let total: f64 = self.weights.iter().sum();
        for weight in &mut self.weights {
            *weight /= total;
        }
    }

    /// Lowers mean + slope·variance by pairwise Frank-Wolfe steps, and returns its value. Each step moves weight
    /// from the atom with the highest gradient to the one with the lowest.
    pub fn reweight(&mut self, slope: f64, tolerance: f64) -> f64 {
        let linear = |atom: &Atom<P>| atom.mean + slope * atom.linear_variance;
        let gradient_of =
            |(atom, row): (&Atom<P>, &Vec<f64>)| linear(atom) + 2.0 * slope * dot(row, &self.weights);
        let mut gradient: Vec<f64> = self.atoms.iter().zip(&self.gram).map(gradient_of).collect();
        for _ in 0..BASE_STEPS + STEPS_PER_ATOM * gradient.len() {
            let Pair { from, to, descent } = steepest_pair(&gradient, &self.weights);
            if descent <= tolerance.max(0.0) {
                break;
            }
            let curvature =
                2.0 * slope * (self.gram[to][to] + self.gram[from][from] - 2.0 * self.gram[to][from]);
            let step = if curvature > 0.0 {
                self.weights[from].min(descent / curvature)
            } else {
                self.weights[from]
            };
            self.weights[from] -= step;
            self.weights[to] += step;
            for ((entry, gained), lost) in gradient.iter_mut().zip(&self.gram[to]).zip(&self.gram[from]) {
                *entry += 2.0 * slope * step * (gained - lost);
            }
        }
        // The gradient counts the linear part once and the quadratic part twice.
        0.5 * (self.average(linear) + dot(&gradient, &self.weights))
    }

    pub fn average(&self, value: impl Fn(&Atom<P>) -> f64) -> f64 {
        self.atoms.iter().zip(&self.weights).map(|(atom, weight)| weight * value(atom)).sum()
    }

    /// y'Qy.
    pub fn quadratic(&self) -> f64 {
        self.support().map(|member| member.weight * dot(&self.gram[member.index], &self.weights)).sum()
    }

    /// The points that have weight.
    pub fn support(&self) -> impl Iterator<Item = Member<'_, P>> {
        let entries = self.atoms.iter().zip(&self.weights).enumerate();
        entries
            .map(|(index, (atom, &weight))| Member { index, atom, weight })
            .filter(|member| member.weight > 0.0)
    }

    /// The points that have weight, the heaviest first.
    pub fn into_points(self) -> Vec<P> {
        let mut weighted: Vec<_> =
            self.atoms.into_iter().zip(self.weights).filter(|&(_, weight)| weight > 0.0).collect();
        weighted.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        weighted.into_iter().map(|(atom, _)| atom.point).collect()
    }
}

impl Mixture {
    /// The squared distance under Q from the mixture to the mixture of only those points that stay. A bound can
    /// gain about this much by removing the others.
    pub fn distance_to(&self, stays: impl Fn(&[usize]) -> bool) -> f64 {
        let mut kept = vec![0.0; self.weights.len()];
        for member in self.support() {
            if stays(&member.atom.point) {
                kept[member.index] = member.weight;
            }
        }
        if kept == self.weights {
            return 0.0;
        }
        let share = kept.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let step: Vec<f64> =
            kept.iter().zip(&self.weights).map(|(kept, weight)| kept / share - weight).collect();
        self.gram.iter().zip(&step).map(|(row, entry)| entry * dot(row, &step)).sum()
    }

    /// The fractional item that best separates the mixture. The points with it and those without it are
    /// furthest apart under Q, so the bound gains most when they can no longer hedge each other.
    ///
    /// Let u be the weighted sum of the points with the item, and s their weight. The score is (u − sy)'Q(u − sy).
    pub fn branching_item(&self, item_count: usize, is_free: impl Fn(usize) -> bool) -> Option<usize> {
        let support: Vec<_> = self.support().collect();
        let product = |a: usize, b: usize| self.gram[a][b];
        // These are x'Qy for each member x, and y'Qy.
        let with_mixture: Vec<f64> = support
            .iter()
            .map(|a| support.iter().map(|b| b.weight * product(a.index, b.index)).sum())
            .collect();
        let y_q_y: f64 = support.iter().zip(&with_mixture).map(|(member, x_q_y)| member.weight * x_q_y).sum();

        // Each use of an item by a member has an entry in both lists.
        let mut used_items = Vec::new();
        let mut user_of = Vec::new();
        for (user, member) in support.iter().enumerate() {
            used_items.extend_from_slice(&member.atom.point);
            user_of.resize(used_items.len(), user);
        }

        let mut chosen = None;
        let mut best_score = f64::NEG_INFINITY;
        for (item, uses) in Lists::grouped(&used_items, item_count).iter().enumerate() {
            let users = || uses.iter().map(|&entry| user_of[entry]);
            let share: f64 = users().map(|user| support[user].weight).sum();
            let is_fractional = (INTEGRALITY_TOLERANCE..=1.0 - INTEGRALITY_TOLERANCE).contains(&share);
            if !is_fractional || !is_free(item) {
                continue;
            }
            let with_users =
                |a: usize| users().map(|b| support[b].weight * product(a, support[b].index)).sum::<f64>();
            let u_q_u: f64 = users().map(|user| support[user].weight * with_users(support[user].index)).sum();
            let u_q_y: f64 = users().map(|user| support[user].weight * with_mixture[user]).sum();
            let score = u_q_u - 2.0 * share * u_q_y + share * share * y_q_y;
            if chosen.is_none() || score > best_score {
                chosen = Some(item);
                best_score = score;
            }
        }
        chosen
    }

    /// The point with the most weight. It is empty if no point is known.
    pub fn heaviest(&self) -> &[usize] {
        self.support().max_by(|a, b| a.weight.total_cmp(&b.weight)).map_or(&[], |member| &member.atom.point)
    }
}

/// Moving weight between these atoms lowers the objective at the rate `descent`.
struct Pair {
    from: usize,
    to: usize,
    descent: f64,
}

#[inline]
fn steepest_pair(gradient: &[f64], weights: &[f64]) -> Pair {
    let mut from = 0;
    let mut to = 0;
    let mut highest = f64::NEG_INFINITY;
    let mut lowest = f64::INFINITY;
    for (index, (&entry, &weight)) in gradient.iter().zip(weights).enumerate() {
        if entry < lowest {
            to = index;
            lowest = entry;
        }
        if weight > 0.0 && entry > highest {
            from = index;
            highest = entry;
        }
    }
    Pair { from, to, descent: highest - lowest }
}
