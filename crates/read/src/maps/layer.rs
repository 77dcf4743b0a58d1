//! What the formats of layers share: a table with a sure header, and geometries as its cells.

use std::fmt::Write;

use surefoot_model::error::Result;

use crate::table::Table;
use crate::values::geometry::{Ring, Xy, centroid};

/// A table that has only its header. Its rows count from 1.
pub fn table(name: &str, header: &[String], system: Option<&str>) -> Result<Table> {
    let mut table = Table::new(name, None);
    table.hints.has_header = true;
    table.hints.system = system.map(Into::into);
    table.push(0, header)?;
    Ok(table)
}

/// The parts of one geometry.
#[derive(Default)]
pub struct Shape {
    pub points: Vec<Xy>,
    pub lines: Vec<Vec<Xy>>,
    pub rings: Vec<Ring>,
}

impl Shape {
    /// As well-known text, in which each number reads back exactly. An area becomes its centroid.
    pub fn into_text(mut self) -> String {
        self.points.extend(centroid(self.rings));
        // Well-known binary writes an empty point as NaN.
        self.points.retain(|point| !point[0].is_nan());
        self.lines.retain(|line| !line.is_empty());
        let (kind, parts) = match (self.lines.len(), self.points.len()) {
            (0, 0) => return String::new(),
            (0, 1) => ("POINT ", vec![self.points]),
            (0, _) => ("MULTIPOINT ", vec![self.points]),
            (1, _) => ("LINESTRING ", self.lines),
            _ => ("MULTILINESTRING (", self.lines),
        };
        let mut text = kind.to_owned();
        for (at, part) in parts.iter().enumerate() {
            text += if at == 0 { "(" } else { ", (" };
            for (at, [x, y]) in part.iter().enumerate() {
                _ = write!(text, "{}{x} {y}", if at == 0 { "" } else { ", " });
            }
            text.push(')');
        }
        text + if parts.len() > 1 { ")" } else { "" }
    }
}
