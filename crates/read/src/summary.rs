//! What became of each file, with enough of it for the user to correct that.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use surefoot_model::error::Message;

use crate::columns::Columns;
use crate::document::{Content, Document};
use crate::headers::roles;
use crate::headers::roles::Column;
use crate::{Decision, ReadingChoice};

use crate::propose::roles::Entry;
use crate::propose::shape::Shape;
use crate::table::Table;
use crate::{Reading, Role, TableReading, pmed};

/// The layout by which a [`TableReading`] shows an instance file.
pub const INSTANCE_LAYOUT: &str = "an instance file";
const GRID_ROWS: usize = 30;
const GRID_LAST_ROWS: usize = 6;
const GRID_COLUMNS: usize = 40;
const PREVIEW_ROWS: usize = 4;
const PREVIEW_COLUMNS: usize = 60;
const CELL_CHARACTERS: usize = 40;
/// A column with more values than this in its first rows is no column to filter by.
const MOST_VALUES: usize = 40;
const VALUE_ROWS: usize = 5000;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[doc(hidden)]
pub struct FileSummary {
    pub name: String,
    /// The position of its file among the inputs.
    pub input: usize,
    pub is_replaced: bool,
    /// It is an instance file, or an OR-Library file with its k.
    pub brings_question: bool,
    pub reading: TableReading,
    /// Its first columns.
    pub preview: Vec<ColumnPreview>,
    pub width: usize,
    /// The column roles to choose from.
    pub roles: Vec<String>,
    pub grid: CellGrid,
}

/// The first cells of a file or a sheet as they were decoded, from which to choose a range.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[doc(hidden)]
pub struct CellGrid {
    /// Of the whole file or sheet.
    pub name: String,
    /// From 0 for column A.
    pub first_column: usize,
    /// Each row's line and its cells.
    pub rows: Vec<(usize, Vec<String>)>,
}

