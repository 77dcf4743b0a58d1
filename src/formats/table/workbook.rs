//! `.xlsx` workbooks, a table per sheet.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, Xlsx};

use super::Table;
use crate::error::{Error, Result, ensure, error};
use crate::model::limits::FILE_BYTES;

const MAX_COLUMNS: u32 = 16_384;

fn unreadable(cause: impl std::fmt::Display) -> Error {
    error!("it is a zip archive but not a readable .xlsx workbook ({cause})")
}

/// The sheets that hold anything. If any is in `wanted`, only those.
pub fn read(name: &str, bytes: &[u8], wanted: &[String]) -> Result<Vec<Table>> {
    let size = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?.decompressed_size();
    ensure!(
        size.is_none_or(|size| size <= FILE_BYTES as u128),
        "it unpacks to more than the limit of {FILE_BYTES} bytes"
    );
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let worksheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut sheets: Vec<String> = worksheets.map(|sheet| sheet.name.clone()).collect();
    if sheets.iter().any(|sheet| wanted.contains(sheet)) {
        sheets.retain(|sheet| wanted.contains(sheet));
    }

    let mut tables = Vec::new();
    for sheet in sheets {
        let mut table = Table::new(&format!("{name} [{sheet}]"), None);
        let mut reader = workbook.worksheet_cells_reader(&sheet).map_err(unreadable)?;
        let (mut line, mut cells) = (0, Vec::new());
        while let Some(cell) = reader.next_cell().map_err(unreadable)? {
            let ((row, column), text) = (cell.get_position(), text_of(cell.get_value()));
            ensure!(column < MAX_COLUMNS, "sheet {sheet} has a cell beyond the last column");
            if row != line {
                table.push((line as usize).saturating_add(1), cells.drain(..))?;
                line = row;
            }
            if !text.is_empty() {
                cells.resize(cells.len().max(column as usize + 1), String::new());
                cells[column as usize] = text;
            }
        }
        table.push((line as usize).saturating_add(1), cells)?;
        table.drop_margin();
        tables.extend((table.len() > 0).then_some(table));
    }
    Ok(tables)
}

fn text_of(value: &DataRef) -> String {
    match value {
        DataRef::Int(value) => value.to_string(),
        DataRef::Float(value) => value.to_string(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        // As text, a date can label a row but is never taken for a cost.
        DataRef::DateTime(date) if (0.0..3e6).contains(&date.as_f64()) => {
            let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
        DataRef::DateTime(_) => "#DATE".to_owned(),
        DataRef::Error(cause) => cause.to_string(),
        DataRef::Empty => String::new(),
    }
}
