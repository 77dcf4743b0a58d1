//! A block of cells, as a spreadsheet writes it.

use std::fmt;
use std::ops::Range;

/// The end of a range that runs to the last row or column.
pub const OPEN: usize = usize::MAX;

#[derive(Debug, Clone, PartialEq)]
pub struct CellRange {
    /// From 0 for column A.
    pub columns: Range<usize>,
    /// The rows of a sheet or the lines of a file, from 1.
    pub lines: Range<usize>,
}

/// A column's letters.
pub fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.to_string() } else { format!("{}{last}", letters(column / 26 - 1)) }
}

/// One corner of a range, which can lack its column or its line.
struct Corner {
    column: Option<usize>,
    line: Option<usize>,
}

impl Corner {
    fn parse(text: &str) -> Option<Self> {
        let text = text.trim().replace('$', "").to_uppercase();
        let digits = text.trim_start_matches(|letter: char| letter.is_ascii_uppercase());
        let letters = &text[..text.len() - digits.len()];
        if letters.len() > 5 {
            return None;
        }
        let number = letters.bytes().fold(0, |number, letter| 26 * number + usize::from(letter - b'A') + 1);
        let line = match digits {
            "" => None,
            _ => Some(digits.parse::<usize>().ok().filter(|line| (1..OPEN - 1).contains(line))?),
        };
        Some(Self { column: number.checked_sub(1), line })
    }
}

impl CellRange {
    /// Reads `B3:F20`, `B3:F` down to the last row, `B:F`, `3:20`, and `B3:` for all that follows.
    pub fn parse(text: &str) -> Option<Self> {
        let (first, last) = text.split_once(':').unwrap_or((text, text));
        let (first, last) = (Corner::parse(first)?, Corner::parse(last)?);
        let columns = first.column.unwrap_or(0)..last.column.map_or(OPEN, |column| column + 1);
        let lines = first.line.unwrap_or(1)..last.line.map_or(OPEN, |line| line + 1);
        let is_stated = first.column.is_some() || first.line.is_some();
        (is_stated && !columns.is_empty() && !lines.is_empty()).then_some(Self { columns, lines })
    }

    /// For a sentence, in which an open end would look like a slip.
    pub fn in_words(&self) -> String {
        let first = letters(self.columns.start);
        match (self.columns.end, self.lines.end) {
            (OPEN, OPEN) => format!("the cells from {first}{} on", self.lines.start),
            (OPEN, end) => format!("rows {} to {} from column {first} on", self.lines.start, end - 1),
            (end, OPEN) => {
                format!("columns {first} to {} from row {} down", letters(end - 1), self.lines.start)
            }
            _ => format!("the cells {self}"),
        }
    }
}

impl fmt::Display for CellRange {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}{}:", letters(self.columns.start), self.lines.start)?;
        if self.columns.end != OPEN {
            write!(out, "{}", letters(self.columns.end - 1))?;
        }
        if self.lines.end != OPEN {
            write!(out, "{}", self.lines.end - 1)?;
        }
        Ok(())
    }
}

#[test]
fn a_range_reads_as_a_spreadsheet_writes_it() {
    assert_eq!(CellRange::parse("b3:$AA$20"), Some(CellRange { columns: 1..27, lines: 3..21 }));
    for (text, written) in [("B3:AA20", "B3:AA20"), ("B:F", "B1:F"), ("3:20", "A3:20"), ("ZZ3:", "ZZ3:")] {
        assert_eq!(CellRange::parse(text).unwrap().to_string(), written);
    }
    for text in ["", ":", "F1:B2", "A0:B2", "A5:B2", "A1:B2:C3", "É1:F2", "AAAAAAAAAAAAAAAAAA1"] {
        assert_eq!(CellRange::parse(text), None, "{text}");
    }
}
