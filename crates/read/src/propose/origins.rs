//! A table with two ends in a row: a list of origins and destinations, or else a network's arcs.

use std::collections::HashSet;

use surefoot_model::error::{Message, Remedy, Result};
use surefoot_model::places::Places;

use super::ends;
use crate::columns::Columns;
use crate::headers::roles::{
    ARC_MEAN, ARC_WHEN, ARCS, DIRECTED, FROM, ONE_WAY, POINTS, REVERSE, TO, TWO_WAY, X,
};
use crate::plan::Layout;
use crate::table::Table;
use crate::table::numbers::looks_numeric;
use crate::{ReadOptions, Reading, coordinates, kept, limits};

/// A list with this share of all pairs is one that lacks a few, and no network.
const NEARLY_ALL: f64 = 0.8;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ends {
    Arcs,
    /// The columns of the origins and of the destinations.
    Pairs {
        columns: [usize; 2],
        is_triangle: bool,
    },
}

/// The table as arcs, if it has ends.
pub fn find<'a>(table: &'a Table, options: &ReadOptions) -> Option<Columns<'a>> {
    let arcs = Columns::find(table, ARCS, options);
    let is_bare = arcs.header_row.is_none() && arcs.width() == 3 && !arcs.cells(1).any(looks_numeric);
    // Places called a and b, or points with a start and an end, have the headers of arcs and nothing else of them.
    let has_cost = arcs.is_chosen(FROM)
        || arcs.is_chosen(ARC_MEAN)
        || arcs.header(ARC_MEAN).is_some_and(|header| header.unknown_words() == 0);
    let is_lettered = arcs.get(FROM).is_some_and(|column| arcs.title(column).len() == 1 && column > 0);
    let has_points = || {
        let points = Columns::find(table, POINTS, options);
        // An arc from x to y is no header.
        let is_an_arc = points.header_row > arcs.header_row
            && [FROM, TO]
                .iter()
                .any(|&end| arcs.get(end).is_some_and(|column| points.get(X) == Some(column)));
        coordinates::are_present(&points) && !is_an_arc
    };
    let is_other = (is_lettered && !has_cost) || (!(has_cost && arcs.has(&[FROM, TO])) && has_points());
    (is_bare || (ends::keys(&arcs).is_some() && !is_other)).then_some(arcs)
}

#[derive(Default)]
struct Pairs {
    places: Places,
    pairs: HashSet<[usize; 2]>,
}

impl Pairs {
    fn add(&mut self, table: &Table, rows: impl Iterator<Item = usize>, columns: [usize; 2]) -> Result<()> {
        for ids in
            rows.map(|row| columns.map(|column| table.cell(row, column))).filter(|ids| !ids.contains(&""))
        {
            limits::check_so_far(self.pairs.len(), limits::LINKS, "pairs of places")?;
            self.pairs.insert(ids.map(|id| self.places.add(id)));
        }
        Ok(())
    }

    /// Whether they are a list, and if so whether it is one triangle of a matrix; and whether that is sure.
    fn judge(&self, is_worded: bool) -> (Option<bool>, bool) {
        let [origins, destinations] =
            [0, 1].map(|end| self.pairs.iter().map(|pair| pair[end]).collect::<HashSet<_>>());
        let (count, shared) = (self.places.len(), origins.intersection(&destinations).count());
        let own = self.pairs.iter().filter(|pair| pair[0] == pair[1]).count();
        let (others, possible) = (self.pairs.len() - own, origins.len() * destinations.len() - shared);
        let is_one_way = self.pairs.iter().all(|&[a, b]| a == b || !self.pairs.contains(&[b, a]));
        let is_triangle = count > 2
            && is_one_way
            && 2 * others == count * (count - 1)
            && (count > 3 || is_worded || own > 0);
        let is_dense = others as f64 >= NEARLY_ALL * possible as f64 && (!is_one_way || is_worded);
        let has_diagonal = own > 0 && 2 * own > shared;
        match () {
            () if is_triangle => (Some(true), true),
            () if shared == 0 || has_diagonal => (Some(false), true),
            () if is_dense => (Some(false), is_worded),
            () => (None, !is_worded),
        }
    }
}

