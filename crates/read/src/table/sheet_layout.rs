//! The hidden rows and the merged cells of a workbook's sheets, which calamine does not give with their values.

use std::collections::HashSet;
use std::io::{self, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

use crate::limits;
use crate::plan::CellRange;

const MARKS: [&str; 5] = ["mergeCell ", "hidden=\"1", "hidden=\"t", "hidden='1", "hidden='t"];
const LONGEST_MARK: usize = 10;

#[derive(Default)]
pub struct SheetLayout {
    pub hidden_lines: Vec<usize>,
    pub merged_cells: Vec<CellRange>,
}

/// Searches a part as it is unpacked, since most sheets have neither and need no second parsing.
#[derive(Default)]
pub struct Scan {
    tail: Vec<u8>,
    pub has_mark: bool,
}

impl io::Write for Scan {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.has_mark {
            self.tail.drain(..self.tail.len().saturating_sub(LONGEST_MARK));
            self.tail.extend_from_slice(bytes);
            self.has_mark =
                MARKS.iter().any(|mark| memchr::memmem::find(&self.tail, mark.as_bytes()).is_some());
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found =
        element.attributes().flatten().find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

/// Damage ends the visit early. Calamine reports it when it reads the same part.
fn each_element(part: impl Read, mut visit: impl FnMut(&str, &BytesStart)) {
    let mut reader = Reader::from_reader(BufReader::new(part));
    let mut buffer = Vec::new();
    loop {
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(element) | Event::Empty(element)) => {
                visit(element.local_name().as_ref(), &element)
            }
            Ok(Event::Eof) | Err(_) => return,
            Ok(_) => {}
        }
        buffer.clear();
    }
}

/// The path of a sheet's part.
fn path_of(archive: &mut ZipArchive<Cursor<&[u8]>>, sheet: &str) -> Option<String> {
    let mut find = |path: &str, [key, value]: [&str; 2], wanted: &str| {
        let mut found = None;
        each_element(archive.by_name(path).ok()?, |_, element| {
            if found.is_none() && attribute(element, key).as_deref() == Some(value) {
                found = attribute(element, wanted);
            }
        });
        found
    };
    let id = find("xl/workbook.xml", ["name", sheet], "id")?;
    let target = find("xl/_rels/workbook.xml.rels", ["Id", &id], "Target")?;
    Some(target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned))
}

/// `marked` has the paths of the parts in which a scan found something.
pub fn read(workbook: &[u8], sheet: &str, marked: &HashSet<String>) -> Option<SheetLayout> {
    if marked.is_empty() {
        return None;
    }
    let mut archive = ZipArchive::new(Cursor::new(workbook)).ok()?;
    let path = path_of(&mut archive, sheet).filter(|path| marked.contains(path))?;
    let mut layout = SheetLayout::default();
    let mut line = 0_usize;
    each_element(archive.by_name(&path).ok()?, |name, element| match name {
        "row" => {
            line = attribute(element, "r")
                .and_then(|number| number.parse().ok())
                .unwrap_or(line.saturating_add(1));
            if matches!(attribute(element, "hidden").as_deref(), Some("1" | "true")) {
                layout.hidden_lines.push(line);
            }
        }
        "mergeCell" if layout.merged_cells.len() < limits::ARCS => {
            layout.merged_cells.extend(attribute(element, "ref").and_then(|text| CellRange::parse(&text)));
        }
        _ => {}
    });
    layout.hidden_lines.sort_unstable();
    layout.merged_cells.sort_by_key(|cells| cells.lines.start);
    Some(layout)
}
