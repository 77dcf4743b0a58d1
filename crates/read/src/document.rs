//! What a file holds, once its format is known.

use surefoot_model::error::{Result, error};

use super::array::Array;
use super::program::ProgramFile;
use super::table::Table;

/// The format of a network that is a map.
pub const OSM_FORMAT: &str = "an OpenStreetMap extract";

/// A network in a format of its own, as tables.
#[derive(Clone)]
pub struct NetworkFile {
    pub format: &'static str,
    pub arcs: Table,
    pub nodes: Option<Table>,
    /// What the nodes are called, where their ids only number them.
    pub names: Vec<String>,
    /// Nodes numbered below this are zones.
    pub first_thru: Option<u64>,
}

#[derive(Clone)]
pub enum Content {
    Table(Table),
    Network(Box<NetworkFile>),
    Array(Array),
    Program(Box<ProgramFile>),
    /// The text of a TSPLIB file.
    Tsplib(String),
    /// The JSON of an instance file.
    Instance(String),
}

/// A file, or one sheet of a workbook.
#[derive(Clone)]
pub struct Document {
    pub name: String,
    pub content: Content,
}

impl Document {
    /// About the memory that it holds.
    pub fn bytes(&self) -> usize {
        match &self.content {
            Content::Array(array) => array.len() * size_of::<f64>(),
            Content::Instance(text) | Content::Tsplib(text) => text.len(),
            _ => self.table().map_or(0, Table::bytes),
        }
    }

    /// The same, or the largest number for a table of which only the first piece is held.
    pub fn bytes_with_rest(&self) -> usize {
        if self.table().is_some_and(|table| table.stream.is_some()) { usize::MAX } else { self.bytes() }
    }

    pub fn table(&self) -> Option<&Table> {
        match &self.content {
            Content::Table(table) => Some(table),
            Content::Network(file) => Some(&file.arcs),
            Content::Array(_) | Content::Program(_) | Content::Instance(_) | Content::Tsplib(_) => None,
        }
    }

    /// The table, for a role that only a table can play.
    pub fn rows(&self, what: &str) -> Result<&Table> {
        self.table().ok_or_else(|| error!("{what} must come in a table"))
    }
}

/// A document with its role.
#[derive(Clone)]
pub struct Part {
    pub role: super::Role,
    pub document: Document,
    /// Its position among the tables read.
    pub at: usize,
    /// It only came with the main data, and is left out if it turns out to be about something else.
    pub is_guess: bool,
    /// The user gave it its role.
    pub is_chosen: bool,
}
