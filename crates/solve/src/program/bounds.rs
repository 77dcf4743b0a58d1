//! The bounds of the variables at a node, and what the rows imply for them.
//!
//! Source: Savelsbergh (1994), "Preprocessing and probing techniques for mixed integer programming problems".

use surefoot_model::program::Row;

/// The rows are passed over so often at most, since bounds can creep without end.
const MAX_PASSES: usize = 8;
/// A continuous variable's bound moves only by this fraction of its size or more.
const LEAST_CHANGE: f64 = 1e-3;
/// The allowance for rounding, as a fraction of the sizes in a row. It covers what a solution may miss the row by.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Default)]
pub struct Bounds {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

/// A side of a row, as `sign` × its sum ≤ `limit`.
#[derive(Clone, Copy)]
struct Side {
    sign: f64,
    limit: f64,
}

/// Why no solution is within the bounds.
#[derive(Debug, Clone, Copy)]
pub enum Conflict {
    Column(usize),
    Row(usize),
}

impl Bounds {
    pub fn is_fixed(&self, column: usize) -> bool {
        self.lower[column] == self.upper[column]
    }

    pub fn fix(&mut self, column: usize, value: f64) {
        self.narrow(column, value, value);
    }

    pub fn narrow(&mut self, column: usize, lower: f64, upper: f64) {
        self.lower[column] = self.lower[column].max(lower);
        self.upper[column] = self.upper[column].min(upper);
    }

    /// The least that a term can be. Its coefficient must not be 0.
    pub fn least(&self, column: usize, coefficient: f64) -> f64 {
        coefficient * if coefficient > 0.0 { self.lower[column] } else { self.upper[column] }
    }

    pub fn most(&self, column: usize, coefficient: f64) -> f64 {
        -self.least(column, -coefficient)
    }

    /// Tightens each bound to what the others leave room for in some row.
    pub fn propagate(&mut self, rows: &[Row], is_integer: &[bool]) -> Result<(), Conflict> {
        if let Some(column) = (0..self.lower.len()).find(|&column| self.lower[column] > self.upper[column]) {
            return Err(Conflict::Column(column));
        }
        for _ in 0..MAX_PASSES {
            let mut has_changed = false;
            for (index, row) in rows.iter().enumerate() {
                for side in [Side { sign: 1.0, limit: row.upper }, Side { sign: -1.0, limit: -row.lower }] {
                    if side.limit.is_finite() {
                        has_changed |= self.tighten(row, side, is_integer).ok_or(Conflict::Row(index))?;
                    }
                }
            }
            if !has_changed {
                break;
            }
        }
        Ok(())
    }

    /// Returns whether a bound moved, or `None` if the side cannot hold.
    fn tighten(&mut self, row: &Row, Side { sign, limit }: Side, is_integer: &[bool]) -> Option<bool> {
        let mut least_sum = 0.0;
        let mut size = limit.abs();
        let mut unbounded_terms = 0;
        for &(column, coefficient) in &row.terms {
            let least = self.least(column, sign * coefficient);
            if least.is_finite() {
                least_sum += least;
                size += least.abs();
            } else {
                unbounded_terms += 1;
            }
        }
        let room = limit - least_sum + ROUNDING * size;
        if unbounded_terms == 0 && room < 0.0 {
            return None;
        }
        let mut has_changed = false;
        for &(column, coefficient) in &row.terms {
            let coefficient = sign * coefficient;
            let least = self.least(column, coefficient);
            let most = match (unbounded_terms, least.is_finite()) {
                (0, _) => least + room,
                (1, false) => room,
                _ => continue,
            };
            if most < self.most(column, coefficient) {
                has_changed |= self.limit_term(column, coefficient, most, is_integer[column]);
                if self.lower[column] > self.upper[column] {
                    return None;
                }
            }
        }
        Some(has_changed)
    }

    /// Moves a bound so that the term is at most `most`. Returns false if that is not worth it.
    fn limit_term(&mut self, column: usize, coefficient: f64, most: f64, is_integer: bool) -> bool {
        // The bound on the variable times the coefficient's sign.
        let sign = coefficient.signum();
        let mut new = most / coefficient.abs();
        new += ROUNDING * new.abs();
        let old = self.most(column, sign);
        if is_integer {
            new = new.floor();
        }
        let least_change = if is_integer { 0.0 } else { LEAST_CHANGE * new.abs() };
        if !new.is_finite() || new + least_change >= old {
            return false;
        }
        if sign > 0.0 {
            self.upper[column] = new
        } else {
            self.lower[column] = -new
        }
        true
    }
}
