//! The columns that close arcs, and those that mark the connectors of a zone's centroid.

use std::collections::BTreeSet;

use surefoot_model::error::{Message, Remedy};

use crate::Reading;
use crate::columns::Columns;
use crate::headers::has_word;
use crate::headers::roles::{CLOSED, CONNECTOR, Column, OPEN, Sureness};
use crate::headers::words::is_in;
use crate::table::numbers::{is_gap, looks_numeric};
use crate::values::truth::truth;

const MOST_COLUMNS: usize = 50;
const MOST_VALUES: usize = 30;
const CLOSED_WORDS: &str =
    "closed closure blocked barred shut impassable gesperrt fermé fermée ferme cerrado cerrada chiuso chiusa";
/// In a column of states, these say the same.
const IDLE_WORDS: &str =
    "inactive disabled unavailable construction proposed planned abandoned disused removed";
const OPEN_WORDS: &str =
    "open active enabled available passable usable offen ouvert ouverte abierto abierta aperto aperta";
const CONNECTOR_WORDS: &str = "connector connectors centroid";
const ROAD_CLASSES: &str =
    "motorway trunk primary secondary tertiary unclassified residential living_street service road";
const PATH_CLASSES: &str = "footway path steps cycleway pedestrian bridleway";
/// Flags that describe a road and leave it open.
const TRAITS: &str = "bridge tunnel toll tolled lit paved reversed oneway way directed ramp roundabout junction highway motorway \
    urban rural bus bike cycle lane sidewalk parking signal signals link ferry major main public divided covered area key has";

/// Whether a cell of the role `closed` or `open` closes its arc. `None` if it says neither.
pub fn closes(cell: &str, role: Column) -> Option<bool> {
    match truth(cell).or(cell.eq_ignore_ascii_case("x").then_some(true)) {
        Some(is_set) => Some(is_set == (role == CLOSED)),
        None if is_gap(cell) => Some(false),
        None if has_word(cell, "not no") => None,
        None if has_word(cell, CLOSED_WORDS) || has_word(cell, IDLE_WORDS) => Some(true),
        None => has_word(cell, OPEN_WORDS).then_some(false),
    }
}

pub fn is_connector(cell: &str) -> bool {
    truth(cell).unwrap_or_else(|| has_word(cell, CONNECTOR_WORDS))
}

/// A column's different values, if they are few.
fn few_values<'a>(columns: &Columns<'a>, column: usize) -> Option<Vec<&'a str>> {
    let mut values = Vec::new();
    for cell in columns.cells(column) {
        if !values.contains(&cell) {
            if values.len() == MOST_VALUES {
                return None;
            }
            values.push(cell);
        }
    }
    Some(values)
}

/// A layer from OpenStreetMap has its footpaths among its roads. A graph was made for one way of travel.
fn asks_about_paths(columns: &Columns, column: usize, reading: &mut Reading) -> bool {
    if columns.table.hints.is_graph || !columns.headers[column].has("highway fclass class type") {
        return false;
    }
    let classes: BTreeSet<&str> = columns.cells(column).collect();
    let is_road = |class: &&str| is_in(ROAD_CLASSES, class.trim_end_matches("_link"));
    let roads: Vec<&str> = classes.iter().copied().filter(is_road).collect();
    if roads.is_empty() || !classes.iter().any(|class| is_in(PATH_CLASSES, class)) {
        return false;
    }
    let doubt =
        Message::from(format!("every arc is used, also those whose {} is a path.", columns.mention(column)));
    let remedy = Remedy::reading("where", "keep the roads for cars").to(&format!(
        "{}={}",
        columns.title(column),
        roads.join(",")
    ));
    reading.doubt(doubt.asks("Can paths be used?", "Yes, as any road").remedy(remedy));
    true
}

