//! The columns of a table with a row for each link.

use std::collections::HashSet;

use surefoot_model::error::{Message, Remedy, Result, quoted};

use super::companions::Companions;
use super::observations::by_row;
use super::places::keep_terms;
use super::{crossed, spare};
use crate::columns::Columns;
use crate::headers::roles::{
    ARC_ID, ARC_WHEN, CLIENT, LINK_MEAN, LINKS, SD, SITE, Sureness, TERMS, VARIANCE, WEIGHT,
};
use crate::table::Table;
use crate::{Reading, limits};

pub struct LinkColumns<'a> {
    pub columns: Columns<'a>,
    /// The table observes its own links.
    pub is_observed: bool,
    /// It lists origins and destinations, and if `true` one triangle of them.
    pub list: Option<bool>,
    /// Its own headers say which are the sites and which the clients.
    pub is_named: bool,
}

pub fn settle<'a>(
    mut columns: Columns<'a>,
    list: Option<bool>,
    companions: &Companions,
    reading: &mut Reading,
) -> Result<LinkColumns<'a>> {
    let layout = if list.is_some() { "a row for each origin and destination" } else { "a row for each link" };
    let is_observed = is_observed(&columns, reading);
    if is_observed {
        [ARC_ID, LINK_MEAN, VARIANCE].into_iter().for_each(|role| columns.release(role));
    }
    keep_terms(&mut columns, &TERMS);
    columns.keep_unique(ARC_ID);
    if !is_observed && !companions.has_observations && !columns.is_settled(LINK_MEAN) {
        columns.add_rivals(LINK_MEAN, spare::costs(&columns, reading));
    }
    columns.record(layout, reading);
    columns.require(
        &[SITE, CLIENT, LINK_MEAN][..if companions.has_observations || is_observed { 2 } else { 3 }],
    )?;
    columns.accept(layout, &[SITE, CLIENT], reading)?;
    columns.check_size(limits::LINKS, "links")?;
    Ok(LinkColumns { columns, is_observed, list, is_named: false })
}

/// The origin is the site, unless it is the one that has a demand.
pub fn of_pairs<'a>(
    table: &'a Table,
    ends: [usize; 2],
    is_triangle: bool,
    companions: &Companions,
    reading: &mut Reading,
) -> Result<LinkColumns<'a>> {
    let mut links = Columns::find(table, LINKS, reading.options);
    // An edge list calls its cost a weight, or has no header.
    let weight = links
        .get(WEIGHT)
        .filter(|&column| links.headers[column].name == "weight" && !links.is_chosen(WEIGHT));
    if let Some(column) = weight
        .or(links.header_row.is_none().then_some(2))
        .filter(|_| !links.has(&[LINK_MEAN]) && !companions.has_observations)
    {
        links.release(WEIGHT);
        links.set(LINK_MEAN, column, Sureness::Worded, "an edge list has its cost there");
    }
    if !links.has(&[SITE, CLIENT]) {
        let is_reversed = links.get(SITE) == Some(ends[1])
            || links.get(CLIENT) == Some(ends[0])
            || (crossed::has_one_demand(&links, ends[0]) && !crossed::has_one_demand(&links, ends[1]));
        assign(&mut links, if is_reversed { [ends[1], ends[0]] } else { ends }, is_reversed, reading);
    }
    let is_list =
        [SITE, CLIENT].iter().all(|&role| links.get(role).is_some_and(|column| ends.contains(&column)));
    settle(links, is_list.then_some(is_triangle), companions, reading)
}

pub fn assign(links: &mut Columns, keys: [usize; 2], is_doubtful: bool, reading: &mut Reading) {
    let [site, client] = keys.map(|column| links.title(column));
    if is_doubtful && !(links.is_pinned(SITE, keys[0]) && links.is_pinned(CLIENT, keys[1])) {
        let doubt =
            format!("{} is taken for the sites, and {} for the clients.", quoted(&site), quoted(&client));
        let swapped = Remedy::column("site", "swap the two").to(&client);
        reading.doubt(
            Message::from(doubt)
                .asks("Which column holds the sites?", &format!("Use {}", quoted(&site)))
                .remedy(swapped)
                .remedy(Remedy::column("client", "").to(&site).further()),
        );
    }
    [SITE, CLIENT].into_iter().zip(keys).for_each(|(role, column)| {
        links.set(role, column, Sureness::Worded, "the rows pair it off with another column of ids")
    });
}

/// Whether the table observes its own links: by a date in each row, or by a column for each time.
fn is_observed(columns: &Columns, reading: &Reading) -> bool {
    if columns.has(&[SD]) || !columns.has(&[LINK_MEAN]) {
        return !columns.has(&[SD]) && !by_row::timed_columns(columns).is_empty();
    }
    let mut seen = HashSet::new();
    Columns::find(columns.table, &[SITE, CLIENT, ARC_WHEN], reading.options).has(&[ARC_WHEN])
        && !columns.data_rows().all(|row| seen.insert([SITE, CLIENT].map(|role| columns.cell(row, role))))
}
