//! Which ways a row can be travelled.

use std::collections::HashSet;

use surefoot_model::error::{Message, Remedy, Result, quoted};
use surefoot_model::network::{Network, Road};

use super::points::key_at;
use crate::Reading;
use crate::columns::Columns;
use crate::headers::roles::{Column, DIRECTED, DIRECTION, ONE_WAY, REVERSE, TWO_WAY};
use crate::propose::directions::sign_in_words;
use crate::table::numbers::{is_gap, plain};
use crate::values::truth::truth;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Way {
    pub forward: bool,
    pub back: bool,
    /// A column says so, where otherwise a cost for the way back would decide.
    pub is_stated: bool,
}

impl Way {
    pub fn applied_to(self, road: Road) -> Road {
        match (self.forward, self.back) {
            (false, true) => Road { from: road.to, to: road.from, ..road },
            (false, false) => Road { mean: f64::INFINITY, ..road },
            (true, two_way) => Road { two_way, ..road },
        }
    }
}

pub struct Directions {
    is_undirected: bool,
    signs: Option<[usize; 2]>,
    /// B for both ways, F for forward and T for back, as in shapefiles of OpenStreetMap.
    is_lettered: bool,
    /// For each row so far, whether it is two-way only if no other row runs back.
    yields: Vec<bool>,
    blanks: usize,
    unknown: Option<String>,
}

fn flag(columns: &Columns, row: usize, role: Column) -> Result<Option<bool>> {
    let cell = columns.cell(row, role);
    let fault = || {
        columns
            .table
            .error_at(row, format!("\"{}\" is {}, but must be true or false", role.name, quoted(cell)))
    };
    if is_gap(cell) { Ok(None) } else { truth(cell).ok_or_else(fault).map(Some) }
}

impl Directions {
    pub fn new(columns: &Columns, signs: Option<[usize; 2]>, reading: &mut Reading) -> Self {
        for (role, column) in ["forward-sign", "reverse-sign"].into_iter().zip(signs.into_iter().flatten()) {
            reading.account().uses(role, &columns.title(column));
        }
        let is_lettered =
            columns.get(ONE_WAY).is_some_and(|column| columns.cells(column).any(|cell| cell == "B"));
        Self {
            is_undirected: reading.options.undirected,
            signs,
            is_lettered,
            yields: Vec::new(),
            blanks: 0,
            unknown: None,
        }
    }

    pub fn read(&mut self, columns: &Columns, row: usize) -> Result<Way> {
        let stated = |forward, back| Way { forward, back, is_stated: true };
        let is_two_way =
            flag(columns, row, DIRECTED)? == Some(false) || flag(columns, row, TWO_WAY)? == Some(true);
        let mut yields = false;
        let is_open = |column| plain(columns.table.cell(row, column)).is_some_and(|cost| cost >= 0.0);
        let signs = self.signs.map(|signs| signs.map(is_open));
        let way = if is_two_way || (self.is_undirected && signs != Some([false, false])) {
            stated(true, true)
        } else if let Some([forward, back]) = signs {
            stated(forward, back)
        } else if columns.has(&[DIRECTION]) {
            let cell = columns.cell(row, DIRECTION);
            let fault = || {
                columns
                    .table
                    .error_at(row, format!("the direction is {}, but must be 1, 0 or -1", quoted(cell)))
            };
            plain(cell)
                .or(sign_in_words(cell))
                .map(|sign| stated(sign >= 0.0, sign <= 0.0))
                .ok_or_else(fault)?
        } else if columns.has(&[ONE_WAY]) && !columns.has(&[REVERSE]) {
            let (forward, back) = self.one_way(columns.cell(row, ONE_WAY));
            yields = forward && back;
            stated(forward, back)
        } else {
            Way { forward: true, back: false, is_stated: false }
        };
        self.yields.push(yields);
        Ok(way)
    }

    fn one_way(&mut self, cell: &str) -> (bool, bool) {
        match (cell.to_lowercase().as_str(), truth(cell)) {
            ("f", _) if self.is_lettered => (true, false),
            ("t", _) if self.is_lettered => (false, true),
            (_, Some(is_one_way)) => (true, !is_one_way),
            ("b" | "both" | "2", _) => (true, true),
            ("-1" | "-1.0" | "reverse" | "reversed" | "tf", _) => (false, true),
            ("ft" | "forward", _) => (true, false),
            (word, _) if is_gap(word) || word == "unknown" => {
                self.blanks += 1;
                (true, true)
            }
            _ => {
                self.unknown.get_or_insert_with(|| cell.to_owned());
                (true, false)
            }
        }
    }

    /// A street that has a row for each direction is two one-way arcs.
    pub fn finish(self, network: &mut Network, reading: &mut Reading) {
        if self.yields.contains(&true) {
            // Another street between the same two junctions is no way back, and its line shows that.
            let bends = |road: &Road| {
                let inner = road.via.get(1..road.via.len().saturating_sub(1)).unwrap_or_default();
                inner.iter().map(|&point| key_at(point)).min()
            };
            let listed: HashSet<_> =
                network.roads.iter().map(|road| (road.from, road.to, bends(road))).collect();
            let (mut paired, mut alone) = (0, Vec::new());
            for (road, _) in network.roads.iter_mut().zip(&self.yields).filter(|entry| *entry.1) {
                road.two_way &= !listed.contains(&(road.to, road.from, bends(road)));
                if road.two_way { alone.push(&road.id) } else { paired += 1 }
            }
            // Where a table lists both ways as a rule, a row may have been removed to close one.
            if let Some(first) = alone.first().filter(|_| paired > alone.len()) {
                let doubt = Message::from(format!(
                    "arcs that are not one-way and have no row for the way back, such as {}, run both ways: {} in all.",
                    quoted(first),
                    alone.len()
                ));
                reading.doubt(
                    doubt
                        .asks("Does a row without its way back run both ways?", "Yes")
                        .remedy(Remedy::column("oneway", "read each row as one direction").to("")),
                );
            }
        }
        if self.blanks > 0 {
            reading.doubt(format!(
                "arcs that do not say whether they are one-way are read as two-way: {} in all.",
                self.blanks
            ));
        }
        if let Some(cell) = self.unknown {
            reading.doubt(format!("an arc whose \"oneway\" is {} is read as one-way.", quoted(&cell)));
        }
    }
}
