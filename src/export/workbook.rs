//! Sheets as an `.xlsx` file. A text is stored as a text, so nothing of the user's can become a formula or a date.

use rust_xlsxwriter::{Format, FormatAlign, Workbook, Worksheet, XlsxError};
use surefoot_model::error::{Result, ensure, error, foreign};

/// Excel's limits.
const MOST_ROWS: usize = 1_048_576;
const LONGEST_TEXT: usize = 32_000;
const LONGEST_NAME: usize = 28;
/// In letters.
const COLUMN_WIDTHS: std::ops::RangeInclusive<usize> = 10..=60;

pub enum Entry {
    Text(String),
    Heading(String),
    /// It stands alone in its row, and runs on over the cells beside it.
    Sentence(String),
    Number(f64),
    Share(f64),
}

pub struct Sheet {
    pub name: String,
    pub rows: Vec<Vec<Entry>>,
}

fn shortened(text: &str) -> String {
    if text.len() <= LONGEST_TEXT {
        text.to_owned()
    } else {
        format!("{}…", &text[..text.floor_char_boundary(LONGEST_TEXT)])
    }
}

/// Excel takes only short names without some marks, and no name twice.
fn free_name(wanted: &str, taken: &[String]) -> String {
    let mut name = wanted.replace(['[', ']', ':', '*', '?', '/', '\\', '\''], "");
    while name.len() > LONGEST_NAME {
        name.truncate(name.rfind(' ').unwrap_or(name.floor_char_boundary(LONGEST_NAME)));
    }
    let name = name.trim_end_matches([',', ' ']);
    let numbered = (2..).map(|number| format!("{name} {number}"));
    let is_free =
        |own: &String| !own.is_empty() && !taken.iter().any(|other| other.eq_ignore_ascii_case(own));
    [name.to_owned()].into_iter().chain(numbered).find(is_free).unwrap_or_default()
}

fn fill(sheet: &mut Worksheet, rows: &[Vec<Entry>]) -> std::result::Result<(), XlsxError> {
    // With this format, an id stays a text even when the user edits its cell.
    let text = Format::new().set_num_format("@");
    let heading = text.clone().set_bold();
    let share = Format::new().set_num_format("0.0%").set_align(FormatAlign::Right);
    let mut widths: Vec<usize> = Vec::new();
    for (row, entries) in (0..).zip(rows) {
        widths.resize(widths.len().max(entries.len()), 0);
        for ((column, entry), width) in (0..).zip(entries).zip(&mut widths) {
            match entry {
                Entry::Text(own) | Entry::Sentence(own) if own.is_empty() => continue,
                Entry::Text(own) => sheet.write_string_with_format(row, column, shortened(own), &text)?,
                Entry::Heading(own) => {
                    sheet.write_string_with_format(row, column, shortened(own), &heading)?
                }
                Entry::Sentence(own) => sheet.write_string(row, column, shortened(own))?,
                Entry::Number(value) => sheet.write_number(row, column, *value)?,
                Entry::Share(value) => sheet.write_number_with_format(row, column, *value, &share)?,
            };
            if let Entry::Text(own) | Entry::Heading(own) = entry
                && entries.len() > 1
            {
                *width = (*width).max(own.chars().count() + 2);
            }
        }
    }
    for (column, width) in (0..).zip(widths) {
        sheet.set_column_width(column, width.clamp(*COLUMN_WIDTHS.start(), *COLUMN_WIDTHS.end()) as f64)?;
    }
    Ok(())
}

pub fn write(sheets: Vec<Sheet>) -> Result<Vec<u8>> {
    let failure = |cause: XlsxError| error!(Other, "the workbook could not be written: {}", foreign(cause));
    let mut workbook = Workbook::new();
    let mut names = Vec::new();
    for Sheet { name, rows } in sheets {
        ensure!(
            rows.len() <= MOST_ROWS,
            TooLarge,
            "{} rows are more than a sheet can hold: export CSV",
            rows.len()
        );
        let name = free_name(&name, &names);
        fill(workbook.add_worksheet().set_name(&name).map_err(failure)?, &rows).map_err(failure)?;
        names.push(name);
    }
    workbook.save_to_buffer().map_err(failure)
}