impl CellGrid {
    pub(crate) fn of(document: &Document) -> Self {
        let Content::Table(table) = &document.content else { return Self::default() };
        let columns = 0..table.width(0..table.len()).min(GRID_COLUMNS);
        // The last rows show a stray cell or a total. A long table has only its first piece here.
        let last =
            if table.stream.is_some() { table.len() } else { table.len().saturating_sub(GRID_LAST_ROWS) };
        let row = |row: usize| {
            let cell = |column: usize| table.cell(row, column).chars().take(CELL_CHARACTERS).collect();
            (table.line(row), columns.clone().map(cell).collect())
        };
        Self {
            name: document.name.clone(),
            first_column: table.hints.margin,
            rows: (0..table.len().min(GRID_ROWS)).chain(last.max(GRID_ROWS)..table.len()).map(row).collect(),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[doc(hidden)]
pub struct ColumnPreview {
    /// Its header, or its number from 1 if the table has none.
    pub title: String,
    pub cells: Vec<String>,
    /// Its different values, if they are few.
    pub values: Vec<String>,
}

/// The roles to look for, and those to offer.
fn roles_for(table: &Table, role: Option<Role>, shape: Shape) -> Option<(&'static [Column], &'static str)> {
    Some(match (role?, shape) {
        (Role::Network, Shape::Arcs { is_timed: true, .. }) => {
            (roles::TIMED_ARCS, "from to id name time clock value length free-flow")
        }
        (Role::Network, _) => (
            roles::ARCS,
            "from to id name mean sd low high speed length free-flow time directed two-way oneway reverse-cost closed open connector",
        ),
        (Role::Costs, Shape::Coordinates { .. }) | (Role::Nodes, _) => (
            roles::POINTS,
            "id name name-detail kind node x y lon lat weight weight-sd load capacity fixed-cost",
        ),
        (Role::Sds, _) => (&[roles::ARC_ID, roles::SD], "id sd"),
        (Role::Sites, _) => (roles::CANDIDATES, "id name node x y lon lat capacity fixed-cost"),
        (Role::Costs, Shape::Arcs { .. }) => (
            roles::ARCS,
            "from to site client id name mean sd speed length time value two-way oneway weight capacity fixed-cost",
        ),
        (Role::Costs, Shape::Square { .. }) => return None,
        (Role::Costs, Shape::Rectangle) => (&[], "site client weight weight-sd load capacity fixed-cost"),
        (Role::Costs, _) => (
            roles::LINKS,
            "site client from to id mean sd weight weight-sd load capacity fixed-cost name x y lon lat",
        ),
        (Role::Demand, _) if table.width(0..table.len()) <= 20 => (roles::LONG_DEMAND, "id time clock value"),
        (Role::Samples | Role::TestSamples, _) if table.width(0..table.len()) <= 20 => {
            (roles::LONG_SAMPLES, "id from to site client time clock value")
        }
        _ => return None,
    })
}

fn preview(columns: &Columns) -> Vec<ColumnPreview> {
    let column = |column: usize| {
        let values: BTreeSet<&str> = columns.cells(column).take(VALUE_ROWS).collect();
        let is_short = |value: &&&str| (1..=CELL_CHARACTERS).contains(&value.len());
        let few = values.iter().take_while(|_| values.len() <= MOST_VALUES).filter(is_short);
        ColumnPreview {
            title: columns.title(column).chars().take(1000).collect(),
            cells: columns
                .cells(column)
                .take(PREVIEW_ROWS)
                .map(|cell| cell.chars().take(CELL_CHARACTERS).collect())
                .collect(),
            values: few.map(|&value| value.to_owned()).collect(),
        }
    };
    (0..columns.width().min(PREVIEW_COLUMNS)).map(column).collect()
}

/// All that the page shows of a reading.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[doc(hidden)]
pub struct Review {
    pub files: Vec<FileSummary>,
    pub warnings: Vec<Message>,
    pub choices: Vec<ReadingChoice>,
    pub decisions: Vec<Decision>,
    /// Empty if the files were refused.
    pub recipe: String,
}

/// Also begins the entry's account with what its headers suggest, which stands if reading ends before its turn.
pub fn summarise(entry: &Entry, role: Option<Role>, grid: CellGrid, reading: &mut Reading) -> FileSummary {
    let content = entry.document.as_ref().map(|document| &document.content);
    let (layout, table) = match content {
        Err(_) => ("unreadable".to_owned(), None),
        Ok(Content::Table(table)) => {
            (format!("a table of width {}", table.width(0..table.len())), Some(table))
        }
        Ok(Content::Network(file)) => (file.format.to_owned(), Some(&file.arcs)),
        Ok(Content::Array(array)) => (format!("an array of {} × {}", array.rows, array.columns), None),
        Ok(Content::Program(file)) => (file.format.to_owned(), None),
        Ok(Content::Tsplib(_)) => ("a TSPLIB file".to_owned(), None),
        Ok(Content::Instance(_)) => (INSTANCE_LAYOUT.to_owned(), None),
    };
    reading.begin(&entry.name, role.unwrap_or(Role::Ignored), &layout);
    let mut summary = FileSummary {
        name: entry.name.clone(),
        input: entry.input,
        is_replaced: role.is_none(),
        brings_question: matches!(content, Ok(Content::Instance(_)))
            || (role == Some(Role::Costs) && entry.table().is_some_and(pmed::is_like)),
        reading: reading.account().clone(),
        preview: Vec::new(),
        width: 0,
        roles: Vec::new(),
        grid,
    };
    let Some(table) = table.filter(|table| table.len() > 0) else { return summary };
    let columns = match roles_for(table, role, entry.shape) {
        Some((sought, offered)) => {
            let found = Columns::find(table, sought, reading.options);
            found.record(&layout, reading);
            summary.roles = offered.split(' ').map(str::to_owned).collect();
            found
        }
        None => Columns::below(table, table.body().start.min(table.len() - 1)),
    };
    (summary.preview, summary.width) = (preview(&columns), columns.width());
    summary
}
