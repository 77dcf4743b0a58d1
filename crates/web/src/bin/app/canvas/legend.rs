//! The map's legend.

use leptos::prelude::*;
use surefoot::{Goal, Model, ProblemKind};
use surefoot_model::words::{count, percent, promised_percent};

use super::clustering::{Clustering, Reached};
use super::keys::{Key, SYMBOL_SIZE, Symbol};
use super::pen::Pen;
use super::roads::variability_range;
use super::theme::{self, BOUND, LATE, NEUTRAL, NOMINAL, OWN, ROBUST};
use super::{Shows, overlay};
use crate::state::{App, ResultsState};
use crate::widgets::live;

pub fn view(keys: impl Fn() -> Vec<Key> + Send + Sync + 'static, is_dark: RwSignal<bool>) -> AnyView {
    let keys = Memo::new(move |_| keys());
    let entry = move |Key { symbol, text }| {
        // This markup is safe to insert, since it holds only our own shapes.
        let picture = svg_of(symbol, is_dark.get());
        view! { <span class="key">{picture.map(|svg| view! { <i aria-hidden="true" inner_html=svg></i> })}{text}</span> }.into_any()
    };
    live(move || keys.get().into_iter().map(entry).collect())
}

fn svg_of(symbol: Symbol, is_dark: bool) -> Option<String> {
    if symbol == Symbol::Nothing {
        return None;
    }
    let pen = Pen::for_svg(SYMBOL_SIZE, theme::of(is_dark))?;
    symbol.draw(&pen, [0.0, 0.5 * SYMBOL_SIZE[1]]);
    Some(pen.into_svg())
}

pub fn keys(app: App, shows: Shows, clustering: Option<&Clustering>) -> Vec<Key> {
    let scores = |title: &str, choice: Option<&surefoot::Choice>| match choice {
        Some(choice) if app.question.goal() != Goal::Total => {
            format!("{title}: {}", app.worded(|words| words.score(Model::Ellipsoid, choice.objective)))
        }
        Some(choice) => format!(
            "{title}: allow {}, mean {}, sd {}",
            app.amount(choice.objective),
            app.amount(choice.mean),
            app.amount(choice.sd)
        ),
        None => format!("{title}: not known yet"),
    };
    let text = match shows {
        Shows::Everything => return main_keys(app, clustering),
        Shows::Robust => {
            scores(app.worded(|words| words.answer_name()), app.results.solution.get().as_deref())
        }
        Shows::Nominal => scores("Best on average", app.results.nominal.get().as_deref()),
    };
    vec![Symbol::Nothing.meaning(&text)]
}

fn main_keys(app: App, clustering: Option<&Clustering>) -> Vec<Key> {
    let is_route = app.data.kind() == ProblemKind::Route;
    let mut keys = if is_route { route_keys(app) } else { centre_keys(app, clustering) };
    if overlay::pinned(app).is_some() {
        let symbol = if is_route { Symbol::Line(BOUND) } else { Symbol::Ring(BOUND) };
        keys.push(symbol.meaning("Pinned"));
    }
    if let Some(picked) = app.view.highlight.get() {
        if is_route {
            keys.push(Symbol::Band.meaning(&picked.label));
        } else {
            keys.push(Symbol::Nothing.meaning(&format!("Showing: {}", picked.label)));
        }
    }
    if app.data.scene_has(|scene| scene.frame.is_none()) {
        keys.push(Symbol::Nothing.meaning("No coordinates: placed automatically"));
    }
    keys
}

