//! Arc tables, which TNTP, DIMACS and GraphML files are turned into as well.

use super::Reading;
use super::columns::{ARC_ID, ARC_MEAN, ARCS, Column, Columns, DIRECTED, FROM, HIGH, LOW, SD, TO, TWO_WAY};
use super::table::Table;
use super::table::numbers::is_gap;
use crate::error::{Message, Remedy, Result, quoted};
use crate::formats::limits;
use crate::model::network::{Network, Road};

/// A mean that the table does not give is NaN, for observations to fill in.
pub fn read(table: &Table, has_samples: bool, reading: &mut Reading) -> Result<Network> {
    let mut columns = Columns::find(table, ARCS, reading.options);
    if columns.header.is_none() && !columns.has(&[FROM]) && table.width(columns.rows.clone()) == 3 {
        columns.assume(&[FROM, TO, ARC_MEAN]);
        reading.warnings.push(
            Message::from("it has no header, so its columns are read as from, to and mean.")
                .in_file(&table.name),
        );
    }
    columns.accept_up_to(limits::ARCS, "arcs", reading)?;
    columns.require(FROM).and(columns.require(TO))?;
    if !has_samples && !columns.has(&[LOW, HIGH]) {
        columns
            .require(ARC_MEAN)
            .map_err(|error| error.remedy(Remedy::file("samples", "add observations")))?;
    } else if !has_samples && !columns.has(&[ARC_MEAN]) {
        reading.warnings.push(
            Message::from("it has no mean, so the middle of low and high is used.").in_file(&table.name),
        );
    }

    let numbers = columns.numbers(&[ARC_MEAN, SD, LOW, HIGH], reading);
    let mut network = Network::default();
    for (row, id) in columns.data_rows().zip(columns.ids(ARC_ID)?) {
        let limit =
            |role: Column| columns.get(role).map_or(Ok(None), |column| numbers.finite(row, column, &role.0));
        let (low, high) = (limit(LOW)?, limit(HIGH)?);
        let middle = low.zip(high).map(|(low, high)| 0.5 * (low + high));
        if let Some((low, high)) = low.zip(high).filter(|(low, high)| low > high) {
            return Err(table.error_at(row, format!("low is {low}, which is above high, {high}")));
        }
        let mean =
            match columns.get(ARC_MEAN).map_or(Ok(middle), |column| numbers.any(row, column, &"the mean"))? {
                Some(mean) => mean,
                None if has_samples => f64::NAN,
                None => return Err(table.error_at(row, "the mean is missing; write inf to close the arc")),
            };
        if let Some(column) = columns.get(SD) {
            network.uncertainty.sd.push(numbers.not_negative(row, column, &"the sd")?);
        }
        let two_way = reading.options.undirected
            || flag(&columns, row, DIRECTED)? == Some(false)
            || flag(&columns, row, TWO_WAY)? == Some(true);
        let (from, to) =
            (network.nodes.add(columns.text(row, FROM)?), network.nodes.add(columns.text(row, TO)?));
        network.roads.push(Road { id, from, to, two_way, mean, high, via: Box::default() });
    }
    Ok(network)
}

fn flag(columns: &Columns, row: usize, role: Column) -> Result<Option<bool>> {
    let Some(cell) =
        columns.get(role).map(|column| columns.table.cell(row, column)).filter(|cell| !is_gap(cell))
    else {
        return Ok(None);
    };
    match cell.to_lowercase().as_str() {
        "1" | "1.0" | "true" | "t" | "yes" | "y" | "wahr" | "vrai" => Ok(Some(true)),
        "0" | "0.0" | "false" | "f" | "no" | "n" | "falsch" | "faux" => Ok(Some(false)),
        _ => Err(columns
            .table
            .error_at(row, format!("\"{}\" is {}, but must be true or false", role.0, quoted(cell)))),
    }
}
