//! What a caller hands over: files, and how to read them.

use serde::{Deserialize, Serialize};

use super::roles::Role;

/// A file's name and bytes.
#[derive(Debug, Clone)]
pub struct Input {
    pub(super) name: String,
    pub(super) bytes: Vec<u8>,
    pub(super) role: Option<Role>,
    pub(super) batch: u32,
}

impl Input {
    /// The largest file that is read, also after unpacking.
    pub const MAX_BYTES: usize = crate::formats::limits::FILE_BYTES;

    /// A text file whose role is to be worked out. The name appears in messages.
    pub fn text(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), bytes: text.into().into_bytes(), role: None, batch: 0 }
    }

    /// A file of any format, whose role is to be worked out. The name appears in messages.
    #[cfg(feature = "files")]
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into(), role: None, batch: 0 }
    }

    /// Says what the file is for.
    #[must_use]
    pub fn with_role(self, role: Role) -> Self {
        Self { role: Some(role), ..self }
    }

    /// Files of a later batch replace earlier ones that play the same role.
    #[cfg(feature = "files")]
    pub(crate) fn in_batch(self, batch: u32) -> Self {
        Self { batch, ..self }
    }
}

/// How to read files, where their content does not say.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Columns that are not recognised by themselves.
    pub columns: Vec<ColumnChoice>,
    /// Roles for single files or sheets, by the name that messages give them.
    pub roles: Vec<(String, Role)>,
    /// If a workbook has any of these sheets, its others are ignored.
    pub sheets: Vec<String>,
    /// `'.'` or `','`: the decimal mark, for numbers such as 1,234 that could have either.
    pub decimal: Option<char>,
    /// Every arc can be travelled both ways.
    pub undirected: bool,
    /// Mend a covariance that is not semi-definite instead of refusing it.
    pub repair: bool,
}

/// Names the column that plays a role, such as `mean`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ColumnChoice {
    /// The file or sheet. `None` applies to every table that has the header.
    pub table: Option<String>,
    /// One of the roles that docs/formats.md lists.
    pub role: String,
    /// The header, or the column's number from 1. Empty to use no column.
    pub header: String,
}

impl ColumnChoice {
    /// A choice for every table that has the header.
    pub fn new(role: impl Into<String>, header: impl Into<String>) -> Self {
        Self { table: None, role: role.into(), header: header.into() }
    }
}
