//! Reads whole tables from an SQLite file, after sqlite.org's "Database File Format". It runs no SQL.

use surefoot_model::error::{Result, ensure, error, quoted};

use super::binary::{Cursor, damaged};

const FILE_HEADER_BYTES: usize = 100;
const UTF_8: usize = 1;
const INTERIOR_PAGE: u8 = 5;
const LEAF_PAGE: u8 = 13;
const CONSTRAINTS: [&str; 5] = ["constraint", "primary", "unique", "check", "foreign"];

#[derive(Debug, Clone, Copy)]
pub enum Value<'a> {
    Null,
    Integer(i64),
    Real(f64),
    Text(&'a [u8]),
    Blob(&'a [u8]),
}

impl Value<'_> {
    /// A number reads back exactly. A blob is empty.
    pub fn text(self) -> String {
        match self {
            Self::Null | Self::Blob(_) => String::new(),
            Self::Integer(value) => value.to_string(),
            Self::Real(value) => value.to_string(),
            Self::Text(bytes) => String::from_utf8_lossy(bytes).into_owned(),
        }
    }
}

pub struct Column {
    pub name: String,
    /// Its values are the numbers of the rows, and are not stored again.
    is_row_id: bool,
    /// For the rows that are older than the column.
    default: Option<String>,
}

pub struct Definition {
    pub name: String,
    pub columns: Vec<Column>,
    root: usize,
}

pub struct Database<'a> {
    bytes: &'a [u8],
    page_size: usize,
    /// The bytes of a page that hold content.
    usable: usize,
    pub tables: Vec<Definition>,
}

fn varint(input: &mut Cursor) -> Result<u64> {
    let mut value = 0;
    for _ in 0..8 {
        let byte = input.byte()?;
        value = value << 7 | u64::from(byte & 0x7f);
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Ok(value << 8 | u64::from(input.byte()?))
}

fn size(input: &mut Cursor) -> Result<usize> {
    varint(input)?.try_into().map_err(|_| damaged())
}

fn values(record: &[u8]) -> Result<Vec<Value<'_>>> {
    let mut body = Cursor::big_endian(record);
    let mut types = Cursor::big_endian(body.take(size(&mut Cursor::big_endian(record))?)?);
    size(&mut types)?;
    let mut values = Vec::new();
    while !types.rest.is_empty() {
        values.push(match size(&mut types)? {
            0 => Value::Null,
            kind @ 1..=6 => {
                let bytes = body.take([1, 2, 3, 4, 6, 8][kind - 1])?;
                let sign = if bytes[0] < 0x80 { 0 } else { -1 };
                Value::Integer(bytes.iter().fold(sign, |value, &byte| value << 8 | i64::from(byte)))
            }
            7 => Value::Real(body.f64()?),
            8 => Value::Integer(0),
            9 => Value::Integer(1),
            10 | 11 => return Err(damaged()),
            kind if kind % 2 == 0 => Value::Blob(body.take((kind - 12) / 2)?),
            kind => Value::Text(body.take((kind - 13) / 2)?),
        });
    }
    Ok(values)
}

/// The words of each clause between the brackets of `CREATE TABLE`, without quotes and comments.
fn clauses(sql: &str) -> Vec<Vec<String>> {
    let mut clauses = vec![Vec::new()];
    let (mut rest, mut depth) = (sql, 0);
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        let until = |end: &str| after.split_once(end).unwrap_or((after, ""));
        let is_in_word = |letter: char| letter.is_alphanumeric() || "_.-".contains(letter);
        let (word, next) = match first {
            '-' if after.starts_with('-') => (None, until("\n").1),
            '/' if after.starts_with('*') => (None, until("*/").1),
            '"' | '\'' | '`' | '[' => {
                let (word, next) = until(if first == '[' { "]" } else { &rest[..1] });
                (Some(word), next)
            }
            _ if is_in_word(first) => {
                let (word, next) =
                    rest.split_at(rest.find(|letter| !is_in_word(letter)).unwrap_or(rest.len()));
                (Some(word), next)
            }
            _ => (None, after),
        };
        match first {
            '(' => depth += 1,
            ')' => depth -= 1,
            ',' if depth == 1 => clauses.push(Vec::new()),
            _ => {}
        }
        if let Some((word, clause)) = word.zip(clauses.last_mut()).filter(|_| depth > 0) {
            clause.push(word.to_owned());
        }
        rest = next;
    }
    clauses
}

fn columns(sql: &str) -> Vec<Column> {
    let position =
        |clause: &[String], word: &str| clause.iter().position(|own| own.eq_ignore_ascii_case(word));
    let is_constraint =
        |clause: &Vec<String>| CONSTRAINTS.iter().any(|word| position(clause, word) == Some(0));
    let (constraints, mut own): (Vec<_>, Vec<_>) = clauses(sql).into_iter().partition(is_constraint);
    own.retain(|clause| !clause.is_empty());
    let key = constraints.iter().find_map(|clause| clause.get(position(clause, "primary")? + 2..));
    let column = |clause: &Vec<String>| {
        let is_key = position(clause, "primary").is_some()
            || key.is_some_and(|key| position(key, &clause[0]) == Some(0));
        let default = position(&clause[1..], "default").and_then(|at| clause.get(at + 2));
        Column {
            name: clause[0].clone(),
            is_row_id: is_key && position(&clause[1..], "integer") == Some(0),
            default: default.filter(|word| !word.eq_ignore_ascii_case("null")).cloned(),
        }
    };
    own.iter().map(column).collect()
}

