//! Whether a network comes as a matrix.

use surefoot_model::costs::pairs;
use surefoot_model::error::Result;

use super::ends;
use crate::Reading;
use crate::columns::Columns;
use crate::context::STATED;
use crate::headers::roles::{ARCS, FROM};
use crate::matrix::Square;
use crate::plan::Layout;
use crate::table::Table;
use crate::table::numbers::plain;

/// The matrix whose entries are the roads, or `None` if the table has a row for each arc.
pub fn adjacency<'a>(table: &'a Table, reading: &mut Reading) -> Result<Option<Square<'a>>> {
    let plan = table.plan();
    if plan.layout == Some(Layout::Adjacency) {
        reading.decide_layout(table, Layout::Adjacency, STATED);
        return match &plan.block {
            Some(columns) => Square::of_block(super::matrix::of_block(table, columns, reading)?).map(Some),
            None => Square::find(table, None).map(Some),
        };
    }
    let is_tall = table.stream.is_some() || table.body().len() > 2 * table.width(0..table.len());
    if is_tall || matches!(plan.layout, Some(Layout::Arcs | Layout::Log | Layout::Trip)) {
        return Ok(None);
    }
    let arcs = Columns::find(table, ARCS, reading.options);
    let has_ends = ends::keys(&arcs).is_some();
    let square = match Square::find(table, None) {
        Ok(square) if square.is_numeric() && !arcs.is_chosen(FROM) => square,
        Err(error) if Square::is_labelled(table) && !has_ends => return Err(error),
        _ => return Ok(None),
    };
    let is_empty = |at: usize| plain(square.cell(at, at)).is_none_or(|value| value == 0.0);
    // Three rows of three numbers are likelier to be three arcs, unless they mirror each other.
    let is_large = square.order > 3
        || (square.order == 3 && pairs(3).all(|(a, b)| square.cell(a, b) == square.cell(b, a)));
    let reason = if square.has_same_labels() {
        "it has the same labels above and beside it"
    } else if !has_ends && is_large && (0..square.order).all(is_empty) {
        "it is a square of numbers with an empty diagonal"
    } else {
        return Ok(None);
    };
    reading.decide_layout(table, Layout::Adjacency, reason);
    Ok(Some(square))
}
