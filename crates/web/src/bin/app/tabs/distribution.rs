//! The cost day by day, and the back-test.

use leptos::prelude::*;
use surefoot::front_end::REFITTED;
use surefoot::{Analyses, Distribution, Goal, Guarantee, Performance, Service, Standing};
use surefoot_model::words::observed;
use surefoot_web::{Output, Task};

use super::{pair, table};
use crate::canvas::plot::{self, Axis, Plot, Series, Style};
use crate::canvas::theme::{BOUND, NOMINAL, OWN, ROBUST};
use crate::state::App;
use crate::text::wording;
use crate::widgets::{button, heading, keyed, note, row, select};

pub fn view(app: App) -> Vec<AnyView> {
    let spread = app.study(move || {
        let nominal = app.results.nominal.get().map(|choice| ("nominal".to_owned(), (*choice).clone()));
        Some((
            app.question.to_solve(),
            Task::Distribution(
                [("robust".to_owned(), app.results.solution()?)].into_iter().chain(nominal).collect(),
            ),
        ))
    });
    let back_test = app.study(move || {
        app.data.has_days().then(|| (app.question.with_time_limit(), Task::BackTest(app.question.split())))
    });
    let content = move |name: &'static str| {
        move |output: &Output| match output {
            Output::Distribution(found) => results(app, name, found),
            _ => Vec::new(),
        }
    };
    vec![pair(
        vec![heading("On all the data"), spread.view(app, content("distribution"))],
        vec![
            heading("Back-test, on days that the fit has not seen"),
            back_test.view(app, content("back-test")),
            split_inputs(app),
        ],
    )]
}

/// How a back-test cuts the days.
pub fn split_inputs(app: App) -> AnyView {
    let choice =
        move |label: &str, options: &[(&str, &str)], value: Signal<String>, set: fn(&mut Analyses, &str)| {
            let mut options: Vec<(String, String)> =
                options.iter().map(|&(value, text)| (value.to_owned(), text.to_owned())).collect();
            // A link can hold any value.
            options.extend(
                Some(value.get())
                    .filter(|own| options.iter().all(|option| option.0 != *own))
                    .map(|own| (own.clone(), own)),
            );
            select(label.to_owned(), options, value, move |text| {
                app.change_analysis(|analyses| set(analyses, &text))
            })
        };
    let inputs = move |(has_days, has_test): (bool, bool)| {
        if !has_days {
            return vec![note(
                "A back-test needs observations. Open a file with a row for each day and a column for each arc, link or variable, or for each client's demand.",
            )];
        }
        let parts =
            [("0.25", "the first quarter"), ("0.5", "the first half"), ("0.75", "the first three quarters")];
        let first = (!has_test).then(|| {
            choice(
                "Fit on",
                &parts,
                Signal::derive(move || app.question.split().0.to_string()),
                |analyses, text| analyses.back_test = text.parse().ok(),
            )
        });
        let periods = [("1", "at once"), ("5", "rolling, in 5 periods"), ("20", "rolling, in 20 periods")];
        let label = if has_test { "Score the test observations" } else { "Score the rest" };
        let rest = choice(
            label,
            &periods,
            Signal::derive(move || app.question.split().1.to_string()),
            |analyses, text| analyses.rolling = text.parse().ok().filter(|&periods| periods > 1),
        );
        vec![row(first.into_iter().chain([rest]).collect())]
    };
    keyed(move || (app.data.has_days(), app.data.scene_has(|scene| scene.has_test_observations)), inputs)
}

/// The solutions that get a curve, each with its colour.
fn drawn(found: &Distribution) -> Vec<(&Performance, usize)> {
    let others = found.solutions.iter().filter(|entry| entry.label != "own");
    let own = found.solutions.iter().find(|entry| entry.label == "own");
    others.zip([ROBUST, NOMINAL]).chain(own.zip(Some(OWN))).collect()
}

