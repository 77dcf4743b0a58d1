//! The blocks of cells in a sheet, which empty rows and columns set apart.

use std::ops::Range;

use crate::limits;
use crate::plan::{CellRange, OPEN};
use crate::table::Table;
use crate::table::numbers::looks_numeric;
use crate::table::remarks::is_summary_label;

/// A sheet with more pieces than this is one table with gaps.
const MOST_BLOCKS: usize = 40;
const MOST_DEPTH: usize = 4;

/// In the table's own rows and columns.
#[derive(Debug, Clone, PartialEq)]
pub struct Block {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

impl Block {
    pub fn cells<'a>(&self, table: &'a Table, row: usize) -> impl Iterator<Item = &'a str> + Clone {
        table.cells(row).take(self.columns.end).skip(self.columns.start).filter(|cell| !cell.is_empty())
    }

    pub fn has_numbers(&self, table: &Table) -> bool {
        self.rows.clone().take(20).any(|row| self.cells(table, row).any(looks_numeric))
    }

    pub fn has_header(&self, table: &Table) -> bool {
        !self.cells(table, self.rows.start).any(looks_numeric)
    }

    pub fn is_table(&self, table: &Table) -> bool {
        self.rows.len() > 1 && self.columns.len() > 1 && (self.rows.len() > 2 || self.has_numbers(table))
    }

    /// It stays open on each side where no other block stands, so that next month's rows fit too.
    pub fn range(&self, table: &Table, all: &[Self]) -> CellRange {
        let overlap = |a: &Range<usize>, b: &Range<usize>| a.start < b.end && b.start < a.end;
        let has_below = all
            .iter()
            .any(|other| other.rows.start >= self.rows.end && overlap(&other.columns, &self.columns));
        let has_right =
            all.iter().any(|other| other.columns.end > self.columns.end && other.rows.end > self.rows.start);
        let margin = table.hints.margin;
        CellRange {
            columns: margin + self.columns.start..if has_right { margin + self.columns.end } else { OPEN },
            lines: table.line(self.rows.start)..if has_below {
                table.line(self.rows.end - 1) + 1
            } else {
                OPEN
            },
        }
    }

    /// Whether the rows after an empty one go on with this block, and are no new table and no stray cell.
    fn is_continued_by(&self, next: &Self, table: &Table) -> bool {
        let first = next.cells(table, next.rows.start);
        let width = self.cells(table, self.rows.end - 1).count();
        let is_new_header = next.has_header(table)
            && next.has_numbers(table)
            && !first.clone().eq(self.cells(table, self.rows.start));
        let is_stray = next.rows.len() <= 2
            && 2 * first.clone().count() <= width
            && !first.clone().any(is_summary_label);
        let is_title =
            self.rows.clone().take(5).all(|row| 2 * self.cells(table, row).count() <= first.clone().count());
        !is_new_header && !is_stray && !is_title
    }

    /// Whether the columns after an empty one go on with this block.
    fn is_widened_by(&self, next: &Self, table: &Table) -> bool {
        let top = self.rows.start;
        let repeats_title = self.has_header(table)
            && next.cells(table, top).any(|title| self.cells(table, top).any(|own| own == title));
        next.rows.start == top
            && !repeats_title
            && (next.rows == self.rows || next.columns.len() == 1 && next.rows.end <= self.rows.end)
    }

    fn by_rows(&self, table: &Table) -> Vec<Self> {
        let mut runs: Vec<Self> = Vec::new();
        for row in self.rows.clone().filter(|&row| self.cells(table, row).next().is_some()) {
            match runs.last_mut() {
                Some(run) if run.rows.end == row && are_adjacent(table, row) => run.rows.end += 1,
                _ => runs.push(Self { rows: row..row + 1, columns: self.columns.clone() }),
            }
        }
        runs.dedup_by(|next, run| {
            let is_one = run.is_continued_by(next, table);
            if is_one {
                run.rows.end = next.rows.end;
            }
            is_one
        });
        runs
    }

    fn by_columns(&self, table: &Table) -> Vec<Self> {
        let mut runs: Vec<Self> = Vec::new();
        for column in self.columns.clone() {
            let is_filled = |&row: &usize| !table.cell(row, column).is_empty();
            let (Some(first), Some(last)) =
                (self.rows.clone().find(is_filled), self.rows.clone().rfind(is_filled))
            else {
                continue;
            };
            match runs.last_mut() {
                Some(run) if run.columns.end == column => {
                    run.columns.end += 1;
                    run.rows = run.rows.start.min(first)..run.rows.end.max(last + 1);
                }
                _ => runs.push(Self { rows: first..last + 1, columns: column..column + 1 }),
            }
        }
        runs.dedup_by(|next, run| {
            let is_one = run.is_widened_by(next, table);
            if is_one {
                run.columns.end = next.columns.end;
            }
            is_one
        });
        runs
    }
}

/// Whether no visible empty row stands above this one.
fn are_adjacent(table: &Table, row: usize) -> bool {
    table.line(row) - table.line(row - 1).min(table.line(row))
        <= 1 + table.dropped_before(row) - table.dropped_before(row - 1)
}

/// From the top left. None at all if the table is too large to search, or falls into too many.
pub fn find(table: &Table) -> Vec<Block> {
    let width = table.width(0..table.len());
    if table.stream.is_some()
        || table.has_sure_header()
        || table.len().saturating_mul(width) > limits::CELLS / 16
    {
        return Vec::new();
    }
    let mut blocks = vec![Block { rows: 0..table.len(), columns: 0..width }];
    for _ in 0..MOST_DEPTH {
        let pieces: Vec<Block> = blocks
            .iter()
            .flat_map(|block| block.by_rows(table))
            .flat_map(|block| block.by_columns(table))
            .take(MOST_BLOCKS + 1)
            .collect();
        if pieces.len() > MOST_BLOCKS {
            return Vec::new();
        } else if pieces == blocks {
            break;
        }
        blocks = pieces;
    }
    blocks
}
