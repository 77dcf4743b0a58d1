//! What the observed days say, in the words of both front ends.

use surefoot::{Estimate, Evidence, Model, ModelEvidence, Named, Outliers, Record};

use super::{count, counted, percent, signed};

fn interval(estimate: Estimate, write: fn(f64) -> String) -> String {
    let [value, low, high] = [estimate.value, estimate.low, estimate.high].map(write);
    if low == high { value } else { format!("{value} ({low} to {high})") }
}

/// What a model's route is called in the evidence.
pub fn route_of(model: Model) -> &'static str {
    if model == Model::Nominal { "Fastest route" } else { model.label() }
}

/// "159 of your 166 days".
pub fn days_within(record: &Record) -> String {
    format!(
        "{} of your {}",
        count(record.within),
        counted(record.days, if record.has_hours { "observation" } else { "day" })
    )
}

/// A probability, with the days that it counts if there are any.
pub fn chance(probability: f64, days: Option<usize>) -> String {
    let tally = |days: usize| {
        format!(
            " ({} of {})",
            count((probability * days as f64).round() as usize),
            counted(days, "observation")
        )
    };
    percent(probability) + &days.map(tally).unwrap_or_default()
}

pub fn outliers(found: &Outliers) -> String {
    let whose = if found.of_nominal { "the fastest route's" } else { "this answer's" };
    format!("{} of {whose} variance comes from {} alone.", percent(found.share), found.days.join(" and "))
}

/// A column for each model, under a row of headers.
pub fn evidence_table(evidence: &Evidence) -> Vec<Vec<String>> {
    let line = |name: &str, cell: &dyn Fn(&ModelEvidence) -> String| {
        [name.to_owned()].into_iter().chain(evidence.models.iter().map(cell)).collect::<Vec<_>>()
    };
    let rate = |estimate: Estimate| interval(estimate, percent);
    vec![
        line("Route", &|own| route_of(own.model).to_owned()),
        line("Leaves the fastest", &|own| rate(own.leaves_fastest)),
        line("Better than it", &|own| rate(own.better)),
        line("Average gain", &|own| percent(own.typical_changes[0].abs())),
        line("Worse than it", &|own| rate(own.worse)),
        line("Average loss", &|own| percent(own.typical_changes[1])),
        line("Worst loss", &|own| percent(own.extreme_changes[1])),
        line("Change, all trips", &|own| interval(own.change, signed)),
        line("Allowance held", &|own| rate(own.held)),
    ]
}
