//! Reads a column's numbers as people write them, by the decimal mark and the unit that its cells show.

use surefoot_model::error::{Message, Remedy, Result, error, quoted};

use crate::Reading;
use crate::limits::MAGNITUDE;
use crate::table::Table;
use crate::table::evidence::Evidence;
use crate::table::numbers::{NO_VALUE, is_gap, parse, plain};
use crate::values::quantities;
use crate::values::units::{Dimension, METRES, MINUTES, Unit};

/// Reads the numbers of a column, or of columns of one kind.
pub struct Numbers<'a> {
    table: &'a Table,
    /// `None` if nothing settles it.
    mark: Option<char>,
    limit: f64,
    missing: Vec<(String, Option<f64>)>,
    /// The unit of a cell that gives none.
    pub stated: Option<Unit>,
    /// A cell that gives its own.
    written: Option<String>,
    unit_column: Option<usize>,
    /// The unit of the results.
    pub unit: Option<Unit>,
}

/// The evidence of counts in which a point sets off thousands, as 1.100 beside 900 does. `what` they count is for a warning.
pub fn thousands<'c, Cells: Iterator<Item = &'c str>>(
    table: &Table,
    cells: impl Fn() -> Cells,
    what: &str,
    reading: &mut Reading,
) -> Option<Evidence> {
    let may_hold_texts = table.separator.is_some() || table.hints.has_numbers_as_texts;
    if reading.options.decimal.is_some() || !may_hold_texts {
        return None;
    }
    let mut counts = Evidence::of(cells());
    let cell = counts.of_counts(cells())?;
    let question = format!("What is the \".\" in {cell}?");
    if table.separator.is_none() {
        reading.doubt(format!(
            "the \".\" in the {what} {cell} is read as a decimal point. If it sets off thousands, write the cell as a number."
        ));
        return None;
    }
    // A history is written by a program, and one that separates by commas writes decimal points.
    if reading.is_demand && table.separator == Some(b',') {
        let doubt = Message::from(format!("the \".\" in the {what} {cell} is read as a decimal point."));
        reading.doubt(
            doubt
                .asks(&question, "The decimal mark")
                .remedy(Remedy::reading("decimal", "read it as setting off thousands").to("comma")),
        );
        return None;
    }
    let doubt = Message::from(format!("the \".\" in the {what} {cell} is read as setting off thousands."));
    reading.doubt(
        doubt
            .asks(&question, "It sets off thousands")
            .remedy(Remedy::reading("decimal", "read it as a decimal point").to("point")),
    );
    Some(counts)
}

impl<'a> Numbers<'a> {
    pub fn new(table: &'a Table, evidence: &Evidence, stated: Option<Unit>, reading: &mut Reading) -> Self {
        let options = reading.options;
        let mark = match table.separator {
            Some(separator) => {
                options.decimal.or_else(|| evidence.mark(separator, |warning| reading.doubt(warning)))
            }
            None => Some('.'),
        };
        if options.recipe.is_some()
            && options.decimal == Some(',')
            && table.separator == Some(b',')
            && evidence.mark(b',', |_| {}) == Some('.')
            && !evidence.is_conclusive()
        {
            let doubt = Message::from(
                "its points are read as setting off thousands, though its cells are separated by commas.",
            );
            reading.doubt(
                doubt
                    .asks("Which is the decimal mark?", "A comma, as in the recipe")
                    .remedy(Remedy::reading("decimal", "read them as decimal points").to("point")),
            );
        }
        let (written, own_unit) = evidence.written.clone().unzip();
        if let Some(cell) = written.as_ref().filter(|cell| {
            quantities::has_two_parts(cell) && !is_hours(stated) && table.plan().unit.is_none()
        }) {
            let doubt = Message::from(format!("{} is read as minutes and seconds.", quoted(cell)));
            reading.doubt(
                doubt
                    .asks(&format!("How long is {}?", quoted(cell)), "Minutes and seconds")
                    .remedy(Remedy::plan("unit", "h", "read it as hours and minutes")),
            );
        }
        let usual = own_unit.map(Unit::usual);
        let missing = options.missing.iter().map(|text| (text.clone(), text.trim().parse().ok())).collect();
        Self {
            table,
            mark,
            limit: MAGNITUDE,
            missing,
            stated,
            written,
            unit_column: None,
            unit: usual.or(stated),
        }
    }

    pub fn with_units_in(self, column: usize, unit: Unit) -> Self {
        Self { unit_column: Some(column), unit: Some(unit), ..self }
    }

    /// For variances, which are squares of costs.
    pub fn allowing_squares(self) -> Self {
        Self { limit: MAGNITUDE * MAGNITUDE, ..self }
    }

    /// For numbers such as coordinates and sds, where the value that marks a dead sensor is a real one.
    pub fn without_markers(mut self) -> Self {
        self.missing.retain(|marker| marker.1.is_none_or(|value| value.abs() > 180.0));
        self
    }

