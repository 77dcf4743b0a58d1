//! What safety costs, and the best chance of meeting a deadline.

use leptos::prelude::*;
use surefoot::{Choice, Deadline, Method, Model, ProblemKind, Segment, TradeOff};
use surefoot_model::words::counted;
use surefoot_web::{Output, Task};

use super::common::other_model;
use super::{pair, table};
use crate::canvas::plot::{self, Axis, Plot, Series, Style};
use crate::canvas::theme::{NEUTRAL, OWN, ROBUST};
use crate::state::STOPS;
use crate::state::{App, Highlight, Study};
use crate::text::typed::optional_number;
use crate::widgets::{button, entry, group, heading, keyed, live, note, sentence, when};

pub fn view(app: App) -> Vec<AnyView> {
    // Neither study depends on the risk level, so moving the slider repeats no work within the range.
    let without_risk_level = move || {
        let mut question = app.question.with_time_limit();
        question.omega = Some(1.0);
        question.confidence = 0.95;
        question
    };
    let top = Memo::new(move |_| {
        app.question
            .analyses
            .get()
            .trade_off
            .unwrap_or_else(|| TradeOff::usual_top(app.risk_level().0.unwrap_or(0.0)))
    });
    let deadline = Memo::new(move |_| app.question.analyses.get().deadline);
    let curve = app.study(move || Some((without_risk_level(), Task::TradeOff(top.get()))));
    let chance = app.study(move || {
        let question = without_risk_level();
        let deadline = deadline.get()?;
        (app.data.kind() == ProblemKind::Route).then_some((question, Task::Deadline(deadline)))
    });
    let set_top = move |text: String| {
        let top = optional_number(&text)?;
        if top.is_some_and(|top| top < 0.0) {
            return Err("Ω must be 0 or more.".to_owned());
        }
        app.change_analysis(|analyses| analyses.trade_off = top);
        Ok(())
    };
    vec![
        when(move || !app.question.counts_days(), move || vec![other_model(app, "This trade-off is")]),
        curve.view(
            app,
            move |output| {
                if let Output::TradeOff(found) = output { segments(app, found) } else { Vec::new() }
            },
        ),
        pair(
            vec![
                heading("Range"),
                entry("Up to Ω", "", Signal::derive(move || top.get().to_string()), set_top),
            ],
            vec![keyed(
                move || (app.data.kind(), app.measured("")),
                move |(kind, _)| {
                    if kind == ProblemKind::Route { deadline_part(app, deadline, chance) } else { Vec::new() }
                },
            )],
        ),
    ]
}

fn deadline_part(app: App, deadline: Memo<Option<f64>>, chance: Study) -> Vec<AnyView> {
    let text = Signal::derive(move || deadline.get().map(|value| value.to_string()).unwrap_or_default());
    let set_deadline = move |text: String| {
        let deadline = optional_number(&text)?;
        app.change_analysis(|analyses| analyses.deadline = deadline);
        Ok(())
    };
    vec![
        heading("The other way round"),
        entry(app.measured("Deadline"), "", text, set_deadline),
        when(
            move || deadline.get().is_none(),
            || vec![note("Give a deadline to find the route most likely to meet it.")],
        ),
        chance.view(app, move |output| {
            if let Output::Deadline(found) = output { likeliest(app, found) } else { Vec::new() }
        }),
    ]
}

fn segments(app: App, found: &TradeOff) -> Vec<AnyView> {
    let omega = app.risk_level().0.unwrap_or(0.0);
    let table = app.worded(|words| words.trade_off(found, omega));
    if found.segments.is_empty() {
        return table::notes(&table);
    }
    // Only the models that count days have a curve.
    let plot = if found.curve.is_empty() { mean_against_sd(app, found) } else { by_confidence(app, found) };
    let picks: Vec<_> =
        found.segments.iter().map(|segment| Highlight::new(segment.label(), &segment.solution)).collect();
    let pick = move |index: usize| app.view.highlight.set(picks.get(index).cloned());
    let mut parts = vec![adoption(app, found)];
    parts.extend(table::with_notes(app, "Solutions by confidence", table, None));
    vec![pair(vec![plot::view(app, "trade-off", move || plot.clone(), Some(Box::new(pick)))], parts)]
}

