//! What a file holds, once its format is known.

use super::npy::Array;
use super::table::Table;

/// A network in a format of its own, as tables.
pub struct NetworkFile {
    pub format: &'static str,
    pub arcs: Table,
    pub nodes: Option<Table>,
    /// Nodes numbered below this are zones.
    pub first_thru: Option<u64>,
}

pub enum Content {
    Table(Table),
    Network(NetworkFile),
    Array(Array),
    /// The JSON of an instance file.
    Instance(String),
}

/// A file, or one sheet of a workbook.
pub struct Document {
    pub name: String,
    pub content: Content,
}

impl Document {
    pub fn table(&self) -> Option<&Table> {
        match &self.content {
            Content::Table(table) | Content::Network(NetworkFile { arcs: table, .. }) => Some(table),
            Content::Array(_) | Content::Instance(_) => None,
        }
    }
}
