//! Unused columns of numbers that could be the cost, though their headers do not say so.

use crate::Reading;
use crate::columns::Columns;
use crate::headers::roles::{ARC_MEAN, LAT, LON, X, Y};
use crate::headers::{Quantity, Statistic, words};
use crate::table::numbers::is_gap;
use crate::values::truth::truth;
use crate::values::units::Dimension;

const MOST_COLUMNS: usize = 50;
/// What else a table says about a road or a link.
const ATTRIBUTES: &str = "lane lanes capacity cap width height level layer type class category year zone grade slope gradient \
    elevation altitude z bearing angle limit volume flow count aadt oneway direction dir b power alpha beta vdf unnamed fid \
    osmid objectid gid rank order sequence seq version ref number frc fow bridge tunnel zip postcode bound start end departure \
    arrival day date node nodes source target u v from to";
const PRICES: &str = "price prices fare fares rate tariff freight charge fee";

/// Beside a time or a cost, such a column has a word for one in its header. Beside a mere length, any could be meant.
pub fn costs(columns: &Columns, reading: &Reading) -> Vec<usize> {
    let is_length =
        columns.header(ARC_MEAN).is_none_or(|header| header.dimension() == Some(Dimension::Length));
    let filtered: Vec<usize> = reading.filter.sieve(columns.table).columns().collect();
    let is_spare = |&column: &usize| {
        let header = &columns.headers[column];
        let is_worded = header.has(PRICES)
            || matches!(header.quantity(), Some(Quantity::Cost | Quantity::Time | Quantity::FreeFlowTime));
        let is_label = [words::KEY, words::PERIOD, words::BACKWARD, "start end departure arrival day date"]
            .iter()
            .any(|list| header.has(list));
        let is_other = header.has(ATTRIBUTES)
            || header.has(words::DEMAND)
            || matches!(header.quantity(), Some(Quantity::Speed | Quantity::Length | Quantity::Distance))
            || [X, Y, LON, LAT].iter().any(|role| role.fit(header).is_some())
            || header.name.ends_with("id");
        let is_central = matches!(header.statistic(), None | Some(Statistic::Mean | Statistic::Median));
        let is_fit =
            !header.words.is_empty() && is_central && !is_label && (is_worded || (is_length && !is_other));
        is_fit && !filtered.contains(&column) && holds_amounts(columns, column)
    };
    columns.unused().take(MOST_COLUMNS).filter(is_spare).collect()
}

fn holds_amounts(columns: &Columns, column: usize) -> bool {
    let profile = columns.profile(column);
    let is_flag = columns.cells(column).take(1000).all(|cell| is_gap(cell) || truth(cell).is_some());
    profile.is_numeric && !profile.is_zero && !profile.is_unix_times && !is_flag
}
