//! `.xlsx` workbooks, a table per sheet.

use std::collections::HashSet;
use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use jiff::SignedDuration;
use jiff::civil::DateTime;
use surefoot_model::csv::unguarded;
use surefoot_model::error::{Error, Result, ensure, error, foreign, quoted};
use surefoot_model::ids::loose;

use super::numbers::NO_VALUE;
use super::sheet_layout::Scan;
use super::{Table, sheet_layout};
use crate::limits;
use crate::limits::FILE_BYTES;

const MAX_COLUMNS: u32 = 16_384;
/// Shared strings and styles are held whole, at several times their size.
const MAX_SHARED_BYTES: u64 = 200_000_000;

fn unreadable(cause: impl std::fmt::Display) -> Error {
    error!("it is a zip archive but not a readable .xlsx workbook ({})", foreign(cause))
}

/// Unpacks each part without keeping it, since the sizes that an archive declares can be absent or false.
/// Returns the paths of the sheets that may have hidden rows or merged cells.
fn check_size(bytes: &[u8]) -> Result<HashSet<String>> {
    let mut marked = HashSet::new();
    let (mut archive, mut room) =
        (zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?, FILE_BYTES as u64);
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        let path = part.name().map(String::from).unwrap_or_default();
        let is_sheet = path.contains("sheets/") && !path.contains("sharedStrings");
        let mut scan = Scan::default();
        let size = match part.size() {
            declared if declared > room => declared,
            _ => std::io::copy(&mut part.take(room + 1), &mut scan).map_err(unreadable)?,
        };
        ensure!(size <= room, TooLarge, "it unpacks to more than the limit of {FILE_BYTES} bytes");
        ensure!(
            is_sheet || size <= MAX_SHARED_BYTES,
            TooLarge,
            "a part outside its sheets unpacks to more than the limit of {MAX_SHARED_BYTES} bytes: save the sheets as CSV"
        );
        room -= size;
        if is_sheet && scan.has_mark {
            marked.insert(path);
        }
    }
    Ok(marked)
}

/// A program that cannot calculate formulas asks the spreadsheet to do so. XlsxWriter stores 0 for each until then.
fn asks_to_calculate(bytes: &[u8]) -> bool {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return false };
    let text = archive.by_name("xl/workbook.xml").ok().and_then(|part| std::io::read_to_string(part).ok());
    text.is_some_and(|text| {
        text.contains(r#"fullCalcOnLoad="1""#) || text.contains(r#"fullCalcOnLoad="true""#)
    })
}

/// The sheets that hold anything. If any is in `wanted`, only those. Adds every sheet's name to `seen`.
pub fn read(name: &str, bytes: &[u8], wanted: &[String], seen: &mut Vec<String>) -> Result<Vec<Table>> {
    let marked = check_size(bytes)?;
    let asks_to_calculate = asks_to_calculate(bytes);
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let worksheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut sheets: Vec<_> =
        worksheets.map(|sheet| (sheet.name.clone(), sheet.visible != SheetVisible::Visible)).collect();
    seen.extend(sheets.iter().map(|sheet| sheet.0.clone()));
    let is_wanted = |sheet: &str| wanted.iter().any(|wanted| loose(wanted) == loose(sheet));
    if sheets.iter().any(|sheet| is_wanted(&sheet.0)) {
        sheets.retain(|sheet| is_wanted(&sheet.0));
    }

    // Shared strings and empty cells let a small file make large tables.
    let (mut tables, mut held) = (Vec::new(), 0);
    for (sheet, is_hidden) in sheets {
        let mut found = read_sheet(&mut workbook, name, &sheet, asks_to_calculate, held)?;
        if found.has_dropped_zero && found.has_result {
            found = read_sheet(&mut workbook, name, &sheet, false, held)?;
        }
        let mut table = found.table;
        table.hints.is_hidden = is_hidden && !is_wanted(&sheet);
        if let Some(layout) = sheet_layout::read(bytes, &sheet, &marked) {
            table.hints.hidden_lines = layout.hidden_lines.into();
            table.hints.merged_cells = layout.merged_cells.into();
        }
        held += table.bytes();
        tables.extend((table.len() > 0).then_some(table));
    }
    Ok(tables)
}

