//! Finds the header row, and each role's column by its words, its values and the other headers.

use std::collections::HashSet;

use super::{Columns, Found};
use crate::context::STATED;
use crate::headers::ends::End;
use crate::headers::roles::{ARC_MEAN, Column, FROM, Fit, Holds, SPEED, Sureness, TERMS, TO, VALUE, is_hour};
use crate::headers::{Header, Quantity, words};
use crate::limits::{ROLE_COLUMNS, TITLE_ROWS};
use crate::table::numbers::looks_numeric;
use crate::table::{Table, is_called};
use crate::values::geometry;
use crate::{ReadOptions, headers};

/// Added to a rank, so that a column with this fault loses to any without it.
const FAULT: usize = 100_000;
const SAMPLE_ROWS: usize = 500;
const MOST_ENDS: usize = 12;

impl<'a> Columns<'a> {
    pub fn find(table: &'a Table, roles: &[Column], options: &ReadOptions) -> Self {
        let has_numbers = |row: usize| {
            table.cells(row).skip(1).any(looks_numeric) || table.cells(row).any(geometry::is_like)
        };
        let claim = |row: usize| {
            let columns = Self::with_header(table, Some(row), row + 1).chosen(roles, options, false);
            let named = columns.named(roles);
            let has_ends = columns
                .best_ends(false)
                .iter()
                .flatten()
                .filter(|&&end| table.cell(row, end).len() > 1)
                .count()
                == 2;
            (named > 0 && (!has_numbers(row) || named > 2 || (has_ends && row == 0))).then_some((named, row))
        };
        // Node ids such as a and b can pass for headers, so the first row wins a tie.
        let best = (0..table.len().min(TITLE_ROWS)).rev().filter_map(claim).max_by_key(|claim| claim.0);
        let first = table.body().start;
        let row = best.map(|best| best.1).or(Some(first).filter(|&row| !has_numbers(row)));
        let is_data = |row: usize| best.is_none_or(|best| best.0 <= 2) && recurs_as_ids(table, row);
        let sure = table.has_sure_header().then_some(0);
        let mut columns = match sure.or_else(|| row.filter(|&row| !is_data(row))) {
            Some(row) => Self::with_header(table, Some(row), row + 1),
            None => Self::without_header(table),
        }
        .chosen(roles, options, true);
        if roles.contains(&FROM) {
            for (role, end) in [FROM, TO].into_iter().zip(columns.best_ends(true)) {
                end.filter(|_| !columns.is_settled(role)).into_iter().for_each(|end| {
                    columns.set(role, end, Sureness::Spelt, "its header names one of two ends")
                });
            }
        }
        roles.iter().filter(|role| role.holds != Holds::End).for_each(|&role| columns.assign(role));
        columns
    }

    /// With this header row, and no roles yet.
    pub fn below(table: &'a Table, header_row: usize) -> Self {
        Self::with_header(table, Some(header_row), header_row + 1)
    }

    pub fn without_header(table: &'a Table) -> Self {
        Self::with_header(table, None, table.body().start)
    }

    fn with_header(table: &'a Table, header_row: Option<usize>, first: usize) -> Self {
        let titles: Vec<&str> =
            header_row.iter().flat_map(|&row| table.cells(row).take(ROLE_COLUMNS)).collect();
        let mut headers = match header_row {
            Some(_) => {
                headers::of_row(titles.iter().map(|&title| if looks_numeric(title) { "" } else { title }))
            }
            None => vec![Header::default(); table.width(first..table.len()).min(ROLE_COLUMNS)],
        };
        if headers::is_exported_answer(&headers) {
            // Its means are weighted already, so its demand must not weigh them again.
            for header in &mut headers {
                if header.name == "distance" || header.name == "demand" {
                    *header = Header::default();
                }
            }
        }
        let (found, rivals, settled, unit_column, skipped) = Default::default();
        Self {
            table,
            header_row,
            rows: first..table.len(),
            titles,
            headers,
            found,
            rivals,
            settled,
            unit_column,
            skipped,
        }
    }

