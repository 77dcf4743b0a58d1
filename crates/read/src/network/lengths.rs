//! Lengths of arcs: from their column, and where that is blank from their lines or their ends.

use surefoot_model::error::{Message, Remedy, quoted};
use surefoot_model::network::{Network, Road};

use crate::Reading;
use crate::observations::speeds::Lengths;
use crate::values::units::{FEET, KILOMETRES, METRES, MILES, Unit};

/// A road is a little longer than the straight line, and hardly ever shorter.
const DETOUR: f64 = 1.1;
/// Lengths that are off by this factor are in another unit. Feet and metres differ by more.
const CONTRADICTION: f64 = 2.5;
const SAMPLED_ROADS: usize = 10_000;

pub struct Measured {
    /// NaN where the table gives none.
    given: Vec<f64>,
    /// Their header and unit.
    column: Option<(String, Option<Unit>)>,
    /// The position of the arcs' table among those read.
    pub table: usize,
}

fn measure(network: &Network, road: &Road) -> Option<f64> {
    let nodes = &network.nodes;
    let line = [&[nodes.positions[road.from]?], &road.via[..], &[nodes.positions[road.to]?]].concat();
    Some(line.windows(2).map(|step| nodes.distance(step[0], step[1])).sum())
}

/// How badly a scale explains the ratio of given to measured lengths, as the logarithm of a factor.
fn misfit(ratio: f64, scale: f64) -> f64 {
    (ratio / scale / DETOUR).ln().abs()
}

impl Measured {
    pub fn new(given: Vec<f64>, column: Option<(String, Option<Unit>)>, table: usize) -> Self {
        Self { given, column, table }
    }

    /// `None` if no arc has a length. One that cannot be measured stays NaN.
    pub fn complete(&self, network: &Network, is_for_speeds: bool, reading: &mut Reading) -> Option<Lengths> {
        self.doubt_unit(network, reading);
        let reader = std::mem::replace(&mut reading.current, self.table);
        let geographic = network.nodes.geographic;
        let stated = self.column.as_ref().and_then(|column| column.1);
        let has_none = self.given.iter().all(|length| length.is_nan());
        let measured_in = if geographic { Some(KILOMETRES) } else { reading.plane_unit() };
        let mut lengths =
            Lengths { values: self.given.clone(), unit: stated.or(measured_in.filter(|_| has_none)) };
        if let Some((title, unit)) = self.column.as_ref().filter(|_| is_for_speeds) {
            reading.account().uses("length", title);
            reading.account().measures("length", *unit);
        }
        if lengths.values.iter().any(|length| length.is_nan()) {
            let (scale, mut count) = (self.scale(network, measured_in, lengths.unit), 0);
            for (length, road) in
                lengths.values.iter_mut().zip(&network.roads).filter(|entry| entry.0.is_nan())
            {
                *length = measure(network, road).map_or(f64::NAN, |measured| scale * measured);
                count += usize::from(!length.is_nan());
            }
            let kind = if geographic { "longitudes and latitudes" } else { "plane coordinates" };
            if count > 0 && geographic && reading.has_guessed_degrees {
                reading.doubt("the coordinates look like longitudes and latitudes, so lengths are measured on the globe, not on a plane.");
            }
            match (count, has_none) {
                (0, _) => {}
                (_, true) => reading.account().layout += &format!(", with lengths measured from {kind}"),
                (_, false) => reading.doubt(format!("blank lengths are measured from {kind}, times {scale} to match the others: {count} in all.")),
            }
        }
        reading.current = reader;
        Some(lengths).filter(|lengths| lengths.values.iter().any(|length| !length.is_nan()))
    }

    /// The median of the given lengths over the measured ones, on a sample of the roads.
    fn ratio(&self, network: &Network) -> Option<f64> {
        let pairs = self.given.iter().zip(&network.roads).filter(|(length, _)| !length.is_nan());
        let step = 1 + pairs.clone().count() / SAMPLED_ROADS;
        let mut ratios: Vec<f64> = pairs
            .step_by(step)
            .filter_map(|(length, road)| Some(length / measure(network, road)?))
            .filter(|ratio| ratio.is_normal())
            .collect();
        ratios.sort_by(f64::total_cmp);
        ratios.get(ratios.len() / 2).copied()
    }

    /// The unit that the longitudes and latitudes show, if they contradict the stated one.
    fn likelier_unit(&self, network: &Network) -> Option<Unit> {
        let stated = self.column.as_ref()?.1.filter(|_| network.nodes.geographic)?;
        let ratio = self.ratio(network)?;
        let misfit = |unit: Unit| misfit(ratio, KILOMETRES.convert(1.0, unit).unwrap_or(1.0));
        let best =
            [METRES, KILOMETRES, MILES, FEET].into_iter().min_by(|&a, &b| misfit(a).total_cmp(&misfit(b)))?;
        (misfit(stated) > CONTRADICTION.ln() && misfit(best) < CONTRADICTION.ln() / 2.0).then_some(best)
    }

    pub fn doubt_unit(&self, network: &Network, reading: &mut Reading) {
        if let (Some(likelier), Some((title, Some(stated)))) = (self.likelier_unit(network), &self.column) {
            let reader = std::mem::replace(&mut reading.current, self.table);
            let doubt = Message::from(format!(
                "{} is read in {}, as stated, but the coordinates show that it is likely in {}.",
                quoted(title),
                stated.symbol,
                likelier.symbol
            ));
            let remedy =
                Remedy::plan("length-unit", likelier.symbol, &format!("read it in {}", likelier.symbol));
            reading.doubt(
                doubt.asks("In which unit are the lengths?", &format!("In {}", stated.symbol)).remedy(remedy),
            );
            reading.current = reader;
        }
    }

    /// From the coordinates' unit to that of the lengths. Where a unit is not known, the given lengths show it.
    fn scale(&self, network: &Network, measured_in: Option<Unit>, unit: Option<Unit>) -> f64 {
        let between = |from: Unit, to: Unit| from.convert(1.0, to).unwrap_or(1.0);
        let units = [METRES, KILOMETRES, MILES, FEET];
        let mut scales: Vec<f64> = match (measured_in, unit) {
            (Some(own), Some(unit)) => return between(own, self.likelier_unit(network).unwrap_or(unit)),
            (Some(own), None) => [own, KILOMETRES, METRES, MILES, FEET].map(|to| between(own, to)).into(),
            (None, Some(unit)) => units.map(|from| between(from, unit)).into(),
            (None, None) => {
                vec![1.0, between(METRES, KILOMETRES), between(FEET, MILES), between(METRES, MILES), 1000.0]
            }
        };
        let Some(ratio) = self.ratio(network) else { return scales[0] };
        scales.sort_by(|&a, &b| misfit(ratio, a).total_cmp(&misfit(ratio, b)));
        scales[0]
    }
}
