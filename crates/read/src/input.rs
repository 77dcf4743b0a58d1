//! What a caller hands over: files, and how to read them.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::array::{Array, Values};
use crate::plan::Statement;
use crate::role::Role;
use crate::source::Source;
use crate::table::frame::{Frame, Shared};

/// A file, or data in memory, with its name.
#[derive(Debug, Clone)]
pub struct Input {
    pub(super) name: String,
    pub(super) body: Body,
    pub(super) role: Option<Role>,
    pub(super) batch: u32,
    /// A shapefile's other parts.
    pub(super) sidecars: Vec<Input>,
    /// The coordinate system of data in memory.
    pub(super) system: Option<String>,
}

#[derive(Debug, Clone)]
pub(super) enum Body {
    File(Source),
    #[cfg(feature = "files")]
    Folder(Vec<Input>),
    Frame(Shared),
    Array(Array),
}

impl Input {
    /// The largest file that is read whole, also after unpacking. A long table is read in pieces instead.
    pub const MAX_BYTES: usize = crate::limits::FILE_BYTES;

    fn of(name: String, body: Body) -> Self {
        Self { name, body, role: None, batch: 0, sidecars: Vec::new(), system: None }
    }

    /// A text file whose role is to be worked out. The name appears in messages.
    pub fn text(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self::of(name.into(), Body::File(text.into().into_bytes().into()))
    }

    /// A table in memory, whose role is to be worked out.
    pub fn frame(name: impl Into<String>, frame: impl Frame + 'static) -> Self {
        Self::of(name.into(), Body::Frame(Shared(Arc::new(frame))))
    }

    /// An array of this many rows and columns, which is read in place and as an `.npy` file would be. As
    /// a matrix of costs, it numbers its sites and clients from 0.
    pub fn array(
        name: impl Into<String>,
        [rows, columns]: [usize; 2],
        entry: impl Fn(usize, usize) -> f64 + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self::of(name.into(), Body::Array(Array { rows, columns, values: Values::Lent(Arc::new(entry)) }))
    }

