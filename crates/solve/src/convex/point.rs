//! A point of a polytope, as the relaxation sees it.

/// A vector over the items of a stage. It is 0/1 for routes and oracles, and can be fractional for a linear program.
pub trait Point: PartialEq {
    /// Each item that is not 0, with its value.
    fn shares(&self) -> impl Iterator<Item = (usize, f64)>;

    /// What the point costs beside its items.
    fn certain_cost(&self) -> f64 {
        0.0
    }

    fn bytes(&self) -> usize;

    /// The inner product with these values.
    fn total(&self, values: &[f64]) -> f64 {
        self.shares().fold(0.0, |sum, (item, share)| sum + share * values[item])
    }
}

/// The sorted items that are 1.
impl Point for Vec<usize> {
    fn shares(&self) -> impl Iterator<Item = (usize, f64)> {
        self.iter().map(|&item| (item, 1.0))
    }

    fn bytes(&self) -> usize {
        size_of_val(&self[..])
    }
}
