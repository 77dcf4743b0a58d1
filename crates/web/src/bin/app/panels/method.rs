//! The method and its limits.

use leptos::prelude::*;
use surefoot::{Goal, Method, ProblemKind};

use crate::state::App;

use crate::widgets::{checkbox, hint, keyed, offered, row, setting, setting_labelled, setting_select, when};

pub fn view(app: App) -> AnyView {
    let fields = move |(kind, method, goal): (ProblemKind, Method, Goal)| {
        let mut fields = Vec::new();
        // The heuristics minimise a total cost.
        if goal == Goal::Total || method != Method::Exact {
            fields.push(setting_select(app, "method", offered("method", kind)));
        }
        let is_checked =
            Signal::derive(move || app.question.current.with(|question| question.check != Some(false)));
        fields.push(when(
            move || app.data.has_days(),
            move || {
                vec![checkbox("Check the allowance on days left out", is_checked, move |is_on| {
                    app.change("check", |question| question.check = (!is_on).then_some(false))
                })]
            },
        ));
        let time_limit = setting(app, "time-limit", hint("none"));
        if method == Method::Exact {
            fields
                .push(row(vec![time_limit, setting_labelled(app, "iterations", "Node limit", hint("none"))]));
            fields.push(setting(app, "memory-limit", hint("")));
        } else {
            fields.push(row(vec![
                time_limit,
                setting_labelled(
                    app,
                    "iterations",
                    "Iterations",
                    hint(if method == Method::Dfw { "1000" } else { "200" }),
                ),
            ]));
            fields.push(row(vec![setting(app, "start", hint("")), setting(app, "epsilon", hint(""))]));
            fields.push(setting_select(app, "step", offered("step", kind)));
        }
        if method == Method::Dfw && kind == ProblemKind::Route {
            fields.push(setting_select(app, "oracle", offered("oracle", kind)));
        } else if kind == ProblemKind::Route {
            fields.push(checkbox(
                "Shade the arcs still in play",
                app.view.shows_in_play.into(),
                move |is_on| app.view.shows_in_play.set(is_on),
            ));
        }
        fields
    };
    view! {
        <details class="card">
            <summary>"Method"</summary>
            {keyed(move || app.question.current.with(|question| (app.data.kind(), question.method, question.goal)), fields)}
        </details>
    }
    .into_any()
}
