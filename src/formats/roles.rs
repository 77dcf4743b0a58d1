//! What each file is for, worked out from its content and its companions.

use crate::names::named;

use super::ReadOptions;
use super::columns::{ARC_MEAN, ARCS, CLIENT, Columns, FROM, LINKS, LONG_SAMPLES, POINTS, SITE, TO, WEIGHT};
use super::document::{Content, Document};
use super::matrix::Square;
use super::nodes::has_coordinates;
use super::table::Table;
use super::table::numbers::{is_gap, looks_numeric};

named! {
    /// What a file or a sheet is for.
    pub enum Role {
        /// A route problem's arcs, or an instance file.
        Network = "network", "Network", since 1;
        /// A location problem's matrix, links or points, or an instance file.
        Costs = "costs", "Costs for centres", since 1;
        /// Positions of nodes, sites or clients.
        Nodes = "nodes", "Positions", since 1;
        /// Observed costs.
        Samples = "samples", "Observations", since 1;
        /// Observed costs that only a back-test sees.
        TestSamples = "test-samples", "Test observations", since 1;
        /// A covariance matrix.
        Covariance = "covariance", "Covariance", since 1;
        /// Not used.
        Ignored = "ignored", "Not used", since 1;
    }
}

impl Role {
    pub(crate) fn is_main(self) -> bool {
        matches!(self, Role::Network | Role::Costs)
    }
}

/// What a document's content alone suggests.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    Certain(Role),
    /// Points to cluster if alone, else positions. Weights make the first likelier.
    Coordinates {
        weighted: bool,
    },
    /// Three numeric columns with no header: positions beside other data, else an edge list.
    Triples,
    /// Costs if alone, else a covariance.
    Square {
        symmetric: bool,
        zero_diagonal: bool,
    },
    Numbers,
    /// A table whose columns the user will have to name, with the likelier of the two main roles.
    Unrecognised(Role),
    /// Too small to be data, such as a sheet of notes.
    Scraps,
}

pub fn shape(document: &Document, options: &ReadOptions) -> Shape {
    match &document.content {
        Content::Network(_) => Shape::Certain(Role::Network),
        Content::Instance(text) => {
            Shape::Certain(if text.contains("\"network\":") { Role::Network } else { Role::Costs })
        }
        Content::Array(array) if array.rows == array.columns => {
            square_shape(array.rows, |row, column| array.values[row * array.rows + column])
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
        symmetric: crate::model::costs::pairs(order.min(20)).all(|(a, b)| is_close(entry(a, b), entry(b, a))),
        zero_diagonal: (0..order).all(|index| is_close(entry(index, index), 0.0)),
    }
}

fn table_shape(table: &Table, options: &ReadOptions) -> Shape {
    let columns = |roles| Columns::find(table, roles, options);
    let (body, arcs) = (table.body(), columns(ARCS));
    let is_numeric = |row: usize| table.cells(row).skip(1).all(|cell| is_gap(cell) || looks_numeric(cell));
    let has_numeric_rows = body.clone().skip(1).take(20).all(is_numeric);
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
    match square {
        Some((true, Shape::Square { zero_diagonal, .. })) => Shape::Square { symmetric: true, zero_diagonal },
        _ if columns(LINKS).has(&[SITE, CLIENT]) => Shape::Certain(Role::Costs),
        _ if arcs.has(&[FROM, TO]) && !is_lettered => Shape::Certain(Role::Network),
        _ if has_coordinates(&columns(POINTS)) => {
            Shape::Coordinates { weighted: columns(POINTS).has(&[WEIGHT]) }
        }
        _ if columns(LONG_SAMPLES).has(LONG_SAMPLES) => Shape::Certain(Role::Samples),
        _ if super::pmed::is_complete(table) => Shape::Certain(Role::Costs),
        Some((_, shape)) => shape,
        _ if arcs.header.is_none()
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

impl Shape {
    /// How well the document would do as the main one. 0 if not at all.
    pub fn claim_to_main(self) -> u8 {
        match self {
            Shape::Certain(role) if role.is_main() => 5,
            Shape::Square { zero_diagonal: true, .. } => 4,
            Shape::Unrecognised(_) | Shape::Coordinates { weighted: true } => 3,
            Shape::Coordinates { weighted: false } => 2,
            Shape::Triples | Shape::Scraps => 1,
            _ => 0,
        }
    }

    pub fn role(self, name: &str, is_main: bool) -> Role {
        let hints = |words: &[&str]| words.iter().any(|word| name.to_lowercase().contains(word));
        let samples = if hints(&["test", "holdout", "held"]) { Role::TestSamples } else { Role::Samples };
        match self {
            Shape::Certain(Role::Samples) | Shape::Numbers => samples,
            Shape::Certain(role) => role,
            Shape::Unrecognised(role) if is_main => role,
            Shape::Triples | Shape::Scraps if is_main => Role::Network,
            _ if is_main => Role::Costs,
            Shape::Triples if hints(&["sample", "observ"]) => samples,
            Shape::Coordinates { .. } | Shape::Triples => Role::Nodes,
            Shape::Square { symmetric, .. } if symmetric || hints(&["cov", "sigma"]) => Role::Covariance,
            Shape::Square { .. } => samples,
            Shape::Unrecognised(_) | Shape::Scraps => Role::Ignored,
        }
    }
}
