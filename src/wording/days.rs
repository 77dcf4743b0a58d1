//! The tables of what happened on the observed days.

use surefoot_model::names::Named;
use surefoot_model::question::Model;
use surefoot_model::sites::Goal;
use surefoot_model::words::{counted, observed, percent, signed, titled};
use surefoot_solve::analysis::bootstrap::Estimate;
use surefoot_solve::outcome::Status;

use super::Wording;
use super::table::{Cell, Table, figure, share, text, whole};
use crate::analyses::by_hour::{ByHour, Hour};
use crate::analyses::distribution::{Distribution, Performance};
use crate::analyses::evidence::{Evidence, ModelEvidence};
use crate::analyses::lateness::{Delay, Lateness};
use crate::choice::{Choice, ItemIds};
use crate::kinds::promises::Limit;

/// A back-test's note.
pub const REFITTED: &str =
    "Each solution here was chosen on the fitted days alone, so it can differ from the answer itself.";

impl Wording<'_> {
    pub fn solution_name(&self, entry: &Performance) -> String {
        let (label, remark) = entry.label.split_at(entry.label.find(' ').unwrap_or(entry.label.len()));
        let name = match label {
            "own" if self.is_route() => "Your route",
            "own" => "Your plan",
            "robust" => self.answer_name(),
            "nominal" => "Best on average",
            "distribution-free" => "Distribution-free",
            other => other,
        };
        format!("{name}{remark}")
    }

    /// Its one note is the verdict.
    pub fn distribution(&self, title: &str, found: &Distribution) -> Table {
        let mut table = Table::new(title, &[]);
        let names = found.solutions.iter().map(|entry| {
            let name = self.solution_name(entry);
            Some(text(&name).showing(name, &entry.solution))
        });
        table.add_column("Solution", names.collect());
        let mut column = |title: &str, cell: &dyn Fn(&Performance) -> Option<Cell>| {
            table.add_column(title, found.solutions.iter().map(cell).collect());
        };
        let units = &self.units;
        let cost = |total: f64| Some(figure(units.figure(total)));
        if self.question.goal == Goal::Total {
            column(&units.measured(self.terms.allow), &|entry| cost(entry.allowance));
            column(self.terms.within, &|entry| Some(share(entry.on_time_rate)));
            column(&units.measured("Mean"), &|entry| cost(entry.mean));
            column(&units.measured(self.terms.percentile), &|entry| cost(entry.percentile_95));
            column(&units.measured("Worst"), &|entry| cost(entry.worst));
        }
        if self.question.goal == Goal::Fewest {
            column("Centres", &|entry| Some(whole(entry.solution.centres.len())));
        }
        if self.question.goal == Goal::Worst {
            column(&self.objective_title(), &|entry| Some(figure(entry.service.as_ref()?.reach?)));
        }
        if let Some(service) = found.solutions.first().and_then(|entry| entry.service.as_ref()) {
            if self.question.goal != Goal::OnTime {
                column("Reached, as planned", &|entry| entry.service.as_ref()?.reached.map(share));
            }
            let title = format!("Reached on {} of days", percent(service.confidence));
            column(&title, &|entry| entry.service.as_ref()?.reliable.map(share));
            column("On an average day", &|entry| entry.service.as_ref()?.on_time.map(share));
        }
        column("Worst centre's overload", &|entry| {
            let capacities = entry.promises.iter().filter(|promise| promise.limit == Limit::Capacity);
            capacities.map(|promise| 1.0 - promise.held).reduce(f64::max).map(share)
        });
        table.notes.push(found.verdict.clone());
        table
    }

    fn delay_cell(&self, delay: &Delay) -> Cell {
        self.item_cell(ItemIds::new(&delay.id, &delay.from, &delay.to))
    }

    fn is_about_delays(&self) -> bool {
        !self.profile.has_demand_history && !self.is_program()
    }

    fn occasions(&self) -> &'static str {
        if self.profile.has_repeated_days { "observations" } else { "days" }
    }

    pub fn bad_days(&self, found: &Lateness) -> Table {
        let title = format!("The bad {}, against {}", self.occasions(), self.units.amount(found.allowance));
        let most = if self.is_about_delays() {
            "Most delayed"
        } else {
            &format!("Most {} its mean", self.terms.above)
        };
        let by = titled("By", self.units.total.as_deref());
        let mut table = Table::new(
            title,
            &[
                if self.profile.has_repeated_days { "Time" } else { "Day" },
                &self.units.measured(self.terms.total),
                most,
                &by,
            ],
        );
        for day in &found.days {
            let cause = self.delay_cell(&found.delays[day.cause]);
            table.rows.push(vec![
                text(&day.label),
                figure(self.units.figure(day.total)),
                cause,
                figure(day.delay),
            ]);
        }
        table
    }

    pub fn delays(&self, found: &Lateness) -> Table {
        let (excess, above) = match (self.profile.maximises, self.is_about_delays()) {
            (true, _) => ("shortfall", "Below its mean"),
            (_, true) => ("delay", "Above its mean"),
            _ => ("extra cost", "Above its mean"),
        };
        let above = titled(above, self.units.total.as_deref());
        let header = [self.item_title(), &above, &format!("Share of the {excess}")];
        let mut table = Table::new(format!("Where the {excess} was on those {}", self.occasions()), &header);
        for delay in &found.delays {
            table.rows.push(vec![self.delay_cell(delay), figure(delay.delay), share(delay.share)]);
        }
        table
    }

    pub fn by_hour(&self, found: &ByHour) -> Table {
        let letters = found.letters();
        let cost = |value: f64| self.objective_cell(value);
        let mut table = Table::new("Answers by hour", &[]);
        let mut column = |title: &str, cell: &dyn Fn(&Hour, &str) -> Option<Cell>| {
            table.add_column(
                title,
                found.hours.iter().zip(&letters).map(|(hour, letter)| cell(hour, letter)).collect(),
            );
        };
        column("Hour", &|hour, _| {
            Some(text(format!("{:02}:00", hour.hour)).showing(hour.label(), &hour.solution))
        });
        column("Solution", &|hour, letter| {
            Some(text(if hour.status == Status::Optimal {
                letter.to_owned()
            } else {
                format!("{letter}, not proven")
            }))
        });
        column(&self.objective_title(), &|hour, _| Some(cost(hour.solution.objective)));
        column(&self.units.measured("Mean"), &|hour, _| {
            (self.question.goal == Goal::Total).then(|| figure(self.units.figure(hour.solution.mean)))
        });
        column("Observations", &|hour, _| Some(whole(hour.observations)));
        column("Days", &|hour, _| Some(whole(hour.calendar_days)));
        column("Best on average", &|hour, _| hour.nominal.map(cost));
        column(if self.is_route() { "Your route" } else { "Your plan" }, &|hour, _| hour.own.map(cost));
        table.listings = found.hours.iter().map(|hour| self.listing(&hour.solution)).collect();
        table.notes.clone_from(&found.warnings);
        table
    }
}

