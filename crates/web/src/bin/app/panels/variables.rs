//! A model has no map. In its place stand the chosen variables, beside those of one other solution.

use leptos::prelude::*;
use surefoot::Choice;
use surefoot_web::{Output, Task};

use crate::state::App;
use crate::tabs::table;
use crate::widgets::{button, heading, live, note};

pub fn view(app: App) -> AnyView {
    // That is the one picked in a tab, or else the best on average.
    let other = move || match app.view.highlight.get() {
        Some(picked) => Some((picked.label.clone(), picked.choice.clone())),
        None => Some(("Best on average".to_owned(), Choice::clone(&*app.results.nominal.get()?))),
    };
    let explained = app.study(move || Some((app.question.to_solve(), Task::Explain(other()?.1))));
    let content = move || {
        let Some(solution) = app.results.solution() else {
            return vec![note("There is no solution to show.")];
        };
        let shares = app.results.shares();
        if shares.is_empty() {
            // The shares come once the search has ended.
            let mut parts = vec![note(app.worded(|words| words.listing(&solution)))];
            parts.extend(values(app, &solution, None));
            return parts;
        }
        let other = other();
        let output = explained.output.get();
        let beside = match (&other, output.as_deref()) {
            (Some((name, _)), Some(Output::Shares(shares))) => Some((name.as_str(), &shares[..])),
            _ => None,
        };
        let chosen = app.worded(|words| words.chosen(&shares, beside));
        let mut parts = vec![table::view(app, "The chosen variables", chosen, None)];
        parts.extend(values(app, &solution, other.as_ref().map(|(name, choice)| (name.as_str(), choice))));
        if app.view.highlight.get().is_some() {
            parts.insert(
                0,
                button("Compare with the best on average", "chip", move || app.view.highlight.set(None)),
            );
        }
        parts
    };
    view! {
        <section class="card main-map variables" data-testid="variables" tabindex="0" aria-labelledby="variables-title">
            <h2 id="variables-title">"The chosen variables"</h2>
            {live(content)}
        </section>
    }
    .into_any()
}

fn values(app: App, solution: &Choice, other: Option<(&str, &Choice)>) -> Vec<AnyView> {
    let Some(values) = app.worded(|words| words.values(solution, other)) else { return Vec::new() };
    vec![heading(values.title.clone()), table::view(app, "The other variables", values, None)]
}