/// `days` is such as "20 unseen days".
fn costs(app: App, found: &Distribution, days: &str) -> Plot {
    let histogram = |(entry, colour): (&Performance, usize)| {
        let heights = entry.histogram.iter().chain([&0.0]).map(|share| 100.0 * share);
        Series::new(
            app.worded(|words| words.solution_name(entry)),
            colour,
            Style::Area,
            found.bin_edges.iter().zip(heights).map(|(&edge, height)| [app.figure(edge), height]),
        )
    };
    let mut drawn = drawn(found);
    drawn.dedup_by_key(|entry| &entry.0.histogram);
    let mut series: Vec<Series> = drawn.into_iter().map(histogram).collect();
    let (total, rule) =
        if app.worded(|words| words.maximises()) { ("gain", "Floor") } else { ("cost", "Allowance") };
    series.extend(
        found
            .solutions
            .first()
            .map(|robust| Series::new(rule, BOUND, Style::Rule, [[app.figure(robust.allowance), 0.0]])),
    );
    Plot {
        title: format!("The {total} on {days}"),
        axes: [
            Axis::new(app.worded(|words| words.units.measured(&format!("{} on a day", words.terms.total)))),
            Axis::new("Share of days (%)"),
        ],
        series,
        summary: format!("Histograms of the total {total} over {days}. The table gives their figures."),
        ..Plot::default()
    }
}

/// For each share of the days, the share of the demand that was within the reach so often.
fn reliability(service: &Service) -> impl Iterator<Item = [f64; 2]> {
    let total: f64 = service.clients.iter().map(|client| client.demand).sum();
    (50..=100).filter(move |_| total > 0.0).map(move |percent| {
        let reliable = service.clients.iter().filter(|client| client.is_reliable(f64::from(percent) / 100.0));
        [f64::from(percent), 100.0 * reliable.map(|client| client.demand).sum::<f64>() / total]
    })
}

fn reach(app: App, found: &Distribution, days: &str) -> Plot {
    let mut drawn = drawn(found);
    drawn.dedup_by_key(|(entry, _)| &entry.service);
    let mut series = Vec::new();
    for (entry, colour) in drawn {
        let name = app.worded(|words| words.solution_name(entry));
        series.push(Series::new(name, colour, Style::Line, entry.service.iter().flat_map(reliability)));
    }
    let limit = if app.question.goal() == Goal::Worst { "each plan's own allowance" } else { "the reach" };
    if app.question.goal() != Goal::OnTime && found.promised_rate > 0.5 {
        series.push(Series::new("Confidence", BOUND, Style::Rule, [[100.0 * found.promised_rate, 0.0]]));
    }
    Plot {
        title: format!("Who was within {limit} on {days}"),
        axes: [Axis::new("On at least this share of days (%)"), Axis::new("Demand reached (%)")],
        series,
        summary: "The share of the demand that is within the reach so often. The table gives its figures."
            .into(),
        ..Plot::default()
    }
}

fn results(app: App, name: &'static str, found: &Distribution) -> Vec<AnyView> {
    let kind = match name {
        _ if found.simulated => "simulated ",
        "back-test" => "unseen ",
        _ if found.days == found.calendar_days => "observed ",
        _ => "",
    };
    let days = observed(found.days, found.calendar_days, kind);
    let plot =
        if app.question.goal() == Goal::Total { costs(app, found, &days) } else { reach(app, found, &days) };
    let is_broken = found.standing == Some(Standing::Broken);
    let answer = app.results.answer.get();
    let checked =
        answer.and_then(|answer| app.worded(|words| words.checked_on(&answer, found, name == "back-test")));
    let mut parts = vec![
        checked.map(|text| view! { <p class="finding" data-testid="headline-held">{text}</p> }).into_any(),
        view! { <p class="finding" class:warning=is_broken>{wording::message(&found.verdict)}</p> }
            .into_any(),
        plot::view(app, name, move || plot.clone(), None),
        table::view(app, "Costs of each solution", app.worded(|words| words.distribution("", found)), None),
    ];
    if name == "back-test" {
        parts.push(note(REFITTED));
    }
    if !found.verdict.remedies.is_empty() {
        let confidence = found.promised_rate.min(0.9999);
        let switch = move || {
            app.change("guarantee", |question| {
                question.guarantee = Guarantee::Any;
                // A model without a confidence has only a capacity's promise.
                if confidence > 0.0 {
                    question.omega = None;
                    question.confidence = confidence;
                }
            })
        };
        parts.push(button("Use the distribution-free guarantee", "primary", switch));
    }
    parts
}