struct Sheet {
    table: Table,
    /// A formula's 0 was taken for no value.
    has_dropped_zero: bool,
    /// Some formula has another value, so the sheet was calculated and its zeros are real.
    has_result: bool,
}

/// `held` is the bytes of the earlier sheets.
fn read_sheet(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    file: &str,
    sheet: &str,
    drops_zeros: bool,
    held: usize,
) -> Result<Sheet> {
    let mut table = Table::new(&format!("{file} [{sheet}]"), None);
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    let (mut line, mut cells, mut row_bytes) = (0, Vec::new(), 0);
    let (mut has_dropped_zero, mut has_result) = (false, false);
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(unreadable)? {
        let (row, column) = cell.pos;
        let mut text = text_of(&cell.value);
        let is_text = matches!(cell.value, DataRef::String(_) | DataRef::SharedString(_));
        table.hints.has_numbers_as_texts |= is_text && text.contains('.') && text.parse::<f64>().is_ok();
        if cell.formula.is_some() {
            let is_dropped_zero = drops_zeros && ["0", "00:00:00"].contains(&text.as_str());
            has_dropped_zero |= is_dropped_zero;
            if is_dropped_zero || cell.value == DataRef::Empty {
                NO_VALUE.clone_into(&mut text);
            } else {
                has_result = true;
            }
        }
        ensure!(column < MAX_COLUMNS, "sheet {} has a cell beyond the last column", quoted(sheet));
        if row != line {
            table.push((line as usize).saturating_add(1), cells.drain(..))?;
            (line, row_bytes) = (row, 0);
            limits::check_so_far(held + table.bytes(), FILE_BYTES, "bytes of cells")?;
        }
        row_bytes += text.len();
        limits::check_so_far(row_bytes, limits::ROW_BYTES, "bytes in one row")?;
        if !text.is_empty() {
            cells.resize(cells.len().max(column as usize + 1), String::new());
            // A spreadsheet that opens an exported table keeps its apostrophes.
            cells[column as usize] = unguarded(&text).to_owned();
        }
    }
    table.push((line as usize).saturating_add(1), cells)?;
    table.drop_margin();
    Ok(Sheet { table, has_dropped_zero, has_result })
}

fn text_of(value: &DataRef) -> String {
    match value {
        DataRef::Int(value) => value.to_string(),
        DataRef::Float(value) => value.to_string(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        // A time with no date is a duration or a time of day, which read alike.
        DataRef::DateTime(time)
            if (0.0..if time.is_duration() { 3e6 } else { 1.0 }).contains(&time.as_f64()) =>
        {
            let mut millis = (86_400_000.0 * time.as_f64()).round() as u64;
            // Filling a column with times loses a few milliseconds in each row. Short durations keep theirs.
            if millis > 600_000 && millis % 60_000 >= 59_500 {
                millis = millis.next_multiple_of(60_000);
            }
            let clock =
                format!("{:02}:{:02}:{:02}", millis / 3_600_000, millis / 60_000 % 60, millis / 1000 % 60);
            if millis.is_multiple_of(1000) { clock } else { format!("{clock}.{:03}", millis % 1000) }
        }
        // As text, a date can label a row but is never taken for a cost.
        DataRef::DateTime(date) if (0.0..3e6).contains(&date.as_f64()) => {
            let (year, month, day, hour, minute, second, millis) = date.to_ymd_hms_milli();
            let text = format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}");
            // A spreadsheet shows 08:59:59.995 as 09:00:00.
            if second < 59 || millis < 500 { text } else { a_second_later(&text).unwrap_or(text) }
        }
        DataRef::DateTime(_) => "#DATE".to_owned(),
        DataRef::Error(cause) => cause.to_string(),
        DataRef::Empty => String::new(),
    }
}

fn a_second_later(text: &str) -> Option<String> {
    let later = text.parse::<DateTime>().ok()?.checked_add(SignedDuration::from_secs(1)).ok()?;
    Some(format!("{} {}", later.date(), later.time()))
}
