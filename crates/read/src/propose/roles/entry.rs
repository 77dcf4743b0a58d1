//! A document that waits for its role.

use std::collections::BTreeSet;
use std::sync::Arc;

use surefoot_model::error::Result;

use crate::context::STATED;
use crate::document::{Content, Document};
use crate::headers::has_word;
use crate::matrix::{Rectangle, label_key};
use crate::plan::{CellRange, TablePlan};
use crate::propose::alternatives::Subject;
use crate::propose::shape::Shape;
use crate::table::Table;
use crate::table::numbers::looks_numeric;
use crate::{Role, gmns};

const NOTES: &str =
    "note notes readme read info about legend metadata meta documentation instructions cover contents";

pub struct Entry {
    pub input: usize,
    pub batch: u32,
    pub name: String,
    pub document: Result<Document>,
    /// Given by the user.
    pub chosen: Option<Role>,
    /// It is one of several sheets or files that came as one.
    pub is_member: bool,
    /// The role given to that whole.
    pub workbook_role: Option<Role>,
    pub shape: Shape,
    pub plan: Arc<TablePlan>,
    /// Other ranges in which its table could be.
    pub ranges: Vec<CellRange>,
}

impl Entry {
    pub fn table(&self) -> Option<&Table> {
        self.document.as_ref().ok()?.table()
    }

    pub fn is_hidden(&self) -> bool {
        self.table().is_some_and(|table| table.hints.is_hidden)
    }

    pub fn subject(&self, role: Option<Role>) -> Option<Subject> {
        let Ok(Document { content: Content::Table(table), .. }) = &self.document else { return None };
        let role =
            self.workbook_role.filter(|given| role == Some(Role::Ignored) && given.is_main()).or(role)?;
        Some(Subject::new(table, role, self.chosen.is_none(), self.ranges.clone()))
    }

    pub fn reason_for(&self, role: Role) -> &'static str {
        match (role, self.shape) {
            _ if self.chosen == Some(role) && self.is_member && self.plan.role.is_none() => {
                "it was chosen, or is the only sheet that is no note"
            }
            _ if self.chosen == Some(role) => STATED,
            _ if self.document.is_err() => "it cannot be read",
            (Role::Ignored, _) if self.is_hidden() => "it is hidden",
            (Role::Ignored, Shape::Scraps | Shape::Unrecognised(_)) => "its headers and values fit no role",
            (Role::Ignored, _) => "the problem has no place for it, or another table fits better",
            (Role::TestSamples, _) => "it holds observations, and its name or its file marks them as a test",
            (Role::Sds, _) => "it names the model's variables, and has a column of sds",
            (Role::Demand, _) => "its ids are those of the clients",
            (Role::Sites, _) => {
                "it lists places, and its terms, its name or the other tables mark them as sites"
            }
            (_, Shape::Arcs { is_timed: true, .. }) => "its rows have two ends and a time",
            (_, Shape::Arcs { .. }) => "its rows have two ends",
            (_, Shape::Coordinates { .. }) => "its rows have coordinates",
            (Role::Covariance, _) => "it is a symmetric square of numbers, or is named so",
            (_, Shape::Square { .. } | Shape::Rectangle | Shape::Numbers | Shape::Triples) => {
                "it is a grid of numbers"
            }
            (_, Shape::Certain(_)) => "its format or its headers have only this use",
            (_, Shape::Scraps | Shape::Unrecognised(_)) => "no other table could be the main one",
        }
    }

    /// Whether it is a second matrix of the same places, such as freight rates beside distances.
    pub fn has_labels_of(&self, main: &Self) -> bool {
        let is_matrix = |entry: &Self| matches!(entry.shape, Shape::Square { .. } | Shape::Rectangle);
        let labels = |entry: &Self| {
            let matrix = Rectangle::find(entry.table()?)?;
            let sides = [matrix.row_labels()?, matrix.column_labels()?];
            Some(sides.map(|labels| labels.into_iter().map(label_key).collect::<BTreeSet<_>>()))
        };
        let are_alike = |own: [BTreeSet<String>; 2], [rows, columns]: [BTreeSet<String>; 2]| {
            own == [columns.clone(), rows.clone()] || own == [rows, columns]
        };
        is_matrix(self)
            && main.batch == self.batch
            && labels(self).zip(labels(main)).is_some_and(|(own, other)| are_alike(own, other))
    }

    /// A sheet of words about the data.
    pub fn is_notes(&self) -> bool {
        let Some(table) = self.table().filter(|_| self.is_member && self.chosen.is_none()) else {
            return false;
        };
        let cells: Vec<&str> = (0..table.len().min(50))
            .flat_map(|row| table.cells(row).take(20))
            .filter(|cell| !cell.is_empty())
            .collect();
        let share = |is_it: &dyn Fn(&str) -> bool| {
            cells.iter().filter(|cell| is_it(cell)).count() as f64 / cells.len() as f64
        };
        let numbers = share(&|cell| looks_numeric(cell));
        let is_named = has_word(table.own_name(), NOTES);
        let is_prose = share(&|cell| cell.split(' ').count() > 3) >= 0.3;
        match self.shape {
            Shape::Scraps | Shape::Unrecognised(_) => is_named || (is_prose && numbers < 0.2),
            Shape::Square { .. } | Shape::Rectangle | Shape::Numbers | Shape::Triples => {
                is_named && numbers < 0.5
            }
            _ => false,
        }
    }

    pub fn is_beside_gmns(&self, main: &Self) -> bool {
        main.input == self.input && main.table().is_some_and(gmns::is_links)
    }
}

/// A workbook that was given for a role, and has one sheet beside its notes, has that role in that sheet.
pub fn leave_notes_aside(entries: &mut [Entry]) {
    for sheets in entries.chunk_by_mut(|a, b| a.input == b.input) {
        let Some(role) = sheets[0].workbook_role else { continue };
        if sheets.iter().any(|sheet| sheet.chosen.is_some() || sheet.document.is_err()) {
            continue;
        }
        let mut data: Vec<usize> =
            (0..sheets.len()).filter(|&at| !sheets[at].is_notes() && !sheets[at].is_hidden()).collect();
        // A bare list of sites is no more than a few words either, so such a sheet yields only to a larger one.
        if data.iter().any(|&at| sheets[at].shape != Shape::Scraps) {
            data.retain(|&at| sheets[at].shape != Shape::Scraps);
        }
        // A main table that is recognised keeps its role a guess, and so lets a hidden sheet help it.
        if let [at] = data[..]
            && !(role.is_main() && sheets[at].shape.claim_to_main() > 1)
        {
            sheets[at].chosen = Some(role);
        }
    }
}
