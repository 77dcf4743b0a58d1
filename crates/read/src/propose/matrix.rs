//! Which way round a matrix of costs is.

use std::collections::HashSet;

use surefoot_model::costs::pairs;
use surefoot_model::error::{Message, Remedy, Result, error, quoted};

use super::companions::Companions;
use crate::Reading;
use crate::columns::Columns;
use crate::headers::Header;
use crate::headers::roles::{CLIENT, Column, SITE};
use crate::matrix::{Rectangle, Square, are_positions};
use crate::table::Table;
use crate::terms::Side;

/// Rows are sites unless something says otherwise. What the table does not state gets a warning.
pub fn orient(matrix: &Rectangle, companions: &Companions, reading: &mut Reading) -> Result<Side> {
    if let Some(side) = chosen_rows(matrix.table, matrix.header, reading).or(matrix.stated_rows()) {
        return Ok(side);
    }
    let remedy = |side: Side, advice: &str| {
        Remedy::column(side.noun(), advice).to(&(matrix.side.unwrap_or(0) + 1).to_string())
    };
    // So few columns are likelier to be coordinates, or the ends of links.
    if matrix.columns.len() <= 3 && matrix.rows.len() >= 10 && matrix.header.is_none() {
        let cause = error!(
            Ambiguous,
            "it has {} rows of {} numbers and no header, so it could be points, links or a matrix",
            matrix.rows.len(),
            matrix.columns.len()
        );
        return Err(matrix
            .table
            .error(cause)
            .remedy(Remedy::column("x", "for points, name their x and y"))
            .remedy(Remedy::column("from", "for roads, name their from and to"))
            .remedy(remedy(Side::Clients, "for a matrix with a row for each client, say so")));
    }
    let side = implied_rows(matrix, companions).unwrap_or(Side::Sites);
    let other = if side == Side::Sites { Side::Clients } else { Side::Sites };
    let example =
        matrix.column_labels().map(|labels| format!(", such as {},", quoted(labels[0]))).unwrap_or_default();
    let doubt = format!(
        "it is read as a rectangular matrix, whose {} rows are the {}s and whose {} columns{example} are the {}s.",
        matrix.rows.len(),
        side.noun(),
        matrix.columns.len(),
        other.noun()
    );
    reading.doubt(
        Message::from(doubt).remedy(remedy(other, &format!("if its rows are the {}s, say so", other.noun()))),
    );
    Ok(side)
}

/// A row is a site, as in the thesis, unless the user says otherwise. Returns whether they do.
pub fn has_clients_as_rows(square: &Square, values: &[f64], reading: &mut Reading) -> bool {
    let Some((header, side)) = square.header.zip(square.side) else { return false };
    let (corner, order) = (square.table.cell(header, side), square.order);
    let chosen = chosen_rows(square.table, Some(header), reading);
    let differ = |(a, b): (usize, usize)| values[a * order + b].to_bits() != values[b * order + a].to_bits();
    if chosen.is_none() && Side::of(corner) == Some(Side::Clients) && pairs(order).any(differ) {
        let doubt = Message::from(format!(
            "its rows are read as the sites, though its corner is {}.",
            quoted(corner)
        ));
        reading.doubt(doubt.remedy(Remedy::column("client", "if they are the clients, say so").to(corner)));
    }
    chosen == Some(Side::Clients)
}

/// What the user says that the rows are, by naming a column for the sites or for the clients.
fn chosen_rows(table: &Table, header: Option<usize>, reading: &Reading) -> Option<Side> {
    let columns = header.map_or_else(|| Columns::without_header(table), |row| Columns::below(table, row));
    let is_chosen = |role: Column| columns.choice_for(role, reading.options).flatten().is_some();
    [(CLIENT, Side::Clients), (SITE, Side::Sites)].into_iter().find(|own| is_chosen(own.0)).map(|own| own.1)
}

/// What the rows are by the terms beside them or below, or else by the ids that other files name.
fn implied_rows(matrix: &Rectangle, companions: &Companions) -> Option<Side> {
    let table = matrix.table;
    let titles = |side: Side| {
        matrix.header.into_iter().flat_map(move |row| {
            matrix.other_columns.iter().map(move |&column| (table.cell(row, column), side))
        })
    };
    let labels = |side: Side| {
        matrix
            .side
            .into_iter()
            .flat_map(move |column| matrix.other_rows.iter().map(move |&row| (table.cell(row, column), side)))
    };
    let is_term =
        |(text, side): (&str, Side)| side.terms().iter().any(|role| role.fit(&Header::new(text)).is_some());
    let by_terms = [(Side::Sites, Side::Clients), (Side::Clients, Side::Sites)]
        .map(|(own, other)| titles(own).chain(labels(other)).any(is_term));
    let names = |labels: Option<Vec<&str>>, ids: &HashSet<String>| {
        labels
            .filter(|labels| !are_positions(labels))
            .is_some_and(|labels| labels.iter().any(|label| ids.contains(*label)))
    };
    let by_ids = [[&companions.sites, &companions.clients], [&companions.clients, &companions.sites]]
        .map(|[rows, columns]| names(matrix.row_labels(), rows) || names(matrix.column_labels(), columns));
    [by_terms, by_ids].into_iter().find_map(|says| match says {
        [true, false] => Some(Side::Sites),
        [false, true] => Some(Side::Clients),
        _ => None,
    })
}
