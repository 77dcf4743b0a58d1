//! The one table type that every tabular format is read into.

pub mod delimited;
pub mod encoding;
pub mod evidence;
pub mod frame;
pub mod numbers;
mod records;
pub mod remarks;
pub mod sentinels;
#[cfg(feature = "files")]
mod sheet_layout;
pub mod stream;
#[cfg(feature = "files")]
pub mod workbook;

use std::sync::Arc;

use surefoot_model::error::{Error, Result, printable, quoted};

use crate::limits;
use crate::plan::{CellRange, TablePlan};
use crate::values::units::Unit;

/// Cells are stored end to end, so a table takes about as much memory as its file.
#[derive(Debug, Clone, Default)]
pub struct Table {
    pub name: String,
    /// `None` where numbers arrive as numbers, as from a workbook, and so always have a decimal point.
    pub separator: Option<u8>,
    pub hints: Box<Hints>,
    /// Where to get the whole table, if these are only its first rows.
    pub stream: Option<Rest>,
    pub numbers: Option<Box<NumberColumn>>,
    /// Rows that a filter dropped: before which row, and how many so far.
    dropped: Vec<(u32, u32)>,
    text: String,
    cell_ends: Vec<u32>,
    rows: Vec<Row>,
}

#[derive(Debug, Clone)]
pub enum Rest {
    Text(stream::Stream),
    Frame(frame::Shared),

    Columnar(Arc<dyn Pieces>),
}

/// Gets a piece and the share of the rows so far, and says whether to go on.
pub type Visit<'a> = &'a mut dyn FnMut(Table, f64) -> Result<bool>;

/// A file whose columns have types, and are decoded a piece at a time.
pub trait Pieces: std::fmt::Debug + Send + Sync {
    /// Each piece is like `head`. If the column `as_numbers` holds numbers, they get no text after the first piece.
    fn each(&self, head: &Table, as_numbers: Option<usize>, visit: Visit) -> Result<()>;
}

/// A column of a piece whose numbers have no text in its cells.
#[derive(Debug, Clone)]
pub struct NumberColumn {
    pub column: usize,
    pub first_line: usize,
    /// NaN for a gap.
    pub values: Vec<f64>,
}

