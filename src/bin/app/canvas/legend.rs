//! The map's legend.

use crate::words::{count, percent};
use leptos::prelude::*;
use surefoot::ProblemKind;

use super::map::Shows;
use super::roads::variability_range;
use crate::panels::fields::live;
use crate::state::App;

pub fn view(app: App, shows: Shows) -> AnyView {
    let entry = |(symbol, text): (&'static str, String)| {
        view! { <span class="key"><i class=symbol></i>{text}</span> }.into_any()
    };
    live(move || entries(app, shows).into_iter().map(entry).collect())
}

/// Each entry's symbol, as a CSS class, and its text.
fn entries(app: App, shows: Shows) -> Vec<(&'static str, String)> {
    let scores = |title: &str, choice: Option<&surefoot::Choice>| match choice {
        Some(choice) => format!(
            "{title}: allow {}, mean {}, sd {}",
            app.amount(choice.objective),
            app.amount(choice.mean),
            app.amount(choice.sd)
        ),
        None => format!("{title}: not known yet"),
    };
    match shows {
        Shows::Robust => return vec![("none", scores("Robust", app.solution().as_ref()))],
        Shows::Nominal => return vec![("none", scores("Best on average", app.nominal.get().as_deref()))],
        Shows::Everything => {}
    }
    let mut entries = if app.kind() == ProblemKind::Route { network_entries(app) } else { site_entries(app) };
    entries.extend(app.highlight.get().map(|picked| {
        if app.kind() == ProblemKind::Route {
            ("picked", picked.0.clone())
        } else {
            ("none", format!("Showing: {}", picked.0))
        }
    }));
    entries.extend(
        app.scene_has(|scene| scene.is_laid_out)
            .then(|| ("none", "No coordinates: placed automatically".to_owned())),
    );
    entries
}

fn network_entries(app: App) -> Vec<(&'static str, String)> {
    let differs = app
        .solution()
        .zip(app.nominal.get())
        .is_some_and(|(solution, nominal)| solution.arcs != nominal.arcs);
    let mut entries =
        vec![("robust", if app.knows_risk() { "Robust route" } else { "Best route" }.to_owned())];
    entries.extend(differs.then(|| ("nominal", "Fastest on average".to_owned())));
    let [low, high] = app.shading.get().as_deref().map_or([0.0; 2], variability_range).map(f64::from);
    match app.solve.in_play.get().filter(|_| app.shows_in_play.get()) {
        Some(roads) => entries.push(("in-play", format!("In play after shrinking: {}", count(roads.len())))),
        None if high - low > 0.01 * high => {
            entries.push(("ramp", format!("sd from {} to {} of the mean", percent(low), percent(high))))
        }
        None => {}
    }
    entries
}

fn site_entries(app: App) -> Vec<(&'static str, String)> {
    let is_weighted = app.scene_has(|scene| scene.weights.windows(2).any(|pair| pair[0] != pair[1]));
    let mut entries = vec![
        ("centre", "Centre".to_owned()),
        ("client", if is_weighted { "Client, sized by weight" } else { "Client" }.to_owned()),
    ];
    entries.extend(app.scene_has(|scene| scene.first_client > 0).then(|| ("site", "Other site".to_owned())));
    entries.extend(
        app.question.with(|question| !question.open.is_empty()).then(|| ("kept", "Kept open".to_owned())),
    );
    entries
}
