//! The roles that a column can have, and how well a header suits each.

mod location;

pub use location::*;

use super::words::{self, is_in};
use super::{Header, Quantity, Statistic};

/// How sure a header alone makes a role.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sureness {
    /// A usual spelling, which counts even where a value is wrong, so that the error can name it.
    Spelt,
    /// Its words say so, and its values must agree.
    Worded,
    /// The same, but it has other words too, and so is worth a warning.
    Guessed,
}

/// The least is the best.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fit {
    pub rank: usize,
    pub sureness: Sureness,
}

/// What a role's values must look like.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Holds {
    Anything,
    /// One end of an arc. Ends are found in pairs.
    End,
    Coordinates,
    /// Numbers, of which an empty or all-zero column has none worth reading.
    Amounts,
    /// The same, in a column that can have another role as well.
    SharedAmounts,
    /// Numbers about the same thing as the mean.
    Spread,
    /// A date, or a label of an observation.
    Dates,
    ClockTimes,
    Shapes,
}

#[derive(Clone, Copy)]
pub struct Column {
    pub name: &'static str,
    pub holds: Holds,
    /// In order of preference, with the words joined.
    spellings: &'static str,
    by_words: fn(&Header) -> bool,
    /// For costs, in order of preference.
    quantities: &'static [Quantity],
}

impl PartialEq for Column {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

const fn spelt(name: &'static str, holds: Holds, spellings: &'static str) -> Column {
    Column { name, holds, spellings, by_words: |_| false, quantities: &[] }
}

impl Column {
    const fn or(self, by_words: fn(&Header) -> bool) -> Self {
        Self { by_words, ..self }
    }

    pub fn is_amount(&self) -> bool {
        matches!(self.holds, Holds::Amounts | Holds::SharedAmounts | Holds::Spread)
    }

    pub fn fit(&self, header: &Header) -> Option<Fit> {
        let spelling = self.spellings.split_ascii_whitespace().position(|known| known == header.name);
        if !self.quantities.is_empty() {
            return self.fit_as_cost(header, spelling);
        }
        // A weight or a capacity changes the problem, so one that is not called so is worth a warning.
        let sureness = if TERMS.contains(self) { Sureness::Guessed } else { Sureness::Worded };
        let worded = || {
            let length = header.words.len() - usize::from(header.has("total tot"));
            Fit { rank: 100 + 50 * usize::from(!header.has(self.spellings)) + length, sureness }
        };
        let spelt = spelling.map(|rank| Fit { rank, sureness: Sureness::Spelt });
        spelt.or_else(|| (!header.words.is_empty() && (self.by_words)(header)).then(worded))
    }

