//! A document that waits for its role.

use surefoot_model::error::Result;

use crate::document::Document;
use crate::propose::shape::Shape;
use crate::table::Table;
use crate::{Role, gmns};

pub struct Entry {
    pub input: usize,
    pub batch: u32,
    pub name: String,
    pub document: Result<Document>,
    /// Given by the user.
    pub chosen: Option<Role>,
    /// It is one of several sheets or files that came as one.
    pub is_member: bool,
    /// The role given to that whole.
    pub workbook_role: Option<Role>,
    pub shape: Shape,
}

impl Entry {
    pub fn table(&self) -> Option<&Table> {
        self.document.as_ref().ok()?.table()
    }

    pub fn is_hidden(&self) -> bool {
        self.table().is_some_and(|table| table.hints.is_hidden)
    }

    pub fn is_beside_gmns(&self, main: &Self) -> bool {
        main.input == self.input && main.table().is_some_and(gmns::is_links)
    }
}
