//! Numbers as people write them: either decimal mark, thousands separators, and words for a gap.

use super::Table;
use crate::error::{Message, Remedy, Result, error, quoted};
use crate::formats::Reading;
use crate::formats::limits::MAGNITUDE;

const GAPS: [&str; 11] = ["", "na", "n/a", "nan", "null", "none", "-", "–", ".", "#n/a", "<na>"];

pub fn is_gap(cell: &str) -> bool {
    cell.len() <= 4 && GAPS.iter().any(|gap| cell.eq_ignore_ascii_case(gap))
}

pub fn looks_numeric(cell: &str) -> bool {
    !is_gap(cell) && (parse(cell, '.').is_some() || parse(cell, ',').is_some())
}

/// Reads a number whose decimal mark is `mark`. Any thousands separators must be well placed.
fn parse(cell: &str, mark: char) -> Option<f64> {
    if (mark == '.' || !cell.contains('.'))
        && let Ok(value) = cell.parse::<f64>()
    {
        return (!value.is_nan()).then_some(value);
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

/// Reads one table's numbers. A cell such as 1,234 follows what the table's other numbers show.
pub struct Numbers<'a> {
    table: &'a Table,
    /// `None` if nothing settles it.
    mark: Option<char>,
    limit: f64,
}

impl<'a> Numbers<'a> {
    pub fn new(
        table: &'a Table,
        rows: std::ops::Range<usize>,
        columns: &[usize],
        reading: &mut Reading,
    ) -> Self {
        let mut numbers = Self { table, mark: reading.options.decimal, limit: MAGNITUDE };
        if table.separator.is_none() {
            return Self { mark: Some('.'), ..numbers };
        } else if numbers.mark.is_some() {
            return numbers;
        }
        let (mut shows_point, mut shows_comma, mut doubtful) = (false, false, None);
        for cell in rows.flat_map(|row| {
            columns.iter().take_while(move |&&c| c < table.row_width(row)).map(move |&c| table.cell(row, c))
        }) {
            let (commas, points) = (cell.contains(','), cell.contains('.'));
            if !commas && (!points || (shows_point && doubtful.is_some()) || (shows_point && !shows_comma)) {
                continue;
            }
            match (parse(cell, '.'), parse(cell, ',')) {
                (Some(_), None) => shows_point = true,
                (None, Some(_)) => shows_comma = true,
                (Some(_), Some(_)) if commas || doubtful.is_none() => doubtful = Some(cell),
                _ => {}
            }
        }
        let (has_semicolons, has_commas) = (table.separator == Some(b';'), table.separator == Some(b','));
        numbers.mark = match (shows_point, shows_comma, doubtful) {
            (true, true, _) => None,
            (true, false, _) | (false, false, None) => Some('.'),
            // One stray comma in a comma-separated file must not turn 4.149 into 4149.
            (false, true, Some(cell)) if has_commas && !cell.contains(',') => None,
            (false, true, _) => Some(','),
            (false, false, Some(cell)) if has_semicolons => {
                let mark = if cell.contains(',') { ',' } else { '.' };
                let doubt = Message::from(format!("the \"{mark}\" in {cell} is read as a decimal mark."));
                reading.warnings.push(
                    doubt
                        .in_file(&table.name)
                        .remedy(Remedy::reading("decimal", "if it is not, say which is")),
                );
                Some(mark)
            }
            (false, false, Some(cell)) => (!cell.contains(',')).then_some('.'),
        };
        numbers
    }

    /// For variances, which are squares of costs.
    pub fn allowing_squares(self) -> Self {
        Self { limit: MAGNITUDE * MAGNITUDE, ..self }
    }

    /// `None` for a gap. The value can be infinite. `what` names the column in an error.
    pub fn any(&self, row: usize, column: usize, what: &dyn std::fmt::Display) -> Result<Option<f64>> {
        let cell = self.table.cell(row, column);
        if is_gap(cell) {
            return Ok(None);
        }
        let place =
            |error: crate::Error| self.table.error_at(row, error).in_column(&(column + 1).to_string());
        let fault = |cause: &str| place(error!("{what} is {}, {cause}", quoted(cell)));
        let value = match self.mark {
            Some(mark) => parse(cell, mark).or_else(|| parse(cell, if mark == '.' { ',' } else { '.' })),
            None => match (parse(cell, '.'), parse(cell, ',')) {
                (Some(a), Some(b)) if a != b => {
                    let doubt = error!(Ambiguous, "{what} is {}, which could be {a} or {b}", quoted(cell));
                    return Err(
                        place(doubt).remedy(Remedy::reading("decimal", "say which is the decimal mark"))
                    );
                }
                (a, b) => a.or(b),
            },
        };
        match value {
            None => Err(fault("which is not a number")),
            Some(value) if value.abs() > self.limit && cell.bytes().any(|byte| byte.is_ascii_digit()) => {
                Err(fault(&format!("which is beyond the limit of {:e}", self.limit)))
            }
            Some(f64::NEG_INFINITY) => Err(fault("which is not a usable number")),
            _ => Ok(value),
        }
    }

    pub fn finite(&self, row: usize, column: usize, what: &dyn std::fmt::Display) -> Result<Option<f64>> {
        match self.any(row, column, what)? {
            Some(f64::INFINITY) => Err(self.table.error_at(row, format!("{what} is infinite"))),
            value => Ok(value),
        }
    }

    pub fn not_negative(
        &self,
        row: usize,
        column: usize,
        what: &dyn std::fmt::Display,
    ) -> Result<Option<f64>> {
        match self.finite(row, column, what)? {
            Some(value) if value < 0.0 => {
                Err(self.table.error_at(row, format!("{what} is {value}, but cannot be negative")))
            }
            value => Ok(value),
        }
    }
}
