//! A table that brings places of its own, with a row for each.

use std::collections::HashMap;

use surefoot_model::error::{Result, quoted};
use surefoot_model::places::Places;

use crate::columns::Columns;
use crate::coordinates::Coordinates;
use crate::headers::roles::{NAME, NODE, PLACE_ID};
use crate::plan::{Blank, Side};
use crate::propose::places;
use crate::terms::TermColumns;
use crate::{Reading, labels};

pub struct Roster {
    /// They are geographic only if the headers or the format say so.
    pub places: Places,
    /// Of the table, for each place.
    pub rows: Vec<usize>,
    /// Nothing says what the coordinates are, and their values look like degrees.
    pub may_be_degrees: bool,
}

/// Place names repeat, and so do nodes. Then the row's number tells them apart.
fn ids(columns: &Columns) -> Result<Vec<String>> {
    let mut ids = columns.ids(PLACE_ID)?;
    if let Some(column) = columns.get(NAME).or(columns.get(NODE).filter(|_| !columns.has(&[PLACE_ID]))) {
        let mut uses = HashMap::new();
        columns.cells(column).for_each(|name| *uses.entry(name).or_insert(0) += 1);
        for (id, name) in ids.iter_mut().zip(columns.cells(column)).filter(|entry| !entry.1.is_empty()) {
            *id = if uses[name] == 1 { name.to_owned() } else { format!("{name} #{id}") };
        }
    }
    Ok(ids)
}

impl Roster {
    /// Every row must have a position, unless the table has a column of nodes.
    pub fn read(columns: &mut Columns, layout: &str, limit: usize, reading: &mut Reading) -> Result<Self> {
        let (table, has_nodes) = (columns.table, columns.has(&[NODE]));
        places::settle_own(columns, layout, reading)?;
        columns.check_size(limit, "points")?;
        let (coordinates, rows) =
            (Coordinates::new(columns, reading), columns.data_rows().collect::<Vec<_>>());
        let mut places = Places::default();
        places.geographic = coordinates.geographic == Some(true);
        for (place, (&row, id)) in rows.iter().zip(ids(columns)?).enumerate() {
            let position = coordinates.at(columns, row)?;
            if position.is_none() && !has_nodes {
                return Err(table.error_at(row, "a coordinate is missing"));
            } else if places.add(&id) != place {
                return Err(table.error_at(row, format!("the id {} is already used", quoted(&id))));
            }
            places.positions[place] = position;
        }
        labels::of_places(columns, reading)
            .iter()
            .enumerate()
            .for_each(|(place, name)| places.call(place, name));
        let may_be_degrees = coordinates.geographic.is_none() && coordinates.look_like_degrees(columns);
        Ok(Self { places, rows, may_be_degrees })
    }

    /// Notes the terms that each place has on these sides.
    pub fn state(&self, columns: &Columns, sides: &[Side], reading: &mut Reading) -> Result<()> {
        let terms = TermColumns::new(columns, false, reading);
        for (&row, id) in self.rows.iter().zip(&self.places.ids) {
            sides.iter().try_for_each(|&side| terms.state(row, side, id, reading))?;
        }
        if columns.table.plan().blank == Some(Blank::Zero) && sides.contains(&Side::Clients) {
            terms.give_the_others_nothing(&self.places.ids, reading);
        }
        terms.finish(reading);
        Ok(())
    }
}
