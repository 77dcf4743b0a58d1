//! Tables from JSON's lists and objects. A row's number is its record's, from 1.

use std::collections::{HashMap, HashSet};

use serde_json::value::RawValue;
use surefoot_model::error::Result;

use super::{MOST_DEPTH, Object, is_list, is_object, items, object, text_of, texts};
use crate::limits;
use crate::table::Table;

/// Rows whose columns come in the order in which their keys first occur.
#[derive(Default)]
pub struct Records {
    titles: Vec<String>,
    columns: HashMap<String, usize>,
    rows: Table,
}

impl Records {
    /// The keys of an inner object follow its own, as in `location lat`.
    fn fill(&mut self, cells: &mut Vec<String>, title: &str, value: &RawValue, depth: usize) -> Result<()> {
        if !is_object(value) || depth == MOST_DEPTH {
            return self.set(cells, title, text_of(value));
        }
        for (key, member) in object(value)?.0 {
            self.fill(cells, format!("{title} {key}").trim(), member, depth + 1)?;
        }
        Ok(())
    }

    fn set(&mut self, cells: &mut Vec<String>, title: &str, text: String) -> Result<()> {
        if !self.columns.contains_key(title) {
            limits::check_so_far(self.titles.len(), limits::DENSE_ORDER, "different keys")?;
            self.columns.insert(title.to_owned(), self.titles.len());
            self.titles.push(title.to_owned());
        }
        let column = self.columns[title];
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = text;
        Ok(())
    }

    fn add(&mut self, label: Option<&str>, record: &RawValue) -> Result<()> {
        let mut cells = Vec::new();
        if let Some(label) = label {
            self.set(&mut cells, "", label.to_owned())?;
        }
        self.fill(&mut cells, "", record, 0)?;
        self.rows.push(self.rows.len() + 1, cells)
    }

    /// A record of some cells of its own, and then these members.
    pub fn add_members(&mut self, first: &[(&str, &str)], members: &Object) -> Result<()> {
        let mut cells = Vec::new();
        for (title, text) in first {
            self.set(&mut cells, title, (*text).to_owned())?;
        }
        for (key, member) in &members.0 {
            self.fill(&mut cells, key, member, 1)?;
        }
        self.rows.push(self.rows.len() + 1, cells)
    }

    pub fn table(self, name: &str) -> Result<Option<Table>> {
        let mut table = Table::new(name, None);
        table.push(0, &self.titles)?;
        for row in 0..self.rows.len() {
            table.push(self.rows.line(row), self.rows.cells(row))?;
        }
        Ok((table.len() > 1).then_some(table))
    }
}

/// From records, from lists of records as Valhalla's matrix has, or from lists of cells.
pub fn of_list(name: &str, values: &[&RawValue]) -> Result<Option<Table>> {
    let mut records = Records::default();
    let mut grid = Table::new(name, None);
    for (value, number) in values.iter().zip(1..) {
        if is_object(value) {
            records.add(None, value)?;
        } else if is_list(value) {
            let inner = items(value)?;
            if inner.iter().all(|item| is_object(item)) {
                inner.into_iter().try_for_each(|record| records.add(None, record))?;
            } else {
                grid.push(number, inner.into_iter().map(text_of))?;
            }
        }
    }
    if grid.len() > 0 { Ok(Some(grid)) } else { records.table(name) }
}

/// From one of the forms that pandas writes, or from a matrix as an object of objects.
pub fn of_object(name: &str, members: &Object) -> Result<Option<Table>> {
    let list = |key: &str| members.get(key).filter(|value| is_list(value));
    if let (Some(titles), Some(rows)) = (list("columns"), list("data")) {
        let labels = list("index").map(texts).transpose()?;
        let mut table = Table::new(name, None);
        table.push(0, labels.iter().map(|_| String::new()).chain(texts(titles)?))?;
        for (row, cells) in items(rows)?.into_iter().enumerate() {
            let label = labels.iter().map(|labels| labels.get(row).cloned().unwrap_or_default());
            table.push(row + 1, label.chain(texts(cells)?))?;
        }
        return Ok(Some(table));
    }
    if let Some(arcs) = of_neighbours(name, members)? {
        return Ok(Some(arcs));
    }
    let mut series = Vec::new();
    for (key, value) in &members.0 {
        let cells = match value {
            _ if is_object(value) => object(value)?.0,
            _ if is_list(value) => {
                items(value)?.into_iter().enumerate().map(|(at, cell)| (at.to_string(), cell)).collect()
            }
            _ => return Ok(None),
        };
        if cells.iter().any(|(_, cell)| is_list(cell) || is_object(cell)) {
            return Ok(None);
        }
        series.push((key, cells));
    }
    let is_numbered =
        |cells: &[(String, &RawValue)]| cells.iter().all(|(label, _)| label.parse::<u64>().is_ok());
    if series.len() < 2 {
        return Ok(None);
    }
    let has_named_columns =
        series.iter().all(|(key, cells)| key.parse::<u64>().is_err() && is_numbered(cells));
    if !has_named_columns {
        let mut records = Records::default();
        for (key, record) in members.0.iter().filter(|member| is_object(member.1)) {
            records.add(Some(key), record)?;
        }
        let mut table = records.table(name)?;
        if let Some(table) = &mut table {
            table.hints.is_nested = true;
        }
        return Ok(table);
    }
    let mut rows: Vec<Vec<String>> = Vec::new();
    let mut row_of = HashMap::new();
    for (column, (_, cells)) in series.iter().enumerate() {
        for (label, cell) in cells {
            let row = *row_of.entry(label).or_insert(rows.len());
            limits::check_so_far((row + 1).saturating_mul(series.len()), limits::CELLS / 8, "cells")?;
            rows.resize_with(row_of.len(), || vec![String::new(); series.len()]);
            rows[row][column] = text_of(cell);
        }
    }
    let mut table = Table::new(name, None);
    table.push(0, series.iter().map(|(key, _)| key))?;
    for (cells, number) in rows.iter().zip(1..) {
        table.push(number, cells)?;
    }
    Ok((table.len() > 1).then_some(table))
}

/// An object of each node's neighbours, with a cost or with attributes for each. `None` if it is a full matrix.
fn of_neighbours(name: &str, nodes: &Object) -> Result<Option<Table>> {
    if !nodes.0.iter().all(|(_, neighbours)| is_object(neighbours)) {
        return Ok(None);
    }
    let lists: Vec<Object> =
        nodes.0.iter().map(|(_, neighbours)| object(neighbours)).collect::<Result<_>>()?;
    let known: HashSet<&String> = nodes.0.iter().map(|node| &node.0).collect();
    let arcs = || lists.iter().flat_map(|list| &list.0);
    let is_full = lists.iter().all(|list| list.0.len() == lists.len()) && !arcs().any(|arc| is_object(arc.1));
    if is_full || !arcs().any(|arc| known.contains(&arc.0)) {
        return Ok(None);
    }
    let mut records = Records::default();
    for ((from, _), list) in nodes.0.iter().zip(&lists) {
        for (to, value) in &list.0 {
            let attributes =
                if is_object(value) { object(value)? } else { Object(vec![("cost".to_owned(), value)]) };
            records.add_members(&[("from", from), ("to", to)], &attributes)?;
        }
    }
    records.table(name)
}