fn route_keys(app: App) -> Vec<Key> {
    let results = app.results;
    let differs = results
        .solution()
        .zip(results.nominal.get())
        .is_some_and(|(solution, nominal)| solution.arcs != nominal.arcs);
    let is_robust =
        app.knows_risk() && app.question.current.with(|question| question.model != Model::Nominal);
    let mut keys = vec![Symbol::Line(ROBUST).meaning(if is_robust { "Robust route" } else { "Best route" })];
    if app.asks_for_reach() {
        keys = vec![
            Symbol::Client(Reached::Reliably).meaning("Within the reach"),
            Symbol::Client(Reached::Seldom).meaning("Only on average"),
        ];
    }
    if !overlay::late_roads_on_show(app).is_empty() {
        keys.push(Symbol::Line(LATE).meaning("Makes trips late: the wider, the more"));
    }
    if differs {
        keys.push(Symbol::Dashed(NOMINAL).meaning("Fastest on average"));
    }
    if results.own_route().is_some() {
        keys.push(Symbol::Line(OWN).meaning("Your route"));
    }
    if let Some(roads) = results.solve.in_play.get()
        && app.view.shows_in_play.get()
    {
        keys.push(Symbol::InPlay.meaning(&format!("In play after shrinking: {}", count(roads.len()))));
    } else if let Some(ramp) = ramp(results) {
        keys.push(ramp);
    }
    if app.data.scene_has(|scene| scene.one_way.contains(&true)) {
        keys.push(Symbol::OneWay.meaning("One way"));
    }
    keys
}

/// A key for each class of client that the map has.
fn reach_keys(app: App, clustering: &Clustering) -> Vec<Key> {
    let often = promised_percent(clustering.confidence);
    let varies = app.knows_risk() && !app.worded(|words| words.is_about_demand());
    let meanings = if varies {
        [
            format!("Reached on {often} of days or more"),
            format!("On 50% to {often}"),
            "On under 50%".to_owned(),
        ]
    } else {
        ["Reached".to_owned(), String::new(), "Not reached".to_owned()]
    };
    let classes = [Reached::Reliably, Reached::Mostly, Reached::Seldom].into_iter().zip(meanings);
    let present = classes.filter(|(class, _)| clustering.has_client(*class));
    present.map(|(class, meaning)| Symbol::Client(class).meaning(&meaning)).collect()
}

fn centre_keys(app: App, clustering: Option<&Clustering>) -> Vec<Key> {
    let is_weighted = app.data.scene_has(|scene| scene.weights.windows(2).any(|pair| pair[0] != pair[1]));
    let mut keys = Vec::new();
    if let Some(clustering) = clustering.filter(|own| own.has_reach) {
        keys.push(Symbol::Centre(BOUND).meaning("Centre"));
        keys.extend(reach_keys(app, clustering));
    } else {
        keys.push(Symbol::Centre(ROBUST).meaning("Centre"));
        keys.push(Symbol::Dot(ROBUST).meaning(if is_weighted {
            "Client, sized by demand"
        } else {
            "Client"
        }));
    }
    if clustering.is_some_and(|own| !own.overloaded.is_empty()) {
        keys.push(Symbol::Overloaded.meaning("Overloaded too often"));
    }
    if app.question.has_own() {
        keys.push(Symbol::Ring(OWN).meaning("Your plan"));
    }
    if app.data.scene_has(|scene| scene.first_client > 0 && scene.shows_sites()) {
        keys.push(Symbol::Site.meaning("Other site"));
    }
    if app.question.current.with(|question| !question.open.is_empty()) {
        keys.push(Symbol::Kept.meaning("Kept open"));
    }
    if app.question.current.with(|question| !question.exclude.is_empty()) {
        keys.push(Symbol::RuledOut.meaning("Ruled out"));
    }
    if !overlay::closed_links(app.data, app.question).is_empty() {
        keys.push(Symbol::Dashed(NEUTRAL).meaning("Closed link"));
    }
    if app.data.scene_has(|scene| scene.is_on_roads()) {
        keys.push(ramp(app.results).unwrap_or(Symbol::Road.meaning("Road")));
    }
    keys
}

/// The key to the roads' shades, unless all roads vary alike.
fn ramp(results: ResultsState) -> Option<Key> {
    let [low, high] = variability_range(&*results.shading.get()?).map(f64::from);
    let text = format!("sd from {} or less to {} or more of the mean", percent(low), percent(high));
    (high - low > 0.01 * high).then(|| Symbol::Ramp.meaning(&text))
}
