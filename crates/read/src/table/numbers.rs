//! What one cell holds: a number with either decimal mark and thousands separators, or a word for a gap.

use crate::values::quantities;

/// Stands in a workbook's cell for a formula that was never calculated.
pub const NO_VALUE: &str = "#UNCALCULATED";

const GAPS: [&str; 12] = ["", "—", "na", "n/a", "nan", "null", "none", "-", "–", ".", "#n/a", "<na>"];

pub fn is_gap(cell: &str) -> bool {
    let is_number = cell.as_bytes().first().is_some_and(u8::is_ascii_digit);
    cell.len() <= 4 && !is_number && GAPS.iter().any(|gap| cell.eq_ignore_ascii_case(gap))
}

/// A number, with or without a unit.
pub fn looks_numeric(cell: &str) -> bool {
    !is_gap(cell) && (plain(cell).is_some() || quantities::parse(cell, &plain).is_some())
}

/// A number by either decimal mark, for judging a column and not for reading it.
pub fn plain(cell: &str) -> Option<f64> {
    parse(cell, '.').or_else(|| parse(cell, ','))
}

/// Reads a number whose decimal mark is `mark`. Any thousands separators must be well placed.
pub fn parse(cell: &str, mark: char) -> Option<f64> {
    if (mark == '.' || !cell.contains('.'))
        && let Ok(value) = cell.parse::<f64>()
    {
        return (!value.is_nan()).then_some(value);
    }
    if !cell.starts_with(|c: char| c.is_ascii_digit() || "+-−.,".contains(c)) {
        return (cell == "∞").then_some(f64::INFINITY);
    }
    if cell.contains('°') {
        return degrees(cell, mark);
    }
    let cell = cell.replace('−', "-");
    let (sign, unsigned) = cell.split_at(usize::from(cell.starts_with(['-', '+'])));
    let (whole, fraction) =
        unsigned.split_once(mark).map_or((unsigned, None), |(whole, fraction)| (whole, Some(fraction)));
    let groups: Vec<&str> =
        whole.split(['.', ',', ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']).collect();
    let is_digits = |group: &str, lengths: std::ops::RangeInclusive<usize>| {
        lengths.contains(&group.len()) && group.bytes().all(|b| b.is_ascii_digit())
    };
    let is_grouped = is_digits(groups[0], 1..=3)
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| is_digits(group, 3..=3));
    if groups.len() > 1 && !is_grouped {
        return None;
    }
    let plain = format!(
        "{sign}{}{}{}",
        groups.concat(),
        if fraction.is_some() { "." } else { "" },
        fraction.unwrap_or("")
    );
    plain.parse().ok().filter(|value: &f64| !value.is_nan())
}

/// An angle such as `3.7° W` or `40°24'36"N`.
fn degrees(cell: &str, mark: char) -> Option<f64> {
    let unsigned = cell.trim_start_matches(['-', '−']).trim_end_matches(['N', 'E', 'S', 'W']);
    let is_negative = cell.starts_with(['-', '−']) || cell.ends_with(['S', 'W']);
    let parts = unsigned.split(['°', '\'', '′', '"', '″']).map(str::trim).filter(|part| !part.is_empty());
    let mut angle = 0.0;
    for (at, part) in parts.enumerate() {
        angle += parse(part, mark)? / [1.0, 60.0, 3600.0].get(at)?;
    }
    Some(if is_negative { -angle } else { angle })
}