#[doc(hidden)]
impl Hour {
    pub fn label(&self) -> String {
        format!("Best from {:02}:00", self.hour)
    }
}

#[doc(hidden)]
impl ByHour {
    /// A letter for each hour's solution, which is the same where they are.
    pub fn letters(&self) -> Vec<String> {
        let mut seen: Vec<&Choice> = Vec::new();
        let mut letters = Vec::new();
        for Hour { solution, .. } in &self.hours {
            let position = seen.iter().position(|other| other.is_same_as(solution)).unwrap_or(seen.len());
            if position == seen.len() {
                seen.push(solution);
            }
            letters.push(char::from(b'A' + position as u8).to_string());
        }
        letters
    }
}

/// What a model's route is called in the evidence.
pub fn route_of(model: Model) -> &'static str {
    if model == Model::Nominal { "Fastest route" } else { model.label() }
}

pub fn evidence(found: &Evidence) -> Table {
    let mut table = Table::new("Evidence for each model", &["Route"]);
    table.header.extend(found.models.iter().map(|own| route_of(own.model).to_owned()));
    let mut row = |name: &str, cell: fn(&ModelEvidence) -> Cell| {
        let mut cells = vec![text(name)];
        cells.extend(found.models.iter().map(cell));
        table.rows.push(cells);
    };
    row("Leaves the fastest", |own| with_interval(own.leaves_fastest, percent));
    row("Better than it", |own| with_interval(own.better, percent));
    row("Average gain", |own| fraction(own.typical_changes[0].abs()));
    row("Worse than it", |own| with_interval(own.worse, percent));
    row("Average loss", |own| fraction(own.typical_changes[1]));
    row("Worst loss", |own| fraction(own.extreme_changes[1]));
    row("Change, all trips", |own| with_interval(own.change, signed));
    row("Allowance held", |own| with_interval(own.held, percent));
    let key = format!(
        "{} on {}. Routes are compared by what was enough on {} of those. In brackets, the range of 95% of resamples of the trips and the days.",
        counted(found.trips, "trip"),
        observed(found.days, found.calendar_days, "unseen "),
        percent(found.promised_rate)
    );
    table.notes.push(key.into());
    table
}

fn fraction(value: f64) -> Cell {
    text(percent(value)).with_percent(" (%)", value)
}

fn with_interval(estimate: Estimate, write: fn(f64) -> String) -> Cell {
    let [value, low, high] = [estimate.value, estimate.low, estimate.high].map(write);
    let shown = if low == high { value } else { format!("{value} ({low} to {high})") };
    fraction(estimate.value)
        .titled(shown)
        .with_percent(", low (%)", estimate.low)
        .with_percent(", high (%)", estimate.high)
}
