//! A table whose columns have roles. `choose` gives the roles, `fields` reads their numbers, and `rows` sets aside what is no data.

mod choose;
mod fields;
mod profile;
mod rivals;
mod rows;

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use surefoot_model::error::{Error, Remedy, Result, error, quoted};

use crate::context::STATED;
use crate::headers::Header;
use crate::headers::roles::{Column, Holds, Sureness};
use crate::table::{Table, listed};
use crate::values::units::Unit;
use crate::{Reading, limits};

pub use fields::{Field, Variances};
pub use profile::Profile;

#[derive(Clone, Copy)]
struct Found {
    role: Column,
    column: usize,
    /// `None` if the user chose it.
    sureness: Option<Sureness>,
    reason: &'static str,
}

#[derive(Clone)]
pub struct Columns<'a> {
    pub table: &'a Table,
    /// `None` if the table starts with data.
    pub header_row: Option<usize>,
    pub rows: Range<usize>,
    titles: Vec<&'a str>,
    pub headers: Vec<Header>,
    found: Vec<Found>,
    /// Columns that also could have had a role, the best first.
    rivals: Vec<Found>,
    /// Roles that the user gave a column, or none.
    settled: Vec<Column>,
    /// A column that gives each row's unit, and the one unit that they are converted to.
    unit_column: Option<(usize, Unit)>,
    /// Among `rows`, in order.
    skipped: Vec<usize>,
}

impl<'a> Columns<'a> {
    pub fn get(&self, role: Column) -> Option<usize> {
        self.found.iter().find(|found| found.role == role).map(|found| found.column)
    }

    pub fn has(&self, roles: &[Column]) -> bool {
        roles.iter().all(|&role| self.get(role).is_some())
    }

    /// Whether the user named a column for it.
    pub fn is_chosen(&self, role: Column) -> bool {
        self.found.iter().any(|found| found.role == role && found.sureness.is_none())
    }

    /// Whether the user named a column for it, or said to use none.
    pub fn is_settled(&self, role: Column) -> bool {
        self.settled.contains(&role)
    }

    pub fn is_spelt(&self, role: Column) -> bool {
        self.found.iter().any(|found| found.role == role && found.sureness <= Some(Sureness::Spelt))
    }

    pub fn set(&mut self, role: Column, column: usize, sureness: Sureness, reason: &'static str) {
        self.release(role);
        self.found.push(Found { role, column, sureness: Some(sureness), reason });
    }

    /// As the user would.
    pub fn choose(&mut self, role: Column, column: usize) {
        self.release(role);
        self.found.push(Found { role, column, sureness: None, reason: STATED });
    }

    pub fn release(&mut self, role: Column) {
        self.found.retain(|found| found.role != role);
    }

    /// Gives the first columns these roles, for a table whose header says nothing.
    pub fn assume(&mut self, roles: &[Column]) {
        for (column, &role) in roles.iter().enumerate() {
            if !self.is_settled(role) && self.unused().any(|free| free == column) {
                self.set(role, column, Sureness::Spelt, "no header says, and it usually stands there");
            }
        }
    }

    pub fn width(&self) -> usize {
        self.headers.len()
    }