    /// A file of any format, whose role is to be worked out. The name appears in messages.
    #[cfg(feature = "files")]
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self::of(name.into(), Body::File(bytes.into().into()))
    }

    /// A file of `size` bytes, which `open` gives from its start each time that it is called. A long table
    /// is then never held in memory.
    #[cfg(feature = "files")]
    pub fn streamed<R: std::io::Read + 'static>(
        name: impl Into<String>,
        size: u64,
        open: impl Fn() -> std::io::Result<R> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self::of(name.into(), Body::File(Source::Opened(size, Arc::new(move || Ok(Box::new(open()?))))))
    }

    /// Files that belong together, as those of a GMNS network do. Any that has no part in the problem is left out,
    /// with a warning if it could hold data.
    #[cfg(feature = "files")]
    pub fn folder(name: impl Into<String>, files: Vec<Input>) -> Self {
        Self::of(name.into(), Body::Folder(files))
    }

    /// About its bytes, as it was handed over.
    pub(super) fn size(&self) -> u64 {
        match &self.body {
            Body::File(source) => source.size(),
            #[cfg(feature = "files")]
            Body::Folder(files) => files.iter().map(Self::size).sum(),
            Body::Frame(frame) => 8 * frame.0.rows() as u64 * frame.0.header().len() as u64,
            Body::Array(array) => 8 * array.len() as u64,
        }
    }

    /// Says what the file is for.
    #[must_use]
    pub fn with_role(self, role: Role) -> Self {
        Self { role: Some(role), ..self }
    }

    /// Names the coordinate system of a frame's positions.
    #[doc(hidden)]
    pub fn in_system(self, name: Option<String>) -> Self {
        Self { system: name, ..self }
    }

    /// Gives a shapefile its other parts, which can also be inputs of their own.
    #[doc(hidden)]
    pub fn with_sidecars(self, sidecars: Vec<Input>) -> Self {
        Self { sidecars, ..self }
    }

    /// Files of a later batch replace earlier ones that play the same role.
    #[cfg(feature = "files")]
    #[doc(hidden)]
    pub fn in_batch(self, batch: u32) -> Self {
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
    /// Each as `HEADER=VALUE`, which keeps the rows that match in every table with that header. `a,b` is
    /// either, `7..9` is a range without its end, and a cell that holds a list matches by any member.
    pub conditions: Vec<String>,
    /// Keeps the observations of these weekdays, as `mon..fri` or `sat,sun`.
    pub days: Option<String>,
    /// Keeps the observations of these hours, as `7..9` or `7:30..9,16..18`.
    pub hours: Option<String>,
    /// `day-first` or `month-first`, for dates such as 01/02/2024.
    pub dates: Option<String>,
    /// `km/h`, `mph` or `m/s`: the observations are speeds, and a cost is length / speed.
    pub speeds: Option<String>,
    /// Values that stand for a gap, such as `-999`.
    pub missing: Vec<String>,
    /// The encoding of texts that are not Unicode, such as `windows-1250` or `shift_jis`.
    pub encoding: Option<String>,
    /// Each as `TABLE:KEY=VALUE`, such as `costs.csv:range=B3:F20`. Without a table, it is about the first file.
    /// docs/tables.md lists the keys.
    pub plan: Vec<String>,
    /// An offset such as `-08:00` or a name such as `Europe/Paris`, in which instants are filtered and shown.
    pub time_zone: Option<String>,
    /// The coordinate system of the files that name none: a code such as `EPSG:32633`, a PROJ string, or `none`.
    pub crs: Option<String>,
    /// The text of a recipe, which says what the other options do not.
    pub recipe: Option<String>,
    /// The question's origin and destination, which a log of one trip takes as its ends.
    #[doc(hidden)]
    pub trip_ends: [Option<String>; 2],
}

/// Names the column that plays a role, such as `mean`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ColumnChoice {
    /// The file or sheet. `None` applies to every table that has the header.
    pub table: Option<String>,
    /// One of the roles that docs/tables.md lists, or two such as `lat,lon` for cells that hold two values.
    pub role: String,
    /// The header, or the column's number from 1. Empty to use no column.
    pub header: String,
}

impl ColumnChoice {
    /// A choice for every table that has the header.
    pub fn new(role: impl Into<String>, header: impl Into<String>) -> Self {
        Self { table: None, role: role.into(), header: header.into() }
    }

    /// From `ROLE=HEADER` or `TABLE:ROLE=HEADER`.
    #[doc(hidden)]
    pub fn parse(text: &str) -> Option<Self> {
        match Statement::parse(text) {
            Ok(Statement { table, key, value }) => {
                Some(Self { table: table.map(str::to_owned), ..Self::new(key, value) })
            }
            // A misspelt role is refused later, with a list of the roles.
            Err(_) => text.split_once('=').map(|(role, header)| Self::new(role, header)),
        }
    }
}

impl ReadOptions {
    /// For a table beside the main one, whose columns a number that was given for these roles does not count.
    pub(super) fn beside_main(&self, roles: &str) -> Self {
        let is_for_main = |choice: &ColumnChoice| {
            choice.table.is_none()
                && choice.header.parse::<usize>().is_ok()
                && roles.split(' ').any(|role| role == choice.role)
        };
        Self {
            columns: self.columns.iter().filter(|choice| !is_for_main(choice)).cloned().collect(),
            ..self.clone()
        }
    }

    /// The options that are one text each, by the key that a [remedy](surefoot_model::error::Control::Reading) gives them.
    pub fn texts(&mut self) -> [(&'static str, &mut Option<String>); 5] {
        let Self { days, hours, dates, speeds, encoding, .. } = self;
        [("days", days), ("hours", hours), ("dates", dates), ("speeds", speeds), ("encoding", encoding)]
    }
}
