//! The choice of the variable to branch on, by what branching on it has gained so far.
//!
//! Source: Achterberg, Koch and Martin (2005), "Branching rules revisited".

/// A gain counts as at least this share of the usual one, so that the other child's gain still matters.
const LEAST_GAIN: f64 = 1e-3;

/// The step from a node to one of its children.
#[derive(Clone, Copy)]
pub struct Step {
    pub column: usize,
    pub is_up: bool,
    /// How far the variable had to move.
    pub distance: f64,
    /// The bound before the step.
    pub bound: f64,
}

#[derive(Clone, Copy, Default)]
struct Average {
    sum: f64,
    count: f64,
}

impl Average {
    fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1.0;
    }

    /// The prior counts as one more value.
    fn with_prior(self, prior: f64) -> f64 {
        (self.sum + prior) / (self.count + 1.0)
    }
}

/// The rise of the bound for each unit that a variable moves.
pub struct PseudoCosts {
    /// For each column, downwards and upwards.
    by_column: Vec<[Average; 2]>,
    overall: [Average; 2],
}

impl PseudoCosts {
    pub fn new(columns: usize) -> Self {
        Self { by_column: vec![Default::default(); columns], overall: Default::default() }
    }

    /// Learns from the bound that a step led to.
    pub fn record(&mut self, step: Step, bound: f64) {
        let rate = (bound - step.bound) / step.distance;
        if rate.is_finite() {
            self.by_column[step.column][usize::from(step.is_up)].add(rate);
            self.overall[usize::from(step.is_up)].add(rate);
        }
    }

    /// The product of the two children's expected gains, for a variable at this value.
    pub fn score(&self, column: usize, value: f64) -> f64 {
        let gain = |is_up: bool, distance: f64| {
            let overall = self.overall[usize::from(is_up)];
            if overall.sum <= 0.0 {
                return distance;
            }
            let usual = overall.sum / overall.count;
            distance * (self.by_column[column][usize::from(is_up)].with_prior(usual) / usual).max(LEAST_GAIN)
        };
        gain(false, value - value.floor()) * gain(true, value.ceil() - value)
    }
}
