//! dBASE tables, which hold a shapefile's attributes.

use encoding_rs::{Encoding, WINDOWS_1252};
use surefoot_model::error::{Result, ensure};

use super::binary::{Cursor, damaged};
use super::layer;
use crate::Reading;
use crate::table::{Table, encoding};

const END_OF_FIELDS: u8 = 0x0d;
const DELETED: u8 = b'*';
/// The header's mark of a code page, for those that GIS programs write.
const CODE_PAGES: [(u8, &str); 12] = [
    (0x03, "cp1252"),
    (0x57, "cp1252"),
    (0x13, "cp932"),
    (0x4d, "cp936"),
    (0x4e, "cp949"),
    (0x4f, "cp950"),
    (0x26, "cp866"),
    (0x65, "cp866"),
    (0xc8, "cp1250"),
    (0xc9, "cp1251"),
    (0xca, "cp1254"),
    (0xcb, "cp1253"),
];

struct Field {
    kind: u8,
    width: usize,
}

pub struct Records<'a> {
    pub header: Vec<String>,
    pub count: usize,
    fields: Vec<Field>,
    width: usize,
    rest: Cursor<'a>,
    /// For a text that is not UTF-8.
    encoding: Option<&'static Encoding>,
    pub has_guessed_encoding: bool,
}

impl<'a> Records<'a> {
    /// `stated` is the encoding that a `.cpg` file names.
    pub fn new(bytes: &'a [u8], stated: Option<&str>, reading: &Reading) -> Result<Self> {
        let mut input = Cursor::little_endian(bytes).after(4)?;
        let (count, start, width) = (input.u32()?, input.u16()?, input.u16()?);
        let mark = input.take(20)?[17];
        let marked = CODE_PAGES.iter().find(|page| page.0 == mark).map(|page| page.1);
        let own = stated.into_iter().chain(marked).find_map(|label| encoding::named(label).ok());
        let encoding = reading.options.encoding.as_deref().map(encoding::named).transpose()?.or(own);
        let rest = Cursor::little_endian(bytes).after(start)?;
        let mut records = Self {
            header: Vec::new(),
            count,
            fields: Vec::new(),
            width,
            rest,
            encoding,
            has_guessed_encoding: false,
        };
        while input.rest.first() != Some(&END_OF_FIELDS) {
            let field = input.take(32)?;
            let title = records.decode(field[..11].split(|&byte| byte == 0).next().unwrap_or_default());
            records.header.push(title);
            // A long text has its width's high byte where a number has its decimals.
            let high = if field[11] == b'C' { 256 * usize::from(field[17]) } else { 0 };
            records.fields.push(Field { kind: field[11], width: usize::from(field[16]) + high });
            ensure!(32 * records.fields.len() < start, Unreadable, "its list of fields is damaged");
        }
        Ok(records)
    }

    fn decode(&mut self, bytes: &[u8]) -> String {
        if let Ok(text) = str::from_utf8(bytes) {
            return text.to_owned();
        }
        self.has_guessed_encoding |= self.encoding.is_none();
        self.encoding.unwrap_or(WINDOWS_1252).decode_without_bom_handling(bytes).0.into_owned()
    }

    /// The cells of the next record. `None` if it is deleted.
    pub fn next_row(&mut self) -> Result<Option<Vec<String>>> {
        let mut record = Cursor::little_endian(self.rest.take(self.width)?);
        match record.byte()? {
            DELETED => return Ok(None),
            b' ' | 0 => {}
            _ => return Err(damaged()),
        }
        let mut cells = Vec::new();
        for at in 0..self.fields.len() {
            let Field { kind, width } = self.fields[at];
            let text = self.decode(record.take(width)?);
            cells.push(cell(kind, text.trim_matches([' ', '\0'])));
        }
        Ok(Some(cells))
    }
}

fn cell(kind: u8, text: &str) -> String {
    match (kind, text) {
        (b'N' | b'F', _) if text.starts_with('*') => String::new(),
        // A field has fixed decimals, so the id 7 is stored as 7.000.
        (b'N' | b'F', _) if text.contains('.') && !text.contains(['e', 'E']) => {
            text.trim_end_matches('0').trim_end_matches('.').to_owned()
        }
        (b'D', "00000000") | (b'L', "?") => String::new(),
        (b'D', _) if text.len() == 8 && text.is_ascii() => {
            format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..])
        }
        (b'L', "T" | "t" | "Y" | "y") => "true".to_owned(),
        (b'L', "F" | "f" | "N" | "n") => "false".to_owned(),
        (b'C' | b'N' | b'F' | b'D', _) => text.to_owned(),
        // A memo is only the number of a block in another file.
        _ => String::new(),
    }
}

/// A table without geometries.
pub fn read(name: &str, bytes: &[u8], reading: &mut Reading) -> Result<Table> {
    let mut records = Records::new(bytes, None, reading)?;
    let mut table = layer::table(name, &records.header, None)?;
    for line in 1..=records.count {
        table.push(line, records.next_row().map_err(|error| error.at_row(line))?.unwrap_or_default())?;
    }
    ensure!(table.len() > 1, "it is empty");
    reading.warnings.extend(records.has_guessed_encoding.then(|| encoding::doubt().in_file(name)));
    Ok(table)
}
