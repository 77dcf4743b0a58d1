//! An arc's mean and spread: as given, from a length and a speed, or from the distance between its ends.

use surefoot_model::error::{Error, Remedy, Result};
use surefoot_model::network::{Network, Road};

use super::directions::Way;
use super::free_flow;
use super::free_flow::FreeFlow;
use super::lengths::Measured;
use super::unfinished::{AT_ONCE, Unfinished};
use crate::Reading;
use crate::columns::{Columns, Field, Variances};
use crate::headers::roles::{ARC_MEAN, FREE_FLOW, HIGH, LENGTH, LOW, REVERSE, REVERSE_SD, SD};
use crate::plan::Blank;
use crate::propose::arcs::ArcColumns;
use crate::propose::cost_source::CostSource;
use crate::table::Table;
use crate::table::sentinels::Sentinels;

/// A road, and what is still needed to know its cost.
pub struct Priced {
    pub road: Road,
    sd: Option<f64>,
    length: f64,
    free_flow: Option<f64>,
}

pub struct CostColumns<'a> {
    table: &'a Table,
    source: CostSource,
    main: Option<Field<'a>>,
    reverse: Option<Field<'a>>,
    sd: [Option<Field<'a>>; 2],
    variance: Option<Variances<'a>>,
    range: [Option<Field<'a>>; 2],
    length: Option<Field<'a>>,
    free_flow: Option<Field<'a>>,
    blank: Option<Blank>,
    takes_cheaper_way: bool,
    lengths: Vec<f64>,
    free_flow_times: Vec<Option<f64>>,
    lack: Option<Error>,
    closed: usize,
    sentinels: Sentinels,
}

impl<'a> CostColumns<'a> {
    pub fn new(proposal: &ArcColumns<'a>, reading: &mut Reading) -> Result<Self> {
        let ArcColumns { ref columns, source, blank, takes_cheaper_way, .. } = *proposal;
        let main = source.role().and_then(|role| columns.field(role, reading));
        let low = columns.field_like(LOW, main.as_ref(), reading)?;
        let mut like = |role| columns.field_like(role, main.as_ref().or(low.as_ref()), reading);
        let (reverse, sd, high) = (like(REVERSE)?, [like(SD)?, like(REVERSE_SD)?], like(HIGH)?);
        let (variance, length) = (columns.variances(main.as_ref(), reading)?, columns.field(LENGTH, reading));
        let (lengths, lack, closed, sentinels) = Default::default();
        Ok(Self {
            table: columns.table,
            source,
            main,
            reverse,
            sd,
            variance,
            range: [low, high],
            length,
            free_flow: columns.field(FREE_FLOW, reading),
            blank,
            takes_cheaper_way,
            lengths,
            free_flow_times: Vec::new(),
            lack,
            closed,
            sentinels,
        })
    }

    fn cost(&mut self, row: usize, middle: Option<f64>) -> Result<Option<f64>> {
        let Some(main) = &self.main else { return Ok(middle) };
        let value = main.any(row)?;
        let is_stopped = self.source == CostSource::Speed
            && value.is_some_and(|speed| speed <= 0.0)
            && self.reverse.is_none();
        let is_declared = main.numbers.is_declared_missing(self.table.cell(row, main.column));
        if is_stopped
            || is_declared
            || (value.is_none() && self.blank == Some(Blank::Closed) && self.reverse.is_none())
        {
            self.closed += 1;
            return Ok(Some(f64::INFINITY));
        }
        if let Some(value) = value
            && self.reverse.is_none()
        {
            // There is a length for each road so far, so their number is this road's position.
            self.sentinels.add_for(self.lengths.len(), value);
        }
        Ok(value)
    }

    /// The row's road, and a second one if the way back has a cost of its own.
    pub fn read(&mut self, row: usize, way: Way, road: Road) -> Result<(Priced, Option<Priced>)> {
        let of = |field: &Option<Field>| field.as_ref().map_or(Ok(None), |field| field.finite(row));
        let spread = |field: &Option<Field>| field.as_ref().map_or(Ok(None), |field| field.not_negative(row));
        let (low, high) = (of(&self.range[0])?, of(&self.range[1])?);
        if let Some((low, high)) = low.zip(high).filter(|(low, high)| low > high) {
            return Err(self.table.error_at(row, format!("low is {low}, which is above high, {high}")));
        }
        let mut sd =
            spread(&self.sd[0])?.or(self.variance.as_ref().map_or(Ok(None), |field| field.sd(row))?);
        let mut sd_back = spread(&self.sd[1])?.or(sd);
        // A length that nothing needs must not make a table unreadable.
        let length = spread(&self.length)
            .or_else(|error| if self.source == CostSource::Speed { Err(error) } else { Ok(None) })?;
        let mut there = self.cost(row, low.zip(high).map(|(low, high)| 0.5 * (low + high)))?;
        let free_flow = self.free_flow.as_ref().and_then(|field| free_flow::time(field, row));
        let (mut way, mut back) = (way, there);
        if let Some(reverse) = &self.reverse {
            let given = reverse.any(row)?;
            let is_open = |cost: f64| cost > 0.0 || (cost == 0.0 && self.source != CostSource::Speed);
            way.forward &= there.map_or(given.is_none() || way.is_stated, is_open);
            way.back = (way.back || !way.is_stated) && given.map_or(way.is_stated, is_open);
            back = given.or(there);
        }
        if self.takes_cheaper_way && (way.forward || way.back) {
            if way.back && (!way.forward || back < there) {
                (there, sd) = (back, sd_back);
            } else {
                (back, sd_back) = (there, sd);
            }
            (way.forward, way.back) = (true, true);
        }
        let lacks_cost = if way.forward { there.is_none() } else { way.back && back.is_none() };
        if lacks_cost && let Some(blank) = self.blank {
            there = Some(match blank {
                Blank::Closed => f64::INFINITY,
                Blank::Zero if self.source == CostSource::Speed => AT_ONCE,
                Blank::Zero => 0.0,
            });
            back = back.or(there);
        } else if lacks_cost {
            let cause =
                format!("the {} is missing", if self.source == CostSource::Speed { "speed" } else { "mean" });
            let remedies = || {
                [
                    Remedy::plan("blank", "closed", "close every such arc"),
                    Remedy::plan("blank", "zero", "let them cost nothing"),
                ]
            };
            self.lack.get_or_insert_with(|| {
                self.table.error_at(row, cause).remedies(remedies()).asks("What does a blank mean?")
            });
        }
        let going = |forward: bool, back_too: bool, road: Road| {
            let mean = if forward { there } else { back }.unwrap_or(f64::NAN);
            let road = Way { forward, back: back_too, ..way }.applied_to(Road {
                mean,
                high: high.filter(|_| forward || there == back),
                ..road
            });
            Priced {
                road,
                sd: if forward { sd } else { sd_back },
                length: length.unwrap_or(f64::NAN),
                free_flow: free_flow.filter(|_| forward || there == back),
            }
        };
        let differs = way.forward && way.back && (there, sd) != (back, sd_back);
        let second = differs.then(|| going(false, true, road.clone()));
        Ok((going(way.forward, way.back && !differs, road), second))
    }

    pub fn add(&mut self, priced: Priced, network: &mut Network) {
        network.uncertainty.sd.extend((self.sd[0].is_some() || self.variance.is_some()).then_some(priced.sd));
        network.roads.push(priced.road);
        self.lengths.push(priced.length);
        if self.free_flow.is_some() {
            self.free_flow_times.push(priced.free_flow);
        }
    }

    pub fn finish(self, columns: &Columns, network: &Network, reading: &mut Reading) -> Unfinished {
        self.sentinels
            .doubts_naming(false, &|road| network.roads[road].id.clone())
            .for_each(|doubt| reading.doubt(doubt));
        if self.closed > 0 && columns.table.plan().blank.is_none() {
            reading.doubt(format!("arcs with no cost or no speed are closed: {} in all.", self.closed));
        }
        let main = self.main.as_ref().or(self.range[0].as_ref());
        reading.cost = main.map(|field| columns.cost_unit(field)).unwrap_or_default();
        if reading.cost.unit.is_none() && reading.cost.note.is_none() {
            reading.cost.unit = self.sd[0].as_ref().and_then(|sd| sd.numbers.unit);
        }
        let length = self.length.as_ref().map(|field| (columns.title(field.column), field.numbers.unit));
        if self.source != CostSource::Speed {
            let account = reading.account();
            let (title, _) = (account.columns.remove(LENGTH.name), account.units.remove(LENGTH.name));
            account.ignored.extend(title.filter(|title| !account.columns.values().any(|used| used == title)));
        }
        let mut spare = Vec::new();
        if self.source == CostSource::Distance {
            let mut numbers = crate::propose::spare::costs(columns, reading);
            numbers.extend(columns.unused().take(50).filter(|&column| {
                !columns.profile(column).is_numeric && ARC_MEAN.fit(&columns.headers[column]).is_some()
            }));
            spare = as_cost(columns, numbers.into_iter());
        }
        let length_column = columns
            .get(LENGTH)
            .filter(|&column| Some(column) != columns.get(ARC_MEAN) && self.source == CostSource::Mean);
        let lack = self.lack.map(|lack| lack.remedies(as_cost(columns, length_column.into_iter())));
        let lengths = Measured::new(self.lengths, length, reading.current);
        Unfinished {
            source: self.source,
            lengths,
            free_flow: FreeFlow {
                times: self.free_flow_times,
                unit: self.free_flow.and_then(|field| field.numbers.unit),
            },
            lack,
            spare,
            no_cost: columns.lack(&[ARC_MEAN]),
        }
    }
}

/// Remedies that each name one of these columns as the cost.
fn as_cost(columns: &Columns, spare: impl Iterator<Item = usize>) -> Vec<Remedy> {
    let remedy = |column: usize| {
        Remedy::column("mean", &format!("use {}", columns.mention(column))).to(&columns.reference(column))
    };
    spare.take(8).map(remedy).collect()
}