    /// Whether the user declared this cell a gap.
    pub fn is_declared_missing(&self, cell: &str) -> bool {
        let is_it = |(text, value): &(String, Option<f64>)| {
            text.eq_ignore_ascii_case(cell)
                || (value.is_some() && *value == parse(cell, self.mark.unwrap_or('.')))
        };
        self.missing.iter().any(is_it)
    }

    /// `None` for a gap. The value can be infinite. `what` names the column in an error.
    pub fn any(&self, row: usize, column: usize, what: &dyn std::fmt::Display) -> Result<Option<f64>> {
        if let Some(value) = self.table.number(row, column) {
            return self.of_number(value, row, what);
        }
        let cell = self.table.cell(row, column);
        if is_gap(cell) || self.is_declared_missing(cell) {
            return Ok(None);
        }
        let place = |error: surefoot_model::error::Error| {
            self.table.error_at(row, error).in_column(&(column + 1).to_string())
        };
        let fault = |cause: &str| place(error!("{what} is {}, {cause}", quoted(cell)));
        let number = |text: &str| match self.mark {
            Some(',') => parse(text, ',').or_else(|| parse(text, '.')),
            _ => plain(text),
        };
        if self.mark.is_none()
            && let (Some(a), Some(b)) = (parse(cell, '.'), parse(cell, ','))
            && a != b
        {
            let doubt = error!(Ambiguous, "{what} is {}, which could be {a} or {b}", quoted(cell));
            return Err(place(doubt)
                .remedy(Remedy::reading("decimal", "say which is the decimal mark"))
                .asks("Which is the decimal mark?"));
        }
        let with_unit = || {
            let (amount, unit) = quantities::parse(cell, &number).filter(|_| self.written.is_some())?;
            let scale = if quantities::has_two_parts(cell) && is_hours(self.stated) { 60.0 } else { 1.0 };
            let is_minutes =
                unit == METRES && self.unit.is_some_and(|unit| unit.dimension == Dimension::Time);
            Some((scale * amount, Some(if is_minutes && !cell.contains(' ') { MINUTES } else { unit })))
        };
        let stated = match self.unit_column.map(|column| self.table.cell(row, column)) {
            Some(unit) => Some(
                Unit::parse(unit).ok_or_else(|| fault(&format!("in the unknown unit {}", quoted(unit))))?,
            ),
            None => self.stated,
        };
        let value = match (number(cell).map(|value| (value, stated)).or_else(with_unit), &self.written) {
            (None, _) if cell == NO_VALUE => {
                let cause =
                    "is a formula with no stored value: open the workbook in a spreadsheet, and save it";
                return Err(place(error!("{what} {cause}")));
            }
            (None, _) => {
                let is_word = cell.len() <= 30
                    && !cell.contains(|letter: char| letter.is_ascii_digit() || letter == ',');
                let as_gap =
                    is_word.then(|| Remedy::reading("missing", "read it as no value or no route").to(cell));
                return Err(fault("which is not a number")
                    .remedies(as_gap)
                    .asks(&format!("What does {} mean?", quoted(cell))));
            }
            (Some((value, None)), Some(other)) if value != 0.0 && value.is_finite() => {
                return Err(fault(&format!("which has no unit, unlike {}", quoted(other))));
            }
            (Some((value, own)), _) => match own.zip(self.unit) {
                Some((own, unit)) => own.convert(value, unit).ok_or_else(|| {
                    fault(&format!("in {}, which cannot be added to {}", own.symbol, unit.symbol))
                })?,
                None => value,
            },
        };
        match value {
            _ if value.abs() > self.limit && cell.bytes().any(|byte| byte.is_ascii_digit()) => {
                Err(fault(&format!("which is beyond the limit of {:e}", self.limit)))
            }
            f64::NEG_INFINITY => Err(fault("which is not a usable number")),
            _ => Ok(Some(value)),
        }
    }

    /// The same for a cell that its file holds as a number.
    fn of_number(&self, value: f64, row: usize, what: &dyn std::fmt::Display) -> Result<Option<f64>> {
        if value.is_nan() || self.missing.iter().any(|(_, marker)| *marker == Some(value)) {
            return Ok(None);
        }
        let fault = |cause: &str| self.table.error_at(row, format!("{what} is {value:e}, {cause}"));
        if value != f64::INFINITY && value.abs() > self.limit {
            return Err(fault(&format!("which is beyond the limit of {:e}", self.limit)));
        }
        let own = self.unit_column.map_or(self.stated, |column| Unit::parse(self.table.cell(row, column)));
        let converted = match self.unit {
            Some(unit) => own.and_then(|own| own.convert(value, unit)),
            None => Some(value),
        };
        converted.map(Some).ok_or_else(|| fault("in a unit that does not suit the others"))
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

fn is_hours(unit: Option<Unit>) -> bool {
    unit.is_some_and(|unit| unit.symbol == "h")
}
