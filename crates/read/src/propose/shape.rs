//! What a document is for, as far as its content alone suggests.

use super::observations::by_row;
use super::{crossed, repeats, signs};
use crate::columns::Columns;
use crate::document::{Content, Document};
use crate::headers::has_word;
use crate::headers::roles::{
    ARC_ID, ARC_MEAN, ARC_WHEN, ARCS, CLIENT, DEMAND_ID, END_AXES, FROM, HIGH, LINKS, LONG_DEMAND,
    LONG_SAMPLES, LOW, POINTS, SD, SHAPE, SITE, TO, VALUE, WEIGHT, WHEN,
};
use crate::matrix::Square;
use crate::plan::{Layout, Side};
use crate::table::Table;
use crate::table::numbers::{NO_VALUE, is_gap, looks_numeric};
use crate::{ReadOptions, Role, coordinates, gmns, pmed};

/// What a document's content alone suggests.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    Certain(Role),
    /// Rows with two ends. Those with times are observations beside a network, and else both at once.
    Arcs {
        has_costs: bool,
        has_ids: bool,
        has_sds: bool,
        is_timed: bool,
    },
    /// Points to cluster if alone, else positions. Weighted clients make the first likelier.
    Coordinates {
        side: Option<Side>,
        weighted: bool,
    },
    /// Three numeric columns with no header: positions beside other data, else an edge list.
    Triples,
    /// Costs if alone, else a covariance.
    Square {
        symmetric: bool,
        zero_diagonal: bool,
    },
    /// Costs from sites to other places, unless it comes beside a network.
    Rectangle,
    Numbers,
    /// A table whose columns the user will have to name, with the likelier of the two main roles.
    Unrecognised(Role),
    /// Too small to be data, such as a sheet of notes.
    Scraps,
}

pub fn shape(document: &Document, options: &ReadOptions) -> Shape {
    match &document.content {
        Content::Network(_) => Shape::Certain(Role::Network),
        Content::Program(_) => Shape::Certain(Role::Program),
        Content::Instance(text) if text.contains("\"program\":") => Shape::Certain(Role::Program),
        Content::Instance(text) => {
            Shape::Certain(if text.contains("\"network\":") && !text.contains("\"site_nodes\":") {
                Role::Network
            } else {
                Role::Costs
            })
        }
        Content::Tsplib(_) => Shape::Certain(Role::Costs),
        Content::Array(array) if array.rows == array.columns => {
            square_shape(array.rows, |row, column| array.at(row * array.rows + column))
        }
        Content::Array(_) => Shape::Numbers,
        Content::Table(table) => table_shape(table, options),
    }
}

/// Judged on the top left corner, which is enough to tell kinds of file apart.
fn square_shape(order: usize, entry: impl Fn(usize, usize) -> f64) -> Shape {
    let is_close = |a: f64, b: f64| {
        a.is_nan() || b.is_nan() || a == b || (a - b).abs() <= 1e-3 * a.abs().max(b.abs()) + 1e-9
    };
    Shape::Square {
        symmetric: surefoot_model::costs::pairs(order.min(20))
            .all(|(a, b)| is_close(entry(a, b), entry(b, a))),
        zero_diagonal: (0..order).all(|index| is_close(entry(index, index), 0.0)),
    }
}