/// The columns of the ends, unless something that only roads have says that these are roads.
fn end_columns(arcs: &Columns, options: &ReadOptions) -> Option<[usize; 2]> {
    let is_roads = arcs.table.hints.is_graph
        || options.undirected
        || arcs.is_chosen(FROM)
        || ends::keys(arcs).is_some_and(|keys| keys != [FROM, TO])
        || [DIRECTED, TWO_WAY, ONE_WAY, REVERSE].iter().any(|&role| arcs.has(&[role]));
    let columns = arcs.get(FROM).zip(arcs.get(TO)).map_or([0, 1], Into::into);
    (!is_roads).then_some(columns)
}

fn is_worded(arcs: &Columns) -> bool {
    arcs.header(FROM).is_some_and(|header| header.has("origin orig o"))
}

/// By the rows that are in memory.
pub fn is_list(arcs: &Columns, options: &ReadOptions) -> bool {
    let mut pairs = Pairs::default();
    end_columns(arcs, options).is_some_and(|columns| {
        pairs.add(arcs.table, arcs.data_rows(), columns).is_ok() && pairs.judge(is_worded(arcs)).0.is_some()
    })
}

/// Decides by all the rows, and warns where the other reading is possible.
pub fn decide(arcs: &Columns, reading: &mut Reading) -> Result<Ends> {
    let Some(columns) = end_columns(arcs, reading.options) else { return Ok(Ends::Arcs) };
    let mut pairs = Pairs::default();
    // Only observations, or a table that is filtered, can have more rows than there can be links. The pieces of any
    // other are counted first, so that one that is too long is refused before its ids are looked up.
    let is_counted = arcs.table.stream.is_some()
        && !arcs.has(&[ARC_WHEN])
        && reading.filter.sieve(arcs.table).columns().next().is_none();
    let mut held: Vec<Table> = Vec::new();
    kept::each_piece(arcs.table, reading, |piece, is_first, _| {
        if !is_counted {
            return pairs.add(piece, arcs.continued(piece, is_first).data_rows(), columns);
        }
        held.push(piece.clone());
        let rows: usize = held.iter().map(Table::len).sum();
        limits::check_so_far(held.iter().map(Table::bytes).sum(), limits::FILE_BYTES, "bytes of cells")?;
        limits::check_so_far(rows - rows / 10, limits::LINKS, "rows of links or arcs")
    })?;
    for (at, piece) in held.into_iter().enumerate() {
        pairs.add(&piece, arcs.continued(&piece, at == 0).data_rows(), columns)?;
    }
    let ((list, is_sure), [from, to]) =
        (pairs.judge(is_worded(arcs)), columns.map(|column| arcs.title(column)));
    if arcs.table.plan().layout == Some(Layout::Links) {
        return Ok(Ends::Pairs { columns, is_triangle: list == Some(true) });
    }
    let question = "Are the rows links or roads?";
    let as_links = |doubt: &str| {
        Message::from(doubt)
            .asks(question, "Links from a site to a client")
            .remedy(Remedy::column("from", "read them as roads").to(&from))
    };
    match list {
Some(true) => reading.doubt(as_links("each pair of its places has one row, which is taken to hold both ways.")),
_ if is_sure => {}
Some(false) => reading.doubt(as_links("its rows pair nearly all its places, so each is read as a link from a site to a client, and not as a road.")),
None => reading.doubt(
Message::from("its rows pair few of its places, so they are read as roads, and a link is a shortest path over them.")
.asks(question, "Roads")
.remedy(Remedy::column("site", "read them as the only links").to(&from))
.remedy(Remedy::column("client", "").to(&to).further()),
),
}
    Ok(list.map_or(Ends::Arcs, |is_triangle| Ends::Pairs { columns, is_triangle }))
}
