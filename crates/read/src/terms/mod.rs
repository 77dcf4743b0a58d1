//! What clients ask for and what sites offer, gathered by id from every table that says so.

mod apply;
mod doubts;

use surefoot_model::error::{Remedy, Result, error, quoted};

use crate::Reading;
use crate::columns::{Columns, Field};
use crate::headers::roles::{CAPACITY, Column, FIXED_COST, LOAD, TERMS, WEIGHT};
use crate::headers::{Header, words};
use crate::plan::Side;
use crate::stated_terms::Cell;
use crate::table::Table;

pub use apply::{apply_others, apply_weights};
pub use doubts::doubt;

impl Side {
    /// The side that a text speaks of, unless it speaks of both.
    pub fn of(text: &str) -> Option<Self> {
        let header = Header::new(text);
        match [words::SITE, words::CLIENT].map(|list| header.has(list)) {
            [true, false] => Some(Self::Sites),
            [false, true] => Some(Self::Clients),
            _ => None,
        }
    }

    fn having(term: Column) -> Self {
        if Self::Sites.terms().contains(&term) { Self::Sites } else { Self::Clients }
    }

    pub fn terms(self) -> &'static [Column] {
        if self == Self::Clients { &TERMS[..3] } else { &TERMS[3..] }
    }

    pub fn noun(self) -> &'static str {
        if self == Self::Clients { "client" } else { "site" }
    }

    pub fn is_described(self, columns: &Columns) -> bool {
        self.terms().iter().any(|&role| columns.has(&[role]))
    }
}

/// Drops what was noted of these terms, and lists their columns as ignored.
pub fn forget(roles: &[Column], reading: &mut Reading) {
    for role in roles {
        let source = reading.terms.0.remove(role.name).and_then(|stated| stated.source);
        source.inspect(|source| reading.tables[source.1].drops(role.name));
    }
}

/// A table's columns of terms.
pub struct TermColumns<'a> {
    table: &'a Table,
    /// Each with its title, and whether it only came with the positions.
    fields: Vec<(Column, Field<'a>, String, bool)>,
    /// The demands of a client's rows add up.
    adds_up: bool,
}

impl<'a> TermColumns<'a> {
    pub fn new(columns: &Columns<'a>, is_aside: bool, reading: &mut Reading) -> Self {
        let field = |role: Column| {
            let (field, title) = (columns.field(role, reading)?, columns.title(columns.get(role)?));
            Some((role, field, title, is_aside && !columns.is_chosen(role)))
        };
        Self { table: columns.table, fields: TERMS.into_iter().filter_map(field).collect(), adds_up: false }
    }

    pub fn adding_up(self, adds_up: bool) -> Self {
        Self { adds_up, ..self }
    }

    /// For order lines, where a client without any has no demand.
    pub fn give_the_others_nothing(&self, clients: &[String], reading: &mut Reading) {
        for (role, ..) in self.fields.iter().filter(|own| [WEIGHT, LOAD].contains(&own.0)) {
            let nothing = Cell { value: None, table: reading.current, line: 0 };
            let cells = &mut reading.terms.0.entry(role.name).or_default().cells;
            for id in clients {
                cells.entry(id.clone()).or_insert(nothing).value.get_or_insert(0.0);
            }
        }
    }

    fn value(&self, role: Column, field: &Field, row: usize) -> Result<Option<f64>> {
        let is_word =
            words::is_in("unlimited infinite ∞", &self.table.cell(row, field.column).to_lowercase());
        if role == CAPACITY && (is_word || field.any(row)? == Some(f64::INFINITY)) {
            return Ok(Some(f64::INFINITY));
        }
        field.not_negative(row)
    }

    /// In the order of [`TERMS`].
    pub fn at(&self, row: usize) -> Result<[Option<f64>; TERMS.len()]> {
        let mut values = [None; TERMS.len()];
        for (value, term) in values.iter_mut().zip(TERMS) {
            let own = self.fields.iter().find(|own| own.0 == term);
            *value = own.map_or(Ok(None), |own| self.value(term, &own.1, row))?;
        }
        Ok(values)
    }

    /// Notes what a row says about a site or a client, which must agree with what any other row has said.
    pub fn state(&self, row: usize, side: Side, id: &str, reading: &mut Reading) -> Result<()> {
        for (role, field, title, is_aside) in self.fields.iter().filter(|own| side.terms().contains(&own.0)) {
            let new = Cell {
                value: self.value(*role, field, row)?,
                table: reading.current,
                line: self.table.line(row),
            };
            let stated = reading.terms.0.entry(role.name).or_default();
            if new.value.is_some() && stated.source.is_none() {
                (stated.source, stated.is_aside) = (Some((title.clone(), new.table)), *is_aside);
            }
            match (stated.cells.get(id).and_then(|old| Some((*old, old.value?))), new.value) {
                (Some((old, earlier)), Some(value))
                    if self.adds_up && [WEIGHT, LOAD].contains(role) && old.table == new.table =>
                {
                    stated.cells.insert(id.to_owned(), Cell { value: Some(earlier + value), ..old });
                }
                (Some((old, earlier)), Some(value)) if earlier != value => {
                    let file = if old.table == new.table {
                        String::new()
                    } else {
                        format!(" of {}", reading.tables[old.table].name)
                    };
                    let cause = error!(
                        Ambiguous,
                        "the {} {} has the {} {value}, but {earlier} in row {}{file}",
                        side.noun(),
                        quoted(id),
                        role.name,
                        old.line
                    );
                    let remedy = Remedy::column(role.name, "use no such column").to("");
                    return Err(self.table.error_at(row, cause).remedy(remedy));
                }
                (Some(_), _) => {}
                (None, _) => _ = stated.cells.insert(id.to_owned(), new),
            }
        }
        Ok(())
    }

    /// Doubts the columns that have described nothing, and fixed costs that measure something else than the links.
    pub fn finish(self, reading: &mut Reading) {
        for (role, field, title, _) in self.fields {
            if !reading.terms.has(role) {
                let (own, other) =
                    if Side::having(role) == Side::Sites { ("site", "client") } else { ("client", "site") };
                reading.account().drops(role.name);
                reading.doubt(format!(
                    "{} is not used, since its rows are read as {other}s, not {own}s.",
                    quoted(&title)
                ));
            }
            if let Some((own, unit)) = field
                .numbers
                .unit
                .zip(reading.cost.unit)
                .filter(|units| role == FIXED_COST && units.0 != units.1)
            {
                reading.doubt(format!(
                    "{} is in {}, but is added as it stands to costs in {}. Bring the two to one unit.",
                    quoted(&title),
                    own.symbol,
                    unit.symbol
                ));
            }
        }
    }
}
