//! Gives the data its observations, in one unit with what else it knows.

use surefoot_model::Data;
use surefoot_model::error::{Remedy, Result, bail, error, quoted};
use surefoot_model::observations::Observations;
use surefoot_model::uncertainty::Unfiltered;

use super::Reading;
use super::context::CostUnit;
use super::observations::Observed;
use super::program::uncertainty::doubt_of_means;
use super::values::times::Stamp;
use super::values::units::Dimension;

/// The unit becomes the observations'. An unobserved cost keeps its own mean only if that measures the same.
pub fn observe(
    data: &mut Data,
    Observed { observations, unit }: Observed,
    reading: &mut Reading,
) -> Result<()> {
    let own = std::mem::take(&mut reading.cost);
    let factor = own.unit.zip(unit.unit).map(|(own, unit)| own.convert(1.0, unit));
    let is_foreign = factor == Some(None) || own.dimension.zip(unit.dimension).is_some_and(|(a, b)| a != b);
    // With no unit to go by, only their size can show that the observations are in another.
    let is_apart =
        data.observed_over_stated(&observations).is_some_and(|ratio| !(0.1..10.0).contains(&ratio));
    let is_doubtful = unit.unit.is_none()
        && (is_apart || (own.dimension == Some(Dimension::Length) && unit.dimension.is_none()));
    if let Data::Program(program) = data {
        if let Some(doubt) = doubt_of_means(program, |item| observations.mean(item)) {
            reading.doubt(doubt);
        }
    } else if let Some(variable) = data.first_unobserved(&observations) {
        let id = quoted(&data.variable_id(variable));
        if is_foreign {
            let measure = |unit: &CostUnit| {
                unit.label().unwrap_or_else(|| {
                    format!("{:?}", unit.dimension.unwrap_or(Dimension::Time)).to_lowercase()
                })
            };
            let cause = error!(
                "{id} has no observations, and its own cost ({}) cannot be added to observed ones ({})",
                measure(&own),
                measure(&unit)
            );
            return Err(cause
                .remedy(Remedy::column("speed", "give it a time by its speed"))
                .remedy(Remedy::column("mean", "name another cost")));
        } else if is_doubtful {
            reading.doubt(format!("{id} has no observations, so its own cost is added to observed ones, though it may be in another unit."));
        }
    }
    warn_of_gaps(data, &observations, reading);
    match factor.flatten() {
        _ if is_foreign => data.forget_own_costs(&observations),
        Some(factor) if factor != 1.0 => data.rescale_own_costs(factor),
        _ => {}
    }
    reading.cost = if unit.unit.is_some() || is_foreign || is_doubtful { unit } else { own };
    data.uncertainty_mut().covariance = None;
    data.uncertainty_mut().unfiltered = Unfiltered::Same;
    data.observe(observations);
    data.check()
}

/// Test observations in the unit of the others.
pub fn held_out(
    data: &Data,
    Observed { mut observations, unit }: Observed,
    reading: &mut Reading,
) -> Result<Observations> {
    if let Some((own, main)) = unit.unit.zip(reading.cost.unit) {
        let Some(factor) = own.convert(1.0, main) else {
            bail!("its values are in {}, but the costs are in {}", own.symbol, main.symbol)
        };
        observations.values.iter_mut().for_each(|value| *value *= factor);
    }
    warn_of_gaps(data, &observations, reading);
    let last = data.uncertainty().observations.as_ref().and_then(|fitted| fitted.times.last());
    if let Some((first, last)) =
        observations.times.first().zip(last).filter(|(first, last)| is_no_later(&first.label, &last.label))
    {
        let [first, last] = [first, last].map(|time| quoted(&time.label));
        reading.doubt(format!("it starts at {first}, but the fitted observations run to {last}, so a back-test has seen its days or later ones."));
    }
    // A back-test needs only clock times, and without others the data fits an earlier instance file.
    if observations.times.iter().all(|time| time.minute.is_none()) {
        observations.times.clear();
    }
    Ok(observations)
}

/// Whichever way their dates can be read.
fn is_no_later(own: &str, other: &str) -> bool {
    let instants =
        |order: usize| Some((Stamp::parse(own)?.instant(order)?, Stamp::parse(other)?.instant(order)?));
    (0..2).filter_map(instants).map(|(own, other)| own <= other).min().unwrap_or(false)
}

fn warn_of_gaps(data: &Data, observations: &Observations, reading: &mut Reading) {
    let name = &reading.tables[reading.current].name;
    reading.warnings.extend(data.gap_warnings(observations).map(|warning| warning.in_file(name)));
}
