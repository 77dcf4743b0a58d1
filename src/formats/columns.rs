//! Finds a table's header row, and the column for each role under its usual spellings.

use std::ops::Range;

use super::Reading;
use super::table::Table;
use super::table::numbers::{Numbers, looks_numeric};
use crate::error::{Message, Remedy, Result, error, quoted};
use crate::formats::limits;

/// A role, and its spellings in order of preference: lower case, letters and digits only.
pub type Column = (&'static str, &'static str);

pub const ARC_ID: Column =
    ("id", "id arcid linkid edgeid arc link edge edgeindex linkindex segmentid segment roadid");
pub const FROM: Column = (
    "from",
    "from fromnodeid fromnode fromid source sourcenode sourceid src tail tailnode initnode origin start startnode u a anode node1",
);
pub const TO: Column = (
    "to",
    "to tonodeid tonode toid target targetnode targetid dst dest head headnode termnode destination end endnode v b bnode node2",
);
pub const ARC_MEAN: Column = (
    "mean",
    "mean meancost meantime meantraveltime average avg avgtime averagetime expected mu cost traveltime time minutes \
     duration freeflowtime fftt weight distance dist length",
);
pub const LINK_MEAN: Column = (
    "mean",
    "mean meancost meandistance meantime average avg distance dist cost traveltime time minutes duration length",
);
pub const SD: Column = ("sd", "sd std stdev stddev standarddeviation sigma deviation sdcost sdtime");
pub const LOW: Column = ("low", "low min minimum lower lowerbound lo best");
pub const HIGH: Column = ("high", "high max maximum upper upperbound hi worst");
pub const DIRECTED: Column = ("directed", "directed isdirected");
pub const TWO_WAY: Column = ("two-way", "twoway undirected bidirectional bothways");
pub const PLACE_ID: Column =
    ("id", "id nodeid node nodeindex osmid pointid point siteid site clientid client vertex");
pub const NAME: Column = ("name", "name city town place label");
pub const X: Column = ("x", "x xcoord xcoordinate coordx easting");
pub const Y: Column = ("y", "y ycoord ycoordinate coordy northing");
pub const LON: Column = ("lon", "lon long lng longitude");
pub const LAT: Column = ("lat", "lat latitude");
pub const WEIGHT: Column = ("weight", "weight demand population pop");
pub const SITE: Column =
    ("site", "site siteid facility facilityid depot warehouse store centre center candidate");
pub const CLIENT: Column = ("client", "client clientid customer customerid demandpoint demandid");
pub const WHEN: Column = ("time", "timestamp datetime date day period scenario observation sample time t");
pub const VALUE: Column = ("value", "value cost traveltime minutes duration observed distance time");

pub const ARCS: &[Column] = &[FROM, TO, ARC_ID, ARC_MEAN, SD, LOW, HIGH, DIRECTED, TWO_WAY];
pub const NODES: &[Column] = &[PLACE_ID, NAME, X, Y, LON, LAT];
pub const POINTS: &[Column] = &[PLACE_ID, NAME, X, Y, LON, LAT, WEIGHT];
pub const LINKS: &[Column] = &[SITE, CLIENT, ARC_ID, LINK_MEAN, SD, WEIGHT];
pub const LONG_SAMPLES: &[Column] = &[ARC_ID, WHEN, VALUE];

const UNITS: &str =
    "s sec secs seconds min mins minutes h hr hrs hours m km mi miles meters metres ft eur usd gbp deg";
/// A header is looked for among this many rows.
const TITLE_ROWS: usize = 30;
/// And a role among this many columns. Wider tables are observations, whose headers are ids.
const ROLE_COLUMNS: usize = 20_000;

/// A header's letters and digits in lower case, and its unit: `Mean (min)` and `mean_min` give `mean`, `min`.
pub fn normalise(header: &str) -> (String, Option<String>) {
    let (mut name, mut unit) = (header, None);
    if let Some((before, bracketed)) =
        header.split_once(['(', '[']).filter(|parts| !parts.0.trim().is_empty())
    {
        (name, unit) = (before, bracketed.split([')', ']']).next());
    } else if let Some((before, last)) = header.rsplit_once(['_', ' ', '.'])
        && UNITS.split(' ').any(|unit| last.eq_ignore_ascii_case(unit))
    {
        (name, unit) = (before, Some(last));
    }
    (
        name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect(),
        unit.map(|unit| unit.trim().to_owned()),
    )
}

