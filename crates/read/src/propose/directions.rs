//! The columns that say which ways a row can be travelled, and at what cost it is travelled back.

use surefoot_model::error::{Message, Remedy, quoted};
use surefoot_model::network::Network;

use crate::Reading;
use crate::columns::Columns;
use crate::headers::roles::{Column, DIRECTION, FREE_FLOW, FROM, REVERSE, REVERSE_SD, SD, Sureness};
use crate::headers::{Header, words};
use crate::table::numbers::plain;

/// The column that holds for the way back what this one holds for the way there.
fn twin(columns: &Columns, column: usize) -> Option<usize> {
    let own = columns.headers.get(column)?;
    let without = |header: &Header, list: &str| -> Vec<String> {
        header.words.iter().filter(|word| !words::is_in(list, word)).cloned().collect()
    };
    let is_twin = |other: &Header| {
        other.has(words::BACKWARD)
            && other.unit == own.unit
            && without(other, words::BACKWARD) == without(own, words::FORWARD)
    };
    columns.headers.iter().position(is_twin)
}

/// Settles the columns for the way back. Returns those of pgRouting's two costs, if only their signs count.
pub fn choose(columns: &mut Columns, cost: Option<Column>, reading: &mut Reading) -> Option<[usize; 2]> {
    let (own, spelt) = (cost.and_then(|role| columns.get(role)), columns.get(REVERSE));
    let plain_cost = columns.headers.iter().position(|header| header.name == "cost" && header.unit.is_none());
    let mut signs = None;
    if !columns.is_settled(REVERSE) {
        match (own.and_then(|own| twin(columns, own)), plain_cost.zip(spelt)) {
            (Some(twin), _) => columns.set(
                REVERSE,
                twin,
                Sureness::Worded,
                "its header is that of the cost, for the way back",
            ),
            (None, Some((there, back))) if own != Some(there) => {
                signs = Some([there, back]);
                columns.release(REVERSE);
            }
            (None, _) if own.is_none() => columns.release(REVERSE),
            (None, _) => {}
        }
    }
    let sd_back = columns
        .get(SD)
        .and_then(|sd| twin(columns, sd))
        .filter(|_| columns.has(&[REVERSE]) && !columns.is_settled(REVERSE_SD));
    sd_back.into_iter().for_each(|column| {
        columns.set(REVERSE_SD, column, Sureness::Worded, "its header is that of the sd, for the way back")
    });
    // A road has one free-flow time, which would be wrong for the way back.
    if columns.get(FREE_FLOW).is_some_and(|column| twin(columns, column).is_some())
        && !columns.is_chosen(FREE_FLOW)
    {
        columns.release(FREE_FLOW);
    }
    // Elsewhere a direction is a compass point, or a bus's way out and back.
    let is_lettered = columns.header(FROM).is_some_and(|header| header.has("a")) || columns.has(&[REVERSE]);
    let is_signs = |column: usize| {
        columns.cells(column).all(|cell| plain(cell).is_some_and(|value| [-1.0, 0.0, 1.0].contains(&value)))
    };
    let is_worded = |column: usize| {
        columns.cells(column).all(|cell| sign_in_words(cell).is_some())
            && columns.cells(column).any(|cell| sign_in_words(cell) == Some(0.0))
    };
    if !columns.is_chosen(DIRECTION)
        && !columns
            .get(DIRECTION)
            .is_some_and(|column| is_worded(column) || (is_lettered && is_signs(column)))
    {
        let has_minus = |column: usize| columns.cells(column).any(|cell| plain(cell) == Some(-1.0));
        if let Some(column) = columns.get(DIRECTION).filter(|&column| is_signs(column) && has_minus(column)) {
            let title = columns.title(column);
            let doubt = Message::from(format!("{} is not used.", quoted(&title)));
            reading.doubt(
                doubt.asks(&format!("Does {} say which way an arc runs?", quoted(&title)), "No").remedy(
                    Remedy::column("direction", "read 1 as forward, 0 as both ways and -1 as back")
                        .to(&title),
                ),
            );
        }
        columns.release(DIRECTION);
    }
    signs
}

pub fn sign_in_words(cell: &str) -> Option<f64> {
    let lists = ["backward reverse ba tf", "both bothways twoway bidirectional", "forward oneway ab ft"];
    let name = Header::new(cell).name;
    lists.iter().position(|list| words::is_in(list, &name)).map(|at| at as f64 - 1.0)
}

pub const BOTH_WAYS: &str = "Do the arcs run both ways?";

/// A table that lists each road once is often meant both ways. It must be the one being read.
pub fn ask_about_directions(network: &Network, is_for_centres: bool, reading: &mut Reading) {
    let account = reading.account();
    let is_stated = ["directed", "two-way", "oneway", "direction", "reverse-cost"]
        .iter()
        .any(|role| account.columns.contains_key(*role));
    if is_stated || network.roads.iter().any(|road| road.two_way) {
        return;
    }
    let sorted = |is_rising: bool| {
        let roads = network.roads.iter().filter(|road| (road.from <= road.to) == is_rising);
        let mut ends: Vec<[usize; 2]> =
            roads.map(|road| [road.from.min(road.to), road.from.max(road.to)]).collect();
        ends.sort_unstable();
        ends
    };
    let falling = sorted(false);
    let pairs = sorted(true).iter().filter(|ends| falling.binary_search(ends).is_ok()).count();
    // A layer's lines run as they were drawn, and a crescent can lead back by chance.
    let is_drawn = account.columns.contains_key("geometry") && !account.columns.contains_key("from");
    if pairs > 0 && (!is_drawn || 3 * pairs >= network.roads.len()) {
        return;
    }
    let from = account.columns.get("from").cloned().unwrap_or_default();
    let name = account.name.clone();
    let asking = |message: Message| {
        message.asks(BOTH_WAYS, "No, one way").remedy(Remedy::reading("undirected", "let them run both ways"))
    };
    // A flow runs from one source. With several, the order of the ends is likelier to mean nothing.
    let mut is_entered = vec![false; network.nodes.len()];
    let mut is_left = is_entered.clone();
    for road in &network.roads {
        is_entered[road.to] = true;
        is_left[road.from] = true;
    }
    let [sources, sinks] =
        [&is_entered, &is_left].map(|marks| marks.iter().filter(|&&is_marked| !is_marked).count());
    // A list of origins and destinations has no node that is passed through.
    let is_unordered = sources > 1 && sinks > 1 && sources + sinks < network.nodes.len();
    let says_direction =
        Header::new(&from).has("from source src origin orig tail init start begin upstream pickup von");
    if is_for_centres {
        reading.doubt(asking("every arc is one-way, from the site towards the client.".into()));
    } else if is_drawn && pairs > 0 {
        reading.doubt(asking(
            "every line is one-way as it was drawn, and few have a line for the way back.".into(),
        ));
    } else if is_unordered || (from.len() > 1 && from.ends_with('1')) {
        reading.doubt(asking("every arc is one-way, and no row gives a way back.".into()));
    } else if sources > 1 || !says_direction {
        reading.questions.push(asking(Message::default()).in_file(&name));
    }
}