    /// With the user's choices. One by number says nothing about which row is the header.
    fn chosen(mut self, roles: &[Column], options: &ReadOptions, allows_numbers: bool) -> Self {
        let table = self.table;
        let choices = options.columns.iter().rev();
        for (name, column) in table.hints.added_columns.iter().filter(|_| allows_numbers) {
            if let Some(&role) = roles.iter().find(|role| role.name == name) {
                self.found.push(Found {
                    role,
                    column: *column,
                    sureness: None,
                    reason: "it was added for the plan",
                });
                self.settled.push(role);
            }
        }
        for choice in
            choices.filter(|choice| choice.table.as_ref().is_none_or(|name| is_called(&table.name, name)))
        {
            let Some(&role) = roles.iter().find(|role| role.name == choice.role && !self.is_settled(**role))
            else {
                continue;
            };
            let (name, number) = (Header::new(&choice.header).name, choice.header.parse::<usize>().ok());
            let exactly = self.titles.iter().position(|title| *title == choice.header);
            let loosely = || self.headers.iter().position(|header| !name.is_empty() && header.name == name);
            let numbered = || number?.checked_sub(1).filter(|&column| column < self.width());
            let column = exactly.or_else(loosely).or_else(numbered);
            if choice.header.is_empty() {
                self.settled.push(role);
            } else if let Some(column) = column.filter(|_| allows_numbers || number.is_none()) {
                self.found.push(Found { role, column, sureness: None, reason: STATED });
                self.settled.push(role);
            }
        }
        self
    }

    /// The column that the user named for a role, or `Some(None)` if they said to use none.
    pub fn choice_for(&self, role: Column, options: &ReadOptions) -> Option<Option<usize>> {
        let chosen =
            Self::with_header(self.table, self.header_row, self.rows.start).chosen(&[role], options, true);
        chosen.is_settled(role).then(|| chosen.get(role))
    }

    /// How many of its cells are headers for these roles.
    fn named(&self, roles: &[Column]) -> usize {
        let ends = if roles.contains(&FROM) { self.best_ends(false) } else { [None; 2] };
        let fits = |column: usize, role: &Column| {
            !matches!(role.holds, Holds::Shapes | Holds::ClockTimes)
                && role
                    .fit(&self.headers[column])
                    .is_some_and(|fit| fit.sureness != Sureness::Guessed || TERMS.contains(role))
        };
        let is_named =
            |&column: &usize| ends.contains(&Some(column)) || roles.iter().any(|role| fits(column, role));
        self.found.len()
            + self.unused().filter(|&column| !self.headers[column].words.is_empty()).filter(is_named).count()
    }

    fn best_ends(&self, checks_values: bool) -> [Option<usize>; 2] {
        let candidates = |side: usize| -> Vec<(usize, End, usize)> {
            let judged = |column: usize| {
                let end = End::of(&self.headers[column], side)?;
                let is_pinned = self.is_pinned([FROM, TO][side], column);
                let profile = if checks_values { self.profile(column) } else { Default::default() };
                let fault = FAULT * usize::from(profile.is_empty)
                    + FAULT / 10 * usize::from(profile.has_fractions)
                    + 4 * FAULT * usize::from(!is_pinned);
                let is_time = (profile.is_dates || profile.is_clock_times)
                    && self.headers[column].has("start end begin finish");
                (!is_time).then_some((column, end, fault))
            };
            self.unused().filter_map(judged).take(MOST_ENDS).collect()
        };
        let (starts, ends) = (candidates(0), candidates(1));
        let ids = |column: usize| -> HashSet<&str> {
            self.rows.clone().take(SAMPLE_ROWS).map(|row| self.table.cell(row, column)).collect()
        };
        let pairs = starts.iter().flat_map(|start| ends.iter().map(move |end| (start, end)));
        let ranked = pairs.filter(|(start, end)| start.0 != end.0).filter_map(|(start, end)| {
            // The two ends of arcs come from one set of ids.
            let is_apart =
                checks_values && starts.len() + ends.len() > 2 && ids(start.0).is_disjoint(&ids(end.0));
            Some((
                start.1.rank_with(&end.1)? + start.2 + end.2 + 2000 * usize::from(is_apart),
                [start.0, end.0],
            ))
        });
        let alone = |found: &[(usize, End, usize)]| {
            found.iter().filter_map(|end| Some((end.1.rank_alone()? + end.2, end.0))).min().map(|best| best.1)
        };
        ranked.min().map_or_else(|| [alone(&starts), alone(&ends)], |best| best.1.map(Some))
    }

    fn assign(&mut self, role: Column) {
        if self.is_settled(role) || self.header_row.is_none() {
            return;
        }
        let free: Vec<usize> = match role.holds {
            Holds::SharedAmounts => (0..self.width()).collect(),
            _ => self.unused().collect(),
        };
        let mut fits: Vec<(Fit, usize)> =
            free.into_iter().filter_map(|column| Some((self.judge(role, column)?, column))).collect();
        fits.sort_unstable_by_key(|&(fit, column)| (!self.is_pinned(role, column), fit, column));
        let is_sound = |rank: usize| rank < FAULT;
        let found = |&(fit, column): &(Fit, usize)| {
            let reason = match fit.sureness {
                _ if role.fit(&self.headers[column]).is_none()
                    || role.holds == Holds::Shapes
                    || role.holds == Holds::ClockTimes =>
                {
                    "its values fit"
                }
                Sureness::Spelt => "its header is a usual name for that",
                Sureness::Worded => "the words of its header fit, and so do its values",
                Sureness::Guessed => "its values fit, and some words of its header do",
            };
            Found { role, column, sureness: Some(fit.sureness), reason }
        };
        self.found.extend(fits.first().map(found));
        self.rivals.extend(fits.iter().skip(1).filter(|entry| is_sound(entry.0.rank)).map(found));
    }