/// What a file's format, or a file beside it, says about a table.
#[derive(Debug, Clone, Default)]
pub struct Hints {
    /// By header.
    pub units: Vec<(&'static str, Unit)>,
    pub geographic: Option<bool>,
    /// The name of its coordinate system.
    pub system: Option<Arc<str>>,
    /// Its format names the columns, so its first row is a header for sure.
    pub has_header: bool,
    /// Its format is for networks, so repeated ends are parallel arcs.
    pub is_graph: bool,
    /// In a workbook, some number with a point was typed as a text.
    pub has_numbers_as_texts: bool,
    pub is_hidden: bool,
    /// It is an object of objects in JSON, whose outer keys could be its columns.
    pub is_nested: bool,
    /// What it was made from, if not from a file. Its first row is then a header for sure.
    pub frame: Option<frame::Shared>,
    /// Of the numbers in the table that it was cut from.
    pub evidence: Box<evidence::Evidence>,
    /// The columns of the file that lie to the left of its first.
    pub margin: usize,
    /// A sheet's hidden rows, in order.
    pub hidden_lines: Arc<[usize]>,
    pub merged_cells: Arc<[CellRange]>,
    pub plan: Arc<TablePlan>,
    /// The columns that were added for a plan, each with its role.
    pub added_columns: Vec<(String, usize)>,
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

impl Cause for &str {
    fn into_error(self) -> Error {
        Error::of(surefoot_model::error::ErrorKind::InvalidData, self)
    }
}

impl Cause for String {
    fn into_error(self) -> Error {
        self.as_str().into_error()
    }
}

impl Table {
    pub fn new(name: &str, separator: Option<u8>) -> Self {
        Self { name: name.to_owned(), separator, ..Self::default() }
    }

    /// A table with no rows, which is read as this one is.
    pub fn emptied(&self) -> Self {
        Self { hints: self.hints.clone(), ..Self::new(&self.name, self.separator) }
    }

    pub fn plan(&self) -> &TablePlan {
        &self.hints.plan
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
    pub fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.cell_ends[..]) + size_of_val(&self.rows[..])
    }

    pub fn own_name(&self) -> &str {
        own_name(&self.name)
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
        for row in &mut self.rows {
            row.first_cell += margin;
            row.width -= margin;
        }
        self.hints.margin += margin as usize;
    }

    /// Notes that a filter dropped a row at this point.
    pub fn drop_row(&mut self) {
        let (at, count) = (self.rows.len() as u32, self.dropped_before(self.rows.len()) as u32);
        self.dropped.pop_if(|last| last.0 == at);
        self.dropped.push((at, count.saturating_add(1)));
    }

    /// So that a row keeps its number under any filter.
    pub fn dropped_before(&self, row: usize) -> usize {
        let later = self.dropped.partition_point(|entry| entry.0 as usize <= row);
        later.checked_sub(1).map_or(0, |last| self.dropped[last].1 as usize)
    }

    /// The id of a row that states none. It is this `number` among the rows of data that the filter kept.
    pub fn default_id(&self, row: usize, number: usize) -> String {
        match &self.hints.frame {
            Some(frame) => frame.0.label(self.line(row)),
            None => (number + self.dropped_before(row)).to_string(),
        }
    }

    pub fn has_sure_header(&self) -> bool {
        self.hints.frame.is_some() || self.hints.has_header
    }

    /// Whether its format says what the coordinates of its geometries are.
    pub fn has_own_system(&self) -> bool {
        self.hints.geographic.is_some() || self.hints.system.is_some()
    }

    /// A cell that is held as a number.
    pub fn number(&self, row: usize, column: usize) -> Option<f64> {
        let numbers = self.numbers.as_ref().filter(|numbers| numbers.column == column)?;
        Some(numbers.values[self.line(row) - numbers.first_line])
    }

    /// The row and the column of the first such cell among those that could be headers.
    pub fn find_header(&self, is_it: impl Fn(&str) -> bool) -> Option<(usize, usize)> {
        let start = self.body().start;
        let mut rows = (start..self.len().min(start + limits::TITLE_ROWS)).enumerate();
        let is_text = |row: usize| !self.cells(row).any(numbers::looks_numeric);
        rows.find_map(|(below, row)| {
            let column = self.cells(row).take(limits::ROLE_COLUMNS).position(&is_it)?;
            (below == 0 || is_text(row)).then_some((row, column))
        })
    }

    /// A column's first few different values, for a message.
    pub fn some_values(&self, rows: impl Iterator<Item = usize>, column: usize) -> String {
        let mut seen = std::collections::HashSet::new();
        let different = rows.map(|row| self.cell(row, column)).filter(|cell| seen.insert(*cell));
        listed(different.take(LISTED + 1))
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

const LISTED: usize = 6;

/// The first few texts in quotes, for a message.
pub fn listed<S: AsRef<str>>(texts: impl IntoIterator<Item = S>) -> String {
    let text = |(at, text): (usize, S)| if at < LISTED { quoted(text.as_ref()) } else { "…".to_owned() };
    texts.into_iter().take(LISTED + 1).enumerate().map(text).collect::<Vec<_>>().join(", ")
}

/// Without its folders, and for a sheet without its workbook.
pub fn own_name(name: &str) -> &str {
    name.rsplit(['/', '\\', '[']).next().unwrap_or("").trim_end_matches(']')
}

/// Whether the user means the table of this name. They can leave out its folders or its workbook.
pub fn is_called(name: &str, given: &str) -> bool {
    let without_folders = name.match_indices(['/', '\\']).any(|(at, _)| name[at + 1..] == *given);
    name == given || without_folders || own_name(name) == given || printable(name) == given
}
