//! What every reader needs besides its table.

use serde::{Deserialize, Serialize};
use surefoot_model::error::Message;
use surefoot_model::names::Named;
use web_time::Instant;

use crate::account::TableReading;
use crate::filter::Filter;
use crate::plan::Layout;
use crate::stated_terms::Terms;
use crate::table::Table;
use crate::values::common_system::CommonSystem;
use crate::values::systems::System;
use crate::values::units::{Dimension, Unit};
use crate::{Decision, ReadOptions, Role};

/// How far the reading of a large file has come.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReadProgress {
    /// The file or sheet.
    pub name: String,
    /// From 0 to 1.
    pub fraction: f64,
}

/// The reason for what the user or a recipe has said.
pub const STATED: &str = "it was stated";

/// Seconds between reports of progress. A file that is read sooner gets none.
const PROGRESS_PERIOD: f64 = 0.1;

/// What the costs are measured in, as far as the files say.
#[derive(Debug, Clone, Default)]
pub struct CostUnit {
    pub unit: Option<Unit>,
    pub dimension: Option<Dimension>,
    /// What a header gives in place of a known unit, as in `Cost (CHF)`.
    pub note: Option<String>,
}

impl CostUnit {
    pub fn of(unit: Unit) -> Self {
        Self { unit: Some(unit), dimension: Some(unit.dimension), note: None }
    }

    pub fn label(&self) -> Option<String> {
        let note = || self.note.clone().filter(|note| note.len() <= 12);
        self.unit.map(|unit| unit.symbol.to_owned()).or_else(note)
    }
}

pub struct Reading<'a> {
    pub options: &'a ReadOptions,
    pub filter: Filter,
    pub warnings: Vec<Message>,
    /// Those that are offered as choices, but are too slight for a warning.
    pub questions: Vec<Message>,
    pub decisions: Vec<Decision>,
    /// The positions in `tables` of those whose layout rests on little.
    pub unsure: Vec<usize>,
    pub cost: CostUnit,
    pub terms: Terms,
    /// The observations being read are demands, and no costs.
    pub is_demand: bool,
    /// The file being decoded is the first, which a statement is about unless it names a table.
    pub is_first_file: bool,
    /// Only their values say that the positions are longitudes and latitudes.
    pub has_guessed_degrees: bool,
    /// The user's, for the files that name none.
    pub given_system: Option<System>,
    /// `None` until a table has had positions.
    pub system: Option<CommonSystem>,
    /// The names of all the workbooks' sheets.
    pub sheets: Vec<String>,
    pub tables: Vec<TableReading>,
    /// The position in `tables` of the one being read.
    pub current: usize,
    pub observer: Option<&'a mut dyn FnMut(ReadProgress)>,
    last_report: Instant,
}

impl<'a> Reading<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        let (filter, warnings, cost, sheets, tables, current, observer) = Default::default();
        Self {
            options,
            filter,
            warnings,
            cost,
            sheets,
            tables,
            current,
            observer,
            questions: Vec::new(),
            decisions: Vec::new(),
            unsure: Vec::new(),
            terms: Terms::default(),
            is_demand: false,
            is_first_file: true,
            has_guessed_degrees: false,
            given_system: None,
            system: None,
            last_report: Instant::now(),
        }
    }

    /// That of distances between positions on a plane, if its system is known.
    pub fn plane_unit(&self) -> Option<Unit> {
        self.system.as_ref()?.unit()
    }

    /// Adds a table, and makes it the one being read.
    pub fn begin(&mut self, name: &str, role: Role, layout: &str) {
        self.current = self.tables.len();
        self.tables.push(TableReading::new(name, role, layout));
    }

    pub fn account(&mut self) -> &mut TableReading {
        &mut self.tables[self.current]
    }

    /// Warns about the table being read, once for each cause.
    pub fn doubt(&mut self, message: impl Into<Message>) {
        let message = message.into().in_file(&self.tables[self.current].name);
        if !self.warnings.contains(&message) {
            self.warnings.push(message);
        }
    }

    /// Notes a key of a table's plan, unless that is settled already. A table that is read twice keeps its first layout.
    pub fn decide(&mut self, table: &Table, key: &str, value: &str, reason: &str) {
        if self.decision(&table.name, key).is_none() {
            let is_stated = table.plan().stated.get(key).is_some_and(|stated| stated == value);
            self.note(&table.name, key, value, if is_stated { STATED } else { reason });
        }
    }

    pub fn decide_layout(&mut self, table: &Table, layout: Layout, reason: &str) {
        self.decide(table, "layout", layout.name(), reason);
    }

    /// Notes a decision in place of any earlier one.
    pub fn note(&mut self, table: &str, key: &str, value: &str, reason: &str) {
        self.decisions.retain(|earlier| earlier.table != table || earlier.key != key);
        let [table, key, value, reason] = [table, key, value, reason].map(str::to_owned);
        self.decisions.push(Decision { table, key, value, reason });
    }

    pub fn decision(&self, table: &str, key: &str) -> Option<&Decision> {
        self.decisions.iter().find(|decision| decision.table == table && decision.key == key)
    }

    /// Warns that these rows of a table were skipped as totals or footnotes.
    pub fn doubt_summaries(&mut self, table: &Table, rows: &[usize]) {
        let Some(line) = rows.first().map(|&row| table.line(row)) else { return };
        self.doubt(match rows.len() - 1 {
            0 => format!("row {line} is taken for a total or a footnote, and skipped."),
            more => format!("row {line} and {more} more are taken for totals or footnotes, and skipped."),
        });
    }

    pub fn report(&mut self, name: &str, fraction: f64) {
        if let Some(observer) = &mut self.observer
            && self.last_report.elapsed().as_secs_f64() >= PROGRESS_PERIOD
        {
            observer(ReadProgress { name: name.to_owned(), fraction });
            self.last_report = Instant::now();
        }
    }
}
