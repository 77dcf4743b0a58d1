//! A solution's total cost day by day, and whether a promise about it held.

use statrs::distribution::{Binomial, DiscreteCDF};

use crate::math::random::Random;
use crate::model::costs::{Costs, Moments};
use crate::model::observations::Observations;
use crate::model::risk::normal_quantile;

const SIMULATED_DAYS: usize = 10_000;
const BINS: usize = 36;
/// A total this little over its allowance differs only by the order of summing.
const ROUNDING: f64 = 1e-13;

/// The items' total on each day of `days`. `centre` gives a variable's mean before any edit, so an edited
/// mean or sd moves and stretches the observations with it. A gap counts as the mean.
pub fn observed_totals(
    costs: &Costs,
    items: &[usize],
    centre: impl Fn(usize) -> Option<f64>,
    days: &Observations,
) -> Vec<f64> {
    let mut totals = vec![0.0; days.count];
    for &item in items {
        let (variable, scale) = costs.variable(item);
        let shift = centre(variable).map_or(0.0, |centre| costs.mean[item] - scale * centre);
        for (total, value) in totals.iter_mut().zip(days.series(variable)) {
            *total += if value.is_nan() || scale == 0.0 { costs.mean[item] } else { scale * value + shift };
        }
    }
    totals
}

/// Totals under normal costs, whose sum is normal too.
pub fn simulated_totals(moments: Moments, random: &mut Random) -> Vec<f64> {
    (0..SIMULATED_DAYS).map(|_| moments.objective(normal_quantile(random.unit().max(1e-12)))).collect()
}

/// The value below which this fraction lies, interpolated between neighbours.
pub fn percentile(totals: &[f64], fraction: f64) -> f64 {
    let mut sorted = totals.to_vec();
    sorted.sort_by(f64::total_cmp);
    let rank = fraction * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[rank.floor() as usize], sorted[rank.ceil() as usize]);
    below + rank.fract() * (above - below)
}

pub fn days_within(totals: &[f64], allowance: f64) -> usize {
    totals.iter().filter(|&&total| total <= allowance + ROUNDING * allowance.abs()).count()
}

/// Whether so few days on time would have a chance under 5% if the promised rate were true.
pub fn breaks_promise(on_time: usize, days: usize, promised: f64) -> bool {
    Binomial::new(promised, days as u64).is_ok_and(|law| law.cdf(on_time as u64) < 0.05)
}

/// Bin edges that cover all the series.
pub fn bin_edges(series: &[Vec<f64>]) -> Vec<f64> {
    let (low, high) = series
        .iter()
        .flatten()
        .fold((f64::MAX, f64::MIN), |(low, high), &total| (low.min(total), high.max(total)));
    let padding = if high > low { 0.0 } else { 0.5 + 1e-6 * low.abs() };
    (0..=BINS).map(|edge| low - padding + (high - low + 2.0 * padding) * edge as f64 / BINS as f64).collect()
}

/// The fraction of the totals in each bin.
pub fn histogram(totals: &[f64], edges: &[f64]) -> Vec<f64> {
    let mut counts = [0_usize; BINS];
    totals.iter().for_each(|total| counts[edges[1..BINS].partition_point(|edge| edge <= total)] += 1);
    counts.iter().map(|&count| count as f64 / totals.len() as f64).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_promise_is_broken_only_by_more_misses_than_chance_explains() {
        // For 100 days at 95%, P(at most 90) is 0.028 and P(at most 91) is 0.063.
        assert!(breaks_promise(90, 100, 0.95));
        assert!(!breaks_promise(91, 100, 0.95));
    }

    #[test]
    fn simulated_totals_have_the_normal_percentile() {
        let totals = simulated_totals(Moments { mean: 100.0, sd: 10.0 }, &mut Random::new(1));
        assert!((percentile(&totals, 0.95) - 116.45).abs() < 0.6);
        assert!(
            (histogram(&totals, &bin_edges(std::slice::from_ref(&totals))).iter().sum::<f64>() - 1.0).abs()
                < 1e-12
        );
    }
}
