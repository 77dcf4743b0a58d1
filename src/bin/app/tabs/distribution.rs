//! The cost day by day, and the back-test.

use leptos::prelude::*;
use surefoot::internal::{Report, Task};
use surefoot::{Distribution, Guarantee, Performance};

use super::report::{limited, show};
use super::{heading, pair, table};
use crate::canvas::plot::{self, Axis, Plot, Series, Style};
use crate::canvas::theme::{BOUND, NOMINAL, ROBUST};
use crate::panels::fields::{button, keyed, note, select};
use crate::state::App;
use crate::study::to_solve;

pub fn view(app: App) -> Vec<AnyView> {
    let spread = app.study(move || {
        let nominal = app.nominal.get().map(|choice| ("nominal".to_owned(), (*choice).clone()));
        Some((
            to_solve(app.question.get()),
            Task::Distribution([("robust".to_owned(), app.solution()?)].into_iter().chain(nominal).collect()),
        ))
    });
    let fraction = move || app.analyses.get().back_test.unwrap_or(0.5);
    let back_test = app.study(move || {
        app.scene_has(|scene| scene.observation_count.is_some())
            .then(|| (limited(app), Task::BackTest(fraction())))
    });
    let split = move |kinds: (bool, bool)| match kinds {
        (false, _) => vec![note(
            "A back-test needs observations. Open a file with a row for each day and a column for each arc or link.",
        )],
        (true, true) => vec![note("Fitted on the observations, and scored on the test observations.")],
        (true, false) => {
            let options = [("0.25", "quarter"), ("0.5", "half"), ("0.75", "three quarters")]
                .map(|(value, part)| (value.to_owned(), format!("the first {part} of the days")));
            vec![select(
                "Score on the rest, after fitting on".into(),
                options.into(),
                Signal::derive(move || fraction().to_string()),
                move |value| app.change_analysis(|analyses| analyses.back_test = value.parse().ok()),
            )]
        }
    };
    let content = move |name: &'static str| {
        move |report: &Report| match report {
            Report::Distribution(found) => results(app, name, found),
            _ => Vec::new(),
        }
    };
    let kinds = move || {
        (
            app.scene_has(|scene| scene.observation_count.is_some()),
            app.scene_has(|scene| scene.has_test_observations),
        )
    };
    vec![pair(
        vec![heading("On all the data"), spread.view(app, content("distribution"))],
        vec![
            heading("Back-test, on days that the fit has not seen"),
            back_test.view(app, content("back-test")),
            keyed(kinds, split),
        ],
    )]
}

fn title(entry: &Performance) -> String {
    entry
        .label
        .replace("robust", "Robust")
        .replace("nominal", "Best on average")
        .replace("distribution-free", "Distribution-free")
}

fn results(app: App, name: &'static str, found: &Distribution) -> Vec<AnyView> {
    let histogram = |(entry, colour): (&Performance, usize)| {
        let heights = entry.histogram.iter().chain([&0.0]).map(|share| 100.0 * share);
        Series::new(
            title(entry),
            colour,
            Style::Area,
            found.bin_edges.iter().zip(heights).map(|(&edge, height)| [app.figure(edge), height]),
        )
    };
    let mut drawn: Vec<_> = found.solutions.iter().zip([ROBUST, NOMINAL]).collect();
    drawn.dedup_by_key(|entry| &entry.0.histogram);
    let mut series: Vec<Series> = drawn.into_iter().map(histogram).collect();
    series.extend(found.solutions.first().map(|robust| {
        Series::new("Robust allowance", BOUND, Style::Rule, [[app.figure(robust.allowance), 0.0]])
    }));
    let summary =
        format!("Histograms of the total cost over {} days. The table gives their figures.", found.days);
    let plot = Plot {
        title: format!(
            "The cost on {} {} days",
            found.days,
            if found.simulated {
                "simulated"
            } else if name == "back-test" {
                "unseen"
            } else {
                "observed"
            }
        ),
        axes: [Axis::new(app.measured("Cost on a day")), Axis::new("Share of days (%)")],
        series,
        summary,
        ..Plot::default()
    };

    let row = |entry: &Performance| {
        let figure = |total: f64| table::figure(app.figure(total));
        let name = table::text(title(entry)).with_action(show(app, title(entry), &entry.solution));
        vec![
            name,
            figure(entry.allowance),
            table::share(entry.on_time_rate),
            figure(entry.mean),
            figure(entry.percentile_95),
            figure(entry.worst),
        ]
    };
    let measured = |title: &str| app.measured(title);
    let header = vec![
        "Solution".into(),
        measured("Allow"),
        "Within it".into(),
        measured("Mean"),
        measured("95th pct."),
        measured("Worst"),
    ];
    let mut parts = vec![
        view! { <p class="finding" class:warning=found.guarantee_fails>{crate::wording::message(&found.verdict)}</p> }
            .into_any(),
        plot::view(app, name, move || plot.clone(), None),
        table::view("Costs of each solution", header, found.solutions.iter().map(row).collect(), None),
    ];
    if found.guarantee_fails && app.question.with_untracked(|question| question.guarantee != Guarantee::Any) {
        let confidence = found.promised_rate.min(0.9999);
        let switch = move || {
            app.change("guarantee", |question| {
                (question.guarantee, question.omega, question.confidence) = (Guarantee::Any, None, confidence)
            })
        };
        parts.push(button("Use the distribution-free guarantee", "primary", switch));
    }
    parts
}