    fn fit_as_cost(&self, header: &Header, spelling: Option<usize>) -> Option<Fit> {
        let (statistic, quantity) = (header.statistic(), header.quantity());
        if !is_central(header) || (statistic.is_none() && quantity.is_none()) {
            return None;
        }
        let place = |quantity| self.quantities.iter().position(|&known| known == quantity);
        let class = quantity.map_or(Some(0), |quantity| Some(1 + place(quantity)?))?;
        let is_of_other = quantity.is_none()
            && header.stem().any(|word| !is_in("am pm peak off ab forward fwd p 50", word));
        let sureness = match spelling {
            _ if header.unknown_words() > 0 || is_of_other => Sureness::Guessed,
            Some(_) => Sureness::Spelt,
            None => Sureness::Worded,
        };
        let within = spelling.unwrap_or(30 + header.words.len().min(15));
        let is_mean = statistic == Some(Statistic::Mean);
        let rank = match () {
            () if sureness == Sureness::Guessed => 2000 + 100 * class + within,
            // Among observations a mean is their summary, and a bare `time` can be the time of day.
            () if *self == VALUE && quantity.is_none() => 399,
            () if *self == VALUE => 100 * class + within + 50 * usize::from(is_mean || header.name == "time"),
            () => 1000 * usize::from(!is_mean) + 100 * class + within,
        };
        Some(Fit { rank, sureness })
    }
}

/// Whether it could be an amount or its mean, as opposed to its spread, its way back or something else.
fn is_central(header: &Header) -> bool {
    matches!(header.statistic(), None | Some(Statistic::Mean | Statistic::Median))
        && !header.has(words::NOT_AN_AMOUNT)
        && !header.has(words::BACKWARD)
}

fn is_spread(header: &Header, statistic: Statistic) -> bool {
    header.statistic() == Some(statistic) && !header.has(words::BACKWARD)
}

fn is_axis(header: &Header, axis: &str) -> bool {
    header.has(axis)
        && super::ends::side(header).is_none()
        && header.quantity().is_none()
        && header.statistic().is_none()
}

/// `side` is 0 for the start and 1 for the end.
fn is_end_axis(header: &Header, side: usize, axes: [&str; 2]) -> bool {
    super::ends::side(header) == Some(side) && axes.iter().any(|axis| header.has(axis))
}

fn is_key_of(header: &Header, things: &[&str]) -> bool {
    things.iter().any(|list| header.has(list)) && header.is_made_of(&[things, &[words::KEY, "name"]].concat())
}

pub const FROM: Column = spelt("from", Holds::End, "");
pub const TO: Column = spelt("to", Holds::End, "");
pub const ARC_ID: Column = spelt(
    "id",
    Holds::Anything,
    "id arcid linkid edgeid arc link edge edgeindex linkindex segmentid segment roadid",
)
.or(|header| {
    header.is_made_of(&[words::ARC, words::KEY])
        && header.has(words::ARC)
        && !header.has("way")
        && header.name != "road"
});

const COSTS: &str = "mean meancost meandistance meantime meantraveltime average avg avgtime averagetime expected mu \
    value observed cost traveltime time minutes duration freeflowtime fftt weight distance dist length";
const fn cost(name: &'static str, quantities: &'static [Quantity]) -> Column {
    Column { quantities, ..spelt(name, Holds::Amounts, COSTS) }
}
pub const ARC_MEAN: Column = {
    use Quantity::*;
    cost("mean", &[Cost, Time, FreeFlowTime, Weight, Distance, Length, Value])
};
pub const LINK_MEAN: Column = {
    use Quantity::*;
    cost("mean", &[Distance, Cost, Time, FreeFlowTime, Length, Value])
};
/// A model's variables have many other figures, such as a weight or a cost, so only the word itself counts.
pub const VARIABLE_MEAN: Column = spelt("mean", Holds::Amounts, "mean average avg expected mu");
pub const VALUE: Column = {
    use Quantity::*;
    cost("value", &[Value, Cost, Time, Weight, Speed, FreeFlowTime, Distance, Length])
};
pub const SD: Column = spelt("sd", Holds::Spread, "sd std stdev stddev standarddeviation sigma deviation")
    .or(|header| is_spread(header, Statistic::Sd));
pub const VARIANCE: Column =
    spelt("variance", Holds::Spread, "").or(|header| is_spread(header, Statistic::Variance));
pub const LOW: Column = spelt("low", Holds::Spread, "low min minimum lower lowerbound lo best")
    .or(|header| is_spread(header, Statistic::Low));
pub const HIGH: Column = spelt("high", Holds::Spread, "high max maximum upper upperbound hi worst")
    .or(|header| is_spread(header, Statistic::High));
pub const LENGTH: Column = spelt("length", Holds::SharedAmounts, "length distance dist").or(|header| {
    matches!(header.quantity(), Some(Quantity::Length | Quantity::Distance)) && is_central(header)
});
/// It can be the mean too, where observations replace that.
pub const FREE_FLOW: Column = spelt("free-flow", Holds::SharedAmounts, "").or(|header| {
    // `free_flow_min` is a time, but a bare `free_flow` could as well be a speed.
    let is_time = header.name == "freeflow" && header.quantity() == Some(Quantity::Time);
    is_time || (header.quantity() == Some(Quantity::FreeFlowTime) && is_central(header))
});
pub const SPEED: Column =
    spelt("speed", Holds::Amounts, "speed meanspeed speedmean avgspeed freespeed").or(|header| {
        header.quantity() == Some(Quantity::Speed) && (is_central(header) || header.name == "maxspeed")
    });

pub const DIRECTED: Column = spelt("directed", Holds::Anything, "directed isdirected");
pub const TWO_WAY: Column =
    spelt("two-way", Holds::Anything, "twoway istwoway undirected bidirectional bothways");
pub const ONE_WAY: Column = spelt("oneway", Holds::Anything, "oneway isoneway");
pub const DIRECTION: Column = spelt("direction", Holds::Anything, "direction dir");
pub const REVERSE: Column = spelt("reverse-cost", Holds::Amounts, "reversecost rcost");
pub const REVERSE_SD: Column = spelt("reverse-sd", Holds::Spread, "");
pub const USES: Column = spelt("uses", Holds::Anything, "alloweduses modes mode allowedmodes");

/// These three are found by their values.
pub const CLOSED: Column = spelt("closed", Holds::Anything, "");
pub const OPEN: Column = spelt("open", Holds::Anything, "");
pub const CONNECTOR: Column = spelt("connector", Holds::Anything, "");
pub const SHAPE: Column = spelt("geometry", Holds::Shapes, "").or(|_| true);
pub const FROM_X: Column =
    spelt("from-x", Holds::Coordinates, "").or(|header| is_end_axis(header, 0, [words::ACROSS, words::LON]));
pub const FROM_Y: Column =
    spelt("from-y", Holds::Coordinates, "").or(|header| is_end_axis(header, 0, [words::UP, words::LAT]));
pub const TO_X: Column =
    spelt("to-x", Holds::Coordinates, "").or(|header| is_end_axis(header, 1, [words::ACROSS, words::LON]));
pub const TO_Y: Column =
    spelt("to-y", Holds::Coordinates, "").or(|header| is_end_axis(header, 1, [words::UP, words::LAT]));
pub const END_AXES: [Column; 4] = [FROM_X, FROM_Y, TO_X, TO_Y];

pub const PLACE_ID: Column = spelt(
    "id",
    Holds::Anything,
    "id nodeid node nodeindex osmid pointid point siteid site clientid client vertex",
)
.or(|header| {
    let is_counter = is_in("index idx", &header.name) || header.has("unnamed row");
    !is_counter
        && (header.has("id code key no nr zip objectid postcode zipcode sensor detector")
            || header.name.ends_with("id") && header.name.len() <= 5)
});
pub const NAME: Column = spelt("name", Holds::Anything, "name city town place label")
    .or(|header| header.has("name") || header.is_made_of(&[words::PLACE, words::SITE]));
pub const NAME_DETAIL: Column = spelt("name-detail", Holds::Anything, "");
pub const STREET: Column = spelt("name", Holds::Anything, "name street streetname roadname road")
    .or(|header| header.has("name") && header.is_made_of(&[words::ARC, "name street st full route"]));
pub const X: Column = spelt("x", Holds::Coordinates, "x xcoord xcoordinate coordx easting")
    .or(|header| is_axis(header, words::ACROSS));
pub const Y: Column = spelt("y", Holds::Coordinates, "y ycoord ycoordinate coordy northing")
    .or(|header| is_axis(header, words::UP));
pub const LON: Column = spelt("lon", Holds::Coordinates, words::LON).or(|header| is_axis(header, words::LON));
pub const LAT: Column = spelt("lat", Holds::Coordinates, words::LAT).or(|header| is_axis(header, words::LAT));
const fn when(spellings: &'static str) -> Column {
    spelt("time", Holds::Dates, spellings).or(|header| {
        let is_draw = header.has(words::DRAW) && header.is_made_of(&[words::DRAW, words::KEY]);
        (header.has(words::DATE) || is_draw) && !header.has(words::UPKEEP)
    })
}
/// Beside arcs, `time` is a cost and `period` is one to choose from.
pub const ARC_WHEN: Column = when("timestamp datetime date day scenario observation sample");
pub const WHEN: Column = when("timestamp datetime date day period scenario observation sample t time");
pub const CLOCK: Column = spelt("clock", Holds::ClockTimes, "").or(|header| {
    let is_amount = header.quantity().is_some()
        && !header.is_made_of(&["time start departure of day local utc gmt", words::PERIOD]);
    !is_amount && !header.has("end arrival")
});
pub const UNIT: Column = spelt("unit", Holds::Anything, "unit units uom timeunit");

pub const ARCS: &[Column] = &[
    FROM, TO, FROM_X, FROM_Y, TO_X, TO_Y, ARC_ID, ARC_WHEN, ARC_MEAN, SPEED, LENGTH, SD, VARIANCE, LOW, HIGH,
    REVERSE, REVERSE_SD, UNIT, DIRECTED, TWO_WAY, ONE_WAY, DIRECTION, USES, SHAPE, FREE_FLOW,
];
/// One table that is both a network and its observations.
pub const TIMED_ARCS: &[Column] = &[
    FROM, TO, FROM_X, FROM_Y, TO_X, TO_Y, ARC_ID, ARC_WHEN, VALUE, CLOCK, LENGTH, UNIT, DIRECTED, TWO_WAY,
    ONE_WAY, USES, SHAPE, FREE_FLOW,
];
pub const LONG_SAMPLES: &[Column] = &[FROM, TO, SITE, CLIENT, ARC_ID, WHEN, VALUE, CLOCK, LENGTH, UNIT];
pub const TRIPS: &[Column] = &[FROM, TO, FROM_X, FROM_Y, TO_X, TO_Y];

/// Whether a column tells the hour of the day.
pub fn is_hour(header: &Header) -> bool {
    header.has("hour hod hr") && header.is_made_of(&["hour hod hr of day start departure the"])
}
