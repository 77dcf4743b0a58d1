//! A table of links whose headers do not say which column holds the sites, and which the clients.

use std::collections::{HashMap, HashSet};

use crate::columns::Columns;
use crate::headers::Quantity;
use crate::headers::roles::{CLIENT, LINK_MEAN, SITE, WEIGHT};

/// The columns of the sites and of the clients, if the rows pair off two separate sets of ids.
///
/// Observations of arcs by day do that too, so the cost must be a distance, or the clients have a demand.
pub fn find(columns: &Columns) -> Option<[usize; 2]> {
    let ids = |column: usize| columns.cells(column).collect::<HashSet<_>>();
    let rows = columns.data_rows().count();
    let given = [SITE, CLIENT].map(|role| columns.get(role));
    let repeats =
        |&column: &usize| !columns.profile(column).is_dates && (2..=rows / 2).contains(&ids(column).len());
    let is_open = columns.has(&[LINK_MEAN])
        && [SITE, CLIENT].iter().all(|&role| columns.has(&[role]) || !columns.is_settled(role));
    let keys = columns.unused().take_while(|_| is_open && columns.width() <= 12).filter(repeats);
    let (fixed, keys): (Vec<usize>, Vec<usize>) = (given.into_iter().flatten().collect(), keys.collect());
    let pair_off = |&[a, b]: &[usize; 2]| {
        let pairs = || columns.cells(a).zip(columns.cells(b)).collect::<HashSet<_>>();
        is_open
            && fixed.iter().all(|own| [a, b].contains(own))
            && ids(a).is_disjoint(&ids(b))
            && pairs().len() == rows
    };
    // Other columns can repeat too, such as a client's town.
    let all = [&fixed[..], &keys].concat();
    let [a, b] = surefoot_model::costs::pairs(all.len()).map(|(a, b)| [all[a], all[b]]).find(pair_off)?;
    let is_distance = columns.header(LINK_MEAN)?.quantity() == Some(Quantity::Distance);
    let b_is_client = match [a, b].map(|key| has_one_demand(columns, key)) {
        [false, false] if !is_distance && !columns.is_chosen(LINK_MEAN) => return None,
        [by_a, by_b] if by_a != by_b && !(columns.is_settled(SITE) || columns.is_settled(CLIENT)) => by_b,
        _ if given != [None; 2] => given[0].is_some(),
        _ => ids(a).len() <= ids(b).len(),
    };
    Some(if b_is_client { [a, b] } else { [b, a] })
}

/// Whether the rows that share an id in this column share their demand.
pub fn has_one_demand(columns: &Columns, key: usize) -> bool {
    let mut demands = HashMap::new();
    columns.get(WEIGHT).is_some_and(|weight| {
        columns
            .cells(key)
            .zip(columns.cells(weight))
            .all(|(id, demand)| *demands.entry(id).or_insert(demand) == demand)
    })
}
