//! A network from a square matrix, in which a blank or 0 is no road.

use surefoot_model::costs::pairs;
use surefoot_model::error::{Message, Remedy, Result, ensure};
use surefoot_model::network::{Network, Road};

use crate::matrix::{Square, doubt_ceiling};
use crate::network::free_flow::FreeFlow;
use crate::network::{Arcs, Unfinished};
use crate::propose::directions::BOTH_WAYS;
use crate::propose::matrix::has_clients_as_rows;
use crate::sites::beside;
use crate::table::Table;
use crate::table::sentinels::Sentinels;
use crate::{Reading, limits};

/// With a table of what stands beside the matrix, such as coordinates and demands.
pub fn read(square: &Square, reading: &mut Reading) -> Result<(Arcs, Option<Table>)> {
    let (table, order) = (square.table, square.order);
    let (nodes, mut values) = square.places_and_values(reading)?;
    for value in values.iter_mut().filter(|value| **value == 0.0 || !value.is_finite()) {
        *value = f64::NAN;
    }
    let has_road = |from: usize, to: usize| !values[from * order + to].is_nan();
    let [above, below] = [
        pairs(order).filter(|&(a, b)| has_road(a.min(b), a.max(b))).count(),
        pairs(order).filter(|&(a, b)| has_road(a.max(b), a.min(b))).count(),
    ];
    let is_triangle = order > 2 && above.min(below) == 0;
    let is_chart = is_triangle && above.max(below) == order * (order - 1) / 2;
    let is_undirected = reading.options.undirected || is_chart;
    if is_chart && !reading.options.undirected {
        reading.doubt("one triangle is full and the other is empty, so each road runs both ways.");
    } else if is_triangle && !is_undirected {
        let doubt =
            Message::from("one triangle is empty, and each road runs only from its row to its column.");
        reading.doubt(
            doubt
                .asks(BOTH_WAYS, "No, one way")
                .remedy(Remedy::reading("undirected", "let them run both ways")),
        );
    }
    let is_turned = !is_undirected && has_clients_as_rows(square, &values, reading);

    let mut roads = Vec::new();
    let mut sentinels = Sentinels::default();
    for (at, &mean) in values.iter().enumerate().filter(|(_, mean)| !mean.is_nan()) {
        let (row, column) = (at / order, at % order);
        let is_listed = is_undirected && row > column && values[column * order + row] == mean;
        if row == column || is_listed {
            continue;
        }
        limits::check_so_far(roads.len() + 1, limits::ARCS, "arcs")?;
        let (from, to) = if is_turned { (column, row) } else { (row, column) };
        sentinels.add_for(roads.len(), mean);
        let id = format!("{} → {}", nodes.ids[from], nodes.ids[to]);
        roads.push(Road { two_way: is_undirected, ..Road::new(id, from, to, mean) });
    }
    ensure!(!roads.is_empty(), "its matrix has no road");
    for doubt in sentinels.doubts_naming(false, &|road| roads[road].id.clone()) {
        reading.doubt(doubt);
    }
    doubt_ceiling(&values, reading);
    reading.account().layout = format!("a matrix of order {order}, in which a blank or 0 is no road");

    let others: Vec<usize> = square.other_columns().collect();
    let described = match square.header.zip(square.row_labels()).filter(|_| !others.is_empty()) {
        Some((header, labels)) => {
            Some(beside::columns(table, header, square.rows.iter().copied().zip(labels), &others)?)
        }
        None => None,
    };
    let costs = Unfinished::settled(roads.len(), FreeFlow::default(), reading);
    Ok((Arcs { network: Network { nodes, roads, ..Network::default() }, costs, observed: None }, described))
}
