//! Long text tables, a piece at a time, so that only what is kept of them takes memory.

use std::cell::Cell;
use std::io::Read;
use std::rc::Rc;

use encoding_rs::Encoding;
use surefoot_model::error::{Result, ensure};

use super::numbers::looks_numeric;
use super::{Rest, Table, delimited, encoding};
use crate::limits::{self, STREAM_BYTES};
use crate::source::{Source, failure};

const PIECE_BYTES: usize = 1 << 20;
/// A piece must be far longer than wide, or it could pass for a matrix.
pub const LEAST_ROWS: usize = 500;
pub const MOST_COLUMNS: usize = 200;

#[derive(Debug, Clone)]
pub struct Stream {
    source: Source,
    encoding: Option<&'static Encoding>,
}

struct Counted(Box<dyn Read>, Rc<Cell<u64>>);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.set(self.1.get() + count as u64))
    }
}

pub struct Pieces<'a> {
    stream: &'a Stream,
    reader: Box<dyn Read>,
    /// Of the file as it is stored, and after unpacking.
    stored_bytes: Rc<Cell<u64>>,
    bytes: u64,
    /// The start of a row that the last piece cut.
    rest: Vec<u8>,
    lines: usize,
    pub is_encoding_guessed: bool,
}

impl Stream {
    pub fn new(source: Source, encoding: Option<&'static Encoding>) -> Self {
        Self { source, encoding }
    }

    /// The first piece of a long table with a header or of a bare list of arcs, or `None` for anything else. `is_table` judges its text.
    pub fn head(self, name: &str, is_table: fn(&str) -> bool) -> Option<Table> {
        let mut pieces = self.pieces().ok()?;
        pieces.fill().ok().filter(|&is_full| is_full)?;
        let is_text = !pieces.rest.contains(&0) && pieces.rest.contains(&b'\n');
        let text = is_text.then(|| pieces.cut(false).ok()).flatten().filter(|text| is_table(text))?;
        let mut table =
            delimited::read(name, &text).ok().filter(|table| delimited::can_continue(table, &text))?;
        let has_header = table.cells(table.body().start).filter(|cell| !looks_numeric(cell)).count() >= 2;
        let width = table.width(0..table.len());
        let is_long = table.len() >= LEAST_ROWS && width <= MOST_COLUMNS;
        drop(pieces);
        table.stream = Some(Rest::Text(self));
        ((has_header || width == 3) && is_long).then_some(table)
    }

    /// From the start, so the first piece is the head.
    pub fn pieces(&self) -> Result<Pieces<'_>> {
        let stored_bytes = Rc::default();
        let reader = Box::new(Counted(self.source.open()?, Rc::clone(&stored_bytes)));
        #[cfg(feature = "files")]
        let reader = crate::gzip::unpacking(reader).map_err(failure)?;
        let (bytes, rest, lines, is_encoding_guessed) = Default::default();
        Ok(Pieces { stream: self, reader, stored_bytes, bytes, rest, lines, is_encoding_guessed })
    }
}

impl Pieces<'_> {
    /// `head` is the table that the stream belongs to.
    pub fn next(&mut self, head: &Table) -> Result<Option<Table>> {
        let (lines_before, is_first) = (self.lines, self.bytes == 0);
        let mut is_full = self.fill()?;
        while is_full && !self.rest[self.rest.len() - PIECE_BYTES..].contains(&b'\n') {
            limits::check_so_far(self.rest.len(), limits::ROW_BYTES, "bytes in one row")?;
            is_full = self.fill()?;
        }
        if self.rest.is_empty() && !is_full {
            return Ok(None);
        }
        let text = self.cut(!is_full)?;
        let piece = if is_first {
            delimited::read(&head.name, &text)
        } else {
            delimited::read_more(head, &text, lines_before)
        };
        piece.map(|piece| Some(Table { hints: head.hints.clone(), ..piece }))
    }

    pub fn fraction(&self) -> f64 {
        (self.stored_bytes.get() as f64 / self.stream.source.size().max(1) as f64).min(1.0)
    }

    /// Returns whether there may be more.
    fn fill(&mut self) -> Result<bool> {
        let count =
            self.reader.by_ref().take(PIECE_BYTES as u64).read_to_end(&mut self.rest).map_err(failure)?;
        self.bytes += count as u64;
        ensure!(self.bytes <= STREAM_BYTES, TooLarge, "it has more bytes than the limit of {STREAM_BYTES}");
        Ok(count == PIECE_BYTES)
    }

    /// The text up to the last line end outside quotes. After a stray quote, any line end must do.
    fn cut(&mut self, is_last: bool) -> Result<String> {
        let (mut is_quoted, mut outside, mut any) = (false, None, 0);
        for (at, &byte) in self.rest.iter().enumerate() {
            is_quoted ^= byte == b'"';
            if byte == b'\n' {
                (outside, any) = (if is_quoted { outside } else { Some(at + 1) }, at + 1);
            }
        }
        let end = if is_last { self.rest.len() } else { outside.filter(|&end| 2 * end > any).unwrap_or(any) };
        let rest = self.rest.split_off(end);
        let (text, is_guess) =
            encoding::decode(std::mem::replace(&mut self.rest, rest), self.stream.encoding)
                .map_err(|error| error.within(&format!("after its first {} rows", self.lines)))?;
        self.is_encoding_guessed |= is_guess;
        self.lines += text.bytes().filter(|&byte| byte == b'\n').count();
        Ok(text)
    }
}
