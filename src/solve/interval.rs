//! A range of standard deviations, on which the square root has a linear underestimate.

#[derive(Debug, Clone, Copy)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    /// The slope and intercept of the chord, which is at most sqrt(v) for v in [low², high²].
    pub fn chord(self) -> (f64, f64) {
        let sum = self.low + self.high;
        if sum > 0.0 { (1.0 / sum, self.low * self.high / sum) } else { (0.0, 0.0) }
    }

    /// How far the chord falls short at `sd`. It is 0 outside the interval.
    pub fn shortfall(self, sd: f64) -> f64 {
        ((sd - self.low) * (self.high - sd)).max(0.0) * self.chord().0
    }

    /// Splits near `sd`, but never so close to an end that a part hardly shrinks.
    pub fn split(self, sd: f64) -> [Self; 2] {
        let margin = 0.02 * (self.high - self.low);
        let middle = sd.max(self.low + margin).min(self.high - margin);
        [Self { high: middle, ..self }, Self { low: middle, ..self }]
    }
}