pub fn propose(columns: &mut Columns, reading: &mut Reading) {
    let mut is_stated = [false; 3];
    for (role, is_stated) in [CLOSED, OPEN, CONNECTOR].into_iter().zip(&mut is_stated) {
        let choice = columns.choice_for(role, reading.options);
        *is_stated = choice.is_some();
        if let Some(column) = choice.flatten() {
            columns.choose(role, column);
        }
    }
    let [has_closed, has_open, has_connector] = is_stated;
    let filtered: Vec<usize> = reading.filter.sieve(columns.table).columns().collect();
    let free: Vec<usize> =
        columns.unused().take(MOST_COLUMNS).filter(|column| !filtered.contains(column)).collect();
    for column in free {
        if asks_about_paths(columns, column, reading) {
            continue;
        }
        let Some(values) = few_values(columns, column).filter(|values| values.len() > 1) else { continue };
        let header = &columns.headers[column];
        let are_flags =
            values.iter().all(|cell| is_gap(cell) || truth(cell).is_some() || cell.eq_ignore_ascii_case("x"));
        let marks_connectors = if are_flags {
            header.has(CONNECTOR_WORDS)
        } else {
            values.iter().any(|cell| has_word(cell, CONNECTOR_WORDS))
        };
        if marks_connectors && !has_connector {
            let doubt = Message::from(format!(
                "{} marks connectors, but a route can pass through them as through any road.",
                columns.mention(column)
            ));
            let remedy = Remedy::column("connector", "use them only to start or end a trip")
                .to(&columns.reference(column));
            reading.doubt(
                doubt
                    .asks(
                        "Can a route take a short cut through a zone's centroid?",
                        "Yes, as through any node",
                    )
                    .remedy(remedy),
            );
        } else if !marks_connectors && !has_closed && !has_open && !columns.has(&[CLOSED]) {
            propose_closing(columns, column, &values, are_flags, reading);
        }
    }
}

fn propose_closing(
    columns: &mut Columns,
    column: usize,
    values: &[&str],
    are_flags: bool,
    reading: &mut Reading,
) {
    let header = &columns.headers[column];
    let (title, reference) = (columns.mention(column), columns.reference(column));
    let question = format!("Does {title} close arcs?");
    let closed = |action: &str| Remedy::column("closed", action).to(&reference);
    let open = |action: &str| Remedy::column("open", action).to(&reference);
    if are_flags && header.is_made_of(&[CLOSED_WORDS, "is road link arc edge"]) && header.has(CLOSED_WORDS) {
        columns.set(CLOSED, column, Sureness::Worded, "its header says so, and it holds only yes and no");
        if !columns.is_pinned(CLOSED, column) {
            let doubt = Message::from(format!("the arcs that {title} marks are closed."))
                .asks(&question, "Yes, those that it marks");
            reading.doubt(doubt.remedy(Remedy::column("closed", "keep them open").to("")));
        }
        return;
    }
    // A column of 0 and 1 can be anything, while true and false are written for a reason.
    let is_unknown_flag = !header.words.is_empty()
        && !header.has(TRAITS)
        && values.iter().any(|cell| truth(cell).is_some() && !looks_numeric(cell));
    let remedies = match () {
        () if !are_flags
            && values.iter().any(|cell| truth(cell).is_none() && closes(cell, CLOSED) == Some(true)) =>
        {
            vec![closed("close those that it calls closed")]
        }
        () if !are_flags && header.has(CLOSED_WORDS) && values.contains(&"") => {
            vec![
                Remedy::reading("where", "keep only those where it is blank")
                    .to(&format!("{}=", columns.title(column))),
            ]
        }
        () if !are_flags => return,
        () if header.has(CLOSED_WORDS) || header.has(IDLE_WORDS) => vec![closed("close those that it marks")],
        () if header.has(OPEN_WORDS) => vec![open("close those that it does not mark")],
        () if is_unknown_flag || header.has("status state") => {
            vec![closed("close those where it is true"), open("close those where it is false")]
        }
        () => return,
    };
    let doubt = Message::from(format!("every arc is open, whatever its {title} is."));
    reading.doubt(doubt.asks(&question, "No, every arc is open").remedies(remedies));
}
