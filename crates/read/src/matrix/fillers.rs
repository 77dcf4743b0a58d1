//! What people put in the cells of a matrix that they leave out.

use surefoot_model::costs::pairs;

use crate::Reading;
use crate::table::sentinels::{Sentinels, as_mark};

/// Mirrors a matrix of which one triangle is empty, or for costs is filled with one marker such as 0.
pub fn mirror(values: &mut [f64], order: usize, are_costs: bool, reading: &mut Reading) {
    let cells = |is_upper: bool| {
        pairs(order).map(move |(a, b)| {
            if is_upper { (a * order + b, b * order + a) } else { (b * order + a, a * order + b) }
        })
    };
    let filler = |is_upper: bool| {
        let first = values[cells(is_upper).next()?.0];
        let is_marker = first.is_nan() || (are_costs && (first == 0.0 || first == -1.0));
        (is_marker && cells(is_upper).all(|(at, _)| values[at].to_bits() == first.to_bits())).then_some(first)
    };
    let (is_upper, filler) = match [true, false].map(filler) {
        [Some(filler), None] if order > 2 => (true, filler),
        [None, Some(filler)] if order > 2 => (false, filler),
        _ => return,
    };
    cells(is_upper).for_each(|(at, other)| values[at] = values[other]);
    let state = if filler.is_nan() { "is empty".to_owned() } else { format!("holds only {filler}") };
    reading.doubt(format!("one triangle {state}, so the other is mirrored."));
}

/// Empties a diagonal that is one huge number, and doubts other costs that look like marks for no link.
pub fn weigh_markers(values: &mut [f64], order: usize, reading: &mut Reading) {
    let first = values[0];
    let is_filler = |(at, &value): (usize, &f64)| {
        if at % (order + 1) == 0 {
            value == first
        } else {
            value.is_nan() || value == first || 5.0 * value < first
        }
    };
    if order > 2 && first >= 999.0 && first.is_finite() && values.iter().enumerate().all(is_filler) {
        values.iter_mut().step_by(order + 1).for_each(|value| *value = 0.0);
        reading.doubt(format!("the {first} on its diagonal is taken for a filler, and read as 0."));
    }
    let mut sentinels = Sentinels::default();
    // Each run starts on the diagonal.
    for &value in values.chunks(order + 1).flat_map(|run| &run[1..]) {
        sentinels.add(value);
    }
    sentinels.doubts(true).for_each(|doubt| reading.doubt(doubt));
}

/// A travel time or a distance below 0 is a fault of the program that wrote it. `place` describes an entry.
pub fn doubt_negatives(values: &[f64], place: impl Fn(usize) -> String, reading: &mut Reading) {
    let Some(first) = values.iter().position(|&value| value < 0.0) else { return };
    let count = values.iter().filter(|&&value| value < 0.0).count();
    reading.doubt(format!(
        "negative costs, such as {} {}, are read as they stand: {count} in all.",
        values[first],
        place(first)
    ));
}

/// A greatest cost such as 999 that comes again and again is likely a mark, even if it is near the real costs.
pub fn doubt_ceiling(values: &[f64], reading: &mut Reading) {
    let greatest = values.iter().copied().filter(|value| value.is_finite()).fold(0.0, f64::max);
    let count = values.iter().filter(|&&value| value == greatest).count();
    let is_round = (2..=15).any(|digits| {
        greatest == 10_f64.powi(digits) - 1.0 || (digits > 2 && greatest == 10_f64.powi(digits))
    });
    let is_said = reading
        .warnings
        .iter()
        .any(|warning| warning.cause.starts_with(&format!("the value {greatest} occurs")));
    let has_others = values.iter().any(|&value| value > 0.0 && value < greatest);
    if is_round && has_others && !is_said && count > 1 && 10 * count >= values.len() {
        reading.doubt(as_mark(greatest, &format!("{count} times")));
    }
}
