//! The layout of the costs of a location problem.

use surefoot_model::error::Result;

use super::companions::Companions;
use super::links::LinkColumns;
use super::origins::Ends;
use super::{crossed, links, matrix, origins};
use crate::columns::Columns;
use crate::context::STATED;
use crate::coordinates::has_points;
use crate::headers::roles::{CLIENT, FROM, LINK_MEAN, LINKS, POINTS, SITE, TO};
use crate::matrix::{Rectangle, Square};
use crate::plan::{Layout, Side};
use crate::table::Table;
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
    match table.plan().layout {
        Some(Layout::Arcs | Layout::Log | Layout::Trip | Layout::Adjacency) => return Ok(Some(Ends::Arcs)),
        Some(Layout::Points | Layout::Matrix | Layout::Rectangle | Layout::OrLibrary) => return Ok(None),
        _ => {}
    }
    let Some(arcs) = origins::find(table, reading.options).filter(|_| !Square::is_labelled(table)) else {
        return Ok(None);
    };
    if Columns::find(table, LINKS, reading.options).has(&[SITE, CLIENT]) {
        let ends = arcs.get(FROM).zip(arcs.get(TO));
        return Ok(ends.map(|ends| Ends::Pairs { columns: ends.into(), is_triangle: false }));
    }
    origins::decide(&arcs, reading).map(Some)
}

/// What the layouts are judged by, which is worked out once.
struct Signs<'a> {
    table: &'a Table,
    links: Columns<'a>,
    points: Columns<'a>,
    square: Result<Square<'a>>,
}

/// A layout that the table could have, with the reason.
type Candidate = Option<(Layout, &'static str)>;

impl Signs<'_> {
    fn labelled_square(&self) -> Candidate {
        let is_apart =
            |square| Rectangle::find(self.table).is_some_and(|matrix| matrix.is_numbered_apart(square));
        let fits = self
            .square
            .as_ref()
            .is_ok_and(|square| square.is_numeric() && square.has_same_labels() && !is_apart(square));
        fits.then_some((Layout::Matrix, "it has the same labels above and beside it"))
    }

    fn named_links(&self) -> Candidate {
        self.links
            .has(&[SITE, CLIENT])
            .then_some((Layout::Links, "it has a column of sites and one of clients"))
    }

    fn is_broken_square(&self) -> bool {
        Square::is_labelled(self.table) && self.square.is_err()
    }

    fn points(&self) -> Candidate {
        (!self.is_broken_square() && has_points(&self.points))
            .then_some((Layout::Points, "its rows have coordinates"))
    }

    fn or_library(&self) -> Candidate {
        (!self.is_broken_square() && pmed::is_like(self.table))
            .then_some((Layout::OrLibrary, "its first row counts the nodes and the edges below it"))
    }

    fn crossed_links(&self) -> Candidate {
        crossed::find(&self.links).map(|_| (Layout::Links, "its rows pair off two separate sets of ids"))
    }

    fn rectangle(&self) -> Candidate {
        let matrix = Rectangle::find(self.table)?;
        matrix
            .is_likelier_than(self.square.as_ref().ok())
            .then_some((Layout::Rectangle, "it is a grid of numbers whose two sides differ"))
    }

    fn incomplete_links(&self) -> Candidate {
        let has_key = [SITE, CLIENT].iter().any(|&role| self.links.is_spelt(role));
        let fits =
            !self.is_broken_square() && (self.links.is_spelt(LINK_MEAN) || (has_key && self.square.is_err()));
        fits.then_some((Layout::Links, "it has some of the headers of links"))
    }

    /// The first candidate wins.
    fn layout(&self) -> (Layout, &'static str) {
        let candidates = [
            Self::labelled_square,
            Self::named_links,
            Self::points,
            Self::or_library,
            Self::crossed_links,
            Self::rectangle,
            Self::incomplete_links,
        ];
        candidates
            .into_iter()
            .find_map(|candidate| candidate(self))
            .unwrap_or((Layout::Matrix, "no other layout fits"))
    }
}

pub fn propose<'a>(
    table: &'a Table,
    ends: Option<Ends>,
    companions: &Companions,
    reading: &mut Reading,
) -> Result<Costs<'a>> {
    let plan = table.plan();
    if let Some(Ends::Pairs { columns, is_triangle }) = ends {
        reading.decide_layout(table, Layout::Links, "its rows pair origins with destinations");
        return links::of_pairs(table, columns, is_triangle, companions, reading).map(Costs::Links);
    }
    let signs = Signs {
        table,
        links: Columns::find(table, LINKS, reading.options),
        points: Columns::find(table, POINTS, reading.options),
        square: Square::find(table, None),
    };
    let (layout, reason) = match plan.layout {
        Some(
            layout
            @ (Layout::Links | Layout::Points | Layout::Matrix | Layout::Rectangle | Layout::OrLibrary),
        ) => (layout, STATED),
        _ if plan.block.is_some() => (Layout::Rectangle, "it has a block of costs"),
        _ => signs.layout(),
    };
    reading.decide_layout(table, layout, reason);
    let Signs { mut links, points, square, .. } = signs;
    let block = plan.block.as_ref().map(|columns| matrix::of_block(table, columns, reading)).transpose()?;
    Ok(match layout {
        Layout::Links => {
            let is_named = links.has(&[SITE, CLIENT]);
            if !is_named && let Some(keys) = crossed::find(&links) {
                links::assign(&mut links, keys, true, reading);
            }
            Costs::Links(LinkColumns { is_named, ..links::settle(links, None, companions, reading)? })
        }
        Layout::Points => {
            matrix::ask_about_block(&points, reading);
            Costs::Points(points)
        }
        Layout::OrLibrary if pmed::is_like(table) => Costs::OrLibrary,
        Layout::OrLibrary => return Err(table.error("it is no OR-Library file")),
        Layout::Rectangle => {
            let found = block
                .or_else(|| Rectangle::find(table))
                .ok_or_else(|| table.error("it is no grid of numbers with different labels"))?;
            let rows = matrix::orient(&found, companions, reading)?;
            Costs::Rectangle(found, rows)
        }
        _ => {
            let square = match block {
                Some(block) => Square::of_block(block)?,
                None if plan.layout.is_some() || Square::is_labelled(table) => square?,
                None => {
                    square.map_err(|error| error.within("no headers of points or of links are recognised"))?
                }
            };
            if plan.layout.is_none()
                && !square.has_same_labels()
                && square.order <= 4
                && square.header.is_some()
            {
                reading.unsure.push(reading.current);
            }
            Costs::Square(square)
        }
    })
}
