//! Tables as plain text.

pub use surefoot_model::error::printable;

use super::ControlName;
use crate::wording::table::Table;

pub fn of(headline: &str, tables: &[Table], name: ControlName) -> String {
    let mut lines = vec![printable(headline)];
    for table in tables {
        if !table.title.is_empty() {
            lines.extend([String::new(), printable(&table.title)]);
        }
        let mut rows = Vec::new();
        if !table.header.is_empty() {
            let mut header = table.header.clone();
            header.extend((!table.listings.is_empty()).then(|| "Made of".to_owned()));
            rows.push(header);
        }
        for (index, cells) in table.rows.iter().enumerate() {
            let mut row: Vec<String> = cells.iter().map(|cell| cell.text.clone()).collect();
            row.extend(table.listings.get(index).cloned());
            rows.push(row);
        }
        if !rows.is_empty() {
            lines.push(aligned(&rows));
        }
        lines.extend(table.notes.iter().map(|note| format!("  {}", note.worded(name))));
    }
    lines.join("\n")
}

/// Pads each column to its widest cell.
pub fn aligned(rows: &[Vec<String>]) -> String {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().max(*width);
        }
    }
    let mut lines = Vec::new();
    for row in rows {
        let mut line = String::new();
        for (cell, &width) in row.iter().zip(&widths) {
            // A format width cannot exceed 65,535, which the list of a long route does.
            line += &format!("  {}{}", printable(cell), " ".repeat(width - cell.chars().count()));
        }
        lines.push(line.trim_end().to_owned());
    }
    lines.join("\n")
}
