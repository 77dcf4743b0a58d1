//! GraphML, as OSMnx, NetworkX and igraph write it. Edges and nodes become tables of their attributes.

use std::collections::{HashMap, HashSet};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use surefoot_model::error::{Message, Result, ensure, error, foreign};

use super::document::NetworkFile;
use super::table::Table;
use super::values::units::{METRES, SECONDS};
use crate::limits;

const EDGE_COLUMNS: [&str; 4] = ["from", "to", "directed", "id"];
const MAX_ATTRIBUTES: usize = 200;
const MAX_DEPTH: usize = 1000;
/// A default is copied into every row, so it is cut to what a number or a label needs.
const MAX_DEFAULT_BYTES: usize = 200;

pub fn is_like(start: &str) -> bool {
    start.trim_start().starts_with('<') && start.contains("<graphml")
}

/// The rows of the nodes or of the edges.
struct Elements {
    header: Vec<String>,
    defaults: Vec<String>,
    /// The column of each key.
    columns: HashMap<String, usize>,
    rows: Table,
}

impl Elements {
    fn new(header: &[&str]) -> Self {
        let header: Vec<String> = header.iter().map(|&title| title.to_owned()).collect();
        Self {
            defaults: vec![String::new(); header.len()],
            header,
            columns: HashMap::new(),
            rows: Table::default(),
        }
    }

    /// NetworkX declares a key for each type of an attribute's values. One called `id` replaces an edge's own.
    fn declare(&mut self, key: &str, title: &str) {
        let is_edges = self.header[0] == EDGE_COLUMNS[0];
        let is_fixed = if is_edges { EDGE_COLUMNS[..3].contains(&title) } else { title == "id" };
        let title = if is_fixed { format!("own {title}") } else { title.to_owned() };
        if self.column(&title).is_none() && self.header.len() < MAX_ATTRIBUTES {
            self.header.push(title.clone());
            self.defaults.push(String::new());
        }
        self.columns.extend(self.column(&title).map(|column| (key.to_owned(), column)));
    }

    /// The column of the names, where igraph has numbered the nodes n0, n1, and so on.
    fn names(&self) -> Option<usize> {
        let is_numbered = self.values(0).enumerate().all(|(number, id)| id == format!("n{number}"));
        let is_unique = |&column: &usize| {
            let mut seen = HashSet::new();
            self.values(column).all(|name| !name.is_empty() && seen.insert(name))
        };
        ["name", "own id"]
            .iter()
            .filter_map(|title| self.column(title))
            .find(is_unique)
            .filter(|_| is_numbered)
    }

    /// The table, without the columns in `dropped`.
    fn table(&self, name: &str, dropped: &[usize]) -> Result<Table> {
        let kept = || (0..self.header.len()).filter(|column| !dropped.contains(column));
        let mut table = Table::new(name, None);
        table.push(1, kept().map(|column| &self.header[column]))?;
        (0..self.rows.len()).try_for_each(|row| {
            table.push(self.rows.line(row), kept().map(|column| self.rows.cell(row, column)))
        })?;
        Ok(table)
    }

    fn column(&self, title: &str) -> Option<usize> {
        self.header.iter().position(|known| known == title)
    }

    fn values(&self, column: usize) -> impl Iterator<Item = &str> {
        (0..self.rows.len()).map(move |row| self.rows.cell(row, column))
    }
}

fn attribute(element: &BytesStart, name: &str) -> Result<String> {
    let Some(found) = element.try_get_attribute(name).map_err(|cause| error!("{}", foreign(cause)))? else {
        return Ok(String::new());
    };
    found
        .normalized_value(XmlVersion::Implicit1_0)
        .map(|value| value.into_owned())
        .map_err(|cause| error!("{}", foreign(cause)))
}

#[derive(Default)]
struct Parser {
    /// The nodes and edges being read, which can hold graphs: which of the two each is, its line and its cells.
    open: Vec<(usize, usize, Vec<String>)>,
    /// For each graph being read, whether the one around it is undirected.
    outer_graphs: Vec<bool>,
    key: String,
    text: String,
    depth: usize,
    is_undirected: bool,
    is_complete: bool,
    /// The key of the graph's coordinate system, and its value.
    system_key: Option<String>,
    system: Option<String>,
}

