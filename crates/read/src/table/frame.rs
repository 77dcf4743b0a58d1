//! Tables that the caller holds in memory. A long one is turned into text a piece at a time.

use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use surefoot_model::error::Result;

use super::stream::{LEAST_ROWS, MOST_COLUMNS};
use super::{Rest, Table};

const PIECE_CELLS: usize = 100_000;

/// The rows in one piece of a table of this size. A table that could be a matrix is one piece.
pub fn piece_rows(width: usize, rows: usize) -> usize {
    if width <= MOST_COLUMNS { (PIECE_CELLS / width.max(1)).max(LEAST_ROWS) } else { rows.max(1) }
}

/// A table in memory, such as a data frame, for [`Input::frame`](crate::Input::frame). It is read as the same
/// table would be from a file, except that it is known to have a header. Messages count its rows from 0.
pub trait Frame: Send + Sync + RefUnwindSafe {
    /// A title for each column.
    fn header(&self) -> &[String];

    /// The number of rows below the header.
    fn rows(&self) -> usize;

    /// Appends a cell as text, and nothing for a gap.
    fn write_cell(&self, row: usize, column: usize, out: &mut String);

    /// The id of a row that has none in its cells. No two rows may have the same.
    fn label(&self, row: usize) -> String {
        row.to_string()
    }
}

#[derive(Clone)]
pub struct Shared(pub Arc<dyn Frame>);

impl std::fmt::Debug for Shared {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "a frame of {} rows", self.0.rows())
    }
}

impl Shared {
    /// The rows of each piece.
    pub fn pieces(&self) -> impl Iterator<Item = Range<usize>> {
        let rows = self.0.rows();
        let step = piece_rows(self.0.header().len(), rows);
        (0..rows).step_by(step).map(move |first| first..rows.min(first + step))
    }

    /// The first piece, which knows where to get the others.
    pub fn head(&self, name: &str) -> Result<Table> {
        let rows = self.pieces().next().unwrap_or(0..0);
        let stream = (rows.end < self.0.rows()).then(|| Rest::Frame(self.clone()));
        Ok(Table { stream, ..self.piece(name, rows)? })
    }

    pub fn piece(&self, name: &str, rows: Range<usize>) -> Result<Table> {
        let (frame, mut table) = (&self.0, Table::new(name, Some(b',')));
        table.hints.frame = Some(self.clone());
        if rows.start == 0 {
            table.push(0, frame.header())?;
        }
        let mut cells = vec![String::new(); frame.header().len()];
        for row in rows {
            for (column, cell) in cells.iter_mut().enumerate() {
                cell.clear();
                frame.write_cell(row, column, cell);
            }
            table.push(row, &cells)?;
        }
        Ok(table)
    }
}
