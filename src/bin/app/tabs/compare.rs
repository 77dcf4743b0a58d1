//! Every model's route, scored by every measure.

use crate::words::{number, percent};
use leptos::prelude::*;
use surefoot::internal::{Report, Task};
use surefoot::{Comparison, Model, Named, Rival, Status};

use super::report::{limited, show_button};
use super::table;
use crate::panels::fields::{hint, note, setting};
use crate::state::App;

pub fn view(app: App) -> Vec<AnyView> {
    let study = app.study(move || Some((limited(app), Task::Compare)));
    vec![
        study.view(
            app,
            move |report| {
                if let Report::Comparison(found) = report { scores(app, found) } else { Vec::new() }
            },
        ),
        setting(app, "budget", "Arcs that may rise under the budget model", hint("3")),
    ]
}

fn scores(app: App, found: &Comparison) -> Vec<AnyView> {
    let figure = |model: Model, value: f64| {
        if model == Model::RelativeRegret { percent(value) } else { number(value) }
    };
    let row = |rival: &Rival| {
        let score = |(&score, measure): (&f64, &Rival)| {
            let (text, least) = (figure(measure.model, score), measure.solution.objective);
            if score <= least + 1e-6 * least.abs() {
                view! { <strong class="best">{text}</strong> }.into_any()
            } else {
                table::text(text)
            }
        };
        let proof = if rival.status == Status::Optimal {
            "proven".to_owned()
        } else {
            format!("at least {}", figure(rival.model, rival.lower_bound))
        };
        let name = show_button(
            app,
            rival.model.label().into(),
            format!("Best for “{}”", rival.model.label()),
            &rival.solution,
        );
        [name]
            .into_iter()
            .chain(rival.scores.iter().zip(&found.models).map(score))
            .chain([table::text(proof)])
            .collect()
    };
    let header = ["Route that minimises"]
        .into_iter()
        .chain(found.models.iter().map(|rival| rival.model.label()))
        .chain(["Its optimum"])
        .map(table::text)
        .collect();
    let mut parts = vec![
        note(
            "Each row is one model's route, and each column one measure, with its best value marked. Click a row's name to see the route.",
        ),
        table::of_views("Routes by every measure", header, found.models.iter().map(row).collect()),
    ];
    let skipped: Vec<String> = found.skipped.iter().map(crate::wording::message).collect();
    parts.extend(
        (!skipped.is_empty()).then(|| note(format!("Some models are left out. {}", skipped.join(" ")))),
    );
    parts
}
