//! Recognises a file by its content, never by its extension.

use surefoot_model::error::{Result, ensure, error};

use crate::document::{Content, Document};
use crate::foreign::MapFormat;
use crate::input::Body;
use crate::source::Source;
use crate::table::stream::Stream;
use crate::table::{Table, delimited, encoding};
use crate::{Input, Reading, dimacs, foreign, geojson, graphml, json, npy, program, recipe, tntp, tsplib};

/// A file's documents. A folder or an archive can have some that are unreadable.
pub fn open(input: Input, reading: &mut Reading) -> Vec<Result<Document>> {
    open_input(input, false, reading)
}

fn open_input(
    Input { name, body, sidecars, system, .. }: Input,
    is_member: bool,
    reading: &mut Reading,
) -> Vec<Result<Document>> {
    let opened = match body {
        Body::File(source) => open_file(&name, source, sidecars, is_member, reading),
        #[cfg(feature = "files")]
        Body::Folder(files) => open_folder(&name, files, reading),
        Body::Frame(frame) => frame.head(&name).and_then(|mut table| {
            table.hints.system = system.map(Into::into);
            ensure!(table.len() > 1, "it is empty");
            Ok(vec![of_table(table)])
        }),
        Body::Array(array) if array.len() == 0 => Err(error!("it is empty")),
        Body::Array(array) => Ok(vec![Ok(Document { name: name.clone(), content: Content::Array(array) })]),
    };
    opened.unwrap_or_else(|error| vec![Err(error.or_unreadable().in_file(&name))])
}

fn of_table(table: Table) -> Result<Document> {
    Ok(Document { name: table.name.clone(), content: Content::Table(table) })
}

fn open_file(
    name: &str,
    source: Source,
    sidecars: Vec<Input>,
    is_member: bool,
    reading: &mut Reading,
) -> Result<Vec<Result<Document>>> {
    let named = reading.options.encoding.as_deref().map(encoding::named).transpose()?;
    if let Some(head) = Stream::new(source.clone(), named).head(name, is_plain_table) {
        return Ok(vec![of_table(head)]);
    }
    let bytes = source.into_bytes()?;
    #[cfg(feature = "files")]
    let bytes = if super::gzip::is_gzip(&bytes) { super::gzip::unpack(&bytes)? } else { bytes };
    #[cfg(feature = "files")]
    if bytes.starts_with(b"PK\x03\x04") {
        if let Some(files) = super::archive::files(name, &bytes)? {
            ensure!(!is_member, "it is an archive inside another: unpack it first");
            return open_folder(name, files, reading);
        }
        let tables =
            super::table::workbook::read(name, &bytes, &reading.options.sheets, &mut reading.sheets)?;
        ensure!(!tables.is_empty(), "the workbook is empty");
        return Ok(tables.into_iter().map(of_table).collect());
    }
    if let Some(format) = MapFormat::of(&bytes) {
        return open_map(format, name, bytes, sidecars, reading);
    }
    ensure!(
        !name.to_lowercase().ends_with(".prj"),
        Unreadable,
        "it is a part of a shapefile: open it with its .shp"
    );
    foreign::check_bytes(&bytes)?;
    let document = |content| Ok(Document { name: name.to_owned(), content });
    if bytes.starts_with(npy::MAGIC) {
        return Ok(vec![document(Content::Array(npy::read(&bytes)?))]);
    }
    let (text, is_guess) = encoding::decode(bytes, named)?;
    let warnings = &mut reading.warnings;
    warnings.extend(is_guess.then(|| encoding::doubt().in_file(name)));
    let start = start_of(&text);
    let content = match () {
        () if geojson::is_like(start) => {
            return Ok(geojson::read(name, &text, warnings)?.into_iter().map(of_table).collect());
        }
        () if json::is_like(start) => {
            foreign::check_text(start)?;
            ensure!(
                !recipe::is_like(start),
                InvalidQuestion,
                "it is a recipe, which says how to read other files: give it as the recipe"
            );
            if !text.contains("\"surefoot-instance\"") {
                let documents = json::read(name, &text)?;
                if !documents.is_empty() {
                    return Ok(documents.into_iter().map(Ok).collect());
                }
            }
            Content::Instance(text)
        }
        () if graphml::is_like(start) => Content::Network(Box::new(graphml::read(name, &text, warnings)?)),
        () if tntp::is_like(start) => Content::Network(Box::new(tntp::read(name, &text, warnings)?)),
        () if is_member && program::is_export(start) => return Ok(Vec::new()),
        () if program::is_like(start) => Content::Program(Box::new(program::read(name, &text, warnings)?)),
        () if tsplib::is_like(start) => Content::Tsplib(text),
        () if dimacs::is_like(start) => dimacs::read(name, &text, reading.options.crs.is_some(), warnings)?,
        () => {
            foreign::check_text(start)?;
            let table = delimited::read(name, &text)?;
            ensure!(table.len() > 0, "it is empty");
            Content::Table(table)
        }
    };
    Ok(vec![document(content)])
}

#[cfg(feature = "maps")]
use crate::maps::open as open_map;

#[cfg(not(feature = "maps"))]
fn open_map(
    _: MapFormat,
    _: &str,
    _: Vec<u8>,
    _: Vec<Input>,
    _: &mut Reading,
) -> Result<Vec<Result<Document>>> {
    Err(crate::values::systems::lack_of_maps("its format"))
}

fn start_of(text: &str) -> &str {
    &text[..text.floor_char_boundary(20_000)]
}

fn is_plain_table(text: &str) -> bool {
    let start = start_of(text);
    MapFormat::of(start.as_bytes()).is_none()
        && !start.trim_start().starts_with('<')
        && !json::is_like(start)
        && !program::is_like(start)
        && !tntp::is_like(start)
        && !tsplib::is_like(start)
        && !dimacs::is_like(start)
        && foreign::check_text(start).is_ok()
}

#[cfg(feature = "files")]
fn open_folder(name: &str, files: Vec<Input>, reading: &mut Reading) -> Result<Vec<Result<Document>>> {
    use super::limits;
    use super::members::{self, Treatment};

    limits::check(files.len(), super::archive::MOST_FILES, "files")?;
    foreign::check_names(&files.iter().map(|file| file.name.as_str()).collect::<Vec<_>>())?;
    let (mut documents, mut held) = (Vec::new(), 0);
    let mut first_unread = None;
    for (_, file) in crate::sidecars::attach(files) {
        let treatment = members::treatment(file.name.strip_prefix(name).unwrap_or(&file.name));
        if treatment == Treatment::Skip {
            continue;
        }
        if treatment == Treatment::Warn || matches!(file.body, Body::Folder(_)) {
            let cause = members::cause_of_warning(&file).in_file(&file.name);
            reading.warnings.push(format!("{cause}. It is not used.").into());
            first_unread.get_or_insert(cause);
            continue;
        }
        let opened = open_input(file, true, reading);
        held += opened.iter().flatten().map(Document::bytes).sum::<usize>();
        limits::check_so_far(held, limits::FILE_BYTES, "bytes of data")?;
        documents.extend(opened);
    }
    if documents.is_empty()
        && let Some(cause) = first_unread
    {
        return Err(cause);
    }
    ensure!(!documents.is_empty(), "it holds no table or network");
    Ok(documents)
}
