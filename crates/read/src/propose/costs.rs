//! The layout of the costs of a location problem.

use surefoot_model::error::{Remedy, Result};

use super::companions::Companions;
use super::links::LinkColumns;
use super::matrix::orient;
use super::origins::Ends;
use super::{crossed, links, origins};
use crate::columns::Columns;
use crate::coordinates::has_points;
use crate::headers::roles::{CLIENT, FROM, LINK_MEAN, LINKS, POINTS, SITE, TO};
use crate::matrix::{Rectangle, Square};
use crate::table::Table;
use crate::terms::Side;
use crate::{Reading, pmed};

pub enum Costs<'a> {
    Links(LinkColumns<'a>),
    Points(Columns<'a>),
    Square(Square<'a>),
    /// With what its rows are.
    Rectangle(Rectangle<'a>, Side),
    OrLibrary,
}

/// What the rows are, if each has two ends. A network can be too long to hold, so this comes first.
pub fn ends(table: &Table, reading: &mut Reading) -> Result<Option<Ends>> {
    let Some(arcs) = origins::find(table, reading.options).filter(|_| !Square::is_labelled(table)) else {
        return Ok(None);
    };
    if Columns::find(table, LINKS, reading.options).has(&[SITE, CLIENT]) {
        let ends = arcs.get(FROM).zip(arcs.get(TO));
        return Ok(ends.map(|ends| Ends::Pairs { columns: ends.into(), is_triangle: false }));
    }
    origins::decide(&arcs, reading).map(Some)
}

pub fn propose<'a>(
    table: &'a Table,
    ends: Option<Ends>,
    companions: &Companions,
    reading: &mut Reading,
) -> Result<Costs<'a>> {
    if let Some(Ends::Pairs { columns, is_triangle }) = ends {
        return links::of_pairs(table, columns, is_triangle, companions, reading).map(Costs::Links);
    }
    let mut links = Columns::find(table, LINKS, reading.options);
    let points = Columns::find(table, POINTS, reading.options);
    let square = Square::find(table, None);
    let is_apart = |square| Rectangle::find(table).is_some_and(|matrix| matrix.is_numbered_apart(square));
    let is_labelled_matrix = square
        .as_ref()
        .is_ok_and(|square| square.is_numeric() && square.has_same_labels() && !is_apart(square));
    let rectangle = || Rectangle::find(table).filter(|matrix| matrix.is_likelier_than(square.as_ref().ok()));
    let is_broken_square = Square::is_labelled(table) && square.is_err();
    Ok(match () {
        () if is_labelled_matrix => Costs::Square(square?),
        () if links.has(&[SITE, CLIENT]) => {
            Costs::Links(LinkColumns { is_named: true, ..links::settle(links, None, companions, reading)? })
        }
        () if !is_broken_square && has_points(&points) => Costs::Points(points),
        () if !is_broken_square && pmed::is_like(table) => Costs::OrLibrary,
        () if let Some(keys) = crossed::find(&links) => {
            links::assign(&mut links, keys, true, reading);
            Costs::Links(links::settle(links, None, companions, reading)?)
        }
        () if let Some(matrix) = rectangle() => {
            let rows = orient(&matrix, companions, reading)?;
            Costs::Rectangle(matrix, rows)
        }
        () if is_broken_square => Costs::Square(square?),
        () if [SITE, CLIENT, LINK_MEAN].iter().any(|&role| links.is_spelt(role)) && square.is_err()
            || links.is_spelt(LINK_MEAN) =>
        {
            Costs::Links(links::settle(links, None, companions, reading)?)
        }
        () => {
            let links = Remedy::column("site", "for a table of links, name its site and client");
            let points = Remedy::column("x", "for points, name their x and y");
            Costs::Square(square.map_err(|error| error.remedy(links).remedy(points))?)
        }
    })
}