fn table_shape(table: &Table, options: &ReadOptions) -> Shape {
    match table.plan().layout {
        Some(Layout::Trip | Layout::Adjacency) => return Shape::Certain(Role::Network),
        Some(Layout::Matrix | Layout::Rectangle | Layout::OrLibrary) => return Shape::Certain(Role::Costs),
        Some(Layout::Values | Layout::ByColumn | Layout::ByRow) => return Shape::Certain(Role::Samples),
        _ => {}
    }
    let columns = |roles| Columns::find(table, roles, options);
    let (body, arcs) = (table.body(), columns(ARCS));
    let is_numeric = |row: usize| {
        let labels = 1 + usize::from(table.row_width(row) > 3);
        table.cells(row).skip(labels).all(|cell| is_gap(cell) || looks_numeric(cell) || cell == NO_VALUE)
            || table.is_footnote(row, 2)
    };
    let has_numeric_rows = body.clone().skip(1 + usize::from(body.len() > 3)).take(20).all(is_numeric);
    let square = Square::find(table, None).ok().filter(Square::is_numeric).map(|square| {
        (
            square.has_same_labels(),
            square_shape(square.order, |row, column| {
                square.cell(row, column).replace(',', ".").parse().unwrap_or(f64::NAN)
            }),
        )
    });
    // Observations of arcs called a and b have the headers of an arc table, but nothing else of one.
    let is_lettered =
        arcs.get(FROM).is_some_and(|column| arcs.title(column).len() == 1) && !arcs.has(&[ARC_MEAN]);
    let has_ids_first = || {
        body.clone().skip(1).take(50).all(|row| {
            table.cell(row, 0).parse::<u64>().is_ok() && table.cell(row, 0) != table.cell(row - 1, 0)
        })
    };
    let (points, long) = (columns(POINTS), columns(LONG_SAMPLES));
    let has_points = coordinates::has_points(&points);
    let has_ends =
        (arcs.has(&[FROM, TO]) && !is_lettered) || arcs.has(&END_AXES) || (arcs.has(&[SHAPE]) && !has_points);
    // Origins that are never destinations make no network. An edge list's `weight` is its cost.
    let has_demand = || {
        let links = columns(LINKS);
        links.get(WEIGHT).is_some_and(|column| !links.headers[column].has("weight"))
            && crossed::find(&links).is_some()
    };
    match square {
        _ if gmns::is_settings(table) => Shape::Certain(Role::Settings),
        Some((true, Shape::Square { zero_diagonal, .. })) => Shape::Square { symmetric: true, zero_diagonal },
        _ if long.has(&[SITE, CLIENT, VALUE]) && arcs.has(&[ARC_WHEN]) => Shape::Certain(Role::Samples),
        _ if columns(LINKS).has(&[SITE, CLIENT]) => Shape::Certain(Role::Costs),
        _ if has_ends && has_demand() => Shape::Certain(Role::Costs),
        _ if has_ends => Shape::Arcs {
            has_sds: arcs.has(&[SD]),
            has_ids: arcs.has(&[ARC_ID]),
            has_costs: arcs.has(&[ARC_MEAN]) || arcs.has(&[LOW, HIGH]),
            is_timed: (arcs.has(&[ARC_WHEN])
                && (table.stream.is_some() || 10 * repeats::count(&arcs) >= arcs.rows.len()))
                || !by_row::timed_columns(&arcs).is_empty(),
        },
        _ if has_points => Shape::Coordinates { side: signs::side(&points), weighted: points.has(&[WEIGHT]) },
        _ if columns(LONG_DEMAND).has(&[DEMAND_ID, WHEN, VALUE]) => Shape::Certain(Role::Samples),
        _ if long.has(&[ARC_ID, WHEN]) || (long.has(&[WHEN, VALUE]) && long.width() > 2) => {
            Shape::Certain(Role::Samples)
        }
        _ if long.has(&[ARC_ID]) && !by_row::timed_columns(&long).is_empty() => Shape::Certain(Role::Samples),
        _ if crossed::find(&columns(LINKS)).is_some() => Shape::Certain(Role::Costs),
        _ if points.has(&[WEIGHT]) && points.width() == 2 => Shape::Certain(Role::Nodes),
        _ if let Some(side) = signs::listed_side(&points, options) => {
            Shape::Certain(if side == Side::Sites { Role::Sites } else { Role::Nodes })
        }
        _ if has_numeric_rows && long.width() > 1 && long.profile(0).is_dates => {
            Shape::Certain(Role::Samples)
        }
        _ if pmed::is_complete(table) => Shape::Certain(Role::Costs),
        _ if signs::is_rectangle(table, options) => Shape::Rectangle,
        Some((_, Shape::Square { zero_diagonal: false, .. })) if long.get(WHEN) == Some(0) => Shape::Numbers,
        Some((_, shape)) => shape,
        _ if arcs.header_row.is_none()
            && table.width(body.clone()) == 3
            && (has_ids_first() || !has_numeric_rows) =>
        {
            Shape::Triples
        }
        _ if has_numeric_rows && body.len() > 1 => Shape::Numbers,
        _ if body.len() < 2 || table.width(body.clone()) < 3 => Shape::Scraps,
        _ if [SITE, CLIENT, WEIGHT].iter().any(|&role| columns(LINKS).has(&[role])) => {
            Shape::Unrecognised(Role::Costs)
        }
        _ => Shape::Unrecognised(Role::Network),
    }
}

/// Two documents with this claim or more cannot be told apart by it.
pub const SURE_CLAIM: u8 = 5;

pub fn is_named_trips(table: &Table) -> bool {
    has_word(table.own_name(), "trip trips od pairs queries journeys")
}

/// Whether a long table's first arc has its nodes in an arc table.
pub fn is_about(long: &Table, arcs: &Table, options: &ReadOptions) -> bool {
    let [long, arcs] = [long, arcs].map(|table| Columns::find(table, &[FROM, TO], options));
    let is_node =
        |id: &str| arcs.data_rows().any(|row| [FROM, TO].iter().any(|&role| arcs.cell(row, role) == id));
    long.data_rows().take(1).all(|row| [FROM, TO].iter().all(|&role| is_node(long.cell(row, role))))
}

impl Shape {
    /// How well the document would do as the main one. 0 if not at all.
    pub fn claim_to_main(self) -> u8 {
        match self {
            Shape::Certain(role) if role.is_main() => 7,
            Shape::Arcs { is_timed: true, .. } => SURE_CLAIM,
            // Ends alone can be trips.
            Shape::Arcs { has_costs, has_ids, .. } => 6 + u8::from(has_costs || has_ids),
            Shape::Square { zero_diagonal: true, .. } | Shape::Rectangle => 4,
            Shape::Unrecognised(_) | Shape::Coordinates { side: Some(Side::Clients), weighted: true } => 3,
            Shape::Coordinates { side: None | Some(Side::Clients), .. } => 2,
            Shape::Triples | Shape::Scraps | Shape::Coordinates { .. } => 1,
            _ => 0,
        }
    }

    /// The name decides where the shape allows several roles.
    pub fn role(self, name: &str, is_main: bool) -> Role {
        let hints = |list: &str| has_word(name, list);
        let samples =
            if hints("test testing holdout held validation") { Role::TestSamples } else { Role::Samples };
        match self {
            Shape::Certain(Role::Samples) | Shape::Numbers => samples,
            Shape::Arcs { is_timed: true, .. } if !is_main => samples,
            Shape::Arcs { .. } => Role::Network,
            Shape::Certain(role) => role,
            Shape::Unrecognised(role) if is_main => role,
            Shape::Triples | Shape::Scraps if is_main => Role::Network,
            _ if is_main => Role::Costs,
            Shape::Triples if hints("sample samples observed observation observations") => samples,
            Shape::Coordinates { .. } | Shape::Triples => Role::Nodes,
            Shape::Square { symmetric, .. } if symmetric || hints("cov covariance covar sigma") => {
                Role::Covariance
            }
            Shape::Square { .. } | Shape::Rectangle => samples,
            Shape::Unrecognised(_) | Shape::Scraps => Role::Ignored,
        }
    }
}
