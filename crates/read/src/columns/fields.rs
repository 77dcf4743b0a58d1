//! A role's numbers, in the unit that its header, its cells or a column beside it gives.

use surefoot_model::error::{Remedy, Result, quoted};

use super::Columns;
use crate::Reading;
use crate::context::CostUnit;
use crate::headers::Header;
use crate::headers::roles::{Column, Holds, LAT, LON, TERMS, UNIT, VARIANCE, WEIGHT_SD};
use crate::numbers::{Numbers, thousands};
use crate::table::evidence::Evidence;
use crate::values::units::{Dimension, Unit};

/// The numbers of one column.
pub struct Field<'a> {
    pub numbers: Numbers<'a>,
    pub column: usize,
    what: String,
}

impl Field<'_> {
    pub fn any(&self, row: usize) -> Result<Option<f64>> {
        self.numbers.any(row, self.column, &self.what)
    }

    pub fn finite(&self, row: usize) -> Result<Option<f64>> {
        self.numbers.finite(row, self.column, &self.what)
    }

    pub fn not_negative(&self, row: usize) -> Result<Option<f64>> {
        self.numbers.not_negative(row, self.column, &self.what)
    }
}

/// With the factor that brings their roots to the mean's unit.
pub struct Variances<'a>(Field<'a>, f64);

impl Variances<'_> {
    pub fn sd(&self, row: usize) -> Result<Option<f64>> {
        Ok(self.0.not_negative(row)?.map(|variance| self.1 * variance.sqrt()))
    }
}

impl<'a> Columns<'a> {
    pub fn unit(&self, column: usize) -> Option<Unit> {
        let plan = self.table.plan();
        let has_role = |roles: &[&str]| {
            self.found.iter().any(|found| found.column == column && roles.contains(&found.role.name))
        };
        let of_costs = plan.unit.filter(|_| {
            has_role(&[
                "mean",
                "value",
                "sd",
                "variance",
                "low",
                "high",
                "reverse-cost",
                "reverse-sd",
                "speed",
            ])
        });
        if let Some(stated) = of_costs.or(plan.length_unit.filter(|_| has_role(&["length"]))) {
            return Some(stated);
        }
        let hinted = self.table.hints.units.iter().find(|hint| self.titles.get(column) == Some(&hint.0));
        self.headers.get(column)?.unit.or(hinted.map(|hint| hint.1))
    }

    /// What a column's own cells show, or else the table's other numbers.
    pub fn evidence(&self, column: usize) -> Evidence {
        let mut own = Evidence::of(self.cells(column));
        if [LON, LAT].iter().any(|&role| self.get(role) == Some(column)) {
            own = own.of_small_numbers();
        }
        if own.is_conclusive() {
            return own;
        }
        let numeric = self
            .found
            .iter()
            .filter(|found| found.role.is_amount() || found.role.holds == Holds::Coordinates);
        own.or(&Evidence::of(numeric.flat_map(|found| self.cells(found.column))))
            .or(&self.table.hints.evidence)
    }

    pub fn field(&self, role: Column, reading: &mut Reading) -> Option<Field<'a>> {
        let column = self.get(role)?;
        let may_count = TERMS.contains(&role) && role != WEIGHT_SD;
        let counts =
            may_count.then(|| thousands(self.table, || self.cells(column), role.name, reading)).flatten();
        Some(self.field_by(role, column, &counts.unwrap_or_else(|| self.evidence(column)), reading))
    }

    pub fn field_by(
        &self,
        role: Column,
        column: usize,
        evidence: &Evidence,
        reading: &mut Reading,
    ) -> Field<'a> {
        let is_cost = role.is_amount() && !TERMS.contains(&role) && !["length", "speed"].contains(&role.name);
        let is_time = self.headers.get(column).and_then(Header::dimension) == Some(Dimension::Time);
        let evidence = &evidence.clone().of_times(is_time);
        let mut numbers = Numbers::new(self.table, evidence, self.unit(column), reading);
        if let Some((units, usual)) = self.unit_column.filter(|_| is_cost && numbers.unit.is_none()) {
            numbers = numbers.with_units_in(units, usual);
        }
        if role.holds == Holds::Coordinates || TERMS.contains(&role) {
            numbers = numbers.without_markers();
        }
        reading.account().measures(role.name, numbers.unit.filter(|_| role.is_amount()));
        let what = if role.is_amount() { format!("the {}", role.name) } else { role.name.to_owned() };
        Field { numbers, column, what }
    }

    /// A field in the unit of `main`, which it is to be added to or compared with.
    pub fn field_like(
        &self,
        role: Column,
        main: Option<&Field>,
        reading: &mut Reading,
    ) -> Result<Option<Field<'a>>> {
        let Some(mut field) = self.field(role, reading) else { return Ok(None) };
        if role.holds == Holds::Spread {
            field.numbers = field.numbers.without_markers();
        }
        let Some(main) = main else { return Ok(Some(field)) };
        let titles = [field.column, main.column].map(|column| quoted(&self.title(column)));
        match (field.numbers.unit, main.numbers.unit) {
            (Some(own), Some(unit)) if own.convert(1.0, unit).is_none() => {
                let cause = format!(
                    "{} is in {}, which cannot be added to the {} of {}",
                    titles[0], own.symbol, unit.symbol, titles[1]
                );
                return Err(self
                    .table
                    .error(cause)
                    .remedy(Remedy::column(role.name, "name another column, or none")));
            }
            (Some(_), Some(unit)) => field.numbers.unit = Some(unit),
            (Some(own), None) => reading.doubt(format!(
                "{} gives no unit, so it is taken to be in {}, like {}.",
                titles[1], own.symbol, titles[0]
            )),
            (None, Some(unit)) if main.numbers.stated != Some(unit) => reading
                .doubt(format!("{} gives no unit, so it is taken to be in {}.", titles[0], unit.symbol)),
            (None, _) => {}
        }
        Ok(Some(field))
    }

    pub fn cost_unit(&self, field: &Field) -> CostUnit {
        let header = self.headers.get(field.column);
        let (dimension, note) =
            (header.and_then(Header::dimension), header.and_then(|header| header.note.clone()));
        field.numbers.unit.map_or(CostUnit { unit: None, dimension, note }, CostUnit::of)
    }

    pub(super) fn read_unit_column(&mut self) {
        let units: Vec<Unit> = self
            .get(UNIT)
            .into_iter()
            .flat_map(|column| self.cells(column))
            .filter_map(Unit::parse)
            .collect();
        let usual = units
            .first()
            .map(|&first| if units.iter().all(|&unit| unit == first) { first } else { first.usual() });
        self.unit_column = self.get(UNIT).zip(usual);
        if usual.is_none() {
            self.release(UNIT);
        }
    }

    pub fn variances(&self, main: Option<&Field>, reading: &mut Reading) -> Result<Option<Variances<'a>>> {
        let Some(mut field) = self.field_like(VARIANCE, main, reading)? else { return Ok(None) };
        let own = field.numbers.stated.filter(|_| field.numbers.unit.is_some());
        let factor = own.zip(field.numbers.unit).and_then(|(own, unit)| own.convert(1.0, unit));
        field.numbers.unit = own;
        Ok(Some(Variances(field, factor.unwrap_or(1.0))))
    }
}