    /// How well a column suits a role, or `None` if not at all.
    fn judge(&self, role: Column, column: usize) -> Option<Fit> {
        let header = &self.headers[column];
        let by_values = (role.holds == Holds::Dates && !header.has(words::UPKEEP))
            .then_some(Fit { rank: 200, sureness: Sureness::Worded });
        let by_header = role.fit(header);
        let (fit, profile) = (by_header.or(by_values)?, self.profile(column));
        let is_spelt = fit.sureness == Sureness::Spelt;
        let unless = |is_sound: bool| if is_sound { Some(0) } else { is_spelt.then_some(2 * FAULT) };
        let penalty = match role.holds {
            Holds::Anything | Holds::End => unless(!profile.is_empty)?,
            Holds::Coordinates => unless(profile.is_numeric)?,
            Holds::Shapes => profile.is_shapes.then_some(0)?,
            Holds::ClockTimes => {
                let is_named = is_hour(header) || header.has("time clock hhmm tod");
                (profile.is_clock_times || (is_named && profile.is_numeric && !profile.has_fractions))
                    .then_some(if is_named { 0 } else { 100 })?
            }
            Holds::Dates if profile.is_dates || (profile.is_unix_times && header.has("time epoch unix")) => 0,
            Holds::Dates => (by_header.is_some() && !profile.is_empty).then_some(1000)?,
            // A length that is left blank can be measured.
            _ if profile.is_dates || (profile.is_empty && role.holds != Holds::SharedAmounts) => return None,
            Holds::Spread => unless(profile.is_numeric)? + self.distance_from_mean(header, is_spelt)?,
            Holds::SharedAmounts => {
                unless(profile.is_numeric)?
                    + FAULT * usize::from(profile.is_zero)
                    + 200 * usize::from(self.unit(column).is_none())
            }
            Holds::Amounts => {
                // Beside a real duration or a speed, a `time` of 08:00 is the time of day.
                let is_clock = profile.is_clock_times && header.name == "time";
                let clock = if role == VALUE { 240 } else { 60 } * usize::from(is_clock);
                unless(profile.is_numeric)? + FAULT * usize::from(profile.is_zero) + clock
            }
        };
        Some(Fit { rank: fit.rank + penalty, ..fit })
    }

    /// 0 if a spread is of the very thing that the mean is of, and `None` if it is of something else.
    fn distance_from_mean(&self, spread: &Header, is_spelt: bool) -> Option<usize> {
        let main = if self.is_chosen(SPEED) { self.header(SPEED) } else { self.header(ARC_MEAN) };
        let is_bare = |header: &Header| header.stem().next().is_none();
        let is_cost = matches!(spread.quantity(), Some(Quantity::Time | Quantity::Cost));
        match main {
            Some(main) if main.stem().eq(spread.stem()) => Some(0),
            _ if is_spelt || is_bare(spread) => Some(200),
            _ if spread.unknown_words() > 0 => None,
            Some(main) if spread.quantity().is_none() => {
                spread.stem().all(|word| main.words.contains(word)).then_some(400)
            }
            Some(main) if main.quantity().is_some() => {
                let is_like = main.quantity() == spread.quantity() || main.dimension() == spread.dimension();
                (is_like || (is_cost && main.dimension().is_none())).then_some(400)
            }
            _ => is_cost.then_some(400),
        }
    }
}

/// Whether a row's first two cells come again below as ends, as ids do and headers do not.
fn recurs_as_ids(table: &Table, row: usize) -> bool {
    let own = [table.cell(row, 0), table.cell(row, 1)];
    let below = (row + 1..table.len()).take(SAMPLE_ROWS).map(|row| [table.cell(row, 0), table.cell(row, 1)]);
    let mut others = below
        .filter(|cells| !cells[0].eq_ignore_ascii_case(own[0]) || !cells[1].eq_ignore_ascii_case(own[1]));
    table.row_width(row) == 2
        && !own.contains(&"")
        && others.any(|cells| cells.iter().any(|cell| own.contains(cell)))
}
