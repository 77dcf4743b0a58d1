//! The one table type that every tabular format is read into.

pub mod delimited;
pub mod encoding;
pub mod numbers;
mod records;
#[cfg(feature = "files")]
pub mod workbook;

use crate::error::{Error, Message, Result};
use crate::formats::limits;
use numbers::looks_numeric;

/// Cells are stored end to end, so a table takes about as much memory as its file.
#[derive(Debug, Clone, Default)]
pub struct Table {
    pub name: String,
    /// `None` where numbers arrive as numbers, as from a workbook, and so always have a decimal point.
    pub separator: Option<u8>,
    text: String,
    cell_ends: Vec<u32>,
    rows: Vec<Row>,
}

#[derive(Debug, Clone, Copy)]
struct Row {
    first_cell: u32,
    /// Up to the last cell that is not empty.
    width: u32,
    /// Where the user will find it in the file.
    line: u32,
}

/// Words for invalid data, or an error that has its kind already.
pub trait Cause {
    fn into_error(self) -> Error;
}

impl Cause for Error {
    fn into_error(self) -> Error {
        self
    }
}

impl<T: AsRef<str>> Cause for T {
    fn into_error(self) -> Error {
        Error::of(crate::error::ErrorKind::InvalidData, self)
    }
}

impl Table {
    pub fn new(name: &str, separator: Option<u8>) -> Self {
        Self { name: name.to_owned(), separator, ..Self::default() }
    }

    /// Adds a row with its cells trimmed, unless all are empty.
    pub fn push<S: AsRef<str>>(&mut self, line: usize, cells: impl IntoIterator<Item = S>) -> Result<()> {
        let (first_cell, mut width) = (self.cell_ends.len(), 0);
        for (column, cell) in cells.into_iter().enumerate() {
            let cell = cell
                .as_ref()
                .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
            limits::check_so_far(column + 1, limits::COLUMNS, "cells in one row")
                .and_then(|()| {
                    limits::check_so_far(self.text.len() + cell.len(), limits::FILE_BYTES, "bytes of text")
                })
                .and_then(|()| limits::check_so_far(self.cell_ends.len() + 1, limits::CELLS, "cells"))
                .map_err(|error| error.at_row(line))?;
            self.text.push_str(cell);
            self.cell_ends.push(self.text.len() as u32);
            width = if cell.is_empty() { width } else { column + 1 };
        }
        self.cell_ends.truncate(first_cell + width);
        if width > 0 {
            limits::check_so_far(self.rows.len() + 1, limits::ROWS, "rows")?;
            self.rows.push(Row { first_cell: first_cell as u32, width: width as u32, line: line as u32 });
        }
        Ok(())
    }

    /// The memory that it holds.
    #[cfg(feature = "files")]
    pub fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.cell_ends[..]) + size_of_val(&self.rows[..])
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn line(&self, row: usize) -> usize {
        self.rows[row].line as usize
    }

    pub fn row_width(&self, row: usize) -> usize {
        self.rows[row].width as usize
    }

    pub fn width(&self, rows: std::ops::Range<usize>) -> usize {
        rows.map(|row| self.row_width(row)).max().unwrap_or(0)
    }

    /// Empty beyond the end of a row.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        if column >= self.row_width(row) {
            return "";
        }
        let index = self.rows[row].first_cell as usize + column;
        let start = if index == 0 { 0 } else { self.cell_ends[index - 1] };
        &self.text[start as usize..self.cell_ends[index] as usize]
    }

    pub fn cells(&self, row: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.row_width(row)).map(move |column| self.cell(row, column))
    }

    /// Drops the empty columns that a table placed away from cell A1 has on its left.
    pub fn drop_margin(&mut self) {
        let indent = |row: usize| self.cells(row).take_while(|cell| cell.is_empty()).count();
        let margin = (0..self.len()).map(indent).min().unwrap_or(0) as u32;
        self.rows
            .iter_mut()
            .for_each(|row| (row.first_cell, row.width) = (row.first_cell + margin, row.width - margin));
    }

    /// Whether a row is a title, comment or footnote in a table of this width.
    fn is_remark(&self, row: usize, width: usize) -> bool {
        let (first, filled) = (self.cell(row, 0), self.cells(row).filter(|cell| !cell.is_empty()).count());
        let is_sparse = (filled == 1 && width > 1) || 2 * filled < width;
        first.starts_with("# ")
            || (!first.is_empty()
                && !looks_numeric(first)
                && is_sparse
                && !self.cells(row).any(looks_numeric))
    }

    /// A last row that was cut off is sparse too, but is no sentence.
    fn is_footnote(&self, row: usize, width: usize) -> bool {
        self.is_remark(row, width) && self.cell(row, 0).contains([' ', ':'])
    }

    /// Whether a row is labelled as a summary of those above it.
    fn is_summary(&self, row: usize) -> bool {
        const LABELS: [&str; 9] =
            ["total", "totals", "grand total", "sum", "summe", "gesamt", "mean", "average", "avg"];
        LABELS.iter().any(|label| self.cell(row, 0).trim_end_matches(':').eq_ignore_ascii_case(label))
    }

    /// Drops summaries and footnotes from the end of `rows`, and says so.
    pub fn drop_footer(&self, rows: &mut std::ops::Range<usize>, width: usize, warnings: &mut Vec<Message>) {
        let is_footer =
            |row: usize| self.is_summary(row) || (self.row_width(row) == 1 && self.is_footnote(row, width));
        while rows.len() > 1 && is_footer(rows.end - 1) {
            rows.end -= 1;
            warnings.push(
                Message::from(format!(
                    "row {} is taken for a total or a footnote, and skipped.",
                    self.line(rows.end)
                ))
                .in_file(&self.name),
            );
        }
    }

    /// The rows between the remarks above and below.
    pub fn body(&self) -> std::ops::Range<usize> {
        let width = self.width(0..self.len());
        let start = (0..self.len()).find(|&row| !self.is_remark(row, width)).unwrap_or(0);
        start
            ..(start..self.len())
                .rfind(|&row| !self.is_footnote(row, width))
                .map_or(self.len(), |last| last + 1)
    }

    pub fn error(&self, cause: impl Cause) -> Error {
        cause.into_error().in_file(&self.name)
    }

    pub fn error_at(&self, row: usize, cause: impl Cause) -> Error {
        self.error(cause).at_row(self.line(row))
    }

    /// Refuses a row that spills past the header, as an unquoted decimal comma makes it do.
    pub fn check_width(&self, row: usize, width: usize) -> Result<()> {
        if self.row_width(row) <= width {
            return Ok(());
        }
        let cells = self.row_width(row);
        Err(self.error_at(
            row,
            format!(
                "it has {cells} cells, but the header has {width}; quote any cell that holds the separator"
            ),
        ))
    }
}