impl<'a> Database<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let at = |offset: usize| Cursor::big_endian(bytes).after(offset);
        let page_size = match at(16)?.u16()? {
            1 => 65_536,
            size @ 512.. => size,
            _ => return Err(damaged()),
        };
        ensure!(at(56)?.u32()? == UTF_8, Unreadable, "its texts are not in UTF-8: save it again from a GIS");
        let usable = page_size - usize::from(at(20)?.byte()?);
        let mut database = Self { bytes, page_size, usable, tables: Vec::new() };
        let mut tables = Vec::new();
        database.each_record(1, &mut |_, record| {
            if let [Value::Text(b"table"), name, _, Value::Integer(root @ 1..), sql] = values(record)?[..] {
                let root = root.try_into().map_err(|_| damaged())?;
                tables.push(Definition { name: name.text(), columns: columns(&sql.text()), root });
            }
            Ok(())
        })?;
        database.tables = tables;
        Ok(database)
    }

    pub fn table(&self, name: &str) -> Result<&Definition> {
        let found = self.tables.iter().find(|table| table.name.eq_ignore_ascii_case(name));
        found
            .ok_or_else(|| error!(Unreadable, "{} is a view or is missing: save it as a layer", quoted(name)))
    }

    /// Each row has a value for each column.
    pub fn each_row(&self, table: &Definition, mut visit: impl FnMut(&[Value]) -> Result<()>) -> Result<()> {
        self.each_record(table.root, &mut |row_id, record| {
            let stored = values(record)?;
            let mut row = Vec::new();
            for (at, column) in table.columns.iter().enumerate() {
                row.push(match (stored.get(at), &column.default) {
                    (Some(Value::Null), _) if column.is_row_id => Value::Integer(row_id),
                    (Some(&value), _) => value,
                    (None, default) => {
                        default.as_ref().map_or(Value::Null, |text| Value::Text(text.as_bytes()))
                    }
                });
            }
            visit(&row)
        })
    }

    /// A page is in only one place of one tree, so a damaged pointer cannot make a circle or repeat data.
    fn page(&self, number: usize, is_read: &mut [bool]) -> Result<&'a [u8]> {
        let index =
            number.checked_sub(1).filter(|&index| is_read.get(index) == Some(&false)).ok_or_else(damaged)?;
        is_read[index] = true;
        Ok(&self.bytes[index * self.page_size..][..self.usable])
    }

    /// Walks a table's tree in the order of its rows.
    fn each_record(&self, root: usize, visit: &mut dyn FnMut(i64, &[u8]) -> Result<()>) -> Result<()> {
        let mut is_read = vec![false; self.bytes.len() / self.page_size];
        let mut waiting = vec![root];
        while let Some(number) = waiting.pop() {
            let page = self.page(number, &mut is_read)?;
            let mut header =
                Cursor::big_endian(page).after(if number == 1 { FILE_HEADER_BYTES } else { 0 })?;
            let kind = header.byte()?;
            header.take(2)?;
            let count = header.u16()?;
            header.take(3)?;
            if kind == INTERIOR_PAGE {
                waiting.push(header.u32()?);
            } else if kind != LEAF_PAGE {
                return Err(damaged());
            }
            let children = waiting.len();
            for _ in 0..count {
                let mut cell = Cursor::big_endian(page).after(header.u16()?)?;
                if kind == INTERIOR_PAGE {
                    waiting.push(cell.u32()?);
                } else {
                    let (length, row_id) = (size(&mut cell)?, varint(&mut cell)?);
                    visit(row_id.cast_signed(), &self.payload(cell, length, &mut is_read)?)?;
                }
            }
            waiting[children..].reverse();
        }
        Ok(())
    }

    /// A long record goes on in a chain of pages. The format fixes how much of it stays in its cell.
    fn payload(&self, mut cell: Cursor, length: usize, is_read: &mut [bool]) -> Result<Vec<u8>> {
        let (least, most) = ((self.usable - 12) * 32 / 255 - 23, self.usable - 35);
        if length <= most {
            return Ok(cell.take(length)?.to_vec());
        }
        let even = least + (length - least) % (self.usable - 4);
        let mut payload = cell.take(if even <= most { even } else { least })?.to_vec();
        let mut next = cell.u32()?;
        while payload.len() < length {
            let mut page = Cursor::big_endian(self.page(next, is_read)?);
            next = page.u32()?;
            payload.extend(page.take((length - payload.len()).min(self.usable - 4))?);
        }
        Ok(payload)
    }
}
