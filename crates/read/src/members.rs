//! Which files of a folder or a zip are read. Nobody chose them one by one, so their names have to
//! spare us pictures, programs and backups.

use std::io::Read;

use surefoot_model::error::{Error, error};

use super::foreign;
use super::headers::words::is_in;
use super::input::{Body, Input};

const DATA_EXTENSIONS: &str = "csv tsv psv tab txt text dat data xlsx xlsm json jsonl ndjson geojson graphml tntp tsp gr co dimacs npy \
    osm pbf shp dbf prj cpg gpkg parquet geoparquet pq lp mps";
/// Pictures, documents and programs.
const OTHER_EXTENSIONS: &str = "png jpg jpeg gif svg tif tiff webp pdf md rst tex bib html htm doc docx ppt pptx \
    rtf py pyc ipynb r rmd jl m js css sh bat exe dll so shx sbn sbx qix qpj qmd qml";
/// The first words of the names of notes, such as LICENSE-MIT.
const NOTES: &str =
    "license licence licenses licences copying copyright notice authors citation changelog makefile";
/// The words that can follow those.
const NOTE_WORDS: &str = "txt cff data mit apache bsd gpl lgpl lesser cc by sa odbl ogl v";
const SYSTEM_NAMES: [&str; 4] = ["thumbs.db", "desktop.ini", "__macosx", "__pycache__"];
/// So many first bytes of a file show whether it has one of the foreign formats.
pub const HEAD_BYTES: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Treatment {
    Read,
    /// It could hold data, so a warning names it. It is not read, since it could as well be a backup.
    Warn,
    /// It holds no data.
    Skip,
}

/// `path` starts inside the folder or the zip.
pub fn treatment(path: &str) -> Treatment {
    let path = path.to_lowercase();
    let mut parts = path.rsplit(['/', '\\']);
    let name = parts.next().unwrap_or("");
    let unpacked_name = name.trim_end_matches(".gz");
    let extension = unpacked_name.rsplit_once('.').map(|(_, extension)| extension);
    let has_data_extension = extension.is_some_and(|extension| is_in(DATA_EXTENSIONS, extension));

    if is_hidden(name) || is_note(unpacked_name) {
        return Treatment::Skip;
    }
    if has_data_extension {
        return Treatment::Read;
    }
    if parts.any(is_hidden) {
        return Treatment::Skip;
    }
    match extension {
        Some(extension) if is_in(OTHER_EXTENSIONS, extension) => Treatment::Skip,
        _ => Treatment::Warn,
    }
}

/// Office programs start the names of their lock files with `~$`.
fn is_hidden(name: &str) -> bool {
    (name.starts_with('.') && name != "." && name != "..")
        || name.starts_with("~$")
        || SYSTEM_NAMES.contains(&name)
}

/// Whole words decide: `LICENSE-APACHE-2.0.txt` is a note, but `licence_holders.txt` and `licenses.csv` are data.
fn is_note(name: &str) -> bool {
    let mut words = name.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
    match words.next() {
        Some("readme") => ![".csv", ".tsv", ".xlsx"].iter().any(|ending| name.ends_with(ending)),
        Some(first) if is_in(NOTES, first) => words.all(|word| is_in(NOTE_WORDS, word)),
        _ => false,
    }
}

/// Why a member is not read, with the way to have it read.
pub fn cause_of_warning(member: &Input) -> Error {
    let Body::File(source) = &member.body else {
        return error!(
            Unreadable,
            "it is a folder inside another, and is read only if it is given by itself"
        );
    };
    let mut head = Vec::new();
    if let Ok(reader) = source.open() {
        // A file that cannot be read gets the general cause below.
        _ = reader.take(HEAD_BYTES as u64).read_to_end(&mut head);
    }
    match foreign::check_bytes(&head) {
        Err(refusal) => refusal,
        Ok(()) => error!(Unreadable, "a file with such a name is read only if it is given by itself"),
    }
}
