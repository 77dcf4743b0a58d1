//! Which decimal mark and which unit a column's cells show.

use surefoot_model::error::{Message, Remedy};

use super::numbers::{is_gap, parse, plain};
use crate::values::quantities;
use crate::values::units::{METRES, MINUTES, Unit};

/// What some cells show about how their numbers are written.
#[derive(Debug, Clone, Default)]
pub struct Evidence {
    shows_point: bool,
    shows_comma: bool,
    /// As 1.100.000 does.
    shows_groups: bool,
    /// A cell that either mark reads.
    doubtful: Option<String>,
    /// A cell that carries its unit.
    pub written: Option<(String, Unit)>,
}

impl Evidence {
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let mut found = Self::default();
        for cell in cells {
            let (mut commas, mut points, mut letters) = (false, false, false);
            for byte in cell.bytes() {
                (commas, points, letters) =
                    (commas || byte == b',', points || byte == b'.', letters || byte >= b':' || byte == b'$');
            }
            // 45m is in metres only if no other cell is a time.
            let is_open = found
                .written
                .as_ref()
                .is_none_or(|(known, _)| known.ends_with('m') && cell.contains(['h', 's', ':']));
            if letters && is_open && !is_gap(cell) && plain(cell).is_none() {
                found.written = quantities::parse(cell, &plain)
                    .map(|(_, unit)| (cell.to_owned(), unit))
                    .or(found.written);
            }
            if !commas && (!points || (found.shows_point && (found.doubtful.is_some() || !found.shows_comma)))
            {
                continue;
            }
            let cell = cell.trim_end_matches(|c: char| c.is_alphabetic() || " /€$£".contains(c));
            let cell = cell.trim_start_matches(['€', '$', '£', ' ']);
            match (parse(cell, '.'), parse(cell, ',')) {
                (Some(_), None) => found.shows_point = true,
                (None, Some(_)) => {
                    (found.shows_comma, found.shows_groups) = (true, found.shows_groups || !commas)
                }
                (Some(_), Some(_)) if commas || found.doubtful.is_none() => {
                    found.doubtful = Some(cell.to_owned())
                }
                _ => {}
            }
        }
        found
    }

    /// In a column of times, m stands for minutes.
    pub fn of_times(mut self, is_time: bool) -> Self {
        self.written
            .iter_mut()
            .filter(|written| is_time && written.1 == METRES)
            .for_each(|written| written.1 = MINUTES);
        self
    }

    /// For numbers that never reach a thousand.
    pub fn of_small_numbers(self) -> Self {
        let Some(cell) = self.doubtful.as_ref().filter(|_| !self.is_conclusive()) else { return self };
        Self { shows_point: cell.contains('.'), shows_comma: cell.contains(','), ..self }
    }

    /// For counts, where 1.100 beside 900 has no decimals. Returns such a cell.
    pub fn of_counts<'a>(&mut self, mut cells: impl Iterator<Item = &'a str>) -> Option<String> {
        let cell = self.doubtful.clone().filter(|cell| cell.contains('.') && !self.is_conclusive())?;
        cells.any(|cell| cell.parse::<u16>().is_ok_and(|whole| whole >= 100)).then(|| {
            (self.shows_comma, self.shows_groups) = (true, true);
            cell
        })
    }

    pub fn is_conclusive(&self) -> bool {
        self.shows_point || self.shows_comma || self.doubtful.is_none()
    }

    /// Where these cells leave the mark open, others settle it.
    pub fn or(self, others: &Self) -> Self {
        let Self { shows_point, shows_comma, .. } =
            if self.shows_point || self.shows_comma { &self } else { others };
        Self { shows_point: *shows_point, shows_comma: *shows_comma, ..self }
    }

    /// For a later piece of the same column, which must keep the earlier pieces' unit.
    pub fn after(self, earlier: &Self) -> Self {
        Self { written: earlier.written.clone(), ..self.or(earlier) }
    }

    /// The decimal mark, unless the cells leave it open. `warn` is called if it is only a guess.
    pub fn mark(&self, separator: u8, warn: impl FnOnce(Message)) -> Option<char> {
        match (self.shows_point, self.shows_comma, &self.doubtful) {
            (true, true, _) => None,
            (true, false, _) | (false, false, None) => Some('.'),
            // One stray comma in a comma-separated file must not turn 4.149 into 4149.
            (false, true, Some(cell)) if separator == b',' && !cell.contains(',') && !self.shows_groups => {
                None
            }
            (false, true, _) => Some(','),
            (false, false, Some(cell)) if separator == b';' => {
                let mark = if cell.contains(',') { ',' } else { '.' };
                let doubt = Message::from(format!("the \"{mark}\" in {cell} is read as a decimal mark."));
                let other = if mark == ',' { "point" } else { "comma" };
                warn(
                    doubt
                        .asks(&format!("What is the \"{mark}\" in {cell}?"), "The decimal mark")
                        .remedy(Remedy::reading("decimal", "read it as setting off thousands").to(other)),
                );
                Some(mark)
            }
            (false, false, Some(cell)) => (!cell.contains(',')).then_some('.'),
        }
    }
}