    pub fn unused(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.width()).filter(|&column| self.found.iter().all(|found| found.column != column))
    }

    /// The role's column, and then the others that would do.
    pub fn candidates(&self, role: Column) -> impl Iterator<Item = usize> {
        let is_free = |rival: &&Found| self.found.iter().all(|found| found.column != rival.column);
        let rivals = self.rivals.iter().filter(move |rival| rival.role == role).filter(is_free);
        self.get(role).into_iter().chain(rivals.map(|rival| rival.column))
    }

    /// The first column whose header has this name, whatever its role.
    pub fn position_of(&self, name: &str) -> Option<usize> {
        self.headers.iter().position(|header| header.name == name)
    }

    pub fn title(&self, column: usize) -> String {
        self.titles.get(column).map_or_else(|| (column + 1).to_string(), |&title| title.to_owned())
    }

    /// What picks this column and no other: its title, or else its number.
    pub fn reference(&self, column: usize) -> String {
        let number = (column + 1).to_string();
        match self.titles.get(column) {
            Some(&title)
                if !title.is_empty()
                    && !title.contains(char::is_control)
                    && self.titles.iter().filter(|&&other| other == title).count() == 1 =>
            {
                title.to_owned()
            }
            _ => number,
        }
    }

    /// The column in a sentence.
    pub fn mention(&self, column: usize) -> String {
        match self.titles.get(column) {
            Some(title) if !title.is_empty() => quoted(title),
            _ => format!("column {}", column + 1),
        }
    }

    /// Whether a recipe has this column in this role.
    pub fn is_pinned(&self, role: Column, column: usize) -> bool {
        self.table
            .plan()
            .headers
            .get(role.name)
            .is_some_and(|header| self.titles.get(column) == Some(&header.as_str()))
    }

    pub fn header(&self, role: Column) -> Option<&Header> {
        self.headers.get(self.get(role)?)
    }

    pub fn cell(&self, row: usize, role: Column) -> &'a str {
        self.get(role).map_or("", |column| self.table.cell(row, column))
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> {
        self.data_rows().map(move |row| self.table.cell(row, column))
    }

    pub fn profile(&self, column: usize) -> Profile {
        Profile::of(self.table, self.rows.clone(), column)
    }

    /// The refusal that names every one of these roles that has no column.
    pub fn lack(&self, roles: &[Column]) -> Option<Error> {
        if self.rows.is_empty() {
            return Some(self.table.error("it has a header but no rows"));
        }
        let missing: Vec<Column> = roles.iter().copied().filter(|&role| !self.has(&[role])).collect();
        let mut names: Vec<String> = missing.iter().map(|role| quoted(role.name)).collect();
        let last = names.pop()?;
        let names = if names.is_empty() { last } else { format!("{} or {last}", names.join(", ")) };
        let titles = listed((0..self.width()).map(|column| self.title(column)));
        let refusal = self.table.error(error!(Missing, "no column is recognised as {names} among {titles}"));
        let remedy = |role: &Column| match missing.len() {
            1 => Remedy::column(role.name, "name it"),
            _ => Remedy::column(role.name, &format!("name {}", quoted(role.name))).further(),
        };
        Some(
            refusal
                .remedies(missing.iter().map(remedy))
                .asks(&format!("Which column is {}?", names.replace(" or ", " and which "))),
        )
    }

    pub fn require(&self, roles: &[Column]) -> Result<()> {
        self.lack(roles).map_or(Ok(()), Err)
    }

    /// Says what was decided, and sets aside the rows that are no data. Call it before reading rows.
    /// A row needs a value for each of `keys`.
    pub fn accept(&mut self, layout: &str, keys: &[Column], reading: &mut Reading) -> Result<()> {
        self.introduce(layout, reading)?;
        self.screen(keys, reading)?;
        reading.account().rows = Some(self.rows.len() - self.skipped.len());
        if self.data_rows().next().is_none() {
            Err(self.table.error("it has a header but no rows"))
        } else {
            Ok(())
        }
    }

    /// The part of [`accept`](Self::accept) that needs only the first rows.
    pub fn introduce(&mut self, layout: &str, reading: &mut Reading) -> Result<()> {
        self.read_second_header(reading);
        self.read_unit_column();
        self.record(layout, reading);
        self.weigh_rivals(reading)
    }

    /// Refuses more than `limit` rows, which are `what`.
    pub fn check_size(&self, limit: usize, what: &str) -> Result<()> {
        let table = self.table;
        let texts = || self.found.iter().filter(|found| found.role.holds != Holds::Shapes);
        let bytes = |row: usize| texts().map(|found| table.cell(row, found.column).len()).sum::<usize>();
        limits::check(self.rows.len() - self.skipped.len(), limit, what)
            .and_then(|()| {
                limits::check(
                    self.rows.clone().map(bytes).sum(),
                    limits::ID_BYTES,
                    "bytes of ids and numbers",
                )
            })
            .map_err(|error| table.error(error))
    }

    pub fn record(&self, layout: &str, reading: &mut Reading) {
        let filtered: Vec<usize> = reading.filter.sieve(self.table).columns().collect();
        let account = reading.account();
        account.restart();
        let unused =
            self.unused().filter(|column| !filtered.contains(column)).map(|column| self.title(column));
        (account.layout, account.ignored) =
            (layout.to_owned(), unused.filter(|title| !title.is_empty()).collect());
        for &Found { role, column, .. } in &self.found {
            account.uses(role.name, &self.title(column));
            account.measures(role.name, self.unit(column).filter(|_| role.is_amount()));
        }
        for &Found { role, column, reason, .. } in &self.found {
            let reason = if self.is_pinned(role, column) { "the recipe names it" } else { reason };
            reading.note(&self.table.name, &format!("column {}", role.name), &self.title(column), reason);
        }
    }

    /// The rows without comments, summaries and repeats of the header.
    pub fn data_rows(&self) -> impl Iterator<Item = usize> + Clone {
        self.rows.clone().filter(move |row| self.skipped.binary_search(row).is_err())
    }

    /// A cell that must not be empty.
    pub fn text(&self, row: usize, role: Column) -> Result<&'a str> {
        match self.cell(row, role) {
            "" => Err(self.table.error_at(row, format!("\"{}\" is missing", role.name))),
            super::table::numbers::NO_VALUE => Err(self.table.error_at(
                row,
                format!("\"{}\" is a formula with no stored value: open the workbook in a spreadsheet, and save it", role.name),
            )),
            cell => Ok(cell),
        }
    }

    pub fn is_unique(&self, column: usize) -> bool {
        let mut seen = HashSet::new();
        self.cells(column)
            .filter(|cell| !super::table::remarks::is_summary_label(cell))
            .all(|cell| !cell.is_empty() && seen.insert(cell))
    }

    /// A column that only its words suggest for the ids must tell the rows apart.
    pub fn keep_unique(&mut self, role: Column) {
        if self.has(&[role]) && !self.is_spelt(role) {
            let unique = self.candidates(role).find(|&column| self.is_unique(column));
            self.release(role);
            unique.into_iter().for_each(|column| {
                self.set(role, column, Sureness::Worded, "its header fits, and it tells the rows apart")
            });
        }
    }

    /// Each row's id, or its number from 1 where it has none. Ids must not repeat.
    pub fn ids(&self, role: Column) -> Result<Vec<String>> {
        let id = |(row, number): (usize, usize)| match self.cell(row, role) {
            "" => self.table.default_id(row, number),
            id => id.to_owned(),
        };
        let ids: Vec<String> = self.data_rows().zip(1..).map(id).collect();
        let mut seen = HashMap::new();
        for (id, row) in ids.iter().zip(self.data_rows()).filter(|_| self.has(&[role])) {
            if let Some(first) = seen.insert(id, row) {
                let cause =
                    format!("the id {} is already used in row {}", quoted(id), self.table.line(first));
                let remedy = Remedy::column("id", "number the rows instead").to("");
                return Err(self
                    .table
                    .error_at(row, cause)
                    .remedy(remedy)
                    .asks("What tells the rows apart?"));
            }
        }
        Ok(ids)
    }
}
