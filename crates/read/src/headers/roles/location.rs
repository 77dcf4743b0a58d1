//! The roles that only the tables of a location problem have.

use super::{
    ARC_ID, CLOCK, Column, Holds, LAT, LINK_MEAN, LON, NAME, PLACE_ID, SD, SHAPE, UNIT, VARIANCE, WHEN, X, Y,
    is_key_of, is_spread, spelt,
};
use crate::headers::{Header, Quantity, Statistic, words};

pub const WEIGHT: Column = spelt("weight", Holds::Amounts, "weight demand population pop meandemand demandmean demands").or(|header| {
    let is_other =
        header.has(
        "density pct percent share rank rate growth change max capacity id code name region zone point year rep tax \
         discount sqmi class type category group level area district",
    );
    let is_spread = matches!(header.statistic(), Some(Statistic::Sd | Statistic::Variance | Statistic::Low));
    let is_ratio = header.has("per") && !header.has("hour day week month year");
    let is_other = is_ratio || (is_other && !header.has("per"));
    header.has(words::DEMAND) && !is_other && !is_spread
});
pub const SITE: Column = spelt(
    "site",
    Holds::Anything,
    "site siteid facility facilityid depot warehouse store centre center candidate",
)
.or(|header| is_key_of(header, &[words::SITE]));
pub const CLIENT: Column = spelt(
    "client",
    Holds::Anything,
    "client clientid customer customerid demandpoint demandid",
)
.or(|header| {
    header.words.len() > 1 && is_key_of(header, &[words::CLIENT, "point node"]) && header.has(words::CLIENT)
});

/// Whether it is an amount in itself, and neither a spread nor a ratio nor a label.
fn is_whole(header: &Header) -> bool {
    !matches!(header.statistic(), Some(Statistic::Sd | Statistic::Variance | Statistic::Other))
        && !header.has("id code name type class category date percent share used utilisation utilization")
}

fn is_demand_sd(header: &Header) -> bool {
    is_spread(header, Statistic::Sd) && header.has(words::DEMAND)
}

fn is_fixed_cost(header: &Header) -> bool {
    let is_money = header.quantity() == Some(Quantity::Cost) || header.has("charge fee price expense");
    let is_of_site = header.has("fixed fix opening open setup set build building construction installation")
        || (header.has(words::SITE) && !header.has("to from"));
    is_whole(header) && (is_money && is_of_site || header.has("rent lease capex fixkosten"))
}

pub const WEIGHT_SD: Column = spelt(
    "weight-sd",
    Holds::Amounts,
    "weightsd demandsd sdweight sddemand weightstd demandstd stddemand demandstdev demandstddev",
)
.or(is_demand_sd);
pub const LOAD: Column = spelt("load", Holds::Amounts, "load loads")
    .or(|header| header.has("load workload") && !header.has("max maximum capacity time") && is_whole(header));
pub const CAPACITY: Column =
    spelt("capacity", Holds::Amounts, "capacity capacities maxcapacity sitecapacity").or(|header| {
        let is_most = header.has("max maximum") && header.has("load throughput units demand volume orders");
        let is_other = header.has("min minimum vehicle truck road lane link cost");
        (header.has("capacity cap supply kapazität capacité capacidad") || is_most)
            && !is_other
            && is_whole(header)
    });
pub const FIXED_COST: Column = spelt(
    "fixed-cost",
    Holds::Amounts,
    "fixedcost fixedcosts openingcost opencost setupcost fixcost fixed setup",
)
.or(is_fixed_cost);

/// Where no link has a cost, a bare sd is the demand's, and a candidate's cost is that of opening it.
const BARE_SD: Column = WEIGHT_SD.or(|header| {
    is_demand_sd(header) || (is_spread(header, Statistic::Sd) && header.stem().next().is_none())
});
const BARE_COST: Column = FIXED_COST.or(|header| {
    is_fixed_cost(header)
        || (header.quantity() == Some(Quantity::Cost) && is_whole(header) && !header.has("per unit"))
});

/// The network's node at which a site or a client is.
pub const NODE: Column = spelt("node", Holds::Anything, "node nodeid osmid vertex")
    .or(|header| header.has(words::NODE) && !header.has("type name count distance dist x y lon lat"));
/// Whether a point is a site or a client. Its values decide.
pub const KIND: Column = spelt("kind", Holds::Anything, "");

/// A demand history's columns have the roles of any other observations, under other words.
pub const DEMAND_ID: Column =
    spelt("id", Holds::Anything, "client clientid customer customerid id node nodeid name").or(|header| {
        header.name != "demand"
            && is_key_of(header, &["client customer demand", words::PLACE, words::NODE, "store"])
    });
const DEMAND_VALUE: Column = spelt("value", Holds::Amounts, "demand value weight quantity qty orders count")
    .or(|header| WEIGHT.fit(header).is_some() || header.has("units amount load departures arrivals"));

/// What a client asks for, and then what a site offers.
pub const TERMS: [Column; 5] = [WEIGHT, WEIGHT_SD, LOAD, CAPACITY, FIXED_COST];
pub const POINTS: &[Column] =
    &[X, Y, LON, LAT, PLACE_ID, NAME, CAPACITY, FIXED_COST, BARE_SD, LOAD, WEIGHT, SHAPE];
pub const CANDIDATES: &[Column] = &[X, Y, LON, LAT, PLACE_ID, NAME, CAPACITY, BARE_COST, SHAPE];
pub const LINKS: &[Column] =
    &[SITE, CLIENT, ARC_ID, CAPACITY, FIXED_COST, WEIGHT_SD, LOAD, LINK_MEAN, SD, VARIANCE, WEIGHT, UNIT];
pub const LONG_DEMAND: &[Column] = &[DEMAND_ID, WHEN, DEMAND_VALUE, CLOCK];