fn mean_against_sd(app: App, found: &TradeOff) -> Plot {
    let point = |choice: &Choice| [app.figure(choice.sd), app.figure(choice.mean)];
    let points = found.segments.iter().map(|segment| point(&segment.solution));
    let mut best = Series::new("Each is the best in its range of confidence", ROBUST, Style::Markers, points);
    best.labels = found.segments.iter().map(Segment::range).collect();
    let mut series = vec![best];
    if let Some(own) = &found.own {
        series.push(Series::new("Your route", OWN, Style::Markers, [point(own)]));
    }
    Plot {
        title: "What safety costs".into(),
        axes: ["Standard deviation", "Mean"].map(|title| Axis::new(app.measured(title))),
        series,
        summary: format!(
            "Mean against standard deviation for {}, listed in the table.",
            counted(found.segments.len(), "solution")
        ),
        ..Plot::default()
    }
}

/// A button that asks the question at a confidence at which the picked solution is the best.
fn adoption(app: App, found: &TradeOff) -> AnyView {
    let segments = found.segments.clone();
    let content = live(move || {
        let picked = app.view.highlight.get();
        let is_picked = |segment: &&Segment| {
            picked
                .as_ref()
                .is_some_and(|picked| picked.label == segment.label() && picked.choice == segment.solution)
        };
        let Some(segment) = segments.iter().find(is_picked).cloned() else {
            return vec![note("Click a solution to see it above, or to make it the answer.")];
        };
        vec![button("Make this the answer", "primary chip", move || adopt(app, &segment))]
    });
    group("chip-line", vec![content])
}

fn adopt(app: App, segment: &Segment) {
    let [low, high] = segment.confidence;
    // At either end of the range a neighbour is as good.
    let inner_stops =
        STOPS.iter().map(|&stop| f64::from(stop) / 1000.0).filter(|&stop| low < stop && stop < high);
    let asked = untrack(|| app.risk_level().1);
    let nearest_stop = inner_stops.min_by(|a, b| (a - asked).abs().total_cmp(&(b - asked).abs()));
    app.change("adopt", |question| {
        question.method = Method::Exact;
        if !question.model.counts_days() {
            question.model = Model::Ellipsoid;
        }
        question.omega = None;
        match nearest_stop {
            Some(stop) => question.confidence = stop,
            None if question.model.counts_days() => question.confidence = 0.5 * (low + high),
            None => question.omega = Some(0.5 * (segment.omega[0] + segment.omega[1])),
        }
    });
    app.view.highlight.set(None);
}

fn by_confidence(app: App, found: &TradeOff) -> Plot {
    let point = |&[confidence, total]: &[f64; 2]| [100.0 * confidence, app.figure(total)];
    let start =
        |segment: &Segment| found.curve.iter().rfind(|corner| corner[0] <= segment.confidence[0]).map(point);
    Plot {
        title: "What safety costs".into(),
        axes: [Axis::new("Confidence (%)"), Axis::new(app.measured("Best score"))],
        series: vec![
            Series::new(
                "Another solution takes over",
                NEUTRAL,
                Style::Spots,
                found.segments.iter().filter_map(start),
            ),
            Series::new("The best on the observed days", ROBUST, Style::Line, found.curve.iter().map(point)),
        ],
        summary: format!(
            "The best score against the confidence, for {} listed in the table.",
            counted(found.segments.len(), "solution")
        ),
        ..Plot::default()
    }
}

fn likeliest(app: App, found: &Deadline) -> Vec<AnyView> {
    let label = format!("Best for a deadline of {}", app.amount(found.deadline));
    vec![
        sentence(app.worded(|words| words.deadline(found))),
        button("Show this route", "link", app.view.highlighting(label, &found.solution)),
    ]
}
