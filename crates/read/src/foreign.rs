//! Formats that not every build reads, and those that none does. Each of those is refused by name, with the
//! shortest way to one that is read.

use surefoot_model::error::{Error, Result, error};

const OVERPASS: [&str; 2] = ["Overpass's JSON", "ask Overpass for XML, with [out:xml]"];
const BZIP2: [&str; 2] = ["packed with bzip2", "unpack it first"];
const SUMO: [&str; 2] = [
    "a SUMO network",
    "make plain XML with netconvert's plain-output-prefix, and a table of the edges with SUMO's xml2csv.py",
];
const MATSIM: [&str; 2] = [
    "a MATSim network",
    "make a table with matsim-tools: matsim.read_network(file).links.to_csv(\"links.csv\")",
];
const GTFS: [&str; 2] =
    ["a GTFS timetable", "make a table of travel times with r5r's travel_time_matrix, and save it as CSV"];
const ARROW: [&str; 2] =
    ["an Arrow file", "make a table with pandas: pd.read_feather(file).to_parquet(\"table.parquet\")"];
const HDF5: [&str; 2] = ["an HDF5 or OMX file", "save the matrix with numpy.save"];
const OLD_EXCEL: [&str; 2] = ["an old .xls or a password-protected workbook", "save it as .xlsx or CSV"];

fn refusal([what, way]: [&str; 2]) -> Error {
    error!(Unreadable, "it is {what}, which Surefoot does not read: {way}")
}

/// The formats that the feature `maps` brings.
#[derive(Debug, Clone, Copy)]
pub enum MapFormat {
    OsmPbf,
    OsmXml,
    Shapefile,
    Dbase,
    GeoPackage,
    Parquet,
}

impl MapFormat {
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let start = String::from_utf8_lossy(&bytes[..bytes.len().min(2000)]);
        let is_xml = start.trim_start_matches('\u{feff}').trim_start().starts_with('<');
        match bytes {
            [0, 0, _, _, 0x0a, 9, rest @ ..] if rest.starts_with(b"OSMHeader") => Some(Self::OsmPbf),
            [0, 0, 0x27, 0x0a, ..] => Some(Self::Shapefile),
            [b'P', b'A', b'R', b'1', 0x15, ..] => Some(Self::Parquet),
            _ if bytes.starts_with(b"PAR1") && bytes.ends_with(b"PAR1") => Some(Self::Parquet),
            _ if bytes.starts_with(b"SQLite format 3\0") => Some(Self::GeoPackage),
            // A version, the day of its last change, and the top bytes of a number of rows and of two zeros.
            [0x03 | 0x83, _, 1..=12, 1..=31, _, _, _, 0, _, _, _, _, 0, 0, ..] => Some(Self::Dbase),
            _ if is_xml && ["<osm ", "<osm>", "<osm\n", "<osm\r"].iter().any(|tag| start.contains(tag)) => {
                Some(Self::OsmXml)
            }
            _ => None,
        }
    }
}

pub fn check_bytes(bytes: &[u8]) -> Result<()> {
    let marks: [(usize, &[u8], _); 4] = [
        (0, b"ARROW1\0", ARROW),
        (4, b"1AY&SY", BZIP2),
        (0, b"\x89HDF", HDF5),
        (0, b"\xd0\xcf\x11\xe0", OLD_EXCEL),
    ];
    let found = marks.into_iter().find(|(at, mark, _)| bytes.get(*at..at + mark.len()) == Some(mark));
    found.map_or(Ok(()), |(.., format)| Err(refusal(format)))
}

/// For the start of a text that is no format of ours, unless it is a table.
pub fn check_text(start: &str) -> Result<()> {
    let has = |tag: &str| [' ', '>', '\n', '\t'].iter().any(|end| start.contains(&format!("<{tag}{end}")));
    let header = start.lines().next().unwrap_or("");
    let is_timetable =
        ["trip_id", "stop_id", "stop_sequence", "departure_time"].iter().all(|c| header.contains(c));
    Err(match () {
        () if is_timetable => refusal(GTFS),
        () if start.trim_start().starts_with('{')
            && (start.contains("\"osm3s\"") || start.contains("Overpass API")) =>
        {
            refusal(OVERPASS)
        }
        () if !start.trim_start().starts_with('<') => return Ok(()),

        () if has("network") => refusal(MATSIM),
        () if has("net") || has("edges") => refusal(SUMO),
        () if start.trim_start().starts_with("<?xml") || has("html") => {
            error!(Unreadable, "it is XML or HTML, but not GraphML: save it as CSV, GraphML or GeoJSON")
        }
        () => return Ok(()),
    })
}

/// For the files of a folder or an archive.
#[cfg(feature = "files")]
pub fn check_names(names: &[&str]) -> Result<()> {
    let has = |end: &str| names.iter().any(|name| name.to_lowercase().ends_with(end));
    match () {
        () if has("stop_times.txt") || (has("stops.txt") && (has("trips.txt") || has("routes.txt"))) => {
            Err(refusal(GTFS))
        }

        () => Ok(()),
    }
}
