//! Shapefiles, after ESRI's technical description of 1998.

use surefoot_model::error::{Message, Result, bail, ensure};

use super::binary::{Cursor, damaged};
use super::dbase::Records;
use super::layer::{self, Shape};
use crate::input::Body;
use crate::table::{Table, encoding};
use crate::values::geometry::{Ring, Xy, moments};
use crate::{Input, Reading};

const HEADER_BYTES: usize = 100;
const BOX_BYTES: usize = 32;

fn part(sidecars: &[Input], ending: &str) -> Result<Option<Vec<u8>>> {
    match sidecars.iter().rfind(|part| part.name.to_lowercase().ends_with(ending)) {
        Some(Input { body: Body::File(source), .. }) => source.clone().into_bytes().map(Some),
        _ => Ok(None),
    }
}

fn parts_of_record(mut record: Cursor) -> Result<Vec<Vec<Xy>>> {
    record.take(BOX_BYTES)?;
    let (part_count, point_count) = (record.u32()?, record.u32()?);
    let mut starts = (0..part_count).map(|_| record.u32()).collect::<Result<Vec<_>>>()?;
    starts.push(point_count);
    let part = |span: &[usize]| record.points(span[1].checked_sub(span[0]).ok_or_else(damaged)?, 0);
    starts.windows(2).map(part).collect()
}

/// A hole runs the other way round than an outline, and the largest ring is an outline.
fn rings(parts: Vec<Vec<Xy>>) -> Vec<Ring> {
    let area = |ring: &[Xy]| moments(ring, ring.first().copied().unwrap_or_default()).0;
    let largest =
        parts.iter().map(|ring| area(ring)).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
    parts.into_iter().map(|points| Ring { is_hole: area(&points) * largest < 0.0, points }).collect()
}

fn next_shape(input: &mut Cursor) -> Result<Shape> {
    input.take(4)?;
    let words = input.u32()?;
    let mut record = Cursor::little_endian(input.take(words.saturating_mul(2))?);
    let mut shape = Shape::default();
    // Each kind has a twin with z, and one with m. Those values follow all the others.
    match record.u32()? {
        0 => {}
        1 | 11 | 21 => shape.points = record.points(1, 0)?,
        3 | 13 | 23 => shape.lines = parts_of_record(record)?,
        5 | 15 | 25 => shape.rings = rings(parts_of_record(record)?),
        8 | 18 | 28 => {
            record.take(BOX_BYTES)?;
            let count = record.u32()?;
            shape.points = record.points(count, 0)?;
        }
        31 => bail!(Unreadable, "it holds solids, and no points, lines or areas"),
        _ => return Err(damaged()),
    }
    Ok(shape)
}

pub fn read(name: &str, bytes: &[u8], sidecars: Vec<Input>, reading: &mut Reading) -> Result<Table> {
    let text = |ending: &str| -> Result<Option<String>> {
        let bytes = part(&sidecars, ending)?.unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').trim().to_owned();
        Ok(Some(text).filter(|text| !text.is_empty()))
    };
    let (attributes, code_page) = (part(&sidecars, ".dbf")?, text(".cpg")?);
    let records = attributes.as_ref().map(|bytes| Records::new(bytes, code_page.as_deref(), reading));
    let mut records = records.transpose().map_err(|error| error.within("its .dbf"))?;
    let mut header = records.as_ref().map(|records| records.header.clone()).unwrap_or_default();
    header.push("geometry".to_owned());
    let mut table = layer::table(name, &header, text(".prj")?.as_deref())?;

    let length = Cursor::big_endian(bytes).after(24)?.u32()?.saturating_mul(2);
    let mut input = Cursor::big_endian(Cursor::big_endian(bytes).take(length)?).after(HEADER_BYTES)?;
    let mut line = 0;
    while !input.rest.is_empty() {
        line += 1;
        let shape = next_shape(&mut input).map_err(|error| error.at_row(line))?;
        let cells = records.as_mut().map_or(Ok(Some(Vec::new())), Records::next_row);
        if let Some(mut cells) = cells.map_err(|error| error.within("its .dbf").at_row(line))? {
            cells.push(shape.into_text());
            table.push(line, cells)?;
        }
    }
    ensure!(table.len() > 1, "it is empty");
    let doubt = match records {
        Some(Records { count, has_guessed_encoding, .. }) => {
            ensure!(count == line, Unreadable, "it has {line} shapes, but its .dbf has {count} rows");
            has_guessed_encoding.then(encoding::doubt)
        }
        None => Some(Message::from("its attributes are missing: open its .dbf and its .prj with it.")),
    };
    reading.warnings.extend(doubt.map(|doubt| doubt.in_file(name)));
    Ok(table)
}