impl Parser {
    fn start(&mut self, element: &BytesStart, line: usize, groups: &mut [Elements; 2]) -> Result<()> {
        let get = |name| attribute(element, name);
        self.text.clear();
        self.depth += 1;
        limits::check_so_far(self.depth, MAX_DEPTH, "levels of nesting")?;
        match element.local_name().as_ref() {
            "key" => {
                self.key = get("id")?;
                let (scope, title) = (get("for")?, get("attr.name")?);
                if title == "crs" {
                    self.system_key = Some(self.key.clone());
                }
                let applies = |kind: &str| scope == kind || scope == "all" || scope.is_empty();
                let declaring = groups.iter_mut().zip(["node", "edge"]).filter(|entry| applies(entry.1));
                declaring.for_each(|(group, _)| {
                    group.declare(&self.key, if title.is_empty() { &self.key } else { &title })
                });
            }
            "graph" => {
                self.outer_graphs.push(self.is_undirected);
                self.is_undirected = get("edgedefault")? == "undirected";
            }
            "node" => {
                self.open.push((0, line, [vec![get("id")?], groups[0].defaults[1..].to_vec()].concat()))
            }
            "edge" => {
                let directed = Some(get("directed")?)
                    .filter(|own| !own.is_empty())
                    .unwrap_or_else(|| (!self.is_undirected).to_string());
                let fixed = vec![get("source")?, get("target")?, directed, get("id")?];
                self.open.push((
                    1,
                    line,
                    [fixed, groups[1].defaults[EDGE_COLUMNS.len()..].to_vec()].concat(),
                ));
            }
            "data" => self.key = get("key")?,
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, name: &str, groups: &mut [Elements; 2]) -> Result<()> {
        self.depth = self.depth.saturating_sub(1);
        match (name, self.open.last_mut()) {
            ("default", _) => {
                for group in groups {
                    if let Some(&column) = group.columns.get(&self.key) {
                        group.defaults[column] =
                            self.text[..self.text.floor_char_boundary(MAX_DEFAULT_BYTES)].to_owned();
                    }
                }
            }
            ("data", None) if self.system_key.as_ref() == Some(&self.key) => {
                self.system = Some(self.text.clone())
            }
            ("data", Some((group, _, cells))) => {
                if let Some(cell) =
                    groups[*group].columns.get(&self.key).and_then(|&column| cells.get_mut(column))
                {
                    cell.clone_from(&self.text);
                }
            }
            ("node" | "edge", _) => {
                if let Some((group, line, cells)) = self.open.pop() {
                    let (limit, what) = [(limits::NODES, "nodes"), (limits::ARCS, "edges")][group];
                    limits::check_so_far(groups[group].rows.len() + 1, limit, what)?;
                    groups[group].rows.push(line, cells)?;
                }
            }
            ("graph", _) => {
                let outer = self.outer_graphs.pop();
                // The outermost graph's direction stays, since it speaks for the whole file.
                if let Some(is_undirected) = outer
                    && !self.outer_graphs.is_empty()
                {
                    self.is_undirected = is_undirected;
                }
            }
            ("graphml", _) => self.is_complete = true,
            _ => {}
        }
        Ok(())
    }
}

/// Whether it names the system EPSG 4326, and does not just have those digits in a number.
fn names_degrees(text: &str) -> bool {
    let before = |at: usize| text[text.floor_char_boundary(at.saturating_sub(20))..at].to_lowercase();
    text.match_indices("4326").any(|(at, _)| before(at).contains("epsg"))
}

pub fn read(name: &str, text: &str, warnings: &mut Vec<Message>) -> Result<NetworkFile> {
    let mut groups = [Elements::new(&["id"]), Elements::new(&EDGE_COLUMNS)];
    let (mut reader, mut parser) = (Reader::from_str(text), Parser::default());
    reader.config_mut().expand_empty_elements = true;
    let (mut line, mut counted) = (1, 0);
    loop {
        let event = reader.read_event();
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
        counted = position;
        match event.map_err(|cause| error!("row {line}: the XML is damaged ({})", foreign(cause)))? {
            Event::Start(element) => {
                parser.start(&element, line, &mut groups).map_err(|error| error.at_row(line))?
            }
            Event::End(element) => parser.end(element.local_name().as_ref(), &mut groups)?,
            Event::Text(content) => parser.text.push_str(&content.xml10_content()),
            Event::CData(content) => parser.text.push_str(&content.xml10_content()),
            Event::GeneralRef(entity) => {
                let named =
                    quick_xml::escape::resolve_xml_entity(&entity).and_then(|text| text.chars().next());
                parser.text.push(entity.resolve_char_ref().ok().flatten().or(named).unwrap_or('&'))
            }
            Event::Eof => break,
            _ => {}
        }
    }
    ensure!(parser.is_complete, "it is cut short: </graphml> is missing");

    let [mut nodes, edges] = groups;
    let mut dropped =
        Vec::from_iter(["own from", "own to", "own directed"].iter().filter_map(|title| edges.column(title)));
    // OSMnx's edge ids only tell parallel edges apart.
    let (id_column, mut seen) = (EDGE_COLUMNS.len() - 1, HashSet::new());
    dropped
        .extend((!edges.values(id_column).all(|id| !id.is_empty() && seen.insert(id))).then_some(id_column));
    if let Some(time) = edges
        .column("travel_time")
        .filter(|&time| edges.column("length").is_some() && edges.values(time).any(str::is_empty))
    {
        warnings
            .push(Message::from("some edges have no travel_time, so the cost is the length.").in_file(name));
        dropped.push(time);
    }
    let fits = |title: &str, limit: f64| {
        nodes
            .column(title)
            .filter(|&c| nodes.values(c).all(|v| v.parse::<f64>().is_ok_and(|v| v.abs() <= limit)))
    };
    if let Some((x, y)) =
        fits("x", 180.0).zip(fits("y", 90.0)).filter(|_| names_degrees(text) && nodes.column("lon").is_none())
    {
        (nodes.header[x], nodes.header[y]) = ("lon".to_owned(), "lat".to_owned());
    }
    let is_osmnx =
        edges.column("osmid").is_some() || text[..text.floor_char_boundary(20_000)].contains("OSMnx");
    // Its directed graphs have an edge for each way that is open, and `oneway` only describes the street.
    dropped.extend(edges.column("oneway").filter(|_| is_osmnx && !parser.is_undirected));
    let mut arcs = edges.table(name, &dropped)?;
    if is_osmnx {
        arcs.hints.units = vec![("length", METRES), ("travel_time", SECONDS)];
    }
    let names =
        nodes.names().map(|column| nodes.values(column).map(str::to_owned).collect()).unwrap_or_default();
    let mut nodes = nodes.table(name, &[])?;
    arcs.hints.system = parser.system.filter(|name| !name.trim().is_empty()).map(Into::into);
    nodes.hints.system.clone_from(&arcs.hints.system);

    Ok(NetworkFile { format: "GraphML", arcs, nodes: Some(nodes), names, first_thru: None })
}
