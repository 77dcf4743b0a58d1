//! Recognises a file by its content, never by its extension.

use super::document::{Content, Document};
use super::npy;
use super::table::{delimited, encoding};
use super::{Reading, dimacs, foreign, graphml, tntp};
use crate::error::{Message, Result, ensure};
use crate::formats::limits;

pub fn open(name: &str, bytes: Vec<u8>, reading: &mut Reading) -> Result<Vec<Document>> {
    limits::check(bytes.len(), limits::FILE_BYTES, "bytes")
        .and_then(|()| open_bytes(name, bytes, reading))
        .map_err(|error| error.or_unreadable().in_file(name))
}

fn open_bytes(name: &str, bytes: Vec<u8>, reading: &mut Reading) -> Result<Vec<Document>> {
    #[cfg(feature = "files")]
    let bytes = if super::gzip::is_gzip(&bytes) { super::gzip::unpack(&bytes)? } else { bytes };
    #[cfg(feature = "files")]
    if bytes.starts_with(b"PK\x03\x04") {
        let tables = super::table::workbook::read(name, &bytes, &reading.options.sheets)?;
        ensure!(!tables.is_empty(), "the workbook is empty");
        let document = |table: super::table::Table| Document {
            name: table.name.clone(),
            content: Content::Table(table),
        };
        return Ok(tables.into_iter().map(document).collect());
    }
    foreign::check_bytes(&bytes)?;
    let content = if bytes.starts_with(npy::MAGIC) {
        Content::Array(npy::read(&bytes)?)
    } else {
        let (text, is_guess) = encoding::decode(bytes)?;
        if is_guess {
            reading
                .warnings
                .push(Message::from("it is not UTF-8, so it is read as Windows-1252.").in_file(name));
        }
        from_text(name, text, &mut reading.warnings)?
    };
    Ok(vec![Document { name: name.to_owned(), content }])
}

fn from_text(name: &str, text: String, warnings: &mut Vec<Message>) -> Result<Content> {
    let start = &text[..text.floor_char_boundary(20_000)];
    Ok(if start.trim_start().starts_with('{') {
        Content::Instance(text)
    } else if graphml::is_like(start) {
        Content::Network(graphml::read(name, &text, warnings)?)
    } else if tntp::is_like(start) {
        Content::Network(tntp::read(name, &text, warnings)?)
    } else if dimacs::is_like(start) {
        dimacs::read(name, &text, warnings)?
    } else {
        foreign::check_text(start)?;
        let table = delimited::read(name, &text)?;
        ensure!(table.len() > 0, "it is empty");
        Content::Table(table)
    })
}