/// A table whose columns have roles.
pub struct Columns<'a> {
    pub table: &'a Table,
    /// `None` if the table starts with data.
    pub header: Option<usize>,
    pub rows: Range<usize>,
    found: Vec<(&'static str, usize)>,
    /// Columns that also could have had a role.
    rivals: Vec<(&'static str, usize)>,
}

impl<'a> Columns<'a> {
    pub fn find(table: &'a Table, roles: &[Column], options: &super::ReadOptions) -> Self {
        let candidates =
            (0..table.len().min(TITLE_ROWS)).rev().map(|row| Self::at(table, row, roles, options));
        let named = |columns: &Self| {
            columns
                .found
                .iter()
                .filter(|entry| !looks_numeric(table.cell(columns.rows.start - 1, entry.1)))
                .count()
        };
        let first = table.body().start;
        // Node ids such as a and b can pass for headers, so the first row wins a tie, and rows with numbers lose.
        let has_numbers = |columns: &Self| table.cells(columns.rows.start - 1).skip(1).any(looks_numeric);
        let best = candidates
            .filter(|columns| !has_numbers(columns) || named(columns) > 2)
            .max_by_key(named)
            .filter(|columns| named(columns) > 0);
        best.unwrap_or_else(|| match Self::at(table, first, roles, options) {
            columns if has_numbers(&columns) => {
                let by_number = |entry: &(&str, usize)| {
                    options
                        .columns
                        .iter()
                        .any(|choice| choice.role == entry.0 && choice.header == (entry.1 + 1).to_string())
                };
                Self {
                    header: None,
                    rows: first..table.len(),
                    found: columns.found.into_iter().filter(by_number).collect(),
                    ..columns
                }
            }
            columns => columns,
        })
    }

    fn at(table: &'a Table, row: usize, roles: &[Column], options: &super::ReadOptions) -> Self {
        let headers: Vec<String> =
            table.cells(row).take(ROLE_COLUMNS).map(|cell| normalise(cell).0).collect();
        let (mut found, mut rivals, mut settled) = (Vec::new(), Vec::new(), Vec::new());
        for choice in options
            .columns
            .iter()
            .rev()
            .filter(|choice| choice.table.as_ref().is_none_or(|name| *name == table.name))
        {
            let Some(&(role, _)) =
                roles.iter().find(|role| role.0 == choice.role && !settled.contains(&role.0))
            else {
                continue;
            };
            let numbered = || {
                choice
                    .header
                    .parse::<usize>()
                    .ok()
                    .filter(|number| (1..=headers.len()).contains(number))
                    .map(|number| number - 1)
            };
            let loosely = || headers.iter().position(|header| *header == normalise(&choice.header).0);
            if choice.header.is_empty() {
                settled.push(role);
            } else if let Some(column) =
                table.cells(row).position(|cell| cell == choice.header).or_else(loosely).or_else(numbered)
            {
                found.push((role, column));
                settled.push(role);
            }
        }
        for &(role, spellings) in roles.iter().filter(|role| !settled.contains(&role.0)) {
            let spelled = |spelling| {
                headers.iter().enumerate().filter(move |entry| entry.1 == spelling).map(|entry| entry.0)
            };
            let matches: Vec<usize> = spellings
                .split_whitespace()
                .flat_map(spelled)
                .filter(|&c| found.iter().all(|entry| entry.1 != c))
                .collect();
            found.extend(matches.first().map(|&column| (role, column)));
            rivals.extend(matches.iter().skip(1).map(|&column| (role, column)));
        }
        Self { table, header: Some(row), rows: row + 1..table.len(), found, rivals }
    }

    pub fn get(&self, role: Column) -> Option<usize> {
        self.found.iter().find(|entry| entry.0 == role.0).map(|entry| entry.1)
    }

    pub fn has(&self, roles: &[Column]) -> bool {
        roles.iter().all(|&role| self.get(role).is_some())
    }

    /// Gives the first columns these roles, for a table whose header says nothing.
    pub fn assume(&mut self, roles: &[Column]) {
        self.found = roles.iter().enumerate().map(|(column, role)| (role.0, column)).collect();
    }

    pub fn title(&self, column: usize) -> String {
        self.header.map_or_else(|| (column + 1).to_string(), |row| self.table.cell(row, column).to_owned())
    }

    pub fn require(&self, role: Column) -> Result<usize> {
        self.get(role).ok_or_else(|| {
            let width = self.table.width(self.header.unwrap_or(self.rows.start)..self.rows.end).min(12);
            let headers: Vec<String> = (0..width).map(|column| quoted(&self.title(column))).collect();
            let missing =
                error!(Missing, "no column is recognised as \"{}\" among {}", role.0, headers.join(", "));
            self.table.error(missing).remedy(Remedy::column(role.0, "name it"))
        })
    }

    /// Records the columns found, checks the rows' shape, and drops footnotes. Call it before reading rows.
    pub fn accept(&mut self, reading: &mut Reading) -> Result<()> {
        self.accept_up_to(limits::ROWS, "rows", reading)
    }

    /// Also refuses more than `limit` rows, which are `what`.
    pub fn accept_up_to(&mut self, limit: usize, what: &str, reading: &mut Reading) -> Result<()> {
        let table = self.table;
        for &(role, column) in &self.found {
            reading.columns.push((table.name.clone(), role, self.title(column)));
            if role == "mean" {
                reading.unit = normalise(&self.title(column)).1.filter(|unit| (1..=12).contains(&unit.len()));
            }
            let Some(&(_, rival)) = self
                .rivals
                .iter()
                .find(|rival| rival.0 == role && self.found.iter().all(|other| other.1 != rival.1))
            else {
                continue;
            };
            let (chosen, other) = (quoted(&self.title(column)), quoted(&self.title(rival)));
            if chosen == other {
                let remedy =
                    Remedy::column(role, "rename one, or choose by number").to(&(column + 1).to_string());
                return Err(table.error(error!(Ambiguous, "two columns are called {chosen}")).remedy(remedy));
            } else if role == "mean" {
                let doubt = Message::from(format!("the mean is read from {chosen}, not {other}."))
                    .in_file(&table.name);
                reading
                    .warnings
                    .push(doubt.remedy(Remedy::column(role, "choose the other").to(&self.title(rival))));
            }
        }
        let width = self.header.map_or_else(|| table.width(self.rows.clone()), |row| table.row_width(row));
        table.drop_footer(&mut self.rows, width, &mut reading.warnings);
        if self.rows.is_empty() {
            return Err(table.error("it has a header but no rows"));
        }
        limits::check(self.rows.len(), limit, what).map_err(|error| table.error(error))?;
        let bytes = |row: usize| self.found.iter().map(|entry| table.cell(row, entry.1).len()).sum::<usize>();
        if limit < limits::ROWS {
            let total = self.rows.clone().map(bytes).sum();
            limits::check(total, limits::ID_BYTES, "bytes of ids and numbers")
                .map_err(|error| table.error(error))?;
        }
        self.data_rows().try_for_each(|row| table.check_width(row, width))
    }

    /// The rows without comments and repeats of the header.
    pub fn data_rows(&self) -> impl Iterator<Item = usize> {
        let is_header =
            |row: usize| self.header.is_some_and(|header| self.table.cells(header).eq(self.table.cells(row)));
        self.rows.clone().filter(move |&row| !self.table.cell(row, 0).starts_with("# ") && !is_header(row))
    }

    pub fn numbers(&self, roles: &[Column], reading: &mut Reading) -> Numbers<'a> {
        let mut columns: Vec<usize> = roles.iter().filter_map(|&role| self.get(role)).collect();
        columns.sort_unstable();
        Numbers::new(self.table, self.rows.clone(), &columns, reading)
    }

    /// A cell that must not be empty.
    pub fn text(&self, row: usize, role: Column) -> Result<&'a str> {
        let cell = self.table.cell(row, self.require(role)?);
        if cell.is_empty() {
            Err(self.table.error_at(row, format!("\"{}\" is missing", role.0)))
        } else {
            Ok(cell)
        }
    }

    /// Each row's id, or its number from 1 where it has none. Ids must not repeat.
    pub fn ids(&self, role: Column) -> Result<Vec<String>> {
        let written = |row: usize| {
            self.get(role).map(|column| self.table.cell(row, column)).filter(|id| !id.is_empty())
        };
        let ids: Vec<String> = self
            .data_rows()
            .zip(1_usize..)
            .map(|(row, number)| written(row).map_or_else(|| number.to_string(), str::to_owned))
            .collect();
        let mut seen = std::collections::HashMap::new();
        for (id, row) in ids.iter().zip(self.data_rows()).filter(|_| self.get(role).is_some()) {
            if let Some(first) = seen.insert(id, row) {
                let cause =
                    format!("the id {} is already used in row {}", quoted(id), self.table.line(first));
                let remedy = Remedy::column("id", "make ids unique, or number the rows").to("");
                return Err(self.table.error_at(row, cause).remedy(remedy));
            }
        }
        Ok(ids)
    }
}
