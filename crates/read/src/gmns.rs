//! The tables that stand beside a GMNS network's links: its units, its groups of uses and its geometries.

use std::collections::HashMap;

use surefoot_model::error::{Result, quoted};

use super::table::Table;
use super::values::systems::System;
use super::values::units::Unit;
use super::{Reading, kept};

/// The standard's other tables, and those that its tools add. Some have the headers of a network or of positions.
const UNUSED: &str = "movement movement_tod lane lane_tod link_tod segment segment_tod segment_lane segment_lane_tod \
    zone location curb_seg time_set_definitions use_definition signal_controller signal_coordination signal_detector \
    signal_phase_mvmt signal_timing_phase signal_timing_plan demand poi agent settings link_performance route_assignment";

fn column(table: &Table, title: &str) -> Option<usize> {
    table.cells(0).position(|cell| cell.eq_ignore_ascii_case(title))
}

fn has(table: &Table, titles: &[&str]) -> bool {
    titles.iter().all(|title| column(table, title).is_some())
}

pub fn is_links(table: &Table) -> bool {
    table.own_name().to_lowercase().starts_with("link.") && has(table, &["from_node_id", "to_node_id"])
}

/// For a table in the same folder as GMNS links.
pub fn is_unused(table: &Table) -> bool {
    let name = table.own_name().to_lowercase();
    super::headers::words::is_in(UNUSED, name.split('.').next().unwrap_or(""))
}

pub fn is_settings(table: &Table) -> bool {
    let is_geometry = has(table, &["geometry_id", "geometry"]) && column(table, "link_id").is_none();
    has(table, &["long_length"])
        || has(table, &["dataset_name"])
        || has(table, &["use_group", "uses"])
        || is_geometry
}

/// Lets a table of settings speak for the links, and for the nodes.
pub fn apply(
    settings: &Table,
    links: &mut Table,
    nodes: &mut [&mut Table],
    reading: &mut Reading,
) -> Result<()> {
    let settings = &*kept::whole(settings, reading)?;
    let account = reading.account();
    (account.layout, account.rows) = ("a GMNS table".to_owned(), Some(settings.len() - 1));
    account.ignored = settings.cells(0).map(str::to_owned).collect();
    let mut cells = |title: &'static str| {
        let at = column(settings, title)?;
        reading.account().uses(title, settings.cell(0, at));
        Some((1..settings.len()).map(move |row| settings.cell(row, at)))
    };
    let groups: Vec<_> =
        cells("use_group").zip(cells("uses")).into_iter().flat_map(|(names, uses)| names.zip(uses)).collect();
    let shapes: HashMap<_, _> = cells("geometry_id")
        .zip(cells("geometry"))
        .into_iter()
        .flat_map(|(ids, shapes)| ids.zip(shapes))
        .collect();
    let [length, speed, crs] = ["long_length", "speed", "crs"]
        .map(|title| cells(title).and_then(|mut cells| cells.next()).filter(|cell| !cell.is_empty()));
    reading
        .filter
        .groups
        .extend(groups.into_iter().map(|(name, uses)| (name.to_lowercase(), uses.to_owned())));
    for (header, text) in [("length", length), ("free_speed", speed)] {
        match text.map(|text| Unit::parse(text).ok_or(text)) {
            Some(Ok(unit)) => links.hints.units.push((header, unit)),
            Some(Err(text)) => reading
                .doubt(format!("the unit {} is not known, so {header} is read without one.", quoted(text))),
            None => {}
        }
    }
    if let Some(name) = crs.filter(|name| System::named(name).is_ok()) {
        for table in nodes.iter_mut().map(|table| &mut **table).chain([&mut *links]) {
            table.hints.system = Some(name.into());
        }
    } else if let Some(crs) = crs.map(str::to_lowercase) {
        let geographic = ["4326", "crs84", "4269", "4258"].iter().any(|code| crs.contains(code))
            || (crs.contains("wgs") && !crs.contains("utm"));
        links.hints.geographic = Some(geographic);
        nodes.iter_mut().for_each(|table| table.hints.geographic = Some(geographic));
    }
    if !shapes.is_empty() && column(links, "geometry_id").is_some() {
        *links = with_shapes(links, &shapes, reading)?;
    }
    Ok(())
}

fn with_shapes(links: &Table, shapes: &HashMap<&str, &str>, reading: &mut Reading) -> Result<Table> {
    let (width, key) = (links.row_width(0), column(links, "geometry_id").unwrap_or(0));
    let (at, mut joined) = (column(links, "geometry").unwrap_or(width), links.emptied());
    kept::each_piece(links, reading, |piece, _, _| {
        (0..piece.len()).try_for_each(|row| {
            let shape =
                if joined.len() == 0 { Some("geometry") } else { shapes.get(piece.cell(row, key)).copied() };
            let cell = |column: usize| match piece.cell(row, column) {
                "" if column == at => shape.unwrap_or(""),
                cell => cell,
            };
            joined.push(piece.line(row), (0..piece.row_width(row).max(at + 1)).map(cell))
        })
    })?;
    Ok(joined)
}
