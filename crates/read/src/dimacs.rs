//! The 9th DIMACS Challenge's `.gr` graphs and `.co` coordinates.

use surefoot_model::error::{Message, Result, bail, ensure, quoted};

use super::document::{Content, NetworkFile};
use super::table::Table;
use crate::limits;
use crate::values::geometry::look_like_degrees;
use crate::values::systems::MICRODEGREES;

pub fn is_like(start: &str) -> bool {
    let is_comment =
        |line: &str| line == "c" || line.starts_with("c ") || line.starts_with("c\t") || line.is_empty();
    let first = start.lines().map(str::trim).find(|line| !is_comment(line)).unwrap_or("");
    matches!(
        first.split_whitespace().take(6).collect::<Vec<_>>()[..],
        ["p", "sp", _, _] | ["p", "aux", "sp", "co", _]
    )
}

/// Whether the coordinates are those of the Challenge's road networks.
fn are_microdegrees(table: &Table) -> bool {
    let point =
        |row: usize| Some([table.cell(row, 1).parse::<i32>().ok()?, table.cell(row, 2).parse().ok()?]);
    let points: Option<Vec<[i32; 2]>> = (1..table.len()).map(point).collect();
    // A projected plane can have millions of metres, but not the tens of millions of any longitude in America.
    let is_far = |point: &[i32; 2]| point[0].unsigned_abs().max(point[1].unsigned_abs()) > 21_000_000;
    points.is_some_and(|points| {
        points.iter().all(is_far)
            && look_like_degrees(points.iter().map(|point| point.map(|x| f64::from(x) / 1e6)))
    })
}

/// `has_system` if the user has named the coordinate system.
pub fn read(name: &str, text: &str, has_system: bool, warnings: &mut Vec<Message>) -> Result<Content> {
    let (mut table, mut kind, mut declared) = (Table::new(name, None), "", "");
    for (line, row) in (1..).zip(text.lines()) {
        let (limit, what) = if kind == "v" { (limits::NODES, "nodes") } else { (limits::ARCS, "arcs") };
        limits::check_so_far(table.len().saturating_sub(1), limit, what)?;
        match row.split_whitespace().take(6).collect::<Vec<_>>()[..] {
            [] | ["c", ..] => {}
            ["p", "sp", _, count] if kind.is_empty() => {
                (kind, declared) = ("a", count);
                table.push(line, ["from", "to", "cost"])?;
            }
            ["p", "aux", "sp", "co", count] if kind.is_empty() => {
                (kind, declared) = ("v", count);
                table.push(line, ["id", "x", "y"])?;
            }
            [letter, a, b, c] if letter == kind => table.push(line, [a, b, c])?,
            _ => bail!("row {line} is not a DIMACS line of the form \"{kind} NUMBER NUMBER NUMBER\""),
        }
    }
    ensure!(table.len() > 0, "it has no DIMACS problem line");
    if declared != (table.len() - 1).to_string() {
        warnings.push(
            Message::from(format!("it declares {} rows but has {}.", quoted(declared), table.len() - 1))
                .in_file(name),
        );
    }
    Ok(if kind == "v" {
        if !has_system && are_microdegrees(&table) {
            table.hints.system = Some(MICRODEGREES.into());
        }
        Content::Table(table)
    } else {
        Content::Network(Box::new(NetworkFile {
            format: "DIMACS",
            arcs: table,
            nodes: None,
            names: Vec::new(),
            first_thru: None,
        }))
    })
}
