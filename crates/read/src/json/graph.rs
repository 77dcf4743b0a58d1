//! Graphs as NetworkX, D3 and Cytoscape write them.

use surefoot_model::error::Result;

use super::records::{self, Records};
use super::{Object, is_list, is_object, items, object, text_of};
use crate::document::NetworkFile;
use crate::table::Table;

/// Cytoscape puts the attributes in an inner object.
fn title(cell: &str) -> &str {
    cell.strip_prefix("data ").unwrap_or(cell)
}

fn column(table: &Table, wanted: &str) -> Option<usize> {
    table.cells(0).position(|cell| title(cell) == wanted)
}

/// From a list of neighbours for each node.
fn adjacent(name: &str, graph: &Object, nodes: &Table) -> Result<Option<Table>> {
    let (Some(lists), Some(id)) =
        (graph.get("adjacency").filter(|value| is_list(value)), column(nodes, "id"))
    else {
        return Ok(None);
    };
    let mut records = Records::default();
    for (neighbours, row) in items(lists)?.into_iter().zip(1..nodes.len()) {
        for neighbour in items(neighbours)? {
            let mut attributes = object(neighbour)?;
            let target = attributes.get("id").map(text_of).unwrap_or_default();
            attributes.0.retain(|member| member.0 != "id");
            records.add_members(&[("source", nodes.cell(row, id)), ("target", &target)], &attributes)?;
        }
    }
    records.table(name)
}

/// `None` for anything else, also for nodes and links that are two plain tables.
pub fn read(name: &str, graph: &Object) -> Result<Option<NetworkFile>> {
    let inner = graph.get("elements").filter(|value| is_object(value)).map(object).transpose()?;
    let table = |key: &str| match inner.as_ref().unwrap_or(graph).get(key).filter(|value| is_list(value)) {
        Some(value) => records::of_list(name, &items(value)?),
        None => Ok(None),
    };
    let listed = table("nodes")?;
    let is_directed = graph.get("directed").map(text_of);
    // D3's links can go by the positions of nodes that have only names.
    let names = listed
        .as_ref()
        .filter(|nodes| column(nodes, "id").is_none())
        .and_then(|nodes| Some((nodes, column(nodes, "name")?)));
    if is_directed.is_none() && names.is_none() {
        return Ok(None);
    }
    let (links, lists_both_ways) = match (table("links")?.or(table("edges")?), &listed) {
        (None, Some(nodes)) => (adjacent(name, graph, nodes)?, true),
        (links, _) => (links, false),
    };
    let Some(links) = links else { return Ok(None) };
    let is_directed = if lists_both_ways { Some("true".to_owned()) } else { is_directed };

    // OSMnx's directed graphs have an edge for each way that is open, and `oneway` only describes the street.
    let dropped = column(&links, "osmid").and(column(&links, "oneway"));
    let ends = [column(&links, "source"), column(&links, "target")];
    let mut arcs = Table::new(name, None);
    for row in 0..links.len() {
        let cell = |at: usize| {
            let cell = links.cell(row, at);
            match (names, cell.parse::<usize>()) {
                _ if row == 0 => title(cell),
                (Some((nodes, names)), Ok(position))
                    if ends.contains(&Some(at)) && position < nodes.len() - 1 =>
                {
                    nodes.cell(position + 1, names)
                }
                _ => cell,
            }
        };
        let direction = is_directed.as_deref().map(|said| if row == 0 { "directed" } else { said });
        arcs.push(
            links.line(row),
            (0..links.row_width(0)).filter(|&at| Some(at) != dropped).map(cell).chain(direction),
        )?;
    }

    let mut nodes = None;
    if let Some(listed) = &listed
        && let Some(id) = column(listed, "id").or(column(listed, "name"))
    {
        let own = nodes.insert(Table::new(name, None));
        for row in 0..listed.len() {
            let others = (0..listed.row_width(0)).filter(|&at| at != id);
            let cell = |at: usize| if row == 0 { title(listed.cell(0, at)) } else { listed.cell(row, at) };
            own.push(listed.line(row), [id].into_iter().chain(others).map(cell))?;
        }
    }
    Ok(Some(NetworkFile { format: "a node-link graph", arcs, nodes, names: Vec::new(), first_thru: None }))
}
