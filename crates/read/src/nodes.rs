//! Tables that give positions, and demands, to places that other data names.

use std::collections::HashMap;

use surefoot_model::error::{Message, Result, error, quoted};
use surefoot_model::places::Places;

use crate::columns::Columns;
use crate::coordinates::Coordinates;
use crate::headers::roles::{Column, TERMS, WEIGHT};
use crate::plan::{Blank, Repeats, Side};
use crate::propose::place_ids::{Groups, sides};
use crate::propose::places;
use crate::propose::places::doubt_weights;
use crate::propose::repeats::{REPEATED_ROWS, add_them_up};
use crate::table::{Table, listed};
use crate::terms::TermColumns;
use crate::{Reading, labels};

/// Gives positions to the places that the table names, and notes those of its terms that it `takes`: the
/// sites' for the first group, and the clients' for the last.
pub fn locate(
    table: &Table,
    places: &mut [&mut Places],
    takes: &[Column],
    reading: &mut Reading,
) -> Result<()> {
    let mut columns = places::described(table, takes, reading);
    let has_terms = TERMS.iter().any(|&role| columns.has(&[role]));
    let rows = describe(&mut columns, places, !has_terms, reading)?;
    let strays: Vec<&String> = rows.iter().filter(|row| row.place.is_none()).map(|row| &row.id).collect();
    if has_terms && !strays.is_empty() {
        reading.doubt(format!(
            "{} of its rows match no id and are ignored: {}.",
            strays.len(),
            listed(strays)
        ));
    }
    if takes.contains(&WEIGHT) && !Side::Sites.is_described(&columns) {
        doubt_weights(&columns, reading);
    }
    Ok(())
}

/// A row, and the first place that its id names.
pub struct Described {
    pub row: usize,
    pub id: String,
    pub place: Option<usize>,
}

/// The work of [`locate`], for columns that have their roles.
pub fn describe(
    columns: &mut Columns,
    places: &mut [&mut Places],
    needs_positions: bool,
    reading: &mut Reading,
) -> Result<Vec<Described>> {
    let table = columns.table;
    let groups = Groups::of(places.iter().map(|places| &**places));
    let key = places::settle_described(columns, &groups, needs_positions, reading)?;
    let id = |(row, number): (usize, usize)| {
        key.map_or_else(|| table.default_id(row, number), |column| table.cell(row, column).to_owned())
    };
    let ids: Vec<String> = columns.data_rows().zip(1..).map(id).collect();
    let sides = sides(columns, &ids, &groups, reading);
    let (coordinates, amounts) =
        (Coordinates::new(columns, reading), TermColumns::new(columns, true, reading));
    let repeats = table.plan().repeats;
    let amounts = amounts.adding_up(repeats == Some(Repeats::Sum));
    let mut twin = None;
    let mut rows = Vec::new();
    let (names, mut found, mut named) = (labels::of_places(columns, reading), HashMap::new(), Vec::new());
    for (number, ((row, id), sides)) in columns.data_rows().zip(&ids).zip(sides).enumerate() {
        let position = coordinates.at(columns, row)?;
        let own = amounts.at(row)?;
        rows.push(Described {
            row,
            id: id.clone(),
            place: sides.clone().find_map(|group| groups.find(group, id)),
        });
        for (group, place) in sides.clone().filter_map(|group| Some((group, groups.find(group, id)?))) {
            let (first, earlier) = *found.entry((group, place)).or_insert((row, (position, own)));
            named.extend(names.get(number).map(|name| (group, place, name)));
            let is_taken = sides.len() > 1
                && groups.0[group].0.positions[place]
                    .is_some_and(|old| position.is_some_and(|new| new != old));
            let hint = if sides.len() > 1 {
                ". For sites and clients, add a column that says which each is, or head the ids site and client in two files"
            } else {
                ""
            };
            let may_add_up = first != row && earlier.0 == position && Side::Clients.is_described(columns);
            if may_add_up
                && repeats.is_none()
                && earlier.1 == own
                && own.iter().flatten().any(|&amount| amount > 0.0)
            {
                twin.get_or_insert(id);
            }
            if earlier != (position, own) && !(may_add_up && repeats == Some(Repeats::Sum)) {
                let refusal = table.error_at(
                    row,
                    error!(
                        Ambiguous,
                        "the id {} is already in row {}, with other values{hint}",
                        quoted(id),
                        table.line(first)
                    ),
                );
                return Err(refusal.remedies(may_add_up.then(add_them_up)).asks(REPEATED_ROWS));
            } else if is_taken {
                return Err(table.error_at(
                    row,
                    error!(Ambiguous, "another file gives {} another position{hint}", quoted(id)),
                ));
            }
            for (side, _) in [(Side::Sites, 0), (Side::Clients, groups.0.len() - 1)]
                .into_iter()
                .filter(|own| own.1 == group)
            {
                amounts.state(row, side, &groups.0[group].0.ids[place], reading)?;
            }
        }
    }
    if let Some(id) = twin {
        let doubt = Message::from(format!(
            "rows that repeat another's id and demand, such as those of {}, are not added to it.",
            quoted(id)
        ));
        reading.doubt(doubt.asks(REPEATED_ROWS, "They count once").remedy(add_them_up()));
    }
    if repeats == Some(Repeats::Sum) || table.plan().blank == Some(Blank::Zero) {
        amounts.give_the_others_nothing(&groups.0[groups.0.len() - 1].0.ids, reading);
    }
    let geographic = coordinates.geographic.unwrap_or_else(|| coordinates.look_like_degrees(columns));
    reading.has_guessed_degrees |= geographic && coordinates.geographic.is_none();
    named.into_iter().for_each(|(group, place, name)| places[group].call(place, name));
    for ((group, place), (_, (position, _))) in found {
        if position.is_some() {
            (places[group].positions[place], places[group].geographic) = (position, geographic);
        }
    }
    amounts.finish(reading);
    Ok(rows)
}
