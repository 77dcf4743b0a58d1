//! A report as the sheets of a workbook.

use std::collections::BTreeSet;

use surefoot_model::Data;
use surefoot_model::error::{Message, Result};
use surefoot_model::geography::OSM_CREDIT;
use surefoot_model::names::Named;
use surefoot_model::network::Network;
use surefoot_model::sites::Links;

use super::ControlName;
use crate::choice::Choice;
use crate::export::question::question_columns;
use crate::export::workbook::{Entry, Sheet};
use crate::solving::prepared::Prepared;
use crate::wording::table::{Cell, Table};

/// These columns hold the user's own ids and words, even where those look like numbers.
const TEXT_COLUMNS: [&str; 11] =
    ["variable", "arc", "arcs", "node", "nodes", "from", "to", "centre", "client", "unit", "error"];

pub struct Contents<'a> {
    pub headline: &'a str,
    pub tables: &'a [Table],
    pub warnings: &'a [Message],
    pub solution: Option<&'a Choice>,
    /// Those of the CSV.
    pub rows: Option<Vec<Vec<String>>>,
}

fn headings<S: AsRef<str>>(titles: &[S]) -> Vec<Entry> {
    titles.iter().map(|title| Entry::Heading(title.as_ref().to_owned())).collect()
}

fn number_or_text(text: String) -> Entry {
    text.parse().ok().filter(|value: &f64| value.is_finite()).map_or(Entry::Text(text), Entry::Number)
}

/// A cell that says more than its number, as a range or a time with its unit does, keeps its words.
fn entry(cell: &Cell) -> Entry {
    let is_bare = !cell.text.contains(|letter: char| letter.is_alphabetic() || letter == '(');
    match cell.value.filter(|value| value.is_finite() && is_bare && cell.exported.len() <= 1) {
        Some(value) if cell.text.ends_with('%') => Entry::Share(value),
        Some(value) => Entry::Number(value),
        None => Entry::Text(cell.text.clone()),
    }
}

fn table_rows(table: &Table, name: ControlName) -> Vec<Vec<Entry>> {
    let mut rows = Vec::new();
    if !table.header.is_empty() {
        rows.push(headings(&table.header));
    }
    if let Some(header) = rows.first_mut().filter(|_| !table.listings.is_empty()) {
        header.extend(headings(&["Made of"]));
    }
    for (at, cells) in table.rows.iter().enumerate() {
        rows.push(cells.iter().map(entry).chain(table.listings.get(at).cloned().map(Entry::Text)).collect());
    }
    rows.push(Vec::new());
    rows.extend(table.notes.iter().map(|note| vec![Entry::Sentence(note.worded(name))]));
    rows
}

/// The names of the streets that meet at a node.
fn streets_at(network: &Network, node: usize) -> String {
    let roads =
        network.roads.iter().filter(|road| [road.from, road.to].contains(&node) && !road.name.is_empty());
    Vec::from_iter(roads.map(|road| &*road.name).collect::<BTreeSet<_>>()).join(" / ")
}

/// Where the centres are, since a node's id says little. `None` if they have no positions.
fn centres(data: &Data, solution: &Choice) -> Result<Option<Sheet>> {
    let Data::Sites(sites) = data else { return Ok(None) };
    let places = &sites.sites;
    let [x, y] = if places.has_known_system() { ["longitude", "latitude"] } else { ["x", "y"] };
    let mut rows = vec![headings(&["centre", "name", x, y])];
    for id in &solution.centres {
        let site = places.find(id, "site")?;
        let Some(position) = places.positions[site] else { return Ok(None) };
        let name = match (places.names.get(&site), &sites.links) {
            (Some(name), _) => name.clone(),
            (None, Links::Roads(roads)) => streets_at(&roads.network, roads.site_nodes[site]),
            (None, _) => String::new(),
        };
        let [x, y] = places.for_export(position)?.map(Entry::Number);
        rows.push(vec![Entry::Text(id.clone()), Entry::Text(name), x, y]);
    }
    Ok(Some(Sheet { name: "Where the centres are".to_owned(), rows }))
}

impl Contents<'_> {
    pub fn lay_out(self, prepared: &Prepared, name: ControlName) -> Result<Vec<Sheet>> {
        let instance = prepared.instance();
        let profile = instance.profile();
        let settings = question_columns(prepared.question(), &profile);
        let (figures, tables): (Vec<&Table>, Vec<&Table>) =
            self.tables.iter().partition(|table| table.title.is_empty());

        let mut answer = vec![headings(&[self.headline]), Vec::new()];
        answer.extend(figures.into_iter().flat_map(|table| table_rows(table, name)));
        answer.extend(self.warnings.iter().map(|warning| vec![Entry::Sentence(warning.worded(name))]));
        answer.extend(profile.is_osm.then(|| vec![Entry::Sentence(format!("Map data {OSM_CREDIT}"))]));

        let mut question = vec![headings(&["setting", "value"])];
        let files = instance
            .reading()
            .iter()
            .map(|read| (read.role.name(), format!("{}: {}", read.name, read.layout)));
        for (key, value) in
            [("data", instance.name().to_owned())].into_iter().chain(settings.clone()).chain(files)
        {
            question.push(vec![Entry::Text(key.to_owned()), Entry::Text(value)]);
        }

        let mut sheets = vec![
            Sheet { name: "Answer".to_owned(), rows: answer },
            Sheet { name: "Question".to_owned(), rows: question },
        ];
        if let Some(solution) = self.solution {
            sheets.extend(centres(&instance.data, solution)?);
        }
        if let Some(rows) = self.rows {
            // The question has its own sheet.
            let is_kept: Vec<bool> =
                rows[0].iter().map(|title| settings.iter().all(|own| own.0 != title)).collect();
            let header = rows[0].clone();
            let row = |(at, cells): (usize, Vec<String>)| {
                let kept = cells.into_iter().zip(&header).zip(&is_kept).filter(|(_, is_kept)| **is_kept);
                let entry = |((cell, title), _): ((String, &String), _)| match at {
                    0 => Entry::Heading(cell),
                    _ if TEXT_COLUMNS.contains(&title.as_str()) => Entry::Text(cell),
                    _ => number_or_text(cell),
                };
                kept.map(entry).collect()
            };
            sheets.push(Sheet {
                name: "Solution".to_owned(),
                rows: rows.into_iter().enumerate().map(row).collect(),
            });
        }
        for table in tables {
            let mut rows = vec![headings(&[&table.title])];
            rows.extend(table_rows(table, name));
            sheets.push(Sheet { name: table.title.clone(), rows });
        }
        Ok(sheets)
    }
}
