//! The column of a table that names places which other data has brought.

use std::collections::HashSet;

use surefoot_model::error::{Remedy, Result, error};
use surefoot_model::ids::LooseIndex;
use surefoot_model::places::Places;

use crate::Reading;
use crate::columns::Columns;
use crate::headers::roles::{LOAD, NAME, PLACE_ID, WEIGHT};
use crate::plan::Side;

const MOST_COLUMNS: usize = 50;

/// Some places: a network's nodes, a matrix's points, or a link table's sites and then its clients.
pub struct Groups<'a>(pub Vec<(&'a Places, LooseIndex<'a>)>);

impl<'a> Groups<'a> {
    pub fn of(groups: impl IntoIterator<Item = &'a Places>) -> Self {
        let indexed = |places: &'a Places| (places, LooseIndex::new(places.ids.iter().map(String::as_str)));
        Self(groups.into_iter().map(indexed).collect())
    }

    pub fn find(&self, group: usize, id: &str) -> Option<usize> {
        let (places, loosely) = &self.0[group];
        places.get(id).or_else(|| loosely.get(id))
    }

    fn count_among<S: AsRef<str>>(&self, ids: impl Iterator<Item = S>) -> usize {
        let place = |id: S| (0..self.0.len()).find_map(|group| Some((group, self.find(group, id.as_ref())?)));
        ids.filter_map(place).collect::<HashSet<_>>().len()
    }
}

/// The column that names the most places, or `None` for the rows' numbers.
pub fn key_column(columns: &Columns, groups: &Groups) -> Result<Option<usize>> {
    let hits = |column: &Option<usize>| match *column {
        Some(column) => groups.count_among(columns.cells(column)),
        None => groups.count_among((1..=columns.data_rows().count()).map(|number| number.to_string())),
    };
    let is_stated = columns.is_spelt(PLACE_ID) || columns.is_spelt(NAME);
    let mut named: Vec<_> = columns.candidates(PLACE_ID).chain(columns.candidates(NAME)).map(Some).collect();
    // Beside node_id, a plain id tends to number the rows.
    if named.len() > 1
        && columns.header(PLACE_ID).is_some_and(|header| header.name == "id")
        && named[1].is_some_and(|column| columns.headers[column].has("node osm vertex"))
    {
        named.swap(0, 1);
    }
    let best = |keys: Vec<Option<usize>>, least: usize| {
        keys.into_iter()
            .rev()
            .map(|key| (hits(&key), key))
            .max_by_key(|entry| entry.0)
            .filter(|entry| entry.0 >= least)
    };
    let least = columns
        .data_rows()
        .count()
        .min(groups.0.iter().map(|group| group.0.len()).min().unwrap_or(0))
        .div_ceil(2);
    let others =
        || columns.unused().take(MOST_COLUMNS).map(Some).chain((!is_stated).then_some(None)).collect();
    let found = match columns.get(PLACE_ID).filter(|_| columns.is_chosen(PLACE_ID)) {
        Some(column) => best(vec![Some(column)], 1),
        None => {
            let by_header = best(named, 1);
            by_header
                .filter(|entry| is_stated || entry.0 >= least)
                .or_else(|| best(others(), least.max(1)))
                .or(by_header)
        }
    };
    let refusal = || {
        columns
            .table
            .error(error!(Missing, "none of its ids occurs in the other data"))
            .remedy(Remedy::column("id", "name its id column"))
    };
    found.map(|entry| entry.1).ok_or_else(refusal)
}

/// The column that names the most of these places.
pub fn id_column(columns: &Columns, places: &Places) -> Option<usize> {
    key_column(columns, &Groups::of([places])).ok().flatten()
}

/// 0 if a text speaks of sites only, and 1 if of clients only.
fn side(text: &str) -> Option<usize> {
    Side::of(text).map(|side| side as usize)
}

/// For each row, the groups that it can be about. Sites and clients are often both numbered from 1.
pub fn sides(
    columns: &mut Columns,
    ids: &[String],
    groups: &Groups,
    reading: &mut Reading,
) -> Vec<std::ops::Range<usize>> {
    let all = 0..groups.0.len();
    let is_shared = |id: &String| all.clone().all(|group| groups.find(group, id).is_some());
    if all.len() == 1 || !ids.iter().any(is_shared) {
        return vec![all; ids.len()];
    }
    if let Some(column) = columns
        .unused()
        .take(MOST_COLUMNS)
        .find(|&column| columns.cells(column).all(|cell| side(cell).is_some()))
    {
        reading.account().uses("kind", &columns.title(column));
        return columns.cells(column).filter_map(side).map(|group| group..group + 1).collect();
    }
    let only = |holds: &dyn Fn(usize) -> bool| all.clone().find(|&group| holds(group) && !holds(1 - group));
    let fits = |group: usize| {
        ids.len() == groups.0[group].0.len() && ids.iter().all(|id| groups.find(group, id).is_some())
    };
    let is_unplaced = |group: usize| groups.0[group].0.positions.contains(&None);
    let [has_site_terms, has_client_terms] =
        [Side::Sites, Side::Clients].map(|side| side.is_described(columns));
    if has_site_terms && has_client_terms {
        return vec![all; ids.len()];
    }
    let found = columns
        .get(PLACE_ID)
        .and_then(|column| side(&columns.title(column)))
        .or(has_site_terms.then_some(0))
        .or(columns.get(LOAD).map(|_| 1))
        .or(columns
            .header(WEIGHT)
            .filter(|header| columns.is_chosen(WEIGHT) || header.has("demand population pop"))
            .map(|_| 1))
        .or_else(|| side(columns.table.own_name()))
        .or_else(|| {
            only(&fits).filter(|&group| groups.0[1 - group].0.len() > ids.len() || !is_unplaced(1 - group))
        })
        .or_else(|| only(&is_unplaced));
    vec![found.map_or(all, |group| group..group + 1); ids.len()]
}
